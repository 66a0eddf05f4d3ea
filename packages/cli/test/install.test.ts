import { chmodSync, existsSync, readdirSync } from 'node:fs'
import { project } from '@modbuild/tools/rig'
import { installedCopy } from '@modbuild/workflows/install'
import { expect, test } from 'vitest'
import { CONFIG, codes, DEMO, item, script, startWatch } from './watch-rig.ts'

const GAME = 'mitt spel å'
const NASHER = {
  ...DEMO,
  'nasher.cfg': '[package]\n[sources]\ninclude = "src/*"\n[target]\nname = "mod"\nfile = "Demo.mod"\n',
}
delete NASHER['modbuild.yaml']

function setUp(files = DEMO) {
  const mod = project(files)
  const backups = () => {
    const folder = mod.path(`${GAME}/.modbuild-installs/backups`)
    const found = readdirSync(folder, { recursive: true, withFileTypes: true }).filter(
      (e) => e.isFile() && e.name !== '.gitignore',
    )
    return found.map((entry) => `${mod.read(`${entry.parentPath.slice(mod.root.length)}/${entry.name}`)}`)
  }
  return { mod, backups, install: (...args) => mod.json('install', '--user-dir', GAME, ...args) }
}

test('each output goes to its folder, as the disk spells it, and an undo removes only those', () => {
  const more = '  hak: { out: art.hak, sources: [art] }\n  loose: { out: loose/, sources: [extra] }\n'
  const { mod, install } = setUp({
    ...DEMO,
    'modbuild.yaml': CONFIG + more,
    'art/x.txt': 'x',
    'extra/y.txt': 'y',
    [`${GAME}/Override/theirs.txt`]: '',
  })
  expect(install().installed).toEqual(
    ['modules/demo.mod', 'hak/art.hak', 'Override'].map((name) => mod.path(`${GAME}/${name}`)),
  )
  expect(mod.read(`${GAME}/modules/demo.mod`)).toEqual(mod.read('dist/demo.mod'))
  mod.write({ 'extra/y.txt': null, 'extra/z.txt': 'z', '.modbuild': null })
  expect(install().ok).toBe(true)
  expect(mod.list(`${GAME}/Override`)).toEqual(['theirs.txt', 'z.txt'])
  expect(install('--undo', 'hak').undone).toEqual([mod.path(`${GAME}/hak/art.hak`)])
  install('--undo')
  expect([mod.list(`${GAME}/modules`), mod.list(`${GAME}/Override`)]).toEqual([[], ['theirs.txt']])
})

test('work from the toolset stops an install and an undo; --force keeps it, and an undo brings it back', () => {
  const { mod, install, backups } = setUp()
  install()
  mod.write({ [`${GAME}/modules/demo.mod`]: 'toolset work', 'src/a.nss': script(2) })
  const refused = install()
  expect(refused).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'install/edited', hint: expect.stringContaining('unpack') }],
  })
  expect(install('--undo').status).toBe(1)
  expect(install('--force').status).toBe(0)
  expect(mod.read(`${GAME}/modules/demo.mod`)).toEqual(mod.read('dist/demo.mod'))
  expect(backups()).toEqual(['toolset work'])
  mod.write({ 'src/a.nss': script(3) })
  expect(install().status).toBe(0)
  install('--undo')
  expect(`${mod.read(`${GAME}/modules/demo.mod`)}`).toBe('toolset work')
  expect(codes(install())).toEqual(['install/foreign'])
})

test('a copy that was unpacked may be replaced, unless it has changed again', async () => {
  const { mod, install, backups } = setUp({ ...DEMO, [`${GAME}/modules/demo.mod`]: 'first' })
  const unpack = () => installedCopy(mod.root, mod.path(`${GAME}/modules/demo.mod`)).noteUnpacked()
  expect(install().status).toBe(1)
  await unpack()
  expect(install('--undo').undone).toEqual([])
  mod.write({ [`${GAME}/modules/demo.mod`]: 'second' })
  expect(install().status).toBe(1)
  await unpack()
  expect(install().status).toBe(0)
  expect(backups()).toEqual(['second'])
})

test.each(['demo.mod', 'demo'])(
  'after unpacking toolset work from %s, an install goes ahead and keeps newer edits',
  (copy) => {
    const { mod, install } = setUp()
    install('--module-folder')
    const toolset = project({ ...DEMO, 'src/sword.uti.json': item('from the toolset') })
    toolset.run('build')
    const saved =
      copy === 'demo'
        ? { [`${GAME}/modules/demo/sword.uti`]: toolset.archive('dist/demo.mod').get('sword.uti') }
        : { [`${GAME}/modules/demo.mod`]: toolset.read('dist/demo.mod') }
    mod.write({ ...saved, 'src/a.nss': script(2), 'src/new.nss': script(3) })
    expect(codes(install())).toEqual(['install/edited'])
    const unpacked = mod.json('unpack', `${GAME}/modules/${copy}`, '--prune')
    expect(unpacked).toMatchObject({ status: 0, updated: ['src/sword.uti.json'], removed: [] })
    expect(install().status).toBe(0)
    const installed = mod.archive(`${GAME}/modules/demo.mod`)
    expect([`${installed.get('a.nss')}`, `${installed.get('sword.uti')}`]).toEqual([
      script(2),
      expect.stringContaining('from the toolset'),
    ])
  },
)

test("a nasher project gets the module's folder too, and a file added there is not lost", () => {
  const { mod, install } = setUp(NASHER)
  install()
  const folder = `${GAME}/modules/Demo`
  expect(new Map(mod.list(folder).map((name) => [name, mod.read(`${folder}/${name}`)]))).toEqual(
    mod.archive('Demo.mod'),
  )
  mod.write({ [`${folder}/new.utc`]: 'toolset work', 'src/b.nss': null })
  const before = mod.read(`${GAME}/modules/Demo.mod`)
  expect(codes(install())).toEqual(['install/foreign'])
  expect(mod.read(`${GAME}/modules/Demo.mod`)).toEqual(before)
  install('--force')
  expect(install().ok).toBe(true)
  expect(mod.list(folder)).toEqual([...mod.archive('Demo.mod').keys()])
  install('--undo')
  expect(mod.list(folder)).toEqual(['new.utc'])
})

test('a failed build installs nothing, and a record that leads out of the game is refused', () => {
  const { mod, install } = setUp({ ...DEMO, 'src/a.nss': 'void main() { oops }' })
  expect(install('--keep-going').status).toBe(1)
  expect(existsSync(mod.path(GAME))).toBe(false)
  mod.write(DEMO)
  install()
  const record = `${GAME}/.modbuild-installs/${mod.list(`${GAME}/.modbuild-installs`).find((name) => name.endsWith('.json'))}`
  mod.write({ [record]: `${mod.read(record)}`.replace('modules/demo.mod', '../dist/demo.mod') })
  expect(codes(install('--undo'))).toEqual(['install/bad-record'])
  expect(existsSync(mod.path('dist/demo.mod'))).toBe(true)
})

test('it follows nwn.ini to a moved folder, and refuses one that does not exist', () => {
  const { mod, install } = setUp({ ...DEMO, [`${GAME}/nwn.ini`]: '[Alias]\r\nMODULES=..\\big disk\r\n' })
  expect(codes(install())).toEqual(['install/moved-folder'])
  mod.write({ 'big disk/other.mod': '' })
  expect(install().installed).toEqual([mod.path('big disk/demo.mod')])
  const toolset = project({ ...DEMO, 'src/sword.uti.json': item('from the toolset') })
  toolset.run('build')
  mod.write({ 'big disk/demo.mod': toolset.read('dist/demo.mod') })
  expect(mod.json('unpack', 'big disk/demo.mod', '--user-dir', GAME).updated).toEqual(['src/sword.uti.json'])
  expect(install().status).toBe(0)
  expect(mod.list(GAME)).toEqual(['.modbuild-installs', 'nwn.ini'])
})

test('where one folder serves for installing and hot reloading, an undo still restores the original', async () => {
  const config = 'game: kotor\ntargets:\n  loose: { out: loose/, sources: [src] }\n'
  const { mod, install } = setUp({
    'modbuild.yaml': config,
    'src/x.txt': 'one',
    [`${GAME}/override/x.txt`]: 'original',
  })
  install('--force')
  const watch = await startWatch(mod, '--install', '--user-dir', GAME)
  expect(codes(await watch.after(() => mod.write({ 'src/x.txt': 'two' })))).toEqual([])
  await watch.stop()
  expect(`${mod.read(`${GAME}/override/x.txt`)}`).toBe('two')
  expect(install('--undo').ok).toBe(true)
  expect(`${mod.read(`${GAME}/override/x.txt`)}`).toBe('original')
})

test.skipIf(process.platform !== 'linux')('play and serve start the program in its folder, with the module', () => {
  const program = '#!/bin/sh\nprintf "%s|" "$0" "$@" > started\n'
  const { mod } = setUp({
    ...DEMO,
    'nwn/bin/linux-x86/nwmain-linux': program,
    'nwn/bin/linux-x86/nwserver-linux': program,
  })
  const bin = (name) => mod.path(`nwn/bin/linux-x86/${name}-linux`)
  const start = (...args) => {
    expect(mod.run(...args, '--user-dir', GAME, '--game-data', 'nwn').status).toBe(0)
    return `${mod.read('nwn/bin/linux-x86/started')}`.split('|').slice(0, -1)
  }
  for (const name of ['nwmain', 'nwserver']) chmodSync(bin(name), 0o755)
  expect(start('play')).toEqual([bin('nwmain'), '-userdirectory', mod.path(GAME), '+LoadNewModule', 'demo'])
  expect(start('play', '--test').slice(-2)).toEqual(['+TestNewModule', 'demo'])
  expect(start('serve')).toEqual([bin('nwserver'), '-userdirectory', mod.path(GAME), '-module', 'demo'])
  expect(codes(mod.json('serve', '--user-dir', GAME))).toEqual(['usage/no-program'])
})
