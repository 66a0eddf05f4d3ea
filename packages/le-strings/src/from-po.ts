// The mod's English texts are the originals. A PO file gives them in another language.
import type { TaskContext } from '@modbuild/contract'
import { type GameText, Translations } from '@modbuild/games'
import { languageCode } from './names.ts'
import { type Entry, withTexts } from './text-reader.ts'

type Languages = ReadonlyMap<string | undefined, { readonly entries: readonly Entry[] }>

function originalsOf(languages: Languages): Entry[] {
  const entries = (languages.get('us') ?? [...languages.values()].find((each) => each.entries.length > 0))?.entries
  return withTexts(entries ?? []).filter(({ text }: Entry): boolean => text.trim() !== '')
}

function asText({ key, text }: Entry): GameText {
  return { where: key, text }
}

export function textsOf(languages: Languages): GameText[] {
  return originalsOf(languages).map(asText)
}

/** Gives the translations by the game's code for their language. A text that a source has in a language stays. */
export async function entriesFromPo(
  context: TaskContext,
  group: string,
  languages: Languages,
): Promise<Map<string, Entry[]>> {
  const translations = await Translations.open(context, group, textsOf(languages))
  const added = new Map<string, Entry[]>()
  for (const { code, name } of translations.languages.filter(({ isFeminine }) => !isFeminine)) {
    const [language, entries] = [languageCode(name.split('-')[0]) as string, [] as Entry[]]
    const own = new Map(languages.get(language)?.entries.map(({ hash, text }: Entry) => [hash, text]))
    for (const original of originalsOf(languages)) {
      const [found, text] = [translations.find(asText(original), code), own.get(original.hash)]
      if (!found) continue
      if (text === undefined) entries.push({ ...original, text: found.text, place: await found.place() })
      else await translations.keepOwn(text, found)
    }
    if (entries.length > 0) added.set(language, entries)
  }
  return added
}
