import {
  type Diagnostic,
  type NameIndex,
  type Place,
  type Problem,
  type SourceText,
  suggesting,
} from '@modbuild/contract'

/** A piece of the file, and the offset at which it starts. */
export interface Token {
  readonly text: string
  readonly start: number
}

export interface Attribute {
  readonly name: Token
  /** The name in lower case. */
  readonly key: string
  /** Without its quotes. */
  readonly value: Token
}

export interface Element {
  readonly name: Token
  /** The name in lower case. */
  readonly key: string
  readonly attributes: readonly Attribute[]
  readonly children: Element[]
}

export interface Screen {
  readonly source: SourceText
  /** All of them, in the order of the file. */
  readonly elements: readonly Element[]
  /** Faults of syntax. The reader goes on after each. */
  readonly problems: readonly Diagnostic[]
  /** A value on one of these lines may be cut short by a fault of syntax. */
  readonly damagedLines: ReadonlySet<number>
}

/** A hak can hold XML for other purposes. */
export function isScreen({ elements }: Screen): boolean {
  return elements.some(({ key }) => key.startsWith('ui'))
}

/** In lower case. */
export function attributeOf({ attributes }: Element, key: string): string | undefined {
  return attributes.find((attribute) => attribute.key === key)?.value.text.toLowerCase()
}

/** In lower case. */
export function namesIn({ elements }: Screen): Set<string> {
  return new Set(elements.flatMap((element) => attributeOf(element, 'name') ?? []))
}

export function placeOf({ source }: Pick<Screen, 'source'>, { text, start }: Token): Place {
  return { length: 1, ...source.place(start, text.length) }
}

/** Gives the hint and the suggestion for a name that is not among the `known` ones. */
export function suggest(name: string, known: NameIndex): Pick<Problem, 'hint' | 'suggestion'> {
  return suggesting(name, known.nearest(name.toLowerCase()))
}
