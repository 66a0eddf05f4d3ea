// Joins what the schemas know of each field of a blueprint: its type, its usual value, and the table that it names.
import { extensionOf, memoize, stemOf } from '@modbuild/contract'
import references from '../../../../schemas/nwn/gff-references.json' with { type: 'json' }
import { labelOfName } from '../changes/tree.ts'
import { type FieldSchema, fieldSchemaOf, type StructSchema, usualStruct } from '../field-schemas.ts'
import type { Gff, GffField, GffStruct, GffVersion } from '../model.ts'
import { SLOTS } from '../wording/items.ts'

export interface Shape {
  readonly schema?: StructSchema
  /** An item may be written as the value of this field alone. */
  readonly main?: string
  field(name: string): FieldShape
}

export interface FieldShape {
  readonly schema?: FieldSchema
  /** The field's number is a row of this table. */
  readonly table?: string
  readonly inner: Shape
}

export const EXTENDS = 'extends'
export const SKILLS = 'skills.2da'
export const FACTIONS = 'repute.fac'
/** The game's table has no labels, so we give these. */
export const GENDERS = { table: 'gender', labels: ['male', 'female', 'both', 'other', 'none'] } as const

/** The items of these lists are known by their ids, which have these names. */
export const NAMED_IDS: Readonly<Record<string, ReadonlyMap<string, number> | undefined>> = {
  Equip_ItemList: new Map(SLOTS.map((slot: string, bit: number): [string, number] => [slot, 2 ** bit])),
  StoreList: new Map(Object.entries({ armor: 0, weapons: 4, potions: 2, rings: 3, miscellaneous: 1 })),
}

/** Gives the type of a variable's value by its `Type`. */
export const VARIABLE_TYPES: readonly string[] = ['', 'int', 'float', 'cexostring', 'dword', 'struct']

const MAIN_FIELDS: Readonly<Record<string, string | undefined>> = {
  'base item': 'BaseItem',
  class: 'Class',
  feat: 'Feat',
  'item property': 'PropertyName',
  'named equipment': 'EquippedRes',
  'named item': 'InventoryRes',
  sample: 'Sound',
  skill: 'Rank',
  spawn: 'ResRef',
  'special ability': 'Spell',
  spell: 'Spell',
  template: 'TemplateID',
}
const SKILL_COUNT = 28
const COMMONER = 20

const files: Readonly<Record<string, string>> = references.files
const structs: Readonly<Record<string, Readonly<Record<string, string>> | undefined>> = references.structs

const UNKNOWN: Shape = { field: (): FieldShape => ({ inner: UNKNOWN }) }

function shapeOf(schema: StructSchema | undefined, referenceName: string): Shape {
  if (!schema) return UNKNOWN
  const known = memoize((field: FieldSchema): FieldShape => {
    const kind = structs[referenceName]?.[field.label] ?? ''
    const table = field.label === 'Gender' ? GENDERS.table : /\.(2da|fac)$/.test(kind) ? kind : undefined
    return { schema: field, table, inner: shapeOf(field.inner, kind.slice(1)) }
  })
  const field = (name: string): FieldShape => {
    const found = schema.fields.get(labelOfName(name))
    return found ? known(found) : UNKNOWN.field(name)
  }
  return { schema, main: MAIN_FIELDS[schema.name], field }
}

const ofType = memoize((type: string): Shape => shapeOf(fieldSchemaOf(type), files[type]))

/** Takes a resource such as `goblin.utc`. */
export function blueprintShape(resource: string): Shape {
  return ofType(extensionOf(resource).slice(1))
}

/** Lists every table whose rows such a struct can name. */
export function tablesOf(shape: Shape): string[] {
  const inField = (label: string): string[] => {
    const { table, inner } = shape.field(label)
    return label === 'SkillList' ? [SKILLS] : table ? [table] : tablesOf(inner)
  }
  return [...new Set([...(shape.schema?.fields.keys() ?? [])].flatMap(inField))]
}

/** Gives the id that an item has unless it states one. */
export function usualId({ schema }: FieldShape, index: number): number {
  return schema?.structId === 'index' ? index : typeof schema?.structId === 'number' ? schema.structId : 0
}

/** The Enhanced Edition has a wider copy of some fields, and reads that one first. */
export function wideTwinOf(name: string): string {
  return `x${name}`.slice(0, 16)
}

export function withFields(struct: GffStruct, fields: readonly GffField[]): GffStruct {
  const fresh = new Map(fields.map((field: GffField): [string, GffField] => [field.label, field]))
  const kept = struct.fields.map((field: GffField): GffField => {
    const replacement = fresh.get(field.label)
    fresh.delete(field.label)
    return replacement ?? field
  })
  return { id: struct.id, fields: [...kept, ...fresh.values()] }
}

/** Gives what a blueprint is before its source states anything: its parent under a new name, or a new one of the toolset. */
export function startOf(resource: string, parent: Gff | undefined, version: GffVersion): Gff {
  const [shape, type] = [blueprintShape(resource), extensionOf(resource).slice(1)]
  const name = Buffer.from(stemOf(resource)).toString('latin1')
  const own = type === 'utm' ? 'ResRef' : 'TemplateResRef'
  const fields: GffField[] = shape.field(own).schema ? [{ label: own, type: 'resref', value: name }] : []
  const addList = (label: string, ids: readonly number[], stated: readonly GffField[] = []): void => {
    const item = (id: number): GffStruct => withFields(usualStruct(shape.field(label).inner.schema, id), stated)
    fields.push({ label, type: 'list', value: ids.map(item) })
  }
  if (!parent && shape.field('Tag').schema) fields.push({ label: 'Tag', type: 'cexostring', value: name })
  if (!parent && type === 'utm') addList('StoreList', [...(NAMED_IDS.StoreList?.values() ?? [])])
  if (!parent && type === 'utc') {
    addList('SkillList', new Array<number>(SKILL_COUNT).fill(0))
    addList('ClassList', [usualId(shape.field('ClassList'), 0)], [{ label: 'Class', type: 'int', value: COMMONER }])
  }
  const root = withFields(parent?.root ?? usualStruct(shape.schema), fields)
  return { fileType: type.toUpperCase().padEnd(4), version, root }
}
