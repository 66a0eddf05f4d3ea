import { type DiagnosticList, once, quoted } from '@modbuild/contract'
import { type NameResolver, NEEDS_PROJECT, parseReference } from '@modbuild/games'
import { isFormulaError, unguardCell } from '@modbuild/io'
import { asStored, cellFault, typeFault } from '../cell-faults.ts'
import { BLANK, type Column } from '../model.ts'
import type { TableOptions } from '../options.ts'
import { damageOf, type NumberStyle, numberStyleOf } from './damage.ts'
import { isSpecialCell, type SourceRow, type TableSource } from './table-source.ts'

export interface CellContext {
  readonly options: TableOptions
  readonly findings: DiagnosticList
  /** There is no resolver outside a project. */
  readonly resolve?: NameResolver
}

/** Most cells are a word or a small number, and need no further thought. */
const ORDINARY = /^(?!TRUE$|FALSE$)(?:\w+|-?\d+(?:\.\d{1,2})?)$/
const LITERAL_HINT = "If it is meant as it stands, put an apostrophe (') before it."

/** Gives `undefined` if the row leaves the cell out. `shown` is how messages name the row. */
export type CellReader = (row: SourceRow, shown: string | number) => string | undefined

/**
 * Turns what was written in one column of a source into what the table holds. `column` is as the table has it, and
 * `beneath` gives its cells in the table that is being patched.
 */
export function cellReader(
  source: TableSource,
  index: number,
  column: Column,
  { options, findings, resolve }: CellContext,
  beneath: () => readonly string[] = () => [],
): CellReader {
  const numberStyle = once((): NumberStyle => {
    const { type } = column
    const isNumeric = type
      ? type !== 'string' && type !== 'resource'
      : numberStyleOf([...cellsOf(source, index), ...beneath()]).isNumeric
    return { isNumeric, hasDecimalCommas: isNumeric && hasDecimalCommas(source) }
  })

  const meaningOf = (written: string, row: SourceRow, where: string): string => {
    const literal = unguardCell(written, isSpecialCell)
    if (literal !== written) return literal
    const reference = parseReference(written)
    if (reference && resolve) return String(resolve(reference, row.place(index)))
    const refuse = (code: string, cause: string, hint: string): string => {
      findings.error(code, `${where}: ${quoted(written)} ${cause}`, row.place(index), hint)
      return ''
    }
    if (reference) return refuse('2da/needs-project', 'is a name', NEEDS_PROJECT)
    if (isFormulaError(written)) {
      const cause = 'is a formula that failed or was never worked out'
      return refuse('2da/damaged', cause, `Mend it in the spreadsheet. ${LITERAL_HINT}`)
    }
    const damage = numberStyle().isNumeric ? damageOf(written, numberStyle()) : undefined
    if (!damage) return written
    if ('cause' in damage) {
      return refuse('2da/damaged', damage.cause, `Format the column as text and type the number again. ${LITERAL_HINT}`)
    }
    const message = `${where}: ${quoted(written)} is read as ${damage.mended}`
    findings.warn('2da/mended', message, row.place(index), LITERAL_HINT)
    return damage.mended
  }

  return (row: SourceRow, shown: string | number): string | undefined => {
    const written = row.cells[index]
    if (written === undefined) return undefined
    if (written === BLANK) return ''
    const isOrdinary = ORDINARY.test(written)
    if (isOrdinary && options.format !== 'GDA') return written
    const where = `Row ${shown}, column ${column.name}`
    const cell = asStored(isOrdinary ? written : meaningOf(written, row, where), options)
    const fault = options.format === 'GDA' ? typeFault(cell, column.type) : cellFault(cell, options)
    if (fault) findings.error('2da/cannot-hold', `${where}: ${fault.cause}`, row.place(index), fault.hint)
    return cell
  }
}

function cellsOf({ rows }: TableSource, index: number): (string | undefined)[] {
  return rows.map((row: SourceRow): string | undefined => row.cells[index])
}

const commaUse = new WeakMap<TableSource, boolean>()

/** A spreadsheet has one decimal sign for all its columns. */
function hasDecimalCommas(source: TableSource): boolean {
  const inColumn = (_: Column, index: number): boolean => {
    const cells = cellsOf(source, index)
    const style = cells.some((cell?: string): boolean => cell?.includes(',') === true)
      ? numberStyleOf(cells)
      : undefined
    return style?.isNumeric === true && style.hasDecimalCommas
  }
  if (!commaUse.has(source)) commaUse.set(source, source.columns.some(inColumn))
  return commaUse.get(source) === true
}
