// Four lists may be written as maps: skills, variables, equipment and a store's pages. Such a map changes the items
// that it names, and leaves the others as they are.
import { didYouMean, quoted, type Step, type Tree } from '@modbuild/contract'
import type { JsonMember, JsonNode } from '@modbuild/io'
import { splitKey, type WrittenChange, type WrittenTree } from '../changes/read-patch.ts'
import { STRUCT_ID } from '../changes/tree.ts'
import type { Range } from '../text/value-reader.ts'
import { valueIn } from '../wording/items.ts'
import { type FieldShape, NAMED_IDS, SKILLS, VARIABLE_TYPES } from './shapes.ts'
import { DELETE, leaf, type Typist, usualFields } from './typed-values.ts'

export type BareChange = Omit<WrittenChange, 'by'> & { readonly range: Range }

interface NamedList {
  readonly name: string
  readonly field: FieldShape
  /** These are the items that it starts with. */
  readonly items: readonly Tree[]
  readonly members: readonly JsonMember[]
  readonly typist: Typist
}

const SKILL_LIMIT = 1000
const WHOLE = /^(?:0|-?[1-9]\d*)$/
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/
/** A person or a program could take these for a number as well as for a text. */
const DOUBTFUL = /^(?:[-+]?[\d.,_]*\d[\d.,_]*(?:e[-+]?\d+)?f?|0x[\da-f]+|true|false|yes|no|on|off)$/i

export const NAMED_LISTS: Readonly<Record<string, ((list: NamedList) => BareChange[]) | undefined>> = {
  SkillList: skills,
  VarTable: variables,
  Equip_ItemList: byIds,
  StoreList: byIds,
}

function skills({ name, field, items, members, typist }: NamedList): BareChange[] {
  const ranks = new Map<number, JsonNode>()
  const seen = new Set<string>()
  for (const member of members) {
    const { key, value } = member
    const token = { ...key, text: key.value }
    const row = Number(typist.reader.number({ ...token, text: typist.row(token, SKILLS) }, 'word', 'The skill'))
    if (row >= SKILL_LIMIT) throw typist.reader.error('range', `A skill's number must be below ${SKILL_LIMIT}`, key)
    typist.once(seen, `skill ${row}`, member)
    ranks.set(row, value)
  }
  const changes: BareChange[] = []
  for (let index = 0; index <= Math.max(...ranks.keys()); index++) {
    const node = ranks.get(index)
    const range = node ?? members[0].key
    const value = node
      ? typist.item(node, name, field, 0)
      : { type: '', range, fields: usualFields(field.inner, 0, range) }
    if (index >= items.length) changes.push({ op: 'add', path: [name, {}], value, range })
    else if (node) changes.push({ op: 'set', path: [name, { index }], value, range })
  }
  return changes
}

function typeOfVariable(node: JsonNode, name: string, typist: Typist): string {
  const { text } = typist.token(node, name)
  if (typist.isQuoted(node)) return 'cexostring'
  if (WHOLE.test(text) || /^(tlk|[\w-]+\.2da):\S+$/i.test(text)) return 'int'
  if (DECIMAL.test(text)) return 'float'
  if (!DOUBTFUL.test(text)) return 'cexostring'
  const hint = 'Write a whole number as 7, a float as 7.0, and a text in quotes.'
  throw typist.reader.error('wrong-type', `${name} is ${text}, which could be a number or a text`, node, hint)
}

function variables({ name, field, items, members, typist }: NamedList): BareChange[] {
  const seen = new Set<string>()
  return members.flatMap((member: JsonMember): BareChange | [] => {
    const [variable, mark] = splitKey(member)
    const { key, value: node } = member
    typist.once(seen, variable, member)
    const index = items.findIndex((item: Tree): boolean => valueIn(item, 'Name') === variable)
    if (mark === DELETE) return removal(name, index, typist.deleted(member, variable), key, typist)
    const type = mark || typeOfVariable(node, variable, typist)
    const kind = VARIABLE_TYPES.indexOf(type)
    if (kind < 1) throw typist.reader.unknownType({ ...key, text: mark }, quoted(mark), VARIABLE_TYPES.slice(1))
    const fields = usualFields(field.inner, 0, key)
      .set('Name', leaf('cexostring', variable, { offset: key.offset, length: mark ? variable.length : key.length }))
      .set('Type', leaf('dword', kind, { offset: node.offset }))
      .set('Value', typist.value(node, variable, type, field.inner.field('Value')))
    const value = { type: '', range: node, fields }
    return { op: index < 0 ? 'add' : 'set', path: [name, index < 0 ? {} : { index }], value, range: key }
  })
}

/** New items go where the toolset has them, which is the order of the names. */
function byIds({ name, field, items, members, typist }: NamedList): BareChange[] {
  const ids = NAMED_IDS[name] as ReadonlyMap<string, number>
  const [order, seen] = [[...ids.values()], new Set<string>()]
  const ranks = items.map((item: Tree): number => order.indexOf(Number(valueIn(item, STRUCT_ID))))
  const ranked = members.map((member: JsonMember) => {
    const [written, mark] = splitKey(member)
    const word = written.toLowerCase().replace(/[-_]/, ' ')
    const id = ids.get(word)
    if (id === undefined || (mark && mark !== DELETE)) {
      const hint = didYouMean(word, ids.keys()) ?? `It has: ${[...ids.keys()].join(', ')}.`
      throw typist.reader.error('unknown-key', `${name} has no ${quoted(member.key.value)}`, member.key, hint)
    }
    typist.once(seen, word, member)
    return { member, word, mark, id, rank: order.indexOf(id) }
  })
  return ranked
    .sort((a, b): number => a.rank - b.rank)
    .flatMap(({ member, word, mark, id, rank }): BareChange | [] => {
      const [index, { key: range, value: node }] = [ranks.indexOf(rank), member]
      if (mark) return removal(name, index, typist.deleted(member, word), range, typist)
      const page = (): WrittenTree => {
        const list = typist.value(node, word, '', field.inner.field('ItemList'))
        return { type: '', range, fields: usualFields(field.inner, id, range).set('ItemList', list) }
      }
      const value = name === 'StoreList' ? page() : typist.item(node, name, field, id, true)
      if (index >= 0) return { op: 'set', path: [name, { index }], value, range }
      const next = ranks.findIndex((other: number): boolean => other > rank)
      return { op: 'add', path: [name, {}], value, before: next < 0 ? undefined : { index: next }, range }
    })
}

/** An item that is already gone is no error, so that it can be taken out of a parent without breaking the variants. */
export function removal(
  list: Step | Step[],
  index: number,
  shown: string,
  range: Range,
  { reader }: Typist,
): BareChange | [] {
  if (index >= 0) return { op: 'delete', path: [...[list].flat(), { index }], range }
  reader.warn('nothing-to-delete', `There is no ${quoted(shown)} here to delete`, range, 'Take this entry out.')
  return []
}
