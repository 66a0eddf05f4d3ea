// The languages of translations, and what the plugin for PO files shares with the formats that hold texts.
import type { Task } from '@modbuild/contract'
import type { GameProfile } from './profile.ts'

/** All PO files of a target stand for this name. Its task has the translations as parts. */
export const CATALOG = 'translations.po'
export const CATALOG_TASK = 'translations/catalog'
/** These are the parts that list the languages, and that hold the entries which have no context. */
export const [LANGUAGES_PART, ANY_RESOURCE] = ['languages', 'anywhere']

/** Lines are a part of their own, so that an entry which has only moved rebuilds nothing. */
export function linesPart(resource: string): string {
  return `lines of ${resource}`
}

export interface Language {
  /** This is gettext's code, such as `de` or `de@feminine`. */
  readonly code: string
  /** This is the name that the games' profiles use. */
  readonly name: string
  readonly isFeminine: boolean
}

export type CatalogEntry = readonly [code: string, where: string, original: string, translation: string]

/** One text that a player can read. */
export interface GameText {
  /** It tells the text from others of its resource, as a field's label does. */
  readonly where: string
  readonly text: string
  /** This tells a translator more. */
  readonly note?: string
  /** The text may be a copy from this other resource. It then shares that one's translation. */
  readonly copyOf?: string
  /** The source itself has these translations, by their codes. */
  readonly own?: Readonly<Record<string, string>>
}

/** A plugin provides this as `texts`. */
export interface TextLister {
  accepts(resource: string): boolean
  /** Its input is the name of a resource. It gives nothing if that does not build. */
  readonly task: Task<readonly GameText[] | undefined>
}

const NAMES: Readonly<Record<string, string>> = {
  en: 'english',
  fr: 'french',
  de: 'german',
  it: 'italian',
  es: 'spanish',
  pl: 'polish',
  ko: 'korean',
  zh_TW: 'chinese-traditional',
  zh_CN: 'chinese-simplified',
  ja: 'japanese',
  nl: 'dutch',
  da: 'danish',
  sv: 'swedish',
  cs: 'czech',
  ru: 'russian',
}
const ALIASES: Readonly<Record<string, string>> = { zh: 'zh_cn', chinese: 'zh_cn', zh_hans: 'zh_cn', zh_hant: 'zh_tw' }

/** Takes a code or a name, such as `de`, `de-AT`, `German` or `de@feminine`. */
export function parseLanguage(word: string): Language | undefined {
  const [, stem, feminine] = /^(.*?)([@_]feminine)?$/s.exec(word.trim().toLowerCase().replaceAll('-', '_')) as string[]
  const find = (wanted: string): [string, string] | undefined =>
    Object.entries(NAMES).find(([code, name]) => code.toLowerCase() === wanted || name.replace('-', '_') === wanted)
  const found = find(Object.hasOwn(ALIASES, stem) ? ALIASES[stem] : stem) ?? find(stem.replace(/_[a-z]{2}$/, ''))
  return found && { code: found[0] + (feminine ? '@feminine' : ''), name: found[1], isFeminine: !!feminine }
}

/** Gives the names of the languages that a game can show. A game whose files store no language takes any. */
export function languagesOf({ saintsRow, languageNames }: GameProfile): string[] {
  const numbered = Object.keys(languageNames)
  if (numbered.length > 0) return numbered
  return Object.values(NAMES).filter((name) => !saintsRow || name !== NAMES.zh_TW)
}

/** Gives the id under which a GFF file stores a language's texts. */
export function languageId({ languageNames }: GameProfile, { name, isFeminine }: Language): number | undefined {
  return Object.hasOwn(languageNames, name) ? languageNames[name] * 2 + Number(isFeminine) : undefined
}

/** Gives a tag as it stands in a `msgctxt`, where spaces part the words. */
export function contextWord(tag: string): string {
  return tag.replace(/[^!-~]/g, '_')
}

/** Gives the `msgid` of a text. Spaces around it, the kind of its line ends and unseen characters are no part of that. */
export function originalOf(text: string): string {
  return text
    .trim()
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\n\t])\p{Cc}/gu, '\ufffd')
    .normalize()
}
