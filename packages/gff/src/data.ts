import { type ExactFloat, type FloatType, formatFixed, readableString, specialName, toBase64 } from '@modbuild/io'
import { type GffField, type GffStruct, NONE } from './model.ts'
import type { TextOptions } from './options.ts'
import { NAME_ENCODING } from './text/strings.ts'

export interface LocalText {
  /** This is the number of a string in a talk table. */
  readonly strref: number | null
  /** Each key is the language times two, plus one if it is feminine. English is 0. */
  readonly texts: { readonly [language: number]: string | undefined }
}

/** A 64-bit integer is its digits, binary data is base64, and a float that is no number is its name. */
export type GffValue = number | string | LocalText | GffData | readonly GffData[] | readonly (number | string)[]

/** Holds a struct's fields by label. The labels that are listed have one type in all of the games' files. */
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

export function structData({ fields }: GffStruct, options: TextOptions): GffData {
  const values = new Map<string, GffValue>()
  for (const field of fields) {
    const label = readableString(field.label, NAME_ENCODING)
    if (!values.has(label)) values.set(label, fieldData(field, options))
  }
  return Object.fromEntries(values)
}

/** Gives the number with the fewest digits, so that 0.1 in single precision reads as 0.1. */
function floatData(value: ExactFloat, type: FloatType): number | string {
  return specialName(value) ?? Number(formatFixed(value, type, 1))
}

export function fieldData(field: GffField, options: TextOptions): GffValue {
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
      return readableString(field.value, options.encoding)
    case 'resref':
      return readableString(field.value, NAME_ENCODING)
    case 'void':
      return toBase64(field.value)
    case 'cexolocstring': {
      const { strref, texts } = field.value
      const decoded = texts.map(({ language: id, text }) => [id, readableString(text, options.languageEncoding(id))])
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
