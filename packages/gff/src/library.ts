import { type FormatOptions, inFile } from '@modbuild/games'
import { type Encoding, type ExactFloat, type FloatType, formatFixed, specialName, toBase64 } from '@modbuild/io'
import { checkTree } from './check-tree.ts'
import * as codec from './convert.ts'
import { type Gff, type GffField, type GffStruct, NONE } from './model.ts'
import { formOf } from './names.ts'
import { type TextOptions, textOptions } from './options.ts'
import { NAME_ENCODING } from './text/strings.ts'

export type { FormatOptions } from '@modbuild/games'
export type { Gff, GffField, GffStruct, GffType, LocString } from './model.ts'
export { findField } from './model.ts'

/** Reads V3.2 or V3.3. A name that ends in `.json`, `.xml` or `.nwnt` means that text form. */
export function readGff(bytes: Uint8Array, fileName: string, options: FormatOptions = {}): Gff {
  return inFile(fileName, () => codec.readGff(bytes, formOf(fileName), textOptions(options), { warn: options.warn }))
}

export function writeGff(gff: Gff, fileName: string, options: FormatOptions = {}): Buffer {
  checkTree(gff)
  return inFile(fileName, () => codec.writeGff(gff, formOf(fileName), textOptions(options)))
}

/** As `modbuild convert` does. It is quicker than reading and writing, and takes Dragon Age's V4 too. */
export function convertGff(bytes: Uint8Array, fromName: string, toName: string, options: FormatOptions = {}): Buffer {
  return inFile(fromName, () => codec.convertGff(bytes, fromName, toName, options))
}

export interface LocalText {
  /** Into a talk table. */
  readonly strref: number | null
  /** By language × 2, plus 1 if feminine. English is 0. */
  readonly texts: { readonly [language: number]: string | undefined }
}

/** A 64-bit integer is its digits, binary data is base64, and a float that is no number is its name. */
export type GffValue = number | string | LocalText | GffData | readonly GffData[] | readonly (number | string)[]

/** A struct's fields by label. Those that are spelt out have one type in all of the games' files. */
export interface GffData {
  readonly Tag?: string
  readonly TemplateResRef?: string
  readonly FirstName?: LocalText
  readonly LastName?: LocalText
  readonly LocalizedName?: LocalText
  readonly LocName?: LocalText
  readonly DescIdentified?: LocalText
  readonly [label: string]: GffValue | undefined
}

/** The values alone, with text decoded: what JSON can hold. Of two fields with one label the first counts. */
export function gffData({ root }: Gff, options: FormatOptions = {}): GffData {
  return structData(root, textOptions(options))
}

function structData({ fields }: GffStruct, options: TextOptions): GffData {
  const values = new Map<string, GffValue>()
  for (const field of fields) {
    const label = decode(field.label, NAME_ENCODING)
    if (!values.has(label)) values.set(label, fieldData(field, options))
  }
  return Object.fromEntries(values)
}

function decode(bytes: string, encoding: Encoding): string {
  return encoding.decode(Buffer.from(bytes, 'latin1'))
}

/** With the fewest digits, so that 0.1 in single precision reads as 0.1. */
function floatData(value: ExactFloat, type: FloatType): number | string {
  return specialName(value) ?? Number(formatFixed(value, type, 1))
}

function fieldData(field: GffField, options: TextOptions): GffValue {
  switch (field.type) {
    case 'dword64':
    case 'int64':
      return String(field.value)
    case 'float':
    case 'double':
      return floatData(field.value, field.type)
    case 'orientation':
    case 'vector':
      return field.value.map((component) => floatData(component, 'float'))
    case 'cexostring':
      return decode(field.value, options.encoding)
    case 'resref':
      return decode(field.value, NAME_ENCODING)
    case 'void':
      return toBase64(field.value)
    case 'cexolocstring': {
      const { strref, texts } = field.value
      const decoded = texts.map(({ language, text }) => [language, decode(text, options.languageEncoding(language))])
      return { strref: strref === NONE ? null : strref, texts: Object.fromEntries(decoded) }
    }
    case 'struct':
      return structData(field.value, options)
    case 'list':
      return field.value.map((item) => structData(item, options))
    default:
      return field.value
  }
}
