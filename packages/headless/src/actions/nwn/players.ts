import { spawn } from '../../blueprints.ts'
import { type GameObject, TYPES } from '../../objects.ts'
import { levelOf, NEW_PLAYER } from '../../state/creatures.ts'
import { factionOf } from '../../state/factions.ts'
import { fieldOf, listIn, numberIn, numberOf, valueIn } from '../../state/fields.ts'
import { addJournalEntry, journalVariable, partyOf } from '../../state/journal.ts'
import { perWorld } from '../../state/per-world.ts'
import type { Actions, World } from '../../world.ts'
import { testFailure } from '../test-helpers.ts'

const loginsOf = perWorld(() => ({ count: 0 }))

/** A player keeps its key and its account's name, whatever becomes of the creature. */
function logIn(world: World, creature: GameObject, name: string): number {
  Object.assign(creature, { name, tag: '', resref: '', isPlayer: true })
  const number = ++loginsOf(world).count
  creature.state.set('account', name).set('key', `TEST${String(number).padStart(4, '0')}`)
  return creature.id
}

function playerOf({ objects }: World, id: number): GameObject | undefined {
  const object = objects.get(id)
  return object?.isPlayer ? object : undefined
}

function readersOf(world: World, id: number, forParty: number, forAll: number): readonly GameObject[] {
  if (forAll) return world.objects.having('isPlayer', true)
  const creature = world.objects.get(id)
  return creature && forParty ? partyOf(world, creature) : creature?.isPlayer ? [creature] : []
}

/** If the leader leaves, the oldest of the others leads. */
function leaveParty(world: World, player: GameObject): void {
  const others = partyOf(world, player).filter((other) => other !== player)
  if (factionOf(world, player) === -player.id) for (const { state } of others) state.set('party', others[0].id)
  player.state.delete('party')
}

export const playerHelpers: Actions = {
  Modbuild_CreatePlayer: ({ world }, name: string): number =>
    logIn(world, world.objects.create({ type: TYPES.creature, state: new Map(Object.entries(NEW_PLAYER)) }), name),
  Modbuild_CreatePlayerFrom: ({ world }, resref: string, name: string): number => {
    const creature = spawn(world, TYPES.creature, resref)
    if (!creature) throw testFailure(world, `There is no creature's blueprint named "${resref}".`)
    const level = levelOf(creature)
    const least = Number(world.data.table('exptable')?.rows[level - 1]?.cells[1] ?? 500 * level * (level - 1))
    creature.state.set('Experience', Math.max(numberOf(creature, 'Experience'), least))
    for (const { label } of creature.struct?.fields ?? []) if (label.startsWith('Script')) creature.state.set(label, '')
    return logIn(world, creature, name)
  },
}

export const playerActions: Actions = {
  GetPCPlayerName: ({ world }, id: number): string => String(fieldOf(playerOf(world, id), 'account') ?? ''),
  GetPCPublicCDKey: ({ world }, id: number): string => String(fieldOf(playerOf(world, id), 'key') ?? ''),
  GetPCIPAddress: ({ world }, id: number): string => (playerOf(world, id) ? '127.0.0.1' : ''),
  // A test's players have no client, and nothing in the world possesses a creature.
  GetPlayerDeviceProperty: (): number => -1,
  GetPlayerLanguage: (): number => -1,
  GetIsDMPossessed: (): boolean => false,
  GetIsPossessedFamiliar: (): boolean => false,
  GetCutsceneMode: ({ world }, id: number): boolean => world.objects.get(id)?.state.has('plotBeforeCutscene') ?? false,
  SetCutsceneMode: ({ world }, id: number, isOn: number): void => {
    const player = playerOf(world, id)
    if (!player) return
    const before = player.state.get('plotBeforeCutscene') ?? numberOf(player, 'Plot')
    if (isOn) player.state.set('plotBeforeCutscene', before).set('Plot', 1)
    else player.state.set('Plot', before).delete('plotBeforeCutscene')
  },

  BootPC: ({ world }, id: number): void =>
    world.clock.after(0, (): void => {
      const player = playerOf(world, id)
      if (!player) return
      leaveParty(world, player)
      world.objects.destroy(id)
    }),

  AddToParty: ({ world }, id: number, leaderId: number): void => {
    const [player, leader] = [playerOf(world, id), playerOf(world, leaderId)]
    if (!player || !leader || player === leader) return
    leaveParty(world, player)
    player.state.set('party', -factionOf(world, leader))
  },
  RemoveFromParty: ({ world }, id: number): void => {
    const player = playerOf(world, id)
    if (player) leaveParty(world, player)
  },

  AddJournalQuestEntry: ({ world }, quest: string, state: number, id: number, ...flags: number[]): void =>
    addJournalEntry(readersOf(world, id, flags[0], flags[1]), quest, state, Boolean(flags[2])),
  RemoveJournalQuestEntry: ({ world }, quest: string, id: number, forParty: number, forAll: number): void => {
    for (const { locals } of readersOf(world, id, forParty, forAll)) locals.delete(journalVariable(quest))
  },
  GetJournalQuestExperience: ({ world }, quest: string): number => {
    const quests = listIn(world.data.gffs(['module.jrl'])[0], 'Categories')
    return numberIn(
      quests.find((one) => String(valueIn(one, 'Tag')).toLowerCase() === quest.toLowerCase()),
      'XP',
    )
  },
}
