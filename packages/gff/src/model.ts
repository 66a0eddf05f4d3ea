import type { ByteString, ExactFloat } from '@modbuild/io'

export interface Gff {
  /** The type has four bytes, such as `UTI `. */
  fileType: ByteString
  version: GffVersion
  root: GffStruct
}

export type GffVersion = 'V3.2' | 'V3.3'

export interface GffStruct {
  /** The id is unsigned. It can carry meaning, such as an equipment slot. */
  id: number
  /** This is a list and not a map, because real files have structs with one label twice. */
  fields: GffField[]
}

export interface LocString {
  /** The strref is unsigned. It is {@link NONE} if there is none. */
  strref: number
  texts: LocText[]
}

export interface LocText {
  /** This is the language times two, plus one if it is feminine. */
  language: number
  text: ByteString
}

export interface GffValues {
  byte: number
  char: number
  word: number
  short: number
  dword: number
  int: number
  dword64: bigint
  int64: bigint
  float: ExactFloat
  double: ExactFloat
  cexostring: ByteString
  resref: ByteString
  cexolocstring: LocString
  void: ByteString
  struct: GffStruct
  list: GffStruct[]
  orientation: ExactFloat[]
  vector: ExactFloat[]
  strref: number
}

export type GffType = keyof GffValues

export type GffField<Type extends GffType = GffType> = {
  [Each in Type]: { label: ByteString; type: Each; value: GffValues[Each] }
}[Type]

/** The types are in the order of their ids in a binary file. */
export const GFF_TYPES: readonly GffType[] = [
  'byte',
  'char',
  'word',
  'short',
  'dword',
  'int',
  'dword64',
  'int64',
  'float',
  'double',
  'cexostring',
  'resref',
  'cexolocstring',
  'void',
  'struct',
  'list',
  'orientation',
  'vector',
  'strref',
]

export const COMPONENT_COUNTS = { orientation: 4, vector: 3 } as const

/** This is the id of the root, and also the strref that means none. */
export const NONE = 0xffffffff
export const HEADER_SIZE = 56
export const LABEL_LIMIT = 16
/** The length is stored in one byte. */
export const RESREF_LIMIT = 255
/** Structs may nest this deep. Real files stay under ten; the limit keeps every recursive walk within the stack. */
export const DEPTH_LIMIT = 100

export function isGffVersion(text: string): text is GffVersion {
  return text === 'V3.2' || text === 'V3.3'
}

/** Gives the first field with this label and type. */
export function findField<Type extends GffType>(
  struct: GffStruct,
  label: string,
  type: Type,
): GffField<Type> | undefined {
  const found = struct.fields.find((field: GffField): boolean => field.label === label && field.type === type)
  return found as GffField<Type> | undefined
}

/** Calls `visit` for every field at any depth, a field before what it holds. The root's fields have depth 1. */
export function walkFields(
  struct: GffStruct,
  visit: (field: GffField, depth: number) => void,
  depth: number = 1,
): void {
  for (const field of struct.fields) {
    visit(field, depth)
    if (field.type === 'struct') walkFields(field.value, visit, depth + 1)
    if (field.type === 'list') for (const item of field.value) walkFields(item, visit, depth + 1)
  }
}

/** The fast paths need these ids. Every id up to `int` is an integer that is stored in the field's own entry. */
export const TYPE_ID = {
  int: 5,
  float: 8,
  cexostring: 10,
  resref: 11,
  cexolocstring: 12,
  void: 13,
  struct: 14,
  list: 15,
} as const
