import { existsSync, readdirSync, statSync } from 'node:fs'
import { nativeProject, portableGlob, toNative } from '@modbuild/config'
import { project } from '@modbuild/tools/rig'
import fc from 'fast-check'
import picomatch from 'picomatch'
import { expect, test } from 'vitest'
import { load, loadAt } from '../../config/test/helpers.ts'

const CFG = `
[package]
default = "live"
file = "out/$target.mod"
flags = "-g"
modName = "1.80"
  [package.variables]
  lib = "lib (old)"
  [package.sources]
  include = "$PWD/src/**/*.{nss,json}"
  include = "$lib/*.nss"
  exclude = "**/[!a-z]*"
  filter = "*.ndb"
  skipCompile = "skip_*.nss"
  [package.rules]
  "on_*" = "src/events"
  "*.uti" = "src/$ext"
  "*.uti" = "never"

[target]
name = "test"
description = "For trying things"
group = "both"
file = "out/live.mod"
flags = "-O0"
flags = "-e"
flags = "--erfs=../../../deps/a.hak"
flags = "-i"
flags = "../../../include"
  [target.rules]
  "*" = "src"

[target]
name = "live"
group = "both"
modMinGameVersion = "1.80"

[target]
name = "text"
file = "a.tlk"
  [target.sources]
  include = "text/*.json"
`
const ITEM = '{ "__data_type": "UTI ", "Weight": { "type": "float", "value": 1.23456789 } }'
const FILES = {
  'nasher.cfg': CFG,
  '.nasher/user.cfg': 'truncateFloats = 2\nuseModuleFolder = false\ngffFlags = "--nwn-encoding windows-1250"',
  'deps/a.hak': '',
  'include/a.nss': '',
  'lib (old)/lib.nss': 'int One() { return 1; }',
  'src/on_use.nss': '#include "lib"\nvoid main() { One(); }',
  'src/again/on_use.nss': 'void main() {}',
  'src/a.test.nss': 'void main() {}',
  'src/skip_me.nss': 'void main() { broken }',
  'src/_draft.nss': 'void main() { broken }',
  'src/a_name_that_is_too_long.nss': 'void main() {}',
  'src/ring.uti.json': ITEM,
  'src/amulet.utp.json': ITEM.replace('UTI', 'UTP'),
  'text/a.tlk.json': '{ "language": 5, "entries": [{ "id": 0, "text": "a" }, { "id": 0, "text": "ż" }] }',
}

const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)

function converted(files = FILES) {
  const mod = project(files)
  expect(mod.json('init', '--from', 'nasher.cfg')).toMatchObject({ status: 0, diagnostics: [] })
  return mod
}

test('the new config loads as the old one did, in any clone', async () => {
  const mod = converted()
  const text = mod.read('modbuild.yaml').toString()
  expect(text).not.toContain(mod.root)
  expect(text).toContain('  # For trying things\n  test:')
  const after = await loadAt(mod.root)
  mod.write({ 'modbuild.yaml': null })
  const before = await loadAt(mod.root)
  const essence = ({ project, defaultTargets, groups, nasher }) =>
    JSON.parse(
      JSON.stringify([project.settings, project.targets, defaultTargets, groups, nasher.settings]).replaceAll(
        `${mod.root}/`,
        '',
      ),
    )
  expect([after.kind, before.kind]).toEqual(['yaml', 'nasher'])
  expect(essence(after)).toEqual(essence(before))
})

test('it builds the same bytes with the same findings, and unpacks to the same files', () => {
  const results = [project(FILES), converted()].map((mod) => {
    const reports = [mod.json(), mod.json('text')]
    const outputs = ['out/live.mod', 'a.tlk'].map(mod.read)
    mod.write({ src: null, '.modbuild': null })
    mod.json('unpack', 'out/live.mod')
    const paths = ['src', 'unknown'].flatMap((top) =>
      readdirSync(mod.path(top), { recursive: true }).map((name) => `${top}/${name}`),
    )
    const sources = paths.filter((path) => statSync(mod.path(path)).isFile()).map((path) => [path, `${mod.read(path)}`])
    return {
      reports: reports.map((report) => [report.status, codes(report)]),
      outputs,
      sources: Object.fromEntries(sources),
    }
  })
  expect(results[1]).toEqual(results[0])
  expect(results[0].reports.map(([status]) => status)).toEqual([0, 0])
  expect(results[0].sources).toMatchObject({
    'src/events/on_use.nss': expect.any(String),
    'src/uti/ring.uti.json': expect.stringMatching(/1\.23\b/),
    'unknown/amulet.utp.json': expect.any(String),
  })
})

test('a glob keeps its meaning, though a backslash no longer escapes', async () => {
  const loaded = await load({ 'nasher.cfg': '[target]\nname = "a"\ninclude = "a"' })
  const signs = fc.constantFrom(...'ab*?[]{}()|!,')
  const keeps = (name) => {
    const escaped = portableGlob(name.map((sign) => (/[ab,]/.test(sign) ? sign : `\\${sign}`)).join(''))
    const targets = [{ ...loaded.project.targets[0], sources: [escaped] }]
    const { config } = toNative({ ...loaded, project: { ...loaded.project, targets } })
    const [glob] = nativeProject(config, '/', 'modbuild.yaml', {}).targets[0].sources
    expect([name.join(''), 'a'.repeat(name.length)].map((path) => picomatch(glob)(path))).toEqual([
      true,
      name.every((sign) => sign === 'a'),
    ])
  }
  fc.assert(fc.property(fc.array(signs, { minLength: 1, maxLength: 5 }), keeps), { seed: 1, numRuns: 1000 })
})

test('what cannot be said is named, and --strict then writes nothing', () => {
  const mod = project({
    'mod/nasher.cfg': `[target]\nname = "my mod"\nfile = "$WHERE/a.erf"\nbranch = "b"\ninclude = "*.nss"\n[target]\nname = "empty"`,
    'mod/.nasher/user.cfg': 'installDir = "/games/nwn"',
    'mod/a.nss': 'void main() {}',
  })
  mod.env.WHERE = 'there'
  expect(mod.json('init', '--from', 'mod', '--strict').status).toBe(2)
  expect(existsSync(mod.path('mod/modbuild.yaml'))).toBe(false)
  expect(codes(mod.json('init', 'other', '--from', 'mod/nasher.cfg'))).toEqual(['usage/bad-call'])
  const { status, diagnostics } = mod.json('init', '--from', 'mod/nasher.cfg')
  expect([status, ...diagnostics.map(({ file, message }) => `${file} ${message}`)]).toEqual([
    0,
    ...['$WHERE is', '"empty" includes no', '"my-mod"', '"installDir"', 'branch "b"'].map((text) =>
      expect.stringContaining(text),
    ),
  ])
  expect(mod.json('-C', 'mod', 'my-mod').outputs).toEqual(['there/a.erf'])
  expect(codes(mod.json('init', '--from', 'mod'))).toEqual(['usage/project-exists'])
})

test('a nasher.cfg that no config could stand for writes nothing', () => {
  for (const cfg of ['[target]\nname = "a"', '[target\n']) {
    const mod = project({ 'nasher.cfg': cfg })
    expect(mod.json('init', '--from', 'nasher.cfg').status).toBe(2)
    expect(mod.list('.')).toEqual(['nasher.cfg'])
  }
})

test('the keys work without nasher too, and their mistakes are named', () => {
  const config = (extra) => `${extra}
scripts: { dialect: nwnsc }
unpackRules: { 'on_*': src/events }
targets: { a: { out: a.erf, sources: src }, b: { out: b.erf, sources: src }, c: { out: c.erf, sources: src } }`
  const mod = project({
    'modbuild.yaml': config('defaultTargets: b\ngroups: { rest: [a, c] }'),
    'src/on_use.nss': '#define ONE 1\nvoid main() { PrintInteger(ONE); }',
    'src/other.nss': '',
  })
  expect([mod.json().outputs, mod.json('rest').outputs]).toEqual([['dist/b.erf'], ['dist/a.erf', 'dist/c.erf']])
  mod.write({ src: null, '.modbuild': null })
  expect(mod.json('unpack', 'dist/a.erf').created).toEqual(['src/events/on_use.nss', 'src/nss/other.nss'])

  mod.write({ 'modbuild.yaml': config('defaultTargets: d\ngroups: { rest: [a, e] }') })
  expect(mod.json().diagnostics).toMatchObject([1, 2].map((line) => ({ code: 'config/unknown-target', line })))
  mod.write({ 'modbuild.yaml': config('nasher: { truncateFloats: 40 }') })
  expect(mod.json().diagnostics[0].message).toContain('must be at most 32')
})
