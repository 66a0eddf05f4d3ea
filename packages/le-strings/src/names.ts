/** Maps the games' codes to the names that existing tools give them. SK is Korean and CH Chinese. */
export const LANGUAGES: Readonly<Record<string, string>> = {
  us: 'English',
  de: 'German',
  es: 'Spanish',
  fr: 'French',
  it: 'Italian',
  nl: 'Dutch',
  dk: 'Danish',
  se: 'Swedish',
  cz: 'Czech',
  pl: 'Polish',
  ru: 'Russian',
  jp: 'Japanese',
  sk: 'Korean',
  ch: 'Chinese',
}

export const LANGUAGE_HINT: string = `The languages are ${Object.keys(LANGUAGES).join(', ').toUpperCase()}.`

export const EXTENSION = '.le_strings'

export type StringsForm = 'binary' | 'json' | 'yaml' | 'xml' | 'csv' | 'cxt'

export interface StringsName {
  /** This is the name without its language or extension, such as `static` or `platform_pc`. */
  readonly table: string
  readonly language?: string
  readonly form: StringsForm
  /** Says whether the name has `.le_strings` in it. */
  readonly isMarked: boolean
}

const NAME = new RegExp(
  `^(.+?)(?:_(${Object.keys(LANGUAGES).join('|')}))?(\\.le_strings)?(?:\\.(json|ya?ml|xml|csv|cxt))?$`,
)

/** Takes a path too. Gives nothing for a name with neither `.le_strings` nor the extension of a text form. */
export function parseStringsName(path: string): StringsName | undefined {
  const [, table, language, mark, extension] = NAME.exec(path.replace(/.*[/\\:]/, '').toLowerCase()) ?? []
  if (!mark && !extension) return undefined
  const form = extension === 'yml' ? 'yaml' : ((extension ?? 'binary') as StringsForm)
  return { table, language, form, isMarked: mark !== undefined }
}

/** Finds a language by its code or its English name, in any case. People often write `en` for `us`. */
export function languageCode(word: string): string | undefined {
  const wanted = word.trim().toLowerCase()
  if (wanted === 'en') return 'us'
  return Object.keys(LANGUAGES).find((code) => code === wanted || LANGUAGES[code].toLowerCase() === wanted)
}

export function stringsFileName(table: string, language: string | undefined): string {
  return `${table}${language ? `_${language}` : ''}${EXTENSION}`
}

export function formatHash(hash: number): string {
  return `0x${hash.toString(16).toUpperCase().padStart(8, '0')}`
}
