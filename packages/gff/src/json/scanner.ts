import { type Encoding, tryEncode } from '@modbuild/io'
import type { FlatTables } from '../binary/flat-tables.ts'

/** A fast path throws this to give up on a file, which then goes to the careful reader. It needs no stack. */
export const UNUSUAL: object = Object.freeze({})

/** This many zeros follow the text. They end every loop, and let words be read up to its last byte. */
const PADDING = 32
const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 23 }, (_: unknown, power: number): number => {
  return Number(`1e${power}`)
})
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/

/** Gives the number that a little-endian load of up to four ASCII characters gives. */
export function word(text: string): number {
  return Buffer.from(text.padEnd(4, '\0'), 'latin1').readInt32LE()
}

/**
 * Reads the tokens of strict JSON straight from UTF-8. A method takes a position and returns the one after what it
 * read, so that the position stays in a register. Characters are written as numbers, since a bundler turns named
 * constants into variables: 0x22 is `"`, 0x2c `,`, 0x2d `-`, 0x2e `.`, 0x30 `0`, 0x3a `:` and 0x5c a backslash.
 */
export class Scanner {
  readonly bytes: Buffer
  readonly view: DataView
  /** Holds the last number read. A typed array holds it without allocating. */
  readonly number = new Float64Array(1)

  constructor(capacity: number) {
    this.bytes = Buffer.alloc(capacity + PADDING)
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length)
  }

  load(text: Uint8Array): void {
    this.bytes.set(text)
    this.bytes.fill(0, text.length, text.length + PADDING)
  }

  /** Most of a file is a line feed and then indentation, which is passed a word at a time. */
  space(at: number): number {
    const { bytes, view } = this
    if (bytes[at] === 0x0a) {
      at++
      let other = view.getInt32(at) ^ 0x20202020
      while (other === 0) {
        at += 4
        other = view.getInt32(at) ^ 0x20202020
      }
      at += Math.clz32(other) >> 3
    }
    return bytes[at] > 0x20 ? at : this.#otherSpace(at)
  }

  #otherSpace(at: number): number {
    const { bytes, view } = this
    for (;;) {
      while (view.getInt32(at, true) === 0x20202020) at += 4
      const byte = bytes[at]
      if (byte !== 0x20 && byte !== 0x0d && byte !== 0x0a && byte !== 0x09) return at
      at++
    }
  }

  /** Moves from the end of a key to its value. */
  colon(at: number): number {
    const { bytes } = this
    return bytes[at] === 0x3a && bytes[at + 1] === 0x20 && bytes[at + 2] > 0x20 ? at + 2 : this.#otherColon(at)
  }

  #otherColon(at: number): number {
    at = this.space(at)
    if (this.bytes[at] !== 0x3a) throw UNUSUAL
    return this.space(at + 1)
  }

  /** Says whether `text`, with its quotes, stands at `at`. This is slow, so it is for rare keys. */
  has(at: number, text: string): boolean {
    for (let index = 0; index < text.length; index++)
      if (this.bytes[at + index] !== text.charCodeAt(index)) return false
    return true
  }

  /** Counts the bytes before the next quote. It gives 20 if there are more than 19. */
  nameLength(at: number): number {
    for (let length = 0; length < 20; length += 4) {
      const other = this.view.getInt32(at + length) ^ 0x22222222
      // This sets the top bit of each byte that is zero.
      const quotes = ~(((other & 0x7f7f7f7f) + 0x7f7f7f7f) | other | 0x7f7f7f7f)
      if (quotes !== 0) return length + (Math.clz32(quotes) >> 3)
    }
    return 20
  }

  /** This stops at a fraction or an exponent, and the caller then gives up on the file. */
  integer(at: number, low: number, high: number): number {
    const { bytes } = this
    const negative = bytes[at] === 0x2d
    if (negative) at++
    let value = bytes[at++] - 0x30
    if (value < 0 || value > 9) throw UNUSUAL
    if (value !== 0) {
      for (let digit = bytes[at] - 0x30; digit >= 0 && digit <= 9; digit = bytes[++at] - 0x30)
        value = value * 10 + digit
    }
    if (negative) value = 0 - value
    if (value < low || value > high) throw UNUSUAL
    this.number[0] = value
    return at
  }

  /** Gives exactly `Math.fround(Number(text))`. */
  float(start: number): number {
    const { bytes } = this
    const negative = bytes[start] === 0x2d
    const first = negative ? start + 1 : start
    let at = first
    let digits = 0
    let decimals = 0
    for (let digit = bytes[at] - 0x30; digit >= 0 && digit <= 9; digit = bytes[++at] - 0x30)
      digits = digits * 10 + digit
    if (at === first || (bytes[first] === 0x30 && at > first + 1)) throw UNUSUAL
    if (bytes[at] === 0x2e) {
      const point = ++at
      for (let digit = bytes[at] - 0x30; digit >= 0 && digit <= 9; digit = bytes[++at] - 0x30) {
        digits = digits * 10 + digit
      }
      decimals = at - point
      if (decimals === 0) throw UNUSUAL
    }
    if (at - first <= 23 && (bytes[at] | 0x20) !== 0x65) {
      // The quotient is off by a few parts in 10^16. If all that is within 10^-14 of it rounds to one float, that
      // float is right.
      const near = digits / POWERS_OF_TEN[decimals]
      const value = Math.fround(near * (1 - 1e-14))
      if (value === Math.fround(near * (1 + 1e-14))) {
        this.number[0] = negative ? -value : value
        return at
      }
    }
    const text = this.numberText(start)
    this.number[0] = Math.fround(Number(text))
    if (!Number.isFinite(this.number[0])) throw UNUSUAL
    return start + text.length
  }

  /** A number of over 64 characters is cut, and the caller then gives up on the file. */
  numberText(at: number): string {
    const text = JSON_NUMBER.exec(this.bytes.toString('latin1', at, at + 64))?.[0]
    if (text === undefined) throw UNUSUAL
    return text
  }

  /** Appends a string's bytes to the field data. The encoding must leave ASCII as it is. `other` is tried second. */
  copyString(start: number, tables: FlatTables, encoding: Encoding, other?: Encoding): number {
    const { bytes } = this
    const { data } = tables
    if (bytes[start] !== 0x22) throw UNUSUAL
    let size = tables.dataSize
    for (let at = start + 1; ; at++) {
      const byte = bytes[at]
      if (byte === 0x22) {
        tables.dataSize = size
        return at + 1
      }
      if (byte < 0x20 || byte > 0x7f || byte === 0x5c) return this.#encodeString(start, tables, encoding, other)
      data[size++] = byte
    }
  }

  #encodeString(start: number, tables: FlatTables, encoding: Encoding, other: Encoding | undefined): number {
    const end = this.stringEnd(start)
    const text = this.stringValue(start, end)
    const encoded = tryEncode(encoding, text) ?? (other && tryEncode(other, text))
    if (!encoded) throw UNUSUAL
    tables.data.set(encoded, tables.dataSize)
    tables.dataSize += encoded.length
    return end
  }

  stringEnd(start: number): number {
    const { bytes } = this
    if (bytes[start] !== 0x22) throw UNUSUAL
    let at = start + 1
    while (bytes[at] !== 0x22) {
      if (bytes[at] < 0x20) throw UNUSUAL
      at += bytes[at] === 0x5c ? 2 : 1
    }
    return at + 1
  }

  stringValue(start: number, end: number): string {
    const literal = this.bytes.toString('utf8', start, end)
    // The decoder puts U+FFFD for bytes that are not UTF-8.
    if (literal.includes('\ufffd')) throw UNUSUAL
    try {
      return JSON.parse(literal)
    } catch {
      throw UNUSUAL
    }
  }
}
