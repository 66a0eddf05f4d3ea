import { readGff } from '@modbuild/gff'
import { readSoundSet, readTlk } from '@modbuild/tlk'
import { project } from '@modbuild/tools/rig'
import { readTable, tableOptions } from '@modbuild/twoda'
import { expect, test } from 'vitest'
import { CONFIG, DATA, GAME, MOD, membersOf, talkTable } from './sample.ts'

const codes = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== 'info').map(({ code }) => code)
const rowsOf = (bytes) => readTable(bytes, tableOptions('a.2da')).rows.map(({ cells }) => cells.join())
const textsOf = (bytes) => readTlk(bytes).entries.map(({ text }) => text)
const plain = ({ fields }) =>
  Object.fromEntries(fields.map(({ label, type, value }) => [label, type === 'list' ? value.map(plain) : value]))
const fieldsOf = (bytes) => plain(readGff(bytes).root)
const filesOf = (mod, folder) => Object.entries(mod.tree(folder)).filter(([path]) => !path.startsWith('.modbuild'))

test('names get their numbers in a game that another mod has added to, and an undo leaves that mod', () => {
  const mod = project({ ...DATA, ...GAME, ...MOD })
  const before = filesOf(mod, 'game')
  expect(codes(mod.json('install', '--user-dir', 'game'))).toEqual(['installer/not-ascii'])
  const loose = (name) => mod.read(`game/Override/${name}`)
  const inModule = (module, name) => membersOf(mod.read(`game/modules/${module}.mod`)).get(name)

  const added = ['Bob the Café owner', 'Hello.\nSit down.']
  expect(textsOf(mod.read('game/dialog.tlk')).slice(2)).toEqual(['Wookiee!', 'Theirs', 'Theirs too', ...added])
  expect(rowsOf(loose('appearance.2da')).slice(1)).toEqual([
    'Wookiee,,,2,1',
    'Their_A,a,,3,',
    'Their_B,b,,4,',
    'Bob,N_Wook,1,5,',
    'Ann,P_Ann,,,5',
  ])
  expect(rowsOf(loose('heads.2da'))).toEqual(['h_one,0,4', 'h_bob,4,5'])
  expect(rowsOf(loose('mine.2da'))).toEqual(['first,6', 'second,1'])
  expect(fieldsOf(loose('bob.utc'))).toMatchObject({ Appearance_Type: 4, FirstName: { strref: 5 } })
  expect(readSoundSet(loose('bob.ssf')).sounds[0].strref).toBe(6)
  expect(
    readSoundSet(loose('guard.ssf'))
      .sounds.slice(12, 16)
      .map(({ strref }) => strref),
  ).toEqual([2, 4, 4, 5])
  expect(readTlk(mod.read('game/dialog.tlk')).entries[2].sound).toBe('growl')
  expect(fieldsOf(inModule('cantina', 'guard.utc'))).toEqual({
    Tag: '007',
    Appearance_Type: 5,
    FirstName: { strref: 5, texts: [{ language: 0, text: 'Café' }] },
    ChallengeRating: 2.5,
    FeatList: [{ Feat: 3 }, { Feat: 1 }],
    Spot: [1, 2.5, -3],
  })
  expect(fieldsOf(inModule('docks', 'guard.utc')).Tag).toBe('12')
  expect(
    [inModule('docks', 'module.ifo'), inModule('bobs_home', 'module.ifo')].map((one) => fieldsOf(one).Mod_Tag),
  ).toEqual(['docks', 'home'])
  expect(fieldsOf(loose('guard.dlg'))).toMatchObject({
    StartingList: [{ Index: 2 }],
    EntryList: [{}, {}, { Text: { strref: 6 }, RepliesList: [{ Index: 2 }, { Index: 0 }] }],
    ReplyList: [{}, {}, { EntriesList: [{ Index: 2 }] }],
  })
  expect(`${mod.read('game/streamwaves/m01/bob_hello.lip')}`).toBe('lips')
  expect(mod.list('dist/my_mod/tslpatchdata').filter((name) => /\.n[cs]s$/.test(name))).toEqual([
    'docks_k_bob.nss',
    'k_bob.nss',
    'k_plain.ncs',
  ])
  mod.write({ 'k_bob.ncs': inModule('docks', 'k_bob.ncs') })
  expect(mod.run('run', 'k_bob.ncs').stdout).toContain('504')

  // A second install starts from the game as it was, so nothing is added twice.
  const patch = MOD['src/dialog.tlk.yaml'].replace('Wookiee!', 'Wookiee?')
  mod.write({
    'src/dialog.tlk.yaml': null,
    'src/dialog.tlk.patch.yaml': patch,
    'data/dialog.tlk': talkTable('a', 'b', 'c'),
    'modbuild.lock.yaml': null,
  })
  expect(mod.json('install', '--user-dir', 'game').ok).toBe(true)
  expect(textsOf(mod.read('game/dialog.tlk')).slice(2)).toEqual(['Wookiee?', 'Theirs', 'Theirs too', ...added])
  expect(rowsOf(loose('appearance.2da'))).toHaveLength(6)
  mod.run('install', '--undo', '--user-dir', 'game')
  expect(filesOf(mod, 'game')).toEqual(before)
})

test('a project that is made of an installer builds the same instructions', () => {
  const mod = project({ ...DATA, ...GAME, ...MOD })
  mod.run('install', '--user-dir', 'game')
  mod.write(Object.fromEntries(Object.entries(GAME).map(([path, bytes]) => [`other_${path}`, bytes])))
  expect(codes(mod.json('init', 'again', '--from', 'dist/my_mod', '--game-data', 'data'))).toEqual([
    'installer/no-compiler',
  ])
  expect(mod.json('-C', 'again', 'install', '--user-dir', mod.path('other_game')).ok).toBe(true)
  expect(filesOf(mod, 'other_game')).toEqual(filesOf(mod, 'game'))
})

test('if one patch does not fit the game, or a later mod has changed a file, nothing is written', () => {
  const mod = project({ ...DATA, ...GAME, ...MOD, 'game/Override/heads.2da': '2DA V2.0\n\n  head\n0 h_one\n' })
  const install = () =>
    mod.json('install', '--user-dir', 'game').diagnostics.filter(({ severity }) => severity === 'error')
  const before = filesOf(mod, 'game')
  expect(install()).toMatchObject([
    { code: 'installer/not-in-game', message: `The game's heads.2da has no column "rank"` },
  ])
  expect(filesOf(mod, 'game')).toEqual(before)
  mod.write({ 'game/Override/heads.2da': null })
  expect(install()).toEqual([])
  mod.write({ 'game/dialog.tlk': talkTable('a', 'later', 'mod') })
  expect(install()).toMatchObject([{ code: 'install/edited' }])
})

test('what no installer can do is an error at its place', () => {
  const mod = project({
    ...DATA,
    'modbuild.yaml': `${CONFIG.replace('sources: src', 'sources: src, uses: other')}  other: { sources: other }\n`,
    'other/heads.2da.patch.yaml': 'theirs: { head: x }',
    'src/appearance.2da.patch.yaml': '9: { label: far }\n0: { race: StrRef4 }\n1: { name: heads.2da:theirs }',
    'src/heads.2da.patch.yaml': 'own: { owner: heads.2da:own }',
    'src/docks.mod/guard.utc.patch.yaml':
      'Tag (delete):\nAppearance_Type (int): 1\nFeatList[0] (insert): { Feat (word): 1 }',
  })
  const found = mod.json().diagnostics.map(({ code, file, line }) => `${file.slice(4, 9)}:${line} ${code}`)
  expect(found.sort()).toEqual([
    'appea:1 installer/cannot-do',
    'appea:2 installer/cannot-hold',
    'appea:3 installer/foreign-name',
    ...[1, 2, 3].map((line) => `docks:${line} installer/cannot-do`),
    'heads:1 installer/cannot-do',
  ])
})

test("without an installer, named strings go after those of the game's dialog.tlk", () => {
  const mod = project({
    'modbuild.yaml': 'game: kotor\ntargets:\n  text: { out: dialog.tlk, sources: src }\n',
    'src/dialog.tlk.yaml': 'entries:\n  bob: Bob\n',
    'game/dialog.tlk': talkTable('Bad StrRef', 'One', ''),
  })
  expect(codes(mod.json())).toEqual(['tlk/no-base'])
  expect(codes(mod.json('--game-data', 'game'))).toEqual([])
  expect(readTlk(mod.read('dist/dialog.tlk')).entries.map(({ id }) => id)).toEqual([0, 1, 3])
})
