import { diagnosticAt, type OffsetDiagnostic } from '../offset-diagnostic.ts'
import type { Block, Declaration, Identifier, Include, Parameter, SyntaxTree, TypeName, Variables } from './ast.ts'
import { Cursor, ParseAborted } from './cursor.ts'
import type { LexerOptions } from './lexer.ts'
import { parseExpression } from './parse-expression.ts'
import { BRACE_HINT, parseBlock, parseType, parseVariables, TYPE_KEYWORDS } from './parse-statement.ts'

/** These let the parser pass over parts of a file that are known to be free of errors. */
export interface Skips {
  /** Gives the offset to go on from, which is `start` if the next declaration must be parsed. */
  skipDeclarations?(start: number, defines: SyntaxTree['defines']): number
  /** Gives nothing if the body of a function, which starts here, must be parsed. */
  skipBody?(start: number): Block | undefined
}

/** Reads a whole file. Errors do not stop it: the tree holds all that could be made out. */
export function parse(
  bytes: Buffer,
  options: LexerOptions & { readonly allowsDefine?: boolean },
  skips?: Skips,
): SyntaxTree {
  const cursor = new Cursor(bytes, options)
  let declarations: Declaration[] = []
  const sections = [{ include: undefined as Include | undefined, declarations }]
  const defines = new Map<string, string>()
  try {
    while (!cursor.at('end') && !isTrailingText(cursor)) {
      const before = cursor.start
      if (cursor.at('#include')) {
        declarations = []
        sections.push({ include: parseInclude(cursor), declarations })
      } else if (cursor.at('#define') && options.allowsDefine) {
        cursor.advance()
        defines.set(cursor.identifier().name.text, cursor.tokenText())
        cursor.advance()
      } else if (startsDeclaration(cursor)) {
        const after = skips?.skipDeclarations?.(before, defines) ?? before
        if (after > before) cursor.restartAt(after)
        else declarations.push(parseDeclaration(cursor, skips))
      } else if (cursor.isRegionDamaged && !cursor.at('#define')) cursor.isRecovering = true
      else cursor.unexpected('a declaration', declarations.length > 0 ? BRACE_HINT : undefined)
      if (cursor.isRecovering) recover(cursor, before)
    }
  } catch (error) {
    if (!(error instanceof ParseAborted)) throw error
  }
  cursor.startRegion(bytes.length + 1)
  if (options.strings?.problem) cursor.problems.push(options.strings.problem)
  return {
    sections: sections.map((part) => ({ ...part, hasGlobals: part.declarations.some(isGlobal) })),
    defines,
    tokens: skips ? new Int32Array() : cursor.passedTokens(),
    usesFileName: cursor.usesFileName,
    timeUse: cursor.timeUse,
    problems: oneErrorPerLine(cursor.problems, bytes),
    damaged: cursor.damaged,
  }
}

/** A string that is not closed explains the other errors on its line. Otherwise the first one explains the rest. */
function oneErrorPerLine(problems: readonly OffsetDiagnostic[], bytes: Buffer): readonly OffsetDiagnostic[] {
  const isError = ({ severity, extension, code }: OffsetDiagnostic): boolean =>
    severity === 'error' && extension !== 'syntax' && code !== 'too-many-errors'
  const lineOf = ({ start }: OffsetDiagnostic): number => bytes.lastIndexOf(10, start)
  const kept = new Map<number, OffsetDiagnostic>()
  for (const found of problems.filter(isError)) {
    if (!kept.has(lineOf(found)) || found.code === 'open-string') kept.set(lineOf(found), found)
  }
  return problems.filter((found) => !isError(found) || kept.get(lineOf(found)) === found)
}

function isGlobal(node: Declaration): boolean {
  return node.kind === 'struct' || (node.kind === 'variables' && !node.isConst)
}

function startsDeclaration(cursor: Cursor): boolean {
  return TYPE_KEYWORDS.has(cursor.kind) || cursor.at('const') || (cursor.at('name') && cursor.isBeforeName())
}

/** The official compiler never sees a word or open string that runs up to the very end of a file, and accepts it. */
function isTrailingText(cursor: Cursor): boolean {
  if (cursor.end < cursor.limit || cursor.at('invalid')) return false
  if (!cursor.at('open-string') && !/^\w+$/.test(cursor.tokenText())) return false
  cursor.problems.push(
    diagnosticAt('warning', 'stray-character', cursor, 'This text at the end of the file is ignored.'),
  )
  return true
}

/** Skips to a declaration that starts a line, outside any braces that open on the way. */
function recover(cursor: Cursor, declarationStart: number): void {
  let depth = 0
  for (; !cursor.at('end'); cursor.advance()) {
    if (cursor.at('{')) depth++
    else if (cursor.at('}')) depth--
    else if (cursor.start > declarationStart && (depth <= 0 || cursor.at('void'))) {
      if ((cursor.at('#include') || startsDeclaration(cursor)) && cursor.startsLine()) break
    }
  }
  cursor.isRecovering = false
}

function parseInclude(cursor: Cursor): Include | undefined {
  cursor.advance()
  const { start, end, text: name } = cursor
  if (cursor.accept('text')) return { start, end, name, key: name.toLowerCase() }
  cursor.unexpected('the name of a script in quotes')
  return undefined
}

export function parseDeclaration(cursor: Cursor, skips?: Skips): Declaration {
  let isConst = false
  while (cursor.accept('const')) isConst = true
  const type = parseType(cursor)
  if (type.isStruct && !isConst && cursor.at('{')) return parseStruct(cursor, type)
  const id = cursor.identifier()
  if (isConst || cursor.isRecovering || !cursor.at('(')) return parseVariables(cursor, isConst, type, id)
  return parseFunction(cursor, type, id, skips)
}

function parseFunction(cursor: Cursor, returns: TypeName, id: Identifier, skips?: Skips): Declaration {
  cursor.startRegion(returns.start)
  const errors = cursor.errorCount
  cursor.advance()
  const parameters: Parameter[] = []
  while (!cursor.at(')') && !cursor.isRecovering) {
    const type = parseType(cursor)
    parameters.push({ type, id: cursor.identifier(), value: cursor.accept('=') ? parseExpression(cursor) : undefined })
    if (!cursor.accept(',')) break
  }
  if (!cursor.accept(')')) cursor.unexpected('"," or ")"')
  const body = cursor.at('{') && !cursor.isRecovering ? parseBody(cursor, skips) : undefined
  if (!body) cursor.endStatement('"{" or ";"')
  const isDamaged = cursor.errorCount > errors
  return {
    kind: 'function',
    start: returns.start,
    end: cursor.previousEnd,
    returns,
    id,
    parameters: parameters.slice(),
    body,
    isDamaged,
  }
}

function parseBody(cursor: Cursor, skips?: Skips): Block {
  const skipped = skips?.skipBody?.(cursor.start)
  if (skipped) cursor.restartAt(skipped.end)
  return skipped ?? parseBlock(cursor)
}

function parseStruct(cursor: Cursor, { start, end, name }: TypeName): Declaration {
  cursor.advance()
  const fields: Variables[] = []
  do {
    const type = parseType(cursor)
    const field = parseVariables(cursor, false, type, cursor.identifier())
    const value = field.declarators.find((declarator) => declarator.value)?.value
    if (value) cursor.error('syntax', value, 'A field of a struct cannot have a value of its own.')
    fields.push(field)
  } while (!cursor.isRecovering && !cursor.at('}'))
  while (cursor.isRecovering && !cursor.at('}') && !cursor.at('end')) cursor.advance()
  cursor.accept('}')
  cursor.endStatement()
  const id: Identifier = { kind: 'name', start: end - name.text.length, end, name }
  return { kind: 'struct', start, end: cursor.previousEnd, id, fields }
}
