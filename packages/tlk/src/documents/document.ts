import { type DiagnosticList, nearest, type Place, quoted, suggesting } from '@modbuild/contract'
import type { TextForm } from '../names.ts'
import type { TextSettings } from '../options.ts'

// A talk table and a sound set have one shape: a few settings, then a list of flat records. Every text form is read
// into that shape and written from it, so that a value means the same in each.

/** Describes what a kind of file calls its parts. Keys are matched ignoring case, spaces, `_` and `-`. */
export interface Shape {
  /** Starts the code of each message, and is the root element in XML. */
  readonly kind: 'tlk' | 'ssf'
  /** This is the key of the list in JSON and YAML. */
  readonly list: string
  /** XML has an element of this name for each record. */
  readonly element: string
  readonly settings: readonly string[]
  readonly keys: readonly string[]
  /** The value of this key is an element's text in XML. A plain value in YAML stands for it too. */
  readonly content: string
  /** If the records are a map, a key of the map that is no number is the value of this key. */
  readonly nameKey: string
  /** Lists the keys whose values players read. */
  readonly prose?: readonly string[]
  /** Maps other words for keys to the keys themselves. */
  readonly aliases: Readonly<Record<string, string>>
}

export const TLK_SHAPE: Shape = {
  kind: 'tlk',
  list: 'entries',
  element: 'string',
  settings: ['language', 'version', 'carriageReturns'],
  keys: ['id', 'name', 'text64', 'feminine', 'sound', 'soundLen', 'volumeVariance', 'pitchVariance', 'soundId', 'text'],
  content: 'text',
  nameKey: 'name',
  prose: ['text', 'feminine'],
  aliases: { strref: 'id', soundlength: 'soundLen', soundresref: 'sound' },
}

export const SSF_SHAPE: Shape = {
  kind: 'ssf',
  list: 'sounds',
  element: 'sound',
  settings: ['layout', 'count'],
  keys: ['id', 'label', 'strref', 'sound'],
  content: 'sound',
  nameKey: 'label',
  aliases: { resref: 'sound' },
}

export interface Value {
  readonly text: string
  place(): Place
}

export interface Fields {
  /** The keys are spelled as in the shape. An empty value is left out. */
  readonly values: Readonly<Record<string, Value | undefined>>
  place(): Place
}

export interface Document {
  readonly settings: Fields
  readonly records: readonly Fields[]
}

/** A number or truth value is written without quotes, as it is spelled here. */
export type Written = string | { readonly bare: string }

export type WrittenFields = Readonly<Record<string, Written | undefined>>

export type PresentField = { readonly key: string; readonly text: string; readonly isBare: boolean }

export interface WrittenDocument {
  readonly settings: WrittenFields
  readonly records: readonly WrittenFields[]
}

export interface SourceOptions {
  readonly form: TextForm
  /** The resource's name also picks one of a workbook's sheets. */
  readonly resource: string
  readonly settings: TextSettings
  readonly findings: DiagnosticList
  readonly file?: string
}

export interface ReadContext extends SourceOptions {
  readonly shape: Shape
  /** JSON is read as nwn_tlk reads it. */
  readonly isLenient?: boolean
}

/** Gives the shape's spelling of a key, if it is one of `known`. */
export function matchKey(written: string, known: readonly string[], { aliases }: Shape): string | undefined {
  if (known.includes(written)) return written
  const plain = written.toLowerCase().replace(/[\s_-]+|:$/g, '')
  const wanted = Object.hasOwn(aliases, plain) ? aliases[plain].toLowerCase() : plain
  return known.find((key: string): boolean => key.toLowerCase() === wanted)
}

/** Works like {@link matchKey}, and warns of a key that is neither known nor marked as a note. */
export function knownKey(
  written: string,
  known: readonly string[],
  place: () => Place,
  { shape, findings }: ReadContext,
): string | undefined {
  const key = matchKey(written, known, shape)
  if (key !== undefined || /^(#|__|\$|xmlns|(comments?|notes?)$)/i.test(written)) return key
  const hint = `The keys are ${known.join(', ')}. Start a note's with "#".`
  const details = { ...place(), hint, ...suggesting(written, nearest(written, known)) }
  findings.warn(`${shape.kind}/unknown-key`, `${quoted(written)} is ignored here`, details)
  return undefined
}

/** Reports a value that is no whole number up to `most`, and gives nothing for it. */
export function wholeNumber(
  value: Value | undefined,
  what: string,
  most: number,
  { shape, findings }: ReadContext,
): number | undefined {
  if (!value) return undefined
  const text = value.text.trim()
  // A spreadsheet's `1.2E+03` may have lost digits, so only a power of ten without a fraction is taken.
  const number = /^(\d+(\.0{1,2})?(e\+?\d\d?)?|0x[\da-f]+)$/i.test(text) ? Number(text) : Number.NaN
  if (number <= most) return number
  const message = `${what} must be a whole number from 0 to ${most}, not ${quoted(text)}`
  findings.error(`${shape.kind}/bad-value`, message, value.place())
  return undefined
}

export function bare(value: number | boolean | undefined): Written | undefined {
  return value === undefined ? undefined : { bare: String(value) }
}

/** Gives the key and the text of each field that has a value. `isBare` says that JSON and YAML give it no quotes. */
export function presentFields(fields: WrittenFields): PresentField[] {
  return Object.entries(fields).flatMap(([key, value]): PresentField | [] => {
    return value === undefined ? [] : { key, text: textOf(value), isBare: typeof value !== 'string' }
  })
}

export function textOf(value: Written = ''): string {
  return typeof value === 'string' ? value : value.bare
}
