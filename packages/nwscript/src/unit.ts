import { isAscii, isUtf8 } from 'node:buffer'
import { decodeText, getEncoding } from '@modbuild/io'
import type { Span } from './problem.ts'
import type { SyntaxTree } from './syntax/ast.ts'
import { parse } from './syntax/parse.ts'
import { StringEncoding } from './syntax/string-encoding.ts'

export interface Position {
  readonly line: number
  readonly column: number
  readonly length: number
}

/** All that decides how the bytes of a file are read. */
export interface Reading {
  /** The mod's code page. */
  readonly encoding: string
  /** Text in strings that is saved as UTF-8 is converted to `encoding`. */
  readonly convertsUtf8?: boolean
  /** See `Dialect.oldStrings`. */
  readonly oldStrings?: boolean
  /** Only `nwscript.nss` may use `#define`. */
  readonly allowsDefine?: boolean
}

/** One parsed file. */
export class Unit {
  readonly path: string
  readonly reading: Reading
  /** As they were saved, except that UTF-16 has become the mod's code page. */
  readonly bytes: Buffer
  readonly tree: SyntaxTree
  #lineStarts: number[] | undefined
  #isUtf8: boolean | undefined

  constructor(path: string, saved: Buffer, reading: Reading) {
    const { encoding, convertsUtf8 = false } = reading
    const isWide = isUtf16(saved)
    this.path = path
    this.reading = reading
    // A source is taken byte for byte, as the official compiler takes it, so that colour codes survive. Two forms that
    // it would silently read as an empty script are mended: UTF-16, and lines that end in a lone CR.
    this.bytes = withLineFeeds(isWide ? encodeScript(decodeText(saved), encoding) : saved)
    const strings = isWide || isAscii(saved) ? undefined : new StringEncoding(saved, encoding, convertsUtf8)
    this.tree = parse(this.bytes, { ...reading, strings })
  }

  lineOf(offset: number): number {
    if (!this.#lineStarts) {
      this.#lineStarts = [0]
      for (let at = this.bytes.indexOf(10); at >= 0; at = this.bytes.indexOf(10, at + 1)) this.#lineStarts.push(at + 1)
    }
    let low = 0
    for (let high = this.#lineStarts.length; high - low > 1; ) {
      const middle = (low + high) >>> 1
      if (this.#lineStarts[middle] <= offset) low = middle
      else high = middle
    }
    return low + 1
  }

  /** Columns count characters as an editor shows them, so a file that is valid UTF-8 is taken to be that. */
  position({ start, end }: Span): Position {
    const line = this.lineOf(start)
    this.#isUtf8 ??= isUtf8(this.bytes)
    const text = (from: number, to: number): string => this.bytes.toString(this.#isUtf8 ? 'utf8' : 'latin1', from, to)
    const before = text(this.#lineStarts?.[line - 1] ?? 0, start).replace(/^\ufeff/, '')
    return {
      line,
      column: before.length + 1,
      length: Math.max(1, text(start, Math.min(end, start + 200)).search(/$/m)),
    }
  }
}

function isUtf16(saved: Buffer): boolean {
  const hasMark = (saved[0] === 0xff && saved[1] === 0xfe) || (saved[0] === 0xfe && saved[1] === 0xff)
  return hasMark || (saved.length > 3 && (saved[0] === 0) !== (saved[1] === 0) && saved[2] * saved[3] === 0)
}

function withLineFeeds(bytes: Buffer): Buffer {
  if (bytes.includes(10) || !bytes.includes(13)) return bytes
  return Buffer.from(bytes.map((byte) => (byte === 13 ? 10 : byte)))
}

/** Line by line, so that a character outside the code page can be reported with its line. */
function encodeScript(text: string, encoding: string): Buffer {
  const encodeLine = (line: string, index: number): Uint8Array => {
    try {
      return getEncoding(encoding).encode(line)
    } catch (error) {
      throw Object.assign(error as Error, { line: index + 1 })
    }
  }
  return Buffer.concat(text.split(/(?<=\n)/).map(encodeLine))
}
