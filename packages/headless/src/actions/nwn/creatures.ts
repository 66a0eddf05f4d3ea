import { type GameObject, TYPES } from '../../objects.ts'
import { removeEffects } from '../../state/apply-effect.ts'
import { NotModelled } from '../../state/calls.ts'
import {
  abilityOf,
  classesOf,
  hitPointsOf,
  levelOf,
  maxHitPointsOf,
  modifierOf,
  sideOf,
  sumByClass,
} from '../../state/creatures.ts'
import { effectsOfKind, numbersOf } from '../../state/effects.ts'
import { clamp, fieldOf, numberOf, ofType, textIn } from '../../state/fields.ts'
import { immunitiesOf } from '../../state/immunity.ts'
import { addGold } from '../../state/inventory.ts'
import { partyOf } from '../../state/journal.ts'
import { DURATION } from '../../state/lasting.ts'
import { rule, ruleText } from '../../state/tables.ts'
import type { Actions, World } from '../../world.ts'

const HAS_HIT_POINTS = TYPES.creature | TYPES.door | TYPES.placeable
const NO_CLASS = 255
const NO_PORTRAIT = 65535
/** Effects of these subtypes, the magical and the extraordinary, end with a rest. */
const ENDS_WITH_REST = [8, 24]
const AXES = ['LawfulChaotic', 'GoodEvil'] as const

function creatureOf(world: World, id: number): GameObject | undefined {
  return ofType(world, id, TYPES.creature)
}

/** Makes an action whose first argument is a creature. For any other object it gives `invalid`. */
export function ofCreature<Result>(
  invalid: Result,
  handle: (world: World, creature: GameObject, ...args: never[]) => Result,
): Actions[string] {
  return ({ world }, id: number, ...args: unknown[]): Result => {
    const creature = creatureOf(world, id)
    return creature ? handle(world, creature, ...(args as never[])) : invalid
  }
}

/** The values move by `shift`, to one side, both upwards, or both towards the middle. */
function adjustAlignment(creature: GameObject, alignment: number, shift: number): void {
  for (const [index, axis] of AXES.entries()) {
    const value = numberOf(creature, axis)
    const directions = index === 0 ? [1, 0, 1, -1, 0, 0] : [1, 0, 0, 0, 1, -1]
    const change = alignment === 1 ? clamp(50 - value, -shift, shift) : (directions[alignment] ?? 0) * shift
    creature.state.set(axis, clamp(value + change, 0, 100))
  }
}

/** A player who falls below the experience of a level loses it. Only the player can choose a new one. */
function setExperience(world: World, creature: GameObject, points: number): void {
  const isLess = points < numberOf(creature, 'Experience')
  creature.state.set('Experience', clamp(points, 0, 2 ** 31 - 1))
  const level = levelOf(creature)
  if (creature.isPlayer && isLess && level > 1 && points < rule(world, 'exptable', 'XP', level - 1))
    throw new NotModelled('The player would lose a level, and the test world does not know what each level gave.')
}

function keyed(key: string, which: unknown): string {
  return `${key} ${which}`
}

function descriptionLabel({ id, type }: GameObject, world: World, isIdentified: number): string {
  if (id === world.module) return 'Mod_Description'
  return type === TYPES.item && isIdentified ? 'DescIdentified' : 'Description'
}

export const creatureActions: Actions = {
  GetHitDice: ofCreature(0, (_, creature) => levelOf(creature)),
  GetLevelByClass: ({ world }, wanted: number, id: number): number =>
    classesOf(creatureOf(world, id)).find(({ type }) => type === wanted)?.level ?? 0,
  GetClassByPosition: ({ world }, position: number, id: number): number =>
    classesOf(creatureOf(world, id))[position - 1]?.type ?? NO_CLASS,
  GetLevelByPosition: ({ world }, position: number, id: number): number =>
    classesOf(creatureOf(world, id))[position - 1]?.level ?? 0,
  GetAbilityScore: ofCreature(0, (world, creature, ability: number, isBase: number) =>
    abilityOf(world, creature, ability, Boolean(isBase)),
  ),
  GetAbilityModifier: ({ world }, ability: number, id: number): number =>
    modifierOf(world, creatureOf(world, id), ability),
  GetBaseAttackBonus: ofCreature(0, (world, creature) => sumByClass(world, creature, 'AttackBonusTable', 'BAB')),
  GetCreatureSize: ofCreature(0, (world, creature) =>
    rule(world, 'appearance', 'SIZECATEGORY', numberOf(creature, 'Appearance_Type')),
  ),
  GetIsPlayableRacialType: ofCreature(0, (world, creature) =>
    rule(world, 'racialtypes', 'PlayerRace', numberOf(creature, 'Race')),
  ),
  GetIsImmune: ofCreature(false, (world, creature, type: number, versus: number) =>
    immunitiesOf(world, creature, world.objects.get(versus)).includes(type),
  ),

  GetAlignmentLawChaos: ofCreature(-1, (_, creature) => sideOf(creature, 'LawfulChaotic')),
  GetAlignmentGoodEvil: ofCreature(-1, (_, creature) => sideOf(creature, 'GoodEvil')),
  AdjustAlignment: ofCreature(undefined, (world, creature, alignment: number, shift: number, forParty: number) => {
    if (forParty && creature.isPlayer && partyOf(world, creature).length > 1)
      throw new NotModelled('The test world does not know how far the rest of a party shifts.')
    adjustAlignment(creature, alignment, shift)
  }),

  GetMaxHitPoints: ({ world }, id: number): number => maxHitPointsOf(ofType(world, id, HAS_HIT_POINTS)),
  GetCurrentHitPoints: ({ world }, id: number): number => {
    const object = ofType(world, id, HAS_HIT_POINTS)
    const temporary = effectsOfKind(world, id, 'TemporaryHitpoints').map((effect) => numbersOf(effect)[0])
    return object ? temporary.reduce((sum, points) => sum + points, hitPointsOf(object)) : 0
  },
  SetCurrentHitPoints: ({ world }, id: number, points: number): void => {
    const object = ofType(world, id, HAS_HIT_POINTS)
    if (!object) return
    if (hitPointsOf(object) > 0) object.state.set('hitPoints', clamp(points, 1, maxHitPointsOf(object)))
    else if (object.isPlayer && hitPointsOf(object) > -10) object.state.set('hitPoints', clamp(points, -9, 0))
  },
  GetIsDead: ofCreature(false, (_, creature) => hitPointsOf(creature) <= 0),
  SetIsDestroyable: ({ world, self }, isDestroyable: number, isRaiseable: number, _: number, id: number = self): void =>
    void world.objects.get(id)?.state.set('isDestroyable', isDestroyable).set('isRaiseable', isRaiseable),
  ForceRest: ofCreature(undefined, (world, { id, state }) => {
    state.set('hitPoints', maxHitPointsOf(world.objects.get(id))).delete('spent')
    removeEffects(world, id, (one) => ENDS_WITH_REST.includes(one.subtype) || one.durationType === DURATION.temporary)
  }),

  GetGold: ({ world }, id: number): number => numberOf(creatureOf(world, id), 'Gold'),
  GiveGoldToCreature: ofCreature(
    undefined,
    (_, creature, amount: number) => void addGold(creature, Math.max(amount, 0)),
  ),
  TakeGoldFromCreature: ({ world, self }, amount: number, id: number, destroys: number): void => {
    const [payer, taker] = [creatureOf(world, id), creatureOf(world, self)]
    const taken = clamp(amount, 0, numberOf(payer, 'Gold'))
    if (payer) addGold(payer, -taken)
    if (taker && !destroys) addGold(taker, taken)
  },
  GetXP: ofCreature(0, (_, creature) => numberOf(creature, 'Experience')),
  SetXP: ofCreature(undefined, (world, creature, points: number) => void setExperience(world, creature, points)),
  GiveXPToCreature: ofCreature(undefined, (world, creature, points: number) => {
    setExperience(world, creature, numberOf(creature, 'Experience') + Math.max(points, 0))
  }),

  GetActionMode: ofCreature(0, (_, creature, mode: number) => numberOf(creature, keyed('mode', mode))),
  SetActionMode: ofCreature(undefined, (_, { state }, mode: number, isOn: number) => {
    state.set(keyed('mode', mode), Number(isOn !== 0))
  }),
  GetStealthMode: ofCreature(0, (_, creature) => numberOf(creature, keyed('mode', 1))),
  GetAILevel: ofCreature(-1, (_, creature) => {
    const level = Number(fieldOf(creature, 'aiLevel') ?? -1)
    if (level < 0) throw new NotModelled('No script has set the level of this creature, so the game would choose it.')
    return level
  }),
  SetAILevel: ofCreature(undefined, (_, { isPlayer, state }, level: number) => {
    if (!isPlayer) state.set('aiLevel', level)
  }),

  GetPortraitId: ({ world }, id: number): number => Number(fieldOf(world.objects.get(id), 'PortraitId') ?? NO_PORTRAIT),
  SetPortraitId: ({ world }, id: number, row: number): void =>
    void world.objects.get(id)?.state.set('PortraitId', row).set('Portrait', ''),
  GetPortraitResRef: ({ world }, id: number): string => {
    const [own, row] = ['Portrait', 'PortraitId'].map((label) => fieldOf(world.objects.get(id), label))
    const base = own || row === undefined ? '' : ruleText(world, 'portraits', 'BaseResRef', Number(row))
    return String(own || (base && `po_${base}`))
  },
  SetPortraitResRef: ({ world }, id: number, resref: string): void =>
    void world.objects.get(id)?.state.set('Portrait', resref).set('PortraitId', NO_PORTRAIT),
  GetDescription: ({ world }, id: number, isOriginal: number, isIdentified: number): string => {
    const object = world.objects.get(id)
    if (!object) return ''
    const label = descriptionLabel(object, world, isIdentified)
    const text = (!isOriginal && (object.state.get(label) as string | undefined)) || textIn(world, object.struct, label)
    if (text === undefined) throw new NotModelled('The description is in a talk table that was not found.')
    return text
  },
  SetDescription: ({ world }, id: number, text: string, isIdentified: number): void => {
    const object = world.objects.get(id)
    object?.state.set(descriptionLabel(object, world, isIdentified), text)
  },
}
