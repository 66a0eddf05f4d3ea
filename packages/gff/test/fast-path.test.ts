import fc from 'fast-check'
import { expect, test } from 'vitest'
import { convertGff, readGff, writeGff } from '../src/convert.ts'
import { NONE } from '../src/model.ts'
import { textOptions } from '../src/options.ts'
import { compileUsualJson } from '../src/text/compiler.ts'
import { damage, field, gff, struct, trees } from './support.ts'

const options = textOptions()

/** Whatever the fast path accepts, the careful reader must accept without a warning, and to the same bytes. */
function agrees(text, how = options) {
  const bytes = Buffer.from(text)
  const fast = compileUsualJson(bytes, how)
  if (!fast) return false
  const warn = (warning) => expect.unreachable(warning.message)
  expect(fast.equals(writeGff(readGff(bytes, 'json', how, { warn })))).toBe(true)
  return true
}

const layouts = fc.constantFrom(
  (text) => text,
  (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  (text) => text.replace(/^ +/gm, (indent) => '\t'.repeat(indent.length / 2)),
  (text) => text.replace(/^ +/gm, '$&$&'),
  (text) => text.replace(/\n */g, ''),
)

/** Lists of like items, which is where fields are predicted. */
const repetitive = trees({ usual: true }).map((tree) => gff(field('L', 'list', [tree.root, tree.root, tree.root])))

test('usual files in any layout take the fast path', () => {
  fc.assert(
    fc.property(fc.oneof(trees({ usual: true }), repetitive), layouts, (tree, layOut) => {
      expect(agrees(layOut(writeGff(tree, 'json').toString()))).toBe(true)
    }),
    { seed: 1, numRuns: 300 },
  )
})

test('unusual files in any encoding are never misread', () => {
  const encodings = fc.constantFrom('cp1252', 'utf8', 'cp932', 'utf16le').map((encoding) => textOptions({ encoding }))
  let accepted = 0
  fc.assert(
    fc.property(fc.oneof(trees(), repetitive), encodings, (tree, how) => {
      if (agrees(writeGff(tree, 'json', how), how)) accepted++
    }),
    { seed: 2, numRuns: 300 },
  )
  expect(accepted).toBeGreaterThan(30)
})

test('damaged files are never misread', () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0019-.e,:"\\{}[] _')))
  let accepted = 0
  fc.assert(
    fc.property(
      repetitive,
      layouts,
      fc.array(damage(byte), { minLength: 40, maxLength: 40 }),
      (tree, layOut, spoils) => {
        const text = Buffer.from(layOut(writeGff(tree, 'json').toString()))
        for (const spoil of spoils) if (agrees(spoil(text))) accepted++
      },
    ),
    { seed: 3, numRuns: 60 },
  )
  expect(accepted).toBeGreaterThan(100)
})

test('floats are rounded exactly, even midway between two', () => {
  const midpoint = fc.tuple(fc.integer({ min: 2 ** 23, max: 2 ** 24 }), fc.integer({ min: -40, max: 20 }))
  const numbers = fc.oneof(
    fc
      .tuple(midpoint, fc.integer({ min: 1, max: 30 }))
      .map(([[m, e], digits]) => ((m + 0.5) * 2 ** e).toPrecision(digits)),
    fc
      .stringMatching(/^-?(0|[1-9]\d{0,12})(\.\d{1,25})?([eE][-+]?0?[1-7]?\d)?$/)
      .filter((text) => Math.abs(text) < 3e38),
  )
  fc.assert(
    fc.property(numbers, (text) => {
      const json = Buffer.from(`{"__data_type":"UTI ","F":{"type":"float","value":${text}}}`)
      expect(readGff(compileUsualJson(json, options)).root.fields[0].value).toBe(Math.fround(Number(text)))
    }),
    { seed: 4, numRuns: 3000 },
  )
})

test.each([
  ['{"__struct_id":1,"type":"struct","value":{}}', struct(1)],
  ['{"type":"struct","value":{},"__struct_id":1}', struct(1)],
  ['{"type":"struct","value":{"__struct_id":2},"__struct_id":1}', struct(2)],
  ['{"__struct_id":1,"type":"struct","value":{"__struct_id":-1}}', struct(NONE)],
  ['{"id":1,"type":"cexolocstring","value":{}}', { strref: 1, texts: [] }],
  ['{"type":"cexolocstring","value":{"id":2},"id":1}', { strref: 2, texts: [] }],
])('an id beside a value counts unless there is one inside: %s', (json, value) => {
  const text = `{"A":${json},"__data_type":"UTI "}`
  expect(agrees(text)).toBe(true)
  expect(readGff(Buffer.from(text), 'json').root.fields[0].value).toEqual(value)
})

test.each([
  ['byte', 0, 255],
  ['char', -128, 127],
  ['word', 0, 65535],
  ['short', -32768, 32767],
  ['dword', 0, 2 ** 32 - 1],
  ['int', -(2 ** 31), 2 ** 31 - 1],
])('a %s is taken from %d to %d, and no further', (type, low, high) => {
  const isTaken = (value) => agrees(`{"__data_type":"UTI ","A":{"type":"${type}","value":${value}}}`)
  expect([low - 1, low, high, high + 1, 2n ** 64n].map(isTaken)).toEqual([false, true, true, false, false])
})

test('a field that repeats is read by what stands there, in this file alone', () => {
  const end = `\n${' '.repeat(16)}}`
  const int = (value) => `"A": {"type": "int", "value": ${value}${end}`
  const name = (rest) => `"N": {"type": "cexolocstring", "value": {}${rest}${end}`
  const file = (...items) => `{"__data_type":"UTI ","L":{"type":"list","value":[{${items.join('},{')}}]}}`
  const both = `${int(1)},${name('')}`
  expect(agrees(file(both, both, both, `${int('  2')},${name(', "id": 5')}`, both, int(3), int(4), both))).toBe(true)
  expect(agrees(file(int(1), int(1), int(1), `${int(1)}${name('')}`))).toBe(false)
  expect(agrees(file(both, both, both).replaceAll('"int"', '"tni"'))).toBe(false)
  expect(agrees(file(both, both, both).replaceAll('"A"', '"B"'))).toBe(true)
})

test('any order of keys builds', () => {
  const text = '{"S":{"value":{"A":{"value":1,"type":"int"},"__struct_id":3},"type":"struct"},"__data_type":"UTI "}'
  const built = convertGff(Buffer.from(text), 'a.uti.json', 'a.uti')
  expect(readGff(built)).toEqual(gff(field('S', 'struct', struct(3, field('A', 'int', 1)))))
})

test('files that strain the buffers: dense, large, or with thousands of labels', () => {
  const list = (items) => `{"__data_type":"UTI ","L":{"type":"list","value":[${items}]}}`
  const dense = compileUsualJson(Buffer.from(list('{},'.repeat(1_398_000))), options)
  expect(dense.readUInt32LE(12)).toBe(1_398_001)
  expect(agrees(list(`{"S":{"type":"cexostring","value":"${'x'.repeat(5_000_000)}"}}`))).toBe(true)

  const many = gff(...Array.from({ length: 3000 }, (_, index) => field(`F${1000 + index}`, 'int', index)))
  expect(readGff(convertGff(writeGff(many, 'json'), 'a.uti.json', 'a.uti'))).toEqual(many)
})
