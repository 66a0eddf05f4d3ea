// A talk table holds one language. A target with the setting `language` gets its tables in that one, from a PO file.
import { InputError, type TaskContext } from '@modbuild/contract'
import { type GameText, gameProfile, type Language, parseLanguage, Translations } from '@modbuild/games'
import { type ByteString, type Encoding, readableText, restoreColours, tryEncode } from '@modbuild/io'
import { encodingOf, type TextSettings } from './options.ts'
import type { SourceEntry, TlkSource } from './read-source.ts'

export interface OwnTable {
  readonly source: TlkSource
  /** If the table is a patch to somebody else's, only the entries with these ids or names are the mod's. */
  readonly touched?: ReadonlySet<string>
}

/** Gives the usual text of an entry, and its feminine one. */
function textsOfEntry({ id, name, text, feminine }: SourceEntry, encoding: Encoding): GameText[] {
  const where = name ?? String(id)
  const usual = { where, text: readableText(text, encoding) }
  if (feminine === undefined) return [usual]
  return [usual, { where: `${where} feminine`, text: readableText(feminine, encoding), note: 'For a female player.' }]
}

export function textsOf({ source, touched }: OwnTable, settings: TextSettings): GameText[] {
  const encoding = encodingOf(source, settings)
  const own = source.entries.filter(({ id, name }: SourceEntry): boolean => touched?.has(String(id ?? name)) ?? true)
  return own.flatMap((entry) => textsOfEntry(entry, encoding)).filter(({ text }) => text.trim() !== '')
}

function wantedLanguage(word: string, { languages }: Translations): Language {
  const language = parseLanguage(word)
  if (language && languages.some(({ code }: Language): boolean => code === language.code)) return language
  const hint = `Run "modbuild translate ${word}", and put that file among the sources of this target.`
  throw new InputError('po/language', `The target's language is "${word}", but it has no PO file for that`, { hint })
}

/** An entry that has no translation keeps its original. */
export async function translateTable(
  context: TaskContext,
  resource: string,
  table: OwnTable,
  settings: TextSettings,
): Promise<TlkSource> {
  const { source } = table
  const translations = await Translations.open(context, resource, textsOf(table, settings))
  const word = context.setting<string>('language')
  if (word === undefined) return source
  const numberOf = (name: string = ''): number | undefined => gameProfile(settings.game).languageNames[name]
  if (numberOf(parseLanguage(word)?.name) === source.language) return source
  const { code, name } = wantedLanguage(word, translations)
  const header = { version: source.version, language: numberOf(name) ?? source.language }
  const [from, to] = [encodingOf(source, settings), encodingOf(header, settings)]
  const translated = async (text: GameText | undefined, into: string): Promise<ByteString | undefined> => {
    const found = text && translations.find(text, into)
    return found && translations.encode(found, to)
  }
  const inCodePage = (text: string): ByteString =>
    tryEncode(to, text)?.toString('latin1') ??
    [...text].map((each) => tryEncode(to, each)?.toString('latin1') ?? '?').join('')
  const kept = (bytes: ByteString): ByteString =>
    from === to ? bytes : restoreColours(readableText(bytes, from), inCodePage)
  const entries: SourceEntry[] = []
  for (const entry of source.entries) {
    const [usual, female] = textsOfEntry(entry, from)
    const text = await translated(usual, code)
    const feminine = (await translated(female ?? usual, `${code}@feminine`)) ?? (await translated(female, code))
    const untranslated = text === undefined && entry.feminine !== undefined ? kept(entry.feminine) : undefined
    entries.push({ ...entry, text: text ?? kept(entry.text), feminine: feminine ?? untranslated })
  }
  return { ...header, entries }
}
