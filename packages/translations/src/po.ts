// Reads and writes gettext's PO files. The library takes nearly any text for one, and gives no lines. So the form of
// each line is checked here first, and the library reads one entry at a time.
import { fileNameOf, InputError, SourceText } from '@modbuild/contract'
import { type GameProfile, type Language, languagesOf, parseLanguage } from '@modbuild/games'
import { decodeText, getEncoding } from '@modbuild/io'
import { type GetTextTranslation, type GetTextTranslationRecord, po } from 'gettext-parser'

export interface PoEntry {
  readonly context: string
  readonly original: string
  readonly translation: string
  readonly comments: NonNullable<GetTextTranslation['comments']>
  /** gettext keeps such an entry as a comment, in case its text comes back. */
  readonly isObsolete?: boolean
  /** This is the line of its `msgstr`. */
  readonly line?: number
}

export interface PoFile {
  readonly header?: PoEntry
  readonly entries: readonly PoEntry[]
  /** A template has none. */
  readonly language?: Language
}

/** Two entries with the same key are for the same text. */
export function keyOf({ context, original }: Pick<PoEntry, 'context' | 'original'>): string {
  return `${context}\0${original}`
}

const STATEMENT = /^(?:(msgctxt|msgid|msgstr)[ \t]*)?"([^"\\]*(?:\\.[^"\\]*)*)"$/
/** Each keyword may follow these. */
const AFTER: Readonly<Record<string, readonly string[]>> = {
  msgctxt: [''],
  msgid: ['', 'msgctxt'],
  msgstr: ['msgid'],
}
const QUOTING =
  'A text stands in straight double quotes, on one line. Inside it, write \\" for a quote and \\n for a line break.'

function syntaxError(line: number, message: string, hint?: string): InputError {
  return new InputError('po/syntax', message, { line, column: 1, hint })
}

/** A file that is not Unicode is in the encoding that its header names. */
function textOf(bytes: Buffer): string {
  const charset = /"Content-Type:[^"]*charset=([\w-]+)/i.exec(bytes.toString('latin1', 0, 1 << 16))?.[1]
  const isOther = charset !== undefined && !/^(utf-?(8|16)|charset|ascii)/i.test(charset)
  return decodeText(bytes, { fallback: isOther ? getEncoding(charset) : undefined })
}

function keywordOf(statement: string, line: number): string | undefined {
  if (/^(msgid_plural|msgstr\[)/.test(statement)) throw syntaxError(line, 'The games have no plural forms')
  const [, keyword, text] = STATEMENT.exec(statement) ?? []
  if (text === undefined) throw syntaxError(line, 'This line is no comment, msgctxt, msgid, msgstr or text', QUOTING)
  const unknown = text.match(/\\./g)?.find((escaped: string): boolean => !'ntr"\\'.includes(escaped[1]))
  if (unknown) throw syntaxError(line, `${unknown} has no meaning in a text`, 'Write a backslash as \\\\.')
  return keyword
}

function readEntries(text: string): PoEntry[] {
  const entries: PoEntry[] = []
  let open = { lines: [] as string[], keyword: '', line: 0, isObsolete: false }
  const close = (): void => {
    const [{ msgctxt = '', msgid, msgstr, comments = {} }] = Object.values(
      po.parse(open.lines.join('\n')).translations,
    ).flatMap(Object.values)
    const { line, isObsolete } = open
    entries.push({ context: msgctxt, original: msgid, translation: msgstr[0], comments, isObsolete, line })
    open = { lines: [], keyword: '', line: 0, isObsolete: false }
  }
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const [line, whole] = [index + 1, raw.trim()]
    const statement = whole.replace(/^#~\|/, '#|').replace(/^#~\s*/, '')
    if (statement === '') continue
    const keyword = statement[0] === '#' ? '' : keywordOf(statement, line)
    if (open.keyword === 'msgstr' && keyword !== undefined && keyword !== 'msgstr') close()
    if (keyword === undefined ? open.keyword === '' : !(AFTER[keyword] ?? ['']).includes(open.keyword)) {
      throw syntaxError(
        line,
        'This line is out of place',
        'An entry has its comments, a msgctxt, a msgid and a msgstr.',
      )
    }
    if (keyword) Object.assign(open, { keyword, line, isObsolete: whole.startsWith('#~') })
    open.lines.push(statement.replace(/^(msg\w+)"/, '$1 "'))
  }
  if (open.keyword === 'msgstr') close()
  else if (open.keyword !== '') throw syntaxError(open.line, 'This entry has no msgstr')
  return entries
}

function languageOf(path: string, header: PoEntry | undefined, profile: GameProfile): Language {
  const stated = /^Language:(.*)$/im.exec(header?.translation ?? '')?.[1].trim()
  const [inHeader, inName] = [stated ?? '', fileNameOf(path).split('.').at(-2) ?? ''].map(parseLanguage)
  const known = languagesOf(profile)
  const details = { line: header?.line ?? 1, column: 1 }
  if (inHeader && inName && inHeader.name !== inName.name) {
    const message = `The name of this file says ${inName.name}, and its header says ${inHeader.name}`
    throw new InputError('po/language', message, { ...details, hint: 'Correct the one that is wrong.' })
  }
  const language = inName?.isFeminine || !stated ? inName : inHeader
  if (language && known.includes(language.name)) return language
  const name = language?.name ?? stated
  const message = name ? `The game has no language "${name}"` : 'This file does not say which language it has'
  const hint = `Name it like de.po or german.po. The game's languages are ${known.join(', ')}.`
  throw new InputError('po/language', message, { ...details, hint })
}

export function readPo(bytes: Buffer, path: string, profile: GameProfile): PoFile {
  const text = textOf(bytes)
  const conflict = new SourceText(text).mergeConflict()
  if (conflict) throw conflict
  const all = readEntries(text)
  const header = all.find(({ context, original }: PoEntry): boolean => context === '' && original === '')
  const entries = all.filter((entry: PoEntry): boolean => entry !== header)
  const seen = new Map<string, PoEntry>()
  for (const entry of entries.filter(({ isObsolete }: PoEntry): boolean => !isObsolete)) {
    const key = keyOf(entry)
    const message = `The entry at line ${seen.get(key)?.line} is for the same text`
    if (seen.has(key)) throw new InputError('po/duplicate', message, { line: entry.line, column: 1 })
    seen.set(key, entry)
  }
  return { header, entries, language: languageOf(path, header, profile) }
}

/** gettext's checks want each of these fields. Those that a file has already are kept. */
function headersOf({ header, language }: PoFile): Record<string, string> {
  const stated = Array.from(header?.translation.matchAll(/^([^:\n]+):[ \t]*(.*)$/gm) ?? [], (match) => match.slice(1))
  const blank = ['Project-Id-Version', 'PO-Revision-Date', 'Last-Translator', 'Language-Team', 'Language']
  const headers = Object.fromEntries([...blank.map((name: string): string[] => [name, '']), ...stated])
  headers.Language ||= language?.code ?? ''
  const fixed = { 'Content-Type': 'text/plain; charset=UTF-8', 'Content-Transfer-Encoding': '8bit' }
  return { ...headers, 'MIME-Version': '1.0', ...fixed }
}

/** Writes UTF-8, with the entries in their order. */
export function writePo(file: PoFile): Buffer {
  const [translations, obsolete]: GetTextTranslationRecord[] = [Object.create(null), Object.create(null)]
  const order = new Map<GetTextTranslation, number>()
  const top: PoEntry = { context: '', original: '', translation: '', comments: file.header?.comments ?? {} }
  for (const { context, original, translation, comments, isObsolete } of [top, ...file.entries]) {
    const [table, block] = [isObsolete ? obsolete : translations, { msgid: original, msgstr: [translation], comments }]
    table[context] ??= Object.create(null)
    table[context][original] = Object.assign(block, { msgctxt: context })
    order.set(block, order.size)
  }
  const sort = (a: GetTextTranslation, b: GetTextTranslation): number => (order.get(a) ?? 0) - (order.get(b) ?? 0)
  return po.compile({ charset: 'utf-8', headers: headersOf(file), translations, obsolete }, { sort })
}
