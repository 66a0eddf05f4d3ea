import type { Piece } from './pieces.ts'
import type { Role } from './structure.ts'

/** A cell is a piece in its new line. */
export interface Cell {
  readonly piece: Piece
  /** Cells of the same sort may form a column. */
  readonly sort: string
  spaces: number
  /** This is known once the line is printed. */
  column: number
}

/** A statement or a bracket, which may run over several lines. */
export interface Frame {
  readonly parent: Frame | undefined
  readonly line: Line
  /** Its later lines may stand under one of these cells. */
  readonly anchors: Cell[]
  /** This piece starts the second line. */
  continuation?: Piece
  indent?: number
}

export interface Line {
  readonly cells: Cell[]
  readonly emptyLinesBefore: number
  /** A line has a depth of blocks, or it goes on with a frame, or it starts by closing one. */
  readonly start: { readonly depth: number } | { readonly within: Frame } | { readonly closes: Frame }
  indent: number
}

const VALUES: ReadonlySet<string> = new Set(['name', 'integer', 'decimal', 'text'])
const SIGNS: ReadonlySet<string> = new Set(['-', '+', '!', '~', '++', '--'])
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>>?)?=$/

const opens = ({ kind }: Piece): boolean => kind === '(' || kind === '['
const closes = ({ kind }: Piece): boolean => kind === ')' || kind === ']'

/** With `keepsLines`, every piece stays on the line that it has. */
export function linesOf(pieces: readonly Piece[], roles: ReadonlyMap<Piece, Role>, keepsLines: boolean): Line[] {
  const builder = new LineBuilder(keepsLines)
  let comments: Piece[] = []
  for (const piece of pieces) {
    if (piece.kind === 'comment') comments.push(piece)
    else {
      builder.add(comments, piece, roles.get(piece))
      comments = []
    }
  }
  return builder.lines
}

class LineBuilder {
  readonly lines: Line[] = []
  readonly #keepsLines: boolean
  #frame: Frame | undefined
  #last: Piece | undefined
  #lastToken: Piece | undefined
  #isAfterValue = false
  #isAfterSign = false
  #openConditionals = 0
  #needsEmptyLine = false

  constructor(keepsLines: boolean) {
    this.#keepsLines = keepsLines
  }

  add(comments: readonly Piece[], token: Piece, role: Role | undefined): void {
    this.#needsEmptyLine = role?.isSetApart ?? false
    if (role) this.#isAfterValue = false
    for (const comment of comments) {
      if (comment.breaks > 0 || !this.#last) this.#startLine(comment, this.#startOf(comment, token, role))
      this.#append(comment, 'comment', this.#last && opens(this.#last) && comment.text[1] === '*' ? 0 : 1)
    }
    if (token.kind === 'end') return
    if (this.#startsLine(token, role)) this.#startLine(token, this.#startOf(token, token, role))
    const cell = this.#append(token, this.#sortOf(token, role), this.#hasSpaceBefore(token, role) ? 1 : 0)
    this.#follow(cell, role)
  }

  get #line(): Line {
    return this.lines[this.lines.length - 1]
  }

  #startsLine(token: Piece, role: Role | undefined): boolean {
    const last = this.#last
    if (!last) return true
    if (!role || role.placement === 'keep' || this.#keepsLines) return token.breaks > 0
    if (role.placement === 'join') return last.kind === 'comment' && token.breaks > 0
    // In `/* 12 */ case 12:`, the comment has started the line.
    const isLabelled = this.#line.cells.every(({ piece }) => piece.kind === 'comment' && piece.line === token.line)
    return !isLabelled
  }

  #startOf(piece: Piece, token: Piece, role: Role | undefined): Line['start'] {
    const leadsToken = piece.line === token.line
    if (role) {
      const isInner = !leadsToken && (token.kind === '}' || piece.column > token.column)
      return { depth: (isInner ? role.innerDepth : undefined) ?? role.depth }
    }
    const frame = this.#frame as Frame
    if (leadsToken && closes(token)) return { closes: frame }
    if (leadsToken) frame.continuation ??= piece
    return { within: frame }
  }

  #startLine(piece: Piece, start: Line['start']): void {
    const last = this.#last
    const isAtBrace = last?.kind === '{' || piece.kind === '{' || piece.kind === '}'
    const isKept = piece.breaks > 1 && (!isAtBrace || (piece.kind === '{' && /^[;}]$/.test(last?.kind ?? '')))
    const tidy = last && (isKept || this.#needsEmptyLine) ? 1 : 0
    const emptyLinesBefore = this.#keepsLines ? piece.breaks - (last ? 1 : 0) : tidy
    this.lines.push({ cells: [], emptyLinesBefore, start, indent: 0 })
    this.#needsEmptyLine = false
  }

  #append(piece: Piece, sort: string, spaces: number): Cell {
    const { cells } = this.#line
    const cell = { piece, sort, spaces: cells.length > 0 ? spaces : 0, column: 0 }
    cells.push(cell)
    this.#last = piece
    return cell
  }

  #sortOf({ kind }: Piece, role: Role | undefined): string {
    if (role) return kind === '}' ? kind : 'statement'
    if (this.#lastToken?.kind === ',') return 'item'
    return ASSIGNMENT.test(kind) ? '=' : VALUES.has(kind) ? 'value' : kind
  }

  #hasSpaceBefore(token: Piece, role: Role | undefined): boolean {
    const { kind } = token
    const last = this.#last
    if (!last || closes(token) || kind === ',' || kind === ';' || kind === '.') return false
    if (kind === ':') return this.#openConditionals > 0
    if (kind === '}') return last.kind !== '{'
    if (role || last.kind === 'comment') return true
    if (opens(last) || last.kind === '.') return false
    // Without the space, `- -x` would be `--x`.
    if (this.#isAfterSign) return kind[0] === last.kind[0] && /[-+]/.test(kind)
    if (kind === '(') return last.kind !== 'name'
    return !(this.#isAfterValue && (kind === '++' || kind === '--'))
  }

  /** Notes what a token means for those after it. */
  #follow(cell: Cell, role: Role | undefined): void {
    const { piece } = cell
    const { kind } = piece
    const line = this.#line
    const before = this.#lastToken?.kind ?? ''
    if (role) this.#frame = { parent: undefined, line, anchors: [] }
    const frame = this.#frame as Frame
    const { anchors, parent } = frame
    const isAnchor = parent
      ? before === '(' || before === '['
      : anchors.length < 2 && !role && (ASSIGNMENT.test(kind) || ASSIGNMENT.test(before) || before === 'return')
    if (isAnchor && frame.line === line) anchors.push(cell)
    if (opens(piece)) this.#frame = { parent: frame, line, anchors: [] }
    else if (closes(piece)) this.#frame = parent
    else if (kind === '?') this.#openConditionals++
    else if (kind === ':' && this.#openConditionals > 0) this.#openConditionals--
    const isStep = kind === '++' || kind === '--'
    this.#isAfterSign = SIGNS.has(kind) && !this.#isAfterValue
    this.#isAfterValue = VALUES.has(kind) || closes(piece) || (isStep && this.#isAfterValue)
    this.#lastToken = piece
  }
}
