import { memoize } from '@modbuild/contract'
import { Flows, type NameUse } from '../names/flows.ts'
import { type ParameterTable, parameterMeanings } from '../names/parameters.ts'
import { type Passing, passingsOf } from '../names/passings.ts'
import { Scope, type ScriptFunction, topLevelOf } from '../names/scope.ts'
import { type Sink, sinksFrom } from '../names/sinks.ts'
import { type Text, Texts } from '../names/texts.ts'
import { type Details, diagnosticAt, type OffsetDiagnostic, type Span } from '../offset-diagnostic.ts'
import type { Block, FunctionDeclaration } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import { castChecks, positiveChecks } from './arguments.ts'
import { criteriaChecks, groupChecks, subtypeChecks } from './constants.ts'
import { checkControl } from './control.ts'
import { effectChecks } from './effects.ts'
import { Engine } from './engine.ts'
import { type Callee, FunctionScan } from './function-scan.ts'
import { beginsLoop, iteratorChecks } from './iterators.ts'
import { checkBinds } from './sql-binds.ts'
import { type CheckMaker, type LintContext, Values } from './values.ts'

const MAKERS: readonly CheckMaker[] = [
  groupChecks,
  criteriaChecks,
  subtypeChecks,
  positiveChecks,
  castChecks,
  effectChecks,
  iteratorChecks,
]

export interface LintResult {
  readonly problems: readonly OffsetDiagnostic[]
  readonly names: readonly NameUse[]
  /** The result rests on the bodies of these functions, and on what the includes declare outside of bodies. */
  readonly followed: readonly ScriptFunction[]
}

/** Looks at one file at a time. It asks the file's includes only for constants, and for what a function passes on. */
export class Linter {
  readonly #engine: Engine
  readonly #declared: ParameterTable | undefined
  readonly #passings = new WeakMap<FunctionDeclaration, readonly Passing[]>()
  readonly #listed = memoize((name: Name): readonly Sink[] | null => {
    const table = parameterMeanings(name.text, this.#declared)
    return table ? sinksFrom(table) : null
  })
  readonly #calleeOf = memoize((name: Name): Callee | null => {
    const node = this.#engine.function(name)
    if (!node) return null
    const checks = MAKERS.flatMap((make) => make(node, this.#engine))
    const actionIndex = node.parameters.findIndex(({ type }) => type.name.kind === 'action')
    const isWatched = checks.length > 0 || beginsLoop(node)
    return { node, checks, isWatched, takesNames: this.#listed(name) !== null, actionIndex }
  })

  constructor(api: Unit, game?: string, declared?: ParameterTable) {
    this.#engine = new Engine(api, game)
    this.#declared = declared
  }

  lint(unit: Unit, includes: readonly Unit[] = []): LintResult {
    const engine = this.#engine
    const problems: OffsetDiagnostic[] = []
    const names: NameUse[] = []
    const { constants } = topLevelOf(unit)
    const scope = new Scope([unit, ...includes])
    const scans = unit.functions.flatMap((node) =>
      node.body && !node.isDamaged ? new FunctionScan(this.#calleeOf, node, node.body) : [],
    )
    const globals = unit.declarations.filter((node) => node.kind === 'variables').filter(({ isConst }) => !isConst)
    if (globals.length > 0)
      scans.push(new FunctionScan(this.#calleeOf, undefined, { body: globals, end: unit.bytes.length }))
    const warn = (code: string, span: Span, message: string, hint?: string | Details): void => {
      problems.push(diagnosticAt('warning', code, span, message, hint))
    }
    const flows = this.#flowsOf(unit, scope)
    for (const scan of scans) {
      const values = new Values(engine, scan, constants, scope)
      const lint = { engine, scan, values, scans, unit, warn }
      this.#check(lint)
      checkControl(lint)
      const texts = new Texts(scan, values)
      const start = names.length
      for (const call of scan.namingCalls) {
        flows.addUses({ call, textsAt: (index: number): readonly Text[] => texts.of(call.args[index]) }, names)
      }
      if (names.length > start) checkBinds(names.slice(start), lint)
    }
    return { problems, names, followed: flows.followed }
  }

  /** Gives the names in one call, which need not be in the tree. The file that has the call is the first of the units. */
  namesGiven(passing: Passing, units: readonly Unit[]): NameUse[] {
    const names: NameUse[] = []
    this.#flowsOf(units[0], new Scope(units)).addUses(passing, names)
    return names
  }

  #flowsOf(unit: Unit, scope: Scope): Flows {
    const engine = this.#engine
    return new Flows({
      engine,
      scope,
      values: new Values(engine, undefined, topLevelOf(unit).constants, scope),
      listed: (name: Name): readonly Sink[] | undefined => this.#listed(name) ?? undefined,
      passingsIn: (found: ScriptFunction): readonly Passing[] => this.#passingsIn(found),
    })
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

  /** This rests on the function's own file alone, so one result serves all that include it. */
  #passingsIn({ unit, node }: ScriptFunction): readonly Passing[] {
    const known = this.#passings.get(node)
    if (known) return known
    const scan = new FunctionScan(this.#calleeOf, node, node.body as Block)
    const texts = new Texts(scan, new Values(this.#engine, scan, topLevelOf(unit).constants))
    const passings = passingsOf(scan, texts)
    this.#passings.set(node, passings)
    return passings
  }
}
