import { convertGff } from '@modbuild/gff'
import { writeTlk } from '@modbuild/tlk'
import { project } from '@modbuild/tools/rig'
import { describe, expect, test } from 'vitest'
import { CONDITION, GAME, gff, MAIN, mod, module, strref, table, text } from './rig.ts'

const CUSTOM = 0x01000000
const talkTable = (...ids) => writeTlk({ version: 'V3.0', language: 0, entries: ids.map((id) => ({ id, text: 'a' })) })
const BASE = {
  ...GAME,
  ...module(),
  'game/dialog.tlk': talkTable(99),
  'src/on_used.nss': MAIN,
  'src/is_ready.nss': CONDITION,
  'src/inc_only.nss': 'void helper() {}\n',
  'src/lantern.uti.json': gff({}),
  'src/goblin.utc.json': gff({}),
  'src/chat.dlg.json': gff({}),
}

describe('a planted fault gives one finding at its place, and its twin none', () => {
  test.each([
    ['x.utp', (v) => ({ OnUsed: v }), 'on_usde', 'ON_USED', 'undefined', 'on_used'],
    ['x.utc', (v) => ({ ScriptSpawn: v }), 'stocc', 'stock', 'undefined', 'stock'],
    ['x.utd', (v) => ({ OnOpen: v }), 'inc_only', '', 'not-compiled'],
    ['x.dlg', (v) => ({ EntryList: [{ Script: v }] }), 'gone', 'is_ready', 'undefined'],
    ['x.dlg', (v) => ({ StartingList: [{ Active: v }] }), 'on_used', 'is_ready', 'not-conditional'],
    ['x.dlg', (v) => ({ ReplyList: [{ EntriesList: [{ Active: v }] }] }), 'is_redy', 'stock', 'undefined', 'is_ready'],
    ['x.dlg', (v) => ({ EntryList: [{ Sound: v }] }), 'gone', 'stock', 'undefined'],
    ['x.utc', (v) => ({ ItemList: [{ InventoryRes: v }] }), 'lantren', 'lantern', 'undefined', 'lantern'],
    ['x.utc', (v) => ({ Equip_ItemList: [{ EquippedRes: v }] }), 'goblin', 'stock', 'undefined'],
    [
      'x.utm',
      (v) => ({ ResRef: 'free', StoreList: [{ ItemList: [{ InventoryRes: v }] }] }),
      'gone',
      'lantern',
      'undefined',
    ],
    ['x.ute', (v) => ({ CreatureList: [{ ResRef: v }] }), 'lantern', 'goblin', 'undefined'],
    ['x.utc', (v) => ({ Conversation: v }), 'chats', 'chat', 'undefined', 'chat'],
    ['glade.are', (v) => ({ Tileset: v }), 'gone', 'stock', 'undefined'],
    ['glade.git', (v) => ({ 'Door List': [{ TemplateResRef: 'free', OnOpen: v }] }), 'gone', 'on_used', 'undefined'],
    [
      'glade.git',
      (v) => ({ StoreList: [{ ResRef: 'gone' }], 'Encounter List': [{ CreatureList: [{ ResRef: v }] }] }),
      'gone',
      'goblin',
      'undefined',
    ],
    ['module.ifo', (v) => ({ Mod_Entry_Area: 'glade', Mod_OnModLoad: v }), 'gone', 'on_used', 'undefined'],
    ['itempalcus.itp', (v) => ({ MAIN: [{ LIST: [{ RESREF: v }] }] }), 'goblin', 'lantern', 'stale-palette'],
    ['x.utc', (v) => ({ Str: 3, FeatList: [{ Feat: 0 }, { Feat: v }] }), 3, 2, 'no-row'],
    ['x.utc', (v) => ({ FeatList: [{ Feat: { type: 'word', value: v } }] }), 1, 65535, 'unused-row'],
  ])('%s, %#', async (resource, fields, bad, good, code, nearest) => {
    const file = `src/${resource}.json`
    const source = gff(fields(bad))
    const rig = mod({ ...BASE, [file]: source })
    const [finding, ...others] = await rig.findings()
    const line = source.slice(0, source.lastIndexOf(`"value": ${JSON.stringify(bad)}`)).split('\n').length
    expect([finding, others]).toMatchObject([{ code: `link/${code}`, severity: 'warning', file, line }, []])
    expect(rig.marked(finding)).toBe(JSON.stringify(bad))
    if (nearest) expect(finding.hint).toBe(`Did you mean "${nearest}"?`)
    rig.write({ [file]: gff(fields(good)) })
    expect(await rig.findings()).toEqual([])
  })
})

test('every form of source gets its place, and a binary one its field', async () => {
  const json = Buffer.from(gff({ Tag: text('gone'), OnUsed: 'Gone' }))
  const as = (name) => convertGff(json, 'a.utp.json', name)
  const rig = mod({
    ...BASE,
    'src/a.utp.xml': as('a.utp.xml'),
    'src/b.utp.nwnt': as('b.utp.nwnt'),
    'src/c.utp.json': JSON.stringify(JSON.parse(json)),
    'src/d.utp.json': Buffer.from(`\ufeff${json}`.replaceAll('\n', '\r\n'), 'utf16le'),
    'src/e.utp': as('e.utp'),
  })
  const [xml, nwnt, oneLine, wide, binary] = await rig.findings()
  for (const finding of [xml, nwnt, oneLine]) expect(rig.marked({ ...finding, length: 40 })).toContain('Gone')
  expect(wide.line).toBe(9)
  expect(binary).toMatchObject({ file: 'src/e.utp', hint: 'It is named in OnUsed.' })
})

test('a script that does not compile is not also reported where it is used', async () => {
  const rig = mod({ ...BASE, 'src/on_used.nss': 'void main() { x(); }', 'src/x.utp.json': gff({ OnUsed: 'on_used' }) })
  expect(await rig.codes()).toEqual(['nss/unknown-function'])
})

test('types that the game data lacks are skipped, unless the palette shows the name to be our own', async () => {
  const uses = gff({ Conversation: 'gone', Race: 900, ScriptSpawn: 'gone', ItemList: [{ InventoryRes: 'lost' }] })
  const rig = mod({ ...module(), 'src/x.utc.json': uses })
  expect((await rig.build()).diagnostics).toMatchObject([
    { code: 'link/skipped', hint: expect.stringMatching(/item blueprints/) },
  ])
  rig.write({ 'game/stock.nss': MAIN })
  expect(await rig.findings()).toMatchObject([{ message: 'There is no script named "gone".' }])
  rig.write({ 'src/gone.nss': MAIN, 'src/itempalcus.itp.json': gff({ MAIN: [{ RESREF: 'lost' }] }) })
  expect(await rig.codes()).toEqual(['link/stale-palette', 'link/undefined'])
})

test("the project's override folder is looked in before the game", async () => {
  const rig = mod({ ...BASE, 'src/x.utc.json': gff({ Conversation: 'far', FeatList: [{ Feat: 3 }] }) })
  expect(await rig.codes()).toEqual(['link/undefined', 'link/no-row'])
  rig.write({ 'override/Feat.2DA': table('LABEL', 'a', 'b', 'c', 'd'), 'override/far.dlg': '' })
  expect(await rig.codes()).toEqual([])
})

test('other games are left alone', () => {
  const config = 'game: kotor\ngameData: game\ntargets: { a: { sources: src } }'
  const kotor = project({ ...GAME, 'src/x.utp.json': gff({ OnUsed: 'gone' }), 'modbuild.yaml': config })
  expect(kotor.json('check')).toMatchObject({ status: 0, diagnostics: [] })
})

describe('haks and talk tables', () => {
  const targets = {
    text: { out: 'words.tlk', sources: 'text' },
    hak: { out: 'art.hak', sources: 'hak' },
    module: { out: 'a.mod', sources: 'src', uses: ['hak', 'text'] },
  }
  const lists = (hak, tlk) => module({ Mod_HakList: [{ Mod_Hak: text(hak) }], Mod_CustomTlk: text(tlk) })
  const files = { ...BASE, ...lists('Art', 'words'), 'text/words.tlk': talkTable(5), 'hak/in_hak.nss': MAIN }

  test('each must be built or installed', async () => {
    const rig = mod(files, { targets })
    expect(await rig.findings()).toEqual([])
    rig.write(lists('arts', 'wordz'))
    const findings = await rig.findings()
    expect(findings.map((one) => [one.code, rig.marked(one), one.hint])).toEqual([
      ['link/missing-hak', '"arts"', 'Did you mean "art"?'],
      ['link/missing-tlk', '"wordz"', 'Did you mean "words"?'],
    ])
  })

  test('the module and its hak can name what the other has', async () => {
    const both = { 'src/x.utp.json': gff({ OnUsed: 'in_hak' }), 'hak/y.utp.json': gff({ OnUsed: 'on_used' }) }
    const rig = mod({ ...files, ...both }, { targets })
    expect(await rig.findings()).toEqual([])
    rig.write({ 'src/on_used.nss': null })
    expect(await rig.findings()).toMatchObject([{ code: 'link/undefined', file: 'hak/y.utp.json' }])
  })

  test('a hak shadows the module, whether it is built here or installed', async () => {
    const rig = mod({ ...files, 'src/in_hak.nss': MAIN }, { targets })
    const shadowed = [
      { code: 'link/shadowed', file: 'src/in_hak.nss', message: expect.stringMatching(/art.hak also has in_hak.ncs/) },
    ]
    expect((await rig.build({ checkOnly: false })).diagnostics).toMatchObject(shadowed)
    rig.write({ 'user/hak/art.hak': rig.read('dist/art.hak'), 'user/tlk/words.tlk': talkTable(5) })
    rig.config.targets = { module: { sources: 'src' } }
    rig.settings.userDir = rig.path('user')
    expect(await rig.findings()).toMatchObject(shadowed)
  })

  test('nothing is called missing while a listed hak cannot be opened', async () => {
    const rig = mod({
      ...BASE,
      ...lists('far', ''),
      'src/x.utc.json': gff({ ScriptSpawn: 'gone', FeatList: [{ Feat: 9 }] }),
    })
    expect((await rig.build()).diagnostics).toMatchObject([
      { code: 'link/skipped', hint: expect.stringMatching(/far\.hak/) },
    ])
  })

  test.each([
    [strref(100), strref(99)],
    [strref(CUSTOM + 4), strref(CUSTOM + 5)],
    [strref(CUSTOM + 6), strref(CUSTOM + 6, { 0: 'Own text' })],
  ])('strrefs, %#', async (bad, good) => {
    const rig = mod({ ...files, 'src/x.uti.json': gff({ Cost: 1, LocalizedName: bad }) }, { targets })
    expect(await rig.findings()).toMatchObject([{ code: 'link/no-string', file: 'src/x.uti.json', line: 9 }])
    rig.write({ 'src/x.uti.json': gff({ LocalizedName: good }) })
    expect(await rig.findings()).toEqual([])
  })

  test('a custom strref needs a custom talk table', async () => {
    const rig = mod({ ...BASE, 'src/x.uti.json': gff({ LocalizedName: strref(CUSTOM) }) })
    expect(await rig.findings()).toMatchObject([{ code: 'link/no-string', hint: 'Set Mod_CustomTlk.' }])
  })
})

test('after any edit the findings are those of a clean build', async () => {
  const user = gff({ ScriptSpawn: 'wanted', FeatList: [{ Feat: 3 }] })
  const rig = mod({ ...BASE, 'src/x.utc.json': user, 'src/x.dlg.json': gff({ StartingList: [{ Active: 'wanted' }] }) })
  const edits = [
    {},
    { 'src/x.utc.json': `\n\n${user}` },
    { 'game/wanted2.nss': MAIN },
    { 'game/wanted.nss': MAIN },
    { 'src/wanted.nss': MAIN },
    { 'src/wanted.nss': CONDITION },
    { 'game/feat.2da': table('LABEL', 'a', 'b', 'c', '****') },
    { 'src/feat.2da.patch.csv': 'row,LABEL\n3,d\n' },
    { 'src/feat.2da.patch.csv': 'row,LABEL\n3,****\n' },
  ]
  let earlier = []
  for (const edit of edits) {
    rig.write(edit)
    // Until a stamp has settled it is not trusted, and nothing would be replayed.
    await new Promise((resolve) => setTimeout(resolve, 60))
    const { diagnostics } = await rig.build()
    expect(diagnostics).toEqual((await rig.build({}, null)).diagnostics)
    expect(diagnostics).not.toEqual(earlier)
    earlier = diagnostics
  }
})

test('lines are found only for the findings that will be shown', async () => {
  const rig = mod({ ...BASE, 'src/a.utp.json': gff({ OnUsed: 'one' }), 'src/b.utp.json': gff({ OnUsed: 'two' }) })
  expect((await rig.findings({ mostShown: 1 })).map(({ line }) => line)).toEqual([5, undefined])
  expect((await rig.findings()).map(({ line }) => line)).toEqual([5, 5])
})
