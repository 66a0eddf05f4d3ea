import { NONE } from '../src/model.ts'
import { field, struct } from './support.ts'

/** A line of an outline. `jump` is the text of a line that stands elsewhere. */
export const line = (text, ...under) => ({ text, under, script: '', condition: '' })
export const jump = (text) => ({ jump: text, condition: '' })

/** Makes a dialog of an outline. `order` may rearrange each list of lines, as the toolset does. */
export function dialog(starts, order = (lines) => lines) {
  const found = [[], []]
  const collect = (lines, side) => {
    for (const each of lines.filter(({ under }) => under)) {
      found[side].push(each)
      collect(each.under, 1 - side)
    }
  }
  collect(starts, 0)
  const lists = found.map((lines) => order(lines))
  const links = (label, lines, side) => {
    const link = (each, id) => {
      const index = each.under ? lists[side].indexOf(each) : lists[side].findIndex(({ text }) => text === each.jump)
      const isChild = label === 'StartingList' ? [] : [field('IsChild', 'byte', each.under ? 0 : 1)]
      return struct(id, field('Active', 'resref', each.condition), field('Index', 'dword', index), ...isChild)
    }
    return field(label, 'list', lines.map(link))
  }
  const node = (label, side) => (each, id) =>
    struct(
      id,
      links(label, each.under, side),
      field('Script', 'resref', each.script),
      field('Text', 'cexolocstring', { strref: NONE, texts: [{ language: 0, text: each.text }] }),
    )
  const entries = field('EntryList', 'list', lists[0].map(node('RepliesList', 1)))
  const replies = field('ReplyList', 'list', lists[1].map(node('EntriesList', 0)))
  return { fileType: 'DLG ', version: 'V3.2', root: struct(NONE, entries, replies, links('StartingList', starts, 0)) }
}
