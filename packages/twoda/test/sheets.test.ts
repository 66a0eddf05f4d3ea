import { getEncoding } from '@modbuild/io'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { workbook } from '../../io/test/workbook.ts'
import { readTable, writeTable } from '../src/codec.ts'
import { convertTable } from '../src/convert.ts'
import { tableOptions } from '../src/options.ts'

const options = tableOptions('x.2da')

async function build(source, name = 'x.2da.csv', to = 'x.2da') {
  const messages = []
  const bytes = await convertTable(Buffer.from(source), name, to, { warn: (each) => messages.push(each) })
  const table = readTable(bytes, tableOptions(to))
  return { bytes, table, cells: table.rows.map((row) => row.cells), codes: messages.map((each) => each.code) }
}

describe('a sheet as people save it', () => {
  const clean = 'row,Label,Slots,Code,Scale\n0,épée,0x1C030,007,1.0f\n1,"two, words",,12,0.5\n'
  const semicolons = 'row;Label;Slots;Code;Scale\n0;épée;0x1C030;007;1.0f\n1;two, words;****;12;0,5\n'
  const expected = [
    '2DA V2.0',
    '',
    '  Label        Slots   Code Scale',
    '0 épée         0x1C030 007  1.0f',
    '1 "two, words" ****    12   0.5',
    '',
  ].join('\r\n')

  test.each([
    ['clean', clean],
    ['with a BOM', `\ufeff${clean}`],
    ['as UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['as big-endian UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
    ['as CP-1252', getEncoding('cp1252').encode(clean)],
    ['with split accents', clean.normalize('NFD')],
    ['with semicolons and decimal commas', semicolons],
    ['with a sep= line', `sep=;\r\n${semicolons}`],
    ['with a title', `Items of the lantern\n\n${clean}`],
    ['with a padded title', `Items,,,,\n,,,,\n${clean}`],
    ['with a title that has a comma', `Items, second draft\n${clean}`],
    ['with the signature as its title', `2DA V2.0,,,,\n${clean}`],
    ['with notes', `# Exported: today\n${clean.replace('\n1', '\n# Below: new\n1')}`],
    ['with blank rows', `\n${clean.replaceAll('\n', '\n\n,,,,\n')}`],
    ['with CR', clean.replaceAll('\n', '\r')],
    ['with mixed line ends', clean.replace('\n', '\r\n').trimEnd()],
    ['with no heading for its numbers', clean.replace('row', '')],
    ['with its heading one cell short', clean.replace('row,', '')],
    ['without numbers', clean.replace(/^(row|\d),/gm, '')],
    ['without numbers, under a title', `Items\n${clean.replace(/^(row|\d),/gm, '')}`],
    ['with its numbers last', clean.replace(/^(row|\d),(.*)/gm, '$2,$1')],
    ['with a margin', clean.replace(/^(?=.)/gm, ',')],
    ['with spaces and a last delimiter', clean.replace(/,(?! )/g, ', ').replaceAll('\n', ',\n')],
  ])('%s', async (_, source) => {
    expect((await build(source)).bytes.toString('latin1')).toBe(expected)
  })

  test('as a workbook, from the sheet that has its name', async () => {
    const rows = [
      ['Items'],
      [],
      ['', 'Label ', 'Slots', 'Code', 'Scale'],
      [0, 'épée', '0x1C030', '007', '1.0f'],
      [1, 'two, words', '', 12, 0.5],
    ]
    const { bytes, codes } = await build(workbook({ Notes: [['hello']], X: rows }), 'x.2da.xlsx')
    expect([bytes.toString('latin1'), codes]).toEqual([expected, []])
  })

  test.each([
    ['Items\nLabel,Note\na,b\n', ['Label', 'Note']],
    ['My items\n,Label\n0,a\n', ['Label']],
    [',Label\n0,a\n', ['Label']],
    ['Label\n0,a\n1,b\n', ['Label']],
    ['Label\na\n', ['Label']],
    ['ID,Label,#why\n0,a,b\n', ['ID', 'Label']],
  ])('finds the columns of %j', async (source, names) => {
    expect((await build(source)).table.columns.map((column) => column.name)).toEqual(names)
  })

  test.each([
    'Items of the lantern\nLabel,Cost\n# Cheap\na,1\n# Dear,\nb,2\n',
    'Items\nrow,Label,Cost\n0,a,1\n# 1,old,9\n1,b,2\n',
    '#why,Label,Cost\n# 1 seller,a,1\n,b,2\n',
  ])('has no doubt about %j', async (source) => {
    expect(await build(source)).toMatchObject({
      cells: [
        ['a', '1'],
        ['b', '2'],
      ],
      codes: [],
    })
  })

  test.each([
    ['row,A\n1,x\n2,y\n', '2da/row-number'],
    ['A,B\nx,y\n,\nz,w\n', '2da/empty-row'],
    ['A,a\nx,y\n', '2da/same-column'],
    ['A\nx\n\ny\n', '2da/empty-row'],
    ['Label,Cost\na,1\n"# of uses",2\nc,3\n', '2da/skipped-row'],
    ['Label,Cost\na,1\n#1 fan,\nc,3\n', '2da/skipped-row'],
    ['Label\na\n# b\nc\n', '2da/skipped-row'],
    ['Label\nWolves,dire\n', '2da/title'],
    ['# of uses,Label\nmany,a\n', '2da/title'],
    ['dagger,5\naxe,7\n', '2da/title'],
    ['A,B\nx,1\nTotal,1\n', '2da/title'],
  ])('warns of %j', async (source, code) => {
    expect((await build(source)).codes).toEqual([code])
  })
})

describe('damage in a column of numbers', () => {
  const column = (...cells) => `row\tCost\n${cells.map((cell, row) => `${row}\t${cell}\n`).join('')}`

  test.each([
    ['1E+05', '100000'],
    ['1.00E+05', '100000'],
    ['1,5E-03', '0.0015'],
    ['-1.25E+02', '-125'],
    ['0,125', '0.125'],
    ['1,234,567', '1234567'],
    ['1.234,5', '1234.5'],
    ['12\u00a0000', '12000'],
    ['−4', '-4'],
    ['TRUE', '1'],
  ])('mends %s', async (written, meant) => {
    expect(await build(column(1, written))).toMatchObject({ cells: [['1'], [meant]], codes: ['2da/mended'] })
  })

  test.each(['1.23E+05', '1,250', '01-May', '1. Mai', '01.05.2024', '2024-05-01', '5/1/24', '50%', '#REF!'])(
    'refuses %s',
    async (written) => {
      await expect(build(column(1, written))).rejects.toMatchObject({ code: '2da/damaged', line: 3, column: 3 })
    },
  )

  test('learns from the other cells', async () => {
    expect((await build(column('0,5', '1,250'))).cells.flat()).toEqual(['0.5', '1.250'])
    expect((await build('A;B\n0,5;1,250')).cells.flat()).toEqual(['0.5', '1.250'])
    await expect(build('A;B\n0,5;1.250')).rejects.toMatchObject({ code: '2da/damaged' })
    expect((await build(column('sword', 'axe', '1,5'))).cells.flat()).toEqual(['sword', 'axe', '1,5'])
    expect((await build(column('1,2,3', '1,5'))).cells.flat()).toEqual(['1,2,3', '1,5'])
    expect((await build(column(1, "'1,5", "'tis"))).cells.flat()).toEqual(['1', '1,5', "'tis"])
  })
})

test.each([
  ['"say ""hi"""', 'quote'],
  ['"two\nlines"', 'line break'],
  ['żółw', 'does not exist in windows-1252'],
])('refuses the cell %j with its row and column', async (cell, cause) => {
  const error = await build(`row,A,Text\n0,a,b\n1,c,${cell}\n`).catch((thrown) => thrown)
  expect(error).toMatchObject({ code: '2da/cannot-hold', line: 3, column: 5 })
  expect(error.message).toMatch(new RegExp(`^Row 1, column Text: .*${cause}`))
})

test.each([
  ['A,B\n1,2\nx,y,z\n', '2da/extra-cells'],
  ['Label\nRats\nWolves, dire\nBears\n', '2da/extra-cells'],
  ['row,Item Name\n0,a\n', '2da/column-name'],
  ['row,A\nlantern,a\n', '2da/needs-project'],
  ['row,A\n0,tlk:a\n', '2da/needs-project'],
  ['\n\n', '2da/no-columns'],
  [Buffer.concat([Buffer.from('A\néèà\n'), Buffer.of(0xe9)]), 'text/not-utf8'],
])('refuses %j', async (source, code) => {
  await expect(build(source)).rejects.toMatchObject({ code })
})

test('writes no cell that a spreadsheet would run', async () => {
  const csv = await convertTable(Buffer.from('2DA V2.0\n\n A B C\n0 =1+1 -2 @x\n'), 'x.2da', 'x.csv')
  expect(csv.toString()).toBe("row,A,B,C\n0,'=1+1,-2,'@x\n")
})

test('gives a GDA the types that its cells have, or that its headings state', async () => {
  const { table } = await build('ID,Scale,Label,Tag,Flags:bool\n7,1.5,a,007,TRUE\n9,2,,1,0\n', 'x.csv', 'x.gda')
  expect(table.columns.map((column) => column.type)).toEqual(['int', 'float', 'string', 'string', 'bool'])
  expect(table.rows.map((row) => row.cells.join())).toEqual(['7,1.5,a,007,1', '9,2.0,,1,0'])
  await expect(build('ID:int\nx\n', 'x.csv', 'x.gda')).rejects.toMatchObject({ code: '2da/cannot-hold', line: 2 })
})

test('a GDA whose first cell starts with "#" keeps that row in a sheet', async () => {
  const { bytes, cells } = await build('row,A,B\n0,# a,1\n', 'x.csv', 'x.gda')
  expect((await build(await convertTable(bytes, 'x.gda', 'x.csv'), 'x.csv', 'x.gda')).cells).toEqual(cells)
})

test('warns of UTF-8 in a text table', async () => {
  expect((await build('2DA V2.0\n\nA\n0 épée\n', 'x.2da')).codes).toEqual(['2da/unicode'])
  const found = []
  const mixed = Buffer.concat([Buffer.from('2DA V2.0\n\nA\n0 épée\n1 caf'), Buffer.of(0xe9)])
  await convertTable(mixed, 'x.2da', 'x.csv', { game: 'nwn2', warn: (each) => found.push(each) })
  expect(found).toMatchObject([{ code: '2da/unicode', line: 4 }])
})

describe('any table', () => {
  const tricky = [
    '1,5',
    '1E+05',
    'TRUE',
    '1.250',
    '#N/A',
    'tlk:a',
    "'",
    '=',
    '# a',
    'row',
    'DEFAULT:',
    '007',
    'a:int',
    ' ',
    '5',
    'é',
    ';',
    '-',
    'x',
  ]
  const word = fc.array(fc.constantFrom(...tricky), { minLength: 1, maxLength: 2 }).map((parts) => parts.join(''))
  const table = fc.array(word, { minLength: 1, maxLength: 4 }).chain((names) =>
    fc.record({
      columns: fc.constant(names.map((name) => ({ name }))),
      rows: fc.array(fc.record({ label: word, cells: fc.tuple(...names.map(() => fc.oneof(word, fc.constant('')))) }), {
        maxLength: 4,
      }),
    }),
  )

  test.each([
    ['csv', undefined, 500],
    ['tsv', 'kotor', 200],
    ['xlsx', undefined, 40],
  ])('survives a trip through %s', async (form, game, numRuns) => {
    const survives = async (original) => {
      const bytes = writeTable(original, tableOptions('x.2da', { game }))
      expect(readTable(bytes, options)).toEqual(original)
      const sheet = await convertTable(bytes, 'x.2da', `x.${form}`)
      expect(readTable(await convertTable(sheet, `x.${form}`, 'x.2da', { game }), options)).toEqual(original)
    }
    await fc.assert(fc.asyncProperty(table, survives), { seed: 3, numRuns })
  })

  test.each(['x.2da', 'x.gda'])('is read or refused cleanly once %s is damaged', (name) => {
    const whole = { columns: [{ name: 'ID' }, { name: 'B' }], rows: [{ label: '0', cells: ['1', 'two'] }] }
    const bytes = writeTable(whole, tableOptions(name, { game: 'kotor' }))
    let refused = 0
    for (let at = 0; at < bytes.length; at++) {
      for (const broken of [bytes.subarray(0, at), Buffer.from(bytes).fill(0xff, at, at + 1)]) {
        try {
          readTable(broken, options)
        } catch (error) {
          expect(error.isInputError, error.stack).toBe(true)
          refused++
        }
      }
    }
    expect(refused).toBeGreaterThan(bytes.length / 2)
  })
})

test('reads the oddities of real text tables', () => {
  const text = '2DA\tV2.0 \nDEFAULT: "a b"\n A\tB\n\n5 "" x\n*\n2 y" z  \n3 1 2 3'
  expect(readTable(Buffer.from(text), options)).toEqual({
    defaultValue: 'a b',
    columns: [{ name: 'A' }, { name: 'B' }],
    rows: [
      { label: '5', cells: ['', 'x'] },
      { label: '*', cells: ['', ''] },
      { label: '2', cells: ['y z', ''] },
      { label: '3', cells: ['1', '2'] },
    ],
  })
})
