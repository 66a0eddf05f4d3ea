import type { Piece, Span, Syntax } from './syntax.ts'

export interface Splice extends Span {
  readonly text: string
}

/** Our own printing indents each level by this many spaces. */
const PRINTED_INDENT = 2

/** Makes changes to a document that look like the text around them, and that keep its comments. */
export class Layout {
  readonly order: Syntax['order']
  readonly #text: string
  readonly #separator: string
  readonly #indent: string
  readonly #isCompact: boolean
  readonly #comments: RegExp
  readonly #lineBreaks: RegExp
  /** This sticky pattern matches from the end of a piece to its separator. */
  readonly #toSeparator: RegExp
  /** This sticky pattern matches the rest of a line that has only comments left. */
  readonly #toLineEnd: RegExp

  constructor(text: string, { separator, order, comment, verbatim }: Syntax) {
    this.order = order
    this.#text = text
    this.#separator = separator
    this.#indent = /[\r\n]([ \t]+)[<"]/.exec(text)?.[1] ?? ''
    this.#isCompact = !/": |>\s+<\w+ label/.test(text)
    this.#comments = new RegExp(`${verbatim}|(${comment})`, 'g')
    this.#lineBreaks = new RegExp(String.raw`(${verbatim})|\r?\n( *)|(?<=":) `, 'g')
    // A look-ahead cannot be backtracked into, so each comment is taken whole.
    this.#toSeparator = new RegExp(String.raw`(?:\s|(?=(${comment}))\1)*${separator}`, 'y')
    this.#toLineEnd = new RegExp(String.raw`(?:[ \t]|(?=(${comment}))\1)*(?=[\r\n]|$)`, 'y')
  }

  apply(splices: readonly Splice[]): string {
    let [result, done] = ['', 0]
    for (const { start, end, text } of splices.toSorted((a, b): number => a.start - b.start || a.end - b.end)) {
      result += this.#text.slice(done, start) + text
      done = Math.max(done, end)
    }
    return result + this.#text.slice(done)
  }

  replaceValue(span: Span, value: string): Splice {
    const text = this.#commentsIn(span) + value.replaceAll('\n', this.#lineEndNear(span.start))
    return { start: span.start, end: span.end, text }
  }

  replace(own: Piece, printed: Piece): Splice {
    return { start: own.start, end: own.end, text: this.#commentsIn(own) + this.#render(printed, own) }
  }

  /** Gives `holder` the `wanted` parts. These are printed parts, and at least one of its own, in their old order. */
  arrange(holder: Piece, wanted: readonly Piece[]): Splice[] {
    const [own, staying] = [new Set(holder.parts), new Set(wanted)]
    const hasTrailing = this.#separatorAfter(holder.parts.at(-1) as Piece) !== undefined
    const splices = holder.parts.flatMap((part: Piece): Splice[] => (staying.has(part) ? [] : this.#remove(part)))
    const insert = (at: number, text: string): number => splices.push({ start: at, end: at, text })
    const first = wanted.find((part: Piece): boolean => own.has(part)) as Piece
    let previous: Piece | undefined
    for (const [index, part] of wanted.entries()) {
      const separator = hasTrailing || index < wanted.length - 1 ? this.#separator : ''
      if (own.has(part)) {
        const at = this.#separatorAfter(part)
        if (at === undefined && separator) insert(part.end, separator)
        if (at !== undefined && !separator) splices.push({ start: at, end: at + 1, text: '' })
        previous = part
      } else if (previous) {
        const end = (this.#separatorAfter(previous) ?? previous.end - 1) + 1
        const at = this.#startsLine(previous) ? (this.#match(this.#toLineEnd, end) ?? end) : end
        insert(at, this.#gapBefore(previous) + this.#render(part, previous) + separator)
      } else insert(first.start, this.#render(part, first) + separator + this.#gapBefore(first))
    }
    return splices
  }

  #remove(part: Piece): Splice[] {
    const text = this.#text
    const at = this.#separatorAfter(part)
    const comments = this.#commentsIn(part)
    const after = at === part.end ? at + 1 : part.end
    // A comment that follows on its line keeps that line.
    const takesGap =
      comments === '' && !(this.#startsLine(part) && /^[ \t]*[^ \t\r\n]/.test(text.slice(after, after + 80)))
    let start = part.start
    while (takesGap && /[ \t]/.test(text[start - 1])) start--
    if (takesGap && text[start - 1] === '\n') start--
    if (takesGap && text[start - 1] === '\r') start--
    const removal = { start, end: part.end, text: comments }
    return at === undefined ? [removal] : [removal, { start: at, end: at + 1, text: '' }]
  }

  /** Lays out a printed piece for the place of `model`, or for a place beside it. */
  #render({ text, start, end }: Piece, model: Piece): string {
    const depth = start - text.lastIndexOf('\n', start - 1) - 1
    const hasLines = /[\r\n]/.test(this.#text.slice(model.start, model.end))
    // In JSON, a field that stands on one line of its own shows that the author writes fields that way.
    const isOneLineField = this.#separator !== '' && model.parts.length > 0
    const isInline = !hasLines && (!this.#startsLine(model) || isOneLineField)
    const lineStart = this.#newLineAt(model.start)
    const space = this.#isCompact ? '' : ' '
    return text.slice(start, end).replace(this.#lineBreaks, (_: string, verbatim?: string, indent?: string): string => {
      if (verbatim !== undefined) return verbatim.replaceAll('\n', this.#lineEndNear(model.start))
      if (indent === undefined || isInline) return space
      return lineStart + this.#indent.repeat((indent.length - depth) / PRINTED_INDENT)
    })
  }

  #commentsIn({ start, end }: Span): string {
    const found = [...this.#text.slice(start, end).matchAll(this.#comments)].flatMap(([, comment]) => comment ?? [])
    return found.map((each: string) => (each.startsWith('//') ? each + this.#newLineAt(start) : each)).join('')
  }

  #separatorAfter({ end }: Span): number | undefined {
    const after = this.#separator ? this.#match(this.#toSeparator, end) : undefined
    return after && after - 1
  }

  /** Gives the offset at which a sticky pattern's match ends. */
  #match(pattern: RegExp, at: number): number | undefined {
    pattern.lastIndex = at
    return pattern.test(this.#text) ? pattern.lastIndex : undefined
  }

  #gapBefore(piece: Piece): string {
    return this.#startsLine(piece) ? this.#newLineAt(piece.start) : this.#isCompact ? '' : ' '
  }

  #startsLine({ start }: Span): boolean {
    let at = start
    while (/[ \t]/.test(this.#text[at - 1] ?? '')) at--
    return /[\r\n]/.test(this.#text[at - 1] ?? '\n')
  }

  /** Gives a line end, and then the indentation of the line that `at` is in. */
  #newLineAt(at: number): string {
    const start = this.#lineStart(at)
    return this.#lineEndNear(at) + /^[ \t]*/.exec(this.#text.slice(start, at))?.[0]
  }

  /** Gives the line end of the line before, since a file may mix line ends. */
  #lineEndNear(at: number): string {
    const start = this.#lineStart(at)
    return /\r\n$|[\r\n]$/.exec(this.#text.slice(Math.max(0, start - 2), start))?.[0] ?? '\n'
  }

  #lineStart(at: number): number {
    const newline = this.#text.lastIndexOf('\n', at - 1)
    return newline + 1 + this.#text.slice(newline + 1, at).lastIndexOf('\r') + 1
  }
}
