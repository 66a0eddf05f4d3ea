import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { hashKey } from '@modbuild/games'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { brief, fixtureMod, SAMPLES } from '../../xtbl/test/mod.ts'
import { readStringTable, writeStringTable } from '../src/binary.ts'
import { convertStrings } from '../src/convert.ts'
import { parseStringsName } from '../src/names.ts'
import { readTexts } from '../src/text-reader.ts'

const CHARLIST = '// ours\r\ncount=5\r\n32\r\n97\r\n1078\r\n233\r\n322\r\n//ENDOFFILE\r\n'

function convert(bytes, from, to, { game = 'sr2', find = () => undefined, keys = [], warn = () => {} } = {}) {
  const options = {
    game,
    warn,
    candidates: async () => keys,
    find: async (name) => find(name) && { path: name, bytes: Buffer.from(find(name)) },
  }
  return convertStrings(Buffer.from(bytes), parseStringsName(from), parseStringsName(to), options)
}

const tables = fc.uniqueArray(
  fc.record({
    hash: fc.integer({ min: 0, max: 0xffffffff }),
    units: fc
      .array(fc.oneof(fc.integer({ min: 1, max: 0x310 }), fc.integer({ min: 1, max: 0xffff })))
      .map((units) => String.fromCharCode(...units)),
  }),
  { selector: ({ hash }) => hash },
)

describe('the codec', () => {
  test('hashes keys as the games do', () => {
    expect(['123456789', 'CUST_BELT', 'cust_belt', 'MAINMENU_PRESS_START '].map(hashKey)).toEqual([
      0x2dfd2d88, 0x373d5823, 0x373d5823, 0xa91aeaa3,
    ])
  })

  test.each([
    ['big', '3893e52900490000'],
    ['little', '29e5933849000000'],
  ])('writes and detects %s-endian records', (order, hex) => {
    const bytes = writeStringTable([{ hash: 0x3893e529, units: 'I' }], order)
    expect([bytes.toString('hex', 272), readStringTable(bytes).byteOrder]).toEqual([hex, order])
  })

  test.each(
    ['us', 'ru', 'pl'].flatMap((language) => [
      [language, 'json'],
      [language, 'yaml'],
    ]),
  )('any %s table survives %s', async (language, form) => {
    const [binary, text] = [`t_${language}.le_strings`, `t_${language}.le_strings.${form}`]
    const options = { find: (name) => name === 'charlist_pl.txt' && CHARLIST }
    await fc.assert(
      fc.asyncProperty(tables, async (records) => {
        const bytes = writeStringTable(records, 'big')
        return bytes.equals(await convert(await convert(bytes, binary, text, options), text, binary, options))
      }),
      { seed: 4, numRuns: 60 },
    )
  })

  test.each(['csv', 'xml'])('awkward text survives %s, and keys get their names back', async (form) => {
    const json = `${JSON.stringify({ 'KEY ': ' a, "b";\n<c> & =d ', '0x0000002A': 'é' }, null, 2)}\n`
    const bytes = await convert(json, 'a.json', 'a_us.le_strings')
    const text = await convert(bytes, 'a_us.le_strings', `a.${form}`, { keys: ['KEY', 'KEY '] })
    expect(String(await convert(text, `a_us.le_strings.${form}`, 'a.json'))).toBe(json)
  })

  test.each([
    ['key, US\nA, "b, c"\n', 'b, c'],
    ['key,US\nA, b\n', ' b'],
  ])('CSV keeps spaces unless its header has them too %#', async (csv, text) => {
    expect(JSON.parse(await convert(csv, 'a.le_strings.csv', 'a.json'))).toEqual({ A: text })
  })

  test('a spreadsheet does not take a text for a formula', async () => {
    const csv = await convert('{"A": "=1+1"}', 'a_us.le_strings.json', 'a.csv')
    expect(String(csv)).toBe("key,US\nA,'=1+1\n")
    expect(JSON.parse(await convert(csv, 'a.le_strings.csv', 'a.json'))).toEqual({ A: '=1+1' })
  })

  test('a table that is cut short anywhere is refused, and a damaged one never crashes', () => {
    const bytes = writeStringTable(
      ['a', 'b', 'c'].map((key) => ({ hash: hashKey(key), units: key })),
      'little',
    )
    for (let size = 0; size < bytes.length; size++) {
      expect(() => readStringTable(bytes.subarray(0, size))).toThrow(
        expect.objectContaining({ code: 'strings/truncated' }),
      )
      try {
        readStringTable(Buffer.from(bytes).fill(0xfe, size, size + 1))
      } catch (error) {
        expect(error.isInputError).toBe(true)
      }
    }
  })
})

describe('a build', () => {
  const US = 'src/static_us.le_strings.json'
  const DE = 'src/static_de.le_strings.json'
  const texts = (mod, name) => readStringTable(mod.read(name)).records.map(({ units }) => units)

  test("merges the mod's texts, from any forms, into the game's", async () => {
    const mod = fixtureMod({
      'src/b/static.le_strings.csv': 'Prices\n\nkey;English;DE;notes\nCUST_ITEM_DOCK_COAT;Coat;Mantel;shorter\n',
      'src/b/static_US.xml': `<Strings><String Hash="2A">By hash</String></Strings>`,
      'src/b/static_de.le_strings.yml': '0x0000002A: Nach Hash\n',
    })
    expect(brief(await mod.build())).toEqual([])
    const base = texts(mod, 'game/static_de.le_strings')
    expect(texts(mod, 'out/static_de.le_strings')).toEqual([
      'Mantel',
      ...base.slice(1),
      'Nach Hash',
      'Regenmütze',
      'Ölzeug',
      'Sturmwache',
    ])
    expect(texts(mod, 'out/static_us.le_strings')).toContain('By hash')
  })

  test('stores font slots, and names a character that has none', async () => {
    const mod = fixtureMod({
      'game/charlist_PL.txt': CHARLIST,
      'pl/juiced_pl.le_strings.json': '{"A": "ała\\ne\u0301"}',
    })
    const build = () => mod.build({ targets: [{ sources: ['pl'] }] })
    await build()
    expect(texts(mod, 'out/juiced_pl.le_strings')).toEqual(['a\u0101a\né'])
    mod.edit('pl/juiced_pl.le_strings.json', 'ł', 'ń')
    expect((await build()).diagnostics.at(-1)).toMatchObject({
      code: 'strings/bad-character',
      message: expect.stringContaining('U+0144'),
    })
    mod.write({ 'game/charlist_PL.txt': null })
    expect(brief(await build())).toContain('error strings/no-charlist pl/juiced_pl.le_strings.json:1')
  })

  test.each([
    // The CRC-32 of these two words is the same.
    [
      [US, DE],
      '{',
      '{"plumless": "a",\n"buckeroo": "b",',
      [`error strings/same-hash ${DE}:2`, `error strings/same-hash ${US}:2`],
    ],
    [[US], '{', '{"cust_item_rain_cap": "Cap",', [`error strings/repeated-key ${US}:2`]],
    [[US], '{', '{"EXTRA": "a",', [`warning strings/missing-translation ${US}:1`]],
    [[DE], 'Ölzeug', '{0} Ölzeug', [`warning strings/placeholders ${DE}:3`]],
    [[DE], 'Ölzeug', 'Плащ', [`warning strings/foreign-character ${DE}:3`]],
    [[DE], 'Ölzeug', '100% dicht — fast', []],
  ])('reports a planted fault %#', async (files, from, to, expected) => {
    const mod = fixtureMod()
    for (const file of files) mod.edit(file, from, to)
    expect(brief(await mod.build())).toEqual(expected)
  })

  test('warns of a table that the game would not load, or would lose', async () => {
    const mod = fixtureMod({ 'src/mine_us.le_strings.json': '{"A": "a"}', 'game/static_de.le_strings': null })
    expect((await mod.build()).diagnostics.map(({ code }) => code)).toEqual([
      'strings/unknown-table',
      'strings/no-base',
    ])
  })
})

describe.skipIf(!existsSync(SAMPLES))('real tables (skipped without the samples)', () => {
  const filesIn = (folder) =>
    readdirSync(join(SAMPLES, folder)).map((name) => [name, readFileSync(join(SAMPLES, folder, name))])
  const charlists = () => {
    const lists = new Map(filesIn('sr2/charlists').map(([name, bytes]) => [name.toLowerCase(), bytes]))
    return (name) => lists.get(name)
  }

  test.each([
    ['sr2', 'strings', true],
    ['sr2', 'strings', false],
    ['srtt', 'strings', false],
    ['sr2', 'strings-tool-built', true],
  ])('%s/%s go to JSON and back (charlists: %s)', async (game, folder, hasLists) => {
    const errors = []
    const options = {
      game,
      find: hasLists ? charlists() : undefined,
      warn: (d) => d.severity === 'error' && errors.push(d),
    }
    for (const [name, bytes] of filesIn(`${game}/${folder}`)) {
      const back = await convert(await convert(bytes, name, `${name}.json`, options), `${name}.json`, name, options)
      if (folder === 'strings') expect(back.equals(bytes), name).toBe(true)
      else expect(readStringTable(back).records, name).toEqual(readStringTable(bytes).records)
    }
    expect(errors).toEqual([])
  })

  test("the tools' XML gives the keys of the game's tables", async () => {
    for (const [name, xml] of filesIn('srtt/strings-xml')) {
      const hashes = (bytes) =>
        readStringTable(bytes)
          .records.map(({ hash }) => hash)
          .sort()
      const binary = name.replace('.xml', '.le_strings')
      expect(hashes(await convert(xml, name, binary, { game: null })), name).toEqual(
        hashes(readFileSync(join(SAMPLES, 'srtt/strings', binary))),
      )
    }
  })
})

test.each([
  ['yaml', 'DOOR: Room #5 is locked\n', 'yaml/cut-text'],
  ['csv', 'HELLO,Hello there\nkey,US\nBYE,Bye\n', 'strings/skipped-row'],
  ['csv', 'key,US,Remarks\n BYE,Bye,a\n', 'strings/bad-key'],
])('a doubtful %s source gets a warning: %j', async (form, text, code) => {
  const codes = []
  await readTexts(Buffer.from(text), { form, language: 'us' }, undefined, (each) => codes.push(each.code))
  expect(codes).toEqual([code])
})
