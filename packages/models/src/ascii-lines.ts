import type { InputError, SourceText } from '@modbuild/contract'
import type { Word } from './model.ts'

/** A line of a list. */
export interface Row {
  readonly cells: string[]
  readonly offset: number
}

/** Gives the lines that start with a word. Most of a model is rows of numbers, which are split only on request. */
export class Lines {
  readonly #source: SourceText
  readonly #pattern = /^[ \t]*([^\s\d.#+-][^\r\n#]*)/gm
  #start = 0

  constructor(source: SourceText) {
    this.#source = source
  }

  next(): Word[] | undefined {
    const match = this.#pattern.exec(this.#source.text)
    if (!match) return undefined
    this.#start = match.index
    const { line, column } = this.#source.locate(this.#pattern.lastIndex - match[1].length)
    return Array.from(match[1].matchAll(/\S+/g), ({ 0: text, index }) => ({
      text,
      place: { line, column: column + index, length: text.length },
    }))
  }

  /** The line that `next` gave, keyword and all. */
  current(): Row {
    const [row] = this.#rowsFrom(this.#start)
    return row
  }

  /** Looks ahead from the line that `next` gave, past blank lines and comments. */
  rows(): Iterable<Row> {
    return this.#rowsFrom(this.#pattern.lastIndex)
  }

  *#rowsFrom(start: number): Iterable<Row> {
    const pattern = /^[ \t]*([^\s#][^\r\n]*)/gm
    pattern.lastIndex = start
    for (let match = pattern.exec(this.#source.text); match; match = pattern.exec(this.#source.text)) {
      // The # in 1.#QNAN, which some exporters write, starts no comment.
      const [text] = match[1].split(/#(?!QNAN|IND|INF)/, 1)
      yield { cells: text.trimEnd().split(/\s+/), offset: pattern.lastIndex - match[1].length }
    }
  }

  error(code: string, message: string, offset: number, hint?: string): InputError {
    return this.#source.error(code, message, offset, { hint })
  }
}
