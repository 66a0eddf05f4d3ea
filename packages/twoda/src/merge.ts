import { nearest, type Place, quoted, suggesting } from '@modbuild/contract'
import { type Column, checkSize, type Row, type Table } from './model.ts'
import { type CellContext, type CellReader, cellReader } from './source/cells.ts'
import { COPY_OF, keyNumber, type SourceColumn, type SourceRow, type TableSource } from './source/table-source.ts'
import { columnKey } from './source/whole-table.ts'

/** Says where a patch's row goes. A row that `isNew` starts blank, whatever the table had there. */
export interface RowTarget {
  readonly number: number
  readonly isNew: boolean
}

interface CellEdit {
  readonly value: string
  readonly row: SourceRow
  readonly column: number
}

/** A row's `copy-of` is held beside its cells under this key. */
const COPY = -1
/** A 2DA has a line for each unused row below its last. This is enough for row 65,535 in the game's widest table. */
const GAP_LIMIT = 5_000_000
/** Looking for a near name takes long in a wide table, and only the first few errors are shown. */
const SUGGESTION_LIMIT = 25

export function showPlace({ file, line }: Place): string {
  return file === undefined ? `line ${line}` : `${file}:${line}`
}

/** Gives the rows of a table by number: a 2DA's by position, and a GDA's by their `ID`. */
export function numberedRows({ columns, rows }: Table, context: CellContext): Map<number, Row> {
  const id = idColumn(columns, context)
  return new Map(rows.map((row: Row, index: number): [number, Row] => [id < 0 ? index : Number(row.cells[id]), row]))
}

function idColumn(columns: readonly Column[], { options }: CellContext): number {
  if (options.format !== 'GDA') return -1
  return columns.findIndex(({ name }: Column): boolean => columnKey(name, options) === columnKey('ID', options))
}

/** Lays patches over a table. Their order makes no difference to any cell, as two may not disagree. */
export class Merger {
  readonly #base: Table
  readonly #baseRows: ReadonlyMap<number, Row>
  readonly #context: CellContext
  readonly #columns: Column[]
  readonly #indexes = new Map<string, number>()
  readonly #edits = new Map<number, Map<number, CellEdit>>()
  readonly #fresh = new Set<number>()
  readonly #patchRows: number
  #unknownColumns = 0

  constructor(base: Table, patches: readonly TableSource[], context: CellContext) {
    this.#base = base
    this.#baseRows = numberedRows(base, context)
    this.#context = context
    this.#patchRows = patches.reduce((sum: number, { rows }: TableSource): number => sum + rows.length, 0)
    this.#columns = [...base.columns]
    for (const [index, { name }] of [...base.columns.entries()].reverse()) this.#indexes.set(this.#key(name), index)
    for (const { name, type, isNew } of patches.flatMap((patch: TableSource) => patch.columns)) {
      if (!isNew || this.#indexes.has(this.#key(name))) continue
      this.#indexes.set(this.#key(name), this.#columns.length)
      this.#columns.push({ name, type })
    }
  }

  apply(patch: TableSource, targetOf: (row: SourceRow) => RowTarget | undefined): void {
    const readers = patch.columns.flatMap((column: SourceColumn, at: number): [number, number, CellReader][] => {
      const index = this.#indexOf(column)
      if (index === undefined) return []
      const beneath = (): string[] => this.#base.rows.map(({ cells }: Row): string => cells[index])
      return [[at, index, cellReader(patch, at, this.#columns[index] ?? column, this.#context, beneath)]]
    })
    checkSize(patch.rows.length, readers.length)
    for (const row of patch.rows) {
      const target = targetOf(row)
      if (!target || !this.#isInReach(target.number, row)) continue
      if (target.isNew) this.#fresh.add(target.number)
      const edits = this.#edits.get(target.number) ?? new Map<number, CellEdit>()
      this.#edits.set(target.number, edits)
      for (const [column, index, read] of readers) {
        const value = read(row, row.key)
        if (value === undefined) continue
        const earlier = edits.get(index)
        if (!earlier) edits.set(index, { value, row, column })
        else if (earlier.value !== value) this.#conflict(earlier, { value, row, column }, patch.columns[column].name)
      }
    }
  }

  finish(): Table {
    const columns = this.#columns
    const id = idColumn(columns, this.#context)
    const rowFor = (number: number, old: Row | undefined): Row => {
      const edits = this.#edits.get(number)
      const copy = edits?.get(COPY)
      const kept = this.#fresh.has(number) ? undefined : old
      const start = copy?.value ? this.#copied(copy) : kept
      const cells = columns.map((_: Column, index: number): string => start?.cells[index] ?? '')
      if (edits && id >= 0) cells[id] = String(number)
      for (const [index, { value }] of edits ?? []) if (index !== COPY) cells[index] = value
      return { label: old?.label ?? String(number), cells }
    }

    const old = this.#base.rows
    const added = [...this.#edits.keys()]
      .filter((number: number): boolean => !this.#baseRows.has(number))
      .sort((a: number, b: number): number => a - b)
    const count = id < 0 ? Math.max(old.length, (added.at(-1) ?? -1) + 1) : old.length + added.length
    checkSize(count, columns.length)
    const rows = Array.from({ length: count }, (_: unknown, index: number): Row => {
      if (id < 0) return rowFor(index, old[index])
      return index < old.length
        ? rowFor(Number(old[index].cells[id]), old[index])
        : rowFor(added[index - old.length], undefined)
    })
    return { columns, rows, defaultValue: this.#base.defaultValue }
  }

  #isInReach(number: number, row: SourceRow): boolean {
    const gap = number - this.#base.rows.length - this.#patchRows
    if (this.#context.options.format === 'GDA' || gap * this.#columns.length <= GAP_LIMIT) return true
    const message = `Row ${number} needs ${gap} blank rows of ${this.#columns.length} columns before it, and the limit is 5 million blank cells`
    const hint =
      keyNumber(row.key) === undefined
        ? 'Check its number in modbuild.lock.yaml.'
        : 'Give the row a lower number, or a name.'
    this.#context.findings.error('2da/too-large', message, row.place(), hint)
    return false
  }

  #key(name: string): string {
    return columnKey(name, this.#context.options)
  }

  #indexOf({ name, place }: SourceColumn): number | undefined {
    const index = this.#indexes.get(this.#key(name)) ?? (name.toLowerCase() === COPY_OF ? COPY : undefined)
    if (index !== undefined) return index
    const candidates = this.#unknownColumns++ < SUGGESTION_LIMIT ? this.#columns : []
    const names = candidates.map((column: Column): string => column.name)
    const near = suggesting(name, nearest(name, names))
    const details = { ...place, ...near, hint: `${near.hint ?? ''} To add a column, head it "${name} (new)".`.trim() }
    this.#context.findings.error('2da/unknown-column', `The table has no column ${quoted(name)}`, details)
    return undefined
  }

  #copied({ value, row, column }: CellEdit): Row | undefined {
    const original = this.#baseRows.get(keyNumber(value) ?? -1)
    const message = `The table beneath the patch has no row ${quoted(value)} to copy`
    const hint =
      this.#baseRows.size === 0 ? 'Only a patch has a table beneath it. Name it as in x.2da.patch.csv.' : undefined
    if (!original) this.#context.findings.error('2da/no-such-row', message, row.place(column), hint)
    return original
  }

  #conflict(first: CellEdit, second: CellEdit, column: string): void {
    const said = ({ value, row, column }: CellEdit): string =>
      `${quoted(value || '****')} by ${showPlace(row.place(column))}`
    const message = `Row ${second.row.key}, column ${column} is set to ${said(first)} and to ${said(second)}`
    const related = [{ ...first.row.place(first.column), message: 'The other value is set here.' }]
    const details = { ...second.row.place(second.column), related, hint: 'Make the two agree, or delete one.' }
    this.#context.findings.error('2da/conflict', message, details)
  }
}
