import { cpSync, existsSync } from 'node:fs'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

function copyOf(folder) {
  const mod = project()
  cpSync(new URL(`../../../${folder}/saints-row`, import.meta.url), mod.root, { recursive: true })
  return mod
}

const places = (mentions) => mentions.map(({ kind, file, line }) => `${kind} ${file}:${line}`)

test('the template builds cleanly, and then has nothing to do', () => {
  const mod = copyOf('templates')
  expect(mod.json('--jobs', '2')).toMatchObject({ status: 0, diagnostics: [] })
  expect(mod.list('dist/storm_watch')).toHaveLength(5)
  expect(mod.json().tasks.ran).toBe(0)
})

test('refs lists where a name is defined and used, and writes no lock file', () => {
  const mod = copyOf('fixtures')
  mod.write({ 'modbuild.lock.yaml': null })
  const item = mod.json('refs', 'Rain Cap')
  expect([item.diagnostics, places(item.definitions), places(item.uses)]).toEqual([
    [],
    ['item src/customization_items.patch.xtbl:4'],
    ['item src/customization_outfits.patch.xtbl:10', 'item src/customization_stores.patch.xtbl:7'],
  ])
  expect(places(mod.json('refs', 'hat', '--no-cache').definitions)).toEqual(['slot game:customization_slots.xtbl:4'])
  expect(mod.run('refs', 'CUST_ITEM_RAIN_CAP').stdout).toMatch(
    /static_de.*:2:3.*\n.*static_us.*\nUsed:\n.*items.patch.xtbl:6/,
  )
  expect(mod.json('refs', 'rain cup')).toMatchObject({ status: 2, diagnostics: [{ hint: 'Did you mean "rain cap"?' }] })
  expect(existsSync(mod.path('modbuild.lock.yaml'))).toBe(false)
})

test('convert takes key names from the game data, and needs the game to write a table', () => {
  const mod = copyOf('fixtures')
  mod.write({ 'away/static_us.le_strings': mod.read('game/static_us.le_strings') })
  mod.run('convert', 'away/static_us.le_strings', 'a.json', '--game-data', 'game')
  expect(JSON.parse(mod.read('a.json')).CUST_ITEM_DOCK_COAT).toBe('Dock Coat')
  expect(mod.json('convert', 'a.json', 'a_us.le_strings').diagnostics).toMatchObject([{ code: 'strings/no-game' }])
  mod.run('convert', 'a.json', 'a_us.le_strings', '--game', 'sr2')
  expect(mod.read('a_us.le_strings')).toEqual(mod.read('game/static_us.le_strings'))
  expect(mod.json('inspect', 'a_us.le_strings')).toMatchObject({ byteOrder: 'big', strings: 7 })
})

test("each game's plugins leave the other's files alone", () => {
  const files = {
    'src/a.nss': 'not a script',
    'src/b.utc.json': 'not JSON',
    'src/c.xtbl': '<root/>',
    'src/d_us.xml': '<Strings/>',
  }
  const mod = project({ ...files, 'modbuild.yaml': 'game: sriv\ntargets:\n  mod: { out: mod.vpp_pc, sources: src }\n' })
  expect(mod.json().status).toBe(0)
  expect(mod.json('inspect', 'dist/mod.vpp_pc').resources.map(({ name }) => name)).toEqual([
    'a.nss',
    'b.utc.json',
    'c.xtbl',
  ])
  mod.write({ 'src/a.nss': null, 'src/b.utc.json': null })
  expect(mod.json('check', '--game', 'nwn-ee').diagnostics.map(({ code }) => code)).toEqual([
    'name/unknown-type',
    'name/unknown-type',
  ])
})
