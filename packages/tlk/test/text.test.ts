import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getEncoding } from '@modbuild/io'
import { SAMPLES as ALL_SAMPLES } from '@modbuild/tools/root'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readTlk, writeTlk } from '../src/binary.ts'
import { convertTextFile } from '../src/convert.ts'
import { keepTextNotes } from '../src/keep-notes.ts'
import { readSoundSet, writeSoundSet } from '../src/sounds/sound-set.ts'
import { ssfToXml, tlkToXml } from '../src/xoreos.ts'

const FORMS = ['json', 'yaml', 'xml', 'csv', 'tsv', 'xlsx']

async function build(source, name, settings = {}) {
  const codes = []
  const warn = ({ code }) => codes.push(code)
  return {
    bytes: await convertTextFile(Buffer.from(source), name, name.replace(/\.\w+$/, ''), { ...settings, warn }),
    codes,
  }
}

async function through(bytes, name, form, settings) {
  const text = await convertTextFile(bytes, name, `${name}.${form}`, settings)
  return convertTextFile(text, `${name}.${form}`, name, settings)
}

/** Flags are worked out from the values, and real files often set more. */
function values(bytes) {
  const tlk = readTlk(bytes)
  return { ...tlk, entries: tlk.entries.map(({ flags, ...entry }) => entry) }
}

describe('a talk table', () => {
  const csv = 'language,2\nid,sound,soundLen,text\n0,,,Grüße\n2,vs_hi,1.5,"two\nlines"\n'
  const expected = {
    version: 'V3.0',
    language: 2,
    entries: [
      { id: 0, text: 'Gr\xfc\xdfe' },
      { id: 2, text: 'two\nlines', sound: 'vs_hi', soundLen: 1.5 },
    ],
  }
  test.each([
    ['csv', csv],
    ['csv', 'language, 2\nid, sound, soundLen, text\n0, , , Grüße\n2, vs_hi, 1.5, "two\nlines"'],
    ['csv', `\ufeff${csv.replaceAll('\n', '\r\n')}`],
    ['csv', getEncoding('cp1252').encode(csv.replaceAll('\n', '\r'))],
    [
      'csv',
      'Our strings;;;\nLanguage: German;;;\n\nText;StrRef;Sound;Sound Length;Notes\nGrüße;0;;;x\n"two\nlines";2;vs_hi;1,5;',
    ],
    [
      'json',
      '{"language":2,"entries":[{"id":2,"text":"two\\r\\nlines","sound":"vs_hi","soundLen":1.5},{"id":0,"text":"Grüße"},{"id":9,"text":""}]}',
    ],
    ['yaml', 'language: german\nentries:\n  0: Grüße\n  2: { text: "two\\nlines", sound: vs_hi, soundLen: 1.5 }\n'],
    [
      'xml',
      '<tlk language="2"><string id="0">Grüße</string><string id="2" sound="vs_hi" soundlength="1.5">two\r\nlines</string></tlk>',
    ],
  ])('reads the same from %s (%#)', async (form, source) => {
    const { bytes, codes } = await build(source, `x.tlk.${form}`)
    expect([values(bytes), codes]).toEqual([expected, []])
  })

  test('has the bytes that nwn_tlk gives', async () => {
    const { bytes } = await build(
      '{"language":1,"entries":[{"id":2,"text":"é","sound":"s","soundLen":1.0},{"id":0,"text":"a"}]}',
      'x.tlk.json',
    )
    const entry = (flags, sound, offset, size, length) =>
      `${flags}000000${sound.padEnd(48, '0')}${offset}000000${size}000000${length}`
    const entries =
      entry('01', '', '00', '01', '00000000') + '00'.repeat(40) + entry('07', '73', '01', '01', '0000803f')
    expect(bytes.toString('hex')).toBe(`544c4b2056332e3001000000030000008c000000${entries}61e9`)
  })

  test("reads nwn_tlk's CSV, which has no heading", async () => {
    expect(values((await build('0,,,"a"\n3,"s",1.5,"b"', 'x.tlk.csv')).bytes).entries).toMatchObject([
      { text: 'a' },
      { id: 3, sound: 's' },
    ])
  })

  test("is in its language's code page, and spells colour codes", async () => {
    const polish = 'language,polish\nid,text\n0,<c01FF00FF>żółw</c>\n'
    for (const source of [polish, getEncoding('cp1250').encode(polish)]) {
      expect(values((await build(source, 'x.tlk.csv')).bytes).entries[0].text).toBe('<c\x01\xff\x00>\xbf\xf3\xb3w</c>')
    }
  })

  test('builds in a nasher project what nasher builds, with warnings', async () => {
    const json =
      '{"language":5,"entries":[{"id":0,"text":"x"},{"id":0,"text":"ñ","name":"a note"},{"id":1,"text":"ł"},{"id":2,"text":"","soundLen":1.0}]}'
    const { bytes, codes } = await build(json, 'x.tlk.json', { lenient: true })
    expect(values(bytes).entries.map(({ text }) => text)).toEqual(['\xf1', '\xc5\x82'])
    expect(codes.sort()).toEqual(['text/unmappable', 'tlk/same-id'])
  })

  test.each([
    ['id,text\n0,a\n0,b', 'tlk/same-id', 3],
    ['id,text\n16777216,a', 'tlk/bad-value', 2],
    ['id,text\n,a', 'tlk/missing-key', 2],
    ['id,text\n0,a,b\n1,c', 'tlk/extra-cells', 2],
    ['id,text\n0,#NAME?', 'tlk/damaged', 2],
    ['id,text\n0,żółw', 'text/unmappable', 2],
    ['id,text,soundId\n0,a,4', 'tlk/cannot-hold', 2],
    ['language,klingon\nid,text\n0,a', 'tlk/language', 1],
    ['name,text\nhello,a', 'tlk/needs-project', 2],
    ['', 'tlk/no-columns', 1],
    ['id,sound\n1,a', 'tlk/no-columns', 1],
    ['a,b\n1,2', 'tlk/no-columns', 1],
  ])('refuses %j', async (source, code, line) => {
    await expect(build(source, 'x.tlk.csv')).rejects.toMatchObject({ code, line })
  })

  const piece = fc.oneof(
    fc.constantFrom('<c', '>', '<c010203FF>', '\r', '\n', ' ', '=', "'", '#N/A', '"', '_x0041_', 'null', '# '),
    fc.nat(255).map(String.fromCharCode),
  )
  const text = fc.array(piece, { minLength: 1, maxLength: 6 }).map((parts) => parts.join(''))
  const extras = {
    'V3.0': {
      text,
      sound: fc.constantFrom(undefined, 'vs_a'),
      soundLen: fc.float({ noNaN: true, noDefaultInfinity: true }).map((n) => n || undefined),
      pitchVariance: fc.constantFrom(undefined, 3),
    },
    'V4.0': { text, soundId: fc.option(fc.nat(), { nil: undefined }) },
    'V0.2': { text: text.map((each) => Buffer.from(each.replaceAll('\0', '')).toString('latin1')) },
  }
  const tlk = fc.constantFrom(...Object.keys(extras)).chain((version) =>
    fc.record({
      version: fc.constant(version),
      language: version === 'V0.2' ? fc.constant(0) : fc.constantFrom(0, 5, 131),
      entries: fc
        .uniqueArray(fc.record({ id: fc.nat(30), ...extras[version] }), { selector: ({ id }) => id })
        .map((list) => list.sort((a, b) => a.id - b.id)),
    }),
  )
  test.each(FORMS)('survives a trip through %s, whatever its bytes', async (form) => {
    const survives = async (original) => {
      expect(values(await through(writeTlk(original), 'x.tlk', form))).toEqual(original)
    }
    await fc.assert(fc.asyncProperty(tlk, survives), { seed: 5, numRuns: form === 'xlsx' ? 30 : 120 })
  })
})

describe('a sound set', () => {
  test.each(['nwn', 'nwn2', 'kotor'].flatMap((layout) => [0, 12, 51].map((count) => [layout, count])))(
    'of layout %s with %i sounds survives every form',
    async (layout, count) => {
      const sounds = Array.from({ length: count }, (_, n) => ({
        sound: layout === 'kotor' || n % 3 ? '' : `vs_${n}`,
        strref: n % 2 ? n : 0xffffffff,
      }))
      const bytes = writeSoundSet({ layout, sounds })
      expect(readSoundSet(bytes)).toEqual({ layout, sounds })
      for (const form of FORMS) expect(await through(bytes, 'x.ssf', form)).toEqual(bytes)
    },
  )

  test("may be given by label, in the game's layout", async () => {
    const { layout, sounds } = readSoundSet(
      (await build('sounds:\n  battlecry1: vs_cry\n', 'x.ssf.yaml', { game: 'nwn2' })).bytes,
    )
    expect([layout, sounds.length, sounds[1].sound]).toEqual(['nwn2', 49, 'vs_cry'])
    await expect(build('sounds:\n  Atack: a\n', 'x.ssf.yaml')).rejects.toMatchObject({
      line: 2,
      hint: 'Did you mean "Attack"?',
    })
    await expect(build('sounds:\n  Death: a\n', 'x.ssf.yaml', { game: 'kotor' })).rejects.toMatchObject({
      code: 'ssf/cannot-hold',
    })
  })
})

test('a damaged file is read or refused cleanly', () => {
  const entries = [{ id: 1, text: 'abc' }]
  const files = ['V3.0', 'V4.0', 'V0.2'].map((version) => [readTlk, writeTlk({ version, language: 0, entries })])
  for (const [read, bytes] of [
    ...files,
    [readSoundSet, writeSoundSet({ layout: 'nwn', sounds: [{ sound: 'a', strref: 1 }] })],
  ]) {
    for (let at = 0; at < bytes.length; at++) {
      if (at < bytes.length - 4)
        expect(() => read(bytes.subarray(0, at))).toThrow(expect.objectContaining({ isInputError: true }))
      try {
        read(Buffer.from(bytes).fill(0xff, at, at + 1))
      } catch (error) {
        expect(error.isInputError, error.stack).toBe(true)
      }
    }
  }
})

const SAMPLES = join(ALL_SAMPLES, 'bioware')

describe.skipIf(!existsSync(SAMPLES))('real files (skipped without ../shared/samples)', () => {
  const read = (name) => readFileSync(join(SAMPLES, name))
  const lines = existsSync(SAMPLES) ? read('cases.tsv').toString().split('\n') : []
  const cases = lines.map((line) => line.split('\t')).filter(([, tool]) => tool === 'tlk2xml' || tool === 'ssf2xml')

  test.each(cases)('%s prints as %s prints it, and survives as text', async (name, tool, flag, expected) => {
    const bytes = read(name)
    const choice = { [/^--(cp|utf)/.test(flag) ? 'encoding' : 'game']: flag.slice(2) }
    expect(tool === 'tlk2xml' ? tlkToXml(bytes, choice) : ssfToXml(bytes)).toBe(read(expected).toString())
    const tree = tool === 'tlk2xml' ? values : readSoundSet
    for (const form of ['json', 'xml', 'csv']) expect(tree(await through(bytes, name, form))).toEqual(tree(bytes))
    if (tool === 'ssf2xml') expect((await build(read(expected), 'x.ssf.xml')).bytes).toEqual(bytes)
  })
})

describe('nothing is dropped in silence', () => {
  test.each([
    ['yaml', 'entries:\n  0: Room #5 is locked.\n', 'yaml/cut-text'],
    ['yaml', 'entries:\n  0:\n    text: Number # 1\n', 'yaml/cut-text'],
    ['csv', '0,Hello there\nid,text\n1,Bye\n', 'tlk/skipped-row'],
    ['csv', 'id,text\n#5,Hello\n', 'tlk/skipped-row'],
  ])('%s: %j', async (form, source, code) => {
    expect((await build(source, `x.tlk.${form}`)).codes).toEqual([code])
  })

  test('a note that starts with "#" does not make its row a comment', async () => {
    const { bytes, codes } = await build('notes,id,text\n#1 line,0,Hi\n# A comment\n', 'x.tlk.csv')
    expect([values(bytes).entries, codes]).toEqual([[{ id: 0, text: 'Hi' }], []])
  })

  test('an id that would take hundreds of megabytes is refused', async () => {
    await expect(build('id,text\n4000000,a\n', 'x.tlk.csv')).rejects.toMatchObject({ code: 'tlk/too-large', line: 2 })
  })
})

test.each([
  ['"text":"either\\or"', 'either\\or', 'json/not-standard'],
  ['"text":"é ł"', '\xe9 \xc5\x82', 'text/unmappable'],
  ['"text":"a","Text":"b"', 'a', 'tlk/unknown-key'],
  ['"text":"a","strref":5', 'a', 'tlk/unknown-key'],
  ['"text":"a","soundId":5', 'a', 'tlk/unknown-key'],
  ['"text":"a","feminine":[]', 'a', 'tlk/unknown-key'],
  ['"text":"a"},{"id":-1,"text":""', 'a', 'tlk/unknown-key'],
])('in a nasher project, %s gives what nwn_tlk gives', async (members, text, code) => {
  const { bytes, codes } = await build(`{"language":0,"entries":[{"id":0,${members}}]}`, 'x.tlk.json', {
    lenient: true,
  })
  expect([values(bytes).entries, codes]).toEqual([[{ id: 0, text }], [code]])
})

test('a sheet that is written anew keeps its notes and the order of its columns', async () => {
  const source = 'Our strings\nlanguage,polish\nText,Notes,StrRef\nHi,żółw,0\nGone,,1\nBye,last,5\n'
  const printed = 'language,5\nid,sound,text\n0,vs_hi,Hello\n2,,New\n5,,Bye\n'
  const { bytes, lost } = await keepTextNotes(getEncoding('cp1250').encode(source), Buffer.from(printed), 'x.tlk.csv')
  expect([bytes.toString(), lost]).toEqual([
    '\ufeffOur strings\nlanguage,5\nText,Notes,StrRef,sound\nHello,żółw,0,vs_hi\nNew,,2,\nBye,last,5,\n',
    [],
  ])
})

test.each([
  ['yaml', '# Why\nentries: {}', 1],
  ['yaml', 'entries: { 0: "Room #5" }', 0],
  ['json', '{"entries": [{"id": 0, "text": "a", "note": "b"}]}', 1],
  ['json', '{"entries": [{"id": 0, "text": "http://a"}]}', 0],
  ['xml', '<tlk><!-- Why --></tlk>', 1],
])('%s cannot keep its comments, and says so: %j', async (form, source, count) => {
  expect((await keepTextNotes(Buffer.from(source), Buffer.of(), `x.tlk.${form}`)).lost).toHaveLength(count)
})

test.each([
  ['x.tlk.csv', 'id,name,text\n0,a,x\n1,A,y', 'tlk/same-name', 2],
  ['x.tlk.json', '{"entries": [\n{"id": 0, "text": "a"},\n{"id": 0, "text": "b"}]}', 'tlk/same-id', 2],
  ['x.ssf.csv', 'id,sound\n0,a\n0,b', 'ssf/same-id', 2],
])('a second definition in %s points at the first', async (name, text, code, line) => {
  const found = []
  const note = (diagnostic) => found.push(diagnostic)
  await convertTextFile(Buffer.from(text), name, name.slice(0, 5), { warn: note }).catch(note)
  expect(found.find((each) => each.code === code)).toMatchObject({ line: line + 1, related: [{ line }] })
})
