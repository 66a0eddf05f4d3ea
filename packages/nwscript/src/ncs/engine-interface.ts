import { EngineApi } from '../semantics/engine-api.ts'
import type { FunctionSymbol } from '../semantics/symbols.ts'
import type { Type } from '../semantics/types.ts'
import { intern } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'

export interface ActionParameter {
  /** Each stack slot that it takes has a type here. A vector takes three, and an `action` none. */
  readonly slots: readonly number[]
  /** This default serves code that was compiled before the game added the parameter. */
  readonly fallback: number | string | readonly number[] | undefined
}

export interface ActionSignature {
  readonly ordinal: number
  readonly name: string
  readonly parameters: readonly ActionParameter[]
  readonly result: readonly number[]
}

export interface EngineInterface {
  readonly actions: ReadonlyMap<number, ActionSignature>
  readonly structures: readonly (string | undefined)[]
}

function slotsOf(type: Type): number[] {
  if (type.kind === 'struct') return type.fields.flatMap((field) => slotsOf(field.type))
  return type.size > 0 ? [type.operands] : []
}

export function engineInterfaceOf(api: Unit, ordinals?: readonly number[]): EngineInterface {
  const engine = new EngineApi(api, ordinals)
  const actions = new Map<number, ActionSignature>()
  const functions = engine.namesOf('function').map((name) => engine.symbolOf(intern(name)) as FunctionSymbol)
  for (const symbol of functions) {
    if (symbol.action === undefined) continue
    const parameters = symbol.parameters.map(({ type, fallback }) => ({
      slots: slotsOf(type),
      fallback: fallback?.kind === 'vector' ? fallback.parts : fallback?.value,
    }))
    const { action: ordinal, name, returns } = symbol
    actions.set(ordinal, { ordinal, name: name.text, parameters, result: slotsOf(returns) })
  }
  return { actions, structures: engine.structures }
}
