import { type Diagnostic, InputError, type SourceText, toDiagnostic } from '@modbuild/contract'
import { type Node, parse } from 'luaparse'

export type LuaVersion = '5.0' | '5.1'

/** The parser sets `range` when it is asked to, which its types do not say. */
type Placed = Node & { readonly range: readonly [number, number] }

const HINTS: Readonly<Record<string, string>> = {
  '!=': 'Lua writes "not equal" as ~=.',
  '&&': 'Lua writes this as "and".',
  '||': 'Lua writes this as "or".',
  '//': 'A comment starts with -- in Lua.',
  '/*': 'A comment starts with -- in Lua.',
}

/** Gives the end of the long string or comment whose content starts at `from`. In Lua 5.0 these may nest. */
function endOfLong(text: string, from: number, level: string, version: LuaVersion): number {
  const nests = version === '5.0' && level === ''
  const brackets = new RegExp(nests ? '\\[\\[|\\]\\]' : `\\]${level}\\]`, 'g')
  brackets.lastIndex = from
  for (let depth = 1, found = brackets.exec(text); found; found = brackets.exec(text)) {
    depth += found[0] === '[[' ? 1 : -1
    if (depth === 0) return found.index
  }
  return text.length
}

function endOfShort(text: string, from: number, quote: string): number {
  let at = from
  while (at < text.length && text[at] !== quote && text[at] !== '\n') {
    at += text[at] !== '\\' ? 1 : text.startsWith('\r\n', at + 1) ? 3 : 2
  }
  return at + 1
}

/**
 * Puts spaces in place of what Lua accepts and the parser does not: a semicolon after `break`, and the long brackets
 * of Lua 5.0. Every offset stays as it was.
 */
function forParser(text: string, version: LuaVersion): string {
  const tokens = /(--)?\[(=*)\[|--[^\r\n]*|["';]|\w+/g
  const pieces: string[] = []
  let copied = 0
  const blank = (start: number, end: number): void => {
    pieces.push(text.slice(copied, start), ' '.repeat(end - start))
    copied = end
  }
  let previous = ''
  for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
    const { 0: token, 1: dashes, 2: level, index } = found
    const after = tokens.lastIndex
    if (dashes && level && version === '5.0') {
      // It is a comment of one line there.
      blank(index + 2, after)
      const rest = /[^\r\n]*/y
      rest.lastIndex = after
      tokens.lastIndex = after + (rest.exec(text)?.[0].length ?? 0)
    } else if (level !== undefined) {
      tokens.lastIndex = endOfLong(text, after, level, version)
      blank(after, tokens.lastIndex)
    } else if (token === '"' || token === "'") tokens.lastIndex = endOfShort(text, after, token)
    else if (token === ';' && previous === 'break') blank(index, after)
    if (!token.startsWith('--')) previous = token
  }
  return pieces.join('') + text.slice(copied)
}

/** Names what a node has that came with Lua 5.1, and what to write in its place. */
function newerSyntax(node: Node): readonly [what: string, instead: string] | undefined {
  if (node.type === 'UnaryExpression' && node.operator === '#') return ['The operator #', 'table.getn(t)']
  if (node.type === 'BinaryExpression' && node.operator === '%') return ['The operator %', 'mod(a, b)']
  if (node.type === 'NumericLiteral' && /^0x/i.test(node.raw)) return ['A hexadecimal number', String(node.value)]
  if (node.type === 'StringLiteral' && node.raw.startsWith('[=')) return ['A long string with =', '[[ and ]]']
  return node.type === 'VarargLiteral' ? ['The expression ...', 'the table arg'] : undefined
}

function syntaxError(source: SourceText, error: unknown): InputError {
  if (error instanceof RangeError) return new InputError('lua/too-deep', 'The script is nested too deep for Lua')
  if (!(error instanceof SyntaxError) || !('index' in error)) throw error
  // An error at the end of the file is shown after the last thing in it.
  const offset = Math.min(Number(error.index), source.text.trimEnd().length)
  const cause = error.message.replace(/^\[\d+:\d+\] /, '').replace(/ \(starting at line \d+\)/, '')
  const message = `This is not valid Lua: ${cause.replace("near '<eof>'", 'at the end of the file').slice(0, 200)}`
  const around = source.text.slice(Math.max(0, offset - 1), offset + 2)
  const hint = Object.entries(HINTS).find(([sign]) => around.includes(sign))?.[1]
  return source.mergeConflict() ?? source.error('lua/syntax', message, offset, { hint })
}

/** Lua stops at its first syntax error, and so does this. */
export function checkSyntax(source: SourceText, version: LuaVersion): Diagnostic[] {
  const newer = new Map<Node, Diagnostic>()
  const onCreateNode = (node: Node): void => {
    if (node.type === 'FunctionDeclaration') for (const parameter of node.parameters) newer.delete(parameter)
    const found = version === '5.0' ? newerSyntax(node) : undefined
    if (!found) return
    const [start, end] = (node as Placed).range
    const [message, hint] = [`${found[0]} needs Lua 5.1, and the game has Lua 5.0.`, `Use ${found[1]}.`]
    newer.set(node, {
      severity: 'warning',
      code: 'lua/newer-syntax',
      message,
      hint,
      ...source.place(start, end - start),
    })
  }
  try {
    parse(forParser(source.text, version), { luaVersion: '5.1', comments: false, ranges: true, onCreateNode })
  } catch (error) {
    return [toDiagnostic(syntaxError(source, error))]
  }
  return [...newer.values()]
}
