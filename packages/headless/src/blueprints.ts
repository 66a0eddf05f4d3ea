import type { GffStruct } from '@modbuild/gff'
import { type GameObject, TYPES } from './objects.ts'
import { listIn, numberIn, textIn, valueIn } from './state/fields.ts'
import type { World } from './world.ts'

/** Each kind of object has a type, an extension for its blueprints, and a list in an area's `.git`. */
const KINDS = [
  [TYPES.creature, 'utc', 'Creature List'],
  [TYPES.door, 'utd', 'Door List'],
  [TYPES.encounter, 'ute', 'Encounter List'],
  [TYPES.item, 'uti', 'List'],
  [TYPES.placeable, 'utp', 'Placeable List'],
  [TYPES.store, 'utm', 'StoreList'],
  [TYPES.trigger, 'utt', 'TriggerList'],
  [TYPES.waypoint, 'utw', 'WaypointList'],
] as const

/** The `Type` of an entry in a `VarTable` is an index into this list. */
export const VARIABLE_TYPES: readonly (string | undefined)[] = [undefined, 'Int', 'Float', 'String']
/** A container's blueprint can name itself as its content. */
const MAX_NESTING = 4

const NAME_LABELS = ['FirstName', 'LastName', 'LocalizedName', 'LocName', 'Mod_Name', 'Name']

export function nameIn(world: World, struct: GffStruct | undefined): string {
  return NAME_LABELS.map((label) => textIn(world, struct, label))
    .filter(Boolean)
    .join(' ')
}

export function typeOfExtension(extension: string): number | undefined {
  return KINDS.find((kind) => kind[1] === extension)?.[0]
}

export function extensionOfObject({ type }: GameObject): string | undefined {
  return KINDS.find((kind) => kind[0] === type)?.[1]
}

function addItems(world: World, holder: GameObject, struct: GffStruct, depth: number): void {
  const shelves = listIn(struct, 'StoreList').flatMap((shelf) => listIn(shelf, 'ItemList'))
  const worn = listIn(struct, 'Equip_ItemList')
  const entries = [...listIn(struct, 'ItemList'), ...shelves, ...worn]
  const names = entries.map((entry) => valueIn(entry, 'InventoryRes', 'EquippedRes'))
  // Asking for all at once spares a test many restarts.
  world.data.gffs(names.flatMap((name) => (name ? `${name}.uti` : [])))
  for (const [index, entry] of entries.entries()) {
    const [blueprint] = names[index] ? world.data.gffs([`${names[index]}.uti`]) : [entry]
    if (!blueprint) {
      world.noteMissing(`${names[index]}.uti`)
      continue
    }
    const item = fill(world, world.objects.create({ type: TYPES.item, possessor: holder.id }), blueprint, depth + 1)
    for (const label of ['Dropable', 'Pickpocketable', 'Infinite']) item.state.set(label, numberIn(entry, label))
    // The id of a worn item's entry has one bit set, which is its slot.
    if (worn.includes(entry)) item.state.set('slot', Math.log2(entry.id))
  }
}

/** Gives an object the tag, name, variables and inventory that a blueprint or a placed copy of one has. */
export function fill(world: World, object: GameObject, struct: GffStruct, depth: number = 0): GameObject {
  object.struct = struct
  object.tag = String(valueIn(struct, 'Tag', 'Mod_Tag') ?? '')
  object.resref ||= String(valueIn(struct, 'TemplateResRef', 'ResRef') ?? '')
  object.name = nameIn(world, struct)
  for (const entry of listIn(struct, 'VarTable')) {
    const type = VARIABLE_TYPES[numberIn(entry, 'Type')]
    if (type) object.locals.set(`${type}:${valueIn(entry, 'Name')}`, valueIn(entry, 'Value'))
  }
  if (depth < MAX_NESTING && !object.isArea) addItems(world, object, struct, depth)
  return object
}

/** Gives nothing if there is no such blueprint. */
export function spawn(world: World, type: number, resref: string): GameObject | undefined {
  const kind = KINDS.find(([candidate]) => candidate === type)
  const [blueprint] = kind ? world.data.gffs([`${resref}.${kind[1]}`]) : []
  if (kind && !blueprint) world.noteMissing(`${resref}.${kind[1]}`)
  return blueprint && fill(world, world.objects.create({ type, resref: resref.toLowerCase() }), blueprint)
}

/** Creates an area and all that is placed in it. Gives nothing if the mod lacks that area. */
export function loadArea(world: World, resref: string): GameObject | undefined {
  const [properties, placed] = world.data.gffs([`${resref}.are`, `${resref}.git`])
  if (!properties || !placed) world.noteMissing(`${resref}.${properties ? 'git' : 'are'}`)
  if (!properties) return undefined
  const area = world.createArea(resref)
  fill(world, area, { id: 0, fields: [...properties.fields, ...(placed?.fields ?? [])] })
  for (const [type, , label] of KINDS) {
    for (const struct of listIn(placed, label)) {
      const number = (...labels: string[]): number => numberIn(struct, ...labels)
      const position = [number('XPosition', 'X'), number('YPosition', 'Y'), number('ZPosition', 'Z')] as const
      const bearing = valueIn(struct, 'Bearing')
      const radians =
        bearing === undefined
          ? Math.atan2(number('YOrientation'), number('XOrientation'))
          : Number(bearing) + Math.PI / 2
      const facing = ((radians * 180) / Math.PI + 360) % 360
      fill(world, world.objects.create({ type, location: { area: area.id, position, facing } }), struct)
    }
  }
  return area
}

export function loadAreas(world: World): void {
  const [info] = world.data.gffs(['module.ifo'])
  const names = listIn(info, 'Mod_Area_list').map((entry) => String(valueIn(entry, 'Area_Name')))
  // Asking for all at once spares a test a restart for each.
  world.data.gffs(names.flatMap((name) => [`${name}.are`, `${name}.git`]))
  for (const name of names) loadArea(world, name)
}
