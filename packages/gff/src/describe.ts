import type { Json } from '@modbuild/contract'
import { type ExactFloat, type FloatType, formatFixed, specialName } from '@modbuild/io'
import { readAnyGff } from './convert.ts'
import { type GffField, type GffStruct, NONE, walkFields } from './model.ts'
import { formOf, type GffForm } from './names.ts'
import { type GffSettings, type TextOptions, textOptions } from './options.ts'
import { fileTypeText } from './text/strings.ts'
import { describeGff4, type Gff4Facts } from './v4/describe.ts'

export type GffFacts = {
  readonly format: 'gff'
  readonly form: GffForm
  readonly fileType: string
  readonly version: string
  /** At any depth, the root included. */
  readonly structs: number
  readonly fields: number
  readonly depth: number
  /** The root's fields by label, for people to read: lists, structs and data are given only by their size. */
  readonly values: Readonly<Record<string, Json>>
}

/** What `inspect` says about a file in any form. */
export function describeGff(bytes: Uint8Array, fileName: string, settings: GffSettings = {}): GffFacts | Gff4Facts {
  const form = formOf(fileName)
  const options = textOptions(settings)
  const gff = readAnyGff(bytes, form, options)
  if ('templates' in gff) return describeGff4(gff)
  const counts = { structs: 1, fields: 0, depth: 0 }
  walkFields(gff.root, (field: GffField, depth: number): void => {
    counts.fields++
    counts.structs += field.type === 'list' ? field.value.length : field.type === 'struct' ? 1 : 0
    counts.depth = Math.max(counts.depth, depth)
  })
  const fileType = fileTypeText(gff).trimEnd()
  return { format: 'gff', form, fileType, version: gff.version, ...counts, values: summarise(gff.root, options) }
}

function summarise({ fields }: GffStruct, options: TextOptions): Record<string, Json> {
  return Object.fromEntries(fields.map((field: GffField): [string, Json] => [field.label, summary(field, options)]))
}

function summary(field: GffField, options: TextOptions): Json {
  switch (field.type) {
    case 'dword64':
    case 'int64':
      return String(field.value)
    case 'float':
    case 'double':
      return real(field.value, field.type)
    case 'orientation':
    case 'vector':
      return field.value.map((component: ExactFloat): Json => real(component, 'float'))
    case 'cexostring':
      return options.encoding.decode(Buffer.from(field.value, 'latin1'))
    case 'cexolocstring': {
      const texts: Record<string, Json> = field.value.strref === NONE ? {} : { strref: field.value.strref }
      for (const { language, text } of field.value.texts) {
        texts[language] = options.languageEncoding(language).decode(Buffer.from(text, 'latin1'))
      }
      return texts
    }
    case 'void':
      return { bytes: field.value.length }
    case 'struct':
      return { fields: field.value.fields.length }
    case 'list':
      return { items: field.value.length }
    default:
      return field.value
  }
}

function real(value: ExactFloat, type: FloatType): Json {
  return specialName(value) ?? Number(formatFixed(value, type, 1))
}
