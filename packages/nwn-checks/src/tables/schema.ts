import type { Table } from '@modbuild/twoda'
import data from '../../../../schemas/nwn/table-columns.json' with { type: 'json' }

// These types mirror `schemas/table-columns.schema.json`, which explains each key. A test holds the data to it.

export interface ColumnRule {
  readonly names?: string
  readonly pattern?: string
  readonly mask?: number
  readonly unless?: Readonly<Record<string, string>>
  readonly min?: number
  readonly max?: number
  readonly classicMax?: number
  readonly values?: readonly number[]
  readonly isFloat?: boolean
}

export interface TableSchema {
  readonly usedIf?: string
  readonly maxRows?: number
  readonly classicMaxRows?: number
  readonly columns: Readonly<Record<string, ColumnRule>>
}

const SCHEMAS: [string, TableSchema][] = Object.entries(data.tables)

/** Says whether it is one of the tables that have rules. Every game has those. */
export function isGameTable(resource: string): boolean {
  return Object.hasOwn(data.tables, resource)
}

export function schemaOf(resource: string): TableSchema | undefined {
  if (!resource.endsWith('.2da')) return undefined
  const fits = (name: string): boolean =>
    name === resource || (name.includes('*') && resource.startsWith(name.split('*')[0]))
  return SCHEMAS.find(([name]) => fits(name))?.[1]
}

/** Says whether a cell of the {@link TableSchema.usedIf} column marks its row as unused. */
export function marksUnused(cell: string): boolean {
  return /^(\**|0)$/.test(cell)
}

/** A table's cells by row and column name, as the game reads them. */
export class Cells {
  readonly count: number
  readonly columns: readonly string[]
  readonly #table: Table
  readonly #columns: ReadonlyMap<string, number>

  constructor(table: Table) {
    this.count = table.rows.length
    this.columns = [...new Set(table.columns.map(({ name }) => name))]
    this.#table = table
    this.#columns = new Map(
      table.columns.map(({ name }, index): [string, number] => [name.toLowerCase(), index]).reverse(),
    )
  }

  has(column: string): boolean {
    return this.#columns.has(column.toLowerCase())
  }

  label(row: number): string {
    return this.#table.rows[row].label
  }

  /** Gives empty text for a blank. The game's own tables have blanks of one to five stars. */
  text(row: number, column: string): string {
    const cell = this.#table.rows[row]?.cells[this.#columns.get(column.toLowerCase()) ?? -1] ?? ''
    return cell[0] === '*' && /^\*+$/.test(cell) ? '' : cell
  }

  /** `NaN` for a blank, or for what is not a number. */
  number(row: number, column: string): number {
    const text = this.text(row, column)
    return /^0x[\da-f]+$/i.test(text)
      ? Number(text)
      : /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?f?$/i.test(text)
        ? Number.parseFloat(text)
        : NaN
  }

  isUsed(row: number, { usedIf }: TableSchema): boolean {
    return usedIf === undefined || !this.has(usedIf) || !marksUnused(this.text(row, usedIf))
  }
}
