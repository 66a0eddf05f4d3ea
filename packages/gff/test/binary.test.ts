import { expect, test } from 'vitest'
import { readGff, writeGff } from '../src/convert.ts'
import { describeGff } from '../src/describe.ts'
import { DEPTH_LIMIT } from '../src/model.ts'
import { FORMS, failure, field, gff, struct } from './support.ts'

/** Sets the data word of a field. */
function point(file, index, value) {
  file.writeUInt32LE(value, file.readUInt32LE(16) + index * 12 + 8)
  return file
}

function chain(depth, ...extra) {
  let fields = []
  for (let level = 0; level < depth; level++) fields = [...extra, field('Next', 'struct', struct(0, ...fields))]
  return gff(...fields)
}

test('the layout is depth first, with small negatives sign-extended', () => {
  const file = writeGff(gff(field('L', 'list', [struct(7, field('C', 'char', -2)), struct(8)]), field('C', 'int', 5)))
  const words = (from, count) => Array.from({ length: count }, (_, index) => file.readInt32LE(from + index * 4))
  expect(file.toString('latin1', 0, 8)).toBe('UTI V3.2')
  expect(words(8, 12)).toEqual([56, 3, 92, 3, 128, 2, 160, 0, 160, 8, 168, 12])
  expect(words(56, 9)).toEqual([-1, 0, 2, 7, 1, 1, 8, -1, 0])
  expect(words(92, 9)).toEqual([15, 0, 0, 1, 1, -2, 5, 1, 5])
  expect(words(160, 5)).toEqual([0, 2, 2, 1, 2])
})

test('a file cut anywhere is refused', () => {
  const file = writeGff(gff(field('S', 'cexostring', 'text'), field('L', 'list', [struct(1)])))
  for (let size = 0; size < file.length; size++) {
    expect(failure(() => readGff(file.subarray(0, size)))).toMatch(/^gff\/truncated At byte \d+/)
  }
})

test('a cycle is named', () => {
  expect(failure(() => readGff(point(writeGff(chain(3)), 2, 1)))).toBe(
    'gff/cycle At byte 136: struct 1 contains itself (1 > 2 > 1)',
  )
})

test('a shared struct is read, but not one that doubles at each level', () => {
  const doubling = (depth) => {
    const file = writeGff(chain(depth, field('Also', 'struct', struct(0))))
    for (let level = 0; level < depth; level++) point(file, level * 2, level * 2 + 2)
    return file
  }
  expect(describeGff(doubling(4), 'a.uti').structs).toBe(31)
  expect(failure(() => readGff(doubling(60)))).toMatch(/^gff\/too-large At byte/)
})

test('one long string used by thousands of fields is refused', () => {
  const uses = Array.from({ length: 2000 }, () => field('S', 'void', ''))
  const file = writeGff(gff(field('S', 'void', 'x'.repeat(1 << 20)), ...uses))
  for (let index = 1; index <= uses.length; index++) point(file, index, 0)
  expect(failure(() => readGff(file))).toMatch(/^gff\/too-large/)
})

test.each(FORMS)('nesting has the same limit in %s', (form) => {
  expect(readGff(writeGff(chain(DEPTH_LIMIT), form), form)).toEqual(chain(DEPTH_LIMIT))
  expect(failure(() => readGff(writeGff(chain(DEPTH_LIMIT + 1), form), form))).toContain('gff/too-deep')
})

test.each([
  ['{"__data_type": "UTI "}', 'It looks like text'],
  ['GFF V4.0PC  ', 'the version is V4.0'],
])('%j is recognised for what it is', (text, expected) => {
  expect(failure(() => readGff(Buffer.from(text)))).toContain(expected)
})

test('facts for inspect are plain JSON', () => {
  const name = { strref: 5, texts: [{ language: 10, text: '\xa3' }] }
  const tree = gff(
    field('Big', 'dword64', 2n ** 63n),
    field('Items', 'list', [struct(0, field('X', 'float', 1))]),
    field('Name', 'cexolocstring', name),
    field('X', 'float', Math.fround(0.1)),
  )
  expect(describeGff(writeGff(tree, 'xml'), 'a.uti.xml')).toEqual({
    format: 'gff',
    form: 'xml',
    fileType: 'UTI',
    version: 'V3.2',
    structs: 2,
    fields: 5,
    depth: 2,
    values: { Big: '9223372036854775808', Items: { items: 1 }, Name: { strref: 5, 10: 'Ł' }, X: 0.1 },
  })
})
