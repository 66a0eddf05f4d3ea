// Brings the entries of a PO file into step with the mod's texts, and loses no translation.
import { groupBy } from '@modbuild/contract'
import { keyOf, type PoEntry } from './po.ts'

export interface ExportedText extends Pick<PoEntry, 'context' | 'original'> {
  /** This is the project path of the source. */
  readonly file: string
  readonly note?: string
  /** The source itself has these translations, by their codes. */
  readonly own?: Readonly<Record<string, string>>
}

/** A reworded text keeps at least this share of its words. */
const ALIKE = 0.4
/** Past this many comparisons in one context, texts are not searched for likeness. */
const LIKENESS_LIMIT = 250_000

export function isFuzzy({ comments }: PoEntry): boolean {
  return /\bfuzzy\b/.test(comments.flag ?? '')
}

function wordsOf({ original }: Pick<PoEntry, 'original'>): Set<string> {
  return new Set(original.toLowerCase().match(/\p{Ideographic}|[\p{L}\d]+/gu))
}

/** Pairs the new texts of one context with its lost entries. If it has just one of each, they are the same. */
function reworded(
  texts: readonly ExportedText[],
  lost: readonly PoEntry[],
  isOnlyText: boolean,
): [ExportedText, PoEntry][] {
  if (isOnlyText && lost.length === 1) return [[texts[0], lost[0]]]
  if (texts.length * lost.length > LIKENESS_LIMIT) return []
  const olds = lost.map(wordsOf)
  const scored = texts.flatMap((text: ExportedText) => {
    const words = [...wordsOf(text)]
    const share = (old: Set<string>): number =>
      words.filter((word: string): boolean => old.has(word)).length / Math.max(words.length, old.size, 1)
    return lost.map((entry: PoEntry, index: number) => ({ text, entry, score: share(olds[index]) }))
  })
  const taken = new Set<object>()
  return scored
    .filter(({ score }): boolean => score >= ALIKE)
    .sort((a, b): number => b.score - a.score)
    .filter(({ text, entry }): boolean => !taken.has(text) && !taken.has(entry) && !!taken.add(text).add(entry))
    .map(({ text, entry }): [ExportedText, PoEntry] => [text, entry])
}

/** The mark stays until a translator removes it, and with it the text that the translation was made for. */
function markedStale(entry: PoEntry): PoEntry {
  if (isFuzzy(entry) && entry.comments.previous) return entry
  const flag = isFuzzy(entry) ? entry.comments.flag : ['fuzzy', entry.comments.flag].filter(Boolean).join(', ')
  return { ...entry, comments: { ...entry.comments, flag, previous: `msgid ${JSON.stringify(entry.original)}` } }
}

/** A translation whose text is gone goes to the end as an obsolete entry. `code` is the file's language. */
export function updateEntries(old: readonly PoEntry[], texts: readonly ExportedText[], code: string = ''): PoEntry[] {
  const worthKeeping = old.filter(({ translation, comments }) => translation !== '' || comments.translator)
  // Of two entries for one text, the one in use must win.
  const byKey = new Map(
    worthKeeping.toSorted((a, b) => Number(!a.isObsolete) - Number(!b.isObsolete)).map((each) => [keyOf(each), each]),
  )
  const origins = new Map(texts.map((text: ExportedText) => [text, byKey.get(keyOf(text))]))
  const lost = new Set(byKey.values())
  for (const entry of origins.values()) if (entry) lost.delete(entry)

  // The same text has another context after its file or its tag was renamed.
  const moved = groupBy([...lost], ({ original }: PoEntry): string => original)
  for (const text of texts.filter((each: ExportedText): boolean => !origins.get(each))) {
    const entry = moved.get(text.original)?.[0]
    if (entry) origins.set(text, entry)
    if (entry) lost.delete(entry)
  }
  const inUse = [...lost].filter(({ isObsolete, translation }: PoEntry): boolean => !isObsolete && translation !== '')
  const lostIn = groupBy(inUse, ({ context }: PoEntry): string => context)
  for (const [context, all] of groupBy(texts, (text: ExportedText): string => text.context)) {
    const fresh = all.filter((text: ExportedText): boolean => !origins.get(text))
    for (const [text, entry] of reworded(fresh, lostIn.get(context) ?? [], all.length === 1 && fresh.length === 1)) {
      origins.set(text, markedStale(entry))
      lost.delete(entry)
    }
  }
  const entries = texts.map((text: ExportedText): PoEntry => {
    const { context, original, file, note, own } = text
    const { translation, comments } = origins.get(text) ?? {}
    const all = { ...comments, reference: file, extracted: note }
    return { context, original, translation: translation || (own?.[code] ?? ''), comments: all }
  })
  const obsolete = Array.from(lost, ({ comments: { reference, extracted, ...comments }, ...entry }): PoEntry => {
    return { ...entry, comments, isObsolete: true }
  })
  return [...entries, ...obsolete]
}
