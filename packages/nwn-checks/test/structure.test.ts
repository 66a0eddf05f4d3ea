import { convertGff, fieldSchemaOf, hakList, readBinary, usualField, writeGff } from '@modbuild/gff'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { surveyInPlace, surveyTree } from '../src/structure/survey.ts'
import { mod, table } from './rig.ts'

/** Gives each field the type that its schema asks for, unless the value is written with a type. */
function struct(fields, schema) {
  const field = (value, known) => {
    if (value.type) return value
    if (Array.isArray(value)) return { type: 'list', value: value.map((item) => struct(item, known.inner)) }
    return { type: known.types[0], value: known.types[0] === 'cexolocstring' ? { 0: value } : value }
  }
  return Object.fromEntries(
    Object.entries(fields).map(([label, value]) => [label, field(value, schema.fields.get(label))]),
  )
}

const file = (extension, fields, type = extension.toUpperCase()) =>
  JSON.stringify({ __data_type: `${type} `, ...struct(fields, fieldSchemaOf(extension)) }, null, 1)
const sources = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, fields]) => [`src/${name}.json`, file(name.slice(-3), fields)]))
const links = (...indexes) => indexes.map((Index) => ({ Index }))
const byte = (value) => ({ type: 'byte', value })

/** Each file is right, and lies as near to a mistake as it can. */
const RIGHT = {
  'module.ifo': { Mod_Entry_Area: 'yard', Mod_Entry_X: 20, Mod_Entry_Y: 0, Mod_HakList: [{ Mod_Hak: 'Top' }] },
  'yard.are': { Width: 2, Height: 1, Tile_List: [{}, {}] },
  'yard.git': { 'Door List': [{ Faction: 1 }, { Faction: 0xffffffff, OnOpen2: byte(1), ZBearing2: byte(1) }] },
  'yard.gic': { 'Door List': [{}, {}], List: [] },
  'repute.fac': { FactionList: [{ FactionParentID: 0x7fffffff }, {}], RepList: [{ FactionID1: 0, FactionID2: 1 }] },
  'itempalcus.itp': { MAIN: [{ LIST: [{ RESREF: 'sword' }] }] },
  'sword.uti': { TemplateResRef: 'SWORD', StackSize: 1, StackSizes: byte(1), ModelPart4: byte(1), PaletteID: 0 },
  'hidden.uti': { PaletteID: 255 },
  'goblin.utc': { PaletteID: 0, VarTable: [{ Value: { type: 'float', value: 1 } }] },
  'guard.dlg': {
    StartingList: links(0),
    EntryList: [{ RepliesList: links(0) }, { RepliesList: links(0) }],
    ReplyList: [{ EntriesList: links(1) }],
  },
}
const TARGETS = { hak: { out: 'top.hak', sources: 'hak' }, module: { out: 'a.mod', sources: 'src', uses: 'hak' } }
const HAK = { 'hak/loot.2da': table('Label', 'a'), 'hak/axe.uti.json': file('uti', { PaletteID: 0 }) }

test('each mistake is reported at its place, and its twin is not', async () => {
  const rig = mod({ ...sources(RIGHT), ...HAK, 'src/pc.utc.json': file('utc', {}, 'BIC') }, { targets: TARGETS })
  expect(await rig.findings()).toEqual([])
  rig.write({
    ...sources({
      'module.ifo': { Mod_Entry_Area: 'yard', Mod_Entry_X: 5, Mod_Entry_Y: 10.5, Mod_HakList: [] },
      'yard.are': { Width: 2, Height: 1, Tile_List: [{}] },
      'yard.git': { 'Door List': [{ Faction: 2, locked: byte(1) }] },
      'repute.fac': { FactionList: [{}, {}], RepList: [{ FactionID1: 0, FactionID2: 7 }] },
      'sword.uti': { TemplateResRef: 'axe', StackSze: byte(1), Plot: { type: 'int', value: 1 }, PaletteID: 0 },
      'hidden.uti': { PaletteID: 3 },
      'guard.dlg': {
        StartingList: links(0, 4),
        EntryList: [
          { RepliesList: links(2) },
          { Text: 'Ring', RepliesList: links(0) },
          { RepliesList: links(1) },
          { Text: 'Lost', RepliesList: [] },
        ],
        ReplyList: [{ EntriesList: links(1) }, { Text: 'Only after a lost line' }],
      },
    }),
    'src/pc.utc.json': file('utc', { Str: { type: 'int', value: 1 } }, 'UTI'),
  })
  const findings = await rig.findings()
  expect(findings.map((one) => `${one.file.slice(4, -5)} ${one.code.slice(10)} ${rig.marked(one)}`)).toEqual([
    'guard.dlg dialog-link 4',
    'guard.dlg dialog-link 2',
    'guard.dlg unreachable Text',
    'guard.dlg unreachable RepliesList',
    'guard.dlg unreachable Text',
    'hidden.uti not-in-palette 3',
    'module.ifo entry-point 10.5',
    'module.ifo not-listed Mod_HakList',
    'pc.utc file-type UTI',
    'repute.fac faction 7',
    'sword.uti resref "axe"',
    'sword.uti field-name StackSze',
    'sword.uti field-type Plot',
    'yard.are tiles Tile_List',
    'yard.gic comments Door List',
    'yard.git faction 2',
    'yard.git field-name locked',
  ])
  expect(findings.every(({ severity }) => severity === 'warning')).toBe(true)
})

test('a mistake is found in every form of source, but not in another game', async () => {
  const json = Buffer.from(file('uti', { Tag: 'a', StackSze: byte(1) }))
  const as = (name) => [`src/${name}`, convertGff(json, 'a.uti.json', name)]
  const rig = mod(Object.fromEntries(['a.uti.xml', 'b.uti.nwnt', 'c.uti'].map(as)))
  const [xml, nwnt, binary] = await rig.findings()
  expect([rig.marked(xml), rig.marked(nwnt), binary.hint]).toEqual([
    'StackSze',
    'StackSze',
    expect.stringContaining('StackSze'),
  ])
  rig.config.game = 'nwn2'
  expect(await rig.findings()).toEqual([])
})

test('the config fills in the haks and the talk table', async () => {
  const targets = {
    ...TARGETS,
    text: { out: 'en/', sources: 'text' },
    module: { ...TARGETS.module, uses: ['hak', 'text'], haks: ['vendor/Tiles.hak', 'old'] },
  }
  const ifo = { ...RIGHT['module.ifo'], Mod_HakList: [{ Mod_Hak: 'OLD' }], Mod_CustomTlk: '' }
  const text = { 'text/saga.tlk.yaml': 'language: english\nentries:\n  hi: Hi\n' }
  const rig = mod({ ...sources({ ...RIGHT, 'module.ifo': ifo }), ...HAK, ...text }, { targets })
  const unlisted = async (request) =>
    (await rig.findings(request)).filter(({ code }) => code === 'structure/not-listed')
  expect((await unlisted()).map(rig.marked)).toEqual(['Mod_HakList', 'Mod_CustomTlk'])
  Object.assign(targets.module, { out: 'module/', module: { hakList: 'fill', talkTable: 'Saga.tlk' } })
  expect(await unlisted({ checkOnly: false })).toEqual([])
  const built = rig.read('dist/module/module.ifo')
  expect(hakList(built, 'module.ifo')).toEqual(['top', 'tiles', 'old'])
  expect(readBinary(built).root.fields).toContainEqual({ label: 'Mod_CustomTlk', type: 'cexostring', value: 'saga' })
})

test('the quick survey agrees with a walk of the tree, and gives up on damage', () => {
  const structOf = (schema, depth) => {
    const fields = [...schema.fields.values()].slice(0, 60).map((known) => {
      if (known.types[0] === 'list' && known.inner && depth < 2) {
        return fc
          .array(structOf(known.inner, depth + 1), { maxLength: 3 })
          .map((value) => ({ ...usualField(known), value }))
      }
      const isNumber = typeof known.usualValue === 'number'
      return fc.nat(200).map((value) => (isNumber ? { ...usualField(known), value } : usualField(known)))
    })
    const odd = fc.constantFrom('Index', 'Indx', 'Other').map((label) => ({ label, type: 'short', value: 1 }))
    const any = fc.oneof({ arbitrary: fc.oneof(...fields), weight: 30 }, { arbitrary: odd, weight: 1 })
    return fc.array(any, { maxLength: 5 }).map((fields) => ({ id: 0, fields }))
  }
  const files = ['dlg', 'ifo', 'are', 'utm', 'gic']
    .map(fieldSchemaOf)
    .map((one) => fc.tuple(fc.constant(one), structOf(one, 0)))
  let quickOnes = 0
  const agree = ([schema, root], at, value) => {
    const bytes = writeGff({ fileType: 'GFF ', version: 'V3.2', root })
    const [quick, { watched, odd }] = [surveyInPlace(bytes, schema), surveyTree(root, schema)]
    if (quick) expect(quick).toEqual({ watched: watched.map(({ field, ...rest }) => rest), odd })
    quickOnes += quick ? 1 : 0
    bytes[at % bytes.length] = value
    surveyInPlace(bytes, schema)
  }
  fc.assert(fc.property(fc.oneof(...files), fc.nat(), fc.nat(255), agree), { seed: 1, numRuns: 300 })
  expect(quickOnes).toBeGreaterThan(200)
})
