import { SourceText } from '@modbuild/contract'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readCsv, writeCsv } from '../src/csv.ts'
import { getEncoding } from '../src/encoding.ts'
import { chooseSheet, readWorkbook } from '../src/workbook.ts'
import { parseYaml } from '../src/yaml.ts'
import { cutAtHash } from '../src/yaml-comments.ts'
import { workbook } from './workbook.ts'

const cellsOf = (sheet) => sheet.rows.map((row) => row.cells)
const csv = (text, options?) => readCsv(Buffer.from(text), options)

describe('CSV', () => {
  const clean = [
    ['a', 'b'],
    ['é', '0,5'],
  ]
  test.each([
    ['commas', Buffer.from('a,b\né,"0,5"\n')],
    ['semicolons and CR', Buffer.from('a;b\ré;0,5\r')],
    ['tabs in UTF-16', Buffer.from('\ufeffa\tb\r\né\t0,5\r\n', 'utf16le')],
    ['a sep= line', Buffer.from('\ufeffsep=|\r\na|b\né|0,5')],
    ['a code page', Buffer.from('a;b\né;0,5', 'latin1')],
  ])('reads %s', (_, bytes) => {
    expect(cellsOf(readCsv(bytes, { fallback: getEncoding('cp1252') }))).toEqual(clean)
  })

  test.each([
    ['cp1252', 'é', 'Grüße für Köln'],
    ['cp1250', 'żółw', 'łódź'],
    ['cp1251', 'да', 'Привет, мир'],
  ])('refuses UTF-8 mixed with %s, whichever there is more of', (name, inUtf8, inPage) => {
    const fallback = getEncoding(name)
    const bytes = Buffer.concat([Buffer.from(`a\n${inUtf8}\n`), fallback.encode(inPage)])
    expect(() => readCsv(bytes, { fallback })).toThrow(
      expect.objectContaining({ code: 'text/not-utf8', line: 3, message: expect.stringContaining('line 2 is UTF-8') }),
    )
  })

  test.each([
    ['cp1250', 'PÓŁ łodzi'],
    ['cp1252', '„groß“ <cÃ© >'],
    ['cp1251', 'Рёв «СССР»'],
  ])('reads %s that is partly valid UTF-8 by chance', (name, text) => {
    const fallback = getEncoding(name)
    expect(cellsOf(readCsv(fallback.encode(text), { fallback }))).toEqual([[text]])
  })

  test('drops a space after each delimiter, beside quoted and empty cells too', () => {
    expect(cellsOf(csv('a, b, c\n1,"x,y",\n2, z, '))).toEqual([
      ['a', 'b', 'c'],
      ['1', 'x,y', ''],
      ['2', 'z', ''],
    ])
  })

  test('places a cell after one that spans lines', () => {
    const sheet = csv('sep=,\na,b\n\n"x\r\ny,""z",here\nlast,row')
    expect(sheet.rows.map((row) => row.line)).toEqual([2, 3, 4, 6])
    expect(sheet.locate(sheet.rows[2], 1)).toEqual({ line: 5, column: 8, length: 4 })
    expect(sheet.locate(sheet.rows[2], 0)).toEqual({ line: 4, column: 1, length: 2, endLine: 5, endColumn: 7 })
  })

  test('trims outside quotes only', () => {
    expect(cellsOf(csv('a \t\t " b"\n', { trim: true }))).toEqual([['a', '', ' b']])
  })

  test('names the row of an unclosed quote', () => {
    expect(() => csv('a,b\n1,"2\n3,4\n')).toThrow(expect.objectContaining({ code: 'csv/syntax', line: 2 }))
  })

  test('reads what it writes', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;|\t"\r\né') })
    const grid = fc.array(fc.tuple(cell, cell, cell), { minLength: 1 })
    const holds = (rows, trim) => {
      expect(cellsOf(csv(writeCsv(rows), { trim }))).toEqual(rows)
    }
    fc.assert(fc.property(grid, fc.boolean(), holds), { seed: 1, numRuns: 300 })
  })
})

describe('workbooks', () => {
  test('gives every cell as text, and hides no failed formula', async () => {
    const row = ['007', 0.1 + 0.2, 1e-7, true, { error: '#REF!' }, { formula: 'A1' }, { date: 45352 }]
    const sheet = chooseSheet(await readWorkbook(workbook({ Empty: [], Data: [[], row] })))
    expect(sheet.rows[1]).toEqual({
      line: 2,
      cells: ['007', '0.3', '0.0000001', 'TRUE', '#REF!', '#N/A', '2024-03-01'],
    })
  })

  test('refuses what is no workbook', async () => {
    await expect(readWorkbook(Buffer.from('a,b'))).rejects.toMatchObject({ code: 'xlsx/unreadable' })
  })
})

describe('YAML', () => {
  const plain = (node) => {
    if (node.kind === 'object') return Object.fromEntries(node.members.map((m) => [m.key.value, plain(m.value)]))
    return node.kind === 'array' ? node.items.map(plain) : (node.value ?? null)
  }
  const yaml = (text) => plain(parseYaml(new SourceText(text)))

  test('keeps scalars as written, and follows aliases', () => {
    expect(yaml('a: &x { n: 007, f: 1.0 }\rb: { <<: *x, f: no, e: , q: "null" }')).toEqual({
      a: { n: '007', f: '1.0' },
      b: { n: '007', f: 'no', e: null, q: 'null' },
    })
  })

  test.each(['[', '{a: ', '- ', '? '])('refuses %j nested 20,000 deep', (opener) => {
    expect(() => yaml(opener.repeat(20_000))).toThrow('Values are nested more than 200 deep')
  })

  test.each([
    ['a: Room #5 is locked.', true],
    ['a: Press the # key', true],
    ['a: #1 fan', true],
    ['a: Room\n   #5 is locked', true],
    ['a: Room  # a comment', false],
    ['a: "Room" #5', false],
    ['a: Room#5', false],
    ['a: Room\n#b: old', false],
    ['a: |\n  Room #5\n', false],
  ])('says whether %j may be cut', (text, isCut) => {
    const { offset, length } = parseYaml(new SourceText(text)).members[0].value
    expect(cutAtHash(text, offset, length)?.offset).toBe(isCut ? text.indexOf('#') : undefined)
  })

  test.each([
    ['a: 1\nb: ****', 'yaml/syntax'],
    ['a: 1\nb: &x [*x]', 'yaml/too-deep'],
    ['a: 1\n---\nb: 2', 'yaml/syntax'],
  ])('refuses %j', (text, code) => {
    expect(() => yaml(text)).toThrow(expect.objectContaining({ code, line: 2 }))
  })
})
