import { completed, SourceText, toDiagnostic } from '@modbuild/contract'
import { describe, expect, test } from 'vitest'
import { convertGff, readGff, writeGff } from '../src/convert.ts'
import { NONE } from '../src/model.ts'
import { textOptions } from '../src/options.ts'
import { failure, field, gff, read, struct } from './support.ts'

const json = (body) => `{"__data_type": "UTI ",\n${body}}`
const xml = (body) => `<gff3 type="UTI"><struct>\n${body}\n</struct></gff3>`
const nwnt = (body) => `data_type = UTI\n${body}\n`
const build = (form, text) => failure(() => convertGff(Buffer.from(text), `a.uti.${form}`, 'a.uti'))
const loc = (language, text) => ({ strref: NONE, texts: [{ language, text }] })

describe('JSON', () => {
  test.each([
    [
      '"A": {"type": "byte", "value": 256}',
      '2:32 gff/range The value of "A" is 256, but the range of byte is 0 to 255',
    ],
    ['"A": {"type": "dword64", "value": 18446744073709551616}', '2:35 gff/range'],
    ['"A": {"type": "float", "value": 1e39}', '2:33 gff/range The value of "A" is too large for a float'],
    ['"A": {"type": "int", "value": "1"}', '2:31 gff/wrong-type The value of "A" must be a number, not a string'],
    ['"A": {"type": "int", "value": 1.5}', '2:31 gff/wrong-type The value of "A" must be a whole number, not "1.5"'],
    [
      '"A": {"type": "dwrod", "value": 1}',
      '2:15 gff/unknown-type There is no field type "dwrod" | Did you mean "dword"?',
    ],
    ['"A": {"type": "int", "vaule": 1}', '2:22 gff/missing-key The field "A" has no "value" | Did you mean "value"?'],
    ['"A": 1', '2:6 gff/wrong-type The field "A" must be an object, not 1'],
    ['"SeventeenLetters_": {"type": "int", "value": 1}', '2:1 gff/label The label "SeventeenLetters_" has 17 bytes'],
    ['"A": {"type": "cexostring", "value": "Łuk"}', '2:38 text/unmappable The character "Ł" (U+0141) does not exist'],
    ['"A": {"type": "void", "value64": "a*"}', '2:34 gff/base64'],
    ['"A": {"type": "cexolocstring", "value": {"en": ""}}', '2:42 gff/wrong-type A language must be a whole number'],
    ['"A": {"type": "vector", "value": [1, 2]}', '2:34 gff/wrong-type The value of "A" must be 3 numbers, not 2'],
    ['<<<<<<< HEAD\n"A": {"type": "int", "value": 1}', '2:1 text/merge-conflict'],
  ])('%s', (body, expected) => {
    expect(build('json', json(body))).toContain(expected)
  })

  test('what nwn_gff lets pass is built, with a warning', () => {
    const body = `"A": {"type": "int", "value": 1},
"A": {"type": "resref", "value": "seventeen_letters", "note": 1}, // a comment
"__structid": 1, "__comment": "fine",`
    expect(read('json', json(body))).toEqual({
      fields: [field('A', 'resref', 'seventeen_letters')],
      warnings: ['3:1 gff/duplicate-key', '3:55 gff/unknown-key', '3:34 gff/long-resref', '4:1 gff/unknown-key'],
    })
  })

  test('bytes that are not UTF-8 are kept: in old binary data and colour codes silently', () => {
    const latin1 = (type, value) => Buffer.from(json(`"A": {"type": "${type}", "value": "${value}"}`), 'latin1')
    const result = (type, value, ...warnings) => ({ fields: [field('A', type, value)], warnings })
    expect(read('json', latin1('void', '\xff\\u0001\xc3\xa9'))).toEqual(result('void', '\xff\x01\xc3\xa9'))
    expect(read('json', latin1('cexostring', '<c\x81\xc3\xbf\x9d>'))).toEqual(result('cexostring', '<c\x81\xff\x9d>'))
    expect(read('json', latin1('cexostring', 'caf\xe9'))).toEqual(result('cexostring', 'caf\xe9', '2:38 gff/not-utf8'))
  })

  test.each([
    ['float', Math.fround(0.1), '0.1000000014901161'],
    ['float', 100.00006103515625, '100.0000610351562'],
    ['float', Math.fround(1e-5), '9.999999747378752e-06'],
    ['float', Math.fround(1e16), '1.000000027256422e+16'],
    ['float', -0, '-0.0'],
    ['float', Number.NEGATIVE_INFINITY, '"-inf"'],
    ['double', 0.1 + 0.2, '0.30000000000000004'],
    ['cexostring', '\x1f\v\\u001f', '"\\u001F\\u000b\\\\u001f"'],
  ])('the %s %j is printed as %s', (type, value, text) => {
    expect(writeGff(gff(field('A', type, value)), 'json').toString()).toContain(`"value": ${text}\n`)
  })
})

describe('XML', () => {
  test.each([
    ['<byte label="A">-1</byte>', '2:17 gff/range'],
    ['<byte label="A">010</byte>', '2:17 gff/wrong-type The value of "A" is 010, which some tools read as octal'],
    ['<float label="A">1,5</float>', 'must be a number, not "1,5" | Write a decimal point, not a comma.'],
    ['<exostrng label="A"/>', '2:1 gff/unknown-type There is no field type <exostrng> | Did you mean "exostring"?'],
    ['<byte>1</byte>', '2:1 gff/missing-key <byte> needs a "label" attribute'],
    ['<locstring label="A" stref="1"/>', 'has no attribute "stref" here | Did you mean "strref"?'],
    ['<locstring label="A">Hi</locstring>', '2:22 gff/wrong-type <locstring> holds only elements'],
    ['<list label="A"><byte/></list>', '2:17 gff/wrong-type <list> holds <struct>, not <byte>'],
    ['<exostring label="A"><b/></exostring>', '2:22 gff/wrong-type <exostring> holds only text'],
    ['<<<<<<< HEAD', '2:1 text/merge-conflict'],
  ])('%s', (body, expected) => {
    expect(build('xml', xml(body))).toContain(expected)
  })

  test('both spellings, any case, hex, and comments anywhere', () => {
    const body = `<uint16 label="A">0x10</uint16><UINT32_T Label="B"> 2 </UINT32_T>
      <list label="L"><!-- none yet --><struct/></list>`
    expect(read('xml', xml(body)).fields).toEqual([
      field('A', 'word', 16),
      field('B', 'dword', 2),
      field('L', 'list', [struct(0)]),
    ])
  })

  test('each language has its code page, and the mod’s own replaces only the usual one', () => {
    const text = (language, words, settings) => {
      const body = `<locstring label="A"><string language="${language}">${words}</string></locstring>`
      return read('xml', xml(body), settings).fields[0].value.texts[0].text
    }
    expect(text(0, 'é')).toBe('\xe9')
    expect(text(11, 'Ł')).toBe('\xa3')
    expect(text(262, '&lt;cFE0120FF>日')).toBe('<c\xfe\x01 >\x93\xfa')
    expect(text(0, 'é', { game: 'nwn2' })).toBe('\xc3\xa9')
    expect(text(0, 'й', { encoding: 'cp1251' })).toBe('\xe9')
    expect(text(10, 'Ł', { encoding: 'cp1251' })).toBe('\xa3')
  })

  test.each([
    [field('A', 'float', 1.5), '>1.500000<'],
    [field('A', 'float', Math.fround(1e-9)), '>1e-9<'],
    [field('A', 'float', Math.fround(Math.PI)), '>3.1415927<'],
    [field('A', 'cexolocstring', loc(0, '<c\xfe\x01 >\xe9')), '>&lt;cFE0120FF&gt;é<'],
    [field('A', 'cexolocstring', loc(0, '\x01')), '<string language="0" base64="true">AQ==<'],
  ])('prints %j', (one, text) => {
    expect(writeGff(gff(one), 'xml').toString()).toContain(text)
  })
})

describe('NWNT', () => {
  test('is written and read line by line', () => {
    const item = struct(NONE, field('In', 'struct', struct(6, field('X Y', 'float', 2))))
    const tree = gff(
      field('Empty', 'list', []),
      field('Items', 'list', [item, struct(1)]),
      field('Name', 'cexolocstring', loc(3, ' a = \xe9\r\n')),
      field('Path', 'cexostring', 'c:\\new'),
      field('Tag', 'cexostring', ''),
    )
    const lines = [
      'data_type = UTI',
      'Empty[]$List = _',
      'Items[]$List = -1',
      'Items[].In$Struct = 6',
      'Items[].In.X Y$Float = 2.0000',
      'Items[]$List = 1',
      'Name$CExoLocString = -1',
      'Name[3] =  a = é\\r\\n',
      'Path$CExoString:base64 = YzpcbmV3',
      'Tag$CExoString =',
    ]
    expect(writeGff(tree, 'nwnt').toString()).toBe(`${lines.join('\r\n')}\r\n`)
    expect(readGff(Buffer.from(lines.join('\n\n  ').replace('$Float', '$FLOAT')), 'nwnt')).toEqual(tree)
  })

  test.each([
    ['A$Byte = 300', '2:10 gff/range'],
    ['A$Flaot = 1', '2:3 gff/unknown-type There is no field type "Flaot" | Did you mean "Float"?'],
    ['A$Struct = 1\nB.C$Int = 1', '3:1 gff/syntax No struct or list item "B" is open at this line'],
    ['A$Int = 1\nA[0] = x', '3:1 gff/syntax This text must come right after A$CExoLocString'],
    ['A = 1', '2:1 gff/syntax "A" has no type'],
    ['A$CExoString = two\nlines', '3:1 gff/syntax This line has no "="'],
    ['A$List = 1', '2:1 gff/syntax The label of a list'],
    ['<<<<<<< HEAD', '2:1 text/merge-conflict'],
  ])('%j', (body, expected) => {
    expect(build('nwnt', nwnt(body))).toContain(expected)
  })
})

test.each(['json', 'xml', 'nwnt'])('%s is read however an editor saved it', (form) => {
  const tree = gff(field('Name', 'cexolocstring', loc(0, '\xc9p\xe9e\r\nof \x80')))
  const text = writeGff(tree, form).toString().replace(/\r?\n/g, '\r\n')
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le')
  for (const bytes of [Buffer.from(`\ufeff\n${text}`), utf16, Buffer.from(utf16).swap16(), utf16.subarray(2)]) {
    expect(readGff(convertGff(bytes, `a.uti.${form}`, 'a.uti'))).toEqual(tree)
  }
})

test('a letter and its accent are joined where the code page needs it, and only there', () => {
  const text = json('"A": {"type": "cexostring", "value": "e\u0301"}')
  const built = (game) => readGff(convertGff(Buffer.from(text), 'a.json', 'a.uti', { game })).root.fields[0].value
  expect([built('nwn'), built('nwn2')]).toEqual(['\xe9', 'e\xcc\x81'])
})

test('a source that names no version gets the game’s', () => {
  expect(readGff(Buffer.from(json('')), 'json', textOptions({ game: 'witcher' })).version).toBe('V3.3')
  expect(convertGff(Buffer.from(json('')), 'a.json', 'a.uti', { game: 'witcher' }).toString('latin1', 4, 8)).toBe(
    'V3.3',
  )
})

describe('fixes and related places', () => {
  /** The first diagnostic about a source, as a report gives it. */
  function firstDiagnostic(form, text) {
    const found = []
    try {
      readGff(Buffer.from(text), form, undefined, { warn: (warning) => found.push(warning) })
    } catch (error) {
      found.push(toDiagnostic(error))
    }
    return found[0] && completed({ ...found[0], frame: new SourceText(text).frame(found[0].line, found[0].column) })
  }
  const json = (member) => `{"__data_type": "UTI",\n${member}}`
  const xml = (element) => `<gff3 type="UTI"><struct>\n${element}</struct></gff3>`

  test.each([
    ['json', json('"A": {"type": "dwrod", "value": 1}'), 'dwrod', 'dword'],
    ['json', json('"A": {"type": "int", "vaule": 1}'), 'vaule', 'value'],
    ['json', json('"__strct_id": 1'), '__strct_id', '__struct_id'],
    ['xml', xml('<exostrng label="A"/>'), 'exostrng', 'exostring'],
    ['xml', xml('<exostrng label="A">a\nb</exostrng>'), 'exostrng', 'exostring'],
    ['xml', xml('<locstring label="A"\n  stref="1"/>'), 'stref', 'strref'],
    ['nwnt', 'data_type = UTI\nA$Flaot = 1', 'Flaot', 'Float'],
  ])('the fix mends the misspelt %s of case %#', (form, text, wrong, right) => {
    const source = new SourceText(text)
    const apply = (edited, { line, column, endLine, endColumn, text }) =>
      edited.slice(0, source.offsetOf(line, column)) + text + edited.slice(source.offsetOf(endLine, endColumn))
    const fixed = firstDiagnostic(form, text).fixes[0].edits.reduceRight(apply, text)
    expect(fixed).toBe(text.replaceAll(wrong, right))
    expect(firstDiagnostic(form, fixed)).toBeUndefined()
  })

  test('a repeated key points at the first', () => {
    const member = '"A": {"type": "int", "value": 1}'
    expect(firstDiagnostic('json', json(`${member},\n${member}`))).toMatchObject({
      code: 'gff/duplicate-key',
      line: 3,
      related: [{ line: 2, column: 1, length: 3 }],
    })
  })

  test('a value over several lines has its end', () => {
    expect(firstDiagnostic('json', json('"A": {"type": "int", "value": [\n1\n]}'))).toMatchObject({
      line: 2,
      column: 31,
      endLine: 4,
      endColumn: 2,
    })
  })
})
