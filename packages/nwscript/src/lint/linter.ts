import { type Details, diagnosticAt, type OffsetDiagnostic, type Span } from '../offset-diagnostic.ts'
import type { Expression, FunctionDeclaration, Variables } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import { castChecks, positiveChecks, resourceChecks } from './arguments.ts'
import { criteriaChecks, groupChecks } from './constants.ts'
import { effectChecks } from './effects.ts'
import { Engine } from './engine.ts'
import { beginsLoop, iteratorChecks } from './iterators.ts'
import type { Check, CheckMaker, Scene } from './scene.ts'
import { type Callee, Survey } from './survey.ts'
import { Values } from './values.ts'

const MAKERS: readonly CheckMaker[] = [
  groupChecks,
  criteriaChecks,
  positiveChecks,
  castChecks,
  resourceChecks,
  effectChecks,
  iteratorChecks,
]

export interface NamedResource {
  /** As written. */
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
  readonly #checks = new Map<FunctionDeclaration, readonly Check[]>()
  readonly #callees = new Map<Name, Callee | null>()

  /** `api` is `nwscript.nss`. */
  constructor(api: Unit) {
    this.#engine = new Engine(api)
  }

  lint(unit: Unit): LintResult {
    const engine = this.#engine
    const problems: OffsetDiagnostic[] = []
    const resources: NamedResource[] = []
    const constants = new Map<Name, Expression>()
    const globals: Variables[] = []
    const surveys: Survey[] = []
    for (const { declarations } of unit.tree.sections) {
      for (const node of declarations) {
        if (node.kind === 'function' && node.body && !node.isDamaged)
          surveys.push(new Survey(this.#calleeOf, node, node.body))
        if (node.kind !== 'variables') continue
        if (!node.isConst) globals.push(node)
        else for (const { id, value } of node.declarators) if (value) constants.set(id.name, value)
      }
    }
    if (globals.length > 0)
      surveys.push(new Survey(this.#calleeOf, undefined, { body: globals, end: unit.bytes.length }))
    const lineOf = (span: Span): number => unit.position(span).line
    const warn = (code: string, span: Span, message: string, hint?: string | Details): void => {
      problems.push(diagnosticAt('warning', code, span, message, hint))
    }
    const refer = (resref: string, extension: string, span: Span): void => {
      resources.push({ resref, extension, span })
    }
    for (const survey of surveys) {
      if (survey.sites.length === 0) continue
      this.#check({ engine, survey, values: new Values(engine, survey, constants), surveys, lineOf, warn, refer })
    }
    return { problems, resources }
  }

  #check(scene: Scene): void {
    const { sites } = scene.survey
    for (let i = 0; i < sites.length; i++) {
      const site = sites[i]
      // The compiler reports a call with too many arguments, and what they are meant for is anyone's guess.
      if (site.call.args.length > site.callee.parameters.length) continue
      const checks = this.#checks.get(site.callee) as readonly Check[]
      for (let j = 0; j < checks.length; j++) checks[j](site, scene)
    }
  }

  readonly #calleeOf = (name: Name): Callee | null => {
    const known = this.#callees.get(name)
    return known === undefined ? this.#meet(name) : known
  }

  #meet(name: Name): Callee | null {
    const node = this.#engine.functions.get(name)
    let callee: Callee | null = null
    if (node) {
      const checks = MAKERS.flatMap((make) => make(node, this.#engine))
      const actionIndex = node.parameters.findIndex(({ type }) => type.name.kind === 'action')
      callee = { node, isWatched: checks.length > 0 || beginsLoop(node), actionIndex }
      this.#checks.set(node, checks)
    }
    this.#callees.set(name, callee)
    return callee
  }
}
