import { expect, test } from 'vitest'
import { Linter } from '../../src/lint/linter.ts'
import { Unit } from '../../src/unit.ts'
import { unit } from '../rig.ts'

const API = `
#define ENGINE_STRUCTURE_0 effect
int FALSE = 0, TRUE = 1, DAMAGE_POWER_NORMAL = 0, DAMAGE_POWER_PLUS_ONE = 1, GMATERIAL_WOOD = 9, ALIGNMENT_GOOD = 4;
int DR_TYPE_NONE = 0, DR_TYPE_MAGICBONUS = 2, DR_TYPE_GMATERIAL = 4, DR_TYPE_ALIGNMENT = 5;
int CREATURE_TYPE_IS_ALIVE = 4, CREATURE_ALIVE_BOTH = 2, CLASS_TYPE_BARD = 1, CLASS_NWNINE_WARDER = 47;
effect EffectDamageReduction(int amount, int subtype = DAMAGE_POWER_NORMAL, int limit = 0, int type = DR_TYPE_MAGICBONUS);
object GetNearestCreature(int type, int value);
int GetLevelByClass(int which);`
const api = new Unit('nwscript.nss', Buffer.from(API), { encoding: 'windows-1252', allowsDefine: true })

const messages = (game, call) =>
  new Linter(api, game)
    .lint(unit('t', `void main() { int n = Random(6); ${call}; }`))
    .problems.map(({ message }) => message)

test.each([
  'EffectDamageReduction(5, GMATERIAL_WOOD, 0, DR_TYPE_GMATERIAL)',
  'EffectDamageReduction(5, ALIGNMENT_GOOD, 0, DR_TYPE_ALIGNMENT)',
  'EffectDamageReduction(5, DR_TYPE_NONE, 0, DR_TYPE_NONE)',
  'EffectDamageReduction(5, GMATERIAL_WOOD, 0, n)',
  'GetNearestCreature(CREATURE_TYPE_IS_ALIVE, CREATURE_ALIVE_BOTH)',
  'GetLevelByClass(CLASS_NWNINE_WARDER)',
])('%s is right in NWN2, and only there', (call) => {
  expect([messages('nwn2', call).length, messages('nwn-ee', call).length]).toEqual([0, 1])
})

test.each([
  [
    '5, GMATERIAL_WOOD',
    'With DR_TYPE_MAGICBONUS, subtype of EffectDamageReduction takes DAMAGE_POWER_*, not GMATERIAL_WOOD.',
  ],
  [
    '5, ALIGNMENT_GOOD, 0, DR_TYPE_GMATERIAL',
    'With DR_TYPE_GMATERIAL, subtype of EffectDamageReduction takes GMATERIAL_*, not ALIGNMENT_GOOD.',
  ],
  ['5, DR_TYPE_GMATERIAL, 0, GMATERIAL_WOOD', 'type of EffectDamageReduction takes DR_TYPE_*, not GMATERIAL_WOOD.'],
])('a damage reduction of (%s) is wrong', (args, message) => {
  expect(messages('nwn2', `EffectDamageReduction(${args})`)).toEqual([message])
})
