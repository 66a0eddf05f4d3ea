import type { Op, Operands } from '../ncs/opcodes.ts'
import type { Name } from '../syntax/names.ts'
import type { FunctionSymbol, VariableSymbol } from './symbols.ts'
import { INVALID, type Type } from './types.ts'

// What the checker makes of a function, and the generator reads: names resolved, types known, defaults filled in,
// constants folded, dead branches gone. `at` is the offset in the source that debug information points to.

export interface Constant {
  readonly kind: 'constant'
  readonly type: Type
  readonly value: number | string
  /** Folding 0.0 / 0.0 gives a NaN with its sign bit set, and `-` clears that bit. A JavaScript NaN has no sign. */
  readonly isPositiveNan?: boolean
}

export interface VectorConstant {
  readonly kind: 'vector'
  readonly type: Type
  readonly parts: readonly number[]
}

export interface Local {
  readonly kind: 'local'
  readonly type: Type
  readonly name: Name
  /** It counts from the bottom of the frame, which holds the result, the parameters in reverse, and then locals. */
  readonly offset: number
}

export interface FieldValue {
  readonly kind: 'field'
  readonly type: Type
  readonly of: Value
  readonly offset: number
}

export interface CallValue {
  readonly kind: 'call'
  readonly type: Type
  readonly callee: FunctionSymbol
  readonly args: readonly Value[]
}

/** An `action` argument is a call that the game makes later. */
export interface Deferred {
  readonly kind: 'deferred'
  readonly type: Type
  readonly call: Value
}

export interface UnaryValue {
  readonly kind: 'unary'
  readonly type: Type
  readonly op: Op
  readonly operand: Value
}

export interface BinaryValue {
  readonly kind: 'binary'
  readonly type: Type
  readonly op: Op
  readonly operands: Operands
  readonly left: Value
  readonly right: Value
}

export interface ConditionalValue {
  readonly kind: 'conditional'
  readonly type: Type
  readonly test: Value
  readonly ifTrue: Value
  readonly ifFalse: Value
}

export interface Store {
  readonly kind: 'store'
  readonly type: Type
  readonly target: Value
  readonly value: Value
}

export interface StepValue {
  readonly kind: 'step'
  readonly type: Type
  readonly target: Value
  readonly isIncrement: boolean
  readonly isPrefix: boolean
}

export type Value =
  | Constant
  | VectorConstant
  | Local
  | VariableSymbol
  | FieldValue
  | CallValue
  | Deferred
  | UnaryValue
  | BinaryValue
  | ConditionalValue
  | Store
  | StepValue

export const INVALID_VALUE: Constant = { kind: 'constant', type: INVALID, value: 0 }

export function constant(type: Type, value: number | string): Constant {
  return { kind: 'constant', type, value }
}

export interface Declare {
  readonly kind: 'declare'
  readonly at: number
  readonly variables: readonly { readonly local: Local; readonly value: Value | undefined }[]
}

export interface Evaluate {
  readonly kind: 'evaluate'
  readonly at: number
  readonly value: Value
}

export interface Block {
  readonly kind: 'block'
  readonly body: readonly Statement[]
}

export interface Branch {
  readonly at: number
  readonly test: Value
  readonly body: Statement
  readonly elseAt: number | undefined
}

export interface If {
  readonly kind: 'if'
  readonly branches: readonly Branch[]
  readonly otherwise: Statement | undefined
}

export interface Loop {
  readonly kind: 'loop'
  readonly at: number
  readonly form: 'while' | 'do' | 'for'
  readonly first: Value | undefined
  readonly test: Value
  readonly testAt: number
  readonly step: Value | undefined
  readonly body: Statement
}

export interface Case {
  readonly kind: 'case'
  readonly at: number
  /** The label `default` has no value. */
  readonly value: number | undefined
}

export interface Switch {
  readonly kind: 'switch'
  readonly at: number
  readonly value: Value
  /** The same objects stand in `body`, where they mark their places. */
  readonly cases: readonly Case[]
  readonly body: Statement
}

export interface Jump {
  readonly kind: 'return' | 'break' | 'continue'
  readonly at: number
  readonly value: Value | undefined
}

export type Statement = Declare | Evaluate | Block | If | Loop | Case | Switch | Jump

export interface CheckedFunction {
  readonly returns: Type
  /** The parameters run from last to first, as they lie on the stack. */
  readonly parameters: readonly Local[]
  readonly body: Statement
  readonly endAt: number
}
