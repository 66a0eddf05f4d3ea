import { getEncoding } from '@modbuild/io'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { convertGff, readGff, writeGff } from '../src/convert.ts'
import { NONE } from '../src/model.ts'

const json = (members) => ['a.uti.json', `{"__data_type":"UTI ","A":{${members}}}`]
const field = (type, value) => json(`"type":"${type}","value":${value}`)
const nwnt = (lines) => ['a.uti.nwnt', `data_type = UTI\n${lines}\n`]
const texts = (...pairs) => ({ strref: NONE, texts: pairs.map(([language, text]) => ({ language, text })) })

function build([name, text], settings = {}) {
  const codes = []
  const bytes = convertGff(Buffer.from(text), name, 'a.uti', { ...settings, warn: ({ code }) => codes.push(code) })
  return { fields: readGff(bytes).root.fields.map(({ label, value }) => [label, value]), codes }
}

describe('a nasher project gets the value that nasher packs, with a warning', () => {
  test.each([
    [field('byte', 300), 44, 'gff/range'],
    [field('dword', -1), 0xffffffff, 'gff/range'],
    [field('dword64', -1), 2n ** 64n - 1n, 'gff/range'],
    [field('float', '-1e39'), Number.NEGATIVE_INFINITY, 'gff/range'],
    [field('cexostring', '"é ł"'), '\xe9 \xc5\x82', 'text/unmappable'],
    [field('cexolocstring', '{"010":"a"}'), texts([10, 'a']), 'gff/wrong-type'],
    [json('"type":"void","value64":"-_-_"'), '\xfb\xff\xbf', 'gff/base64'],
    [nwnt('A$Int = 1_000'), 1000, 'gff/wrong-type'],
    [nwnt('A$Double = 1.5x'), 1.5, 'gff/wrong-type'],
    [nwnt('A$List = 1'), [{ id: 1, fields: [] }], 'gff/syntax'],
    [nwnt('A$Int = 1\nX.B$Int = 2\nC$Int = 3'), 1, 'gff/syntax'],
  ])('where other projects get an error: %j', (source, value, code) => {
    expect(build(source, { lenient: true })).toEqual({ fields: [['A', value]], codes: [code] })
    expect(() => build(source)).toThrow(expect.objectContaining({ code }))
  })

  test.each([
    [json('"type":"int","value":1,"label":"my note"'), 1, 'gff/unknown-key'],
    [json('"type":"cexostring","value":"x","value64":"QQ=="'), 'x', 'gff/unknown-key'],
    [json('"__struct_id":5,"type":"struct","value":{}'), { id: NONE, fields: [] }, 'gff/unknown-key'],
    [field('cexolocstring', '{"00":"a","0":"b"}'), texts([0, 'b']), 'gff/duplicate-key'],
    [nwnt('A$Int = 1\nA$Byte = 2'), 2, 'gff/duplicate-key'],
  ])('where other projects get another value: %j', (source, value, code) => {
    expect(build(source, { lenient: true })).toEqual({ fields: [['A', value]], codes: [code] })
    expect(build(source).fields).not.toEqual([['A', value]])
  })

  test('but a signed number that is out of range stops nasher too', () => {
    expect(() => build(field('char', 200), { lenient: true })).toThrow(expect.objectContaining({ code: 'gff/range' }))
  })
})

describe.each(['json', 'nwnt'])('two code pages in one string of %s', (form) => {
  const stored = texts([2, '\xc9p\xe9e'], [10, '\xaf\xf3\xb3ta'])
  const source = (polish) =>
    form === 'json'
      ? field('cexolocstring', `{"2":"Épée","10":"${polish}"}`)
      : nwnt(`A$CExoLocString = -1\nA[2] = Épée\nA[10] = ${polish}`)
  const print = (value, settings?) => {
    const root = { id: NONE, fields: [{ label: 'A', type: 'cexolocstring', value }] }
    return convertGff(
      writeGff({ fileType: 'UTI ', version: 'V3.2', root }),
      'a.uti',
      `a.uti.${form}`,
      settings,
    ).toString()
  }

  test.each(['Żółta', 'Żółta'.normalize('NFD'), '¯ó³ta'])('%s is stored as Polish', (polish) => {
    expect(build(source(polish))).toEqual({ fields: [['A', stored]], codes: [] })
  })

  test('each language is printed in its own, unless nasher must read it', () => {
    expect(print(stored)).toMatch(/Żółta.*Épée|Épée.*Żółta/s)
    expect(print(stored, { nasherDecimals: 4 })).toContain('¯ó³ta')
  })

  test('any bytes in any language come back', () => {
    const text = fc.uint8Array({ maxLength: 4 }).map((bytes) => getEncoding('latin1').decode(bytes))
    const comesBack = (language, bytes, encoding) => {
      const value = texts([language, bytes])
      expect(build([`a.uti.${form}`, print(value, { encoding })], { encoding }).fields).toEqual([['A', value]])
    }
    const encodings = fc.constantFrom(undefined, 'cp1251', 'utf-8')
    fc.assert(fc.property(fc.constantFrom(0, 10, 256, 262), text, encodings, comesBack), { seed: 1, numRuns: 400 })
  })
})
