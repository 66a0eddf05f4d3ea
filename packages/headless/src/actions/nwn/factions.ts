import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { idOf, TYPES } from '../../objects.ts'
import {
  ASSOCIATE,
  associatesOf,
  attitudeOf,
  factionOf,
  feelingsOf,
  headOf,
  masterOf,
  reputationOf,
  setMaster,
  setStanding,
  standingWith,
} from '../../state/factions.ts'
import { fieldOf, numberOf, ofType } from '../../state/fields.ts'
import { locationOf, walk } from '../../state/search.ts'
import type { Actions, World } from '../../world.ts'
import { ofCreature } from './creatures.ts'

const [FRIEND, ENEMY, NEUTRAL] = [0, 1, 2]
/** An area allows no attacks, none on friends, or all. Its fourth setting leaves that to the server. */
const [NO_PVP, PARTY_PVP, FULL_PVP] = [0, 1, 2]

function reactionOf(world: World, target: number, source: number): number {
  const attitude = attitudeOf(world, source, target)
  const pvp = fieldOf(world.objects.get(locationOf(world, source).area), 'PlayerVsPlayer') ?? PARTY_PVP
  const arePlayers = [source, target].every((id) => world.objects.get(id)?.isPlayer)
  if (pvp === NO_PVP && (attitude === NEUTRAL || arePlayers)) return FRIEND
  return pvp === FULL_PVP && attitude === FRIEND && source !== target ? NEUTRAL : attitude
}

function feeling(value: number): Actions[string] {
  return ({ world }, target: number, source: number, decays: number, seconds: number): void => {
    const until = decays ? world.clock.seconds + seconds : Number.POSITIVE_INFINITY
    feelingsOf(world).set(`${source} ${target}`, { value, until })
  }
}

function maxHenchmen(world: World): number {
  return Number(fieldOf(world.objects.get(world.module), 'maxHenchmen') ?? 1)
}

export const factionActions: Actions = {
  GetFactionEqual: ({ world }, ...ids: number[]): boolean => {
    const [a, b] = ids.map((id) => world.objects.get(id))
    return !!a?.type && !!b?.type && factionOf(world, a) === factionOf(world, b)
  },
  ...walk('FactionMember', ({ world }, id: number, onlyPlayers: number) => {
    const member = ofType(world, id, TYPES.creature)
    if (!member) return [id, []]
    const faction = factionOf(world, member)
    const { objects } = world
    const all = onlyPlayers ? objects.having('isPlayer', true) : objects.where(({ type }) => type === TYPES.creature)
    return [faction, all, (other) => factionOf(world, other) === faction]
  }),
  GetFactionLeader: ofCreature(OBJECT_INVALID, (world, member) =>
    factionOf(world, member) < 0 ? -factionOf(world, member) : OBJECT_INVALID,
  ),
  ChangeFaction: ofCreature(undefined, (world, creature, memberId: number) => {
    const member = ofType(world, memberId, TYPES.creature)
    if (member && !creature.isPlayer && factionOf(world, member) >= 0)
      creature.state.set('FactionID', factionOf(world, member))
  }),
  ChangeToStandardFaction: ofCreature(undefined, (_, { isPlayer, state }, faction: number) => {
    if (!isPlayer) state.set('FactionID', faction + 1)
  }),
  GetReputation: ({ world }, ...ids: number[]): number => {
    const [source, target] = ids.map((id) => world.objects.get(id))
    return source?.type && target?.type ? reputationOf(world, source, target) : -1
  },
  AdjustReputation: ofCreature(undefined, (world, target, memberId: number, change: number) => {
    const member = world.objects.get(memberId)
    const faction = member && !numberOf(member, 'Plot') ? factionOf(world, member) : -1
    if (faction >= 0) setStanding(world, faction, target, standingWith(world, faction, target) + change)
  }),
  GetStandardFactionReputation: ({ world }, faction: number, id: number): number => {
    const creature = ofType(world, id, TYPES.creature)
    return creature && faction >= 0 && faction <= 3 ? standingWith(world, faction + 1, creature) : -1
  },
  SetStandardFactionReputation: ({ world }, faction: number, value: number, id: number): void => {
    const creature = ofType(world, id, TYPES.creature)
    if (creature) setStanding(world, faction + 1, creature, value)
  },
  ...Object.fromEntries(
    [
      ['Friend', 'Friendly'],
      ['Enemy', 'Hostile'],
      ['Neutral', 'Neutral'],
    ].flatMap(([noun, adjective], wanted): [string, Actions[string]][] => [
      [
        `GetIs${noun}`,
        ({ world }, target: number, source: number): boolean => attitudeOf(world, source, target) === wanted,
      ],
      [
        `GetIsReactionType${adjective}`,
        ({ world }, target: number, source: number): boolean => reactionOf(world, target, source) === wanted,
      ],
      [`SetIsTemporary${noun}`, feeling(wanted === FRIEND ? 100 : wanted === ENEMY ? 0 : 50)],
    ]),
  ),
  ClearPersonalReputation: ({ world }, target: number, source: number): void =>
    void feelingsOf(world).delete(`${source} ${target}`),
  SetPCLike: (call, one: number, other: number): void => {
    for (const key of [`${one} ${other}`, `${other} ${one}`]) feelingsOf(call.world).delete(key)
  },
  SetPCDislike: (call, one: number, other: number): void => {
    feeling(0)(call, one, other, 0, 0)
    feeling(0)(call, other, one, 0, 0)
  },

  GetMaster: ({ world }, id: number): number => idOf(masterOf(world, world.objects.get(id))),
  GetAssociate: ({ world }, type: number, master: number, nth: number): number =>
    idOf(associatesOf(world, master, type)[nth - 1]),
  GetHenchman: ({ world }, master: number, nth: number): number =>
    idOf(associatesOf(world, master, ASSOCIATE.henchman)[nth - 1]),
  AddHenchman: ofCreature(undefined, (world, master, id: number) => {
    const henchman = ofType(world, id, TYPES.creature)
    const hasRoom = associatesOf(world, master.id, ASSOCIATE.henchman).length < maxHenchmen(world)
    if (henchman && hasRoom && !henchman.isPlayer && !masterOf(world, henchman) && headOf(world, master) !== henchman)
      setMaster(henchman, master.id, ASSOCIATE.henchman)
  }),
  RemoveHenchman: ({ world }, master: number, id: number): void => {
    const henchman = associatesOf(world, master, ASSOCIATE.henchman).find((one) => one.id === id)
    if (henchman) setMaster(henchman, undefined, undefined)
  },
  GetMaxHenchmen: ({ world }): number => maxHenchmen(world),
  SetMaxHenchmen: ({ world }, count: number): void =>
    void world.objects.get(world.module)?.state.set('maxHenchmen', count),
}
