import type * as ast from './ast.ts'
import type { Cursor } from './cursor.ts'
import { parseExpression } from './parse-expression.ts'

export const TYPE_KEYWORDS: ReadonlySet<string> = new Set([
  'int',
  'float',
  'string',
  'object',
  'vector',
  'struct',
  'void',
  'action',
])
const STATEMENT_KEYWORDS: ReadonlySet<string> = new Set(
  'if else for while do switch case default return break continue'.split(' '),
)

/** This is what follows the name of a function where it is declared, but not where it is called. */
const PARAMETERS = /^\(\s*(\)\s*[{/]|\w+\s+\w)/

export const BRACE_HINT = 'Check that each "{" before this has one "}".'

export function parseType(cursor: Cursor): ast.TypeName {
  const { start } = cursor
  const isStruct = cursor.accept('struct')
  const { name } = cursor
  if (!isStruct && TYPE_KEYWORDS.has(cursor.kind)) cursor.advance()
  else if (!cursor.accept('name')) {
    cursor.unexpected(isStruct ? 'the name of a struct' : 'a type')
    return { start, end: cursor.end, name: cursor.identifier().name, isStruct }
  }
  return { start, end: cursor.previousEnd, name, isStruct }
}

/** Parses from the first variable's name, which the caller has read, to the `;`. */
export function parseVariables(
  cursor: Cursor,
  isConst: boolean,
  type: ast.TypeName,
  first: ast.Identifier,
): ast.Variables {
  const declarators = [parseDeclarator(cursor, first)]
  while (!cursor.isRecovering && cursor.accept(',')) declarators.push(parseDeclarator(cursor, cursor.identifier()))
  cursor.endStatement()
  return { kind: 'variables', start: type.start, end: cursor.previousEnd, isConst, type, declarators }
}

function parseDeclarator(cursor: Cursor, id: ast.Identifier): ast.Declarator {
  return { id, value: cursor.accept('=') ? parseValue(cursor) : undefined }
}

/** Gives a placeholder for an expression with a syntax error, since half of one would only cause type errors. */
function parseValue(cursor: Cursor): ast.Expression {
  const value = parseExpression(cursor)
  return cursor.isRecovering ? { kind: 'invalid', start: value.start, end: value.end } : value
}

export function parseBlock(cursor: Cursor): ast.Block {
  const { start } = cursor
  cursor.expect('{')
  const body: ast.Statement[] = []
  while (!cursor.accept('}')) {
    if (cursor.kind === 'end' || startsFunction(cursor)) {
      if (!cursor.isRegionDamaged) cursor.error('syntax', { start, end: start + 1 }, 'This "{" is never closed.')
      cursor.isRecovering = true
      break
    }
    const before = cursor.start
    if (cursor.kind === ';') {
      cursor.advance()
      continue
    }
    body.push(parseStatement(cursor))
    if (cursor.isRecovering) recover(cursor, before)
  }
  // The copy has no spare room, which would be most of a kept tree's size.
  return { kind: 'block', start, end: cursor.previousEnd, body: body.slice() }
}

/** A function cannot stand inside another, so one at the start of a line shows that a `}` is missing before it. */
function startsFunction(cursor: Cursor): boolean {
  return (cursor.kind === 'void' || cursor.start === cursor.nestedFunction) && cursor.startsLine()
}

/** Skips to where the next statement seems to start. */
function recover(cursor: Cursor, statementStart: number): void {
  if (cursor.start === statementStart && !cursor.at('}')) cursor.advance()
  while (!cursor.at('{') && !cursor.at('}') && !cursor.accept(';')) {
    if (cursor.at('end') || startsFunction(cursor)) return
    if ((STATEMENT_KEYWORDS.has(cursor.kind) || TYPE_KEYWORDS.has(cursor.kind)) && cursor.startsLine()) break
    const wasOpenString = cursor.at('invalid')
    cursor.advance()
    // An unclosed string has swallowed its statement's ";".
    if (wasOpenString && cursor.startsLine()) break
  }
  cursor.isRecovering = false
}

function parseStatement(cursor: Cursor): ast.Statement {
  cursor.enter()
  const statement = parseAnyStatement(cursor)
  cursor.leave()
  return statement
}

function parseAnyStatement(cursor: Cursor): ast.Statement {
  const { kind, start } = cursor
  switch (kind) {
    case 'name':
      return cursor.isBeforeName() ? parseLocals(cursor) : parseExpressionStatement(cursor)
    case '{':
      return parseBlock(cursor)
    case 'if':
      return parseIf(cursor)
    case 'return':
    case 'break':
    case 'continue':
    case 'case':
    case 'default':
      return parseJump(cursor, kind)
    case 'while':
    case 'do':
    case 'for':
      return parseLoop(cursor, kind)
    case 'switch': {
      cursor.advance()
      const value = parseHead(cursor)
      return { kind: 'switch', start, value, body: parseBody(cursor, kind), end: cursor.previousEnd }
    }
    case 'else':
      if (!cursor.isRegionDamaged) cursor.error('syntax', cursor, 'This "else" has no "if" before it.', BRACE_HINT)
      cursor.advance()
      return parseStatement(cursor)
    case '#include':
      if (!cursor.isRegionDamaged)
        cursor.error('syntax', cursor, 'An #include cannot stand inside a function.', BRACE_HINT)
      cursor.advance()
      cursor.accept('text')
      return { kind: 'block', start, end: cursor.previousEnd, body: [] }
    case 'const':
      cursor.extension('local-const', cursor, 'Only global variables can be const.')
      cursor.advance()
      return parseLocals(cursor)
    default:
      return TYPE_KEYWORDS.has(kind) ? parseLocals(cursor) : parseExpressionStatement(cursor)
  }
}

function parseLocals(cursor: Cursor): ast.Statement {
  const type = parseType(cursor)
  const { start } = type
  const id = cursor.identifier()
  if (!cursor.at('(') || cursor.nestedFunction === start || !PARAMETERS.test(cursor.textAhead(200))) {
    return parseVariables(cursor, false, type, id)
  }
  // The block that this stands in reads it again, and ends there if it starts a line.
  cursor.nestedFunction = start
  cursor.rewind(start)
  return { kind: 'block', start, end: start, body: [] }
}

function parseClause(cursor: Cursor): ast.ExpressionStatement {
  const { start } = cursor
  return { kind: 'expression', start, value: parseValue(cursor), end: cursor.previousEnd }
}

function parseExpressionStatement(cursor: Cursor): ast.Statement {
  const statement = parseClause(cursor)
  cursor.endStatement()
  return statement
}

function parseJump(cursor: Cursor, keyword: ast.Jump['kind'] | 'default'): ast.Statement {
  const { start } = cursor
  cursor.advance()
  const hasValue = keyword === 'case' || (keyword === 'return' && !cursor.at(';') && !cursor.at('}'))
  const value = hasValue ? parseValue(cursor) : undefined
  const kind = keyword === 'default' ? 'case' : keyword
  if (kind === 'case') cursor.expect(':')
  else cursor.endStatement()
  return { kind, start, end: cursor.previousEnd, value }
}

function parseHead(cursor: Cursor): ast.Expression {
  cursor.expect('(')
  const value = parseValue(cursor)
  closeHead(cursor)
  return value
}

/** After an error in the head, this skips to the body, so that it and any `else` are still read as such. */
function closeHead(cursor: Cursor): void {
  if (!cursor.isRecovering && cursor.expect(')')) return
  let isClosed = false
  while (!cursor.at('{') && !cursor.at('}') && !cursor.at('end') && !(isClosed && cursor.startsLine())) {
    if (STATEMENT_KEYWORDS.has(cursor.kind)) break
    isClosed = cursor.at(')') || cursor.at(';')
    cursor.advance()
  }
  cursor.isRecovering = cursor.at('}') || cursor.at('end')
}

function parseBody(cursor: Cursor, keyword: string): ast.Statement {
  const { start, end } = cursor
  if (!cursor.at(';')) return parseStatement(cursor)
  cursor.extension('empty-body', cursor, `"${keyword}" cannot be followed by a lone ";".`, 'Remove it, or write {}.')
  cursor.advance()
  return { kind: 'block', start, end, body: [] }
}

function parseIf(cursor: Cursor): ast.Statement {
  const branches: ast.Branch[] = []
  let otherwise: ast.Statement | undefined
  for (;;) {
    const { start } = cursor
    cursor.advance()
    const test = parseHead(cursor)
    const body = parseBody(cursor, 'if')
    const elseStart = cursor.at('else') ? cursor.start : undefined
    branches.push({ start, test, body, elseStart })
    if (!cursor.accept('else')) break
    if (cursor.at('if')) continue
    otherwise = parseBody(cursor, 'else')
    break
  }
  return { kind: 'if', start: branches[0].start, end: cursor.previousEnd, branches: branches.slice(), otherwise }
}

function parseLoop(cursor: Cursor, form: 'while' | 'do' | 'for'): ast.Statement {
  const { start } = cursor
  cursor.advance()
  let first: ast.ExpressionStatement | undefined
  let test: ast.Expression | undefined
  let step: ast.ExpressionStatement | undefined
  if (form === 'while') test = parseHead(cursor)
  else if (form === 'for') {
    cursor.expect('(')
    if (TYPE_KEYWORDS.has(cursor.kind)) cursor.unexpected('a value', 'Declare the variable before the loop.')
    first = cursor.at(';') ? undefined : parseClause(cursor)
    cursor.expect(';')
    test = cursor.at(';') ? undefined : parseValue(cursor)
    cursor.expect(';')
    step = cursor.at(')') ? undefined : parseClause(cursor)
    closeHead(cursor)
  }
  const body = parseBody(cursor, form)
  if (form === 'do' && cursor.expect('while')) {
    cursor.expect('(')
    test = parseValue(cursor)
    cursor.expect(')')
    cursor.endStatement()
  }
  return { kind: 'loop', start, end: cursor.previousEnd, form, first, test, step, body }
}
