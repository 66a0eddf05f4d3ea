import { writeErf } from '@modbuild/archives'
import { TargetHistory } from '@modbuild/core'
import { gameProfile } from '@modbuild/games'
import { convertGff } from '@modbuild/gff'
import { project, tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const item = (cost, charges = 0) =>
  JSON.stringify({
    __data_type: 'UTI ',
    Cost: { type: 'dword', value: cost },
    Charges: { type: 'byte', value: charges },
  })
const binary = (text) => convertGff(Buffer.from(text), 'a.json', 'a.uti')
const script = (a, b) => `void main()\n{\n  int a = ${a};\n  int b = ${b};\n}\n`

/** A built project, and a toolset that can open the latest build and save it later. */
function team() {
  const mod = project({
    'modbuild.yaml': 'targets: { m: { out: m.erf, sources: src } }',
    'src/lamp.uti.json': item(1),
    'src/rope.uti.json': item(1),
    'src/go.nss': script(1, 1),
  })
  let opened = new Map()
  const self = {
    mod,
    pull(changes) {
      mod.write(changes)
      expect(mod.run().status).toBe(0)
      return self
    },
    open() {
      opened = mod.archive('dist/m.erf')
      return self
    },
    /** Saves, unpacks, and gives the findings. */
    save(changes, ...flags) {
      for (const [name, content] of Object.entries(changes)) {
        if (content === null) opened.delete(name)
        else opened.set(name, name.endsWith('.uti') ? binary(content) : Buffer.from(content))
      }
      const parts = []
      const resources = [...opened].map(([name, bytes]) => ({ name, size: bytes.length, bytes }))
      writeErf('ERF', resources, gameProfile(), {
        write: (bytes) => parts.push(bytes),
        copy: ({ bytes }) => parts.push(bytes),
      })
      mod.write({ 'saved/m.erf': Buffer.concat(parts) })
      return mod.json('unpack', 'saved/m.erf', ...flags).diagnostics.map(({ code, file }) => `${code} ${file}`)
    },
    values(name) {
      const { Cost, Charges } = JSON.parse(mod.read(`src/${name}.uti.json`))
      return [Cost.value, Charges.value]
    },
  }
  return self.pull({})
}

test("the toolset's work is taken, and what was pulled since it opened the module stays", () => {
  const work = team()
    .open()
    .pull({ 'src/lamp.uti.json': item(2) })
    .pull({ 'src/go.nss': script(2, 1) })
  work.mod.run('cache', 'clear')
  work.pull({})
  expect(work.save({ 'rope.uti': item(7) })).toEqual([
    'unpack/source-newer src/go.nss',
    'unpack/source-newer src/lamp.uti.json',
  ])
  expect([work.values('lamp'), work.values('rope'), String(work.mod.read('src/go.nss'))]).toEqual([
    [2, 0],
    [7, 0],
    script(2, 1),
  ])
})

test('an edit in the toolset to a file that was changed since is merged, but not in a script', () => {
  const work = team()
    .open()
    .pull({ 'src/lamp.uti.json': item(2), 'src/go.nss': script(2, 1) })
  const edits = { 'lamp.uti': item(1, 5), 'go.nss': script(1, 5) }
  expect(work.save(edits)).toEqual(['unpack/conflict src/go.nss'])
  expect(work.values('lamp')).toEqual([2, 5])
  expect([work.save(edits, '--force'), work.values('lamp')]).toEqual([[], [1, 5]])
})

test('the same edits are taken if the toolset started from the newer build', () => {
  const work = team()
    .pull({ 'src/lamp.uti.json': item(2), 'src/go.nss': script(2, 1) })
    .open()
  expect(work.save({ 'lamp.uti': item(2, 5), 'go.nss': script(2, 5) })).toEqual([])
  expect([work.values('lamp'), String(work.mod.read('src/go.nss'))]).toEqual([[2, 5], script(2, 5)])
})

test('another file can show which build that was, even for an edit to the very field that changed', () => {
  const work = team()
    .pull({ 'src/lamp.uti.json': item(2), 'src/go.nss': script(2, 1) })
    .open()
  expect([work.save({ 'lamp.uti': item(3) }), work.values('lamp')]).toEqual([[], [3, 0]])
})

test('a value can be edited again and again in one open module, and set back', () => {
  const work = team().open()
  for (const cost of [5, 6, 1, 5]) {
    expect([work.save({ 'lamp.uti': item(cost) }), work.values('lamp')]).toEqual([[], [cost, 0]])
    work.pull({})
  }
})

test("the toolset's own earlier work does not pass for a sign of a newer build", () => {
  const work = team().open()
  work.save({ 'go.nss': script(9, 9) })
  work.pull({ 'src/lamp.uti.json': item(2) })
  expect([work.save({ 'lamp.uti': item(1, 5) }), work.values('lamp')]).toEqual([[], [2, 5]])
})

test('a merged edit survives each later save of the same open module, with or without a build between', () => {
  const work = team().open()
  work.mod.write({ 'src/lamp.uti.json': item(2) })
  for (const charges of [5, 6, 7, 0]) {
    expect([work.save({ 'lamp.uti': item(1, charges) }), work.values('lamp')]).toEqual([[], [2, charges]])
    if (charges > 5) work.pull({})
  }
  expect([work.save({ 'lamp.uti': item(3, 9) }), work.values('lamp')]).toEqual([
    ['unpack/conflict src/lamp.uti.json'],
    [2, 0],
  ])
})

test('files that were added or deleted since stay so', () => {
  const work = team()
    .open()
    .pull({ 'src/new.uti.json': item(1), 'src/rope.uti.json': null })
  expect(work.save({ 'lamp.uti': null }, '--prune')).toEqual([
    'unpack/source-deleted src/rope.uti.json',
    'unpack/not-pruned src/new.uti.json',
  ])
  expect(work.mod.list('src')).toEqual(['go.nss', 'new.uti.json'])
})

test('the history is bounded, and keeps the latest hash of each resource', () => {
  const folder = tempFolder()
  const history = new TargetHistory(folder.root, 'm')
  history.add({ isComplete: true, hashes: [['first', 'a']] }, [])
  for (let build = 0; build < 30; build++)
    history.add({ hashes: [['big', `${build}`]] }, [Buffer.alloc(2 << 20, build)])
  expect(Object.values(folder.tree())[0].length).toBeLessThan(40 << 20)
  expect(Object.fromEntries(history.read().flatMap(({ hashes }) => hashes))).toEqual({ first: 'a', big: '29' })
  expect(history.read().at(-1).contents).toHaveLength(1)
})
