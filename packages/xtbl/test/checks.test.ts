import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { describe, expect, test } from 'vitest'
import { KINDS, specOf } from '../src/schema.ts'
import { brief, fixtureMod, table } from './mod.ts'

const readJson = (name) => JSON.parse(readFileSync(new URL(`../../../schemas/${name}`, import.meta.url), 'utf8'))
const data = readJson('saints-row/customization.json')
const patchOf = (name) =>
  `src/${name.includes('color') || name === 'unlockables' ? '' : 'customization_'}${name}.patch.xtbl`
const [ITEMS, OUTFITS, STORES] = ['items', 'outfits', 'stores'].map(patchOf)
const nest = (path, value) => path.split('/').reduceRight((inner, tag) => `<${tag}>${inner}</${tag}>`, value)
const HERE = '<!--here-->'

/** Builds, and expects one diagnostic, on the line that is marked. */
async function expectOne(mod, file, severity, code, options) {
  const line =
    mod
      .text(file)
      .split('\n')
      .findIndex((text) => text.includes(HERE)) + 1
  const report = await mod.build({ checkOnly: true, ...options })
  expect(brief(report)).toEqual([`${severity} ${code} ${file}:${line}`])
  return report.diagnostics[0]
}

test('the declared checks fit their schema, and name kinds that exist', () => {
  const validate = new Ajv().compile(readJson('xtbl-checks.schema.json'))
  validate(data)
  expect(validate.errors).toBeNull()
  const kinds = Object.values(data.tables).flatMap(({ references = [] }) => references.map(({ kind }) => kind))
  expect(kinds.filter((kind) => !KINDS.has(kind))).toEqual([])
})

test('the fixture is clean', async () => {
  expect(brief(await fixtureMod().build({ frozen: true }))).toEqual([])
})

describe('every declared reference', () => {
  const ROWS = {
    items: ['Customization_Item', 'dock coat'],
    categories: ['Category', 'Hats'],
    icons: ['Icon', 'Head'],
    outfits: ['Outfit', 'Deckhand'],
    stores: ['Store', 'Harbour_Outfitters'],
    logo_sets: ['Logo_Set', 'small logos'],
    unlockables: ['Unlockable', 'Sea Legs'],
  }
  const GOOD = {
    item: 'deck boots',
    slot: 'coat',
    flag: 'hood up',
    material: 'SR2Cloth',
    category: 'Hats',
    outfit: 'Deckhand',
    logo: 'anchor',
    shop: 'Pier Nine',
    'logo set': 'small logos',
    'clothing colour': 'Chalk',
    'tattoo colour': 'Ink Blue',
    'makeup colour': 'Rose',
    'animation state': 'Stand',
    'animation action': 'Nod',
  }
  const cases = Object.keys(data.tables).flatMap((name) => {
    const { references, strings } = specOf(`${name}.xtbl`, 'sr2')
    return [
      ...references.filter(({ owner, note }) => !owner && !note).map(({ path, kind }) => [path, GOOD[kind]]),
      ...strings.filter(({ severity }) => !severity).map(({ path }) => [path, 'CUST_CAT_HATS']),
    ].map(([path, good]) => [name.replace('customization_', ''), path, good])
  })

  test.each(cases)('%s %s', async (name, path, good) => {
    const mod = fixtureMod()
    const [tag, row] = ROWS[name]
    const file = patchOf(name).replace('.patch', '.fault.patch')
    const bad = `${good}x${HERE}`
    const leaf = path.split('/').at(-1)
    if (/^(Wear_Options|Variants|Content_Grid)\//.test(path)) {
      // Entries of these lists must be complete, so the fault goes into the mod's own row.
      const own = patchOf(name)
      const steps = path.split('/')
      const kept = steps.findLastIndex((step, i) => i < steps.length - 1 && mod.text(own).includes(`<${step}>`))
      const old = new RegExp(`(<${steps[kept]}>)((?:(?!</${steps[kept]}>)[^])*?<${leaf}>)[^<]*`)
      if (kept === steps.length - 2 && old.test(mod.text(own))) mod.edit(own, old, `$1$2${bad}`)
      else mod.edit(own, `<${steps[kept]}>`, `$&${nest(steps.slice(kept + 1).join('/'), bad)}`)
      expect((await expectOne(mod, own, 'error', 'link/undefined')).hint).toBe(`Did you mean "${good}"?`)
      return
    }
    const isList = /^(Items|Outfits|Categories|Logos|Slots_Grid|Default_Colors_Grid)\//.test(path)
    const field = nest(path, bad).replace('>', isList ? ' merge="add">' : '>')
    mod.write({ [file]: table(`<${tag}><Name>${row}</Name>\n${field}\n</${tag}>`) })
    expect((await expectOne(mod, file, 'error', 'link/undefined')).hint).toBe(`Did you mean "${good}"?`)
  })

  test.each([
    ["another item's wear option", OUTFITS, 'rain_cap.cmeshx', 'dock_coat.cmeshx', 'rain_cap.cmeshx'],
    ['a variant of the item in another position', OUTFITS, '>oilskin', '>canvas', 'oilskin'],
    [
      "a store's variant of another item",
      STORES,
      '</Item>',
      `</Item>${nest('Variants/Item_Variant/Variant', 'CUST_VARIANT_CANVAS')}`,
      'CUST_VARIANT_OILSKIN',
    ],
  ])('%s', async (_, file, from, to, meant) => {
    const mod = fixtureMod()
    mod.edit(file, from, to + HERE)
    const { message, hint } = await expectOne(mod, file, 'error', 'link/undefined')
    expect([message, hint]).toEqual([expect.stringMatching(/^The item "rain cap" has no/), `Did you mean "${meant}"?`])
  })

  test('ignores case', async () => {
    const mod = fixtureMod()
    mod.edit(OUTFITS, '<Item>rain cap</Item>', '<ITEM>Rain Cap</item>')
    expect(brief(await mod.build())).toEqual([])
  })

  test('into a table that is not at hand is skipped, and that is said once', async () => {
    const mod = fixtureMod({ 'game/customization_slots.xtbl': null, 'game/customization_flags.xtbl': null })
    const { ok, diagnostics } = await mod.build({ targets: [{}, { name: 'twin', out: 'twin/' }] })
    expect([ok, diagnostics.map(({ code }) => code)]).toEqual([true, ['link/skipped']])
    expect(diagnostics[0].hint).toContain('customization_flags.xtbl, customization_slots.xtbl')
  })

  test.each([
    ['warning', 'customization_logos', 'Logo', 'Display_Name'],
    ['info', 'customization_logo_sets', 'Logo_Set', 'Display_Name'],
    ...['character', 'hair', 'tattoo', 'makeup'].map((of) => [
      'warning',
      `${of}_color_pool`,
      'Color_Entry',
      'DisplayName',
    ]),
  ])('to a key with no text is a %s in %s', async (severity, name, tag, field) => {
    const row = (key, index) => `<${tag}><Name>new ${index}</Name>${nest(field, key)}</${tag}>`
    const rows = ['CUST_CAT_HATS', 'Plain Text', 'CUST_NEON-PINK_2'].map(row).join('\n')
    const file = `src/${name}.patch.xtbl`
    const mod = fixtureMod({ [file]: table(rows + HERE), 'game/hair_color_pool.xtbl': table('') })
    await expectOne(mod, file, severity, 'link/undefined')
  })

  test('to an item that may lie in DLC is an error only if all DLC is at hand', async () => {
    const mod = fixtureMod({ 'own/customization_items.xtbl': table(''), 'none/other': '' })
    const store = `<Store><Name>s</Name>${nest('Items/Store_Item/Item', 'space hat')}</Store>`
    mod.write({ 'own/customization_stores.xtbl': table(store) })
    const check = async (game) => {
      const { diagnostics } = await mod.build({ game, gameData: ['none'], targets: [{ sources: ['own'] }] })
      return diagnostics.map(({ severity, code, hint }) => `${severity} ${code} ${hint?.match(/dlc\d/g) ?? ''}`)
    }
    expect(await check('sr2')).toEqual(['error link/undefined '])
    expect(await check('srtt')).toEqual(['info link/skipped dlc1,dlc2,dlc3'])
    mod.write({ 'none/customization_items.xtbl': table(''), 'none/dlc1_customization_items.xtbl': table('') })
    expect(await check('srtt')).toEqual(['warning link/undefined '])
    mod.write({ 'none/dlc2_unlockables.xtbl': table(''), 'none/dlc3_customization_items.xtbl': table('') })
    expect(await check('srtt')).toEqual(['error link/undefined '])
  })

  test('of the game counts only if the mod took its name away', async () => {
    const mod = fixtureMod()
    mod.edit('game/customization_stores.xtbl', 'dock coat', 'never made')
    expect(brief(await mod.build())).toEqual([])
    mod.edit(ITEMS, '<Table>', '<Table><Customization_Item merge="remove"><Name>deck boots</Name></Customization_Item>')
    expect(brief(await mod.build())).toEqual([
      'error link/undefined game:customization_outfits.xtbl:10',
      'error link/undefined game:customization_stores.xtbl:11',
    ])
  })

  test.each([ITEMS, 'src/static_us.le_strings.json'])('does not pile onto a syntax error in %s', async (file) => {
    const mod = fixtureMod()
    mod.write({ [file]: mod.text(file).slice(0, -12) })
    const errors = (await mod.build()).diagnostics.filter(({ severity }) => severity !== 'info')
    expect(errors).toMatchObject([{ file, code: expect.stringMatching(/syntax/) }])
  })
})

describe('every rule', () => {
  const VARIANT = /<Variant>[\s\S]*<\/Variant>/
  const flat = (text) => text.replace(/\n/g, '')
  const variants = (count) => (one) => `${flat(one).repeat(count - 1)}\n${flat(one)}`
  const inItem = (xml) => ['<Slot>hat</Slot>', `$&\n${xml}${HERE}`]
  const inVariant = (xml) => ['<Variant>', `$&\n${xml}${HERE}`]
  const set = (tag, value) => [new RegExp(`<${tag}>[^<]*`), `<${tag}>${value}${HERE}`]
  const drop = (parent, tag) => [new RegExp(`(<${parent}>)([^]*?)<${tag}>[^]*?</${tag}>`), `$1${HERE}$2`]
  const secondOption = (from, to) => [
    /<Wear_Option>[\s\S]*<\/Wear_Option>/,
    (one) => `${one}\n${flat(one).replace(from, to)}${HERE}`,
  ]

  test.each([
    ['error', 'repeated-id', ITEMS, ...set('ID', 2)],
    ['error', 'mesh-id', ITEMS, ...set('MeshID', 2)],
    ['warning', 'variant-id', ITEMS, ...set('VariantID', 2)],
    [
      'warning',
      'variant-id',
      ITEMS,
      VARIANT,
      (one) => `${one}\n${flat(one).replace('auto', '90').replace('oilskin', 'canvas')}${HERE}`,
    ],
    ['warning', 'missing-field', ITEMS, ...drop('Customization_Item', 'ID')],
    ['warning', 'missing-field', ITEMS, ...drop('Mesh_Information', 'MeshID')],
    ['warning', 'missing-field', ITEMS, ...drop('Mesh_Variant_Info', 'VariantID')],
    ['error', 'missing-field', OUTFITS, ...drop('Content_Element', 'Item')],
    ...['ID', 'MeshID', 'VariantID'].map((tag) => ['error', 'not-a-number', ITEMS, ...set(tag, 'next')]),
    ['warning', 'not-a-number', ITEMS, ...set('Base_Respect_Bonus', '0,5')],
    ...['Price', 'Respect_Bonus'].map((tag) => ['warning', 'not-a-number', ITEMS, ...inVariant(nest(tag, 'x'))]),
    ...['Cost', 'Style'].map((tag) => ['warning', 'not-a-number', OUTFITS, ...set(tag, '$5')]),
    ['error', 'zero-price', ITEMS, ...set('Base_Price', '0.0')],
    ['warning', 'below-base', ITEMS, ...inVariant(nest('Price', 39))],
    ['warning', 'below-base', ITEMS, ...inVariant(nest('Respect_Bonus', 1))],
    ['error', 'crashing-slot', ITEMS, ...set('Slot', 'Chest Hair')],
    ...['First', 'Last'].map((end) => [
      'error',
      'crashing-slot',
      ITEMS,
      ...inItem(nest(`Multi_Slot/${end}_Slot`, 'chest hair')),
    ]),
    ...['Angle', 'Height'].map((end) => ['warning', 'heel', ITEMS, ...inItem(nest(`Heel_${end}`, '.5'))]),
    ...['Arm', 'Leg'].map((end) => ['warning', 'fat-bone', ITEMS, ...inItem(nest(`Fat_Bone_${end}`, -2))]),
    ['warning', 'bad-choice', ITEMS, ...set('disabled', 'false')],
    ['warning', 'bad-choice', ITEMS, ...inItem(nest('Flags/Flag', 'huge hat'))],
    ['warning', 'bad-choice', STORES, '</Name>', `$&${nest('flags/Flag', 'wardrobe')}${HERE}`],
    ['warning', 'unwearable', ITEMS, ...set('disabled', 'yes')],
    ['warning', 'wrong-tag', ITEMS, ...inItem(nest('Display_Name', 'Cap'))],
    ['warning', 'wrong-tag', OUTFITS, '</Name>', `$&${nest('DisplayName', 'Storm')}${HERE}`],
    ['info', 'repeated-mesh', ITEMS, ...secondOption('<VID_List>0', '<VID_List>1')],
    ['info', 'no-effect', ITEMS, ...inVariant(nest('Default_Colors_Grid/Default_Color/Clothing_Color', 'Chalk'))],
    ['error', 'variant-count', OUTFITS, ...drop('Style_Element', 'Variant_Element')],
    ...['Primary', 'Secondary', 'Tertiary'].map((nth) => [
      'info',
      'outfit-colours',
      OUTFITS,
      ...drop('Content_Element', `${nth}_Color`),
    ]),
    ['error', 'limit', ITEMS, VARIANT, (one) => variants(33)(one) + HERE],
    ['error', 'limit', ITEMS, '</Material_List>', `${'<Material_Element/>'.repeat(32)}${HERE}$&`],
    ['warning', 'mismatched-tag', ITEMS, '</Base_Price>', `</Base_Prize>${HERE}`],
  ])('%s %s %#', async (severity, code, file, from, to) => {
    const mod = fixtureMod()
    mod.edit(file, from, to)
    await expectOne(mod, file, severity, `xtbl/${code}`)
  })

  const slot = (xml) => `<Slot><Name>hat</Name>\n${xml}${HERE}</Slot>`
  const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('\n')
  const item = (i, { wear = '<Wear_Option/>', variant = '<Variant/>', more = '' } = {}) =>
    `<Customization_Item><Name>item ${i}</Name><ID>auto</ID>${more}${nest('Wear_Options', wear)}${nest('Variants', variant)}</Customization_Item>`
  const obscuring = (what, count) =>
    nest(
      'Wear_Option/Mesh_Information',
      `<MeshID>auto</MeshID>${nest(`Obscured_${what}s`, `<Obscured_${what}/>`.repeat(count))}`,
    )
  const entry = `<Content_Element><Item>rain cap</Item>${['Primary', 'Secondary', 'Tertiary'].map((nth) => nest(`${nth}_Color`, 'Chalk')).join('')}</Content_Element>`

  test.each([
    ['error', 'no-variant', 'items', item(0, { variant: '' }) + HERE],
    ['error', 'fixed-slots', 'slots', `<Slot><Name>tail</Name></Slot>${HERE}`],
    ['error', 'render-order', 'slots', slot(nest('Render_Order', 4))],
    ...['CPU', 'GPU', 'PS3_CPU', 'PS3_GPU'].map((unit) => [
      'warning',
      'slot-size',
      'slots',
      slot(nest(`${unit}_Size`, 1001)),
    ]),
    ['warning', 'bad-choice', 'slots', slot(nest('Flags/Flag', 'needed'))],
    ['error', 'fixed-slots', 'slots', `<Slot merge="remove"><Name>chest hair</Name></Slot>${HERE}`],
    ['warning', 'bad-choice', 'icons', `<Icon><Name>Head</Name>${nest('Outfits_Only', 'maybe')}</Icon>${HERE}`],
    ['info', 'no-icon', 'categories', `<Category><Name>Coats</Name></Category>${HERE}`],
    [
      'warning',
      'unlisted-key',
      'categories',
      `<Category><Name>Hats</Name>${nest('DisplayName', 'STORE_HARBOUR')}</Category>${HERE}`,
    ],
    [
      'info',
      'outfit-size',
      'outfits',
      `<Outfit><Name>Heap</Name><Content_Grid>${entry.repeat(10)}\n${entry}${HERE}</Content_Grid></Outfit>`,
    ],
    ['error', 'limit', 'logos', many(384, (i) => `<Logo><Name>logo ${i}</Name></Logo>`) + HERE],
  ])('%s %s in %s %#', async (severity, code, name, rows) => {
    const file = patchOf(name).replace('.patch', '.z.patch')
    await expectOne(fixtureMod({ [file]: table(rows) }), file, severity, `xtbl/${code}`)
  })

  // The fixture has three items, of one variant and one wear option each, and obscures one slot.
  test.each([
    ['items', 1047, (count) => many(count, item)],
    ['pairs', 4997, (count) => item(0, { wear: '<Wear_Option/>'.repeat(count) })],
    ['obscured VIDs', 35000, (count) => item(0, { wear: obscuring('VID', count), variant: '<Variant/><Variant/>' })],
    ['obscured slots', 1999, (count) => item(0, { wear: obscuring('slot', count) })],
  ])('the limit on %s is met exactly', async (words, room, rows) => {
    const file = 'src/customization_items.z.patch.xtbl'
    const mod = fixtureMod({ [file]: table(rows(room) + item('off', { more: nest('Flags/Flag', 'not ready') })) })
    expect(brief(await mod.build({ checkOnly: true }))).toEqual([])
    mod.write({ [file]: table(rows(room + 1) + HERE) })
    expect((await expectOne(mod, file, 'error', 'xtbl/limit')).message).toContain(words)
  })

  test.each(Object.keys(data.tables).filter((name) => data.tables[name].rules))(
    'names in %s are unique',
    async (name) => {
      const file = `src/${name}.xtbl`
      const mod = fixtureMod({ [file]: table('<Row><Name>twin</Name></Row>\n<Row><Name>Twin</Name></Row>\n<Row/>') })
      const found = brief(await mod.build({ checkOnly: true }))
      expect(found).toContain(`${name.endsWith('logos') ? 'warning' : 'error'} xtbl/repeated-name ${file}:4`)
      expect(found).toContain(`error xtbl/missing-field ${file}:5`)
    },
  )

  test.each([
    ['outfits', 'Outfit', 'Old Salt'],
    ['stores', 'Store', 'Chandlery'],
  ])('taking one of the %s away is a warning', async (name, tag, row) => {
    const mod = fixtureMod()
    mod.edit(`game/customization_${name}.xtbl`, '</Table>', `${nest(`${tag}/Name`, row)}$&`)
    mod.edit(patchOf(name), '<Table>', `$&\n<${tag} merge="remove">${nest('Name', row)}</${tag}>${HERE}`)
    await expectOne(mod, patchOf(name), 'warning', 'xtbl/row-removed')
  })

  test('of Saints Row 2 alone leaves the later games be', async () => {
    const mod = fixtureMod()
    mod.edit(ITEMS, /auto|40/g, '0')
    expect(brief(await mod.build({ game: 'sriv', checkOnly: true }))).toEqual([])
  })
})

describe("a table's own description", () => {
  const field = (name, type, more = '<Required>false</Required>') =>
    `<Element><Name>${name}</Name><Type>${type}</Type>${more}</Element>`
  const optional = (name, type, more) => field(name, type, `<Required>false</Required>${more}`)
  const description = nest(
    'TableDescription',
    [
      '<Name>Boat</Name><Type>TableDescription</Type>',
      field('Name', 'String', '<Unique>true</Unique><MaxLength>8</MaxLength>'),
      optional('Seats', 'Int', '<MinValue>1</MinValue>'),
      optional('Hull', 'Selection', '<Choice>Wood</Choice>'),
      optional('Traits', 'Flags', '<Flag>fast</Flag>'),
      optional('Sails', 'Grid', `<Max_Children>1</Max_Children>${field('Sail', 'Float')}`),
      optional('Tows', 'Reference', nest('Reference', '<File>sea\\Boats.xtbl</File><Type>Boat.Name</Type>')),
    ].join(''),
  )
  const boats = (rows) =>
    table(`<Boat><Name>skiff</Name><HULL>wood</HULL><Tows>Skiff</Tows><_Editor/></Boat>\n${rows}`).replace(
      '</root>',
      `${description}$&`,
    )

  test.each([
    ['undeclared', '<Name>a</Name><Seat>1</Seat>'],
    ['required', '<Seats>1</Seats>'],
    ['unique', '<Name>SKIFF</Name>'],
    ['range', '<Name>catamaran</Name>'],
    ['range', '<Name>a</Name><Seats>0</Seats>'],
    ['range', '<Name>a</Name><Sails><Sail>.5</Sail><Sail>1</Sail></Sails>'],
    ['type', '<Name>a</Name><Seats>1.5</Seats>'],
    ['choice', '<Name>a</Name><Hull>Tin</Hull>'],
    ['choice', '<Name>a</Name><Traits><Flag>slow</Flag></Traits>'],
    ['reference', '<Name>a</Name><Tows>skif</Tows>'],
  ])('%s %#', async (code, fields) => {
    const mod = fixtureMod({ 'src/boats.xtbl': boats(`<Boat>${fields}</Boat>${HERE}`) })
    await expectOne(mod, 'src/boats.xtbl', 'warning', `xtbl/description-${code}`)
  })

  test("groups its findings, and leaves out the game's", async () => {
    const rows = (from) => [0, 1, 2].map((i) => `<Boat><Name>b${from + i}</Name><Oars/></Boat>`).join('\n')
    const mod = fixtureMod({
      'game/boats.xtbl': boats(rows(0).replaceAll('Oars', 'Mast')),
      'src/boats.patch.xtbl': table(HERE + rows(3)),
    })
    const { message } = await expectOne(mod, 'src/boats.patch.xtbl', 'warning', 'xtbl/description-undeclared')
    expect(message).toContain('2 more of the kind (lines 4, 5)')
  })

  test("is out of date where the game's own rows break it", async () => {
    const row = (name) => `<Boat><Name>${name}</Name><Oars/><Seats>0</Seats><Hull>Tin</Hull><Tows>raft</Tows></Boat>`
    const mod = fixtureMod({ 'game/boats.xtbl': boats(row('a')), 'src/boats.patch.xtbl': table(row('b')) })
    expect(brief(await mod.build({ checkOnly: true }))).toEqual([])
    mod.write({ 'src/boats.patch.xtbl': null, 'src/boats.xtbl': boats(row('b')) })
    expect(brief(await mod.build({ checkOnly: true }))).toEqual([])
  })

  test('finds only likely slips without the game', async () => {
    const row = (name, more = '') => `<Boat><Name>${name}</Name><Seats>0</Seats>${more}</Boat>\n`
    const mod = fixtureMod({ 'src/boats.xtbl': boats(row('a', '<Figurehead/>') + row('b', `<Hul/>${HERE}`)) })
    await expectOne(mod, 'src/boats.xtbl', 'warning', 'xtbl/description-undeclared')
  })
})
