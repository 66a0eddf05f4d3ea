import { DiagnosticList, isInputError, SourceText } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import {
  COPY_OF,
  parseTableName,
  readSource,
  type TableName,
  type TableSettings,
  tableOptions,
  WORD,
} from '@modbuild/twoda'
import { plainText } from '../tables/plain-text.ts'
import { schemaOf } from '../tables/schema.ts'
import type { Draft, FoundSlot } from './slots.ts'

/** A cell as it is written. The key of a row has no column. */
interface WrittenCell {
  readonly start: number
  readonly end: number
  readonly row: string
  readonly column?: string
  readonly label?: string
}

export async function slotInTable(draft: Draft, offset: number): Promise<FoundSlot | undefined> {
  const name = parseTableName(draft.path) as TableName
  const cell = name.form === 'plain' ? inPlain(draft, offset) : await inSheet(draft, name, offset)
  if (!cell) return undefined
  const { start, end, row, column, label } = cell
  if (column === undefined) return { kind: name.resource, name: row, start, end }
  const note = `This is ${column} of row ${row}${label && !/^\*+$/.test(label) ? ` (${label})` : ''}.`
  if (column.toLowerCase() === COPY_OF) return { kind: name.resource, start, end }
  const rules = profileOf(draft.settings).features.nwnRules ? schemaOf(name.resource)?.columns : undefined
  const rule = Object.entries(rules ?? {}).find(([each]) => each.toLowerCase() === column.toLowerCase())?.[1]
  const [prefix, suffix] = rule?.pattern?.split('*') ?? []
  const number = Number(draft.text.slice(start, end))
  const masked = rule?.mask === undefined || !(number > 0) ? undefined : String(number & rule.mask)
  return { kind: rule?.names ?? '', name: masked, start, end, prefix, suffix, note }
}

function inPlain({ text }: Draft, offset: number): WrittenCell | undefined {
  const source = new SourceText(text)
  const { line, column } = source.locate(offset)
  const { columns = [], rows = [] } = plainText(Buffer.from(text)) ?? {}
  const row = rows.findIndex((each) => each.line === line)
  const words = row < 0 ? [] : [...rows[row].text.matchAll(WORD)]
  const index = words.findIndex((word) => word.index < column && column <= word.index + word[0].length + 1)
  if (index < 0 || index > columns.length) return undefined
  const { 0: word, index: at } = words[index]
  const quote = word.length > 1 && /^".*"$/.test(word) ? 1 : 0
  const start = source.offsetOf(line, at + 1)
  // The names of the columns have lost their case.
  const heading =
    text.indexOf('\n') +
    text
      .slice(text.indexOf('\n'))
      .toLowerCase()
      .indexOf(columns[index - 1])
  return {
    start: start + quote,
    end: start + word.length - quote,
    row: String(row),
    column: index === 0 ? undefined : text.slice(heading, heading + columns[index - 1].length),
    label: words[columns.indexOf('label') + 1 || -1]?.[0],
  }
}

async function inSheet({ text, settings }: Draft, name: TableName, offset: number): Promise<WrittenCell | undefined> {
  if (name.form === 'plain' || name.form === 'xlsx') return undefined
  const options = tableOptions(name.resource, settings as TableSettings)
  const table = await readSource(Buffer.from(text), { ...name, form: name.form }, options, new DiagnosticList()).catch(
    (error: unknown): undefined => {
      if (!isInputError(error)) throw error
    },
  )
  const source = new SourceText(text)
  const caret = source.locate(offset)
  const { columns = [], rows = [] } = table ?? {}
  const index = rows.findLastIndex((row) => (row.place().line ?? 0) <= caret.line)
  if (index < 0) return undefined
  const { key, cells, place } = rows[index]
  const label = cells[columns.findIndex((column) => /^label$/i.test(column.name))]
  for (const column of [undefined, ...columns.keys()]) {
    const written = column === undefined ? key : cells[column]
    const { line, column: at = 1, length = 0 } = written ? place(column) : {}
    const from = source.offsetOf(caret.line, at)
    const start = from + text.slice(from, from + length).indexOf(written ?? '')
    const end = start + (written?.length ?? 0)
    if (line !== caret.line || start < from || offset < start || offset > end) continue
    return { start, end, row: key || String(index), column: columns[column ?? -1]?.name, label }
  }
  return undefined
}
