import { type EngineStructure, OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { type Location, TYPES } from '../../objects.ts'
import { applyAt, applyTo, removeEffects, scriptedEffectOf } from '../../state/apply-effect.ts'
import { NotModelled } from '../../state/calls.ts'
import { type Effect, type EffectPart, effectsOn, NO_EFFECT, numbersOf } from '../../state/effects.ts'
import { fieldOf, numberOf } from '../../state/fields.ts'
import { DURATION, nextSerial, secondsLeft } from '../../state/lasting.ts'
import { walkParts } from '../../state/search.ts'
import type { Actions, WorldCall } from '../../world.ts'

export const EFFECT_STRUCTURE: EngineStructure<Effect> = {
  create: (): Effect => NO_EFFECT,
  equal: (a: Effect, b: Effect): boolean => a.link === b.link,
}

/**
 * Each entry is an action without its `Effect`, and its `EFFECT_TYPE_` constant. Poison, disease, dispelling and
 * polymorphing are left out, since what they do to a creature is not modelled.
 */
const KINDS = `
  DamageResistance:1 Regenerate:3 DamageReduction:7 TemporaryHitpoints:9 Entangle:11 Deaf:13 Resurrection:14 Immunity:15
  EnemyAttackBonus:17 AreaOfEffect:20 Beam:21 Charmed:23 Confused:24 Frightened:25 Dominated:26 Paralyze:27 Dazed:28
  Stunned:29 Sleep:30 Curse:33 Silence:34 Turned:35 Haste:36 Slow:37 AbilityIncrease:38 AbilityDecrease:39
  AttackIncrease:40 AttackDecrease:41 DamageIncrease:42 DamageDecrease:43 DamageImmunityIncrease:44
  DamageImmunityDecrease:45 ACIncrease:46 ACDecrease:47 MovementSpeedIncrease:48 MovementSpeedDecrease:49
  SavingThrowIncrease:50 SavingThrowDecrease:51 SpellResistanceIncrease:52 SpellResistanceDecrease:53 SkillIncrease:54
  SkillDecrease:55 Invisibility:56 Darkness:58 DamageShield:60 NegativeLevel:61 Sanctuary:63 TrueSeeing:64 SeeInvisible:65
  TimeStop:66 Blindness:67 SpellLevelAbsorption:68 Ultravision:70 MissChance:71 Concealment:72 SpellImmunity:73
  VisualEffect:74 TurnResistanceDecrease:77 TurnResistanceIncrease:78 Petrify:79 CutsceneParalyze:80 Ethereal:81
  SpellFailure:82 CutsceneGhost:83 CutsceneImmobilize:84 RunScript:85 Icon:86 Pacified:87 BonusFeat:88 TimeStopImmunity:89
  ForceWalk:90 Appear:91 CutsceneDominated:92 Damage:93 Death:94 Heal:96 Knockdown:98 ModifyAttacks:99 SummonCreature:100
`
const TYPES_BY_KIND = new Map(Array.from(KINDS.matchAll(/(\w+):(\d+)/g), ([, kind, type]) => [kind, Number(type)]))
/** A script must ask for all types to be told one from here on. */
const FIRST_LATE_TYPE = 91
const SUBTYPES = { Magical: 8, Supernatural: 16, Extraordinary: 24, Unyielding: 32 }
/** For these kinds, this many of the effect's integers are its first arguments. */
// biome-ignore format: a table
const KNOWN_INTEGERS: Readonly<Record<string, number>> = {
  VisualEffect: 1, Icon: 1, Immunity: 1, BonusFeat: 1, AbilityIncrease: 2, AbilityDecrease: 2, SkillIncrease: 2, SkillDecrease: 2,
}

function make({ world, self }: WorldCall, kind: string, args: readonly unknown[]): Effect {
  if (['Heal', 'TemporaryHitpoints'].includes(kind) && (args[0] as number) < 0) return NO_EFFECT
  const maker = world.objects.get(self)
  const spell = world.cause.isSpell ? Number(fieldOf(maker, 'GetSpellId') ?? -1) : -1
  const creator = maker?.type === TYPES.areaOfEffect ? numberOf(maker, 'creator') : self
  const casterLevel = spell < 0 ? 0 : numberOf(maker, 'GetCasterLevel')
  const parts = [{ kind, args: kind === 'Damage' ? args.with(0, Math.max(args[0] as number, 0)) : args }]
  return { ...NO_EFFECT, parts, link: nextSerial(world), subtype: SUBTYPES.Magical, creator, spell, casterLevel }
}

function against(effect: Effect, versus: EffectPart['versus']): Effect {
  return { ...effect, parts: effect.parts.map((part) => ({ ...part, versus: { ...part.versus, ...versus } })) }
}

function typeOf({ parts: [first, second] }: Effect, givesAll: number): number {
  if (!first || second) return 0
  const type = first.kind === 'Invisibility' && first.args[0] === 4 ? 57 : (TYPES_BY_KIND.get(first.kind) ?? 0)
  return type < FIRST_LATE_TYPE || givesAll ? type : 0
}

export const effectActions: Actions = {
  ...Object.fromEntries(
    Array.from(TYPES_BY_KIND.keys(), (kind): [string, Actions[string]] => [
      `Effect${kind}`,
      (call, ...args: unknown[]): Effect => make(call, kind, args),
    ]),
  ),
  ...Object.fromEntries(
    Object.entries(SUBTYPES).map(([name, subtype]): [string, Actions[string]] => [
      `${name}Effect`,
      (_, effect: Effect): Effect => ({ ...effect, subtype }),
    ]),
  ),
  EffectLinkEffects: (call, child: Effect, parent: Effect): Effect => {
    const parts = [...child.parts, ...parent.parts]
    // A link that is doubled in a loop would use up memory long before any other limit.
    if (parts.length > 10_000) throw new Error('a link has more than the limit of 10000 effects.')
    return { ...make(call, '', []), parts }
  },
  TagEffect: (_, effect: Effect, tag: string): Effect => ({ ...effect, tag }),
  SetEffectCreator: (_, effect: Effect, creator: number): Effect => ({ ...effect, creator }),
  SetEffectSpellId: (_, effect: Effect, spell: number): Effect => ({ ...effect, spell }),
  SetEffectCasterLevel: (_, effect: Effect, casterLevel: number): Effect => ({ ...effect, casterLevel }),
  HideEffectIcon: (_, effect: Effect): Effect => effect,
  VersusAlignmentEffect: (_, effect: Effect, law: number, good: number): Effect => against(effect, { law, good }),
  VersusRacialTypeEffect: (_, effect: Effect, race: number): Effect => against(effect, { race }),
  VersusTrapEffect: (_, effect: Effect): Effect => against(effect, { trap: true }),

  ApplyEffectToObject: ({ world }, durationType: number, effect: Effect, id: number, seconds: number): void => {
    const target = world.objects.get(id)
    if (target) applyTo(world, target, effect, durationType, seconds)
  },
  ApplyEffectAtLocation: (
    { world },
    durationType: number,
    effect: Effect,
    location: Location,
    seconds: number,
  ): void => {
    if (location.area !== OBJECT_INVALID) applyAt(world, location, effect, durationType, seconds)
  },
  RemoveEffect: ({ world }, id: number, effect: Effect): void =>
    removeEffects(world, id, ({ link }) => link === effect.link),
  ...walkParts('Effect', effectsOn, NO_EFFECT),
  GetHasSpellEffect: ({ world }, wanted: number, id: number): boolean =>
    effectsOn(world, id).some(({ spell }) => spell === wanted),

  GetIsEffectValid: (_, { durationType }: Effect): boolean => durationType !== DURATION.none,
  GetEffectType: (_, effect: Effect, givesAll: number = 0): number => typeOf(effect, givesAll),
  GetEffectSubType: (_, { subtype }: Effect): number => subtype,
  GetEffectTag: (_, { tag }: Effect): string => tag,
  GetEffectCreator: (_, { creator }: Effect): number => creator,
  GetEffectSpellId: (_, { spell }: Effect): number => spell,
  GetEffectCasterLevel: (_, { casterLevel }: Effect): number => casterLevel,
  GetEffectLinkId: (_, { link }: Effect): string => String(link),
  GetEffectDurationType: (_, { durationType }: Effect): number => durationType,
  GetEffectDuration: (_, { seconds }: Effect): number => Math.trunc(seconds),
  GetEffectDurationRemaining: ({ world }, effect: Effect): number => Math.trunc(secondsLeft(world, effect)),
  GetEffectInteger: (_, effect: Effect, index: number): number => {
    if (effect.parts.length === 0 || index < 0) return 0
    if (index < (KNOWN_INTEGERS[effect.parts[0].kind] ?? 0)) return numbersOf(effect)[index]
    throw new NotModelled(`The test world does not know what integer ${index} of this effect holds.`)
  },
  GetEffectString: (_, { parts: [part] }: Effect, index: number): string => {
    if (!part) return ''
    if (part.kind === 'RunScript' && index === 0) return part.args[4] as string
    throw new NotModelled(`The test world does not know what string ${index} of this effect holds.`)
  },
  GetLastRunScriptEffect: ({ world }): Effect => scriptedEffectOf(world).running?.[0] ?? NO_EFFECT,
  GetLastRunScriptEffectScriptType: ({ world }): number => scriptedEffectOf(world).running?.[1] ?? 0,
  GetAreaOfEffectCreator: ({ world }, id: number): number =>
    Number(fieldOf(world.objects.get(id), 'creator') ?? OBJECT_INVALID),
}
