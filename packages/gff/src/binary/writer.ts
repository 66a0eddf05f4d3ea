import { ByteWriter } from '@modbuild/io'
import {
  GFF_TYPES,
  type Gff,
  type GffField,
  type GffStruct,
  HEADER_SIZE,
  LABEL_LIMIT,
  type LocString,
  NONE,
} from '../model.ts'
import { writeDouble, writeFloat } from './floats.ts'

/**
 * Lays a tree out as the games' own tools mostly do: depth first, a struct numbered on entering it and a field before
 * what it holds, labels by first use, and no data shared.
 */
export function writeBinary(gff: Gff): Buffer {
  const tables = new Tables()
  tables.addStruct(gff.root)
  const labels = new ByteWriter()
  for (const label of tables.labels.keys()) labels.padded(label, LABEL_LIMIT)

  const { structs, fields, data, fieldIndices, listIndices } = tables
  const sections: [ByteWriter, number][] = [
    [structs, 12],
    [fields, 12],
    [labels, LABEL_LIMIT],
    [data, 1],
    [fieldIndices, 1],
    [listIndices, 1],
  ]
  const file = new ByteWriter().padded(gff.fileType, 4).latin1(gff.version)
  let offset = HEADER_SIZE
  for (const [section, unit] of sections) {
    file.u32(offset).u32(section.length / unit)
    offset += section.length
  }
  for (const [section] of sections) file.bytes(section.toBuffer())
  return file.toBuffer()
}

class Tables {
  readonly structs = new ByteWriter()
  readonly fields = new ByteWriter()
  readonly labels = new Map<string, number>()
  readonly data = new ByteWriter()
  readonly fieldIndices = new ByteWriter()
  readonly listIndices = new ByteWriter()

  addStruct({ id, fields }: GffStruct): void {
    const run = this.fieldIndices.length
    const several = fields.length > 1
    this.structs.u32(id)
    this.structs.u32(several ? run : fields.length === 1 ? this.fields.length / 12 : NONE).u32(fields.length)
    if (several) this.fieldIndices.zeros(fields.length * 4)
    for (let index = 0; index < fields.length; index++) {
      if (several) this.fieldIndices.patchU32(run + index * 4, this.fields.length / 12)
      this.#addField(fields[index])
    }
  }

  #addField(field: GffField): void {
    const label = this.labels.get(field.label) ?? this.labels.size
    this.labels.set(field.label, label)
    const entry = this.fields.u32(GFF_TYPES.indexOf(field.type)).u32(label)
    switch (field.type) {
      case 'byte':
      case 'word':
      case 'dword':
        entry.u32(field.value)
        break
      case 'char':
      case 'short':
      case 'int':
        entry.i32(field.value)
        break
      case 'float':
        writeFloat(entry, field.value)
        break
      case 'struct':
        entry.u32(this.structs.length / 12)
        this.addStruct(field.value)
        break
      case 'list':
        entry.u32(this.listIndices.length)
        this.#addList(field.value)
        break
      default:
        entry.u32(this.data.length)
        this.#addData(field)
    }
  }

  #addList(items: readonly GffStruct[]): void {
    const run = this.listIndices.u32(items.length).length
    this.listIndices.zeros(items.length * 4)
    for (let index = 0; index < items.length; index++) {
      this.listIndices.patchU32(run + index * 4, this.structs.length / 12)
      this.addStruct(items[index])
    }
  }

  #addData(field: GffField): void {
    const { data } = this
    switch (field.type) {
      case 'dword64':
        data.u64(field.value)
        break
      case 'int64':
        data.i64(field.value)
        break
      case 'double':
        writeDouble(data, field.value)
        break
      case 'cexostring':
      case 'void':
        data.u32(field.value.length).latin1(field.value)
        break
      case 'resref':
        data.u8(field.value.length).latin1(field.value)
        break
      case 'cexolocstring':
        writeLocString(data, field.value)
        break
      case 'orientation':
      case 'vector':
        for (const component of field.value) writeFloat(data, component)
        break
      case 'strref':
        data.u32(4).u32(field.value)
    }
  }
}

export function writeLocString(data: ByteWriter, { strref, texts }: LocString): void {
  const start = data.length
  data.u32(0).u32(strref).u32(texts.length)
  for (const { language, text } of texts) data.u32(language).u32(text.length).latin1(text)
  data.patchU32(start, data.length - start - 4)
}
