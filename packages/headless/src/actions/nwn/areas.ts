import { OBJECT_INVALID, type Vector } from '@modbuild/nwscript/vm'
import { loadArea } from '../../blueprints.ts'
import { type GameObject, type Location, TYPES } from '../../objects.ts'
import { NotModelled } from '../../state/calls.ts'
import { canBeCopied, copyOf } from '../../state/copies.ts'
import { classesOf, hitPointsOf } from '../../state/creatures.ts'
import { effectsOn } from '../../state/effects.ts'
import { attitudeOf } from '../../state/factions.ts'
import { fieldOf, listIn, numberIn, numberOf } from '../../state/fields.ts'
import { areasOf, distance, locationOf, nearestTo, type Test, walk } from '../../state/search.ts'
import { rule, ruleText } from '../../state/tables.ts'
import type { Actions, World, WorldCall } from '../../world.ts'

const [INTERIOR, UNDERGROUND, NATURAL] = [1, 2, 4]
const [CYLINDER, CUBE, SPELL_CONE, SPHERE] = [0, 2, 3, 4]

/** Takes an area or what is in one, and the caller if that is not valid. */
function areaOf({ world, self }: WorldCall, id: number): GameObject | undefined {
  return world.objects.get(locationOf(world, world.objects.get(id) ? id : self).area)
}

function flagOf(world: World, id: number, flag: number): number {
  const area = world.objects.get(id)
  return area?.isArea ? Number((numberOf(area, 'Flags') & flag) !== 0) : -1
}

function isInShape(shape: number, size: number, target: Location, origin: Vector, object: GameObject): boolean {
  const { position } = object.location
  if (shape === SPHERE) return distance(target, object.location, 0) <= size
  if (shape === CUBE) return position.every((part, axis) => Math.abs(part - target.position[axis]) <= size)
  if (shape !== CYLINDER && shape !== SPELL_CONE) throw new NotModelled('The test world lacks this shape.')
  const aim = Math.atan2(target.position[1] - origin[1], target.position[0] - origin[0])
  const [x, y] = [position[0] - origin[0], position[1] - origin[1]]
  const [ahead, aside] = [x * Math.cos(aim) + y * Math.sin(aim), Math.abs(y * Math.cos(aim) - x * Math.sin(aim))]
  return ahead > 0 && ahead <= size && aside <= (shape === CYLINDER ? 1.5 : ahead * Math.tan(Math.PI / 6))
}

/** A trigger's corners count from its position. A ray from a point inside crosses an odd number of edges. */
function isWithin(world: World, zone: GameObject, object: GameObject): boolean {
  if (zone.type === TYPES.areaOfEffect) {
    const row = numberOf(zone, 'shape')
    if (ruleText(world, 'vfx_persistent', 'SHAPE', row) !== 'C')
      throw new NotModelled('The test world has only round areas of effect.')
    return distance(zone.location, object.location, 0) <= rule(world, 'vfx_persistent', 'RADIUS', row)
  }
  const [x, y] = object.location.position.map((part, axis) => part - zone.location.position[axis])
  const corners = listIn(zone.struct, 'Geometry').map((one) => [
    numberIn(one, 'PointX', 'X'),
    numberIn(one, 'PointY', 'Y'),
  ])
  const crossed = corners.filter(([x1, y1], index) => {
    const [x2, y2] = corners[(index + 1) % corners.length]
    return y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)
  })
  return crossed.length % 2 === 1
}

/** The index is the game's `CREATURE_TYPE_` constant. */
const CRITERIA: readonly ((world: World, creature: GameObject, value: number, seeker: number) => boolean)[] = [
  (_, creature, race): boolean => numberOf(creature, 'Race') === race,
  (_, { isPlayer }, wanted): boolean => isPlayer === (wanted !== 0),
  (_, creature, wanted): boolean => classesOf(creature).some(({ type }) => type === wanted),
  (world, { id }, attitude, seeker): boolean => attitudeOf(world, seeker, id) === attitude,
  (_, creature, wanted): boolean => hitPointsOf(creature) > 0 === (wanted !== 0),
  (world, { id }, wanted): boolean => effectsOn(world, id).some(({ spell }) => spell === wanted),
  (world, { id }, wanted): boolean => effectsOn(world, id).every(({ spell }) => spell !== wanted),
  (): never => {
    throw new NotModelled('The test world does not know what creatures see and hear.')
  },
]

function meeting(world: World, seeker: number, criteria: readonly number[]): Test {
  const pairs = [0, 2, 4].map((index) => criteria.slice(index, index + 2)).filter(([type]) => CRITERIA[type])
  // Perception comes last, so that it matters only if a creature meets the rest.
  pairs.sort(([a], [b]) => a - b)
  return (one) =>
    one.type === TYPES.creature && pairs.every(([type, value]) => CRITERIA[type](world, one, value, seeker))
}

/** A new area's name is `nw_` and the lowest number that is free. */
function named(world: World, area: GameObject | undefined, tag: string, name: string): number {
  if (!area) return OBJECT_INVALID
  const taken = new Set(areasOf(world).map(({ resref }) => resref))
  let number = 0
  while (taken.has(`nw_${number}`)) number++
  return Object.assign(area, { resref: `nw_${number}`, tag: tag || area.tag, name: name || area.name }).id
}

function copyArea(world: World, { id, tag, name, struct, locals, state }: GameObject): GameObject {
  const area = Object.assign(world.createArea(''), {
    tag,
    name,
    struct,
    locals: new Map(locals),
    state: new Map(state),
  })
  area.state.delete('uuid')
  for (const object of world.objects.having('location', id).filter((one) => canBeCopied(one) && !one.isPlayer)) {
    copyOf(world, object, true).location = { ...object.location, area: area.id }
  }
  return area
}

/** An area's file has blue in the highest byte of a colour, and scripts have red there. */
function swapRedAndBlue(colour: number): number {
  return ((colour & 0xff) << 16) | (colour & 0xff00) | ((colour >> 16) & 0xff)
}

/** The labels are in the order of the game's constants. An empty one stands for all, which only a setter takes. */
function lighting(noun: string, labels: readonly string[], convert: (value: number) => number): Actions {
  return {
    [`Get${noun}`]: (call, which: number, id: number): number => {
      if (!labels[which]) throw new NotModelled(`The game does not say what it gives for the type ${which}.`)
      return convert(numberOf(areaOf(call, id), labels[which]))
    },
    [`Set${noun}`]: (call, which: number, value: number, id: number): void => {
      const chosen = labels.filter((label, index) => label && (which === index || labels[which] === ''))
      for (const label of chosen) areaOf(call, id)?.state.set(label, convert(value))
    },
  }
}

export const areaActions: Actions = {
  ...lighting('FogAmount', ['', 'SunFogAmount', 'MoonFogAmount'], Number),
  ...lighting('FogColor', ['', 'SunFogColor', 'MoonFogColor'], swapRedAndBlue),
  ...lighting(
    'AreaLightColor',
    ['MoonAmbientColor', 'MoonDiffuseColor', 'SunAmbientColor', 'SunDiffuseColor'],
    swapRedAndBlue,
  ),
  GetAreaSize: (call, dimension: number, id: number): number =>
    numberOf(areaOf(call, id), dimension === 0 ? 'Height' : 'Width'),
  GetTilesetResRef: ({ world }, id: number): string => String(fieldOf(world.objects.get(id), 'Tileset') ?? ''),
  GetIsAreaInterior: (call, id: number): boolean =>
    (numberOf(areaOf(call, id), 'Flags') & (INTERIOR | UNDERGROUND)) !== 0,
  GetIsAreaNatural: ({ world }, id: number): number => flagOf(world, id, NATURAL),
  GetIsAreaAboveGround: ({ world }, id: number): number => [1, 0][flagOf(world, id, UNDERGROUND)] ?? -1,
  GetWeather: ({ world }, id: number): number => {
    const area = world.objects.get(id)
    if (!area?.isArea) return -1
    if (numberOf(area, 'Flags') & INTERIOR) return 0
    const weather = Number(fieldOf(area, 'weather') ?? -1)
    if (weather < 0 && numberOf(area, 'ChanceRain') + numberOf(area, 'ChanceSnow') > 0)
      throw new NotModelled('No script has set the weather of this area, so the game would choose it.')
    return Math.max(weather, 0)
  },
  SetWeather: ({ world }, id: number, weather: number): void => {
    for (const area of areasOf(world)) if (id === world.module || id === area.id) area.state.set('weather', weather)
  },
  GetSkyBox: (call, id: number): number => numberOf(areaOf(call, id), 'SkyBox'),
  SetSkyBox: (call, row: number, id: number): void => void areaOf(call, id)?.state.set('SkyBox', row),
  CreateArea: ({ world }, resref: string, tag: string, name: string): number => {
    world.needAreas()
    return named(world, loadArea(world, resref), tag, name)
  },
  CopyArea: ({ world }, id: number, tag: string, name: string): number => {
    const area = world.objects.get(id)
    return named(world, area?.isArea ? copyArea(world, area) : undefined, tag, name)
  },
  DestroyArea: ({ world }, id: number): number => {
    const area = world.objects.get(id)
    if (!area?.isArea) return 0
    if (area.resref === fieldOf(world.objects.get(world.module), 'Mod_Entry_Area')) return -1
    const all = [...world.objects.having('location', id)]
    if (all.some(({ isPlayer }) => isPlayer)) return -2
    for (const object of all) world.objects.destroy(object.id)
    return 1
  },

  // The world has no walls, so all that is in a shape is also in sight.
  ...walk(
    'ObjectInShape',
    ({ world, self }, shape: number, size: number, target: Location, _sight: number, types: number, from: Vector) => {
      const origin = shape === CYLINDER && from.some(Boolean) ? from : locationOf(world, self).position
      const test: Test = (one) => (one.type & types) !== 0 && isInShape(shape, size, target, origin, one)
      return [target.area, world.objects.having('location', target.area), test]
    },
  ),
  ...walk('InPersistentObject', ({ world }, id: number, types: number) => {
    const zone = world.objects.get(id)
    const all = zone ? world.objects.having('location', zone.location.area) : []
    return [id, all, (one) => !!zone && one !== zone && (one.type & types) !== 0 && isWithin(world, zone, one)]
  }),
  GetIsInSubArea: ({ world }, creature: number, id: number): boolean =>
    (world.objects.get(id)?.state.get('inside') as number[] | undefined)?.includes(creature) ?? false,
  GetNearestCreature: ({ world }, type: number, value: number, to: number, nth: number, ...more: number[]): number => {
    const test = meeting(world, to, [type, value, ...more])
    return nearestTo(world, locationOf(world, to), nth, (one) => one.id !== to && test(one))
  },
  GetNearestCreatureToLocation: (
    { world, self },
    type: number,
    value: number,
    to: Location,
    nth: number,
    ...more: number[]
  ): number => nearestTo(world, to, nth, meeting(world, self, [type, value, ...more])),
}
