import { appendFileSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { engine, textOf, toyPlugin } from './rig.ts'

/** Each word of a source is an order: `>a` refers, `=a` defines, `!` warns, `+a` takes in a file, and `?a` finds one. */
function project(files) {
  const part = { name: 'part', shared: true, run: (context, path) => obey(context, path) }
  async function obey(context, path) {
    let text = textOf(context, path)
    for (const [index, word] of text.split('\n').entries()) {
      const [name, place] = [word.slice(1), { file: path, line: index + 1, column: 1 }]
      if (word[0] === '>') context.refer({ kind: 'word', name, ...place })
      if (word[0] === '=') context.define({ kind: 'word', name })
      if (word[0] === '!') context.report({ severity: 'warning', code: 'toy/odd', message: 'Odd.', ...place })
      if (word[0] === '+') text += await context.get(part, name)
      if (word[0] === '?') text += context.find(name)
    }
    return text
  }
  const check = (context) => {
    const message = `${context.resource('opened')?.bytes} ${context.read('src/read.in').bytes}`
    context.report({ severity: 'info', code: 'toy/seen', message })
  }
  const libraries = ({ disk }) => {
    rig.openings++
    const name = disk.read({ path: rig.path('src/names.in') }).toString()
    return [{ kind: 'game', id: 'game', locate: (wanted) => wanted === name && { path: '' }, names: () => [] }]
  }
  const plugin = toyPlugin(obey, { tasks: [part], linker: { check }, libraries })
  const base = { 'src/opened.in': '+parts/o', 'parts/o': 'o', 'src/read.in': 'r', 'src/names.in': 'n' }
  const rig = Object.assign(engine({ ...base, ...files }, plugin), { openings: 0 })
  return rig
}

/** A snapshot needs stamps that are older than a tick of the clock. */
async function settled(rig) {
  await sleep(60)
  return rig.build()
}

async function warm(files) {
  const rig = project(files)
  await rig.build()
  await settled(rig)
  return rig
}

function save(rig, path, text) {
  writeFileSync(rig.path('saving'), text)
  renameSync(rig.path('saving'), rig.path(path))
}

async function expectAsClean(rig) {
  const { diagnostics, ok, tasks } = await settled(rig)
  const output = rig.output()
  const clean = await rig.build({}, { cacheDir: undefined })
  expect([diagnostics, ok, tasks.ran + tasks.cached, output]).toEqual([
    clean.diagnostics,
    clean.ok,
    clean.tasks.ran,
    rig.output(),
  ])
}

const FILES = {
  'src/a.in': '=x\n+parts/p',
  'src/b.in': '>x',
  'src/c.in': '>gone\n?n',
  'parts/p': 'p',
  'parts/quiet': 'q',
  'parts/loud': '=gone',
}

test('edits that state the same names reuse the findings, and ask nothing about other sources', async () => {
  const rig = await warm(FILES)
  rmSync(rig.path('.cache/links'), { recursive: true })
  rig.openings = 0
  for (const [path, text, runs] of [
    ['src/b.in', '\n\n>x', ['src/b.in']],
    ['parts/p', 'other', ['src/a.in']],
    ['src/a.in', '=x\n+parts/quiet', ['src/a.in']],
  ]) {
    save(rig, path, text)
    expect(await settled(rig)).toMatchObject({ runs, written: ['out.list'], codes: ['toy/seen', 'link/undefined'] })
  }
  expect([rig.openings, existsSync(rig.path('.cache/links'))]).toEqual([0, false])
  await expectAsClean(rig)
})

test.each([
  ['a new reference', 'src/b.in', '>y'],
  ['a lost definition', 'src/a.in', '+parts/p'],
  ['a new warning', 'src/b.in', '>x\n!'],
  ['a finding that moves', 'src/c.in', '\n>gone\n?n'],
  ['a definition in a task that is newly asked for', 'src/a.in', '=x\n+parts/loud'],
  ['a definition in a task that was asked for', 'parts/p', '=gone'],
  ['a resource that the linker opened', 'parts/o', 'changed'],
  ['a file that the linker read', 'src/read.in', 'changed'],
  ['a file that a library read', 'src/names.in', 'm'],
  ['a new source', 'src/n.in', '=gone'],
])('after such an edit, a build still notices %s', async (_, path, text) => {
  const rig = await warm(FILES)
  save(rig, 'src/b.in', '>x\n')
  await settled(rig)
  save(rig, path, text)
  await expectAsClean(rig)
})

test.each(['state-changes', 'snapshot'])('a damaged %s is not trusted', async (name) => {
  const rig = await warm({ ...FILES, ...Object.fromEntries([...Array(30).keys()].map((n) => [`src/${n}.in`, ''])) })
  save(rig, 'parts/p', 'second')
  await settled(rig)
  appendFileSync(rig.path(`.cache/${name}`), ' ')
  save(rig, 'src/b.in', '>x\n')
  await expectAsClean(rig)
})
