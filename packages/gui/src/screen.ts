import type { Diagnostic, Place, SourceText } from '@modbuild/contract'

export interface Token {
  readonly text: string
  readonly start: number
}

export interface Attribute {
  readonly name: Token
  /** The key is the name in lower case. */
  readonly key: string
  /** The value has lost its quotes. */
  readonly value: Token
}

export interface Element {
  readonly name: Token
  /** The key is the name in lower case. */
  readonly key: string
  readonly attributes: readonly Attribute[]
  readonly children: Element[]
}

export interface Screen {
  readonly source: SourceText
  readonly elements: readonly Element[]
  /** These are the faults of syntax. The reader goes on after each. */
  readonly problems: readonly Diagnostic[]
  /** A value on one of these lines may be cut short by a fault of syntax. */
  readonly damagedLines: ReadonlySet<number>
}

/** A hak can hold XML for other purposes. */
export function isScreen({ elements }: Screen): boolean {
  return elements.some(({ key }) => key.startsWith('ui'))
}

/** Gives the value in lower case. */
export function attributeOf({ attributes }: Element, key: string): string | undefined {
  return attributes.find((attribute) => attribute.key === key)?.value.text.toLowerCase()
}

/** Gives the names of all elements, in lower case. */
export function namesIn({ elements }: Screen): Set<string> {
  return new Set(elements.flatMap((element) => attributeOf(element, 'name') ?? []))
}

export function placeOf({ source }: Pick<Screen, 'source'>, { text, start }: Token): Place {
  return { length: 1, ...source.place(start, text.length) }
}
