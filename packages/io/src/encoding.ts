import { InputError, unlessFaulty } from '@modbuild/contract'
import { asBuffer } from './byte-reader.ts'
import { loadIconv } from './load-iconv.cjs'

export interface Encoding {
  /** This is the usual spelling, such as `windows-1252` or `utf-8`. */
  readonly name: string
  /** A single-byte code page lists its 256 characters here. They are all different. */
  readonly characters?: string
  /** This never fails. Unless the page is single-byte, invalid bytes become U+FFFD; see {@link decodeExactly}. */
  decode(bytes: Uint8Array): string
  /**
   * Throws an input error, `text/unmappable`, for a character that the encoding lacks. Text from macOS can have "é" as
   * a letter and a separate accent. Code pages have only the joined form, so such text is joined.
   */
  encode(text: string): Buffer
}

const ALL_BYTES: Buffer = Buffer.from(Array.from({ length: 256 }, (_: unknown, byte: number): number => byte))
const LATIN_1: string = ALL_BYTES.toString('latin1')
/** These are bytes 80 to 9F. As on Windows, the five unused ones stand for the control character of their number. */
const WINDOWS_1252_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

const UTF_8: Encoding = {
  name: 'utf-8',
  decode: (bytes: Uint8Array): string => asBuffer(bytes).toString('utf8'),
  encode(text: string): Buffer {
    const lone = /\p{Surrogate}/u.exec(text)
    if (lone) throw unmappable(lone[0], 'utf-8')
    return Buffer.from(text, 'utf8')
  },
}

const encodings = new Map<string, Encoding>()

/** Finds an encoding by any common name, such as `cp1250`, `CP-1251`, `windows-1252`, `utf8` or `latin9`. */
export function getEncoding(name: string): Encoding {
  let encoding = encodings.get(name)
  if (!encoding) {
    const usual = usualName(name)
    encoding = encodings.get(usual) ?? createEncoding(usual, name)
    encodings.set(usual, encoding).set(name, encoding)
  }
  return encoding
}

/** Gives the text, unless encoding it would give other bytes. */
export function decodeExactly(encoding: Encoding, bytes: Uint8Array): string | undefined {
  const text = encoding.decode(bytes)
  return encoding.characters || tryEncode(encoding, text)?.equals(bytes) ? text : undefined
}

/** Gives the bytes of a text, unless the encoding lacks one of its characters. */
export function tryEncode(encoding: Encoding, text: string): Buffer | undefined {
  return unlessFaulty(() => encoding.encode(text))
}

function usualName(name: string): string {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, '')
  const page = /^(?:cp|windows|win)?(\d{3,4})$/.exec(plain)?.[1]
  if (page) return page.startsWith('125') ? `windows-${page}` : `cp${page}`
  return plain.replace(/^utf/, 'utf-')
}

function createEncoding(name: string, asGiven: string): Encoding {
  if (name === 'windows-1252') {
    return singleByte(name, LATIN_1.slice(0, 0x80) + WINDOWS_1252_EXTRAS + LATIN_1.slice(0xa0))
  }
  if (name === 'utf-8') return UTF_8

  const iconv = loadIconv()
  // The library also takes these for encodings.
  if (['base64', 'hex', 'internal'].includes(name) || !(iconv.encodingExists(name) as boolean)) {
    throw new InputError('text/unknown-encoding', `There is no encoding called "${asGiven}"`, {
      hint: 'The games use windows-1250, windows-1251, windows-1252, cp932, cp936, cp949, cp950 and utf-8.',
    })
  }
  const decode = (bytes: Uint8Array): string => iconv.decode(asBuffer(bytes), name, { stripBOM: false })
  const characters = decode(ALL_BYTES)
  if (characters.length === 256 && /[^\ufffd]/.test(characters.slice(0x80))) {
    return singleByte(name, fillGaps(characters))
  }
  // The library writes "?" for what it cannot map, so only decoding again tells.
  const attempt = (text: string): Buffer | undefined => {
    const bytes = iconv.encode(text, name, { addBOM: false })
    return decode(bytes) === text ? bytes : undefined
  }
  return {
    name,
    decode,
    encode(text: string): Buffer {
      const bytes = attempt(text) ?? attempt(text.normalize('NFC'))
      if (bytes) return bytes
      const lacking = [...text.normalize('NFC')].find((character: string): boolean => !attempt(character))
      throw unmappable(lacking ?? text, name)
    },
  }
}

/** Colour codes put any byte in a string, so a byte that the page leaves out needs a character too. */
function fillGaps(characters: string): string {
  let filled = ''
  for (let byte = 0; byte < 256; byte++) {
    const character = characters[byte]
    if (character !== '\ufffd' && !filled.includes(character)) filled += character
    else filled += String.fromCharCode(characters.includes(LATIN_1[byte]) ? 0xf700 + byte : byte)
  }
  return filled
}

function singleByte(name: string, characters: string): Encoding {
  const bytesByCode = new Map<number, number>()
  for (let byte = 0; byte < 256; byte++) bytesByCode.set(characters.charCodeAt(byte), byte)
  const differing = characters.startsWith(LATIN_1.slice(0, 0x80)) ? /[\x80-\xff]/g : /./gs
  const encode = (text: string): Buffer => {
    const bytes = Buffer.allocUnsafe(text.length)
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      const byte = code < 256 && characters.charCodeAt(code) === code ? code : bytesByCode.get(code)
      if (byte === undefined) {
        const joined = text.normalize('NFC')
        if (joined !== text) return encode(joined)
        throw unmappable(text.slice(index, index + 2), name)
      }
      bytes[index] = byte
    }
    return bytes
  }
  return {
    name,
    characters,
    decode(bytes: Uint8Array): string {
      const raw = asBuffer(bytes).toString('latin1')
      return raw.replace(differing, (byte: string): string => characters[byte.charCodeAt(0)])
    },
    encode,
  }
}

/** Makes the error that the encoding lacks the first character of `text`. */
function unmappable(text: string, name: string): InputError {
  const code = text.codePointAt(0) ?? 0
  const character = String.fromCodePoint(code)
  const number = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
  const shown = /\p{C}/u.test(character) ? number : `"${character}" (${number})`
  return new InputError('text/unmappable', `The character ${shown} does not exist in ${name}`, {
    hint: 'Use another character, or set "encoding" to the code page that the mod is written in.',
  })
}
