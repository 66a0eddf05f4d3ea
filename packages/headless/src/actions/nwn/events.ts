import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { type Location, NOWHERE } from '../../objects.ts'
import { NotModelled } from '../../state/calls.ts'
import { type EventKind, eventsOf, fire, objectGetters, scriptOf } from '../../state/events.ts'
import { locationOf } from '../../state/search.ts'
import { ruleText } from '../../state/tables.ts'
import type { Actions, World } from '../../world.ts'
import { testFailure } from '../test-helpers.ts'

/** An `event` says which of an object's scripts it runs, by its label, and what the getters then give. */
interface GameEvent {
  readonly label: RegExp
  readonly values: Record<string, unknown>
}

/** These getters give this until an event sets them. Those with `undefined` have no result until then. */
// biome-ignore format: a table
const OWN_GETTERS: Readonly<Record<string, unknown>> = {
  GetUserDefinedEventNumber: undefined, GetLastSpell: undefined, GetLastSpellHarmful: undefined, GetListenPatternNumber: -1,
  GetTotalDamageDealt: undefined, GetSpellId: -1, GetCasterLevel: 0, GetSpellSaveDC: undefined, GetMetaMagicFeat: undefined,
  GetSpellTargetObject: OBJECT_INVALID, GetSpellTargetLocation: NOWHERE, GetSpellCastItem: OBJECT_INVALID,
}
const MODULE_GETTERS = { GetItemActivatedTarget: OBJECT_INVALID, GetItemActivatedTargetLocation: NOWHERE }

/** A getter that takes an object asks about that one. */
function getter(name: string, isOfModule: boolean, usual: unknown): [string, Actions[string]] {
  const get: Actions[string] = ({ world, self }, id: number = self): unknown => {
    const value = world.objects.get(isOfModule ? world.module : id)?.state.get(name) ?? usual
    if (value === undefined) throw new NotModelled('No event or spell has given it a result.')
    return value
  }
  return [name, get]
}

function kindOf(world: World, id: number, wanted: number): EventKind | undefined {
  return eventsOf(world, world.objects.get(id)).find(({ number }) => number === wanted)
}

function signal(world: World, id: number, event: GameEvent | null): void {
  world.clock.after(0, (): void => {
    const object = world.objects.get(id)
    const kind = eventsOf(world, object).find(({ label }) => event?.label.test(label))
    if (object && kind && event) fire(world, object, kind, event.values)
  })
}

export const eventHelpers: Actions = {
  Modbuild_FireEvent: ({ world }, id: number, number: number, ...others: number[]): void => {
    const [object, kind] = [world.objects.get(id), kindOf(world, id, number)]
    if (!object) throw testFailure(world, 'FireEvent needs a valid object.')
    const who = id === world.module ? 'The module' : `The object "${object.tag || object.name}"`
    if (!kind) throw testFailure(world, `${who} has no event ${number}. Use an EVENT_SCRIPT_ constant of its own type.`)
    const script = scriptOf(world, object, kind)
    if (!script) throw testFailure(world, `${who} names no script in ${kind.label}.`)
    if (!world.load(script)) throw testFailure(world, `${who} names "${script}" in ${kind.label}, which is no script.`)
    fire(
      world,
      object,
      kind,
      Object.fromEntries(kind.getters.flatMap((names, index) => names.map((name) => [name, others[index]]))),
    )
  },
  Modbuild_RunSpell: (
    { world },
    self: number,
    spell: number,
    target: number,
    level: number,
    dc: number,
    metamagic: number,
  ): void => {
    const state = world.objects.get(self)?.state
    const script = ruleText(world, 'spells', 'ImpactScript', spell)
    if (!state || !script)
      throw testFailure(world, state ? `Spell ${spell} has no script.` : 'RunSpell needs a valid caster.')
    state
      .set('GetSpellId', spell)
      .set('GetCasterLevel', level)
      .set('GetSpellSaveDC', dc)
      .set('GetMetaMagicFeat', metamagic)
    state.set('GetSpellTargetObject', target).set('GetSpellTargetLocation', locationOf(world, target))
    world.because({ isSpell: true }, () => world.run(script, { self }))
  },
}

export const eventActions: Actions = {
  ...Object.fromEntries([
    ...Array.from(objectGetters(), ([name, isOfModule]) => getter(name, isOfModule, OBJECT_INVALID)),
    ...Object.entries(OWN_GETTERS).map(([name, usual]) => getter(name, false, usual)),
    ...Object.entries(MODULE_GETTERS).map(([name, usual]) => getter(name, true, usual)),
  ]),
  GetCurrentlyRunningEvent: ({ world }): number => world.cause.event ?? 0,
  GetEventScript: ({ world }, id: number, number: number): string => {
    const [object, kind] = [world.objects.get(id), kindOf(world, id, number)]
    return object && kind ? scriptOf(world, object, kind) : ''
  },
  SetEventScript: ({ world }, id: number, number: number, script: string): boolean => {
    const kind = kindOf(world, id, number)
    return !!kind && !!world.objects.get(id)?.state.set(kind.label, script)
  },
  SignalEvent: ({ world }, id: number, event: GameEvent | null): void => signal(world, id, event),
  EventUserDefined: (_, number: number): GameEvent => ({
    label: /Use?rDefine/,
    values: { GetUserDefinedEventNumber: number },
  }),
  EventConversation: (): GameEvent => ({ label: /Dialog/, values: {} }),
  EventSpellCastAt: (_, caster: number, spell: number, isHarmful: number): GameEvent => ({
    label: /Spell/,
    values: {
      GetLastSpellCaster: caster,
      GetLastSpell: spell,
      GetLastSpellHarmful: isHarmful,
      ...(isHarmful ? { GetLastHostileActor: caster } : {}),
    },
  }),
  EventActivateItem: ({ world }, item: number, location: Location, target: number): GameEvent => ({
    label: /ActvtItem/,
    values: {
      GetItemActivated: item,
      GetItemActivator: world.objects.get(item)?.possessor,
      GetItemActivatedTarget: target,
      GetItemActivatedTargetLocation: location,
    },
  }),
  OpenStore: ({ world }, store: number, player: number): void =>
    signal(world, store, { label: /OpenStore/, values: { GetLastOpenedBy: player } }),
}
