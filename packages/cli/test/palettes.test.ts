import { createRequire } from 'node:module'
import { join } from 'node:path'
import { convertGff, gffData, readGff } from '@modbuild/gff/library'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, onTestFinished, test } from 'vitest'

const { openWorkspace } = createRequire(import.meta.url)(join(ROOT, 'dist/index.cjs'))

const typed = (type) => (value) => ({ type, value })
const [byte, text, name] = ['byte', 'cexostring', 'cexolocstring'].map(typed)
const list = (...items) => ({ type: 'list', value: items.map((item) => ({ __struct_id: 0, ...item })) })
const file = (type, fields) => JSON.stringify({ __data_type: `${type} `, ...fields })
const item = (category, value, more) => file('UTI', { PaletteID: byte(category), LocalizedName: name(value), ...more })
const category = (id, title, ...entries) => ({
  NAME: text(title),
  ID: byte(id),
  ...(entries.length > 0 && { LIST: list(...entries) }),
})
const entry = (resref) => ({ NAME: text(resref), RESREF: { type: 'resref', value: resref } })
const palette = (...categories) => file('ITP', { MAIN: list({ NAME: text('All'), LIST: list(...categories) }) })

const MOD = {
  'modbuild.yaml': `targets:
    module: { out: mod/, sources: src, uses: hak, module: { palettes: rebuild } }
    hak: { sources: hak }`,
  'src/itempalcus.itp.json': palette(category(1, 'Swords'), category(2, 'Empty', entry('gone'))),
  'src/a.uti.json': item(1, { 0: 'zweihander', id: 7 }),
  'src/b.uti.json': item(1, { id: 9 }),
  'src/c.uti.json': item(1, { 0: 'Épée' }),
  'src/d.uti.json': item(1, { 0: 'Zweihander' }),
  'src/hidden.uti.json': item(255, { 0: 'Hidden' }),
  'src/lost.uti.json': item(3, { 0: 'Lost' }),
  'hak/e.uti.json': item(1, { 0: 'Dagger' }),
  'src/creaturepalcus.itp.json': palette(category(4, 'Foes')),
  'src/creaturepalcus.itp.patch.yaml': 'MAIN[0].NAME: Patched',
  'src/repute.fac.json': file('FAC', { FactionList: list({ FactionName: text('PC') }, { FactionName: text('Foe') }) }),
  'src/orc.utc.json': file('UTC', {
    PaletteID: byte(4),
    FirstName: name({ 0: 'Orc' }),
    ChallengeRating: { type: 'float', value: 0.5 },
    FactionID: { type: 'word', value: 1 },
  }),
}

const categoriesIn = (mod, path) => gffData(readGff(mod.read(path), path)).MAIN[0].LIST

test('palettes list the blueprints that exist, and are built again only when an entry changes', async () => {
  const mod = project(MOD)
  const workspace = await openWorkspace({ root: mod.root, userDir: mod.path('user') })
  onTestFinished(() => workspace.close())
  const { diagnostics } = await workspace.build()
  expect(diagnostics.flatMap(({ code, file }) => (code.startsWith('gff/') ? `${code} ${file}` : [])).sort()).toEqual([
    'gff/no-category src/lost.uti.json',
    'gff/palette-entries src/itempalcus.itp.json',
  ])
  const swords = () => categoriesIn(mod, 'dist/mod/itempalcus.itp')[0].LIST
  expect(swords().map(({ RESREF, NAME, STRREF }) => `${RESREF} ${NAME ?? STRREF}`)).toEqual([
    'e Dagger',
    'a zweihander',
    'd Zweihander',
    'c Épée',
    'b 9',
  ])
  expect(categoriesIn(mod, 'dist/mod/itempalcus.itp')[1].LIST).toBeUndefined()
  expect(categoriesIn(mod, 'dist/mod/creaturepalcus.itp')[0].LIST).toMatchObject([
    { NAME: 'Orc', RESREF: 'orc', CR: 0.5, FACTION: 'Foe' },
  ])

  mod.write({ 'src/b.uti.json': item(1, { id: 9 }, { Plot: byte(1) }) })
  expect((await workspace.build()).tasks.ran).toBe(2)
  mod.write({ 'src/a.uti.json': null, 'hak/f.uti.json': item(1, { 0: 'Axe' }), 'src/b.uti.json': item(2, { id: 9 }) })
  await workspace.build()
  expect(swords().map(({ RESREF }) => RESREF)).toEqual(['f', 'e', 'd', 'c'])
})

test('unpack takes the categories of a palette, and never its entries', () => {
  const source = 'src/itempalcus.itp.json'
  const mod = project({ ...MOD, 'src/creaturepalcus.itp.patch.yaml': '{}' })
  const save = (...categories) => {
    mod.write({ 'saved/itempalcus.itp': convertGff(Buffer.from(palette(...categories)), source, 'a.itp') })
    return mod.json('unpack', 'saved', '--target', 'module')
  }
  // No build is on record here, but nothing is lost with the old list.
  expect(save(category(1, 'Swords', entry('a')), category(2, 'Empty'))).toMatchObject({ status: 0, updated: [source] })
  expect(String(mod.read(source))).not.toContain('RESREF')
  expect(save(category(1, 'Swords'), category(2, 'Empty', entry('b')))).toMatchObject({ status: 0, updated: [] })
  expect(save(category(1, 'Blades', entry('c')))).toMatchObject({ status: 0, updated: [source] })
  expect(categoriesIn(mod, source)).toEqual([{ NAME: 'Blades', ID: 1 }])
})
