import { chmodSync } from 'node:fs'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { bytes, files, moduleInfo } from './module-rig.ts'
import { codes, startWatch } from './watch-rig.ts'

const ID = bytes('0123456789abcdef')
const say = (text) => `void main() { PrintString(${text}); }`
const config = (keys) => `game: nwn2\ntargets:\n  yard: { sources: modules/Yard, ${keys} }\n`
const YARD = files({
  'modules/Yard/module.IFO': moduleInfo('yard', { Campaign_ID: ID }),
  'modules/Yard/yard.ARE': { Tag: 'yard' },
  'modules/Yard/yard.GIT': {},
  'modules/Yard/OnEnter.NSS': say('"fresh"'),
  'modules/Yard/OnEnter.NCS': 'stale',
  'modules/Yard/resources.RES': '\0\x01\0\0\0 a list that a plugin of the toolset keeps',
  'modules/Yard/resources.dat': 'the same',
})
const textOf = (mod, path) => mod.read(path).toString('latin1')

test('a folder builds as the toolset saves it, and a script that is skipped keeps its compiled form', () => {
  const mod = project({ ...YARD, 'modbuild.yaml': config('out: Yard/') })
  expect(mod.json()).toMatchObject({ status: 0, diagnostics: [] })
  expect(mod.list('dist/Yard').join(' ')).toBe('module.ifo onenter.ncs onenter.nss resources.res yard.are yard.git')
  expect([textOf(mod, 'dist/Yard/onenter.ncs'), textOf(mod, 'modules/Yard/OnEnter.NCS')]).toEqual([
    expect.stringContaining('fresh'),
    'stale',
  ])
  mod.write({ 'modbuild.yaml': config('out: Yard/, scripts: { skip: onenter.nss }') })
  expect([mod.json().status, textOf(mod, 'dist/Yard/onenter.ncs')]).toEqual([0, 'stale'])
})

test('a compiled script in another folder is still a duplicate', () => {
  const moved = { 'modules/Yard/OnEnter.NCS': null, 'modules/Yard/vendor/onenter.ncs': 'theirs' }
  const mod = project({ ...YARD, 'modbuild.yaml': config('out: Yard/') })
  mod.write(moved)
  expect(codes(mod.json('check'))).toEqual(['source/duplicate'])
})

test('inPlace writes each script that compiles beside its source, and changes nothing else', () => {
  const mod = project({
    ...YARD,
    'modbuild.yaml': config('inPlace: true'),
    'modules/Yard/more/New.nss': say('"new"'),
    'modules/Yard/broken.nss': say('oops'),
    'modules/Yard/broken.ncs': 'last good',
  })
  const before = mod.tree()
  mod.json('check')
  expect(textOf(mod, 'modules/Yard/OnEnter.NCS')).toBe('stale')
  expect(codes(mod.json()).sort()).toEqual(['nss/unknown-variable', 'output/backed-up'])
  const written = ['modules/Yard/OnEnter.NCS', 'modules/Yard/more/New.ncs']
  const changed = Object.entries(mod.tree()).filter(([path, content]) => path[0] !== '.' && content !== before[path])
  expect(changed.map(([path]) => path).sort()).toEqual(written)
  expect(textOf(mod, written[0])).toContain('fresh')
  expect(mod.json().tasks.ran).toBe(0)

  mod.write({ 'modules/Yard/OnEnter.NSS': say('"again"'), 'modules/Yard/more/New.nss': say('"newer"') })
  chmodSync(mod.path(written[0]), 0o444)
  const { stdout, stderr } = mod.run('--no-cache')
  expect(stdout).toMatch(/^Wrote modules.Yard.more.New.ncs\nFailed/)
  expect(stderr).toMatch(/OnEnter.NCS: it is read-only/)
})

test('a config inside the folder is refused, since the game would load the backups', () => {
  const inside = 'game: nwn2\ntargets:\n  yard: { sources: "*.nss", inPlace: true }\n'
  const mod = project({ ...YARD, 'modules/Yard/modbuild.yaml': inside })
  expect(mod.json('-C', 'modules/Yard').diagnostics).toMatchObject([{ code: 'config/in-module', line: 3 }])
})

test("watch needs no project for a module folder, and finds the includes of its campaign and the user's override", async () => {
  const mod = project(
    files({
      ...YARD,
      'modules/Yard/OnEnter.NSS': `#include "saga_inc"\n#include "loose_inc"\n${say('SAGA + LOOSE')}`,
      'Campaigns/Saga/Campaign.CAM': { GUID: ID },
      'Campaigns/Saga/scripts/saga_inc.NSS': 'const string SAGA = "one";',
      'Override/lib/loose_inc.nss': 'const string LOOSE = "two";',
    }),
  )
  expect(codes(mod.json('watch', 'Override/lib'))).toEqual(['usage/not-a-folder'])
  const names = mod.list('modules/Yard')
  const watch = await startWatch(mod, 'modules/Yard')
  expect(textOf(mod, 'modules/Yard/OnEnter.NCS')).toContain('onetwo')
  mod.write({ 'Campaigns/Saga/scripts/saga_inc.NSS': 'const string SAGA = "three";' })
  await watch.until(() => watch.rounds.length > 1)
  expect(watch.rounds[1]).toMatchObject({ diagnostics: [] })
  expect(textOf(mod, 'modules/Yard/OnEnter.NCS')).toContain('threetwo')
  expect(mod.list('modules/Yard')).toEqual(names)
})
