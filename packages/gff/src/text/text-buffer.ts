import { UNUSUAL } from '../unusual.ts'
import { KEPT_CAPACITY, MAX_CAPACITY } from '../wasm.ts'

const FIRST_CAPACITY = 1024 * 1024
/** `reserve` leaves this much more room than was asked for. It is enough for any field's fixed text at any depth. */
const SLACK = 4096

/** Collects text as bytes. Only `reserve` and `text` check for room, so that one check serves a whole field. */
export class TextBuffer {
  bytes: Buffer = Buffer.allocUnsafeSlow(FIRST_CAPACITY)
  view: DataView = new DataView(this.bytes.buffer)
  length = 0

  reset(): void {
    this.length = 0
    if (this.bytes.length > KEPT_CAPACITY) this.#resize(FIRST_CAPACITY)
  }

  reserve(size: number): void {
    if (this.length + size + SLACK > this.bytes.length) this.#resize((this.length + size + SLACK) * 2)
  }

  #resize(capacity: number): void {
    if (capacity > MAX_CAPACITY * 4) throw UNUSUAL
    const larger = Buffer.allocUnsafeSlow(capacity)
    this.bytes.copy(larger, 0, 0, this.length)
    this.bytes = larger
    this.view = new DataView(larger.buffer)
  }

  byte(code: number): void {
    this.bytes[this.length++] = code
  }

  ascii(text: string): void {
    const { bytes } = this
    let at = this.length
    for (let index = 0; index < text.length; index++) bytes[at++] = text.charCodeAt(index)
    this.length = at
  }

  text(text: string): void {
    this.reserve(text.length * 3)
    this.length += this.bytes.write(text, this.length)
  }

  /** Appends a line feed and then spaces. */
  line(indent: number): void {
    const { view } = this
    const start = this.length + 1
    this.bytes[start - 1] = 0x0a
    for (let at = start; at < start + indent; at += 4) view.setInt32(at, 0x20202020)
    this.length = start + indent
  }

  /** Appends an integer of at most 32 bits, signed or not. */
  integer(value: number): void {
    const { bytes } = this
    if (value < 0) bytes[this.length++] = 0x2d
    let rest = Math.abs(value) >>> 0
    let at = this.length + 1
    for (let limit = 10; limit <= rest; limit *= 10) at++
    this.length = at
    do {
      const tens = (rest / 10) >>> 0
      bytes[--at] = 0x30 + rest - tens * 10
      rest = tens
    } while (rest > 0)
  }

  /** Appends 8 or more bytes of ASCII text written earlier. Those are never a NaN, so doubles carry them unchanged. */
  repeat(start: number, size: number): void {
    const { view, length } = this
    const last = size - 8
    for (let at = 0; at < last; at += 8) view.setFloat64(length + at, view.getFloat64(start + at, true), true)
    view.setFloat64(length + last, view.getFloat64(start + last, true), true)
    this.length = length + size
  }

  /** Appends a stretch of `source` if `isPlain` has a 1 for each of its bytes, and says whether it did. */
  copyPlain(source: Uint8Array, start: number, size: number, isPlain: Uint8Array): boolean {
    this.reserve(size)
    const { bytes } = this
    let to = this.length
    for (let at = start; at < start + size; at++) {
      const byte = source[at]
      if (isPlain[byte] === 0) return false
      bytes[to++] = byte
    }
    this.length = to
    return true
  }

  toBuffer(): Buffer {
    const copy = Buffer.allocUnsafe(this.length)
    this.bytes.copy(copy, 0, 0, this.length)
    return copy
  }
}

/** Makes a table for {@link TextBuffer.copyPlain} that allows printable ASCII, except the characters given. */
export function plainBytes(except: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_: unknown, byte: number): number => {
    return Number(byte >= 0x20 && byte < 0x7f && !except.includes(String.fromCharCode(byte)))
  })
}
