// The tree says what a file declares, and the tokens say where names are used. So a name is found even in a statement
// that is only half typed, which the tree leaves out.
import type { Span } from '../offset-diagnostic.ts'
import { Lexer } from '../syntax/lexer.ts'
import type { Unit } from '../unit.ts'
import { declaredBy, type NameDeclaration } from './declarations.ts'

/** What the tokens around a name make of it. A `type` is one of the engine's, such as `effect`. */
export type NameRole = 'function' | 'value' | 'field' | 'struct' | 'type'

/** A name in a file, with all that can be said of it without a look at other files. */
export interface NameToken extends Span {
  readonly name: string
  role: NameRole
  isWritten: boolean
  /** This token is the name in that declaration. */
  readonly declares: NameDeclaration | undefined
  /** This is the innermost parameter or local of its name. */
  readonly local: NameDeclaration | undefined
  /** For a field, this is the index of the token that gives the struct before the dot, or -1. */
  readonly holder: number
  readonly within: NameDeclaration | undefined
}

const WRITES = /^(?:\+\+|--|(?:[-+*/%&|^]|<<|>>>?)?=)$/
const declarations = new WeakMap<Unit, readonly NameDeclaration[]>()
const tokens = new WeakMap<Unit, readonly NameToken[]>()

/** Lists all that a file declares, in its order. */
export function declarationsIn(unit: Unit): readonly NameDeclaration[] {
  const found = declarations.get(unit) ?? unit.declarations.flatMap((node) => declaredBy(unit, node))
  declarations.set(unit, found)
  return found
}

export function nameTokensIn(unit: Unit): readonly NameToken[] {
  const found = tokens.get(unit) ?? scan(unit)
  tokens.set(unit, found)
  return found
}

function scan(unit: Unit): NameToken[] {
  const lexer = new Lexer(unit.bytes, { oldStrings: unit.reading.oldStrings })
  const scopes = new Scopes(declarationsIn(unit))
  const found: NameToken[] = []
  /** Each open bracket has the index of the function that it calls, or -1. */
  const callees: number[] = []
  /** The value that has just ended has the type of the token at this index. */
  let holder = -1
  let [previous, previousEnd] = ['', 0]
  for (lexer.next(); lexer.kind !== 'end'; lexer.next()) {
    const { kind, start, end } = lexer
    const last = previous === 'name' ? found[found.length - 1] : undefined
    if (kind === 'name') {
      if (last?.role === 'value' && !unit.bytes.subarray(previousEnd, start).includes(10)) last.role = 'type'
      const name = lexer.name.text
      const declares = scopes.advance(start)
      const role = previous === 'struct' ? 'struct' : previous === '.' || declares?.kind === 'field' ? 'field' : 'value'
      const isWritten = (previous === '++' || previous === '--') && previousEnd === start
      const { within } = scopes
      found.push({ name, start, end, role, isWritten, declares, local: scopes.find(name, start), holder, within })
      holder = found.length - 1
    } else if (kind === '(') {
      if (last) last.role = 'function'
      callees.push(last ? holder : -1)
      holder = -1
    } else if (kind === ')') {
      // Other brackets have the type of the last value in them, which holds for `?:` and for `=`.
      const callee = callees.pop() ?? -1
      if (callee >= 0) holder = callee
    } else if (kind !== '.') {
      if (last && WRITES.test(kind)) last.isWritten = true
      holder = -1
    }
    previous = kind
    previousEnd = end
  }
  return found
}

/** Follows the scopes of a file from its start to its end. */
class Scopes {
  /** The offset is in this function. */
  within: NameDeclaration | undefined
  readonly #declarations: readonly NameDeclaration[]
  readonly #locals = new Map<string, NameDeclaration[]>()
  #next = 0

  constructor(all: readonly NameDeclaration[]) {
    this.#declarations = all
  }

  /** Moves on to an offset, and gives the declaration whose name starts there. */
  advance(offset: number): NameDeclaration | undefined {
    if (this.within && offset >= (this.within.node as Span).end) this.within = undefined
    while (this.#declarations[this.#next]?.start < offset) this.#next++
    const declaration: NameDeclaration | undefined = this.#declarations[this.#next]
    if (declaration?.start !== offset) return undefined
    if (declaration.kind === 'function') this.within = declaration
    if (declaration.scopeEnd !== undefined) {
      const same = this.#locals.get(declaration.name) ?? []
      same.push(declaration)
      this.#locals.set(declaration.name, same)
    }
    return declaration
  }

  find(name: string, offset: number): NameDeclaration | undefined {
    const same = this.#locals.get(name) ?? []
    while ((same.at(-1)?.scopeEnd ?? Number.POSITIVE_INFINITY) <= offset) same.pop()
    return same.at(-1)
  }
}
