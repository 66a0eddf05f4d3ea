import { expect, test } from 'vitest'
import { gff, mod, module, table, text } from './rig.ts'

const API = `
#define ENGINE_STRUCTURE_0 json
#define ENGINE_STRUCTURE_1 sqlquery
int OBJECT_TYPE_CREATURE = 1; int OBJECT_TYPE_ITEM = 2;
int Random(int below);
string IntToString(int number);
string GetName(object of = OBJECT_SELF);
void ExecuteScript(string script);
object CreateObject(int type, string blueprint, int at = 0, int appears = 0, string tag = "");
object GetObjectByTag(string tag);
object GetWaypointByTag(string tag);
object GetItemPossessedBy(object owner, string tag);
string GetTag(object of);
object CopyObject(object source, int at, object owner = OBJECT_INVALID, string tag = "");
void SetTag(object which, string tag);
void AddJournalQuestEntry(string quest, int entry);
string Get2DAString(string table, string column, int row);
void SetLocalInt(object on, string name, int value);
int GetLocalInt(object on, string name);
void SetLocalString(object on, string name, string value);
string GetLocalString(object on, string name);
json JsonParse(string text);
sqlquery SqlPrepareQueryObject(object on, string query);
void SqlBindInt(sqlquery query, string name, int value);
`

const tagged = (tag, fields = {}) => ({ Tag: text(tag), ...fields })
const main = (...lines) => `#include "inc"\nvoid main() {\nobject o;\n${lines.join('\n')}\n}\n`

const INCLUDE = `
const string HOME = "wp_" + "home";
const string LOST = "wp_lost";
const int DONE = 10 * 2;
void Jump(int delay, string to) { GetWaypointByTag(to); }
void JumpNow(string to) { string copy = to; Jump(0, copy); if (Random(2)) JumpNow(to); }
void Advance(string quest, int entry = 5) { AddJournalQuestEntry("q_" + quest, entry); }
void Spawn(int type, string blueprint, string tag = "") { CreateObject(type, blueprint, 0, 0, tag); }
void SpawnAny(string blueprint) { Spawn(OBJECT_TYPE_ITEM, blueprint); Spawn(OBJECT_TYPE_CREATURE, blueprint); }
string Loot(string column) { return Get2DAString("loot", column, 0); }
sqlquery Prepare(string query) { return SqlPrepareQueryObject(OBJECT_SELF, query); }
void NWNX_Events_SubscribeEvent(string event, string script) {}
void NWNX_Events_ToggleDispatchListMode(string event, string scriptOrCode) {}
void Later(string script) { SetLocalString(OBJECT_SELF, "later", script); }
`

function world(files = {}, config = {}) {
  return mod(
    {
      ...module({ Mod_Area_list: [{ Area_Name: 'glade' }] }),
      'game/nwscript.nss': API,
      'game/stock.nss': 'void main() {}',
      'game/stock.utc': '',
      'game/stock.uti': '',
      'src/glade.are.json': gff(tagged('Glade')),
      'src/glade.git.json': gff({
        WaypointList: [tagged('wp_home'), tagged('wp_tower1'), tagged('wp_home')],
        'Creature List': [tagged('Guard', { VarTable: [{ Name: text('RANK'), Type: 1 }] })],
      }),
      'src/key.uti.json': gff(tagged('gate_key')),
      'src/module.jrl.json': gff({ Categories: [tagged('q_rats', { EntryList: [{ ID: 10 }, { ID: 20 }] })] }),
      'src/loot.2da': table('Label Cost', 'a 1'),
      'src/inc.nss': INCLUDE,
      ...files,
    },
    config,
  )
}

const ours = (findings) => findings.filter(({ code, severity }) => /^li(nk|nt)/.test(code) && severity !== 'info')
const shown = async (rig) => ours(await rig.findings()).map((finding) => `${finding.code} ${rig.marked(finding)}`)

// Each line is built once with the left side of «fault¦twin», and once with the right. The finding marks that side.
const PAIRS = [
  ['link/no-tag', 'GetWaypointByTag(«"wp_hom"¦"wp_home"»);'],
  ['link/no-tag', 'GetObjectByTag(«"guard"¦"Guard"»);'],
  ['link/no-tag', 'GetObjectByTag(«"Swamp"¦"Glade"»);'],
  ['link/no-tag', 'GetItemPossessedBy(o, «"ring"¦"gate_key"»); GetItemPossessedBy(o, "NW_IT_GEM001");'],
  ['link/no-tag', 'GetItemPossessedBy(o, «"STACK"¦"STOCK"»);'],
  ['link/no-tag', 'GetWaypointByTag(«LOST¦HOME»);'],
  ['link/no-tag', 'JumpNow(«"wp_away"¦"wp_home"»);'],
  ['link/no-tag', 'SetTag(o, "thief"); GetObjectByTag(«"thug"¦"thief"»);'],
  ['link/no-tag', 'Spawn(OBJECT_TYPE_ITEM, "key", "spare"); GetObjectByTag(«"extra"¦"spare"»);'],
  ['link/no-tag', 'SetTag(o, "camp_" + IntToString(Random(3))); GetObjectByTag(«"tent_1"¦"camp_1"»);'],
  ['link/no-tag', 'string t = "red"; if (Random(2)) t = "blue"; SetTag(o, t); GetObjectByTag(«"green"¦"blue"»);'],
  ['link/no-quest', 'AddJournalQuestEntry(«"q_ratz"¦"q_rats"», 10);'],
  ['link/no-quest', 'AddJournalQuestEntry("q_rats", «DONE + 1¦DONE»);'],
  ['link/no-quest', 'Advance(«"bats"¦"rats"», 20);'],
  ['link/no-column', 'Get2DAString("Loot", «"Lable"¦"LABEL"», 0);'],
  ['link/no-column', 'Loot(«"Price"¦"Cost"»);'],
  ['link/variable-type', 'SetLocalInt(o, "READY", 1); GetLocalString(o, «"READY"¦"UNSET"»);'],
  ['link/variable-type', 'GetLocalString(o, «"RANK"¦"rank"»);'],
  [
    'link/variable-type',
    'SetLocalInt(o, "A", 1); SetLocalInt(o, "B", 1); GetLocalInt(o, "B"); GetLocalString(o, «"A"¦"B"»);',
  ],
  ['link/undefined', 'Spawn(OBJECT_TYPE_CREATURE, «"key"¦"stock"»); SpawnAny("key"); ExecuteScript("****");'],
  ['link/undefined', 'NWNX_Events_SubscribeEvent("ON_EXAMINE", «"gone"¦"stock"»);'],
  ['link/undefined', 'NWNX_Events_ToggleDispatchListMode("ON_EXAMINE", «"lost"¦"Random(1);"»);'],
  ['link/undefined', 'Later(«"absent"¦"stock"»);'],
  ['lint/bad-json', 'JsonParse(«"{oops"¦"{\\"a\\": [1]}"»);'],
  ['lint/bad-json', 'JsonParse(«"[1,]"¦""»);'],
  ['lint/bad-sql', 'SqlPrepareQueryObject(o, «"SELEC 1"¦"SELECT NWN_ONLY(a) FROM unknown"»);'],
  ['lint/bad-sql', 'Prepare("PRAGMA hard_heap_limit = 1"); Prepare(«"SELECT (1"¦"SELECT log(2, 8)"»);'],
  ['lint/bad-sql', 'Prepare(«"CREATE TABLE t (a, a)"¦"CREATE TABLE t (a, b)"»); Prepare("SELECT " + GetName());'],
  ['lint/bad-sql', 'string s = "SELECT a"; string r = s; s += " FROM"; r += " FROM t"; Prepare(«s¦r»);'],
  ['lint/sql-parameter', 'sqlquery q = Prepare("SELECT :a, \'@b\' -- @b"); SqlBindInt(q, «"@b"¦":a"», 1);'],
  ['lint/sql-parameter', 'q = Prepare("SELECT @c"); SqlBindInt(q, «":a"¦"@c"», 1);'],
]

test('each mistake in a script is reported at its place, and its twin is not', async () => {
  const script = (side) => main(...PAIRS.map(([, line]) => line.replace(/«(.*)¦(.*)»/, side)))
  const rig = world({ 'src/a.nss': script('$1') }, { scripts: { parameters: { Later: { 1: 'script' } } } })
  expect(await shown(rig)).toEqual(PAIRS.map(([code, line]) => `${code} ${/«(.*)¦/.exec(line)[1]}`))
  rig.write({ 'src/a.nss': script('$2') })
  expect(await shown(rig)).toEqual([])
})

test('transitions, keys and conversations are held against tags and quests', async () => {
  const link = (to, fields = {}) => ({ LinkedTo: text(to), LinkedToFlags: 2, ...fields })
  const lock = (key, KeyRequired = 1) => ({ KeyName: text(key), KeyRequired })
  const line = (quest, QuestEntry) => ({ Quest: text(quest), QuestEntry })
  const rig = world({
    'src/cave.are.json': gff({}),
    'src/cave.git.json': gff({
      'Door List': [link('wp_nowhere'), link('wp_home'), link('off', { LinkedToFlags: 0 }), lock('no_key')],
      'Placeable List': [lock('gate_key'), lock('stale', 0)],
      TriggerList: [link('dummy', { OnClick: 'stock' })],
    }),
    'src/door.utd.json': gff(link('template')),
    'src/talk.dlg.json': gff({ EntryList: [line('q_ratz', 10), line('q_rats', 10)], ReplyList: [line('q_rats', 7)] }),
  })
  expect((await shown(rig)).filter((one) => /no-(tag|quest)/.test(one))).toEqual([
    'link/no-tag "wp_nowhere"',
    'link/no-tag "no_key"',
    'link/no-quest "q_ratz"',
    'link/no-quest 7',
  ])
})

const LOOKS = main('GetWaypointByTag("wp_hoem");', 'GetWaypointByTag("wp_tower2");', 'GetWaypointByTag("elsewhere");')

test.each([
  ['a script makes tags as it runs', { 'src/b.nss': main('SetTag(o, GetName());') }],
  ['a script makes tags as it runs', { 'src/b.nss': main('CopyObject(o, 0, OBJECT_INVALID, GetName());') }],
  [
    'a hak may have objects',
    { 'src/module.ifo.json': gff({ Mod_Entry_Area: 'glade', Mod_HakList: [{ Mod_Hak: 'cep' }] }) },
  ],
  ['the module has no source for bog.git', { 'src/bog.are.json': gff({}) }],
])('only a slip in a tag is reported, and a note lists the others, when %s', async (reason, files) => {
  const rig = world({ 'src/a.nss': LOOKS, ...files })
  expect((await shown(rig)).filter((one) => one.includes('no-tag'))).toEqual(['link/no-tag "wp_hoem"'])
  const { hint } = (await rig.build()).diagnostics.find(({ code }) => code === 'link/unsure-tag')
  expect(hint).toContain(reason)
  expect(hint).toContain('The tags are "wp_tower2", "elsewhere".')
})

test.each([
  'Spawn(OBJECT_TYPE_ITEM, "key", GetName());',
  'CopyObject(o, 0, OBJECT_SELF, GetName());',
  'SetTag(o, GetTag(OBJECT_SELF));',
  'SetTag(o, GetName() + "_x");',
])('%s hides no missing waypoint', async (line) => {
  expect(await shown(world({ 'src/a.nss': LOOKS, 'src/b.nss': main(line) }))).toHaveLength(3)
})

test('a function of an include is followed with the constants and functions of each includer', async () => {
  const script = (start, way) =>
    `const string START = "${start}";\nvoid Find(string tag) { ${way} }\n#include "go"\nvoid main() { Go("home"); }\n`
  const rig = world({
    'src/go.nss': 'void Go(string to) { Find(START + to); }\n',
    'src/a.nss': script('wp_', 'GetWaypointByTag(tag);'),
    'src/b.nss': script('no_', 'GetWaypointByTag(tag);'),
    'src/c.nss': script('no_', ''),
    'src/d.nss': script('wp_', 'GetWaypointByTag(tag);'),
  })
  const found = ours(await rig.findings()).map(({ file, message }) => `${file} ${message}`)
  expect(found).toEqual(['src/b.nss Nothing has the tag "no_home".'])
})

test('the includers of one function each give it their own constant', async () => {
  const script = (start) => `const string START = "${start}";\n#include "go"\nvoid main() { Go("home"); }\n`
  const rig = world({
    'src/go.nss': 'void Go(string to) { GetWaypointByTag(START + to); }\n',
    ...Object.fromEntries(['wp_', 'no_', 'wp_'].map((start, index) => [`src/a${index}.nss`, script(start)])),
  })
  expect(ours(await rig.findings()).map(({ file }) => file)).toEqual(['src/a1.nss'])
})

test('tags and quests are judged only in a module', async () => {
  const rig = mod({
    'game/nwscript.nss': API,
    'src/inc.nss': INCLUDE,
    'src/a.nss': main('Jump(0, "x"); Advance("y");'),
  })
  expect(await shown(rig)).toEqual([])
})

test('after each edit, the findings are those of a clean build', async () => {
  const rig = world({
    'src/a.nss': main('Mid("wp_lost"); GetLocalString(o, "X"); Prepare("SELECT 1");').replace('"inc"', '"mid"'),
    'src/mid.nss':
      '#include "inc"\nvoid Mid(string to) {}\nvoid Unused() { Jump(0, "wp_gone"); GetObjectByTag(HOME); }\n',
  })
  const replaced = (path, from, to) => () => rig.write({ [path]: rig.read(path).toString().replace(from, to) })
  const edits = [
    [() => {}, 1],
    [replaced('src/mid.nss', 'to) {}', 'to) { JumpNow(to); }'), 2],
    [replaced('src/inc.nss', 'GetWaypointByTag(to);', ''), 0],
    [replaced('src/inc.nss', '"home"', '"house"'), 1],
    [replaced('src/glade.git.json', 'wp_tower1', 'wp_house'), 0],
    [replaced('src/mid.nss', 'JumpNow(to);', 'SetLocalInt(OBJECT_SELF, "X", 1);'), 1],
    [replaced('src/mid.nss', 'void Mid', '\n\nvoid Mid'), 1],
    [replaced('src/mid.nss', 'void Unused() {', 'void Unused() { GetLocalInt(OBJECT_SELF, "X");'), 0],
  ]
  for (const [edit, count] of edits) {
    edit()
    const found = ours(await rig.findings())
    expect(found).toHaveLength(count)
    expect(found).toEqual(ours((await rig.build({}, null)).diagnostics))
  }
})
