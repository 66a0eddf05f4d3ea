import { existsSync, linkSync, symlinkSync } from 'node:fs'
import { Backups, newBackupFolder } from '@modbuild/files'
import { convertGff } from '@modbuild/gff'
import { project, tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const item = (cost) => JSON.stringify({ __data_type: 'UTI ', Cost: { type: 'dword', value: cost } })
const gff = (cost, to = 'a.uti') => convertGff(Buffer.from(item(cost)), 'a.uti.json', to)
const TLK = Buffer.from('TLK V3.0\0\0\0\0\0\0\0\0\x14\0\0\0', 'latin1')
const FILES = {
  'modbuild.yaml': 'targets:\n  mod: { out: a.hak, sources: src }\n  loose: { out: loose/, sources: src }',
  'src/go.nss': 'void main() {}',
  'src/sword.uti.xml': gff(1, 'a.uti.xml'),
  'src/shield.uti': gff(2),
  'src/loot.2da': '2DA V2.0\n\n  Label\n0 gem\n',
  'tests/a.test.nss': '#include "modbuild_test"\nvoid TestA() { AssertTrue(1); }',
  'in/a.uti': gff(3),
  'in/a.uti.xml': gff(4, 'a.uti.xml'),
  'in/a.2da': '2DA V2.0\n\n  Label\n0 coin\n',
  'in/a.tlk': TLK,
  'in/changes.ini': '[InstallList]\nfolder=override\n[folder]\nReplace0=a.2da\n',
  'in/a.ssf': Buffer.concat([Buffer.from('SSF V1.0\0\0\0\0\x28\0\0\0', 'latin1'), Buffer.alloc(24)]),
}
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)

/** Runs a command, and makes sure that each file is either as it was, or has a copy at a place that was named. */
function losesNothing(mod, words) {
  const before = Object.entries(mod.tree()).filter(([path]) => !path.startsWith('.modbuild/'))
  const { status, stdout, stderr } = mod.run(...words)
  const after = mod.tree()
  const changed = before.filter(([path, content]) => after[path] !== content)
  for (const [path, content] of changed) {
    const copy = Object.keys(after).find((other) => /backups\//.test(other) && after[other] === content)
    expect(copy, `${path} is lost`).toBeDefined()
    expect(stdout + stderr).toContain(/backups\/[^/]+/.exec(copy)[0])
  }
  expect(stderr).not.toContain('[internal]')
  return status !== 0 && changed.length === 0 ? 'refused' : changed.length > 0 ? 'kept' : 'spared'
}

// Each row has a command, with $ for its output; a source of the kind that it writes; its input; and its usual name.
const FILE_OUTPUTS = [
  ['convert in/a.uti $', 'src/sword.uti.xml', 'in/a.uti', 'b.uti.xml'],
  ['convert in/a.uti.xml $', 'src/shield.uti', 'in/a.uti.xml', 'b.uti'],
  ['diff in/a.uti in/a.uti.xml --patch $', 'src/sword.uti.xml', 'in/a.uti', 'b.uti.patch.yaml'],
  ['gff2xml in/a.uti $', 'src/sword.uti.xml', 'in/a.uti', 'b.xml'],
  ['xml2gff in/a.uti.xml $', 'src/shield.uti', 'in/a.uti.xml', 'b.uti'],
  ['fixpremiumgff in/a.uti $', 'src/shield.uti', 'in/a.uti', 'b.uti'],
  ['convert2da in/a.2da -o $', 'src/loot.2da', 'in/a.2da', 'b.2da'],
  ['tlk2xml in/a.tlk $', 'src/sword.uti.xml', 'in/a.tlk', 'b.xml'],
  ['ssf2xml in/a.ssf $', 'src/sword.uti.xml', 'in/a.ssf', 'b.xml'],
  ['test --junit $', 'src/sword.uti.xml', 'tests/a.test.nss', 'b.xml'],
  ['test --coverage $', 'src/go.nss', 'tests/a.test.nss', 'b.info'],
  ['graph --html $', 'src/go.nss', 'modbuild.yaml', 'b.html'],
]

test.each(FILE_OUTPUTS)('%s loses nothing, wherever it is pointed', (command, source, input, usual) => {
  const mod = project({ ...FILES, [usual]: 'mine', 'notes.txt': 'my notes' })
  const aimAt = (path) => losesNothing(mod, command.replace('$', path).split(' '))
  expect([source, input, 'modbuild.yaml', 'notes.txt', usual].map(aimAt)).toEqual([
    'refused',
    'refused',
    'refused',
    'refused',
    'kept',
  ])
  // Now the file is its own.
  expect(mod.json(...command.replace('$', usual).split(' '))).toMatchObject({ status: 0 })
  expect(mod.list('.modbuild-backups')).toHaveLength(2)
})

// Each row has a command, with $ for its folder; a file that it writes there; and what becomes of a stranger's.
const FOLDER_OUTPUTS = [
  ['build mod --out $', 'a.hak', 'kept'],
  ['build loose --out $', 'loose/go.nss', 'kept'],
  ['compile src --out $', 'go.ncs', 'kept'],
  ['nwnsc src/go.nss -b $', 'go.ncs', 'kept'],
  ['nwnsc src/go.nss -r $/go.nss', 'go.ncs', 'kept'],
  ['release mod --version 1 --out $', 'a.hak', 'refused'],
  ['release mod --version 1 --nwsync $', 'latest', 'refused'],
  ['install mod --user-dir $', 'hak/a.hak', 'refused'],
  ['install mod --force --user-dir $', 'hak/a.hak', 'kept'],
  ['unpack packed/a.hak --to $', 'go.nss', 'refused'],
  ['unpack packed/a.hak --no-cache --force --prune --to $', 'go.nss', 'kept'],
  ['init nwn-ee $', 'src/module.ifo.xml', 'refused'],
  ['init --from packed/a.hak $', 'src/nss/go.nss', 'refused'],
  ['init --from in/changes.ini $', 'src/override/a.2da', 'refused'],
  ['build --cache-dir $', 'state', 'refused'],
]

test.each(FOLDER_OUTPUTS)('%s loses nothing, wherever it is pointed', (command, written, fate) => {
  const aimAt = (folder) => {
    const mod = project({ ...FILES, [`theirs/${written}`]: 'mine' })
    if (command.includes('packed')) mod.run('build', 'mod', '--out', 'packed')
    return losesNothing(mod, command.replace('$', folder).split(' '))
  }
  for (const folder of ['src', 'packed', '.']) aimAt(folder)
  expect(aimAt('theirs')).toBe(fate)
})

test.each([
  ['ci github', '.github/workflows/modbuild.yml', 'refused'],
  ['ci github --force', '.github/workflows/modbuild.yml', 'kept'],
  ['ci github', '.github/modbuild.tgz', 'kept'],
  ['ci gitlab', '.gitlab-ci.yml', 'kept'],
])('%s does not lose %s', (command, path, fate) => {
  expect(losesNothing(project({ ...FILES, [path]: 'mine: 1' }), command.split(' '))).toBe(fate)
})

test('fmt keeps a copy of the script that it changes', () => {
  expect(losesNothing(project({ ...FILES, 'src/go.nss': 'void main( ){}' }), ['fmt'])).toBe('kept')
})

test.each(['edit Cost --add 1 --write'])('%s keeps a copy of each source that it changes', (command) => {
  expect(losesNothing(project(FILES), command.split(' '))).toBe('kept')
})

test('a build in place keeps a copy of the compiled script that it replaces', () => {
  const config = 'targets:\n  mod: { sources: src, inPlace: true }'
  const mod = project({ ...FILES, 'modbuild.yaml': config, 'src/GO.NCS': 'from the toolset' })
  expect(losesNothing(mod, ['build'])).toBe('kept')
})

test('an input or a source is known through links', () => {
  const mod = project(FILES)
  symlinkSync(mod.path('in/a.uti'), mod.path('soft.uti'))
  linkSync(mod.path('in/a.uti'), mod.path('hard.uti'))
  symlinkSync(mod.path('src'), mod.path('other'))
  for (const name of ['soft.uti', 'hard.uti']) {
    expect(codes(mod.json('fixpremiumgff', 'in/a.uti', name))).toEqual(['usage/same-file'])
  }
  expect(codes(mod.json('convert', 'in/a.uti.xml', 'other/shield.uti'))).toEqual(['output/is-source'])
})

test.each([
  ['its name', 'lib/a.ncs', (mod) => symlinkSync(mod.path('lib'), mod.path('bin'), 'junction')],
  ['a hard link', 'bin/a.ncs', (mod) => linkSync(mod.path('bin/a.ncs'), mod.path('lib/b.nss'))],
  ['a symbolic link', 'bin/a.ncs', (mod) => symlinkSync(mod.path('bin/a.ncs'), mod.path('lib/b.nss'))],
])('a build knows an include that it never read by %s', (_way, path, link) => {
  const config = 'outDir: .\ntargets:\n  mod: { sources: src, includeDirs: lib, out: bin/ }'
  const mod = project({ 'modbuild.yaml': config, 'src/a.nss': 'void main() {}', 'lib/c.nss': '', [path]: '// Mine.' })
  link(mod)
  expect(codes(mod.json('build'))).toContain('output/is-source')
  expect(mod.read(path).toString()).toBe('// Mine.')
})

test('a file of another kind is refused under the usual name, and outside a project', () => {
  const mod = project({ 'a.uti': gff(1), 'a.tlk': TLK, 'b.xml': gff(2, 'a.uti.xml'), 'empty.txt': '' })
  expect(codes(mod.json('tlk2xml', 'a.tlk', 'b.xml'))).toEqual(['output/other-kind'])
  expect(codes(mod.json('gff2xml', 'a.uti', 'b.xml'))).toEqual(['output/backed-up'])
  expect(codes(mod.json('gff2xml', 'a.uti', 'empty.txt'))).toEqual([])
  expect(codes(mod.json('convert', 'b.xml', 'c.uti'))).toEqual([])
  expect(codes(mod.json('tlk2xml', 'a.tlk', 'c.uti'))).toEqual(['output/other-kind'])
})

test('a source that convert wrote can be written again, and is then copied', () => {
  const mod = project(FILES)
  expect(codes(mod.json('convert', 'in/a.uti', 'src/new.uti.json'))).toEqual([])
  expect(losesNothing(mod, ['convert', 'in/a.uti.xml', 'src/new.uti.json'])).toBe('kept')
})

test("a build refuses another mod's archive, and unpack prunes nothing for one", () => {
  const other = project({ 'modbuild.yaml': 'targets: { mod: { out: a.hak, sources: src } }', 'src/b.uti': gff(1) })
  const mod = project(FILES)
  other.run('--out', mod.path('shared'))
  expect(codes(mod.json('build', 'mod', '--out', 'shared'))).toEqual(['output/other-mod'])
  expect(codes(mod.json('unpack', 'shared/a.hak', '--prune', '--force'))).toEqual(['unpack/other-mod'])
  expect([[...mod.archive('shared/a.hak').keys()], mod.list('src').length]).toEqual([['b.uti'], 4])
})

test('an output folder that is the folder of the sources never comes to own them', () => {
  const config = (more) => `outDir: .\ntargets: { a: { out: src/, sources: src, ${more} } }`
  const mod = project({ 'modbuild.yaml': config(''), 'src/a.txt': 'a', 'src/b.txt': 'b' })
  mod.run()
  mod.write({ 'modbuild.yaml': config('omit: a.txt') })
  expect([mod.run().status, mod.tree('src')]).toEqual([0, { 'a.txt': 'a', 'b.txt': 'b' }])
})

test('sources inside an output folder are reported, and its real outputs are not', () => {
  const files = { 'modbuild.yaml': 'outDir: src\ntargets: { a: { out: built/, sources: src } }', 'src/a.txt': 'a' }
  expect(codes(project({ ...files, 'src/built/a.txt': 'a' }).json())).toEqual([])
  const mod = project({ ...files, 'src/built/b.txt': 'b' })
  for (const flags of [[], [], ['--no-cache']]) {
    expect(mod.json(...flags).diagnostics).toMatchObject([{ code: 'source/in-output', file: 'src/built/b.txt' }])
  }
})

test("backups are bounded, but for those that an undo needs, version 0.1.0's and the user's own", () => {
  const names = Array.from({ length: 120 }, (_, index) => `2020-01-01T00-00-00.${String(index).padStart(3, '0')}Z-0000`)
  const kept = ['2019-01-01T00-00-00', 'mine']
  const folder = tempFolder({
    'a.txt': 'a',
    ...Object.fromEntries([...names, ...kept].map((name) => [`b/${name}/a`, ''])),
  })
  const backups = new Backups(newBackupFolder(folder.path('b')), (path) => path.endsWith(names[0]))
  expect(existsSync(backups.keep(folder.path('a.txt'), '../a.txt'))).toBe(true)
  expect(folder.list('b').toSpliced(-2, 1)).toEqual([kept[0], names[0], ...names.slice(-99), kept[1]])
})

test('stray files are neither packed nor errors, unless a glob asks for them', () => {
  const strays = ['~$loot.2da.xlsx', '3F2A91C0', 'Thumbs.db', 'desktop.ini', '._go.nss', 'go.nss~', '#go.nss#']
  strays.push('go.nss.bak', 'go.nss.orig', 'go_BASE_123.nss', '__MACOSX/go.nss', 'go - Shortcut.lnk', 'x.tmp')
  const mod = project({ ...FILES, ...Object.fromEntries(strays.map((name) => [`src/${name}`, '\0stray'])) })
  expect(mod.json('--strict')).toMatchObject({ status: 0 })
  expect([...mod.archive('dist/a.hak').keys()]).toEqual(['go.ncs', 'go.nss', 'loot.2da', 'shield.uti', 'sword.uti'])
  mod.write({ 'dist/loose/desktop.ini': '' })
  mod.run('install', 'loose', '--user-dir', 'game')
  expect(mod.list('game/override')).toHaveLength(5)
  mod.write({ 'modbuild.yaml': 'targets: { mod: { out: a.hak, sources: src/desktop.ini } }' })
  expect([mod.run().status, ...mod.archive('dist/a.hak').keys()]).toEqual([0, 'desktop.ini'])
})

test('a glob with too many choices is refused at once', () => {
  const glob = (groups) => `targets: { a: { out: a.hak, sources: 'src/${'{a,b}'.repeat(groups)}.txt' } }`
  const mod = project({ 'modbuild.yaml': glob(40), 'src/abababab.txt': '' })
  expect(codes(mod.json())).toEqual(['source/bad-glob'])
  mod.write({ 'modbuild.yaml': glob(8) })
  expect(mod.json()).toMatchObject({ status: 0 })
})
