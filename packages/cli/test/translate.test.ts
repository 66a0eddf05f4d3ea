import { spawnSync } from 'node:child_process'
import { readGff } from '@modbuild/gff'
import { convertGff } from '@modbuild/gff/library'
import { readStrings } from '@modbuild/le-strings/library'
import { readTlk } from '@modbuild/tlk'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const named = (name) => ({ LocName: { type: 'cexolocstring', value: typeof name === 'string' ? { 0: name } : name } })
const placed = (name) => ({ __struct_id: 9, TemplateResRef: { type: 'resref', value: 'well' }, ...named(name) })
const well = (name) => JSON.stringify({ __data_type: 'UTP ', ...named(name) })
const MOD = {
  'modbuild.yaml': 'targets: { mod: { out: out/, sources: src } }',
  'src/well.utp.json': well('Well'),
  'src/glade.git.json': JSON.stringify({
    __data_type: 'GIT ',
    'Placeable List': { type: 'list', value: [placed('Well'), placed('Dry well\r\n')] },
  }),
  'src/guard.dlg.talk': 'NPC: Hello, <FirstName>.\n  PC: Bye.\n',
}
const DE = 'src/translations/de.po'

const brief = ({ diagnostics }) =>
  diagnostics
    .filter(({ code }) => /^(po|text|strings)\//.test(code))
    .map(({ code, file, line }) => `${code} ${file}:${line}`)
function fill(mod, file, translations) {
  const fillOne = (whole, original) => whole.replace(/""$/, `"${translations[original] ?? ''}"`)
  mod.write({ [file]: String(mod.read(file)).replace(/msgid "(.+)"\nmsgstr ""/g, fillOne) })
}
function textsIn(bytes) {
  const inStruct = ({ fields }) =>
    fields.flatMap(({ type, value }) => {
      if (type === 'list') return value.flatMap(inStruct)
      return type === 'cexolocstring' ? value.texts.map(({ language, text }) => `${language} ${text}`) : []
    })
  return inStruct(readGff(bytes).root)
}
function translated() {
  const mod = project(MOD)
  expect(mod.json('translate', 'german').files).toEqual([
    { file: DE, language: 'de', texts: 4, translated: 0, stale: 0 },
  ])
  fill(mod, DE, { Well: 'Brunnen', 'Dry well': 'Dürr', 'Hello, <FirstName>.': 'Hallo, <FirstName>.' })
  expect(brief(mod.json())).toEqual([])
  return mod
}

test('translations are built in, and an edit of one rebuilds only its resource', () => {
  const mod = translated()
  expect(textsIn(mod.read('dist/out/glade.git'))).toEqual(['0 Well', '4 Brunnen', '0 Dry well\r\n', '4 D\xfcrr\r\n'])
  expect(textsIn(mod.read('dist/out/guard.dlg'))).toEqual(['0 Hello, <FirstName>.', '4 Hallo, <FirstName>.', '0 Bye.'])
  mod.write({ [DE]: `# A new line.\n${String(mod.read(DE)).replace('Hallo', 'Tag')}`, 'src/translations/de.mo': 'x' })
  expect(mod.json().tasks.ran).toBe(3)
  expect(mod.list('dist/out')).toEqual(['glade.git', 'guard.dlg', 'well.utp'])
  mod.write({ 'src/translations': null, 'src/pl@feminine.po': 'msgid "Well"\nmsgstr "Źródło"\n' })
  mod.json()
  expect(textsIn(mod.read('dist/out/well.utp'))).toEqual(['0 Well', '11 \x8fr\xf3d\xb3o'])
})

test('a changed original makes its translation stale, before and after an update', () => {
  const mod = translated()
  const lineOf = (text) =>
    String(mod.read(DE))
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1
  mod.write({ 'src/guard.dlg.talk': MOD['src/guard.dlg.talk'].replace('Hello', 'Hello there') })
  expect(brief(mod.json())).toEqual([`po/stale ${DE}:${lineOf('Hallo')}`])
  expect(mod.json('translate').files).toMatchObject([{ translated: 2, stale: 1 }])
  expect(brief(mod.json())).toEqual([`po/stale ${DE}:${lineOf('Hallo')}`])
  expect(textsIn(mod.read('dist/out/guard.dlg'))).toEqual(['0 Hello there, <FirstName>.', '0 Bye.'])
  mod.write({
    [DE]: String(mod.read(DE))
      .replace('#, fuzzy\n', '')
      .replace('Hallo, <FirstName>', 'Hallo, <Vorname>')
      .replace('Dürr', 'Żar'),
  })
  mod.write({ 'src/well.utp.json': well({ 0: 'Well', 4: 'Quelle' }) })
  expect(brief(mod.json()).sort()).toEqual([
    `po/overridden ${DE}:${lineOf('Brunnen')}`,
    `po/tokens ${DE}:${lineOf('Hallo')}`,
    `text/unmappable ${DE}:${lineOf('Żar')}`,
  ])
})

test('a source that does not build stops an update, so that no translation is dropped', () => {
  const mod = translated()
  const before = mod.read(DE)
  mod.write({ 'src/well.utp.json': '{' })
  expect(mod.json('translate').diagnostics).toMatchObject([{ severity: 'error', file: 'src/well.utp.json' }])
  expect(mod.read(DE)).toEqual(before)
})

test("unpack takes the toolset's edit, and leaves the translations in their file", () => {
  const [mod, edited] = [translated(), translated()]
  edited.write({ 'src/guard.dlg.talk': `${MOD['src/guard.dlg.talk']}  PC: Wait.\n` })
  edited.json()
  expect(mod.json('unpack', edited.path('dist/out'), '--prune').status).toBe(0)
  expect(mod.tree('src')).toEqual(edited.tree('src'))
})

test('a target with a language gets its talk table in that one', async () => {
  const mod = project({
    'modbuild.yaml': `targets:
      en: { out: en/, sources: text }
      pl: { out: pl/, sources: [text, po], language: polish }`,
    'text/my.tlk.yaml': 'entries: { lamp: Lamp, hi: { text: My lord, feminine: My lady }, cafe: Café }',
    'po/pl.po': '',
  })
  mod.json('translate')
  fill(mod, 'po/pl.po', { Lamp: 'Łuna', 'My lord': 'Panie', 'My lady': 'Pani' })
  expect(brief(mod.json('build', 'en', 'pl'))).toEqual([])
  const tables = ['en/my.tlk', 'pl/my.tlk', 'pl/myf.tlk'].map((name) => readTlk(mod.read(`dist/${name}`)))
  expect(tables.map(({ language, entries }) => [language, ...entries.map(({ text }) => text)])).toEqual([
    [0, 'Lamp', 'My lord', 'Caf\xe9'],
    [5, '\xa3una', 'Panie', 'Caf\xe9'],
    [5, '\xa3una', 'Pani', 'Caf\xe9'],
  ])
  mod.write({ 'po/pl.po': null })
  expect(mod.json('build', 'pl').diagnostics).toContainEqual(expect.objectContaining({ code: 'po/language' }))
})

test('Saints Row gets a table for each language', async () => {
  const mod = project({
    'modbuild.yaml': 'game: srtt\ntargets: { mod: { out: out/, sources: src } }',
    'src/menu_us.le_strings.json': '{ "CAP": "Cap for {0}", "BELT": "Belt" }',
  })
  mod.json('translate', 'de')
  fill(mod, DE, { 'Cap for {0}': 'Mütze', Belt: 'Gürtel' })
  expect(brief(mod.json())).toContainEqual(expect.stringMatching(/^strings\/placeholders src.translations.de.po:\d+$/))
  const strings = await readStrings(mod.read('dist/out/menu_de.le_strings'), 'menu_de.le_strings')
  expect(Object.values(strings.de).sort()).toEqual(['Gürtel', 'Mütze'])
})

test('GNU gettext accepts the export, and what it merges builds', ({ skip }) => {
  skip(spawnSync('msgmerge', ['--version']).status !== 0, 'gettext is not installed')
  const mod = translated()
  const gettext = (command, ...args) => spawnSync(command, args, { cwd: mod.root, encoding: 'utf8' })
  mod.write({ 'src/guard.dlg.talk': 'NPC: Hello there, <FirstName>.\n  PC: "Bye" \\\\ <c\\xFE\\x01\\x04>x\\x07\\n\n' })
  mod.json('translate', '--template', 'texts.pot')
  expect(gettext('msgmerge', '--quiet', '--update', '--previous', DE, 'texts.pot')).toMatchObject({
    status: 0,
    stderr: '',
  })
  expect(brief(mod.json())).toEqual([expect.stringMatching(/^po\/stale/)])
  expect(textsIn(mod.read('dist/out/well.utp'))).toEqual(['0 Well', '4 Brunnen'])
  mod.json('translate')
  expect(gettext('msgfmt', '--check', '-o', 'de.mo', DE)).toMatchObject({ status: 0, stderr: '' })
})

test('translations follow a rename, and the way back restores every byte', () => {
  const mod = translated()
  const tagged = (tag) => ({ ...placed('Pit'), Tag: { type: 'cexostring', value: tag } })
  const entry = (context, text) => `\n${context}\nmsgid "Pit"\nmsgstr "${text}"\n`
  const more = [
    entry('msgctxt "cave.git DEEP LocName"', 'Grube'),
    entry('msgctxt ""\n"cave.git "\n"WIDE LocName"', 'Loch'),
    '\n#~ msgctxt "well.utp Description"\n#~ msgid "well.utp"\n#~ msgstr "well.utp"\n',
  ]
  mod.write({
    'src/cave.are.json': '{ "__data_type": "ARE " }',
    'src/cave.git.json': JSON.stringify({
      __data_type: 'GIT ',
      'Placeable List': { type: 'list', value: [tagged('DEEP'), tagged('WIDE')] },
    }),
    [DE]: [mod.read(DE), ...more].join('').replaceAll('\n', '\r\n'),
  })
  const before = String(mod.read(DE))
  const renames = [
    ['well', 'spring'],
    ['guard', 'watch'],
    ['cave', 'mine'],
    ['WIDE', 'BROAD'],
  ]
  for (const names of renames) expect(mod.json('rename', ...names, '--write').status).toBe(0)
  expect(brief(mod.json())).toEqual([])
  expect(textsIn(mod.read('dist/out/spring.utp'))).toContain('4 Brunnen')
  expect(textsIn(mod.read('dist/out/glade.git'))).toContain('4 Brunnen')
  expect(textsIn(mod.read('dist/out/watch.dlg'))).toContain('4 Hallo, <FirstName>.')
  expect(textsIn(mod.read('dist/out/mine.git'))).toEqual(['0 Pit', '4 Grube', '0 Pit', '4 Loch'])
  expect(String(mod.read(DE))).toContain('#: src/watch.dlg.talk\r\n')
  expect(String(mod.read(DE))).toContain('#~ msgctxt "spring.utp Description"\r\n#~ msgid "well.utp"')
  for (const [from, to] of renames) mod.json('rename', to, from, '--write')
  expect(String(mod.read(DE))).toBe(before)
})

test('a rename is refused if it would give two entries one context and text', () => {
  const leftover = 'msgctxt "spring.utp LocName"\nmsgid "Well"\nmsgstr "Quelle"\n'
  const mod = project({ ...MOD, [DE]: `${leftover}\n${leftover.replace('spring', 'well')}` })
  const { diagnostics, written } = mod.json('rename', 'well', 'spring', '--write')
  expect(diagnostics).toMatchObject([{ code: 'rename/cannot-change', file: DE, line: 3 }])
  expect(written).toEqual([])
})

const VARIANTS = {
  'modbuild.yaml': 'targets: { mod: { out: out/, sources: src } }',
  'src/goblin.utc.yaml': 'FirstName: Goblin\nDescription: It is green.\n',
  'src/chief.utc.yaml': '# He leads them.\nextends: goblin\nFirstName: { english: Chief }\n',
}

function translatedVariants() {
  const mod = project(VARIANTS)
  mod.json('translate', 'german')
  fill(mod, DE, { Goblin: 'Kobold', Chief: 'Boss', 'It is green.': 'Gruen.' })
  mod.write({ [DE]: String(mod.read(DE)).replace('Gruen.', 'Er ist gruen.') })
  expect(brief(mod.json())).toEqual([])
  return mod
}

test("a variant gets its own translations, and never its parent's", () => {
  const mod = translatedVariants()
  const texts = (name) => textsIn(mod.read(`dist/out/${name}.utc`)).sort()
  expect(texts('chief')).toEqual(['0 Chief', '0 It is green.', '4 Boss', '4 Er ist gruen.'])
  expect(texts('goblin')).toEqual(['0 Goblin', '0 It is green.', '4 Gruen.', '4 Kobold'])
  mod.write({ [DE]: String(mod.read(DE)).replace('"Boss"', '""') })
  // The catalog and the variant are made again, from the parent that the cache has kept.
  expect(mod.json().tasks.ran).toBe(2)
  expect(texts('chief')).toEqual(['0 Chief', '0 It is green.', '4 Er ist gruen.'])
})

test('unpack keeps translations out of YAML, also where it merges', () => {
  const mod = translatedVariants()
  const before = mod.tree('src')
  mod.write({ 'saved/goblin.utc': mod.read('dist/out/goblin.utc'), 'saved/chief.utc': mod.read('dist/out/chief.utc') })
  expect(mod.json('unpack', 'saved', '--no-cache').status).toBe(0)
  expect(mod.tree('src')).toEqual(before)

  const xml = String(convertGff(mod.read('saved/chief.utc'), 'chief.utc', 'chief.utc.xml'))
  const edited = Buffer.from(xml.replace(/(?<=label="Str">)\d+/, '18'))
  const chief = `${VARIANTS['src/chief.utc.yaml']}Dex: 7\n`
  mod.write({ 'saved/chief.utc': convertGff(edited, 'chief.utc.xml', 'chief.utc'), 'src/chief.utc.yaml': chief })
  expect(mod.json('unpack', 'saved').status).toBe(0)
  expect(String(mod.read('src/chief.utc.yaml'))).toBe(`${chief}Str: 18\n`)
  expect(String(mod.read('src/goblin.utc.yaml'))).toBe(VARIANTS['src/goblin.utc.yaml'])
})

test('unpack merges a translated conversation with an edit of its source', () => {
  const [mod, edited] = [translated(), translated()]
  const talk = MOD['src/guard.dlg.talk']
  edited.write({ 'src/guard.dlg.talk': `${talk}  PC: Wait.\n` })
  edited.json()
  mod.write({ 'src/guard.dlg.talk': talk.replace('Bye.', 'Farewell.') })
  expect(mod.json('unpack', edited.path('dist/out')).status).toBe(0)
  expect(String(mod.read('src/guard.dlg.talk'))).toBe(`${talk.replace('Bye.', 'Farewell.')}  PC: Wait.\n`)
})
