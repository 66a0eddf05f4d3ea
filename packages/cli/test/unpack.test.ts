import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { writeErf } from '@modbuild/archives'
import { gameProfile } from '@modbuild/games'
import { convertGff, readGff, writeGff } from '@modbuild/gff'
import { canLink, project } from '@modbuild/tools/rig'
import { whoChanged } from '@modbuild/workflows/unpack'
import { describe, expect, test } from 'vitest'

const json = (type, fields) => JSON.stringify({ __data_type: type, ...fields })
const item = (cost, more) =>
  json('UTI ', { Tag: { type: 'cexostring', value: 'é' }, Cost: { type: 'dword', value: cost }, ...more })
const binary = (text) => convertGff(Buffer.from(text), 'a.json', 'a.gff')
const script = (number) => `void main()\n{\n  int n = ${number};\n}\n`
const codes = ({ diagnostics }) => diagnostics.map(({ code, file }) => `${code} ${file}`)

const NASHER =
  '[package]\n[sources]\ninclude = "src/**/*.{nss,json}"\n[rules]\n"*.bic" = "/dev/null"\n"*" = "src/$ext"\n[target]\nname = "m"\nfile = "m.mod"\nmodName = "Built"\n'
const NATIVE = 'outDir: .\ntargets:\n  m:\n    out: m.mod\n    sources: src\n'
const SOURCES = {
  'src/ifo/module.ifo.json': json('IFO ', {
    Mod_Entry_Area: { type: 'resref', value: 'yard' },
    Mod_Entry_X: { type: 'float', value: 1.23456789 },
    Mod_Name: { type: 'cexolocstring', id: 5, value: { 0: 'Source' } },
  }),
  'src/are/yard.are.json': json('ARE ', { Version: { type: 'dword', value: 3 } }),
  'src/git/yard.git.json': json('GIT ', { Bearing: { type: 'float', value: -Math.PI } }),
  'src/things/Lamp.uti.json': item(1),
  'src/nss/go.nss': script(1),
}

function built(config, more = {}) {
  const mod = project({ [config === NASHER ? 'nasher.cfg' : 'modbuild.yaml']: config, ...SOURCES, ...more })
  expect(mod.json('build')).toMatchObject({ status: 0 })
  return mod
}

function erf(members, game) {
  const parts = []
  const resources = [...members].map(([name, content]) => ({ name, size: Buffer.byteLength(content), content }))
  const sink = { write: (bytes) => parts.push(bytes), copy: ({ content }) => parts.push(Buffer.from(content)) }
  writeErf('MOD', resources, gameProfile(game), sink)
  return Buffer.concat(parts)
}

/** Saves the built module again as the toolset might: with changes, and every struct's fields in another order. */
function toolset(mod, changes = {}) {
  const members = new Map([...mod.archive('m.mod'), ...Object.entries(changes)])
  for (const [name, bytes] of members) {
    if (bytes === null) members.delete(name)
    if (!/\.(ifo|are|git|uti)$/.test(name)) continue
    const tree = readGff(bytes)
    tree.root.fields.reverse()
    members.set(name, writeGff(tree))
  }
  mod.write({ 'saved/m.mod': erf(members) })
  return 'saved/m.mod'
}

function snapshot(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  const paths = files.map((entry) => join(entry.parentPath, entry.name))
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, 'latin1')]))
}

describe('unpack', () => {
  test.each([
    ['nasher', NASHER],
    ['modbuild', NATIVE],
  ])('in a %s project, equal values rewrite nothing, with or without a cache', (_, config) => {
    const mod = built(config)
    const before = snapshot(mod.path('src'))
    const archive = toolset(mod, { 'go.nss': script(1).replaceAll('\n', '\r\n') })
    for (const flags of [['--no-cache'], []]) {
      expect(mod.json('unpack', archive, ...flags)).toMatchObject({
        status: 0,
        diagnostics: [],
        outputs: [],
        unchanged: 5,
      })
    }
    expect(snapshot(mod.path('src'))).toEqual(before)
  })

  test("edits go to their sources, new files go by the rules, and the JSON is nasher's", () => {
    const mod = built(NASHER)
    const ifo = readGff(mod.archive('m.mod').get('module.ifo'))
    ifo.root.fields.push(
      { label: 'Mod_ID', type: 'void', value: 'x' },
      { label: 'Mod_XPScale', type: 'byte', value: 9 },
    )
    const archive = toolset(mod, {
      'module.ifo': writeGff(ifo),
      'lamp.uti': binary(item(2, { W: { type: 'float', value: 0.123456 } })),
      'yard.are': binary(json('ARE ', { Version: { type: 'dword', value: 4 } })),
      'go.nss': script(2).replaceAll('\n', '\r\n'),
      'new.uti': binary(item(3)),
      'lost.ncs': 'code',
      'pc.bic': 'junk',
    })
    const before = snapshot(mod.path('src'))
    const changes = {
      created: ['src/ncs/lost.ncs', 'src/uti/new.uti.json'],
      updated: ['src/ifo/module.ifo.json', 'src/nss/go.nss', 'src/things/Lamp.uti.json'],
    }
    expect(mod.json('unpack', archive, '--dry-run')).toMatchObject(changes)
    expect(snapshot(mod.path('src'))).toEqual(before)
    const result = mod.json('unpack', archive)
    expect(result).toMatchObject({ status: 0, ...changes })
    expect(codes(result)).toEqual(['unpack/not-a-source src/ncs/lost.ncs'])
    const lamp = { __data_type: 'UTI ', ...JSON.parse(item(2)), W: { type: 'float', value: 0.1235 } }
    expect(mod.read('src/things/Lamp.uti.json').toString()).toBe(
      `${JSON.stringify(lamp, ['__data_type', 'Cost', 'Tag', 'W', 'type', 'value'], 2)}\n`,
    )
    expect(mod.read('src/nss/go.nss').toString()).toBe(script(2))
    const info = JSON.parse(mod.read('src/ifo/module.ifo.json'))
    expect([info.Mod_Name.value, info.Mod_XPScale.value, info.Mod_ID]).toEqual([{ 0: 'Source', id: 5 }, 9, undefined])
    expect(mod.read(`.modbuild-backups/${mod.list('.modbuild-backups').at(-1)}/src/nss/go.nss`).toString()).toBe(
      script(1),
    )
    // A second round needs no build between.
    expect(mod.json('unpack', toolset(mod, { 'go.nss': script(3) }))).toMatchObject({ status: 0, kept: [] })
    expect(mod.read('src/nss/go.nss').toString()).toBe(script(3))
  })

  test('an edited source is listed and kept, even after a check or with no cache, until --force', () => {
    const mod = built(NATIVE)
    const archive = toolset(mod, { 'lamp.uti': binary(item(2)) })
    const edits = { 'src/things/Lamp.uti.json': item(7), 'src/nss/go.nss': script(7) }
    mod.write(edits)
    mod.run('check')
    const result = mod.json('unpack', archive)
    expect(result.status).toBe(1)
    expect(codes(result)).toEqual(['unpack/source-newer src/nss/go.nss', 'unpack/conflict src/things/Lamp.uti.json'])
    expect(mod.json('unpack', archive, '--no-cache')).toMatchObject({ status: 1, kept: Object.keys(edits).sort() })
    for (const [path, text] of Object.entries(edits)) expect(mod.read(path).toString()).toBe(text)
    expect(mod.json('unpack', archive, '--force')).toMatchObject({ status: 0, updated: Object.keys(edits).sort() })
  })

  test('a source with a syntax error is a conflict, and a link stays a link', ({ skip }) => {
    skip(!canLink(), 'no links can be made')
    const mod = built(NATIVE, { 'elsewhere.txt': 'a' })
    symlinkSync(mod.path('elsewhere.txt'), mod.path('src/note.txt'))
    mod.run('build')
    mod.write({ 'src/things/Lamp.uti.json': '{ half typed' })
    const result = mod.json('unpack', toolset(mod, { 'lamp.uti': binary(item(2)), 'note.txt': 'b' }))
    expect(codes(result)).toEqual(['unpack/conflict src/things/Lamp.uti.json'])
    expect(mod.read('elsewhere.txt').toString()).toBe('b')
  })

  test('deleted sources come back: to their old place if the cache knows it', () => {
    const mod = built(NASHER)
    const remove = () => mod.write({ 'src/things': null, 'src/nss': null })
    remove()
    expect(mod.json('unpack', 'm.mod').created).toEqual(['src/nss/go.nss', 'src/things/Lamp.uti.json'])
    remove()
    expect(mod.json('unpack', 'm.mod', '--no-cache').created).toEqual(['src/nss/go.nss', 'src/uti/lamp.uti.json'])
  })

  test('--prune deletes only what was packed and is unedited; omitted sources are never touched', () => {
    const more = { 'src/a.txt': 'a', 'src/b.txt': 'b', 'src/gone.ini': 'x', 'src/other.ini': 'x' }
    const mod = built(`${NATIVE}    omit: "*.ini"\n`, more)
    const archive = toolset(mod, { 'a.txt': null, 'b.txt': null, 'go.nss': null, 'other.ini': 'y' })
    mod.write({ 'src/b.txt': 'edited' })
    expect(codes(mod.json('unpack', archive))).toEqual(['unpack/omitted src/other.ini', 'unpack/not-in-archive null'])
    expect(mod.json('unpack', archive, '--prune').removed).toEqual(['src/a.txt'])
    expect(mod.json('unpack', archive, '--prune', '--force')).toMatchObject({ removed: ['src/b.txt'], outputs: [] })
  })

  test('tables come back in their own form, unless they have names or patches', () => {
    const table = (cell) => `2DA V2.0\n\n  Label Cost\n0 lamp ${cell}\n`
    const mod = built(`gameData: game\n${NATIVE}`, {
      'game/base.2da': table(1),
      'game/nwscript.nss': 'void PrintString(string s);\n',
      'src/base.2da.patch.csv': 'row,Cost\n0,5\n',
      'src/costs.2da.csv': 'Label,Cost\r\nlamp,007\r\n',
      'src/same.2da.csv': 'Label;Cost\nlamp;1\n',
      'src/plain.tlk.json': '{"language": 0, "entries": [{"id": 0, "text": "old"}]}',
      'src/named.tlk.yaml': 'entries:\n  - name: hello\n    text: Hello\n',
    })
    expect(mod.json('unpack', 'm.mod', '--no-cache')).toMatchObject({ status: 0, diagnostics: [], outputs: [] })
    const respelled = (name, from, to) =>
      Buffer.from(mod.archive('m.mod').get(name).toString('latin1').replace(from, to), 'latin1')
    const archive = toolset(mod, {
      'base.2da': table(9),
      'costs.2da': table('008'),
      'same.2da': table(1),
      'plain.tlk': respelled('plain.tlk', 'old', 'new'),
      'named.tlk': respelled('named.tlk', 'Hello', 'Howdy'),
    })
    const result = mod.json('unpack', archive, '--force', '--prune')
    expect(result).toMatchObject({ created: [], removed: [], updated: ['src/costs.2da.csv', 'src/plain.tlk.json'] })
    expect(codes(result)).toEqual(['unpack/derived src/base.2da.patch.csv', 'unpack/derived src/named.tlk.yaml'])
    expect(mod.read('src/costs.2da.csv').toString()).toMatch(/Label,Cost\r\n.*lamp,008\r\n$/)
    expect(JSON.parse(mod.read('src/plain.tlk.json')).entries).toEqual([{ id: 0, text: 'new' }])
  })

  test.each(['json', 'xml', 'nwnt'])('names in a %s source survive an edit in the toolset', (form) => {
    const plain = (strref, cost) =>
      binary(
        item(cost, { Name: { type: 'cexolocstring', value: { id: strref } }, Ref: { type: 'dword', value: strref } }),
      )
    const named = (cost) =>
      convertGff(plain(424242, cost), 'a.uti', `a.${form}`)
        .toString()
        .replaceAll('424242', form === 'json' ? '"tlk:hello"' : 'tlk:hello')
    const path = `src/named.uti.${form}`
    const mod = built(NATIVE, { [path]: named(1), 'src/t.tlk.yaml': 'entries:\n  - name: hello\n    text: Hello\n' })
    expect(mod.json('unpack', toolset(mod), '--no-cache')).toMatchObject({ diagnostics: [], outputs: [] })
    const edited = readGff(mod.archive('m.mod').get('named.uti'))
    edited.root.fields.find(({ label }) => label === 'Cost').value = 2
    mod.write({ 'saved/m.mod': erf(mod.archive('m.mod').set('named.uti', writeGff(edited))) })
    expect(mod.json('unpack', 'saved/m.mod')).toMatchObject({ diagnostics: [], outputs: [path] })
    expect(mod.read(path).toString()).toBe(named(2))
  })

  test('a talk table in a nasher project is one line of JSON, as nasher writes it', () => {
    const text = '{"language":0,"entries":[{"id":1,"text":"a\\n \\"b\\": é"}]}'
    const mod = project({ 'nasher.cfg': NASHER, 'given.tlk.json': text })
    mod.run('convert', 'given.tlk.json', 't.tlk')
    expect(mod.json('unpack', 't.tlk').created).toEqual(['src/tlk/t.tlk.json'])
    expect(mod.read('src/tlk/t.tlk.json').toString()).toBe(text)
  })

  test('without a project it needs --to; what is not GFF after all is kept as it is', () => {
    const folder = project({
      'a.mod': erf([
        ['a.uti', binary(item(1))],
        ['bad.utc', 'junk'],
      ]),
      'cut.mod': 'MOD V1.0',
    })
    expect(folder.json('unpack', 'a.mod').status).toBe(2)
    expect(codes(folder.json('unpack', 'a.mod', '--to', 'out'))).toEqual(['unpack/kept-binary out/bad.utc'])
    expect(folder.list('out')).toEqual(['a.uti.xml', 'bad.utc'])
    expect(folder.json('unpack', 'cut.mod', '--to', 'no')).toMatchObject({
      status: 1,
      diagnostics: [{ file: 'cut.mod' }],
    })
    expect(existsSync(folder.path('no'))).toBe(false)
  })

  test('worker threads give what one thread does', () => {
    const folder = project({ 'a.mod': erf(Array.from({ length: 900 }, (_, n) => [`i${n}.uti`, binary(item(n))])) })
    for (const jobs of ['1', '3']) {
      expect(folder.json('unpack', 'a.mod', '--to', jobs, '--jobs', jobs).created).toHaveLength(900)
    }
    expect(snapshot(folder.path('3'))).toEqual(snapshot(folder.path('1')))
  })

  test.each([
    [[], 'unknown'],
    [[{ source: 'S', resource: 'old' }], 'archive'],
    [[{ source: 'old', resource: 'R' }], 'source'],
    [[{ source: 'old', resource: 'old' }], 'both'],
    [
      [
        { source: 'old', resource: 'R' },
        { source: 'S', resource: 'new' },
      ],
      'source',
    ],
    [
      [
        { source: 'S', resource: 'old' },
        { source: 'new', resource: 'R' },
      ],
      'archive',
    ],
  ])('after %j, what changed is: %s', (bases, verdict) => {
    expect(whoChanged(bases, 'S', 'R')).toBe(verdict)
  })
})

describe('init --from', () => {
  test('makes a project that builds the same module, from an archive or a folder', () => {
    const members = built(NATIVE).archive('m.mod').set('lost.ncs', Buffer.from('code'))
    const loose = [...members].map(([name, bytes]) => [`My Mod/${name.toUpperCase()}`, bytes])
    const folder = project({ 'My Mod.mod': erf(members), ...Object.fromEntries(loose) })
    for (const [from, dir] of [
      ['My Mod.mod', 'a'],
      ['My Mod', 'b'],
    ]) {
      expect(folder.json('init', dir, '--from', from)).toMatchObject({ status: 0, diagnostics: [] })
      expect(folder.list(`${dir}/src/uti`)).toEqual(['lamp.uti.xml'])
      expect(folder.list(`${dir}/src/ncs`)).toEqual(['lost.ncs'])
      expect(folder.json('-C', dir).status).toBe(0)
      expect(folder.archive(`${dir}/dist/My Mod.mod`)).toEqual(members)
    }
    expect(codes(folder.json('init', 'a', '--from', 'My Mod.mod'))).toEqual(['usage/project-exists null'])
  })

  test('tells the game by its type ids', () => {
    const folder = project({ 'a.mod': erf([['a.lyt', 'x']], 'kotor') })
    expect(folder.json('init', '--from', 'a.mod').created).toEqual(['src/lyt/a.lyt'])
    expect(folder.read('modbuild.yaml').toString()).toContain('game: kotor\n')
  })
})
