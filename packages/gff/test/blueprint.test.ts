import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { families, open } from './blueprint-support.ts'
import { damage, diffGff, failure, trees } from './support.ts'

const GOBLIN = `FirstName: { english: Goblin, german: Kobold, strref: 12 }
Str: 8
Appearance_Head: 1
xAppearance_Head: 1
ClassList: [{ Class: fighter, ClassLevel: 2 }]
FeatList: [Alertness, Ambidex, Dodge]
SkillList: { Hide: 4 }
Equip_ItemList: { right hand: club }
ItemList: [potion, gem, rope]
VarTable: { LOOT: 1, CRY: Eek }
`
const PARENTS = { 'goblin.utc.yaml': GOBLIN }

const dataOf = async (resource, text) => (await open(resource, text, PARENTS)).data()
const faultOf = (resource, text, others = PARENTS) =>
  open(resource, text, others).then(
    (source) => failure(source.read),
    (error) =>
      failure(() => {
        throw error
      }),
  )

describe('reading', () => {
  test('fields that are left out have the usual values, and the names come from the file', async () => {
    expect(await dataOf('blade.uti', 'BaseItem: LongSword\nLocalizedName: Blade\nPlot: yes')).toMatchObject({
      BaseItem: 1,
      LocalizedName: { strref: null, texts: { 0: 'Blade' } },
      Plot: 1,
      StackSize: 1,
      Tag: 'blade',
      TemplateResRef: 'blade',
    })
  })

  test('a variant has what its parent has, apart from its name and what it states', async () => {
    const text = `extends: Goblin
FirstName: Zog
Gender: female
Appearance_Head: 7
ClassList[Class=Fighter].ClassLevel: 6
FeatList (add): [Cleave]
FeatList (delete): [Alertness]
SkillList: { Empathy: 1, 29: 2 }
Equip_ItemList: { arrows: arrow, head: { EquippedRes: cap, Dropable: 1 } }
ItemList (delete): potion
VarTable: { LOOT: 2.5, CRY (delete):, RANK: "007" }`
    const source = await open('chief.utc', text, PARENTS)
    const data = source.data()
    expect(data).toMatchObject({
      TemplateResRef: 'chief',
      Tag: 'goblin',
      Str: 8,
      Gender: 1,
      xAppearance_Head: 7,
      ClassList: [{ Class: 4, ClassLevel: 6 }],
      FeatList: [{ Feat: 1 }, { Feat: 3 }, { Feat: 2 }],
      Equip_ItemList: [{ EquippedRes: 'cap', Dropable: 1 }, { EquippedRes: 'club' }, { EquippedRes: 'arrow' }],
      VarTable: [
        { Name: 'LOOT', Type: 2, Value: 2.5 },
        { Name: 'RANK', Type: 3, Value: '007' },
      ],
    })
    expect(data.FirstName).toEqual({ strref: null, texts: { 0: 'Zog' } })
    expect(data.SkillList.flatMap(({ Rank }, skill) => (Rank ? `${skill}=${Rank}` : []))).toEqual([
      '0=1',
      '2=4',
      '29=2',
    ])
    const ids = (label) =>
      source
        .read()
        .root.fields.find((each) => each.label === label)
        .value.map(({ id }) => id)
    expect([ids('Equip_ItemList'), ids('ItemList')]).toEqual([
      [1, 16, 2048],
      [0, 1],
    ])
    expect(source.warnings).toEqual([])
  })

  test.each([
    ['FirstName: { french: Gobelin, german (delete): }', { strref: 12, texts: { 0: 'Goblin', 2: 'Gobelin' } }],
    ['FirstName.polish-feminine: Żółć', { strref: 12, texts: { 0: 'Goblin', 4: 'Kobold', 11: 'Żółć' } }],
    ['FirstName: tlk:abc', { strref: 1003, texts: {} }],
    ['FirstName: "tlk:abc"', { strref: null, texts: { 0: 'tlk:abc' } }],
    ['FirstName: |-\r\n  a\r\n  b\r\n', { strref: null, texts: { 0: 'a\nb' } }],
  ])('%j', async (line, name) => expect((await dataOf('a.utc', `extends: goblin\n${line}`)).FirstName).toEqual(name))

  test.each(['no', '007', '1e3', '0x10', '12:30', '2001-01-01', 'C#', 'a:b', '“Hi”', 'a\tb', 'NULL'])(
    'the text %s stays as it is',
    async (text) => expect((await dataOf('a.uti', `Tag: ${text}`)).Tag).toBe(text),
  )

  test('a text that a comment may have cut, and an item that is already gone, are warnings', async () => {
    const source = await open('a.utc', 'extends: goblin\nFirstName: Guard # 2\nFeatList (delete): [Cleave]', PARENTS)
    source.read()
    expect(source.warnings).toEqual(['2:18 yaml/cut-text', '3:21 gff/nothing-to-delete'])
  })

  test.each([
    ['', /^1:1 gff\/not-gff The file has no fields/],
    ['Tag:x', /space must follow/],
    ['Tag: null', /^1:6 .*Tag has no value.*quotes/],
    ['Tag: #1', /Tag has no value.*quotes/],
    ['Tag: a: b', /^1:6 yaml\/syntax/],
    ['Tag: [Boss]', /one text or number/],
    ['Tag: &Co Ltd', /^1:6 .*leaves "&Co" out/],
    ['Tag: ! Danger', /leaves "!" out/],
    ['FirstName:\n  Note: hello', /^2:3 .*"Note" is no language/],
    ['Str: 1e3', /whole number/],
    ['Str: 010', /octal/],
    ['Str: 1.000', /whole number/],
    ['Str: 300', /^1:6 gff\/range/],
    ['Str: 9\nStr: 9', /^2:1 gff\/conflict Str is already stated in line 1/],
    ['Strr: 9', /^1:1 gff\/no-such-field .*Did you mean "Str"/],
    ['Extends: goblin', /Did you mean "extends"/],
    ['FeatList: Dodge', /must be a list/],
    ['FeatList: [Dogde]', /^1:12 gff\/no-such-row .*Did you mean "Dodge"/],
    ['Race: elf', /^1:7 gff\/no-table .*racialtypes\.2da/],
    ['ClassList: [{ Class: Bard, Level: 3 }]', /"Level" is no known field of this class/],
    ['Equip_ItemList: [club]', /in no slot/],
    ['Equip_ItemList: { rigth hand: club }', /Did you mean "right hand"/],
    ['SkillList: { 99999: 1 }', /gff\/range/],
    ...['007', '1e3', 'no', '1,5'].map((text) => [`VarTable:\n  A: ${text}`, /^2:6 .*could be a number or a text/]),
    ['Comment (delete): x', /Nothing may follow/],
    ['extends: ghost', /^1:10 gff\/no-parent There is no ghost\.utc/],
    ['extends: goblin.uti', /^1:10 gff\/bad-parent/],
    ['extends: goblin\nClassList[Class=Bard].ClassLevel: 1', /^2:1 .*no item with Class=1/],
    [`Tag: ${'['.repeat(100_000)}`, /yaml\/too-deep/],
  ])('refuses case %#', async (text, fault) => expect(await faultOf('a.utc', text)).toMatch(fault))

  test('a label that two rows have is refused', async () => {
    expect(await faultOf('a.uti', 'BaseItem: deleted')).toMatch(/label of 2 rows of baseitems\.2da, such as 2 and 3/)
  })

  test('a circle and a very long line of ancestors are refused', async () => {
    const circle = { 'b.utc.yaml': 'Str: 1\nextends: a' }
    expect(await faultOf('a.utc', 'extends: b', circle)).toMatch(/^2:10 gff\/extends-cycle .*a\.utc → b\.utc → a\.utc/)
    const line = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`b${at}.utc.yaml`, `extends: b${at + 1}`]))
    expect(await faultOf('a.utc', 'extends: b0', line)).toMatch(/gff\/too-deep .*50 ancestors/)
  })

  test('each stated value has its place', async () => {
    const places = new Map()
    ;(await open('a.utc', GOBLIN)).read(GOBLIN, { places })
    const lineOf = (value) => [...places].find(([field]) => field.value === value)?.[1]
    expect([8, 'club', 'rope', 'LOOT'].map(lineOf)).toMatchObject([
      { line: 2, column: 6 },
      { line: 8, column: 31 },
      { line: 9, column: 25 },
      { line: 10, column: 13 },
    ])
  })
})

describe('writing', () => {
  test('a blueprint is written in its short form', async () => {
    const source = await open('a.utc', `${GOBLIN}Tag: no\nDescription: "It's small.\\nIt bites."\nMood (int): 3`)
    expect(source.write(source.read())).toBe(`FirstName:
  strref: 12
  english: Goblin
  german: Kobold
Tag: "no"
Description: |-
  It's small.
  It bites.
Appearance_Head: 1
Mood (int): 3
Str: 8
xAppearance_Head: 1
ClassList:
  - { Class: Fighter, ClassLevel: 2 }
Equip_ItemList:
  right hand: club
FeatList: [Alertness, Ambidex, Dodge]
ItemList: [potion, gem, rope]
SkillList:
  Hide: 4
VarTable:
  LOOT: 1
  CRY: Eek
`)
  })

  test.each([
    ['Str: 9', '# Why\nStr:   12  # strong\n\nDex: 3\n', 'Str: 14\nDex: 3', '# Why\nStr:   14  # strong\n\nDex: 3\n'],
    ['back to the parent', 'Str: 12\r\nDex: 3\r\n', 'Dex: 3\nCon: 4', 'Dex: 3\r\nCon: 4\r\n'],
    ['a wide twin', 'Dex: 3', 'Dex: 3\nAppearance_Head: 2', 'Dex: 3\nAppearance_Head: 2'],
    [
      'a feat',
      'Dex: 3',
      'Dex: 3\nFeatList: [1, 3, 2]',
      'Dex: 3\nFeatList (add): [Cleave]\nFeatList (delete): [Alertness]',
    ],
    [
      'a level',
      'Dex: 3',
      'Dex: 3\nClassList: [{ Class: 4, ClassLevel: 5 }]',
      'Dex: 3\nClassList[Class=Fighter].ClassLevel: 5',
    ],
    [
      'items with comments',
      'FeatList:\n- cleave  # first\n# then\n- 3\n- Feat: 0\n',
      'FeatList: [2, 1, 3]',
      'FeatList:\n- cleave  # first\n- Ambidex\n# then\n- 3\n',
    ],
    [
      'a map',
      'SkillList: { empathy: 2 }  # x',
      'SkillList: { 0: 2, 1: 1 }',
      'SkillList: { empathy: 2, Concentration: 1 }  # x',
    ],
    [
      'names',
      'FeatList: [feat.2da:cry]\nLastName: tlk:zog',
      'FeatList: [0, 1003]\nLastName: { strref: 1003, english: Z }',
      'FeatList: [Alertness, feat.2da:cry]\nLastName:\n  strref: tlk:zog\n  english: Z',
    ],
  ])('an edit becomes the smallest override: %s', async (_, before, edited, after) => {
    const head = `extends: goblin${before.includes('\r') ? '\r\n' : '\n'}`
    const source = await open('a.utc', head + before, PARENTS)
    expect(source.update(source.read(head + edited))).toBe(head + after)
  })
})

describe('properties', () => {
  test('any tree goes to YAML and back', async () => {
    const source = await open('a.uti')
    const check = (gff) => void expect(diffGff(source.read(source.write(gff)), gff)).toEqual([])
    fc.assert(fc.property(trees(), check), { seed: 21, numRuns: Number(process.env.RUNS ?? 40) })
  })

  test('a blueprint can be written alone or as a variant, and then edited, and no comment is lost', async () => {
    const check = async ([type, parent, first, second]) => {
      const source = await open(`b.${type}`, 'extends: a\n', { [`a.${type}`]: parent })
      for (const text of [source.write(first), source.update(first)]) {
        expect(diffGff(source.read(text), first)).toEqual([])
        const commented = text.replace(/^[^\s{](?!.*\|-$).*$/gm, (line, at) => `${line}  # note ${at}.`)
        const edited = source.update(second, commented)
        expect(diffGff(source.read(edited), second)).toEqual([])
        for (const note of commented.match(/# note \d+\./g) ?? []) expect(edited).toContain(note)
      }
    }
    await fc.assert(fc.asyncProperty(families, check), { seed: 21, numRuns: Number(process.env.RUNS ?? 40) })
  })

  test('a damaged source is read or refused, and never crashes', async () => {
    const source = await open('a.utc', 'extends: goblin', PARENTS)
    const text = Buffer.from(`${GOBLIN}LastName.german: x\nSpecAbilityList (add): [3]\n`)
    const signs = fc.constantFrom(...Buffer.from(' :[]{},.#()-\n"0a'))
    const check = (hurt) => void expect(failure(() => source.read(hurt(text))) ?? '1:1 ').toMatch(/^\d+:\d+ /)
    fc.assert(fc.property(damage(signs), check), { seed: 21, numRuns: Number(process.env.RUNS ?? 100) })
  })
})
