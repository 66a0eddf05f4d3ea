// Actions that only read or write one field of an object.
import { ALL_TYPES, TYPES } from '../../objects.ts'
import { NotModelled } from '../../state/calls.ts'
import { fieldOf, ofType, UNKNOWN } from '../../state/fields.ts'
import type { Actions } from '../../world.ts'

const { creature, item, door, placeable, trigger, store, encounter } = TYPES
const LOCKS = door | placeable
const TRAPS = LOCKS | trigger

interface Options {
  /** The getter gives this for an object of another type. It is 0 unless it is given. */
  readonly invalid?: number | string
  /** The field has this value if the blueprint lacks it. It is 0 or an empty string unless it is given. */
  readonly usual?: number
  readonly isFlag?: boolean
  /** The setter takes the value first, and then the object. */
  readonly valueFirst?: boolean
}

/** The names are those of the getter and the setter. A label in lower case is in no blueprint. */
type Field = readonly [names: string, labels: string, types: number, options?: Options]

const FLAG = { isFlag: true }
const TEXT = { invalid: '' }
const ON = { isFlag: true, usual: 1 }

// biome-ignore format: a table
export const FIELDS: readonly Field[] = [
  ['GetPlotFlag SetPlotFlag', 'Plot', ALL_TYPES, FLAG],
  ['GetUseableFlag SetUseableFlag', 'Useable', creature | item | LOCKS, ON],
  ['GetHardness SetHardness', 'Hardness', LOCKS, { invalid: -1, valueFirst: true }],
  ['GetRacialType', 'Race', creature, { invalid: 28 }],
  ['GetGender SetGender', 'Gender', creature],
  ['GetSubRace SetSubRace', 'Subrace', creature, TEXT],
  ['GetDeity SetDeity', 'Deity', creature, TEXT],
  ['GetAppearanceType SetCreatureAppearanceType', 'Appearance_Type', creature, { invalid: -1 }],
  ['GetPhenoType SetPhenoType', 'Phenotype', creature, { valueFirst: true }],
  ['GetCreatureWingType SetCreatureWingType', 'Wings_New Wings', creature, { valueFirst: true }],
  ['GetCreatureTailType SetCreatureTailType', 'Tail_New Tail', creature, { valueFirst: true }],
  ['GetSoundset SetSoundset', 'SoundSetFile', creature, { invalid: -1 }],
  ['GetChallengeRating', 'ChallengeRating', creature],
  ['GetGoodEvilValue', 'GoodEvil', creature, { invalid: -1 }],
  ['GetLawChaosValue', 'LawfulChaotic', creature, { invalid: -1 }],
  ['GetImmortal SetImmortal', 'IsImmortal', creature, FLAG],
  ['GetLootable SetLootable', 'Lootable', creature, FLAG],
  ['GetIsCreatureDisarmable', 'Disarmable', creature, FLAG],
  ['GetIsEncounterCreature', 'isFromEncounter', creature, FLAG],
  ['GetAssociateType', 'associateType', creature],
  ['GetIsListening SetListening', 'isListening', ALL_TYPES, FLAG],
  ['GetBaseItemType', 'BaseItem', item, { invalid: 256 }],
  ['GetIdentified SetIdentified', 'Identified', item, FLAG],
  ['GetItemCursedFlag SetItemCursedFlag', 'Cursed', item, FLAG],
  ['GetStolenFlag SetStolenFlag', 'Stolen', item, FLAG],
  ['GetDroppableFlag SetDroppableFlag', 'Dropable', item, ON],
  ['GetPickpocketableFlag SetPickpocketableFlag', 'Pickpocketable', item, ON],
  ['GetInfiniteFlag SetInfiniteFlag', 'Infinite', item, FLAG],
  ['GetHiddenWhenEquipped SetHiddenWhenEquipped', 'isHidden', item, FLAG],
  ['GetItemCharges', 'Charges', item],
  ['GetLocked SetLocked', 'Locked', LOCKS, FLAG],
  ['GetLockLockable SetLockLockable', 'Lockable', LOCKS, FLAG],
  ['GetLockKeyRequired SetLockKeyRequired', 'KeyRequired', LOCKS, FLAG],
  ['GetLockKeyTag SetLockKeyTag', 'KeyName', LOCKS, TEXT],
  ['GetLockUnlockDC SetLockUnlockDC', 'OpenLockDC', LOCKS],
  ['GetLockLockDC SetLockLockDC', 'CloseLockDC', LOCKS],
  ['GetIsTrapped', 'TrapFlag', TRAPS, FLAG],
  ['GetTrapBaseType', 'TrapType', TRAPS],
  ['GetTrapDetectable SetTrapDetectable', 'TrapDetectable', TRAPS, FLAG],
  ['GetTrapDisarmable SetTrapDisarmable', 'TrapDisarmable', TRAPS, FLAG],
  ['GetTrapOneShot SetTrapOneShot', 'TrapOneShot', TRAPS, FLAG],
  ['GetTrapActive SetTrapActive', 'isTrapActive', TRAPS, ON],
  ['GetTrapRecoverable SetTrapRecoverable', 'isTrapRecoverable', TRAPS, ON],
  ['GetTrapDetectDC SetTrapDetectDC', 'TrapDetectDC', TRAPS],
  ['GetTrapDisarmDC SetTrapDisarmDC', 'DisarmDC', TRAPS],
  ['GetStoreGold SetStoreGold', 'StoreGold', store, { invalid: -2, usual: -1 }],
  ['GetStoreMaxBuyPrice SetStoreMaxBuyPrice', 'MaxBuyPrice', store, { invalid: -2, usual: -1 }],
  ['GetStoreIdentifyCost SetStoreIdentifyCost', 'IdentifyPrice', store, { invalid: -2, usual: 100 }],
  ['GetEncounterActive SetEncounterActive', 'Active', encounter, { isFlag: true, valueFirst: true }],
  ['GetEncounterDifficulty SetEncounterDifficulty', 'DifficultyIndex', encounter, { valueFirst: true }],
]

function actionsOf([names, labels, types, options = {}]: Field): [string, Actions[string]][] {
  const [getter, setter] = names.split(' ')
  const { invalid = 0, usual = invalid === '' ? '' : 0, isFlag, valueFirst } = options
  const get: Actions[string] = ({ world }, id: number): unknown => {
    const object = ofType(world, id, types)
    const value = object ? (fieldOf(object, ...labels.split(' ')) ?? usual) : invalid
    if (Object.is(value, UNKNOWN))
      throw new NotModelled(`No script has called ${setter} for this object, so the game would choose.`)
    return invalid === '' ? value : Number(value)
  }
  const set: Actions[string] = ({ world }, ...args: unknown[]): void => {
    const [id, value] = valueFirst ? [args[1], args[0]] : args
    ofType(world, id as number, types)?.state.set(labels.split(' ')[0], isFlag ? Number(value !== 0) : value)
  }
  return [[getter, get], ...(setter ? [[setter, set] as [string, Actions[string]]] : [])]
}

export const fieldActions: Actions = Object.fromEntries(FIELDS.flatMap(actionsOf))
