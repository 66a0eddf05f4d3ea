import { findField } from '@modbuild/gff'
import { type EngineStructure, OBJECT_INVALID, type Vector } from '@modbuild/nwscript/vm'
import { spawn } from '../blueprints.ts'
import { ALL_TYPES, type GameObject, idOf, type Location, NOWHERE, TYPES } from '../objects.ts'
import { act } from '../state/action-queue.ts'
import { numberIn } from '../state/fields.ts'
import { allItemsOf, giveItem, setStackSize } from '../state/inventory.ts'
import { areasOf, distance, locationOf, nearestTo, type Test, walk } from '../state/search.ts'
import { hasNwnRules } from '../state/tables.ts'
import type { Actions, World, WorldCall } from '../world.ts'
import { JSON_STRUCTURE } from './json.ts'

export const LOCATION_STRUCTURE: EngineStructure<Location> = {
  create: (): Location => NOWHERE,
  equal: (a: Location, b: Location): boolean =>
    a.area === b.area && a.facing === b.facing && a.position.every((part, axis) => part === b.position[axis]),
}

function locals(type: string, blank: () => unknown): Actions {
  const of = ({ world }: WorldCall, id: number): Map<string, unknown> | undefined => world.objects.get(id)?.locals
  return {
    [`GetLocal${type}`]: (call, id: number, name: string): unknown => of(call, id)?.get(`${type}:${name}`) ?? blank(),
    [`SetLocal${type}`]: (call, id: number, name: string, value: unknown): void =>
      void of(call, id)?.set(`${type}:${name}`, value),
    [`DeleteLocal${type}`]: (call, id: number, name: string): void => void of(call, id)?.delete(`${type}:${name}`),
  }
}

function nearestObject(world: World, to: number, nth: number, test: Test): number {
  return nearestTo(world, locationOf(world, to), nth, (object) => object.id !== to && test(object))
}

function tagged(world: World, tag: string): readonly GameObject[] {
  // Real mods end their loops by this, as the game files no object under an empty tag.
  if (tag === '') return []
  world.needAreas()
  const all = world.objects.having('tag', tag)
  return all[0]?.id === world.module ? all.slice(1) : all
}

function change(world: World, id: number, fields: Partial<GameObject>): void {
  Object.assign(world.objects.get(id) ?? {}, fields)
}

function moveTo({ world, self }: WorldCall, location: Location): void {
  if (location.area !== OBJECT_INVALID) change(world, self, { location })
}

function jump(call: WorldCall, location: Location): void {
  call.world.clock.after(0, () => moveTo(call, location))
}

/** In other games, the last argument of the actions that turn an object is no object. */
function turned({ world, self }: WorldCall, given: number = self): number {
  return hasNwnRules(world) ? given : self
}

function face({ world }: WorldCall, degrees: number, id: number): void {
  change(world, id, { location: { ...locationOf(world, id), facing: ((degrees % 360) + 360) % 360 } })
}

function originalName(object: GameObject): string {
  return (object.state.get('originalName') as string | undefined) ?? object.name
}

export const objectActions: Actions = {
  ...locals('Int', () => 0),
  ...locals('Float', () => 0),
  ...locals('String', () => ''),
  ...locals('Object', () => OBJECT_INVALID),
  ...locals('Location', () => NOWHERE),
  // KotOR has these two kinds, which have a number where the others have a name.
  ...locals('Boolean', () => 0),
  ...locals('Number', () => 0),
  ...locals('Json', () => JSON_STRUCTURE.create()),
  ...walk('PC', ({ world }) => [0, world.objects.having('isPlayer', true)]),
  ...walk('Area', ({ world }) => [0, areasOf(world)]),
  ...walk('ItemInInventory', ({ world }, owner: number) => [
    owner,
    world.objects.having('possessor', owner),
    ({ state }) => !state.has('slot'),
  ]),
  ...walk('ObjectInArea', ({ world, self }, given: number, types: number = ALL_TYPES) => {
    const area = given === OBJECT_INVALID ? locationOf(world, self).area : given
    return [area, world.objects.having('location', area), ({ type }) => (type & types) !== 0]
  }),

  GetModule: ({ world }): number => world.module,
  GetModuleName: ({ world }): string => world.objects.get(world.module)?.name ?? '',
  GetIsObjectValid: ({ world }, id: number): boolean => world.objects.get(id) !== undefined,
  GetIsPC: ({ world }, id: number): boolean => world.objects.get(id)?.isPlayer ?? false,
  GetIsDM: (): boolean => false,
  GetObjectType: ({ world }, id: number): number => world.objects.get(id)?.type ?? 0,
  GetTag: ({ world }, id: number): string => world.objects.get(id)?.tag ?? '',
  GetName: ({ world }, id: number, isOriginal: number = 0): string => {
    const object = world.objects.get(id)
    return object ? (isOriginal ? originalName(object) : object.name) : ''
  },
  GetResRef: ({ world }, id: number): string => world.objects.get(id)?.resref ?? '',
  SetTag: ({ world }, id: number, tag: string): void => change(world, id, { tag }),
  SetName: ({ world }, id: number, name: string): void => {
    const object = world.objects.get(id)
    if (!object) return
    object.state.set('originalName', originalName(object))
    object.name = name || originalName(object)
  },
  GetObjectByTag: ({ world }, tag: string, nth: number): number => idOf(tagged(world, tag)[nth]),
  GetWaypointByTag: ({ world }, tag: string): number =>
    idOf(tagged(world, tag).find(({ type }) => type === TYPES.waypoint)),
  GetNearestObjectByTag: ({ world }, tag: string, to: number, nth: number): number =>
    nearestObject(world, to, nth, (one) => one.tag === tag),
  GetNearestObject: ({ world }, types: number, to: number, nth: number): number =>
    nearestObject(world, to, nth, ({ type }) => (type & types) !== 0),

  GetNearestObjectToLocation: ({ world }, types: number, to: Location, nth: number): number =>
    nearestTo(world, to, nth, ({ type }) => (type & types) !== 0),
  CreateObject: (
    { world },
    type: number,
    resref: string,
    location: Location,
    _appears: number,
    tag?: string,
  ): number => {
    const id = idOf(spawn(world, type, resref))
    change(world, id, tag ? { location, tag } : { location })
    return id
  },
  CreateItemOnObject: ({ world }, resref: string, possessor: number, count: number, tag?: string): number => {
    const holder = world.objects.get(possessor)
    const item = holder && spawn(world, TYPES.item, resref)
    if (!item) return OBJECT_INVALID
    if (tag) item.tag = tag
    setStackSize(world, item, count)
    return idOf(giveItem(world, item, holder))
  },
  DestroyObject: ({ world }, id: number, seconds: number): void => {
    const object = world.objects.get(id)
    if (!object || object.type === TYPES.other || object.isPlayer) return
    world.clock.after(seconds, (): void => {
      if (object.state.get('isDestroyable') !== 0) world.objects.destroy(id)
    })
  },
  GetItemPossessor: ({ world }, id: number, givesBags: number = 0): number => {
    const holder = world.objects.get(world.objects.get(id)?.possessor ?? OBJECT_INVALID)
    return holder?.type === TYPES.item && !givesBags && holder.possessor !== OBJECT_INVALID
      ? holder.possessor
      : idOf(holder)
  },
  GetItemPossessedBy: ({ world }, owner: number, tag: string): number =>
    idOf(allItemsOf(world, owner).find((item) => item.tag === tag)),

  Location: (_, area: number, position: Vector, facing: number): Location => ({ area, position, facing }),
  GetLocation: ({ world }, id: number): Location => locationOf(world, id),
  GetArea: ({ world }, id: number): number => locationOf(world, id).area,
  GetPosition: ({ world }, id: number): Vector => locationOf(world, id).position,
  GetFacing: ({ world }, id: number): number => (world.objects.get(id) ? locationOf(world, id).facing : -1),
  GetAreaFromLocation: (_, { area }: Location): number => area,
  GetPositionFromLocation: (_, { position }: Location): Vector => position,
  GetFacingFromLocation: (_, { facing }: Location): number => facing,
  GetDistanceBetweenLocations: (_, a: Location, b: Location): number => distance(a, b, -1),
  GetDistanceBetween: ({ world }, a: number, b: number): number =>
    distance(locationOf(world, a), locationOf(world, b), 0),
  GetDistanceToObject: ({ world, self }, to: number, from: number = self): number =>
    distance(locationOf(world, from), locationOf(world, to), -1),
  JumpToLocation: jump,
  ActionJumpToLocation: (call, location: Location): void => act(call, () => moveTo(call, location)),
  ActionJumpToObject: (call, id: number): void => act(call, () => moveTo(call, locationOf(call.world, id))),
  SetFacing: (call, degrees: number, id?: number): void => face(call, degrees, turned(call, id)),
  SetFacingPoint: (call, [x, y]: Vector, given?: number): void => {
    const id = turned(call, given)
    const [fromX, fromY] = locationOf(call.world, id).position
    face(call, (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI, id)
  },
  JumpToObject: (call, id: number): void => jump(call, locationOf(call.world, id)),
  GetStartingLocation: ({ world }): Location => {
    const [info = { id: 0, fields: [] }] = world.data.gffs(['module.ifo'])
    const entry = findField(info, 'Mod_Entry_Area', 'resref')?.value.toLowerCase()
    const areas = areasOf(world)
    const [x, y, z] = ['X', 'Y', 'Z'].map((axis) => Number(findField(info, `Mod_Entry_${axis}`, 'float')?.value ?? 0))
    const area = idOf(areas.find(({ resref }) => resref.toLowerCase() === entry) ?? areas[0])
    const [east, north] = ['X', 'Y'].map((axis) => numberIn(info, `Mod_Entry_Dir_${axis}`))
    return { area, position: [x, y, z], facing: ((Math.atan2(north, east) * 180) / Math.PI + 360) % 360 }
  },
}
