// Turns what the user has typed into fields. The reader of JSON sources does the judging, so that a new value meets the
// same rules as one in a file.
import { didYouMean, InputError, isInputError } from '@modbuild/contract'
import {
  type FieldNames,
  type FieldSchema,
  type GffField,
  type GffStruct,
  readWithNames,
  type SourceOptions,
  STRUCT_ID,
  usualStruct,
} from '@modbuild/gff'
import { isHolder } from './json-path.ts'

export type ValueOptions = SourceOptions & { readonly names: FieldNames }

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i
/** The `Type` of a local variable says which type its `Value` has. */
const VARIABLE_TYPES = [undefined, 'int', 'float', 'cexostring']

export function refusal(message: string, hint?: string): InputError {
  return new InputError('edit/bad-change', message, { hint })
}

/** Gives JSON for a number, or for the name of a row or a string. */
export function asNumber(text: string): string {
  return NUMBER.test(text) ? text : JSON.stringify(text)
}

export function parseField(label: string, type: string, json: string, source: ValueOptions): GffField {
  const { options, resolve, names } = source
  const name = JSON.stringify(Buffer.from(label, 'latin1').toString())
  const text = `{"__data_type": "GFF ", ${name}: {"type": ${JSON.stringify(type)}, "value": ${json}}}`
  try {
    const [field] = readWithNames(Buffer.from(text), 'json', { ...options, lenient: false }, resolve, names).root.fields
    if (field.type !== 'resref' || field.value.length <= options.nameLimit) return field
    throw refusal(`"${field.value}" has ${field.value.length} characters, and a resref can have ${options.nameLimit}`)
  } catch (error) {
    throw isInputError(error) ? new InputError(error.code, error.message, { hint: error.hint }) : error
  }
}

/** Makes the item at `index` of a list. Its plain values get their types from the list's schema. */
export function parseItem(json: string, list: FieldSchema | undefined, index: number, source: ValueOptions): GffStruct {
  let written: unknown
  try {
    written = JSON.parse(json)
  } catch {
    // The message below shows the right form.
  }
  if (!isHolder(written)) throw refusal('An item must be a JSON object', 'Write it as {"Feat": 3}.')
  const { [STRUCT_ID]: id = list?.structId === 'index' ? index : (list?.structId ?? 0), ...values } = written
  if (!Number.isInteger(id) || Number(id) < 0) throw refusal(`This item needs a number as its "${STRUCT_ID}"`)
  const known = list?.inner?.fields ?? new Map<string, FieldSchema>()
  const fields = Object.entries(values).map(([label, value]): GffField => {
    if (isHolder(value) && 'type' in value)
      return parseField(label, String(value.type), JSON.stringify(value.value), source)
    const types = known.get(label)?.types ?? []
    const type = types.length > 1 ? VARIABLE_TYPES[Number(values.Type)] : types[0]
    if (type === undefined) {
      const hint = didYouMean(
        label,
        [...known.keys()].filter((other) => other !== label),
      )
      throw refusal(`The type of "${label}" is not known`, hint ?? 'Write its value as {"type": "int", "value": 1}.')
    }
    const isText = type === 'cexolocstring' && typeof value === 'string'
    return parseField(label, type, JSON.stringify(isText ? { 0: value } : value), source)
  })
  const usual = usualStruct(list?.inner).fields.filter(({ label }) => !Object.hasOwn(values, label))
  return { id: id as number, fields: [...fields, ...usual] }
}
