import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const MAIN = 'void main() { int n = 1 + 2; }'
const ITEM = '{"__data_type": "UTI ", "Tag": {"type": "cexostring", "value": "é"}}'

test('compile takes files and folders, and writes what did compile', () => {
  const mod = project({
    'my (old) scripts/One.NSS': '#include "beside"\n#include "far"\nvoid main() {}',
    'my (old) scripts/beside.nss': '// nothing',
    'lib/far.nss': '// nothing',
    'more/deep/two.nss': `void Unused() {}\n${MAIN}`,
    'more/bad.nss': 'void main() { oops; }',
  })
  const report = mod.json('compile', 'my (old) scripts/One.NSS', 'more', '--include', 'lib', '--out', 'out', '--debug')
  expect(report).toMatchObject({ status: 1, diagnostics: [{ file: 'more/bad.nss', line: 1, column: 15 }] })
  expect(mod.list('out')).toEqual(['one.ncs', 'one.ndb', 'two.ncs', 'two.ndb'])
  expect(mod.json('compile', 'more/deep', '--out', '.', '-O0').status).toBe(0)
  expect(mod.read('two.ncs').length).toBeGreaterThan(mod.read('out/two.ncs').length)
  expect(mod.list('.')).not.toContain('.modbuild')
})

test('compile refuses an include where the official compiler does', () => {
  const mod = project({ 'early.nss': 'void f() { g(); }', 'late.nss': 'void f() { int n = ""; }' })
  expect(mod.json('compile', 'early.nss', '--out', 'out').status).toBe(1)
  expect(mod.json('compile', 'late.nss', '--out', 'out')).toMatchObject({
    status: 0,
    diagnostics: [{ severity: 'warning' }],
  })
})

test('convert goes through every form and back, and inspect reads the result', () => {
  const mod = project({ 'a.uti.json': ITEM })
  const names = ['a.uti.json', 'b.uti', 'c.uti.xml', 'd.uti.nwnt', 'new/e.uti']
  for (let i = 1; i < names.length; i++) expect(mod.json('convert', names[i - 1], names[i]).outputs).toEqual([names[i]])
  expect(mod.read('new/e.uti')).toEqual(mod.read('b.uti'))
  expect(mod.json('inspect', 'b.uti')).toMatchObject({ status: 0, format: 'gff', fileType: 'UTI' })
})

test('a failed convert keeps what was there', () => {
  const mod = project({ 'a.uti.json': '{\n"__data_type": oops', 'a.uti': 'precious' })
  expect(mod.json('convert', 'a.uti.json', 'a.uti')).toMatchObject({
    status: 1,
    diagnostics: [{ file: 'a.uti.json', line: 2 }],
  })
  expect(mod.read('a.uti').toString()).toBe('precious')
})

test('inspect lists an archive, and refuses one that is cut short', () => {
  const mod = project({ 'modbuild.yaml': 'targets: { m: { out: a.hak, sources: a.nss } }', 'a.nss': MAIN })
  mod.json()
  expect(mod.json('inspect', 'dist/a.hak').resources.map(({ name }) => name)).toEqual(['a.ncs', 'a.nss'])
  mod.write({ 'cut.hak': mod.read('dist/a.hak').subarray(0, 170) })
  expect(mod.json('inspect', 'cut.hak')).toMatchObject({ status: 1, diagnostics: [{ file: 'cut.hak' }] })
})

test.each([
  [['biuld'], /Did you mean "build"/],
  [['--nope'], /unknown option/],
  [['--jobs', '0'], /from 1 to 999/],
  [['--game', 'doom'], /nwn-ee/],
  [['-C', 'nowhere'], /no folder/],
  [['--game-data', 'nowhere'], /does not exist/],
  [['modul'], /Did you mean "module"/],
  [['why', 'nothing'], /Nothing has been built/],
  [['compile', 'modbuild.yaml', '--out', 'x'], /not an .nss file/],
  [['convert', 'modbuild.yaml', 'x.ncs'], /no conversion/],
])('%j is a wrong call', (args, message) => {
  const { status, stderr } = project({ 'modbuild.yaml': 'targets: { module: { sources: src } }' }).run(...args)
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) })
  expect(stderr).not.toMatch(/\n\s+at /)
})

test('a bad config exits with 2, and its JSON report has the usual shape', () => {
  expect(project({ 'modbuild.yaml': 'targets:\n  m: { sorces: src }' }).json()).toMatchObject({
    status: 2,
    ok: false,
    diagnostics: expect.arrayContaining([expect.objectContaining({ file: 'modbuild.yaml', line: 2, column: 8 })]),
    tasks: { ran: 0, cached: 0 },
    outputs: [],
  })
})

test("users' text stays text in every reporter", () => {
  const mod = project({ 'a,b%.nss': '#include "x\\n::error::\x1b[2J"\nvoid main() {}' })
  const run = (reporter) => mod.run('compile', '.', '--out', 'out', '--reporter', reporter)
  expect(run('pretty').stderr).not.toContain('\x1b')
  const commands = run('github')
    .stdout.split('\n')
    .filter((line) => line.startsWith('::'))
  expect(commands).toEqual([
    expect.stringMatching(
      /^::error file=a%2Cb%25.nss,line=1,col=10,endLine=1,endColumn=\d+,title=nss\/include-not-found::.*%0A::error/,
    ),
  ])
  expect(JSON.parse(run('sarif').stdout).runs[0].results).toMatchObject([
    {
      level: 'error',
      locations: [{ physicalLocation: { artifactLocation: { uri: 'a%2Cb%25.nss' }, region: { startLine: 1 } } }],
    },
  ])
})
