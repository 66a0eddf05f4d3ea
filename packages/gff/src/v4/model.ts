import type { ByteString, ExactFloat } from '@modbuild/io'

export interface Gff4 {
  version: 'V4.0' | 'V4.1'
  /** These three have four bytes each, such as `PC  `, `G2DA` and `V0.2`. The platform decides the byte order. */
  platform: ByteString
  fileType: ByteString
  typeVersion: ByteString
  /** This is set only if the strings of a V4.0 file are not UTF-16. The file itself does not say. */
  encoding?: string
  /** There is a template for every kind of struct, used or not. The root uses the first. */
  templates: Gff4Template[]
  root: Gff4Struct
}

export interface Gff4Template {
  /** The name has four bytes. */
  name: ByteString
  /** This is the size of an instance, in bytes. */
  size: number
  fields: Gff4Field[]
}

export interface Gff4Type {
  /** A number is the index of a struct's template. */
  type: Gff4TypeName | number
  list?: boolean
  /** The value, or each item of a list, is behind a pointer, and can be null. */
  reference?: boolean
}

export interface Gff4Field extends Gff4Type {
  label: number
  /** The offset counts from the start of an instance. */
  offset: number
}

/** References can share one of these objects, and can form cycles. */
export interface Gff4Struct {
  template: number
  /** There is one value for each field of the template, in the same order. */
  values: Gff4Value[]
}

/** A generic is a value that names its own type. */
export interface Gff4Generic extends Gff4Type {
  value: Gff4Value
}

export interface Gff4TlkString {
  strref: number
  text: string | null
}

/** Lists, vectors and matrices are arrays. A string is decoded text, or null, which is not the same as empty. */
export type Gff4Value = bigint | ExactFloat | string | null | Gff4Struct | Gff4Generic | Gff4TlkString | Gff4Value[]

/** Holds each type's id in a file and its size in an instance. */
export const GFF4_TYPES = {
  uint8: [0, 1],
  sint8: [1, 1],
  uint16: [2, 2],
  sint16: [3, 2],
  uint32: [4, 4],
  sint32: [5, 4],
  uint64: [6, 8],
  sint64: [7, 8],
  float: [8, 4],
  double: [9, 8],
  vector3f: [10, 12],
  vector4f: [12, 16],
  quaternionf: [13, 16],
  string: [14, 4],
  color4f: [15, 16],
  matrix4x4f: [16, 64],
  tlkstring: [17, 8],
  ndsfixed: [18, 4],
  generic: [0xffff, 8],
} as const

export type Gff4TypeName = keyof typeof GFF4_TYPES

export const GFF4_FLAGS = { list: 0x8000, struct: 0x4000, reference: 0x2000 } as const

export function isGff4(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 7)) === 'GFF V4.'
}

export function isBigEndian(platform: ByteString): boolean {
  return platform === 'PS3 ' || platform === 'X360'
}

/** Gives the room that a value takes where it stands: in an instance, or as an item of a list. */
export function gff4Size({ type, list, reference }: Gff4Type, templates: readonly Gff4Template[]): number {
  if (list || (reference && type !== 'generic')) return 4
  return typeof type === 'number' ? templates[type].size : GFF4_TYPES[type][1]
}

/** Counts the floats of a vector, a colour or a matrix. Any other type has none. */
export function floatCount(type: Gff4Type['type']): number {
  return typeof type === 'string' && type.endsWith('f') ? GFF4_TYPES[type][1] / 4 : 0
}

/** Makes a template with its fields laid out in order. `templates` is needed only for a struct that is inline. */
export function gff4Template(
  name: ByteString,
  fields: readonly Omit<Gff4Field, 'offset'>[],
  templates: readonly Gff4Template[] = [],
): Gff4Template {
  let size = 0
  const placed = fields.map((field: Omit<Gff4Field, 'offset'>): Gff4Field => {
    const room = gff4Size(field, templates)
    const offset = alignUp(size, Math.max(1, Math.min(room, 4)))
    size = offset + room
    return { ...field, offset }
  })
  return { name, size: alignUp(size, 4), fields: placed }
}

/** Gives the value of the field with this label, if the struct has one. */
export function gff4Value(gff: Gff4, struct: Gff4Struct, label: number): Gff4Value | undefined {
  const { fields } = gff.templates[struct.template]
  return struct.values[fields.findIndex((field: Gff4Field): boolean => field.label === label)]
}

export function alignUp(offset: number, unit: number): number {
  return Math.ceil(offset / unit) * unit
}

/** Says what is wrong with a template, if anything. Reader and writer need each field to be inside its instance. */
export function templateFault({ fields, size }: Gff4Template, templates: readonly Gff4Template[]): string | undefined {
  for (const field of fields) {
    const name = `field ${field.label}`
    if (typeof field.type === 'number' && field.type >= templates.length) {
      return `${name} is of template ${field.type}, and there are only ${templates.length}`
    }
    if (field.type === 'generic' && !field.reference) return `${name} is a generic, but not a reference`
    const end = field.offset + gff4Size(field, templates)
    if (end > size) return `${name} ends at byte ${end} of a struct of ${size} bytes`
  }
  return undefined
}
