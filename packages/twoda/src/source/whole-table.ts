import { quoted } from '@modbuild/contract'
import { unguardCell } from '@modbuild/io'
import { asStored, cellFault } from '../cell-faults.ts'
import { columnHash } from '../gda-columns.ts'
import type { Column, Row, Table } from '../model.ts'
import type { TableOptions } from '../options.ts'
import { type CellContext, ColumnReader } from './cells.ts'
import { isSpecialLabel, keyNumber, type SourceColumn, type SourceRow, type TableSource } from './table-source.ts'

/** What two spellings of one column's name have in common. */
export function columnKey(name: string, { format }: TableOptions): string {
  return format === 'GDA' ? String(columnHash(name)) : name.normalize('NFC').toLowerCase()
}

export function checkColumns(columns: readonly SourceColumn[], { options, findings }: CellContext): void {
  const seen = new Set<string>()
  for (const { name, place } of columns) {
    const fault = cellFault(name, options, true)
    if (fault) findings.error('2da/cannot-hold', `A column's name: ${fault.cause}`, place, fault.hint)
    if (seen.has(columnKey(name, options))) {
      findings.warn(
        '2da/same-column',
        `There is already a column ${quoted(name)}, and a game finds only one of them`,
        place,
      )
    }
    seen.add(columnKey(name, options))
  }
}

/** The table of a source that has no named rows. As in the games, a row's number is its position. */
export function wholeTable(source: TableSource, context: CellContext): Table {
  const { options, findings } = context
  checkColumns(source.columns, context)
  const columns = source.columns.map(
    ({ name, type }: SourceColumn): Column =>
      type && options.format === 'GDA' ? { name, type } : { name: asStored(name, options) },
  )
  const readers = columns.map(
    (column: Column, index: number): ColumnReader =>
      new ColumnReader(source, index, column, context, (): string[] => []),
  )
  let hasWarned = false
  const rows = source.rows.map((row: SourceRow, index: number): Row => {
    const number = row.key === '' ? index : keyNumber(row.key)
    if (number !== undefined && number !== index && !hasWarned) {
      hasWarned = true
      const message = `This row is numbered ${row.key}, but it is row ${index}: games count rows from 0 and ignore their numbers`
      findings.warn(
        '2da/row-number',
        message,
        row.place(),
        'Put the rows in order and fill any gap, or make this file a patch.',
      )
    }
    if (number === undefined && !row.key.startsWith("'")) {
      const message = `${quoted(row.key)} is no row's number or name, so this is row ${index}`
      findings.warn(
        '2da/row-number',
        message,
        row.place(),
        'A name has letters, digits and "_", and starts with no digit.',
      )
    }
    const label = /^\d+$/.test(row.key) ? row.key : String(number ?? unguardCell(row.key, isSpecialLabel))
    const fault = cellFault(label, options, true)
    if (fault) findings.error('2da/cannot-hold', `The label of row ${index}: ${fault.cause}`, row.place(), fault.hint)
    return { label, cells: readers.map((reader: ColumnReader): string => reader.read(row, index) ?? '') }
  })
  return { columns, rows, defaultValue: source.defaultValue }
}
