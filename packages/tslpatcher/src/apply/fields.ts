import { InputError, type Place, quoted, unlessFaulty } from '@modbuild/contract'
import { parseReference } from '@modbuild/games'
import { type GffField, type GffStruct, NONE, type TextOptions } from '@modbuild/gff'
import { fieldValue, splitFieldKey } from '../field-values.ts'
import { type Entry, entryOf } from '../ini.ts'
import { type FieldStep, type NewField, tokenOf } from '../instructions/model.ts'
import { type Memory, valueIn } from './memory.ts'

/** A path leads to a field, or to a struct that is the root or an item of a list. */
type Node = GffField | GffStruct

/** Says how a value got into a field. */
export interface FieldWrite {
  readonly part?: 'strref' | number
  /** It came from an AddField. */
  readonly isAdded: boolean
  /** It came from a token that holds this name. */
  readonly name?: string
  /** It came from a token that holds the position of a new item. */
  readonly isPosition: boolean
  readonly place?: Place
}

function inside(node: Node): GffStruct | undefined {
  return 'fields' in node ? node : node.type === 'struct' ? node.value : undefined
}

/** Takes the steps of a GFFList. It changes the struct that it is given. */
export class FieldPatcher {
  readonly #root: GffStruct
  readonly #name: string
  readonly #memory: Memory
  readonly #options: TextOptions
  readonly #onWrite: ((field: GffField, write: FieldWrite) => void) | undefined
  /** These tokens hold the position of a new item. */
  readonly #positions = new Set<string | undefined>()

  /** `name` is the file's, for messages. A token in `memory` may hold a name, such as `tlk:greeting`, which counts as 0. */
  constructor(
    root: GffStruct,
    name: string,
    memory: Memory,
    options: TextOptions,
    onWrite?: (field: GffField, write: FieldWrite) => void,
  ) {
    this.#root = root
    this.#name = name
    this.#memory = memory
    this.#options = options
    this.#onWrite = onWrite
  }

  take(step: FieldStep, parent: readonly string[] = []): void {
    if (step.kind === 'add') this.#add(step, parent)
    else if (step.kind === 'store') this.#store(step, parent)
    else if (tokenOf(step.key) && !this.#memory.get(tokenOf(step.key) as string)?.includes('\\'))
      this.#store(step, parent)
    else {
      const { path, part } = splitFieldKey(valueIn(this.#memory, { ...step, value: step.key }))
      const field = this.#find(path, step.place)
      if ('fields' in field) throw this.#lacks(path, step.place)
      this.#set(field, step, part, false)
    }
  }

  #store(entry: Entry, path: readonly string[]): void {
    const word = entry.value.toLowerCase()
    // A path is kept with a backslash, so that it can be told from a value.
    const value = word === 'listindex' ? path.at(-1) : word === '!fieldpath' ? `\\${path.join('\\')}` : undefined
    this.#positions[word === 'listindex' ? 'add' : 'delete'](tokenOf(entry.key))
    this.#memory.set(tokenOf(entry.key) as string, value ?? valueIn(this.#memory, entry))
  }

  #lacks(path: readonly string[], place: Place | undefined, what: string = 'field'): InputError {
    return new InputError('installer/not-in-game', `${this.#name} has no ${what} ${path.join('\\')}`, place)
  }

  #find(path: readonly string[], place: Place | undefined): Node {
    let node: Node = this.#root
    for (const step of path) {
      const isList: boolean = !('fields' in node) && node.type === 'list'
      const next: Node | undefined = isList
        ? (node as GffField<'list'>).value[/^\d+$/.test(step) ? Number(step) : -1]
        : inside(node)?.fields.find(({ label }) => label === step)
      if (!next) throw this.#lacks(path, place)
      node = next
    }
    return node
  }

  #value(type: GffField['type'], entry: Entry, language?: number): GffField['value'] {
    const text = valueIn(this.#memory, entry)
    const encoding = language === undefined ? this.#options.encoding : this.#options.languageEncoding(language)
    return unlessFaulty(
      () => fieldValue(type, text, encoding),
      ({ code, message }): never => {
        throw new InputError(code, message, entry.place)
      },
    ) as GffField['value']
  }

  #set(field: GffField, written: Entry, part: FieldWrite['part'], isAdded: boolean): void {
    const [token, held] = [tokenOf(written.value), valueIn(this.#memory, written)]
    const isNumber = part === 'strref' || !['cexostring', 'resref', 'cexolocstring'].includes(field.type)
    const name = token && parseReference(held) ? held : undefined
    if (name && !isNumber) throw new InputError('installer/bad-value', 'A name cannot stand for a text', written.place)
    const entry = name ? { ...written, value: '0' } : written
    if ((field.type === 'cexolocstring') !== (part !== undefined)) {
      const message = `${quoted(field.label)} is ${part === undefined ? 'a text that needs (strref) or (lang0) after its name' : 'not a text with languages'}`
      throw new InputError('installer/bad-value', message, entry.place)
    }
    if (field.type !== 'cexolocstring') Object.assign(field, { value: this.#value(field.type, entry) })
    else if (typeof part !== 'number') field.value.strref = this.#value('dword', entry) as number
    else {
      const text = { language: part, text: this.#value('cexostring', entry, part) as string }
      const at = field.value.texts.findIndex(({ language }) => language === part)
      field.value.texts[at < 0 ? field.value.texts.length : at] = text
    }
    this.#onWrite?.(field, { part, isAdded, name, isPosition: this.#positions.has(token), place: entry.place })
  }

  #add(step: NewField, outer: readonly string[]): void {
    const { type, label, values, place } = step
    const path = step.path === '' ? [...outer] : splitFieldKey(step.path).path
    const parent = this.#find(path, place)
    const typeId = entryOf({ entries: values }, 'TypeId')
    const struct = (position: number): GffStruct => {
      const id = !typeId ? 0 : /^listindex$/i.test(typeId.value) ? position : (this.#value('dword', typeId) as number)
      return { id, fields: [] }
    }
    if (type === 'struct' && !('fields' in parent) && parent.type === 'list') {
      path.push(String(parent.value.push(struct(parent.value.length)) - 1))
    } else {
      const fields = label === '' ? undefined : inside(parent)?.fields
      if (!fields) throw this.#lacks(path, place, label === '' ? 'list' : 'struct')
      const empty = { struct: struct(0), list: [], cexolocstring: { strref: NONE, texts: [] } }[type as string]
      const at = fields.findIndex((field) => field.label === label)
      // Another mod may have added the same field. What it has put into a list stays.
      const field =
        fields[at]?.type === type && type !== 'cexolocstring' ? fields[at] : ({ label, type, value: empty } as GffField)
      fields[at < 0 ? fields.length : at] = field
      for (const entry of values) {
        const { part } = splitFieldKey(`(${entry.key})`)
        if (type === 'cexolocstring' ? part !== undefined : !empty && /^value$/i.test(entry.key))
          this.#set(field, entry, part, true)
      }
      path.push(label)
    }
    // The position of a new item is known before its fields are added.
    for (const inner of step.steps) if (inner.kind === 'store') this.take(inner, path)
    for (const inner of step.steps) if (inner.kind !== 'store') this.take(inner, path)
  }
}
