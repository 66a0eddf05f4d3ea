import type { Name } from '../syntax/names.ts'
import type { Constant, VectorConstant } from './ir.ts'
import type { Type } from './types.ts'

// Symbols are interned: two declarations that mean the same to their users give one object. That is what lets a
// checked function be reused wherever the names that it looked up give identical symbols.

export interface ConstantSymbol {
  readonly kind: 'const'
  readonly name: Name
  readonly value: Constant
}

export interface ParameterInfo {
  readonly type: Type
  readonly fallback: Constant | VectorConstant | undefined
}

export interface FunctionSymbol {
  readonly kind: 'function'
  readonly name: Name
  readonly returns: Type
  readonly parameters: readonly ParameterInfo[]
  /** A function of the engine has its ordinal here. */
  readonly action: number | undefined
}

export interface VariableSymbol {
  readonly kind: 'global'
  readonly name: Name
  readonly type: Type
}

export interface TypeSymbol {
  readonly kind: 'type'
  readonly name: Name
  readonly type: Type
}

export type ScriptSymbol = ConstantSymbol | FunctionSymbol | VariableSymbol | TypeSymbol

function sameValue(a: Constant | VectorConstant | undefined, b: Constant | VectorConstant | undefined): boolean {
  if (!a || !b || a.type !== b.type) return a === b
  if (a.kind === 'constant') return Object.is(a.value, (b as Constant).value)
  return a.parts.every((part, index) => Object.is(part, (b as VectorConstant).parts[index]))
}

function sameMeaning(a: ScriptSymbol, b: ScriptSymbol): boolean {
  if (a.kind === 'const') return b.kind === 'const' && sameValue(a.value, b.value)
  if (a.kind !== 'function') return b.kind === a.kind && a.type === b.type
  if (b.kind !== 'function' || a.returns !== b.returns || a.parameters.length !== b.parameters.length) return false
  return a.parameters.every(
    ({ type, fallback }, i) => type === b.parameters[i].type && sameValue(fallback, b.parameters[i].fallback),
  )
}

/** A name with more meanings than this loses its oldest. A forgotten symbol only costs some reuse. */
const MAX_MEANINGS = 16

export class SymbolPool {
  readonly #meanings = new Map<Name, ScriptSymbol[]>()

  intern<T extends ScriptSymbol>(symbol: T): T {
    const meanings = this.#meanings.get(symbol.name)
    if (!meanings) this.#meanings.set(symbol.name, [symbol])
    else {
      for (const known of meanings) if (sameMeaning(known, symbol)) return known as T
      if (meanings.push(symbol) > MAX_MEANINGS) meanings.shift()
    }
    return symbol
  }
}
