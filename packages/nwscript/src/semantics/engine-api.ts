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

/** Constants that the language has and `nwscript.nss` does not declare, by the engine structure that they need. */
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

/** These get their values where they are used; the entries only keep their names from being declared. */
const PLACE_CONSTANTS = [
  ['__LINE__', INT],
  ['__FUNCTION__', STRING],
] as const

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
  const { defines, sections, problems } = unit.tree
  const types: Type[] = []
  for (let index = 0; index < MAX_ENGINE_STRUCTURES; index++) {
    const name = defines.get(`ENGINE_STRUCTURE_${index}`)
    if (name !== undefined) types.push(engineType(name, index))
  }
  const named = (type: Type, values: NamedValues): (readonly [string, Type, number | string])[] =>
    Object.entries(values).map(([name, value]) => [name, type, value])
  const constants = [
    ...named(OBJECT, { OBJECT_SELF: 0, OBJECT_INVALID: 1 }),
    ...(lacksEngineConstants ? [] : types).flatMap((type) =>
      named(type, Object.hasOwn(ENGINE_CONSTANTS, type.name) ? ENGINE_CONSTANTS[type.name] : {}),
    ),
    ...PLACE_CONSTANTS.map(([name, type]) => [name, type, 0] as const),
  ].map(([name, type, value]) => ({ kind: 'const', name: intern(name), value: constant(type, value) }) as const)
  const typeSymbols = types.map((type) => ({ kind: 'type', name: intern(type.name), type }) as const)
  table.reset()
  for (const symbol of [...typeSymbols, ...constants]) table.defineEngine(symbol)

  const checker = new EngineChecker(table, unit, '')
  let count = 0
  for (const node of sections.flatMap((section) => section.declarations)) {
    if (node.kind === 'function') table.defineEngine(signatureOf(checker, node, ordinals ? ordinals[count++] : count++))
    else if (node.kind === 'variables')
      for (const symbol of constantsOf(checker, node, true)) table.defineEngine(symbol)
    else checker.error('syntax', node.id, 'nwscript.nss cannot define a struct.')
  }
  // The games' own files declare a few names twice, and the first counts.
  return [...problems, ...checker.problems].filter(
    ({ severity, code }) => severity === 'error' && code !== 'name-taken',
  )
}
