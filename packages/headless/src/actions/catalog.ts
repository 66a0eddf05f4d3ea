// Lists all that the test world has. The manual's list of actions is made from this.
import { memoize } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import type { EngineStructure } from '@modbuild/nwscript/vm'
import type { Actions } from '../world.ts'
import { commandActions } from './commands.ts'
import { JSON_STRUCTURE, jsonActions } from './json.ts'
import { mathActions } from './maths.ts'
import { areaActions } from './nwn/areas.ts'
import { campaignActions } from './nwn/campaign.ts'
import { conversationActions, conversationHelpers } from './nwn/conversations.ts'
import { creatureActions } from './nwn/creatures.ts'
import { doorActions } from './nwn/doors.ts'
import { EFFECT_STRUCTURE, effectActions } from './nwn/effects.ts'
import { eventActions, eventHelpers } from './nwn/events.ts'
import { factionActions } from './nwn/factions.ts'
import { fieldActions } from './nwn/fields.ts'
import { itemPropertyActions, PROPERTY_STRUCTURE } from './nwn/item-properties.ts'
import { itemActions } from './nwn/items.ts'
import { nuiActions } from './nwn/nui.ts'
import { playerActions, playerHelpers } from './nwn/players.ts'
import { resourceActions } from './nwn/resources.ts'
import { QUERY_STRUCTURE, sqlActions } from './nwn/sql.ts'
import { TALENT_STRUCTURE, talentActions } from './nwn/talents.ts'
import { templateActions } from './nwn/templates.ts'
import { nwnxActions } from './nwnx.ts'
import { LOCATION_STRUCTURE, objectActions } from './objects.ts'
import { ALSO_RECORDED, RECORDED } from './recorded.ts'
import { stringActions } from './strings.ts'
import { testHelpers } from './test-helpers.ts'
import { calendarActions, timeActions } from './time.ts'

type Subjects = Readonly<Record<string, Actions>>

export const FOR_ALL_GAMES: Subjects = {
  'Strings, tables and output': stringActions,
  'Numbers and dice': mathActions,
  'Objects, variables and places': objectActions,
  JSON: jsonActions,
  'Scripts and commands': commandActions,
  'Time of day': timeActions,
}

/** The other games use many of these names too, but with other numbers, fields and rules. */
export const FOR_NWN: Subjects = {
  Calendar: calendarActions,
  'Fields of blueprints': fieldActions,
  Creatures: creatureActions,
  'Feats, skills and spells': talentActions,
  'Players and the journal': playerActions,
  'Factions and associates': factionActions,
  Items: itemActions,
  'Item properties': itemPropertyActions,
  Effects: effectActions,
  'Doors and locks': doorActions,
  'Areas and shapes': areaActions,
  Events: eventActions,
  Conversations: conversationActions,
  SQL: sqlActions,
  'Campaign variables': campaignActions,
  'Copies and templates': templateActions,
  'Files and compiling': resourceActions,
  'NUI windows': nuiActions,
}

export interface Catalog {
  readonly modelled: ReadonlyMap<string, Actions[string]>
  /** These do nothing but note the call. */
  readonly recorded: ReadonlySet<string>
  /** These are modelled, and their calls are noted too. */
  readonly alsoRecorded: ReadonlySet<string>
  /** These are the actions behind the includes for tests, and those that pass values to and from NWNX. */
  readonly helpers: ReadonlyMap<string, Actions[string]>
  readonly structures: Readonly<Record<string, EngineStructure>>
}

function mapOf(groups: readonly Actions[]): Map<string, Actions[string]> {
  return new Map(groups.flatMap((actions) => Object.entries(actions)))
}

export const catalogOf: (game: GameId | undefined) => Catalog = memoize((game: GameId | undefined): Catalog => {
  const isNwn = gameProfile(game).features.nwnRules
  return {
    modelled: mapOf(Object.values({ ...FOR_ALL_GAMES, ...(isNwn ? FOR_NWN : {}) })),
    recorded: new Set([...RECORDED, ...Object.keys(nwnxActions)]),
    alsoRecorded: new Set(ALSO_RECORDED),
    helpers: mapOf([testHelpers, nwnxActions, playerHelpers, ...(isNwn ? [eventHelpers, conversationHelpers] : [])]),
    structures: {
      json: JSON_STRUCTURE,
      location: LOCATION_STRUCTURE,
      ...(isNwn ? { effect: EFFECT_STRUCTURE, itemproperty: PROPERTY_STRUCTURE } : {}),
      ...(isNwn ? { sqlquery: QUERY_STRUCTURE, talent: TALENT_STRUCTURE } : {}),
    },
  }
})
