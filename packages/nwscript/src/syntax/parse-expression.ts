import type { Expression, Identifier, Literal } from './ast.ts'
import type { Cursor } from './cursor.ts'

const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [
    ['||'],
    ['&&'],
    ['|'],
    ['^'],
    ['&'],
    ['==', '!='],
    ['<', '>', '<=', '>='],
    ['<<', '>>', '>>>'],
    ['+', '-'],
    ['*', '/', '%'],
  ].flatMap((operators, level) => operators.map((operator): [string, number] => [operator, level + 1])),
)

const ASSIGNMENTS: ReadonlySet<string> = new Set('= += -= *= /= %= &= |= ^= <<= >>= >>>='.split(' '))

/** This is an open `(`, or a `?:` that is not finished. */
interface Pending {
  readonly test: Expression | undefined
  ifTrue: Expression | undefined
  /** This is set for a bracket that is not simply that of a branch of `?:`. */
  readonly countsAsDepth: boolean
}

// Most of a build's parsing runs before V8 has optimised it, when each call is costly. So the common ways through this
// file look at `cursor.kind` themselves, and call only what has work to do.

export function parseExpression(cursor: Cursor, allowsAssignment = true): Expression {
  cursor.enter()
  let value = cursor.kind === '(' ? undefined : parseUnary(cursor)
  const { kind } = cursor
  if (!value || (kind !== ',' && kind !== ')' && kind !== ';')) value = parseRest(cursor, value, allowsAssignment)
  cursor.leave()
  return value
}

/** Conditionals, and the brackets around them, are kept on a list and not on the call stack, so they nest freely. */
function parseRest(cursor: Cursor, first: Expression | undefined, allowsAssignment: boolean): Expression {
  const pending: Pending[] = []
  let operand = first
  for (;;) {
    while (!operand && cursor.accept('(')) {
      const countsAsDepth = pending.length > 0 && !pending[pending.length - 1].test
      if (countsAsDepth) cursor.enter()
      pending.push({ test: undefined, ifTrue: undefined, countsAsDepth })
    }
    let value = parseBinary(cursor, operand ?? parseUnary(cursor), 1)
    operand = undefined
    if (cursor.accept('?')) {
      pending.push({ test: value, ifTrue: undefined, countsAsDepth: false })
      continue
    }
    let open = pending.pop()
    for (; open?.test && open.ifTrue; open = pending.pop()) {
      const { test, ifTrue } = open
      value = { kind: 'conditional', start: test.start, end: value.end, test, ifTrue, ifFalse: value }
    }
    if (open?.test) {
      cursor.expect(':')
      open.ifTrue = value
      pending.push(open)
      continue
    }
    if ((open || allowsAssignment) && ASSIGNMENTS.has(cursor.kind)) value = parseAssignment(cursor, value)
    if (!open) return value
    if (open.countsAsDepth) cursor.leave()
    cursor.expect(')')
    operand = parsePostfix(cursor, value)
  }
}

function parseAssignment(cursor: Cursor, left: Expression): Expression {
  const operator = cursor.kind
  cursor.advance()
  let right = parseExpression(cursor, false)
  if (ASSIGNMENTS.has(cursor.kind)) {
    const message = `Expected ";", but found "${cursor.kind}".`
    cursor.extension('syntax', cursor, message, 'Assignments do not chain. Write a = (b = c).')
    cursor.enter()
    right = parseAssignment(cursor, right)
    cursor.leave()
  }
  return { kind: 'assignment', start: left.start, end: cursor.previousEnd, operator, left, right }
}

function parseBinary(cursor: Cursor, first: Expression, lowest: number): Expression {
  let left = first
  for (;;) {
    const operator = cursor.kind
    const level = PRECEDENCE.get(operator)
    if (level === undefined || level < lowest) return left
    cursor.advance()
    const right = parseBinary(cursor, parseUnary(cursor), level + 1)
    left = { kind: 'binary', start: left.start, end: cursor.previousEnd, operator, left, right }
  }
}

function isPrefix(kind: string): boolean {
  return kind === '-' || kind === '!' || kind === '~' || kind === '+' || kind === '++' || kind === '--'
}

function parseUnary(cursor: Cursor): Expression {
  const { kind } = cursor
  let value: Expression
  if (kind === 'name') {
    value = cursor.identifier()
    if (cursor.kind === '(') value = parseCall(cursor, value)
  } else if (kind === 'integer') value = takeLiteral(cursor, 'int', cursor.number)
  else if (kind === 'text') value = takeLiteral(cursor, 'string', cursor.text)
  else if (isPrefix(kind)) return parsePrefixed(cursor)
  else value = parseOtherPrimary(cursor)
  const after = cursor.kind
  return after === '.' || after === '++' || after === '--' ? parsePostfix(cursor, value) : value
}

function parsePrefixed(cursor: Cursor): Expression {
  const { kind: operator, start } = cursor
  cursor.advance()
  if (isPrefix(cursor.kind) && !cursor.at('!')) {
    const message = `"${cursor.kind}" cannot come straight after "${operator}".`
    cursor.extension('syntax', cursor, message, `Put brackets around what "${operator}" applies to.`)
  }
  cursor.enter()
  const operand = parseUnary(cursor)
  cursor.leave()
  const end = cursor.previousEnd
  if (operator.length === 2) return { kind: 'step', start, end, operator, isPrefix: true, operand }
  return { kind: 'unary', start, end, operator, operand }
}

function parsePostfix(cursor: Cursor, primary: Expression): Expression {
  const { start } = primary
  let value = primary
  while (cursor.accept('.')) {
    const field = cursor.identifier()
    value = { kind: 'member', start, end: field.end, of: value, field }
  }
  const operator = cursor.kind
  if (operator !== '++' && operator !== '--') return value
  cursor.advance()
  return { kind: 'step', start, end: cursor.previousEnd, operator, isPrefix: false, operand: value }
}

function parseOtherPrimary(cursor: Cursor): Expression {
  const { start, end } = cursor
  switch (cursor.kind) {
    case 'decimal':
      return takeLiteral(cursor, 'float', cursor.number)
    case '(': {
      cursor.advance()
      const value = parseExpression(cursor)
      cursor.expect(')')
      return value
    }
    case '[': {
      cursor.advance()
      const parts: Expression[] = []
      if (!cursor.at(']')) {
        do parts.push(parseVectorPart(cursor))
        while (cursor.accept(','))
      }
      cursor.expect(']')
      return { kind: 'vector', start, end: cursor.previousEnd, parts }
    }
    default:
      cursor.unexpected('a value')
      return { kind: 'invalid', start, end }
  }
}

function parseVectorPart(cursor: Cursor): Expression {
  const { start } = cursor
  const part = parseExpression(cursor)
  if (part.start === start && (part.kind === 'literal' || part.kind === 'name')) return part
  const span = { start, end: cursor.previousEnd }
  const [message, hint] = ['Only plain float constants can stand in [ ].', 'Use Vector(x, y, z) for others.']
  const negated = part.kind === 'unary' && part.operator === '-' ? part.operand : undefined
  if (negated?.kind === 'literal' && negated.type === 'float') {
    cursor.extension('bad-vector', span, message, hint)
    return { ...negated, ...span, value: -negated.value }
  }
  cursor.error('bad-vector', span, message, hint)
  return { kind: 'invalid', ...span }
}

function takeLiteral(cursor: Cursor, type: Literal['type'], value: number | string): Literal {
  const { start, end } = cursor
  cursor.advance()
  return { kind: 'literal', start, end, type, value }
}

/** V8 gives a list room for 17 items at its first `push`, and these lists are kept, so short ones are made whole. */
function parseArguments(cursor: Cursor): Expression[] {
  const first = parseExpression(cursor)
  if (!cursor.accept(',')) return [first]
  const second = parseExpression(cursor)
  if (cursor.kind !== ',') return [first, second]
  const args = [first, second]
  while (cursor.accept(',')) args.push(parseExpression(cursor))
  return args.slice()
}

function parseCall(cursor: Cursor, callee: Identifier): Expression {
  cursor.advance()
  const args = cursor.kind === ')' ? [] : parseArguments(cursor)
  if (!cursor.accept(')')) cursor.unexpected('"," or ")"')
  const { start } = callee
  // Its arguments may be incomplete, and would only draw more errors.
  if (cursor.isRecovering) return { kind: 'invalid', start, end: cursor.previousEnd }
  return { kind: 'call', start, end: cursor.previousEnd, callee, args }
}
