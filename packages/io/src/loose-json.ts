/** A loose token is a piece of text that standard JSON forbids, and that nasher's tools read anyway. */
export interface LooseToken {
  readonly length: number
  /** This is the text of a string, or the standard spelling of a number. */
  readonly value: string
  readonly message: string
  readonly hint?: string
}

export interface MaskedJson {
  /** Each loose token is replaced by a standard one of the same kind and length, so all offsets stay the same. */
  readonly text: string
  /** Holds the loose tokens, by offset. */
  readonly tokens: ReadonlyMap<number, LooseToken>
}

const LOOSE_NUMBER = /^(-?)(?=[\d.])(\d*)(\.\d*)?(e[-+]?\d+)?$/i
const ESCAPE_OR_BREAK = /\\u([\dA-Fa-f]{4})|\\([^\r\n]?)|\r\n?|\n/g
const ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ '"': '"', '\\': '\\', '/': '/', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }),
)
const LOOSE_ESCAPES: ReadonlyMap<string, string> = new Map(Object.entries({ "'": "'", v: '\v' }))
const AFTER_VALUE = /\s*[,:}\]/]/y

/** Finds the loose tokens, and hides them from a standard parser. */
export function maskLooseJson(text: string): MaskedJson {
  const tokens = new Map<number, LooseToken>()
  const starts = /\/\/[^\r\n]*|\/\*.*?(\*\/|$)|\0.*|"|[-.\d][-+.\w]*/gs
  let masked = ''
  for (let match = starts.exec(text); match; match = starts.exec(text)) {
    const { 0: found, 1: commentEnd, index } = match
    let token: LooseToken | undefined
    let mask: string
    if (found === '"') {
      starts.lastIndex = stringEnd(text, index)
      token = looseString(text, index, starts.lastIndex)
      mask = token ? `${'"'.padEnd(token.length - 1)}"` : ''
    } else if (found[0] === '\0' || commentEnd === '') {
      const cause = found[0] === '\0' ? 'The file has a NUL byte here' : 'This comment is never closed'
      token = { length: found.length, value: '', message: `${cause}, so the rest of the file is ignored` }
      mask = ' '.repeat(found.length)
    } else {
      token = looseNumber(found)
      mask = '1'.repeat(found.length)
    }
    if (!token) continue
    tokens.set(index, token)
    masked += text.slice(masked.length, index) + mask
  }
  return { text: masked + text.slice(masked.length), tokens }
}

function stringEnd(text: string, start: number): number {
  let at = start + 1
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

function looseString(text: string, start: number, end: number): LooseToken | undefined {
  // If nothing sensible follows, a quote is probably missing. The parser reports that better.
  AFTER_VALUE.lastIndex = end
  let isReadable = AFTER_VALUE.test(text)
  let finding: Pick<LooseToken, 'message' | 'hint'> | undefined
  const value = text.slice(start + 1, end - 1).replace(ESCAPE_OR_BREAK, (whole, hex?: string, letter?: string) => {
    if (hex) return String.fromCharCode(Number.parseInt(hex, 16))
    if (letter === undefined) {
      finding ??= { message: 'This string has a line break in it, which JSON does not allow', hint: 'Write it as \\n.' }
      return whole[0]
    }
    const standard = ESCAPES.get(letter)
    if (standard) return standard
    if (letter === 'u') isReadable = false
    const meaning = LOOSE_ESCAPES.get(letter)
    const result = meaning ? 'the backslash is dropped' : 'the backslash stays in the text'
    finding ??= {
      message: `JSON has no escape ${whole}, so ${letter === 'v' ? 'it is read as a vertical tab' : result}`,
      hint: 'Write a backslash as \\\\.',
    }
    return meaning ?? whole
  })
  return finding && isReadable ? { ...finding, length: end - start, value } : undefined
}

function looseNumber(written: string): LooseToken | undefined {
  const parts = LOOSE_NUMBER.exec(written)
  if (!parts) return undefined
  const [, sign, whole, fraction = '', exponent = ''] = parts
  const value = sign + (whole.replace(/^0+/, '') || '0') + (fraction === '.' ? '.0' : fraction) + exponent
  if (value === written) return undefined
  return { length: written.length, value, message: `JSON does not allow this spelling of ${value.slice(0, 40)}` }
}
