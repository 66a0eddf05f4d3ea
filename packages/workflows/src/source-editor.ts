import { isUtf8 } from 'node:buffer'
import { InputError, type Place, SourceText } from '@modbuild/contract'
import { formOf } from '@modbuild/gff'
import { type Encoding, openText, restoreStrayBytes } from '@modbuild/io'
import { parseTableName, WORD } from '@modbuild/twoda'

export interface Stretch {
  readonly start: number
  readonly end: number
}

export interface Splice extends Stretch {
  readonly text: string
}

/** Changes stretches of a text source. All its other bytes stay, whatever its encoding. */
export class SourceEditor {
  readonly source: SourceText
  readonly #path: string
  readonly #encode: (text: string) => Buffer
  readonly #isMixed: boolean

  constructor(path: string, bytes: Buffer, codePage: Encoding) {
    const file = openText(bytes, formOf(path) === 'xml' ? 'xml' : 'json', codePage)
    if (!file) {
      const details = { file: path, hint: 'Save it again as UTF-8.' }
      throw new InputError('edit/cannot-edit', 'This file cannot be changed, as its encoding cannot be kept.', details)
    }
    this.source = new SourceText(file.text)
    this.#path = path
    this.#encode = file.encode
    this.#isMixed = !isUtf8(bytes) && /[\udc80-\udcff]/u.test(file.text) && /[^\0-\x7f\udc80-\udcff]/u.test(file.text)
  }

  /**
   * Gives what a place may mean. If a file in a code page has some bytes that are valid UTF-8, such as a colour code,
   * one reader counts those as one column and another as several. The meaning by bytes comes first then.
   */
  stretchesOf({ line = 1, column = 1, length = 0, endLine, endColumn = 1 }: Place): Stretch[] {
    const { source } = this
    const [lineStart, start] = [source.offsetOf(line, 1), source.offsetOf(line, column)]
    const end = endLine === undefined ? start + length : source.offsetOf(endLine, endColumn)
    if (!this.#isMixed) return [{ start, end }]
    const advance = (from: number, bytes: number): number => {
      let [at, left] = [from, bytes]
      for (const character of source.text.slice(from, from + bytes)) {
        if (left <= 0) break
        left -= restoreStrayBytes(character).length
        at += character.length
      }
      return at
    }
    const first = advance(lineStart, column - 1)
    return [
      { start: first, end: advance(first, end - start) },
      { start, end },
    ]
  }

  /** Sorts the splices. In a 2DA whose columns line up, it adds the spaces that keep them so. */
  arrange(splices: readonly Splice[]): Splice[] {
    const sorted = splices.toSorted((a, b) => a.start - b.start)
    return parseTableName(this.#path)?.form === 'plain' ? keepingColumns(this.source, sorted) : sorted
  }

  /** The splices must be in order. */
  apply(splices: readonly Splice[]): Buffer {
    const old = this.source.text
    const parts = splices.map(({ start, text }, index) => old.slice(splices[index - 1]?.end ?? 0, start) + text)
    return this.#encode(parts.join('') + old.slice(splices.at(-1)?.end ?? 0))
  }
}

/** A cell that is too wide pushes the rest of its line along, so the opposite change gives the old line again. */
function keepingColumns(source: SourceText, splices: readonly Splice[]): Splice[] {
  const [, heading = ''] = /[\r\n]([ \t]*(?!DEFAULT:)[^ \t\r\n].*)/i.exec(source.text.trimStart()) ?? []
  const starts = new Set(Array.from(heading.matchAll(WORD), ({ index }) => index + 1))
  const pushed = new Set<number>()
  return splices.map((splice): Splice => {
    const { start, end, text } = splice
    const spaces = /^ +(?=[^\s])/.exec(source.text.slice(end, end + 1000))?.[0].length ?? 0
    const { line, column } = source.locate(end + spaces)
    const left = spaces - (text.length - (end - start))
    if (spaces > 0 && left > 0 && starts.has(column) && !pushed.has(line)) {
      return { start, end: end + spaces, text: text + ' '.repeat(left) }
    }
    if (left !== spaces) pushed.add(line)
    return splice
  })
}
