import { isUtf8 } from 'node:buffer'
import { asBuffer, ByteReader, type Encoding, type ExactFloat, getEncoding, nanOf } from '@modbuild/io'
import { DEPTH_LIMIT, NONE } from '../model.ts'
import {
  floatCount,
  GFF4_FLAGS,
  GFF4_TYPES,
  type Gff4,
  type Gff4Field,
  type Gff4Generic,
  type Gff4Struct,
  type Gff4Template,
  type Gff4Type,
  type Gff4TypeName,
  type Gff4Value,
  gff4Size,
  isBigEndian,
  templateFault,
} from './model.ts'

const TYPE_NAMES: ReadonlyMap<number, Gff4TypeName> = new Map(
  Object.entries(GFF4_TYPES).map(([name, [id]]): [number, Gff4TypeName] => [id, name as Gff4TypeName]),
)
/** Lists can overlap, so a small file can describe a huge tree. This is how far a tree may outgrow its file. */
const SHARED_ITEMS_LIMIT = 250_000

/** Reads GFF V4.0 or V4.1, checking every pointer and count. `encoding` is for V4.0 strings that are not UTF-16. */
export function readGff4(bytes: Uint8Array, encoding?: string): Gff4 {
  return new Gff4Reader(asBuffer(bytes), encoding ? getEncoding(encoding) : undefined).file()
}

class Gff4Reader {
  readonly #bytes: Buffer
  readonly #file: ByteReader
  readonly #view: DataView
  readonly #encoding: Encoding | undefined
  readonly #templates: Gff4Template[] = []
  /** Holds each struct that has been read, by its offset and its template. */
  readonly #referenced = new Map<string, Gff4Struct>()
  readonly #texts = new Map<number, string>()
  #sharedStrings: string[] | undefined
  #little = true
  #data = 0
  #itemsLeft: number

  constructor(bytes: Buffer, encoding: Encoding | undefined) {
    this.#bytes = bytes
    this.#file = new ByteReader(bytes, 'gff')
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.#encoding = encoding
    this.#itemsLeft = bytes.length * 2 + SHARED_ITEMS_LIMIT
  }

  file(): Gff4 {
    const word = (): string => this.#file.latin1(4, 'the header')
    const [magic, version] = [word(), word()]
    if (magic !== 'GFF ' || (version !== 'V4.0' && version !== 'V4.1')) {
      throw this.#file.error('not-gff', 'this is not a GFF V4 file, which would start with "GFF V4.0" or "GFF V4.1"', 0)
    }
    const [platform, fileType, typeVersion] = [word(), word(), word()]
    this.#little = !isBigEndian(platform)
    const headerSize = version === 'V4.0' ? 28 : 36
    this.#data = this.#u32(headerSize - 4, 'the header')
    if (version === 'V4.1') this.#readSharedStrings(this.#u32(24, 'the header'), this.#u32(28, 'the header'))
    this.#readTemplates(headerSize, this.#u32(20, 'the header'))
    const root = this.#referencedStruct(0, this.#data, 0)
    const gff: Gff4 = { version, platform, fileType, typeVersion, templates: this.#templates, root }
    return this.#encoding && version === 'V4.0' ? { ...gff, encoding: this.#encoding.name } : gff
  }

  #need(at: number, size: number, what: string): void {
    if (at + size > this.#bytes.length) this.#file.section(at, size, what)
  }

  #u32(at: number, what: string): number {
    this.#need(at, 4, what)
    return this.#view.getUint32(at, this.#little)
  }

  #spend(items: number, at: number): void {
    this.#itemsLeft -= items
    if (this.#itemsLeft >= 0) return
    throw this.#file.error('too-large', 'parts of the file are used so many times over that it is too large', at)
  }

  #readSharedStrings(count: number, start: number): void {
    this.#sharedStrings = []
    for (let at = start; this.#sharedStrings.length < count; ) {
      const end = this.#bytes.indexOf(0, at)
      if (end < 0) throw this.#file.error('truncated', `the file ends before its ${count} strings do`, at)
      const text = this.#bytes.subarray(at, end)
      if (!isUtf8(text)) throw this.#file.error('bad-string', 'this string is not UTF-8', at)
      this.#sharedStrings.push(text.toString())
      at = end + 1
    }
  }

  #readTemplates(start: number, count: number): void {
    if (count === 0) throw this.#file.error('bad-template', 'the file has no template for its root', 20)
    this.#need(start, count * 16, 'the template table')
    for (let at = start; at < start + count * 16; at += 16) {
      const [fieldCount, first] = [this.#u32(at + 4, 'a template'), this.#u32(at + 8, 'a template')]
      if (fieldCount > 0) this.#need(first, fieldCount * 12, 'the fields of a template')
      this.#spend(fieldCount, at)
      const fields: Gff4Field[] = []
      for (let field = first; fields.length < fieldCount; field += 12) {
        const [label, offset] = [this.#u32(field, 'a field'), this.#u32(field + 8, 'a field')]
        fields.push({ label, ...this.#type(field + 4, count), offset })
      }
      const name = this.#bytes.toString('latin1', at, at + 4)
      this.#templates.push({ name, size: this.#u32(at + 12, 'a template'), fields })
    }
    for (const [index, template] of this.#templates.entries()) {
      const fault = templateFault(template, this.#templates)
      if (fault) throw this.#file.error('bad-template', `in template ${index}, ${fault}`, start + index * 16)
    }
  }

  #type(at: number, templateCount: number): Gff4Type {
    const word = this.#u32(at, 'a type')
    const [id, flags] = [word & 0xffff, word >>> 16]
    const type = flags & GFF4_FLAGS.struct ? (id < templateCount ? id : undefined) : TYPE_NAMES.get(id)
    if (type === undefined) {
      throw this.#file.error('unknown-type', `there is no ${flags & GFF4_FLAGS.struct ? 'template' : 'type'} ${id}`, at)
    }
    const result: Gff4Type = { type }
    if (flags & GFF4_FLAGS.list) result.list = true
    if (flags & GFF4_FLAGS.reference) result.reference = true
    return result
  }

  #pointer(at: number): number | undefined {
    const pointer = this.#u32(at, 'a pointer')
    return pointer === NONE ? undefined : this.#data + pointer
  }

  #referencedStruct(template: number, at: number, depth: number): Gff4Struct {
    const key = `${at} ${template}`
    const known = this.#referenced.get(key)
    if (known) return known
    const struct: Gff4Struct = { template, values: [] }
    this.#referenced.set(key, struct)
    return this.#fill(struct, at, depth)
  }

  #fill(struct: Gff4Struct, at: number, depth: number): Gff4Struct {
    const { fields, size } = this.#templates[struct.template]
    this.#need(at, size, 'a struct')
    for (const field of fields) struct.values.push(this.#value(field, at + field.offset, depth + 1))
    return struct
  }

  #value({ type, list, reference }: Gff4Type, at: number, depth: number): Gff4Value {
    if (depth > DEPTH_LIMIT) throw this.#file.error('too-deep', `values are nested more than ${DEPTH_LIMIT} deep`, at)
    this.#spend(1, at)
    if (list) return this.#list({ type, reference }, this.#pointer(at), depth)
    if (type === 'generic') return this.#generic(at, depth)
    if (reference) {
      const target = this.#pointer(at)
      return target === undefined ? null : this.#target(type, target, depth)
    }
    return typeof type === 'number' ? this.#fill({ template: type, values: [] }, at, depth) : this.#simple(type, at)
  }

  /** Reads what a reference or a generic points at. In V4.0 that is a string itself, not a second pointer to it. */
  #target(type: Gff4Type['type'], at: number, depth: number): Gff4Value {
    if (typeof type === 'number') return this.#referencedStruct(type, at, depth)
    return type === 'string' && !this.#sharedStrings ? this.#text(at) : this.#value({ type }, at, depth + 1)
  }

  #list(item: Gff4Type, at: number | undefined, depth: number): Gff4Value[] {
    if (at === undefined) return []
    const count = this.#u32(at, 'the length of a list')
    const size = gff4Size(item, this.#templates)
    this.#need(at + 4, count * size, `a list of ${count}`)
    const items: Gff4Value[] = []
    while (items.length < count) items.push(this.#value(item, at + 4 + items.length * size, depth))
    return items
  }

  #generic(at: number, depth: number): Gff4Generic | null {
    const target = this.#pointer(at + 4)
    if (target === undefined) return null
    const type = this.#type(at, this.#templates.length)
    const plain = !type.list && !type.reference
    return { ...type, value: plain ? this.#target(type.type, target, depth) : this.#value(type, target, depth + 1) }
  }

  #simple(type: Gff4TypeName, at: number): Gff4Value {
    const [, size] = GFF4_TYPES[type]
    this.#need(at, size, 'a value')
    const [bytes, view, little] = [this.#bytes, this.#view, this.#little]
    switch (type) {
      case 'uint8':
      case 'uint16':
      case 'uint32':
        return little ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size)
      case 'sint8':
      case 'sint16':
      case 'sint32':
        return little ? bytes.readIntLE(at, size) : bytes.readIntBE(at, size)
      case 'uint64':
        return view.getBigUint64(at, little)
      case 'sint64':
        return view.getBigInt64(at, little)
      case 'ndsfixed':
        return view.getInt32(at, little) / 4096
      case 'float':
        return this.#float(at)
      case 'double': {
        const value = view.getFloat64(at, little)
        return Number.isNaN(value) ? nanOf(view.getBigUint64(at, little)) : value
      }
      case 'string':
        return this.#string(at)
      case 'tlkstring': {
        const hasText = this.#sharedStrings || view.getUint32(at + 4) !== 0
        return { strref: view.getUint32(at, little), text: hasText ? this.#string(at + 4) : null }
      }
      default:
        return Array.from({ length: floatCount(type) }, (_: unknown, i: number): ExactFloat => this.#float(at + i * 4))
    }
  }

  #float(at: number): ExactFloat {
    const value = this.#view.getFloat32(at, this.#little)
    return Number.isNaN(value) ? nanOf(BigInt(this.#view.getUint32(at, this.#little))) : value
  }

  #string(at: number): string | null {
    const index = this.#u32(at, 'a string')
    if (index === NONE) return null
    if (!this.#sharedStrings) return this.#text(this.#data + index)
    if (index < this.#sharedStrings.length) return this.#sharedStrings[index]
    throw this.#file.error('bad-index', `there is no string ${index}; the file has ${this.#sharedStrings.length}`, at)
  }

  #text(at: number): string {
    const known = this.#texts.get(at)
    if (known !== undefined) return known
    const size = this.#u32(at, 'the length of a string') * (this.#encoding ? 1 : 2)
    this.#need(at + 4, size, 'a string')
    this.#spend(size >>> 2, at)
    const bytes = this.#bytes.subarray(at + 4, at + 4 + size)
    const whole =
      this.#encoding?.decode(bytes) ?? (this.#little ? bytes : Buffer.from(bytes).swap16()).toString('utf16le')
    const text = whole.endsWith('\0') ? whole.slice(0, -1) : whole
    this.#texts.set(at, text)
    return text
  }
}
