import { expect, test } from 'vitest'
import { game, NONE } from '../rig.ts'

// Each row has what the action gives for the guard, and for an object that is not valid. "$" stands for the object.
// biome-ignore format: a table
test.each([
  ['GetRacialType', ['$'], 0, 28], ['GetChallengeRating', ['$'], 2.5, 0], ['GetGoodEvilValue', ['$'], 80, -1],
  ['GetLawChaosValue', ['$'], 10, -1], ['GetAlignmentGoodEvil', ['$'], 4, -1], ['GetAlignmentLawChaos', ['$'], 3, -1],
  ['GetIsCreatureDisarmable', ['$'], 1, 0], ['GetIsEncounterCreature', ['$'], 0, 0], ['GetHitDice', ['$'], 3, 0],
  ['GetLevelByClass', [4, '$'], 2, 0], ['GetClassByPosition', [2, '$'], 2, 255], ['GetLevelByPosition', [2, '$'], 1, 0],
  ['GetAbilityScore', ['$', 0, 1], 15, 0], ['GetAbilityScore', ['$', 0, 0], 17, 0], ['GetAbilityScore', ['$', 2, 1], 14, 0],
  ['GetAbilityModifier', [3, '$'], -1, 0], ['GetBaseAttackBonus', ['$'], 2, 0], ['GetCreatureSize', ['$'], 2, 0],
  ['GetIsPlayableRacialType', ['$'], 1, 0], ['GetMaxHitPoints', ['$'], 26, 0], ['GetCurrentHitPoints', ['$'], 24, 0],
  ['GetGold', ['$'], 7, 0], ['GetPortraitId', ['$'], 1, 65535], ['GetPortraitResRef', ['$'], 'po_guard_', ''],
  ['GetHasFeat', [1, '$', 0], 1, 0], ['GetHasFeat', [3, '$', 0], 0, 0], ['GetHasSpell', [1, '$'], 2, 0], ['GetHasSpell', [2, '$'], 2, 0],
  ['GetHasSpell', [3, '$'], 1, 0], ['GetHasSkill', [1, '$'], 1, 0], ['GetHasSkill', [0, '$'], 0, 0], ['GetSkillRank', [1, '$', 1], 4, -1],
  ['GetSkillRank', [1, '$', 0], 5, -1], ['GetSkillRank', [0, '$', 0], -1, -1], ['GetIsSkillSuccessful', ['$', 1, 6], 1, 0],
  ['GetIsSkillSuccessful', ['$', 1, 26], 0, 0], ['GetIsPC', ['$'], 0, 0], ['GetIsDM', ['$'], 0, 0], ['GetIsDMPossessed', ['$'], 0, 0],
  ['GetIsPossessedFamiliar', ['$'], 0, 0], ['GetPlayerLanguage', ['$'], -1, -1], ['GetPlayerDeviceProperty', ['$', 'gui_width'], -1, -1],
])('%s of %j is %j', (name, args, result, invalid) => {
  const g = game()
  expect([g.make('guard'), NONE].map((id) => g[name](...args.map((arg) => (arg === '$' ? id : arg))))).toEqual([result, invalid])
})

test('feats and spells are used up until a rest', () => {
  const g = game()
  const guard = g.make('guard')
  const left = () => [
    g.GetHasFeat(1, guard, 0),
    g.GetHasFeat(2, guard, 0),
    g.GetHasFeat(2, guard, 1),
    g.GetHasSpell(1, guard),
  ]
  for (const feat of [1, 2, 2]) g.DecrementRemainingFeatUses(guard, feat)
  g.DecrementRemainingSpellUses(guard, 1)
  g.SetCurrentHitPoints(guard, -5)
  expect([...left(), g.GetCurrentHitPoints(guard)]).toEqual([1, 0, 1, 1, 1])
  g.IncrementRemainingFeatUses(guard, 2)
  expect(left()).toEqual([1, 1, 1, 1])
  g.apply(g.EffectHaste(), guard)
  g.apply(g.SupernaturalEffect(g.EffectSlow()), guard)
  g.ForceRest(guard)
  expect([...left(), g.GetCurrentHitPoints(guard), g.all('Effect', guard).length]).toEqual([1, 1, 1, 2, 26, 1])
})

test.each([
  ['Spell', 0],
  ['Feat', 1],
  ['Skill', 2],
])('a talent for a %s has type %i', (noun, type) => {
  const g = game()
  const talent = g[`Talent${noun}`](7)
  expect([g.GetIsTalentValid(talent), g.GetTypeFromTalent(talent), g.GetIdFromTalent(talent)]).toEqual([1, type, 7])
})

test.each([
  [1, 15, [25, 65]],
  [1, 35, [45, 50]],
  [0, 30, [40, 100]],
  [2, 5, [15, 80]],
  [5, 5, [10, 75]],
])('a shift to alignment %i by %i gives %j', (alignment, shift, values) => {
  const g = game()
  const guard = g.make('guard')
  g.AdjustAlignment(guard, alignment, shift, 1)
  expect([g.GetLawChaosValue(guard), g.GetGoodEvilValue(guard)]).toEqual(values)
})

test('gold, experience, modes and portraits are read back', () => {
  const g = game()
  const [ann, guard] = [g.CreatePlayer('Ann'), g.make('guard')]
  g.GiveGoldToCreature(ann, 10)
  g.as(guard).TakeGoldFromCreature(4, ann, 1)
  g.as(guard).TakeGoldFromCreature(100, ann, 0)
  g.SetXP(ann, 50)
  g.GiveXPToCreature(ann, 5)
  g.SetActionMode(ann, 1, 1)
  g.SetAILevel(guard, 3)
  g.SetPortraitId(ann, 2)
  g.SetPortraitResRef(guard, 'po_own_')
  expect([
    g.GetGold(ann),
    g.GetGold(guard),
    g.GetXP(ann),
    g.GetActionMode(ann, 0),
    g.GetStealthMode(ann),
    g.GetAILevel(guard),
  ]).toEqual([0, 13, 55, 0, 1, 3])
  expect([g.GetPortraitResRef(ann), g.GetPortraitResRef(guard), g.GetPortraitId(guard)]).toEqual([
    'po_cat_',
    'po_own_',
    65535,
  ])
})

test('players have accounts, parties and journals', () => {
  const g = game()
  const [ann, bob, cy] = [g.CreatePlayer('Ann'), g.CreatePlayerFrom('guard', 'Bob'), g.CreatePlayer('Cy')]
  expect([g.GetPCPlayerName(bob), g.GetPCPublicCDKey(bob), g.GetPCIPAddress(bob), g.GetPCPlayerName(0)]).toEqual([
    'Bob',
    'TEST0002',
    '127.0.0.1',
    '',
  ])
  expect([g.all('PC'), g.GetHitDice(ann), g.GetHitDice(bob), g.GetXP(bob)]).toEqual([[ann, bob, cy], 1, 3, 3000])
  expect(() => g.SetXP(bob, 10)).toThrow(/lose a level/)
  g.AddToParty(bob, ann)
  expect([
    g.all('FactionMember', bob, 1),
    g.GetFactionLeader(bob),
    g.GetIsFriend(ann, bob),
    g.GetIsNeutral(ann, cy),
  ]).toEqual([[ann, bob], ann, 1, 1])
  const stages = () => [ann, bob, cy].map((player) => g.GetLocalInt(player, 'NW_JOURNAL_ENTRYrats'))
  g.AddJournalQuestEntry('rats', 5, ann, 1, 0, 0)
  g.AddJournalQuestEntry('rats', 2, ann, 0, 1, 0)
  g.AddJournalQuestEntry('rats', 3, bob, 0, 0, 1)
  expect([stages(), g.GetJournalQuestExperience('rats')]).toEqual([[5, 3, 2], 40])
  g.RemoveFromParty(ann)
  g.RemoveJournalQuestEntry('rats', bob, 1, 0)
  expect([stages(), g.GetFactionLeader(bob)]).toEqual([[5, 0, 2], bob])
  g.SetPCDislike(ann, cy)
  expect(g.GetIsReactionTypeHostile(ann, cy)).toBe(1)
  g.SetPCLike(ann, cy)
  g.SetCutsceneMode(ann, 1)
  expect([g.GetIsReactionTypeNeutral(ann, cy), g.GetCutsceneMode(ann), g.GetPlotFlag(ann)]).toEqual([1, 1, 1])
  g.SetCutsceneMode(ann, 0)
  expect(g.GetPlotFlag(ann)).toBe(0)
})

test('factions feel as repute.fac says, until scripts change that', () => {
  const g = game()
  const [ann, bob, guard, orc] = [g.CreatePlayer('Ann'), g.CreatePlayer('Bob'), g.make('guard'), g.make('orc')]
  expect([
    g.GetIsEnemy(ann, orc),
    g.GetIsEnemy(orc, ann),
    g.GetReputation(guard, ann),
    g.GetReputation(guard, NONE),
  ]).toEqual([1, 1, 50, -1])
  g.AdjustReputation(ann, guard, 45)
  g.SetStandardFactionReputation(3, 5, bob)
  expect([g.GetIsReactionTypeFriendly(ann, guard), g.GetReputation(guard, bob)]).toEqual([1, 50])
  expect([ann, bob].map((player) => g.GetStandardFactionReputation(3, player))).toEqual([95, 5])
  for (const noun of ['Friend', 'Neutral', 'Enemy']) {
    g[`SetIsTemporary${noun}`](bob, guard, 1, 10)
    expect(g[`GetIs${noun}`](bob, guard)).toBe(1)
  }
  g.Advance(10)
  g.SetIsTemporaryFriend(bob, orc, 0, 0)
  g.ClearPersonalReputation(bob, orc)
  expect([g.GetIsEnemy(bob, guard), g.GetIsEnemy(bob, orc), g.GetFactionEqual(orc, guard)]).toEqual([0, 1, 0])
  g.ChangeFaction(orc, guard)
  expect(g.all('FactionMember', orc, 0)).toEqual([guard, orc])
  g.ChangeToStandardFaction(orc, 0)
  expect(g.GetIsEnemy(guard, orc)).toBe(1)
})

test('a henchman takes its master’s side until it is removed', () => {
  const g = game()
  const [ann, orc, other] = [g.CreatePlayer('Ann'), g.make('orc'), g.make('orc')]
  for (const one of [orc, other]) g.AddHenchman(ann, one)
  expect([
    g.GetMaster(orc),
    g.GetAssociateType(orc),
    g.GetAssociate(1, ann, 1),
    g.GetHenchman(ann, 2),
    g.GetIsFriend(ann, orc),
  ]).toEqual([ann, 1, orc, NONE, 1])
  g.SetMaxHenchmen(2)
  g.AddHenchman(ann, other)
  g.RemoveHenchman(ann, orc)
  expect([g.GetMaxHenchmen(), g.GetHenchman(ann, 1), g.GetIsEnemy(ann, orc)]).toEqual([2, other, 1])
})
