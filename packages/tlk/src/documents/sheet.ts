import { InputError, type Place, quoted } from '@modbuild/contract'
import {
  ABOVE_HEADING,
  columnLetters,
  guardCell,
  isBlankRow,
  isFormulaError,
  looksLikeFormula,
  mayBeData,
  type Sheet,
  type SheetRow,
  unguardCell,
} from '@modbuild/io'
import {
  type Document,
  type Fields,
  knownKey,
  matchKey,
  presentFields,
  type ReadContext,
  type Shape,
  textOf,
  type Value,
  type WrittenDocument,
  type WrittenFields,
} from './document.ts'

/** Holds the columns of nwn_tlk's CSV, which has no heading. */
const NWN_TLK_COLUMNS = ['id', 'sound', 'soundLen', 'text']

function isSpecial(cell: string): boolean {
  return looksLikeFormula(cell) || isFormulaError(cell)
}

/** Describes where the parts of a sheet are. */
export interface SheetParts {
  /** Holds the rows that are not blank. */
  readonly rows: readonly SheetRow[]
  /** This is the position of the column names among them, or -1 in the CSV of nwn_tlk, which has none. */
  readonly top: number
  readonly names: readonly string[]
}

export function partsOf(sheet: Sheet, shape: Shape): SheetParts {
  const rows = sheet.rows.filter((row: SheetRow): boolean => !isBlankRow(row))
  const isHeadless =
    shape.kind === 'tlk' &&
    rows.length > 0 &&
    rows.every(({ cells }: SheetRow): boolean => cells.length === 4 && /^\d+$/.test(cells[0]))
  const top = isHeadless ? -1 : rows.findIndex((row: SheetRow): boolean => isHeading(row, shape))
  if (top < 0 && !isHeadless) {
    const hint = `Head the columns with these words: ${shape.keys.join(', ')}.`
    const message = 'The file has no row of column names'
    throw new InputError(`${shape.kind}/no-columns`, message, { line: 1, column: 1, hint })
  }
  return { rows, top, names: isHeadless ? NWN_TLK_COLUMNS : rows[top].cells.map((cell: string): string => cell.trim()) }
}

/** Gives the key and the value of a row such as `language,2` or `Language: German`. */
export function settingIn({ cells }: SheetRow): [written: string, text: string] {
  const [, written = '', text] =
    /^([a-z][a-z_ -]{0,40}?)\s*[:=\n]\s*(\S+)$/i.exec(cells.filter(Boolean).join('\n').trim()) ?? []
  return [written, text]
}

/** A row that starts with `#` is a comment, unless that cell is only a note or a text beside the entry's id or name. */
export function isComment({ cells }: SheetRow, keys: readonly (string | undefined)[], shape: Shape): boolean {
  if (!cells[0].trimStart().startsWith('#') || isFormulaError(cells[0]) || keys[0] === shape.content) return false
  const identifies = (key: string | undefined): boolean => key === 'id' || key === shape.nameKey
  const isIdentified = cells.some((cell: string, at: number): boolean => identifies(keys[at]) && cell.trim() !== '')
  return identifies(keys[0]) || !isIdentified
}

/** Rows above the column names are settings, as `language,2`, or else titles. */
export function readSheet(sheet: Sheet, context: ReadContext): Document {
  const { shape, findings, file } = context
  const placeOf = (row: SheetRow, cell: number) => (): Place => ({ file, ...sheet.locate(row, cell) })
  const { rows, top, names } = partsOf(sheet, shape)
  const skip = (row: SheetRow, message: string, hint: string): void =>
    findings.warn(`${shape.kind}/skipped-row`, message, placeOf(row, 0)(), hint)

  const settings: Record<string, Value> = {}
  for (const row of rows.slice(0, Math.max(top, 0))) {
    const [written, text] = settingIn(row)
    const key = matchKey(written, shape.settings, shape)
    if (key) settings[key] = { text, place: placeOf(row, 0) }
    else if (/^lang/i.test(written)) knownKey(written, shape.settings, placeOf(row, 0), context)
    else if (mayBeData(row)) skip(row, ABOVE_HEADING.message, ABOVE_HEADING.hint)
  }

  const keys = names.map((name: string, index: number): string | undefined =>
    name ? knownKey(name, shape.keys, placeOf(rows[top], index), context) : undefined,
  )
  const isPatch = shape.keys.includes('delete')
  if (shape.kind === 'tlk' && !isPatch && !keys.includes('text') && !keys.includes('text64')) {
    findings.error('tlk/no-columns', 'There is no column "text"', placeOf(rows[top], 0)())
  }
  const repeated = keys.findIndex((key, index: number): boolean => key !== undefined && keys.indexOf(key) < index)
  if (repeated >= 0) {
    const [first, second] = [keys.indexOf(keys[repeated]), repeated].map((at: number) => placeOf(rows[top], at)())
    const details = { ...second, related: [{ ...first, message: 'This is the first of the two.' }] }
    findings.error(`${shape.kind}/duplicate-key`, `There are two columns for "${keys[repeated]}"`, details)
  }

  const records = rows.slice(top + 1).flatMap((row: SheetRow): Fields[] => {
    if (isComment(row, keys, shape)) {
      if (/^#\d+$/.test(row.cells[0].trim())) {
        const hint = 'If it is an entry, delete the "#". If it is a comment, put a space after the "#".'
        skip(row, `This row is taken for a comment, because it starts with ${quoted(row.cells[0])}`, hint)
      }
      return []
    }
    const values: Record<string, Value> = {}
    row.cells.forEach((cell: string, index: number): void => {
      const key = keys[index]
      const place = placeOf(row, index)
      if (cell.trim() !== '' && !names[index]) {
        const message = `${quoted(cell)} is in column ${columnLetters(index)}, which has no name`
        const hint = `Text with ${quoted(sheet.delimiter ?? ',')} in it needs quotes.`
        findings.error(`${shape.kind}/extra-cells`, message, place(), hint)
      } else if (key && isFormulaError(cell)) {
        const hint =
          'A spreadsheet takes text that starts with "=", "+" or "-" for a formula, unless its cell is formatted as text.'
        findings.error(`${shape.kind}/damaged`, `${quoted(cell)} is a formula that failed`, place(), hint)
      } else if (key && (shape.prose?.includes(key) ? cell : cell.trim()) !== '')
        values[key] = { text: unguardCell(cell, isSpecial), place }
    })
    return [{ values, place: placeOf(row, 0) }]
  })
  return { settings: { values: settings, place: (): Place => ({ file, line: 1, column: 1 }) }, records }
}

export function sheetRows({ settings, records }: WrittenDocument, shape: Shape): string[][] {
  const used = new Set(['id', shape.content, ...records.flatMap(presentFields).map(({ key }): string => key)])
  const keys = shape.keys.filter((key: string): boolean => used.has(key))
  const rowOf = (fields: WrittenFields): string[] => keys.map((key) => guardCell(textOf(fields[key]), isSpecial))
  return [...presentFields(settings).map(({ key, text }): string[] => [key, text]), keys, ...records.map(rowOf)]
}

function isHeading({ cells }: SheetRow, shape: Shape): boolean {
  const keys = cells.map((cell: string): string | undefined => matchKey(cell.trim(), shape.keys, shape))
  return keys.filter(Boolean).length > 1 && (keys.includes('id') || keys.includes(shape.nameKey))
}
