import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { convertGff, readGff, writeGff } from '../src/convert.ts'
import { printUsualJson } from '../src/json/printer.ts'
import { textOptions } from '../src/options.ts'
import { compileUsualXml } from '../src/text/compiler.ts'
import { printUsualXml } from '../src/xml/printer.ts'
import { damage, field, gff, struct, trees } from './support.ts'

const SEEDED = { seed: 7, numRuns: 250 }
const exact = textOptions()
const nasher = textOptions({ nasherDecimals: 4 })

describe.each([
  ['json', printUsualJson, exact],
  ['json', printUsualJson, nasher],
  ['json', printUsualJson, textOptions({ game: 'nwn2' })],
  ['xml', printUsualXml, exact],
])('binary to %s in one pass', (form, print, options) => {
  test('takes every usual file, and prints what the tree does', () => {
    const property = fc.property(trees({ usual: true }), (tree) => {
      expect(print(writeGff(tree), options)?.toString()).toBe(writeGff(tree, form, options).toString())
    })
    fc.assert(property, SEEDED)
  })

  test('gives up on an odd or damaged file, or else agrees with the tree', () => {
    const files = fc.oneof(trees(), trees({ plainLabels: true }))
    const property = fc.property(files, fc.option(damage()), (tree, spoil) => {
      const bytes = spoil ? spoil(writeGff(tree)) : writeGff(tree)
      const printed = print(bytes, options)
      if (printed) expect(printed.toString()).toBe(writeGff(readGff(bytes), form, options).toString())
    })
    fc.assert(property, SEEDED)
  })
})

describe('XML to binary in one pass', () => {
  test('gives up, or gives what the careful reader does without a warning', () => {
    let taken = 0
    const markup = fc.constantFrom(...Buffer.from('<>/&;"- 0.\r\x01\xe9', 'latin1'))
    const property = fc.property(trees({ usual: true }), fc.option(damage(markup), { freq: 2 }), (tree, spoil) => {
      const text = spoil ? spoil(writeGff(tree, 'xml')) : writeGff(tree, 'xml')
      const compiled = compileUsualXml(text, exact)
      if (!compiled) return
      taken++
      expect(compiled).toEqual(writeGff(readGff(text, 'xml', exact, { warn: expect.unreachable })))
    })
    fc.assert(property, { ...SEEDED, numRuns: 1500 })
    expect(taken).toBeGreaterThan(150)
  })

  test('takes comments, CRLF, escapes, colour codes and the older element names', () => {
    const text = Buffer.from(
      [
        '\ufeff<gff3 type="UTI"><struct>',
        '<!-- a note --><uint32 label="Cost">7</uint32>',
        '<locstring label="Name" strref="-1"><string language="0">&lt;cFF0102FF&gt;é &amp;',
        'b</string></locstring>',
        '</struct></gff3>',
      ].join('\r\n'),
    )
    expect(readGff(compileUsualXml(text, exact)).root.fields).toEqual([
      field('Cost', 'dword', 7),
      field('Name', 'cexolocstring', {
        strref: 0xffffffff,
        texts: [{ language: 0, text: '<c\xff\x01\x02>\xe9 &\nb' }],
      }),
    ])
  })
})

describe("nasher's style", () => {
  const printed = (form, ...fields) => {
    const bytes = writeGff({ ...gff(...fields), fileType: 'ARE ' })
    return convertGff(bytes, 'a.are', `a.are.${form}`, { nasherDecimals: 4 }).toString()
  }

  // The right side is what nasher 1.1.1 wrote.
  test.each([
    ['X', 8.2, '8.199999999999999'],
    ['X', 0.03125, '0.0312'],
    ['X', -0.00001, '-0.0'],
    ['X', 99999.99, '99999.99219999999'],
    ['X', 1e20, '1.000000020040877e+20'],
    ['X', -Math.PI, '-3.1416'],
    ['Bearing', -Math.PI, '3.1416'],
    ['Orientation', -3.14158, '3.1416'],
  ])('%s of %d is %s', (label, value, text) => {
    expect(printed('json', field(label, 'float', Math.fround(value)))).toContain(`"value": ${text}\n`)
  })

  test("only the root's Version is dropped", () => {
    const version = field('Version', 'dword', 3)
    const fields = [version, field('T', 'list', [struct(1, version, field('X', 'float', 0.03125))])]
    expect(printed('nwnt', ...fields)).toBe(
      'data_type = ARE\r\nT[]$List = 1\r\nT[].Version$Dword = 3\r\nT[].X$Float = 0.0312\r\n',
    )
    expect(Object.keys(JSON.parse(printed('json', ...fields)))).toEqual(['__data_type', 'T'])
  })
})
