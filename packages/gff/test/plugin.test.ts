import { expect, test } from 'vitest'
import { readGff, writeGff } from '../src/convert.ts'
import { hakList } from '../src/hak-list.ts'
import { findField, NONE } from '../src/model.ts'
import { gffPlugin } from '../src/plugin.ts'
import { FORMS, field, gff, struct } from './support.ts'

/** Runs the rule that claims `path`, in a target that has the resources `own`, with `elsewhere` in a hak. */
async function run(path, bytes, { settings = {}, own = [], elsewhere = [] } = {}) {
  const result = { emitted: {}, reports: [], references: [] }
  const context = {
    read: () => ({ path, bytes }),
    setting: (key) => settings[key],
    list: (extension) => own.filter((name) => name.endsWith(`.${extension}`)).sort(),
    find: (name) => (elsewhere.includes(name) ? `hak:${name}` : undefined),
    emit: (name, content) => Object.assign(result.emitted, { [name]: content }),
    emitFile: (name) => Object.assign(result.emitted, { [name]: bytes }),
    refer: (reference) => result.references.push(reference),
    report: (diagnostic) => result.reports.push(diagnostic),
  }
  const name = path.split('/').pop().toLowerCase()
  await gffPlugin()
    .rules.find((rule) => rule.claim(name))
    .task.run(context, path)
  return result
}

const area = (name) => struct(6, field('Area_Name', 'resref', name))
const moduleInfo = (entry, areas, ...more) =>
  gff(field('Mod_Area_list', 'list', areas.map(area)), field('Mod_Entry_Area', 'resref', entry), ...more)
const files = (...names) => names.flatMap((name) => [`${name}.are`, `${name}.git`])

async function buildModule(tree, target) {
  const { emitted, reports } = await run('src/module.ifo.json', writeGff(tree, 'json'), target)
  const { root } = readGff(emitted['module.ifo'])
  return { root, reports, areas: findField(root, 'Mod_Area_list', 'list').value }
}

test('claims GFF sources and nothing else', () => {
  const claim = (name) => gffPlugin().rules.reduce((found, rule) => found ?? rule.claim(name), undefined)
  const claimed = ['a.utc.json', 'a.b.dlg.xml', 'a.git.nwnt', 'a.uti', 'module.ifo.xml'].map(claim)
  expect(claimed).toEqual(['a.utc', 'a.b.dlg', 'a.git', 'a.uti', 'module.ifo'])
  expect(['a.tlk.json', 'a.json', 'a.xml', 'utc.json', 'a.nss'].filter(claim)).toEqual([])
})

test('a source is built in the mod’s code page, and its warnings are reported', async () => {
  const text = '{"__data_type": "UTI ", "A": {"type": "cexostring", "value": "й", "x": 1}}'
  const { emitted, reports } = await run('src/Axe.UTI.json', Buffer.from(text), { settings: { encoding: 'cp1251' } })
  expect(readGff(emitted['axe.uti'])).toEqual(gff(field('A', 'cexostring', '\xe9')))
  expect(reports).toMatchObject([{ severity: 'warning', code: 'gff/unknown-key', line: 1 }])
})

test('a binary source passes byte for byte, unless it is corrupt', async () => {
  const padded = Buffer.concat([writeGff(gff(field('A', 'int', 1))), Buffer.from('tail')])
  expect((await run('a.uti', padded)).emitted['a.uti']).toBe(padded)
  await expect(run('a.uti', padded.subarray(0, 60))).rejects.toMatchObject({ code: 'gff/truncated' })
  const newer = Buffer.from('GFF V4.0PC  ')
  expect((await run('a.dlg', newer, { settings: { game: 'dragonage' } })).emitted['a.dlg']).toBe(newer)
  const ifo = Buffer.concat([writeGff(moduleInfo('a', ['a'])), Buffer.from('tail')])
  expect((await run('module.ifo', ifo, { own: files('a') })).emitted['module.ifo']).toBe(ifo)
})

test('the area list keeps its order, keeps areas in haks, gains new ones and loses the gone', async () => {
  const tree = moduleInfo('Town', ['town', 'gone', 'in_hak', 'Cave', 'town'])
  const { areas, reports } = await buildModule(tree, {
    own: files('zoo', 'cave', 'town', 'bay'),
    elsewhere: ['in_hak.are'],
  })
  expect(areas).toEqual(['town', 'in_hak', 'cave', 'bay', 'zoo'].map(area))
  expect(reports).toMatchObject([{ severity: 'warning', code: 'gff/area-dropped', line: 17 }])
})

test('the area list can be kept, and an area without instances is pointed out', async () => {
  const settings = { module: { areaList: 'keep' } }
  const { areas, reports } = await buildModule(moduleInfo('town', ['gone']), { own: ['town.are'], settings })
  expect(areas).toEqual([area('gone')])
  expect(reports).toMatchObject([{ code: 'gff/area-without-git' }])
})

test.each([
  ['json', 9],
  ['xml', 5],
  ['nwnt', 3],
])('a missing entry area is an error at its line in %s', async (form, line) => {
  const { reports } = await run(`module.ifo.${form}`, writeGff(moduleInfo('twon', []), form), { own: files('town') })
  expect(reports).toMatchObject([{ severity: 'error', code: 'gff/entry-area', line, hint: 'Did you mean "town"?' }])
})

test('the entry area is stated as a reference', async () => {
  const { references } = await run('module.ifo.nwnt', writeGff(moduleInfo('Town', []), 'nwnt'), { own: files('town') })
  expect(references).toMatchObject([
    { kind: 'resource', name: 'town.are', file: 'module.ifo.nwnt', line: 3, column: 25 },
  ])
})

test('the config sets the name, description and version, and rounds floats', async () => {
  const old = [2, 0].map((language) => ({ language, text: 'old' }))
  const floats = [1.23456789, 0.03125, 0.09375, -0].map((value, index) =>
    field(`X${index}`, 'float', Math.fround(value)),
  )
  const tree = moduleInfo('a', ['a'], field('Mod_Name', 'cexolocstring', { strref: 7, texts: old }), ...floats)
  const module = { name: 'Épée', description: 'About', minGameVersion: '1.89', roundFloats: 4 }
  const { root } = await buildModule(tree, { own: files('a'), settings: { module } })
  expect(root.fields.slice(2).map(({ value }) => value)).toEqual([
    { strref: 7, texts: [{ language: 0, text: '\xc9p\xe9e' }, old[0]] },
    ...[1.2346, 0.0312, 0.0938, -0].map(Math.fround),
    { strref: NONE, texts: [{ language: 0, text: 'About' }] },
    '1.89',
  ])
  await expect(buildModule(tree, { settings: { module: { minGameVersion: 'new' } } })).rejects.toThrow('not a version')
})

test.each(FORMS)('the hak list is read from %s, whatever the code page', (form) => {
  const haks = ['Top', 'base'].map((name) => struct(8, field('Mod_Hak', 'cexostring', name)))
  const name = field('Mod_Name', 'cexolocstring', { strref: NONE, texts: [{ language: 10, text: '\xa3' }] })
  const fileName = form === 'binary' ? 'module.ifo' : `module.ifo.${form}`
  expect(hakList(writeGff(gff(field('Mod_HakList', 'list', haks), name), form), fileName)).toEqual(['top', 'base'])
  expect(hakList(writeGff(gff(field('Mod_Hak', 'cexostring', 'old')), form), fileName)).toEqual(['old'])
  expect(hakList(writeGff(gff(), form), fileName)).toEqual([])
})
