// Copying an object and storing it in a database both go through a snapshot.
import { type GameObject, TYPES } from '../objects.ts'
import type { World } from '../world.ts'

export interface Snapshot extends Pick<GameObject, 'type' | 'tag' | 'name' | 'resref' | 'struct' | 'locals' | 'state'> {
  readonly items: readonly Snapshot[]
}

/** These tie an object to others, so no copy has them. */
const TIES = ['uuid', 'master', 'associateType', 'party']
/** These go with the variables. */
const PASSING = ['effects', 'transitionTarget']

export function canBeCopied(object: GameObject | undefined): object is GameObject {
  return object !== undefined && object.type !== TYPES.other && object.type !== TYPES.areaOfEffect
}

/** The game always saves the variables of an item, and those of other objects only if it is asked to. */
export function snapshotOf(world: World, object: GameObject, withState: boolean): Snapshot {
  const { type, tag, name, resref, struct } = object
  const dropped = withState ? TIES : [...TIES, ...PASSING]
  const state = new Map([...object.state].filter(([key]) => !dropped.includes(key)))
  const locals = new Map(withState || type === TYPES.item ? object.locals : [])
  const items = world.objects.having('possessor', object.id).map((item) => snapshotOf(world, item, withState))
  return { type, tag, name, resref, struct, state, locals, items }
}

export function restore(world: World, { items, ...saved }: Snapshot, withState: boolean): GameObject {
  const state = new Map([...saved.state].filter(([key]) => withState || !PASSING.includes(key)))
  const locals = new Map(withState || saved.type === TYPES.item ? saved.locals : [])
  const object = world.objects.create({ ...saved, state, locals })
  for (const item of items) restore(world, item, withState).possessor = object.id
  return object
}

export function copyOf(world: World, object: GameObject, withState: boolean): GameObject {
  const copy = restore(world, snapshotOf(world, object, withState), withState)
  if (!withState) copy.locals.clear()
  copy.state.delete('slot')
  return copy
}
