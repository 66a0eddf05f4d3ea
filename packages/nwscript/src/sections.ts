import { Assembler, type Fragment } from './codegen/assembler.ts'
import { DebugInfo, generateFunction } from './codegen/generate-function.ts'
import { ValueGenerator } from './codegen/generate-value.ts'
import type { Dialect } from './dialects/dialect.ts'
import { FROM_LEVEL, type Level } from './levels.ts'
import type { OffsetDiagnostic } from './offset-diagnostic.ts'
import { checkAs } from './semantics/check-expression.ts'
import { checkFunction } from './semantics/check-function.ts'
import { Checker, type Rules } from './semantics/checker.ts'
import { constantsOf, declareFunction, signatureOf, structOf } from './semantics/declare.ts'
import type { CheckedFunction } from './semantics/ir.ts'
import { type FunctionSymbol, SymbolPool, type VariableSymbol } from './semantics/symbols.ts'
import { type Bindings, Space, type SymbolTable } from './semantics/table.ts'
import type * as ast from './syntax/ast.ts'
import type { Unit } from './unit.ts'

export interface FunctionCode {
  readonly fragment: Fragment
  readonly debug: DebugInfo | undefined
}

export interface CompiledFunction {
  readonly unit: Unit
  readonly node: ast.FunctionDeclaration
  readonly problems: readonly OffsetDiagnostic[]
  /** These are the symbols that it was checked with, if it is kept for other scripts. */
  readonly needs: Bindings
  /** Most functions of includes are never linked, so they get their code from {@link SectionCompiler.codeOf}. */
  code: FunctionCode | undefined
  /** The typed tree may be kept until then. */
  typed: CheckedFunction | undefined
}

export interface CompiledGlobal {
  readonly unit: Unit
  readonly symbol: VariableSymbol
  /** There is no code if errors were reported, here or in something that it uses. */
  readonly fragment: Fragment | undefined
}

export interface CompiledSection {
  readonly functions: readonly CompiledFunction[]
  readonly functionIds: readonly number[]
  readonly globals: readonly CompiledGlobal[]
  readonly problems: readonly OffsetDiagnostic[]
}

/** A result is valid wherever the table has what it `needs`. Reusing it enters what it `gives`. */
interface Variant<Result> {
  readonly needs: Bindings
  readonly gives: Bindings
  readonly result: Result
}

const NOTHING: Bindings = { slots: [], symbols: [] }

/** Contexts come and go while files are watched, so the oldest variant is dropped. */
const MAX_VARIANTS = 32

/** Keeping all typed trees costs more than checking the linked functions again, except in a build too small to warm up. */
const MAX_TYPED_TREES = 1000

class Memo<Node, Result> {
  /** Results are kept by file, so that they are freed along with its tree. */
  readonly #variants = new WeakMap<Unit, Map<Node, Variant<Result>[]>>()

  find(unit: Unit, node: Node, table: SymbolTable): Variant<Result> | undefined {
    const variants = this.#variants.get(unit)?.get(node)
    if (variants) for (let i = variants.length - 1; i >= 0; i--) if (table.holds(variants[i].needs)) return variants[i]
    return undefined
  }

  add(unit: Unit, node: Node, variant: Variant<Result>): void {
    let byNode = this.#variants.get(unit)
    if (!byNode) {
      byNode = new Map()
      this.#variants.set(unit, byNode)
    }
    const variants = byNode.get(node)
    if (!variants) byNode.set(node, [variant])
    else if (variants.push(variant) > MAX_VARIANTS) variants.shift()
  }
}

export interface CodeOptions {
  readonly optimize: Level
  readonly debug: boolean
  readonly dialect?: Dialect
}

/**
 * Checks and generates the sections of files, each once for all scripts.
 *
 * What an include means can depend on its includer, which may have declared a constant or a prototype before it.
 * So a result is filed under every top-level look-up that it made, misses too, and is reused where all of those give
 * the same symbols. If a section as a whole cannot be reused, most of its functions still can.
 */
export class SectionCompiler {
  readonly pool: SymbolPool = new SymbolPool()
  checked = 0
  generated = 0
  /** Nothing is likely to include this file, so its results are not worth keeping. */
  unshared: Unit | undefined
  /** If this is set, only the functions of these names have their bodies checked, and are among the results. */
  wanted: ReadonlySet<string> | undefined
  readonly #table: SymbolTable
  readonly #options: CodeOptions
  readonly #rules: Rules
  readonly #out: Assembler
  readonly #hoisted = new Memo<ast.Section, readonly OffsetDiagnostic[]>()
  readonly #sections = new Memo<ast.Section, CompiledSection>()
  readonly #functions = new Memo<ast.FunctionDeclaration, CompiledFunction>()

  constructor(table: SymbolTable, options: CodeOptions) {
    this.#table = table
    this.#options = options
    this.#rules = {
      dropsBranches: options.optimize >= FROM_LEVEL.dropsBranches,
      allowsRepeatedCases: options.dialect?.repeatedCases,
    }
    this.#out = new Assembler(options.optimize >= FROM_LEVEL.meldsInstructions)
  }

  /** The first pass enters structs and global variables, which functions see wherever they stand. */
  hoist(unit: Unit, section: ast.Section): readonly OffsetDiagnostic[] {
    return this.#once(this.#hoisted, unit, section, (): OffsetDiagnostic[] => {
      const checker = this.#checker(unit, '')
      for (const node of section.declarations) {
        if (node.kind === 'struct') this.#hoistStruct(checker, node)
        else if (node.kind === 'variables' && !node.isConst) this.#hoistVariables(checker, node)
      }
      return checker.problems
    })
  }

  /** The second pass handles everything else, in order. */
  compile(unit: Unit, section: ast.Section): CompiledSection {
    return this.#once(this.#sections, unit, section, (): CompiledSection => {
      const functions: CompiledFunction[] = []
      const globals: CompiledGlobal[] = []
      const problems: OffsetDiagnostic[] = []
      for (let i = 0; i < section.declarations.length; i++) {
        const node = section.declarations[i]
        const owner = node.kind === 'variables' ? node.declarators[0].id : node.id
        const checker = this.#checker(unit, owner.name.text)
        if (node.kind === 'function') {
          const compiled = this.#function(checker, node)
          if (compiled) functions.push(compiled)
          if (compiled?.problems.length) problems.push(...compiled.problems)
        } else if (node.kind === 'struct') {
          for (const { id } of [node, ...node.fields.flatMap((field) => field.declarators)]) checker.isFree(id)
        } else if (node.isConst) this.#constants(checker, node)
        else for (const declarator of node.declarators) globals.push(this.#global(checker, declarator))
        if (checker.problems.length > 0) problems.push(...checker.problems)
      }
      return { functions, functionIds: functions.map(({ node }) => node.id.name.id), globals, problems }
    })
  }

  /** Gives the code of a function that has no errors. */
  codeOf(compiled: CompiledFunction): FunctionCode {
    if (compiled.code) return compiled.code
    const { unit, node, needs } = compiled
    const checkAgain = (): CheckedFunction => this.#check(this.#checker(unit, node.id.name.text), node)
    const typed = compiled.typed ?? this.#table.with(needs, checkAgain)
    const debug = this.#options.debug ? new DebugInfo(unit) : undefined
    this.generated++
    compiled.code = { fragment: generateFunction(this.#out, typed, debug), debug }
    compiled.typed = undefined
    return compiled.code
  }

  #once<Result>(memo: Memo<ast.Section, Result>, unit: Unit, section: ast.Section, compute: () => Result): Result {
    if (unit === this.unshared) return compute()
    const table = this.#table
    const known = memo.find(unit, section, table)
    if (known) {
      table.apply(known.gives)
      return known.result
    }
    if (this.wanted) return compute()
    const { mark } = table
    table.outer.begin()
    const result = compute()
    memo.add(unit, section, { needs: table.outer.end(), gives: table.writtenSince(mark), result })
    return result
  }

  #checker(unit: Unit, owner: string): Checker {
    return new Checker(this.#table, unit, owner, this.#rules)
  }

  #hoistStruct(checker: Checker, node: ast.StructDeclaration): void {
    const symbol = this.pool.intern(structOf(checker, node))
    if (!this.#table.get(Space.Struct, symbol.name)) this.#table.set(Space.Struct, symbol)
    else reportTwice(checker, 'duplicate-struct', 'struct', node.id)
  }

  #hoistVariables(checker: Checker, node: ast.Variables): void {
    const type = checker.variableType(node.type)
    for (const { id } of node.declarators) {
      const { name } = id
      if (!this.#table.get(Space.Variable, name)) {
        this.#table.set(Space.Variable, this.pool.intern({ kind: 'global', name, type }))
      } else if (name.text) reportTwice(checker, 'duplicate-variable', 'global', id)
    }
  }

  #constants(checker: Checker, node: ast.Variables): void {
    for (const symbol of constantsOf(checker, node)) {
      if (!this.#table.get(Space.Reserved, symbol.name)) this.#table.set(Space.Reserved, this.pool.intern(symbol))
    }
  }

  #global(checker: Checker, { id, value }: ast.Declarator): CompiledGlobal {
    const { unit } = checker
    const symbol = this.#table.get(Space.Variable, id.name) as VariableSymbol
    checker.isFree(id)
    this.#table.set(Space.EarlierVariable, symbol)
    checker.globals = Space.EarlierVariable
    const initial = value && checkAs(checker, value, symbol.type, 'The value assigned')
    if (!checker.isSound) return { unit, symbol, fragment: undefined }
    new ValueGenerator(this.#out, false).initialise(symbol, initial)
    return { unit, symbol, fragment: this.#out.finish() }
  }

  #function(checker: Checker, node: ast.FunctionDeclaration): CompiledFunction | undefined {
    const table = this.#table
    const { unit } = checker
    const isNamed = declareFunction(checker, node, this.pool.intern(signatureOf(checker, node)))
    if (!node.body || !isNamed) return undefined
    if ((table.get(Space.Reserved, node.id.name) as FunctionSymbol).action !== undefined) {
      checker.error('duplicate-function', node.id, `${node.id.name.text} is a function of the game already.`)
      return undefined
    }
    if (this.wanted?.has(node.id.name.text) === false) return undefined
    const isShared = unit !== this.unshared
    const known = isShared && this.#functions.find(unit, node, table)
    if (known) {
      table.retrace(known.needs)
      return known.result
    }
    this.checked++
    if (isShared) table.inner.begin()
    const inside = this.#checker(unit, node.id.name.text)
    const checked = this.#check(inside, node)
    const needs = isShared ? table.inner.end() : NOTHING
    const typed = !isShared || this.checked <= MAX_TYPED_TREES ? checked : undefined
    const result = { unit, node, problems: inside.problems, needs, code: undefined, typed }
    if (isShared) this.#functions.add(unit, node, { needs, gives: NOTHING, result })
    return result
  }

  #check(checker: Checker, node: ast.FunctionDeclaration): CheckedFunction {
    const block = node.body as ast.Block
    // A body that was skipped is parsed now, and may bring new names.
    if (checker.unit.skipsBodies && block.body.length > 0) this.#table.makeRoom()
    return checkFunction(checker, node, block)
  }
}

function reportTwice(checker: Checker, code: string, as: 'struct' | 'global', id: ast.Identifier): void {
  const name = id.name.text
  checker.error(code, id, `There is already a ${as} named "${name}".`, { redeclared: { name, as } })
}
