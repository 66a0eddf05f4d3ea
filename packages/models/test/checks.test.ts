import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { checkFloor, findingsOf, specialNodes, usePoints } from '../src/check-special.ts'
import { checkStructure } from '../src/check-structure.ts'
import { readModel } from '../src/read.ts'
import { compiled, mdl, node } from './support.ts'

const STEM = 'plc_lamp'

function findings(kind, text) {
  const isWalkmesh = ['pwk', 'dwk', 'wok'].includes(kind)
  const model = readModel(Buffer.from(text), isWalkmesh ? kind : 'mdl')
  const all = isWalkmesh
    ? [...checkFloor(model, kind), ...findingsOf(usePoints(model, kind))]
    : [...checkStructure(model, STEM), ...findingsOf(specialNodes(model, STEM, kind))]
  return [...all].map(({ code, line }) => `${line} ${code.slice(4)}`)
}

const dummy = (name, parent = STEM, ...lines) => node('dummy', name, parent, ...lines)
const model = (...nodes) => mdl(STEM, nodes)
const creature = (...nodes) => model(...nodes, dummy('handconjure'), dummy('impact'), dummy('head'))

// «fault¦twin» gives two files.
test.each([
  ['1 name-differs', 'other', mdl('«plc_lamp2¦PLC_Lamp»')],
  ['4 root-node', 'other', model().replace('dummy plc_lamp', 'dummy «base¦plc_lamp»')],
  ['8 missing-parent', 'other', model(dummy('a', '«plc_lmap¦PLC_LAMP»'))],
  ['7 missing-parent', 'other', model(dummy('a', '«NULL¦plc_lamp»'))],
  ['8 late-parent', 'other', model(dummy('a', '«b¦plc_lamp»'), dummy('b'))],
  ['10 duplicate-node', 'other', model(dummy('a'), dummy('«A¦b»'))],
  ['7 long-node-name', 'other', model(dummy(`${'n'.repeat(31)}«n¦»`))],
  ['9 bad-resource-name', 'other', model(node('trimesh', 'a', STEM, 'bitmap iron«.tga¦»'))],
  ['9 bad-resource-name', 'other', model(node('trimesh', 'a', STEM, `bitmap ${'n'.repeat(16)}«n¦»`))],
  ['7 special-name', 'placeable', model(dummy('«plc_¦»lamp_impact'))],
  ['7 special-name', 'door', model(dummy('«¦plc_»lampimpc'))],
  ['7 special-name', 'tile', model(node('light', '«other¦PLC_LAMP»ml1', STEM))],
  ['7 special-name', 'other', model(dummy('imp_shield«¦_»1'))],
  ['7 special-type', 'tile', model(node('«dummy¦light»', 'plc_lampml2', STEM))],
  ['11 special-parent', 'other', creature(dummy('neck'), dummy('headconjure', '«neck¦plc_lamp»'))],
  ['7 special-rotated', 'other', creature(dummy('headconjure', STEM, 'orientation 1 0 0 «1.57¦1e-7»'))],
  ['1 special-missing', 'other', creature(dummy('«neck¦headconjure»'))],
  ['1 special-missing', 'placeable', model(dummy('lamp_«top¦ground»'))],
  ['7 transparency-order', 'placeable', model(dummy('plc_lampa'), dummy('lamp_hand', 'plc_lamp«¦a»'))],
  ['1 special-name', 'pwk', dummy('«lamp_¦lamp»pwk_use01')],
  ['1 special-name', 'pwk', dummy('any_«PWK¦pwk»_use02')],
  ['1 special-name', 'dwk', dummy('01_DWK_dp_closed«¦_»01')],
  ['1 special-name', 'dwk', dummy('«door¦do»_DWK_dp_open2_01')],
  ['1 no-walkmesh', 'dwk', `«¦${dummy('a')}»`],
  ['1 no-walkmesh', 'wok', `beginwalkmeshgeom a\n${node('«trimesh¦aabb»', 'floor', 'a')}`],
])('line %s in a model of kind %s (case %#)', (finding, kind, pair) => {
  const [fault, twin] = ['$1', '$2'].map((side) => pair.replace(/«(.*?)¦(.*?)»/gs, side))
  expect(findings(kind, fault)).toEqual([finding])
  expect(findings(kind, twin)).toEqual([])
})

const config = (game) => `game: ${game}\ntargets:\n  main: { out: main.erf, sources: [src/*] }\n`
const placesIn = ({ diagnostics }) =>
  diagnostics.filter(({ severity }) => severity !== 'info').map(({ file, line }) => `${file}:${line ?? ''}`)

test('a build follows supermodels and textures, and packs every file as it is', () => {
  const mesh = (name, ...lines) => node('trimesh', name, 'lamp', ...lines)
  const rig = project({
    'modbuild.yaml': config('nwn-ee'),
    'game/stone.tga': '',
    'game/a_ba.mdl': mdl('a_ba'),
    'src/iron.dds': '',
    'src/lamp.mdl': mdl(
      'lamp',
      [mesh('a', 'bitmap Iron'), mesh('b', 'bitmap stone'), mesh('c', 'bitmap glass')],
      'A_BA',
    ),
    'src/imp.mdl': compiled('imp', 'a_bb', [{ name: 'body', texture: 'stone', angle: 0 }]),
    'src/one.mdl': mdl('one', [], 'two'),
    'src/two.mdl': mdl('two', [], 'one'),
    'src/cut.mdl': 'newmodel cut\nnode dummy cut\n',
    'src/crate.mdl': mdl('crate', [node('dummy', 'crate_impact', 'crate')]),
    'src/crate.pwk': '',
  })
  const report = rig.json('--game-data', 'game')
  expect(report.status).toBe(0)
  const lasting = ['src/cut.mdl:2', 'src/imp.mdl:']
  expect(placesIn(report)).toEqual(['src/crate.mdl:7', ...lasting, 'src/lamp.mdl:17', 'src/one.mdl:2', 'src/two.mdl:2'])
  expect(rig.archive('dist/main.erf').get('imp.mdl')).toEqual(rig.read('src/imp.mdl'))
  expect(rig.json('inspect', 'src/imp.mdl')).toMatchObject({ status: 0, supermodel: 'a_bb' })

  rig.write({ 'src/glass.plt': '', 'src/two.mdl': mdl('two'), 'src/crate.pwk': null })
  expect(placesIn(rig.json('--game-data', 'game'))).toEqual(lasting)
})

test('a model that ends between two nodes gets a warning from a build, inspect and convert', () => {
  const rig = project({ 'modbuild.yaml': config('nwn-ee'), 'src/cut.mdl': mdl('cut').replace(/endmodelgeom.*/s, '') })
  for (const args of [['build'], ['inspect', 'src/cut.mdl'], ['convert', 'src/cut.mdl', 'cut.glb']]) {
    expect(rig.json(...args)).toMatchObject({
      status: 0,
      diagnostics: [{ code: 'mdl/truncated', severity: 'warning' }],
    })
  }
})

test("another game's models are not read", () => {
  const rig = project({ 'modbuild.yaml': config('kotor'), 'src/a.mdl': Buffer.alloc(20), 'src/a.wok': 'BWM V1.0' })
  expect(rig.json()).toMatchObject({ status: 0, diagnostics: [] })
})

test('a misspelt parent gets a suggestion, and a repeated node the place of the first', () => {
  const read = readModel(Buffer.from(model(dummy('a'), dummy('A', 'plc_lmap'))), 'mdl')
  expect([...checkStructure(read, STEM)]).toMatchObject([
    { code: 'mdl/missing-parent', hint: 'Did you mean "plc_lamp"?', suggestion: ['plc_lmap', STEM] },
    { code: 'mdl/duplicate-node', line: 10, related: [{ line: 7, column: 12 }] },
  ])
})
