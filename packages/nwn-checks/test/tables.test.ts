import { describe, expect, test } from 'vitest'
import { GAME, MAIN, mod, module, table } from './rig.ts'

const SWORD = {
  Name: 1,
  InvSlotWidth: 1,
  EquipableSlots: '0x1C030',
  ModelType: 2,
  ItemClass: 'WSwLs',
  DefaultModel: 'stock',
  DefaultIcon: 'stock',
  WeaponWield: '****',
  WeaponType: 3,
  RangedWeapon: '****',
  PrefAttackDist: 1.5,
  MinRange: 10,
  MaxRange: 100,
  BaseCost: 15,
  MinProps: 0,
  MaxProps: 8,
  PropColumn: 0,
  ReqFeat0: 0,
  BaseAC: 0,
  '%AnimSlashL': 50,
  '%AnimSlashR': 50,
  '%AnimSlashS': 50,
}
const NO_SLASH = { '%AnimSlashL': '****', '%AnimSlashR': '****', '%AnimSlashS': '****' }

/** Plain swords up to the row that has the changes. */
function baseitems(row, changes) {
  const cells = (index) => Object.values({ ...SWORD, ...(index === row && changes) }).join(' ')
  return table(
    Object.keys(SWORD).join(' '),
    ...Array.from({ length: Math.max(row + 1, 30) }, (_, index) => cells(index)),
  )
}

async function expectOne(files, file, bad, good, code, marked, line) {
  const rig = mod({ ...GAME, ...files, [file]: bad })
  const findings = await rig.findings()
  expect(findings).toMatchObject([{ code, file, line }])
  expect(rig.marked(findings[0])).toBe(marked)
  rig.write({ [file]: good })
  expect(await rig.findings()).toEqual([])
}

describe('baseitems.2da: a planted fault gives one finding at its cell, and its twin none', () => {
  test.each([
    ['2da/bad-value', 2, 'InvSlotWidth', 11, 10],
    ['2da/bad-value', 2, 'InvSlotWidth', 1.5, '**'],
    ['2da/bad-value', 2, 'EquipableSlots', '0x40000', '0x3FFFD'],
    ['2da/bad-value', 2, 'WeaponWield', 2, 4],
    ['2da/bad-value', 2, 'BaseCost', '0,1', 0.1],
    ['link/no-row', 2, 'ReqFeat0', 3, 2],
    ['link/unused-row', 2, 'ReqFeat0', 1, 0],
    ['link/no-row', 2, 'PropColumn', 2, 1],
    ['link/undefined', 2, 'DefaultModel', 'stocc', 'Stock'],
    ['link/undefined', 2, 'DefaultIcon', 'gone', '****'],
    ['baseitems/new-armour', 2, 'ModelType', 3, 1],
    ['baseitems/new-armour', 2, 'EquipableSlots', '0x00002', '0x00004'],
    ['baseitems/new-ranged', 9, 'RangedWeapon', 20, '****', NO_SLASH],
    ['baseitems/ammunition', 8, 'RangedWeapon', 21, 20, NO_SLASH],
    ['baseitems/min-above-max', 2, 'MinRange', 101, 100],
    ['baseitems/min-above-max', 2, 'MinProps', 3, 2, { MaxProps: 2 }],
    ['baseitems/long-class', 2, 'ItemClass', 'WSwLsx', 'WSwLx'],
    ['baseitems/no-effect', 2, 'BaseAC', 2, 0],
    ['baseitems/no-effect', 2, 'PrefAttackDist', 1.5, '****', { WeaponType: 0, ...NO_SLASH }],
    ['baseitems/slash-chances', 2, '%AnimSlashR', 40, 50],
  ])('%s in row %i, %s', (code, row, column, bad, good, rest = {}) => {
    const [before, after] = [bad, good].map((value) => baseitems(row, { ...rest, [column]: value }))
    const files = { 'game/itemprops.2da': table('0_Melee 1_Ranged StringRef Label', '1 1 1 a') }
    return expectOne(files, 'src/baseitems.2da', before, after, code, String(bad), row + 4)
  })

  test('armour in row 16, and anything in an unused row, is fine', async () => {
    const rig = mod({ ...GAME, 'src/baseitems.2da': baseitems(16, { ModelType: 3 }) })
    expect(await rig.findings()).toEqual([])
    rig.write({ 'src/baseitems.2da': baseitems(256, { Name: 0, ModelType: 9 }) })
    expect(await rig.findings()).toEqual([])
  })

  test.each([
    ['baseitems/max-range', { MaxRange: 250 }],
    ['2da/bad-value', { MaxRange: 999 }],
  ])('%s is a limit only before the Enhanced Edition', async (code, changes) => {
    const rig = mod({ ...GAME, 'src/baseitems.2da': baseitems(2, changes) })
    expect(await rig.findings()).toEqual([])
    rig.settings.game = 'nwn'
    expect(await rig.findings()).toMatchObject([{ code }])
  })

  test('a row past 255 is an error before the Enhanced Edition, except where nasher would build it', async () => {
    const rig = mod({ ...GAME, 'src/baseitems.2da': baseitems(256, {}) })
    expect(await rig.findings()).toEqual([])
    rig.settings.game = 'nwn'
    expect(await rig.findings()).toMatchObject([{ code: '2da/row-limit', severity: 'error', line: 260 }])
    rig.settings.lenient = true
    expect(await rig.findings()).toMatchObject([{ code: '2da/row-limit', severity: 'warning' }])
    rig.write({ 'src/baseitems.2da': baseitems(255, {}) })
    expect(await rig.findings()).toEqual([])
  })
})

test('row 255 of classes.2da stands for no class', async () => {
  const classes = (count) =>
    `2DA V2.0\n\nLabel Name\n${Array.from({ length: count }, (_, row) => `${row} a 1\n`).join('')}`
  const rig = mod({ ...GAME, 'src/classes.2da': classes(255) })
  expect(await rig.findings()).toEqual([])
  rig.write({ 'src/classes.2da': classes(257) })
  expect(await rig.findings()).toMatchObject([{ code: '2da/row-limit', line: 259 }])
})

test.each([
  ['spells', 'Label ImpactScript', 'on_cats', 'on_cast', 'undefined'],
  ['spells', 'Label FeatID', '65539', '65538', 'no-row'],
  ['spells', 'Label Master', '1', '0', 'no-row'],
  ['spells', 'Label Name', '16777216', '5', 'no-string'],
  ['feat', 'LABEL ICON', 'gone', 'stock', 'undefined'],
  ['classes', 'Label FeatsTable', 'CLS_FEAT_X', 'FEAT', 'undefined'],
  ['classes', 'Label FeatsTable', 'appearances', 'appearance', 'undefined'],
  ['cls_feat_mine', 'FeatLabel FeatIndex', '3', '2', 'no-row'],
  ['racialtypes', 'Label FavoredEnemyFeat', '3', '2', 'no-row'],
  ['appearance', 'MODELTYPE RACE', 'c_gone', 'stock', 'undefined'],
  ['placeables', 'Label ModelName', 'gone', 'stock', 'undefined'],
  ['portraits', 'Plot BaseResRef', 'gone_', 'elf_', 'undefined'],
  ['visualeffects', 'Label Imp_Impact_Node', 'gone', 'stock', 'undefined'],
])('%s.2da, %s', (name, columns, bad, good, code) => {
  const files = { ...module(), 'src/on_cast.nss': MAIN, 'src/po_elf_m.dds': '' }
  const [before, after] = [bad, good].map((cell) => table(columns, `S ${cell}`))
  return expectOne(files, `src/${name}.2da`, before, after, `link/${code}`, bad, 4)
})

test('a creature made of parts names no model', async () => {
  expect(await mod({ ...GAME, 'src/appearance.2da': table('MODELTYPE RACE', 'P H') }).findings()).toEqual([])
})

test("a finding is placed in the sheet or patch that sets the cell, and the game's own cells are not judged", async () => {
  const files = { 'game/spells.2da': table('Label ImpactScript', 'Old lost', 'Other stock') }
  const sheet = (row) => (script) => `row,Label,ImpactScript\n${row},Mine,${script}\n`
  for (const [file, make] of [
    ['src/spells.2da.patch.csv', sheet(1)],
    ['src/spells.2da.patch.csv', sheet('ember')],
    ['src/spells.2da.csv', sheet(0)],
  ]) {
    const rig = mod({ ...GAME, ...files, [file]: make('gone') })
    expect(await rig.findings()).toMatchObject([{ code: 'link/undefined', file, line: 2 }])
    rig.write({ [file]: make('stock') })
    expect(await rig.findings()).toEqual([])
  }
})

describe('a table without a schema', () => {
  const loot = (column, ...cells) => table(`Label ${column}`, ...cells.map((cell) => `a ${cell}`))

  test.each([
    ['Weight', ['10', '2.5', '0x1F'], 'heavy', '1e3'],
    ['Weight', ['10', '20'], '3O', 'heavy'],
    ['Weight', ['10', '20', '30'], '1,5', '1/2'],
    ['Param1', ['10', '20', '30'], 'l5', 'X2_Allow'],
  ])('in %s after %j, %s is no number, and %s passes', (column, numbers, bad, good) => {
    const [before, after] = [bad, good].map((cell) => loot(column, ...numbers, cell))
    return expectOne({}, 'src/loot.2da', before, after, '2da/not-a-number', bad, numbers.length + 4)
  })

  test("words on purpose, a closing remark and the game's own cells pass", async () => {
    const inherited = loot('XP', 1, 2, 3, 'USE')
    const files = {
      'src/mixed.2da': loot('Value', 1, 2, 3, 4, 5, 'red', 'blue'),
      'src/remark.2da': `${loot('Value', 1, 2, 3, 4)}WARNING: do not\n`,
      'src/xp.2da': inherited,
      'game/xp.2da': inherited,
    }
    expect(await mod({ ...GAME, ...files }).codes()).not.toContain('2da/not-a-number')
  })
})
