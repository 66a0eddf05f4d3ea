import { type DiagnosticList, InputError, SourceText } from '@modbuild/contract'
import { asBuffer, decodeExactly, decodeText, findUtf8 } from '@modbuild/io'
import { BLANK, type Column, checkSize, type Row, type Table } from './model.ts'
import type { TableOptions } from './options.ts'

/**
 * A quote can open in the middle of a word. One that is never closed ends with its line. The bound on the parts of one
 * word keeps the search within the stack.
 */
export const WORD = /(?=[^ \t])(?:[^ \t"]+|"[^"]*"){0,65535}("[^"]*$)?/g
/** A few long cells must not pad every row of a table to their width. */
const WIDEST_PADDING = 40
const WIDEST_XOREOS_PADDING = 1000

/** Reads 2DA V2.0 as leniently as the games do. `file` goes into the warnings. */
export function readText(bytes: Uint8Array, options: TableOptions, findings: DiagnosticList, file?: string): Table {
  const text = decode(bytes, options, findings, file)
  const conflict = new SourceText(text).mergeConflict()
  if (conflict) throw conflict
  const lines = (text.endsWith('\x1a') ? text.slice(0, -1) : text).split(/\r\n|\r|\n/)
  let at = 0
  const nextLine = (): string | undefined => {
    while (at < lines.length) if (/[^ \t]/.test(lines[at++])) return lines[at - 1]
    return undefined
  }
  const wordsOf = (line: string = ''): string[] => {
    const words: string[] = []
    WORD.lastIndex = 0
    for (let word = WORD.exec(line); word; word = WORD.exec(line)) {
      const [text, unclosed] = word
      if (unclosed) {
        const place = { file, line: at, column: WORD.lastIndex - unclosed.length + 1 }
        findings.warn('2da/unclosed-quote', 'This quote is never closed, so the rest of the line is one cell', place)
      }
      words.push(text.includes('"') ? (unclosed ? text.trimEnd() : text).replaceAll('"', '') : text)
    }
    return words
  }

  if (!/^\s*2DA\s+V2\.0/i.test(nextLine() ?? '')) {
    const hint = 'If it is CSV, name it so: x.2da.csv.'
    throw new InputError('2da/not-2da', 'The file does not start with "2DA V2.0"', { line: 1, column: 1, hint })
  }
  let heading = nextLine()
  const stated = /^[ \t]*DEFAULT:(.*)/i.exec(heading ?? '')
  const defaultValue = stated ? wordsOf(stated[1])[0] : undefined
  if (stated) heading = nextLine()
  const columns = wordsOf(heading).map((name: string): Column => ({ name }))

  const rows: Row[] = []
  for (let line = nextLine(); line !== undefined; line = nextLine()) {
    checkSize(rows.length + 1, columns.length)
    const [label, ...words] = wordsOf(line)
    if (words.slice(columns.length).some((word: string): boolean => word !== BLANK)) {
      const message = `Row ${rows.length} has ${words.length} cells for ${columns.length} columns; the rest are ignored`
      findings.warn('2da/extra-cells', message, { file, line: at, column: 1 }, 'A cell with a space needs quotes.')
    }
    const cells = columns.map((_: Column, at: number): string => (words[at] === BLANK ? '' : (words[at] ?? '')))
    rows.push({ label, cells })
  }
  return { columns, rows, defaultValue }
}

/** Writes CRLF, as the games' tables have. convert2da has LF instead, pads every cell and right-aligns the labels. */
export function writeText({ columns, rows, defaultValue }: Table, isLikeXoreos: boolean = false): string {
  const word = (cell: string): string => (cell === '' ? BLANK : /[ \t]/.test(cell) ? `"${cell}"` : cell)
  const grid = [
    ['', ...columns.map(({ name }: Column): string => (/^DEFAULT:/i.test(name) ? `"${name}"` : word(name)))],
    ...rows.map(({ label, cells }: Row): string[] => [word(label), ...cells.map(word)]),
  ]
  const widths = grid[0].map((): number => 0)
  const widest = isLikeXoreos ? WIDEST_XOREOS_PADDING : WIDEST_PADDING
  const paddedCount = isLikeXoreos ? widths.length : widths.length - 1
  for (const words of grid) {
    for (let at = 0; at < paddedCount; at++) widths[at] = Math.max(widths[at], Math.min(words[at].length, widest))
  }
  const pad = (text: string, at: number): string =>
    isLikeXoreos && at === 0 ? text.padStart(widths[0]) : text.padEnd(widths[at])
  const lines = grid.map((words: string[]): string => words.map(pad).join(' '))
  const lineEnd = isLikeXoreos ? '\n' : '\r\n'
  return ['2DA V2.0', defaultValue ? `DEFAULT: ${word(defaultValue)}` : '', ...lines, ''].join(lineEnd)
}

/** A table is in the game's code page, unless an editor has marked it as Unicode. */
function decode(bytes: Uint8Array, options: TableOptions, findings: DiagnosticList, file?: string): string {
  const { encoding, fallback } = options
  const head = asBuffer(bytes).toString('latin1', 0, 3)
  if (!/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(head) && !head.includes('\0')) {
    const exact = decodeExactly(encoding, bytes)
    const text = exact ?? fallback.decode(bytes)
    const used = exact === undefined ? fallback : encoding
    const utf8At = findUtf8(bytes, used)
    if (utf8At >= 0) {
      const message = `This text is UTF-8, but the table is read as ${used.name}, which garbles it`
      const place = { file, ...new SourceText(text).locate(utf8At) }
      findings.warn('2da/unicode', message, place, `Save the whole file as ${encoding.name}.`)
    }
    return text
  }
  const message = 'The file is UTF-16 or starts with a byte-order mark, and a game expects "2DA" as its first bytes'
  findings.warn('2da/unicode', message, { file, line: 1, column: 1 }, `Save it as ${encoding.name}, without a mark.`)
  return decodeText(bytes)
}
