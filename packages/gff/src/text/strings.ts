import { isAscii, isUtf8 } from 'node:buffer'
import { InputError } from '@modbuild/contract'
import { decodeString, decodeText, type Encoding, getEncoding, tryEncode } from '@modbuild/io'
import type { Gff, GffVersion, LocText } from '../model.ts'
import type { TextOptions } from '../options.ts'

/** Labels and resrefs are names, not game text: every tool stores their UTF-8 as it is. */
export const NAME_ENCODING: Encoding = getEncoding('utf-8')

/**
 * Gives the encoding in which JSON and NWNT print a text. Their readers try the mod's encoding first, because nwn_gff
 * prints all languages in it. So the language's own is used only for a text that the mod's cannot hold.
 */
export function printedEncoding({ language, text }: LocText, options: TextOptions): Encoding {
  const [own, ofLanguage] = [options.encoding, options.languageEncoding(language)]
  if (own === ofLanguage || (options.nasherDecimals !== undefined && !options.keepsLanguages)) return own
  const decoded = decodeString(text, ofLanguage)
  return decoded !== undefined && !tryEncode(own, decoded) ? ofLanguage : own
}

/** Gives the options for printing over `source`. If it uses more than the mod's code page, so does the new text. */
export function optionsToReplace(source: Buffer | undefined, options: TextOptions): TextOptions {
  if (!source || options.nasherDecimals === undefined || isAscii(source) || !isUtf8(source)) return options
  return { ...options, keepsLanguages: !tryEncode(options.encoding, decodeText(source)) }
}

/** Prints the file type. If it is not plain letters padded with spaces, it is printed in hex, as gff2xml does. */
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
