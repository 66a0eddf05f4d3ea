import { diagnosticAt, MAX_PROBLEMS, type OffsetDiagnostic } from '../offset-diagnostic.ts'
import {
  digitValue,
  floatValue,
  hashString,
  integerValue,
  MAX_STRING_BYTES,
  withEscapes,
  withOldEscapes,
} from './literals.ts'
import { HASH_FACTOR, intern, internBytes, type Name } from './names.ts'
import type { StringEncoding } from './string-encoding.ts'

/** A keyword or operator is its own kind. The others are `name`, `integer`, `decimal`, `text`, `invalid` and `end`. */
export type TokenKind = string

// biome-ignore format: a table
const OPERATORS: readonly string[] = [
  '>>>=', '>>>', '<<=', '>>=', '++', '--', '&&', '||', '==', '!=', '<=', '>=', '<<', '>>',
  '+=', '-=', '*=', '/=', '%=', '&=', '|=', '^=',
  '+', '-', '*', '/', '%', '&', '|', '^', '~', '!', '<', '>', '=', '?', ':', ';', ',', '.', '(', ')', '[', ']', '{', '}',
]

/** Each byte has the operators that start with it, with the longest first. */
const OPERATORS_FROM: readonly (readonly string[])[] = Array.from({ length: 256 }, (_, byte) =>
  OPERATORS.filter((operator) => operator.charCodeAt(0) === byte),
)

/** A byte has an operator here if it is a whole token whatever follows. */
const LONE_OPERATORS: readonly string[] = OPERATORS_FROM.map(([first, other]) =>
  first && !other && first !== '.' ? first : '',
)

/** A byte has an operator here if it is a whole token before a space, a letter or a quote. */
const SHORT_OPERATORS: readonly string[] = OPERATORS_FROM.map((operators) => operators.at(-1) ?? '')

const IS_WORD = Uint8Array.from({ length: 256 }, (_, byte) => (/\w/.test(String.fromCharCode(byte)) ? 1 : 0))
const IS_LETTER = IS_WORD.map((isWord, byte) => (byte > 57 ? isWord : 0))
const RADIXES: Readonly<Record<string, number>> = { x: 16, b: 2, o: 8 }
const NWNSC_DIRECTIVES = /^(if|ifdef|ifndef|elif|else|endif|undef|pragma|error|warning)$/
/** Matches byte-order marks and no-break spaces, which real scripts have and which do no harm. */
const INVISIBLE = /\xef\xbb\xbf|\xc2?\xa0/g
/** A declaration whose name is missing gets this name. */
export const NO_NAME: Name = intern('')
const LF = 10
const QUOTE = 34
const HASH = 35
const STAR = 42
const DOT = 46
const SLASH = 47
const BACKSLASH = 92

function isDigit(byte: number): boolean {
  return byte >= 48 && byte <= 57
}

export interface LexerOptions {
  /** Strings are read as the older games' compilers read them. */
  readonly oldStrings?: boolean
  /** A file that is all ASCII needs no check of its encoding. */
  readonly strings?: StringEncoding
}

/** Reads one token at a time into its own fields. A source is bytes in the game's code page, and is never decoded. */
export class Lexer {
  kind: TokenKind = 'end'
  start = 0
  end = 0
  name: Name = NO_NAME
  number = 0
  /** Each character of the text holds one byte. */
  text = ''
  readonly problems: OffsetDiagnostic[] = []
  /** The source ends here: at a NUL, if it has one. */
  readonly limit: number
  protected readonly bytes: Buffer
  readonly #oldStrings: boolean
  readonly #strings: StringEncoding | undefined

  constructor(bytes: Buffer, options: LexerOptions, from = 0) {
    this.end = from
    this.#oldStrings = options.oldStrings ?? false
    this.#strings = options.strings
    const nul = bytes.indexOf(0, from)
    this.bytes = nul < 0 ? bytes : bytes.subarray(0, nul)
    this.limit = this.bytes.length
    if (nul >= 0 && bytes.subarray(nul).some((byte) => byte > 32)) {
      this.#report('warning', 'nul-byte', nul, nul + 1, 'A NUL byte ends the script here, and the rest is ignored.')
    }
  }

  /** A build spends most of its time in this loop, so all but the commonest tokens are kept out of it. */
  next(): void {
    const bytes = this.bytes
    const limit = bytes.length
    let at = this.end
    while (at < limit) {
      const byte = bytes[at]
      if (byte <= 32) {
        at++
        continue
      }
      const following = at + 1 < limit ? bytes[at + 1] : 0
      this.start = at
      if (byte > 57 && IS_WORD[byte] === 1 && following !== QUOTE) {
        this.#word(at)
        return
      }
      const lone =
        following === 32 || following === QUOTE || IS_LETTER[following] === 1
          ? SHORT_OPERATORS[byte]
          : LONE_OPERATORS[byte]
      if (lone !== '') {
        this.kind = lone
        this.end = at + 1
        return
      }
      if (byte === SLASH && following === SLASH) at = this.#afterLine(at)
      else if (byte === SLASH && following === STAR) at = this.#afterComment(at)
      else if (this.#other(byte, following)) return
      else at++
    }
    this.kind = 'end'
    this.start = limit
    this.end = limit
  }

  /** Says whether a token starts here. */
  #other(byte: number, following: number): boolean {
    const { start } = this
    if (isDigit(byte) || (byte === DOT && isDigit(following))) this.#number()
    else if (byte === QUOTE) this.#string(start + 1)
    else if ((byte | 32) === 114) this.#rawString()
    else if ((byte | 32) === 104) this.#hashedString()
    else if (IS_WORD[byte] === 1) this.#word(start)
    else if (byte === HASH) this.#directive()
    else if (!this.#operator()) {
      this.#stray(byte)
      return false
    }
    return true
  }

  /** The official compiler takes any other byte for a space, so a pasted `–5` with a long dash is read as `5`. */
  #stray(byte: number): void {
    const { start } = this
    if (byte < 127) {
      const message = `The stray "${String.fromCharCode(byte)}" is ignored.`
      this.#report('warning', 'stray-character', start, start + 1, message)
    } else if (byte > 127 && !(this.bytes[start - 1] > 127)) {
      let end = start
      while (this.#byteAt(end) > 127) end++
      if (this.bytes.toString('latin1', start, end).replace(INVISIBLE, '') === '') return
      this.#report('warning', 'stray-character', start, end, 'This text is ignored, because code must be ASCII.')
    }
  }

  #afterLine(from: number): number {
    const bytes = this.bytes
    let at = from
    while (at < bytes.length && bytes[at] !== LF) at++
    return at
  }

  #afterComment(start: number): number {
    const bytes = this.bytes
    for (let at = start + 3; at < bytes.length; at++) if (bytes[at] === SLASH && bytes[at - 1] === STAR) return at + 1
    this.#report('warning', 'open-comment', start, start + 2, 'This comment is never closed.')
    return bytes.length
  }

  #word(start: number): void {
    const bytes = this.bytes
    let hash = 0
    let at = start
    for (; at < bytes.length && IS_WORD[bytes[at]] === 1; at++) hash = Math.imul(hash ^ bytes[at], HASH_FACTOR)
    const name = internBytes(bytes, start, at, hash)
    this.name = name
    this.kind = name.kind
    this.end = at
  }

  #directive(): void {
    this.#word(this.start + 1)
    const { text } = this.name
    if (text === 'include') this.kind = '#include'
    else if (text === 'define') this.kind = '#define'
    else {
      this.#invalid('unknown-directive', `"#${text}" is not a directive: NWScript has only #include.`)
      if (NWNSC_DIRECTIVES.test(text)) this.markDirective()
    }
  }

  /** Says of the last problem that a preprocessor would settle it. */
  markDirective(): void {
    const last = this.problems.pop()
    if (last) this.problems.push({ ...last, extension: 'directive' })
  }

  #operator(): boolean {
    const bytes = this.bytes
    const start = this.start
    const candidates = OPERATORS_FROM[bytes[start]]
    for (let i = 0; i < candidates.length; i++) {
      const operator = candidates[i]
      if (start + operator.length > bytes.length) continue
      let matched = 1
      while (matched < operator.length && bytes[start + matched] === operator.charCodeAt(matched)) matched++
      if (matched < operator.length) continue
      this.kind = operator
      this.end = start + matched
      return true
    }
    return false
  }

  #byteAt(at: number): number {
    return at < this.limit ? this.bytes[at] : 0
  }

  #digits(from: number, radix: number): number {
    let at = from
    while (digitValue(this.#byteAt(at)) < radix) at++
    return at
  }

  #number(): void {
    const { start, bytes } = this
    let value = 0
    let at = start
    for (; at < bytes.length && bytes[at] >= 48 && bytes[at] <= 57; at++)
      value = (Math.imul(value, 10) + bytes[at] - 48) | 0
    if (at < bytes.length && (IS_WORD[bytes[at]] === 1 || bytes[at] === DOT)) {
      this.#otherNumber()
      return
    }
    this.kind = 'integer'
    this.number = value
    this.end = at
  }

  /** Reads a number that is more than decimal digits. */
  #otherNumber(): void {
    const { start } = this
    const prefix = this.bytes[start] === 48 && this.#byteAt(start + 1) > 64 ? this.#byteAt(start + 1) | 32 : 0
    const radix = (prefix > 0 && RADIXES[String.fromCharCode(prefix)]) || 10
    const first = radix === 10 ? start : start + 2
    let end = this.#digits(first, radix)
    if (radix === 10 && (this.#byteAt(end) === DOT || this.#byteAt(end) === 102)) {
      if (this.#byteAt(end) === DOT) end = this.#digits(end + 1, 10)
      this.kind = 'decimal'
      this.number = floatValue(this.bytes, start, end)
      this.end = this.#byteAt(end) === 102 ? end + 1 : end
    } else {
      this.kind = 'integer'
      this.number = integerValue(this.bytes, first, end, radix)
      this.end = end
    }
    const continues = (): boolean => IS_WORD[this.#byteAt(this.end)] === 1 || this.#byteAt(this.end) === DOT
    if (!continues()) return
    while (continues()) this.end++
    const shown = this.bytes.toString('latin1', start, Math.min(this.end, start + 40))
    this.#invalid('bad-number', `"${shown}" is not a number that NWScript can read.`)
  }

  #string(first: number): void {
    const bytes = this.bytes
    let hasEscape = false
    let at = first
    for (; at < bytes.length && bytes[at] !== QUOTE && bytes[at] !== LF; at++) {
      if (bytes[at] !== BACKSLASH) continue
      hasEscape = true
      if (this.#oldStrings) continue
      // `\x` takes the next two bytes whatever they are, a quote too.
      for (let left = this.#byteAt(at + 1) === 120 ? 3 : 1; left > 0 && this.#byteAt(at + 1) !== LF; left--) at++
    }
    const text = bytes.toString('latin1', first, at)
    if (!hasEscape && !this.#strings) {
      this.#endString(at, text)
      return
    }
    const dropped = this.#oldStrings ? text.search(/\\(?!n)/) : -1
    if (dropped >= 0) {
      const message = "This backslash is dropped, as this game's own compiler drops it. The only escape is \\n."
      this.#report('warning', 'dropped-backslash', first + dropped, first + dropped + 1, message)
    }
    // The game's strings end at a NUL.
    const [value] = this.#value(text, first, this.#oldStrings ? withOldEscapes : withEscapes).split('\0', 1)
    this.#endString(at, value)
  }

  #value(text: string, offset: number, unquote: (text: string) => string): string {
    return this.#strings ? this.#strings.value(text, offset, unquote) : unquote(text)
  }

  #rawString(): void {
    const bytes = this.bytes
    let at = bytes.indexOf(QUOTE, this.start + 2)
    while (at >= 0 && this.#byteAt(at + 1) === QUOTE) at = bytes.indexOf(QUOTE, at + 2)
    if (at < 0) at = bytes.length
    const unquote = (text: string): string => text.replaceAll('""', '"')
    this.#endString(at, this.#value(bytes.toString('latin1', this.start + 2, at), this.start + 2, unquote))
  }

  #hashedString(): void {
    this.#string(this.start + 2)
    if (this.kind !== 'text') return
    this.kind = 'integer'
    this.number = hashString(this.text)
  }

  #endString(at: number, text: string): void {
    this.kind = 'text'
    this.text = text
    this.end = Math.min(at + 1, this.limit)
    if (at >= this.limit) this.kind = 'open-string'
    else if (this.bytes[at] !== QUOTE) {
      this.end = at
      this.#invalid('open-string', 'This string is not closed before the end of its line.')
    } else if (text.length > MAX_STRING_BYTES) {
      this.#invalid('string-too-long', `A string can hold ${MAX_STRING_BYTES} bytes, and this one has ${text.length}.`)
    }
  }

  #invalid(code: string, message: string): void {
    this.kind = 'invalid'
    this.#report('error', code, this.start, this.end, message)
  }

  #report(severity: OffsetDiagnostic['severity'], code: string, start: number, end: number, message: string): void {
    // Warnings leave room, so that no error goes unrecorded for their sake.
    const room = severity === 'error' ? MAX_PROBLEMS : MAX_PROBLEMS / 2
    if (this.problems.length < room) this.problems.push(diagnosticAt(severity, code, { start, end }, message))
  }
}
