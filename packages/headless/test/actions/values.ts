import { expect, test } from 'vitest'
import { game } from '../rig.ts'

// biome-ignore format: a table
test.each([
  ['GetStringLength', ['abc'], 3], ['GetStringUpperCase', ['a1b'], 'A1B'], ['GetStringLowerCase', ['A1B'], 'a1b'],
  ['GetStringLeft', ['abc', 2], 'ab'], ['GetStringRight', ['abc', 2], 'bc'], ['GetSubString', ['abcd', 1, 2], 'bc'],
  ['InsertString', ['ad', 'bc', 1], 'abcd'], ['FindSubString', ['abab', 'b', 2], 3], ['HashString', [''], 0],
  ['FindSubString', [' ', ''], -1], ['FindSubString', ['a', 'a', 2], -1],
  ['IntToString', [-4], '-4'], ['IntToHexString', [255], '0x000000ff'], ['FloatToString', [1.5, 5, 2], ' 1.50'],
  ['ObjectToString', [31], '1f'], ['StringToObject', ['1f'], 31], ['StringToInt', ['12x'], 12], ['StringToFloat', ['1.5'], 1.5],
  ['TestStringAgainstPattern', ['**(cat|dog)*w*n', 'A Dog 12'], 1], ['TestStringAgainstPattern', ['[a].', 'ax'], 0],
  ['Get2DAString', ['FAST', 'bab', 1], '2'], ['Get2DAString', ['none', 'a', 0], ''], ['Get2DARowCount', ['fast'], 2],
  ['Get2DAColumn', ['exptable', 1], 'XP'], ['abs', [-2], 2], ['fabs', [-0.5], 0.5], ['cos', [0], 1], ['sin', [90], 1],
  ['tan', [45], expect.closeTo(1)], ['acos', [0], 90], ['asin', [2], 0], ['atan', [1], 45], ['log', [Math.E], 1],
  ['pow', [0, -1], 0], ['sqrt', [9], 3], ['IntToFloat', [2], 2], ['FloatToInt', [-2.9], -2], ['FeetToMeters', [1], 0.3048],
  ['YardsToMeters', [1], 0.9144], ['RoundsToSeconds', [2], 12], ['TurnsToSeconds', [2], 120], ['HoursToSeconds', [2], 240],
  ['Vector', [1, 2, 3], [1, 2, 3]], ['VectorMagnitude', [[3, 4, 0]], 5], ['VectorNormalize', [[0, 2, 0]], [0, 1, 0]],
  ['AngleToVector', [0], [1, 0, 0]], ['VectorToAngle', [[0, -1, 0]], 270], ['Random', [1], 0],
  ['GetRandomUUID', [], expect.stringMatching(/^\w{8}-\w{4}-4\w{3}-[89ab]\w{3}-\w{12}$/)],
])('%s of %j is %j', (name, args, result) => {
  expect(game()[name](...args)).toEqual(result)
})

test.each([2, 3, 4, 6, 8, 10, 12, 20, 100])('d%i rolls from 1 to its sides', (sides) => {
  const g = game()
  const rolls = Array.from({ length: sides * 12 }, () => g[`d${sides}`](1))
  expect([Math.min(...rolls), Math.max(...rolls)]).toEqual([1, sides])
})

test('what is printed, said or sent is in the output', () => {
  const g = game()
  const plain = ['PrintString', 'WriteTimestampedLogEntry', 'SpeakString', 'ActionSpeakString', 'SendMessageToAllDMs']
  for (const name of [...plain, 'FloatingTextStringOnCreature']) g[name]('a')
  g.SendMessageToPC(g.CreatePlayer('Ann'), 'b')
  g.SendMessageToPC(0, 'nobody')
  g.PrintInteger(1)
  g.PrintFloat(2, 0, 1)
  g.PrintObject(31)
  g.PrintVector([1, 2, 3], 0)
  expect(g.world.output).toEqual([...'aaaaaab1', '2.0', '1f', '1.000 2.000 3.000'])
})

test('a text can stand in for that of a talk table', () => {
  const g = game()
  g.SetTlkOverride(5, 'five')
  expect(g.GetStringByStrRef(5)).toBe('five')
  g.SetTlkOverride(5, '')
  expect(() => g.GetStringByStrRef(5)).toThrow(/no talk table/)
})

// A string that starts with "=" is passed as JSON.
// biome-ignore format: a table
test.each([
  ['JsonNull', [], 'null'], ['JsonObject', [], '{}'], ['JsonArray', [], '[]'], ['JsonString', ['a'], '"a"'], ['JsonInt', [1], '1'],
  ['JsonFloat', [1], '1.0'], ['JsonBool', [2], 'true'], ['JsonGetType', ['=[]'], 2], ['JsonGetLength', ['=[1,2]'], 2],
  ['JsonGetString', ['="a"'], 'a'], ['JsonGetInt', ['=true'], 1], ['JsonGetFloat', ['=2'], 2], ['JsonGetError', ['=1'], ''],
  ['JsonObjectKeys', ['={"b":1,"a":2}'], '["a","b"]'], ['JsonObjectGet', ['={"a":2}', 'a'], '2'],
  ['JsonObjectSet', ['={}', 'a', '=1'], '{"a":1}'], ['JsonObjectDel', ['={"a":1}', 'a'], '{}'], ['JsonArrayGet', ['=[4]', 1], 'null'],
  ['JsonArraySet', ['=[4]', 0, '=5'], '[5]'], ['JsonArrayInsert', ['=[4]', '=5', -1], '[4,5]'], ['JsonArrayDel', ['=[4,5]', 0], '[5]'],
  ['JsonArrayGetRange', ['=[1,2,3]', 1, -1], '[2,3]'], ['JsonArrayTransform', ['=[1,2]', 4], '[2,1]'],
  ['JsonSetOp', ['=[1,2]', 3, '=[2,3]'], '[2]'], ['JsonMerge', ['={"a":1}', '={"a":null}'], '{}'],
  ['JsonFind', ['=[4,5]', '=5', 0, 0], '1'], ['JsonPointer', ['={"a":[7]}', '/a/0'], '7'],
  ['JsonPatch', ['={"a":[1]}', '=[{"op":"move","from":"/a/0","path":"/b"},{"op":"add","path":"/a/-","value":2}]'], '{"a":[2],"b":1}'],
  ['JsonPatch', ['={"a":1}', '=[{"op":"test","path":"/a","value":2}]'], 'null'],
  ['JsonDiff', ['={"a":1}', '={"a":2}'], '[{"op":"replace","path":"/a","value":2}]'],
  ['RegExpMatch', ['a(.)', 'xab', 0, 0], '["ab","b"]'], ['RegExpIterate', ['a', 'aa', 0, 0], '[["a"],["a"]]'],
  ['RegExpReplace', ['a', 'aba', '[$0]', 0, 0], '[a]b[a]'],
])('%s of %j is %j', (name, args, result) => {
  const g = game()
  const given = args.map((arg) => (arg[0] === '=' ? g.JsonParse(arg.slice(1)) : arg))
  const found = g[name](...given)
  expect(typeof found === 'object' ? g.JsonDump(found, -1) : found).toBe(result)
  if (!/^Json(Object|Array)(Set|Del|Insert)$/.test(name)) return
  g[`${name}Inplace`](...given)
  expect(g.JsonDump(given[0], -1)).toBe(result)
})

test('time only moves forwards, and carries over into the calendar', () => {
  const g = game()
  const read = (prefix, parts) => parts.map((part) => g[prefix + part]())
  const date = () => read('GetCalendar', ['Year', 'Month', 'Day'])
  g.Advance(185.25)
  expect(read('GetTime', ['Hour', 'Minute', 'Second', 'Millisecond'])).toEqual([1, 1, 5, 250])
  expect([g.GetMicrosecondCounter(), ...date()]).toEqual([185_250_000, 1372, 12, 28])
  const parts = [6, 7, 18, 3].map((hour) => {
    g.SetTime(hour, 0, 0, 0)
    return read('GetIs', ['Dawn', 'Day', 'Dusk', 'Night']).join('')
  })
  expect([parts, date()]).toEqual([
    ['1000', '0100', '0010', '0001'],
    [1373, 1, 1],
  ])
  g.SetCalendar(1373, 33, 10)
  g.SetCalendar(1300, 1, 1)
  expect(date()).toEqual([1375, 9, 10])
})
