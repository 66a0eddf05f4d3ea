import type { Span } from '../offset-diagnostic.ts'
import type { Block, Declaration, If, Statement } from '../syntax/ast.ts'
import type { Piece } from './pieces.ts'

/** A token starts a line, joins the line before, or stays as its author put it. */
type Placement = 'break' | 'join' | 'keep'

/** A token has a role if it starts a statement, or is a brace, an `else` or the `while` of a `do`. */
export interface Role {
  readonly depth: number
  readonly placement: Placement
  /** A comment before the token may belong to what ends there, which has this depth. */
  readonly innerDepth?: number
  /** The token follows a function, so an empty line goes before it and its comments. */
  readonly isSetApart?: boolean
}

export function rolesOf(pieces: readonly Piece[], declarations: readonly Declaration[]): ReadonlyMap<Piece, Role> {
  const structure = new Structure(pieces.filter(({ kind }) => kind !== 'comment'))
  structure.file(declarations)
  return structure.roles
}

/** Walks the tree and the tokens together, since the tree has no node for a lone `;` or for `const`. */
class Structure {
  readonly roles = new Map<Piece, Role>()
  readonly #tokens: readonly Piece[]
  readonly #indexByEnd: ReadonlyMap<number, number>
  #at = 0

  constructor(tokens: readonly Piece[]) {
    this.#tokens = tokens
    this.#indexByEnd = new Map(tokens.slice(0, -1).map(({ end }, index) => [end, index]))
  }

  file(declarations: readonly Declaration[]): void {
    let isSetApart = false
    for (let next = 0; this.#at < this.#tokens.length; ) {
      const { kind, line } = this.#token
      this.#mark({ depth: 0, placement: 'break', isSetApart })
      isSetApart = false
      if (kind === '#include') this.#at += 2
      else if (kind === '#define') this.#at += 3
      else if (next === declarations.length) this.#at++
      else {
        const node = declarations[next++]
        this.#declaration(node)
        const hasBraces = node.kind === 'struct' || (node.kind === 'function' && node.body !== undefined)
        isSetApart = hasBraces && this.#tokens[this.#at - 1].endLine > line
      }
    }
  }

  get #token(): Piece {
    return this.#tokens[this.#at]
  }

  #mark(role: Role): void {
    this.roles.set(this.#token, role)
  }

  #lastOf(node: Span & { readonly kind: string }): number {
    return (this.#indexByEnd.get(node.end) as number) + (node.kind === 'expression' ? 1 : 0)
  }

  /** What its author wrote on one line stays there, from the current token to the one at `last`. */
  #placementUpTo(last: number): Placement {
    return this.#token.line === this.#tokens[last].endLine ? 'keep' : 'break'
  }

  #skipTo({ start }: Span): void {
    while (this.#token.end <= start) this.#at++
  }

  #declaration(node: Declaration): void {
    const last = this.#lastOf(node)
    if (node.kind === 'function' && node.body) this.#body(node.body, 0)
    else if (node.kind === 'struct') {
      this.#at += 2
      const placement = this.#placementUpTo(last - 1)
      this.#mark({ depth: 0, placement })
      this.#at++
      for (const field of node.fields) this.#statement(field, { depth: 1, placement })
      this.#mark({ depth: 0, placement, innerDepth: 1 })
      this.#at++
      this.#mark({ depth: 0, placement: 'join' })
    }
    this.#at = last + 1
  }

  /** Each of these methods leaves the token after its node as the current one. */
  #statement(node: Statement, role: Role): void {
    const { depth } = role
    const last = this.#lastOf(node)
    const placement = this.#placementUpTo(last)
    this.#mark(role)
    if (node.kind === 'block' && this.#token.kind === '{') this.#block(node, depth, placement)
    else if (node.kind === 'if') this.#if(node, depth, placement)
    else if (node.kind === 'loop' || node.kind === 'switch') {
      this.#body(node.body, depth)
      const followsBrace = this.#tokens[this.#at - 1].kind === '}'
      if (this.#at <= last) this.#mark({ depth, placement: followsBrace ? 'join' : placement })
    }
    this.#at = last + 1
  }

  #if({ branches, otherwise }: If, depth: number, placement: Placement): void {
    for (const [index, { body, elseStart }] of branches.entries()) {
      if (index > 0) this.#mark({ depth, placement: 'join' })
      this.#body(body, depth)
      if (elseStart === undefined) return
      this.#mark({ depth, placement, innerDepth: depth + 1 })
      this.#at++
    }
    if (otherwise) this.#body(otherwise, depth)
  }

  #body(node: Statement, depth: number): void {
    this.#skipTo(node)
    const isSimple = !('body' in node) && node.kind !== 'if'
    const placement = isSimple ? 'keep' : this.#placementUpTo(this.#lastOf(node))
    this.#statement(node, { depth: this.#token.kind === '{' ? depth : depth + 1, placement })
  }

  #block({ body }: Block, outerDepth: number, ofBraces: Placement): void {
    let depth = outerDepth + 1
    let placement = ofBraces
    const passEmptyStatements = (): void => {
      for (; this.#token.kind === ';'; this.#at++) this.#mark({ depth, placement: 'keep' })
    }
    this.#at++
    if (this.#token.kind === ';') {
      this.#mark({ depth, placement })
      this.#at++
    }
    for (const [index, node] of body.entries()) {
      passEmptyStatements()
      if (node.kind !== 'case') {
        this.#statement(node, { depth, placement })
        continue
      }
      let last = index
      while (last + 1 < body.length && body[last + 1].kind !== 'case') last++
      const ofLabel = body[index - 1]?.kind === 'case' ? 'keep' : ofBraces
      placement = this.#placementUpTo(this.#lastOf(body[last]))
      this.#statement(node, { depth: outerDepth + 1, placement: ofLabel, innerDepth: depth })
      // Braces stand under their label, and so does the `break` that follows them.
      depth = outerDepth + (this.#token.kind === '{' ? 1 : 2)
    }
    passEmptyStatements()
    this.#mark({ depth: outerDepth, placement: ofBraces, innerDepth: depth })
  }
}
