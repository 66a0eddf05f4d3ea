import { showPlace } from '@modbuild/changes'
import { type Place, quoted, type TaskContext } from '@modbuild/contract'
import { kindOfName, labelKey, NAME_HINT, type NamedNumbers, parseReference } from '@modbuild/games'
import { unguardCell } from '@modbuild/io'
import { labelColumn, numberedRows } from './changes/tree.ts'
import type { Row, Table } from './model.ts'
import type { CellContext } from './source/cells.ts'
import { isRowName, isSpecialCell, keyNumber, type SourceRow, type TableSource } from './source/table-source.ts'

/** A 2DA has a line for every row below its last; a GDA has only the rows that are used. */
const LAST_ROW = { '2DA': 999_999, GDA: 0x7fffffff } as const

/** Says where a patch's row goes. A row that `isNew` starts blank, whatever the table had there. */
export interface RowTarget {
  readonly number: number
  readonly isNew: boolean
}

export type RowLock = Pick<TaskContext, 'numbers' | 'numbered' | 'define'>

export interface RowNumbering extends CellContext {
  readonly lock: RowLock
  /** This is the table's name. */
  readonly space: string
}

/** Says which row each line of a table's patches means, and gives named rows their lasting numbers. */
export class RowNumbers {
  readonly names: NamedNumbers['names']
  readonly #parts: RowNumbering
  /** This is the highest number that a row may have. */
  readonly #limit: number
  /** Holds the rows that have each label. */
  readonly #labels: ReadonlyMap<string, ReadonlySet<number>>
  readonly #base: ReadonlyMap<number, Row>
  readonly #own: ReadonlyMap<string, number>
  readonly #locked: ReadonlyMap<string, number>
  /** Holds the name of every number that the lock file has given out in this table. */
  readonly #holders = new Map<number, string>()

  constructor(patches: readonly TableSource[], table: Table, parts: RowNumbering) {
    const { lock, findings, space, options } = parts
    const base = numberedRows(table, options)
    const limit = LAST_ROW[options.format === 'GDA' ? 'GDA' : '2DA']
    this.#limit = limit
    this.#labels = rowsByLabel(table, patches, parts)
    this.#parts = parts
    this.#base = base
    this.#locked = lock.numbered(space)
    let from = 0
    for (const number of base.keys()) from = Math.max(from, number + 1)
    const places = new Map<string, Place>()
    for (const patch of patches) {
      const inPatch = new Map<string, SourceRow>()
      for (const row of patch.rows) {
        const number = keyNumber(row.key) ?? -1
        if (number <= limit) from = Math.max(from, number + 1)
        if (!isRowName(row.key) || row.isDeleted || this.#labelled(row)) continue
        const name = row.key.toLowerCase()
        const twin = inPatch.get(name)?.place()
        if (twin) {
          const related = [{ ...twin, message: 'The name is first given here.' }]
          findings.error('2da/same-name', `The row "${name}" is also at ${showPlace(twin)}`, {
            ...row.place(),
            related,
          })
        }
        inPatch.set(name, row)
        if (!places.has(name)) places.set(name, row.place())
      }
    }

    const wanted = Array.from(places, ([name, place]: [string, Place]) => ({ name, ...place }))
    const numbers = lock.numbers(space, wanted, { from })
    this.names = wanted.map((named, index: number) => ({ ...named, number: numbers[index] }))
    this.#own = new Map(this.names.map(({ name, number }): [string, number] => [name, number]))
    for (const [name, number] of [...this.#locked, ...this.#own]) this.#holders.set(number, name)
    for (const { name, number, ...place } of this.names) {
      lock.define({ kind: kindOfName(space), name, ...place })
      if (!base.get(number)?.cells.some(Boolean)) continue
      const message = `"${name}" is row ${number} for good, and replaces the row that the table beneath now has there`
      const hint = `If it was never released, delete it from modbuild.lock.yaml. To change a used target's row, write ${space}:${name}.`
      findings.warn('2da/row-taken', message, place, hint)
    }
  }

  readonly targetOf = (row: SourceRow): RowTarget | undefined => {
    const { findings, resolve, space } = this.#parts
    const limit = this.#limit
    const labelled = this.#labelled(row)
    if (labelled) {
      const [first, second] = labelled
      if (second === undefined) return { number: first, isNew: false }
      const message = `${quoted(row.key)} is the label of ${labelled.size} rows, such as ${first} and ${second}`
      findings.error('2da/bad-row', message, row.place(), 'Write the number of the row that you mean.')
      return undefined
    }
    const named = this.#own.get(row.key.toLowerCase())
    const reference = parseReference(row.key)
    const written = keyNumber(row.key)
    const number = named ?? (reference?.space === space ? resolve?.(reference, row.place()) : written)
    if (number === undefined) {
      const what =
        row.key === '' ? 'This row has no number or name' : `${quoted(row.key)} is no row's number, label or name`
      const hint = `A number is from 0 to ${limit}. ${NAME_HINT}`
      findings.error('2da/bad-row', what, row.place(), hint)
      return undefined
    }
    if (number > limit) {
      const hint = written === undefined ? 'Check its number in modbuild.lock.yaml.' : undefined
      const message = `This is row ${number}, and the highest that a table can have is ${limit}`
      findings.error('2da/bad-row', message, row.place(), hint)
      return undefined
    }
    const holder = written === undefined || this.#base.has(number) ? undefined : this.#holders.get(number)
    if (holder !== undefined) {
      const message = `Row ${number} was given to "${holder}" in modbuild.lock.yaml, and saved games may hold it`
      findings.error('2da/row-taken', message, row.place(), 'Give this row a name, or another number.')
      return undefined
    }
    return { number, isNew: named !== undefined }
  }

  /** Gives the rows that have this key as their label. A name that the lock file already numbers stays a name. */
  #labelled({ key }: SourceRow): ReadonlySet<number> | undefined {
    const isOther = this.#locked.has(key.toLowerCase()) || keyNumber(key) !== undefined || parseReference(key)
    return isOther ? undefined : this.#labels.get(labelKey(key))
  }
}

/**
 * Gives the numbers of the rows that have each label, which is in lower case. A label is the cell in the column
 * `Label`, in the table or in a patch's numbered row, or a word that the table has in place of a row's number.
 */
function rowsByLabel(table: Table, patches: readonly TableSource[], context: CellContext): Map<string, Set<number>> {
  const rows = new Map<string, Set<number>>()
  const add = (label: string | undefined, number: number | undefined): void => {
    if (number === undefined || !label || /^(\*+|\d+)$/.test(label)) return
    const key = labelKey(label)
    rows.set(key, (rows.get(key) ?? new Set<number>()).add(number))
  }
  const column = labelColumn(table.columns, context.options)
  for (const [number, { label, cells }] of numberedRows(table, context.options)) {
    add(label, number)
    add(cells[column], number)
  }
  for (const patch of patches) {
    const at = labelColumn(patch.columns, context.options)
    for (const { key, cells } of patch.rows) add(unguardCell(cells[at] ?? '', isSpecialCell), keyNumber(key))
  }
  return rows
}
