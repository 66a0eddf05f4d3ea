import { execFile, spawnSync } from 'node:child_process'
import { appendFileSync, existsSync, lstatSync, renameSync, symlinkSync, utimesSync } from 'node:fs'
import { promisify } from 'node:util'
import { canLink, project } from '@modbuild/tools/rig'
import { MODBUILD } from '@modbuild/tools/root'
import { expect, test } from 'vitest'
import { codes, DEMO, script } from './watch-rig.ts'

function expectClean(mod) {
  mod.run('build', '--no-cache', '--out', '.clean')
  expect(mod.read('dist/demo.mod').equals(mod.read('.clean/demo.mod'))).toBe(true)
}

function backups(mod, name) {
  const folders = existsSync(mod.path('.modbuild-backups')) ? mod.list('.modbuild-backups').slice(1) : []
  return folders.map((folder) => mod.read(`.modbuild-backups/${folder}/${name}`))
}

test.each([[[]], [['--no-cache']]])('with %j an edited output is backed up, and an unedited one is not', (flags) => {
  const mod = project(DEMO)
  mod.run('build', ...flags)
  mod.write({ 'src/a.nss': script(2) })
  expect(codes(mod.json('build', ...flags))).toEqual([])
  appendFileSync(mod.path('dist/demo.mod'), 'toolset work')
  const edited = mod.read('dist/demo.mod')
  expect(codes(mod.json('build', ...flags))).toEqual(['output/backed-up'])
  expect(codes(mod.json('build', ...flags))).toEqual([])
  expect(backups(mod, 'demo.mod')).toEqual([edited])
  expectClean(mod)
})

test('in a folder, an edited file is backed up, a deleted one comes back, and an edited leftover stays', () => {
  const mod = project({ ...DEMO, 'modbuild.yaml': 'targets:\n  mod: { out: loose/, sources: [src] }\n' })
  mod.run('build')
  mod.write({ 'dist/loose/sword.uti': 'mine', 'dist/loose/a.ncs': null, 'dist/loose/b.nss': 'mine', 'src/b.nss': null })
  mod.run('build')
  expect(backups(mod, 'sword.uti').map(String)).toEqual(['mine'])
  expect(mod.list('dist/loose')).toEqual(['a.ncs', 'a.nss', 'b.nss', 'lib.nss', 'sword.uti'])
})

test('with no cache, 100 of 100 deleted sources leave a folder output, and 100 edited ones make no backup', () => {
  const files = (prefix, text) => Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`${prefix}${i}.txt`, text]))
  const config = 'targets:\n  mod: { out: loose/, sources: [src] }\n'
  const mod = project({ 'modbuild.yaml': config, ...files('src/gone', 'one'), ...files('src/kept', 'one') })
  mod.run('build', '--no-cache')
  expect(mod.list('dist/loose')).toHaveLength(200)
  mod.write({ ...files('src/gone', null), ...files('src/kept', 'two') })
  expect(codes(mod.json('build', '--no-cache'))).toEqual([])
  expect(mod.tree('dist/loose')).toEqual(files('kept', 'two'))
  expect(existsSync(mod.path('.modbuild-backups'))).toBe(false)
})

test('an output that is a link stays one', ({ skip }) => {
  skip(!canLink(), 'no links can be made')
  const mod = project(DEMO)
  mod.run('build')
  renameSync(mod.path('dist/demo.mod'), mod.path('real.mod'))
  symlinkSync(mod.path('real.mod'), mod.path('dist/demo.mod'))
  mod.write({ 'src/a.nss': script(2) })
  mod.run('build')
  expect(lstatSync(mod.path('dist/demo.mod')).isSymbolicLink()).toBe(true)
  expectClean(mod)
})

test('an edit that keeps size and time stamp is not missed', () => {
  const mod = project(DEMO)
  for (const number of [1, 2, 3]) {
    mod.write({ 'src/a.nss': script(number) })
    utimesSync(mod.path('src/a.nss'), 1e9, 1e9)
    mod.run('build')
    expect(`${mod.archive('dist/demo.mod').get('a.nss')}`).toBe(script(number))
  }
})

test('builds at the same time wait for each other', async () => {
  const mod = project(DEMO)
  const start = () =>
    promisify(execFile)(process.execPath, [MODBUILD, '--reporter', 'json'], { cwd: mod.root, env: mod.env })
  const reports = (await Promise.all([start(), start(), start()])).map(({ stdout }) => JSON.parse(stdout))
  expect(reports.filter(({ tasks }) => tasks.ran > 0)).toHaveLength(1)
  expectClean(mod)
})

test('cache shows, prunes, verifies and clears, and keeps to its own files', () => {
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`src/s${i}.nss`, script(i + 100)]))
  const mod = project({ ...DEMO, ...many, '.modbuild/notes.txt': 'mine' })
  mod.run('build')
  mod.write({ 'src/a.nss': script(2) })
  mod.run('build')
  expect(mod.json('cache').unusedBytes).toBeGreaterThan(0)
  expect(mod.json('cache', 'prune')).toMatchObject({ status: 0, unusedBytes: 0, results: 33 })
  expect(mod.json('build').tasks.ran).toBe(0)

  // Packs have random names. The largest starts with a script that is not edited below.
  const packs = mod.list('.modbuild/store').map((name) => `.modbuild/store/${name}`)
  const [pack] = packs.sort((a, b) => mod.read(b).length - mod.read(a).length)
  mod.write({ [pack]: mod.read(pack).fill(7, 0, 4), 'dist/demo.mod': null })
  expect(mod.json('cache', 'verify')).toMatchObject({ status: 1, damaged: 1 })
  expect(mod.json('cache', 'verify').status).toBe(0)
  expect(mod.json('build').tasks.ran).toBe(1)
  mod.write({ 'src/a.nss': script(3) })
  mod.run('build')
  mod.write({ '.modbuild/state-changes': 'damaged', 'src/s1.nss': script(4) })
  const { tasks, ...report } = mod.json('build')
  expect(report).toMatchObject({ status: 0, diagnostics: [] })
  // The two builds before have each run one task. Their results are lost unless the state was saved whole since.
  expect([1, 2, 3]).toContain(tasks.ran)
  expectClean(mod)
  expect(mod.json('cache', 'clear').bytes).toBe(0)
  expect(mod.list('.modbuild')).toEqual(['.gitignore', 'history', 'lock', 'notes.txt'])
}, 60_000)

test.skipIf(process.platform === 'win32')(
  'a write that runs out of room is a clear error, and the old output stays',
  () => {
    const mod = project(DEMO)
    mod.run('build')
    const old = mod.read('dist/demo.mod')
    mod.write({ 'src/big.txt': Buffer.alloc(8 << 20) })
    const limited = ['-c', 'ulimit -f 4096; exec "$@"', 'sh', process.execPath, MODBUILD]
    const { status, stderr } = spawnSync('sh', limited, { cwd: mod.root, env: mod.env, encoding: 'utf8' })
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining('Cannot write dist/demo.mod: it would be larger than'),
    ])
    expect([mod.list('dist'), mod.read('dist/demo.mod')]).toEqual([['demo.mod'], old])
  },
)

test.each([['build'], ['test'], ['cache', 'clear'], ['cache', 'prune']])(
  '%s refuses a cache folder in which it would replace files',
  (...args) => {
    const mine = { 'stuff/config/server.ini': 'mine', 'stuff/store/potion.txt': 'mine' }
    const mod = project({ ...DEMO, ...mine })
    expect(codes(mod.json(...args, '--cache-dir', 'stuff'))).toEqual(['cache/in-use'])
    expect(mod.list('stuff')).toEqual(['config', 'store'])
    for (const path of Object.keys(mine)) expect(mod.read(path).toString()).toBe('mine')
  },
)

test('a cache folder may hold other things, may begin with the tests, and may lack its mark', () => {
  const mod = project({ ...DEMO, 'stuff/notes.txt': 'mine' })
  const run = (command) => mod.json(command, '--cache-dir', 'stuff')
  run('test')
  expect(run('build').status).toBe(0)
  mod.write({ 'stuff/modbuild-cache': null, 'dist/demo.mod': null })
  expect(run('build')).toMatchObject({ status: 0, tasks: { ran: 0 } })
  expect(mod.list('stuff')).not.toContain('.gitignore')
})

test.skipIf(process.platform !== 'linux').each([
  ['build', '--out'],
  ['build', '--cache-dir'],
  ['release', '--out'],
  ['test', '--cache-dir'],
  ['graph', '--html'],
])('%s %s in a place that can have no folders is a clear error', (...args) => {
  const { status, diagnostics } = project(DEMO).json(...args, '/proc/none/here.html')
  expect(status).not.toBe(0)
  expect(diagnostics.map(({ code }) => code)).toContain('io/cannot-write')
})
