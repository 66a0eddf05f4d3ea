import type { Scope } from '../names/scope.ts'
import type { Details, Span } from '../offset-diagnostic.ts'
import type { Expression, FunctionDeclaration, Identifier } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import type { Engine } from './engine.ts'
import { foldExpression } from './fold.ts'
import type { CallSite, FunctionScan, Write } from './function-scan.ts'

/** A check gets this besides a call: the function around it, and the place where its findings go. */
export interface LintContext {
  readonly engine: Engine
  readonly scan: FunctionScan
  readonly values: Values
  /** Each function of the file that has a body has a scan. */
  readonly scans: readonly FunctionScan[]
  readonly unit: Unit
  /** `code` is given without its `lint/`. */
  warn(code: string, span: Span, message: string, hint?: string | Details): void
}

export type Check = (site: CallSite, lint: LintContext) => void

/** Gives the checks that a function's calls need. It is asked once for each function. */
export type CheckMaker = (callee: FunctionDeclaration, engine: Engine) => Check[]

export function parameterName(callee: FunctionDeclaration, position: number): string {
  return callee.parameters[position - 1].id.name.text
}

export function positionsIn(list: readonly string[], callee: FunctionDeclaration): number[] {
  return callee.parameters.flatMap((_, index) =>
    list.includes(`${callee.id.name.text}:${index + 1}`) ? index + 1 : [],
  )
}

const MAX_STEPS = 8

/** Each use looks through all writes, so a variable with more than this, as generated code can have, is unknown. */
const MAX_WRITES = 500

/** Works out values within one function, from its own file, `nwscript.nss`, and the constants of a scope. */
export class Values {
  readonly #engine: Engine
  readonly #scan: FunctionScan | undefined
  readonly #constants: ReadonlyMap<Name, Expression>
  readonly #scope: Scope | undefined

  constructor(engine: Engine, scan: FunctionScan | undefined, constants: ReadonlyMap<Name, Expression>, scope?: Scope) {
    this.#scope = scope
    this.#engine = engine
    this.#scan = scan
    this.#constants = constants
  }

  /** Gives the writes whose value a variable may hold at an offset; `undefined` if that may come from outside. */
  reaching(name: Name, at: number): Write[] | undefined {
    const writes = this.#scan?.writes.get(name)
    if (!writes || writes.length > MAX_WRITES) return undefined
    // Any call can change a global.
    if (!writes[0].isDeclaration && !this.#scan?.node?.parameters.some(({ id }) => id.name === name)) return undefined
    const sure = writes.findLast((write) => write.end <= at && at < write.segment.end)
    if (!sure) return undefined
    const comesRound = (write: Write): boolean =>
      write.segment.loops.some((loop) => sure.start < loop.start && loop.start <= at && at < loop.end)
    return writes.filter(
      (write) => write === sure || (write.start > sure.start && write.end <= at) || comesRound(write),
    )
  }

  /** Follows variables that can hold only one thing, and the file's constants. It stops at the engine's constants. */
  origin(start: Expression): Expression {
    let node = start
    for (let step = 0; node.kind === 'name' && step < MAX_STEPS; step++) {
      const value = this.#constants.get(node.name) ?? this.#onlyValue(node)
      if (!value) break
      node = value
    }
    return node
  }

  /** Gives the expression of one of the file's own constants. */
  definitionOf(name: Name): Expression | undefined {
    return this.#constants.get(name)
  }

  /** Folds operators as the compiler does. */
  constant(start: Expression | undefined): number | string | undefined {
    return foldExpression(start, this.#standsFor)?.value
  }

  constantName(start: Expression | undefined): string | undefined {
    const node = start && this.origin(start)
    return node?.kind === 'name' && this.#engine.hasConstant(node.name) ? node.name.text : undefined
  }

  readonly #standsFor = (node: Identifier): Expression | undefined => {
    const origin = this.origin(node)
    if (origin.kind !== 'name') return origin
    if (this.#scan?.writes.has(origin.name)) return undefined
    return this.#engine.constant(origin.name) ?? this.#scope?.constant(origin.name)
  }

  #onlyValue({ name, start }: Identifier): Expression | undefined {
    const writes = this.reaching(name, start)
    return writes?.length === 1 ? writes[0].value : undefined
  }
}

/** Gives an argument, or else its default. Positions count from 1, as in the rules. */
export function argumentAt({ call, callee }: CallSite, position: number): Expression | undefined {
  return call.args[position - 1] ?? callee.parameters[position - 1]?.value
}
