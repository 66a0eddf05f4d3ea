/** Appends little-endian values to a buffer that grows. A value out of range is the caller's bug, and throws. */
export class ByteWriter {
  #bytes: Buffer
  #length = 0

  constructor(capacity: number = 256) {
    this.#bytes = Buffer.allocUnsafe(capacity)
  }

  get length(): number {
    return this.#length
  }

  u8(value: number): this {
    this.#length = this.#room(1).writeUInt8(value, this.#length)
    return this
  }

  u16(value: number): this {
    this.#length = this.#room(2).writeUInt16LE(value, this.#length)
    return this
  }

  u32(value: number): this {
    this.#length = this.#room(4).writeUInt32LE(value, this.#length)
    return this
  }

  i32(value: number): this {
    this.#length = this.#room(4).writeInt32LE(value, this.#length)
    return this
  }

  u64(value: bigint): this {
    this.#length = this.#room(8).writeBigUInt64LE(value, this.#length)
    return this
  }

  i64(value: bigint): this {
    this.#length = this.#room(8).writeBigInt64LE(value, this.#length)
    return this
  }

  f32(value: number): this {
    this.#length = this.#room(4).writeFloatLE(value, this.#length)
    return this
  }

  f64(value: number): this {
    this.#length = this.#room(8).writeDoubleLE(value, this.#length)
    return this
  }

  bytes(bytes: Uint8Array): this {
    this.#room(bytes.length).set(bytes, this.#length)
    this.#length += bytes.length
    return this
  }

  /** Writes one byte for each character. */
  latin1(text: string): this {
    this.#length += this.#room(text.length).write(text, this.#length, 'latin1')
    return this
  }

  /** Fills a slot of fixed size with the text and then NULs. */
  padded(text: string, size: number): this {
    if (text.length > size) throw new RangeError(`"${text}" does not fit in ${size} bytes`)
    return this.latin1(text).zeros(size - text.length)
  }

  zeros(count: number): this {
    this.#room(count).fill(0, this.#length, this.#length + count)
    this.#length += count
    return this
  }

  /** Overwrites a number written earlier, such as an offset that was not yet known. */
  patchU32(position: number, value: number): this {
    if (position + 4 > this.#length) throw new RangeError(`Nothing has been written at byte ${position}`)
    this.#bytes.writeUInt32LE(value, position)
    return this
  }

  /** Returns a view of what has been written. */
  toBuffer(): Buffer {
    return this.#bytes.subarray(0, this.#length)
  }

  #room(size: number): Buffer {
    if (this.#length + size > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.#length + size, this.#bytes.length * 2))
      this.#bytes.copy(larger, 0, 0, this.#length)
      this.#bytes = larger
    }
    return this.#bytes
  }
}
