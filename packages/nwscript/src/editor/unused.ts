import { isDamaged } from '../includes.ts'
import type { NameDeclaration } from '../navigation/declarations.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { Statement } from '../syntax/ast.ts'
import type { OpenScript } from './open-script.ts'

export interface Unused extends Span {
  readonly message: string
}

const LEAVES: ReadonlySet<string> = new Set(['return', 'break', 'continue'])

/** Lists the names that are never used, and the code that never runs. An include's top level is there for others. */
export function unusedCode(script: OpenScript): Unused[] {
  const { unit, expansion } = script
  const used = new Set<NameDeclaration | undefined>()
  for (const { declaration, isDeclaration, within } of script.occurrences()) {
    if (!isDeclaration && declaration !== within) used.add(declaration)
  }
  const isScript = script.hasEntryPoint && unit.tree.damaged.length === 0
  // An include may use what its includer declares.
  const mayBeInInclude = (name: string): boolean =>
    [...expansion.names.keys()].some((other) => other !== unit && other.bytes.includes(name, 0, 'latin1'))
  const found: Unused[] = []
  for (const name of script.occurrences()) {
    const { declaration, start, end } = name
    if (declaration?.unit !== unit || declaration.start !== start || used.has(declaration)) continue
    const isTopLevel = isScript && !declaration.owner && !script.isEntryPoint(name)
    if (declaration.kind === 'local' || (isTopLevel && !mayBeInInclude(name.name)))
      found.push({ start, end, message: `${name.name} is never used.` })
  }
  for (const { body } of unit.functions) if (body) findUnreachable(body, found)
  return found.filter((span) => !isDamaged(unit, span))
}

function findUnreachable(statement: Statement | undefined, found: Unused[]): void {
  if (statement?.kind === 'loop' || statement?.kind === 'switch') findUnreachable(statement.body, found)
  if (statement?.kind === 'if') {
    for (const { body } of statement.branches) findUnreachable(body, found)
    findUnreachable(statement.otherwise, found)
  }
  if (statement?.kind !== 'block') return
  let hasLeft = false
  let start: number | undefined
  for (const inner of statement.body) {
    if (inner.kind === 'case') [hasLeft, start] = [false, undefined]
    else if (!hasLeft) findUnreachable(inner, found)
    // Many write a break after each case, even after a return.
    else if (inner.kind !== 'break') {
      if (start !== undefined) found.pop()
      start ??= inner.start
      found.push({ start, end: inner.end, message: 'This code never runs.' })
    }
    hasLeft ||= LEAVES.has(inner.kind)
  }
}
