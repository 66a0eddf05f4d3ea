import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { existsSync, mkdirSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { findField, readGff } from '@modbuild/gff'
import { project, tempFolder } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import fastGlob from 'fast-glob'
import { unzipSync } from 'fflate'
import { expect, test } from 'vitest'
import { CONFIG, codes, git, hashes, inn, moduleFiles, table } from './mods.ts'

const zipped = (mod, name) => unzipSync(new Uint8Array(mod.read(`dist/release/${name}`)))

function stampOf(bytes) {
  const { root } = readGff(bytes)
  return {
    description: findField(root, 'Mod_Description', 'cexolocstring').value.texts[0].text,
    variables: findField(root, 'VarTable', 'list')?.value.map(({ fields }) => fields.map(({ value }) => value)),
  }
}

test('a release has the archives, a zip for the game, checksums and a manifest', () => {
  const mod = inn()
  expect(mod.json('release', '--version', 'v1.2.0')).toMatchObject({
    status: 0,
    name: 'Inn',
    version: '1.2.0',
    tests: 0,
  })
  const names = ['Inn-1.2.0.zip', 'Inn.mod', 'base.hak', 'inn.tlk', 'top.hak', 'manifest.json']
  expect(mod.list('dist')).toEqual(['release'])
  expect(mod.list('dist/release')).toEqual([...names, 'SHA256SUMS'].sort())
  const sumOf = (name) => hash('sha256', mod.read(name))
  const sums = names.map((name) => `${sumOf(`dist/release/${name}`)}  ${name}\n`)
  expect(mod.read('dist/release/SHA256SUMS').toString()).toBe(sums.join(''))
  const zip = zipped(mod, 'Inn-1.2.0.zip')
  expect(Object.keys(zip)).toEqual(['hak/base.hak', 'hak/top.hak', 'modules/Inn.mod', 'tlk/inn.tlk'])
  expect(hash('sha256', zip['modules/Inn.mod'])).toBe(sumOf('dist/release/Inn.mod'))
  const manifest = JSON.parse(mod.read('dist/release/manifest.json'))
  expect(manifest).toMatchObject({ formatVersion: 1, version: '1.2.0', game: 'nwn-ee' })
  expect(manifest.inputs).toContainEqual({ path: 'src/top/sign.txt', sha256: hash('sha256', 'Open') })
  expect(manifest.inputs).toContainEqual({ path: 'modbuild.yaml', sha256: sumOf('modbuild.yaml') })
  const released = mod.archive('dist/release/Inn.mod').get('module.ifo')
  expect(stampOf(released)).toEqual({
    description: 'A small inn.\n\nVersion 1.2.0',
    variables: [['MODBUILD_VERSION', 3, '1.2.0']],
  })

  mod.json()
  expect(stampOf(mod.archive('dist/Inn.mod').get('module.ifo'))).toEqual({ description: 'A small inn.' })
  expect(mod.json('why', 'Inn.mod').explanations).toMatchObject([{ file: 'dist/Inn.mod' }])
  expect(sumOf('dist/top.hak')).toBe(sumOf('dist/release/top.hak'))

  mod.write({ 'src/module/module.ifo.json': null, 'src/module/module.ifo': released })
  mod.json('release', '--version=2')
  expect(stampOf(mod.archive('dist/release/Inn.mod').get('module.ifo'))).toEqual({
    description: 'A small inn.\n\nVersion 2',
    variables: [['MODBUILD_VERSION', 3, '2']],
  })
  expect(mod.list('dist/release').filter((name) => name.endsWith('.zip'))).toEqual(['Inn-2.zip'])
})

test('folder, time zone, locale, threads and cache change no byte, and SOURCE_DATE_EPOCH does', () => {
  const [one, two] = [inn(), inn()]
  const release = ['release', '--version', '1', '--nwsync', 'dist/sync', '--nwsync-module']
  Object.assign(one.env, { TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8', SOURCE_DATE_EPOCH: '1700000000' })
  Object.assign(two.env, { TZ: 'America/St_Johns', LC_ALL: 'C' })
  one.json('check')
  expect(one.json(...release, '--jobs', '2').status).toBe(0)
  two.json(...release)
  const undated = hashes(two.path('dist'))
  two.env.SOURCE_DATE_EPOCH = '1700000000'
  two.json(...release, '--jobs', '1', '--no-cache')
  expect(hashes(two.path('dist'))).toEqual(hashes(one.path('dist')))
  expect(hashes(two.path('dist'))['release/Inn-1.zip']).not.toBe(undated['release/Inn-1.zip'])
  expect(JSON.parse(one.read('dist/release/manifest.json')).date).toBe('2023-11-14T22:13:20.000Z')
})

test('the version comes from git, and otherwise is a fallback that is named', ({ skip }) => {
  const mod = inn({ '.gitignore': 'dist\n' })
  const outside = mod.run('release', 'top', '--strict')
  expect([outside.status, outside.stderr]).toEqual([0, expect.stringContaining('so the version is 0.0.0-dev')])
  skip(spawnSync('git', ['--version']).status !== 0, 'there is no git')
  git(mod, 'init')
  git(mod, 'add', '.')
  git(mod, 'commit', '-m', 'One')
  for (const tag of ['v1.10.0-rc1', 'v1.10.0', 'latest']) git(mod, 'tag', tag)
  expect(mod.json('release', 'top').version).toBe('1.10.0')
  mod.write({ 'src/top/sign.txt': 'Shut' })
  expect(codes(mod.json('release', 'top'))).toEqual(['release/uncommitted'])
  git(mod, 'tag', '-d', 'v1.10.0-rc1')
  git(mod, 'commit', '-am', 'Two')
  expect(mod.json('release', 'top').version).toBe(`1.10.0-1-g${git(mod, 'rev-parse', '--short=10', 'HEAD')}`)
})

test("--version is the release's only after that command", () => {
  const mod = inn()
  expect(mod.run('--version').stdout).toMatch(/^\d+\.\d+\.\d+\n$/)
  expect(mod.run('build', 'release', '--version').stdout).toBe(mod.run('--version').stdout)
  expect(mod.json('-C', '.', '--no-cache', 'release', 'top', '--version', '3').version).toBe('3')
  expect(codes(mod.json('release', '--version', '../x'))).toEqual(['usage/bad-version'])
})

test('a failed test, check or lock leaves the earlier release as it was', () => {
  const testOf = (value) => `#include "modbuild_test"\nvoid test_sum() { AssertInt(2, ${value}); }`
  const mod = inn({ 'tests/sum.test.nss': testOf(3) })
  expect(mod.json('release')).toMatchObject({ status: 1, tests: 1, outputs: [] })
  expect(existsSync(mod.path('dist'))).toBe(false)
  mod.write({ 'tests/sum.test.nss': testOf(2) })
  expect(mod.json('release', '--version', '1')).toMatchObject({ status: 0, tests: 1 })
  const before = hashes(mod.path('dist'))
  mod.write({ 'src/module/bad.nss': 'void main() { oops }' })
  expect(mod.json('release', '--version', '2', '--keep-going').status).toBe(1)
  mod.write({
    'src/module/bad.nss': null,
    'src/text/inn.tlk.json': null,
    'src/text/inn.tlk.csv': 'name,text\nale,Ale\n',
  })
  expect(codes(mod.json('release', '--version', '2'))).toEqual(['lock/frozen'])
  expect(hashes(mod.path('dist'))).toEqual(before)
  expect(existsSync(mod.path('modbuild.lock.yaml'))).toBe(false)
})

test("other people's files are never lost", () => {
  const mod = inn({ 'out/notes.txt': 'Mine', 'out/top.hak': 'Mine too' })
  const release = (...words) => mod.json('release', ...words, '--version', '1', '--out', 'out')
  expect(codes(release('top'))).toEqual(['release/in-the-way'])
  expect(mod.list('out')).toEqual(['notes.txt', 'top.hak'])
  expect(codes(release('base'))).toEqual(['release/other-files'])
  mod.write({ 'out/base.hak': 'Edited', 'modbuild.yaml': `release: { name: base }\n${CONFIG}` })
  expect(codes(release('text'))).toEqual(['output/backed-up', 'release/other-files'])
  expect(mod.list('out')).toEqual(['SHA256SUMS', 'base-1.zip', 'inn.tlk', 'manifest.json', 'notes.txt', 'top.hak'])
  const [time] = mod.list('.modbuild-backups').slice(1)
  expect(mod.read(`.modbuild-backups/${time}/base.hak`).toString()).toBe('Edited')
  expect(mod.read('out/top.hak').toString()).toBe('Mine too')
})

test('a release that was killed while its files changed places is taken back', () => {
  const mod = inn()
  mod.json('release', 'top', '--version', '1')
  const before = hashes(mod.path('dist'))
  const stage = 'dist/release/.modbuild-staging'
  const leaving = ['SHA256SUMS', 'top-1.zip', 'top.hak', 'manifest.json']
  const moves = [...leaving.map((name) => ['old', name]), ['new', 'top.hak'], ['new', 'manifest.json']]
  mkdirSync(mod.path(`${stage}/old`), { recursive: true })
  for (const name of leaving) renameSync(mod.path(`dist/release/${name}`), mod.path(`${stage}/old/${name}`))
  mod.write({
    [`${stage}/journal`]: JSON.stringify(moves),
    [`${stage}/new/manifest.json`]: '',
    'dist/release/top.hak': 'New',
  })
  mod.write({ 'src/top/bad.nss': 'void main() { oops }' })
  expect(mod.json('release', 'top').status).toBe(1)
  expect(hashes(mod.path('dist'))).toEqual(before)
})

test('an NWN2 module folder and a KotOR override folder are in the zip, without what lay in dist', () => {
  const nwn2 = project({ 'modbuild.yaml': 'game: nwn2\ntargets:\n  m: { out: Inn/, sources: src }', ...moduleFiles() })
  expect(nwn2.json('release', '--version', '1').outputs).toHaveLength(3)
  const zip = zipped(nwn2, 'Inn-1.zip')
  expect(Object.keys(zip)).toEqual(['modules/Inn/inn.are', 'modules/Inn/inn.git', 'modules/Inn/module.ifo'])
  expect(stampOf(zip['modules/Inn/module.ifo']).variables).toEqual([['MODBUILD_VERSION', 3, '1']])

  const kotor = project({
    'modbuild.yaml':
      'game: kotor\ntargets:\n  sabers: { out: override/, sources: a }\n  more: { out: more/, sources: b }',
    'a/sabers.2da': table('Red', 'Blue'),
    'b/note.txt': 'One',
    'dist/override/stray.txt': 'Old',
  })
  kotor.json('release', 'sabers', '--version', '1')
  expect(Object.keys(zipped(kotor, 'sabers-1.zip'))).toEqual(['override/sabers.2da'])
  kotor.write({ 'a/sabers.2da': table('Red') })
  expect(codes(kotor.json('release', '--version', '2', '--since', 'dist/release/sabers-1.zip'))).toContain(
    'release/row-removed',
  )
  kotor.write({ 'a/note.txt': 'Two' })
  expect(codes(kotor.json('release', '--version', '3'))).toEqual(['release/same-place'])
})

test('the Saints Row sample is released as install would place it', () => {
  const [mod, game] = [project(), tempFolder()]
  const sample = ['-C', join(ROOT, 'fixtures/saints-row'), '--no-cache']
  expect(mod.json(...sample, 'release', '--version', '1', '--out', mod.path('dist/release')).status).toBe(0)
  expect(mod.json(...sample, 'install', '--out', mod.path('built'), '--user-dir', game.root).status).toBe(0)
  const zip = zipped(
    mod,
    mod.list('dist/release').find((name) => name.endsWith('.zip')),
  )
  const installed = fastGlob.sync('**', { cwd: game.root }).sort()
  expect(installed.length).toBeGreaterThan(0)
  expect(Object.entries(zip).map(([name, bytes]) => [name, hash('sha256', bytes)])).toEqual(
    installed.map((name) => [name, hash('sha256', game.read(name))]),
  )
})

test("a nasher project's wide glob does not take in the last release", () => {
  const mod = project({
    'nasher.cfg': '[package]\n[sources]\ninclude = "**/*.{nss,json}"\n[target]\nname = "m"\nfile = "Inn.mod"',
    ...moduleFiles(),
  })
  expect(mod.json('release').status).toBe(0)
  const first = hashes(mod.path('dist'))
  expect(mod.json('release').status).toBe(0)
  expect(hashes(mod.path('dist'))).toEqual(first)
  expect(existsSync(mod.path('Inn.mod'))).toBe(false)
})
