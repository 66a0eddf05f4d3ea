import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, utimesSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { docExamples } from '../src/doc-examples.ts'
import { carriedFiles, licences } from '../src/executable/contents.ts'
import { unpackOnce } from '../src/executable/unpack.ts'
import { copyTemplate, STEPS, tryPlugin } from '../src/installs/trials.ts'
import { MANIFEST } from '../src/root.ts'
import { installedProject } from './installed.ts'
import { tempFolder } from './rig.ts'

// `npm run try-installs` does all of this with real installs and the real executable.

test('an installed copy builds, checks and watches a template, and runs a plugin on worker threads', async () => {
  const { command, env } = installedProject()
  const elsewhere = tempFolder()
  const trial = { command, env, template: 'nwn-ee', folder: elsewhere.path('my mod') }
  copyTemplate(trial)
  for (const step of ['build', 'check', 'watch']) await STEPS[step](trial)
  tryPlugin(trial, elsewhere.path('plugin'))
})

test("the manual's second plugin is cached, has its references checked, and has sound types", () => {
  const examples = docExamples('plugins')
  const mod = installedProject({
    ...examples,
    'words.ts': examples['modbuild.config.ts'],
    'modbuild.config.ts': `import loot from './loot.ts'
      export default { plugins: [loot], gameData: ['game'], targets: { hak: { out: 'a.hak', sources: 'src' } } }`,
    'game/torch.uti': '',
    'src/lantern.uti.json': '{ "__data_type": "UTI " }',
    'src/Chest.loot': '\ufeffLantern 5\r\ntorch 1\r\nlantrn 2\r\n',
    'src/barrel.loot': 'torch 9',
  })
  const problems = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== 'info')
  expect(problems(mod.json())).toMatchObject([{ file: 'src/Chest.loot', line: 3, hint: 'Did you mean "lantern"?' }])
  expect(mod.archive('dist/a.hak').get('chest.2da').toString()).toMatch(/Item +Chance\s+0 +Lantern +5\s+1 +torch +1/)
  expect(mod.json().tasks.ran).toBe(0)
  mod.write({ 'src/Chest.loot': 'lantern 5\nlantern' })
  const report = mod.json()
  expect(problems(report)).toMatchObject([{ code: 'loot/bad-line', file: 'src/Chest.loot', line: 2 }])
  expect(report.tasks.ran).toBe(1)
  expect(mod.tsc('--module', 'nodenext', 'loot.ts', 'words.ts')).toMatchObject({ status: 0, stdout: '' })
})

test('the executable carries the package, its dependencies as files, and their licences', () => {
  // Some builds of Node come without their licence.
  const files = new Map(carriedFiles(licences("Node's terms")).map((file) => [file.path, file]))
  expect(files.get('LICENSES.txt').bytes.toString()).toContain("Node's terms")
  for (const name of Object.keys(MANIFEST.dependencies)) {
    expect(files.has(`node_modules/${name}/package.json`)).toBe(true)
    expect(files.get('LICENSES.txt').bytes.toString()).toContain(`${name} ${MANIFEST.dependencies[name]} (`)
  }
  const binary = [...files.values()].filter(({ path }) => /\/esbuild(\.exe)?$/.test(path))
  expect(binary).toMatchObject([{ path: expect.stringContaining('@esbuild/'), isProgram: true }])
  expect([...files.keys()].filter((path) => /v8cache|node_modules\/(vite|typescript)\//.test(path))).toEqual([])
})

function payloadOf(texts, onOpen = () => {}) {
  const files = Object.entries(texts).map(([path, text]) => ({ path, size: text.length }))
  const open = () => {
    onOpen()
    return { files, contents: Buffer.from(Object.values(texts).join('')) }
  }
  return { vital: files.slice(0, 1), open }
}

const TEXTS = { 'bin/main.cjs': 'main', 'node_modules/codec/index.js': 'codec', 'templates/a': 'template' }

test('unpacking happens once, and mends what a cleaner took but not what a user replaced', () => {
  const cache = tempFolder()
  let opened = 0
  const payload = payloadOf(TEXTS, () => opened++)
  for (let i = 0; i < 2; i++) unpackOnce(cache.path('program/v1'), payload)
  expect([opened, cache.list('program')]).toEqual([1, ['v1']])

  const inside = (name) => `program/v1/${name}`
  cache.write({ [inside('bin/main.cjs')]: '', [inside('templates')]: null })
  cache.write({ [inside('node_modules/codec/index.js')]: 'my own codec' })
  unpackOnce(cache.path('program/v1'), payload)
  const texts = Object.keys(TEXTS).map((name) => cache.read(inside(name)).toString())
  expect([texts, cache.list('program')]).toEqual([['main', 'my own codec', 'template'], ['v1']])
})

test('a failed unpacking leaves nothing, a slower rival changes nothing, and a killed one is cleared', () => {
  const cache = tempFolder()
  const folder = cache.path('v1')
  expect(() => unpackOnce(folder, payloadOf({ ...TEXTS, 'templates/a/b': 'no folder for this' }))).toThrow()
  expect(cache.list('.')).toEqual([])

  mkdirSync(cache.path('.unpacking-killed'))
  utimesSync(cache.path('.unpacking-killed'), 0, 0)
  const rival = () => {
    expect(existsSync(folder)).toBe(false)
    unpackOnce(folder, payloadOf({ ...TEXTS, 'templates/a': 'first in' }))
  }
  unpackOnce(folder, payloadOf(TEXTS, rival))
  expect([cache.read('v1/templates/a').toString(), cache.list('.')]).toEqual(['first in', ['v1']])
})

test("the manual's program builds and watches a mod through the installed package", async () => {
  const user = installedProject({
    ...docExamples('workspace'),
    'modbuild.yaml': 'targets: { a: { out: a.mod, sources: src } }',
    'src/a.nss': 'void main() {}',
  })
  const child = spawn(process.execPath, ['watch.mjs'], { cwd: user.root, env: user.env })
  onTestFinished(() => void child.kill('SIGKILL'))
  let said = ''
  child.stdout.on('data', (text) => (said += text))
  await expect.poll(() => said, { timeout: 20_000 }).toBe('Built dist/a.mod\nGood\n')
  user.write({ 'src/a.nss': 'void main() { gold = 1; }' })
  await expect.poll(() => said, { timeout: 20_000 }).toContain('gold')
  child.kill('SIGINT')
  expect(await once(child, 'exit')).toEqual([0, null])
})
