import { execFileSync, spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { chmodSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { project } from '@modbuild/tools/rig'
import { MODBUILD, ROOT } from '@modbuild/tools/root'
import { zipSync } from 'fflate'
import { describe, expect, onTestFinished, test } from 'vitest'
import { parse } from 'yaml'

const WORKFLOW = '.github/workflows/modbuild.yml'
const JOBS = '.gitlab/modbuild.yml'
const PACKAGE = ['--package', 'git+https://example.org/modbuild.git#v1']
const PLAIN = { 'modbuild.yaml': 'targets: { a: { out: a.hak, sources: src } }', 'src/a.txt': 'a' }
const NASHER = {
  'nasher.cfg': '[package]\nname = "a"\n[sources]\ninclude = "src/*"\n[target]\nname = "a"\nfile = "a.hak"\n',
  'src/a.nss': 'void main() { Wave(); }',
}
const API = 'void Wave();'
const TILESET = '[GENERAL]\r\nName=ABC01\r\n'

const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)
const yamlAt = (mod, path) => parse(mod.read(path).toString())

function git(mod, ...args) {
  const author = ['-c', 'user.name=a', '-c', 'user.email=a@example.org']
  execFileSync('git', [...author, ...args], { cwd: mod.root, env: mod.env, stdio: 'pipe' })
}

/** Runs a script as a runner would, with programs of our own first on the path. */
function runScript(mod, script, env, programs = {}) {
  const all = { modbuild: `exec "${process.execPath}" "${MODBUILD}" "$@"`, ...programs }
  for (const [program, body] of Object.entries(all)) {
    mod.write({ [`.bin/${program}`]: `#!/bin/sh\n${body}\n` })
    chmodSync(mod.path(`.bin/${program}`), 0o755)
  }
  const PATH = `${mod.path('.bin')}:${mod.env.PATH}`
  return spawnSync('bash', ['-e', '-c', script], { cwd: mod.root, encoding: 'utf8', env: { ...mod.env, ...env, PATH } })
}

function runStep(mod, name, env, programs = {}) {
  const { jobs, env: shared } = yamlAt(mod, WORKFLOW)
  const { run } = [...jobs.build.steps, ...jobs.publish.steps].find((step) => step.name?.startsWith(name))
  return runScript(mod, run, { ...shared, RUNNER_TEMP: mod.path('.temp'), ...env }, programs)
}

describe('on GitHub', () => {
  test("a new project's workflow builds and tests with the copy of modbuild, and fails with a test", () => {
    const mod = project()
    mod.run('init', 'hak')
    expect(mod.json('ci', 'github')).toMatchObject({ status: 0, outputs: [], diagnostics: [] })
    const { env, jobs } = yamlAt(mod, WORKFLOW)
    expect(jobs.build.steps[0].with).toMatchObject({ lfs: true, submodules: 'recursive' })
    execFileSync('tar', ['-xzf', env.MODBUILD_PACKAGE], { cwd: mod.root })
    symlinkSync(`${ROOT}node_modules`, mod.path('package/node_modules'))
    const programs = { modbuild: `exec "${process.execPath}" package/bin/modbuild.cjs "$@"` }
    const push = { IS_RELEASE: 'false', MODBUILD_REMOTE_CACHE: '', MODBUILD_CACHE_TOKEN: '', MODBUILD_CACHE_KEY: '' }
    expect(runStep(mod, 'Build', push, programs).status).toBe(0)
    expect(mod.list('.temp/mod')).toEqual(['my_hak.hak', 'my_text.tlk'])
    mod.write({ 'src/hak/rumours.2da.csv': mod.read('src/hak/rumours.2da.csv').toString().replace('20', '21') })
    const { status, stdout } = runStep(mod, 'Build', push, programs)
    expect([status, stdout]).toEqual([1, expect.stringContaining('::error file=tests/rumours.test.nss,line=7')])
  })

  test("the workflow installs nothing by name from npm's registry, and makes a release or adds to one", () => {
    const mod = project({ ...PLAIN, 'release/a b.zip': '' })
    mod.run('ci', 'github', ...PACKAGE)
    for (const MODBUILD_PACKAGE of ['', 'modbuild', 'modbuild@latest']) {
      const { status, stdout } = runStep(mod, 'Install', { MODBUILD_PACKAGE }, { npm: 'echo npm ran' })
      expect([status, stdout]).toEqual([1, expect.stringMatching(/^::error::Set MODBUILD_PACKAGE.*\n$/)])
    }
    const publish = (status) =>
      runStep(mod, 'Publish', { GITHUB_REF_NAME: 'v1' }, { gh: `[ $2 = view ] && exit ${status}; printf '%s|' "$@"` })
    expect(publish(1).stdout).toMatch(/^release\|create\|v1\|release\/a b.zip\|/)
    expect(publish(0).stdout).toMatch(/^release\|upload\|v1\|release\/a b.zip\|/)
  })

  test('a nasher project is told that it needs game data, and then builds with a download', async () => {
    const zip = zipSync({ 'nwscript.nss': Buffer.from(API) })
    const server = createServer((_request, response) => response.end(zip))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => void server.close())
    const url = `http://127.0.0.1:${server.address().port}/game.zip`
    const mod = project(NASHER)
    expect(codes(mod.json('ci', 'github', ...PACKAGE))).toEqual(['ci/game-data'])
    expect(codes(mod.json('ci', 'github', '--game-data', url))).toEqual(['usage/bad-call'])
    const added = await mod.jsonAsync('ci', 'github', '--game-data', `${url}#sha256=${hash('sha256', zip)}`)
    expect(added.diagnostics.filter(({ severity }) => severity !== 'info')).toEqual([])
    expect(yamlAt(mod, WORKFLOW).env.MODBUILD_PACKAGE).toBe(PACKAGE[1])
    expect(runStep(mod, 'Build', { IS_RELEASE: 'false' }).status).toBe(0)
    expect([...mod.archive('.temp/mod/a.hak').keys()]).toContain('a.ncs')
  })
})

describe('on GitLab', () => {
  test('the job builds a project in a folder, and leaves its reports where it says', () => {
    const files = Object.entries(NASHER).map(([path, text]) => [`my "mod"/${path}`, text])
    const mod = project({ ...Object.fromEntries(files), '.git/HEAD': '', 'game data/nwscript.nss': API })
    mod.run('-C', 'my "mod"', 'ci', 'gitlab', ...PACKAGE, '--game-data', mod.path('game data'))
    const { script, variables, artifacts } = yamlAt(mod, JOBS).modbuild
    const job = () => runScript(mod, script[0], { ...variables, CI_PROJECT_DIR: mod.root }).status
    const findings = () => JSON.parse(mod.read(artifacts.reports.codequality)).map(({ location }) => location.path)
    expect([job(), mod.list(artifacts.paths[0])]).toEqual([0, ['a.hak']])
    mod.write({ 'my "mod"/src/a.nss': 'void main() { Nothing(); }' })
    expect([job(), findings()]).toEqual([1, ['my "mod"/src/a.nss']])
  })

  test.each([
    ['\ufeff# Mine\r\nstages: [Test, Ship]', `\r\n\r\ninclude:\r\n  - local: ${JOBS}\r\n`, 'Test'],
    ['include:\n    - a.yml\nb: !reference [c]\n', `- local: ${JOBS}\n    `, 'build'],
  ])('the pipeline %j gains only the include', (before, added, stage) => {
    const mod = project({ ...PLAIN, '.gitlab-ci.yml': before })
    mod.run('ci', 'gitlab', ...PACKAGE)
    const after = mod.read('.gitlab-ci.yml').toString()
    expect([after.replace(added, ''), after.length]).toEqual([before, before.length + added.length])
    expect(yamlAt(mod, JOBS)['.modbuild'].stage).toBe(stage)
    expect(mod.json('ci', 'gitlab').outputs).toEqual([])
  })

  test('a pipeline that cannot be edited safely is left to its owner', () => {
    for (const before of ['include: a.yml', 'a: [', Buffer.from('a: 1', 'utf16le'), Buffer.from('# \xe9', 'latin1')]) {
      const mod = project({ ...PLAIN, '.gitlab-ci.yml': before })
      expect(codes(mod.json('ci', 'gitlab', ...PACKAGE))).toEqual(['ci/not-included'])
      expect(mod.read('.gitlab-ci.yml')).toEqual(Buffer.from(before))
    }
  })
})

test('a setting that CI could not use is refused, and nothing is written', () => {
  const mod = project(PLAIN)
  const calls = [
    ['--package', 'modbuild'],
    ['--package', 'https://me:secret@example.org/modbuild.tgz'],
    ['--package', 'https://example.org/$HOME.tgz'],
    ['--game-data', ROOT],
  ]
  for (const flags of calls) expect(codes(mod.json('ci', 'github', ...flags))).toEqual(['usage/bad-call'])
  expect(mod.list('.')).not.toContain('.github')
})

test('it warns of what a clone would lack or change', () => {
  const mod = project({ ...PLAIN, 'src/abc01.set': TILESET, '.gitignore': '*.txt', '.gitattributes': '* text=auto' })
  git(mod, 'init')
  expect(mod.json('ci', 'github', ...PACKAGE).diagnostics).toMatchObject([
    { code: 'ci/not-in-git', message: expect.stringContaining('src/a.txt') },
    { code: 'ci/line-ends', message: expect.stringContaining('src/abc01.set') },
  ])
})

test('a tileset keeps its line ends through init, commit, clone and release, however git is set up', () => {
  const mod = project()
  mod.run('init', 'hak')
  const files = { 'abc01.set': TILESET, 'ABC02.SET': TILESET, 'notes.txt': 'a\r\nb\n' }
  mod.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/hak/${name}`, text])))
  git(mod, 'init')
  git(mod, '-c', 'core.autocrlf=true', 'add', '--all')
  git(mod, 'commit', '--message', 'Add a tileset')
  for (const autocrlf of ['false', 'true']) {
    git(mod, 'clone', '--config', `core.autocrlf=${autocrlf}`, '.', autocrlf)
    expect(mod.json('-C', autocrlf, 'release', '--version', '1').status).toBe(0)
    const hak = mod.archive(`${autocrlf}/dist/release/my_hak.hak`)
    expect(Object.keys(files).map((name) => hak.get(name.toLowerCase()).toString())).toEqual(Object.values(files))
  }
  expect(mod.read('true/dist/release/SHA256SUMS')).toEqual(mod.read('false/dist/release/SHA256SUMS'))
})
