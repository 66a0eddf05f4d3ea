// Puts the translations of PO files into GFF resources, and takes them out again.
import { memoize, type TaskContext, unlessFaulty } from '@modbuild/contract'
import { type GameText, languageId, originalOf, profileOf, Translations } from '@modbuild/games'
import { openTexts, type TextEditor } from '../binary/text-editor.ts'
import type { LocString, LocText } from '../model.ts'
import { type GffSettings, textOptions } from '../options.ts'
import { type FoundText, LANDMARKS, TextFinder } from './texts.ts'

const finders = memoize((json: string): TextFinder => {
  const settings: GffSettings = JSON.parse(json)
  return new TextFinder(textOptions(settings), profileOf({ game: settings.game }))
})

function finderFor({ game, encoding }: GffSettings): TextFinder {
  return finders(JSON.stringify({ game, encoding }))
}

/** A file that cannot be read has no texts. The task that builds it has said why. */
function open(bytes: Buffer | undefined, settings: GffSettings): { file?: TextEditor; texts: FoundText[] } {
  const file = bytes && unlessFaulty((): TextEditor => openTexts(bytes, LANDMARKS))
  return { file, texts: file ? finderFor(settings).find(file.root) : [] }
}

export async function listTexts(
  context: TaskContext,
  resource: string,
  settings: GffSettings,
): Promise<GameText[] | undefined> {
  const file = await context.resource(resource)
  return file && open(file.bytes, settings).texts.map(({ value, ...text }: FoundText): GameText => text)
}

export async function translateGff(
  context: TaskContext,
  resource: string,
  bytes: Buffer,
  settings: GffSettings,
): Promise<Uint8Array | undefined> {
  const { file, texts } = open(bytes, settings)
  if (!file) return undefined
  const [translations, options] = [await Translations.open(context, resource, texts), textOptions(settings)]
  const changed = new Set<LocString>()
  for (const each of translations.languages) {
    const language = languageId(profileOf({ game: settings.game }), each)
    if (language === undefined) continue
    for (const found of texts) {
      const [translation, own] = [translations.find(found, each.code), found.own?.[each.code]]
      if (translation && own !== undefined) await translations.keepOwn(own, translation)
      if (!translation || own !== undefined) continue
      const text = await translations.encode(translation, options.languageEncoding(language))
      if (text === undefined) continue
      found.value.texts = [...found.value.texts.filter((other) => other.language !== language), { language, text }]
      changed.add(found.value)
    }
  }
  return changed.size > 0 ? file.save(changed) : undefined
}

/**
 * Gives a resource without the texts that a build has added to it. `translated` has the code of a language, a space
 * and the text, for each translation of the PO files. Those that the `source` has itself stay.
 */
export function withoutTranslations(
  resource: Buffer,
  source: Buffer | undefined,
  translated: ReadonlySet<string>,
  settings: GffSettings,
): Buffer {
  const keysOf = ({ own = {} }: FoundText): string[] =>
    Object.entries(own).map(([code, text]): string => `${code} ${originalOf(text)}`)
  const [{ file, texts }, inSource] = [open(resource, settings), new Set(open(source, settings).texts.flatMap(keysOf))]
  const finder = finderFor(settings)
  const changed = new Set<LocString>()
  for (const { value } of texts) {
    const kept = value.texts.filter((each: LocText): boolean => {
      const key = `${finder.codeOf(each.language)} ${originalOf(finder.readable(each))}`
      return inSource.has(key) || !translated.has(key)
    })
    if (kept.length === value.texts.length || kept.length === 0) continue
    value.texts = kept
    changed.add(value)
  }
  return file && changed.size > 0 ? file.save(changed) : resource
}
