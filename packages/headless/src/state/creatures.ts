// What a creature's blueprint, equipment and effects add up to.
import type { GffStruct } from '@modbuild/gff'
import type { GameObject } from '../objects.ts'
import type { World } from '../world.ts'
import { NotModelled } from './calls.ts'
import { effectsOfKind, numbersOf } from './effects.ts'
import { listIn, numberIn, numberOf, partOf } from './fields.ts'
import { wornBy } from './inventory.ts'
import { type ItemProperty, propertiesOf } from './item-properties.ts'
import { rule, ruleText } from './tables.ts'

export interface ClassLevels {
  readonly type: number
  readonly level: number
}

/** These are in the order of the game's `ABILITY_` constants. */
export const ABILITIES: readonly string[] = ['Str', 'Dex', 'Con', 'Int', 'Wis', 'Cha']

const HUMAN = 6
const DRAGON_DISCIPLE = 37
/** The feats from Great Charisma I to Great Strength X lie between these. */
const GREAT_FEATS = [764, 823]
const BONUS_FEAT = 12
/** Each has the types of item property that raise and lower it, and the most that all bonuses can add. */
const BONUSES = { Ability: [0, 27, 12], Skill: [52, 29, 50] } as const

/** `CreatePlayer` makes a human fighter of level 1. */
// biome-ignore format: a table
export const NEW_PLAYER: Readonly<Record<string, unknown>> = {
  Race: HUMAN, Appearance_Type: HUMAN, classes: [{ type: 4, level: 1 }], GoodEvil: 50, LawfulChaotic: 50,
  Str: 10, Dex: 10, Con: 10, Int: 10, Wis: 10, Cha: 10, MaxHitPoints: 10, hitPoints: 10,
}

export function classesOf(creature: GameObject | undefined): readonly ClassLevels[] {
  const read = (struct: GffStruct | undefined): ClassLevels[] =>
    listIn(struct, 'ClassList').map((entry) => ({
      type: numberIn(entry, 'Class'),
      level: numberIn(entry, 'ClassLevel'),
    }))
  return creature ? partOf(creature, 'classes', read) : []
}

export function levelOf(creature: GameObject | undefined): number {
  return classesOf(creature).reduce((sum, { level }) => sum + level, 0)
}

export function wornProperties(world: World, id: number): ItemProperty[] {
  return wornBy(world, id).flatMap((item) => propertiesOf(world, item.id))
}

export function featsOf(world: World, { id, struct }: GameObject): number[] {
  const fromItems = wornProperties(world, id).filter(({ type }) => type === BONUS_FEAT)
  return [
    ...listIn(struct, 'FeatList').map((entry) => numberIn(entry, 'Feat')),
    ...effectsOfKind(world, id, 'BonusFeat').map((effect) => numbersOf(effect)[0]),
    ...fromItems.map(({ subtype }) => rule(world, 'iprp_feats', 'FeatIndex', subtype)),
  ]
}

/** Of the bonuses from one item or one spell, only the highest counts. */
function sumOf(world: World, id: number, kind: string, propertyType: number, which: number): number {
  const best = new Map<string, number>()
  const add = (source: string, amount: number): void => void best.set(source, Math.max(best.get(source) ?? 0, amount))
  for (const effect of effectsOfKind(world, id, kind)) {
    const [target, amount] = numbersOf(effect)
    // 255 stands for all skills.
    if ((target === which || target === 255) && !effect.parts[0].versus)
      add(effect.spell < 0 ? `effect ${effect.serial}` : `spell ${effect.spell}`, amount)
  }
  for (const item of wornBy(world, id)) {
    for (const { type, subtype, cost } of propertiesOf(world, item.id)) {
      if (type === propertyType && subtype === which) add(`item ${item.id}`, cost)
    }
  }
  return [...best.values()].reduce((sum, amount) => sum + amount, 0)
}

export function bonusOf(world: World, id: number, noun: keyof typeof BONUSES, which: number): number {
  const [raises, lowers, limit] = BONUSES[noun]
  const gain = Math.min(sumOf(world, id, `${noun}Increase`, raises, which), limit)
  return gain - sumOf(world, id, `${noun}Decrease`, lowers, which)
}

/** A blueprint has the scores from before the race has changed them. */
export function abilityOf(world: World, creature: GameObject | undefined, ability: number, isBase: boolean): number {
  const label = ABILITIES[ability]
  if (!creature || !label) return 0
  const hasGreatFeat = featsOf(world, creature).some((feat) => feat >= GREAT_FEATS[0] && feat <= GREAT_FEATS[1])
  if (hasGreatFeat || classesOf(creature).some(({ type }) => type === DRAGON_DISCIPLE))
    throw new NotModelled('The test world does not know what the epic feats or the class of this creature add.')
  const race = numberOf(creature, 'Race')
  const base = numberOf(creature, label) + (race === HUMAN ? 0 : rule(world, 'racialtypes', `${label}Adjust`, race))
  if (isBase) return base
  const curses = effectsOfKind(world, creature.id, 'Curse').reduce((sum, curse) => sum + numbersOf(curse)[ability], 0)
  return Math.max(base + bonusOf(world, creature.id, 'Ability', ability) - curses, Math.min(base, 3))
}

export function modifierOf(world: World, creature: GameObject | undefined, ability: number): number {
  return creature ? Math.floor((abilityOf(world, creature, ability, false) - 10) / 2) : 0
}

/** Adds up a column of the table that each class names, such as its attack bonus. */
export function sumByClass(world: World, creature: GameObject, tableColumn: string, column: string): number {
  if (levelOf(creature) > 20) throw new NotModelled('The test world lacks the rules for levels above 20.')
  const of = ({ type, level }: ClassLevels): number =>
    rule(world, ruleText(world, 'classes', tableColumn, type), column, level - 1)
  return classesOf(creature).reduce((sum, one) => sum + of(one), 0)
}

/** Gives the `ALIGNMENT_` constant for one axis. */
export function sideOf(creature: GameObject, axis: 'LawfulChaotic' | 'GoodEvil'): number {
  const value = numberOf(creature, axis)
  const [high, low] = axis === 'GoodEvil' ? [4, 5] : [2, 3]
  return value >= 70 ? high : value <= 30 ? low : 1
}

export function maxHitPointsOf(object: GameObject | undefined): number {
  return numberOf(object, 'MaxHitPoints', 'HP')
}

/** This leaves out temporary hit points. A creature's blueprint leaves its bonuses out of all but the maximum. */
export function hitPointsOf(object: GameObject): number {
  return partOf(object, 'hitPoints', (struct) => {
    const bonus = numberIn(struct, 'MaxHitPoints') - numberIn(struct, 'HitPoints')
    return numberIn(struct, 'CurrentHitPoints', 'CurrentHP') + bonus
  })
}
