import { isAscii, isUtf8 } from 'node:buffer'
import {
  decodeExactly,
  decodeText,
  type Encoding,
  getEncoding,
  InputError,
  restoreStrayBytes,
  tryEncode,
} from '@modbuild/io'
import type { ByteString, Gff, GffVersion, LocText } from '../model.ts'
import type { TextOptions } from '../options.ts'

/** Labels and resrefs are names, not game text: every tool stores their UTF-8 as it is. */
export const NAME_ENCODING: Encoding = getEncoding('utf-8')

/** The text, unless encoding it would give other bytes. */
export function decodeString(bytes: ByteString, encoding: Encoding): string | undefined {
  return decodeExactly(encoding, Buffer.from(bytes, 'latin1'))
}

/**
 * The encoding in which JSON and NWNT print a text. Their readers try the mod's encoding first, because nwn_gff prints
 * all languages in it. So the language's own is used only for a text that the mod's cannot hold.
 */
export function printedEncoding({ language, text }: LocText, options: TextOptions): Encoding {
  const [own, ofLanguage] = [options.encoding, options.languageEncoding(language)]
  if (own === ofLanguage || (options.nasherDecimals !== undefined && !options.keepsLanguages)) return own
  const decoded = decodeString(text, ofLanguage)
  return decoded !== undefined && !tryEncode(own, decoded) ? ofLanguage : own
}

/** The options for printing over `source`. If its author uses more than the mod's code page, so does the new text. */
export function optionsToReplace(source: Buffer | undefined, options: TextOptions): TextOptions {
  if (!source || options.nasherDecimals === undefined || isAscii(source) || !isUtf8(source)) return options
  return { ...options, keepsLanguages: !tryEncode(options.encoding, decodeText(source)) }
}

/** As nasher's tools store text: a character that the encoding lacks stays in UTF-8. */
export function encodeOrKeep(text: string, encoding: Encoding): ByteString {
  const known = new Map<string, ByteString>()
  return text.normalize('NFC').replace(/[^\0-\x7f]/gu, (character: string): ByteString => {
    if (!known.has(character))
      known.set(character, (tryEncode(encoding, character) ?? restoreStrayBytes(character)).toString('latin1'))
    return known.get(character) as ByteString
  })
}

export const KEPT_AS_UTF8 = 'so it is stored as UTF-8, as nasher does. The game will garble it'

export function toBase64(bytes: ByteString): string {
  return Buffer.from(bytes, 'latin1').toString('base64')
}

/** Node's own decoder skips what it does not understand. */
export function fromBase64(text: string): Buffer | undefined {
  const compact = text.replace(/\s+/g, '')
  const digits = /^([A-Za-z0-9+/]*)={0,2}$/.exec(compact)?.[1]
  return digits === undefined || digits.length % 4 === 1 ? undefined : Buffer.from(digits, 'base64')
}

/** In hex, as gff2xml has it, if it is not plain letters padded with spaces. */
export function fileTypeText({ fileType }: Pick<Gff, 'fileType'>): string {
  if (/^[!-~]+ *$/.test(fileType)) return fileType
  return `0x${Buffer.from(fileType, 'latin1').toString('hex').toUpperCase()}`
}

/** No text form has a place for the version, so it is added only where some reader would assume another. */
export function versionToState({ version }: Pick<Gff, 'version'>, options: TextOptions): GffVersion | undefined {
  return version === 'V3.2' && options.version === 'V3.2' ? undefined : version
}

export function cannotHold(form: string, path: string, what: string, hint?: string): InputError {
  return new InputError('gff/cannot-hold', `${form} cannot hold ${what}, at ${JSON.stringify(path)}`, { hint })
}
