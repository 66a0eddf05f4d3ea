import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { LIBRARIES } from '@modbuild/public'
import { docExamples } from '@modbuild/tools/doc-examples'
import { installedProject } from '@modbuild/tools/installed'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { transformSync } from 'esbuild'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'

const NAMES = Object.keys(LIBRARIES)
const EXAMPLES = docExamples('library')
const library = (name) => createRequire(join(ROOT, 'package.json'))(`modbuild/${name}`)

test('each example in the manual prints what its comments say', () => {
  const files = Object.entries(EXAMPLES).map(([name, code]) => [
    `${name}.js`,
    transformSync(code, { loader: 'ts' }).code,
  ])
  const all = files.map(([name]) => `await import('./${name}')`).join('\n')
  const user = installedProject({ ...Object.fromEntries(files), 'all.js': all })
  const said = Object.values(EXAMPLES).flatMap((code) => [...code.matchAll(/console\.log.* \/\/ (.*\n)/g)])
  expect(said.length).toBeGreaterThan(NAMES.length)
  expect(user.node('all.js')).toEqual({ status: 0, stdout: said.map(([, line]) => line).join(''), stderr: '' })
})

test('import and require give the very same, and exactly what the manual lists', () => {
  const user = installedProject({
    'both.cjs': `Promise.all(${JSON.stringify(NAMES)}.map(async (name) => {
      const [imported, required] = [await import('modbuild/' + name), require('modbuild/' + name)]
      return [name, Object.keys(required).filter((key) => imported[key] === required[key]).sort()]
    })).then((all) => console.log(JSON.stringify(Object.fromEntries(all))))`,
  })
  const rows = readFileSync(join(ROOT, 'docs/extending/library.md'), 'utf8').matchAll(
    /^\| \[`modbuild\/([\w-]+)`\]\S* \| (.*) \|/gm,
  )
  const listed = Array.from(rows, ([, name, gives]) => [name, gives.match(/\w+/g).sort()])
  expect(JSON.parse(user.node('both.cjs').stdout)).toEqual(Object.fromEntries(listed))
})

/** A type that had silently become `any` would take each of these. */
const MISTAKES = `
import { readArchive } from 'modbuild/archives'
import { findField, readGff } from 'modbuild/gff'
import { readStrings } from 'modbuild/le-strings'
import { readModelOutline } from 'modbuild/models'
import { createCompiler } from 'modbuild/nwscript'
import { writeTlk } from 'modbuild/tlk'
import { readTable } from 'modbuild/twoda'
import { Script } from 'modbuild/vm'
import { readXtbl } from 'modbuild/xtbl'
const bytes = new Uint8Array()
${[
  "readArchive(bytes, { game: 'doom' })",
  "findField(readGff(bytes, '').root, 'Cost', 'dword')?.value.length",
  "readStrings(bytes, '', { game: 'nwn' })",
  "readModelOutline(bytes, '').faces",
  "createCompiler().compile('', '').diagnostics[0].severity === 'fatal'",
  "writeTlk({ language: 0, entries: [{ id: 1 }] }, '')",
  "readTable(bytes, '').then(({ rows }) => rows[0].cells[0].toFixed())",
  'new Script(1)',
  "readXtbl(bytes, '').rows[0].parent",
]
  .map((line) => `// @ts-expect-error\n${line}`)
  .join('\n')}`

test('the types hold in an installed project, for both kinds of module', () => {
  const user = installedProject({ ...EXAMPLES, 'mistakes.mts': MISTAKES, 'mistakes.cts': MISTAKES })
  const files = [...Object.keys(EXAMPLES), 'mistakes.mts', 'mistakes.cts']
  expect(user.tsc('--module', 'nodenext', ...files)).toMatchObject({ status: 0, stdout: '' })
})

test('the compiler and the packer give the bytes of the command line', () => {
  const scripts = {
    'a.nss': '#include "Lib"\nvoid main() { PrintString(Word()); }',
    'lib.nss': Buffer.from('string Word() { return "caf\xe9"; }', 'latin1'),
  }
  const mod = project({
    'modbuild.yaml': 'targets: { mod: { out: a.mod, sources: src } }',
    ...Object.fromEntries(Object.entries(scripts).map(([name, text]) => [`src/${name}`, text])),
  })
  expect(mod.json().ok).toBe(true)
  const { readArchive, writeArchive } = library('archives')
  const built = readArchive(mod.path('dist/a.mod'))
  const include = (name) => scripts[name].toString('latin1')
  const { ncs } = library('nwscript').createCompiler({ include }).compile(scripts['a.nss'], 'src/a.nss')
  expect(ncs).toEqual(built.read('A.NCS'))
  const members = built.members.toReversed().map(({ name }) => [name, built.read(name)])
  expect(writeArchive(members, 'a.mod')).toEqual(mod.read('dist/a.mod'))
})

test.each([
  ['kotor', undefined],
  ['nwn2', '1000000000'],
  ['jade', undefined],
])('for %s the compiler has the built-in actions, the date and the warnings of the command line', (game, date) => {
  const source = 'void main() { ExecuteScript(__DATE__, OBJECT_SELF); }'
  const folder = project({ 'a.nss': source })
  folder.env.SOURCE_DATE_EPOCH = date
  vi.stubEnv('SOURCE_DATE_EPOCH', date)
  onTestFinished(() => vi.unstubAllEnvs())
  const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code).sort()
  const report = folder.json('compile', 'a.nss', '--out', 'bin', '--game', game)
  const compiled = library('nwscript').createCompiler({ game }).compile(source, 'a.nss')
  expect([compiled.ncs, codes(compiled)]).toEqual([folder.read('bin/a.ncs'), codes(report)])
})

test('modbuild/models has what the page on models lists, and makes glTF and pictures', async () => {
  const models = library('models')
  const [, section] = /## As a library(.*?)\n## /s.exec(readFileSync(join(ROOT, 'docs/formats/models.md'), 'utf8'))
  const named = Array.from(section.matchAll(/(?:\| |, )`(\w+)\(/g), ([, name]) => name)
  expect(Object.keys(models)).toEqual(expect.arrayContaining(['modelToPng', ...named]))
  const mesh = 'verts 3\n0 0 0\n1 0 0\n0 1 0\nfaces 1\n0 1 2 1 0 0 0 0'
  const bytes = Buffer.from(
    `newmodel a\nbeginmodelgeom a\nnode trimesh a\nparent NULL\n${mesh}\nendnode\nendmodelgeom a`,
  )
  expect(Buffer.from(await models.modelToGlb(bytes, 'a.mdl')).toString('latin1')).toMatch(/^glTF/)
  expect(Buffer.from(await models.modelToPng(bytes, 'a.mdl')).toString('latin1')).toMatch(/^\x89PNG/)
})

test.each(['a.zip', 'a.rim', 'a.vpp_pc'])('a build writes no ERF under the name %s', (out) => {
  const mod = project({ 'modbuild.yaml': `targets: { mod: { out: ${out}, sources: src } }`, 'src/a.txt': 'a' })
  expect(mod.json()).toMatchObject({ status: 1, diagnostics: [{ code: 'output/unknown-format' }] })
})

test.each([
  ['a.rim', 'dragonage'],
  ['a.rim', 'kotor'],
  ['a.erf', 'dragonage'],
  ['a.vpp_pc', 'sr2'],
  ['a.vpp_pc', 'sriv'],
])('%s for %s is read back', (name, game) => {
  const { readArchive, writeArchive } = library('archives')
  const archive = readArchive(writeArchive([['b.txt', Buffer.from('bee')]], name, { game }))
  expect([archive.members, archive.read('b.txt'), archive.read('c.txt')]).toEqual([
    [{ name: 'b.txt', size: 3 }],
    Buffer.from('bee'),
    undefined,
  ])
})

test('texts come back from every form of talk table and string table', async () => {
  const text = fc.stringMatching(/^[a-zäß][a-zé ,;"]{0,12}[a-z]$/)
  const property = fc.asyncProperty(fc.array(text, { minLength: 1, maxLength: 5 }), async (texts) => {
    const entries = texts.map((each, index) => ({ id: index * 3, text: each }))
    for (const name of ['a.tlk', 'a.tlk.json', 'a.tlk.yaml', 'a.tlk.xml', 'a.tlk.csv']) {
      const { readTlk, writeTlk } = library('tlk')
      expect((await readTlk(await writeTlk({ language: 2, entries }, name), name)).entries).toEqual(entries)
    }
    const strings = Object.fromEntries(texts.map((each, index) => [`KEY_${index}`, each]))
    for (const form of ['', '.json', '.yaml', '.xml', '.csv']) {
      const { readStrings, writeStrings } = library('le-strings')
      const [name, options] = [`a_de.le_strings${form}`, { game: 'srtt', keys: Object.keys(strings) }]
      expect(await readStrings(await writeStrings(strings, name, options), name, options)).toEqual({ de: strings })
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 15 })
})

const junk = Buffer.from('\x01junk <')
const entry = { id: 1, text: 'a' }
const tree = (type, value) => ({
  fileType: 'UTI ',
  version: 'V3.2',
  root: { id: 0, fields: [{ label: 'A', type, value }] },
})
const aboutA = { name: 'RangeError', message: expect.stringContaining('"A"') }

test.each([
  ['gff', ({ readGff }) => readGff(junk, 'a.utc'), { isInputError: true, file: 'a.utc' }],
  ['gff', ({ writeGff }) => writeGff(tree('byte', 300), 'a.uti'), aboutA],
  ['gff', ({ writeGff }) => writeGff(tree('dword', 1.5), 'a.uti.json'), aboutA],
  ['gff', ({ writeGff }) => writeGff(tree('string', 'a'), 'a.uti'), aboutA],
  ['gff', ({ writeGff }) => writeGff(tree('cexostring', 'Żagiew'), 'a.uti'), aboutA],
  [
    'gff',
    ({ writeGff }) => writeGff(tree('cexolocstring', { strref: 1, texts: [{ language: 0, text: '’' }] }), 'a.uti'),
    aboutA,
  ],
  ['twoda', ({ writeTable }) => writeTable({ columns: [], rows: [] }, 'a.2da.json'), { name: 'RangeError' }],
  ['archives', ({ writeArchive }) => writeArchive([], 'a.zip'), { name: 'RangeError' }],
  ['archives', ({ writeArchive }) => writeArchive([], 'a.rim'), { name: 'RangeError' }],
  ['twoda', ({ readTable }) => readTable(junk, 'a.2da'), { isInputError: true, file: 'a.2da' }],
  ['twoda', ({ readTable }) => readTable(junk, 'a.2da.patch.yaml'), { code: '2da/needs-project' }],
  ['twoda', ({ writeTable }) => writeTable({ columns: [], rows: [{ cells: [''] }] }, 'a.2da'), { name: 'RangeError' }],
  ['tlk', ({ readTlk }) => readTlk(junk, 'a.tlk.json'), { isInputError: true, file: 'a.tlk.json' }],
  ['tlk', ({ writeTlk }) => writeTlk({ language: 0, entries: [entry, entry] }, 'a.tlk'), { name: 'RangeError' }],
  ['tlk', ({ writeTlk }) => writeTlk({ language: 0, entries: [{ id: 0, text: 'Ж' }] }, 'a.tlk'), { file: 'a.tlk' }],
  ['le-strings', ({ readStrings }) => readStrings(junk, 'a_us.le_strings'), { file: 'a_us.le_strings' }],
  [
    'le-strings',
    ({ writeStrings }) => writeStrings({ a: 'Ж' }, 'a_ru.le_strings', { game: 'sr2' }),
    { isInputError: true },
  ],
  ['xtbl', ({ readXtbl }) => readXtbl(Buffer.alloc(0), 'a.xtbl'), { isInputError: true, file: 'a.xtbl' }],
  ['models', ({ readModelOutline }) => readModelOutline(junk, 'a.mdl'), { isInputError: true, file: 'a.mdl' }],
  ['models', ({ readPackets }) => readPackets(junk, 'A.TRX'), { code: 'trn/not-nwn2', file: 'A.TRX' }],
  ['models', ({ modelToGlb }) => modelToGlb(junk, 'a.mdb'), { code: 'mdb/not-nwn2', file: 'a.mdb' }],
  ['archives', ({ readArchive }) => readArchive(junk), { isInputError: true }],
  ['archives', ({ readArchive }) => readArchive(join(ROOT, 'absent.hak')), { isInputError: true }],
  ['archives', ({ writeArchive }) => writeArchive([['../a.txt', junk]], 'a.hak'), { name: 'RangeError' }],
  ['archives', ({ writeArchive }) => writeArchive([], 'a.vpp_pc'), { name: 'RangeError' }],
])('%s refuses bad input (%#)', async (name, call, expected) => {
  await expect((async () => call(library(name)))()).rejects.toMatchObject(expected)
})
