import { findField, type GffStruct } from '@modbuild/gff'
import { type GameObject, TYPES } from './objects.ts'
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
const VARIABLE_TYPES = [undefined, 'Int', 'Float', 'String']
/** A container's blueprint can name itself as its content. */
const MAX_NESTING = 4

/** Gives the first of these fields that is there. The kinds of object name the same thing differently. */
function valueIn(struct: GffStruct, ...labels: string[]): unknown {
  return struct.fields.find(({ label }) => labels.includes(label))?.value
}

function listIn(struct: GffStruct | undefined, label: string): GffStruct[] {
  return (struct && findField(struct, label, 'list')?.value) ?? []
}

function nameIn(world: World, struct: GffStruct): string {
  const parts = ['FirstName', 'LastName', 'LocalizedName', 'LocName', 'Mod_Name', 'Name'].map((label) => {
    const name = findField(struct, label, 'cexolocstring')?.value
    return name && (name.texts[0]?.text ?? (name.strref < 0xffffffff ? world.data.text(name.strref) : ''))
  })
  return parts.filter(Boolean).join(' ')
}

/** Gives an object the tag, name, variables and inventory that a blueprint or a placed copy of one has. */
export function fill(world: World, object: GameObject, struct: GffStruct, depth: number = 0): GameObject {
  object.tag = String(valueIn(struct, 'Tag', 'Mod_Tag') ?? '')
  object.resref ||= String(valueIn(struct, 'TemplateResRef', 'ResRef') ?? '')
  object.name = nameIn(world, struct)
  for (const entry of listIn(struct, 'VarTable')) {
    const type = VARIABLE_TYPES[Number(valueIn(entry, 'Type'))]
    if (type) object.locals.set(`${type}:${valueIn(entry, 'Name')}`, valueIn(entry, 'Value'))
  }
  for (const entry of depth < MAX_NESTING ? listIn(struct, 'ItemList') : []) {
    const resref = valueIn(entry, 'InventoryRes')
    const [item] = resref ? world.data.gffs([`${resref}.uti`]) : [entry]
    if (item) fill(world, world.objects.create({ type: TYPES.item, possessor: object.id }), item, depth + 1)
  }
  return object
}

/** Gives nothing if there is no such blueprint. */
export function spawn(world: World, type: number, resref: string): GameObject | undefined {
  const kind = KINDS.find(([candidate]) => candidate === type)
  const [blueprint] = kind ? world.data.gffs([`${resref}.${kind[1]}`]) : []
  return blueprint && fill(world, world.objects.create({ type, resref: resref.toLowerCase() }), blueprint)
}

/** Creates the module's areas, and all that is placed in them. */
export function loadAreas(world: World): void {
  const [info] = world.data.gffs(['module.ifo'])
  const names = listIn(info, 'Mod_Area_list').map((entry) => String(valueIn(entry, 'Area_Name')))
  const files = world.data.gffs(names.flatMap((name) => [`${name}.are`, `${name}.git`]))
  for (const [index, resref] of names.entries()) {
    const [properties, placed] = files.slice(index * 2, index * 2 + 2)
    if (!properties) continue
    const area = world.createArea(resref)
    fill(world, area, { id: 0, fields: [...properties.fields, ...(placed?.fields ?? [])] })
    for (const [type, , label] of KINDS) {
      for (const struct of listIn(placed, label)) {
        const number = (...labels: string[]): number => Number(valueIn(struct, ...labels) ?? 0)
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
  }
}
