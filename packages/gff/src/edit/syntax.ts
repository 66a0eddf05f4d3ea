export interface Span {
  readonly start: number
  readonly end: number
}

/** A stretch of a text form that says one thing: a field, an item of a list, the text for a language. */
export interface Piece {
  /** The whole document. */
  readonly text: string
  readonly start: number
  end: number
  /** What it goes by among its siblings. An item of a list has only its position. */
  key: string | undefined
  /** Two pieces of one shape can be turned into each other by changing their values and parts. */
  readonly shape: string
  /** Whether it still makes sense if printed anew, whatever the form of what is around it. */
  readonly standsAlone: boolean
  readonly values: Record<string, Span | undefined>
  readonly parts: Piece[]
}

/** What editing needs to know of a text form. It is only given text that the form's reader has accepted. */
export interface Syntax {
  /** Between siblings. */
  readonly separator: string
  /** How the tools that sort fields sort their keys. */
  order(a: string, b: string): number
  /** The pattern of a comment. */
  readonly comment: string
  /** The pattern of a stretch in which line breaks, and what looks like a comment, are content. */
  readonly verbatim: string
  /** The root struct. */
  parse(text: string): Piece
  itemsOf(list: Piece): readonly Piece[]
  /** Whether other tools would read it, if our own reader is more lenient than they are. */
  isStrict?(text: string): boolean
  /** Gives what brings our own printing closer to the habits of a document. */
  restyler?(document: string): (printed: string) => string
}

/** A pattern that matches nothing. */
export const NOTHING = '(?!)'
