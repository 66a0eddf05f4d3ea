import { failingOnErrors, InputError } from '@modbuild/contract'
import { blame, type FormatOptions, inFile, NEEDS_PROJECT } from '@modbuild/games'
import { writeSheetFile } from '@modbuild/io'
import * as codec from './codec.ts'
import { convertTable } from './convert.ts'
import type { Table } from './model.ts'
import { parseTableName, tableFormOf } from './names.ts'
import { tableOptions } from './options.ts'
import { sheetOfTable } from './source/write-sheet.ts'

export type { FormatOptions } from '@modbuild/games'
export type { Column, Row, Table } from './model.ts'

/** Reads a 2DA or GDA. A name that ends in `.csv`, `.tsv` or `.xlsx` means that sheet. */
export function readTable(bytes: Uint8Array, fileName: string, options: FormatOptions = {}): Promise<Table> {
  return failingOnErrors(options.warn, async (findings): Promise<Table> => {
    const name = parseTableName(fileName)
    if (name?.isPatch) throw new InputError('2da/needs-project', 'A patch is no whole table', { hint: NEEDS_PROJECT })
    // A sheet is read as the game would see it, with all the checks of its cells.
    const isSheet = (tableFormOf(fileName) ?? 'plain') !== 'plain'
    const plain = isSheet ? await convertTable(bytes, fileName, name?.resource ?? 'table.2da', options) : bytes
    return codec.readTable(plain, tableOptions(fileName, options), findings)
  }).catch(blame(fileName))
}

/** The game decides between a 2DA as text and KotOR's binary form. */
export async function writeTable(table: Table, fileName: string, options: FormatOptions = {}): Promise<Uint8Array> {
  const ragged = table.rows.findIndex(({ cells }) => cells.length !== table.columns.length)
  if (ragged >= 0) throw new RangeError(`Row ${ragged} must have one cell for each of ${table.columns.length} columns.`)
  if (/\.(json|ya?ml|xml|xls|ods)$/i.test(fileName))
    throw new RangeError(`A table has no form like "${fileName}". Use .2da, .gda, .csv, .tsv or .xlsx.`)
  const form = tableFormOf(fileName) ?? 'plain'
  if (form === 'plain') return inFile(fileName, () => codec.writeTable(table, tableOptions(fileName, options)))
  return writeSheetFile(sheetOfTable(table, form), form).catch(blame(fileName))
}

export interface TableData<ColumnName extends string = string> {
  readonly columns: readonly ColumnName[]
  /** A row's number is its index. A blank cell is `null`. */
  readonly rows: readonly { readonly [Name in ColumnName]: string | null }[]
}

/** Gives each row as an object, whose keys are the names of the columns. */
export function tableData(table: Table): TableData {
  const columns = table.columns.map(({ name }) => name)
  const rows = table.rows.map(({ cells }) => Object.fromEntries(columns.map((name, i) => [name, cells[i] || null])))
  return { columns, rows }
}
