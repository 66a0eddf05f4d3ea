// Puts the translations of PO files into GFF resources, and takes them out again.
import { type TaskContext, unlessFaulty } from '@modbuild/contract'
import { type GameText, languageId, originalOf, profileOf, Translations } from '@modbuild/games'
import { readBinary } from '../binary/reader.ts'
import { writeBinary } from '../binary/writer.ts'
import type { Gff, LocText } from '../model.ts'
import { type GffSettings, textOptions } from '../options.ts'
import { type FoundText, TextFinder } from './texts.ts'

/** A file that cannot be read has no texts. The task that builds it has said why. */
function open(bytes: Buffer | undefined, settings: GffSettings): { gff?: Gff; texts: FoundText[] } {
  const gff = bytes && unlessFaulty((): Gff => readBinary(bytes))
  return {
    gff,
    texts: gff ? new TextFinder(textOptions(settings), profileOf({ game: settings.game })).find(gff.root) : [],
  }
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
  const { gff, texts } = open(bytes, settings)
  if (!gff) return undefined
  const [translations, options] = [await Translations.open(context, resource, texts), textOptions(settings)]
  let isChanged = false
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
      isChanged = true
    }
  }
  return isChanged ? writeBinary(gff) : undefined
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
  const [{ gff, texts }, inSource] = [open(resource, settings), new Set(open(source, settings).texts.flatMap(keysOf))]
  const finder = new TextFinder(textOptions(settings), profileOf({ game: settings.game }))
  let isChanged = false
  for (const { value } of texts) {
    const kept = value.texts.filter((each: LocText): boolean => {
      const key = `${finder.codeOf(each.language)} ${originalOf(finder.readable(each))}`
      return inSource.has(key) || !translated.has(key)
    })
    if (kept.length === value.texts.length || kept.length === 0) continue
    value.texts = kept
    isChanged = true
  }
  return gff && isChanged ? writeBinary(gff) : resource
}
