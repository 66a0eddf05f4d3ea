import { truncateSync } from 'node:fs'
import { convertGff, gffData, readGff } from '@modbuild/gff/library'
import { readStrings, writeStrings } from '@modbuild/le-strings/library'
import { readSoundSet, readTlk, writeTlk } from '@modbuild/tlk'
import { project } from '@modbuild/tools/rig'
import { readTable, tableData } from '@modbuild/twoda/library'
import { expect, test } from 'vitest'

const config = (game) => `game: ${game}\ngameData: [game]\ntargets:\n  mod: { out: out/, sources: src }\n`
const brief = ({ diagnostics }) =>
  diagnostics.flatMap(({ severity, code, file, line }) => (severity === 'info' ? [] : `${code} ${file}:${line}`))
const creature = (tag, ...feats) =>
  JSON.stringify({
    __data_type: 'UTC ',
    Tag: { type: 'cexostring', value: tag },
    FirstName: { type: 'cexolocstring', value: { id: 5 } },
    FeatList: { type: 'list', value: feats.map((value) => ({ __struct_id: 1, Feat: { type: 'word', value } })) },
  })
const GOBLIN = convertGff(Buffer.from(creature('goblin', 2, 3)), 'a.utc.json', 'a.utc')
const TALK = writeTlk({
  version: 'V3.0',
  language: 0,
  entries: ['a', 'b', 'c'].map((text, id) => ({ id, text, sound: 'vo' })),
})
const SPELLS = '2DA V2.0\n\n Label Innate Old\n0 Fog 6 x\n1 Fireball 3 y\n2 Last 1 z\n'

test('diff lists changes, and writes a patch from which a build makes the edited file', () => {
  const mod = project({
    'modbuild.yaml': config('nwn-ee'),
    'game/goblin.utc': GOBLIN,
    'new.utc.json': creature('chief', 3, 7),
  })
  expect(mod.run('diff', 'game/goblin.utc', 'new.utc.json').stdout.split('\n')).toEqual([
    "new.utc: Tag 'goblin' → 'chief'",
    'new.utc: removed feat 2',
    'new.utc: added feat 7',
    '3 changes.',
    '',
  ])
  const report = mod.json('diff', 'game/goblin.utc', 'new.utc.json', '--patch', 'src/goblin.utc.patch.yaml')
  expect(report).toMatchObject({ status: 0, diagnostics: [], outputs: ['src/goblin.utc.patch.yaml'] })
  expect(report.changes[0]).toMatchObject({ op: 'set', path: 'Tag', from: 'goblin', to: 'chief' })
  expect(brief(mod.json())).toEqual([])
  expect(mod.json('diff', 'dist/out/goblin.utc', 'new.utc.json').changes).toEqual([])
})

test('patches of every kind set, add and delete, over the game and over own sources', async () => {
  const mod = project({
    'modbuild.yaml': config('nwn-ee'),
    'game/spells.2da': SPELLS,
    'game/mine.tlk': TALK,
    'src/spells.2da.patch.csv': 'DEFAULT:,9\nrow,Innate,Old (delete)\nFireball,4,\nLast (delete),,\n',
    'src/mine.tlk.patch.yaml': 'entries:\n  0: z\n  1: { delete: sound }\n  2: { delete: all }\n  chief: Chief\n',
    'src/voice.ssf.yaml': 'sounds: { Attack: vs_a, Death: vs_d }',
    'src/voice.ssf.patch.csv': 'label,strref,delete\nAttack,tlk:chief,\nDeath,,all\n',
    'src/goblin.utc.json': creature('goblin', 2, 3),
    'src/goblin.utc.a.patch.yaml': 'FirstName: { id: tlk:chief, 0: Zog }\nPlot (byte): 1\nFeatList[0] (delete):\n',
    'src/goblin.utc.b.patch.json': '{ "FeatList[Feat=3] (insert)": [{ "Feat (word)": 9 }], "Plot (byte)": 1 }',
  })
  expect(brief(mod.json())).toEqual([])
  const built = (name) => mod.read(`dist/out/${name}`)
  const spells = await readTable(built('spells.2da'), 'spells.2da')
  expect([spells.defaultValue, tableData(spells).rows]).toEqual([
    '9',
    [
      { Label: 'Fog', Innate: '6' },
      { Label: 'Fireball', Innate: '4' },
    ],
  ])
  expect(readTlk(built('mine.tlk')).entries.map(({ id, text, sound }) => [id, text, sound])).toEqual([
    [0, 'z', 'vo'],
    [1, 'b', undefined],
    [3, 'Chief', undefined],
  ])
  const heard = readSoundSet(built('voice.ssf')).sounds.filter(({ sound }) => sound)
  expect(heard).toEqual([{ sound: 'vs_a', strref: 0x1000003 }])
  const goblin = readGff(built('goblin.utc'), 'goblin.utc')
  expect(gffData(goblin)).toMatchObject({ Plot: 1, FeatList: [{ Feat: 9 }, { Feat: 3 }] })
  expect(goblin.root.fields[1].value).toEqual({ strref: 0x1000003, texts: [{ language: 0, text: 'Zog' }] })

  mod.write({ 'src/goblin.utc.a.patch.yaml': null, 'src/goblin.utc.b.patch.json': null })
  mod.json()
  expect(built('goblin.utc')).toEqual(GOBLIN)
})

test('a fault in a patch is reported at its line, and a conflict at both', () => {
  const mod = project({
    'modbuild.yaml': config('nwn-ee'),
    'game/goblin.utc': GOBLIN,
    'game/spells.2da': SPELLS,
    'game/mine.tlk': TALK,
    'src/goblin.utc.a.patch.yaml':
      'Tag: a\nTagg: x\nFeatList[Feat=2].Feat: 70000\nFeatList[5] (delete):\nFeatList[1].Feat: 1\n',
    'src/goblin.utc.b.patch.yaml': 'FeatList[Feat=3] (delete):\nTag: b\n',
    'src/mine.tlk.a.patch.yaml': 'entries:\n  0: x\n',
    'src/mine.tlk.b.patch.yaml': 'entries:\n  1: { delete: colour }\n  0: { delete: all }\n',
    'src/none.ssf.patch.yaml': 'sounds: {}',
    'src/none.utc.patch.yaml': 'Tag: a',
    'src/spells.2da.a.patch.yaml': '1: { Old: q }\n2: { Innate: 2 }\n',
    'src/spells.2da.b.patch.yaml': '"COLUMNS:": [Old (delete)]\n2 (delete):\n9 (delete):\n',
  })
  const report = mod.json()
  expect(brief(report)).toEqual([
    'gff/no-such-field src/goblin.utc.a.patch.yaml:2',
    'gff/range src/goblin.utc.a.patch.yaml:3',
    'gff/no-such-field src/goblin.utc.a.patch.yaml:4',
    'gff/conflict src/goblin.utc.b.patch.yaml:1',
    'gff/conflict src/goblin.utc.b.patch.yaml:2',
    'tlk/bad-value src/mine.tlk.b.patch.yaml:2',
    'tlk/conflict src/mine.tlk.b.patch.yaml:3',
    'ssf/no-base src/none.ssf.patch.yaml:null',
    'gff/no-base src/none.utc.patch.yaml:null',
    '2da/conflict src/spells.2da.b.patch.yaml:1',
    '2da/conflict src/spells.2da.b.patch.yaml:2',
    '2da/no-such-row src/spells.2da.b.patch.yaml:3',
  ])
  const others = report.diagnostics.flatMap(({ code, related }) => (/conflict/.test(code) ? related[0] : []))
  expect(others.map(({ file, line }) => `${/\.a\./.test(file)} ${line}`)).toEqual(
    [5, 1, 2, 1, 2].map((line) => `true ${line}`),
  )
})

test('a name that a patch brings in is checked at its line in the patch', () => {
  const mod = project({
    'modbuild.yaml': config('nwn-ee'),
    'game/other.ncs': '',
    'game/other.nss': '',
    'src/goblin.utc.json': creature('goblin'),
    'src/goblin.utc.patch.yaml': 'Tag: a\nScriptDeath (resref): no_such_script\n',
  })
  expect(brief(mod.json())).toEqual([expect.stringMatching(/^link\/\S+ src\/goblin.utc.patch.yaml:2$/)])
})

test('a string table and an xtbl go through patches, with their deletions', async () => {
  const name = 'static_us.le_strings'
  const table = (rows) => `<root>\n<Table>\n${rows}\n</Table>\n</root>\n`
  const mod = project({
    'modbuild.yaml': config('sr2'),
    [`game/${name}`]: await writeStrings({ A: 'a', B: 'b', C: 'c' }, name, { game: 'sr2' }),
    [`new/${name}.yaml`]: 'A: a\nC: x\nD: d\n',
    'game/guns.xtbl': table('<G><Name>a</Name><L><F>p</F><F>q</F></L></G><G><Name>b</Name></G><G><Name>c</Name></G>'),
    'new/guns.xtbl': table('<G><Name>c</Name></G><G><Name>a</Name><X>1</X><L><F>q</F></L></G>'),
  })
  mod.run('diff', `game/${name}`, `new/${name}.yaml`, '--patch', `src/${name}.csv`)
  mod.run('diff', 'game/guns.xtbl', 'new/guns.xtbl', '--patch', 'src/guns.patch.xtbl')
  expect(mod.read('src/guns.patch.xtbl').toString()).toContain('<F merge="remove">p</F>')
  expect(brief(mod.json())).toEqual([])
  expect(mod.read('dist/out/guns.xtbl').toString().replaceAll('\n', '')).toBe(
    mod.read('new/guns.xtbl').toString().replaceAll('\n', ''),
  )
  expect(await readStrings(mod.read(`dist/out/${name}`), name, { keys: [...'ABCD'] })).toEqual({
    us: { A: 'a', C: 'x', D: 'd' },
  })
})

test('what cannot be compared or said is refused, and nothing is written', () => {
  const mod = project({
    'a.utc': GOBLIN,
    'cut.utc': GOBLIN.subarray(0, 90),
    'huge.utc': '',
    'a.xtbl': '<root/>',
    'b.xtbl': '<other/>',
  })
  truncateSync(mod.path('huge.utc'), 101 * 1024 * 1024)
  const refusal = (...args) => brief(mod.json('diff', ...args.slice(0, 2), '--patch', args[2] ?? 'out.yaml'))
  expect(refusal('a.utc', 'cut.utc')).toEqual(['gff/truncated cut.utc:null'])
  expect(refusal('huge.utc', 'a.utc')).toEqual(['diff/too-large huge.utc:null'])
  expect(refusal('a.utc', 'a.xtbl')).toEqual(['usage/no-comparison null:null'])
  expect(refusal('a.utc', 'a.utc', 'out.csv')).toEqual(['diff/cannot-patch a.utc:null'])
  expect(refusal('a.xtbl', 'b.xtbl', 'out.xtbl')).toEqual(['diff/cannot-patch b.xtbl:null'])
  expect(mod.list('.').filter((name) => name.startsWith('out'))).toEqual([])
})
