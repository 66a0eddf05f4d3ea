// Who belongs with whom, and how they feel about each other, from 0 to 100.
import { type GameObject, TYPES } from '../objects.ts'
import type { World } from '../world.ts'
import { NotModelled } from './calls.ts'
import { clamp, fieldOf, listIn, numberIn, numberOf } from './fields.ts'
import { perWorld } from './per-world.ts'

/** These are the game's `ASSOCIATE_TYPE_` constants. */
export const ASSOCIATE = { henchman: 1, summoned: 4 } as const

/** This is the faction of all players in `repute.fac`. The standard factions follow it. */
const PLAYERS = 0
const NEUTRAL = 50

/** The key is the faction that has the feeling, and the one that it is about. */
const tableOf = perWorld((world: World): Map<string, number> => {
  const [file] = world.data.gffs(['repute.fac'])
  if (!file) throw new NotModelled('That needs the factions in repute.fac, which the mod lacks.')
  const entries = listIn(file, 'RepList')
  return new Map(
    entries.map((one) => [
      `${numberIn(one, 'FactionID2')} ${numberIn(one, 'FactionID1')}`,
      numberIn(one, 'FactionRep'),
    ]),
  )
})

/** The key is a faction and an object. */
const standingsOf = perWorld(() => new Map<string, number>())
/** The key is the object that has the feeling, and the one that it is about. */
export const feelingsOf: (world: World) => Map<string, { readonly value: number; readonly until: number }> = perWorld(
  () => new Map(),
)

export function masterOf(world: World, object: GameObject | undefined): GameObject | undefined {
  return world.objects.get((object?.state.get('master') as number | undefined) ?? -1)
}

export function setMaster(creature: GameObject, master: number | undefined, type: number | undefined): void {
  creature.state.set('master', master).set('associateType', type)
}

export function associatesOf(world: World, master: number, type: number): GameObject[] {
  return world.objects.where(({ state }) => state.get('master') === master && state.get('associateType') === type)
}

/** Gives the master's master and so on, or the object itself. */
export function headOf(world: World, object: GameObject): GameObject {
  const master = masterOf(world, object)
  return master ? headOf(world, master) : object
}

/** Each party of players is a faction, whose number is below zero and tells its leader. */
export function factionOf(world: World, object: GameObject): number {
  const head = headOf(world, object)
  return head.isPlayer ? -Number(fieldOf(head, 'party') ?? head.id) : numberOf(head, 'FactionID', 'Faction')
}

export function standingWith(world: World, faction: number, target: GameObject): number {
  const own = standingsOf(world).get(`${faction} ${headOf(world, target).id}`)
  const other = Math.max(factionOf(world, target), PLAYERS)
  // A pair that the file leaves out are friends.
  return own ?? tableOf(world).get(`${faction} ${other}`) ?? 100
}

export function setStanding(world: World, faction: number, target: GameObject, value: number): void {
  standingsOf(world).set(`${faction} ${headOf(world, target).id}`, clamp(value, 0, 100))
}

export function reputationOf(world: World, source: GameObject, target: GameObject): number {
  const feeling = feelingsOf(world).get(`${source.id} ${target.id}`)
  if (feeling && world.clock.seconds < feeling.until) return feeling.value
  const [own, other] = [source, target].map((object) => factionOf(world, object))
  if (own >= PLAYERS) return standingWith(world, own, target)
  // Players feel about a creature as it feels about them.
  return other >= PLAYERS ? reputationOf(world, target, source) : own === other ? 100 : NEUTRAL
}

/** Gives the `REPUTATION_TYPE_` constant: 0 for a friend, 1 for an enemy, 2 for neither, and -1 without both objects. */
export function attitudeOf(world: World, sourceId: number, targetId: number): number {
  const [source, target] = [sourceId, targetId].map((id) => world.objects.get(id))
  if (!source || !target || source.type === TYPES.other || target.type === TYPES.other) return -1
  const actor = world.objects.get((source.state.get('creator') as number | undefined) ?? -1) ?? source
  const reputation = reputationOf(world, actor, target)
  return reputation >= 90 ? 0 : reputation <= 10 ? 1 : 2
}
