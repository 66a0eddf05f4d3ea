import { type Encoding, getEncoding, tryEncode } from './encoding.ts'
import { decodeText, restoreStrayBytes } from './text.ts'
import { decodeXml } from './xml.ts'

type Encode = (text: string) => Buffer

export interface TextFile {
  readonly text: string
  /** Encodes with the file's own byte-order mark and encoding, so unchanged text gets the bytes that it had. */
  readonly encode: Encode
}

const UTF_16: readonly Encode[] = [
  (text: string): Buffer => Buffer.from(text, 'utf16le'),
  (text: string): Buffer => Buffer.from(text, 'utf16le').swap16(),
]

/** Decodes a source as its reader does. It gives nothing if no encoding turns the text into the same bytes again. */
export function openText(bytes: Buffer, form: string, codePage: Encoding): TextFile | undefined {
  const text = form === 'xml' ? decodeXml(bytes).text : decodeText(bytes, { keepStrayBytes: true })
  const likely = form === 'xml' ? declaredEncoding(text) : savedInCodePage(text, codePage)
  for (const encode of [...likely, restoreStrayBytes, ...UTF_16]) {
    const body = encode(text)
    const mark = bytes.subarray(0, Math.max(0, bytes.length - body.length))
    const isMark = /^(efbbbf|fffe|feff)*$/.test(mark.toString('hex', 0, 60))
    if (!isMark || !body.equals(bytes.subarray(mark.length)) || (mark.length > 0 && likely.includes(encode))) continue
    return { text, encode: (edited: string): Buffer => Buffer.concat([mark, encode(edited)]) }
  }
  return undefined
}

function declaredEncoding(text: string): Encode[] {
  const name = /^\s*<\?xml[^>]*?encoding\s*=\s*["'](?!utf)([^"']+)/i.exec(text)?.[1]
  if (name === undefined) return []
  const reference = (character: string): string => `&#${character.codePointAt(0)};`
  return [inCodePage(/ascii/i.test(name) ? undefined : getEncoding(name), reference)]
}

/** JSON and NWNT declare nothing. A file is in the mod's code page if it has such letters, and none in UTF-8. */
function savedInCodePage(text: string, codePage: Encoding): Encode[] {
  const isSo = /[\udca0-\udcff]/u.test(text) && !/[^\0-\x7f\udc80-\udcff]/u.test(text)
  return isSo ? [inCodePage(codePage, (character: string): string => character)] : []
}

function inCodePage(encoding: Encoding | undefined, spellOther: (character: string) => string): Encode {
  const bytesOf = (character: string): string => {
    // Encoding fails if the page lacks the character, or if it stands for a byte that is not UTF-8.
    const bytes = encoding && tryEncode(encoding, character)
    return (bytes ?? restoreStrayBytes(spellOther(character))).toString('latin1')
  }
  return (text: string): Buffer => Buffer.from(text.replace(/[^\0-\x7f]/gu, bytesOf), 'latin1')
}
