// Describes a blueprint's source to editors. It accepts all that the reader does, and knows no tables.
import type { Json } from '@modbuild/contract'
import { INTEGER_RANGES, type IntegerType } from '@modbuild/io'
import { LANGUAGE_WORDS } from '../talk/vocabulary.ts'
import { blueprintShape, EXTENDS, type FieldShape, GENDERS, NAMED_IDS, type Shape } from './shapes.ts'
import { STRREF_WORD } from './typed-values.ts'

type Schema = { readonly [key: string]: Json }

/** An editor's YAML reads `007` as a number and `true` as a truth value, where we read a text. */
const TEXT: Schema = { type: ['string', 'number', 'boolean'] }
/** These keys have a mark such as `(delete)`, are paths, or start with `__`. */
const OTHER_KEYS: Schema = { '[(.\\[#%]|^__|^<<$': {} }

function mapOf(properties: Schema, others: Schema = OTHER_KEYS): Schema {
  return { type: 'object', properties, patternProperties: others, additionalProperties: false }
}

function structOf(shape: Shape): Schema {
  const labels = [...(shape.schema?.fields.keys() ?? [])]
  if (labels.length === 0) return { type: 'object' }
  return mapOf(Object.fromEntries(labels.map((label: string) => [label, described(label, shape.field(label))])))
}

function itemOf({ inner }: FieldShape): Schema {
  return inner.main ? { anyOf: [schemaOf(inner.main, inner.field(inner.main)), structOf(inner)] } : structOf(inner)
}

function listOf(label: string, field: FieldShape): Schema {
  const list = { type: 'array', items: itemOf(field) }
  if (label === 'VarTable' || label === 'SkillList') return { anyOf: [{ type: 'object' }, list] }
  const names = [...(NAMED_IDS[label]?.keys() ?? [])]
  if (names.length === 0) return list
  const entry = label === 'StoreList' ? listOf('ItemList', field.inner.field('ItemList')) : list.items
  return { anyOf: [mapOf(Object.fromEntries(names.map((name) => [name, entry])), { '[-_(A-Z]': {} }), list] }
}

function schemaOf(label: string, field: FieldShape): Schema {
  const [type, other] = field.schema?.types ?? []
  if (other) return {}
  if (type === 'list') return listOf(label, field)
  if (type === 'cexolocstring') return { anyOf: [TEXT, { $ref: '#/definitions/languages' }] }
  if (!(type in INTEGER_RANGES)) return type === 'float' ? { type: ['number', 'string'] } : TEXT
  const [minimum, maximum] = INTEGER_RANGES[type as IntegerType].map(Number)
  if (field.table === GENDERS.table) return { type: ['integer', 'string'], minimum, maximum, examples: GENDERS.labels }
  if (field.table) return { type: ['integer', 'string'], minimum, maximum }
  return {
    type: ['integer', 'boolean', 'string'],
    minimum,
    maximum,
    pattern: ':|^\\s*[-+]?\\d|^(yes|no|Yes|No|YES|NO)$',
  }
}

function described(label: string, field: FieldShape): Schema {
  const { types = [], usualValue, isUsual } = field.schema ?? {}
  const row =
    field.table && field.table !== GENDERS.table && ` It is a row of ${field.table}, by its number or its label.`
  const usual = isUsual && usualValue !== undefined && usualValue !== '' && ` Its usual value is ${usualValue}.`
  return {
    description: `The type of this field is ${types.join(' or ')}.${row || ''}${usual || ''}`,
    ...schemaOf(label, field),
  }
}

/** Takes an extension such as `utc`. */
export function blueprintJsonSchema(type: string): Schema {
  const shape = blueprintShape(`any.${type}`)
  const { properties, ...root } = structOf(shape)
  const parent = {
    ...TEXT,
    description: 'The blueprint that this one starts from. It can be in the mod, a hak or the game.',
  }
  const parts = Object.fromEntries([STRREF_WORD, ...LANGUAGE_WORDS].map((word: string) => [word, TEXT]))
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: `The fields of this ${shape.schema?.name}`,
    ...root,
    properties: { [EXTENDS]: parent, ...(properties as Schema) },
    definitions: { languages: mapOf(parts, { '[(\\dA-Z]|^id$': {} }) },
  }
}
