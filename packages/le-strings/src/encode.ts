import type { Diagnostic } from '@modbuild/contract'
import { inFile, type SaintsRowTraits } from '@modbuild/games'
import type { StringRecord } from './binary.ts'
import { type Charset, encodeText, needsCharlist, readCharlist, withoutCharlist } from './charlist.ts'
import { formatHash } from './names.ts'
import { type Entry, isHashKey } from './text-reader.ts'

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

function duplicateKey(entry: Entry, first: Entry): Diagnostic {
  const there =
    first.place.file === entry.place.file ? `line ${first.place.line}` : `${first.place.file}:${first.place.line}`
  const isSameKey = entry.key.toLowerCase() === first.key.toLowerCase() || isHashKey(entry.key) || isHashKey(first.key)
  const message = isSameKey
    ? `"${entry.key}" already has a text, at ${there}.`
    : `"${entry.key}" has the same hash, ${formatHash(entry.hash)}, as "${first.key}" at ${there}.`
  const hint = isSameKey ? 'Keep one of the two.' : 'The game knows a key only by its hash. Rename one of the two.'
  const code = isSameKey ? 'strings/repeated-key' : 'strings/same-hash'
  const related = [{ ...first.place, message: `"${first.key}" is defined here.` }]
  return { ...entry.place, severity: 'error', code, message, hint, related }
}

/** Keeps the first entry of each hash, and reports the others. */
export function withoutRepeats(entries: readonly Entry[], report: Report): Entry[] {
  const seen = new Map<number, Entry>()
  for (const entry of entries) {
    const { key, hash, text, place } = entry
    const first = seen.get(hash) ?? entry
    seen.set(hash, first)
    // Two mods may agree on a text.
    const isAgreed =
      first.place.file !== place.file && first.text === text && first.key.toLowerCase() === key.toLowerCase()
    if (first !== entry && !isAgreed) report(duplicateKey(entry, first))
  }
  return [...seen.values()]
}

/** Turns entries into records, and reports each that the game could not tell from another or could not show. */
export function encodeEntries(
  entries: readonly Entry[],
  { charset, charlist, state }: LanguageCharset,
  report: Report,
): StringRecord[] {
  const records: StringRecord[] = []
  let hasAskedForList = false
  for (const { key, hash, text, place } of withoutRepeats(entries, report)) {
    const { units, unknown } = encodeText(text, charset)
    records.push({ hash, units })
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
  return records
}
