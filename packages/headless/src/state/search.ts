// Ways to find objects, which many actions share.
import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { type GameObject, idOf, type Location, NOWHERE, placeOfId } from '../objects.ts'
import type { Actions, World, WorldCall } from '../world.ts'

export type Test = (object: GameObject) => boolean

/** This is the owner of a loop, the objects to go through with the oldest first, and a test for them. */
type Selection = readonly [owner: number, objects: readonly GameObject[], test?: Test]

/** Makes a `GetFirst…` and `GetNext…` pair. */
export function walk(noun: string, select: (call: WorldCall, ...args: never[]) => Selection): Actions {
  const step = (isFirst: boolean, call: WorldCall, args: unknown[]): number => {
    const { cursors } = call.world
    const [owner, objects, test] = select(call, ...(args as never[]))
    const key = `${noun} ${owner}`
    let place = isFirst ? 0 : placeOfId(objects, (cursors.get(key) ?? -1) + 1)
    while (test && place < objects.length && !test(objects[place])) place++
    cursors.set(key, idOf(objects[place]))
    return idOf(objects[place])
  }
  return {
    [`GetFirst${noun}`]: (call, ...args: unknown[]): number => step(true, call, args),
    [`GetNext${noun}`]: (call, ...args: unknown[]): number => step(false, call, args),
  }
}

/** Makes such a pair for what an object has, such as effects. Serial numbers rise, so a loop may remove what it meets. */
export function walkParts<Part extends { readonly serial: number }>(
  noun: string,
  partsOf: (world: World, id: number) => readonly Part[],
  end: Part,
): Actions {
  const step = (isFirst: boolean, world: World, id: number): Part => {
    const key = `${noun} ${id}`
    const last = isFirst ? Number.NEGATIVE_INFINITY : (world.cursors.get(key) ?? Number.NEGATIVE_INFINITY)
    const next = partsOf(world, id).find(({ serial }) => serial > last)
    if (next || isFirst) world.cursors.set(key, next?.serial ?? last)
    return next ?? end
  }
  return {
    [`GetFirst${noun}`]: ({ world }, id: number): Part => step(true, world, id),
    [`GetNext${noun}`]: ({ world }, id: number): Part => step(false, world, id),
  }
}

export function areasOf(world: World): readonly GameObject[] {
  world.needAreas()
  return world.objects.having('isArea', true)
}

export function locationOf({ objects }: World, id: number): Location {
  return objects.get(id)?.location ?? NOWHERE
}

export function distance(a: Location, b: Location, ifApart: number): number {
  return a.area === b.area && a.area !== OBJECT_INVALID
    ? Math.hypot(...a.position.map((part, axis) => part - b.position[axis]))
    : ifApart
}

export function nearestTo(world: World, from: Location, nth: number, test: Test): number {
  const near = world.objects.having('location', from.area).filter((object) => !object.isArea && test(object))
  const measured = near.map((object) => ({ object, away: distance(from, object.location, 0) }))
  return idOf(measured.sort((a, b) => a.away - b.away)[nth - 1]?.object)
}
