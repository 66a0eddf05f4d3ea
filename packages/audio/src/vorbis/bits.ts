/** This is thrown for a header that makes no sense. The caller knows where in the file it is. */
export class BadBits extends Error {}

export function bitsFor(value: number): number {
  return 32 - Math.clz32(value)
}

/** Reads as Vorbis packs: the lowest bit first. */
export class BitReader {
  #position = 0
  readonly #bytes: Uint8Array

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes
  }

  get bytesLeft(): number {
    return this.#bytes.length - Math.ceil(this.#position / 8)
  }

  /** Reads up to 32 bits. */
  read(count: number): number {
    if (this.#position + count > this.#bytes.length * 8) throw new BadBits('it ends too soon')
    let value = 0
    for (let done = 0; done < count; ) {
      const used = this.#position & 7
      const taken = Math.min(8 - used, count - done)
      value |= ((this.#bytes[this.#position >> 3] >> used) & ((1 << taken) - 1)) << done
      this.#position += taken
      done += taken
    }
    return value >>> 0
  }
}

export class BitWriter {
  #position = 0
  readonly #bytes: number[] = []

  /** Writes up to 32 bits, and gives the value back. */
  write(value: number, count: number): number {
    for (let done = 0; done < count; ) {
      const used = this.#position & 7
      const taken = Math.min(8 - used, count - done)
      if (used === 0) this.#bytes.push(0)
      this.#bytes[this.#position >> 3] |= ((value >>> done) & ((1 << taken) - 1)) << used
      this.#position += taken
      done += taken
    }
    return value
  }

  toBuffer(): Buffer {
    return Buffer.from(this.#bytes)
  }
}
