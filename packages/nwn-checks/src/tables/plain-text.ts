import { SourceText } from '@modbuild/contract'
import { formatOf, WORD } from '@modbuild/twoda'

export interface PlainText {
  /** The names are in lower case. */
  readonly columns: readonly string[]
  readonly rows: readonly { readonly text: string; readonly line: number }[]
}

const word = new RegExp(WORD)

/** The word of a line at an index. A row's label is its first. */
export function wordAt(text: string, index: number): RegExpExecArray | undefined {
  word.lastIndex = 0
  for (let at = 0, found = word.exec(text); found; at++, found = word.exec(text)) if (at === index) return found
  return undefined
}

/** A text table's lines, not yet cut into cells: to count rows or find one cell costs far less than to read them all. */
export function plainText(bytes: Buffer): PlainText | undefined {
  if (formatOf(bytes) !== 'V2.0') return undefined
  const lines = SourceText.of(bytes)
    .text.split(/\r\n|\r|\n/)
    .map((text: string, index: number) => ({ text, line: index + 1 }))
    .filter(({ text }) => text !== '\x1a' && /[^ \t]/.test(text))
  if (!/^\s*2DA\s+V2\.0/i.test(lines[0]?.text ?? '')) return undefined
  const [heading, ...rows] = lines.slice(/^\s*DEFAULT:/i.test(lines[1]?.text ?? '') ? 2 : 1)
  return { columns: (heading?.text.match(word) ?? []).map((name) => name.replaceAll('"', '').toLowerCase()), rows }
}
