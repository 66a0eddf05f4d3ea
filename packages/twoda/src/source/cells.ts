import { type DiagnosticList, quoted } from '@modbuild/contract'
import { type NameResolver, NEEDS_PROJECT, parseReference } from '@modbuild/games'
import { isFormulaError, unguardCell } from '@modbuild/io'
import { asStored, cellFault, typeFault } from '../cell-faults.ts'
import { BLANK, type Column } from '../model.ts'
import type { TableOptions } from '../options.ts'
import { type ColumnHabits, damageOf, habitsOf } from './damage.ts'
import { isSpecialCell, type SourceRow, type TableSource } from './table-source.ts'

export interface CellContext {
  readonly options: TableOptions
  readonly findings: DiagnosticList
  /** Absent outside a project. */
  readonly resolve?: NameResolver
}

/** Most cells are a word or a small number, and need no further thought. */
const ORDINARY = /^(?!TRUE$|FALSE$)(?:\w+|-?\d+(?:\.\d{1,2})?)$/
const LITERAL_HINT = "If it is meant as it stands, put an apostrophe (') before it."

/** Turns what was written in one column of a source into what the table holds. */
export class ColumnReader {
  readonly #source: TableSource
  readonly #index: number
  readonly #column: Column
  readonly #context: CellContext
  readonly #beneath: () => readonly string[]
  #habits: ColumnHabits | undefined

  /** `column` is as the table has it. `beneath` gives its cells in the table that is being patched. */
  constructor(
    source: TableSource,
    index: number,
    column: Column,
    context: CellContext,
    beneath: () => readonly string[],
  ) {
    this.#source = source
    this.#index = index
    this.#column = column
    this.#context = context
    this.#beneath = beneath
  }

  /** `undefined` if the row leaves the cell out. `shown` is how messages name the row. */
  read(row: SourceRow, shown: string | number): string | undefined {
    const written = row.cells[this.#index]
    if (written === undefined) return undefined
    if (written === BLANK) return ''
    const { options, findings } = this.#context
    const isOrdinary = ORDINARY.test(written)
    if (isOrdinary && options.format !== 'GDA') return written
    const where = `Row ${shown}, column ${this.#column.name}`
    const cell = asStored(isOrdinary ? written : this.#meaning(written, row, where), options)
    const fault = options.format === 'GDA' ? typeFault(cell, this.#column.type) : cellFault(cell, options)
    if (fault) findings.error('2da/cannot-hold', `${where}: ${fault.cause}`, row.place(this.#index), fault.hint)
    return cell
  }

  #meaning(written: string, row: SourceRow, where: string): string {
    const literal = unguardCell(written, isSpecialCell)
    if (literal !== written) return literal
    const { findings, resolve } = this.#context
    const reference = parseReference(written)
    if (reference && resolve) return String(resolve(reference, row.place(this.#index)))
    const refuse = (code: string, cause: string, hint: string): string => {
      findings.error(code, `${where}: ${quoted(written)} ${cause}`, row.place(this.#index), hint)
      return ''
    }
    if (reference) return refuse('2da/needs-project', 'is a name', NEEDS_PROJECT)
    if (isFormulaError(written)) {
      return refuse(
        '2da/damaged',
        'is a formula that failed or was never worked out',
        `Mend it in the spreadsheet. ${LITERAL_HINT}`,
      )
    }

    this.#habits ??= this.#learnHabits()
    const damage = this.#habits.isNumeric ? damageOf(written, this.#habits) : undefined
    if (!damage) return written
    if ('doubt' in damage) {
      return refuse('2da/damaged', damage.doubt, `Format the column as text and type the number again. ${LITERAL_HINT}`)
    }
    findings.warn(
      '2da/mended',
      `${where}: ${quoted(written)} is read as ${damage.mended}`,
      row.place(this.#index),
      LITERAL_HINT,
    )
    return damage.mended
  }

  #learnHabits(): ColumnHabits {
    const own = this.#source.rows.map((row: SourceRow): string | undefined => row.cells[this.#index])
    const habits = habitsOf([...own, ...this.#beneath()])
    const { type } = this.#column
    const isNumeric = type ? type !== 'string' && type !== 'resource' : habits.isNumeric
    return { isNumeric, hasDecimalCommas: isNumeric && hasDecimalCommas(this.#source) }
  }
}

const commaUse = new WeakMap<TableSource, boolean>()

/** A spreadsheet has one decimal sign for all its columns. */
function hasDecimalCommas(source: TableSource): boolean {
  const inColumn = (_: Column, index: number): boolean => {
    const cells = source.rows.map((row: SourceRow): string | undefined => row.cells[index])
    const habits = cells.some((cell?: string): boolean => cell?.includes(',') === true) ? habitsOf(cells) : undefined
    return habits?.isNumeric === true && habits.hasDecimalCommas
  }
  if (!commaUse.has(source)) commaUse.set(source, source.columns.some(inColumn))
  return commaUse.get(source) === true
}
