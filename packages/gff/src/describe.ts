import type { Facts, Json } from '@modbuild/contract'
import { readAnyGff } from './convert.ts'
import { fieldData, type LocalText } from './data.ts'
import { type GffField, walkFields } from './model.ts'
import { formOf } from './names.ts'
import { type TextOptions, textOptions } from './options.ts'
import { fileTypeText } from './text/strings.ts'
import type { Gff4, Gff4Template } from './v4/model.ts'

/** Gives what `inspect` says about a file in any form. The counts include the root and every depth. */
export function describeGff(bytes: Uint8Array, fileName: string, options: TextOptions = textOptions()): Facts {
  const form = formOf(fileName)
  const gff = readAnyGff(bytes, form, options)
  if ('templates' in gff) return describeGff4(gff)
  const counts = { structs: 1, fields: 0, depth: 0 }
  walkFields(gff.root, (field: GffField, depth: number): void => {
    counts.fields++
    counts.structs += field.type === 'list' ? field.value.length : field.type === 'struct' ? 1 : 0
    counts.depth = Math.max(counts.depth, depth)
  })
  const values = Object.fromEntries(gff.root.fields.map((field: GffField) => [field.label, summary(field, options)]))
  return { format: 'gff', form, fileType: fileTypeText(gff).trimEnd(), version: gff.version, ...counts, values }
}

function describeGff4({ fileType, version, typeVersion, platform, templates }: Gff4): Facts {
  return {
    format: 'gff',
    fileType: fileType.trimEnd(),
    version,
    typeVersion,
    platform: platform.trimEnd(),
    templates: templates.map(({ name, fields, size }: Gff4Template): Json => ({ name, fields: fields.length, size })),
  }
}

/** Gives a value for people to read. Lists, structs and binary data are given only by their size. */
function summary(field: GffField, options: TextOptions): Json {
  if (field.type === 'void') return { bytes: field.value.length }
  if (field.type === 'struct') return { fields: field.value.fields.length }
  if (field.type === 'list') return { items: field.value.length }
  if (field.type === 'resref') return field.value
  if (field.type !== 'cexolocstring') return fieldData(field, options) as Json
  const { strref, texts } = fieldData(field, options) as LocalText
  return strref === null ? texts : { strref, ...texts }
}
