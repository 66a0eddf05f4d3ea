import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { applyToDocument, changesOfPatches } from '../src/changes/read-patch.ts'
import { readXtbl } from '../src/reader.ts'
import { writeXtbl } from '../src/writer.ts'
import { brief, fixtureMod, table } from './mod.ts'

const read = (text, path = 'base', origin = 'game') => readXtbl(Buffer.from(text, 'latin1'), path, origin)

function merge(base, ...patches) {
  const document = read(base)
  const diagnostics = []
  const report = (diagnostic) => diagnostics.push(diagnostic)
  const documents = patches.map((rows, index) => read(table(rows), `mod${index}`, 'mod'))
  applyToDocument(document, changesOfPatches(document, documents, report), report)
  return { text: writeXtbl(document).toString('latin1'), diagnostics }
}

describe('the reader', () => {
  test('takes what retail files hold', () => {
    const { table, mismatches } = read(
      '<root><Table><Xbox 360_Id><Name>a\x1f &amp; b & c<!-- <x> --></Nme></Xbox 360_Id></Table></root>',
    )
    expect(table.children.map(({ tag, name }) => [tag, name])).toEqual([['Xbox 360_Id', 'a\x1f & b & c']])
    expect(mismatches.map(({ tag }) => tag)).toEqual(['Nme'])
  })

  test('mends UTF-16 whose line ends were converted as bytes', () => {
    const damaged = Buffer.from(`\ufeff${table('<R><Name>a</Name></R>').replaceAll('\n', '\r\n')}`, 'utf16le')
      .toString('latin1')
      .replaceAll('\n', '\r\n')
    expect(read(damaged).table.children[0].child('name').place).toMatchObject({ line: 3, column: 10 })
  })

  test.each([
    ['', 1, 'empty'],
    ['<root>\n<a>\n</root>', 2, '<a> is never closed'],
    ['<root>\n<a>1 < 2</a></root>', 2, 'no tag'],
    ['<root/>\n<root/>', 2, 'after the end'],
    ['<root>\n<!-- ', 2, '"-->"'],
    ['<root>\n<<<<<<< ours\n</root>', 2, 'merge conflict'],
    ['<a>'.repeat(300), 1, 'nested'],
  ])('refuses %#', (text, line, words) => {
    expect(() => read(text)).toThrow(expect.objectContaining({ line, message: expect.stringContaining(words) }))
  })

  test('either refuses a text, or gives it back from its parts', () => {
    const piece = fc.constantFrom(
      '<a>',
      '</a>',
      '<B x="1">',
      '</b >',
      '<c/>',
      '<!-- c -->',
      'text',
      '\r\n',
      '&lt;',
      '\xe9',
      '<',
      '>',
    )
    const edit = (element) => {
      if (element.innerStart < element.end) element.markEdited()
      element.children.forEach(edit)
    }
    let taken = 0
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
        const text = `<root>${pieces.join('')}</root>\n`
        try {
          const document = read(text)
          taken++
          edit(document.top)
          return writeXtbl(document).toString('latin1') === text
        } catch (error) {
          return error.isInputError === true
        }
      }),
      { seed: 4, numRuns: 2000 },
    )
    expect(taken).toBeGreaterThan(300)
  })
})

describe('a patch', () => {
  const ROW = '<R><Name>a</Name> <!-- caf\xe9 --> <X>1</X><Y>2</Y><L><E><V>p</V></E><E><V>q</V></E></L><N/></R>'
  const BASE = table(ROW)
  const on = (fields) => `<R><Name>A</Name>${fields}</R>`

  test.each([
    ['changes a field', [on('<x>9</x>')], '<X>1</X>', '<x>9</x>'],
    ['adds a field', [on('<Z>3</Z>')], '<N/>', '<N/><Z>3</Z>'],
    ['removes a field', [on('<Y merge="remove"/>')], '<Y>2</Y>', ''],
    [
      'adds to a list with another mod',
      [on('<L merge="add"><E>r</E></L>'), on('<L merge="add"><E>s</E></L>')],
      '</L>',
      '<E>r</E><E>s</E></L>',
    ],
    ['adds to an empty list', [on('<N merge="add"><E>r</E></N>')], '<N/>', '<N><E>r</E></N>'],
    [
      'starts a list with another mod',
      [on('<K merge="add"><E>r</E></K>'), on('<K merge="add"><E>s</E></K>')],
      '<N/>',
      '<N/><K><E>r</E><E>s</E></K>',
    ],
    ['removes an entry', [on('<L><E merge="remove"><V>P</V></E></L>')], '<E><V>p</V></E>', ''],
    ['swaps an entry', [on('<L merge="add"><E merge="remove"><V>q</V></E><E><V>r</V></E></L>')], '>q<', '>r<'],
    ['replaces a row', ['<R merge="replace"><Name>a</Name></R>'], ROW, '<R><Name>a</Name></R>'],
    ['removes a row', ['<R merge="remove"><Name>a</Name></R>'], `\n${ROW}`, ''],
    ['may agree with another', [on('<X>9</X>'), on('<X> 9 </X>')], '<X>1', '<X>9'],
    [
      'may copy fields that another changes',
      [on('<X>1</X><Y>8</Y>'), on('<X>9</X><Y>2</Y>')],
      '1</X><Y>2',
      '9</X><Y>8',
    ],
  ])('%s', (_, patches, from, to) => {
    expect(merge(BASE, ...patches)).toEqual({ text: BASE.replace(from, to), diagnostics: [] })
  })

  test('reaches a named entry of a list, but replaces a field whose Name it changes', () => {
    const base = table(on('<M><Name>m</Name></M><L><E><Name>p</Name><V>1</V></E><E><Name>q</Name><V>2</V></E></L>'))
    const patch = on('<M><Name>n</Name></M><L><E><Name>q</Name><V merge="replace">3</V></E></L>')
    expect(merge(base, patch)).toEqual({ text: base.replace('>m<', '>n<').replace('>2<', '>3<'), diagnostics: [] })
  })

  test('cannot bring back an entry that another has removed', () => {
    const { diagnostics } = merge(table(on('<E>p</E><E>q</E>')), on('<E merge="remove">q</E>'), on('<E>q</E>'))
    expect(diagnostics).toMatchObject([{ code: 'xtbl/conflict', file: 'mod1', related: [{ file: 'mod0' }] }])
  })

  test("takes the base's line ends", () => {
    const { text } = merge(BASE.replaceAll('\n', '\r\n'), '<R>\n<Name>b</Name></R>')
    expect(text).toContain('</R>\r\n<R>\r\n<Name>b</Name></R>\r\n</Table>')
  })

  test.each([
    [on('<X>8</X>'), on('<X>9</X>')],
    ['<R><Name>b</Name><X>1</X></R>', '<R><Name>B</Name><X>2</X></R>'],
    [on('<X>8</X>'), '<R merge="remove"><Name>a</Name></R>'],
    [on('<L merge="add"><E/></L>'), on('<L merge="replace"><E/></L>')],
  ])('in conflict names both, in either order %#', (...patches) => {
    for (const order of [patches, patches.toReversed()]) {
      expect(merge(BASE, ...order).diagnostics).toMatchObject([
        {
          code: 'xtbl/conflict',
          message: expect.stringMatching(/mod0:3.*mod1:3/),
          file: 'mod1',
          related: [{ file: 'mod0', line: 3 }],
        },
      ])
    }
  })

  test.each([
    ['<R><X>1</X></R>', 'bad-patch'],
    ['<Q><Name>a</Name></Q>', 'bad-patch'],
    [on('<L merge="append"><E/></L>'), 'bad-patch'],
    [on('<L><E merge="add"><V>r</V></E></L>'), 'bad-patch'],
    ['<R merge="remove"><Name>b</Name></R>', 'no-such-row'],
    [on('<L><E merge="remove"><V>z</V></E></L>'), 'no-such-row'],
    [on('<L><E><V>r</V></E></L>'), 'list-replaced'],
  ])('%s is reported', (rows, code) => {
    expect(merge(BASE, rows).diagnostics).toMatchObject([{ code: `xtbl/${code}`, file: 'mod0', line: 3 }])
  })
})

describe('in a build', () => {
  const ITEMS = 'src/customization_items.patch.xtbl'
  const numbers = (mod) =>
    mod
      .text('out/customization_items.xtbl')
      .match(/(?<=ID>)\d+/g)
      .slice(6)
      .map(Number)

  test('numbers last, whatever is added in front, and a variant of the game keeps its own', async () => {
    const mod = fixtureMod({ 'modbuild.lock.yaml': null })
    await mod.build()
    expect(numbers(mod)).toEqual([1174, 1823, 716])
    mod.edit(
      ITEMS,
      /<Customization_Item>[\s\S]*<\/Customization_Item>/,
      (row) => row.replaceAll('rain', 'sun').replaceAll('oilskin', 'rubber') + row,
    )
    expect(brief(await mod.build())).toEqual([])
    expect(numbers(mod)).toEqual([1175, 1824, 2, 1174, 1823, 716])
  })

  test("numbers start above the base's highest", async () => {
    const mod = fixtureMod({ 'modbuild.lock.yaml': null })
    mod.edit('game/customization_items.xtbl', '<ID>2', '<ID>4000')
    await mod.build()
    expect(numbers(mod)[0]).toBe(4001)
  })

  test('a patch with no base is an error, as the game would lose its table', async () => {
    const { diagnostics } = await fixtureMod({ 'game/customization_items.xtbl': null }).build()
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'xtbl/no-base', file: ITEMS },
    ])
  })

  test('a whole table passes as it is, with a warning if it looks like a patch', async () => {
    const whole = `\ufeff${table('<Logo><Name>wave</Name></Logo>')}`
    const mod = fixtureMod({ 'src/customization_logos.xtbl': whole, 'game/customization_logo_sets.xtbl': null })
    expect((await mod.build()).diagnostics.map(({ code }) => code)).toEqual(['xtbl/replaces-table'])
    expect(mod.text('out/customization_logos.xtbl')).toBe(whole)
  })

  test('a patch that is named as a whole table is an error', async () => {
    const patch = table('<Row><Name>a</Name>\n<List merge="add"><Entry>b</Entry></List></Row>')
    const { diagnostics } = await fixtureMod({ 'src/other.xtbl': patch }).build()
    expect(diagnostics).toMatchObject([{ severity: 'error', code: 'xtbl/bad-patch', file: 'src/other.xtbl', line: 4 }])
  })

  test('a target patches the tables and strings of one that it uses', async () => {
    const mod = fixtureMod({
      'extra/customization_items.patch.xtbl': table(
        '<Customization_Item><Name>rain cap</Name><DisplayName>NEW_CAP</DisplayName></Customization_Item>',
      ),
      'extra/static_us.le_strings.yaml': 'NEW_CAP: Better Cap\n',
    })
    expect(
      brief(await mod.build({ targets: [{}, { name: 'extra', out: 'more/', sources: ['extra'], uses: ['mod'] }] })),
    ).toEqual([])
    expect(mod.text('more/customization_items.xtbl')).toBe(
      mod.text('out/customization_items.xtbl').replace('CUST_ITEM_RAIN_CAP', 'NEW_CAP'),
    )
    const strings = mod.read('more/static_us.le_strings').toString('latin1').replaceAll('\0', '')
    expect(strings).toMatch(/Dock Coat[\s\S]*Rain Cap[\s\S]*Better Cap/)
  })
})
