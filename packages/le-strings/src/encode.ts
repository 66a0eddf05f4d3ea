import type { Diagnostic } from '@modbuild/contract'
import { inFile, type SaintsRowTraits } from '@modbuild/games'
import type { StringRecord } from './binary.ts'
import { mergeTexts } from './changes.ts'
import { type Charset, encodeText, needsCharlist, readCharlist, withoutCharlist } from './charlist.ts'
import type { Entry } from './text-reader.ts'

/** Retail tables of the languages without a charlist go beyond Latin-1 only for punctuation and signs. */
const FOREIGN = /[\u0100-\u0151\u0154-\u02ff\u0370-\u1fff\u2123-\ud7ff]/

export type Report = (diagnostic: Diagnostic) => void

export interface NamedBytes {
  readonly path: string
  readonly bytes: Uint8Array
}

/** Describes how one language of one game stores its text. */
export interface LanguageCharset {
  readonly charset: Charset
  /** This is the charlist's name, whether or not it is at hand. */
  readonly charlist: string
  /** `optional` means that the game has a list that is not at hand, but Latin-1 needs none. */
  readonly state: 'listed' | 'missing' | 'optional' | 'plain'
}

export async function charsetOf(
  language: string | undefined,
  { charlistExtension }: SaintsRowTraits,
  find: (name: string) => Promise<NamedBytes | undefined>,
): Promise<LanguageCharset> {
  const charlist = `charlist_${language ?? '<language>'}.${charlistExtension}`
  const file = language === undefined ? undefined : await find(charlist)
  if (file) return { charlist, state: 'listed', charset: inFile(file.path, () => readCharlist(file.bytes)) }
  const state = needsCharlist(language) ? 'missing' : charlistExtension === 'dat' || !language ? 'optional' : 'plain'
  return { charlist, state, charset: withoutCharlist(language) }
}

function describeCharacter(character: string): string {
  return `${JSON.stringify(character)} (U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')})`
}

/** Lays entries over a table's records, and reports each that the game could not tell from another or could not show. */
export function encodeEntries(
  entries: readonly Entry[],
  { charset, charlist, state }: LanguageCharset,
  report: Report,
  base: readonly StringRecord[] = [],
): StringRecord[] {
  const merged = mergeTexts(base, entries, report)
  const kept = new Set(merged)
  const records = new Map<number, StringRecord>()
  let hasAskedForList = false
  for (const { key, hash, text, place } of entries.filter((entry: Entry): boolean => kept.has(entry))) {
    const { units, unknown } = encodeText(text, charset)
    records.set(hash, { hash, units })
    const needsList = state === 'missing' ? unknown.length > 0 : state === 'optional' && /[\u0100-\ud7ff]/.test(text)
    if (needsList && !hasAskedForList) {
      hasAskedForList = true
      const message = `The text of "${key}" has characters above U+00FF, and ${charlist}, which gives their font slots, is not at hand.`
      const hint = 'Point at the game, or at a folder that holds the file, with --game-data.'
      const severity = state === 'missing' ? 'error' : 'warning'
      report({ ...place, severity, code: 'strings/no-charlist', message, hint })
    }
    const foreign = state === 'plain' ? FOREIGN.exec(text)?.[0] : undefined
    if (foreign) {
      const message = `The text of "${key}" has ${describeCharacter(foreign)}, which this language's font is unlikely to have.`
      report({ ...place, severity: 'warning', code: 'strings/foreign-character', message })
    }
    if (unknown.length > 0 && state !== 'missing') {
      const holder = state === 'listed' ? charlist : 'a string table'
      const message = `The text of "${key}" has ${unknown.slice(0, 8).map(describeCharacter).join(', ')}, for which ${holder} has no place.`
      report({ ...place, severity: 'error', code: 'strings/bad-character', message })
    }
  }
  return merged.map((each) => records.get(each.hash) ?? (each as StringRecord))
}
