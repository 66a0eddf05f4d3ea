// Changes the localised strings of a binary file. Most of an area is numbers, so reading and writing all of it would take
// several times as long as building it.
import { ByteWriter } from '@modbuild/io'
import { GFF_TYPES, type GffField, type GffStruct, type LocString } from '../model.ts'
import { UNUSUAL } from '../unusual.ts'
import { RawFile } from './raw-file.ts'
import { readBinary } from './reader.ts'
import { writeBinary, writeLocString } from './writer.ts'

export interface TextEditor {
  /** It has at least the structs, the lists, the localised strings with a text, and the fields that were asked for. */
  readonly root: GffStruct
  /** Gives the file with these strings of the tree as they are now. */
  save(changed: ReadonlySet<LocString>): Buffer
}

/** The header has the offset of the field data here. Its size follows, and then the two sections after it. */
const DATA_IN_HEADER = 32
const FIELDS_IN_HEADER = 16
const ENTRY_SIZE = 12
/** Says for each type whether a field holds the offset of its data. */
const HAS_DATA = GFF_TYPES.map((type): boolean => !/^(byte|char|word|short|dword|int|float|struct|list)$/.test(type))

class InPlaceEditor implements TextEditor {
  readonly root: GffStruct
  readonly #file: RawFile
  readonly #isWanted: readonly boolean[]
  /** Gives where each string starts and ends in the file, in rising order. */
  readonly #ranges = new Map<LocString, readonly [start: number, end: number]>()
  /** The data that was met so far ends no earlier than this. */
  #reached = 0

  constructor(bytes: Buffer, labels: ReadonlySet<string>) {
    this.#file = new RawFile(bytes)
    this.#isWanted = this.#file.labels.map((label: string): boolean => labels.has(label))
    const offsets = [0, 1, 2, 3, 4, 5].map((section: number): number => bytes.readUInt32LE(8 + section * 8))
    if (offsets.some((offset: number, at: number): boolean => offset < offsets[at - 1])) throw UNUSUAL
    this.root = this.#struct(this.#file.root, 0)
  }

  save(changed: ReadonlySet<LocString>): Buffer {
    const { bytes, view } = this.#file
    const [out, data] = [new ByteWriter(), view.getUint32(DATA_IN_HEADER, true)]
    /** From each of these offsets in the data on, all has moved by that many bytes. */
    const shifts: [from: number, by: number][] = [[0, 0]]
    let copied = 0
    for (const [value, [start, end]] of this.#ranges) {
      if (!changed.has(value)) continue
      writeLocString(out.bytes(bytes.subarray(copied, start)), value)
      shifts.push([end - data, out.length - end])
      copied = end
    }
    const growth = out.length - copied
    const result = out.bytes(bytes.subarray(copied)).toBuffer()
    const target = new DataView(result.buffer, result.byteOffset, result.length)
    const add = (at: number, by: number): void => target.setUint32(at, view.getUint32(at, true) + by, true)
    for (const at of [4, 8, 16]) add(DATA_IN_HEADER + at, growth)
    const [fields, count] = [0, 4].map((at: number): number => view.getUint32(FIELDS_IN_HEADER + at, true))
    for (let [field, shift] = [fields, 0]; field < fields + count * ENTRY_SIZE; field += ENTRY_SIZE) {
      if (!HAS_DATA[view.getUint32(field, true)]) continue
      const offset = view.getUint32(field + 8, true)
      while (shift + 1 < shifts.length && shifts[shift + 1][0] <= offset) shift++
      while (shifts[shift][0] > offset) shift--
      add(field + 8, shifts[shift][1])
    }
    return result
  }

  #struct(struct: number, depth: number): GffStruct {
    const [file, fields] = [this.#file, [] as GffField[]]
    const count = file.enter(struct, depth)
    for (let position = 0; position < count; position++) {
      const field = this.#field(file.fieldOf(struct, position, count), depth)
      if (field) fields.push(field)
    }
    return { id: file.view.getUint32(struct, true), fields }
  }

  #field(field: number, depth: number): GffField | undefined {
    const file = this.#file
    const typeId = file.view.getUint32(field, true)
    const [type, label] = [GFF_TYPES[typeId], file.labelOf(field)]
    if (type === 'struct')
      return { label: file.labels[label], type, value: this.#struct(file.structAt(field + 8), depth + 1) }
    if (type === 'list') {
      const [list, value] = [file.listOf(field), [] as GffStruct[]]
      for (let item = 1; item <= file.view.getUint32(list, true); item++)
        value.push(this.#struct(file.structAt(list + item * 4), depth + 1))
      return { label: file.labels[label], type, value }
    }
    if (HAS_DATA[typeId]) {
      const start = file.dataOf(field, type === 'cexolocstring' ? 12 : 1)
      // Data that two fields share could not be changed for one of them.
      if (start < this.#reached) throw UNUSUAL
      this.#reached = start + 1
      if (type === 'cexolocstring' && file.view.getUint32(start + 8, true) > 0) return this.#text(field, start)
    }
    return this.#isWanted[label] ? file.read(field) : undefined
  }

  #text(field: number, start: number): GffField {
    const read = this.#file.read(field) as Extract<GffField, { type: 'cexolocstring' }>
    this.#reached = read.value.texts.reduce((end: number, { text }): number => end + 8 + text.length, start + 12)
    this.#ranges.set(read.value, [start, this.#reached])
    return read
  }
}

/** `labels` names the other fields that the tree must have. A file with an unusual layout is read and written whole. */
export function openTexts(bytes: Buffer, labels: ReadonlySet<string>): TextEditor {
  try {
    return new InPlaceEditor(bytes, labels)
  } catch (error) {
    if (error !== UNUSUAL) throw error
    const gff = readBinary(bytes)
    return { root: gff.root, save: (): Buffer => writeBinary(gff) }
  }
}
