import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { convertGff, gffData, readGff } from '../../gff/src/library.ts'
import { ROOT } from '../../tools/src/root.ts'
import { project } from '../../tools/test/rig.ts'

const [GOBLIN, CHIEF, JOURNAL] = Array.from(
  readFileSync(join(ROOT, 'docs/formats/blueprints.md'), 'utf8').matchAll(/^```yaml\n(.*?)^```/gms),
  ([, text]) => text,
)
const table = (...labels) => `2DA V2.0\n\n  Label Cost\n${labels.map((label, row) => `${row} ${label} 1\n`).join('')}`
const binary = (name, text) => convertGff(Buffer.from(text), `${name}.yaml`, name)

/** The mod has the two examples of the manual. */
function goblins(more = {}) {
  const mod = project({
    'modbuild.yaml': 'game: nwn-ee\ngameData: game\ntargets:\n  a: { out: a/, sources: src }',
    'game/classes.2da': table('Bard', 'Fighter'),
    'game/skills.2da': table('Hide', 'Listen'),
    'src/feat.2da': table('Alertness', 'Cleave', 'Dodge'),
    'src/goblin.utc.yaml': GOBLIN,
    'src/goblin_chief.utc.yaml': CHIEF,
    'src/rat.utc.yaml': 'Str: 2\n',
    ...more,
  })
  const built = (name) => gffData(readGff(mod.read(`dist/a/${name}`), name))
  const errors = (...args) =>
    mod
      .json(...args)
      .diagnostics.filter(({ severity }) => severity === 'error')
      .map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`)
  /** Gives a built blueprint as the toolset would save it after an edit. */
  const saved = (name, from, to) => {
    const xml = convertGff(mod.read(`dist/a/${name}`), name, `${name}.xml`).toString()
    return convertGff(Buffer.from(xml.replace(from, to)), `${name}.xml`, name)
  }
  return { ...mod, built, saved, errors, text: (name) => mod.read(`src/${name}.yaml`).toString() }
}

test('editing a parent rebuilds just its variants, and labels follow their table', () => {
  const mod = goblins()
  expect(mod.errors()).toEqual([])
  expect(mod.built('goblin_chief.utc')).toMatchObject({ Str: 8, FeatList: [{ Feat: 2 }, { Feat: 1 }] })
  mod.write({ 'src/goblin.utc.yaml': GOBLIN.replace('Str: 8', 'Str: 9') })
  // The third task finds that the parent still extends none.
  expect(mod.json().tasks.ran).toBe(3)
  expect(mod.built('goblin_chief.utc').Str).toBe(9)
  mod.write({ 'src/goblin.utc.yaml': `# A note\n${GOBLIN.replace('Str: 8', 'Str: 9')}` })
  expect(mod.json().tasks.ran).toBe(2)
  mod.write({ 'src/feat.2da': table('Dodge', 'Cleave', 'Alertness') })
  expect(mod.errors()).toEqual([])
  expect(mod.built('goblin_chief.utc').FeatList).toEqual([{ Feat: 0 }, { Feat: 1 }])
})

test('a parent can be in a hak or the game, have a patch, or be the blueprint that is overridden', () => {
  const mod = goblins({
    'modbuild.yaml': `game: nwn-ee\ngameData: game\ntargets:
  hak: { out: h.hak, sources: hak }\n  a: { out: a/, sources: src, uses: hak }`,
    'game/nw_orc.utc': binary('nw_orc.utc', 'Str: 17\nDex: 7'),
    'hak/troll.utc.yaml': 'extends: nw_orc\nCon: 20',
    'src/nw_orc.utc.yaml': 'extends: nw_orc\nDex: 8',
    'src/big.utc.yaml': 'extends: troll\nInt: 3',
    'src/big.utc.patch.yaml': 'Wis: 4',
    'src/bigger.utc.yml': 'extends: big',
  })
  expect(mod.errors()).toEqual([])
  expect(mod.built('nw_orc.utc')).toMatchObject({ Str: 17, Dex: 8 })
  expect(mod.built('bigger.utc')).toMatchObject({ TemplateResRef: 'bigger', Str: 17, Dex: 7, Con: 20, Int: 3, Wis: 4 })
})

test('a circle and a missing parent are errors at "extends"', () => {
  const mod = goblins({ 'src/goblin.utc.yaml': 'Str: 1\nextends: goblin_chief', 'src/rat.utc.yaml': 'extends: gobin' })
  expect(mod.errors('check')).toEqual([
    'src/goblin.utc.yaml:2:10 gff/extends-cycle',
    'src/goblin_chief.utc.yaml:1:10 gff/extends-cycle',
    'src/rat.utc.yaml:1:10 gff/no-parent',
  ])
})

test('unpack writes overrides, and a variant goes on inheriting what was changed in its parent', () => {
  const mod = goblins({ 'src/goblin_chief.utc.yaml': `# The boss\n${CHIEF}` })
  mod.json()
  mod.write({
    'dist/a/goblin.utc': mod.saved('goblin.utc', '"Str">8', '"Str">12'),
    'dist/a/goblin_chief.utc': mod.saved('goblin_chief.utc', '"Dex">10', '"Dex">14'),
    'dist/a/bat.utc': binary('bat.utc', 'FeatList: [2]'),
  })
  expect(mod.errors('unpack', 'dist/a')).toEqual([])
  expect(mod.text('goblin.utc')).toBe(GOBLIN.replace('Str: 8', 'Str: 12'))
  expect(mod.text('goblin_chief.utc')).toBe(`# The boss\n${CHIEF}Dex: 14\n`)
  expect(mod.text('bat.utc')).toBe('FeatList: [Dodge]\n')
})

test('unpack does not undo, in a variant, an edit of its parent that is newer than the build', () => {
  const mod = goblins()
  mod.json()
  mod.write({
    'src/goblin.utc.yaml': GOBLIN.replace('Str: 8', 'Str: 12'),
    'dist/a/goblin_chief.utc': mod.saved('goblin_chief.utc', '"Dex">10', '"Dex">14'),
  })
  expect(mod.errors('unpack', 'dist/a')).toEqual([])
  expect(mod.text('goblin_chief.utc')).toBe(`${CHIEF}Dex: 14\n`)
})

test('rename follows "extends" and paths, and keeps a tag that the name gave', () => {
  const mod = goblins({
    'src/gem.uti.yaml': 'Cost: 5\n',
    'src/rat.utc.yaml': 'ItemList: [gem]\n',
    'src/mouse.utc.yaml': 'extends: rat\nItemList[InventoryRes=gem].Dropable: 1\n',
  })
  expect(mod.errors('rename', 'rat.utc', 'vole', '--write')).toEqual([])
  expect(mod.errors('rename', 'gem.uti', 'ruby', '--write')).toEqual([])
  expect(mod.text('vole.utc')).toBe('Tag: rat\nItemList: [ruby]\n')
  expect(mod.text('mouse.utc')).toBe('extends: vole\nItemList[InventoryRes=ruby].Dropable: 1\n')
  expect(mod.errors('rename', 'goblin', 'Imp', '--kind', 'tag', '--write')).toEqual([])
  expect([mod.text('goblin.utc'), mod.text('goblin_chief.utc')]).toEqual([`Tag: Imp\n${GOBLIN}`, CHIEF])
})

test('edit leaves a variant alone if it inherits the change, and convert finds the parent', () => {
  const mod = goblins()
  expect(mod.errors('edit', '$.Str', 'utc', '--add', '2', '--write')).toEqual([])
  expect(['goblin', 'goblin_chief', 'rat'].map((name) => mod.text(`${name}.utc`))).toEqual([
    GOBLIN.replace('Str: 8\n', ''),
    CHIEF,
    'Str: 4\n',
  ])
  expect(mod.errors('convert', 'src/goblin_chief.utc.yaml', 'dist/a/chief.utc')).toEqual([])
  expect(mod.built('chief.utc')).toMatchObject({ Str: 10, ClassList: [{ Class: 1, ClassLevel: 6 }] })
})

test('the JSON Schema takes the examples, and refuses a wrong key or value', () => {
  const schema = JSON.parse(readFileSync(join(ROOT, 'schemas/blueprints/utc.schema.json'), 'utf8'))
  const isValid = new Ajv({ strict: false }).compile(schema)
  const texts = [GOBLIN, CHIEF, 'Strr: 1', 'Str: 300', 'Str: much', 'ClassList: [{ Level: 1 }]', 'LastName: { xx: a }']
  expect(texts.map((text) => isValid(parse(text)))).toEqual([true, true, false, false, false, false, false])
})

test("the manual's journal builds, and takes the toolset's edit", () => {
  const mod = goblins({ 'src/module.jrl.yaml': JOURNAL })
  expect(mod.errors()).toEqual([])
  const journal = mod.built('module.jrl')
  expect(Object.keys(journal)).not.toContain('Tag')
  expect(journal.Categories).toMatchObject([{ Tag: 'ring', XP: 100, EntryList: [{ End: 0 }, { ID: 20, End: 1 }] }])
  mod.write({ 'saved/module.jrl': mod.saved('module.jrl', 'Find the ring.', 'Seek it.') })
  expect(mod.errors('unpack', 'saved')).toEqual([])
  expect(mod.text('module.jrl')).toBe(JOURNAL.replace('Find the ring.', 'Seek it.'))
})

test("the label that another type of blueprint has for its name leads to this type's", () => {
  const { diagnostics } = goblins({ 'src/ring.uti.yaml': 'LocName: Ring\n' }).json()
  expect(diagnostics.map(({ hint }) => hint)).toContain('Did you mean "LocalizedName"?')
})
