import type { OffsetDiagnostic } from '../offset-diagnostic.ts'
import type { TypeName } from '../syntax/ast.ts'
import { intern } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import { Checker } from './checker.ts'
import { constantsOf, signatureOf } from './declare.ts'
import { constant } from './ir.ts'
import type { SymbolTable } from './table.ts'
import { engineType, INT, OBJECT, STRING, type Type } from './types.ts'

const MAX_ENGINE_STRUCTURES = 10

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
 * Enters the engine's types, constants and functions from `nwscript.nss`. Its variables are constants, and a
 * function's ordinal is its place in the file, unless `ordinals` lists them.
 */
export function declareEngineApi(
  table: SymbolTable,
  unit: Unit,
  ordinals?: readonly number[],
  lacksEngineConstants: boolean = false,
): OffsetDiagnostic[] {
  const defineConstants = (type: Type, values: NamedValues): void => {
    for (const [name, value] of Object.entries(values)) {
      table.defineEngine({ kind: 'const', name: intern(name), value: constant(type, value) })
    }
  }
  const types = structureNames(unit).flatMap((name, index) => (name === undefined ? [] : engineType(name, index)))
  for (const type of types) table.defineEngine({ kind: 'type', name: intern(type.name), type })
  defineConstants(OBJECT, { OBJECT_SELF: 0, OBJECT_INVALID: 1 })
  const withConstants = types.filter(({ name }) => !lacksEngineConstants && Object.hasOwn(ENGINE_CONSTANTS, name))
  for (const type of withConstants) defineConstants(type, ENGINE_CONSTANTS[type.name])
  // These two get their values where they are used. The entries only keep their names from being declared.
  defineConstants(INT, { __LINE__: 0 })
  defineConstants(STRING, { __FUNCTION__: 0 })
  table.reset()

  const checker = new EngineChecker(table, unit, '')
  let count = 0
  for (const node of unit.declarations) {
    if (node.kind === 'function') table.defineEngine(signatureOf(checker, node, ordinals ? ordinals[count++] : count++))
    else if (node.kind === 'variables')
      for (const symbol of constantsOf(checker, node, true)) table.defineEngine(symbol)
    else checker.error('syntax', node.id, 'nwscript.nss cannot define a struct.')
  }
  const problems = [...unit.tree.problems, ...checker.problems]
  // The games' own files declare a few names twice, and the first counts.
  return problems.filter(({ severity, code }) => severity === 'error' && code !== 'name-taken')
}

/** Gives the names of the engine structures, by their numbers. */
export function structureNames({ tree }: Unit): (string | undefined)[] {
  return Array.from({ length: MAX_ENGINE_STRUCTURES }, (_, index) => tree.defines.get(`ENGINE_STRUCTURE_${index}`))
}
