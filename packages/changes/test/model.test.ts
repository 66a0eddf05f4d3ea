import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import itemKeys from '../../../schemas/item-keys.json' with { type: 'json' }
import schema from '../../../schemas/item-keys.schema.json' with { type: 'json' }
import { apply, compare, conflictDiagnostic, numberRepeats, showChange, showTree } from '../src/index.ts'
import { file, open } from './support.ts'

/** An item is known by its `id`. */
function tree(data, name = 'base') {
  const place = { file: name, line: 1 }
  if (Array.isArray(data)) return { type: 'list', items: data.map((item) => tree(item, name)), place }
  if (typeof data !== 'object') return { type: 'leaf', value: String(data), place }
  const fields = new Map(Object.entries(data).map(([key, value]) => [key, tree(value, name)]))
  return { type: 'record', fields, keys: data.id && [`id=${data.id}`], place }
}

const [A, B, C, D] = ['a', 'b', 'c', 'd'].map((id) => ({ id, n: 1 }))
const BASE = { x: 1, list: [A, B, C] }

function combine(...sides) {
  const base = tree(BASE)
  const changes = sides.flatMap((side, index) => compare(base, tree({ ...BASE, ...side }, `side${index}`)))
  return apply(base, changes)
}

test('an item is followed by its key, though it has moved and changed', () => {
  const changes = compare(tree(BASE), tree({ y: 2, list: [{ ...C, n: 5 }, A, D, B] }))
  expect(changes.map((change) => showChange(change))).toEqual([
    'delete x: 1',
    'move list[id=c] before list[id=a]',
    'set list[id=c].n: 1 → 5',
    'add list[id=d] before list[id=b]: {id: "d", n: 1}',
    'add y: 2',
  ])
})

test.each([
  [{ x: 2 }, { list: [A, C] }, { x: 2, list: [A, C] }],
  [{ list: [B, C, A] }, { list: [{ ...A, n: 2 }, B, C] }, { list: [B, C, { ...A, n: 2 }] }],
  [{ list: [A, D, B, C] }, { list: [A, C] }, { list: [A, D, C] }],
  [
    { x: 2, list: [A, B, D] },
    { x: 2, list: [A, B, C, D] },
    { x: 2, list: [A, B, D] },
  ],
])('changes that agree or keep apart are all made, in either order %#', (one, other, both) => {
  for (const { tree: result, conflicts } of [combine(one, other), combine(other, one)]) {
    expect([showTree(result), conflicts]).toEqual([showTree(tree({ ...BASE, ...both })), []])
  }
})

test.each([
  [{ x: 2 }, { x: 3 }, 'x is set to 2 by side0:1 and set to 3 by side1:1'],
  [{ list: [A, C] }, { list: [A, { ...B, n: 2 }, C] }, 'list[id=b] is deleted by side0:1 and changed by side1:1'],
  [{ list: [B, C] }, { list: [B, C, A] }, 'list[id=a] is deleted by side0:1 and moved by side1:1'],
  [{ list: [A, B, C, D] }, { list: [A, B, C, { ...D, n: 2 }] }, 'list[id=d] is set to {id: "d", n: 1} by side0:1'],
])('a conflict is found in either order, and names both places %#', (one, other, message) => {
  expect(combine(one, other).conflicts.map((conflict) => conflictDiagnostic('x/conflict', conflict))).toMatchObject([
    { message: expect.stringContaining(message), file: 'side1', related: [{ file: 'side0' }] },
  ])
  expect(combine(other, one).conflicts).toHaveLength(1)
})

test('a path that leads nowhere is given back', () => {
  const lost = [
    ['y', 'z'],
    ['list', { key: 'id=d' }],
    ['list', { index: 3 }],
  ].map((path) => ({ op: 'delete', path }))
  expect(apply(tree(BASE), lost).misses).toEqual(lost)
})

test('repeated names get numbers that no other name has', () => {
  expect(numberRepeats(['a', 'a#2', 'a', 'a', 'a#2'])).toEqual(['a', 'a#2', 'a#3', 'a#4', 'a#2#2'])
})

test('the keys of items fit their schema', () => {
  expect(new Ajv({ strict: false }).validate(schema, itemKeys)).toBe(true)
})

test('two lines that are appended to one conversation conflict, as both would get one number', async () => {
  const line = (speaker) => ({ __struct_id: 0, Speaker: { type: 'cexostring', value: speaker } })
  const dialog = (name, ...speakers) =>
    file(
      `${name}.dlg.json`,
      JSON.stringify({ __data_type: 'DLG ', EntryList: { type: 'list', value: speakers.map(line) } }, null, 1),
    )
  const files = [dialog('base', 'a'), dialog('ours', 'a', 'b'), dialog('theirs', 'a', 'c')]
  const { comparer, context } = await open(files[0], files[1])
  const [base, ...sides] = await comparer.read(files, context)
  const { conflicts } = apply(
    base,
    sides.flatMap((side) => compare(base, side)),
  )
  expect(conflicts.map((conflict) => conflictDiagnostic('gff/conflict', conflict))).toMatchObject([
    { file: 'theirs.dlg.json', line: 17, related: [{ file: 'ours.dlg.json', line: 17 }] },
  ])
})

test('a value that goes and one that comes elsewhere are not one value that has moved', () => {
  const changes = compare(tree({ list: [1, 2] }), tree({ list: [2, 3] }))
  expect(changes.map(({ op }) => op).sort()).toEqual(['add', 'delete'])
})
