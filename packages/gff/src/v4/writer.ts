import { InputError } from '@modbuild/contract'
import { ByteWriter, type ExactFloat, getEncoding } from '@modbuild/io'
import { writeDouble, writeFloat } from '../binary/floats.ts'
import { NONE } from '../model.ts'
import {
  alignUp,
  floatCount,
  GFF4_FLAGS,
  GFF4_TYPES,
  type Gff4,
  type Gff4Field,
  type Gff4Generic,
  type Gff4Struct,
  type Gff4Template,
  type Gff4TlkString,
  type Gff4Type,
  type Gff4TypeName,
  type Gff4Value,
  gff4Size,
  isBigEndian,
} from './model.ts'

const PADDING = 0xff
/** A template states its own size, so a few lines of a source could ask for any amount of memory. */
const SIZE_LIMIT = 1024 * 1024 * 1024

/** Lays a tree out as the toolset does: depth first, padded with FF, equal strings stored once. */
export function writeGff4(gff: Gff4): Buffer {
  const data = new DataWriter(gff)
  const shared = gff.version === 'V4.1'
  const strings = Buffer.concat([...(shared ? data.strings.keys() : [])].map(sharedString))
  const file = new ByteWriter().latin1(`GFF ${gff.version}`)
  const u32 = (value: number): void => {
    const word = file.u32(value).toBuffer().subarray(-4)
    if (isBigEndian(gff.platform)) word.reverse()
  }
  const fields = gff.templates.flatMap((template: Gff4Template): Gff4Field[] => template.fields)
  let fieldsAt = (shared ? 36 : 28) + gff.templates.length * 16
  const stringsAt = fieldsAt + fields.length * 12
  const dataAt = alignUp(stringsAt + strings.length, data.alignment)

  file.padded(gff.platform, 4).padded(gff.fileType, 4).padded(gff.typeVersion, 4)
  for (const word of [gff.templates.length, ...(shared ? [data.strings.size, stringsAt] : []), dataAt]) u32(word)
  for (const { name, size, fields: own } of gff.templates) {
    file.padded(name, 4)
    for (const word of [own.length, own.length > 0 ? fieldsAt : NONE, size]) u32(word)
    fieldsAt += own.length * 12
  }
  for (const field of fields) for (const word of [field.label, typeWord(field), field.offset]) u32(word)
  file.bytes(strings)
  return Buffer.concat([file.toBuffer(), Buffer.alloc(dataAt - file.length, PADDING), data.toBuffer()])
}

function sharedString(text: string): Buffer {
  if (text.includes('\0')) throw new InputError('gff/cannot-hold', 'A string of GFF V4.1 cannot have a NUL in it')
  return getEncoding('utf-8').encode(`${text}\0`)
}

function typeWord({ type, list, reference }: Gff4Type): number {
  const isStruct = typeof type === 'number'
  const flags =
    (list ? GFF4_FLAGS.list : 0) | (reference ? GFF4_FLAGS.reference : 0) | (isStruct ? GFF4_FLAGS.struct : 0)
  return ((flags << 16) | (isStruct ? type : GFF4_TYPES[type][0])) >>> 0
}

class DataWriter {
  /** Holds the pointer of each text, or in V4.1 its index. */
  readonly strings = new Map<string, number>()
  /** This is the strictest alignment that any value has needed. */
  alignment = 4
  readonly #gff: Gff4
  readonly #big: boolean
  readonly #referenced = new Map<Gff4Struct, number>()
  readonly #alignments = new Map<number, number>()
  #bytes = Buffer.alloc(1024, PADDING)
  #length = 0

  constructor(gff: Gff4) {
    this.#gff = gff
    this.#big = isBigEndian(gff.platform)
    this.#target(0, gff.root)
  }

  toBuffer(): Buffer {
    return this.#bytes.subarray(0, this.#length)
  }

  /** `lead` bytes come before the part that is aligned. */
  #allocate(size: number, alignment: number, lead: number = 0): number {
    this.alignment = Math.max(this.alignment, alignment)
    const at = alignUp(this.#length + lead, alignment) - lead
    this.#length = at + lead + size
    if (this.#length > SIZE_LIMIT) throw new InputError('gff/too-large', 'The file would be larger than 1 GB')
    if (this.#length > this.#bytes.length) {
      const larger = Buffer.alloc(Math.min(this.#length * 2, SIZE_LIMIT), PADDING)
      this.#bytes.copy(larger)
      this.#bytes = larger
    }
    return at
  }

  /** The game uses the data where it lies, and loads vectors with instructions that need a multiple of 16. */
  #alignmentOf({ type, list, reference }: Gff4Type): number {
    if (list || reference) return 4
    if (typeof type === 'string') return floatCount(type) > 0 ? 16 : 4
    if (!this.#alignments.has(type)) {
      this.#alignments.set(type, 4)
      const { fields } = this.#gff.templates[type]
      if (fields.some((field: Gff4Field): boolean => this.#alignmentOf(field) > 4)) this.#alignments.set(type, 16)
    }
    return this.#alignments.get(type) ?? 4
  }

  #u32(at: number, value: number): void {
    if (this.#big) this.#bytes.writeUInt32BE(value, at)
    else this.#bytes.writeUInt32LE(value, at)
  }

  #store(at: number, value: ByteWriter): void {
    this.#bytes.set(this.#big ? value.toBuffer().reverse() : value.toBuffer(), at)
  }

  /** Null needs no writing: the padding is what a null pointer looks like. */
  #value({ type, list, reference }: Gff4Type, at: number, value: Gff4Value): void {
    if (value === null) return
    if (list) this.#u32(at, this.#list({ type, reference }, value as Gff4Value[]))
    else if (type === 'generic') this.#generic(at, value as Gff4Generic)
    else if (reference) this.#u32(at, this.#target(type, value))
    else if (typeof type === 'string') this.#simple(type, at, value)
    else {
      const { values } = value as Gff4Struct
      for (const [index, field] of this.#gff.templates[type].fields.entries()) {
        this.#value(field, at + field.offset, values[index])
      }
    }
  }

  /** Stores a value by itself, and gives its pointer. */
  #target(type: Gff4Type['type'], value: Gff4Value): number {
    if (type === 'string' && this.#gff.version === 'V4.0') return this.#string(value as string | null)
    const known = this.#referenced.get(value as Gff4Struct)
    if (known !== undefined) return known
    const at = this.#allocate(gff4Size({ type }, this.#gff.templates), this.#alignmentOf({ type }))
    if (typeof type === 'number') this.#referenced.set(value as Gff4Struct, at)
    this.#value({ type }, at, value)
    return at
  }

  #list(item: Gff4Type, items: readonly Gff4Value[]): number {
    if (items.length === 0) return NONE
    const size = gff4Size(item, this.#gff.templates)
    const at = this.#allocate(items.length * size, this.#alignmentOf(item), 4)
    this.#u32(at, items.length)
    for (const [index, value] of items.entries()) this.#value(item, at + 4 + index * size, value)
    return at
  }

  #generic(at: number, generic: Gff4Generic): void {
    this.#u32(at, typeWord(generic))
    if (generic.list || generic.reference) {
      const target = this.#allocate(gff4Size(generic, this.#gff.templates), 4)
      this.#u32(at + 4, target)
      this.#value(generic, target, generic.value)
    } else {
      this.#u32(at + 4, this.#target(generic.type, generic.value))
    }
  }

  #simple(type: Gff4TypeName, at: number, value: Gff4Value): void {
    if (type === 'string') {
      this.#u32(at, this.#string(value as string))
    } else if (type === 'tlkstring') {
      const { strref, text } = value as Gff4TlkString
      this.#u32(at, strref)
      this.#u32(at + 4, this.#string(text))
    } else if (floatCount(type) > 0) {
      for (const [index, part] of (value as ExactFloat[]).entries()) this.#simple('float', at + index * 4, part)
    } else if (type === 'float' || type === 'double' || typeof value === 'bigint') {
      const word = new ByteWriter(8)
      if (typeof value === 'bigint') word.u64(BigInt.asUintN(64, value))
      else if (type === 'float') writeFloat(word, value as ExactFloat)
      else writeDouble(word, value as ExactFloat)
      this.#store(at, word)
    } else {
      const size = GFF4_TYPES[type][1]
      const number = type === 'ndsfixed' ? Math.round((value as number) * 4096) : (value as number)
      const bits = number < 0 ? number + 2 ** (size * 8) : number
      if (this.#big) this.#bytes.writeUIntBE(bits, at, size)
      else this.#bytes.writeUIntLE(bits, at, size)
    }
  }

  #string(text: string | null): number {
    if (text === null) return NONE
    const pointer = this.strings.get(text) ?? (this.#gff.version === 'V4.1' ? this.strings.size : this.#text(text))
    this.strings.set(text, pointer)
    return pointer
  }

  #text(text: string): number {
    const { encoding } = this.#gff
    const bytes = encoding ? getEncoding(encoding).encode(`${text}\0`) : Buffer.from(`${text}\0`, 'utf16le')
    const at = this.#allocate(bytes.length, 4, 4)
    this.#u32(at, encoding ? bytes.length : text.length + 1)
    this.#bytes.set(this.#big && !encoding ? bytes.swap16() : bytes, at + 4)
    return at
  }
}
