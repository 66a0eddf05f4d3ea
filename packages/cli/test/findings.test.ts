import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { GAME, gff, mod } from '../../nwn-checks/test/rig.ts'

const GONE = gff({ OnUsed: 'gone' })
const files = { ...GAME, 'src/a.utp.json': GONE, 'src/old/b.utp.json': GONE }
const CONFIG = 'gameData: game\ntargets:\n  main: { out: a.erf, sources: src }\n'

test.each([
  [{}, ['warning', 'warning']],
  [{ rules: { 'link/undefined': 'error' } }, ['error', 'error']],
  [{ rules: { '*': 'error', 'link/*': 'off' } }, []],
  [{ rules: { 'link/no-row': 'off' } }, ['warning', 'warning']],
  [
    { rules: { 'link/undefined': 'error' }, overrides: [{ files: 'src/old', rules: { '*': 'info' } }] },
    ['error', 'info'],
  ],
  [
    {
      overrides: [
        { files: 'src', rules: { '*': 'off' } },
        { files: ['**/B.*'], rules: { 'link/*': 'error' } },
      ],
    },
    ['error'],
  ],
])('the config sets severities by rule and path, %#', async (checks, severities) => {
  const { diagnostics, outputs } = await mod(files, { checks }).build({ checkOnly: false })
  expect(diagnostics.map(({ severity }) => severity)).toEqual(severities)
  expect(outputs.length).toBe(severities.includes('error') ? 0 : 1)
})

test('nothing waives an error that leaves something unbuilt', async () => {
  const rig = mod({ 'src/a.nss': 'void main() { x(); } // modbuild-ignore\n' }, { checks: { rules: { '*': 'off' } } })
  expect(await rig.findings()).toMatchObject([{ severity: 'error', code: 'nss/unknown-function' }])
})

test.each([
  ['int x = 1 / 0; // modbuild-ignore', 0],
  ['// modbuild-ignore nss/division-by-zero -- on purpose\r\nint x = 1 / 0;', 0],
  ['int x = 1 / 0; /* modbuild-ignore link/undefined, nss/* */', 0],
  ['int x = 1 / 0; // modbuild-ignore link/undefined', 1],
  ['int y; // modbuild-ignore\nint x = 1 / 0;', 1],
  ['// modbuild-ignore\n\nint x = 1 / 0;', 1],
  ['int x = 1 / 0; string s = "modbuild-ignore";', 1],
])('a comment silences one line: %j', async (body, count) => {
  expect(await mod({ 'src/a.nss': `void main() {\n${body}\n}\n` }).findings()).toHaveLength(count)
})

test('a comment in XML silences a reference', async () => {
  const xml = (comment) =>
    `<gff3 type="UTP"><struct id="0">\n${comment}\n<resref label="OnUsed">gone</resref>\n</struct></gff3>`
  const rig = mod({ ...GAME, 'src/a.utp.xml': xml('<!--modbuild-ignore link/undefined-->'), 'src/b.utp.xml': xml('') })
  expect(await rig.findings()).toMatchObject([{ file: 'src/b.utp.xml', line: 3 }])
})

test('a baseline hides the findings that it has, wherever they move, and no others', () => {
  const rig = project({ ...files, 'modbuild.yaml': `${CONFIG}checks: { rules: { link/undefined: error } }\n` })
  expect(rig.json('check').status).toBe(1)
  expect(rig.json('check', '--baseline')).toMatchObject({ status: 0, outputs: ['modbuild.baseline.json'] })
  expect(JSON.parse(rig.read('modbuild.baseline.json')).findings).toHaveLength(2)
  expect(rig.json('build', '--strict')).toMatchObject({ status: 0, diagnostics: [] })
  rig.write({ 'src/a.utp.json': gff({ OnOpen: 'fresh', OnUsed: 'gone' }), 'src/c.utp.json': GONE })
  expect(rig.json('check').diagnostics).toMatchObject([
    { message: expect.stringMatching(/fresh/) },
    { file: 'src/c.utp.json', line: 5 },
  ])
  rig.write({ 'modbuild.baseline.json': '<<<<<<< ours\n' })
  expect(rig.json('check').diagnostics).toMatchObject([
    { code: 'baseline/damaged', message: expect.stringMatching(/merge conflict/) },
  ])
  rig.write({ 'src/bad.nss': 'void main( {' })
  expect(rig.json('check', '--baseline').status).toBe(1)
  expect(rig.read('modbuild.baseline.json').toString()).toBe('<<<<<<< ours\n')
})

test('a baseline follows a file that has moved, and a nasher project sets severities in a file of its own', () => {
  const accepted = (file) => [file, 'link/undefined', 'There is no script named "gone".', 1]
  const rig = project({
    ...files,
    'src/new/b.utp.json': GONE,
    'nasher.cfg':
      '[target]\nname = "a"\nfile = "a.erf"\ninclude = "src/{.,old}/*.json"\n[target]\nname = "b"\nfile = "b.erf"\ninclude = "src/new/*.json"\n',
    'modbuild.checks.yaml': 'rules:\n  link/undefined: error\n  link/undefind: off\n',
    'modbuild.baseline.json': JSON.stringify({
      version: 1,
      findings: ['was/A.utp.xml', 'src/old/b.utp.json'].map(accepted),
    }),
  })
  expect(rig.json('check', 'all', '--game-data', 'game').diagnostics).toMatchObject([
    { code: 'config/unknown-code', file: 'modbuild.checks.yaml', line: 3 },
    { severity: 'error', file: 'src/new/b.utp.json' },
  ])
  rig.run('init', '--from', 'nasher.cfg')
  expect(String(rig.read('modbuild.yaml'))).toContain('checks:\n  rules:\n    link/undefined: error')
})

test('repeats are shown once, with their other places', () => {
  const more = Object.fromEntries([1, 2, 3, 4].map((n) => [`src/z${n}.utp.json`, GONE]))
  const { stderr, stdout } = project({ ...files, ...more, 'modbuild.yaml': CONFIG }).run('check')
  expect(stderr.match(/There is no script/g)).toHaveLength(1)
  expect(stderr).toContain('also: src/old/b.utp.json, src/z1.utp.json, src/z2.utp.json, and 2 more places')
  expect(stdout).toContain('6 warnings')
})
