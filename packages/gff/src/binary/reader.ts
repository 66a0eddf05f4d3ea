import { ByteReader, type ExactFloat } from '@modbuild/io'
import {
  COMPONENT_COUNTS,
  DEPTH_LIMIT,
  GFF_TYPES,
  type Gff,
  type GffField,
  type GffStruct,
  type GffType,
  type GffValues,
  HEADER_SIZE,
  isGffVersion,
  LABEL_LIMIT,
  type LocString,
  type LocText,
} from '../model.ts'
import { readDouble, readFloat } from './floats.ts'

const ENTRY_SIZE = 12
/**
 * Several fields may point at one struct or string, and each use is read anew, so a small file can describe a huge
 * tree. These say how far a tree may outgrow its file.
 */
const SHARED_ITEMS_LIMIT = 250_000
const SHARED_BYTES_LIMIT = 64 * 1024 * 1024

/** Reads GFF V3.2 or V3.3, checking every offset, count and index. */
export function readBinary(bytes: Uint8Array): Gff {
  const file = new ByteReader(bytes, 'gff')
  const fileType = file.latin1(4, 'the file type')
  const version = file.latin1(4, 'the version')
  if (!isGffVersion(version)) throw notGff(file, fileType, version)
  return { fileType, version, root: new TreeReader(file).root() }
}

function notGff(file: ByteReader, fileType: string, version: string): Error {
  if (/^V\d\.\d$/.test(version)) {
    return file.error('version', `the version is ${version}, and only GFF V3.2 and V3.3 can be read`, 4)
  }
  const firstOffset = file.seek(0).u32('the header')
  let hint: string | undefined
  if (/^(\xef\xbb\xbf)?\s*[{<]/.test(fileType + version)) hint = 'It looks like text: add .json or .xml to its name.'
  else if (firstOffset >= 0x30 && firstOffset < 0x130) hint = 'It may come from a premium module, whose headers differ.'
  return file.error('not-gff', 'this is not a GFF file, which would have V3.2 or V3.3 here', 4, hint)
}

export class TreeReader {
  readonly #structs: ByteReader
  readonly #fields: ByteReader
  readonly #labels: string[] = []
  readonly #data: ByteReader
  readonly #fieldIndices: ByteReader
  readonly #listIndices: ByteReader
  /** Holds the structs being read, from the root down. */
  readonly #path: number[] = []
  #itemsLeft: number
  #bytesLeft: number

  constructor(file: ByteReader) {
    const header = file.section(8, HEADER_SIZE - 8, 'the header')
    const section = (unit: number, what: string): ByteReader => {
      const offset = header.u32(what)
      const size = header.u32(what) * unit
      // An empty section's offset means nothing.
      return file.section(size === 0 ? Math.min(offset, file.length) : offset, size, what)
    }
    this.#structs = section(ENTRY_SIZE, 'the struct table')
    this.#fields = section(ENTRY_SIZE, 'the field table')
    const labels = section(LABEL_LIMIT, 'the label table')
    this.#data = section(1, 'the field data')
    this.#fieldIndices = section(1, 'the field index table')
    this.#listIndices = section(1, 'the list index table')
    while (labels.remaining > 0) this.#labels.push(labels.padded(LABEL_LIMIT, 'a label'))
    this.#itemsLeft = file.length / 8 + SHARED_ITEMS_LIMIT
    this.#bytesLeft = file.length + SHARED_BYTES_LIMIT
  }

  root(): GffStruct {
    return this.#struct(0)
  }

  /** Reads an index, and checks it where it stands: that is the byte to blame. */
  #index(from: ByteReader, count: number, noun: string): number {
    const index = from.u32(`a ${noun} index`)
    if (index < count) return index
    throw from.error('bad-index', `there is no ${noun} ${index}; the file has ${count}`, from.position - 4)
  }

  #child(from: ByteReader): GffStruct {
    const at = from.position
    const index = this.#index(from, this.#structs.length / ENTRY_SIZE, 'struct')
    if (this.#path.includes(index)) {
      const cycle = [...this.#path.slice(this.#path.indexOf(index)), index].join(' > ')
      throw from.error('cycle', `struct ${index} contains itself (${cycle})`, at)
    }
    if (this.#path.length > DEPTH_LIMIT) {
      throw from.error('too-deep', `structs are nested more than ${DEPTH_LIMIT} deep`, at)
    }
    this.#spend(from, 1, 0)
    return this.#struct(index)
  }

  #spend(from: ByteReader, items: number, bytes: number): void {
    this.#itemsLeft -= items
    this.#bytesLeft -= bytes
    if (this.#itemsLeft < 0 || this.#bytesLeft < 0) {
      throw from.error('too-large', 'parts of the file are used so many times over that it is too large to unfold')
    }
  }

  #struct(index: number): GffStruct {
    const structs = this.#structs.seek(index * ENTRY_SIZE)
    const id = structs.u32('the root struct')
    const offset = structs.u32('a struct')
    const count = structs.u32('a struct')
    const indices =
      count > 1
        ? this.#fieldIndices.section(offset, count * 4, `the field list of struct ${index}`)
        : structs.seek(index * ENTRY_SIZE + 4)
    const fields: GffField[] = []
    this.#path.push(index)
    while (fields.length < count) {
      fields.push(this.field(this.#index(indices, this.#fields.length / ENTRY_SIZE, 'field')))
    }
    this.#path.pop()
    return { id, fields }
  }

  field(index: number): GffField {
    const entry = this.#fields.seek(index * ENTRY_SIZE)
    this.#spend(entry, 1, 0)
    const typeId = entry.u32('a field')
    const label = this.#labels[this.#index(entry, this.#labels.length, 'label')]
    const type = GFF_TYPES[typeId]
    if (!type) {
      throw entry.error('unknown-type', `the field "${label}" has the unknown type ${typeId}`, index * ENTRY_SIZE)
    }
    return { label, type, value: this.#value(type, entry, `the value of "${label}"`) } as GffField
  }

  #value(type: GffType, entry: ByteReader, what: string): GffValues[GffType] {
    switch (type) {
      case 'byte':
        return entry.u8(what)
      case 'char':
        return entry.i8(what)
      case 'word':
        return entry.u16(what)
      case 'short':
        return entry.i16(what)
      case 'dword':
        return entry.u32(what)
      case 'int':
        return entry.i32(what)
      case 'float':
        return readFloat(entry, what)
      case 'struct':
        return this.#child(entry)
      case 'list':
        return this.#list(entry.u32(what), what)
      default:
        return this.#storedValue(type, this.#data.seek(entry.u32(what)), what)
    }
  }

  #storedValue(type: GffType, data: ByteReader, what: string): GffValues[GffType] {
    switch (type) {
      case 'dword64':
        return data.u64(what)
      case 'int64':
        return data.i64(what)
      case 'double':
        return readDouble(data, what)
      case 'resref':
        return this.#bytes(data.u8(what), what)
      case 'cexolocstring':
        return this.#locString(data, what)
      case 'orientation':
      case 'vector':
        return Array.from({ length: COMPONENT_COUNTS[type] }, (): ExactFloat => readFloat(data, what))
      case 'strref': {
        const size = data.u32(what)
        if (size !== 4) throw data.error('bad-size', `${what} has ${size} bytes, and a strref has 4`, data.position - 4)
        return data.u32(what)
      }
      default:
        return this.#bytes(data.u32(what), what)
    }
  }

  #bytes(size: number, what: string): string {
    const bytes = this.#data.latin1(size, what)
    this.#spend(this.#data, 0, size)
    return bytes
  }

  #locString(data: ByteReader, what: string): LocString {
    // The total size only repeats what follows.
    const strref = data.skip(4, what).u32(what)
    const texts: LocText[] = []
    for (let left = data.u32(what); left > 0; left--) {
      this.#spend(data, 1, 0)
      texts.push({ language: data.u32(what), text: this.#bytes(data.u32(what), what) })
    }
    return { strref, texts }
  }

  #list(offset: number, what: string): GffStruct[] {
    const count = this.#listIndices.seek(offset).u32(what)
    const indices = this.#listIndices.section(offset + 4, count * 4, what)
    const items: GffStruct[] = []
    while (items.length < count) items.push(this.#child(indices))
    return items
  }
}
