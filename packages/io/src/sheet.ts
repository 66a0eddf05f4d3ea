import type { LineColumn, Place } from '@modbuild/contract'

export interface SheetRow {
  /** This is the line where the row starts in a text file, or its number in a workbook. It counts from 1. */
  readonly line: number
  /** Rows may differ in length. */
  readonly cells: readonly string[]
}

/** A sheet is a grid of text, from CSV or from a workbook. Rows with nothing in them are kept. */
export interface Sheet {
  /** Only a sheet of a workbook has a name. */
  readonly name?: string
  /** Only a text file has a delimiter. */
  readonly delimiter?: string
  readonly rows: readonly SheetRow[]
  /** Gives a cell's range in a text file, or its row and column in a workbook. */
  locate(row: SheetRow, cell: number): Place & LineColumn
}

export function isBlankRow(row: SheetRow): boolean {
  return row.cells.every((cell: string): boolean => cell.trim() === '')
}

/** Says whether a row above the column names looks like an entry: it has a number or a key, and another cell. */
export function mayBeData({ cells }: SheetRow): boolean {
  const words = cells.map((cell: string): string => cell.trim()).filter(Boolean)
  return words.length > 1 && !words[0].startsWith('#') && words.some((word: string): boolean => /^\w+$/.test(word))
}

export const ABOVE_HEADING = {
  message: 'This row is skipped, because it is above the column names',
  hint: 'If it is an entry, move it below them. If it is a title, start it with "# ".',
} as const

/** Names a column as a spreadsheet does: 0 is `A`, and 26 is `AA`. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26))
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last
}

/** Spreadsheets show these for a formula that failed, in the languages that mods are mostly made in. */
const FORMULA_ERROR =
  /^(#(N\/A|NV|N\/D|(DIV\/0|REF|VALUE|NUM|NULL|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR)!|(NAME|NOM)\?)|Err:\d{3})$/

export function isFormulaError(cell: string): boolean {
  return FORMULA_ERROR.test(cell)
}

/** Says whether a spreadsheet that opens a CSV file would run this cell instead of showing it. */
export function looksLikeFormula(cell: string): boolean {
  return /^[=+\-@]/.test(cell) && !/^-\d*\.?\d+$/.test(cell)
}

/** Marks a cell as plain text with an apostrophe, if `isSpecial` says that it would be taken for something else. */
export function guardCell(cell: string, isSpecial: (cell: string) => boolean = looksLikeFormula): string {
  return isSpecial(cell.replace(/^'+/, '')) ? `'${cell}` : cell
}

/** Undoes {@link guardCell}. An apostrophe before anything else is part of the text. */
export function unguardCell(cell: string, isSpecial: (cell: string) => boolean = looksLikeFormula): string {
  return cell.startsWith("'") && isSpecial(cell.replace(/^'+/, '')) ? cell.slice(1) : cell
}
