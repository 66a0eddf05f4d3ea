import { isDeepStrictEqual } from 'node:util'
import { once } from '@modbuild/contract'
import {
  editSource,
  fieldData,
  findField,
  type Gff,
  type GffData,
  type GffField,
  type GffStruct,
  type ItemEdit,
  NONE,
  readSource,
  type SourceOptions,
  STRUCT_ID,
  type StructSchema,
  structData,
} from '@modbuild/gff'
import { INTEGER_RANGES } from '@modbuild/io'
import type { JSONValue } from 'json-p3'
import type { Document, Operation, Outcome, Steps } from './document.ts'
import { asNumber, parseField, parseItem, refusal, type ValueOptions } from './gff-values.ts'

type Setting = Extract<Operation, { kind: 'set' }>

/** Steps lead to this label of this struct, and `rest` leads on into a list, a vector or a localised string. */
interface Spot {
  readonly struct: GffStruct
  readonly label: string
  readonly rest: Steps
  /** These fields hold the struct. */
  readonly above: readonly GffField[]
}

export class GffDocument implements Document {
  readonly data: JSONValue
  readonly #bytes: Buffer
  readonly #gff: Gff
  readonly #source: ValueOptions
  readonly #schema: StructSchema | undefined
  readonly #draft = once((): GffStruct => structuredClone(this.#gff.root))
  readonly #changed = new Set<GffField>()
  /** Items leave their lists only at the end, so that the positions in later steps still hold. */
  readonly #deleted = new Set<GffStruct>()

  constructor(bytes: Buffer, source: SourceOptions, schema?: StructSchema) {
    this.#schema = schema
    this.#bytes = bytes
    this.#source = { ...source, names: new Map() }
    this.#gff = readSource(bytes, source)
    this.data = withIds(structData(this.#gff.root, source.options), this.#gff.root) as JSONValue
  }

  change(steps: Steps, operation: Operation): Outcome | undefined {
    const spot = this.#find(steps)
    const { struct, label, above } = spot
    const index = struct.fields.findIndex((field) => field.label === label)
    const old: GffField | undefined = struct.fields[index]
    const from = steps.reduce((value, step) => (value as Record<string, JSONValue>)?.[step], this.data)
    let outcome: Outcome = { from }
    let field: GffField | undefined
    if (operation.kind === 'delete') field = this.#without(old, spot)
    else if (operation.kind === 'append') {
      if (spot.rest.length > 0 || (old && old.type !== 'list')) throw refusal('Only a list can get an item')
      const schema = above.reduce((outer, { label }) => outer?.fields.get(label)?.inner, this.#schema)
      const items = old?.value ?? []
      const item = parseItem(operation.item, schema?.fields.get(label), items.length, this.#source)
      field = { label, type: 'list', value: [...items, item] }
      outcome = { to: structData(item, this.#source.options) as JSONValue }
    } else {
      field = this.#set(old, spot, operation)
      if (!field || (old && isDeepStrictEqual(field, old))) return undefined
      const data = fieldData(field, this.#source.options) as JSONValue
      outcome = { from, to: spot.rest.reduce((value, step) => (value as Record<string, JSONValue>)[step], data) }
    }
    struct.fields.splice(index < 0 ? struct.fields.length : index, index < 0 ? 0 : 1, ...(field ? [field] : []))
    for (const each of field ? [...above, field] : above) this.#changed.add(each)
    return outcome
  }

  save(): Buffer {
    for (const field of this.#changed) {
      if (field.type === 'list') field.value = field.value.filter((item) => !this.#deleted.has(item))
    }
    return editSource(this.#bytes, this.#gff, this.#editsOf(this.#gff.root, this.#draft(), []), this.#source)
  }

  #find(steps: Steps): Spot {
    if (steps.length === 0) throw refusal('The path must lead to a field')
    const above: GffField[] = []
    let struct = this.#draft()
    for (let at = 0; ; ) {
      const label = Buffer.from(String(steps[at])).toString('latin1')
      if (label === STRUCT_ID) throw refusal("A struct's id cannot be changed")
      const field = struct.fields.find((each) => each.label === label)
      const next = at + (field?.type === 'list' ? 2 : 1)
      if (next >= steps.length || (field?.type !== 'list' && field?.type !== 'struct')) {
        return { struct, label, rest: steps.slice(at + 1), above }
      }
      struct = field.type === 'list' ? field.value[steps[at + 1] as number] : field.value
      above.push(field)
      at = next
    }
  }

  /** Gives what is left of the field. */
  #without(field: GffField | undefined, { rest }: Spot): GffField | undefined {
    if (rest.length === 0) return undefined
    if (field?.type === 'list') {
      this.#deleted.add(field.value[rest[0] as number])
      return field
    }
    if (field?.type !== 'cexolocstring') throw refusal('A part of a vector cannot be deleted')
    const { strref, texts } = field.value
    const kept = texts.filter(({ language }) => rest.length > 1 && language !== Number(rest[1]))
    return { ...field, value: rest[0] === 'strref' ? { strref: NONE, texts } : { strref, texts: kept } }
  }

  #set(old: GffField | undefined, { label, rest }: Spot, { type: given, valueFor }: Setting): GffField | undefined {
    const type = old?.type ?? given ?? ''
    if (old && given !== undefined && given !== type) throw refusal(`The field is a ${type}, and not a ${given}`)
    if (type === 'list' || type === 'struct')
      throw refusal(`This is a ${type}, and the path must lead to a value in it`)
    if (type === 'cexolocstring') return this.#setText(old as GffField<'cexolocstring'>, label, rest, valueFor)
    const data = old ? fieldData(old, this.#source.options) : null
    if (Array.isArray(data)) {
      if (rest.length === 0) throw refusal(`This is a ${type}, and the path must lead to a number in it, such as [0]`)
      const part = valueFor(data[rest[0] as number], false)
      const parts = data.map((each, index) => asNumber(index === rest[0] ? String(part) : String(each)))
      return part === undefined ? undefined : this.#parse(label, type, `[${parts}]`)
    }
    const isText = type === 'cexostring' || type === 'resref' || type === 'void'
    const text = valueFor(data as string | number | null, type in INTEGER_RANGES || type === 'strref')
    return text === undefined ? undefined : this.#parse(label, type, isText ? JSON.stringify(text) : asNumber(text))
  }

  /** A path that ends at a localised string means its first language. */
  #setText(
    old: GffField<'cexolocstring'> | undefined,
    label: string,
    rest: Steps,
    valueFor: Setting['valueFor'],
  ): GffField | undefined {
    const { strref, texts } = old?.value ?? { strref: NONE, texts: [] }
    const type = 'cexolocstring'
    if (rest[0] === 'strref') {
      const number = valueFor(strref === NONE ? null : strref, true)
      if (number === undefined) return undefined
      const field = this.#parse(label, type, `{"id": ${asNumber(number)}}`) as GffField<typeof type>
      field.value.texts = texts
      return field
    }
    const language = Number(rest[1] ?? (texts.length > 0 ? Math.min(...texts.map((each) => each.language)) : 0))
    const data = old && (fieldData(old, this.#source.options) as { texts: Record<number, string> })
    const text = valueFor(data?.texts[language] ?? '', false)
    if (text === undefined) return undefined
    const [added] = (this.#parse(label, type, JSON.stringify({ [language]: text })) as GffField<typeof type>).value
      .texts
    const index = texts.findIndex((each) => each.language === language)
    return { label, type, value: { strref, texts: index < 0 ? [...texts, added] : texts.with(index, added) } }
  }

  #parse(label: string, type: string, json: string): GffField {
    return parseField(label, type, json, this.#source)
  }

  /** Each edit goes as deep as it can, so that as little as possible is printed again. */
  #editsOf(old: GffStruct, edited: GffStruct, path: ItemEdit['path']): ItemEdit[] {
    const fields: GffField[] = []
    const inner = edited.fields.flatMap((field): ItemEdit[] => {
      if (!this.#changed.has(field)) return []
      const items = findField(old, field.label, 'list')?.value
      if (field.type === 'list' && items?.length === field.value.length) {
        return field.value.flatMap((item, index) => this.#editsOf(items[index], item, [...path, [field.label, index]]))
      }
      fields.push(field)
      return []
    })
    const labels = edited.fields.map(({ label }) => label)
    const removed = old.fields.flatMap(({ label }) => (labels.includes(label) ? [] : label))
    return fields.length + removed.length > 0 ? [{ path, fields, removed }, ...inner] : inner
  }
}

/** A path can ask for a struct's id by name, but `*` does not list it. */
function withIds(data: GffData, { id, fields }: GffStruct): GffData {
  for (const field of fields) {
    const inner = data[field.label]
    if (typeof inner !== 'object' || fields.find(({ label }) => label === field.label) !== field) continue
    if (field.type === 'struct') withIds(inner as GffData, field.value)
    if (field.type === 'list') for (const [at, item] of field.value.entries()) withIds((inner as GffData[])[at], item)
  }
  return Object.defineProperty(data, STRUCT_ID, { value: id, configurable: true })
}
