import { compareText } from '@modbuild/contract'
import { BASE64_MARK } from '../text/spellings.ts'
import { NOTHING, type Piece, type Syntax } from './syntax.ts'

/** A list has no line of its own here: its piece runs from its first item to its last. */
export const nwntSyntax: Syntax = {
  separator: '',
  // Languages go by their numbers.
  order: (a: string, b: string): number => Number(a) - Number(b) || compareText(a, b),
  comment: NOTHING,
  verbatim: NOTHING,
  itemsOf: (list: Piece): readonly Piece[] => list.parts,
  parse(text: string): Piece {
    const root: Piece = { text, start: 0, end: 0, key: undefined, shape: '', standsAlone: false, values: {}, parts: [] }
    /** Each depth has its open struct. If that is an item, its list comes before it. */
    const open: Piece[][] = [[root]]
    for (const { 0: line, index: start } of text.matchAll(/\S[^\r\n]*/g)) {
      const [equals, end] = [line.indexOf('='), start + line.length]
      const head = line.slice(0, equals).trimEnd()
      const dollar = head.lastIndexOf('$')
      const language = dollar < 0 ? /\[(\d+)\][^[]*$/.exec(head)?.[1] : undefined
      if (dollar < 0 && language === undefined) continue
      const steps = (dollar < 0 ? head : head.slice(0, dollar)).split('.')
      // A text belongs to the field before it, as if it were one level down.
      open.length = steps.length + (dollar < 0 ? 1 : 0)
      const siblings = (open[open.length - 1].at(-1) as Piece).parts
      const label = language ?? (steps.at(-1) as string)
      const shape = dollar < 0 ? String(head.endsWith(BASE64_MARK)) : head.slice(dollar).toLowerCase()
      const values = { value: { start: start + equals + 1, end } }
      const piece: Piece = { text, start, end, key: label, shape, standsAlone: true, values, parts: [] }
      if (label.endsWith('[]')) {
        const key = label.slice(0, -2)
        let list = siblings.findLast((each: Piece): boolean => each.key === key)
        if (!list) {
          list = { ...piece, key, values: {}, parts: [] }
          siblings.push(list)
        }
        piece.key = undefined
        if (line.slice(equals + 1).trim() !== '_') list.parts.push(piece)
        open.push([list, piece])
      } else {
        siblings.push(piece)
        open.push([piece])
      }
      for (const level of open) for (const holder of level) holder.end = end
    }
    return root
  },
}
