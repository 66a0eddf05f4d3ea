import { existsSync } from 'node:fs'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { bytes, dword, files, float, moduleInfo, named, resref, word, zip } from './module-rig.ts'
import { codes } from './watch-rig.ts'

const ID = bytes('0123456789abcdef')
const CAMPAIGN = {
  GUID: ID,
  DisplayName: named('The Saga'),
  StartModule: 'Prologue',
  ModNames: [{ ModuleName: 'Prologue.mod' }],
}
const MODULE = '  prologue: { out: Prologue/, sources: src/prologue'
const CONFIG = `game: nwn2\ngameData: install\ntargets:\n  saga: { out: Saga/, sources: src/saga }\n${MODULE}, uses: saga }\n`
const INSTALL = {
  'install/Data/Scripts.zip': zip({
    'Scripts/NWScript.NSS': 'void Say(int n);',
    'Scripts/ginc.NSS': 'int Old() { return 0; }',
    'Scripts/x.NCS': '',
  }),
  'install/Data/Scripts_X1.zip': zip({ 'Scripts_X1/ginc.NSS': 'int Base() { return 1; }' }),
  'install/Data/2DA.zip': zip({
    '2DA/placeables.2DA': '2DA V2.0\n\nLabel NWN2_ModelName\n0 Well PLC_Well\n1 Cart PLC_Cart\n',
  }),
  'install/Data/NWN2_Models.zip': zip({
    'NWN2_Models/PLC_Well.MDB': '',
    'NWN2_Models/PLC_Cart.MDB': '',
    'NWN2_Models/c_rat.MDB': '',
  }),
}
const WELL = {
  TemplateResRef: resref('well'),
  Tag: 'well',
  LocName: named('Well'),
  Appearance: dword(0),
  X: float(1.5),
  Y: float(2),
  Z: float(0),
}
const PROLOGUE = {
  'src/prologue/module.ifo.xml': moduleInfo('yard', { Campaign_ID: ID, Mod_OnPCLoaded: resref('saga_load') }),
  'src/prologue/yard.are.xml': { Name: named('The Yard'), Tag: 'yard', Width: 4, Height: 8 },
  'src/prologue/yard.git.xml': { 'Placeable List': [WELL, WELL], TreeList: [{ TemplateResRef: resref('pear') }] },
  'src/prologue/enter.nss': '#include "saga_inc"\n#include "ginc"\nvoid main() { Say(Saga() + Base()); }',
}
const SAGA = files({
  'modbuild.yaml': CONFIG,
  ...INSTALL,
  ...PROLOGUE,
  'src/saga/campaign.cam.xml': CAMPAIGN,
  'src/saga/saga_inc.nss': 'int Saga() { return 2; }',
  'src/saga/saga_load.nss': 'void main() {}',
})
const GAME = ['--user-dir', 'home']

test("a module builds against its campaign and the game's zips, and follows a change to either", () => {
  const mod = project(SAGA)
  expect(mod.json()).toMatchObject({ status: 0, diagnostics: [] })
  expect(mod.list('dist/Saga')).toEqual(['campaign.cam', 'saga_inc.nss', 'saga_load.ncs', 'saga_load.nss'])
  const before = mod.read('dist/Prologue/enter.ncs')
  mod.write({
    'install/Data/Scripts_X1.zip': zip({ 'Scripts_X1/ginc.NSS': 'int Base() { return 3; }' }),
    'src/saga/saga_load.nss': null,
  })
  expect(mod.json().diagnostics).toMatchObject([
    { code: 'link/undefined', file: 'src/prologue/module.ifo.xml', line: 11 },
  ])
  expect(mod.read('dist/Prologue/enter.ncs')).not.toEqual(before)
})

test.each([
  ['campaign/wrong-id', { 'src/saga/campaign.cam.xml': { ...CAMPAIGN, GUID: bytes('x'.repeat(16)) } }],
  ['campaign/start-module', { 'src/saga/campaign.cam.xml': { ...CAMPAIGN, StartModule: 'Prolog' } }],
  ['campaign/not-listed', { 'modbuild.yaml': CONFIG.replace('Prologue/', 'Other.mod') }],
  [
    'campaign/missing-module',
    { 'src/saga/campaign.cam.xml': { ...CAMPAIGN, ModNames: [...CAMPAIGN.ModNames, { ModName: 'End' }] } },
  ],
  ['campaign/not-used', { 'modbuild.yaml': CONFIG.replace(', uses: saga', '') }],
  ['campaign/not-a-folder', { 'modbuild.yaml': CONFIG.replace('Saga/', 'Saga.erf') }],
  ['link/shadowed', { 'src/saga/enter.nss': 'void main() {}' }],
])('%s is found', (code, changes) => {
  expect(codes(project({ ...SAGA, ...files(changes) }).json('check'))).toContain(code)
})

test('a talk table may be named with its extension', () => {
  const info = moduleInfo('yard', { Campaign_ID: ID, Mod_CustomTlk: 'Saga.TLK' })
  const { diagnostics } = project({ ...SAGA, ...files({ 'src/prologue/module.ifo.xml': info }) }).json('check')
  expect(diagnostics).toMatchObject([{ code: 'link/skipped', hint: expect.stringContaining('Missing: saga.tlk. ') }])
})

test("an error in one of the game's includes names the script that brought it in", () => {
  const clash = 'int Base() { return 5; }\n#include "ginc"\nvoid main() {}'
  const [{ file, related }] = project({ ...SAGA, 'src/prologue/clash.nss': clash }).json('check').diagnostics
  expect([file, related.at(-1)]).toMatchObject([
    'game:ginc.nss',
    { file: 'src/prologue/clash.nss', message: 'This script includes that file.' },
  ])
})

test('an installed campaign serves a module by its id, unless the project builds that campaign', () => {
  const mod = project(SAGA)
  mod.json('install', ...GAME)
  mod.write({ 'src/saga/saga_inc.nss': null })
  expect(mod.json('check', ...GAME).status).toBe(1)
  mod.write({
    'modbuild.yaml': `game: nwn2\ngameData: install\ntargets:\n${MODULE} }\n`,
    'home/campaigns/Broken/campaign.cam': 'x',
  })
  expect(mod.json('check', ...GAME)).toMatchObject({ status: 0, diagnostics: [] })
})

test('install fills Campaigns and modules, unpack brings toolset work back, and an undo clears both', () => {
  const mod = project({ ...SAGA, 'home/Campaigns/Other/campaign.cam': '' })
  expect(mod.json('install', ...GAME).installed).toEqual(['home/Campaigns/Saga', 'home/modules/Prologue'].map(mod.path))
  mod.write(files({ 'home/Campaigns/Saga/Items/Ring.UTI': { Tag: 'ring' } }))
  expect(codes(mod.json('install', ...GAME))).toEqual(['install/foreign'])
  expect(mod.json('unpack', 'home/Campaigns/Saga').status).toBe(0)
  expect(mod.list('src/saga')).toContain('ring.uti.xml')
  expect(mod.json('install', ...GAME).status).toBe(0)
  expect([mod.list('home/Campaigns/Saga/Items'), mod.list('home/Campaigns/Saga').includes('ring.uti')]).toEqual([
    [],
    true,
  ])
  mod.json('install', '--undo', ...GAME)
  expect([existsSync(mod.path('home/modules/Prologue')), mod.list('home/Campaigns/Saga')]).toEqual([false, ['Items']])
})

test('a project made from a folder is for NWN2, and builds a folder again', () => {
  const mod = project(files({ 'Saga/Campaign.CAM': CAMPAIGN, 'Saga/a.txt': 'outer', 'Saga/more/A.TXT': 'inner' }))
  expect(codes(mod.json('init', 'made', '--from', 'Saga'))).toEqual(['unpack/duplicate'])
  expect(mod.json('-C', 'made').status).toBe(0)
  expect([mod.list('made/dist/Saga'), `${mod.read('made/dist/Saga/a.txt')}`]).toEqual([
    ['a.txt', 'campaign.cam'],
    'inner',
  ])
})

test("inspect gives a folder module's areas, and its models in the game's order", () => {
  const models = ['src/saga/plc_well.mdb', 'src/prologue/plc_well.mdb', 'src/prologue/plc_cart.mdb']
  const mod = project(SAGA)
  mod.json()
  mod.write(Object.fromEntries(models.map((path) => [path.replace('src/s', 'dist/S').replace('src/p', 'dist/P'), ''])))
  const report = mod.json('inspect', 'dist/Prologue')
  expect(report).toMatchObject({ status: 0, format: 'folder', game: 'nwn2', diagnostics: [] })
  expect(report.areas).toMatchObject([
    { resref: 'yard', name: 'The Yard', width: 4, counts: { placeable: 2, tree: 1 } },
  ])
  expect(report.areas[0].objects[0]).toEqual({
    type: 'placeable',
    tag: 'well',
    name: 'Well',
    blueprint: 'well.utp',
    position: [1.5, 2, 0],
    model: 'plc_well.mdb',
  })
  expect(report.models).toEqual([
    { name: 'c_rat.mdb', from: 'game', uses: 0 },
    { name: 'plc_cart.mdb', from: 'module', uses: 0 },
    { name: 'plc_well.mdb', from: 'campaign', uses: 2 },
  ])
  expect(mod.run('inspect', 'dist/Prologue').stdout).toContain(
    '    placeable: 2\n      well.utp  "Well"  tag well  plc_well.mdb  ×2\n',
  )
  expect(mod.json('inspect', 'dist/Saga').campaign).toMatchObject({ name: 'The Saga', modules: ['Prologue'] })
  expect(codes(mod.json('inspect', 'src/prologue'))).toEqual(['inspect/unknown-format'])
})

test('inspect of an NWN module follows tables, tiles and supermodels through its haks, and still lists a damaged one', () => {
  const model = (name, parent = 'NULL') =>
    `newmodel ${name}\nsetsupermodel ${name} ${parent}\nbeginmodelgeom ${name}\nnode dummy ${name}\nparent NULL\nendnode\nendmodelgeom ${name}\ndonemodel ${name}\n`
  const imp = {
    Appearance_Type: word(0),
    FirstName: named('Imp'),
    LastName: named('Lord'),
    ItemList: [{ TemplateResRef: resref('gem') }],
  }
  const mod = project(
    files({
      'modbuild.yaml':
        'targets:\n  art: { out: art.hak, sources: art }\n  mod: { out: a.mod, sources: src, uses: art }\n',
      'art/appearance.2da': '2DA V2.0\n\nRACE MODELTYPE\n0 c_imp S\n',
      'art/cave.set': '[TILE0]\r\nModel=cave_a\r\n[TILE1]\r\nWalkMesh=x\r\nModel=Cave_B\r\n',
      'art/c_imp.mdl': model('c_imp', 'c_base'),
      'game/c_base.mdl': model('c_base'),
      'src/c_imp.mdl': model('c_imp'),
      'src/module.ifo.json': moduleInfo('den', { Mod_HakList: [{ Mod_Hak: 'art' }, { Mod_Hak: 'gone' }] }),
      'src/den.are.json': { Tileset: resref('cave'), Tile_List: [{ Tile_ID: 1 }, { Tile_ID: 1 }] },
      'src/den.git.json': { 'Creature List': [imp] },
    }),
  )
  mod.json()
  const report = mod.json('inspect', 'dist/a.mod', '--game-data', 'game')
  expect(report).toMatchObject({ status: 0, format: 'erf', tag: 'MOD', diagnostics: [{ code: 'inspect/missing' }] })
  expect(report.resources.map(({ name }) => name)).toEqual(['c_imp.mdl', 'den.are', 'den.git', 'module.ifo'])
  expect(report.areas[0].objects).toEqual([
    { type: 'creature', tag: '', name: 'Imp Lord', model: 'c_imp.mdl', items: ['gem.uti'] },
  ])
  expect(report.models).toEqual([
    { name: 'c_base.mdl', from: 'game', uses: 1 },
    { name: 'c_imp.mdl', from: 'art.hak', uses: 1 },
    { name: 'cave_b.mdl', from: null, uses: 2 },
  ])
  mod.write({
    'cut.mod': Buffer.from(mod.read('dist/a.mod').toString('latin1').replace('GIT V3.2', 'GIT V9.9'), 'latin1'),
  })
  const damaged = mod.json('inspect', 'cut.mod')
  expect(damaged).toMatchObject({ status: 0, areas: [{ resref: 'den', objects: [] }] })
  expect(damaged.diagnostics.at(-1)).toMatchObject({ severity: 'warning', file: 'module:den.git' })
})

test('refs finds what GFF files name', () => {
  const mod = project(SAGA)
  expect(mod.json('refs', 'saga_load').uses).toMatchObject([{ file: 'src/prologue/module.ifo.xml' }])
  expect(mod.json('refs', 'well.utp').uses).toContainEqual(
    expect.objectContaining({ file: 'src/prologue/yard.git.xml' }),
  )
})

test('doctor leaves out what it does not know of an install', () => {
  expect(project(SAGA).run('doctor').stdout).toMatch(/install \(install\)$/m)
})
