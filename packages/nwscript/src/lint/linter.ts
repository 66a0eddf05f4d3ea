import { memoize } from '@modbuild/contract'
import { type Details, diagnosticAt, type OffsetDiagnostic, type Span } from '../offset-diagnostic.ts'
import type { Expression, Variables } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import { castChecks, positiveChecks, resourceChecks } from './arguments.ts'
import { criteriaChecks, groupChecks, subtypeChecks } from './constants.ts'
import { effectChecks } from './effects.ts'
import { Engine } from './engine.ts'
import { type Callee, FunctionScan } from './function-scan.ts'
import { beginsLoop, iteratorChecks } from './iterators.ts'
import { type CheckMaker, type LintContext, Values } from './values.ts'

const MAKERS: readonly CheckMaker[] = [
  groupChecks,
  criteriaChecks,
  subtypeChecks,
  positiveChecks,
  castChecks,
  resourceChecks,
  effectChecks,
  iteratorChecks,
]

export interface NamedResource {
  readonly resref: string
  readonly extension: string
  readonly span: Span
}

export interface LintResult {
  readonly problems: readonly OffsetDiagnostic[]
  readonly resources: readonly NamedResource[]
}

/** Looks at one file at a time and never at its includes, so a result holds for as long as the file is the same. */
export class Linter {
  readonly #engine: Engine
  readonly #calleeOf = memoize((name: Name): Callee | null => {
    const node = this.#engine.function(name)
    if (!node) return null
    const checks = MAKERS.flatMap((make) => make(node, this.#engine))
    const actionIndex = node.parameters.findIndex(({ type }) => type.name.kind === 'action')
    return { node, checks, isWatched: checks.length > 0 || beginsLoop(node), actionIndex }
  })

  constructor(api: Unit, game?: string) {
    this.#engine = new Engine(api, game)
  }

  lint(unit: Unit): LintResult {
    const engine = this.#engine
    const problems: OffsetDiagnostic[] = []
    const resources: NamedResource[] = []
    const constants = new Map<Name, Expression>()
    const globals: Variables[] = []
    const scans: FunctionScan[] = []
    for (const node of unit.declarations) {
      if (node.kind === 'function' && node.body && !node.isDamaged)
        scans.push(new FunctionScan(this.#calleeOf, node, node.body))
      if (node.kind !== 'variables') continue
      if (!node.isConst) globals.push(node)
      else for (const { id, value } of node.declarators) if (value) constants.set(id.name, value)
    }
    if (globals.length > 0)
      scans.push(new FunctionScan(this.#calleeOf, undefined, { body: globals, end: unit.bytes.length }))
    const warn = (code: string, span: Span, message: string, hint?: string | Details): void => {
      problems.push(diagnosticAt('warning', code, span, message, hint))
    }
    const refer = (resref: string, extension: string, span: Span): void =>
      void resources.push({ resref, extension, span })
    for (const scan of scans) {
      if (scan.sites.length === 0) continue
      this.#check({ engine, scan, values: new Values(engine, scan, constants), scans, unit, warn, refer })
    }
    return { problems, resources }
  }

  #check(lint: LintContext): void {
    const { sites } = lint.scan
    for (let i = 0; i < sites.length; i++) {
      const site = sites[i]
      // The compiler reports a call with too many arguments, and what they are meant for is anyone's guess.
      if (site.call.args.length > site.callee.parameters.length) continue
      for (let j = 0; j < site.checks.length; j++) site.checks[j](site, lint)
    }
  }
}
