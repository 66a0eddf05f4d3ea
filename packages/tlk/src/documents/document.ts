import { type DiagnosticList, didYouMean, type Place, quoted } from '@modbuild/contract'

// A talk table and a sound set have one shape: a few settings, then a list of flat records. Every text form is read
// into that shape and written from it, so that a value means the same in each.

/** What a kind of file calls its parts. Keys are matched ignoring case, spaces, `_` and `-`. */
export interface Shape {
  /** Starts the code of each message, and is the root element in XML. */
  readonly kind: 'tlk' | 'ssf'
  /** The key of the list in JSON and YAML. */
  readonly list: string
  /** A record's element in XML. */
  readonly element: string
  readonly settings: readonly string[]
  readonly keys: readonly string[]
  /** The key that is an element's text in XML, and that a plain value stands for in YAML. */
  readonly content: string
  /** What the key of a map of records is, if it is not a number. */
  readonly nameKey: string
  /** The keys whose values players read. */
  readonly prose?: readonly string[]
  /** Other words for keys. */
  readonly aliases: Readonly<Record<string, string>>
}

export interface Value {
  readonly text: string
  place(): Place
}

export interface Fields {
  /** By the spelling in the shape. An empty value is left out. */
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

export interface WrittenDocument {
  readonly settings: WrittenFields
  readonly records: readonly WrittenFields[]
}

export interface Reading {
  readonly shape: Shape
  readonly findings: DiagnosticList
  readonly file?: string
  /** JSON is read as nwn_tlk reads it. */
  readonly isLenient?: boolean
}

/** The shape's spelling of a key, if it is one of `known`. */
export function matchKey(written: string, known: readonly string[], { aliases }: Shape): string | undefined {
  if (known.includes(written)) return written
  const plain = written.toLowerCase().replace(/[\s_-]+|:$/g, '')
  const wanted = Object.hasOwn(aliases, plain) ? aliases[plain].toLowerCase() : plain
  return known.find((key: string): boolean => key.toLowerCase() === wanted)
}

/** As {@link matchKey}, with a warning for a key that is neither known nor marked as a note. */
export function knownKey(
  written: string,
  known: readonly string[],
  place: () => Place,
  { shape, findings }: Reading,
): string | undefined {
  const key = matchKey(written, known, shape)
  if (key !== undefined || /^(#|__|\$|xmlns|(comments?|notes?)$)/i.test(written)) return key
  const hint = didYouMean(written, known) ?? `The keys are ${known.join(', ')}. Start a note's with "#".`
  findings.warn(`${shape.kind}/unknown-key`, `${quoted(written)} is ignored here`, place(), hint)
  return undefined
}

/** Reports a value that is no whole number up to `most`, and gives nothing for it. */
export function wholeNumber(
  value: Value | undefined,
  what: string,
  most: number,
  { shape, findings }: Reading,
): number | undefined {
  if (!value) return undefined
  const text = value.text.trim()
  // A spreadsheet's `1.2E+03` may have lost digits, so only a power of ten without a fraction is taken.
  const number = /^(\d+(\.0{1,2})?(e\+?\d\d?)?|0x[\da-f]+)$/i.test(text) ? Number(text) : Number.NaN
  if (number <= most) return number
  findings.error(
    `${shape.kind}/bad-value`,
    `${what} must be a whole number from 0 to ${most}, not ${quoted(text)}`,
    value.place(),
  )
  return undefined
}

export function bare(value: number | boolean | undefined): Written | undefined {
  return value === undefined ? undefined : { bare: String(value) }
}

export function textOf(value: Written): string {
  return typeof value === 'string' ? value : value.bare
}

export function presentFields(fields: WrittenFields): [string, Written][] {
  return Object.entries(fields).filter((entry): entry is [string, Written] => entry[1] !== undefined)
}
