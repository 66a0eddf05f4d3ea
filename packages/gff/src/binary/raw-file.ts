import { asBuffer, ByteReader } from '@modbuild/io'
import { DEPTH_LIMIT, type GffField, type GffVersion, HEADER_SIZE, isGffVersion, LABEL_LIMIT } from '../model.ts'
import { MAX_LABELS, UNUSUAL } from '../unusual.ts'
import { TreeReader } from './reader.ts'

/** A usual label starts with a letter, so it sorts after JSON's own keys. No form needs to escape it. */
const USUAL_LABEL = /^[A-Za-z][\w .#+()[\]-]*$/
/** Strings can be shared between fields, which could make a small file print without end. */
const SHARED_BYTES_LIMIT = 32 * 1024 * 1024

/**
 * Reads a binary file in place, with no tree. Structs and fields are known by the offsets of their entries. Whatever is
 * damaged or odd throws `UNUSUAL`, and is left to `readBinary`.
 */
export class RawFile {
  readonly bytes: Buffer
  readonly view: DataView
  readonly fileType: string
  readonly version: GffVersion
  readonly labels: string[] = []
  readonly root: number
  /** {@link stringSize} sets this to the offset of the string's bytes. */
  stringStart = 0
  readonly #structCount: number
  readonly #fields: number
  readonly #fieldCount: number
  readonly #data: number
  readonly #dataSize: number
  readonly #runs: number
  readonly #runsSize: number
  readonly #lists: number
  readonly #listsSize: number
  /** A usual file uses each struct and field once. Counting them down also ends a cycle. */
  #itemsLeft: number
  #bytesLeft: number
  #tree: TreeReader | undefined

  constructor(input: Uint8Array) {
    const bytes = asBuffer(input)
    const version = bytes.toString('latin1', 4, 8)
    if (bytes.length < HEADER_SIZE || bytes.length > 2 ** 30 || !isGffVersion(version)) throw UNUSUAL
    this.bytes = bytes
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.fileType = bytes.toString('latin1', 0, 4)
    this.version = version
    const section = (index: number, unit: number): [number, number] => {
      const [offset, count] = [bytes.readUInt32LE(8 + index * 8), bytes.readUInt32LE(12 + index * 8)]
      if (offset + count * unit > bytes.length) throw UNUSUAL
      return [offset | 0, count | 0]
    }
    ;[this.root, this.#structCount] = section(0, 12)
    ;[this.#fields, this.#fieldCount] = section(1, 12)
    ;[this.#data, this.#dataSize] = section(3, 1)
    ;[this.#runs, this.#runsSize] = section(4, 1)
    ;[this.#lists, this.#listsSize] = section(5, 1)
    const [labelsAt, labelCount] = section(2, LABEL_LIMIT)
    if (labelCount > MAX_LABELS || this.#structCount === 0) throw UNUSUAL
    const table = bytes.toString('latin1', labelsAt, labelsAt + labelCount * LABEL_LIMIT)
    for (let at = 0; at < table.length; at += LABEL_LIMIT) {
      const end = table.indexOf('\0', at)
      const label = table.slice(at, end < 0 ? at + LABEL_LIMIT : Math.min(end, at + LABEL_LIMIT))
      if (!USUAL_LABEL.test(label)) throw UNUSUAL
      this.labels.push(label)
    }
    this.#itemsLeft = this.#structCount + this.#fieldCount
    this.#bytesLeft = SHARED_BYTES_LIMIT + Math.min(bytes.length, 2 ** 29)
  }

  /** Gives the number of a struct's fields. The root has depth 0. */
  enter(struct: number, depth: number): number {
    const count = this.view.getUint32(struct + 8, true)
    if (depth > DEPTH_LIMIT || count >= this.#itemsLeft) throw UNUSUAL
    if (count > 1 && this.view.getUint32(struct + 4, true) + count * 4 > this.#runsSize) throw UNUSUAL
    this.#itemsLeft -= count + 1
    return count | 0
  }

  fieldOf(struct: number, position: number, count: number): number {
    const { view } = this
    const data = view.getInt32(struct + 4, true)
    const index = count === 1 ? data : view.getInt32(this.#runs + data + position * 4, true)
    if (index < 0 || index >= this.#fieldCount) throw UNUSUAL
    return this.#fields + index * 12
  }

  labelOf(field: number): number {
    const label = this.view.getInt32(field + 4, true)
    if (label < 0 || label >= this.labels.length) throw UNUSUAL
    return label
  }

  /** Reads the value of a field whose type is an integer of up to 32 bits. */
  integerOf(field: number, type: number): number {
    const word = this.view.getInt32(field + 8, true)
    if (type === 0) return word & 0xff
    if (type === 1) return (word << 24) >> 24
    if (type === 2) return word & 0xffff
    if (type === 3) return (word << 16) >> 16
    return type === 4 ? word >>> 0 : word
  }

  /** Gives the struct whose index is stored at `at`. */
  structAt(at: number): number {
    const index = this.view.getInt32(at, true)
    if (index < 0 || index >= this.#structCount) throw UNUSUAL
    return this.root + index * 12
  }

  /** Gives the offset of a list's count. The indices of its items follow. */
  listOf(field: number): number {
    const offset = this.view.getUint32(field + 8, true)
    if (offset + 4 > this.#listsSize) throw UNUSUAL
    if (offset + 4 + this.view.getUint32(this.#lists + offset, true) * 4 > this.#listsSize) throw UNUSUAL
    return this.#lists + (offset | 0)
  }

  /** Gives the offset of a field's data, and checks that at least `size` bytes are there. */
  dataOf(field: number, size: number): number {
    const offset = this.view.getUint32(field + 8, true)
    if (offset + size > this.#dataSize) throw UNUSUAL
    return this.#data + (offset | 0)
  }

  /** Gives the length of the string at `at`, which is stored in `width` bytes. It sets {@link stringStart}. */
  stringSize(at: number, width: 1 | 4): number {
    const room = this.#data + this.#dataSize - at - width
    if (room < 0) throw UNUSUAL
    const size = width === 1 ? this.bytes[at] : this.view.getInt32(at, true)
    if (size < 0 || size > room || size > this.#bytesLeft) throw UNUSUAL
    this.#bytesLeft -= size
    this.stringStart = at + width
    return size
  }

  /** Reads one field as a tree. The printers do this for the rare fields that they cannot print directly. */
  read(field: number): GffField {
    this.#tree ??= new TreeReader(new ByteReader(this.bytes, 'gff'))
    return this.#tree.field((field - this.#fields) / 12)
  }
}
