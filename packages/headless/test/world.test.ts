import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { formatFloat } from '../src/actions/strings.ts'
import { createWorld } from '../src/create-world.ts'
import { compareValues, dumpValue, parseValue } from '../src/json-value.ts'

const API = `#define ENGINE_STRUCTURE_7 json
void PrintString(string text); string IntToString(int n); string FloatToString(float f, int w = 18, int d = 9);
json JsonParse(string text); string JsonDump(json j, int indent = -1); json JsonInt(int n); int JsonGetType(json j);
json JsonArrayInsert(json list, json j, int at = -1); void JsonArrayInsertInplace(json list, json j, int at = -1);
json JsonObjectSet(json map, string key, json j); json JsonArrayTransform(json list, int how);
json JsonFind(json list, json j, int nth = 0, int how = 0); json JsonPointer(json j, string path);
json JsonArrayGetRange(json list, int first, int last); json JsonMerge(json a, json b);
json RegExpMatch(string pattern, string text, int syntax = 0, int flags = 0);`

async function printed(body, options = {}) {
  const world = await createWorld({
    ...options,
    sources: { t: `#include "modbuild_test"\n${body}`, ...options.sources },
  })
  world.run('t')
  world.advance()
  return world.output
}

test.each([
  ['JsonParse(r"{""b"":1.0,""a"":[1,""é""],""__proto__"":null}")', '{"__proto__":null,"a":[1,"\\u00e9"],"b":1.0}'],
  ['JsonParse("[1,]")', 'null'],
  ['JsonArrayInsert(JsonParse("[1,3]"), JsonInt(2), 1)', '[1,2,3]'],
  ['JsonArrayInsert(JSON_ARRAY, JsonInt(2), 5)', 'null'],
  ['JsonObjectSet(JSON_OBJECT, "k", JSON_TRUE)', '{"k":true}'],
  ['JsonArrayTransform(JsonParse("[10,9.5,null,10]"), 1)', '[null,9.5,10,10]'],
  ['JsonFind(JsonParse("[4,5,4]"), JsonInt(4), 1)', '2'],
  ['JsonPointer(JsonParse(r"{""a/b"":[7]}"), "/a~1b/0")', '7'],
  ['JsonArrayGetRange(JsonParse("[0,1,2,3]"), 1, -2)', '[1,2]'],
  ['JsonMerge(JsonParse(r"{""a"":1,""b"":2}"), JsonParse(r"{""a"":null}"))', '{"b":2}'],
  ['RegExpMatch("^(a+)(x)?", "aab")', '["aa","aa",""]'],
])('%s is %s', async (expression, text) => {
  expect(
    await printed(`void main() { PrintString(JsonDump(${expression})); }`, { sources: { nwscript: API } }),
  ).toEqual([text])
})

test('a change in place reaches the copies of a variable, and no constant', async () => {
  const body =
    'void main() { json a = JSON_ARRAY, b = a; JsonArrayInsertInplace(a, JsonInt(1)); PrintString(JsonDump(b) + JsonDump(JSON_ARRAY)); }'
  expect(await printed(body, { sources: { nwscript: API } })).toEqual(['[1][]'])
})

test('any JSON survives being read and written', () => {
  fc.assert(
    fc.property(fc.json(), fc.integer({ min: -1, max: 3 }), (text, indent) => {
      const value = parseValue(text)
      expect(JSON.parse(dumpValue(value, indent))).toEqual(JSON.parse(text))
      expect(compareValues(parseValue(dumpValue(value)), value)).toBe(0)
    }),
    { seed: 1 },
  )
})

test.each([
  [1.5, 18, 9, '       1.500000000'],
  [2.5, 0, 0, '2'],
  [3.5, 0, 0, '4'],
  [-0.125, 6, 2, ' -0.12'],
  [2 ** 80, 0, 1, '1208925819614629174706176.0'],
])('the float %d at %d.%d is "%s"', (value, width, decimals, text) => {
  expect(formatFloat(value, width, decimals)).toBe(text)
})

test('commands run in order of time, as their object, and not once it is gone', async () => {
  const body = `void Say(string s) { PrintString(s + GetName(OBJECT_SELF)); }
    void main() { object ann = CreatePlayer("Ann");
      DelayCommand(7200.0, Say("last")); DelayCommand(1.0, Say("b")); DelayCommand(1.0, Say("c"));
      AssignCommand(ann, Say("a ")); AssignCommand(OBJECT_INVALID, Say("never"));
      Say("first"); AdvanceTime(0.5); Say("half"); ExecuteScript("Other", ann); }`
  const sources = { other: 'void main() { PrintString("other " + GetName(OBJECT_SELF)); }' }
  expect(await printed(body, { sources })).toEqual(['first', 'a Ann', 'half', 'other Ann', 'b', 'c', 'last'])
})

test('a heartbeat ends, and commands that never let time pass are stopped', async () => {
  const beat = (delay) => `void Beat() { PrintString(""); DelayCommand(${delay}, Beat()); } void main() { Beat(); }`
  expect(await printed(beat('6.0'))).toHaveLength(602)
  await expect(printed(beat('0.0'), { limits: { instructions: 5000 } })).rejects.toThrow(
    /Delayed commands were stopped/,
  )
})

test('dice follow their seed, and show every face', async () => {
  const body = 'void main() { int n; for (n = 0; n < 60; n++) PrintInteger(d6()); }'
  const [a, again, b] = await Promise.all([1, 1, 2].map((seed) => printed(body, { seed })))
  expect(a).toEqual(again)
  expect(a).not.toEqual(b)
  expect([...new Set(a)].sort().join('')).toBe('123456')
})

test('an action that is lacking fails by name, until it is supplied', async () => {
  const body = 'void main() { ActionRandomWalk(); }'
  await expect(printed(body)).rejects.toThrow(/calls ActionRandomWalk.*mockActions/)
  expect(await printed(body, { actions: { ActionRandomWalk: ({ world, self }) => world.print(`${self}`) } })).toEqual([
    '0',
  ])
})

test('a blueprint in YAML has its parent and the labels of its tables, as they are now', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'modbuild-world-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const write = (name, text) => writeFileSync(join(folder, name), text)
  write('blade.uti.yaml', 'Tag: blade\nBaseItem: sword\n')
  write('heir.uti.yaml', 'extends: blade\n')
  write('orphan.uti.yaml', 'extends: nobody\n')
  const nwscript = `${API} object CreateItemOnObject(string s, object o, int n = 1); int GetBaseItemType(object o);`
  const typeOf = (resref) =>
    printed(
      `void main() { PrintString(IntToString(GetBaseItemType(CreateItemOnObject("${resref}", CreatePlayer())))); }`,
      { folders: [folder], sources: { nwscript } },
    )
  for (const [rows, type] of [
    ['0 club\n1 sword', '1'],
    ['0 sword', '0'],
  ]) {
    write('baseitems.2da', `2DA V2.0\n\nlabel\n${rows}\n`)
    expect(await typeOf('heir')).toEqual([type])
  }
  await expect(typeOf('orphan')).rejects.toThrow(/orphan\.uti\.yaml: There is no nobody\.uti/)
})
