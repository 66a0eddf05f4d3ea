import { convertGff, readGff } from '@modbuild/gff'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const resref = (value) => ({ type: 'resref', value })
const text = (value) => ({ type: 'cexostring', value })
const list = (...items) => ({ type: 'list', value: items.map((item) => ({ __struct_id: 0, ...item })) })
/** A source whose name says its type and form. */
const gff = (name, fields) => {
  const type = name.split('.')[1]
  const json = `${JSON.stringify({ __data_type: `${type.toUpperCase()} `, ...fields }, undefined, '\t')}\n`
  return { [`src/${name}`]: name.endsWith('.json') ? json : convertGff(Buffer.from(json), `a.${type}.json`, name) }
}
const CONFIG = { 'modbuild.yaml': 'targets: { mod: { out: a.hak, sources: src } }' }
const MAIN = 'void main() {}\n'
const API = {
  'game/nwscript.nss': `int OBJECT_TYPE_CREATURE = 1; int OBJECT_TYPE_ITEM = 2;
void ExecuteScript(string s, object o = OBJECT_SELF);
object GetObjectByTag(string s);
string GetTag(object o);
string GetResRef(object o);
object CreateItemOnObject(string s);
object CreateArea(string s);
void PrintString(string s);
void BeginConversation(string s);
void AddJournalQuestEntry(string s, int n);
`,
}
const modWith = (files, config = '') =>
  project({ ...API, 'modbuild.yaml': `gameData: game\n${CONFIG['modbuild.yaml']}\n${config}`, ...files })
const read = (mod, name) => mod.read(name).toString('latin1')
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)
const doubts = ({ unsure }) => unsure.map(({ file, line }) => `${file}:${line}`)

/** Renames, gives the sources as they are then, and expects the way back to restore every byte. */
function thereAndBack(mod, from, to, ...flags) {
  const before = [mod.tree('src'), read(mod, 'modbuild.yaml')]
  const report = mod.json('rename', from, to, ...flags, '--write')
  expect(report.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([])
  const [sources, config] = [mod.tree('src'), read(mod, 'modbuild.yaml')]
  expect(mod.json('rename', to, from, ...flags, '--write').status).toBe(0)
  expect([mod.tree('src'), read(mod, 'modbuild.yaml')]).toEqual(before)
  return { ...report, sources, config }
}

test('a script gets its new name in every form of source, and the way back restores every byte', () => {
  const user = { ScriptSpawn: resref('gate'), Tag: text('gate') }
  const mod = modWith(
    {
      'src/Gate.nss': MAIN,
      ...gff('a.utc.json', user),
      ...gff('b.utc.xml', user),
      ...gff('c.utc.nwnt', user),
      ...gff('d.utc', user),
      'src/d.utc.patch.yaml': '# ScriptDeath: gate\r\nScriptDeath (resref): gate # so\r\nTag: gate\r\n',
      'src/e.dlg.talk': '# Hello\nNPC: A gate.   | do gate  |  strref tlk:hi\n  PC: Yes. | do GATE\n',
      'src/words.tlk.yaml': 'hi: Hello\n',
      'src/spells.2da': '2DA V2.0\r\n\r\n  Label ImpactScript Range\r\n0 gate  gate         S\r\n',
      'src/spells.2da.patch.csv': ',Label,ImpactScript\n1,a,gate\n',
      'src/page.nss': Buffer.from('void main() { PrintString("\xe9\xc3\xa9"); ExecuteScript("GATE"); }\r\n', 'latin1'),
      'src/wide.nss': Buffer.from('\ufeffvoid main() { /* é */ ExecuteScript("gate"); }', 'utf16le'),
      'src/inc.nss': 'const string NEXT = "gate";\nvoid Run(int n, string s = "gate") { ExecuteScript(s); }\n',
      'src/far.nss': '#include "inc"\nvoid main() { ExecuteScript(NEXT); Run(1); }\n',
    },
    'scripts: { skip: [gate.nss, gates.nss] }\n',
  )
  const before = mod.tree('src')
  expect(mod.run('rename', 'gate', 'door', '--kind', 'script').stdout).toContain('Nothing was written')
  expect(mod.tree('src')).toEqual(before)
  const report = thereAndBack(mod, 'gate', 'portal', '--kind', 'script')
  const { sources, config } = report
  expect(sources['Portal.nss']).toBe(MAIN)
  expect(sources['Gate.nss']).toBeUndefined()
  for (const name of ['a.utc.json', 'b.utc.xml', 'c.utc.nwnt']) {
    expect(sources[name]).toBe(before[name].replace('gate', 'portal'))
  }
  const { fields } = readGff(Buffer.from(sources['d.utc'], 'latin1')).root
  expect(fields.map(({ value }) => value)).toEqual(['portal', 'gate'])
  expect(sources).toMatchObject({
    'd.utc.patch.yaml': '# ScriptDeath: gate\r\nScriptDeath (resref): portal # so\r\nTag: gate\r\n',
    'e.dlg.talk': '# Hello\nNPC: A gate.   | do portal  |  strref tlk:hi\n  PC: Yes. | do PORTAL\n',
    'spells.2da': '2DA V2.0\r\n\r\n  Label ImpactScript Range\r\n0 gate  portal       S\r\n',
    'spells.2da.patch.csv': ',Label,ImpactScript\n1,a,portal\n',
    'page.nss': before['page.nss'].replace('GATE', 'PORTAL'),
    'inc.nss': before['inc.nss'].replaceAll('gate', 'portal'),
  })
  expect(Buffer.from(sources['wide.nss'], 'latin1').toString('utf16le')).toContain('é */ ExecuteScript("portal")')
  expect(config).toContain('skip: [portal.nss, gates.nss]')
  expect(report.files.find(({ file }) => file === 'src/inc.nss').edits[0]).toEqual({
    ...{ line: 1, column: 22, endLine: 1, endColumn: 26 },
    ...{ old: 'gate', text: 'portal' },
  })
})

test('an area, a blueprint and a conversation take their own fields and all their files along', () => {
  const mod = modWith({
    ...gff('module.ifo.json', { Mod_Entry_Area: resref('inn'), Mod_Area_list: list({ Area_Name: resref('inn') }) }),
    ...gff('inn.are.json', { ResRef: resref('inn'), Tag: text('inn') }),
    ...gff('inn.gic.json', {}),
    ...gff('inn.git.json', {
      'Creature List': list({ TemplateResRef: resref('rat'), Conversation: resref('hi') }),
      List: list({ TemplateResRef: resref('rat') }),
    }),
    ...gff('rat.utc.json', { TemplateResRef: resref('rat') }),
    ...gff('rat.uti.json', { TemplateResRef: resref('rat') }),
    'src/hi.dlg.talk': 'NPC: hi\n',
    'src/a.nss': `void main() {
  CreateArea("inn"); CreateItemOnObject("rat"); BeginConversation("hi");
  if (GetResRef(OBJECT_SELF) == "rat" || GetResRef(OBJECT_SELF) == "inn") return;
}`,
  })
  const changed = ({ files }) => files.map(({ file, movedTo, edits }) => `${movedTo ?? file} ${edits.length}`.slice(4))
  expect(changed(thereAndBack(mod, 'inn', 'pub', '--kind', 'area'))).toEqual([
    ...['a.nss 2', 'pub.are.json 1', 'pub.gic.json 0', 'pub.git.json 0', 'module.ifo.json 2'],
  ])
  expect(mod.json('rename', 'rat', 'cat').diagnostics[0].hint).toContain('rat.utc, rat.uti')
  const item = thereAndBack(mod, 'rat.uti', 'aux.uti')
  expect(changed(item)).toEqual(['a.nss 1', 'inn.git.json 1', 'aux%.uti.json 1'])
  expect(doubts(item)).toEqual(['src/a.nss:3'])
  expect(changed(thereAndBack(mod, 'hi', 'bye'))).toEqual(['a.nss 1', 'bye.dlg.talk 0', 'inn.git.json 1'])
})

test('a tag and a quest change where they are certain, and all else is listed', () => {
  const mod = modWith({
    ...gff('a.uti.json', { Tag: text('Key'), VarTable: list({ Name: text('Lock'), Value: text('Key') }) }),
    ...gff('b.utd.json', { KeyName: text('Key'), LinkedTo: text('KEY'), Tag: text('WP_Key_01') }),
    ...gff('module.jrl.json', { Categories: list({ Tag: text('Key') }) }),
    'src/c.dlg.talk': 'NPC: Key | speaker Key | quest Key 1\n',
    'src/key.nss': `void main() {
  string s = GetTag(GetObjectByTag("Key"));
  if (s == "Key") AddJournalQuestEntry("Key", 1);
  PrintString("Key"); // Key
}`,
  })
  const tag = thereAndBack(mod, 'Key', 'Pass', '--kind', 'tag')
  expect(tag.sources['key.nss'].match(/Pass|Key/g)).toEqual(['Pass', 'Pass', 'Key', 'Key', 'Key'])
  expect(tag.sources['c.dlg.talk']).toBe('NPC: Key | speaker Pass | quest Key 1\n')
  expect(tag.sources['b.utd.json'].match(/Pass|KEY/g)).toEqual(['Pass', 'KEY'])
  expect(tag.unsure.map(({ file, reason }) => `${file} ${reason.slice(0, 12)}`.slice(4))).toEqual([
    ...['a.uti.json A variable o', 'b.utd.json A creature w', 'b.utd.json The name is '],
    ...['key.nss The game run', 'key.nss A string has', 'key.nss A comment ha'],
  ])
  const quest = thereAndBack(mod, 'Key', 'Find', '--kind', 'quest')
  expect(quest.files.map(({ file }) => file)).toEqual(['src/c.dlg.talk', 'src/key.nss', 'src/module.jrl.json'])
})

const SYMBOLS = {
  'src/inc.nss': 'const int MOST = 3;\nint Twice(int n);\nint Twice(int n) { return n * MOST; }\n',
  'src/late.nss': 'int Late() { return Twice(1); }\n',
  'src/a.nss': '#include "INC"\n#include "late"\nvoid main() { int nMine = Twice(MOST) + Late(); } // Twice\n',
  'src/b.nss': 'void Twice() {}\nvoid main() { int MOST = 1; Twice(); }\n',
}

test('a function and a constant change by their meaning, and the bytecode stays', () => {
  const mod = modWith(SYMBOLS, 'scripts: { parameters: { Twice: { 2: tag } } }\n')
  const places = (name) => mod.json('refs', name).uses.map(({ kind, file, line }) => `${kind} ${file}:${line}`)
  expect(places('MOST')).toEqual(['constant src/a.nss:3', 'constant src/inc.nss:3'])
  expect(places('Twice')).toEqual(['function src/a.nss:3', 'function src/b.nss:2', 'function src/late.nss:1'])
  expect(thereAndBack(mod, 'MOST', 'LIMIT').files.map(({ file }) => file)).toEqual(['src/a.nss', 'src/inc.nss'])
  expect(thereAndBack(mod, 'inc', 'lib').sources['a.nss']).toContain('#include "LIB"')
  const all = thereAndBack(mod, 'Twice', 'Double')
  expect([all.files.length, doubts(all)]).toEqual([5, ['src/a.nss:3']])
  expect(all.config).toContain('{ Double: {')
  const bytecode = () => mod.run('build') && mod.archive('dist/a.hak').get('a.ncs')
  const before = bytecode()
  const { written } = mod.json('rename', 'Twice', 'Double', '--in', 'src/late.nss', '--write')
  expect(written.filter((file) => file.endsWith('.nss'))).toEqual(['src/a.nss', 'src/inc.nss', 'src/late.nss'])
  expect(bytecode()).toEqual(before)
})

test('a rename that would break something is refused, and nothing is written', () => {
  const mod = modWith({
    ...SYMBOLS,
    ...gff('gem.uti.json', { Tag: text('gem') }),
    ...gff('ore.uti.json', { Tag: text('ore_1') }),
    'game/nw_inc.nss': '#include "nw_hook"\nvoid FromGame() { Hook(); }\n',
    'game/nw_run.nss': MAIN,
    'src/nw_hook.nss': 'void Hook() {}\n',
    'src/OLD.NSS': MAIN,
    'src/c.nss': `#include "nw_inc"
void main() { string s = "gem"; CreateItemOnObject(s); GetObjectByTag(s); GetObjectByTag("ore_" + "1"); ExecuteScript("nw_run"); }`,
    'modbuild.yaml':
      "gameData: game\ntargets: { mod: { out: a.hak, sources: src, exclude: [src/old.nss, 'src/x_*'] } }",
  })
  const before = mod.tree('src')
  const refusals = {
    'usage/unknown-name': ['nothing x', 'nw_run x', 'GetTag x', 'a x --kind tag'],
    'usage/which-name': ['gem x'],
    'usage/bad-name': [
      ...['a A', 'a ../b', 'a seventeen_letters', 'ore_1 a"b', `ore_1 ${'x'.repeat(33)}`, 'main start'],
      ...['Late 1st', 'Late while', 'Late GetTag', 'MOST OBJECT_SELF', 'Late main'],
    ],
    'rename/taken': ['a B', 'a old', 'a nw_run', 'gem ore_1 --kind tag', 'Late MOST', 'MOST nMine'],
    'rename/cannot-change': ['gem.uti x', 'ore_1 x', 'a x_a', 'nw_hook hook', 'Hook Catch'],
  }
  for (const [code, calls] of Object.entries(refusals)) {
    for (const call of calls) {
      const report = mod.json('rename', ...call.split(' '), '--write')
      expect([call, codes(report)[0], report.status]).toEqual([call, code, code.startsWith('usage') ? 2 : 1])
    }
  }
  expect(mod.tree('src')).toEqual(before)
})

test('accepted findings stay accepted', () => {
  const mod = modWith({ 'src/a.nss': 'void main() { ExecuteScript("inc"); }', 'src/inc.nss': 'void F() {}' })
  mod.run('check', '--baseline')
  expect(read(mod, 'modbuild.baseline.json')).toContain('inc.ncs')
  for (const name of ['a', 'inc']) expect(mod.run('rename', name, `${name}2`, '--write').status).toBe(0)
  expect(mod.json('check').diagnostics.filter(({ severity }) => severity !== 'info')).toEqual([])
})
