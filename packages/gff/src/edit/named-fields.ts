import type { NameReference, NameResolver } from '@modbuild/games'
import { readGff } from '../convert.ts'
import { type Gff, type GffField, type GffStruct, walkFields } from '../model.ts'
import type { GffForm } from '../names.ts'
import type { TextOptions } from '../options.ts'

/** For each field whose number or strref was written as a name, that name. */
export type FieldNames = Map<GffField, string>

/** Reads a source, and adds to `names` which of its fields use one. */
export function readWithNames(
  bytes: Uint8Array,
  form: GffForm,
  options: TextOptions,
  resolve: NameResolver,
  names: FieldNames,
): Gff {
  const used = new Set<string>()
  const read = (altered?: string): Gff =>
    readGff(bytes, form, options, {
      resolve: (reference: NameReference, place): number => {
        const name = `${reference.space}:${reference.name}`
        used.add(name)
        return resolve(reference, place) ^ (name === altered ? 1 : 0)
      },
    })
  const gff = read()
  // Reading again with another number for one name shows where that name stands.
  for (const name of used) {
    const [fields, others] = [allFields(gff), allFields(read(name))]
    for (const [index, field] of fields.entries())
      if (numberIn(field) !== numberIn(others[index])) names.set(field, name)
  }
  return gff
}

/** A copy for the writers, which print whatever stands in a number's place as it is. */
export function withNames(field: GffField, names: FieldNames, form: GffForm): GffField {
  const inStruct = ({ id, fields }: GffStruct): GffStruct => ({
    id,
    fields: fields.map((each: GffField): GffField => withNames(each, names, form)),
  })
  if (field.type === 'struct') return { ...field, value: inStruct(field.value) }
  if (field.type === 'list') return { ...field, value: field.value.map(inStruct) }
  if (!names.has(field)) return field
  const name = form === 'json' ? `"${names.get(field)}"` : names.get(field)
  return { ...field, value: field.type === 'cexolocstring' ? { ...field.value, strref: name } : name } as GffField
}

function allFields({ root }: Gff): GffField[] {
  const fields: GffField[] = []
  walkFields(root, (field: GffField): void => void fields.push(field))
  return fields
}

function numberIn(field: GffField): string {
  return String(field.type === 'cexolocstring' ? field.value.strref : typeof field.value === 'object' || field.value)
}
