// Which script an event runs, and what its getters then give.
import { type GameObject, TYPES } from '../objects.ts'
import type { World } from '../world.ts'
import { fieldOf } from './fields.ts'
import { ruleText } from './tables.ts'

/** A spell's caster keeps what these give, and so does an area of effect that the spell makes. */
export const SPELL_GETTERS: readonly string[] = ['GetSpellId', 'GetCasterLevel', 'GetSpellSaveDC', 'GetMetaMagicFeat']

const ENTER = 'GetEnteringObject'
const EXIT = 'GetExitingObject'
const CLICK = `GetClickingObject,${ENTER}`
const SPELL = 'GetLastSpellCaster'
const ATTACK = 'GetLastAttacker,GetLastHostileActor'
const DAMAGE = 'GetLastDamager,GetLastHostileActor'
const DISTURB = 'GetLastDisturbed GetInventoryDisturbItem'

/**
 * An `EVENT_SCRIPT_` constant is a thousand times the key, plus a place in the list. Each entry is the label of the
 * script, the getters of the event's cause, and the getters of its second object.
 */
// biome-ignore format: a table
const EVENTS: Readonly<Record<number, readonly string[]>> = {
  3: [
    'Mod_OnHeartbeat', 'Mod_OnUsrDefined', 'Mod_OnModLoad', 'Mod_OnModStart', `Mod_OnClientEntr ${ENTER}`,
    `Mod_OnClientLeav ${EXIT}`, 'Mod_OnActvtItem GetItemActivator GetItemActivated',
    'Mod_OnAcquirItem GetModuleItemAcquiredBy GetModuleItemAcquired', 'Mod_OnUnAqreItem GetModuleItemLostBy GetModuleItemLost',
    'Mod_OnPlrDeath GetLastPlayerDied', 'Mod_OnPlrDying GetLastPlayerDying', 'Mod_OnSpawnBtnDn GetLastRespawnButtonPresser',
    'Mod_OnPlrRest GetLastPCRested', 'Mod_OnPlrLvlUp GetPCLevellingUp', 'Mod_OnCutsnAbort GetLastPCToCancelCutscene',
    'Mod_OnPlrEqItm GetPCItemLastEquippedBy GetPCItemLastEquipped',
    'Mod_OnPlrUnEqItm GetPCItemLastUnequippedBy GetPCItemLastUnequipped', 'Mod_OnPlrChat GetPCChatSpeaker',
    'Mod_OnPlrTarget GetLastPlayerToSelectTarget GetTargetingModeSelectedObject',
    'Mod_OnPlrGuiEvt GetLastGuiEventPlayer GetLastGuiEventObject', 'Mod_OnPlrTileAct GetLastPlayerToDoTileAction',
    'Mod_OnNuiEvent NuiGetEventPlayer',
  ],
  4: ['OnHeartbeat', 'OnUserDefined', `OnEnter ${ENTER}`, `OnExit ${EXIT}`],
  5: [
    'ScriptHeartbeat', 'ScriptOnNotice GetLastPerceived', `ScriptSpellAt ${SPELL}`, `ScriptAttacked ${ATTACK}`,
    `ScriptDamaged ${DAMAGE}`, `ScriptDisturbed ${DISTURB}`, 'ScriptEndRound', 'ScriptDialogue GetLastSpeaker', 'ScriptSpawn',
    'ScriptRested', 'ScriptDeath GetLastKiller', 'ScriptUserDefine', 'ScriptOnBlocked GetBlockingDoor',
  ],
  7: [
    'ScriptHeartbeat', `ScriptOnEnter ${ENTER}`, `ScriptOnExit ${EXIT}`, 'ScriptUserDefine', `OnTrapTriggered ${ENTER}`,
    'OnDisarm GetLastDisarmed', `OnClick ${CLICK}`,
  ],
  9: [
    'OnClosed GetLastClosedBy', `OnDamaged ${DAMAGE}`, 'OnDeath GetLastKiller', 'OnDisarm GetLastDisarmed', 'OnHeartbeat',
    `OnInvDisturbed ${DISTURB}`, 'OnLock GetLastLocked', `OnMeleeAttacked ${ATTACK}`, 'OnOpen GetLastOpenedBy',
    `OnSpellCastAt ${SPELL}`, `OnTrapTriggered ${ENTER}`, 'OnUnlock GetLastUnlocked', 'OnUsed GetLastUsedBy', 'OnUserDefined',
    'OnDialog GetLastSpeaker', 'OnClick GetPlaceableLastClickedBy',
  ],
  10: [
    'OnOpen GetLastOpenedBy', 'OnClosed GetLastClosedBy', `OnDamaged ${DAMAGE}`, 'OnDeath GetLastKiller',
    'OnDisarm GetLastDisarmed', 'OnHeartbeat', 'OnLock GetLastLocked', `OnMeleeAttacked ${ATTACK}`, `OnSpellCastAt ${SPELL}`,
    `OnTrapTriggered ${ENTER}`, 'OnUnlock GetLastUnlocked', 'OnUserDefined', `OnClick ${CLICK}`, 'OnDialog GetLastSpeaker',
    `OnFailToOpen ${CLICK}`,
  ],
  11: ['Heartbeat', 'OnUserDefined', `OnEnter ${ENTER}`, `OnExit ${EXIT}`],
  13: [`OnEntered ${ENTER}`, `OnExit ${EXIT}`, 'OnHeartbeat', 'OnExhausted', 'OnUserDefined'],
  14: ['OnOpenStore GetLastOpenedBy', 'OnStoreClosed GetLastClosedBy'],
}

// biome-ignore format: a table
const FAMILIES: Readonly<Record<number, number>> = {
  [TYPES.creature]: 5, [TYPES.trigger]: 7, [TYPES.placeable]: 9, [TYPES.door]: 10, [TYPES.areaOfEffect]: 11,
  [TYPES.encounter]: 13, [TYPES.store]: 14,
}

export interface EventKind {
  readonly number: number
  readonly label: string
  /** The first list gives the cause, and the second one the other object. */
  readonly getters: readonly (readonly string[])[]
}

function kindsIn(family: number): EventKind[] {
  return (EVENTS[family] ?? []).map((entry, index) => {
    const [label, ...getters] = entry.split(' ')
    return { number: family * 1000 + index, label, getters: getters.map((names) => names.split(',')) }
  })
}

/** Each getter gives an object. It is true here if the module keeps its value, and not the object that asks. */
export function objectGetters(): Map<string, boolean> {
  const kinds = Object.keys(EVENTS).flatMap((family) => kindsIn(Number(family)))
  return new Map(kinds.flatMap(({ number, getters }) => getters.flat().map((name) => [name, number < 4000] as const)))
}

export function eventsOf(world: World, object: GameObject | undefined): EventKind[] {
  return object ? kindsIn(object.id === world.module ? 3 : object.isArea ? 4 : FAMILIES[object.type]) : []
}

export function scriptOf(world: World, object: GameObject, { label }: EventKind): string {
  const own = fieldOf(object, label) as string | undefined
  if (own !== undefined || object.type !== TYPES.areaOfEffect) return own ?? ''
  return ruleText(world, 'vfx_persistent', label, object.state.get('shape') as number)
}

/** Mods run scripts that may not exist, such as one for each item's tag, and the game passes over those. */
export function runIfPresent(world: World, name: string, self: number, runner: string): void {
  const script = name ? world.load(name) : undefined
  if (script) world.run(script, { self })
  else if (name) world.print(`(${runner}: there is no script "${name}")`)
}

/** `values` has the results of getters. As in the game, the object keeps them until its next such event. */
export function fire(world: World, object: GameObject, kind: EventKind, values: Record<string, unknown>): void {
  for (const [getter, value] of Object.entries(values)) object.state.set(getter, value)
  const inside = ((object.state.get('inside') as unknown[] | undefined) ?? []).filter((id) => id !== values[EXIT])
  object.state.set('inside', /OnEnter/.test(kind.label) ? [...inside, values[ENTER]] : inside)
  const cause = { event: kind.number, isSpell: object.type === TYPES.areaOfEffect }
  world.because(cause, () => runIfPresent(world, scriptOf(world, object, kind), object.id, kind.label))
}
