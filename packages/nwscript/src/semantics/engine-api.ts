import type { OffsetDiagnostic } from '../offset-diagnostic.ts'
import { type ApiIndex, apiIndexOf, structureNames } from '../syntax/api-index.ts'
import type { Declaration, TypeName } from '../syntax/ast.ts'
import { intern, type Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import { Checker } from './checker.ts'
import { constantsOf, signatureOf } from './declare.ts'
import { constant } from './ir.ts'
import type { ScriptSymbol } from './symbols.ts'
import { SymbolTable } from './table.ts'
import { engineType, INT, OBJECT, STRING, type Type } from './types.ts'

type NamedValues = Readonly<Record<string, number | string>>

/** The language has these constants for each engine structure, though `nwscript.nss` does not declare them. */
const ENGINE_CONSTANTS: Readonly<Record<string, NamedValues>> = {
  location: { LOCATION_INVALID: 0 },
  json: {
    JSON_NULL: 'null',
    JSON_FALSE: 'false',
    JSON_TRUE: 'true',
    JSON_OBJECT: '{}',
    JSON_ARRAY: '[]',
    JSON_STRING: '""',
  },
}

/** KotOR's own `nwscript.nss` declares one function with the engine's names for these types. */
const ENGINE_SPELLINGS: ReadonlyMap<string, Type> = new Map([
  ['INT', INT],
  ['OBJECT_ID', OBJECT],
])

class EngineChecker extends Checker {
  override signatureType(node: TypeName): Type {
    return ENGINE_SPELLINGS.get(node.name.text) ?? super.signatureType(node)
  }
}

/**
 * Gives the engine's types, constants and functions from `nwscript.nss`. Its variables are constants, and a
 * function's ordinal is its place in the file, unless `ordinals` lists them.
 */
export class EngineApi {
  readonly problems: readonly OffsetDiagnostic[]
  readonly structures: readonly (string | undefined)[]
  readonly #index: ApiIndex
  readonly #checker: Checker
  readonly #symbols = new Map<string, ScriptSymbol>()
  /** Each function's ordinal is filed under the offset of its declaration. */
  readonly #ordinals = new Map<number, number>()
  /** A declaration that is being checked starts here, and sees only those before it. */
  #limit = Number.POSITIVE_INFINITY

  constructor(unit: Unit, ordinals?: readonly number[], lacksEngineConstants: boolean = false) {
    const index = apiIndexOf(unit)
    this.#index = index
    this.#checker = new EngineChecker(new SymbolTable(this.symbolOf), unit, '')
    this.structures = structureNames(index.rest)
    this.#defineBuiltIns(lacksEngineConstants)

    const rest = index.rest.sections.flatMap(({ declarations }) => declarations)
    const starts = [
      ...index.functions.values(),
      ...rest.flatMap((node) => (node.kind === 'function' ? node.start : [])),
    ]
    for (const start of Int32Array.from(starts).sort()) {
      const count = this.#ordinals.size
      this.#ordinals.set(start, ordinals ? ordinals[count] : count)
    }
    // Only these can be at fault, so the plain ones wait until they are used.
    for (const node of rest) this.#declare(node)
    const problems = [...index.rest.problems, ...this.#checker.problems]
    // The games' own files declare a few names twice, and the first counts.
    this.problems = problems.filter(({ severity, code }) => severity === 'error' && code !== 'name-taken')
  }

  readonly symbolOf = ({ text }: Name): ScriptSymbol | undefined => {
    const known = this.#symbols.get(text)
    if (known) return known
    const start = this.#index.constants.get(text) ?? this.#index.functions.get(text)
    if (start === undefined || start >= this.#limit) return undefined
    this.#declare(this.#index.at(start))
    return this.#symbols.get(text)
  }

  /** Lists the names of one kind of symbol. */
  namesOf(kind: string): string[] {
    const { constants, functions } = this.#index
    const plain = kind === 'const' ? constants.keys() : kind === 'function' ? functions.keys() : []
    const declared = [...this.#symbols.values()].filter((symbol) => symbol.kind === kind).map(({ name }) => name.text)
    return [...plain].filter((text) => !this.#symbols.has(text)).concat(declared)
  }

  #declare(node: Declaration): void {
    const [checker, outer] = [this.#checker, this.#limit]
    this.#limit = node.start
    if (node.kind === 'function') this.#define(signatureOf(checker, node, this.#ordinals.get(node.start)))
    else if (node.kind === 'variables') for (const symbol of constantsOf(checker, node, true)) this.#define(symbol)
    else checker.error('syntax', node.id, 'nwscript.nss cannot define a struct.')
    this.#limit = outer
  }

  #define(symbol: ScriptSymbol): void {
    if (!this.symbolOf(symbol.name)) this.#symbols.set(symbol.name.text, symbol)
  }

  #defineBuiltIns(lacksEngineConstants: boolean): void {
    const define = (symbol: ScriptSymbol): void => {
      if (!this.#symbols.has(symbol.name.text)) this.#symbols.set(symbol.name.text, symbol)
    }
    const defineConstants = (type: Type, values: NamedValues): void => {
      for (const [name, value] of Object.entries(values)) {
        define({ kind: 'const', name: intern(name), value: constant(type, value) })
      }
    }
    const types = this.structures.flatMap((name, index) => (name === undefined ? [] : engineType(name, index)))
    for (const type of types) define({ kind: 'type', name: intern(type.name), type })
    defineConstants(OBJECT, { OBJECT_SELF: 0, OBJECT_INVALID: 1 })
    const withConstants = types.filter(({ name }) => !lacksEngineConstants && Object.hasOwn(ENGINE_CONSTANTS, name))
    for (const type of withConstants) defineConstants(type, ENGINE_CONSTANTS[type.name])
    // These two get their values where they are used. The entries only keep their names from being declared.
    defineConstants(INT, { __LINE__: 0 })
    defineConstants(STRING, { __FUNCTION__: 0 })
  }
}
