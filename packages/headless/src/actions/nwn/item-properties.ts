import type { EngineStructure } from '@modbuild/nwscript/vm'
import { TYPES } from '../../objects.ts'
import { ofType } from '../../state/fields.ts'
import { type ItemProperty, NO_PROPERTY, parameterTableOf, propertiesOf } from '../../state/item-properties.ts'
import { DURATION, secondsLeft, startLasting } from '../../state/lasting.ts'
import { walkParts } from '../../state/search.ts'
import { ruleText } from '../../state/tables.ts'
import type { Actions, World } from '../../world.ts'

export const PROPERTY_STRUCTURE: EngineStructure<ItemProperty> = { create: (): ItemProperty => NO_PROPERTY }

/**
 * Each entry is an action without its `ItemProperty`, its row in `itempropdef.2da`, and a letter for each argument:
 * `s` for the subtype, `c` for the value of the cost table, and `p` for the value of the parameter.
 */
const MAKERS = `
  AbilityBonus:0sc ACBonus:1c ACBonusVsAlign:2sc ACBonusVsDmgType:3sc ACBonusVsRace:4sc ACBonusVsSAlign:5sc
  EnhancementBonus:6c EnhancementBonusVsAlign:7sc EnhancementBonusVsRace:8sc EnhancementBonusVsSAlign:9sc
  EnhancementPenalty:10c WeightReduction:11c BonusFeat:12s BonusLevelSpell:13sc CastSpell:15sc DamageBonus:16sc
  DamageBonusVsAlign:17spc DamageBonusVsRace:18spc DamageBonusVsSAlign:19spc DamageImmunity:20sc DamagePenalty:21c
  DamageReduction:22sc DamageResistance:23sc DamageVulnerability:24sc Darkvision:26 DecreaseAbility:27sc DecreaseAC:28sc
  DecreaseSkill:29sc ContainerReducedWeight:32c ExtraMeleeDamageType:33s ExtraRangeDamageType:34s Haste:35 HolyAvenger:36
  ImmunityMisc:37s ImprovedEvasion:38 BonusSpellResistance:39c BonusSavingThrowVsX:40sc BonusSavingThrow:41sc Keen:43
  Light:44cp MaxRangeStrengthMod:45c NoDamage:47 OnHitProps:48scp ReducedSavingThrowVsX:49sc ReducedSavingThrow:50sc
  Regeneration:51c SkillBonus:52sc SpellImmunitySpecific:53c SpellImmunitySchool:54s ThievesTools:55c AttackBonus:56c
  AttackBonusVsAlign:57sc AttackBonusVsRace:58sc AttackBonusVsSAlign:59sc AttackPenalty:60c UnlimitedAmmo:61c
  LimitUseByAlign:62s LimitUseByClass:63s LimitUseByRace:64s LimitUseBySAlign:65s VampiricRegeneration:67c Trap:70sc
  TrueSeeing:71 OnMonsterHitProperties:72sp TurnResistance:73c MassiveCritical:74c FreeAction:75 MonsterDamage:77c
  ImmunityToSpellLevel:78c SpecialWalk:79s HealersKit:80c WeightIncrease:81p OnHitCastSpell:82sc VisualEffect:83s
  ArcaneSpellFailure:84c Material:85c Quality:86c Additional:87c
`
/** These two take a level, and their cost tables start with level 1 in row 0. */
const BY_LEVEL = [78, 82]

function makerOf(entry: string): [string, Actions[string]] {
  const [, name, row, roles] = /(\w+):(\d+)(\w*)/.exec(entry) as string[]
  const type = Number(row)
  const make = (_: unknown, ...args: number[]): ItemProperty => {
    const [subtype, cost, parameter] = [...'scp'].map((role) => args[roles.indexOf(role)] ?? -1)
    return { ...NO_PROPERTY, type, subtype, parameter, cost: BY_LEVEL.includes(type) ? cost - 1 : cost }
  }
  return [`ItemProperty${name}`, make]
}

function setProperties(world: World, id: number, properties: ItemProperty[], changed: ItemProperty): void {
  const item = ofType(world, id, TYPES.item)
  item?.state.set('properties', properties)
  if (changed.durationType === DURATION.permanent) item?.state.set('hasNewPrice', true)
}

export const itemPropertyActions: Actions = {
  ...Object.fromEntries(MAKERS.trim().split(/\s+/).map(makerOf)),
  ItemPropertyCustom: (_, type: number, subtype: number, cost: number, parameter: number): ItemProperty =>
    type < 0 ? NO_PROPERTY : { ...NO_PROPERTY, type, subtype, cost, parameter },
  TagItemProperty: (_, property: ItemProperty, tag: string): ItemProperty => ({ ...property, tag }),
  AddItemProperty: ({ world }, durationType: number, property: ItemProperty, id: number, seconds: number): void => {
    if (property.type < 0 || durationType === DURATION.instant) return
    const added = { ...property, ...startLasting(world, durationType, seconds) }
    setProperties(world, id, [...propertiesOf(world, id), added], added)
  },
  RemoveItemProperty: ({ world }, id: number, property: ItemProperty): void =>
    setProperties(
      world,
      id,
      propertiesOf(world, id).filter(({ serial }) => serial !== property.serial),
      property,
    ),
  ...walkParts('ItemProperty', propertiesOf, NO_PROPERTY),
  GetItemHasItemProperty: ({ world }, id: number, wanted: number): boolean =>
    propertiesOf(world, id).some(({ type }) => type === wanted),
  GetIsItemPropertyValid: (_, { type }: ItemProperty): boolean => type >= 0,
  GetItemPropertyType: (_, { type }: ItemProperty): number => type,
  GetItemPropertySubType: (_, { subtype }: ItemProperty): number => subtype,
  GetItemPropertyCostTable: ({ world }, { type }: ItemProperty): number =>
    Number(ruleText(world, 'itempropdef', 'CostTableResRef', type) || -1),
  GetItemPropertyCostTableValue: (_, { cost }: ItemProperty): number => cost,
  GetItemPropertyParam1: ({ world }, property: ItemProperty): number => parameterTableOf(world, property),
  GetItemPropertyParam1Value: (_, { parameter }: ItemProperty): number => parameter,
  GetItemPropertyTag: (_, { tag }: ItemProperty): string => tag,
  GetItemPropertyDurationType: (_, { durationType }: ItemProperty): number => durationType,
  GetItemPropertyDuration: (_, { seconds }: ItemProperty): number => Math.trunc(seconds),
  GetItemPropertyDurationRemaining: ({ world }, property: ItemProperty): number =>
    Math.trunc(secondsLeft(world, property)),
}
