import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { tempFolder } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, onTestFinished, test } from 'vitest'

const { openWorkspace } = createRequire(import.meta.url)(join(ROOT, 'dist/index.cjs'))

const field = (label, value) => `"${label}": {\n"type": "resref",\n"value": "${value}"\n}`
const chest = (...fields) => `{\n"__data_type": "UTP ",\n${fields.join(',\n')}\n}\n`
const MOD = {
  'modbuild.yaml': 'gameData: game\ntargets: { module: { out: a.mod, sources: src } }',
  'game/stock.nss': 'void main() {}',
  'src/on_open.nss': '#include "lib"\nvoid main() { PrintInteger(Gold()); }\n',
  'src/lib.nss': 'int Gold() { return 1; }\n',
  'src/chest.utp.json': chest(field('OnOpen', 'on_open'), field('OnClosed', 'on_open')),
}

async function open(files = {}, options = {}) {
  const folder = tempFolder({ ...MOD, ...files })
  const workspace = await openWorkspace({ root: folder.root, userDir: folder.path('user'), ...options })
  onTestFinished(() => workspace.close())
  return { ...folder, workspace }
}

const places = (found) => found.map(({ file, line }) => [file, line].filter(Boolean).join(':'))
const problems = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== 'info').map(({ code }) => code)

test('a build gives the report, and the next one sees an edit to a source or to the config', async () => {
  const { workspace, write, root } = await open()
  expect(await workspace.build()).toMatchObject({ ok: true, root, outputs: ['dist/a.mod'], written: ['dist/a.mod'] })
  expect(await workspace.build()).toMatchObject({ tasks: { ran: 0 }, written: [] })
  write({ 'src/lib.nss': 'int Gold() { return x; }' })
  expect(await workspace.build()).toMatchObject({ ok: false, outputs: [] })
  write({ 'src/lib.nss': MOD['src/lib.nss'], 'modbuild.yaml': 'targets: [' })
  expect(problems(await workspace.build())).toContain('config/syntax')
  write({ 'modbuild.yaml': MOD['modbuild.yaml'].replace('a.mod', 'b.mod') })
  expect(await workspace.build()).toMatchObject({ ok: true, outputs: ['dist/b.mod'] })
})

test('a wrong option, config or target is refused in words', async () => {
  await expect(openWorkspace({ gamedata: 'x' })).rejects.toThrow('Did you mean "gameData"?')
  await expect(open({ 'modbuild.yaml': 'target: {}' })).rejects.toMatchObject({
    diagnostics: expect.arrayContaining([expect.objectContaining({ file: 'modbuild.yaml' })]),
  })
  await expect((await open()).workspace.build({ targets: ['modul'] })).rejects.toThrow('There is no target "modul"')
})

test.each([true, false])('questions need no build, and write no output (cache: %s)', async (cache) => {
  const { workspace, write, path } = await open({}, { cache })
  expect((await workspace.resource('ON_OPEN.ncs')).toString('latin1', 0, 8)).toBe('NCS V1.0')
  expect(await workspace.resource('absent.ncs')).toBeUndefined()
  expect(places(await workspace.definitions('chest'))).toEqual(['src/chest.utp.json'])
  expect(places(await workspace.uses('on_open'))).toEqual(['src/chest.utp.json:5', 'src/chest.utp.json:9'])
  expect(places(await workspace.uses('lib'))).toEqual(['src/on_open.nss:1'])
  write({ 'src/chest.utp.json': chest(field('OnOpen', 'on_opn')) })
  expect(await workspace.findings('src/chest.utp.json')).toMatchObject([
    {
      code: 'link/undefined',
      line: 5,
      endLine: 5,
      fixes: [{ edits: [{ line: 5, column: 11, endColumn: 17, text: 'on_open' }] }],
    },
  ])
  expect([existsSync(path('dist')), existsSync(path('.modbuild'))]).toEqual([false, cache])
})

test('an unsaved buffer is seen by questions and checks, and reaches neither the outputs nor the cache', async () => {
  const { workspace, tree, path } = await open()
  await workspace.build()
  const [saved, stored] = [await workspace.resource('on_open.ncs'), tree()]

  workspace.setBuffer('src/lib.nss', 'int Gold() { return 2; }')
  expect(await workspace.resource('on_open.ncs')).not.toEqual(saved)
  expect(String(await workspace.resource('lib.nss'))).toContain('return 2')
  workspace.setBuffer(path('src/lib.nss'), 'int Gold() {\n  return gold;\n}')
  expect(await workspace.findings('src/lib.nss')).toMatchObject([{ line: 2, frame: { text: '  return gold;' } }])
  workspace.setBuffer('src/chest.utp.json', Buffer.from(chest(field('OnOpen', 'missing'))))
  expect(await workspace.uses('on_open')).toEqual([])
  expect(problems(await workspace.build({ checkOnly: true }))).toContain('link/undefined')
  expect(tree()).toEqual(stored)

  expect(await workspace.build()).toMatchObject({ ok: true, tasks: { ran: 0 }, written: [] })
  for (const file of ['src/lib.nss', 'src/chest.utp.json']) workspace.setBuffer(file, undefined)
  expect(await workspace.resource('on_open.ncs')).toEqual(saved)
})

const MANY = Object.fromEntries(
  Array.from({ length: 1500 }, (_, n) => [
    `src/s${n}.nss`,
    `#include "lib"\nvoid main() { PrintInteger(Gold() + ${n}); }`,
  ]),
)

test('worker threads see a buffer too', async () => {
  const { workspace } = await open(MANY, { jobs: 2, cache: false })
  workspace.setBuffer('src/lib.nss', 'int Gold() { return 0x12345678; }')
  for (const name of ['s0', 's750', 's999']) {
    expect((await workspace.resource(`${name}.ncs`)).includes(Buffer.from('12345678', 'hex'))).toBe(true)
  }
})

test('a cancelled build rejects, writes nothing, and leaves the workspace usable', async () => {
  const stop = new AbortController()
  const { workspace, path } = await open(MANY, { onProgress: () => stop.abort(new Error('enough')) })
  await expect(workspace.build({ signal: stop.signal })).rejects.toThrow('enough')
  expect(existsSync(path('dist'))).toBe(false)
  expect(await workspace.build()).toMatchObject({ ok: true, written: ['dist/a.mod'] })
})

test.each([{}, { poll: true }])(
  'a watch reports each change, beside questions, until it is closed (%j)',
  async (how) => {
    const { workspace, write } = await open()
    const reports = []
    const watcher = workspace.watch((report) => reports.push(report.ok), how)
    const soon = () => expect.poll(() => reports, { timeout: 20_000 })
    await soon().toEqual([true])
    write({ 'src/lib.nss': 'int Gold() { return x; }' })
    expect(await workspace.findings('src/lib.nss')).toHaveLength(1)
    await soon().toEqual([true, false])
    write({ 'src/lib.nss': 'int Gold() { return 3; }' })
    await soon().toEqual([true, false, true])
    await watcher.close()
    await expect(watcher.done).resolves.toBeUndefined()
  },
)

test('wrong options of a call are refused, and so is any call after close', async () => {
  const { workspace, path } = await open()
  await expect(workspace.build({ checkonly: true })).rejects.toThrow('Did you mean "checkOnly"?')
  await expect(workspace.build({ targets: 'module' })).rejects.toThrow('"targets" must be a list')
  expect(() => workspace.watch(() => {}, { pol: true })).toThrow('"poll"')
  await workspace.close()
  await expect(workspace.build()).rejects.toThrow('closed')
  expect(existsSync(path('dist'))).toBe(false)
})

test('the findings of the config are given even when it cannot be used', async () => {
  const { workspace, write } = await open()
  write({ 'modbuild.yaml': 'targets: 5' })
  expect(await workspace.findings('modbuild.yaml')).toMatchObject([{ code: 'config/bad-value', line: 1 }])
  await expect(workspace.findings('src/lib.nss')).rejects.toHaveProperty('diagnostics')
})
