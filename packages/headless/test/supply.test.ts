import fc from 'fast-check'
import { expect, test } from 'vitest'
import { patchBetween, patched } from '../src/json-patch.ts'
import { compareValues, parseValue } from '../src/json-value.ts'
import { World } from '../src/world.ts'
import { modScripts } from './rig.ts'

const nwscript = `#define ENGINE_STRUCTURE_0 effect
  void PrintString(string s); void PrintInteger(int n); string IntToString(int n); string FloatToString(float f, int w, int d);
  int GetAC(object o); void ActionAttack(object o); void PlaySound(string s); void PlayAnimation(int n, float f = 1.5);
  int GetAILevel(object o); effect EffectHaste(); void ApplyEffectToObject(int n, effect e, object o, float f = 0.0);
  void SetLocalInt(object o, string s, int n); int GetLocalInt(object o, string s);
  void NWNXCall(string a, string b); void NWNXPushInt(int n); void NWNXPushString(string s); int NWNXPopInt();`

function printed(body) {
  const world = new World(
    modScripts({ nwscript, t: `#include "modbuild_world"\nvoid main() { object me = OBJECT_SELF; ${body} }` }),
  )
  world.run('t')
  return world.output.join(' ')
}

test.each([
  ['SupplyInt("GetAC", 1); SupplyInt("GetAC", 2); int n; for (n = 0; n < 3; n++) PrintInteger(GetAC(me));', '1 2 2'],
  [
    'object a = CreatePlayer(); SupplyInt("GetAC", 1); SupplyInt("GetAC", 9, a); PrintInteger(GetAC(a)); PrintInteger(GetAC(me));',
    '9 1',
  ],
  ['SupplyInt("GetLocalInt", 4); PrintInteger(GetLocalInt(me, "a"));', '4'],
  ['IgnoreAction("ActionAttack"); ActionAttack(me); PrintInteger(CountCalls("ActionAttack"));', '1'],
  [
    'PlayAnimation(3); PlayAnimation(4); PrintString(GetCallArgument("PlayAnimation", 0, 0) + GetCallArgument("PlayAnimation", 1));',
    '31.5',
  ],
  ['PlaySound("a"); PrintInteger(GetCaller("PlaySound") == me);', '1'],
  [
    'ApplyEffectToObject(2, EffectHaste(), me); PrintString(GetCallArgument("ApplyEffectToObject", 1));',
    'EffectHaste()',
  ],
  [
    `SupplyInt("NWNX_A_B", 7); NWNXPushInt(2); NWNXPushString("x"); NWNXCall("NWNX_A", "B");
    PrintInteger(NWNXPopInt()); PrintString(GetCallArgument("NWNX_A_B", 0));`,
    '7 x',
  ],
  [
    `SupplyInt("NWNX_A_B", 7); SetLocalInt(OBJECT_INVALID, "NWNXEE!ABIv2!X!Y!PUSH", 2); PlaySound("NWNXEE!ABIv2!NWNX_A!B!CALL");
    PrintInteger(GetLocalInt(OBJECT_INVALID, "NWNXEE!ABIv2!X!Y!POP")); PrintString(GetCallArgument("NWNX_A_B", 0));
    PrintInteger(CountCalls("PlaySound"));`,
    '7 2 0',
  ],
])('%s prints %s', (body, output) => {
  expect(printed(body)).toBe(output)
})

test.each([
  ['GetAC(me);', 'calls GetAC. The test world lacks that action. Give its result with SupplyInt("GetAC", …)'],
  ['ActionAttack(me);', 'IgnoreAction("ActionAttack")'],
  ['GetAILevel(CreatePlayer());', 'calls GetAILevel. No script has set the level'],
  ['NWNXCall("NWNX_A", "B"); NWNXPopInt();', 'SupplyInt("NWNX_A_B", …)'],
  ['SupplyInt("GetAc", 1);', 'Did you mean "GetAC"'],
  ['SupplyString("GetAC", "a");', 'Use SupplyInt'],
  ['CountCalls("SetLocalInt");', 'are not recorded'],
  ['GetCallArgument("PlaySound", 0);', 'PlaySound was not called'],
])('%s fails with %s', (body, message) => {
  expect(() => printed(body)).toThrow(message)
})

test('the difference of two JSON values patches one into the other', () => {
  fc.assert(
    fc.property(fc.json({ maxDepth: 3 }), fc.json({ maxDepth: 3 }), (...texts) => {
      const [before, after] = texts.map(parseValue)
      expect(compareValues(patched(before, patchBetween(before, after)), after)).toBe(0)
    }),
    { seed: 1 },
  )
})
