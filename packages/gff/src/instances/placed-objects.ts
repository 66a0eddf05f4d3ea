import type { ItemPath } from '../edit/edit-source.ts'
import { findField, type GffStruct } from '../model.ts'

/** Each type of object has the list of a .git that holds it, and the extension of its blueprints. */
const PLACED = {
  creature: ['Creature List', 'utc'],
  door: ['Door List', 'utd'],
  encounter: ['Encounter List', 'ute'],
  item: ['List', 'uti'],
  placeable: ['Placeable List', 'utp'],
  sound: ['SoundList', 'uts'],
  store: ['StoreList', 'utm'],
  trigger: ['TriggerList', 'utt'],
  waypoint: ['WaypointList', 'utw'],
  camera: ['StaticCameraList', 'usc'],
  effect: ['PlacedFXList', 'upe'],
  environment: ['EnvironmentList', 'utp'],
  light: ['LightList', 'ult'],
  tree: ['TreeList', 'utr'],
} as const

/** This is the type of an item in an inventory, a container or a store. */
export const CARRIED = 'carried'

export type ObjectType = keyof typeof PLACED | typeof CARRIED

export const OBJECT_TYPES: readonly ObjectType[] = [...(Object.keys(PLACED) as ObjectType[]), CARRIED]

const TYPES_BY_LIST = new Map<string, string>(Object.entries(PLACED).map(([type, [label]]) => [label, type]))

/** Gives the type of the objects in the list of a .git that has this label. */
export function placedType(label: string): string | undefined {
  return TYPES_BY_LIST.get(label)
}

/** A blueprint names the items in these, and a placed object holds a whole copy of each. */
export const INVENTORIES: readonly string[] = ['ItemList', 'Equip_ItemList', 'StoreList']

export interface PlacedObject {
  readonly type: ObjectType
  readonly path: ItemPath
  readonly struct: GffStruct
  /** This is the blueprint's name in lower case, with its extension. */
  readonly blueprint: string | undefined
}

/** Yields all that a .git places, each object before the items that it carries. */
export function* placedObjects(root: GffStruct): Generator<PlacedObject> {
  for (const [type, [label, extension]] of Object.entries(PLACED)) {
    for (const [index, struct] of findField(root, label, 'list')?.value.entries() ?? []) {
      const path: ItemPath = [[label, index]]
      yield { type: type as ObjectType, path, struct, blueprint: blueprintOf(struct, extension) }
      yield* carriedBy(struct, path)
    }
  }
}

function* carriedBy(holder: GffStruct, above: ItemPath): Generator<PlacedObject> {
  for (const label of INVENTORIES) {
    for (const [index, struct] of findField(holder, label, 'list')?.value.entries() ?? []) {
      const path: ItemPath = [...above, [label, index]]
      // A store's list holds its categories, and those hold the items.
      if (label !== 'StoreList') yield { type: CARRIED, path, struct, blueprint: blueprintOf(struct, 'uti') }
      yield* carriedBy(struct, path)
    }
  }
}

function blueprintOf(struct: GffStruct, extension: string): string | undefined {
  const resref = findField(struct, 'TemplateResRef', 'resref')?.value || findField(struct, 'ResRef', 'resref')?.value
  return resref ? `${Buffer.from(resref, 'latin1').toString().toLowerCase()}.${extension}` : undefined
}

export function pathText(path: ItemPath): string {
  return path.map(([label, index]): string => `${label}[${index}]`).join('.')
}
