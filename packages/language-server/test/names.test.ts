import { describe, expect, test } from 'vitest'
import { editor } from './editor.ts'

const SCRIPT = 'src/scripts/draft.nss'
const NPC = 'src/blueprints/lamplighter.utc.yaml'
const XML = 'src/cat.utc.xml'
const TALK = 'src/dialogs/lamplighter.dlg.talk'
const SPELLS = 'src/spells.2da.patch.csv'
const ITEM = 'src/oil.uti.json'
const item = (baseItem, strref = 16777216) => `{
  "__data_type": "UTI ",
  "Comment": { "type": "cexostring", "value": "é€" }, "BaseItem": { "type": "int", "value": ${baseItem} },
  "LocalizedName": { "type": "cexolocstring", "value": { "id": ${strref} } },
  "Tag": { "type": "cexostring", "value": "LampOil" }
}`

const { mod, client, ask, spell, hover, items, labels, definitions } = editor(
  {
    'modbuild.yaml': `game: nwn-ee
gameData: game
targets:
  text: { out: words.tlk, sources: text }
  module: { out: a.mod, sources: src, uses: text }`,
    'text/words.tlk.yaml': 'language: english\nentries:\n  0: Lamp oil\n  ember: A glowing ember\n',
    'game/baseitems.2da': '2DA V2.0\n\n  Name label\n0 16777216 shortsword\n1 16777217 torch\n',
    'game/racialtypes.2da': `2DA V2.0\n\n  Label\n${[...'012345'].map((n) => `${n} Race${n}\n`).join('')}6 Human\n`,
    'game/skills.2da': '2DA V2.0\n\n  Label\n0 Hide\n1 Listen\n2 Twin\n3 twin\n4 "Odd: one"\n',
    'game/spells.2da': '2DA V2.0\n\n  Label Name ImpactScript Master\n0 Acid_Fog **** nw_fog ****\n',
    'game/nw_fog.nss': 'void main() {}',
    'src/feat.2da': '2DA V2.0\n\n  LABEL FEAT SPELLID\n0 Alertness 16777216 0\n',
    [SPELLS]: 'row,Label,Name,ImpactScript,Master\nember,Ember,tlk:ember,on_talk,0\n',
    'src/lantern.uti.cheap.patch.yaml': 'BaseItem: 1\n',
    [XML]:
      '<gff3 type="UTC"><struct><resref label="ScriptDeath">on_lamp_used</resref><byte label="Race">6</byte></struct></gff3>',
    'src/wick.uti.nwnt': 'data_type = UTI\nTag$CExoString = wick\nTemplateResRef$ResRef = wick\n',
    [ITEM]: item(1),
    [SCRIPT]: 'void main() {}',
  },
  { src: 'fixtures/lantern' },
)

const main = (code) =>
  `#include "inc_quest"\r\nvoid Run(string s) { ExecuteScript("on_" + s); }\r\nvoid main()\r\n{\r\n${code}\r\n}`

describe('in a script', () => {
  test.each([
    ['ExecuteScript("on_l‸");', ['on_lamp_used', 'on_talk', 'on_client_enter']],
    ['ExecuteScript("give‸', ['give_lantern']],
    ['ExecuteScript("inc_‸");', []],
    ['ExecuteScript("nw‸");', ['nw_fog']],
    ['Run("t‸");', ['talk', 'client_enter']],
    ['CreateObject(OBJECT_TYPE_CREATURE, "‸"', ['cat', 'lamplighter']],
    ['CreateObject(OBJECT_TYPE_ITEM, "‸", l);', ['lantern', 'oil', 'wick']],
    ['GetObjectByTag("lampo‸");', ['LampOil']],
    ['string s = GetTag(o);\r\nif (s != "lampo‸") return;', ['LampOil']],
    ['Get2DAString("spe‸");', ['spells']],
    ['Get2DAString("spells", "‸", 0);', ['Label', 'Name', 'ImpactScript', 'Master']],
    ['string s = "Feat";\r\nGet2DAString(s, "S‸', ['SPELLID']],
    ['AddJournalQuestEntry("‸");', ['lamp']],
    ['GetLocalInt(o, "‸");', ['lamp']],
    ['SpeakString("‸");', undefined],
  ])('completes %s', async (code, expected) => {
    expect((await labels(SCRIPT, main(code)))?.sort()).toEqual(expected?.sort())
  })

  test('completes includes, and the entries of a quest', async () => {
    expect(await labels(SCRIPT, '#include "‸')).toEqual(['inc_quest', 'modbuild_names'])
    expect((await labels(SCRIPT, main('AddJournalQuestEntry(QUEST, ‸'))).slice(0, 2)).toEqual(['1', '2'])
  })

  test.each([
    [
      'ExecuteScript("on_‸talk");',
      'This is the script src/scripts/on_talk.nss.',
      'src/scripts/on_talk.nss:1 void main()',
    ],
    ['Run("ta‸lk");', 'src/scripts/on_talk.nss', 'src/scripts/on_talk.nss:1 void main()'],
    ['CreateItemOnObject("o‸il");', 'Name: Lamp oil\nTag: LampOil', `${ITEM}:1 {`],
    ['string s = "o‸il"; CreateItemOnObject(s);', 'Name: Lamp oil', `${ITEM}:1 {`],
    ['if (GetTag(o) == "Lamp‸Oil") return;', `This tag is set in ${ITEM}.`, `${ITEM}:5 "LampOil"`],
    ['GetObjectByTag("Lamp‸Oil");', `This tag is set in ${ITEM}.`, `${ITEM}:5 "LampOil"`],
    [
      'Get2DAString("spells", "Label", ‸0);',
      'Row 0 of spells.2da is Acid_Fog.',
      'game/spells.2da:4 0 Acid_Fog **** nw_fog ****',
    ],
    ['Get2DAString("spells", "Label", ‸1);', 'Name: 16777217 "A glowing ember"', `${SPELLS}:2 ember`],
    ['Get2DAString("feat", "spell‸id", 0);', 'has a value in 1 row of 1', 'src/feat.2da:3 SPELLID'],
    ['GetStringByStrRef(1677‸7216);', 'Lamp oil', 'text/words.tlk.yaml:3 0'],
    ['AddJournalQuestEntry("la‸mp", 1, o);', 'This is the quest', expect.stringMatching(/module.jrl.json:\d+ "lamp"/)],
  ])('explains %s, and jumps to it', async (code, text, place) => {
    expect(await hover(SCRIPT, main(code))).toContain(text)
    expect(await definitions(SCRIPT, main(code))).toEqual([place])
  })

  test('explains a constant that is given as a name, and nothing that does not exist', async () => {
    expect(await hover(SCRIPT, main('CreateItemOnObject(LAN‸TERN);'))).toMatch(/const string LANTERN.*Name: Lantern/s)
    expect(await hover(SCRIPT, main('ExecuteScript("no‸ne");'))).toBeUndefined()
    expect(await definitions(SCRIPT, main('GetObjectByTag("lamp‸oil");'))).toBeUndefined()
  })

  test('shows on an entry point what uses it', async () => {
    client.set(SCRIPT, main('ExecuteScript("on_talk");'))
    const file = 'src/scripts/on_talk.nss'
    const [{ command }] = await ask('codeLens', file, '…‸')
    expect(command.title).toBe('Used by 1 blueprint, 1 area, 1 table, 1 script')
    expect(command.arguments[2].map(spell)).toContain(`${NPC}:9 on_talk`)
    expect(await hover(file, '…ma‸in')).toContain('Used by 1 blueprint: lamplighter.utc.\nUsed by 1 area: glade.')
    expect((await ask('codeLens', 'src/scripts/has_lantern.nss', '…‸'))[0].command.title).toBe('Used by 1 conversation')
    expect(await ask('codeLens', 'src/scripts/inc_quest.nss', '…‸')).toEqual([])
  })
})

describe('in other sources', () => {
  test.each([
    [NPC, '…: on_‸talk', 'This is the script', 'src/scripts/on_talk.nss:1 void main()'],
    [XML, '…"Race">‸6', 'Row 6 of game:racialtypes.2da is Human.', 'game/racialtypes.2da:10 6 Human'],
    [NPC, '…Conversation: lamp‸', 'First line: Mind the top rung.', expect.stringContaining(TALK)],
    [NPC, 'Race: hu‸man', 'Row 6 of game:racialtypes.2da is Human.', 'game/racialtypes.2da:10 6 Human'],
    [NPC, 'SkillList: { "lis‸ten": 2 }', 'Row 1 of game:skills.2da is Listen.', 'game/skills.2da:5 1 Listen'],
    [NPC, 'extends: c‸at', 'This is the creature blueprint', expect.stringContaining(XML)],
    [TALK, '…do give_‸lantern', 'This is the script', 'src/scripts/give_lantern.nss:1 #include "inc_quest"'],
    [ITEM, item('‸1'), 'is torch', 'game/baseitems.2da:5 1 16777217 torch'],
    [ITEM, item(1, '1677‸7216'), 'Lamp oil\n\nString 16777216 is entry 0 of words.tlk.', 'text/words.tlk.yaml:3 0'],
    [ITEM, item(1, '"tlk:em‸ber"'), 'A glowing ember', 'text/words.tlk.yaml:4 ember'],
    ['src/wick.uti.nwnt', '…ResRef = wi‸ck', 'Tag: wick', expect.stringContaining('wick.uti.nwnt')],
    ['src/lantern.uti.cheap.patch.yaml', '…BaseItem: ‸1', 'is torch', 'game/baseitems.2da:5 1 16777217 torch'],
    [
      'src/feat.2da',
      '…16777216 ‸0',
      /is Acid_Fog.*This is SPELLID of row 0 \(Alertness\)/s,
      expect.stringContaining('game/spells.2da:4'),
    ],
    ['src/feat.2da', '…1677‸7216', 'Lamp oil', 'text/words.tlk.yaml:3 0'],
    [SPELLS, '…on_‸talk', 'This is ImpactScript of row ember (Ember).', 'src/scripts/on_talk.nss:1 void main()'],
  ])('explains in %s %s, and jumps to it', async (file, snippet, text, place) => {
    expect(await hover(file, snippet)).toMatch(text)
    expect((await definitions(file, snippet))[0]).toEqual(place)
  })

  test.each([
    [TALK, 'NPC: Héllo. | if ‸\n', ['has_lantern', 'nw_fog']],
    [TALK, 'NPC: Hello.\n  PC: Yes. | do gi‸\n', ['give_lantern']],
    [NPC, 'Race: hum‸', ['Human']],
    [NPC, 'SkillList:\n  Hide: 1\n  ‸\nStr: 9\n', ['Hide', 'Listen', '2', '3', '4']],
    [NPC, 'SkillList:\n  lis‸\n', ['Listen']],
    [NPC, 'extends: ca‸', ['cat']],
    [NPC, 'Str: 9\nItemList: [wi‸]', ['wick']],
    [ITEM, item('‸'), ['0', '1']],
    [ITEM, item('torc‸'), ['1']],
    [ITEM, item(1, 'glow‸'), ['"tlk:ember"']],
    [
      XML,
      '<gff3 type="UTC "><struct id="4294967295"><resref label="Conversation">‸</resref></struct></gff3>',
      ['lamplighter'],
    ],
    [SPELLS, 'row,Label,ImpactScript,Master\nember,Ember,nw‸,0\n', ['nw_fog']],
    [SPELLS, 'row,Label,ImpactScript,Master\nember,Ember,,‸\n', ['0', 'spells.2da:ember']],
    ['src/feat.2da', '2DA V2.0\n\n  LABEL FEAT SPELLID\n0 Alertness **** acid‸\n', ['0']],
  ])('completes in %s %j', async (file, snippet, expected) => {
    expect((await items(file, snippet)).map(({ textEdit }) => textEdit.newText)).toEqual(expected)
    client.set(file, mod.read(file).toString())
  })

  test('has logged no error', () => expect(client.errors).toEqual([]))
})
