// Spells the values of a blueprint in the fewest words that `typed-values.ts` reads back.
import { sameTree } from '@modbuild/changes'
import type { Tree } from '@modbuild/contract'
import { INTEGER_RANGES, type Printed, PrintedText } from '@modbuild/io'
import { BASE64, fieldTree, type GffTree, labelOfName, STRREF, STRUCT_ID } from '../changes/tree.ts'
import { usualField } from '../field-schemas.ts'
import type { GffField } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { languageWord } from '../talk/vocabulary.ts'
import { valueIn } from '../wording/items.ts'
import type { Rows } from './rows.ts'
import { type FieldShape, NAMED_IDS, SKILLS, usualId, VARIABLE_TYPES } from './shapes.ts'
import { DELETE, STRREF_WORD } from './typed-values.ts'

export type Members = Map<string, Printed>
export type NameOf = (field: GffField) => string | undefined

export class Printer {
  readonly #rows: Rows
  readonly #options: TextOptions
  readonly #nameOf: NameOf | undefined

  constructor(rows: Rows, options: TextOptions, nameOf?: NameOf) {
    this.#rows = rows
    this.#options = options
    this.#nameOf = nameOf
  }

  /** Adds the type to a key, unless the schema knows it. */
  key(key: string, { type }: Tree, { schema }: FieldShape): string {
    const isKnown = ['id', 'name'].includes(type) || (schema?.types.length === 1 && schema.types[0] === type)
    return isKnown ? key : `${key} (${type})`
  }

  /** `old` is the field that this one replaces. */
  value(name: string, tree: GffTree, field: FieldShape, old?: Tree): Printed {
    const { type, value = '', items } = tree
    if (items) return items.map((item: Tree, index: number): Printed => this.item(item, field, usualId(field, index)))
    if (type === 'struct') return this.item(tree, field, usualId(field, 0))
    const named = this.#nameOf?.({ label: labelOfName(name), type, value: tree.raw } as GffField)
    if (type === 'cexolocstring') return this.#localised(tree, old?.type === type ? old : undefined, named)
    if (type in INTEGER_RANGES && type !== 'id') return named ?? this.#rows.spell(field.table, value)
    return /^(cexostring|resref|void)/.test(type) ? new PrintedText(value) : (named ?? value)
  }

  /** Without `id`, the item's own is never stated. */
  item({ fields = new Map() }: Tree, { inner, schema }: FieldShape, id?: number, isInSlot: boolean = false): Printed {
    const members: Members = new Map()
    const { main } = inner
    const usual = [...(inner.schema?.fields.values() ?? [])].filter(({ isUsual }): boolean => isUsual)
    // A field that repeats a label, such as `Tag#2`, must come after the first.
    const rank = ([name, { items }]: [string, Tree]): number =>
      name === main ? 0 : name.includes('#') ? 3 : items ? 2 : 1
    for (const [name, tree] of [...fields].sort((a, b): number => rank(a) - rank(b))) {
      const field = inner.field(name)
      const known = usual.find(({ label, types }): boolean => label === name && types.length === 1)
      const isUsual =
        name === STRUCT_ID
          ? id === undefined || (tree.value === String(id) && (isInSlot || schema?.structId !== 'slot'))
          : name !== main && known && sameTree(tree, fieldTree(usualField(known), { text: this.#options }))
      if (!isUsual) members.set(this.key(name, tree, field), this.value(name, tree, field))
    }
    for (const { label } of usual) if (!fields.has(label)) members.set(`${label} (${DELETE})`, null)
    const alone = members.size === 1 && main !== undefined ? members.get(main) : undefined
    // A text in brackets would move an item.
    return alone && !(alone instanceof PrintedText && alone.text.startsWith('[')) ? alone : members
  }

  /** Gives a list as a map of the items that differ. The caller must try whether that reads back. */
  namedItems(name: string, field: FieldShape, old: readonly Tree[], items: readonly Tree[]): Members {
    const ids = [...(NAMED_IDS[name] ?? [])]
    const keyOf = (item: Tree, index: number): string => {
      if (name === 'SkillList') return this.#rows.spell(SKILLS, String(index))
      const id = Number(valueIn(item, STRUCT_ID))
      return (name === 'VarTable' ? valueIn(item, 'Name') : ids.find((each) => each[1] === id)?.[0]) ?? ''
    }
    const left = new Map(old.map((item: Tree, index: number): [string, Tree] => [keyOf(item, index), item]))
    const members: Members = new Map()
    for (const [index, item] of items.entries()) {
      const key = keyOf(item, index)
      const isFiller = name === 'SkillList' && index < items.length - 1 && valueIn(item, 'Rank') === '0'
      if (left.has(key) ? !sameTree(left.get(key), item) : !isFiller)
        members.set(...this.#namedItem(name, key, item, field))
      left.delete(key)
    }
    for (const key of left.keys()) members.set(`${key} (${DELETE})`, null)
    return members
  }

  #namedItem(list: string, key: string, item: Tree, field: FieldShape): [string, Printed] {
    if (list === 'SkillList' || list === 'Equip_ItemList') return [key, this.item(item, field)]
    const name = list === 'VarTable' ? 'Value' : 'ItemList'
    const tree = item.fields?.get(name)
    const isTold = !tree || list !== 'VarTable' || VARIABLE_TYPES.slice(1, 4).includes(tree.type)
    return [isTold ? key : `${key} (${tree.type})`, tree ? this.value(name, tree, field.inner.field(name)) : []]
  }

  #localised({ fields = new Map() }: Tree, old: Tree | undefined, named: string | undefined): Printed {
    const english = fields.get('0')
    if (fields.size === 1 && english?.type === 'text') return new PrintedText(english.value as string)
    if (fields.size === 1 && named?.startsWith('tlk:')) return named
    const wordOf = (key: string): string =>
      key === STRREF ? STRREF_WORD : key.includes('#') ? key : languageWord(Number(key))
    const members: Members = new Map()
    for (const [key, part] of fields) {
      if (sameTree(part, old?.fields?.get(key))) continue
      const text = key === STRREF ? (named ?? (part.value as string)) : new PrintedText(part.value as string)
      members.set(part.type.endsWith(BASE64) ? `${wordOf(key)} (${part.type})` : wordOf(key), text)
    }
    for (const key of old?.fields?.keys() ?? []) if (!fields.has(key)) members.set(`${wordOf(key)} (${DELETE})`, null)
    return members
  }
}
