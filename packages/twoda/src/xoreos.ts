import { InputError } from '@modbuild/contract'
import { formatRounded, getEncoding } from '@modbuild/io'
import { writeBinary } from './binary.ts'
import { checkCells } from './cell-faults.ts'
import type { Column, Row, Table } from './model.ts'
import type { TableOptions } from './options.ts'
import { writeText } from './text.ts'

export type PrintedForm = 'text' | 'binary' | 'csv'

function isGda({ columns }: Table): boolean {
  return columns.some(({ type }: Column): boolean => type !== undefined)
}

/** Joins GDA files that have the same columns, as Dragon Age does with the parts of one table. */
export function joinTables(tables: readonly Table[]): Table {
  const [first] = tables
  const fits = (table: Table): boolean =>
    isGda(table) && JSON.stringify(table.columns) === JSON.stringify(first.columns)
  if (tables.length > 1 && !tables.every(fits)) {
    throw new InputError('2da/cannot-join', 'Only GDA files with the same columns can be joined')
  }
  return { ...first, rows: tables.flatMap((table: Table): readonly Row[] => table.rows) }
}

/** Prints as convert2da does. Rows are renumbered, a GDA's floats get six decimals, and CSV has no row numbers. */
export function printTable(read: Table, form: PrintedForm, options: TableOptions): Buffer {
  const fixed = (cell: string, index: number): string =>
    read.columns[index].type === 'float' && /^-?\d/.test(cell) ? formatRounded(Math.fround(Number(cell)), 6) : cell
  const renumbered = ({ cells }: Row, index: number): Row => ({ label: String(index), cells: cells.map(fixed) })
  const table = { ...read, rows: read.rows.map(renumbered) }
  if (form === 'csv') return Buffer.from(plainCsv(table))
  const encoding = isGda(read) ? getEncoding('utf-8') : options.encoding
  const written: TableOptions = { ...options, encoding, format: form === 'text' ? 'V2.0' : 'V2.b' }
  checkCells(table, written)
  if (form === 'text') return encoding.encode(writeText(table, true))
  return writeBinary({ ...table, defaultValue: undefined }, written)
}

function plainCsv({ columns, rows }: Table): string {
  const field = (cell: string): string => (/[,"\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)
  const line = (cells: readonly string[]): string => `${cells.map(field).join(',')}\n`
  const heading = line(columns.map(({ name }: Column): string => name))
  return heading + rows.map(({ cells }: Row): string => line(cells)).join('')
}
