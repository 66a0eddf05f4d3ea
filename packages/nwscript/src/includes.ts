import { type Details, diagnosticAt, type InUnit, type NameKind, type Span } from './offset-diagnostic.ts'
import type { Declaration, Identifier, Include, Section } from './syntax/ast.ts'
import type { Unit } from './unit.ts'

/** modbuild makes these includes itself. Each hint says when one is there. */
const OWN_INCLUDES: ReadonlyMap<string, string> = new Map([
  ['modbuild_names', 'Only a build or "modbuild test" makes it, for a target that has named rows or strings.'],
  ['modbuild_test', 'Only "modbuild test" and "modbuild run" have it. The name of a test file ends in .test.nss.'],
])

/** The official compiler's highest setting. Its default is 16. */
export const MAX_INCLUDE_DEPTH = 200

export interface Expansion {
  readonly root: Unit
  /** The sections are in the order in which they are read. */
  readonly sections: readonly { readonly unit: Unit; readonly section: Section }[]
  /** Each file has the name under which it was asked for. The script comes first. */
  readonly names: ReadonlyMap<Unit, string>
  readonly findings: readonly InUnit[]
  /** This is false if a file is missing, so that any name might have been declared. */
  readonly isComplete: boolean
  /** The preprocessor has run, so a column may differ from that in the saved file. */
  readonly isPreprocessed?: boolean
}

/** Gives the file for a name without `.nss`. */
export type IncludeResolver = (name: string) => Unit | undefined

/**
 * A file is read where it is first included, and later mentions do nothing. The official compiler counts a file as
 * included from its first declaration on, so files may name each other once the one that is named again has one.
 */
export function expand(root: Unit, rootName: string, resolve: IncludeResolver): Expansion {
  const sections: { unit: Unit; section: Section }[] = []
  const names = new Map<Unit, string>()
  const findings: InUnit[] = []
  /** These files are being read. The outermost comes first, and their names are as they were written. */
  const open: string[] = []
  const included = new Set<string>()
  let isComplete = true

  const fail = (unit: Unit, include: Include, code: string, message: string, hint?: string | Details): void => {
    findings.push({ unit, problem: diagnosticAt('error', code, include, message, hint) })
    isComplete = false
  }
  const follow = (unit: Unit, include: Include): void => {
    const { key, name } = include
    if (included.has(key)) return
    const first = open.findIndex((other) => other.toLowerCase() === key)
    const found = open.includes(name) ? undefined : resolve(key)
    if (first >= 0 && !(found && canBeReadTwice(found))) {
      const circle = [...open.slice(first), key].join(' → ').toLowerCase()
      const hint = `Remove one #include, or put a declaration, such as a prototype, before the includes of "${key}".`
      fail(unit, include, 'include-cycle', `These files include each other in a circle: ${circle}.`, hint)
    } else if (open.length >= MAX_INCLUDE_DEPTH) {
      fail(unit, include, 'too-deep', `Includes are nested more than ${MAX_INCLUDE_DEPTH} levels deep.`)
    } else if (found) visit(found, name, key)
    else {
      const bare: Details = { hint: 'Leave ".nss" out of the name.', suggestion: [name, name.slice(0, -4)] }
      const details = { ...(key.endsWith('.nss') ? bare : { hint: OWN_INCLUDES.get(key) }), missingInclude: key }
      fail(unit, include, 'include-not-found', `There is no script named "${name}".`, details)
    }
  }
  const visit = (unit: Unit, name: string, key: string): void => {
    if (!names.has(unit)) names.set(unit, name)
    open.push(name)
    for (const section of unit.tree.sections) {
      if (section.include) follow(unit, section.include)
      if (section.declarations.length === 0) continue
      sections.push({ unit, section })
      included.add(key)
    }
    open.pop()
    included.add(key)
  }
  visit(root, rootName, rootName.toLowerCase())
  return { root, sections, names, findings, isComplete }
}

/** The official compiler misses a circle that closes in another letter case, and reads the file again. */
function canBeReadTwice({ declarations }: Unit): boolean {
  return declarations.every((node) => node.kind === 'function' && !node.body)
}

export function declarationsOf(script: Expansion): { unit: Unit; node: Declaration }[] {
  return script.sections.flatMap(({ unit, section }) => section.declarations.map((node) => ({ unit, node })))
}

export type Declared = { readonly unit: Unit; readonly id: Identifier }

/** One fault in an include can give hundreds of diagnostics, so each script's names are indexed once. */
const indexes = new WeakMap<Expansion, Map<string, Declared>>()

export function firstDeclaration(script: Expansion, name: string, as: NameKind): Declared | undefined {
  const index = indexes.get(script) ?? new Map()
  for (const { unit, node } of indexes.has(script) ? [] : declarationsOf(script).reverse()) {
    const kind = node.kind === 'struct' ? 'struct' : node.kind === 'function' || node.isConst ? 'reserved' : 'global'
    const named = node.kind === 'variables' ? node.declarators.toReversed() : [node]
    for (const { id } of named) index.set(`${kind} ${id.name.text}`, { unit, id })
  }
  indexes.set(script, index)
  return index.get(`${as} ${name}`)
}

/** Says whether this lies so near a syntax error that the tree may not be what the writer meant. */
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
