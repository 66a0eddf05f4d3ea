import { SourceText } from '@modbuild/contract'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { decodeExactly, getEncoding } from '../src/encoding.ts'
import { decodeText, restoreStrayBytes } from '../src/text.ts'

const allBytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))

test.each(['cp1252', 'CP-1250', 'windows-1251', 'cp1253', 'latin9', 'koi8-r'])('%s keeps all 256 bytes', (name) => {
  const encoding = getEncoding(name)
  expect(encoding.encode(encoding.decode(allBytes))).toEqual(allBytes)
})

test('the built-in windows-1252 agrees with iconv-lite wherever the page is defined', () => {
  const theirs = [...iconv.decode(allBytes, 'cp1252')].map((c, byte) =>
    c === '\ufffd' ? String.fromCharCode(byte) : c,
  )
  expect(getEncoding('1252').decode(allBytes)).toBe(theirs.join(''))
})

test.each([
  ['cp1252', 'aŁ', '"Ł" (U+0141)'],
  ['cp1252', '😀', '"😀" (U+1F600)'],
  ['cp932', '日本한', '"한" (U+D55C)'],
  ['ascii', 'é', '"é" (U+00E9)'],
  ['utf8', '\ud800', 'U+D800'],
])('%s refuses %j', (name, text, shown) => {
  expect(() => getEncoding(name).encode(text)).toThrow(`The character ${shown} does not exist`)
})

test('multi-byte encodings say when bytes would not come back', () => {
  expect(decodeExactly(getEncoding('cp932'), Buffer.of(0x93, 0xfa))).toBe('日')
  expect(decodeExactly(getEncoding('cp932'), Buffer.of(0x93))).toBeUndefined()
  expect(decodeExactly(getEncoding('utf8'), Buffer.of(0xe9))).toBeUndefined()
  expect(getEncoding('utf16le').encode('a')).toEqual(Buffer.of(97, 0))
})

test.each(['klingon', 'hex', '', 'constructor'])('%j is not an encoding', (name) => {
  expect(() => getEncoding(name)).toThrow(expect.objectContaining({ code: 'text/unknown-encoding' }))
})

test('text is read however it was saved', () => {
  const text = '{"name": "Épée 😀"}\r\n'
  for (const mark of ['', '\ufeff']) {
    expect(decodeText(Buffer.from(mark + text))).toBe(text)
    expect(decodeText(Buffer.from(mark + text, 'utf16le'))).toBe(text)
    expect(decodeText(Buffer.from(mark + text, 'utf16le').swap16())).toBe(text)
  }
})

test('a code page is never guessed', () => {
  const bytes = Buffer.from('a\ncaf\xe9', 'latin1')
  expect(() => decodeText(bytes)).toThrow(expect.objectContaining({ code: 'text/not-utf8', line: 2, column: 4 }))
  expect(decodeText(bytes, { fallback: getEncoding('cp1251') })).toBe('a\ncafй')
})

test('UTF-16 that is cut short is refused', () => {
  expect(() => decodeText(Buffer.from('\ufeffabc', 'utf16le').subarray(0, 7))).toThrow('half a character')
})

test('stray bytes can be had back', () => {
  fc.assert(
    fc.property(fc.uint8Array({ min: 1 }), (tail) => {
      const bytes = Buffer.concat([Buffer.from('é💀'), tail])
      expect(restoreStrayBytes(decodeText(bytes, { keepStrayBytes: true }))).toEqual(bytes)
    }),
    { seed: 1 },
  )
})

test('offsets become lines and columns with any line end', () => {
  const source = new SourceText('a\r\nbc\rd\n')
  const places = [0, 2, 4, 6, 8].map((offset) => Object.values(source.locate(offset)).join(':'))
  expect(places).toEqual(['1:1', '1:3', '2:2', '3:1', '4:1'])
})

test.each([
  ['cp1252', 'Café'],
  ['cp1251', 'йод'],
  ['cp949', '한글'],
])('%s joins separate accents', (name, text) => {
  expect(getEncoding(name).encode(text.normalize('NFD'))).toEqual(iconv.encode(text, name))
})
