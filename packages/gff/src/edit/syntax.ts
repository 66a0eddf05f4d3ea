export interface Span {
  readonly start: number
  readonly end: number
}

/** A piece is a stretch of text that says one thing, such as a field, an item or the text for a language. */
export interface Piece {
  /** This is the text of the whole document. */
  readonly text: string
  readonly start: number
  end: number
  /** The key tells the piece from its siblings. An item of a list has only its position. */
  key: string | undefined
  /** Two pieces of one shape can be turned into each other by changing their values and parts. */
  readonly shape: string
  /** Says whether the piece can be printed anew by itself, whatever the layout around it. */
  readonly standsAlone: boolean
  readonly values: Record<string, Span | undefined>
  readonly parts: Piece[]
}

/** Describes a text form for editing. It is only given text that the form's reader has accepted. */
export interface Syntax {
  /** This stands between siblings. */
  readonly separator: string
  /** Compares two keys as the tools that sort fields do. */
  order(a: string, b: string): number
  /** This pattern matches a comment. */
  readonly comment: string
  /** This pattern matches a stretch in which line breaks, and what looks like a comment, are content. */
  readonly verbatim: string
  /** Gives the piece of the root struct. */
  parse(text: string): Piece
  itemsOf(list: Piece): readonly Piece[]
  /** Says whether other tools would read the text, if our own reader is more lenient than they are. */
  isStrict?(text: string): boolean
  /** Gives a function that brings our own printing closer to the style of a document. */
  restyler?(document: string): (printed: string) => string
}

/** This pattern matches nothing. */
export const NOTHING = '(?!)'
