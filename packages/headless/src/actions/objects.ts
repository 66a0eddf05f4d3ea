import { findField } from '@modbuild/gff'
import { type EngineStructure, OBJECT_INVALID, type Vector } from '@modbuild/nwscript/vm'
import { spawn } from '../blueprints.ts'
import { type GameObject, type Location, NOWHERE, TYPES } from '../objects.ts'
import type { Actions, World, WorldCall } from '../world.ts'
import { JSON_STRUCTURE } from './json.ts'

export const LOCATION_STRUCTURE: EngineStructure<Location> = {
  create: (): Location => NOWHERE,
  equal: (a: Location, b: Location): boolean =>
    a.area === b.area && a.facing === b.facing && a.position.every((part, axis) => part === b.position[axis]),
}

type Test = (object: GameObject) => boolean

const ALL_TYPES = 32767

function locals(type: string, blank: () => unknown): Actions {
  const of = ({ world }: WorldCall, id: number): Map<string, unknown> | undefined => world.objects.get(id)?.locals
  return {
    [`GetLocal${type}`]: (call, id: number, name: string): unknown => of(call, id)?.get(`${type}:${name}`) ?? blank(),
    [`SetLocal${type}`]: (call, id: number, name: string, value: unknown): void =>
      void of(call, id)?.set(`${type}:${name}`, value),
    [`DeleteLocal${type}`]: (call, id: number, name: string): void => void of(call, id)?.delete(`${type}:${name}`),
  }
}

/** Makes a `GetFirst…` and `GetNext…` pair. `select` gives the owner of the loop, and the test for its objects. */
function walk(noun: string, select: (call: WorldCall, ...args: number[]) => readonly [number, Test]): Actions {
  const step = (isFirst: boolean, call: WorldCall, args: number[]): number => {
    const { cursors, objects } = call.world
    const [owner, test] = select(call, ...args)
    const key = `${noun} ${owner}`
    const last = isFirst ? -1 : (cursors.get(key) ?? -1)
    const next = idOf(objects.where((object) => object.id > last && test(object))[0])
    cursors.set(key, next)
    return next
  }
  return {
    [`GetFirst${noun}`]: (call, ...args: number[]): number => step(true, call, args),
    [`GetNext${noun}`]: (call, ...args: number[]): number => step(false, call, args),
  }
}

function idOf(object: GameObject | undefined): number {
  return object?.id ?? OBJECT_INVALID
}

function placed(world: World, test: Test): GameObject[] {
  world.needAreas()
  return world.objects.where(test)
}

function locationOf({ objects }: World, id: number): Location {
  return objects.get(id)?.location ?? NOWHERE
}

function distance(a: Location, b: Location, ifApart: number): number {
  return a.area === b.area && a.area !== OBJECT_INVALID
    ? Math.hypot(...a.position.map((part, axis) => part - b.position[axis]))
    : ifApart
}

function nearest(world: World, to: number, nth: number, test: Test): number {
  const from = locationOf(world, to)
  const away = ({ location }: GameObject): number => distance(from, location, -1)
  const near = world.objects.where((object) => object.id !== to && !object.isArea && away(object) >= 0 && test(object))
  return idOf(near.sort((a, b) => away(a) - away(b))[nth - 1])
}

function change(world: World, id: number, fields: Partial<GameObject>): void {
  Object.assign(world.objects.get(id) ?? {}, fields)
}

function jump({ world, self }: WorldCall, location: Location): void {
  if (location.area !== OBJECT_INVALID) world.clock.after(0, () => change(world, self, { location }))
}

function create(world: World, type: number, resref: string, { tag, ...fields }: Partial<GameObject>): number {
  const id = idOf(spawn(world, type, resref))
  change(world, id, tag ? { ...fields, tag } : fields)
  return id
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
  ...walk('PC', () => [0, ({ isPlayer }) => isPlayer]),
  ...walk('Area', ({ world }) => {
    world.needAreas()
    return [0, ({ isArea }) => isArea]
  }),
  ...walk('ItemInInventory', (_, owner) => [owner, ({ possessor }) => possessor === owner && owner !== OBJECT_INVALID]),
  ...walk('ObjectInArea', ({ world, self }, given, types = ALL_TYPES) => {
    const area = given === OBJECT_INVALID ? locationOf(world, self).area : given
    return [area, ({ location, type }) => location.area === area && area !== OBJECT_INVALID && (type & types) !== 0]
  }),

  GetModule: ({ world }): number => world.module,
  GetModuleName: ({ world }): string => world.objects.get(world.module)?.name ?? '',
  GetIsObjectValid: ({ world }, id: number): boolean => world.objects.get(id) !== undefined,
  GetIsPC: ({ world }, id: number): boolean => world.objects.get(id)?.isPlayer ?? false,
  GetIsDM: (): boolean => false,
  GetObjectType: ({ world }, id: number): number => world.objects.get(id)?.type ?? 0,
  GetTag: ({ world }, id: number): string => world.objects.get(id)?.tag ?? '',
  GetName: ({ world }, id: number): string => world.objects.get(id)?.name ?? '',
  GetResRef: ({ world }, id: number): string => world.objects.get(id)?.resref ?? '',
  SetTag: ({ world }, id: number, tag: string): void => change(world, id, { tag }),
  SetName: ({ world }, id: number, name: string): void => change(world, id, { name }),
  GetObjectByTag: ({ world }, tag: string, nth: number): number => idOf(placed(world, (one) => one.tag === tag)[nth]),
  GetWaypointByTag: ({ world }, tag: string): number =>
    idOf(placed(world, (one) => one.tag === tag && one.type === TYPES.waypoint)[0]),
  GetNearestObjectByTag: ({ world }, tag: string, to: number, nth: number): number =>
    nearest(world, to, nth, (one) => one.tag === tag),
  GetNearestObject: ({ world }, types: number, to: number, nth: number): number =>
    nearest(world, to, nth, ({ type }) => (type & types) !== 0),

  CreateObject: ({ world }, type: number, resref: string, location: Location, _appears: number, tag?: string): number =>
    create(world, type, resref, { tag, location }),
  CreateItemOnObject: ({ world, invalid }, resref: string, possessor: number, _count: number, tag?: string): number =>
    world.objects.get(possessor) ? create(world, TYPES.item, resref, { tag, possessor }) : invalid,
  DestroyObject: ({ world }, id: number, seconds: number): void => {
    const object = world.objects.get(id)
    if (object && object.type !== TYPES.other && !object.isPlayer)
      world.clock.after(seconds, () => world.objects.destroy(id))
  },
  GetItemPossessor: ({ world, invalid }, id: number): number => world.objects.get(id)?.possessor ?? invalid,
  GetItemPossessedBy: ({ world, invalid }, owner: number, tag: string): number =>
    owner === invalid ? invalid : idOf(world.objects.where((one) => one.possessor === owner && one.tag === tag)[0]),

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
  ActionJumpToLocation: jump,
  JumpToObject: (call, id: number): void => jump(call, locationOf(call.world, id)),
  GetStartingLocation: ({ world }): Location => {
    const [info = { id: 0, fields: [] }] = world.data.gffs(['module.ifo'])
    const entry = findField(info, 'Mod_Entry_Area', 'resref')?.value.toLowerCase()
    const areas = placed(world, ({ isArea }) => isArea)
    const [x, y, z] = ['X', 'Y', 'Z'].map((axis) => Number(findField(info, `Mod_Entry_${axis}`, 'float')?.value ?? 0))
    const area = idOf(areas.find(({ resref }) => resref.toLowerCase() === entry) ?? areas[0])
    return { area, position: [x, y, z], facing: 0 }
  },
}
