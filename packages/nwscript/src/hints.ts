import { memoize, nearest, suggesting } from '@modbuild/contract'
import { EXTENSION_HINT } from './dialects/dialect.ts'
import type { InUnit, OffsetDiagnostic } from './offset-diagnostic.ts'
import type { EngineApi } from './semantics/engine-api.ts'
import type { Bindings } from './semantics/table.ts'

/** Looking through all names for a near one takes a millisecond or two. */
const MAX_SUGGESTIONS = 20

const SUGGESTED_KINDS: Readonly<Record<string, readonly string[]>> = {
  'unknown-function': ['function'],
  'unknown-type': ['type'],
  'unknown-struct': ['type'],
}

/** Gives a function that adds a hint to a finding of an unknown name, from the symbols that its script has `entered`. */
export function hinter(
  findings: readonly InUnit[],
  engine: EngineApi,
  entered: readonly Bindings[],
): (finding: InUnit) => OffsetDiagnostic {
  const served = findings.filter(({ problem }) => problem.unknown && !problem.hint).slice(0, MAX_SUGGESTIONS)
  const ownNames = memoize((kind: string): string[] => {
    const names: string[] = []
    for (const { symbols } of entered)
      for (const symbol of symbols) if (symbol?.kind === kind) names.push(symbol.name.text)
    return names
  })
  return (finding: InUnit): OffsetDiagnostic => {
    const { problem } = finding
    const { unknown, code } = problem
    if (!unknown || !served.includes(finding)) return problem
    if (code === 'unknown-function' && ownNames('function').includes(unknown.name)) {
      return { ...problem, hint: 'It is defined further on. Declare it before this call.' }
    }
    if (unknown.name === '__COUNTER__') return { ...problem, hint: EXTENSION_HINT }
    let names: string[] = []
    for (const kind of SUGGESTED_KINDS[code] ?? ['const', 'global'])
      names = names.concat(engine.namesOf(kind), ownNames(kind))
    if (code === 'unknown-variable') names.push(...unknown.nearby)
    if (code === 'unknown-type') names.push('int', 'float', 'string', 'object', 'vector', 'void')
    const others = names.filter((name) => name !== unknown.name)
    return { ...problem, ...suggesting(unknown.name, nearest(unknown.name, others)) }
  }
}
