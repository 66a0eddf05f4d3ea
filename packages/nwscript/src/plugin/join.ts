// Joins a script and its includes into one source, for a compiler on another machine that has none of them.
import { isUtf8 } from 'node:buffer'
import { fileNameOf, stemOf, type TaskContext } from '@modbuild/contract'
import { getEncoding } from '@modbuild/io'
import { declarationsOf } from '../includes.ts'
import { FROM_LEVEL } from '../levels.ts'
import type { ScriptSettings } from '../plugin.ts'
import type { Declaration } from '../syntax/ast.ts'
import { Lexer } from '../syntax/lexer.ts'
import type { Unit } from '../unit.ts'
import { TaskCompiler, unitOf } from './task-compiler.ts'

/** Each character of a text holds one byte. A constant is one of `modbuild_names`, which is itself left out. */
export type JoinedScript = (string | { readonly constant: string })[]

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
  const constants = new Set(
    generated.declarations.flatMap((node) => (node.kind === 'variables' ? node.declarators[0].id.name.text : [])),
  )
  const pieces = declarationsOf(script)
    .filter(({ unit, node }) => unit !== generated && (node.kind !== 'function' || reached.has(node.id.name.text)))
    .flatMap(({ unit, node }) => piecesOf(unit, node, constants))
  return ncs && pieces.some((piece) => typeof piece !== 'string') ? pieces : undefined
}

function piecesOf({ bytes, reading }: Unit, node: Declaration, constants: ReadonlySet<string>): JoinedScript {
  const source = bytes.subarray(node.start, node.end)
  const lexer = new Lexer(source, { oldStrings: reading.oldStrings })
  const pieces: JoinedScript = []
  let done = 0
  const replace = (piece: JoinedScript[number]): void => {
    pieces.push(source.toString('latin1', done, lexer.start), piece)
    done = lexer.end
  }
  for (lexer.next(); lexer.kind !== 'end'; lexer.next()) {
    const token = source.subarray(lexer.start, lexer.end)
    if (lexer.kind === 'name' && constants.has(lexer.name.text)) replace({ constant: lexer.name.text })
    else if (lexer.kind === 'text' && reading.convertsUtf8 && isUtf8(token)) {
      replace(getEncoding(reading.encoding).encode(token.toString()).toString('latin1'))
    }
  }
  const start = node.kind === 'variables' && node.isConst && !/^const\b/.test(source.toString('latin1', 0, 6))
  return [start ? 'const ' : '', ...pieces, `${source.toString('latin1', done)}\n\n`]
}
