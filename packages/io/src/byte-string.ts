import { memoize } from '@modbuild/contract'
import { decodeExactly, type Encoding, tryEncode } from './encoding.ts'
import { restoreStrayBytes } from './text.ts'

/**
 * This string holds one byte in each character. A file does not say what its strings are encoded in, and colour codes
 * put any byte in them, so they stay undecoded until a text form needs them. ASCII reads as itself.
 */
export type ByteString = string

/** Gives the text, unless encoding it would give other bytes. */
export function decodeString(bytes: ByteString, encoding: Encoding): string | undefined {
  return decodeExactly(encoding, Buffer.from(bytes, 'latin1'))
}

/** Gives text to show to people. Bytes that are not valid in the encoding become U+FFFD. */
export function readableString(bytes: ByteString, encoding: Encoding): string {
  return encoding.decode(Buffer.from(bytes, 'latin1'))
}

/** Encodes text as nasher's tools do: a character that the encoding lacks stays in UTF-8. */
export function encodeOrKeep(text: string, encoding: Encoding): ByteString {
  const encode = memoize((character: string) =>
    (tryEncode(encoding, character) ?? restoreStrayBytes(character)).toString('latin1'),
  )
  return text.normalize('NFC').replace(/[^\0-\x7f]/gu, encode)
}

export const KEPT_AS_UTF8 = 'so it is stored as UTF-8, as nasher does. The game will garble it'

export function toBase64(bytes: ByteString): string {
  return Buffer.from(bytes, 'latin1').toString('base64')
}

/** Gives nothing for text that is not base64. Node's own decoder skips what it does not understand. */
export function fromBase64(text: string): Buffer | undefined {
  const compact = text.replace(/\s+/g, '')
  const digits = /^([A-Za-z0-9+/]*)={0,2}$/.exec(compact)?.[1]
  return digits === undefined || digits.length % 4 === 1 ? undefined : Buffer.from(digits, 'base64')
}

/** Quotes text as the JSON of neverwinter.nim does: the hex digits of an escape are capitals, but for a vertical tab. */
export function quoteJson(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u(?!000b)(00[01][a-f])|.)/g, (whole: string, digits?: string): string => {
    return digits ? `\\u${digits.toUpperCase()}` : whole
  })
}

/** A colour code in the game is `<c`, three raw bytes and `>`. XML often cannot hold those bytes. */
const RAW_COLOUR = /<c(.{3})>/s
/** gff2xml spells a colour code as red, green, blue, and an alpha that is always FF. */
const SPELLED_COLOUR = /<c([\dA-Fa-f]{6})(?:FF|ff)>/

/** Gives the text of a localised string, unless {@link restoreColours} would give other bytes for it. */
export function spellColours(bytes: ByteString, encoding: Encoding): string | undefined {
  let text = ''
  for (const [index, part] of bytes.split(RAW_COLOUR).entries()) {
    if (index % 2 === 1) {
      text += `<c${Buffer.from(part, 'latin1').toString('hex').toUpperCase()}FF>`
      continue
    }
    const decoded = decodeString(part, encoding)
    if (decoded === undefined || SPELLED_COLOUR.test(decoded)) return undefined
    text += decoded
  }
  return text
}

/** Gives a localised string as a translator reads it, whatever bytes it has. */
export function readableText(bytes: ByteString, encoding: Encoding): string {
  return spellColours(bytes, encoding) ?? readableString(bytes, encoding)
}

export function restoreColours(text: string, encode: (text: string) => ByteString): ByteString {
  let bytes = ''
  for (const [index, part] of text.split(SPELLED_COLOUR).entries()) {
    bytes += index % 2 === 0 ? encode(part) : `<c${Buffer.from(part, 'hex').toString('latin1')}>`
  }
  return bytes
}
