import { InputError } from '@modbuild/contract'

/** Gives a view of the same memory, and makes no copy. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

/**
 * Reads little-endian values and never runs past the end. Each method takes `what`, a phrase such as
 * "the entry count", for the error that it throws if the bytes are not there.
 */
export class ByteReader {
  /** The position counts from the start of this reader's bytes. */
  position = 0
  readonly length: number
  readonly #bytes: Buffer
  readonly #family: string
  readonly #base: number
  readonly #name: string

  /**
   * @param family starts the code of each error: `erf` gives `erf/truncated`.
   * @param base where `bytes` start in their file, so that messages give the file's offsets.
   * @param name what `bytes` are, for messages.
   */
  constructor(bytes: Uint8Array, family: string = 'io', base: number = 0, name: string = 'the file') {
    this.#bytes = asBuffer(bytes)
    this.length = bytes.length
    this.#family = family
    this.#base = base
    this.#name = name
  }

  get remaining(): number {
    return Math.max(0, this.length - this.position)
  }

  /** A place beyond the end is an error only once something is read there. */
  seek(position: number): this {
    this.position = position
    return this
  }

  skip(size: number, what: string): this {
    this.#take(size, what)
    return this
  }

  u8(what: string): number {
    return this.#bytes[this.#take(1, what)]
  }

  i8(what: string): number {
    return this.#bytes.readInt8(this.#take(1, what))
  }

  u16(what: string): number {
    return this.#bytes.readUInt16LE(this.#take(2, what))
  }

  i16(what: string): number {
    return this.#bytes.readInt16LE(this.#take(2, what))
  }

  u32(what: string): number {
    return this.#bytes.readUInt32LE(this.#take(4, what))
  }

  i32(what: string): number {
    return this.#bytes.readInt32LE(this.#take(4, what))
  }

  u64(what: string): bigint {
    return this.#bytes.readBigUInt64LE(this.#take(8, what))
  }

  i64(what: string): bigint {
    return this.#bytes.readBigInt64LE(this.#take(8, what))
  }

  f32(what: string): number {
    return this.#bytes.readFloatLE(this.#take(4, what))
  }

  f64(what: string): number {
    return this.#bytes.readDoubleLE(this.#take(8, what))
  }

  /** Gives a view, and makes no copy. */
  bytes(size: number, what: string): Buffer {
    const start = this.#take(size, what)
    return this.#bytes.subarray(start, start + size)
  }

  /** Reads one character for each byte. */
  latin1(size: number, what: string): string {
    const start = this.#take(size, what)
    return this.#bytes.toString('latin1', start, start + size)
  }

  /** Reads a name from a slot of fixed size. The name ends at the first NUL, if there is one. */
  padded(size: number, what: string): string {
    const text = this.latin1(size, what)
    const end = text.indexOf('\0')
    return end < 0 ? text : text.slice(0, end)
  }

  /** Gives a reader for one section. Taking a table this way checks its count before memory is allocated for it. */
  section(offset: number, size: number, what: string): ByteReader {
    this.#check(offset, size, what)
    return new ByteReader(this.#bytes.subarray(offset, offset + size), this.#family, this.#base + offset, what)
  }

  /** Makes an error about a value that was there but makes no sense. `kind` completes the code. */
  error(kind: string, message: string, position: number = this.position, hint?: string): InputError {
    return new InputError(`${this.#family}/${kind}`, `At byte ${this.#base + position}: ${message}`, { hint })
  }

  #take(size: number, what: string): number {
    const start = this.position
    this.#check(start, size, what)
    this.position = start + size
    return start
  }

  #check(start: number, size: number, what: string): void {
    if (start >= 0 && size >= 0 && start + size <= this.length) return
    const needs = `${what} needs ${size} ${size === 1 ? 'byte' : 'bytes'}`
    const message = `${needs}, but ${this.#name} ends at byte ${this.#base + this.length}`
    throw this.error('truncated', message, start, 'The file is cut short or damaged.')
  }
}
