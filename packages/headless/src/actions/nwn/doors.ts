import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { type GameObject, idOf, TYPES } from '../../objects.ts'
import { act } from '../../state/action-queue.ts'
import { fieldOf, numberOf, ofType } from '../../state/fields.ts'
import type { Actions, World, WorldCall } from '../../world.ts'

const LOCKS = TYPES.door | TYPES.placeable
/** A door's `AnimationState` is 1 or 2 when it is open, to one side or the other. A placeable's is 1. */
const [CLOSED, OPEN] = [0, 1]

function queued(handle: (object: GameObject, call: WorldCall) => unknown): Actions[string] {
  return (call, id: number): void =>
    act(call, (): void => {
      const object = ofType(call.world, id, LOCKS)
      if (object) handle(object, call)
    })
}

/** The tag is looked up only once, as in the game. */
function transitionTarget(world: World, object: GameObject): number {
  const tag = fieldOf(object, 'LinkedTo') as string | undefined
  if (!object.state.has('transitionTarget') && tag && numberOf(object, 'LinkedToFlags')) {
    world.needAreas()
    object.state.set('transitionTarget', idOf(world.objects.having('tag', tag)[0]))
  }
  return Number(object.state.get('transitionTarget') ?? OBJECT_INVALID)
}

export const doorActions: Actions = {
  GetIsOpen: ({ world }, id: number): boolean => {
    const object = ofType(world, id, LOCKS)
    const state = numberOf(object, 'AnimationState')
    return object?.type === TYPES.door ? state !== CLOSED : state === OPEN
  },
  // A door that a script tells to open itself does so even if it is locked.
  ActionOpenDoor: queued(
    (door, { self }) => (self === door.id || !numberOf(door, 'Locked')) && door.state.set('AnimationState', OPEN),
  ),
  ActionCloseDoor: queued(({ state }) => state.set('AnimationState', CLOSED)),
  SetTrapDisabled: ({ world }, id: number): void =>
    void ofType(world, id, LOCKS | TYPES.trigger)?.state.set('TrapFlag', 0),
  GetTrapDetectedBy: ({ world }, id: number, creature: number): number =>
    numberOf(world.objects.get(id), `detectedBy ${creature}`),
  SetTrapDetectedBy: ({ world }, id: number, creature: number, isDetected: number): boolean =>
    !!ofType(world, id, LOCKS | TYPES.trigger)?.state.set(`detectedBy ${creature}`, Number(isDetected !== 0)),
  GetTransitionTarget: ({ world }, id: number): number => {
    const object = world.objects.get(id)
    return object ? transitionTarget(world, object) : OBJECT_INVALID
  },
  SetTransitionTarget: ({ world }, id: number, target: number): void =>
    void world.objects.get(id)?.state.set('transitionTarget', target),
}
