import { existsSync } from 'node:fs'
import { findField, readGff } from '@modbuild/gff'
import { readSoundSet, readTlk } from '@modbuild/tlk'
import { project } from '@modbuild/tools/rig'
import { readTable, tableOptions } from '@modbuild/twoda'
import { expect, test } from 'vitest'

const CONFIG = `
gameData: game
targets:
  text: { out: tlk/, sources: text }
  hak: { out: hak/, sources: hak, uses: text }
  module: { out: module/, sources: module, uses: hak }
`
const BASE = '2DA V2.0\n\n  Label Name Cost\n0 sword 10   5\n1 axe   11   7\n'
const CUSTOM = 0x01000000

function mod(files) {
  const fillers = { 'text/a.txt': '', 'hak/b.txt': '', 'module/c.txt': '' }
  const made = project({ 'modbuild.yaml': CONFIG, 'game/items.2da': BASE, ...fillers, ...files })
  return {
    ...made,
    build: (...flags) => expect(made.json('build', ...flags)).toMatchObject({ status: 0, diagnostics: [] }),
    problems: (...flags) =>
      made
        .json('build', ...flags)
        .diagnostics.map(({ severity, code, file, line }) => `${severity} ${code} ${file}:${line}`),
    rows: (name = 'hak/items.2da') =>
      readTable(made.read(`dist/${name}`), tableOptions(name)).rows.map(({ cells }) => cells.join()),
    strings: (name = 'mod.tlk') =>
      readTlk(made.read(`dist/tlk/${name}`)).entries.map(({ id, text }) => `${id} ${text}`),
  }
}

test('patches change only what they state, over the game and over a used target', () => {
  const made = mod({
    'hak/items.2da.patch.csv': 'row,cost,Name,copy-of\n0,6,,\n1,,****,\n3,9,,0\n',
    'hak/more/items.2da.patch.yaml': '0: { Cost: 6, Glow (new): 007 }\n',
    'module/items.2da.sale.patch.tsv': 'row\tCost\n3\t1\n',
  })
  made.build()
  expect(made.rows()).toEqual(['sword,10,6,007', 'axe,,7,', ',,,', 'sword,10,9,'])
  expect(made.rows('module/items.2da')[3]).toBe('sword,10,1,')
  expect(existsSync(made.path('modbuild.lock.yaml'))).toBe(false)
})

test('two patches that disagree are both named, and other slips are placed', () => {
  const made = mod({
    'hak/a/items.2da.patch.csv': 'row,Cost\n1,8\n',
    'hak/b/items.2da.patch.yaml': '# Dearer\n1:\n  Cost: 9\n  Lable: x\n-1: {}\n',
    'hak/nothing.2da.patch.csv': 'row,A\n0,1\n',
  })
  expect(made.problems()).toEqual([
    'error 2da/conflict hak/b/items.2da.patch.yaml:3',
    'error 2da/unknown-column hak/b/items.2da.patch.yaml:4',
    'error 2da/bad-row hak/b/items.2da.patch.yaml:5',
    'error 2da/no-base hak/nothing.2da.patch.csv:null',
  ])
  expect(made.run().stderr).toContain('"8" by hak/a/items.2da.patch.csv:2 and to "9" by hak/b/items.2da.patch.yaml:3')
})

test('inserting, deleting and reordering names moves no number', () => {
  const files = (...names) => ({
    'hak/items.2da.patch.csv': `row,Label,Name\n${names.map((name) => `${name},${name},tlk:${name}\n`).join('')}`,
    'text/mod.tlk.yaml': `entries:\n  4: fixed\n${names.map((name) => `  ${name}: ${name}\n`).join('')}`,
  })
  const row = (name, id) => `${name},${CUSTOM + id},`
  const made = mod(files('a', 'b', 'c'))
  expect(made.problems('--frozen')).toHaveLength(6)
  made.build()
  expect(made.rows().slice(2)).toEqual([row('a', 5), row('b', 6), row('c', 7)])

  made.write(files('d', 'b', 'a'))
  made.build()
  expect(made.rows().slice(2)).toEqual([row('a', 5), row('b', 6), ',,', row('d', 8)])
  expect(made.strings()).toEqual(['4 fixed', '5 a', '6 b', '8 d'])

  made.write({ ...files('c', 'd'), '.modbuild': null })
  made.build('--frozen')
  expect(made.rows().slice(2)).toEqual([',,', ',,', row('c', 7), row('d', 8)])

  made.write({ 'hak/items.2da.patch.csv': 'row,Label\n3,x\nc,c\n', 'game/items.2da': `${BASE}2 pike 1 1\n` })
  expect(made.problems()).toEqual(['error 2da/row-taken hak/items.2da.patch.csv:2'])
  made.write({ 'hak/items.2da.patch.csv': 'row,Label\na,a\n' })
  expect(made.problems()).toEqual(['warning 2da/row-taken hak/items.2da.patch.csv:2'])
})

test('tables, GFF sources, sound sets and scripts all use names', () => {
  const made = mod({
    'text/mod.tlk.csv': 'id,name,text,feminine\n3,lord,Lord,Lady\n,Lamp,Lamp,\n',
    'hak/items.2da.patch.yaml': 'lamp: { Name: tlk:lamp, Cost: powers.2da:glow }\n',
    'hak/powers.2da.csv': 'row,Item\n0,\nglow,items.2da:lamp\n',
    'hak/voice.ssf.yaml': 'sounds:\n  Attack: { strref: tlk:lord }\n',
    'module/items.2da.patch.csv': 'row,Label\nitems.2da:lamp,lit\n',
    'module/a.uti.json':
      '{"__data_type":"UTI ","Base":{"type":"int","value":"items.2da:lamp"},"Name":{"type":"cexolocstring","value":{"id":"tlk:lamp"}}}',
    'module/b.uti.xml':
      '<gff3 type="UTI"><struct><sint32 label="Base">items.2da:lamp</sint32><locstring label="Name" strref="tlk:LAMP"/></struct></gff3>',
    'module/named.nss': '#include "modbuild_names"\nint StartingConditional() { return ITEMS_LAMP + STRREF_LORD; }',
  })
  made.build()
  expect([made.strings(), made.strings('modf.tlk')]).toEqual([
    ['3 Lord', '4 Lamp'],
    ['3 Lady', '4 Lamp'],
  ])
  expect([made.rows('module/items.2da')[2], made.rows('hak/powers.2da')]).toEqual([`lit,${CUSTOM + 4},1`, ['', '2']])
  expect(readSoundSet(made.read('dist/hak/voice.ssf')).sounds[0].strref).toBe(CUSTOM + 3)
  for (const name of ['a.uti', 'b.uti']) {
    const { root } = readGff(made.read(`dist/module/${name}`))
    expect([findField(root, 'Base', 'int').value, findField(root, 'Name', 'cexolocstring').value.strref]).toEqual([
      2,
      CUSTOM + 4,
    ])
  }
  expect(
    made
      .read('dist/module/modbuild_names.nss')
      .toString()
      .match(/\w+ = \d+/g),
  ).toEqual(['ITEMS_LAMP = 2', 'POWERS_GLOW = 1', `STRREF_LAMP = ${CUSTOM + 4}`, `STRREF_LORD = ${CUSTOM + 3}`])
  expect(made.list('dist/module')).toContain('named.ncs')
  expect(made.json('build').tasks.ran).toBe(0)

  // A name that is gone is still in the lock file, and a slip must never get into it.
  const lock = made.read('modbuild.lock.yaml')
  made.write({
    'text/mod.tlk.csv': 'name,text\nlord,Lord\n',
    'hak/voice.ssf.yaml': 'sounds:\n  Attack: { strref: tlk:lard }\n',
  })
  expect(made.problems('--keep-going')).toEqual([
    'error link/undefined hak/items.2da.patch.yaml:1',
    'error link/undefined hak/voice.ssf.yaml:2',
    'error link/undefined module/a.uti.json:1',
    'error link/undefined module/b.uti.xml:1',
  ])
  expect(made.read('modbuild.lock.yaml')).toEqual(lock)
})

test("a GDA's rows go by their ID", () => {
  const made = project({
    'modbuild.yaml': 'game: dragonage\ntargets: { all: { out: out/, sources: src } }',
    'src/sets.gda.csv': 'ID,Label\n50,a\n70,b\n',
    'src/sets.gda.patch.csv': 'ID,label\n70,c\n60,d\nmine,e\n',
  })
  expect(made.json('build')).toMatchObject({ status: 0, diagnostics: [] })
  expect(made.run('convert2da', '-c', 'dist/out/sets.gda').stdout).toBe('ID,Label\n50,a\n70,c\n60,d\n71,e\n')
})

test('a nasher project keeps its bytes, whatever is wrong with them', () => {
  const packed = {
    'odd.2da': '\ufeff2DA V2.0\n\n A\n7 tlk:x "y',
    'junk.2da': 'junk',
    'cut.tlk': 'TLK V3.0',
    'cut.ssf': 'SSF',
  }
  const made = project({
    'nasher.cfg': '[package]\n[package.sources]\ninclude = "src/**/*"\n[target]\nname = "hak"\nfile = "x.hak"\n',
    ...Object.fromEntries(Object.entries(packed).map(([name, text]) => [`src/${name}`, text])),
    'src/a/cut.tlk.csv': 'id,text\n0,a',
    'src/a/odd.2da.csv': 'A\n1\n',
  })
  const { status, diagnostics } = made.json('build')
  expect([status, new Set(diagnostics.map(({ file }) => file)).size]).toEqual([0, 6])
  expect(Object.fromEntries([...made.archive('x.hak')].map(([name, bytes]) => [name, bytes.toString()]))).toEqual(
    packed,
  )
})

test('the commands of xoreos-tools print to standard output, or write a file', () => {
  const made = project({
    'a.2da': BASE,
    'a.tlk.csv': 'id,text\n1,é\n',
    'a.ssf.yaml': 'count: 1\nsounds: [{ id: 0, sound: hi }]',
  })
  expect(made.run('convert2da', '--2dab', 'a.2da', '-o', 'b.2da').status).toBe(0)
  expect(made.json('inspect', 'b.2da')).toMatchObject({ version: 'V2.b', rows: 2, columns: ['Label', 'Name', 'Cost'] })
  expect(made.run('convert2da', 'b.2da').stdout).toBe(
    '2DA V2.0\n\n  Label Name Cost\n0 sword 10   5   \n1 axe   11   7   \n',
  )
  expect(made.run('convert2da', 'a.2da', 'b.2da').stderr).toContain('2da/cannot-join')
  expect(made.run('convert2da', 'a.2da', '-b', '-c').status).toBe(2)
  made.run('convert', 'a.tlk.csv', 'a.tlk')
  expect(made.run('tlk2xml', '--cp1251', 'a.tlk').stdout).toContain('<string id="1">й</string>')
  made.run('convert', 'a.ssf.yaml', 'a.ssf')
  made.run('ssf2xml', 'a.ssf', 'out.xml')
  expect(made.read('out.xml').toString()).toContain('<ssf>\n  <sound id="0" label="Attack">hi</sound>\n</ssf>\n')
})

test('a patch that is named as a whole table is told so', () => {
  const folder = project({
    'modbuild.yaml': 'targets: { hak: { out: a.hak, sources: src } }',
    'src/items.2da.csv': 'row,copy-of,Label\nlamp,1,lamp\n',
  })
  expect(folder.json().diagnostics).toMatchObject([
    { code: '2da/no-such-row', hint: expect.stringContaining('x.2da.patch.csv') },
  ])
})

test("a patch keyed by a row's label patches that row, unless the lock file numbers that name", () => {
  const made = mod({ 'hak/items.2da.patch.yaml': 'AXE: { Cost: 8 }\n2: { Label: war club }\nwar club: { Cost: 3 }\n' })
  made.build('--strict')
  expect(made.rows()).toEqual(['sword,10,5', 'axe,11,8', 'war club,,3'])
  expect(existsSync(made.path('modbuild.lock.yaml'))).toBe(false)
  made.write({
    'modbuild.lock.yaml': 'version: 1\nnumbers:\n  items.2da: { axe: 3 }\n',
    'hak/items.2da.patch.yaml': 'axe: { Cost: 8 }',
  })
  made.build()
  expect(made.rows()).toEqual(['sword,10,5', 'axe,11,7', ',,', ',,8'])
})

test('a label of two rows, a cut cell and numbers that would take gigabytes are reported', () => {
  const made = mod({
    'game/items.2da': `${BASE}2 axe 12 9\n`,
    'game/wide.2da': '2DA V2.0\n\nA B C D E F G H I J\n',
    'modbuild.lock.yaml': 'version: 1\nnumbers:\n  items.2da: { far: 4000000000 }\n',
    'hak/items.2da.patch.yaml': 'axe: { Cost: 8 }\nfar: {}\n0:\n  Label: Room #5\n  Cost: 5 # was 7\n',
    'hak/wide.2da.patch.csv': 'row,A\n999999,1\n',
  })
  expect(made.problems()).toEqual([
    'error 2da/bad-row hak/items.2da.patch.yaml:1',
    'error 2da/bad-row hak/items.2da.patch.yaml:2',
    'warning yaml/cut-text hak/items.2da.patch.yaml:4',
    'error 2da/too-large hak/wide.2da.patch.csv:2',
  ])
  made.write({
    'modbuild.lock.yaml': 'version: 1\nnumbers:\n  tlk: { far: 4000000000 }\n',
    'text/a.tlk.yaml': 'entries: { far: a }',
  })
  expect(made.problems('text')).toEqual(['error tlk/too-large text/a.tlk.yaml:1'])
})

test.each([
  ['nasher.cfg', '[package]\n[sources]\ninclude = "src/*"\n[target]\nname = "a"\nfile = "a.hak"\n', 0, 'warning'],
  ['modbuild.yaml', 'nasher: true\ntargets: { a: { out: a.hak, sources: src } }', 0, 'warning'],
  ['modbuild.yaml', 'targets: { a: { out: a.hak, sources: src } }', 1, 'error'],
])('faults that nasher lets pass stop only other projects: %s %#', (name, config, status, severity) => {
  const made = project({
    [name]: config,
    'src/a.uti': 'This is no GFF file.',
    'src/b.uti.json': '{"__data_type":"UTI ","Charges":{"type":"byte","value":300}}',
  })
  expect(made.json('build')).toMatchObject({ status, diagnostics: [{ severity }, { severity, code: 'gff/range' }] })
})

test('a name in the config that YAML cuts gets a warning, and deep nesting gets its own message', () => {
  const made = mod({
    'modbuild.yaml': `${CONFIG}  more:\n    out: more/\n    sources: module\n    module:\n      name: Part #2\n`,
  })
  expect(made.problems()).toEqual(['warning yaml/cut-text modbuild.yaml:11'])
  made.write({ 'modbuild.yaml': `targets: ${'['.repeat(20_000)}` })
  expect(made.problems()).toEqual(['error yaml/too-deep modbuild.yaml:1'])
})
