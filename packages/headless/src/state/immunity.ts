import type { GameObject } from '../objects.ts'
import type { World } from '../world.ts'
import { featsOf, sideOf, wornProperties } from './creatures.ts'
import { type EffectPart, effectsOfKind, numbersOf } from './effects.ts'
import { numberOf } from './fields.ts'

const MIND = 1
const IMMUNITY_PROPERTY = 37
const FREEDOM_PROPERTY = 75
/** The numbers here are the game's `IMMUNITY_TYPE_` constants. The index is the subtype of the item property. */
const BY_SUBTYPE = [[30], [19, 29], [MIND], [2], [3], [4], [28], [6], [31], [32]]
const BY_FREEDOM = [6, 9, 10, 24]
/** These feats of monks, paladins, druids and elves give an immunity. */
// biome-ignore format: a table
const BY_FEAT: Readonly<Record<number, readonly number[]>> = {
  203: [2], 209: [3], 214: [2], 216: [MIND], 219: [3], 235: [13], 300: [4],
}

/** Each of these immunities stops that kind of effect. */
// biome-ignore format: a table
const STOPPED_BY: Readonly<Record<string, readonly number[]>> = {
  Frightened: [4, MIND], Paralyze: [6], Blindness: [7], Deaf: [8], Slow: [9], Entangle: [10], Silence: [11],
  Stunned: [12, MIND], Sleep: [13, MIND], Charmed: [14, MIND], Dominated: [15, MIND], Confused: [16, MIND], Curse: [17],
  Dazed: [18, MIND], AbilityDecrease: [19], AttackDecrease: [20], DamageDecrease: [21], DamageImmunityDecrease: [22],
  ACDecrease: [23], MovementSpeedDecrease: [24], SavingThrowDecrease: [25], SpellResistanceDecrease: [26],
  SkillDecrease: [27], Knockdown: [28], NegativeLevel: [29], Death: [32],
}

function countsAgainst({ versus }: EffectPart, other: GameObject | undefined): boolean {
  if (!versus) return true
  if (!other || versus.trap) return false
  const { race = numberOf(other, 'Race'), law, good } = versus
  const hasSides = (!law || law === sideOf(other, 'LawfulChaotic')) && (!good || good === sideOf(other, 'GoodEvil'))
  return hasSides && race === numberOf(other, 'Race')
}

export function immunitiesOf(world: World, creature: GameObject, versus: GameObject | undefined): number[] {
  const effects = effectsOfKind(world, creature.id, 'Immunity').filter(({ parts }) => countsAgainst(parts[0], versus))
  const fromItems = wornProperties(world, creature.id).flatMap(({ type, subtype }) =>
    type === IMMUNITY_PROPERTY ? (BY_SUBTYPE[subtype] ?? []) : type === FREEDOM_PROPERTY ? BY_FREEDOM : [],
  )
  const fromFeats = featsOf(world, creature).flatMap((feat) => BY_FEAT[feat] ?? [])
  return [...effects.map((effect) => numbersOf(effect)[0]), ...fromItems, ...fromFeats]
}

export function isImmuneTo(world: World, target: GameObject, kind: string, creator: number): boolean {
  return (
    STOPPED_BY[kind]?.some((type) => immunitiesOf(world, target, world.objects.get(creator)).includes(type)) ?? false
  )
}
