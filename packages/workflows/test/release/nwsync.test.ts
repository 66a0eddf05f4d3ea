import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { existsSync, statSync } from 'node:fs'
import { compress, init } from '@bokuweb/zstd-wasm'
import { findField, readGff, writeGff } from '@modbuild/gff'
import { tempFolder } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { decompress } from 'fzstd'
import { describe, expect, test } from 'vitest'
import { nwsyncContent } from '../../src/release/nwsync/content.ts'
import { isWholeNwsyncData, writeNwsyncData } from '../../src/release/nwsync/format.ts'
import { addToRepository } from '../../src/release/nwsync/repository.ts'
import { CONFIG, codes, inn, moduleFiles, needing } from './mods.ts'
import { noise } from './noise.ts'

const hasPeer = !spawnSync('nwn_nwsync_write', ['--version']).error
const UUID = '11111111-2222-4333-8444-555555555555'
const EXTENSIONS = { 10: 'txt', 2010: 'ncs', 2012: 'are', 2014: 'ifo', 2017: '2da', 2018: 'tlk', 2023: 'git' }

const number = (value) => ({ type: 'int', value })
const list = (...items) => ({ type: 'list', value: items.map((item) => ({ __struct_id: 1, ...item })) })
const ODD_MODULE = moduleFiles({
  ...needing('inn', 'top', 'base'),
  Mod_Name: { type: 'cexolocstring', value: { 0: 'Inn', 2: 'Auberge', 4: 'Gasthaus', 6: 'Locanda', 8: 'Posada' } },
  Outer: list({ A: number(1), Inner: list({ Bb: number(2), Ccc: number(3) }, {}) }, {}),
  Single: { type: 'struct', __struct_id: 2, value: { __struct_id: 2, Dddd: number(4), More: list() } },
})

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
    expect(hash('sha1', bytes)).toBe(sha1)
    if (nameAt(at + 24) !== 'module.ifo') expect(bytes.length).toBe(manifest.readUInt32LE(at + 20))
    files.push([nameAt(at + 24), bytes])
  }
  for (; at < manifest.length; at += 22) files.push([nameAt(at + 4), files[manifest.readUInt32LE(at)][1]])
  return { files: Object.fromEntries(files), facts: JSON.parse(mod.read(`sync/manifests/${latest}.json`)) }
}

test('a module stands for its haks and talk table, and only what is new or damaged is written', () => {
  const mod = inn()
  const first = release(mod).nwsync
  // nwn_nwsync_write 2.1.1 gives this hash too.
  expect(first).toEqual({ sha1: '9e94b20c691d8b2be9de21bc90cba9cfb43e5947', resources: 5, written: 4 })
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

// Each expected hash is what nwn_nwsync_write 2.1.1 made of the same files. If that program is on the path, the
// tests also run it, which is how a new hash is recorded.
describe('the same manifest as nwn_nwsync_write', () => {
  const WITH_MODULE = ['--with-module', `--mod-uuid=${UUID}`]

  function comparedWithPeer(sha1, folder, ...args) {
    if (!hasPeer) return sha1
    folder.write({ 'theirs/latest': '', 'dist/release/.keep': '' })
    const { status, stdout, stderr } = spawnSync('nwn_nwsync_write', ['--path', 'dist/release', 'theirs', ...args], {
      cwd: folder.root,
    })
    expect(status, String(stderr)).toBe(0)
    expect(sha1).toBe(JSON.parse(stdout).sha1)
    return sha1
  }

  test('for haks, and for a module with and without its content', () => {
    const mod = inn(ODD_MODULE)
    const sha1Of = (...args) => release(mod, ...args).nwsync.sha1
    expect([
      comparedWithPeer(sha1Of('top', 'base'), mod, 'dist/release/base.hak', 'dist/release/top.hak'),
      comparedWithPeer(sha1Of(), mod, 'dist/release/Inn.mod'),
      comparedWithPeer(sha1Of('--nwsync-module', '--nwsync-uuid', UUID), mod, ...WITH_MODULE, 'dist/release/Inn.mod'),
    ]).toEqual([
      'dbc9e04432813d83e733360a20dc017e998abf50',
      '9e94b20c691d8b2be9de21bc90cba9cfb43e5947',
      'f29ad6d0533a9b525a529f484048f4c5d768701b',
    ])
  })

  test('whatever fields the module has', async () => {
    const folder = tempFolder()
    const hashes = []
    for (let round = 0; round < 30; round++) {
      const labels = Array.from({ length: round * 4 }, (_, index) =>
        hash('sha1', `${round} ${index}`, 'base64url').slice(0, 1 + ((round + index) % 16)),
      )
      if (round % 2) labels.splice(round, 0, 'Mod_HakList')
      if (round % 3) labels.splice(round * 2, 0, 'Mod_UUID')
      const fields = [...new Set(labels)].map((label) =>
        label === 'Mod_HakList'
          ? { label, type: 'list', value: [] }
          : { label, type: 'cexostring', value: label === 'Mod_UUID' ? '' : label },
      )
      for (const label of ['Mod_Name', 'Mod_Description'])
        fields.push({
          label,
          type: 'cexolocstring',
          value: { strref: 0xffffffff, texts: [{ language: 0, text: 'A' }] },
        })
      folder.write({
        'm/module.ifo': writeGff({ fileType: 'IFO ', version: 'V3.2', root: { id: 0xffffffff, fields } }),
      })
      const content = nwsyncContent([folder.path('m')], { withModule: true, uuid: UUID })
      const { sha1 } = await addToRepository(folder.path('ours'), content, { created: 0, createdWith: '' })
      hashes.push(comparedWithPeer(sha1, folder, ...WITH_MODULE, 'm'))
    }
    expect(hash('sha1', hashes.join())).toBe('ce0080f9e104c2e751465d18546b377d181e2f7a')
  })
})
