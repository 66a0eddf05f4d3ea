import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { convertGff } from '../src/convert.ts'
import { floatCount, gff4Template } from '../src/v4/model.ts'
import { readGff4 } from '../src/v4/reader.ts'
import { writeGff4 } from '../src/v4/writer.ts'
import { gffToXoreosXml, xoreosXmlToGff } from '../src/xoreos.ts'
import { damage, failure } from './support.ts'

const SEEDED = { seed: 4, numRuns: 200 }
const toXml = (bytes) => convertGff(bytes, 'a.gff', 'a.gff.xml')
const fromXml = (text) => convertGff(Buffer.from(text), 'a.gff.xml', 'a.gff')
const file = (templates, root) => ({
  version: 'V4.0',
  platform: 'PC  ',
  fileType: 'TEST',
  typeVersion: 'V0.1',
  templates,
  root,
})

const float = fc.oneof(fc.float(), fc.constant('nan(0xffffffff)'))
const text = fc.option(fc.string({ unit: fc.constantFrom(...'a <&\r\n\x01é', '😀') }))
const SIMPLE = {
  uint8: fc.nat(255),
  sint8: fc.integer({ min: -128, max: 127 }),
  uint16: fc.nat(65535),
  sint16: fc.integer({ min: -32768, max: 32767 }),
  uint32: fc.nat(0xffffffff),
  sint32: fc.integer(),
  uint64: fc.bigInt(0n, 2n ** 64n - 1n),
  sint64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  float,
  double: fc.double(),
  string: text,
  tlkstring: fc.tuple(fc.nat(), text).map(([strref, text]) => ({ strref, text })),
  ndsfixed: fc.integer().map((value) => value / 4096),
}
for (const type of ['vector3f', 'vector4f', 'quaternionf', 'color4f', 'matrix4x4f']) {
  SIMPLE[type] = fc.tuple(...Array(floatCount(type)).fill(float))
}
const leaf = gff4Template('leaf', [{ label: 1, type: 'string' }])
const VALUES = new Map([...Object.entries(SIMPLE), [1, text.map((each) => ({ template: 1, values: [each] }))]])

const typed = fc
  .tuple(fc.constantFrom(...VALUES.keys()), fc.boolean(), fc.boolean())
  .chain(([type, list, reference]) => {
    const item = reference ? fc.option(VALUES.get(type)) : VALUES.get(type)
    const kind = { type, ...(list && { list }), ...(reference && { reference }) }
    return (list ? fc.array(item, { maxLength: 3 }) : item).map((value) => ({ ...kind, value }))
  })
const generic = fc.option(typed.filter(({ value }) => value !== null))
const anyField = fc.oneof(
  typed,
  typed,
  generic.map((value) => ({ type: 'generic', reference: true, value })),
  fc.array(generic, { maxLength: 3 }).map((value) => ({ type: 'generic', list: true, reference: true, value })),
)
const files = fc
  .tuple(fc.array(anyField, { maxLength: 6 }), fc.constantFrom('V4.0', 'V4.1'), fc.constantFrom('PC  ', 'PS3 '))
  .map(([fields, version, platform]) => {
    const kinds = fields.map(({ value, ...kind }, label) => ({ label, ...kind }))
    const root = { template: 0, values: fields.map(({ value }) => value) }
    return { ...file([gff4Template('root', kinds, [leaf, leaf]), leaf], root), version, platform }
  })

describe('GFF V4', () => {
  test('every tree survives binary and XML', () => {
    const property = fc.property(files, (tree) => {
      const bytes = writeGff4(tree)
      expect(readGff4(bytes)).toEqual(tree)
      expect(fromXml(toXml(bytes))).toEqual(bytes)
    })
    fc.assert(property, SEEDED)
  })

  test('damage to either form gives a located error or a file', () => {
    const property = fc.property(files, damage(), (tree, spoil) => {
      const bytes = writeGff4(tree)
      const binary = failure(() => toXml(spoil(bytes)))
      if (binary) expect(binary).toMatch(/At byte \d+: /)
      const xml = failure(() => readGff4(fromXml(spoil(toXml(bytes)))))
      if (xml) expect(xml).toMatch(/^\d+:\d+ /)
    })
    fc.assert(property, { ...SEEDED, numRuns: 500 })
  })

  test('shared structs and cycles stay so', () => {
    const node = gff4Template('node', [{ label: 1, type: 0, list: true, reference: true }])
    const child = { template: 0, values: [[]] }
    const root = { template: 0, values: [[child, child]] }
    child.values[0].push(root)
    const bytes = writeGff4(file([node], root))
    for (const copy of [fromXml(toXml(bytes)), xoreosXmlToGff(Buffer.from(gffToXoreosXml(bytes, {})), {})]) {
      const read = readGff4(copy).root
      expect(read.values[0][0]).toBe(read.values[0][1])
      expect(read.values[0][0].values[0][0]).toBe(read)
    }
  })

  test('with --cp1252 a string is a byte to a character', () => {
    const bytes = writeGff4({ ...file([leaf], { template: 0, values: ['€é'] }), encoding: 'windows-1252' })
    expect([...bytes.subarray(-7)]).toEqual([3, 0, 0, 0, 0x80, 0xe9, 0])
    const xml = gffToXoreosXml(bytes, { cp1252: true })
    expect(xml).toContain('>€é<')
    const warnings = []
    expect(xoreosXmlToGff(Buffer.from(xml), { cp1252: true }, { warn: ({ code }) => warnings.push(code) })).toEqual(
      bytes,
    )
    expect(warnings).toEqual(['gff/no-templates'])
  })

  const pair = gff4Template('pair', [
    { label: 1, type: 'uint8' },
    { label: 2, type: 'sint32' },
  ])
  const sample = toXml(writeGff4(file([pair], { template: 0, values: [7, 8] }))).toString()

  test.each([
    ['>7<', '>256<', '4:24 gff/range'],
    [/<sint32.*\n/, '', '3:3 gff/missing-key'],
    ['</struct>', '<sint32 label="9">1</sint32></struct>', '6:3 gff/unknown-key'],
    [/uint8_t( label.*)uint8_t/, 'float$1float', '4:5 gff/wrong-type'],
    ['offset="4"', 'offset="0"', '8:5 gff/bad-template In this template, fields 1 and 2 overlap'],
    ['size="8"', 'size="6"', '8:5 gff/bad-template In this template, field 2 ends at byte 8'],
    ['size="8"', 'size="4000000000"', 'gff/too-large'],
  ])('%s as %s is refused', (from, to, message) => {
    expect(failure(() => fromXml(sample.replace(from, to)))).toContain(message)
  })

  test('JSON is refused', () => {
    expect(failure(() => convertGff(fromXml(sample), 'a.gff', 'a.json'))).toMatch(/cannot hold GFF V4.0 \| Use XML/)
  })
})
