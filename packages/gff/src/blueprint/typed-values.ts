// Gives each value of a blueprint's source its type and its long form, which is how a patch would state it.
import { didYouMean, nearest, quoted, suggesting, type Tree } from '@modbuild/contract'
import { parseReference } from '@modbuild/games'
import { INTEGER_RANGES, type JsonMember, type JsonNode, toBase64 } from '@modbuild/io'
import { splitKey, type WrittenTree, warnIfCut } from '../changes/read-patch.ts'
import { BASE64, type GffTree, STRREF, STRUCT_ID } from '../changes/tree.ts'
import { LANGUAGE_WORDS, languageOf } from '../talk/vocabulary.ts'
import type { Range, Token, ValueReader } from '../text/value-reader.ts'
import { isLabel, type Rows } from './rows.ts'
import { type FieldShape, type Shape, usualId, VARIABLE_TYPES } from './shapes.ts'

export const DELETE = 'delete'
export const STRREF_WORD = 'strref'

const FLAGS = new Map(Object.entries({ true: '1', yes: '1', false: '0', no: '0' }))
/** Each type of blueprint has its own label for these. */
const SYNONYMS: readonly (readonly string[])[] = [
  ['LocName', 'LocalizedName', 'FirstName', 'Name'],
  ['FactionID', 'Faction'],
]

export function leaf(type: string, value: string | number, range: Range): WrittenTree {
  return { type, value: String(value), range }
}

export class Typist {
  readonly reader: ValueReader
  readonly #rows: Rows
  readonly #isPartial: boolean

  constructor(reader: ValueReader, rows: Rows, isPartial: boolean) {
    this.reader = reader
    this.#rows = rows
    this.#isPartial = isPartial
  }

  isQuoted({ offset }: JsonNode): boolean {
    return /["'|>]/.test(this.reader.source.text[offset])
  }

  /** Gives the text of a single value. `what` names it in messages. */
  token(node: JsonNode, what: string, isProse: boolean = false): Token {
    const { reader } = this
    if (node.kind === 'null') {
      const isCut = /^[ \t]*#\S/.test(reader.source.text.slice(node.offset, node.offset + 80))
      const hint = node.length > 0 || isCut ? 'If this is a text, put it in quotes.' : 'Write "" for an empty text.'
      throw reader.error('wrong-type', `${what} has no value`, node, hint)
    }
    if (node.kind !== 'string') {
      const hint = 'Put a text in quotes if it holds ": ", or starts with a sign such as [, { or -.'
      throw reader.error('wrong-type', `${what} must be one text or number`, node, hint)
    }
    this.#refuseLostWord(node)
    warnIfCut(reader, node, isProse || node.value.includes(' '))
    return { offset: node.offset, length: node.length, text: node.value }
  }

  /** Gives the number of a row, if the text is its label. */
  row(token: Token, table: string | undefined): string {
    const text = token.text.trim()
    if (table === undefined || !isLabel(text)) return text
    if (this.#isPartial && !this.#rows.has(table)) return '0'
    return String(this.#rows.numberOf(table, { ...token, text }, this.reader))
  }

  /** `mark` is the type that the key states. `old` is the field that this one replaces. */
  value(node: JsonNode, name: string, mark: string, field: FieldShape, old?: Tree): WrittenTree {
    const types = field.schema?.types ?? []
    const type = mark || (types.length === 1 ? types[0] : (old?.type.replace(BASE64, '') ?? ''))
    if (type === 'cexolocstring') return this.#localised(node, name, old)
    if (type === 'struct') return { ...this.item(node, name, field, usualId(field, 0)), type }
    if (node.kind === 'array' && (type === 'vector' || type === 'orientation')) {
      return { type, range: node, items: node.items.map((item) => leaf('', this.token(item, name).text, item)) }
    }
    if (type === 'list') {
      const items = this.itemsOf(node, name).map((item, index) => this.item(item, name, field, usualId(field, index)))
      return { type, range: node, items }
    }
    const token = this.token(node, name)
    if (!(type in INTEGER_RANGES)) return leaf(type, token.text, node)
    if (/^[-+]?\d+\.\d+$/.test(token.text)) {
      throw this.reader.error('wrong-type', `${name} must be a whole number, not ${quoted(token.text)}`, node)
    }
    const flag = field.table === undefined ? FLAGS.get(token.text.toLowerCase()) : undefined
    return leaf(type, flag ?? this.row(token, field.table), node)
  }

  itemsOf(node: JsonNode, name: string): readonly JsonNode[] {
    if (node.kind === 'array') return node.items
    const hint = 'Write its items as [a, b], or each on a line that starts with "- ". An empty list is [].'
    throw this.reader.error('wrong-type', `${name} must be a list of items`, node, hint)
  }

  /** Reads an item of the list `name`. It gets the toolset's usual value for each field that it leaves out. */
  item(node: JsonNode, name: string, { inner, schema }: FieldShape, id: number, isInSlot = false): WrittenTree {
    const fields = usualFields(inner, id, { offset: node.offset })
    const stated = new Set<string>()
    if (node.kind === 'object') {
      for (const member of node.members) {
        const [key, mark] = splitKey(member)
        this.once(stated, key, member)
        if (mark === DELETE) fields.delete(this.deleted(member, key))
        else fields.set(key, this.#member(member, inner))
      }
    } else if (inner.main) fields.set(inner.main, this.value(node, inner.main, '', inner.field(inner.main)))
    else throw this.reader.error('wrong-type', `An item of ${name} must be its fields, as in { Name: x }`, node)
    if (schema?.structId === 'slot' && !isInSlot && !stated.has(STRUCT_ID)) {
      const hint = `Write ${name} as slots with their items, as in "right hand: my_sword".`
      throw this.reader.error('missing-key', 'This item is in no slot', node, hint)
    }
    const value = fields.get('Value')
    if (value?.type === '')
      fields.set('Value', { ...value, type: VARIABLE_TYPES[Number(fields.get('Type')?.value)] ?? '' })
    return { type: '', range: node, fields }
  }

  /** Refuses a key that a map has twice. */
  once(seen: Set<string>, key: string, member: JsonMember): void {
    if (seen.has(key)) throw this.reader.error('duplicate-key', `${quoted(key)} is here twice`, member.key)
    seen.add(key)
  }

  /** Refuses a value after `(delete)`, and gives the name back. */
  deleted({ value }: JsonMember, name: string): string {
    if (value.kind === 'null') return name
    throw this.reader.error('bad-patch', `Nothing may follow "${name} (delete):" here`, value)
  }

  unknownField(name: string, { schema }: Shape, range: Range, others: readonly string[] = []): Error {
    const labels = [...(schema?.fields.keys() ?? []), ...others]
    const synonym = SYNONYMS.find((group) => group.includes(name))?.find((label) => labels.includes(label))
    const near = suggesting(name, synonym ?? nearest(name, labels))
    const hint = near.hint ?? `To add a field of your own, state its type, as in "${name} (int)".`
    const message = `${quoted(name)} is no known field${schema ? ` of this ${schema.name}` : ''}`
    return this.reader.error('no-such-field', message, range, { ...near, hint })
  }

  /** Gives a language or the strref by the name that it has in a tree. */
  part(key: string, range: Range): string {
    const word = key.toLowerCase()
    if (word === STRREF_WORD || word === STRREF) return STRREF
    const language = languageOf(word) ?? /^\d+(#\d+)?$/.exec(word)?.[0]
    if (language !== undefined) return String(language)
    const hint =
      didYouMean(word, [...LANGUAGE_WORDS, STRREF_WORD]) ?? 'If this is a part of the text, put that in quotes.'
    throw this.reader.error('unknown-key', `${quoted(key)} is no language`, range, hint)
  }

  #member(member: JsonMember, shape: Shape): WrittenTree {
    const [key, mark] = splitKey(member)
    const field = shape.field(key)
    if (!mark && !field.schema && key !== STRUCT_ID) throw this.unknownField(key, shape, member.key)
    return this.value(member.value, key, mark, field)
  }

  /** A plain text stands for the whole string. A map of languages changes those, and leaves the others. */
  #localised(node: JsonNode, name: string, old: Tree | undefined): WrittenTree {
    const fields = new Map<string, WrittenTree>()
    const result = { type: 'cexolocstring', range: node, fields }
    if (node.kind !== 'object') {
      const { text } = this.token(node, name, true)
      fields.set(!this.isQuoted(node) && parseReference(text)?.space === 'tlk' ? STRREF : '0', leaf('', text, node))
      return result
    }
    for (const [key, { raw }] of (old?.type === result.type ? old.fields : []) as Map<string, GffTree>) {
      fields.set(key, key === STRREF ? leaf('', raw as number, node) : leaf(BASE64, toBase64(raw as string), node))
    }
    const stated = new Set<string>()
    for (const member of node.members) {
      const [word, mark] = splitKey(member)
      const key = this.part(word, member.key)
      this.once(stated, key, member)
      if (mark === DELETE && this.deleted(member, word)) fields.delete(key)
      else if (mark && mark !== `text${BASE64}`)
        throw this.reader.error('bad-patch', `A language cannot be "(${mark})"`, member.key)
      else fields.set(key, leaf(mark, this.token(member.value, `${name}.${word}`, key !== STRREF).text, member.value))
    }
    return result
  }

  /** YAML takes a first word that starts with `!` or `&` for a tag or an anchor, and leaves it out of the text. */
  #refuseLostWord({ offset }: JsonNode): void {
    const { text } = this.reader.source
    const lost = /[:,[-][ \t]*([!&]\S*)[ \t]*$/.exec(text.slice(Math.max(0, offset - 80), offset))?.[1]
    if (lost === undefined || (lost[0] === '&' && text.includes(`*${lost.slice(1)}`))) return
    const message = `YAML leaves ${quoted(lost)} out of this text`
    throw this.reader.error(
      'wrong-type',
      message,
      { offset: text.lastIndexOf(lost, offset), length: lost.length },
      'Put the whole text in quotes.',
    )
  }
}

export function usualFields({ schema }: Shape, id: number, range: Range): Map<string, WrittenTree> {
  const fields = new Map<string, WrittenTree>([[STRUCT_ID, leaf('', id, range)]])
  for (const { label, types, isUsual, usualValue } of schema?.fields.values() ?? []) {
    if (!isUsual) continue
    const type = types.length === 1 ? types[0] : ''
    if (type === 'list') fields.set(label, { type, range, items: [] })
    else if (type === 'cexolocstring') fields.set(label, { type, range, fields: new Map() })
    else fields.set(label, leaf(type, usualValue ?? '', range))
  }
  return fields
}
