import { expect, test } from 'vitest'
import { game, INSTANT, NONE, PERMANENT, TEMPORARY } from '../rig.ts'

test('blueprints fill inventories, slots and stores', () => {
  const g = game()
  const guard = g.make('guard')
  const [sword, [arrow, ...rest]] = [g.GetItemInSlot(4, guard), g.all('ItemInInventory', guard)]
  expect([g.GetItemPossessedBy(guard, 'sword'), rest, g.GetItemPossessor(arrow, 0)]).toEqual([sword, [], guard])
  const facts = (item) =>
    ['GetBaseItemType', 'GetWeaponRanged', 'GetItemCharges', 'GetGoldPieceValue', 'GetNumStackedItems'].map((name) =>
      g[name](item),
    )
  expect([sword, arrow, NONE].map(facts)).toEqual([
    [1, 0, 3, 90, 1],
    [2, 1, 0, 8, 4],
    [256, 0, 0, 0, 0],
  ])
  expect([g.GetDescription(sword, 0, 1), g.GetDescription(sword, 0, 0)]).toEqual(['Sharp.', 'A blade.'])
  expect(g.GetInfiniteFlag(g.GetFirstItemInInventory(g.make('shop')))).toBe(1)
  expect([guard, g.make('chest'), g.give('bag', guard), sword].map((id) => g.GetHasInventory(id))).toEqual([1, 1, 1, 0])
  g.SetItemCharges(sword, -1)
  g.Advance(0)
  expect(g.GetIsObjectValid(sword)).toBe(0)
})

test('stacks join and overflow, and coins become gold', () => {
  const g = game()
  const ann = g.CreatePlayer('Ann')
  const first = g.give('arrow', ann, 6)
  expect(g.give('arrow', ann, 2)).toBe(first)
  const overflow = g.give('arrow', ann, 5)
  expect([first, overflow].map((item) => g.GetItemStackSize(item))).toEqual([10, 3])
  g.SetItemStackSize(first, 0)
  g.SetItemStackSize(overflow, 99)
  g.give('coins', ann, 30)
  expect([g.all('ItemInInventory', ann).map((item) => g.GetItemStackSize(item)), g.GetGold(ann)]).toEqual([[1, 10], 30])
})

test('items are equipped and handed over', () => {
  const g = game()
  const [ann, orc] = [g.CreatePlayer('Ann'), g.make('orc')]
  const [sword, other] = [g.give('sword', ann), g.give('sword', ann)]
  const after = (actor, name, ...args) => {
    g.as(actor)[name](...args)
    g.Advance(0)
    return [g.GetItemPossessor(sword, 0), g.GetItemInSlot(4, ann)]
  }
  expect(after(ann, 'ActionEquipItem', sword, 0)).toEqual([ann, NONE])
  expect(after(ann, 'ActionEquipItem', other, 4)).toEqual([ann, other])
  expect(after(ann, 'ActionEquipItem', sword, 4)).toEqual([ann, sword])
  expect(after(ann, 'ActionUnequipItem', sword)).toEqual([ann, NONE])
  expect(after(ann, 'ActionGiveItem', sword, orc)).toEqual([orc, NONE])
  expect(after(orc, 'ActionPutDownItem', sword)).toEqual([NONE, NONE])
  expect(after(orc, 'ActionPickUpItem', sword)).toEqual([orc, NONE])
  expect(after(ann, 'ActionTakeItem', sword, orc)).toEqual([ann, NONE])
})

test('a copy has variables only on request, and a full bag has no copy', () => {
  const g = game()
  const [ann, orc] = [g.CreatePlayer('Ann'), g.make('orc')]
  const [sword, bag] = [g.give('sword', ann), g.give('bag', ann)]
  g.SetLocalInt(sword, 'v', 1)
  expect([0, 1].map((withVariables) => g.GetLocalInt(g.CopyItem(sword, orc, withVariables), 'v'))).toEqual([0, 1])
  const inBag = g.give('arrow', bag)
  expect([g.CopyItem(bag, orc, 0), g.GetItemPossessor(inBag, 0), g.GetItemPossessor(inBag, 1)]).toEqual([
    NONE,
    ann,
    bag,
  ])
  const dyed = g.CopyItemAndModify(sword, 1, 0, 4, 0)
  expect([g.GetItemAppearance(sword, 1, 0), g.GetItemAppearance(dyed, 1, 0), g.GetItemAppearance(dyed, 2, 0)]).toEqual([
    3, 4, 2,
  ])
})

// Each entry has the type, and then what the subtype, the cost and the parameter are for the arguments 1, 2 and 3.
const PROPERTIES = `AbilityBonus 0 12-, ACBonus 1 -1-, ACBonusVsAlign 2 12-, ACBonusVsDmgType 3 12-, ACBonusVsRace 4 12-,
  ACBonusVsSAlign 5 12-, EnhancementBonus 6 -1-, EnhancementBonusVsAlign 7 12-, EnhancementBonusVsRace 8 12-,
  EnhancementBonusVsSAlign 9 12-, EnhancementPenalty 10 -1-, WeightReduction 11 -1-, BonusFeat 12 1--, BonusLevelSpell 13 12-,
  CastSpell 15 12-, DamageBonus 16 12-, DamageBonusVsAlign 17 132, DamageBonusVsRace 18 132, DamageBonusVsSAlign 19 132,
  DamageImmunity 20 12-, DamagePenalty 21 -1-, DamageReduction 22 12-, DamageResistance 23 12-, DamageVulnerability 24 12-,
  Darkvision 26 ---, DecreaseAbility 27 12-, DecreaseAC 28 12-, DecreaseSkill 29 12-, ContainerReducedWeight 32 -1-,
  ExtraMeleeDamageType 33 1--, ExtraRangeDamageType 34 1--, Haste 35 ---, HolyAvenger 36 ---, ImmunityMisc 37 1--,
  ImprovedEvasion 38 ---, BonusSpellResistance 39 -1-, BonusSavingThrowVsX 40 12-, BonusSavingThrow 41 12-, Keen 43 ---,
  Light 44 -12, MaxRangeStrengthMod 45 -1-, NoDamage 47 ---, OnHitProps 48 123, ReducedSavingThrowVsX 49 12-,
  ReducedSavingThrow 50 12-, Regeneration 51 -1-, SkillBonus 52 12-, SpellImmunitySpecific 53 -1-, SpellImmunitySchool 54 1--,
  ThievesTools 55 -1-, AttackBonus 56 -1-, AttackBonusVsAlign 57 12-, AttackBonusVsRace 58 12-, AttackBonusVsSAlign 59 12-,
  AttackPenalty 60 -1-, UnlimitedAmmo 61 -1-, LimitUseByAlign 62 1--, LimitUseByClass 63 1--, LimitUseByRace 64 1--,
  LimitUseBySAlign 65 1--, VampiricRegeneration 67 -1-, Trap 70 12-, TrueSeeing 71 ---, OnMonsterHitProperties 72 1-2,
  TurnResistance 73 -1-, MassiveCritical 74 -1-, FreeAction 75 ---, MonsterDamage 77 -1-, ImmunityToSpellLevel 78 -0-,
  SpecialWalk 79 1--, HealersKit 80 -1-, WeightIncrease 81 --1, OnHitCastSpell 82 11-, VisualEffect 83 1--,
  ArcaneSpellFailure 84 -1-, Material 85 -1-, Quality 86 -1-, Additional 87 -1-, Custom 1 23-`

test.each(PROPERTIES.split(/,\s+/).map((entry) => entry.split(' ')))(
  'ItemProperty%s has type %s',
  (name, type, values) => {
    const g = game()
    const property = g[`ItemProperty${name}`](1, 2, 3, -1)
    const found = ['SubType', 'CostTableValue', 'Param1Value'].map((part) => g[`GetItemProperty${part}`](property))
    expect([g.GetItemPropertyType(property), found.join('').replaceAll('-1', '-')]).toEqual([Number(type), values])
  },
)

test('properties come from the blueprint, are added and removed, and end with their time', () => {
  const g = game()
  const sword = g.give('sword', g.CreatePlayer('Ann'))
  g.AddItemProperty(INSTANT, g.ItemPropertyHaste(), sword, 0)
  g.AddItemProperty(TEMPORARY, g.TagItemProperty(g.ItemPropertyKeen(), 'oil'), sword, 10)
  g.Advance(4)
  const facts = (one) =>
    ['Tag', 'DurationType', 'Duration', 'DurationRemaining'].map((part) => g[`GetItemProperty${part}`](one))
  const [own, keen] = g.all('ItemProperty', sword)
  expect([facts(own), facts(keen), g.GetItemPropertyCostTable(own)]).toEqual([
    ['', PERMANENT, 0, 0],
    ['oil', TEMPORARY, 10, 6],
    1,
  ])
  g.RemoveItemProperty(sword, own)
  expect([0, 35, 43].map((type) => g.GetItemHasItemProperty(sword, type))).toEqual([0, 0, 1])
  expect(() => g.GetGoldPieceValue(sword)).toThrow(/price/)
  g.Advance(6)
  expect([g.GetIsItemPropertyValid(keen), g.GetIsItemPropertyValid(g.GetFirstItemProperty(sword))]).toEqual([1, 0])
})
