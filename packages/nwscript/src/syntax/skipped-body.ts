import type { Block, Statement } from './ast.ts'
import { Cursor } from './cursor.ts'
import type { LexerOptions } from './lexer.ts'
import { parseBlock } from './parse-statement.ts'

/**
 * Matches code up to the next brace. It also stops at all that the lexer might warn of, or might read in another way:
 * stray characters, and strings with a line feed, a byte outside ASCII, or an escape other than `\n`.
 */
const UP_TO_BRACE =
  /(?:[\w \t\r\n()[\];,.=+\-*%&|^~!<>?:]+|\/\/[^\n]*|\/\*[\s\S]*?\*\/|\/|"(?:[\t !#-[\]-~]|\\n){0,999}"){0,9999}/y

/** This is the body of a function, in a file that is known to have no syntax error. It is parsed on first use. */
class SkippedBody implements Block {
  readonly kind = 'block'
  readonly start: number
  readonly end: number
  readonly #source: Buffer
  readonly #options: LexerOptions
  #body: readonly Statement[] | undefined

  constructor(source: Buffer, options: LexerOptions, start: number, end: number) {
    this.start = start
    this.end = end
    this.#source = source
    this.#options = options
  }

  get body(): readonly Statement[] {
    this.#body ??= parseBlock(new Cursor(this.#source, this.#options, this)).body
    return this.#body
  }
}

/** Gives a function that passes over the body which starts at an offset. It gives nothing for an unusual body. */
export function bodySkipper(source: Buffer, { oldStrings }: LexerOptions): (start: number) => Block | undefined {
  const text = source.toString('latin1')
  // The tree must say whether the file uses these names.
  if (/__(FILE|DATE|TIME)__/.test(text)) return (): undefined => undefined
  const options = { oldStrings }
  return (start: number): Block | undefined => {
    let at = start + 1
    for (let depth = 1; depth > 0; at++) {
      UP_TO_BRACE.lastIndex = at
      UP_TO_BRACE.test(text)
      at = UP_TO_BRACE.lastIndex
      if (text[at] === '{') depth++
      else if (text[at] === '}') depth--
      else return undefined
    }
    return new SkippedBody(source, options, start, at)
  }
}
