import { type Settings, type SourceFile, unlessFaulty } from '@modbuild/contract'
import { ENTRY_NAMES, entryPointsOf } from '../entry.ts'
import { declaredBy, type SymbolKind } from '../navigation/declarations.ts'
import { API_FILE } from '../starter-api.ts'
import { Unit } from '../unit.ts'
import { signatureOf } from './describe.ts'
import { readingIn } from './open-script.ts'

export interface FileSymbol {
  readonly name: string
  readonly kind: SymbolKind
  readonly signature: string
  readonly line: number
  readonly column: number
}

/** What a file declares for others, as plain data. */
export interface FileSymbols {
  /** It has no entry point, so a script can include it. */
  readonly isInclude: boolean
  readonly symbols: readonly FileSymbol[]
}

const ENTRY_POINT = /^[ \t]*(?:void\s+main|int\s+StartingConditional)\s*\(/m

/** With `onlyIncludes`, a file that plainly has an entry point is not parsed, and has no symbols. */
export function symbolsOfFile(file: SourceFile, settings: Settings, onlyIncludes: boolean): FileSymbols {
  const none = { isInclude: false, symbols: [] }
  if (file.path.toLowerCase().endsWith(API_FILE)) return none
  // The game's includes often end with a main in a comment, for trying them out.
  const code = (): string => file.bytes.toString('latin1').replace(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, '')
  if (onlyIncludes && ENTRY_POINT.test(code())) return none
  const unit = unlessFaulty(() => new Unit(file.path, file.bytes, readingIn(settings)))
  if (!unit) return none
  const symbols = new Map<string, FileSymbol>()
  for (const declaration of unit.declarations.flatMap((node) => declaredBy(unit, node))) {
    const { name, kind, owner } = declaration
    if (owner || ENTRY_NAMES.some(({ text }) => text === name)) continue
    // A function has the signature of its prototype, and the place of its body.
    const signature = symbols.get(kind + name)?.signature ?? signatureOf(declaration)
    const { line, column } = unit.position(declaration)
    symbols.set(kind + name, { name, kind, signature, line, column })
  }
  return { isInclude: entryPointsOf(unit).length === 0, symbols: [...symbols.values()] }
}
