// A GFF file as a tree. A struct has its id and its fields, a list has items, and a localised string has a field for its
// strref and for each language. Every other value is a leaf.
import { numberRepeats } from '@modbuild/changes'
import { memoize, type Place, type Tree } from '@modbuild/contract'
import { type ByteString, decodeString, type Encoding, type ExactFloat, formatFixed, toBase64 } from '@modbuild/io'
import itemKeys from '../../../../schemas/item-keys.json' with { type: 'json' }
import {
  type Gff,
  type GffField,
  type GffStruct,
  type GffVersion,
  type LocString,
  type LocText,
  NONE,
} from '../model.ts'
import type { TextOptions } from '../options.ts'
import { fileTypeText, NAME_ENCODING } from '../text/strings.ts'

export const STRUCT_ID = '__struct_id'
export const FILE_TYPE = '__data_type'
export const VERSION = '__version'
/** This field of a localised string is its strref. */
export const STRREF = 'id'
/** The type of a string ends in this if its bytes are not valid text. */
export const BASE64 = ':base64'

export const POSITION = 'position'

export interface GffTree extends Tree {
  /** This is the value as the codecs hold it. A tree that changes were applied in has none. */
  readonly raw?: GffField['value']
  /** A field that a patch has stated is kept as it was read, because its place is filed under it. */
  readonly field?: GffField
}

export interface TreeOptions {
  /** Without these, texts stay undecoded and items have no keys. That is quicker, and enough to tell equal files. */
  readonly text?: TextOptions
  readonly fileType?: string
  /** Where a struct's id only repeats its position in a list, the id gets the type {@link POSITION} and no value. */
  readonly ignoresNumbering?: boolean
  placeOf?(field?: GffField): Place | undefined
}

interface ListRule {
  readonly keys?: readonly (readonly string[])[]
  readonly byPosition?: boolean
  readonly numbered?: boolean
  readonly ordered?: boolean
}

export const ruleOf = memoize((fileAndList: string): ListRule => {
  const [file, list] = [fileAndList.slice(0, 4).trim(), fileAndList.slice(4)]
  return itemKeys.gff.find(({ files = file, lists }) => files === file && new RegExp(`^(${lists})$`).test(list)) ?? {}
})

/** Gives a name with none of the signs that have a meaning in a path. Each such byte becomes `%` and two hex digits. */
export function nameOfLabel(label: ByteString): string {
  const hex = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`
  return label.replace(/[^\w -]|^_(?=_)/g, hex) || '%'
}

export function labelOfName(name: string): ByteString {
  const byte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16))
  return name.replace(/#\d+$|^%(?=#|$)/g, '').replace(/%([\da-f]{2})/gi, byte)
}

/** Gives an item's key, such as `Tag=chest`, if it has all of these fields and none is empty. */
export function keyOf({ fields }: Tree, names: readonly string[]): string | undefined {
  const values = names.map((name: string): string | undefined => fields?.get(name)?.value)
  if (!values.every(Boolean)) return undefined
  const escaped = (value: string = ''): string => value.replace(/[%,=[\]]|[^ -\uffff]/g, nameOfLabel)
  return names.map((name: string, index: number): string => `${name}=${escaped(values[index])}`).join(',')
}

export function gffTree(gff: Gff, options: TreeOptions = {}): GffTree {
  const place = options.placeOf?.()
  const root = structTree(gff.root, { ...options, fileType: gff.fileType }, place)
  root.fields.set(FILE_TYPE, { type: 'name', value: fileTypeText(gff).trimEnd(), raw: gff.fileType, place })
  root.fields.set(VERSION, { type: 'name', value: gff.version, raw: gff.version, place })
  return root
}

function structTree(raw: GffStruct, options: TreeOptions, place?: Place): GffTree & { fields: Map<string, GffTree> } {
  const fields = new Map<string, GffTree>([[STRUCT_ID, { type: 'id', value: String(raw.id), raw: raw.id, place }]])
  const names = numberRepeats(raw.fields.map(({ label }: GffField): string => nameOfLabel(label)))
  for (const [index, field] of raw.fields.entries()) fields.set(names[index], fieldTree(field, options))
  return { type: 'struct', fields, raw, place }
}

/** Gives a struct as an item of the list with this label. */
export function itemTree(struct: GffStruct, label: string, options: TreeOptions, place?: Place): GffTree {
  const tree = structTree(struct, options, (struct.fields[0] && options.placeOf?.(struct.fields[0])) ?? place)
  const rule = ruleOf(options.fileType + label)
  if (options.ignoresNumbering && rule.numbered)
    tree.fields.set(STRUCT_ID, { type: POSITION, value: '', raw: struct.id })
  const keys = options.text && rule.keys?.flatMap((names) => keyOf(tree, names) ?? [])
  return keys?.length ? { ...tree, keys } : tree
}

export function fieldTree(field: GffField, options: TreeOptions): GffTree {
  const { text } = options
  const { type, value: raw } = field
  const place = options.placeOf?.(field)
  const real = (value: ExactFloat): string => {
    if (text) return formatFixed(value, type === 'double' ? type : 'float', 1)
    return Object.is(value, -0) ? '-0' : String(value)
  }
  switch (field.type) {
    case 'struct':
      return structTree(field.value, options, place)
    case 'list': {
      const items = field.value.map((item: GffStruct): GffTree => itemTree(item, field.label, options, place))
      const { byPosition, ordered } = ruleOf(options.fileType + field.label)
      return { type, items, isFixed: !text || byPosition, isOrdered: ordered, raw, place }
    }
    case 'cexolocstring': {
      const { strref, texts } = field.value
      const fields = new Map<string, GffTree>()
      if (strref >>> 0 !== NONE) fields.set(STRREF, { type: 'strref', value: String(strref >>> 0), raw: strref, place })
      const names = numberRepeats(texts.map(({ language }: LocText): string => String(language)))
      for (const [index, each] of texts.entries()) {
        fields.set(names[index], stringTree('text', each.text, text?.languageEncoding(each.language), place))
      }
      return { type, fields, raw, place }
    }
    case 'cexostring':
    case 'resref':
      return stringTree(type, field.value, text && (type === 'resref' ? NAME_ENCODING : text.encoding), place)
    case 'void':
      return { type, value: toBase64(field.value), raw, place }
    case 'float':
    case 'double':
    case 'orientation':
    case 'vector':
      return { type, value: [field.value].flat().map(real).join(' '), raw, place }
    default:
      return { type, value: String(raw), raw, place }
  }
}

export function stringTree(type: string, raw: ByteString, encoding: Encoding | undefined, place?: Place): GffTree {
  const value = encoding ? decodeString(raw, encoding) : raw
  return value === undefined ? { type: type + BASE64, value: toBase64(raw), raw, place } : { type, value, raw, place }
}

export function gffOf(tree: Tree): Gff {
  const [fileType, version] = [FILE_TYPE, VERSION].map((name) => rawOf(tree.fields?.get(name) as Tree) as string)
  return { fileType, version: version as GffVersion, root: rawOf(tree) as GffStruct }
}

export function rawOf({ type, raw, fields = new Map(), items }: GffTree): GffField['value'] {
  if (raw !== undefined) return raw
  if (items) return items.map((item: Tree): GffStruct => rawOf(item) as GffStruct)
  const parts = [...fields].filter(([name]): boolean => !name.startsWith('__'))
  if (type === 'struct') {
    const fieldOf = ([name, field]: [string, GffTree]): GffField =>
      field.field ??
      ({ label: labelOfName(name), type: field.type.replace(BASE64, ''), value: rawOf(field) } as GffField)
    return { id: rawOf(fields.get(STRUCT_ID) ?? { type: 'id', raw: 0 }) as number, fields: parts.map(fieldOf) }
  }
  const texts = parts.flatMap(([name, text]): LocText | [] =>
    name === STRREF ? [] : { language: Number.parseInt(name, 10), text: rawOf(text) as string },
  )
  return { strref: rawOf(fields.get(STRREF) ?? { type: 'strref', raw: NONE }), texts } as LocString
}
