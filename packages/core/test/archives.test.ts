import { readdirSync, writeFileSync } from 'node:fs'
import { hashOf, isStale } from '@modbuild/contract'
import { tempFolder } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fillGaps } from '../src/build/filling.ts'
import { NewArchive } from '../src/build/new-archive.ts'
import { Store } from '../src/cache/store.ts'
import { engine, listPackager, textOf, toyPlugin } from './rig.ts'

const leftovers = (folder) => readdirSync(folder).filter((name) => name.endsWith('.modbuild-tmp'))

test('an archive that is patched from the last one holds what a new one would', async () => {
  const bare = { ...listPackager, pack: (job) => job.resources.forEach(job.copy) }
  const rig = engine({ 'src/z.in': 'end' }, toyPlugin(textOf, { packagers: [bare] }))
  const texts = { z: 'end' }
  const edit = fc.tuple(fc.constantFrom('a', 'b', 'c', 'z'), fc.constantFrom('', 'x', 'y', 'longer', 'other!'))
  for (const [name, text] of fc.sample(edit, { seed: 17, numRuns: 40 })) {
    texts[name] = text
    writeFileSync(rig.path(`src/${name}.in`), text)
    await rig.build()
    const names = Object.keys(texts).sort()
    expect(rig.read('out.list').toString()).toBe(names.map((each) => texts[each]).join(''))
  }
  expect(leftovers(rig.root)).toEqual([])
})

test('the early copy is given up by a build that fails, and is not trusted once the archive has changed', async () => {
  const plugin = toyPlugin((context, path) => {
    const text = textOf(context, path)
    if (text === 'bad') context.report({ severity: 'error', code: 'toy/bad', message: 'Bad.' })
    if (text === 'rude') writeFileSync(rig.path('out.list'), 'a=?\nb=?\n')
    return text
  })
  const rig = engine({ 'src/a.in': '1', 'src/b.in': '2' }, plugin)
  await rig.build()
  writeFileSync(rig.path('src/b.in'), 'bad')
  expect((await rig.build()).codes).toEqual(['toy/bad'])
  expect([rig.output(), leftovers(rig.root)]).toEqual([['a=1', 'b=2'], []])
  writeFileSync(rig.path('src/b.in'), 'rude')
  expect((await rig.build()).codes).toEqual(['output/backed-up'])
  expect([rig.output(), leftovers(rig.root)]).toEqual([['a=1', 'b=rude'], []])
})

/** Three large results and a file. `work` stands for the worker. */
async function filled(work) {
  const folder = tempFolder({ 'd.txt': 'file' })
  const storeFolder = folder.path('store')
  const store = new Store(storeFolder, new Map())
  const contents = ['a', 'b', 'c'].map((letter) => Buffer.alloc(1_500_000, letter))
  const resources = [
    ...contents.map((bytes, name) => ({ name, hash: store.put(bytes), size: bytes.length })),
    { name: 'd', hash: hashOf('file'), size: 4, file: 'd.txt' },
  ]
  const archive = await NewArchive.start({
    store,
    resources,
    scope: { settings: {}, locate: (file) => ({ path: folder.path(file) }) },
    path: folder.path('out.list'),
    fileName: 'out.list',
    packager: listPackager,
    filler: { storeFolder, send: async (order) => work(order, folder) },
  })
  try {
    ;(await archive.finish()).commit()
    return folder.read('out.list').toString() === `${contents.map((bytes, i) => `${i}=${bytes}\n`).join('')}d=file\n`
  } finally {
    await archive.close()
    store.close()
  }
}

test('gaps are filled alike by a worker that works, that never starts, and that fails midway', async () => {
  expect(await filled(fillGaps)).toBe(true)
  expect(await filled(() => {})).toBe(true)
  const fail = (order) => expect(() => fillGaps({ ...order, storeFolder: `${order.storeFolder}-gone` })).toThrow()
  expect(await filled(fail)).toBe(true)
})

test.each(['store', 'file'])('what a worker packs is checked against its hash: a changed %s', async (what) => {
  const spoil = (order, folder) => {
    writeFileSync(folder.path(what === 'file' ? 'd.txt' : `store/${readdirSync(order.storeFolder)[0]}`), 'junk')
    expect(() => fillGaps(order)).toThrow()
  }
  expect(isStale(await filled(spoil).catch((error) => error))).toBe(true)
})
