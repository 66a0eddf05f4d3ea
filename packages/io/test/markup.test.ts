import { SourceText } from '@modbuild/contract'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseJson } from '../src/json.ts'
import { decodeXml, escapeXmlAttribute, escapeXmlText, parseXml, xmlCanHold } from '../src/xml.ts'

function failure(parse, text) {
  try {
    parse(new SourceText(text))
  } catch (error) {
    return `${error.line}:${error.column} ${error.code} ${error.message}`
  }
}

function plain(node) {
  if (node.kind === 'object') return Object.fromEntries(node.members.map((m) => [m.key.value, plain(m.value)]))
  if (node.kind === 'array') return node.items.map(plain)
  return node.kind === 'string' ? node.value : JSON.parse(node.text)
}

test('JSON values are those of JSON.parse', () => {
  fc.assert(
    fc.property(fc.json(), (text) => {
      expect(plain(parseJson(new SourceText(text)))).toEqual(JSON.parse(text))
    }),
    { seed: 1 },
  )
})

test('JSON keeps order, repeated keys, digits and places', () => {
  const { members } = parseJson(new SourceText('{"2": 18446744073709551615, /* c */ "1": 0, "2": -0,}'))
  expect(members.map(({ key, value }) => [key.value, key.offset, value.text])).toEqual([
    ['2', 1, '18446744073709551615'],
    ['1', 36, '0'],
    ['2', 44, '-0'],
  ])
})

test.each([
  ['', '1:1 json/syntax The file is empty'],
  ['{"a": 1\n "b": 2}', '2:2 json/syntax Expected "," before this'],
  ['{"a": [1,\n', '1:10 json/syntax The file ends before its JSON does'],
  ['{\n<<<<<<< HEAD\n}', '2:1 text/merge-conflict The file has an unresolved merge conflict'],
  ['['.repeat(100_000), '1:513 json/too-deep Values are nested more than 512 deep'],
])('bad JSON %#', (text, expected) => {
  expect(failure(parseJson, text)).toBe(expected)
})

test('XML keeps text, attributes and places', () => {
  const root = parseXml(
    new SourceText('\n<?xml version="1.0"?>\r\n<a><!-- & --><b\n c="d">x<![CDATA[<]]>&amp;</b></a>'),
  )
  expect(root.children).toMatchObject([
    { name: 'b', attributes: { c: 'd' }, text: 'x<&', offset: 37, contentOffset: 47 },
  ])
})

test('the range of each JSON value holds just that value', () => {
  const check = (text, node) => {
    const written = text.slice(node.offset, node.offset + node.length)
    expect([written.trim(), JSON.parse(written)]).toEqual([written, plain(node)])
    for (const child of node.items ?? node.members?.map(({ value }) => value) ?? []) check(text, child)
  }
  const spaced = fc.jsonValue().map((value) => ` ${JSON.stringify(value, null, 1)}\r\n`)
  fc.assert(
    fc.property(spaced, (text) => check(text, parseJson(new SourceText(text)))),
    { seed: 1 },
  )
})

test('XML has the ranges of elements, their content and their attributes', () => {
  const text = `\r\n<a>\r\n<b a = 'x"a>' ba="😀&amp;\r\n"><!-- <c> -->y\r\n</b ><c a=""/></a>\n`
  const root = parseXml(new SourceText(text))
  const [b, c] = root.children
  const at = (offset, length) => text.slice(offset, offset + length)
  expect([root, c].map(({ offset, length }) => at(offset, length))).toEqual([text.trim(), '<c a=""/>'])
  expect([at(b.contentOffset, b.contentLength), c.contentLength]).toEqual(['<!-- <c> -->y\r\n', undefined])
  const attributes = [...b.attributeRanges, ...c.attributeRanges]
  expect(attributes.map(({ nameOffset, offset, length }) => [at(nameOffset, 3), at(offset, length)])).toEqual([
    ['a =', 'x"a>'],
    ['ba=', '😀&amp;\r\n'],
    ['a="', ''],
  ])
})

test('escaped XML text comes back unchanged', () => {
  const unit = fc.constantFrom(...'a \t\r\n<>&"\']é\x85\u2028😀')
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      expect(xmlCanHold(text)).toBe(true)
      const root = parseXml(new SourceText(`<a b="${escapeXmlAttribute(text)}">${escapeXmlText(text)}</a>`))
      expect([root.attributes.b, root.text]).toEqual([text, text])
    }),
    { seed: 1 },
  )
  expect(xmlCanHold('\x01')).toBe(false)
})

test('XML in a declared code page', () => {
  const bytes = Buffer.from('<?xml version="1.0" encoding="windows-1250"?><a>\xa3</a>', 'latin1')
  expect(parseXml(decodeXml(bytes)).text).toBe('Ł')
})

test.each([
  ['', '1:1 xml/syntax The file is empty'],
  ['<a>\n<b>x & y</b>\n</a>', '2:6 xml/syntax An "&" must be written "&amp;"'],
  ['<a>\n<b>\n</a>', '3:4 xml/syntax Expected </b>, to close the element of line 2'],
  ['<a>\n<b>\n', '2:4 xml/syntax Expected </b>, to close the element of line 2'],
  ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', '1:36 xml/syntax This is not well-formed XML: undefined entity'],
  ['<a>'.repeat(100_000), '1:1537 xml/too-deep Elements are nested more than 512 deep'],
])('bad XML %#', (text, expected) => {
  expect(failure(parseXml, text)).toBe(expected)
})

function loosely(text) {
  const warnings = []
  return { value: plain(parseJson(new SourceText(text), undefined, (each) => warnings.push(each))), warnings }
}

test.each([
  ['"either\\or"', 'either\\or'],
  ['"it\\\'s \\v \\u00e9\\\\"', "it's \v é\\"],
  ['"a\nb\r\nc\\\nd"', 'a\nb\rc\\\nd'],
  ['-007', -7],
  ['.5', 0.5],
  ['1.e2', 100],
])('the loose JSON %j is read as nasher reads it, with one warning', (written, value) => {
  expect(loosely(`{ // "01\n"k": ${written}, "x": "/* 01"}`)).toMatchObject({
    value: { k: value, x: '/* 01' },
    warnings: [{ code: 'json/not-standard', line: 2, column: 6 }],
  })
  expect(failure(parseJson, `[${written}]`)).toContain('json/syntax')
})

test('loose JSON changes no standard value beside it', () => {
  fc.assert(
    fc.property(fc.json(), fc.constantFrom('', '\0\0', '/* open'), (text, tail) => {
      expect(loosely(`{"\\q": ${text}}${tail}`).value).toEqual({ '\\q': JSON.parse(text) })
    }),
    { seed: 1 },
  )
})

test.each([
  ['{"a": "open,\n "b": 1}', '1:7 json/syntax This string is not closed on its line'],
  ['{"a": "\\q",\n "b" 1}', '2:6 json/syntax Expected ":" after the key'],
  ['["C:\\users"]', '1:2 json/syntax In this string, "\\u" is not followed by four hex digits'],
])('loose JSON still names a real fault: %j', (text, expected) => {
  expect(failure(() => loosely(text), text)).toBe(expected)
})
