import type { Expression, FunctionDeclaration } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'

export interface ScriptFunction {
  readonly unit: Unit
  /** This is the declaration with the body, if the file has one. */
  readonly node: FunctionDeclaration
  /** The first declaration gives the default values. */
  readonly first: FunctionDeclaration
  /** It can be read and has a string among its parameters, so it may pass a name on. */
  readonly takesText: boolean
}

interface TopLevel {
  readonly constants: Map<Name, Expression>
  readonly functions: Map<Name, ScriptFunction>
}

const topLevels = new WeakMap<Unit, TopLevel>()

export function topLevelOf(unit: Unit): TopLevel {
  let found = topLevels.get(unit)
  if (found) return found
  found = { constants: new Map(), functions: new Map() }
  for (const node of unit.declarations) {
    if (node.kind === 'function') {
      const known = found.functions.get(node.id.name)
      const takesText =
        !!node.body && !node.isDamaged && node.parameters.some(({ type }) => type.name.kind === 'string')
      if (!known?.node.body) found.functions.set(node.id.name, { unit, node, first: known?.first ?? node, takesText })
    } else if (node.kind === 'variables' && node.isConst) {
      for (const { id, value } of node.declarators) if (value) found.constants.set(id.name, value)
    }
  }
  topLevels.set(unit, found)
  return found
}

/** The constants and functions that a file and its includes declare. */
export class Scope {
  readonly #units: readonly Unit[]
  #levels: readonly TopLevel[] | undefined

  constructor(units: readonly Unit[]) {
    this.#units = units
  }

  constant(name: Name): Expression | undefined {
    this.#levels ??= this.#units.map(topLevelOf)
    for (let i = 0; i < this.#levels.length; i++) {
      const value = this.#levels[i].constants.get(name)
      if (value) return value
    }
    return undefined
  }

  /** Gives only a function that has a body. */
  function(name: Name): ScriptFunction | undefined {
    this.#levels ??= this.#units.map(topLevelOf)
    for (let i = 0; i < this.#levels.length; i++) {
      const found = this.#levels[i].functions.get(name)
      if (found?.node.body) return found
    }
    return undefined
  }
}
