// Writes an object as a GFF struct: the fields of its blueprint, with what scripts have changed.
import { type GffField, type GffStruct, NONE } from '@modbuild/gff'
import { VARIABLE_TYPES } from '../blueprints.ts'
import { type GameObject, TYPES } from '../objects.ts'
import type { World } from '../world.ts'
import { NotModelled } from './calls.ts'
import { hitPointsOf } from './creatures.ts'
import { effectsOn } from './effects.ts'
import { listIn, numberIn, UNKNOWN } from './fields.ts'
import { stackSizeOf } from './inventory.ts'
import { type ItemProperty, parameterTableOf, propertiesOf } from './item-properties.ts'
import { DURATION } from './lasting.ts'
import { rule } from './tables.ts'

type Fields = Map<string, GffField>

/** Scripts often set these, and a blueprint often lacks them. */
// biome-ignore format: a table
const ADDED_TYPES: Readonly<Record<string, GffField['type']>> = {
  Dropable: 'byte', Pickpocketable: 'byte', Infinite: 'byte', Identified: 'byte', Plot: 'byte', Cursed: 'byte', Stolen: 'byte',
  Commandable: 'byte', StackSize: 'word', Gold: 'dword', Experience: 'dword', Tag: 'cexostring', Portrait: 'resref',
}
const NAME_LABELS = ['FirstName', 'LocalizedName', 'LocName']
const NO_PARAMETER = 255

function field(label: string, type: string, value: unknown): GffField {
  return { label, type, value } as GffField
}

function set(fields: Fields, label: string, value: unknown): void {
  const type = fields.get(label)?.type ?? ADDED_TYPES[label]
  if (!type) throw new NotModelled(`A script has changed the field ${label}, which the object's blueprint lacks.`)
  if (Object.is(value, UNKNOWN))
    throw new NotModelled(`No script has set the field ${label}, so the game would choose.`)
  const texts = value ? [{ language: 0, text: value }] : []
  fields.set(label, field(label, type, type === 'cexolocstring' ? { strref: NONE, texts } : value))
}

function setList(fields: Fields, label: string, entries: GffStruct[]): void {
  if (entries.length > 0 || fields.has(label)) fields.set(label, field(label, 'list', entries))
}

function propertyEntry(world: World, { struct }: GameObject, property: ItemProperty): GffStruct {
  // The serial numbers of a blueprint's own properties count back from the end of its list.
  if (property.serial < 0) return listIn(struct, 'PropertiesList').at(property.serial) as GffStruct
  const table = parameterTableOf(world, property)
  const fields = [
    field('PropertyName', 'word', property.type),
    field('Subtype', 'word', Math.max(property.subtype, 0)),
    field('CostTable', 'byte', rule(world, 'itempropdef', 'CostTableResRef', property.type)),
    field('CostValue', 'word', Math.max(property.cost, 0)),
    field('Param1', 'byte', table < 0 ? NO_PARAMETER : table),
    field('Param1Value', 'byte', Math.max(property.parameter, 0)),
    field('ChanceAppear', 'byte', 100),
  ]
  return { id: 0, fields }
}

function variableEntries({ locals }: GameObject): GffStruct[] {
  return Array.from(locals, ([key, value]): GffStruct => {
    const [type, ...name] = key.split(':')
    if (!VARIABLE_TYPES.includes(type))
      throw new NotModelled(`The test world cannot save a local ${type.toLowerCase()}.`)
    const fields = [
      field('Name', 'cexostring', name.join(':')),
      field('Type', 'dword', VARIABLE_TYPES.indexOf(type)),
      field('Value', type === 'String' ? 'cexostring' : type.toLowerCase(), value),
    ]
    return { id: 0, fields }
  })
}

function setInventory(world: World, fields: Fields, holder: GameObject, withState: boolean): void {
  const items = world.objects.having('possessor', holder.id)
  if (holder.type === TYPES.store && items.length > 0)
    throw new NotModelled("The test world does not know on which of a store's shelves each item lies.")
  const entriesOf = (isWorn: boolean): GffStruct[] =>
    items
      .filter(({ state }) => state.has('slot') === isWorn)
      .map((item, index) => ({
        ...savedStruct(world, item, withState),
        id: isWorn ? 2 ** Number(item.state.get('slot')) : index,
      }))
  setList(fields, 'ItemList', entriesOf(false))
  setList(fields, 'Equip_ItemList', entriesOf(true))
}

/** The game always saves the variables of an item, and those of other objects only `withState`. */
export function savedStruct(world: World, object: GameObject, withState: boolean): GffStruct {
  const { id, struct, state } = object
  if (!struct) throw new NotModelled('The object has no blueprint. Make a player with CreatePlayerFrom.')
  if (withState && effectsOn(world, id).length > 0) throw new NotModelled('The test world cannot save effects.')
  const fields: Fields = new Map(struct.fields.map((one) => [one.label, one]))
  // The other keys of the state are in no blueprint, or hold what an event's getters give.
  for (const [label, value] of state) if (/^(?!Get|Nui)[A-Z]/.test(label)) set(fields, label, value)
  set(fields, 'Tag', object.tag)
  if (object.isPlayer || state.has('originalName')) {
    set(fields, NAME_LABELS.find((label) => fields.has(label)) ?? NAME_LABELS[0], object.name)
    if (fields.has('LastName')) set(fields, 'LastName', '')
  }
  if (state.has('hitPoints')) {
    const bonus = numberIn(struct, 'MaxHitPoints') - numberIn(struct, 'HitPoints')
    set(fields, object.type === TYPES.creature ? 'CurrentHitPoints' : 'CurrentHP', hitPointsOf(object) - bonus)
  }
  if (state.has('hasNewPrice')) fields.delete('Cost')
  else if (fields.has('Cost') && state.has('StackSize'))
    set(
      fields,
      'Cost',
      Math.round((numberIn(struct, 'Cost') / (numberIn(struct, 'StackSize') || 1)) * stackSizeOf(object)),
    )
  const lasting = propertiesOf(world, id).filter(({ durationType }) => durationType === DURATION.permanent)
  setList(
    fields,
    'PropertiesList',
    lasting.map((property) => propertyEntry(world, object, property)),
  )
  setList(fields, 'VarTable', withState || object.type === TYPES.item ? variableEntries(object) : [])
  setInventory(world, fields, object, withState)
  return { id: NONE, fields: [...fields.values()] }
}
