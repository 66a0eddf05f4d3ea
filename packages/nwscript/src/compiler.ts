import { type Dialect, EXTENSION_HINT } from './dialects/dialect.ts'
import { ENTRY_NAMES, entryFault, entryPointsOf, lostEntry } from './entry.ts'
import { hinter } from './hints.ts'
import { type Declared, declarationsOf, type Expansion, firstDeclaration, withoutConsequences } from './includes.ts'
import { FROM_LEVEL } from './levels.ts'
import { Definitions, link, type Program, selectFunctions } from './link/link.ts'
import { writeNdb } from './link/ndb.ts'
import {
  diagnosticAt,
  type InUnit,
  MAX_PROBLEMS,
  type OffsetDiagnostic,
  repeats,
  type Span,
} from './offset-diagnostic.ts'
import { namesInReach } from './reach.ts'
import {
  type CodeOptions,
  type CompiledFunction,
  type CompiledGlobal,
  type FunctionCode,
  SectionCompiler,
} from './sections.ts'
import { EngineApi } from './semantics/engine-api.ts'
import { constant } from './semantics/ir.ts'
import type { ConstantSymbol, FunctionSymbol, TypeSymbol } from './semantics/symbols.ts'
import { Space, SymbolTable } from './semantics/table.ts'
import { STRING } from './semantics/types.ts'
import type { ParsedApi } from './starter-api.ts'
import { DATE, FILE, TIME } from './syntax/cursor.ts'
import { intern, type Name } from './syntax/names.ts'
import type { Unit } from './unit.ts'

export type CompilerOptions = CodeOptions & ParsedApi

export interface ScriptOptions {
  /** This is what `__DATE__` and `__TIME__` give, in UTC. */
  readonly time?: Date
  /** No code is made, even if there is an entry point. */
  readonly checkOnly?: boolean
  /** The script starts at this function in place of `main`, as a test does. It returns nothing, or an int. */
  readonly entry?: string
  /** The includes are known to have no errors in this script, so the bodies that it does not link need no check. */
  readonly hasSoundIncludes?: boolean
}

export interface CompileResult {
  readonly script: Expansion
  /** This is `main` or `StartingConditional`. Without one the file is only an include, and gives no code. */
  readonly entry: string | undefined
  /** These are all errors, the script's own warnings, and warnings of wrong characters. */
  readonly findings: readonly InUnit[]
  /** Gives one of the findings with its suggestion. Looking for that is slow, and most are never shown. */
  withHint(finding: InUnit): OffsetDiagnostic
  readonly ncs?: Buffer
  readonly ndb?: Buffer
  readonly linked: readonly CompiledFunction[]
}

/** Work on a part of an include serves one script. After this many, it is cheaper to check includes whole, once. */
const MAX_PARTIAL_SCRIPTS = 12

/** Compiles any number of scripts for one `nwscript.nss`, sharing all work on their includes. */
export class Compiler {
  readonly api: Unit
  readonly apiFindings: readonly InUnit[]
  readonly #options: CodeOptions
  readonly #engine: EngineApi
  readonly #table: SymbolTable
  readonly #definitions = new Definitions()
  readonly #sections: SectionCompiler
  #partialScripts = 0

  constructor(options: CompilerOptions) {
    const { api: unit, ordinals, dialect } = options
    this.#options = options
    this.api = unit
    this.#engine = new EngineApi(unit, ordinals, dialect?.lacksEngineConstants)
    this.#table = new SymbolTable(this.#engine.symbolOf)
    this.apiFindings = this.#engine.problems.map((problem) => ({ unit, problem }))
    this.#sections = new SectionCompiler(this.#table, options)
  }

  get checkedFunctions(): number {
    return this.#sections.checked
  }

  get generatedFunctions(): number {
    return this.#sections.generated
  }

  compile(script: Expansion, options: ScriptOptions = {}): CompileResult {
    const syntax = this.#syntaxFindings(script)
    const findings = [...script.findings]
    const globals = this.#check(script, options, findings)
    const entries = options.entry === undefined ? ENTRY_NAMES : [intern(options.entry)]
    const entry = entries.map((name) => this.#function(name)).find(Boolean)
    const lost = options.entry === undefined && lostEntry(script, entry?.name)
    if (lost) findings.push({ unit: script.root, problem: lost })
    const finish = (code?: Pick<CompileResult, 'ncs' | 'ndb' | 'linked'>): CompileResult => {
      const kept = worthReporting(script, [...syntax, ...withoutConsequences(script, findings)])
      const withHint = hinter(kept, this.#engine, this.#table.entered)
      return { script, entry: entry?.name.text, findings: kept, withHint, linked: [], ...code }
    }
    if (!entry || options.checkOnly) return finish()

    const reject = (name: Name, code: string, message: string): void => {
      const { unit, id } = firstDeclaration(script, name.text, 'reserved') as Declared
      findings.push({ unit, problem: diagnosticAt('error', code, id, message) })
    }
    const fault = entryFault(entry, this.#options.dialect)
    if (fault) reject(entry.name, 'bad-entry', fault)
    if ([...syntax, ...findings].some(({ problem }) => problem.severity === 'error')) return finish()

    const hasGlobalCode = script.sections.some(({ section }) => section.hasGlobals)
    const codeOf = (compiled: CompiledFunction): FunctionCode => this.#sections.codeOf(compiled)
    const program: Program = { entry, globals, functions: this.#definitions, hasGlobalCode, codeOf }
    const { functions: linked, missing } = selectFunctions(program, this.#options.optimize >= FROM_LEVEL.dropsFunctions)
    if (missing.size > 0) {
      for (const { name } of this.#declared(script).filter(({ name }) => missing.has(name.id))) {
        reject(name, 'missing-body', `${name.text} is used, but only declared: it has no body.`)
      }
      return finish()
    }
    const layout = link(program, linked)
    let ndb: Buffer | undefined
    if (this.#options.debug) {
      const structs = declarationsOf(script).flatMap(({ node }) =>
        node.kind === 'struct' ? (this.#table.get(Space.Struct, node.id.name) as TypeSymbol).type : [],
      )
      ndb = writeNdb({ program, layout, script, structs, declared: this.#declared(script) })
    }
    return finish({ ncs: layout.bytes, ndb, linked })
  }

  #syntaxFindings(script: Expansion): InUnit[] {
    const findings = [...this.apiFindings]
    for (const unit of script.names.keys()) {
      for (const problem of inDialect(unit.tree.problems, this.#options.dialect)) findings.push({ unit, problem })
    }
    return findings
  }

  /** Checks and generates all that the script holds, and gives its global variables. */
  #check(script: Expansion, options: ScriptOptions, findings: InUnit[]): CompiledGlobal[] {
    const report = (unit: Unit, problems: readonly OffsetDiagnostic[]): void => {
      for (let i = 0; i < problems.length; i++) findings.push({ unit, problem: problems[i] })
    }
    const { root } = script
    this.#sections.unshared = entryPointsOf(root).length > 0 ? root : undefined
    this.#sections.wanted = this.#isPartial(script, options) ? namesInReach(script) : undefined
    this.#table.reset()
    this.#definitions.reset()
    const moment = options.time?.toISOString() ?? '1970-01-01T00:00:00'
    this.#setText(DATE, moment.slice(0, 10))
    this.#setText(TIME, moment.slice(11, 19))
    for (const { unit, section } of script.sections) {
      if (section.hasGlobals) report(unit, this.#sections.hoist(unit, section))
    }

    const globals: CompiledGlobal[] = []
    for (const { unit, section } of script.sections) {
      if (unit.tree.usesFileName) this.#setText(FILE, `${script.names.get(unit)}.nss`)
      const { problems, functions, functionIds, globals: own } = this.#sections.compile(unit, section)
      report(unit, problems)
      for (const global of own) globals.push(global)
      this.#definitions.add(functions, functionIds, (index: number): void => {
        const earlier = this.#definitions.get(functionIds[index]) as CompiledFunction
        report(unit, [duplicate(functions[index].node.id, earlier)])
      })
    }
    return globals
  }

  #isPartial(script: Expansion, { hasSoundIncludes }: ScriptOptions): boolean {
    if (!hasSoundIncludes || this.#options.debug || this.#options.optimize < FROM_LEVEL.dropsFunctions) return false
    // If all were parsed whole, then this thread has checked them too.
    return [...script.names.keys()].some((unit) => unit.skipsBodies) && this.#partialScripts++ < MAX_PARTIAL_SCRIPTS
  }

  #setText(name: Name, text: string): void {
    this.#table.set(Space.Reserved, this.#sections.pool.intern({ kind: 'const', name, value: constant(STRING, text) }))
  }

  #function(name: Name): FunctionSymbol | undefined {
    const symbol = this.#table.get(Space.Reserved, name)
    return symbol?.kind === 'function' && symbol.action === undefined ? symbol : undefined
  }

  #declared(script: Expansion): (FunctionSymbol | ConstantSymbol)[] {
    const ids = declarationsOf(script).flatMap(({ node }) => {
      if (node.kind === 'variables') return node.isConst ? node.declarators.map(({ id }) => id) : []
      return node.kind === 'function' && this.#function(node.id.name) ? node.id : []
    })
    return [...new Set(ids.map(({ name }) => this.#table.get(Space.Reserved, name) as FunctionSymbol | ConstantSymbol))]
  }
}

/** Puts errors first. The warnings of an include are left to its own task. */
function worthReporting({ root }: Expansion, findings: readonly InUnit[]): InUnit[] {
  const errors = findings.filter(({ problem }) => problem.severity === 'error')
  // The preprocessor makes a new unit of the same file. An include from another folder has no task of its own, and
  // wrong characters in it reach the players too.
  const warnings = findings.filter(
    ({ unit, problem }) => problem.severity === 'warning' && (unit.path === root.path || problem.code === 'encoding'),
  )
  return [...errors.slice(0, MAX_PROBLEMS + 1), ...warnings.slice(0, MAX_PROBLEMS + 1)]
}

function inDialect(problems: readonly OffsetDiagnostic[], dialect: Dialect | undefined): readonly OffsetDiagnostic[] {
  if (problems.length === 0) return problems
  if (dialect?.extensions) return problems.filter(({ extension }) => extension !== 'syntax')
  return problems.map((found) =>
    found.extension ? { ...found, hint: `${found.hint ?? ''} ${EXTENSION_HINT}`.trim() } : found,
  )
}

function duplicate(span: Span, { unit, node: { id } }: CompiledFunction): OffsetDiagnostic {
  const message = `${id.name.text} already has a body, at ${unit.path}:${unit.position(id).line}.`
  return diagnosticAt('error', 'duplicate-function', span, message, repeats(id, unit))
}
