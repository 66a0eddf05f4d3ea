import { type Place, quoted } from '@modbuild/contract'
import { NAME_HINT } from '@modbuild/games'
import { unguardCell } from '@modbuild/io'
import { asStored, cellFault } from '../cell-faults.ts'
import { columnHash } from '../gda-columns.ts'
import type { Column, Row, Table } from '../model.ts'
import type { TableOptions } from '../options.ts'
import { type CellContext, type CellReader, cellReader } from './cells.ts'
import { isSpecialLabel, keyNumber, type SourceColumn, type SourceRow, type TableSource } from './table-source.ts'

/** Gives a key that is the same for all spellings of one column's name. */
export function columnKey(name: string, { format }: TableOptions): string {
  return format === 'GDA' ? String(columnHash(name)) : name.normalize('NFC').toLowerCase()
}

export function checkColumns(columns: readonly SourceColumn[], { options, findings }: CellContext): void {
  const seen = new Map<string, Place>()
  for (const { name, place } of columns) {
    const fault = cellFault(name, options, true)
    if (fault) findings.error('2da/cannot-hold', `A column's name: ${fault.cause}`, place, fault.hint)
    const first = seen.get(columnKey(name, options))
    if (first) {
      const message = `There is already a column ${quoted(name)}, and a game finds only one of them`
      findings.warn('2da/same-column', message, { ...place, related: [{ ...first, message: 'This is the first.' }] })
    } else seen.set(columnKey(name, options), place)
  }
}

/** Gives the table of a source that has no named rows. As in the games, a row's number is its position. */
export function wholeTable(source: TableSource, context: CellContext): Table {
  const { options, findings } = context
  checkColumns(source.columns, context)
  const columns = source.columns.map(
    ({ name, type }: SourceColumn): Column =>
      type && options.format === 'GDA' ? { name, type } : { name: asStored(name, options) },
  )
  const readers = columns.map((column: Column, index: number): CellReader => cellReader(source, index, column, context))
  let hasWarned = false
  const rows = source.rows.map((row: SourceRow, index: number): Row => {
    const number = row.key === '' ? index : keyNumber(row.key)
    if (number !== undefined && number !== index && !hasWarned) {
      hasWarned = true
      const message = `This row is numbered ${row.key}, but it is row ${index}: games count rows from 0 and ignore their numbers`
      const hint = 'Put the rows in order and fill any gap, or make this file a patch.'
      findings.warn('2da/row-number', message, row.place(), hint)
    }
    if (number === undefined && !row.key.startsWith("'")) {
      const message = `${quoted(row.key)} is no row's number or name, so this is row ${index}`
      findings.warn('2da/row-number', message, row.place(), NAME_HINT)
    }
    const label = /^\d+$/.test(row.key) ? row.key : String(number ?? unguardCell(row.key, isSpecialLabel))
    const fault = cellFault(label, options, true)
    if (fault) findings.error('2da/cannot-hold', `The label of row ${index}: ${fault.cause}`, row.place(), fault.hint)
    return { label, cells: readers.map((read: CellReader): string => read(row, index) ?? '') }
  })
  return { columns, rows, defaultValue: source.defaultValue }
}
