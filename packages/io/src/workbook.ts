import { InputError, isInputError, type LineColumn } from '@modbuild/contract'
import { type UnzipFileInfo, unzipSync, zipSync } from 'fflate'
import readWorkbookFile from 'read-excel-file/universal'
import { asBuffer } from './byte-reader.ts'
import { columnLetters, type Sheet, type SheetRow } from './sheet.ts'

const UNPACKED_LIMIT = 400 * 1024 * 1024
/** This limits rows times columns. The library fills the whole rectangle, however few cells are used. */
const AREA_LIMIT = 50_000_000
const CELL = /<((?:\w+:)?c)\b([^<>]*?)(?<!\/)>(.*?)<\/\1>/gs

/**
 * Reads the sheets of an .xlsx file, with every cell as text: a number as a spreadsheet shows it at full width, a date
 * as `2024-03-01`, a truth value as `TRUE`, a failed formula as `#N/A` and the like.
 */
export async function readWorkbook(bytes: Uint8Array): Promise<Sheet[]> {
  try {
    const stored = zipSync(unpack(bytes), { level: 0 })
    const sheets = await readWorkbookFile(stored.slice().buffer, { trim: false, parseNumber: numberText })
    return sheets.map(({ sheet, data }): Sheet => {
      const rows = data.map((cells, index): SheetRow => ({ line: index + 1, cells: cells.map(cellText) }))
      return { name: sheet, rows, locate }
    })
  } catch (error) {
    if (isInputError(error)) throw error
    throw new InputError('xlsx/unreadable', `This cannot be read as an .xlsx workbook: ${(error as Error).message}`, {
      hint: 'Save it again as "Excel Workbook (.xlsx)", without a password.',
    })
  }
}

/** Picks the sheet with one of these names, or else the first that looks like a table, or that holds anything. */
export function chooseSheet(sheets: readonly Sheet[], names: readonly string[] = []): Sheet {
  const wanted = names.map((name: string): string => name.toLowerCase())
  const named = sheets.find(({ name = '' }: Sheet): boolean => wanted.includes(name.toLowerCase()))
  const isGrid = ({ rows }: Sheet): boolean => rows.length > 1 && rows[0].cells.length > 1
  const isFilled = ({ rows }: Sheet): boolean => rows.length > 0
  return named ?? sheets.find(isGrid) ?? sheets.find(isFilled) ?? { rows: [], locate }
}

function locate(row: SheetRow, cell: number): LineColumn {
  return { line: row.line, column: cell + 1 }
}

function unpack(bytes: Uint8Array): Record<string, Uint8Array> {
  let total = 0
  const filter = ({ name, originalSize }: UnzipFileInfo): boolean => {
    if (!/\.(xml|rels)$/i.test(name)) return false
    total += originalSize
    if (total > UNPACKED_LIMIT) throw new InputError('xlsx/too-large', 'The workbook unpacks to over 400 MB')
    return true
  }
  const files = unzipSync(bytes, { filter })
  for (const [name, content] of Object.entries(files)) {
    if (/worksheets\/[^/]+$/.test(name)) files[name] = Buffer.from(exposeFaults(asBuffer(content).toString()))
  }
  return files
}

/** The library gives a failed formula, and one never worked out, as an empty cell. Neither may pass for one. */
function exposeFaults(xml: string): string {
  let width = 0
  let height = 0
  const exposed = xml.replace(CELL, (cell: string, tag: string, attributes: string, content: string): string => {
    const [, letters = '', row = '0'] = /\br="([A-Z]+)(\d+)"/.exec(attributes) ?? []
    while (width < 16_384 && isBefore(columnLetters(width), letters)) width++
    height = Math.max(height, Number(row))
    const isUnworked = /<(\w+:)?f\b/.test(content) && !/<(\w+:)?v>[^<]/.test(content) && !/\bt="str"/.test(attributes)
    if (isUnworked) return `<${tag} r="${letters}${row}" t="str"><v>#N/A</v></${tag}>`
    return attributes.includes('t="e"') ? cell.replace('t="e"', 't="str"') : cell
  })
  if ((width + 1) * height <= AREA_LIMIT) return exposed
  throw new InputError('xlsx/too-large', `A sheet reaches to column ${columnLetters(width)} and row ${height}`, {
    hint: 'Delete the stray cells far from the table.',
  })
}

function isBefore(letters: string, other: string): boolean {
  return letters.length === other.length ? letters < other : letters.length < other.length
}

/** A workbook stores 0.1 + 0.2 with 17 digits and shows 15. */
function numberText(stored: string): string {
  if (/^-?\d+$/.test(stored)) return stored
  const value = Number(Number(stored).toPrecision(15))
  if (!Number.isFinite(value)) return stored
  const text = String(value)
  return text.includes('e') ? value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 15 }) : text
}

function cellText(value: unknown): string {
  if (value instanceof Date) return value.toISOString().replace(/(T00:00:00)?\.\d+Z$/, '')
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE'
  return value === null || value === undefined ? '' : String(value)
}
