import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { project } from '@modbuild/tools/rig'
import { MODBUILD } from '@modbuild/tools/root'
import { expect, test } from 'vitest'

const MOD = {
  'modbuild.yaml': 'targets: { hak: { out: a.hak, sources: src } }',
  'src/lib.nss': 'int One() { return 1; }',
  'src/deep/use.nss': '// #include "lib"\r\n  #include "Lib"\r\nvoid main() { PrintString("lib"); }',
}

test.each([
  ['help instal', 'There is no command "instal".', 'Did you mean "install"?'],
  ['pack all', 'There is no command or target "pack".', 'Did you mean "modbuild build"?'],
  ['--out x build', '"build" must come before its own flags.', 'Start with "modbuild build".'],
  ['--force install', '"install" must come before its own flags.', 'Start with "modbuild install".'],
  ['build check', 'There is no target "check"', 'The config has: hak.'],
  ['init hak new --game nwn2', 'The template "hak" is for nwn-ee, not nwn2.', expect.any(String)],
])('modbuild %s says what is wrong', (call, message, hint) => {
  expect(project(MOD).json(...call.split(' '))).toMatchObject({ status: 2, diagnostics: [{ message, hint }] })
})

test('help lists the commands, or the flags of one', () => {
  const mod = project()
  expect(mod.run('help')).toEqual(mod.run('--help'))
  expect(mod.run('help', 'install')).toEqual(mod.run('install', '--help'))
  expect(mod.run('help', 'help').status).toBe(0)
})

test('a ~ that the shell left in a path is the home folder', () => {
  const mod = project({ ...MOD, '.home/data/x.txt': '', 'say.nss': 'void main(string s) { PrintString(s); }' })
  expect(mod.json('install', '--user-dir=~/server', '--game-data', '~/data', '--out', '~/out').status).toBe(0)
  expect(mod.list('.home/server/hak')).toEqual(['a.hak'])
  expect(mod.json('inspect', '~/out/a.hak').format).toBe('erf')
  expect(existsSync(mod.path('~'))).toBe(false)
  expect(mod.run('run', 'say.nss', '~/x', '--game', 'nwn2').stdout).toBe('~/x\n')
})

test.each(['nwn-ee', 'kotor'])('refs finds where a script is included, for %s', (game) => {
  const mod = project(MOD)
  for (const name of ['lib', 'LIB.nss', 'src/lib.nss']) {
    expect(mod.json('refs', name, '--game', game).uses).toEqual([
      { kind: 'resource', name: 'lib.nss', file: 'src/deep/use.nss', line: 2, column: 12, length: 5 },
    ])
  }
})

test("refs says that it cannot see into another game's GFF files", () => {
  expect(project(MOD).json('refs', 'use', '--game', 'kotor').diagnostics).toMatchObject([{ code: 'refs/incomplete' }])
  expect(project(MOD).json('refs', 'use').diagnostics).toEqual([])
})

test('why takes a path from where it is typed', () => {
  const mod = project(MOD)
  mod.json()
  for (const path of ['../lib.nss', 'src/lib.nss', mod.path('src/lib.nss')]) {
    expect(mod.json('-C', 'src/deep', 'why', path).explanations).toMatchObject([{ file: 'src/lib.nss' }])
  }
})

test('a folder of archives is not unpacked into the sources', () => {
  const mod = project(MOD)
  mod.json()
  for (const call of [
    ['unpack', 'dist'],
    ['init', 'new', '--from', 'dist'],
  ]) {
    expect(mod.json(...call)).toMatchObject({ status: 2, diagnostics: [{ hint: 'Name one of them, such as a.hak.' }] })
  }
  expect(mod.list('src')).toEqual(['deep', 'lib.nss'])
})

test("the cache hides from git whatever made it, and its commands cover the tests' part", () => {
  const mod = project({
    'modbuild.config.ts': "export default { targets: { hak: { sources: 'src' } } }",
    'src/a.nss': 'void main() {}',
    'tests/a.test.nss': '#include "modbuild_test"\nvoid TestNothing() {}',
  })
  expect(mod.run('test').status).toBe(0)
  expect(mod.read('.modbuild/.gitignore').toString()).toBe('*\n')
  expect(mod.json('cache').tasks).toBeGreaterThan(0)
  mod.json('cache', 'clear')
  expect(mod.list('.modbuild/tests')).not.toContain('state')
})

test('doctor speaks of a search only for the game that is searched for', () => {
  const { stdout, stderr } = project().run('doctor', '--game', 'kotor')
  expect(stdout).toContain('Game data: none given')
  expect(stdout + stderr).not.toContain('NWN_ROOT')
})

test('a file that is left out is told of in whole sentences', () => {
  const mod = project({ ...MOD, 'modbuild.yaml': `nasher: true\n${MOD['modbuild.yaml']}`, 'src/a.foo': '' })
  expect(mod.json().diagnostics[0].message).toMatch(/"\.foo"\. It is left out\.$/)
})

test('a sheet without its type is advised to be a table', () => {
  const [{ hint }] = project({ ...MOD, 'src/baseitems.csv': 'row,A\n0,1' }).json().diagnostics
  expect(hint).toContain('"baseitems.2da.csv"')
})

test('missing game data is said once, however many sources need it', () => {
  const table = '<root><Table><Hat><Name>cap</Name></Hat></Table></root>'
  const config = 'game: sr2\ngameData: nope\ntargets: { a: { out: a/, sources: src } }'
  const mod = project({ 'modbuild.yaml': config, 'src/a.patch.xtbl': table, 'src/b.patch.xtbl': table })
  expect(mod.json().diagnostics.map(({ code }) => code)).toEqual(['game/no-data'])
})

test('nasher packs an ERF under any name, and so does a build of its config', () => {
  const config = '[target]\nname = "a"\nfile = "a.rim"\ninclude = "src/*"'
  const mod = project({ 'nasher.cfg': config, 'src/a.txt': 'a' })
  expect(mod.json().status).toBe(0)
  expect(mod.read('a.rim').toString('latin1', 4, 8)).toBe('V1.0')
})

test.skipIf(process.platform === 'win32')('a reader that closes both pipes at once does not fail the build', () => {
  const mod = project({ ...MOD, 'src/bad.wav': 'no sound, which gets a warning' })
  const script = '{ "$0" "$1"; echo $? > status; } 2>&1 | true'
  spawnSync('sh', ['-c', script, process.execPath, MODBUILD], { cwd: mod.root, env: mod.env })
  expect([mod.read('status').toString(), existsSync(mod.path('dist/a.hak'))]).toEqual(['0\n', true])
})
