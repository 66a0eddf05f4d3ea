import type { Diagnostic, Place, Severity, SourceText } from '@modbuild/contract'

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

export function placeOf(source: SourceText, { text, start }: Token): Place {
  return { ...source.locate(start), length: Math.max(1, text.length) }
}

/** Past this a file is not a screen that anyone is mending by hand. */
const MAX_FINDINGS = 200

/** Gathers the findings in one file, up to a limit for each severity. */
export class Findings {
  readonly all: Diagnostic[] = []
  readonly #source: SourceText
  readonly #counts: Record<Severity, number> = { error: 0, warning: 0, info: 0 }

  constructor(source: SourceText) {
    this.#source = source
  }

  /** A hint that takes time to find is given as a function. */
  add(severity: Severity, code: string, at: Token, message: string, hint?: string | (() => string | undefined)): void {
    if (this.#counts[severity]++ >= MAX_FINDINGS) return
    const place = placeOf(this.#source, at)
    this.all.push({
      severity,
      code: `gui/${code}`,
      message,
      hint: typeof hint === 'function' ? hint() : hint,
      ...place,
    })
  }
}
