import type { EngineStructure } from '@modbuild/nwscript/vm'
import { type GameObject, TYPES } from '../../objects.ts'
import { NotModelled } from '../../state/calls.ts'
import { ABILITIES, bonusOf, featsOf, modifierOf } from '../../state/creatures.ts'
import { effectsOn } from '../../state/effects.ts'
import { listIn, numberIn, ofType } from '../../state/fields.ts'
import { itemInSlot } from '../../state/inventory.ts'
import { cellOf, rule, ruleText } from '../../state/tables.ts'
import type { Actions, World } from '../../world.ts'
import { roll } from '../maths.ts'
import { ofCreature } from './creatures.ts'

type Talent = readonly [type: number, id: number]

export const TALENT_STRUCTURE: EngineStructure<Talent> = {
  create: (): Talent => [-1, -1],
  equal: (a: Talent, b: Talent): boolean => a[0] === b[0] && a[1] === b[1],
}

/** Bards and sorcerers prepare no spells. */
const SPONTANEOUS = [1, 9]
const SPELL_LEVELS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
const CHEST = 1
const LEFT_HAND = 5
/** These feats add to skills, though their names do not tell which. */
const SKILL_FEATS =
  /^FEAT_(ALERTNESS|ARTIST|BARDIC_KNOWLEDGE|BLOODED|COURTLY_MAGOCRACY|SILVER_PALM|STEALTHY|THUG|STONECUNNING|TRACKLESS_STEP|EPIC_REPUTATION)$/

/** Says how often a feat or a spell has been used since the last rest. */
function spentOf({ state }: GameObject): Readonly<Record<string, number>> {
  return (state.get('spent') as Record<string, number> | undefined) ?? {}
}

function spend(creature: GameObject, key: string, change: number): undefined {
  const spent = spentOf(creature)
  creature.state.set('spent', { ...spent, [key]: Math.max((spent[key] ?? 0) + change, 0) })
}

function hasUsesLeft(world: World, creature: GameObject, feat: number): boolean {
  const spent = spentOf(creature)[`feat ${feat}`]
  const limit = spent ? rule(world, 'feat', 'USESPERDAY', feat) : 0
  if (limit < 0) throw new NotModelled(`The test world does not know how often feat ${feat} can be used.`)
  return limit === 0 || spent < limit
}

/** A spell that is one choice of another is prepared as that other one. */
function masterSpell(world: World, spell: number): number {
  return Number(cellOf(world.data.table('spells'), 'Master', spell) || spell)
}

function spellUses(world: World, creature: GameObject, spell: number): number {
  const master = masterSpell(world, spell)
  const classes = listIn(creature.struct, 'ClassList')
  const isIt = (entry: Parameters<typeof listIn>[0]): boolean => [spell, master].includes(numberIn(entry, 'Spell'))
  const spellsIn = (label: string, of: typeof classes): typeof classes =>
    of.flatMap((one) => SPELL_LEVELS.flatMap((level) => listIn(one, label + level))).filter(isIt)
  if (
    spellsIn(
      'KnownList',
      classes.filter((one) => SPONTANEOUS.includes(numberIn(one, 'Class'))),
    ).length > 0
  )
    throw new NotModelled('The test world does not count the spells of bards and sorcerers.')
  const ready = [...spellsIn('MemorizedList', classes), ...listIn(creature.struct, 'SpecAbilityList').filter(isIt)]
  return ready.length - (spentOf(creature)[`spell ${master}`] ?? 0)
}

function ranksOf({ struct }: GameObject, skill: number): number {
  return numberIn(listIn(struct, 'SkillList')[skill], 'Rank')
}

function canUse(world: World, creature: GameObject, skill: number): boolean {
  return ranksOf(creature, skill) > 0 || rule(world, 'skills', 'Untrained', skill) === 1
}

function skillOf(world: World, creature: GameObject, skill: number): number {
  if (!canUse(world, creature, skill)) return -1
  const name = ruleText(world, 'skills', 'Constant', skill).replace(/^SKILL|_/g, '')
  const hasFeat = featsOf(world, creature)
    .map((feat) => ruleText(world, 'feat', 'Constant', feat))
    .some((feat) => SKILL_FEATS.test(feat) || (feat.includes('SKILL_') && feat.replaceAll('_', '').endsWith(name)))
  const isHindered =
    rule(world, 'skills', 'ArmorCheckPenalty', skill) &&
    [CHEST, LEFT_HAND].some((slot) => itemInSlot(world, creature.id, slot))
  if (hasFeat || isHindered)
    throw new NotModelled('The test world does not know what feats and armour do to this skill.')
  const key = ruleText(world, 'skills', 'KeyAbility', skill).toLowerCase()
  const ability = ABILITIES.findIndex((label) => label.toLowerCase() === key)
  return ranksOf(creature, skill) + modifierOf(world, creature, ability) + bonusOf(world, creature.id, 'Skill', skill)
}

/** Makes an action that takes a feat, a skill or a spell, and then the creature. */
function asking<Result>(
  invalid: Result,
  handle: (world: World, creature: GameObject, which: number, flag: number) => Result,
): Actions[string] {
  return ({ world }, which: number, id: number, flag: number = 0): Result => {
    const creature = ofType(world, id, TYPES.creature)
    return creature ? handle(world, creature, which, flag) : invalid
  }
}

export const talentActions: Actions = {
  GetHasFeat: asking(false, (world, creature, feat, ignoresUses) => {
    return featsOf(world, creature).includes(feat) && (ignoresUses !== 0 || hasUsesLeft(world, creature, feat))
  }),
  DecrementRemainingFeatUses: ofCreature(undefined, (world, creature, feat: number) =>
    spend(
      creature,
      `feat ${feat}`,
      featsOf(world, creature).includes(feat) && hasUsesLeft(world, creature, feat) ? 1 : 0,
    ),
  ),
  IncrementRemainingFeatUses: ofCreature(undefined, (_, creature, feat: number) => spend(creature, `feat ${feat}`, -1)),
  GetHasFeatEffect: ({ world }, feat: number, id: number): boolean =>
    effectsOn(world, id).some(({ spell }) => spell >= 0 && ruleText(world, 'feat', 'SPELLID', feat) === String(spell)),
  GetHasSpell: asking(0, spellUses),
  DecrementRemainingSpellUses: ofCreature(undefined, (world, creature, spell: number) =>
    spend(creature, `spell ${masterSpell(world, spell)}`, Math.sign(spellUses(world, creature, spell))),
  ),
  GetHasSkill: asking(false, canUse),
  GetSkillRank: asking(-1, (world, creature, skill, isBase) =>
    isBase && canUse(world, creature, skill) ? ranksOf(creature, skill) : skillOf(world, creature, skill),
  ),
  GetIsSkillSuccessful: ofCreature(false, (world, creature, skill: number, difficulty: number) => {
    return 1 + roll(world, 20) + skillOf(world, creature, skill) >= difficulty
  }),

  TalentSpell: (_, spell: number): Talent => [0, spell],
  TalentFeat: (_, feat: number): Talent => [1, feat],
  TalentSkill: (_, skill: number): Talent => [2, skill],
  GetIsTalentValid: (_, [type]: Talent): boolean => type >= 0,
  GetTypeFromTalent: (_, [type]: Talent): number => type,
  GetIdFromTalent: (_, [, id]: Talent): number => id,
}
