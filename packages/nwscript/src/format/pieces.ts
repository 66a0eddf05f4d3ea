import { isUtf8 } from 'node:buffer'
import { Lexer, type LexerOptions, type TokenKind } from '../syntax/lexer.ts'

export const INDENT = 4

/** A piece is a token or a comment, with the place that its author gave it. Each character of its text holds one byte. */
export interface Piece {
  readonly kind: TokenKind | 'comment'
  readonly text: string
  readonly end: number
  /** This is the number of columns that the text takes, or that its last line takes if it has several. */
  readonly width: number
  readonly line: number
  readonly endLine: number
  readonly column: number
  /** This many lines end between the piece before and this one. */
  readonly breaks: number
  /** More than one space stands between the piece before and this one. */
  readonly isPadded: boolean
}

/** Between two tokens, the compiler also passes over characters that have no meaning. They are kept like comments. */
const BETWEEN_TOKENS = /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|[^\0- /]+/g
/** A no-break space, as a web page leaves it in pasted code, is read as a space. */
const NO_BREAK_SPACES = /^(?:\xc2?\xa0)+$/

/** Gives the column after some spaces and tabs. */
export function columnAfter(column: number, spaces: string): number {
  let at = column
  for (const character of spaces) at += character === '\t' ? INDENT - (at % INDENT) : 1
  return at
}

/** `trimEnd` would also take the byte A0, which is a part of many letters. */
export function withoutEndSpace(text: string): string {
  let end = text.length
  while (end > 0 && text.charCodeAt(end - 1) <= 32) end--
  return text.slice(0, end)
}

/** The lexer finds the tokens, so all that lies between them is space or comment. */
export function readPieces(bytes: Buffer, options: LexerOptions): Piece[] {
  const source = bytes.toString('latin1')
  const widthOf = isUtf8(bytes)
    ? (text: string): number => text.replace(/[\x80-\xbf]/g, '').length
    : (text: string): number => text.length
  const pieces: Piece[] = []
  let [done, line, column] = [0, 0, 0]
  const add = (kind: Piece['kind'], start: number, text: string): void => {
    const gap = source.slice(done, start).split('\n')
    const rows = text.split('\n')
    const breaks = gap.length - 1
    const from = columnAfter(breaks > 0 ? 0 : column, gap[breaks])
    const width = widthOf(rows[rows.length - 1])
    const isPadded = breaks === 0 && from > column + 1
    const endLine = line + breaks + rows.length - 1
    done = start + text.length
    pieces.push({ kind, text, end: done, width, line: line + breaks, endLine, column: from, breaks, isPadded })
    line = endLine
    column = rows.length > 1 ? width : from + width
  }
  const lexer = new Lexer(bytes, options)
  do {
    const from = lexer.end
    lexer.next()
    for (const { 0: text, index } of source.slice(from, lexer.start).matchAll(BETWEEN_TOKENS)) {
      if (!NO_BREAK_SPACES.test(text)) add('comment', from + index, withoutEndSpace(text))
    }
    add(lexer.kind, lexer.start, source.slice(lexer.start, lexer.end))
  } while (lexer.kind !== 'end')
  return pieces
}
