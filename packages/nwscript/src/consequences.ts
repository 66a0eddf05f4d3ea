import type { Expansion } from './includes.ts'
import type { InUnit, Span } from './offset-diagnostic.ts'
import type { Unit } from './unit.ts'

/** Whether this lies so near a syntax error that the tree may not be what the writer meant. */
export function isDamaged({ tree }: Unit, { start }: Span): boolean {
  return tree.damaged.some((span) => span.start <= start && start < span.end)
}

/** Leaves out each finding of the checker that may only be the result of a syntax error or of a missing include. */
export function withoutConsequences(script: Expansion, findings: readonly InUnit[]): readonly InUnit[] {
  if (findings.length === 0) return findings
  const units = [...script.names.keys()]
  const text = units
    .flatMap(({ bytes, tree }) => tree.damaged.map(({ start, end }) => bytes.toString('latin1', start, end)))
    .join()
  const mayLackInclude = !script.isComplete || /#|include/.test(text)
  const mayLackField = /struct\s+\w+\s*\{/.test(text)
  return findings.filter(({ unit, problem }) => {
    if (problem.code === 'directive') return true
    if (problem.code === 'unknown-field' && mayLackField) return false
    const mayBeDeclared = problem.unknown && (mayLackInclude || text.includes(problem.unknown.name))
    return !mayBeDeclared && !isDamaged(unit, problem)
  })
}
