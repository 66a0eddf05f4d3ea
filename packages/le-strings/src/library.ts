import { blame, type FormatOptions, inFile, stopAtError } from '@modbuild/games'
import { convertStrings, type StringsOptions } from './convert.ts'
import { parseStringsName, type StringsName } from './names.ts'
import { readTexts, type Texts, withTexts } from './text-reader.ts'

export { hashKey } from '@modbuild/games'

/** Holds texts by key. A key that is not known is `0x` and the eight digits of its hash. */
export type Strings = { readonly [key: string]: string }

/** The keys are the games' codes for languages: `us`, `de` and so on. */
export type StringsByLanguage = { readonly [language: string]: Strings }

export interface LeStringsOptions extends Pick<FormatOptions, 'warn'> {
  /** The game is needed to write a binary table or XML. */
  readonly game?: 'sr2' | 'srtt' | 'sriv'
  /** These are the bytes of the language's `charlist_XX` file, for characters above U+00FF. */
  readonly charlist?: Uint8Array
  /** A binary table holds only the hashes of its keys. Those among these get their names back. */
  readonly keys?: Iterable<string>
}

function nameOf(fileName: string): StringsName {
  return parseStringsName(fileName) ?? { table: fileName, form: 'binary', isMarked: false }
}

function converting(options: LeStringsOptions): StringsOptions {
  const { game, charlist, keys = [] } = options
  return {
    game,
    find: async (path: string) => charlist && { path, bytes: charlist },
    candidates: async () => keys,
    warn: stopAtError(options),
  }
}

/** The name gives the form and the language, as in `menu_de.le_strings.json`. A sheet may hold several languages. */
export async function readStrings(
  bytes: Uint8Array,
  fileName: string,
  options: LeStringsOptions = {},
): Promise<StringsByLanguage> {
  const name = nameOf(fileName)
  const json: StringsName = { ...name, form: 'json' }
  const found = await inFile(fileName, async () => {
    if (name.form !== 'binary') return readTexts(bytes, name)
    return readTexts(await convertStrings(bytes, name, json, converting(options)), json)
  })
  const byKey = ({ entries }: Texts): Strings =>
    Object.fromEntries(withTexts(entries).map(({ key, text }) => [key, text]))
  return Object.fromEntries(found.map((texts: Texts) => [texts.language ?? 'us', byKey(texts)]))
}

/** Writes one language, which the name gives. */
export function writeStrings(strings: Strings, fileName: string, options: LeStringsOptions = {}): Promise<Buffer> {
  const name = nameOf(fileName)
  const json = Buffer.from(JSON.stringify(strings, null, 1))
  return convertStrings(json, { ...name, form: 'json' }, name, converting(options)).catch(blame(fileName))
}
