import { type ByteString, decodeString } from './byte-string.ts'
import type { Encoding } from './encoding.ts'

/** In the game, `<c`, three raw bytes and `>`. Those are often control characters, which XML cannot hold. */
const RAW = /<c(.{3})>/s
/** As gff2xml spells one: red, green, blue, and an alpha that is always FF. */
const SPELLED = /<c([\dA-Fa-f]{6})(?:FF|ff)>/

/** The text of a localised string, unless {@link restoreColours} would give other bytes for it. */
export function spellColours(bytes: ByteString, encoding: Encoding): string | undefined {
  let text = ''
  for (const [index, part] of bytes.split(RAW).entries()) {
    if (index % 2 === 1) {
      text += `<c${Buffer.from(part, 'latin1').toString('hex').toUpperCase()}FF>`
      continue
    }
    const decoded = decodeString(part, encoding)
    if (decoded === undefined || SPELLED.test(decoded)) return undefined
    text += decoded
  }
  return text
}

export function restoreColours(text: string, encode: (text: string) => ByteString): ByteString {
  let bytes = ''
  for (const [index, part] of text.split(SPELLED).entries()) {
    bytes += index % 2 === 0 ? encode(part) : `<c${Buffer.from(part, 'hex').toString('latin1')}>`
  }
  return bytes
}
