// These tests need the file system and the registry of Windows. `npm run test:windows` runs them.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { expect, onTestFinished, test } from 'vitest'
import { CONFIG, codes, DEMO, holds, script, startWatch } from './watch-rig.ts'

const EXCLUSIVE = 0x10000000
const HAK = {
  'modbuild.yaml':
    'targets:\n  text: { out: a.tlk, sources: text }\n  hak: { out: a.hak, sources: src, uses: [text] }\n',
  'text/a.tlk.yaml': 'entries: { 0: one }\n',
  'src/a.txt': 'one',
}
const EDITED = { 'text/a.tlk.yaml': 'entries: { 0: two }\n', 'src/a.txt': 'two' }

/** Opens a file in another process, until the returned function is called or `until` is a path that exists. */
async function hold(path, { flags = EXCLUSIVE, until = '' } = {}) {
  const program = `
    const fs = require('node:fs')
    fs.openSync(process.argv[1], ${flags})
    console.log('open')
    setInterval(() => process.argv[2] && fs.existsSync(process.argv[2]) && setTimeout(process.exit, 300), 10)`
  const child = spawn(process.execPath, ['-e', program, path, until])
  const ended = once(child, 'exit')
  const release = () => child.kill() && ended
  onTestFinished(release)
  expect(`${await Promise.race([once(child.stdout, 'data'), ended])}`).toContain('open')
  return release
}

test.each([
  ['hak/a.hak', EXCLUSIVE],
  ['tlk/a.tlk', EXCLUSIVE],
  ['hak/a.hak', 0],
  ['tlk/a.tlk', 0],
])('while %s is held (flags %i), an install and an undo change nothing, and name it', async (name, flags) => {
  const mod = project(HAK)
  const install = (...args) => mod.json('install', '--user-dir', 'game', ...args)
  install()
  const before = mod.tree('game')
  mod.write(EDITED)
  const release = await hold(mod.path(`game/${name}`), { flags })
  for (const { ok, diagnostics } of [install(), install('--undo')]) {
    expect(ok).toBe(false)
    expect(diagnostics.at(-1).message).toContain(`${mod.path(`game/${name}`)}: another program has it open`)
  }
  await release()
  expect(mod.tree('game')).toEqual(before)
  expect(install().status).toBe(0)
  expect(['hak/a.hak', 'tlk/a.tlk'].map((each) => mod.read(`game/${each}`))).toEqual(
    ['a.hak', 'a.tlk'].map((each) => mod.read(`dist/${each}`)),
  )
})

test('a file that is held for a moment is waited for', async () => {
  const mod = project(HAK)
  mod.json('install', '--user-dir', 'game')
  mod.write({ ...EDITED, 'dist/a.hak': null })
  await hold(mod.path('game/hak/a.hak'), { until: mod.path('dist/a.hak') })
  expect(mod.json('install', '--user-dir', 'game').status).toBe(0)
  expect(`${mod.archive('game/hak/a.hak').get('a.txt')}`).toBe('two')
})

test('a held output is named and kept, and a held snapshot stops nothing', async () => {
  const mod = project(HAK)
  for (let count = 0; count < 20 && !existsSync(mod.path('.modbuild/snapshot')); count++) mod.run()
  const release = await hold(mod.path('dist/a.hak'), { flags: 0 })
  await hold(mod.path('.modbuild/snapshot'), { flags: 0 })
  mod.write(EDITED)
  expect(mod.json().diagnostics.at(-1)).toMatchObject({ code: 'io/cannot-write', file: 'dist/a.hak' })
  await release()
  expect(mod.json().status).toBe(0)
  expect([mod.list('dist'), `${mod.archive('dist/a.hak').get('a.txt')}`]).toEqual([['a.hak', 'a.tlk'], 'two'])
})

test('a project is the same in any case of its drive letter and its folders', () => {
  const mod = project({ ...DEMO, 'modbuild.yaml': `${CONFIG}  loose: { out: loose/, sources: [src] }\n` })
  const install = (root, ...args) => mod.json('install', '-C', root, '--user-dir', 'game', '--no-cache', ...args)
  expect(install(mod.root.toUpperCase()).status).toBe(0)
  mod.write({ 'src/a.nss': script(2), 'src/b.nss': null })
  expect(codes(install(mod.root.toLowerCase()))).not.toContain('install/foreign')
  expect(mod.list('dist/loose')).not.toContain('b.ncs')
  expect(existsSync(mod.path('.modbuild-backups'))).toBe(false)
  install(mod.root, '--undo')
  expect(mod.tree('game')).toEqual({})
})

test('a folder output keeps a file that it wrote over one in other letter case', () => {
  const mod = project({
    'modbuild.yaml': 'targets: { loose: { out: loose/, sources: src } }',
    'src/note.txt': 'new',
    'dist/loose/Note.TXT': 'old',
  })
  for (const flags of [[], ['--no-cache'], []]) {
    expect(mod.json(...flags).status).toBe(0)
    expect(Object.values(mod.tree('dist/loose'))).toEqual(['new'])
  }
})

test('globs and arguments are read as Windows writes them, and paths are shown as the disk has them', () => {
  const mod = project({
    'src/a.nss': 'void main() { oops(); }',
    'more/b.nss': 'void main() {}',
    'more/c.nss': 'void main() {}',
  })
  const fromDrive = mod
    .path('more/b.nss')
    .replace(/^(.:\\)[^\\]+/, '$1*')
    .replaceAll('\\', '/')
  mod.write({ 'modbuild.yaml': `targets: { mod: { out: a.hak, sources: [SRC, ${JSON.stringify(fromDrive)}] } }` })
  expect(mod.json('--keep-going').diagnostics[0].file).toBe('src/a.nss')
  expect([...mod.archive('dist/a.hak').keys()]).toContain('b.ncs')
  expect(mod.run('compile', 'more\\*.NSS', '--out', 'out').status).toBe(0)
  expect(mod.list('out')).toEqual(['b.ncs', 'c.ncs'])
})

test('a batch file can stand for the game, and gets each argument whole', () => {
  const mod = project({
    ...DEMO,
    'bin/run.bat': `@"${process.execPath}" note.cjs %*\r\n`,
    'bin/note.cjs': "require('node:fs').writeFileSync('started', JSON.stringify(process.argv.slice(2)))",
  })
  expect(mod.run('play', '--bin', 'bin/run.bat', '--user-dir', 'my game & more').status).toBe(0)
  expect(JSON.parse(mod.read('bin/started'))).toEqual([
    '-userdirectory',
    mod.path('my game & more'),
    '+LoadNewModule',
    'demo',
  ])
})

test('watch lets folders be renamed and deleted, and reloads while the module is held', async () => {
  const mod = project({ ...DEMO, 'src/one/two/c.nss': script(3) })
  const watch = await startWatch(mod, '--install', '--user-dir', 'game')
  await hold(mod.path('game/modules/demo.mod'))
  renameSync(mod.path('src/one'), mod.path('src/moved'))
  mod.write({ 'src/moved/two/c.nss': script(4) })
  await watch.until(() => holds(mod.path('game/development/c.nss'), script(4)))
  rmSync(mod.path('src/moved'), { recursive: true })
  await watch.until(() => !existsSync(mod.path('game/development/c.nss')))
})

// This changes the registry, which is ours to change only under Wine.
test.skipIf(!process.env.MODBUILD_HOST_BUILDS)(
  'the registry leads to a moved Documents and to the game (needs Wine)',
  () => {
    const mod = project({
      ...DEMO,
      '.home/Documents/Neverwinter Nights/left over.txt': '',
      '.home/Облако/Dokumente/Neverwinter Nights/nwn.ini': '',
      'Spiele/Jürgen/NWN/data/nwn_base.key': '',
    })
    const set = (key, ...value) =>
      execFileSync(join(process.env.windir, 'System32/reg.exe'), ['add', key, '/f', '/v', ...value])
    const folders = 'HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\User Shell Folders'
    set(folders, 'Personal', '/t', 'REG_EXPAND_SZ', '/d', '%USERPROFILE%\\Облако\\Dokumente')
    mod.env.windir = process.env.windir
    expect(mod.json('install').installed).toEqual([
      mod.path('.home/Облако/Dokumente/Neverwinter Nights/modules/demo.mod'),
    ])
    set('HKLM\\SOFTWARE\\WOW6432Node\\GOG.com\\Games\\1097893768', 'path', '/d', mod.path('Spiele/Jürgen/NWN'))
    expect(JSON.stringify(mod.json('doctor'))).toContain('Jürgen')
  },
)
