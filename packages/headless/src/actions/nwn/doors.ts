import type { GffField, GffStruct } from '@modbuild/gff'
import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { type GameObject, idOf, type Location, TYPES } from '../../objects.ts'
import { act } from '../../state/action-queue.ts'
import { fieldOf, numberOf, ofType, UNKNOWN } from '../../state/fields.ts'
import { rule, ruleText } from '../../state/tables.ts'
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

function setTrap(world: World, { state }: GameObject, type: number, onDisarm: string, onTriggered: string): void {
  state.set('TrapFlag', 1).set('TrapType', type).set('OnDisarm', onDisarm).delete('isTrapActive')
  state.set('OnTrapTriggered', onTriggered || ruleText(world, 'traps', 'TrapScript', type))
  state.set('TrapDetectDC', rule(world, 'traps', 'DetectDCMod', type))
  state.set('DisarmDC', rule(world, 'traps', 'DisarmDCMod', type))
  for (const label of ['TrapDetectable', 'TrapDisarmable', 'TrapOneShot']) state.set(label, UNKNOWN)
}

/** A trigger's corners count from its position. */
function squareOf(size: number, degrees: number): GffStruct {
  const corners = [45, 135, 225, 315].map((corner): GffStruct => {
    const [angle, reach] = [((degrees + corner) * Math.PI) / 180, size * Math.SQRT1_2]
    const fields: GffField[] = [
      { label: 'PointX', type: 'float', value: reach * Math.cos(angle) },
      { label: 'PointY', type: 'float', value: reach * Math.sin(angle) },
    ]
    return { id: 3, fields }
  })
  return { id: 1, fields: [{ label: 'Geometry', type: 'list', value: corners }] }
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
  CreateTrapOnObject: (
    { world },
    type: number,
    id: number,
    _faction: number,
    onDisarm: string,
    onTriggered: string,
  ): void => {
    const object = ofType(world, id, LOCKS)
    if (object) setTrap(world, object, type, onDisarm, onTriggered)
  },
  CreateTrapAtLocation: (
    { world },
    type: number,
    location: Location,
    size: number,
    tag: string,
    faction: number,
    ...scripts: string[]
  ): number => {
    if (!world.objects.get(location.area)) return OBJECT_INVALID
    const trap = world.objects.create({
      type: TYPES.trigger,
      location,
      tag,
      struct: squareOf(Math.max(size, 1), location.facing),
    })
    // In `repute.fac`, the standard factions follow that of the players.
    trap.state.set('FactionID', faction + 1)
    trap.name = world.data.text(rule(world, 'traps', 'TrapName', type)) ?? ''
    setTrap(world, trap, type, scripts[0], scripts[1])
    return trap.id
  },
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
