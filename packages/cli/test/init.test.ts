import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { TEMPLATES } from '../src/commands/init.ts'

const WORKFLOW = '.github/workflows/modbuild.yml'
const BUILT = {
  'nwn-ee': [['dist/my_module.mod'], 3],
  hak: [['dist/my_text.tlk', 'dist/my_hak.hak'], 2],
  nwn2: [['dist/my_hak.hak'], 2],
  kotor: [['dist/override'], 1],
  'saints-row': [['dist/storm_watch'], 0],
}

const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)

test('each folder of templates is listed, and has nothing that npm would leave out', () => {
  const entries = readdirSync(join(ROOT, 'templates'), { withFileTypes: true })
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name)
  expect(folders.sort()).toEqual(Object.keys(TEMPLATES).sort())
  expect(readdirSync(join(ROOT, 'templates'), { recursive: true }).filter((name) => /(^|\/)\./.test(name))).toEqual([])
})

test.each(Object.keys(TEMPLATES))('%s builds, checks and tests with no game', (template) => {
  const mod = project()
  const [outputs, tests] = BUILT[template]
  const made = mod.json('init', template)
  expect(made).toMatchObject({ status: 0, diagnostics: [] })
  expect(made.created).toEqual(expect.arrayContaining(['README.md', '.gitignore', '.gitattributes', WORKFLOW]))

  const built = mod.json('--strict', '--frozen')
  expect([built.status, built.outputs.map((path) => path.replace(/\/$/, ''))]).toEqual([0, outputs])
  const checked = mod.json('check', '--strict')
  expect([checked.status, codes(checked).filter((code) => code !== 'link/skipped')]).toEqual([0, []])
  const tested = mod.json('test', '--frozen')
  expect([tested.status, tested.diagnostics, tested.tests.length]).toEqual([0, [], tests])

  const config = mod.read('modbuild.yaml').toString()
  const schema = JSON.parse(mod.read(/^# yaml-language-server: \$schema=(.*)/.exec(config)[1]))
  expect(new Ajv({ strict: false }).validate(schema, parse(config))).toBe(true)
})

test('a project with scripts still needs a test', () => {
  const mod = project({ 'modbuild.yaml': 'targets: { a: { sources: src } }', 'src/A.NSS': 'void main() {}' })
  expect(codes(mod.json('test'))).toEqual(['test/none'])
})

test('with no template or a wrong one, they are listed', () => {
  const folder = project()
  for (const words of [[], ['kotr'], ['../schemas'], ['constructor']]) {
    const { status, stdout } = folder.run('init', ...words)
    expect(status).toBe(2)
    expect(stdout.match(/^ {2}\S+/gm).map((name) => name.trim())).toEqual(Object.keys(TEMPLATES))
  }
  expect(folder.json('init', 'kotr').diagnostics[0].hint).toMatch(/^Did you mean "kotor"/)
  expect(folder.list('.')).toEqual([])
})

test('the next steps can be typed as they stand', () => {
  const folder = project()
  for (const name of ['my mod', "it's $HOME"]) {
    const step = /^ {2}(cd .*)$/m.exec(folder.run('init', 'kotor', name).stdout)[1]
    const { stdout } = spawnSync('sh', ['-c', `${step} && pwd`], { cwd: folder.root, encoding: 'utf8' })
    expect(stdout.trim()).toBe(folder.path(name))
  }
  expect(folder.run('init', 'kotor').stdout).not.toContain('cd ')
})

test('no file is replaced', () => {
  const folder = project({
    'new/README.md': 'Mine',
    'new/.gitignore': 'mine',
    'busy/src/my_has_mail.nss': 'mine',
    'old/nasher.cfg': '',
    'blocked/tests': 'a file',
    file: '',
  })
  expect(folder.json('init', 'kotor', 'new')).toMatchObject({ status: 0, kept: ['new/README.md', 'new/.gitignore'] })
  expect(['README.md', '.gitignore'].map((name) => folder.read(`new/${name}`).toString())).toEqual(['Mine', 'mine'])
  expect(
    ['new', 'busy', 'old', 'file', 'blocked'].flatMap((name) => codes(folder.json('init', 'kotor', name))),
  ).toEqual([
    'usage/project-exists',
    'usage/not-empty',
    'usage/project-exists',
    'usage/not-a-folder',
    'io/cannot-write',
  ])
  expect([folder.list('busy'), folder.list('blocked/src')]).toEqual([['src'], []])
  symlinkSync(folder.path('elsewhere'), folder.path('README.md'))
  expect(folder.json('init', 'hak').kept).toEqual(['README.md'])
  expect(existsSync(folder.path('elsewhere'))).toBe(false)
})

test('inside a repository, it writes no workflow, and says how to get one', () => {
  const folder = project({ '.git/HEAD': '' })
  const { diagnostics } = folder.json('init', 'hak', 'mods/a')
  expect(diagnostics).toMatchObject([{ code: 'init/workflow-place', hint: expect.stringContaining('ci github') }])
  expect(folder.list('mods/a')).not.toContain('.github')
})
