import { type DiagnosticList, InputError, type Place, quoted } from '@modbuild/contract'
import { columnLetters, isBlankRow, type Sheet, type SheetRow, unguardCell } from '@modbuild/io'
import { checkSize } from '../model.ts'
import {
  keyNumber,
  parseHeading,
  parseRowKey,
  type SourceColumn,
  type SourceRow,
  type TableSource,
} from './table-source.ts'

/** Matches the usual headings of a column of row numbers. `ID` is left out, as real tables have such a column. */
const KEY_HEADING = /^(|#|row|row[ _]?(id|number|no\.?|#)|index|2DA\s+V2\.[0b])$/i
/** This many rows may stand above the column names. */
const TITLE_LIMIT = 20

/** Describes where a table is in its sheet. */
export interface TableParts {
  /** Holds the rows above the column names that are not blank. */
  readonly above: readonly SheetRow[]
  readonly heading: SheetRow
  /** Holds the rows of the table, without blank rows and comments. */
  readonly body: readonly SheetRow[]
  /** This is the first column that is in use. */
  readonly left: number
  /** This is the column of row numbers, or -1. */
  readonly keyAt: number
  /** Says whether each name stands one column to the left of its cells, as in a 2DA. */
  readonly isShifted: boolean
  readonly defaultValue?: string
}

/** Finds the table in a sheet: below any title, right of any margin, and without blank rows and comments. */
export function findTable(sheet: Sheet, isPatch: boolean = false): TableParts {
  const filled = sheet.rows.filter((row: SheetRow): boolean => !isBlankRow(row))
  const { top, defaultValue } = findHeading(filled)
  const heading = filled[top]
  // Under a note column, a cell that starts with "#" is only a note.
  const startsWithNotes = /^#./.test(heading.cells[0])
  const body = filled
    .slice(top + 1)
    .filter((row: SheetRow): boolean => !isNote(row) || (startsWithNotes && lastFilled(row) > 0))

  const left = body.map(firstFilled).reduce((a: number, b: number): number => Math.min(a, b), firstFilled(heading))
  const first = heading.cells[left]
  const isShifted = lacksKeyHeading(heading, body, left)
  // A GDA's rows are known by their ID, which its patch then has as the key.
  const isFirstKey = isShifted || KEY_HEADING.test(first) || (isPatch && /^id(:int)?$/i.test(first))
  const keyAt = isFirstKey ? left : heading.cells.findIndex((text: string): boolean => /^row$/i.test(text))
  return { above: filled.slice(0, top), heading, body, left, keyAt, isShifted, defaultValue }
}

/** In a patch, the first column always says which row is meant. */
export function tableInSheet(sheet: Sheet, isPatch: boolean, findings: DiagnosticList, file?: string): TableSource {
  const placeOf = (row: SheetRow, cell: number): Place => ({ file, ...sheet.locate(row, cell) })
  const parts = findTable(sheet, isPatch)
  const { heading, body, left, keyAt, isShifted, defaultValue } = parts
  const warn: Warn = (code, row, message, hint) =>
    findings.warn(code, message, placeOf(row, Math.max(0, firstFilled(row))), hint)
  warnOfTitles(parts, warn)
  if (isPatch && keyAt < 0) {
    const message = `A patch's first column says which row is meant, but this one is ${quoted(heading.cells[left])}`
    const hint = 'Put a column named "row" first.'
    throw new InputError('2da/no-row-column', message, { ...placeOf(heading, left), hint })
  }

  const columns: SourceColumn[] = []
  const cellAt: number[] = []
  const known = new Set([keyAt])
  heading.cells.forEach((text: string, index: number): void => {
    if (text === '' || (index === keyAt && !isShifted)) return
    const at = isShifted ? index + 1 : index
    known.add(at)
    if (text.startsWith('#')) return
    const column = parseHeading(text, placeOf(heading, index))
    if ((/\s/.test(column.name) || (column.isDeleted && !isPatch)) && !text.startsWith("'")) {
      const hint = 'Games look columns up by one word. If this row is a title, start it with "#".'
      findings.error(
        '2da/column-name',
        `The column name ${quoted(column.isDeleted ? text : column.name)} has a space in it`,
        column.place,
        hint,
      )
    }
    columns.push(column)
    cellAt.push(at)
  })
  checkSize(body.length, columns.length)

  const rows = body.map((row: SheetRow): SourceRow => {
    const stray = row.cells.findIndex((cell: string, index: number): boolean => cell !== '' && !known.has(index))
    if (stray >= 0) {
      const message = `${quoted(row.cells[stray])} is in column ${columnLetters(stray)}, which has no name on line ${heading.line}`
      const hint = sheet.delimiter
        ? `If a cell of this row has ${quoted(sheet.delimiter)} in it, put that cell in quotes.`
        : undefined
      findings.error('2da/extra-cells', message, placeOf(row, stray), hint)
    }
    return {
      ...(isPatch ? parseRowKey(row.cells[keyAt] ?? '') : { key: row.cells[keyAt] ?? '' }),
      cells: cellAt.map((index: number): string | undefined => row.cells[index] || undefined),
      place: (column?: number): Place => placeOf(row, column === undefined ? Math.max(keyAt, left) : cellAt[column]),
    }
  })
  warnOfSkippedRows(sheet, parts, warn)
  const defaultRow = parts.above.findLast(isDefaultRow)
  return { columns, rows, defaultValue, defaultPlace: defaultRow && placeOf(defaultRow, firstFilled(defaultRow)) }
}

type Warn = (code: string, row: SheetRow, message: string, hint: string) => void

export function isDefaultRow(row: SheetRow): boolean {
  return /^DEFAULT:/i.test(row.cells[firstFilled(row)])
}

function isSignature(row: SheetRow): boolean {
  return /^2DA\s+V2\.[0b]$/i.test(wordsOf(row).join())
}

function findHeading(rows: readonly SheetRow[]): { top: number; defaultValue?: string } {
  let defaultValue: string | undefined
  for (const [top, row] of rows.slice(0, TITLE_LIMIT).entries()) {
    const words = wordsOf(row)
    if (isDefaultRow(row)) defaultValue = unguardCell(words[0].replace(/^DEFAULT:\s*/i, '') || (words[1] ?? ''))
    if (isDefaultRow(row) || isNote(row) || isSignature(row)) continue
    if (/^row$/i.test(words[0])) return { top, defaultValue }
    const below = rows.slice(top + 1, top + TITLE_LIMIT).filter((other: SheetRow): boolean => !isNote(other))
    const isRealHeading = (other: SheetRow, at: number): boolean =>
      isMuchWider(other, row) && startsWiderTable(other, below.slice(at + 1), row)
    if (below.some(isRealHeading)) continue
    // If there is only one column, a title differs from a name only by having spaces.
    if (words.length > 1 || !/^[^'].*\s/.test(words[0]) || !below[0] || !couldBeHeading(below[0]))
      return { top, defaultValue }
  }
  throw new InputError('2da/no-columns', 'The file has no row of column names', { line: 1, column: 1 })
}

/** Says whether `other` is so much wider than `row` that `row` cannot be the heading of its table. */
function isMuchWider(other: SheetRow, row: SheetRow): boolean {
  const [size, otherSize] = [wordsOf(row).length, wordsOf(other).length]
  const further = lastFilled(other) - lastFilled(row)
  if (size === 1 && otherSize > 2) return true
  const isProse = wordsOf(row).some((word: string): boolean => /\s|:$/.test(word))
  return further > 0 && couldBeHeading(other) && (size * 2 <= otherSize || (isProse && size <= otherSize))
}

/** Says whether a table wider than `title` starts at `wide`. A single wide row only has a stray delimiter. */
function startsWiderTable(wide: SheetRow, after: readonly SheetRow[], title: SheetRow): boolean {
  const isWider = (row: SheetRow): boolean =>
    row.cells.length > title.cells.length || lastFilled(row) > lastFilled(title)
  return KEY_HEADING.test(wide.cells[0]) || after.filter(isWider).length * 2 >= after.length
}

/** Without a column of row numbers, the row of column names is a guess. An uncertain guess gets a warning. */
function warnOfTitles({ above, heading, body, keyAt }: TableParts, warn: Warn): void {
  const isNumbered = ({ cells }: SheetRow): boolean => keyNumber(cells[keyAt] ?? '') !== undefined
  if (keyAt >= 0 && (heading.cells[keyAt] !== '' || body.every(isNumbered))) return
  const hint = 'Start a title with "# ", and put a column named "row" before the column names.'
  const isWide = wordsOf(heading).length > 1 && body.some((row: SheetRow): boolean => wordsOf(row).length > 1)
  for (const row of above) {
    if (isDefaultRow(row) || isSignature(row)) continue
    const isAsWide = wordsOf(row).length >= Math.max(2, wordsOf(heading).length)
    const mayBeHeading = isNote(row) ? isAsWide && row === above.at(-1) : !isWide || couldBeHeading(row) || isAsWide
    if (!mayBeHeading) continue
    warn('2da/title', row, `This row is taken as a title, and line ${heading.line} as the column names`, hint)
  }
  const number = keyAt < 0 && heading.cells.find((name: string): boolean => /^-?[\d.]+$|^\*{4}$/.test(name))
  if (number) {
    const message = `This row is taken as the column names, but ${quoted(number)} looks like a value`
    warn('2da/title', heading, message, 'Add a row of column names above it, with "row" over the row numbers.')
  }
}

function couldBeHeading(row: SheetRow): boolean {
  const words = wordsOf(row)
  const isName = (word: string): boolean => /^([\p{L}_%#[]\S*( \(new\))?)$/u.test(word)
  return new Set(words).size === words.length && words.every(isName)
}

/** As in a 2DA itself, the names may start in the first column although the rows start with their numbers. */
function lacksKeyHeading(heading: SheetRow, body: readonly SheetRow[], left: number): boolean {
  if (body.length === 0 || KEY_HEADING.test(heading.cells[left])) return false
  const width = lastFilled(heading) + 1
  const isNumberedInOrder = ({ cells }: SheetRow, index: number): boolean =>
    cells.length > width && keyNumber(cells[left]) === index
  const oneWider = body.filter((row: SheetRow): boolean => lastFilled(row) === width)
  return body.every(isNumberedInOrder) && oneWider.length * 2 > body.length
}

/** A row that is skipped moves the later rows up. Only a column of row numbers shows that this is meant. */
function warnOfSkippedRows(sheet: Sheet, { heading, body, keyAt }: TableParts, warn: Warn): void {
  if (keyAt === 0) return
  const used = new Set(body)
  const last = body.at(-1)
  const skipped = sheet.rows.filter((row: SheetRow): boolean => row.line > heading.line && !used.has(row))
  const hasOneColumn = lastFilled(heading) === 0
  for (const row of skipped) {
    const isPlainComment = lastFilled(row) === 0 && (row.cells.length === 1 || /^#+\s/.test(row.cells[0]))
    if (isBlankRow(row) || (isPlainComment && !hasOneColumn)) continue
    const hint = 'Give the table a first column named "row". Then only a "#" in that column starts a comment.'
    warn('2da/skipped-row', row, 'This row is taken for a comment, so the rows below it move up', hint)
  }
  if (keyAt > 0 || !last) return
  const empty = skipped.find(
    (row: SheetRow): boolean => row.line < last.line && (row.cells.length > 1 || hasOneColumn) && isBlankRow(row),
  )
  if (empty) {
    const hint = 'If it is a row of the table, write **** in one of its cells.'
    warn('2da/empty-row', empty, 'This empty row is skipped, so the rows below it move up', hint)
  }
  if (/^(grand )?total:?$/i.test(last.cells[0])) {
    const hint = 'If it is a total, start it with "# ".'
    warn('2da/title', last, 'This row looks like a total, but is read as a row', hint)
  }
}

function isNote(row: SheetRow): boolean {
  const first = row.cells[firstFilled(row)]
  return firstFilled(row) === 0 && (/^#+\s/.test(first) || (/^#[^A-Z]/.test(first) && lastFilled(row) === 0))
}

function wordsOf(row: SheetRow): string[] {
  return row.cells.filter(Boolean)
}

function firstFilled(row: SheetRow): number {
  return row.cells.findIndex(Boolean)
}

function lastFilled(row: SheetRow): number {
  return row.cells.findLastIndex(Boolean)
}
