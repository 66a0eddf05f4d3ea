import { apply, conflictDiagnostic, fieldsIn, leaf, record, showPlace } from '@modbuild/changes'
import { type Change, groupBy, nearest, type Place, quoted, suggesting, type Tree } from '@modbuild/contract'
import { BLANK, type Column, checkSize, type Row, type Table } from '../model.ts'
import type { RowTarget } from '../row-numbers.ts'
import { type CellContext, type CellReader, cellReader } from '../source/cells.ts'
import {
  COPY_OF,
  keyNumber,
  ROW_LABEL,
  type SourceColumn,
  type SourceRow,
  type TableSource,
} from '../source/table-source.ts'
import { columnKey } from '../source/whole-table.ts'
import { columnTree, idColumn, showTablePath, type TableTree, tableOf } from './tree.ts'

/** A 2DA has a line for each unused row below its last. This is enough for row 65,535 in the game's widest table. */
const GAP_LIMIT = 5_000_000
/** Looking for a near name takes long in a wide table, and only the first few errors are shown. */
const SUGGESTION_LIMIT = 25

/** A cell of a patch, or a row's key. */
class Cell {
  readonly row: SourceRow
  readonly column: number | undefined
  readonly heading: string
  readonly text: string

  constructor(row: SourceRow, column?: number, heading: string = '', text: string = '') {
    this.row = row
    this.column = column
    this.heading = heading
    this.text = text
  }

  get place(): Place {
    return this.row.place(this.column)
  }
}

/** Says what the patches ask of a row as a whole. */
interface RowStart {
  readonly first: Cell
  isNew: boolean
  readonly copies: Cell[]
}

/** A heading of a patch stands for a field of each row, unless it is `copy-of`. */
interface Heading {
  readonly field?: string
  readonly column: Column
  /** This is its position in the table beneath, if it is there. */
  readonly index?: number
}

/** Turns all the patches of one table into changes. Their order makes no difference, as two may not disagree. */
export function changesOfPatches(
  base: TableTree,
  patches: readonly TableSource[],
  targetOf: (row: SourceRow) => RowTarget | undefined,
  context: CellContext,
): Change[] {
  const reader = new PatchReader(base, patches, context)
  for (const patch of patches) reader.read(patch, targetOf)
  return reader.finish()
}

/** Gives the changed table, and reports each conflict. */
export function applyToTable(base: TableTree, changes: readonly Change[], { findings }: CellContext): Table {
  const { tree, conflicts } = apply(base, changes, (a: Change, b: Change): boolean =>
    // The first patch that adds a column decides its type.
    a.value?.type === 'column' ? true : (a.value?.value ?? startOf(a)) === (b.value?.value ?? startOf(b)),
  )
  const said = ({ text, place }: Cell): string => `${quoted(text || BLANK)} by ${showPlace(place)}`
  for (const conflict of conflicts) {
    const [first, second] = [conflict.first.by, conflict.second.by]
    if (first instanceof Cell && second instanceof Cell && first.heading && second.heading) {
      const message = `Row ${second.row.key}, column ${second.heading} is set to ${said(first)} and to ${said(second)}`
      const related = [{ ...first.place, message: 'The other value is set here.' }]
      findings.error('2da/conflict', message, { ...second.place, related }, 'Make the two agree, or delete one.')
    } else findings.add(conflictDiagnostic('2da/conflict', conflict, (path) => showTablePath(path, base)))
  }
  return tableOf(tree)
}

function startOf({ by }: Change): string | undefined {
  return by instanceof Cell ? by.text : undefined
}

class PatchReader {
  readonly #base: TableTree
  readonly #context: CellContext
  readonly #changes: Change[] = []
  readonly #headings = new Map<string, Heading>()
  readonly #deletedColumns = new Set<string>()
  /** Gives the names of the rows that have a number. Only in a GDA can there be several. */
  readonly #rowNames: ReadonlyMap<string, readonly string[]>
  readonly #starts = new Map<number, RowStart>()
  readonly #patchRows: number
  #unknownColumns = 0

  constructor(base: TableTree, patches: readonly TableSource[], context: CellContext) {
    this.#base = base
    this.#context = context
    this.#patchRows = patches.reduce((sum: number, { rows }: TableSource): number => sum + rows.length, 0)
    const hasIds = idColumn(base.table.columns, context.options) >= 0
    this.#rowNames = groupBy(hasIds ? fieldsIn(base, 'rows').keys() : [], (name: string) => name.split('#')[0])
    for (const [index, field] of [...fieldsIn(base, 'columns').keys()].entries()) {
      const column = base.table.columns[index]
      const key = this.#key(column.name)
      // The second column of one name is known as `Label#2`.
      this.#headings.set(this.#headings.has(key) ? this.#key(field) : key, { field, column, index })
    }
    for (const column of patches.flatMap((patch: TableSource) => patch.columns)) {
      const key = this.#key(column.name)
      if (column.isDeleted) this.#deletedColumns.add(key)
      if (!column.isNew || this.#headings.has(key)) continue
      this.#headings.set(key, { field: column.name, column })
      this.#changes.push({ op: 'add', path: ['columns', column.name], value: columnTree(column), by: column })
    }
  }

  read(patch: TableSource, targetOf: (row: SourceRow) => RowTarget | undefined): void {
    const { defaultValue, defaultPlace } = patch
    if (defaultValue) this.#put(['default'], defaultValue === BLANK ? '' : defaultValue, { place: defaultPlace })
    const readers = patch.columns.flatMap((column: SourceColumn, at: number): [number, Heading, CellReader][] => {
      const heading = this.#headingOf(column)
      if (!heading) return []
      const { field = '', index = -1 } = heading
      if (this.#deletedColumns.has(this.#key(column.name))) {
        const value = column.isDeleted ? undefined : columnTree(heading.column)
        this.#changes.push({ op: value ? 'set' : 'delete', path: ['columns', field], value, by: column })
      }
      const beneath = (): string[] => this.#base.table.rows.map(({ cells }: Row): string => cells[index])
      return column.isDeleted ? [] : [[at, heading, cellReader(patch, at, heading.column, this.#context, beneath)]]
    })
    checkSize(patch.rows.length, readers.length)
    for (const row of patch.rows) {
      const target = targetOf(row)
      if (!target || !this.#isInReach(target.number, row)) continue
      const names = this.#namesOf(target.number)
      if (row.isDeleted) this.#delete(row, target.number)
      const start = this.#starts.get(target.number) ?? { first: new Cell(row), isNew: false, copies: [] }
      if (!row.isDeleted) this.#starts.set(target.number, start)
      start.isNew ||= target.isNew
      for (const [at, { field }, read] of readers) {
        const text = read(row, row.key)
        if (text === undefined) continue
        const cell = new Cell(row, at, patch.columns[at].name, text)
        if (field === undefined) start.copies.push(cell)
        else for (const name of names) this.#put(['rows', name, field], text, cell)
      }
    }
  }

  /** How a row starts depends on all the patches, so those changes come last. */
  finish(): Change[] {
    const { table, options } = this.#base
    const rows = fieldsIn(this.#base, 'rows')
    const id = [...fieldsIn(this.#base, 'columns').keys()][idColumn(table.columns, options)]
    for (const [number, { first, isNew, copies }] of this.#starts) {
      for (const name of this.#namesOf(number)) {
        const old = rows.get(name)
        for (const by of copies.length > 0 || (old && !isNew) ? copies : [first]) {
          const cells = new Map((by.text ? this.#copied(by) : isNew ? undefined : old)?.fields)
          const label = old?.fields?.get(ROW_LABEL)
          if (label) cells.set(ROW_LABEL, label)
          else cells.delete(ROW_LABEL)
          if (id !== undefined) cells.set(id, leaf('cell', String(number)))
          const value = record('row', cells)
          this.#changes.push({ op: old ? 'set' : 'add', path: ['rows', name], value, isStart: true, by })
        }
      }
    }
    return this.#changes
  }

  #put(path: readonly string[], text: string, by: Change['by']): void {
    this.#changes.push(text === '' ? { op: 'delete', path, by } : { op: 'set', path, value: leaf('cell', text), by })
  }

  #delete(row: SourceRow, number: number): void {
    for (const name of this.#namesOf(number)) {
      if (fieldsIn(this.#base, 'rows').has(name)) {
        this.#changes.push({ op: 'delete', path: ['rows', name], by: new Cell(row) })
      } else {
        const message = `The table beneath the patch has no row ${quoted(row.key)} to delete`
        this.#context.findings.error('2da/no-such-row', message, row.place())
      }
    }
  }

  #namesOf(number: number): readonly string[] {
    return this.#rowNames.get(String(number)) ?? [String(number)]
  }

  #isInReach(number: number, row: SourceRow): boolean {
    const gap = number - this.#base.table.rows.length - this.#patchRows
    const width = this.#headings.size
    if (this.#context.options.format === 'GDA' || gap * width <= GAP_LIMIT) return true
    const message = `Row ${number} needs ${gap} blank rows of ${width} columns before it, and the limit is 5 million blank cells`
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

  #headingOf(column: SourceColumn): Heading | undefined {
    const { name, place, isDeleted } = column
    const known = this.#headings.get(this.#key(name))
    if (known) return known
    if (!isDeleted && name.toLowerCase() === COPY_OF) return { column }
    if (!isDeleted && name.toLowerCase() === ROW_LABEL) return { field: ROW_LABEL, column }
    const candidates = this.#unknownColumns++ < SUGGESTION_LIMIT ? [...this.#headings.values()] : []
    const names = candidates.map((each: Heading): string => each.column.name)
    const near = suggesting(name, nearest(name, names))
    const hint = isDeleted ? near.hint : `${near.hint ?? ''} To add a column, head it "${name} (new)".`.trim()
    const message = `The table has no column ${quoted(name)}`
    this.#context.findings.error('2da/unknown-column', message, { ...place, ...near, hint })
    return undefined
  }

  #copied({ text, place }: Cell): Tree | undefined {
    const rows = fieldsIn(this.#base, 'rows')
    const original = rows.get(this.#namesOf(keyNumber(text) ?? -1).at(-1) as string)
    const message = `The table beneath the patch has no row ${quoted(text)} to copy`
    const hint = rows.size === 0 ? 'Only a patch has a table beneath it. Name it as in x.2da.patch.csv.' : undefined
    if (!original) this.#context.findings.error('2da/no-such-row', message, place, hint)
    return original
  }
}
