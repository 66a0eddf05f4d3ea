import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { existsSync, mkdirSync, statSync } from 'node:fs'
import { compress, init } from '@bokuweb/zstd-wasm'
import { findField, readGff } from '@modbuild/gff'
import fc from 'fast-check'
import { decompress } from 'fzstd'
import { expect, test } from 'vitest'
import { isWholeNwsyncData, writeNwsyncData } from '../src/nwsync/format.ts'
import { CONFIG, codes, inn, moduleFiles, needing } from './mods.ts'
import { noise } from './noise.ts'

const hasPeer = !spawnSync('nwn_nwsync_write', ['--version']).error
const UUID = '11111111-2222-4333-8444-555555555555'
const EXTENSIONS = { 10: 'txt', 2010: 'ncs', 2012: 'are', 2014: 'ifo', 2017: '2da', 2018: 'tlk', 2023: 'git' }

const release = (mod, ...args) => mod.json('release', '--version', '1', '--nwsync', 'sync', ...args)
const dataPath = (sha1) => `sync/data/sha1/${sha1.slice(0, 2)}/${sha1.slice(2, 4)}/${sha1}`

/** What a client would get. */
function served(mod) {
  const latest = mod.read('sync/latest').toString()
  const manifest = mod.read(`sync/manifests/${latest}`)
  expect([manifest.toString('latin1', 0, 4), hash('sha1', manifest)]).toEqual(['NSYM', latest])
  const nameAt = (at) =>
    `${manifest.toString('latin1', at, at + 16).replace(/\0+$/, '')}.${EXTENSIONS[manifest.readUInt16LE(at + 16)]}`
  const files = []
  let at = 16
  for (; files.length < manifest.readUInt32LE(8); at += 42) {
    const sha1 = manifest.toString('hex', at, at + 20)
    const bytes = Buffer.from(decompress(mod.read(dataPath(sha1)).subarray(24)))
    expect([hash('sha1', bytes), bytes.length]).toEqual([sha1, manifest.readUInt32LE(at + 20)])
    files.push([nameAt(at + 24), bytes])
  }
  for (; at < manifest.length; at += 22) files.push([nameAt(at + 4), files[manifest.readUInt32LE(at)][1]])
  return { files: Object.fromEntries(files), facts: JSON.parse(mod.read(`sync/manifests/${latest}.json`)) }
}

test('a module stands for its haks and talk table, and only what is new or damaged is written', () => {
  const mod = inn()
  const first = release(mod).nwsync
  expect(first).toEqual({ sha1: 'PEER_HASH', resources: 5, written: 4 })
  const { files, facts } = served(mod)
  expect(Object.keys(files).sort()).toEqual(['drinks.2da', 'empty.txt', 'inn.tlk', 'sign.txt', 'twin.txt'])
  expect(files['sign.txt'].toString()).toBe('Open')
  expect(facts).toMatchObject({ module_name: 'Café', includes_module_contents: false, total_files: 5 })

  const [kept, cut] = ['sign.txt', 'drinks.2da'].map((name) => dataPath(hash('sha1', files[name])))
  const { ino } = statSync(mod.path(kept))
  mod.write({ [cut]: mod.read(cut).subarray(0, -1), 'src/base/menu.txt': 'Soup' })
  expect(release(mod).nwsync.written).toBe(2)
  expect(served(mod).files['menu.txt'].toString()).toBe('Soup')
  expect(statSync(mod.path(kept)).ino).toBe(ino)
  expect(existsSync(mod.path(`sync/manifests/${first.sha1}`))).toBe(true)
})

test('with the module, its haks are no longer listed and it has a UUID', () => {
  const mod = inn({ 'modbuild.yaml': `release:\n  nwsync: { dir: sync, withModule: true, groupId: 4 }\n${CONFIG}` })
  expect(codes(mod.json('release', '--version', '1'))).toEqual(['nwsync/no-uuid'])
  expect(codes(release(mod, '--nwsync-uuid', UUID))).toEqual([])
  const { files, facts } = served(mod)
  expect(Object.keys(files).filter((name) => name.startsWith('greet'))).toEqual(['greet.ncs'])
  const { root } = readGff(files['module.ifo'])
  expect([findField(root, 'Mod_HakList', 'list'), findField(root, 'Mod_UUID', 'cexostring').value]).toEqual([
    undefined,
    UUID,
  ])
  expect(facts).toMatchObject({ includes_module_contents: true, uuid: UUID, group_id: 4 })
})

test('a hak that no target builds is taken from the user folder', () => {
  const other = inn({ 'src/top/extra.txt': 'Extra' })
  other.json('build', 'top')
  const mod = inn(moduleFiles(needing('', 'Extra', 'base')))
  expect(codes(release(mod))).toEqual(['nwsync/missing'])
  mod.write({ 'game/hak/EXTRA.hak': other.read('dist/top.hak') })
  release(mod, '--user-dir', 'game')
  expect(served(mod).files['extra.txt'].toString()).toBe('Extra')
})

test.each([
  ['nwsync/empty', moduleFiles(), []],
  ['nwsync/too-large', { 'src/top/big.txt': Buffer.alloc(1024 * 1024 + 1) }, ['--nwsync-file-limit', '1']],
  ['nwsync/no-module', {}, ['top', '--nwsync-module']],
  ['nwsync/uuid', moduleFiles({ Mod_UUID: { type: 'cexostring', value: 'abc' } }), ['--nwsync-module']],
  ['usage/nwsync', {}, ['--game', 'nwn2']],
])('%s writes nothing', (code, files, args) => {
  const mod = inn(files)
  expect(codes(release(mod, ...args))).toEqual([code])
  expect(['sync', 'dist'].filter((name) => existsSync(mod.path(name)))).toEqual([])
})

test('a data file is whole until it loses its end', async () => {
  await init()
  const sizes = fc.integer({ min: 1, max: 400_000 })
  const property = fc.property(sizes, fc.boolean(), fc.nat(), (size, isNoise, pick) => {
    const file = writeNwsyncData(size, compress(isNoise ? noise(size) : Buffer.alloc(size), 3))
    expect([isWholeNwsyncData(file, size), isWholeNwsyncData(file.subarray(0, pick % file.length), size)]).toEqual([
      true,
      false,
    ])
  })
  fc.assert(property, { seed: 9, numRuns: 50 })
})

test.skipIf(!hasPeer)(
  `nwn_nwsync_write gives the same hash${hasPeer ? '' : ' (skipped: it is not on the path)'}`,
  () => {
    const mod = inn()
    mkdirSync(mod.path('theirs'))
    const theirs = (...args) => {
      expect(spawnSync('nwn_nwsync_write', args, { cwd: mod.root }).status).toBe(0)
      return mod.read('theirs/latest').toString()
    }
    expect(release(mod).nwsync.sha1).toBe(theirs('--path', 'dist/release', 'theirs', 'dist/release/Inn.mod'))
    expect(release(mod, 'top', 'base').nwsync.sha1).toBe(
      theirs('theirs', 'dist/release/base.hak', 'dist/release/top.hak'),
    )

    // It would put the fields of module.ifo in another order, so it is given ours.
    const { sha1 } = release(mod, '--nwsync-module').nwsync
    const { files } = served(mod)
    for (const [name, bytes] of mod.archive('dist/release/Inn.mod')) mod.write({ [`loose/${name}`]: bytes })
    mod.write({ 'loose/module.ifo': files['module.ifo'] })
    expect(theirs('theirs', 'loose', ...['base.hak', 'top.hak', 'inn.tlk'].map((name) => `dist/release/${name}`))).toBe(
      sha1,
    )
  },
)
