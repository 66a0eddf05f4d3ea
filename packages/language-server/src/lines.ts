// An editor has text, and counts UTF-16 units. The build has bytes, in which a colour code is three of any value.
import { isAscii, isUtf8 } from 'node:buffer'
import { type Place, SourceText } from '@modbuild/contract'
import { type Encoding, getEncoding, tryEncode } from '@modbuild/io'
import type { Span } from '@modbuild/nwscript/editor'
import type { Position, Range } from 'vscode-languageserver'

/** How an editor turns a file into text, and back. */
export type Codec = Pick<Encoding, 'decode' | 'encode'>

const MARK = '\ufeff'

export const UTF_8: Codec = {
  decode: (bytes: Uint8Array): string => getEncoding('utf-8').decode(bytes),
  encode: (text: string): Buffer => Buffer.from(text),
}

/** Writes `?` for a character that the code page lacks, as an editor does. */
export function codePage(name: string): Codec {
  const page = getEncoding(name)
  const fit = (text: string): string => text.replace(/[^\0-\x7f]/g, (unit) => (tryEncode(page, unit) ? unit : '?'))
  return { decode: page.decode, encode: (text: string): Buffer => page.encode(fit(text)) }
}

/** Converts between offsets in the bytes of a file, and positions in its text. */
export class Lines {
  readonly bytes: Buffer
  readonly #codec: Codec
  /** This has one character for each byte. */
  readonly #raw: SourceText
  readonly #isAscii: boolean
  readonly #isUtf8: boolean
  readonly #markSize: number

  constructor(bytes: Buffer, codec: Codec) {
    this.bytes = bytes
    this.#codec = codec
    this.#raw = new SourceText(bytes.toString('latin1'))
    this.#isAscii = isAscii(bytes)
    this.#isUtf8 = isUtf8(bytes)
    this.#markSize = bytes.toString('utf8', 0, 3) === MARK ? 3 : 0
  }

  positionOf(given: number): Position {
    const offset = Math.min(given, this.bytes.length)
    const { line, column } = this.#raw.locate(offset)
    if (this.#isAscii) return { line: line - 1, character: column - 1 }
    const before = this.bytes.subarray(Math.max(this.#markSize, offset - column + 1), offset)
    return { line: line - 1, character: this.#codec.decode(before).length }
  }

  /** A position past the end of its line, or of the file, stands for that end. */
  offsetOf({ line, character }: Position, codec: Codec = this.#codec): number {
    const { start, end } = this.spanOfLine(line)
    if (this.#isAscii) return Math.min(start + Math.max(0, character), end)
    const before = codec.decode(this.bytes.subarray(start, end)).slice(0, Math.max(0, character))
    return Math.min(start + codec.encode(before).length, end)
  }

  /** The span of a line, without its line end. */
  spanOfLine(line: number): Span {
    const { text } = this.#raw
    const start = Math.max(this.#markSize, this.#raw.offsetOf(Math.max(0, line) + 1, 1))
    let end = this.#raw.offsetOf(Math.max(0, line) + 2, 1)
    while (end > start && (text[end - 1] === '\n' || text[end - 1] === '\r')) end--
    return { start, end }
  }

  get text(): string {
    return this.textOf({ start: this.#markSize, end: this.bytes.length })
  }

  textOf({ start, end }: Span): string {
    return this.#codec.decode(this.bytes.subarray(start, end))
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.positionOf(start), end: this.positionOf(end) }
  }

  /** The build counts columns in UTF-8 if a file is valid as that, and else in bytes. An editor may do otherwise. */
  rangeOfPlace(place: Place): Range {
    const convert = (position: Position): Position => {
      const { start, end } = this.spanOfLine(position.line)
      return this.positionOf(this.#isUtf8 ? this.offsetOf(position, UTF_8) : Math.min(start + position.character, end))
    }
    const { start, end } = plainRange(place)
    return { start: convert(start), end: convert(end) }
  }
}

/** The range of a place in a file that is not open. */
export function plainRange({ line = 1, column = 1, length = 0, endLine, endColumn }: Place): Range {
  const start = { line: line - 1, character: column - 1 }
  return { start, end: { line: (endLine ?? line) - 1, character: (endColumn ?? column + length) - 1 } }
}
