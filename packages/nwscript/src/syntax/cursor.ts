import { type Details, diagnosticAt, MAX_DEPTH, MAX_PROBLEMS, type Span, TOO_DEEP } from '../offset-diagnostic.ts'
import type { Identifier } from './ast.ts'
import { Lexer, type LexerOptions, NO_NAME, type TokenKind } from './lexer.ts'
import { intern } from './names.ts'

/** This is thrown to stop parsing a file, after the reason has been recorded. */
export class ParseAborted extends Error {}

export const [DATE, TIME, FILE] = ['__DATE__', '__TIME__', '__FILE__'].map(intern)

/** All cursors share this buffer, since one file is parsed at a time. */
let tokens = new Int32Array(1 << 16)

/**
 * Adds error recovery to the lexer. After an error `isRecovering` is set: the parser goes on building nodes
 * but reports nothing until it has found the start of a statement or declaration again.
 */
export class Cursor extends Lexer {
  previousEnd = 0
  isRecovering = false
  errorCount = 0
  usesFileName = false
  timeUse: Span | undefined
  readonly damaged: Span[] = []
  /** A function was found to start here, inside another one. */
  nestedFunction = -1
  /** A region runs from the start of one function to the start of the next, where the parser is sure of its place. */
  #regionStart = 0
  #errorsBeforeRegion = 0
  #depth = 0
  #tokenCount = 0

  /** With `part`, only that part of the source is read. */
  constructor(bytes: Buffer, options: LexerOptions = {}, part?: Span) {
    super(part ? bytes.subarray(0, part.end) : bytes, options, part?.start)
    this.next()
  }

  advance(): void {
    if (this.#tokenCount === tokens.length) {
      const larger = new Int32Array(tokens.length * 2)
      larger.set(tokens)
      tokens = larger
    }
    tokens[this.#tokenCount++] = this.start
    tokens[this.#tokenCount++] = this.end
    this.previousEnd = this.end
    this.next()
  }

  passedTokens(): Int32Array {
    return tokens.slice(0, this.#tokenCount)
  }

  /** Goes on from an offset between two tokens, and forgets the tokens that were passed. */
  restartAt(offset: number): void {
    this.#tokenCount = 0
    this.previousEnd = offset
    this.end = offset
    this.next()
  }

  /** Makes the token that starts at this offset the current one again. */
  rewind(start: number): void {
    while (this.#tokenCount > 0 && tokens[this.#tokenCount - 2] >= start) this.#tokenCount -= 2
    this.previousEnd = tokens[this.#tokenCount - 1] ?? 0
    this.end = start
    this.next()
  }

  /** Says whether this region has had an error, which may be why braces and `else`s no longer pair up. */
  get isRegionDamaged(): boolean {
    return this.errorCount > this.#errorsBeforeRegion
  }

  startRegion(start: number): void {
    if (this.isRegionDamaged) this.damaged.push({ start: this.#regionStart, end: start })
    this.#regionStart = start
    this.#errorsBeforeRegion = this.errorCount
  }

  at(kind: TokenKind): boolean {
    return this.kind === kind
  }

  accept(kind: TokenKind): boolean {
    if (this.kind !== kind) return false
    this.advance()
    return true
  }

  expect(kind: TokenKind): boolean {
    const isThere = this.kind === kind
    if (isThere) this.advance()
    else this.unexpected(`"${kind}"`)
    return isThere
  }

  /** A `;` that is missing at the end of a line is reported there, and parsing goes on as if it were present. */
  endStatement(wanted = '";"'): void {
    if (this.isRecovering || this.accept(';')) return
    if (!this.startsLine() && !this.at('}')) {
      this.unexpected(wanted)
      return
    }
    const last = { start: this.previousEnd - 1, end: this.previousEnd }
    this.error('syntax', last, `A ${wanted} is missing after this.`, { insertion: wanted === '";"' ? ';' : undefined })
  }

  identifier(): Identifier {
    const { start, end, name } = this
    if (this.kind === 'name') {
      this.advance()
      if (name === DATE || name === TIME) this.timeUse ??= { start, end }
      if (name === FILE) this.usesFileName = true
      return { kind: 'name', start, end, name }
    }
    this.unexpected('a name')
    return { kind: 'name', start, end, name: NO_NAME }
  }

  /** Says whether a name comes after the current token: `effect e` is a declaration, whatever `effect` is. */
  isBeforeName(): boolean {
    const { kind, start, end, name } = this
    // This is nearly always a call or an assignment, and the next byte or two tell.
    const following = end + 1 < this.limit ? this.bytes[this.bytes[end] === 32 ? end + 1 : end] : 0
    if (following === 40 || following === 61) return false
    const problems = this.problems.length
    this.next()
    const isName = this.at('name')
    this.kind = kind
    this.start = start
    this.end = end
    this.name = name
    if (this.problems.length > problems) this.problems.length = problems
    return isName
  }

  startsLine(): boolean {
    return this.bytes.subarray(this.previousEnd, this.start).includes(10)
  }

  tokenText(): string {
    return this.textAhead(Math.min(this.end - this.start, 40))
  }

  textAhead(length: number): string {
    return this.bytes.toString('latin1', this.start, this.start + length)
  }

  unexpected(wanted: string, hint?: string): void {
    if (this.at('invalid')) this.errorCount++
    else if (this.at('open-string')) this.error('open-string', this, 'This string is never closed.')
    else if (this.at('#define') && !this.isRecovering) {
      this.error('syntax', this, `Expected ${wanted}, but found "#define".`, 'NWScript has no macros. Use a const.')
      this.markDirective()
    } else if (!this.at('end')) {
      const found = this.at('text') ? 'a string' : `"${this.tokenText()}"`
      this.error('syntax', this, `Expected ${wanted}, but found ${found}.`, hint)
    } else {
      const last = { start: Math.max(0, this.previousEnd - 1), end: this.previousEnd }
      this.error('syntax', last, `Expected ${wanted}, but the file ends here.`)
    }
    this.isRecovering = true
  }

  error(code: string, span: Span, message: string, hint?: string | Details): void {
    if (this.isRecovering) return
    this.errorCount++
    this.problems.push(diagnosticAt('error', code, span, message, hint))
    if (this.problems.length >= MAX_PROBLEMS) this.abort('too-many-errors', 'Too many errors; the rest is not read.')
  }

  /** Reports an error that leaves the tree whole, so that the dialect of nwnsc can let it pass. */
  extension(code: string, span: Span, message: string, hint?: string): void {
    if (this.isRecovering || this.problems.length >= MAX_PROBLEMS / 2) return
    this.problems.push(diagnosticAt('error', code, span, message, { hint, extension: 'syntax' }))
  }

  /** Call around each recursion, with {@link leave}. */
  enter(): void {
    if (++this.#depth > MAX_DEPTH) this.abort('too-deep', TOO_DEEP)
  }

  leave(): void {
    this.#depth--
  }

  abort(code: string, message: string): never {
    this.errorCount++
    this.problems.push(diagnosticAt('error', code, this, message))
    throw new ParseAborted()
  }
}
