import { spawn, spawnSync } from 'node:child_process'
import { createInterface } from 'node:readline'
import { decodeXml, parseXml } from '@modbuild/io'
import { project } from '@modbuild/tools/rig'
import { MODBUILD } from '@modbuild/tools/root'
import { expect, onTestFinished, test } from 'vitest'

const CONFIG = 'targets:\n  main: { out: mod.erf, sources: ["src/*"] }\n'
const LIBRARY = 'int Half(int n)\n{\n  if (n < 0)\n    return 0;\n  return n / 2;\n}\nint Unused()\n{\n  return 1;\n}\n'
const testFile = (body) => `#include "modbuild_test"\n#include "lib"\n${body}`
const gff = (type, fields) => JSON.stringify({ __data_type: type, ...fields })
const field = (type, value) => ({ type, value })

test('tests are run, reported, cached and never packed', () => {
  const mod = project({
    'modbuild.yaml': CONFIG,
    'src/lib.nss': LIBRARY,
    'src/half.test.nss': testFile(
      'void TestEven() { AssertInt(Half(8), 4); }\nvoid TestOdd() {\nPrintString("<\\x01>");\nAssertInt(Half(7), 4, "rounds up"); }',
    ),
    'tests/plain.test.nss': 'int test_plain() { return 1; }',
  })
  const first = mod.json('test', '--junit', 'out/junit.xml', '--coverage')
  expect(first.status).toBe(1)
  expect(first.tests.map(({ name, failure, instructions }) => [name, !failure, instructions > 0])).toEqual([
    ['TestEven', true, true],
    ['TestOdd', false, true],
    ['test_plain', true, true],
  ])
  expect(first.diagnostics).toMatchObject([
    { file: 'src/half.test.nss', line: 6, message: 'TestOdd: rounds up: Expected 4, but found 3.' },
  ])
  expect(parseXml(decodeXml(mod.read('out/junit.xml'))).children).toHaveLength(2)
  expect(mod.read('out/junit.xml').toString()).toContain('<testsuites tests="3" failures="1">')
  expect(mod.read('coverage/lcov.info').toString()).toMatch(
    /^TN:\nSF:src\/lib.nss\nDA:3,2\nDA:4,0\nDA:5,2\nDA:6,2\nDA:9,0\n/,
  )

  mod.write({ 'src/lib.nss': LIBRARY.replace('n / 2', '(n + 1) / 2') })
  expect(mod.json('test', '--coverage')).toMatchObject({ status: 0, tasks: { ran: 1 } })
  expect(mod.json('build').status).toBe(0)
  expect([...mod.archive('dist/mod.erf').keys()]).toEqual(['lib.nss'])
  expect(mod.json('test', '--coverage').tasks.ran).toBe(0)
  expect(mod.json('test', '--filter', 'nothing').diagnostics[0].code).toBe('test/none')
})

test("the world has the mod's blueprints, areas, tables and text, and the config's actions", () => {
  const list = (...structs) =>
    field(
      'list',
      structs.map((fields) => ({ __struct_id: 0, ...fields })),
    )
  const mod = project({
    'modbuild.config.ts': `import { defineConfig, mockActions } from 'modbuild'
      export default defineConfig({ plugins: [mockActions({ GetGold: () => 12 })], targets: { main: { out: 'mod.erf', sources: ['src/*'] } } })`,
    'src/lib.nss': '',
    'src/rat.utc.json': gff('UTC ', {
      Tag: field('cexostring', 'RAT'),
      FirstName: field('cexolocstring', { 0: 'Rat' }),
      VarTable: list({ Name: field('cexostring', 'teeth'), Type: field('dword', 1), Value: field('int', 4) }),
    }),
    'src/module.ifo.json': gff('IFO ', {
      Mod_Entry_Area: field('resref', 'cave'),
      Mod_Area_list: list({ Area_Name: field('resref', 'cave') }),
    }),
    'src/cave.are.json': gff('ARE ', { Tag: field('cexostring', 'CAVE') }),
    'src/cave.git.json': gff('GIT ', {
      WaypointList: list({ Tag: field('cexostring', 'NEST'), XPosition: field('float', 2.5) }),
    }),
    'src/loot.2da': '2DA V2.0\n\n  Label Cost\n0 cheese 3\n1 rind ****\n',
    'src/words.tlk.json': JSON.stringify({ language: 0, entries: [{ id: 2, text: 'Squeak' }] }),
    'src/world.test.nss': testFile(`void main() {
      object rat = CreateObject(OBJECT_TYPE_CREATURE, "rat", GetLocation(GetWaypointByTag("NEST")));
      AssertObject(GetObjectByTag("RAT"), rat); AssertString(GetName(rat) + GetTag(GetArea(rat)), "RatCAVE");
      AssertInt(GetLocalInt(rat, "teeth"), 4); AssertFloat(GetPosition(rat).x, 2.5);
      AssertString(Get2DAString("loot", "cost", 0) + Get2DAString("loot", "Cost", 1), "3");
      AssertString(GetStringByStrRef(16777218), "Squeak"); AssertInt(GetGold(), 12);
      DestroyObject(rat, 1.0); AssertTrue(GetIsObjectValid(rat)); AdvanceTime(1.0); AssertFalse(GetIsObjectValid(rat)); }`),
  })
  expect(mod.json('test')).toMatchObject({ diagnostics: [], status: 0 })
  mod.write({ 'src/loot.2da': '2DA V2.0\n\n  Label Cost\n0 cheese 5\n' })
  expect(mod.json('test').diagnostics[0].message).toBe('main: Expected "3", but found "5".')
})

test('a nasher project still packs a script that only has the name of a test, and its -e is honoured', () => {
  const mod = project({
    'nasher.cfg': '[package]\nflags = "-e"\n[sources]\ninclude = "src/*"\n[target]\nname = "a"\nfile = "a.erf"\n',
    'src/lib.nss': '#define SIDES 6\n',
    'src/old.test.nss': '#include "lib"\nvoid main() { Random(SIDES); }',
    'src/new.test.nss': testFile('void main() {}'),
  })
  expect(mod.json('build').status).toBe(0)
  const before = mod.archive('a.erf')
  expect([...before.keys()]).toEqual(['lib.nss', 'old.test.ncs', 'old.test.nss'])
  mod.write({ 'src/lib.nss': '#define SIDES 8\n' })
  mod.json('build')
  expect(mod.archive('a.erf').get('old.test.ncs')).not.toEqual(before.get('old.test.ncs'))
})

test('a script runs from source or bytecode, and is listed with its lines', () => {
  const mod = project({
    'lib.nss': LIBRARY,
    'ask.nss': '#include "lib"\nint StartingConditional(int n)\n{\n  PrintInteger(Half(n));\n  return 6 / n;\n}',
    'game/nwscript.nss': 'void PrintInteger(int n);',
  })
  const nwn2 = ['--game', 'nwn2', '--game-data', 'game']
  expect(mod.run('run', 'ask.nss', '2', ...nwn2).stdout).toBe('1\nStartingConditional returned 3.\n')
  expect(mod.run('nwnsc', '-lowqeyg', '-b', 'bin', 'ask', ...nwn2).status).toBe(0)
  expect(mod.list('bin')).toEqual(['ask.ncs', 'ask.ndb'])
  const failed = mod.run('run', 'bin/ask.ncs', '0', ...nwn2)
  expect([failed.status, failed.stderr]).toEqual([
    1,
    expect.stringMatching(/divides by zero.*at StartingConditional \(ask.nss:5\)/s),
  ])
  const { stdout } = mod.run('disasm', 'bin/ask.ncs', '--include', '.', ...nwn2)
  for (const part of [
    'Half:  ; arguments 4 bytes, result 4 bytes',
    'JSR Half',
    'ACTION PrintInteger(0) 1',
    '; lib.nss:5  return n / 2;',
  ]) {
    expect(stdout).toContain(part)
  }
})

test('bytecode without source is verified, and still packed', () => {
  const mod = project({
    'modbuild.yaml': CONFIG,
    'src/bad.ncs': Buffer.from('NCS V1.0B\0\0\0\x15\x1d\0\0\0\0\x03\x20\0', 'latin1'),
  })
  expect(mod.json('build').diagnostics).toMatchObject([
    { severity: 'warning', code: 'ncs/bad-code', file: 'src/bad.ncs' },
  ])
  expect([...mod.archive('dist/mod.erf').keys()]).toEqual(['bad.ncs'])
  for (const command of ['run', 'disasm']) {
    expect(mod.json(command, 'src/bad.ncs')).toMatchObject({
      status: 1,
      diagnostics: [{ message: expect.stringContaining('middle of an instruction') }],
    })
  }
})

test('a save reruns only the tests that it reaches', async () => {
  const mod = project({
    'modbuild.yaml': CONFIG,
    'src/lib.nss': LIBRARY,
    'src/a.test.nss': testFile('void main() { AssertInt(Half(8), 4); }'),
    'src/b.test.nss': 'void main() {}',
  })
  const child = spawn(process.execPath, [MODBUILD, 'test', '--watch', '--reporter', 'json'], {
    cwd: mod.root,
    env: mod.env,
  })
  onTestFinished(() => child.kill('SIGKILL'))
  const reports = createInterface(child.stdout)[Symbol.asyncIterator]()
  const next = async () => JSON.parse((await reports.next()).value)
  expect(await next()).toMatchObject({ ok: true, tests: [{ name: 'main' }, { name: 'main' }] })
  mod.write({ 'src/lib.nss': LIBRARY.replace('/ 2', '/ 4') })
  expect(await next()).toMatchObject({ ok: false, tasks: { ran: 1 } })
})

test('the console keeps its variables, and survives a mistake', () => {
  const { root, env } = project({ 'lib.nss': LIBRARY })
  const input =
    '#include "lib"\nint n = 20;\nPrintString("once");\nint Twice(int x)\n{\nreturn x * 2;\n}\nn / (n - n)\nTwice(Half(n)) + 1\n"a" + "b"\n'
  const { stdout, stderr } = spawnSync(process.execPath, [MODBUILD, 'run'], { cwd: root, env, input, encoding: 'utf8' })
  expect([stdout, stderr]).toEqual(['once\n21\n"ab"\n', expect.stringContaining('divides by zero')])
})

test('the console waits for the body of a branch, a loop or a struct', () => {
  const { root, env } = project()
  const input = [
    'int n;',
    'while (n < abs(3))\n{\nn++;\n}',
    'if (n == 3)\nPrintString("if (x)");',
    'if (n == 4) { n = 0; } else\nn++;',
    'do\n{\nwhile (n < 6) n++;\nn++;\n}\nwhile (n < 8); n++;',
    'struct pair\n{\nint a;\n};',
    'abs(n)\n',
  ].join('\n')
  const { stdout, stderr } = spawnSync(process.execPath, [MODBUILD, 'run'], { cwd: root, env, input, encoding: 'utf8' })
  expect([stdout, stderr]).toEqual(['if (x)\n9\n', ''])
})

test('a debug file left by an earlier compile gives no names', () => {
  const folder = project({ 'lib.nss': LIBRARY, 'a.nss': '#include "lib"\nvoid main() { PrintInteger(Half(8)); }' })
  folder.run('compile', 'a.nss', '--out', '.', '--debug', '-O0')
  expect(folder.json('disasm', 'a.ncs').diagnostics).toEqual([])
  folder.run('compile', 'a.nss', '--out', '.')
  const stale = { code: 'ndb/stale', file: 'a.ndb' }
  const listed = folder.json('disasm', 'a.ncs')
  expect(listed).toMatchObject({ status: 0, diagnostics: [stale] })
  expect(listed.listing.join()).not.toContain('Half')
  expect(folder.json('run', 'a.ncs')).toMatchObject({ status: 0, output: ['4'], diagnostics: [stale] })
  expect(folder.json('disasm', 'a.ncs', '--strict').status).toBe(1)
})

test.each([
  ['compile src/a.nss --out a.ncs', 'Write --out .'],
  ['test src/a.test.nss', '--filter a.test.nss'],
  ['test --coverage main', 'modbuild test main --coverage'],
])('"%s" is refused, and writes nothing', (call, hint) => {
  const mod = project({ 'modbuild.yaml': CONFIG, 'src/a.nss': 'void main() {}', 'src/a.test.nss': 'void main() {}' })
  expect(mod.json(...call.split(' '))).toMatchObject({
    status: 2,
    diagnostics: [{ hint: expect.stringContaining(hint) }],
  })
  expect(mod.list('.')).toEqual(['modbuild.yaml', 'src'])
})

test("a missing include of modbuild's own, or an extension, is not blamed on the game data alone", () => {
  const mod = project({
    'a.nss': '#include "modbuild_names"\nvoid main() {}',
    'b.nss': '#include "modbuild_test"\nvoid main() {}',
    'c.nss': 'void main() { int n = __COUNTER__; }',
  })
  expect(mod.json('compile', '.', '--out', 'bin').diagnostics.map(({ hint }) => hint)).toEqual([
    expect.stringMatching(/named rows or strings\.$/),
    expect.stringMatching(/\.test\.nss\.$/),
    expect.stringContaining('--dialect nwnsc'),
  ])
})

test('a handler with a slip in its name is pointed out', () => {
  const mod = project({
    'modbuild.config.ts': `import { mockActions } from 'modbuild'
      export default { plugins: [mockActions({ ActionRandomwalk: () => 1 })], targets: { main: { sources: ['src'] } } }`,
    'src/a.nss': 'void main() { ActionRandomWalk(); }',
  })
  expect(mod.json('run', 'src/a.nss').diagnostics[0].message).toContain('A handler is named ActionRandomwalk')
})

test.each([
  'compile src/a.nss --out bin --include lib/one.nss',
  'run src/a.nss --include lib/one.nss',
  'nwnsc -i lib/one.nss src/a.nss',
])('"%s" takes one file as an include', (call) => {
  const files = { 'src/a.nss': '#include "one"\nvoid main() { One(); }', 'lib/one.nss': 'void One() {}' }
  expect(project(files).json(...call.split(' '))).toMatchObject({ status: 0, diagnostics: [] })
})

test('each way of naming a level gives the same bytes, and 1 is the default', () => {
  const source = 'void Unused() {}\nvoid main() { int n = 1; if (0) d2(n); }'
  const mod = project({ 'src/a.nss': source })
  const compiled = (...flags) => {
    mod.run('compile', 'src', '--out', 'bin', ...flags)
    return mod.read('bin/a.ncs').toString('hex')
  }
  const levels = [0, 1, 2, 3].map((level) => compiled(`-O${level}`))
  expect(new Set(levels).size).toBe(4)
  expect(compiled()).toBe(levels[1])
  mod.run('nwnsc', '-O3', '-b', 'other', 'src/a.nss')
  expect(mod.read('other/a.ncs').toString('hex')).toBe(levels[3])
  mod.write({ 'modbuild.yaml': 'scripts: { optimize: 2 }\ntargets: { a: { out: o/, sources: src } }' })
  mod.run()
  expect(mod.read('dist/o/a.ncs').toString('hex')).toBe(levels[2])
})

test('nwnsc -r SKIP_OUTPUT checks scripts and writes nothing', () => {
  const mod = project({ 'a.nss': 'void main() {}', 'b.nss': 'void main() { oops; }' })
  expect(mod.json('nwnsc', '-c', '-r', 'SKIP_OUTPUT', 'a.nss').status).toBe(0)
  expect(mod.json('nwnsc', '-r', 'SKIP_OUTPUT', 'a.nss', 'b.nss').status).toBe(1)
  expect(mod.list('.')).toEqual(['a.nss', 'b.nss'])
})

test('an include is judged where it is used, and alone only if no script uses it', () => {
  const mod = project({
    'modbuild.yaml': CONFIG,
    'src/first.nss': 'int A() { return 1; }',
    'src/second.nss': 'int B() { return A(); }',
    'src/both.nss': '#include "first"\n#include "second"',
    'src/s.nss': '#include "both"\nvoid main() { B(); }',
  })
  const verdicts = () =>
    [mod.json(), mod.json('compile', 'src', '--out', 'bin')].map(({ diagnostics }) =>
      diagnostics.map(({ severity, file }) => `${severity} ${file}`).join(),
    )
  expect(verdicts()).toEqual(['', ''])
  mod.write({ 'src/s.nss': 'void main() {}' })
  expect(verdicts()).toEqual(['warning src/second.nss', 'error src/second.nss'])
  mod.write({ 'src/s.nss': '#include "second"\nvoid main() {}' })
  expect(verdicts()).toEqual(['error src/second.nss', 'error src/second.nss'])
})

test('UTF-8 in an include from another folder is reported, or converted', () => {
  const config = 'encoding: windows-1250\ntargets: { a: { out: o/, sources: src, includeDirs: lib } }'
  const mod = project({
    'modbuild.yaml': config,
    'lib/words.nss': '\nstring Word() { return "żal"; }',
    'src/a.nss': '#include "words"\nvoid main() { PrintString(Word()); }',
  })
  expect(mod.json().diagnostics).toMatchObject([{ code: 'nss/encoding', file: 'lib/words.nss', line: 2 }])
  expect(mod.read('dist/o/a.ncs').includes('żal')).toBe(true)
  mod.write({ 'modbuild.yaml': `scripts: { convertUtf8: true }\n${config}` })
  expect(mod.json().diagnostics).toEqual([])
  expect(mod.read('dist/o/a.ncs').includes('\xbfal', 'latin1')).toBe(true)
  mod.run('compile', 'src', '--out', 'bin', '--include', 'lib', '--encoding', 'cp1250', '--convert-utf8')
  expect(mod.read('bin/a.ncs')).toEqual(mod.read('dist/o/a.ncs'))
})
