// Joins a script and its includes into one source, for a compiler on another machine that has none of them.
import { isUtf8 } from 'node:buffer'
import { fileNameOf, InputError, stemOf, type TaskContext } from '@modbuild/contract'
import { getEncoding } from '@modbuild/io'
import { declarationsOf } from '../includes.ts'
import { FROM_LEVEL } from '../levels.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { ScriptSettings } from '../plugin.ts'
import { Lexer } from '../syntax/lexer.ts'
import type { Unit } from '../unit.ts'
import { TaskCompiler, unitOf } from './task-compiler.ts'

/** Each character of a text holds one byte. A constant is one of `modbuild_names`, which is itself left out. */
export type JoinedScript = (string | { readonly constant: string })[]

/** A constant that states no value has this one. */
const EMPTY: Readonly<Record<string, string>> = { int: '0', float: '0.0', string: '""' }
/** Each constant may use the one before it twice, which doubles the text each time. */
const PIECE_LIMIT = 20_000

/** Gives nothing unless the script compiles, and the code that it reaches uses a named row or string. */
export function runJoin(context: TaskContext, path: string): JoinedScript | undefined {
  const settings = context.setting<ScriptSettings>('scripts')
  const scripts = new TaskCompiler(context, { ...settings, optimize: FROM_LEVEL.dropsFunctions })
  const script = scripts.expand(unitOf(context.read(path), scripts.reading), stemOf(fileNameOf(path)))
  scripts.dependOnWholeFiles()
  const [generated] = [...script.names].find(([, name]) => name.toLowerCase() === 'modbuild_names') ?? []
  if (!generated) return undefined
  const { ncs, linked } = scripts.compiler.compile(script)
  const reached = new Set(linked.map(({ node }): string => node.id.name.text))
  // KotOR's compilers do not all know `const`, so each constant's value is written wherever it is used.
  const constants = new Map<string, JoinedScript>()
  const pieces = declarationsOf(script).flatMap(({ unit, node }): JoinedScript => {
    if (node.kind === 'function' && !reached.has(node.id.name.text)) return []
    if (node.kind !== 'variables' || !node.isConst) return [...piecesOf(unit, node, constants), '\n\n']
    for (const [index, { id, value: tree }] of node.declarators.entries()) {
      const value = tree && valueSpan(unit, id.end, node.declarators[index + 1]?.id.start ?? node.end)
      const text = value
        ? piecesOf(unit, value, constants)
        : [EMPTY[unit.bytes.toString('latin1', node.type.start, node.type.end)]]
      const isPlain = !value || /^(-?[\w.]+|"[^"]*")$/.test(unit.bytes.toString('latin1', value.start, value.end))
      const written = isPlain ? text : ['(', ...text, ')']
      constants.set(id.name.text, unit === generated ? [{ constant: id.name.text }] : written)
    }
    return []
  })
  return ncs && pieces.some((piece) => typeof piece !== 'string') ? pieces : undefined
}

/** The span of an expression leaves out its brackets, so this takes all between the `=` and the closing `,` or `;`. */
function valueSpan({ bytes, reading }: Unit, from: number, to: number): Span {
  const lexer = new Lexer(bytes.subarray(from, to), { oldStrings: reading.oldStrings })
  const tokens: Span[] = []
  for (lexer.next(); lexer.kind !== 'end'; lexer.next())
    tokens.push({ start: from + lexer.start, end: from + lexer.end })
  return { start: tokens[1].start, end: tokens[tokens.length - 2].end }
}

function piecesOf({ bytes, reading }: Unit, span: Span, constants: ReadonlyMap<string, JoinedScript>): JoinedScript {
  const source = bytes.subarray(span.start, span.end)
  const lexer = new Lexer(source, { oldStrings: reading.oldStrings })
  const pieces: JoinedScript = []
  let done = 0
  const replace = (others: JoinedScript): void => {
    const before = source.toString('latin1', done, lexer.start)
    // A minus before a negative value must not become "--".
    pieces.push(before.endsWith('-') ? `${before} ` : before, ...others)
    done = lexer.end
  }
  for (lexer.next(); lexer.kind !== 'end'; lexer.next()) {
    const token = source.subarray(lexer.start, lexer.end)
    const value = lexer.kind === 'name' ? constants.get(lexer.name.text) : undefined
    if (value) replace(value)
    else if (lexer.kind === 'text' && reading.convertsUtf8 && isUtf8(token)) {
      replace([getEncoding(reading.encoding).encode(token.toString()).toString('latin1')])
    }
    if (pieces.length > PIECE_LIMIT) {
      throw new InputError('nss/too-deep', 'The constants of this script are nested too deep to be written out')
    }
  }
  return [...pieces, source.toString('latin1', done)]
}
