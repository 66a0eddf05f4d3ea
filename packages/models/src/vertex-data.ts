import type { ByteReader } from '@modbuild/io'
import { isCoordinate } from './model.ts'

export class Records {
  readonly count: number
  readonly #reader: ByteReader
  readonly #view: DataView
  readonly #size: number
  readonly #what: string

  /** Takes them from where `reader` stands, and leaves it after them. */
  constructor(reader: ByteReader, count: number, size: number, what: string) {
    this.#reader = reader.section(reader.position, count * size, what)
    const bytes = reader.bytes(count * size, what)
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.count = count
    this.#size = size
    this.#what = what
  }

  /** Gives `width` floats from each record. */
  floats(offset: number, width: number): Float32Array {
    const values = new Float32Array(this.count * width)
    for (let record = 0, next = 0; record < this.count; record++) {
      const start = record * this.#size + offset
      for (let i = 0; i < width; i++) values[next++] = this.#view.getFloat32(start + i * 4, true)
    }
    return values
  }

  /** Gives `width` unsigned numbers from each record. Each has this many `bytes`. */
  integers(offset: number, width: number, bytes: 1 | 2 | 4): Uint32Array {
    const values = new Uint32Array(this.count * width)
    for (let record = 0, next = 0; record < this.count; record++) {
      for (let i = 0, at = record * this.#size + offset; i < width; i++, at += bytes) {
        if (bytes === 1) values[next++] = this.#view.getUint8(at)
        else values[next++] = bytes === 2 ? this.#view.getUint16(at, true) : this.#view.getUint32(at, true)
      }
    }
    return values
  }

  positions(): Float32Array {
    const values = this.floats(0, 3)
    for (let i = 0; i < values.length; i++) {
      if (!isCoordinate(values[i])) throw this.#badRecord(i, `has the coordinate ${values[i]}`)
    }
    return values
  }

  /** Gives three indices from each record, and checks that all are below `vertexCount`. */
  corners(offset: number, bytes: 2 | 4, vertexCount: number): Uint32Array {
    const values = this.integers(offset, 3, bytes)
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= vertexCount) throw this.#badRecord(i, `names vertex ${values[i]}, and there are ${vertexCount}`)
    }
    return values
  }

  #badRecord(index: number, fault: string): Error {
    return this.#reader.error('bad-mesh', `one of ${this.#what} ${fault}`, Math.floor(index / 3) * this.#size)
  }
}
