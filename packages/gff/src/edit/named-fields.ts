// A source may have a name, such as `tlk:greeting`, in place of a number. These functions keep such names in new text.

import type { NameReference, NameResolver } from '@modbuild/games'
import { INTEGER_RANGES } from '@modbuild/io'
import { readGff, writeGff } from '../convert.ts'
import type { Gff, GffField, GffStruct } from '../model.ts'
import type { GffForm } from '../names.ts'
import type { TextOptions } from '../options.ts'
import type { FieldNames } from '../text/value-reader.ts'

/** Reads a source, and adds to `names` which of its fields use one. */
export function readWithNames(
  bytes: Uint8Array,
  form: GffForm,
  options: TextOptions,
  resolve: NameResolver | undefined,
  names: FieldNames,
): Gff {
  return readGff(bytes, form, options, { resolve, names })
}

/** Makes a copy with names in place of numbers. The writers print whatever stands in a number's place as it is. */
export function withNames(field: GffField, nameOf: (field: GffField) => string | undefined, form: GffForm): GffField {
  const inStruct = ({ id, fields }: GffStruct): GffStruct => ({
    id,
    fields: fields.map((each: GffField): GffField => withNames(each, nameOf, form)),
  })
  if (field.type === 'struct') return { ...field, value: inStruct(field.value) }
  if (field.type === 'list') return { ...field, value: field.value.map(inStruct) }
  const name = nameOf(field)
  if (name === undefined) return field
  const written = form === 'json' ? `"${name}"` : name
  return { ...field, value: field.type === 'cexolocstring' ? { ...field.value, strref: written } : written } as GffField
}

/**
 * Prints a binary file in the form of a source that names strings or rows. A number becomes a name again wherever the
 * source had that name under the same label, so names survive a list being reordered. It gives nothing if the source
 * has a name anywhere else, such as in a struct's id.
 */
export function printKeepingNames(
  binary: Uint8Array,
  source: Uint8Array,
  form: GffForm,
  options: TextOptions,
  numberOf: (reference: NameReference) => number,
): Buffer | undefined {
  const names: FieldNames = new Map()
  let uses = 0
  const resolve = (reference: NameReference): number => {
    uses++
    return numberOf(reference)
  }
  readGff(source, form, options, { resolve, names })
  if (names.size !== uses) return undefined

  const nameOf = namesByNumber(names)
  const gff = readGff(binary)
  gff.root.fields = gff.root.fields.map((field: GffField): GffField => withNames(field, nameOf, form))
  return writeGff(gff, form, options)
}

/** Gives a function that finds the name that some field with the same label and number has. */
export function namesByNumber(names: FieldNames): (field: GffField) => string | undefined {
  const byNumber = new Map(Array.from(names, ([field, name]) => [labelAndNumber(field), name]))
  return (field: GffField): string | undefined => byNumber.get(labelAndNumber(field))
}

/** Gives nothing for a field that has no whole number or strref. */
function labelAndNumber({ label, type, value }: GffField): string | undefined {
  if (type === 'cexolocstring') return `${label}\0${value.strref}`
  return type === 'strref' || type in INTEGER_RANGES ? `${label}\0${value}` : undefined
}
