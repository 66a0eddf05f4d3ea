import { isUtf8 } from 'node:buffer'
import type { CodeFrame, Diagnostic, Place } from './diagnostic.ts'
import { InputError, type InputErrorDetails } from './errors.ts'

/** How many characters of a long line a frame shows on each side of the column. */
const [BEFORE, AFTER] = [80, 100]

/** Lines and columns count from 1. Columns count UTF-16 units, as editors do. */
export interface LineColumn {
  readonly line: number
  readonly column: number
}

/**
 * Text that can say where an offset is. Parsers keep offsets alone, and lines are counted when first asked for. A line
 * ends with LF, CRLF or CR.
 */
export class SourceText {
  readonly text: string
  #lineStarts: number[] | undefined

  constructor(text: string) {
    this.text = text
  }

  /** Decodes a file well enough to show it. One that is not UTF-8, nor marked as UTF-16, is read as Latin-1. */
  static of(bytes: Buffer): SourceText {
    if (bytes[0] === 0xff && bytes[1] === 0xfe) return new SourceText(bytes.toString('utf16le', 2))
    if (bytes[0] === 0xfe && bytes[1] === 0xff) {
      const units = Buffer.from(bytes.subarray(2, bytes.length & ~1))
      return new SourceText(units.swap16().toString('utf16le'))
    }
    return new SourceText(isUtf8(bytes) ? bytes.toString().replace(/^\ufeff/, '') : bytes.toString('latin1'))
  }

  get #starts(): number[] {
    this.#lineStarts ??= findLineStarts(this.text)
    return this.#lineStarts
  }

  locate(offset: number): LineColumn {
    const starts = this.#starts
    let low = 0
    let high = starts.length - 1
    while (low < high) {
      const middle = (low + high + 1) >>> 1
      if (starts[middle] <= offset) low = middle
      else high = middle - 1
    }
    return { line: low + 1, column: offset - starts[low] + 1 }
  }

  offsetOf(line: number, column: number): number {
    return (this.#starts[line - 1] ?? this.text.length) + column - 1
  }

  /** The place of a stretch of the text. If that crosses lines, the place has an end, and underlines its first line. */
  place(offset: number, length?: number): Place & LineColumn {
    const start = this.locate(offset)
    if (!length) return start
    const end = this.locate(offset + length)
    if (end.line === start.line) return { ...start, length }
    const onLine = this.text.slice(offset, this.#starts[start.line]).trimEnd().length
    return { ...start, length: Math.max(1, onLine), endLine: end.line, endColumn: end.column }
  }

  framedPlace(offset: number, length?: number): Place & Pick<Diagnostic, 'frame'> {
    const place = this.place(offset, length)
    return { ...place, frame: this.frame(place.line, place.column) }
  }

  frame(line: number, column: number = 1): CodeFrame | undefined {
    const [start, next = this.text.length] = [this.#starts[line - 1], this.#starts[line]]
    if (start === undefined) return undefined
    const skipped = Math.max(0, column - 1 - BEFORE)
    const text = this.text.slice(start + skipped, Math.min(next, start + column - 1 + AFTER))
    return { text: text.trimEnd(), caret: column - 1 - skipped }
  }

  error(code: string, message: string, offset: number, { length, ...details }: InputErrorDetails = {}): InputError {
    return new InputError(code, message, { ...this.place(offset, length), ...details })
  }

  /** The likelier cause of a syntax error, if the text holds what git leaves of a failed merge. */
  mergeConflict(): InputError | undefined {
    const marker = /^(?:<{7}|>{7})(?: |$)/m.exec(this.text)
    if (!marker) return undefined
    return this.error('text/merge-conflict', 'The file has an unresolved merge conflict', marker.index, {
      length: 7,
      hint: MERGE_HINT,
    })
  }
}

export const MERGE_HINT: string =
  'Between the <<<<<<< and >>>>>>> lines, keep what you want of both sides, and delete the three marker lines. ' +
  'For a game\'s file or the lock file, run "modbuild git-setup" and then "git checkout --merge FILE".'

function findLineStarts(text: string): number[] {
  const plain = text.includes('\r') ? text.replace(/\r(?!\n)/g, '\n') : text
  const starts = [0]
  for (let end = plain.indexOf('\n'); end >= 0; end = plain.indexOf('\n', end + 1)) starts.push(end + 1)
  return starts
}
