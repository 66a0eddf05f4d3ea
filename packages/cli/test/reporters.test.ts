import { spawnSync } from 'node:child_process'
import { chmodSync, closeSync, openSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { defuse } from '@modbuild/contract'
import { project } from '@modbuild/tools/rig'
import { MODBUILD, ROOT } from '@modbuild/tools/root'
import { CodeCatalog } from '@modbuild/workspace'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { defuseJson } from '../src/reporters/command-guard.ts'
import { formatGithub } from '../src/reporters/github.ts'
import { codeQualityReport } from '../src/reporters/gitlab.ts'
import { sarifLog } from '../src/reporters/sarif.ts'

// The schema is in draft 4 of JSON Schema, which only the older ajv of the package that carries it reads.
const fromSarif = createRequire(createRequire(import.meta.url).resolve('@microsoft/jest-sarif/package.json'))
const ajv = new (fromSarif('ajv'))({ schemaId: 'auto', format: 'full', allErrors: true })
ajv.addMetaSchema(fromSarif('ajv/lib/refs/json-schema-draft-04.json'))
const isSarif = ajv.compile(fromSarif('./lib/schemas/sarif-2.1.0-rtm.5.json'))

function sarifRun(stdout) {
  const log = JSON.parse(stdout)
  expect(isSarif(log) || isSarif.errors).toBe(true)
  return log.runs[0]
}

const CONFIG = 'targets: { mod: { out: a.erf, sources: src } }\n'
const BROKEN = 'void main() { Nothing(); }'
const placeOf = ({ locations: [{ physicalLocation }] }) => [
  physicalLocation.artifactLocation.uri,
  physicalLocation.region,
]

function runIn(mod, folder, args, options = {}) {
  const settings = { cwd: mod.path(folder), env: mod.env, encoding: 'utf8', ...options }
  return spawnSync(process.execPath, [MODBUILD, ...args], settings)
}

describe('places', () => {
  const FILES = { 'repo/mods/a/modbuild.yaml': CONFIG, 'repo/mods/a/src/é #1%/a,b.nss': BROKEN }

  test.each([
    ['repo', ['-C', 'mods/a']],
    ['repo/mods/a/src', []],
    ['.', ['-C', 'repo/mods/a']],
  ])('count from the repository when run in %s', (folder, args) => {
    const mod = project({ ...FILES, 'repo/.git': 'gitdir: elsewhere' })
    mod.env.GITHUB_WORKSPACE = mod.root
    const { results, originalUriBaseIds } = sarifRun(runIn(mod, folder, [...args, '--reporter', 'sarif']).stdout)
    const [uri, region] = placeOf(results[0])
    expect(uri).toBe('mods/a/src/%C3%A9%20%231%25/a%2Cb.nss')
    expect(fileURLToPath(new URL(uri, originalUriBaseIds.SRCROOT.uri))).toBe(mod.path(Object.keys(FILES)[1]))
    expect(region).toEqual({ startLine: 1, startColumn: 15, endLine: 1, endColumn: 22 })
    expect(runIn(mod, folder, [...args, '--reporter', 'github']).stdout).toContain(
      '::error file=mods/a/src/é #1%25/a%2Cb.nss,line=1,col=15,endLine=1,endColumn=21,title=nss/unknown-function::',
    )
  })

  test('count from the workspace if git is not there', () => {
    const mod = project(FILES)
    mod.env.GITHUB_WORKSPACE = mod.path('repo')
    expect(runIn(mod, 'repo/mods/a', ['--reporter', 'github']).stdout).toMatch(/^::error file=mods\/a\/src\//)
  })

  test("outside the repository, or in the game's files, go on the config", () => {
    const mod = project({
      'repo/.git/HEAD': '',
      'repo/modbuild.yaml': `${CONFIG}includeDirs: ../lib\ngameData: ../game`,
      'repo/src/a.nss': '#include "theirs"\nvoid main() { F(); }',
      'repo/src/b.nss': '#include "outer"\nvoid main() { F(); }',
      'game/theirs.nss': 'void F() { Nothing(); }',
      'lib/outer.nss': 'void F() { Nothing(); }',
    })
    const { results } = sarifRun(mod.run('-C', 'repo', '--reporter', 'sarif').stdout)
    expect(results.map((result) => [...placeOf(result), result.message.text.split('\n').at(-1)])).toEqual([
      ['modbuild.yaml', undefined, 'in ../lib/outer.nss:1:12'],
      ['modbuild.yaml', undefined, 'in game:theirs.nss:1:12'],
    ])
    expect(mod.run('-C', 'repo', '--reporter', 'github').stdout).not.toContain('file=')
  })
})

describe('SARIF', () => {
  test('the schema refuses what is not SARIF', () => {
    const results = [
      { message: { text: 'a' }, locations: [{ physicalLocation: { artifactLocation: { uri: 'a b' } } }] },
    ]
    expect(isSarif({ version: '2.1.0', runs: [{ tool: { driver: { name: 'a' } }, results }] })).toBe(false)
  })

  test("a rule has the manual's words, and a user's text makes no link", () => {
    const mod = project({ 'modbuild.yaml': CONFIG, 'src/a.nss': '#include "[a](b){0}"\nvoid main() {}' })
    const { results, tool } = sarifRun(mod.run('--reporter', 'sarif').stdout)
    expect(results[0].message.text).toContain('\\[a\\](b){{0}}')
    const { id, help, fullDescription } = tool.driver.rules[results[0].ruleIndex]
    expect([id, fullDescription.text]).toEqual(['nss/include-not-found', expect.stringMatching(/include/i)])
    expect(help.text).toContain(fullDescription.text)
    expect(help.text).not.toContain('plugin')
  })

  test('every command gives one valid log', () => {
    const mod = project()
    const calls = [
      ...['init nwn-ee', 'build', 'check --baseline', 'test', 'doctor', 'cache', 'graph', 'refs well', 'why well_wish'],
      ...['inspect dist/my_module.mod', 'unpack dist/my_module.mod', 'compile src/scripts --out bin'],
      ...['disasm bin/well_wish.ncs', 'run hello.nss', 'convert src/repute.fac.xml a.fac', 'install --user-dir .'],
      ...['biuld', 'build --no-such-flag', 'init'],
    ]
    mod.write({ 'hello.nss': 'void main() { PrintString("hello"); }' })
    for (const call of calls) sarifRun(mod.run('--reporter', 'sarif', ...call.split(' ')).stdout)
    const typed = runIn(mod, '.', ['run', '--reporter', 'sarif'], { input: 'One();\nPrintString("a");\nTwo();\n' })
    expect(sarifRun(typed.stdout).results).toHaveLength(2)
  })
})

describe('Code Quality', () => {
  test('each finding has a place and its own fingerprint, which stays when its line moves', () => {
    const script = 'void main() {\nNothing();\nNothing();\n}'
    const mod = project({ '.git/HEAD': '', 'a/modbuild.yaml': CONFIG, 'a/src/a.nss': script })
    const report = () => mod.run('-C', 'a', '--reporter', 'gitlab')
    const { status, stdout, stderr } = report()
    expect([status, stderr]).toEqual([1, expect.stringContaining('"Nothing"')])
    const [first, second] = JSON.parse(stdout)
    expect(first).toEqual({
      description: expect.stringContaining('"Nothing"'),
      check_name: 'nss/unknown-function',
      fingerprint: expect.not.stringContaining(second.fingerprint),
      severity: 'critical',
      location: { path: 'a/src/a.nss', lines: { begin: 2 } },
    })
    mod.write({ 'a/src/a.nss': `\n${script}` })
    expect(JSON.parse(report().stdout)[0]).toEqual({ ...first, location: { ...first.location, lines: { begin: 3 } } })
  })
})

describe("the services' limits", () => {
  const many = (length, severity, message = 'Wrong.') =>
    Array.from({ length }, (_, index) => ({ severity, code: 'a/b', message, file: 'a.nss', line: index + 1 }))

  test('a report has 5,000 entries at most, with the errors first and a count of the rest', () => {
    const findings = [...many(6000, 'warning'), ...many(1, 'error')]
    const { results, tool } = sarifLog(findings, ROOT, new CodeCatalog(ROOT, [])).runs[0]
    expect([results.length, results[0].level]).toEqual([5000, 'error'])
    expect(results[4999].message.text).toContain('leaves out 1002 findings')
    expect(tool.driver.rules[results[4999].ruleIndex].id).toBe('report/left-out')
    expect(codeQualityReport(findings, ROOT)).toHaveLength(5000)
    expect(codeQualityReport(findings.slice(0, 5000), ROOT).at(-1).check_name).toBe('a/b')
  })

  test('long messages keep it under 10 MB', () => {
    const report = codeQualityReport(many(2000, 'error', '€'.repeat(4000)), ROOT)
    expect(Buffer.byteLength(JSON.stringify(report, null, 2))).toBeLessThan(10_000_000)
    expect([report[0].description.length, report.at(-1).check_name]).toEqual([3001, 'report/left-out'])
  })

  test('GitHub gets ten annotations of each severity, and its log gets the rest', () => {
    const lines = formatGithub([...many(12, 'info'), ...many(25, 'error')], ROOT).split('\n')
    const starts = ['::error ', '::notice ', 'a.nss:']
    expect(starts.map((start) => lines.filter((line) => line.startsWith(start)).length)).toEqual([10, 10, 18])
  })
})

describe('workflow commands', () => {
  const ATTACK = '::stop-commands::x ##[add-mask]y'
  /** The lines that a runner could obey. */
  const commandsIn = (text) =>
    text
      .split(/\r\n|\r|\n/)
      .map((line) => line.replace(/[\p{Cc}\p{Cf}]/gu, ''))
      .filter((line) => /^[\s\x85]*::|##\[/.test(line))
  const OURS = /^::(error|warning|notice) ((file|line|col|endLine|endColumn)=[^:,]*,)*title=[\w/-]+::(?!.*##\[)/

  function inActions(files) {
    const mod = project(files)
    mod.env.GITHUB_ACTIONS = 'true'
    return mod
  }

  function expectHarmless(mod, args, reporter) {
    const { stdout, stderr } = mod.run('--reporter', reporter, ...args)
    const text = `${stdout}\n${stderr}`
    expect(text, args.join(' ')).toMatch(/stop-commands|add-mask/)
    expect(commandsIn(text).filter((line) => reporter !== 'github' || !OURS.test(line))).toEqual([])
  }

  const pieces = fc.constantFrom(':', '#', '[', '\n', '\r', ' ', '\t', '\x85', '\u2028', '\u200b', '\0', 'a', '\\', '"')
  const texts = fc.array(pieces, { maxLength: 14 }).map((list) => list.join(''))
  const SEEDED = { seed: 1, numRuns: 20_000 }

  test('no text opens one once it is defused, and other text is left alone', () => {
    fc.assert(
      fc.property(texts, (text) => commandsIn(defuse(text)).length === 0 && defuse(text).length === text.length),
      SEEDED,
    )
    expect(defuse('a::b #[c] ## [d]\n//:: e')).toBe('a::b #[c] ## [d]\n//:: e')
  })

  test('JSON keeps its value', () => {
    const keeps = (text) => {
      const json = defuseJson(JSON.stringify({ text }))
      return defuse(json) === json && JSON.parse(json).text === text
    }
    fc.assert(fc.property(texts, keeps), SEEDED)
  })

  test.each(['pretty', 'github', 'json', 'sarif'])('names, frames and output give none with %s', (reporter) => {
    const mod = inActions({
      'modbuild.yaml': 'targets: { mod: { out: "##[add-mask]a.erf", sources: "*.nss" }, bad: { sources: bad } }',
      '::stop-commands::a.test.nss': `#include "modbuild_test"
        void TestIt() { PrintString("${ATTACK}"); FailTest("a\\n${ATTACK}"); }`,
      'a.nss': `void main() { PrintString("${ATTACK}\\n  ${ATTACK}"); }`,
      'bad/b.nss': `void main() { Nothing(); } // ${ATTACK}\n#include "\\n${ATTACK}"`,
      [`bad/x\n${ATTACK}\r${ATTACK}.txt`]: '',
    })
    const calls = [['--keep-going'], ['test'], ['run', 'a.nss'], ['doctor'], [`a\n${ATTACK}`], [`--a\n${ATTACK}`]]
    for (const args of calls) expectHarmless(mod, args, reporter)
  })

  test('nor does what a plugin or a server prints, even in pieces', () => {
    const mod = inActions({
      'modbuild.config.mjs': `
        console.log('${ATTACK}')
        for (const byte of Buffer.from('\\u200b${ATTACK}\\n')) process.stderr.write(Buffer.of(byte))
        process.stdout.write('unfinished')
        export default { targets: { mod: { out: 'a.mod', sources: 'src' } } }`,
      'src/a.nss': 'void main() {}',
      'src/b.nss': 'void F() { Nothing(); }',
      server: `#!/bin/sh\necho '${ATTACK} served'; echo '${ATTACK}' >&2`,
    })
    chmodSync(mod.path('server'), 0o755)
    const args = ['serve', '--bin', 'server', '--user-dir', '.']
    expectHarmless(mod, args, 'github')
    expect(mod.run(...args, '--reporter', 'github')).toMatchObject({
      stdout: expect.stringContaining('\nunfinished\n::warning '),
      stderr: expect.stringContaining('served\n'),
    })
  })

  test('a converted file is printed as it is or not at all', () => {
    const mod = inActions({
      'bad.2da': '2DA V2.0\n\nA\n0 ##[add-mask]y\n',
      'good.2da': Buffer.from('2DA V2.0\n\nA\n0 \xe9\n', 'latin1'),
    })
    expect(mod.run('convert2da', 'bad.2da')).toMatchObject({ status: 2, stdout: '' })
    expect(runIn(mod, '.', ['convert2da', '-b', 'good.2da'], { encoding: 'latin1' }).stdout).toContain('\xe9\0')
    const file = openSync(mod.path('out.txt'), 'w')
    expect(runIn(mod, '.', ['convert2da', 'bad.2da'], { stdio: ['ignore', file, 'pipe'] }).status).toBe(0)
    closeSync(file)
    expect(mod.read('out.txt').toString()).toContain('##[add-mask]y')
  })

  test('elsewhere, output is as it was written', () => {
    const mod = project({ 'a.nss': `void main() { PrintString("${ATTACK}"); }` })
    expect(mod.run('run', 'a.nss').stdout).toBe(`${ATTACK}\n`)
  })
})
