import type { GameObject } from '../objects.ts'
import type { World } from '../world.ts'
import { factionOf } from './factions.ts'

/** The game keeps the state of a quest in this variable of the player, where scripts read it. */
export function journalVariable(quest: string): string {
  return `Int:NW_JOURNAL_ENTRY${quest}`
}

/** Gives the players who are in one party with this creature. */
export function partyOf(world: World, creature: GameObject): GameObject[] {
  const party = factionOf(world, creature)
  return world.objects.having('isPlayer', true).filter((player) => factionOf(world, player) === party)
}

export function addJournalEntry(players: readonly GameObject[], quest: string, state: number, mayLower: boolean): void {
  const key = journalVariable(quest)
  for (const { locals } of players) if (mayLower || state > Number(locals.get(key) ?? 0)) locals.set(key, state)
}
