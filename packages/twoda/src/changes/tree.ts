// A table as a tree: `columns` by name, `rows` by number, and `default`. A row has a field for each cell that is not
// blank. The games find columns by name, so their order and their letter case mean nothing.
import { fieldsIn, leaf, numberRepeats, record } from '@modbuild/changes'
import type { Place, Step, Tree } from '@modbuild/contract'
import itemKeys from '../../../../schemas/item-keys.json' with { type: 'json' }
import { type Column, type ColumnType, checkSize, type Row, type Table } from '../model.ts'
import type { TableOptions } from '../options.ts'
import { ROW_LABEL } from '../source/table-source.ts'
import { columnKey } from '../source/whole-table.ts'

export interface TableTree extends Tree {
  readonly table: Table
  readonly options: TableOptions
}

/** Gives the position of the column that numbers the rows of a GDA, or -1. */
export function idColumn(columns: readonly Column[], options: TableOptions): number {
  if (options.format !== 'GDA') return -1
  const wanted = columnKey(itemKeys['2da'].id, options)
  return columns.findIndex(({ name }: Column): boolean => columnKey(name, options) === wanted)
}

export function labelColumn(columns: readonly Column[], options: TableOptions): number {
  const wanted = columnKey(itemKeys['2da'].label, options)
  return columns.findIndex(({ name }: Column): boolean => columnKey(name, options) === wanted)
}

/** Gives the number of each row: in a 2DA its position, and in a GDA its `ID`. */
function numbersOf({ columns, rows }: Table, options: TableOptions): number[] {
  const id = idColumn(columns, options)
  return rows.map(({ cells }: Row, index: number): number => (id < 0 ? index : Number(cells[id])))
}

export function numberedRows(table: Table, options: TableOptions): Map<number, Row> {
  return new Map(numbersOf(table, options).map((number, index): [number, Row] => [number, table.rows[index]]))
}

export function columnTree({ name, type }: Column, place?: Place): Tree & { readonly column: Column } {
  return { type: 'column', value: type ?? 'text', column: type ? { name, type } : { name }, place }
}

class RowTree implements Tree {
  readonly type = 'row'
  readonly row: Row
  readonly names: readonly string[]
  readonly place: Place | undefined
  readonly #label: string | undefined
  #fields: Map<string, Tree> | undefined

  constructor(row: Row, names: readonly string[], label: string | undefined, place: Place | undefined) {
    this.row = row
    this.names = names
    this.#label = label
    this.place = place
  }

  get fields(): ReadonlyMap<string, Tree> {
    if (this.#fields) return this.#fields
    const { place } = this
    const fields = new Map<string, Tree>()
    if (this.#label !== undefined) fields.set(ROW_LABEL, { type: 'cell', value: this.#label, place })
    for (const [index, value] of this.row.cells.entries()) {
      if (value !== '') fields.set(this.names[index], { type: 'cell', value, place })
    }
    this.#fields = fields
    return fields
  }
}

/** `spellings` holds the name of each column that is known from other tables, and gets this table's too. */
export function tableTree(
  table: Table,
  options: TableOptions,
  file?: string,
  spellings: Map<string, string> = new Map(),
): TableTree {
  const place = file === undefined ? undefined : { file }
  const spelled = table.columns.map(({ name }: Column): string => {
    const key = columnKey(name, options)
    if (!spellings.has(key)) spellings.set(key, name)
    return spellings.get(key) as string
  })
  const names = numberRepeats([ROW_LABEL, ...spelled]).slice(1)
  const numbers = numberRepeats(numbersOf(table, options).map(String))
  const columns = table.columns.map((column, index): [string, Tree] => [names[index], columnTree(column, place)])
  const rows = table.rows.map((row: Row, index: number): [string, Tree] => {
    const label = options.format === 'GDA' || row.label === numbers[index] ? undefined : row.label
    return [numbers[index], new RowTree(row, names, label, place)]
  })
  const fields = new Map<string, Tree>([
    ['columns', { ...record('columns', columns), place }],
    ['rows', { ...record('rows', rows), place }],
  ])
  if (table.defaultValue) fields.set('default', { ...leaf('cell', table.defaultValue), place })
  return { type: 'table', fields, table, options, place }
}

/** A 2DA gets a blank row for each number that is missing below its last. A GDA's new rows follow its old ones. */
export function tableOf(tree: Tree): Table {
  const base = (tree.original ?? tree) as TableTree
  const names = [...fieldsIn(tree, 'columns').keys()]
  const columns = Array.from(fieldsIn(tree, 'columns'), ([name, column]): Column => {
    return (column as { column?: Column }).column ?? { name, type: column.value as ColumnType }
  })
  const oldNames = [...fieldsIn(base, 'columns').keys()]
  const keepsColumns = oldNames.every((name: string, index: number): boolean => name === names[index])
  const [rows, oldRows] = [fieldsIn(tree, 'rows'), fieldsIn(base, 'rows')]
  const rowOf = (number: string): Row => {
    const row = rows.get(number)
    // Most rows are as they were, and need never be taken apart.
    if (keepsColumns && row instanceof RowTree && row === oldRows.get(number)) {
      return {
        label: row.row.label,
        cells: names.map((_: string, index: number): string => row.row.cells[index] ?? ''),
      }
    }
    const cells = names.map((name: string): string => row?.fields?.get(name)?.value ?? '')
    return { label: row?.fields?.get(ROW_LABEL)?.value ?? number, cells }
  }
  let numbers = [...rows.keys()]
  if (idColumn(base.table.columns, base.options) < 0) {
    const length = numbers.reduce((most: number, number: string): number => Math.max(most, Number(number) + 1), 0)
    checkSize(length, columns.length)
    numbers = Array.from({ length }, (_: unknown, index: number): string => String(index))
  } else {
    checkSize(numbers.length, columns.length)
    const added = numbers.filter((number: string): boolean => !oldRows.has(number))
    numbers = [...numbers.filter((number) => oldRows.has(number)), ...added.sort((a, b) => Number(a) - Number(b))]
  }
  return { columns, rows: numbers.map(rowOf), defaultValue: tree.fields?.get('default')?.value }
}

/** Spells a path as `row 1 (Fireball), Innate`. */
export function showTablePath([part, name, column]: readonly Step[], base: Tree): string {
  if (part !== 'rows') return name === undefined ? 'the default' : `column ${name}`
  const { table, options } = base as TableTree
  const row = fieldsIn(base, 'rows').get(name as string)
  const label = row instanceof RowTree ? row.row.cells[labelColumn(table.columns, options)] : undefined
  return `row ${name}${label ? ` (${label})` : ''}${column === undefined ? '' : `, ${column}`}`
}
