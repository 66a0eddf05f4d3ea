import { expect, test } from 'vitest'
import { game, INSTANT, NONE, TEMPORARY } from '../rig.ts'

const TYPES = `DamageResistance 1, Regenerate 3, DamageReduction 7, TemporaryHitpoints 9, Entangle 11, Deaf 13, Resurrection 14,
  Immunity 15, EnemyAttackBonus 17, AreaOfEffect 20, Beam 21, Charmed 23, Confused 24, Frightened 25, Dominated 26, Paralyze 27,
  Dazed 28, Stunned 29, Sleep 30, Curse 33, Silence 34, Turned 35, Haste 36, Slow 37, AbilityIncrease 38, AbilityDecrease 39,
  AttackIncrease 40, AttackDecrease 41, DamageIncrease 42, DamageDecrease 43, DamageImmunityIncrease 44, DamageImmunityDecrease 45,
  ACIncrease 46, ACDecrease 47, MovementSpeedIncrease 48, MovementSpeedDecrease 49, SavingThrowIncrease 50, SavingThrowDecrease 51,
  SpellResistanceIncrease 52, SpellResistanceDecrease 53, SkillIncrease 54, SkillDecrease 55, Invisibility 56, Darkness 58,
  DamageShield 60, NegativeLevel 61, Sanctuary 63, TrueSeeing 64, SeeInvisible 65, TimeStop 66, Blindness 67, SpellLevelAbsorption 68,
  Ultravision 70, MissChance 71, Concealment 72, SpellImmunity 73, VisualEffect 74, TurnResistanceDecrease 77,
  TurnResistanceIncrease 78, Petrify 79, CutsceneParalyze 80, Ethereal 81, SpellFailure 82, CutsceneGhost 83, CutsceneImmobilize 84,
  RunScript 85, Icon 86, Pacified 87, BonusFeat 88, TimeStopImmunity 89, ForceWalk 90, Appear 91, CutsceneDominated 92, Damage 93,
  Death 94, Heal 96, Knockdown 98, ModifyAttacks 99, SummonCreature 100`

test.each(TYPES.split(/,\s+/).map((entry) => entry.split(' ')))('Effect%s has type %s', (name, type) => {
  const g = game()
  const effect = g[`Effect${name}`](1)
  expect([g.GetEffectType(effect, 1), g.GetEffectType(effect, 0)]).toEqual([Number(type), type > 90 ? 0 : Number(type)])
})

test.each([
  ['Magical', 8],
  ['Supernatural', 16],
  ['Extraordinary', 24],
  ['Unyielding', 32],
])('%sEffect gives subtype %i', (name, subtype) => {
  const g = game()
  expect(g.GetEffectSubType(g[`${name}Effect`](g.UnyieldingEffect(g.EffectHaste())))).toBe(subtype)
})

test('the parts of a link share their tag and time, and are removed together', () => {
  const g = game()
  const ann = g.CreatePlayer('Ann')
  const link = g.TagEffect(g.EffectLinkEffects(g.HideEffectIcon(g.EffectHaste()), g.EffectVisualEffect(7)), 'buff')
  g.apply(g.SetEffectCreator(link, ann), ann, 10)
  g.apply(g.EffectDeaf(), ann, 6)
  g.Advance(4)
  const [haste, visual] = g.all('Effect', ann)
  const facts = (one) =>
    ['Tag', 'Creator', 'DurationType', 'Duration', 'DurationRemaining', 'SpellId', 'LinkId'].map((part) =>
      g[`GetEffect${part}`](one),
    )
  expect(facts(haste)).toEqual(['buff', ann, TEMPORARY, 10, 6, -1, g.GetEffectLinkId(visual)])
  expect([g.GetIsEffectValid(link), g.GetIsEffectValid(haste), g.GetEffectInteger(visual, 0)]).toEqual([0, 1, 7])
  g.RemoveEffect(ann, visual)
  expect(g.all('Effect', ann).map((one) => g.GetEffectType(one, 0))).toEqual([13])
  g.Advance(2)
  expect(g.all('Effect', ann)).toEqual([])
})

test('damage, healing and death change hit points', () => {
  const g = game()
  const ann = g.CreatePlayer('Ann')
  const after = (effect) => {
    g.apply(effect, ann)
    return g.GetCurrentHitPoints(ann)
  }
  const effects = [
    g.EffectTemporaryHitpoints(3),
    g.EffectDamage(2),
    g.EffectDamage(5),
    g.EffectHeal(-1),
    g.EffectHeal(50),
  ]
  expect(effects.map(after)).toEqual([13, 11, 6, 6, 10])
  expect([g.GetLastDamager(ann), g.as(ann).GetTotalDamageDealt()]).toEqual([0, 5])
  after(g.EffectDeath())
  after(g.EffectHeal(50))
  expect([g.GetIsDead(ann), after(g.EffectResurrection()), g.GetIsDead(ann)]).toEqual([1, 1, 0])
  g.apply(g.EffectRegenerate(2, 6), ann, 13)
  g.Advance(60)
  g.SetPlotFlag(ann, 1)
  expect(after(g.EffectDamage(2))).toBe(5)
  g.SetPlotFlag(ann, 0)
  after(g.EffectDamageResistance(8, 5))
  expect(() => after(g.EffectDamage(2))).toThrow(/rules of combat/)
})

test('bonuses and immunities are read back, and an immunity stops a link', () => {
  const g = game()
  const [ann, guard, orc] = [g.CreatePlayer('Ann'), g.make('guard'), g.make('orc')]
  for (const effect of [
    g.EffectAbilityIncrease(0, 20),
    g.EffectAbilityDecrease(0, 1),
    g.EffectSkillIncrease(1, 3),
    g.EffectBonusFeat(1),
  ])
    g.apply(effect, ann)
  expect([g.GetAbilityScore(ann, 0, 0), g.GetSkillRank(1, ann, 0), g.GetHasFeat(1, ann, 0)]).toEqual([21, 3, 1])
  g.apply(g.VersusAlignmentEffect(g.EffectImmunity(1), 0, 5), orc)
  g.apply(g.VersusRacialTypeEffect(g.EffectImmunity(2), 0), orc)
  g.apply(g.VersusTrapEffect(g.EffectImmunity(3)), orc)
  expect(
    [orc, guard, NONE].map((versus) => [1, 2, 3].map((type) => g.GetIsImmune(orc, type, versus)).join('')),
  ).toEqual(['100', '010', '000'])
  g.apply(g.EffectImmunity(11), guard)
  g.apply(g.EffectLinkEffects(g.EffectSilence(), g.EffectVisualEffect(1)), guard)
  expect(g.all('Effect', guard)).toHaveLength(1)
})

test('a spell’s script sees its getters, and its effects know the spell', () => {
  const g = game()
  const [ann, orc] = [g.CreatePlayer('Ann'), g.make('orc', 4)]
  let seen = []
  g.onScript((own) => {
    seen = ['SpellId', 'CasterLevel', 'SpellSaveDC', 'MetaMagicFeat', 'SpellTargetObject', 'SpellCastItem'].map(
      (name) => own[`Get${name}`](),
    )
    g.apply(own.EffectSlow(), orc)
    own.ApplyEffectAtLocation(TEMPORARY, own.EffectAreaOfEffect(0, '', '', ''), own.GetSpellTargetLocation(), 12)
    own.ApplyEffectAtLocation(TEMPORARY, own.EffectSummonCreature('guard'), g.at(30), 12)
  })
  expect(() => g.as(ann).GetSpellSaveDC()).toThrow(/No event or spell/)
  g.RunSpell(ann, 1, orc, 9, 15, 2)
  expect([seen, g.GetHasSpellEffect(1, orc), g.GetHasFeatEffect(2, orc), g.GetHasFeatEffect(1, orc)]).toEqual([
    [1, 9, 15, 2, orc, NONE],
    1,
    1,
    0,
  ])
  const [cloud, summoned] = [g.GetNearestObject(16, orc, 1), g.GetAssociate(4, ann, 1)]
  expect([g.GetEffectCasterLevel(g.GetFirstEffect(orc)), g.GetAreaOfEffectCreator(cloud), g.GetTag(summoned)]).toEqual([
    9,
    ann,
    'guard',
  ])
  expect([g.all('InPersistentObject', cloud, 1), g.GetEventScript(cloud, 11002)]).toEqual([[orc], 'mark'])
  g.Advance(12)
  expect([cloud, summoned].map((id) => g.GetIsObjectValid(id))).toEqual([0, 0])
})

test('an effect runs its scripts when it starts, at intervals and once when it ends', () => {
  const g = game()
  const [ann, runs] = [g.CreatePlayer('Ann'), []]
  g.onScript(() => runs.push(g.GetLastRunScriptEffectScriptType() + g.GetEffectString(g.GetLastRunScriptEffect(), 0)))
  const [timed, removed, instant] = [...'abc'].map((data) => g.EffectRunScript('mark', 'mark', 'mark', 4, data))
  g.apply(timed, ann, 6)
  g.apply(removed, ann, 6)
  g.RemoveEffect(ann, removed)
  g.ApplyEffectToObject(INSTANT, instant, ann, 0)
  g.Advance(20)
  expect(runs).toEqual(['1a', '1b', '2b', '1c', '3a', '2a'])
})

test('a script can say which spell an effect is of, and at which level', () => {
  const g = game()
  const orc = g.make('orc')
  g.apply(g.SetEffectCasterLevel(g.SetEffectSpellId(g.EffectHaste(), 78), 9), orc)
  expect([g.GetHasSpellEffect(78, orc), g.GetEffectCasterLevel(g.GetFirstEffect(orc))]).toEqual([1, 9])
})
