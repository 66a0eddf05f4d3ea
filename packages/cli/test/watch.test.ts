import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { movePath } from '@modbuild/files'
import { canLink, project } from '@modbuild/tools/rig'
import { seeded } from '@modbuild/tools/seeded'
import { expect, test } from 'vitest'
import { CONFIG, codes, DEMO, holds, item, library, script, startWatch } from './watch-rig.ts'

/** Waits until the watched output equals that of a build with no cache, or both fail alike. */
async function expectSettled(mod, watch, out = 'demo.mod') {
  const clean = mod.json('build', '--no-cache', '--out', '.clean')
  const text = JSON.stringify(clean.diagnostics)
  const sameReport = () => JSON.stringify(watch.rounds.at(-1).diagnostics) === text
  await watch.until(() => sameReport() && (!clean.ok || holds(mod.path(`dist/${out}`), mod.read(`.clean/${out}`))))
  return clean.ok
}

test('hundreds of random edits leave the output and the hot-reloaded files as a clean build has them', async () => {
  const random = seeded(5)
  const mod = project(DEMO)
  const watch = await startWatch(mod, '--install', '--user-dir', '.game')
  const installed = mod.archive('.game/modules/demo.mod')
  const places = new Map()
  let folders = 0
  const save = (path, text) => {
    if (random(3) > 0) return mod.write({ [path]: text })
    mod.write({ [`${path}~`]: text })
    movePath(mod.path(`${path}~`), mod.path(path))
  }
  const put = (name, text) => {
    if (!places.has(name)) places.set(name, `src/${['one', 'Två ord', 'one/deep'][random(3)]}`)
    save(`${places.get(name)}/${name}`, text)
  }
  const someName = () => [...places.keys()][random(places.size)]
  const edits = [
    () => put(`S${random(12)}.NSS`, script(random(100))),
    () => put(`i${random(12)}.uti.json`, item(`tag${random(100)}`)),
    () => save('src/a.nss', script(random(100))),
    () => save('src/lib.nss', library(random(100))),
    () => save('src/lib.nss', `// ${random(100)}\n${mod.read('src/lib.nss')}`),
    () => save('src/lib.nss', 'int Lib() { return }'),
    () => save('src/sword.uti.json', '{ "broken'),
    () => save('modbuild.yaml', random(3) ? `scripts: { optimize: ${random(2) * 2} }\n${CONFIG}` : 'targets: ['),
    (name = someName()) => {
      if (name) mod.write({ [`${places.get(name)}/${name}`]: null })
      places.delete(name)
    },
    (name = someName()) => {
      if (!name) return
      const [from, to] = [places.get(name), `src/moved${folders++}`]
      movePath(mod.path(from), mod.path(to))
      for (const [other, place] of places) {
        if (`${place}/`.startsWith(`${from}/`)) places.set(other, to + place.slice(from.length))
      }
    },
  ]
  let good = 0
  for (let round = 0; round < 20; round++) {
    for (let count = 0; count < 15; count++) {
      edits[random(edits.length)]()
      await sleep(random(4) * random(12))
    }
    if (round % 4 !== 0) {
      mod.write({ 'src/lib.nss': library(round), 'src/sword.uti.json': item(`r${round}`), 'modbuild.yaml': CONFIG })
    }
    if (!(await expectSettled(mod, watch))) continue
    good++
    const built = mod.archive('dist/demo.mod')
    const inGame = (name, bytes) =>
      existsSync(mod.path(`.game/development/${name}`))
        ? holds(mod.path(`.game/development/${name}`), bytes)
        : installed.get(name)?.equals(bytes)
    const isOrphan = (name) => !name.startsWith('.') && !built.has(name)
    await watch.until(
      () => [...built].every(([name, bytes]) => inGame(name, bytes)) && !mod.list('.game/development').some(isOrphan),
    )
  }
  expect(good).toBeGreaterThanOrEqual(15)
  expect(good).toBeLessThan(20)
  expect(existsSync(mod.path('.modbuild-backups'))).toBe(false)
}, 120_000)

test('an edit reruns only what it reaches, and Ctrl-C leaves nothing behind', async ({ skip }) => {
  const mod = project(DEMO)
  const watch = await startWatch(mod, '--no-cache')
  const round = await watch.after(() => mod.write({ 'src/b.nss': 'void main() { PrintInteger(3); }' }))
  expect(round).toMatchObject({ ok: true, tasks: { ran: 1 }, outputs: ['dist/demo.mod'] })
  skip(process.platform === 'win32', 'Node cannot send Ctrl-C to one process of Windows')
  mod.write({ 'src/a.nss': script(9) })
  expect(await watch.stop()).toBe(0)
  expect(mod.list('dist')).toEqual(['demo.mod'])
  expect(existsSync(mod.path('.modbuild'))).toBe(false)
})

test('it follows a checkout of thousands of files, and a source folder that is replaced', async () => {
  const mod = project(DEMO)
  const watch = await startWatch(mod)
  mod.write(Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`src/d${i % 40}/t${i}.txt`, `${i}`])))
  await expectSettled(mod, watch)
  expect(mod.archive('dist/demo.mod').size).toBe(2006)
  rmSync(mod.path('src'), { recursive: true })
  await expectSettled(mod, watch)
  mod.write(DEMO)
  await expectSettled(mod, watch)
  mod.write({ 'src/a.nss': script(7) })
  await expectSettled(mod, watch)
})

test('it follows what the config imports, and outlives a broken config', async () => {
  const mod = project({
    ...DEMO,
    'modbuild.config.ts':
      "import { out } from './conf/names.ts'\nexport default { targets: { mod: { out, sources: 'src' } } }",
    'conf/names.ts': "export const out = 'one.mod",
  })
  mod.write({ 'modbuild.yaml': null })
  const watch = await startWatch(mod)
  expect(watch.rounds[0].ok).toBe(false)
  for (const out of ['one.mod', 'two.mod']) {
    mod.write({ 'conf/names.ts': `export const out = '${out}'` })
    await watch.until(() => existsSync(mod.path(`dist/${out}`)))
  }
})

test.each([[[]], [['--poll']]])(
  'with %j it sees links, odd paths, and an edit that keeps size and time',
  async (flags) => {
    const [far, lone] = canLink() ? ['far', 'lone.txt'] : ['mina källor/link', 'mina källor/b.txt']
    const mod = project({
      'modbuild.yaml': "targets:\n  mod: { out: demo.mod, sources: ['mina källor\\**\\*.txt'] }\n",
      [`${far}/A.TXT`]: 'one',
      [lone]: 'one',
    })
    if (canLink()) {
      mkdirSync(mod.path('mina källor'))
      symlinkSync(mod.path(far), mod.path('mina källor/link'), 'junction')
      symlinkSync(mod.path(lone), mod.path('mina källor/b.txt'))
    }
    utimesSync(mod.path(`${far}/A.TXT`), 1e9, 1e9)
    const watch = await startWatch(mod, ...flags)
    const packed = (name, text) => watch.until(() => `${mod.archive('dist/demo.mod').get(name)}` === text)
    mod.write({ [`${far}/A.TXT`]: 'two' })
    utimesSync(mod.path(`${far}/A.TXT`), 1e9, 1e9)
    await packed('a.txt', 'two')
    mod.write({ [`${far}/sub/c.txt`]: 'new' })
    await packed('c.txt', 'new')
    mod.write({ [lone]: 'two' })
    await packed('b.txt', 'two')
    expect(watch.rounds.every(({ ok }) => ok)).toBe(true)
  },
)

test('hot reloading comes before packing, and touches only its own files', async () => {
  const mod = project({ ...DEMO, 'game/development/B.ncs': 'theirs', 'game/development/other.ncs': 'theirs' })
  const watch = await startWatch(mod, '--install', '--user-dir', 'game')
  const { reloaded } = await watch.after(() => mod.write({ 'src/lib.nss': library(5) }))
  expect(reloaded.toSorted()).toEqual(['a.ncs', 'lib.nss'].map((name) => mod.path(`game/development/${name}`)))
  const good = mod.read('game/development/a.ncs')
  expect(good).toEqual(mod.archive('dist/demo.mod').get('a.ncs'))
  expect(statSync(mod.path('game/development/a.ncs')).ctimeMs).toBeLessThanOrEqual(
    statSync(mod.path('dist/demo.mod')).ctimeMs,
  )

  expect((await watch.after(() => mod.write({ 'src/a.nss': 'void main() { oops }' }))).ok).toBe(false)
  expect(mod.read('game/development/a.ncs')).toEqual(good)
  await watch.after(() => mod.write({ 'src/a.nss': null }))
  expect(codes(await watch.after(() => mod.write({ 'src/b.nss': script(3) })))).toEqual(['install/foreign'])
  expect(mod.list('game/development')).toEqual(['B.ncs', 'b.nss', 'lib.nss', 'other.ncs'])

  await watch.stop()
  mod.run('install', '--user-dir', 'game')
  expect(mod.list('game/development')).toEqual(['B.ncs', 'other.ncs'])
  expect(`${mod.read('game/development/B.ncs')}`).toBe('theirs')
})

test('it shares the cache with other commands, and recovers from an output that cannot be written', async () => {
  const mod = project(DEMO)
  const watch = await startWatch(mod, '--install', '--user-dir', '.game')
  expect(mod.run('cache', 'clear').status).toBe(0)
  chmodSync(mod.path('dist/demo.mod'), 0o444)
  expect(codes(await watch.after(() => mod.write({ 'src/a.nss': script(2) })))).toEqual(['io/cannot-write'])
  chmodSync(mod.path('dist/demo.mod'), 0o644)
  mod.write({ 'src/a.nss': script(3) })
  expect(mod.json('build').ok).toBe(true)
  mod.write({ 'src/lib.nss': library(3) })
  await expectSettled(mod, watch)
  expect(readdirSync(mod.path('dist'))).toEqual(['demo.mod'])
})

test('a wrong call ends it at once', () => {
  expect(project(DEMO).run('watch', 'nothing').status).toBe(2)
  expect(codes(project(DEMO).json('watch', '--install'))).toEqual(['usage/no-user-dir'])
})
