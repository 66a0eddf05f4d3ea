import { identitiesOf, showPath } from '@modbuild/changes'
import {
  type Change,
  groupBy,
  type ItemStep,
  memoize,
  nearest,
  quoted,
  type Step,
  suggesting,
  type Tree,
  unlessFaulty,
} from '@modbuild/contract'
import { GFF_TYPES, type GffField, type GffStruct, type GffType, LABEL_LIMIT } from '../model.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { type NumberType, type Range, type Token, trimmed, type ValueReader } from '../text/value-reader.ts'
import type { GffPatch, WrittenChange, WrittenTree } from './read-patch.ts'
import {
  BASE64,
  FILE_TYPE,
  fieldTree,
  type GffTree,
  itemTree,
  keyOf,
  labelOfName,
  rawOf,
  STRREF,
  STRUCT_ID,
  stringTree,
  type TreeOptions,
  VERSION,
} from './tree.ts'

/** Past this many, the patch is most likely for another file. */
const FAULT_LIMIT = 25

/** Finds each path of a patch in its base, and gives each value the type of its field. A fault goes to the reader's findings. */
export function fitGffPatch({ changes, reader }: GffPatch, base: Tree): Change[] {
  const fitter = new Fitter(reader, base)
  const fitted: Change[] = []
  let faults = 0
  for (const change of changes) {
    const each = unlessFaulty(() => fitter.fit(change), reader.findings.add.bind(reader.findings))
    if (each) fitted.push(each)
    else if (++faults === FAULT_LIMIT) break
  }
  const identities = new Map<Change, string>()
  for (const [list, added] of groupBy(fitted, (change: Change) => fitter.listsOfNewItems.get(change))) {
    const found = list
      ? identitiesOf(
          added.map(({ value }: Change): Tree => value as Tree),
          list,
        )
      : []
    for (const [index, identity] of found.entries()) identities.set(added[index], identity)
  }
  return fitted.map((change: Change): Change => ({ ...change, identity: identities.get(change) }))
}

class Fitter {
  readonly listsOfNewItems = new Map<Change, Tree>()
  readonly #reader: ValueReader
  readonly #base: Tree
  readonly #options: TreeOptions
  /** Indexes the items of a list by the values of some of their fields, whose names are joined by commas. */
  readonly #indexes = memoize(({ items = [] }: Tree) =>
    memoize((names: string) => groupBy(items.keys(), (index) => keyOf(items[index], names.split(','))?.toLowerCase())),
  )

  constructor(reader: ValueReader, base: Tree) {
    this.#reader = reader
    this.#base = base
    this.#options = { text: reader.options, fileType: rawOf(base.fields?.get(FILE_TYPE) as Tree) as string }
  }

  fit({ op, path: written, value, before: next, by }: WrittenChange): Change {
    const { range } = by
    const path: Step[] = []
    let parent = this.#base
    for (const step of written.slice(0, -1)) {
      const [found, child] = this.#find(parent, step, path, range)
      path.push(found)
      parent = child
    }
    const last = written.at(-1) as Step
    const depth = path.filter((step: Step): boolean => typeof step === 'string').length
    if (op === 'add' || op === 'move') {
      if (!parent.items) throw this.#reader.error('bad-patch', `${showPath(path)} is no list`, range)
      const before = next && (this.#find(parent, next, path, range)[0] as ItemStep)
      if (!value) return { op, path: [...path, this.#find(parent, last, path, range)[0]], before, by }
      const item = this.#item(value, path, depth)
      const change = { op, path: [...path, { key: item.keys?.[0] }], value: item, before, by }
      this.listsOfNewItems.set(change, parent)
      return change
    }
    // A field need not be there yet if its type is stated, or follows from its name.
    const mayBeNew = value && typeof last === 'string' && parent.fields && (value.type || parent.type !== 'struct')
    const [step, old] = mayBeNew ? [last, parent.fields?.get(last)] : this.#find(parent, last, path, range, !!value)
    if (!value) {
      if (String(step).startsWith('__')) throw this.#reader.error('bad-patch', `${step} cannot be deleted`, range)
      return { op, path: [...path, step], by }
    }
    if (typeof step !== 'string') return { op, path: [...path, step], value: this.#item(value, path, depth), by }
    // A plain text for a localised string is its first language, and leaves the rest as it is.
    if (old?.type === 'cexolocstring' && value.type === '' && value.value !== undefined) {
      return { op, path: [...path, step, '0'], value: this.#part('0', value), by }
    }
    const typed = { ...value, type: value.type || (old?.type.replace(BASE64, '') ?? '') }
    const fitted = parent.type === 'struct' ? this.#field(step, typed, depth) : this.#part(step, value)
    if (!old && step.startsWith('__')) throw this.#reader.error('bad-patch', `Only the root has ${step}`, range)
    return { op: old ? op : 'add', path: [...path, step], value: fitted, by }
  }

  #find(parent: Tree, step: Step, path: readonly Step[], range: Range, canAdd: boolean = false): [Step, Tree] {
    const where = path.length > 0 ? showPath(path) : 'The file'
    const missing = (what: string, advice?: Parameters<ValueReader['error']>[3]): Error =>
      this.#reader.error('no-such-field', `${where} has ${what}`, range, advice)
    if (typeof step === 'string') {
      const field = parent.fields?.get(step)
      if (field) return [step, field]
      const near = suggesting(step, nearest(step, parent.fields?.keys() ?? []))
      const add = canAdd && parent.fields ? `To add it, state its type, as in "${step} (int)".` : ''
      const choose = parent.items ? 'Choose an item of this list first, as in [0] or [Tag=chest].' : ''
      throw missing(`no field ${quoted(step)}`, {
        ...near,
        hint: `${near.hint ?? ''} ${add}${choose}`.trim() || undefined,
      })
    }
    const { items } = parent
    if (!items) throw missing('no items, because it is no list')
    const key = step.key?.replace(/, +(?=[^,=]+=)/g, ',')
    const found =
      key === undefined
        ? [step.index as number]
        : (this.#indexes(parent)(key.replace(/=[^,]*/g, '')).get(key.toLowerCase()) ?? [])
    if (found.length > 1) {
      throw missing(
        `${found.length} items with ${key}`,
        `Add another field after a comma, or give a position, such as [${found[0]}].`,
      )
    }
    const [index] = found
    if (items[index]) return [items[index].keys?.includes(key as string) ? { key, index } : { index }, items[index]]
    if (key === undefined) throw missing(`no item ${index}`, `It has ${items.length}, which count from 0.`)
    const [field] = key.split('=')
    const near = nearest(field, items[0]?.fields?.keys() ?? [])
    throw missing(`no item with ${key}`, near === field ? undefined : suggesting(field, near))
  }

  #item(written: WrittenTree, path: readonly Step[], depth: number): GffTree {
    const label = labelOfName(path.at(-1) as string)
    return itemTree(this.#struct(written, depth), label, this.#options, written.place)
  }

  #struct({ fields, range }: WrittenTree, depth: number): GffStruct {
    this.#reader.checkDepth(depth, range)
    if (!fields)
      throw this.#reader.error('wrong-type', 'A struct is a map of its fields, as in "Feat (word): 28"', range)
    const parts = Array.from(fields, ([name, field]): [string, Tree] => [name, this.#field(name, field, depth)])
    return rawOf({ type: 'struct', fields: new Map(parts) }) as GffStruct
  }

  #token({ value, range }: WrittenTree, name: string): Token {
    if (value !== undefined) return { offset: range.offset, length: range.length, text: value }
    throw this.#reader.error('wrong-type', `${name} must be a text or a number`, range)
  }

  /** Reads the strref of a localised string, or one of its texts. */
  #part(name: string, written: WrittenTree): GffTree {
    const [reader, token] = [this.#reader, this.#token(written, name)]
    if (name === STRREF) {
      const raw = reader.strref(trimmed(token))
      return { type: 'strref', value: String(raw), raw }
    }
    if (!/^(0|[1-9]\d{0,9})(#\d+)?$/.test(name)) {
      throw reader.error(
        'unknown-key',
        `A localised string has "id" and the numbers of languages, not ${quoted(name)}`,
        token,
      )
    }
    const encoding = reader.options.languageEncoding(reader.id({ ...token, text: name.split('#')[0] }, 'A language'))
    const bytes = written.type.endsWith(BASE64) ? reader.base64(token, 'The text') : reader.string(token, encoding)
    return stringTree('text', bytes, encoding)
  }

  #field(name: string, written: WrittenTree, depth: number): GffTree {
    const reader = this.#reader
    const { range } = written
    if (name === STRUCT_ID || (depth === 0 && (name === FILE_TYPE || name === VERSION))) {
      const token = trimmed(this.#token(written, name))
      const raw =
        name === STRUCT_ID ? reader.id(token, name) : name === VERSION ? reader.version(token) : reader.fileType(token)
      return { type: name === STRUCT_ID ? 'id' : 'name', value: name === STRUCT_ID ? String(raw) : token.text, raw }
    }
    const label = labelOfName(name)
    if (name.startsWith('__') || /\0|[^\0-\xff]/.test(label) || label.length > LABEL_LIMIT) {
      const hint = `A label has at most ${LABEL_LIMIT} bytes. Write any unusual byte in hex, as in %5F.`
      throw reader.error('label', `${quoted(name)} cannot be the label of a field`, range, hint)
    }
    const type = written.type.replace(/^(cexostring|resref):base64$/, '$1') as GffType
    if (!written.type) throw reader.error('missing-key', `${name} needs its type, as in "${name} (int)"`, range)
    if (!GFF_TYPES.includes(type)) throw reader.unknownType({ ...range, text: type }, quoted(type), GFF_TYPES)
    const field = reader.placed({ label, type, value: this.#value(name, type, written, depth) } as GffField, range)
    return { ...fieldTree(field, this.#options), field }
  }

  #value(name: string, type: GffType, written: WrittenTree, depth: number): unknown {
    const reader = this.#reader
    const { range, items } = written
    if (type === 'struct') return this.#struct(written, depth + 1)
    if (type === 'list') {
      if (items) return items.map((item: WrittenTree): GffStruct => this.#struct(item, depth + 1))
      throw reader.error('wrong-type', `${name} must be a list of items`, range, 'An empty list is written [].')
    }
    if (type === 'cexolocstring') {
      const parts = Array.from(written.fields ?? new Map([['0', written]]), ([key, part]): [string, Tree] => [
        key,
        this.#part(key, part),
      ])
      return rawOf({ type, fields: new Map(parts) })
    }
    if (type === 'orientation' || type === 'vector') {
      const tokens = (items ?? [written]).map((item: WrittenTree): Token => trimmed(this.#token(item, name)))
      const words = tokens.flatMap((token: Token): Token[] =>
        token.text.split(/\s+/).map((text) => ({ ...token, text })),
      )
      return reader.components(words, type, name, range)
    }
    const token = this.#token(written, name)
    if (type !== 'void' && type !== 'resref' && type !== 'cexostring')
      return reader.number(trimmed(token), type as NumberType, name)
    const encoding = type === 'resref' ? NAME_ENCODING : reader.options.encoding
    const bytes = type === 'void' || type !== written.type ? reader.base64(token, name) : reader.string(token, encoding)
    return type === 'resref' ? reader.checkResref(bytes, range) : bytes
  }
}
