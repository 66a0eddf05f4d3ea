import { type Diagnostic, nearest, type Place, quoted, suggesting, unlessFaulty } from '@modbuild/contract'
import { gameProfile, modEncodings, NAME, NAME_HINT } from '@modbuild/games'
import {
  type ByteString,
  type Encoding,
  encodeOrKeep,
  fromBase64,
  KEPT_AS_UTF8,
  restoreColours,
  restoreStrayBytes,
} from '@modbuild/io'
import { SOUND_LIMIT } from './binary.ts'
import {
  type Document,
  type Fields,
  type ReadContext,
  type Shape,
  type SourceOptions,
  TLK_SHAPE,
  type Value,
  wholeNumber,
} from './documents/document.ts'
import { readDocument } from './documents/forms.ts'
import { isInUse, NONE, TLK_VERSIONS, type Tlk, type TlkEntry, type TlkVersion } from './model.ts'
import { encodingOf, usualVersion } from './options.ts'

export interface SourceEntry extends Omit<TlkEntry, 'id'> {
  /** An entry has an id, a name in lower case, or both. */
  readonly id?: number
  readonly name?: string
  readonly feminine?: ByteString
  place(): Place
}

export interface TlkSource extends Omit<Tlk, 'entries'> {
  readonly entries: readonly SourceEntry[]
}

/** A reference keeps 24 bits for the id, and above them says which table is meant. */
const LAST_ID = 0xffffff
/** A table has an entry for every id below its last, so a higher id costs hundreds of megabytes. */
const ID_LIMIT = 3_999_999
const V4_TEXT_LIMIT = 0xffff
const ONLY_IN = {
  sound: 'V3.0',
  soundLen: 'V3.0',
  volumeVariance: 'V3.0',
  pitchVariance: 'V3.0',
  soundId: 'V4.0',
} as const

export async function readTlkSource(bytes: Uint8Array, options: SourceOptions): Promise<TlkSource> {
  const { header, document, reader } = await readTlkDocument(bytes, options, TLK_SHAPE)
  const entries = document.records.flatMap((fields: Fields): SourceEntry | [] => reader.entry(fields) ?? [])
  return { ...header, entries }
}

interface TlkDocument {
  readonly header: Omit<Tlk, 'entries'>
  readonly document: Document
  readonly reader: EntryReader
  readonly context: ReadContext
}

/** Reads the settings of a source, or of a patch, which has those of its `base` unless it states its own. */
export async function readTlkDocument(
  bytes: Uint8Array,
  options: SourceOptions,
  shape: Shape,
  base?: Omit<Tlk, 'entries'>,
): Promise<TlkDocument> {
  const { form, settings } = options
  const context: ReadContext = { ...options, shape, isLenient: form === 'json' && settings.lenient && !base }
  const { fallback } = modEncodings(settings)
  let document = await readDocument(bytes, context, fallback)
  const { values } = document.settings
  const header = {
    version: base && !values.version ? base.version : versionOf(values.version, context),
    language: base && !values.language ? base.language : languageOf(values.language, context),
  }
  const encoding = encodingOf(header, settings)
  // A Polish sheet that is not Unicode is in the Polish code page, and only the sheet itself says that it is Polish.
  if ((form === 'csv' || form === 'tsv') && encoding !== fallback && encoding.name !== 'utf-8')
    document = await readDocument(bytes, context, encoding)
  const keepsReturns = form === 'xml' || /^(true|yes|1)$/i.test(values.carriageReturns?.text ?? '')
  const reader = new EntryReader({ ...context, version: header.version, encoding, keepsReturns })
  return { header, document, reader, context }
}

/** Puts entries in order, once each has its id. If two have one id, nwn_tlk keeps the later. */
export function toTlk(
  { version, language, entries }: TlkSource,
  idOf: (entry: SourceEntry) => number,
  { form, findings, settings }: SourceOptions,
): Tlk {
  const byId = new Map<number, SourceEntry>()
  for (const entry of entries) {
    const id = idOf(entry)
    const earlier = byId.get(id)
    if (earlier) {
      const named = [earlier, entry].find(({ name }: SourceEntry): boolean => name !== undefined)
      const message = `The id ${id} is also that of the entry on line ${earlier.place().line}`
      const details = { ...entry.place(), related: [{ ...earlier.place(), message: 'This is the earlier entry.' }] }
      const hint = named && `modbuild.lock.yaml keeps ${id} for "${named.name}".`
      if (form !== 'json' || named) findings.error('tlk/same-id', message, details, hint)
      else findings.warn('tlk/same-id', `${message}; the last that is not empty counts`, details)
    }
    if (!earlier || isInUse({ ...entry, id }, version)) byId.set(id, entry)
  }
  const numbered = Array.from(byId, ([id, { name, feminine, place, ...entry }]): TlkEntry => ({ ...entry, id }))
  const used = numbered.filter((entry: TlkEntry): boolean => isInUse(entry, version))
  const last = used.reduce((most: number, { id }: TlkEntry): number => Math.max(most, id), 0)
  const limit = version === 'V0.2' ? NONE - 1 : ID_LIMIT
  if (last > limit) {
    const { name, place } = byId.get(last) as SourceEntry
    const message = `The id ${last} is above ${limit}, the limit for a talk table`
    const hint = name
      ? `Check the number of "${name}" in modbuild.lock.yaml.`
      : 'Every unused id below it takes room too.'
    findings[settings.lenient && last <= LAST_ID ? 'warn' : 'error']('tlk/too-large', message, place(), hint)
  }
  return { version, language, entries: used.sort((a: TlkEntry, b: TlkEntry): number => a.id - b.id) }
}

function versionOf(value: Value | undefined, { settings, findings }: SourceOptions): TlkVersion {
  const stated = TLK_VERSIONS.find((version: TlkVersion): boolean => version === value?.text.trim().toUpperCase())
  if (value && !stated) {
    const message = `The version must be one of ${TLK_VERSIONS.join(', ')}, not ${quoted(value.text)}`
    findings[settings.lenient ? 'warn' : 'error']('tlk/version', message, value.place())
  }
  return stated ?? usualVersion(settings)
}

function languageOf(value: Value | undefined, context: ReadContext): number {
  if (!value || /^\s*[-\d]/.test(value.text)) return wholeNumber(value, 'The language', 0x7fffffff, context) ?? 0
  const { languageNames } = gameProfile(context.settings.game)
  const [names, wanted] = [Object.keys(languageNames), value.text.trim().toLowerCase()]
  if (names.includes(wanted)) return languageNames[wanted]
  const hint = `Give its number${names.length > 0 ? `, or one of ${names.join(', ')}` : ''}.`
  const details = { ...value.place(), hint, ...suggesting(value.text, nearest(value.text, names)) }
  context.findings.error('tlk/language', `There is no language ${quoted(value.text)}`, details)
  return 0
}

/** Adds what the settings at the top of a source say about its entries. */
interface TableContext extends ReadContext {
  readonly version: TlkVersion
  readonly encoding: Encoding
  readonly keepsReturns: boolean
}

class EntryReader {
  readonly #context: TableContext
  readonly #names = new Map<string, Value>()

  constructor(context: TableContext) {
    this.#context = context
  }

  entry({ values, place }: Fields): SourceEntry | undefined {
    const { findings, version, isLenient } = this.#context
    const id = this.#id(values.id)
    const name = this.#name(values.name, id !== undefined)
    if (!values.id && !values.name)
      findings.error('tlk/missing-key', 'This entry has neither an id nor a name', place())
    if (id === undefined && name === undefined) return undefined
    for (const [key, needed] of Object.entries(ONLY_IN)) {
      const value = values[key]
      if (!value || needed === version) continue
      findings.error('tlk/cannot-hold', `Only a ${needed} table has "${key}", and this is ${version}`, value.place())
    }
    return {
      id,
      name,
      text: values.text64 ? this.#raw(values.text64, values.text) : (this.#text(values.text) ?? ''),
      feminine: this.#text(values.feminine),
      sound: this.#sound(values.sound),
      // nwn_tlk drops an entry that has only a length.
      soundLen: isLenient && !values.text && !values.sound ? undefined : this.#seconds(values.soundLen),
      volumeVariance: wholeNumber(values.volumeVariance, 'A variance', NONE, this.#context) || undefined,
      pitchVariance: wholeNumber(values.pitchVariance, 'A variance', NONE, this.#context) || undefined,
      soundId: wholeNumber(values.soundId, "A sound's id", NONE - 1, this.#context),
      place,
    }
  }

  #id(value: Value | undefined): number | undefined {
    const id = wholeNumber(value, 'An id', NONE - 1, this.#context)
    if (id === undefined || id <= LAST_ID || this.#context.version === 'V0.2') return id
    const hint = `Ids count from 0 within the table. If this is the number that refers to the entry, write ${id % (LAST_ID + 1)}.`
    const message = `The id ${id} is above ${LAST_ID}, the last that a game can reach`
    this.#context.findings.error('tlk/bad-value', message, value?.place(), hint)
    return undefined
  }

  #name(value: Value | undefined, hasId: boolean): string | undefined {
    // nwn_tlk passes over keys that it does not know, so beside an id this one may be somebody's note.
    if (!value || (this.#context.isLenient && hasId)) return undefined
    const name = value.text.trim().toLowerCase()
    const twin = this.#names.get(name)
    this.#names.set(name, value)
    if (NAME.test(name) && !twin) return name
    const { findings } = this.#context
    if (twin) {
      const details = { ...value.place(), related: [{ ...twin.place(), message: 'The name is first given here.' }] }
      findings.error('tlk/same-name', `The name "${name}" is also on line ${twin.place().line}`, details)
    } else findings.error('tlk/bad-name', `${quoted(value.text)} cannot be a name`, value.place(), NAME_HINT)
    return undefined
  }

  #text(value: Value | undefined): ByteString | undefined {
    if (!value) return undefined
    const { form, findings, version, encoding, keepsReturns, isLenient } = this.#context
    // nwn_tlk drops every CR. In a sheet, a CR is how the editor ends lines.
    const withoutReturns = form === 'json' ? value.text.replaceAll('\r', '') : value.text.replace(/\r\n?/g, '\n')
    const text = keepsReturns ? value.text : withoutReturns
    // nwn_tlk itself leaves raw the bytes below A0 that the code page lacks.
    if (/[\udca0-\udcff]/u.test(text)) {
      const message = 'This text is not UTF-8, and its bytes go into the game as they are'
      const hint = `That is right only if the file was saved as ${encoding.name}.`
      findings.warn('tlk/not-utf8', message, value.place(), hint)
    }
    const encode = (part: string): ByteString => encodeKeepingStrays(part, encoding)
    const refuse = ({ code, message, hint }: Diagnostic): void => {
      if (isLenient) findings.warn(code, `${message}, ${KEPT_AS_UTF8}`, value.place(), hint)
      else findings.error(code, message, value.place(), `${hint} The table's "language" also chooses one.`)
    }
    const bytes = unlessFaulty(() => (form === 'json' ? encode(text) : restoreColours(text, encode)), refuse)
    if (bytes && version === 'V4.0' && bytes.length > V4_TEXT_LIMIT) {
      const message = `This text has ${bytes.length} bytes, and a V4.0 table holds ${V4_TEXT_LIMIT}`
      findings.error('tlk/cannot-hold', message, value.place())
    }
    return bytes ?? encodeOrKeep(text, encoding)
  }

  #raw(value: Value, rival: Value | undefined): ByteString {
    const bytes = fromBase64(value.text)
    if (!bytes || rival || (this.#context.version === 'V4.0' && bytes.length > V4_TEXT_LIMIT)) {
      const message = rival ? 'An entry has "text" or "text64", and not both' : '"text64" is not base64, or is too long'
      this.#context.findings.error('tlk/bad-value', message, value.place())
    }
    return bytes?.toString('latin1') ?? ''
  }

  #sound(value: Value | undefined): ByteString | undefined {
    if (!value) return undefined
    const isJson = this.#context.form === 'json'
    const sound = Buffer.from(isJson ? value.text : value.text.trim()).toString('latin1')
    if (sound.length > SOUND_LIMIT) {
      const message = `The sound ${quoted(value.text)} has ${sound.length} characters, and only ${SOUND_LIMIT} are stored`
      this.#context.findings[isJson ? 'warn' : 'error']('tlk/long-sound', message, value.place())
    }
    return sound.slice(0, SOUND_LIMIT) || undefined
  }

  #seconds(value: Value | undefined): number | undefined {
    if (!value) return undefined
    const text = value.text.trim().replace(',', '.')
    const seconds = /^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Math.fround(Number(text)) : Number.NaN
    if (Number.isFinite(seconds)) return seconds || undefined
    const isKept = this.#context.isLenient && seconds === Number.POSITIVE_INFINITY
    const message = `A sound's length must be a number of seconds, not ${quoted(value.text)}`
    this.#context.findings[isKept ? 'warn' : 'error']('tlk/bad-value', message, value.place())
    return isKept ? seconds : undefined
  }
}

function encodeKeepingStrays(text: string, encoding: Encoding): ByteString {
  const encode = (part: string, index: number): Buffer =>
    index % 2 === 0 ? encoding.encode(part) : restoreStrayBytes(part)
  return Buffer.concat(text.split(/([\udc80-\udcff])/u).map(encode)).toString('latin1')
}
