// The tree leaves out a statement that is only half typed, which is just where the caret is. So what is around the caret
// is worked out from the tokens.
import type { Span } from '../offset-diagnostic.ts'
import { Lexer, type TokenKind } from '../syntax/lexer.ts'
import type { Unit } from '../unit.ts'

export interface Token extends Span {
  readonly kind: TokenKind
}

/** A name with a bracket after it. If the bracket is never closed, the call ends with its statement. */
export interface CallTokens {
  readonly callee: Token
  /** Each runs from one comma or bracket to the next, so there is one even in `f()`. */
  readonly slots: { readonly start: number; end: number }[]
}

const lists = new WeakMap<Unit, readonly Token[]>()
const calls = new WeakMap<Unit, readonly CallTokens[]>()

export function tokensOf(unit: Unit): readonly Token[] {
  const known = lists.get(unit)
  if (known) return known
  const tokens: Token[] = []
  const lexer = new Lexer(unit.bytes, { oldStrings: unit.reading.oldStrings })
  for (lexer.next(); lexer.kind !== 'end'; lexer.next())
    tokens.push({ kind: lexer.kind, start: lexer.start, end: lexer.end })
  lists.set(unit, tokens)
  return tokens
}

/** The index of the last token that starts before an offset, or -1. */
export function indexBefore(tokens: readonly Token[], offset: number): number {
  let [low, high] = [0, tokens.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (tokens[middle].start < offset) low = middle + 1
    else high = middle
  }
  return low - 1
}

/** The tokens that lie within a span. */
export function tokensIn(unit: Unit, { start, end }: Span): readonly Token[] {
  const tokens = tokensOf(unit)
  return tokens.slice(indexBefore(tokens, start) + 1, indexBefore(tokens, end) + 1)
}

/** Lists the calls of a file, each before those in its arguments. Declarations of functions are among them. */
export function callsOf(unit: Unit): readonly CallTokens[] {
  const known = calls.get(unit)
  if (known) return known
  const found: CallTokens[] = []
  /** Each open bracket has its call, if it starts one. */
  const open: (CallTokens | undefined)[] = []
  const endSlot = (call: CallTokens | undefined, end: number): void => {
    if (call) call.slots[call.slots.length - 1].end = end
  }
  const startSlot = (call: CallTokens | undefined, start: number): void =>
    void call?.slots.push({ start, end: unit.bytes.length })
  let previous: Token | undefined
  for (const token of tokensOf(unit)) {
    const { kind, start, end } = token
    if (kind === '(' || kind === '[') {
      const call = kind === '(' && previous?.kind === 'name' ? { callee: previous, slots: [] } : undefined
      if (call) found.push(call)
      open.push(call)
      startSlot(call, end)
    } else if (kind === ',') {
      endSlot(open.at(-1), start)
      startSlot(open.at(-1), end)
    } else if (kind === ')' || kind === ']') endSlot(open.pop(), start)
    else if (kind === ';' || kind === '{' || kind === '}') for (const call of open.splice(0)) endSlot(call, start)
    previous = token
  }
  calls.set(unit, found)
  return found
}

/** The comments between two tokens. */
export function commentsIn({ bytes }: Unit, start: number, end: number): Span[] {
  const found = bytes.toString('latin1', start, end).matchAll(/\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)/g)
  return Array.from(found, ({ 0: text, index }) => ({ start: start + index, end: start + index + text.length }))
}

export function isInComment(unit: Unit, offset: number): boolean {
  const tokens = tokensOf(unit)
  const from = tokens[indexBefore(tokens, offset)]?.end ?? 0
  const last = from < offset ? commentsIn(unit, from, offset).at(-1) : undefined
  return last?.end === offset && !/^\/\*[\s\S]*\*\/$/.test(unit.bytes.toString('latin1', last.start, offset))
}

/** The text between the quotes of the string that an offset is in. The closing quote may be missing. */
export function stringAt(unit: Unit, offset: number): (Span & { readonly index: number }) | undefined {
  const tokens = tokensOf(unit)
  const index = indexBefore(tokens, offset)
  const token: Token | undefined = tokens[index]
  if (!token || unit.bytes[token.start] !== 34) return undefined
  // Without its quote the token takes the rest of the line, and only the word at the offset belongs to it.
  const rest = /^[\w-]*/.exec(unit.bytes.toString('latin1', offset, token.end))?.[0] ?? ''
  const end = token.kind === 'text' ? token.end - 1 : Math.min(token.end, offset + rest.length)
  return offset <= end ? { start: token.start + 1, end, index } : undefined
}
