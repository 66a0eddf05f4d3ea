import { DiagnosticList, type KeptNotes } from '@modbuild/contract'
import { type Sheet, type SheetOutline, type SheetRow, withNotesOf } from '@modbuild/io'
import { BLANK } from './model.ts'
import { parseTableName } from './names.ts'
import { type TableOptions, type TableSettings, tableOptions } from './options.ts'
import { findTable, isDefaultRow } from './source/read-sheet.ts'
import { openSheet } from './source/read-source.ts'
import { parseHeading } from './source/table-source.ts'
import { columnKey } from './source/whole-table.ts'
import { keepingSpaces } from './source/write-sheet.ts'

/** No column's name can have a NUL in it. */
const ROW_NUMBERS = '\0'

/** Gives `printed`, a sheet that was made from a table, the notes of `source`, the sheet that it will replace. */
export async function keepTableNotes(
  source: Uint8Array,
  printed: Uint8Array,
  fileName: string,
  settings: TableSettings = {},
): Promise<KeptNotes> {
  const { resource = '', form = 'plain' } = parseTableName(fileName) ?? {}
  if (form === 'plain' || form === 'yaml') return { bytes: printed, lost: [] }
  const options = tableOptions(fileName, settings)
  const outline = async (bytes: Uint8Array): Promise<SheetOutline> => {
    const sheet = await openSheet(bytes, resource, form, options, DiagnosticList.throwing())
    const asWritten = ({ line, cells }: SheetRow): SheetRow => ({ line, cells: cells.map(keepingSpaces) })
    return outlineOf(form === 'xlsx' ? { ...sheet, rows: sheet.rows.map(asWritten) } : sheet, options)
  }
  return withNotesOf(await outline(source), source, await outline(printed), form)
}

function outlineOf(sheet: Sheet, options: TableOptions): SheetOutline {
  const { above, heading, body, left, keyAt, isShifted } = findTable(sheet)
  const names = isShifted ? heading.cells.toSpliced(left, 0, 'row') : heading.cells
  const columns = names.map((name: string, index: number): string | undefined => {
    if (index === keyAt) return ROW_NUMBERS
    return name === '' || name.startsWith('#') ? undefined : columnKey(parseHeading(name, {}).name, options)
  })
  const values = [...columns.keys()].filter((index: number): boolean => index !== keyAt && columns[index] !== undefined)
  const nameAt = columns.indexOf(columnKey(options.format === 'GDA' ? 'ID' : 'Label', options))
  // A row may have moved, so its cells and its label count before its position does.
  const identities = body.map((row: SheetRow, position: number): [SheetRow, (string | undefined)[]] => {
    const cell = (index: number): string => (row.cells[index] === BLANK ? '' : (row.cells[index] ?? ''))
    const [content, name] = [values.map(cell).join('\0'), cell(nameAt) || undefined]
    return [row, [`${position} ${content}`, name && `${position} ${name}`, name, content, String(position)]]
  })
  const settings = above.filter(isDefaultRow)
  return { sheet, settings, heading: { ...heading, cells: names }, columns, identities: new Map(identities) }
}
