import { expect, test } from 'vitest'
import { convertTextFile } from '../../../tlk/src/convert.ts'
import { merged } from './support.ts'

const plain = (...lines) => ['2DA V2.0', '', ...lines, ''].join('\r\n')
const lines = (...all) => `${all.join('\n')}\n`
const xtbl = (...rows) =>
  `<root>\n\t<Table>\n${rows.map((row) => `\t\t<Gun>${row}</Gun>\n`).join('')}\t</Table>\n</root>\n`
const gun = (name, damage, ...flags) =>
  `<Name>${name}</Name><Damage>${damage}</Damage><Flags>${flags.map((flag) => `<Flag>${flag}</Flag>`).join('')}</Flags>`
const strings = (...all) =>
  `<tlk language="0">\n${all.map(([id, text]) => `  <string id="${id}">${text}</string>\n`).join('')}</tlk>\n`
const entries = (...all) => JSON.stringify({ language: 0, entries: all.map(([id, text]) => ({ id, text })) })

test.each([
  [
    'a blueprint',
    'a.utc.yaml',
    lines('extends: b', 'FeatList: [1, 2]'),
    lines('extends: b', 'Str: 9', 'FeatList: [2, 3]'),
    lines('extends: b', 'Dex: 8 # Slow', 'FeatList: [1, 2, 4]'),
    lines('extends: b', 'Str: 9', 'Dex: 8 # Slow', 'FeatList: [2, 3, 4]'),
  ],
  [
    'one feat replaced by two others',
    'a.utc.yaml',
    lines('FeatList (add): [Dodge, Cleave]'),
    lines('FeatList (add): [Toughness, Cleave]'),
    lines('FeatList (add): [Alertness, Cleave]'),
    lines('FeatList (add): [Toughness, Alertness, Cleave]'),
  ],
  [
    'an item replaced and deleted',
    'a.utc.yaml',
    lines('ItemList: [club, dart]'),
    lines('ItemList: [torch, dart]'),
    lines('ItemList: [dart]'),
    lines('ItemList: [torch, dart]'),
  ],
  [
    'two cells of one row',
    'a.2da',
    plain('  Label A B', '0 Fire  1 1'),
    plain('  Label A B', '0 Fire  2 1'),
    plain('  Label A B', '0 Fire  1 "a b"'),
    plain('  Label A B', '0 Fire  2 "a b"'),
  ],
  [
    'a new column and a new row',
    'a.2da',
    plain('  Label', '0 Fire'),
    plain('  Label A', '0 Fire  1'),
    plain('  Label', '0 Fire', '1 Ice'),
    plain('  Label A', '0 Fire  1', '1 Ice ****'),
  ],
  [
    'a line put in above an edit',
    'a.2da',
    plain('  Label A', '0 Fire 1'),
    plain('  Label A', '0 Ice 5', '1 Fire 1'),
    plain('  Label A', '0 Fire 2'),
    plain('  Label A', '0 Ice 5', '1 Fire 2'),
  ],
  [
    'two blank rows filled',
    'a.2da',
    plain(' A', '0 ****', '1 ****'),
    plain(' A', '0 x', '1 ****'),
    plain(' A', '0 ****', '1 y'),
    plain(' A', '0 x', '1 y'),
  ],
  [
    'named rows and notes',
    'a.2da.csv',
    lines('row;A;B', 'x;1;"p;q"'),
    lines('row;A;B', 'x;2;"p;q"', 'y;;'),
    lines('row;A;B', 'x;1;r', '# Bob', 'z;3;'),
    lines('row;A;B', 'x;2;r', 'y;;', '# Bob', 'z;3;'),
  ],
  [
    'a patch',
    'a.2da.patch.yaml',
    lines('x: { A: 1, B: 1 }'),
    lines('x: { A: 2, B: 1 }', 'y:', '  A: 1'),
    lines('x: { A: 1, B: 2 } # Bob', 'z: { A: 3 }'),
    lines('x: { A: 2, B: 2 } # Bob', 'y:', '  A: 1', 'z: { A: 3 }'),
  ],
  [
    'named strings',
    'a.tlk.yaml',
    lines('entries:', '  a: A'),
    lines('entries:', '  a: A', '  b: |', '    B'),
    lines('entries:', '  a: Ah', '  c: C'),
    lines('entries:', '  a: Ah', '  b: |', '    B', '  c: C'),
  ],
  [
    'a list of strings',
    'a.tlk.yaml',
    lines('entries:', '  - id: 0', '    text: A'),
    lines('entries:', '  - id: 0', '    text: Ah', '  - { id: 1, text: B }'),
    lines('entries:', '  - sound: a', '    id: 0', '    text: A'),
    lines('entries:', '  - sound: a', '    id: 0', '    text: Ah', '  - { id: 1, text: B }'),
  ],
  [
    'strings on one line',
    'a.tlk.json',
    entries([0, 'A']),
    entries([0, 'A'], [1, 'B']),
    entries([0, 'Ah'], [2, 'C']),
    entries([0, 'Ah'], [1, 'B'], [2, 'C']),
  ],
  [
    'strings in XML',
    'a.tlk.xml',
    strings([0, 'A']),
    strings([0, 'A'], [1, 'B']),
    strings([0, 'Ah'], [2, 'C']),
    strings([0, 'Ah'], [1, 'B'], [2, 'C']),
  ],
  [
    'strings of two lines',
    'a.tlk.csv',
    lines('name,text', 'a,"A\nA"'),
    lines('name,text', 'a,"A\nA"', 'b,B'),
    lines('name,text,sound', 'a,"A\nA",s'),
    lines('name,text,sound', 'a,"A\nA",s', 'b,B,'),
  ],
  [
    'rows and flags',
    'a.xtbl',
    xtbl(gun('a', 1)),
    xtbl(gun('a', 2, 'x'), gun('b', 1)),
    xtbl(gun('a', 1, 'y'), gun('c', 1)),
    xtbl(gun('a', 2, 'x', 'y'), gun('b', 1), gun('c', 1)),
  ],
])('%s in %s', async (_, path, base, ours, theirs, both) => {
  expect((await merged(path, base, ours, theirs)).text).toBe(both)
})

test.each([
  ['Fire, A', 'a.2da', (a) => plain('  Label A', `0 Fire  ${a}`)],
  ['row 1 (x2)', 'a.2da', (a) => plain('  Label', '0 x2', ...(a > 1 ? [`1 x${a}`] : []))],
  ['string 7, text', 'a.tlk.json', (a) => `${entries([7, `Text ${a}`])}\n`],
  ['a, Damage', 'a.xtbl', (a) => xtbl(gun('a', a))],
])('a conflict is named %s', async (name, path, file) => {
  const result = await merged(path, file(1), file(2), file(3))
  expect([result.names, result.keep(0), result.keep(1)]).toEqual([[name], file(2), file(3)])
})

test('a code page and a binary talk table keep their bytes', async () => {
  const table = (a, b) => Buffer.from(lines('row,A,B', `0,${a},${b}`), 'latin1')
  expect((await merged('a.2da.csv', table('a', 'b'), table('é', 'b'), table('a', 'ü'))).bytes).toEqual(table('é', 'ü'))
  const binary = async (...all) =>
    Buffer.from(await convertTextFile(Buffer.from(entries(...all)), 'a.tlk.json', 'a.tlk', {}))
  const result = await merged('a.tlk', await binary([0, 'A']), await binary([0, 'Ä']), await binary([0, 'A'], [1, 'B']))
  expect(result.bytes).toEqual(await binary([0, 'Ä'], [1, 'B']))
})

test('an edit to a deleted column, or a new row that would lose its number, is not merged', async () => {
  const edited = merged('a.2da', plain(' A B', '0 1 1'), plain(' A', '0 1'), plain(' A B', '0 1 2'))
  await expect(edited).rejects.toThrow('deleted the column B')
  const shifted = merged('a.2da', plain(' Label', '0 a'), plain(' Label', '0 b', '1 a'), plain(' Label', '0 a', '1 c'))
  await expect(shifted).rejects.toThrow('new numbers')
})
