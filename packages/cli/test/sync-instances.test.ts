import { chmodSync, lstatSync, renameSync, statSync, symlinkSync } from 'node:fs'
import { project, tempFolder } from '@modbuild/tools/rig'
import { StagedFiles } from '@modbuild/workflows/sync'
import { expect, test } from 'vitest'
import { dword, files, float, named, resref, word } from './module-rig.ts'
import { CONFIG, codes } from './watch-rig.ts'

const variable = (Name, Value) => ({ Name, Type: dword(1), Value })
const GOBLIN = {
  TemplateResRef: resref('goblin'),
  Comment: 'for the toolset',
  Tag: 'goblin',
  XPosition: float(0),
  HitPoints: 9,
  FirstName: named('Goblin'),
  VarTable: [variable('rank', 2), variable('new', 1)],
  ItemList: [{ InventoryRes: resref('knife') }],
}
const PLACED = {
  TemplateResRef: resref('Goblin'),
  Tag: 'gatekeeper',
  XPosition: float(12.5),
  HitPoints: 4,
  VarTable: [variable('mine', 5), variable('rank', 1)],
  ItemList: [{ TemplateResRef: resref('knife'), Cost: 1, Repos_PosX: word(3) }],
}
const area = (goblin = {}) => ({
  'Creature List': [
    { ...PLACED, ...goblin },
    { TemplateResRef: resref('nw_rat'), HitPoints: 1 },
  ],
})
const BLUEPRINTS = { 'modbuild.yaml': CONFIG, 'src/goblin.utc.xml': GOBLIN, 'src/knife.uti.json': { Cost: 7 } }
const CAVE = 'src/cave.git.json'
const setUp = (more = {}) => project(files({ ...BLUEPRINTS, [CAVE]: area(), ...more }))
const holds = (mod, path, content) => expect(`${mod.read(path)}`).toBe(`${files({ [path]: content })[path]}`)

test('a run shows the changes and writes nothing; --write needs fields, and makes only theirs', () => {
  const mod = setUp()
  expect(mod.run('sync-instances').stdout).toContain(
    'src/cave.git.json\n  Creature List[0] "gatekeeper", from goblin.utc\n    HitPoints: 4 → 9\n    FirstName: (absent) → "Goblin"\n',
  )
  expect(mod.json('sync-instances', '--write')).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'usage/which-fields' }],
  })
  holds(mod, CAVE, area())
  const { written, backup } = mod.json('sync-instances', '--fields', 'hit*', '--write')
  expect(written).toEqual([CAVE])
  holds(mod, CAVE, area({ HitPoints: 9 }))
  holds(mod, `${backup}/${CAVE}`, area())
})

test.each(['.json', '.xml', '.nwnt', ''])(
  'in cave.git%s all that is the object’s own is kept, and a second run finds nothing',
  (form) => {
    const path = `src/cave.git${form}`
    const mod = project(files({ ...BLUEPRINTS, [path]: area() }))
    expect(mod.json('sync-instances', '--fields', '*', '--write')).toMatchObject({
      status: 0,
      compared: 1,
      diagnostics: [],
    })
    const VarTable = [variable('mine', 5), variable('rank', 2), variable('new', 1)]
    holds(mod, path, area({ HitPoints: 9, VarTable, FirstName: named('Goblin') }))
    expect(mod.json('sync-instances', '--fields', '*', '--write')).toMatchObject({ changes: [], written: [] })
  },
)

test("tags, carried items and the game's blueprints count only when named", () => {
  const mod = setUp({ 'game/nw_rat.utc': { HitPoints: 2 } })
  const changes = (...args) =>
    mod.json('sync-instances', '--game-data', 'game', ...args).changes.map(({ object, to }) => `${object} ${to}`)
  expect(changes('--fields', 'Tag,HitPoints')).toEqual(['Creature List[0] "goblin"', 'Creature List[0] 9'])
  expect(changes('--blueprints', 'nw_*')).toEqual(['Creature List[1] 2'])
  expect(changes('--types', 'carried', '--fields', 'Cost', '--write')).toEqual(['Creature List[0].ItemList[0] 7'])
  holds(mod, CAVE, area({ ItemList: [{ ...PLACED.ItemList[0], Cost: 7 }] }))
})

test('a position or inventory cannot be chosen, and a slip in a name is told of', () => {
  const mod = setUp()
  for (const label of ['xposition', 'ItemList'])
    expect(codes(mod.json('sync-instances', '--fields', label))).toEqual(['usage/never-copied'])
  expect(mod.json('sync-instances', '--fields', '*', '--except', 'HitPonts', '--write')).toMatchObject({
    status: 1,
    written: [],
    diagnostics: [{ code: 'sync/no-match', hint: 'Did you mean "HitPoints"?' }],
  })
  expect(mod.json('sync-instances', '--areas', 'cove').diagnostics).toMatchObject([{ hint: 'Did you mean "cave"?' }])
})

test('one broken or read-only file keeps all from being written', () => {
  const mod = setUp({ 'src/den.git.json': '{ "__data_type": ' })
  const sync = () => mod.json('sync-instances', '--fields', '*', '--write')
  expect(sync()).toMatchObject({ status: 1, written: [], diagnostics: [{ file: 'src/den.git.json', line: 1 }] })
  mod.write(files({ 'src/den.git.json': area() }))
  chmodSync(mod.path('src/den.git.json'), 0o444)
  expect(codes(sync())).toEqual(['io/cannot-write'])
  holds(mod, CAVE, area())
  expect(mod.list('src').filter((name) => name.startsWith('.'))).toEqual([])
})

test.skipIf(process.platform === 'win32')('a link stays a link, and a file keeps its mode', () => {
  const mod = setUp()
  renameSync(mod.path(CAVE), mod.path('cave.git.json'))
  symlinkSync('../cave.git.json', mod.path(CAVE))
  chmodSync(mod.path(CAVE), 0o640)
  mod.json('sync-instances', '--fields', 'HitPoints', '--write')
  holds(mod, 'cave.git.json', area({ HitPoints: 9 }))
  expect([lstatSync(mod.path(CAVE)).isSymbolicLink(), statSync(mod.path(CAVE)).mode & 0o777]).toEqual([true, 0o640])
})

test('a source that is saved meanwhile is not replaced', () => {
  const folder = tempFolder({ a: 'old' })
  const staged = new StagedFiles(folder.root)
  staged.add('a', Buffer.from('old'), Buffer.from('ours'))
  folder.write({ a: 'theirs' })
  expect(() => staged.commit()).toThrow('saved by another program')
  staged.discard()
  expect(`${folder.read('a')}`).toBe('theirs')
})

test('a name in a blueprint reaches the area as a name', () => {
  const mod = setUp({
    'src/text.tlk.yaml': 'entries:\n  goblin: Goblin\n',
    'src/goblin.utc.xml': '<gff3 type="UTC"><struct><locstring label="FirstName" strref="tlk:goblin"/></struct></gff3>',
  })
  expect(codes(mod.json('sync-instances'))).toEqual(['sync/no-number'])
  mod.json()
  mod.json('sync-instances', '--fields', 'FirstName', '--write')
  expect(JSON.parse(mod.read(CAVE))['Creature List'].value[0].FirstName.value).toEqual({ id: 'tlk:goblin' })
  expect(mod.json('sync-instances')).toMatchObject({ status: 0, changes: [] })
})
