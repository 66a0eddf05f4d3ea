import { isAscii, isUtf8 } from 'node:buffer'
import { InputError, SourceText } from '@modbuild/contract'
import { asBuffer } from './byte-reader.ts'
import { decodeExactly, type Encoding } from './encoding.ts'

export interface DecodeOptions {
  /** A file that is not UTF-8 and has no byte-order mark is read in this encoding. Without it, that is an error. */
  readonly fallback?: Encoding
  /** Keeps each byte that is not UTF-8 as a lone surrogate, and gives no error; see {@link strayByte}. */
  readonly keepStrayBytes?: boolean
}

const STRAY = /[\udc80-\udcff]/u
const STRAY_BASE = 0xdc00
/** Matches Latin letters, separate accents and punctuation. */
const COMMON_IN_UTF8 = /[\xa0-\u017f\u2010-\u2122]|[\u0300-\u030c]/
/** The limit is below the longest string that V8 can make. */
const SIZE_LIMIT = 500 * 1024 * 1024

/** Decodes a text file as editors save them: UTF-8 or UTF-16, with or without a byte-order mark. Line ends are kept. */
export function decodeText(input: Uint8Array, options: DecodeOptions = {}): string {
  const bytes = asBuffer(input)
  if (bytes.length > SIZE_LIMIT) throw new InputError('text/too-large', 'The file is over 500 MB: too large for text')
  const order = utf16Order(bytes)
  if (order) return withoutMark(decodeUtf16(bytes, order))
  if (isUtf8(bytes)) return withoutMark(bytes.toString('utf8'))

  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
  if (options.fallback && !marked) return options.fallback.decode(bytes)
  const text = withoutMark(decodeKeepingStrays(bytes))
  if (options.keepStrayBytes) return text
  throw strayByte(text, new SourceText(text), text.search(STRAY))
}

/** Works like {@link decodeText}, but a file that is partly UTF-8 and partly in the code page is an error. */
export function decodeUnmixed(bytes: Uint8Array, options: DecodeOptions): string {
  const { fallback } = options
  if (!fallback || isUtf8(bytes) || utf16Order(asBuffer(bytes))) return decodeText(bytes, options)
  const inPage = decodeText(bytes, options)
  const utf8At = findUtf8(bytes, fallback)
  if (utf8At < 0 && decodeExactly(fallback, bytes) !== undefined) return inPage
  const source = new SourceText(decodeText(bytes, { keepStrayBytes: true }))
  const strayAt = source.text.search(STRAY)
  if (utf8At < 0) throw source.error('text/not-utf8', `The file is neither UTF-8 nor ${fallback.name}`, strayAt)
  const { line } = new SourceText(inPage).locate(utf8At)
  const message = `The file mixes two encodings: line ${line} is UTF-8, but the text here is not`
  throw source.error('text/not-utf8', message, strayAt, {
    hint: 'Open it as UTF-8, and type the damaged letters again.',
  })
}

/**
 * Gives the offset of the first UTF-8 text in a file that should be in a single-byte code page, or -1. Bytes of a code
 * page can be valid UTF-8 by chance, as in the Polish "PÓŁ", but they then seldom spell a letter of that page.
 */
export function findUtf8(bytes: Uint8Array, { characters }: Encoding): number {
  if (!characters || isAscii(bytes)) return -1
  const latin1 = asBuffer(bytes).toString('latin1')
  // A colour code may hold any bytes.
  for (const { 1: run, index } of latin1.matchAll(/<c.{3}>|([\x80-\xff]+)/gs)) {
    const raw = run ? Buffer.from(run, 'latin1') : undefined
    if (!raw || !isUtf8(raw)) continue
    const found = [...raw.toString()]
    if (found.length > 2 || found.every((each) => characters.includes(each) || COMMON_IN_UTF8.test(each))) return index
  }
  return -1
}

/** Gives the error for the first stray byte in `text`, placed at `offset`, if it has one. */
export function strayByte(text: string, source: SourceText, offset: number): InputError | undefined {
  const stray = STRAY.exec(text)
  if (!stray) return undefined
  const byte = (stray[0].charCodeAt(0) - STRAY_BASE).toString(16).toUpperCase()
  return source.error('text/not-utf8', `The file is not UTF-8: it has the byte ${byte} here`, offset, {
    hint: 'It was probably saved in a Windows code page. Save it again as UTF-8.',
  })
}

/** Gives back the file's bytes for any part of a text that was decoded with `keepStrayBytes`. */
export function restoreStrayBytes(text: string): Buffer {
  const bytesOf = (part: string, index: number): Buffer =>
    index % 2 === 0 ? Buffer.from(part, 'utf8') : Buffer.of(part.charCodeAt(0) - STRAY_BASE)
  return Buffer.concat(text.split(/([\udc80-\udcff])/u).map(bytesOf))
}

function decodeKeepingStrays(bytes: Buffer): string {
  const units = Buffer.allocUnsafe(bytes.length * 2)
  let size = 0
  const add = (unit: number): void => {
    units[size++] = unit
    units[size++] = unit >> 8
  }
  for (let at = 0; at < bytes.length; ) {
    const length = sequenceLength(bytes, at)
    let code = length === 0 ? STRAY_BASE + bytes[at] : length === 1 ? bytes[at] : bytes[at] & (0x7f >> length)
    for (let index = 1; index < length; index++) code = (code << 6) | (bytes[at + index] & 0x3f)
    if (code > 0xffff) add(0xd7c0 + (code >> 10))
    add(code > 0xffff ? 0xdc00 + (code & 0x3ff) : code)
    at += length || 1
  }
  return units.toString('utf16le', 0, size)
}

/** Gives the length of the well-formed UTF-8 sequence at `at`, or 0 if there is none. */
function sequenceLength(bytes: Buffer, at: number): number {
  const first = bytes[at]
  if (first < 0x80) return 1
  const length = first < 0xc2 || first > 0xf4 ? 0 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4
  if (length === 0 || at + length > bytes.length) return 0
  // The second byte rules out overlong forms, surrogates and numbers past U+10FFFF.
  const low = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80
  const high = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf
  if (bytes[at + 1] < low || bytes[at + 1] > high) return 0
  for (let index = 2; index < length; index++) if ((bytes[at + index] & 0xc0) !== 0x80) return 0
  return length
}

/** Removes all byte-order marks at the start. Tools that join or resave files can leave more than one. */
function withoutMark(text: string): string {
  return text.replace(/^\ufeff+/, '')
}

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big'
  // Without a mark, the zero halves of ASCII characters tell: other text has no zero bytes at all.
  const units = Math.min(bytes.length, 512) >>> 1
  let first = 0
  let second = 0
  for (let unit = 0; unit < units; unit++) {
    if (bytes[unit * 2] === 0) first++
    if (bytes[unit * 2 + 1] === 0) second++
  }
  if (second * 4 > units && first * 8 < second) return 'little'
  if (first * 4 > units && second * 8 < first) return 'big'
  return undefined
}

function decodeUtf16(bytes: Buffer, order: 'little' | 'big'): string {
  const whole = bytes.subarray(0, bytes.length & ~1)
  const text = (order === 'big' ? Buffer.from(whole).swap16() : whole).toString('utf16le')
  if (text.startsWith('\ufeff\0') || text.startsWith('\0\ufeff')) {
    throw new InputError('text/not-utf8', 'The file is UTF-32', { line: 1, column: 1, hint: 'Save it again as UTF-8.' })
  }
  const broken = whole.length < bytes.length ? text.length : text.search(/\p{Surrogate}/u)
  if (broken < 0) return text
  throw new SourceText(text).error('text/bad-utf16', 'The file is UTF-16, but has half a character here', broken, {
    hint: 'The file is cut short or damaged.',
  })
}
