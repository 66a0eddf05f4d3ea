import { InputError, type LineColumn, type Place, SourceText } from '@modbuild/contract'
import { CsvError, parse } from 'csv-parse/sync'
import type { Sheet, SheetRow } from './sheet.ts'
import { type DecodeOptions, decodeUnmixed } from './text.ts'

export interface CsvOptions {
  /** Drops the spaces around a cell, but not inside its quotes. The default is to do so if all cells start with one. */
  readonly trim?: boolean
  /** This delimiter is used if the file neither names one nor shows one. */
  readonly delimiter?: string
}

/** The earlier ones are preferred, because text often holds a comma and seldom a tab. */
const DELIMITERS = ['\t', ';', ',', '|']
const LINE_END = /\r\n|\r|\n/g
/** Excel names the delimiter in a line like this. It quotes or pads the line when it saves the file again. */
const SEP_LINE = /^"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n|$)/i
const QUOTED_CELL = /(?<=^|[,;|\t\r\n] ?)"(?:[^"]|"")*(?:"|$)/g
const WORKBOOK_SIGNATURES = ['PK\x03\x04', '\xd0\xcf\x11\xe0']
const SNIFFED_CHARACTERS = 65_536
const ROW_LIMIT = 4_000_000

/** Reads CSV as spreadsheets and people save it, with any delimiter, line ends and byte-order mark. */
export function readCsv(bytes: Uint8Array, options: CsvOptions & DecodeOptions = {}): Sheet {
  if (WORKBOOK_SIGNATURES.includes(String.fromCharCode(...bytes.subarray(0, 4)))) {
    throw new InputError('csv/not-text', 'This is a workbook, though its name says that it is text', {
      hint: 'Save it as CSV, or as .xlsx under a name that ends so.',
    })
  }
  const source = new SourceText(decodeUnmixed(bytes, options))
  const conflict = source.mergeConflict()
  if (conflict) throw conflict
  const named = SEP_LINE.exec(source.text)
  // DOS programs end a file with Ctrl-Z.
  const body = source.text.slice(named?.[0].length ?? 0, source.text.endsWith('\x1a') ? -1 : undefined)
  const delimiter = named?.[1] ?? sniffDelimiter(body) ?? options.delimiter ?? ','
  const rows: SheetRow[] = []
  let line = named ? 2 : 1
  const addRow = (cells: string[]): void => {
    rows.push({ line, cells })
    for (const cell of cells) line += cell.match(LINE_END)?.length ?? 0
    line++
  }
  const settings = {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim: options.trim ?? hasSpacedCells(body, delimiter),
  }
  try {
    for (const cells of parse(body, { ...settings, to: ROW_LIMIT + 1 })) addRow(cells)
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    // Reading the good rows again finds the bad one's line. Tracking lines all along would double the time.
    const good = Number(error.records)
    if (good > 0) for (const cells of parse(body, { ...settings, to: good })) addRow(cells)
    const message =
      error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? 'A quote opens in this row and is never closed'
        : 'In this row, a quoted cell goes on after its closing quote'
    const hint = 'Put the whole cell in quotes, and write each quote inside it twice.'
    throw new InputError('csv/syntax', message, { line, column: 1, hint })
  }
  if (rows.length > ROW_LIMIT) throw new InputError('csv/too-large', `The file has over ${ROW_LIMIT} rows`)
  return { delimiter, rows, locate: cellLocator(source, delimiter) }
}

/** Writes CSV with LF line ends, and with quotes only where a reader needs them. */
export function writeCsv(rows: Iterable<readonly string[]>, delimiter: string = ','): string {
  // Every delimiter is quoted, so that none can mislead a reader that has to guess.
  const quoted = (cell: string): string =>
    /[",;|\t\r\n]|^\s|\s$/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell
  let text = ''
  for (const cells of rows) text += `${cells.map(quoted).join(delimiter)}\n`
  return text
}

/** Someone who types a space after every delimiter of the first lines does not mean it as text. */
function hasSpacedCells(text: string, delimiter: string): boolean {
  const lines = text.slice(0, SNIFFED_CHARACTERS).split(LINE_END, 3)
  const head = lines.map((line: string): string[] => line.replace(QUOTED_CELL, '""').split(delimiter).slice(1))
  const [first, ...others] = head.filter((cells: string[]): boolean => cells.length > 0)
  if (others.length === 0 || !first.some((cell: string): boolean => cell.startsWith(' '))) return false
  return head.flat().every((cell: string): boolean => /^( |("")?$)/.test(cell))
}

/** Picks the delimiter that is on most lines, and then the one that most lines have equally often. */
function sniffDelimiter(text: string): string | undefined {
  const unquoted = text.slice(0, SNIFFED_CHARACTERS).replace(QUOTED_CELL, '')
  const lines = unquoted.split(LINE_END, 200)
  let best: string | undefined
  let bestScore = 0
  for (const delimiter of DELIMITERS) {
    const tally = new Map<number, number>()
    let present = 0
    for (const line of lines) {
      const count = line.split(delimiter).length
      if (count === 1) continue
      present++
      tally.set(count, (tally.get(count) ?? 0) + 1)
    }
    const score = present * 1000 + Math.max(0, ...tally.values())
    if (score <= bestScore) continue
    best = delimiter
    bestScore = score
  }
  return best
}

/** The parser gives no places, and few are ever needed, so a row is walked again when one is. */
function cellLocator(source: SourceText, delimiter: string): Sheet['locate'] {
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`
  const field = new RegExp(`(?: *"[^"]*(?:""[^"]*){0,65535}")?[^${mark}\\r\\n]*`, 'y')
  const endOfCell = (start: number): number => {
    field.lastIndex = start
    field.test(source.text)
    return field.lastIndex
  }
  // The ends of the last row's cells are kept, because a caller may ask for every cell of a wide row.
  let walked: SheetRow | undefined
  let ends: number[] = []
  return (row: SheetRow, cell: number): Place & LineColumn => {
    const rowStart = source.offsetOf(row.line, 1)
    if (walked !== row) ends = [endOfCell(rowStart)]
    walked = row
    while (ends.length <= cell && source.text[ends[ends.length - 1]] === delimiter) {
      ends.push(endOfCell(ends[ends.length - 1] + 1))
    }
    const index = Math.min(Math.max(cell, 0), ends.length - 1)
    const start = index === 0 ? rowStart : ends[index - 1] + 1
    return source.place(start, ends[index] - start)
  }
}
