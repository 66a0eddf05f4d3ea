// What the toolset of Neverwinter Nights writes into each type of GFF file. `schemas/gff-fields.schema.json` explains
// the data. It is a description and no law: real files have further fields, and lack some of these.
import data from '../../../schemas/nwn/gff-fields.json' with { type: 'json' }
import { type GffField, type GffStruct, type GffType, NONE } from './model.ts'

export interface FieldSchema {
  readonly label: string
  /** Nearly every field has one. The value of a variable has several. */
  readonly types: readonly GffType[]
  /** The toolset writes the field into every such struct. */
  readonly isUsual: boolean
  /** The toolset's usual value, for a number, a resref or a plain string. */
  readonly usualValue?: number | string
  /** What a struct or the items of a list hold, if that is known. */
  readonly inner?: StructSchema
  /** The id of those structs: a number, the item's place in its list, or the bit of an equipment slot. */
  readonly structId?: number | 'index' | 'slot'
}

export interface StructSchema {
  /** A noun for messages, such as `item blueprint` or `placed door`. */
  readonly name: string
  readonly fields: ReadonlyMap<string, FieldSchema>
}

const files: Readonly<Record<string, string>> = data.files
const structs: Readonly<Record<string, { like?: string; fields: Readonly<Record<string, string>> }>> = data.structs
const parsed = new Map<string, StructSchema>()

const FIELD = /^([\w|]+)(\?)?(?: = (.+)| of (.+) #(\w+))?$/

function parseField(label: string, text: string): FieldSchema {
  const [, names, optional, value, inner, id] = FIELD.exec(text) as RegExpExecArray
  const types = names.split('|') as GffType[]
  const field = { label, types, isUsual: !optional }
  if (inner) {
    return { ...field, inner: structNamed(inner), structId: id === 'index' || id === 'slot' ? id : Number(id) }
  }
  if (/^(list|struct|void|cexolocstring)$/.test(types[0])) return field
  return { ...field, usualValue: /^(resref|cexostring)$/.test(types[0]) ? (value ?? '') : Number(value ?? 0) }
}

function structNamed(name: string): StructSchema {
  const known = parsed.get(name)
  if (known) return known
  // It is filed before its fields are read, because a struct can hold more of its own kind.
  const fields = new Map<string, FieldSchema>()
  const schema = { name, fields }
  parsed.set(name, schema)
  for (let from: string | undefined = name; from !== undefined; from = structs[from].like) {
    for (const [label, text] of Object.entries(structs[from].fields)) {
      if (!fields.has(label)) fields.set(label, parseField(label, text))
    }
  }
  return schema
}

/** Gives the root struct of a resource such as `sword.uti`, or of a bare extension. It holds for NWN only. */
export function fieldSchemaOf(resource: string): StructSchema | undefined {
  const extension = resource.slice(resource.lastIndexOf('.') + 1)
  return Object.hasOwn(files, extension) ? structNamed(files[extension]) : undefined
}

/** Gives a new field with the toolset's usual value. A list is empty. */
export function usualField({ label, types: [type], usualValue, inner, structId }: FieldSchema): GffField {
  if (type === 'list') return { label, type, value: [] }
  if (type === 'cexolocstring') return { label, type, value: { strref: NONE, texts: [] } }
  if (type === 'struct') return { label, type, value: usualStruct(inner, typeof structId === 'number' ? structId : 0) }
  return { label, type, value: type === 'float' ? Math.fround(usualValue as number) : (usualValue ?? '') } as GffField
}

/** Gives a new struct with each field that the toolset always writes. Without an id it is the root of a file. */
export function usualStruct(schema: StructSchema | undefined, id: number = NONE): GffStruct {
  return { id, fields: [...(schema?.fields.values() ?? [])].filter(({ isUsual }) => isUsual).map(usualField) }
}
