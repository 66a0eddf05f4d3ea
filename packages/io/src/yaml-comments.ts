import { quoted } from '@modbuild/contract'

export interface CutText {
  /** This is the offset of the `#`. */
  readonly offset: number
  readonly code: string
  readonly message: string
  readonly hint: string
}

/**
 * In YAML, ` #` starts a comment, even in the middle of a sentence. This gives a warning if the value at `offset` has
 * no quotes and is followed by a comment that may be the rest of its text. A comment passes if it has two spaces
 * before its `#` and one after. In a value that is not `isProse`, one space on each side is enough.
 */
export function cutAtHash(text: string, offset: number, length: number, isProse: boolean = true): CutText | undefined {
  const value = text.slice(offset, offset + length).trimEnd()
  if (/^["'|>]/.test(value)) return undefined
  let end = offset + value.length
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--
  const after = /(?:([ \t]+)|[ \t]*(?:\r\n?|\n)([ \t]+))#([^\r\n]*)/y
  after.lastIndex = end
  const [, gap, indent, comment] = after.exec(text) ?? []
  if (comment === undefined) return undefined
  const isTight = /^[^\s#]/.test(comment)
  if (indent === undefined ? !isTight && !(isProse && gap === ' ') : !isTight || !isDeeper(text, offset, indent))
    return undefined
  return {
    offset: after.lastIndex - comment.length - 1,
    code: 'yaml/cut-text',
    message: `YAML takes ${quoted(`#${comment}`)} for a comment, so the text is only ${quoted(value)}`,
    hint: 'Put the whole text in quotes. If this is a comment, put two spaces before the "#" and one after it.',
  }
}

/** A text goes on in the next line only if that line is indented further. */
function isDeeper(text: string, offset: number, indent: string): boolean {
  const line = text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset + 1)
  return indent.length > line.search(/[^ \t-]|$/)
}
