import { type DiagnosticList, didYouMean, InputError, type Place, quoted } from '@modbuild/contract'
import { gameProfile, modEncodings, NAME } from '@modbuild/games'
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
import { type Fields, type Reading, type Value, wholeNumber } from './documents/document.ts'
import { readDocument } from './documents/forms.ts'
import { isInUse, NONE, TLK_VERSIONS, type Tlk, type TlkEntry, type TlkVersion } from './model.ts'
import type { TextForm } from './names.ts'
import { encodingOf, type TextSettings, usualVersion } from './options.ts'
import { TLK_SHAPE } from './shape.ts'

export interface SourceEntry extends Omit<TlkEntry, 'id'> {
  /** It has an id, a name in lower case, or both. */
  readonly id?: number
  readonly name?: string
  readonly feminine?: ByteString
  place(): Place
}

export interface TlkSource extends Omit<Tlk, 'entries'> {
  readonly entries: readonly SourceEntry[]
}

export interface SourceOptions {
  readonly form: TextForm
  readonly resource: string
  readonly settings: TextSettings
  readonly findings: DiagnosticList
  readonly file?: string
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
  const { form, resource, settings, findings, file } = options
  const reading: Reading = { shape: TLK_SHAPE, findings, file, isLenient: form === 'json' && settings.lenient }
  const read = (fallback: Encoding) => readDocument(bytes, form, reading, { fallback, name: resource })
  const fallback = modEncodings(settings).fallback
  let document = await read(fallback)
  const { values } = document.settings
  const header = {
    version: versionOf(values.version, options),
    language: languageOf(values.language, reading, settings),
  }
  const encoding = encodingOf(header, settings)
  // A Polish sheet that is not Unicode is in the Polish code page, and only the sheet itself says that it is Polish.
  if ((form === 'csv' || form === 'tsv') && encoding !== fallback && encoding.name !== 'utf-8')
    document = await read(encoding)
  const keepsReturns = form === 'xml' || /^(true|yes|1)$/i.test(values.carriageReturns?.text ?? '')
  const reader = new EntryReader(header.version, encoding, keepsReturns, reading, options)
  return {
    ...header,
    entries: document.records.flatMap((fields: Fields): SourceEntry[] | SourceEntry => reader.entry(fields) ?? []),
  }
}

/** Puts entries in order, once each has its id. Of two with one id, nwn_tlk keeps the later. */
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
      if (form === 'json' && !named)
        findings.warn('tlk/same-id', `${message}; the last that is not empty counts`, entry.place())
      else
        findings.error(
          'tlk/same-id',
          message,
          entry.place(),
          named && `modbuild.lock.yaml keeps ${id} for "${named.name}".`,
        )
    }
    if (!earlier || isInUse({ ...entry, id }, version)) byId.set(id, entry)
  }
  const numbered = Array.from(
    byId,
    ([id, { name, feminine, place, ...entry }]: [number, SourceEntry]): TlkEntry => ({ ...entry, id }),
  )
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
    const report = settings.lenient ? 'warn' : 'error'
    findings[report](
      'tlk/version',
      `The version must be one of ${TLK_VERSIONS.join(', ')}, not ${quoted(value.text)}`,
      value.place(),
    )
  }
  return stated ?? usualVersion(settings)
}

function languageOf(value: Value | undefined, reading: Reading, settings: TextSettings): number {
  if (!value || /^\s*[-\d]/.test(value.text)) return wholeNumber(value, 'The language', 0x7fffffff, reading) ?? 0
  const names = new Map(Object.entries(gameProfile(settings.game).languageNames))
  const number = names.get(value.text.trim().toLowerCase())
  const hint =
    didYouMean(value.text, names.keys()) ??
    `Give its number${names.size > 0 ? `, or one of ${[...names.keys()].join(', ')}` : ''}.`
  if (number === undefined)
    reading.findings.error('tlk/language', `There is no language ${quoted(value.text)}`, value.place(), hint)
  return number ?? 0
}

class EntryReader {
  readonly #version: TlkVersion
  readonly #encoding: Encoding
  readonly #keepsReturns: boolean
  readonly #reading: Reading
  readonly #isJson: boolean
  readonly #isLenient: boolean
  readonly #names = new Map<string, Value>()

  constructor(
    version: TlkVersion,
    encoding: Encoding,
    keepsReturns: boolean,
    reading: Reading,
    { form, settings }: SourceOptions,
  ) {
    this.#version = version
    this.#encoding = encoding
    this.#keepsReturns = keepsReturns
    this.#reading = reading
    this.#isJson = form === 'json'
    this.#isLenient = this.#isJson && settings.lenient === true
  }

  entry({ values, place }: Fields): SourceEntry | undefined {
    const { findings } = this.#reading
    const id = this.#id(values.id)
    const name = this.#name(values.name, id !== undefined)
    if (!values.id && !values.name)
      findings.error('tlk/missing-key', 'This entry has neither an id nor a name', place())
    if (id === undefined && name === undefined) return undefined
    for (const [key, version] of Object.entries(ONLY_IN)) {
      const value = values[key]
      if (value && version !== this.#version)
        findings.error(
          'tlk/cannot-hold',
          `Only a ${version} table has "${key}", and this is ${this.#version}`,
          value.place(),
        )
    }
    return {
      id,
      name,
      text: values.text64 ? this.#raw(values.text64, values.text) : (this.#text(values.text) ?? ''),
      feminine: this.#text(values.feminine),
      sound: this.#sound(values.sound),
      // nwn_tlk drops an entry that has only a length.
      soundLen: this.#isLenient && !values.text && !values.sound ? undefined : this.#seconds(values.soundLen),
      volumeVariance: wholeNumber(values.volumeVariance, 'A variance', NONE, this.#reading) || undefined,
      pitchVariance: wholeNumber(values.pitchVariance, 'A variance', NONE, this.#reading) || undefined,
      soundId: wholeNumber(values.soundId, "A sound's id", NONE - 1, this.#reading),
      place,
    }
  }

  #id(value: Value | undefined): number | undefined {
    const id = wholeNumber(value, 'An id', NONE - 1, this.#reading)
    if (id === undefined || id <= LAST_ID || this.#version === 'V0.2') return id
    const hint = `Ids count from 0 within the table. If this is the number that refers to the entry, write ${id % (LAST_ID + 1)}.`
    this.#reading.findings.error(
      'tlk/bad-value',
      `The id ${id} is above ${LAST_ID}, the last that a game can reach`,
      value?.place(),
      hint,
    )
    return undefined
  }

  #name(value: Value | undefined, hasId: boolean): string | undefined {
    // nwn_tlk passes over keys that it does not know, so beside an id this one may be somebody's note.
    if (!value || (this.#isLenient && hasId)) return undefined
    const name = value.text.trim().toLowerCase()
    const twin = this.#names.get(name)
    this.#names.set(name, value)
    if (NAME.test(name) && !twin) return name
    const { findings } = this.#reading
    if (twin) findings.error('tlk/same-name', `The name "${name}" is also on line ${twin.place().line}`, value.place())
    else
      findings.error(
        'tlk/bad-name',
        `${quoted(value.text)} cannot be a name`,
        value.place(),
        'A name has letters, digits and "_", and starts with no digit.',
      )
    return undefined
  }

  #text(value: Value | undefined): ByteString | undefined {
    if (!value) return undefined
    // nwn_tlk drops every CR. In a sheet, one is how the editor ends lines.
    const text = this.#keepsReturns
      ? value.text
      : value.text.replace(/\r\n?/g, this.#isJson ? (end: string): string => end.slice(1) : (): string => '\n')
    const { findings } = this.#reading
    // nwn_tlk itself leaves raw the bytes below A0 that the code page lacks.
    if (/[\udca0-\udcff]/u.test(text)) {
      const hint = `That is right only if the file was saved as ${this.#encoding.name}.`
      findings.warn(
        'tlk/not-utf8',
        'This text is not UTF-8, and its bytes go into the game as they are',
        value.place(),
        hint,
      )
    }
    try {
      const bytes = this.#isJson
        ? this.#encode(text)
        : restoreColours(text, (part: string): ByteString => this.#encode(part))
      if (this.#version === 'V4.0' && bytes.length > V4_TEXT_LIMIT) {
        findings.error(
          'tlk/cannot-hold',
          `This text has ${bytes.length} bytes, and a V4.0 table holds ${V4_TEXT_LIMIT}`,
          value.place(),
        )
      }
      return bytes
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      if (this.#isLenient) findings.warn(error.code, `${error.message}, ${KEPT_AS_UTF8}`, value.place(), error.hint)
      else
        findings.error(
          error.code,
          error.message,
          value.place(),
          `${error.hint} The table's "language" also chooses one.`,
        )
      return encodeOrKeep(text, this.#encoding)
    }
  }

  #encode(text: string): ByteString {
    const encode = (part: string, index: number): Buffer =>
      index % 2 === 0 ? this.#encoding.encode(part) : restoreStrayBytes(part)
    return Buffer.concat(text.split(/([\udc80-\udcff])/u).map(encode)).toString('latin1')
  }

  #raw(value: Value, rival: Value | undefined): ByteString {
    const bytes = fromBase64(value.text)
    if (!bytes || rival || (this.#version === 'V4.0' && bytes.length > V4_TEXT_LIMIT)) {
      this.#reading.findings.error(
        'tlk/bad-value',
        rival ? 'An entry has "text" or "text64", and not both' : '"text64" is not base64, or is too long',
        value.place(),
      )
    }
    return bytes?.toString('latin1') ?? ''
  }

  #sound(value: Value | undefined): ByteString | undefined {
    if (!value) return undefined
    const sound = Buffer.from(this.#isJson ? value.text : value.text.trim()).toString('latin1')
    if (sound.length > SOUND_LIMIT) {
      const message = `The sound ${quoted(value.text)} has ${sound.length} characters, and only ${SOUND_LIMIT} are stored`
      this.#reading.findings[this.#isJson ? 'warn' : 'error']('tlk/long-sound', message, value.place())
    }
    return sound.slice(0, SOUND_LIMIT) || undefined
  }

  #seconds(value: Value | undefined): number | undefined {
    if (!value) return undefined
    const text = value.text.trim().replace(',', '.')
    const seconds = /^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Math.fround(Number(text)) : Number.NaN
    if (Number.isFinite(seconds)) return seconds || undefined
    const isKept = this.#isLenient && seconds === Number.POSITIVE_INFINITY
    this.#reading.findings[isKept ? 'warn' : 'error'](
      'tlk/bad-value',
      `A sound's length must be a number of seconds, not ${quoted(value.text)}`,
      value.place(),
    )
    return isKept ? seconds : undefined
  }
}
