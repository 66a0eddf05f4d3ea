import { Op, Operands } from '../ncs/opcodes.ts'
import { floatResult, integerResult } from '../ncs/operations.ts'
import { MAX_STRING_BYTES } from '../syntax/literals.ts'
import { type BinaryValue, type Constant, constant, type Value } from './ir.ts'
import { FLOAT, INT, STRING, type Type, VECTOR } from './types.ts'

export const BINARY_OPS: ReadonlyMap<string, Op> = new Map([
  ['||', Op.LOGOR],
  ['&&', Op.LOGAND],
  ['|', Op.INCOR],
  ['^', Op.EXCOR],
  ['&', Op.BOOLAND],
  ['==', Op.EQUAL],
  ['!=', Op.NEQUAL],
  ['<', Op.LT],
  ['>', Op.GT],
  ['<=', Op.LEQ],
  ['>=', Op.GEQ],
  ['<<', Op.SHLEFT],
  ['>>', Op.SHRIGHT],
  ['>>>', Op.USHRIGHT],
  ['+', Op.ADD],
  ['-', Op.SUB],
  ['*', Op.MUL],
  ['/', Op.DIV],
  ['%', Op.MOD],
])

const EQUALITY_OPERANDS: Readonly<Partial<Record<Type['kind'], Operands>>> = {
  float: Operands.FloatFloat,
  string: Operands.StringString,
  object: Operands.ObjectObject,
  struct: Operands.StructStruct,
}

export const UNARY_OPS: Readonly<Record<string, Op>> = { '-': Op.NEG, '!': Op.NOT, '~': Op.COMP }

function equalityOperands({ kind, operands }: Type): Operands | undefined {
  return kind === 'engine' ? Operands.EngineEngine + operands - Operands.Engine : EQUALITY_OPERANDS[kind]
}

/** Gives the operation, or `undefined` if the language has none for these types. */
export function binary(op: Op, left: Value, right: Value): BinaryValue | undefined {
  const a = left.type
  const b = right.type
  const make = (type: Type, operands: Operands | undefined): BinaryValue | undefined =>
    operands === undefined ? undefined : { kind: 'binary', type, op, operands, left, right }
  if (a === INT && b === INT) return make(INT, Operands.IntInt)
  if (op === Op.EQUAL || op === Op.NEQUAL) return a === b ? make(INT, equalityOperands(a)) : undefined
  if (op >= Op.GEQ && op <= Op.LEQ) return a === FLOAT && b === FLOAT ? make(INT, Operands.FloatFloat) : undefined
  if (op < Op.ADD || op > Op.DIV) return undefined
  if (a === FLOAT && b === FLOAT) return make(FLOAT, Operands.FloatFloat)
  if (a === INT && b === FLOAT) return make(FLOAT, Operands.IntFloat)
  if (a === FLOAT && b === INT) return make(FLOAT, Operands.FloatInt)
  if (a === STRING && b === STRING && op === Op.ADD) return make(STRING, Operands.StringString)
  if (a === VECTOR && b === VECTOR && op <= Op.SUB) return make(VECTOR, Operands.VectorVector)
  if (a === VECTOR && b === FLOAT && op >= Op.MUL) return make(VECTOR, Operands.VectorFloat)
  if (a === FLOAT && b === VECTOR && op === Op.MUL) return make(VECTOR, Operands.FloatVector)
  return undefined
}

/** Folds just what the official compiler folds: two ints, two floats or two strings, and never `>>>`. */
export function foldBinary({ op, left, right }: BinaryValue): Constant | undefined {
  if (left.kind !== 'constant' || right.kind !== 'constant' || left.type !== right.type) return undefined
  const { type } = left
  if (type !== INT && type !== FLOAT && type !== STRING) return undefined
  if (op === Op.EQUAL || op === Op.NEQUAL)
    return constant(INT, Number((left.value === right.value) === (op === Op.EQUAL)))
  if (type === STRING) {
    const text = `${left.value}${right.value}`
    return text.length > MAX_STRING_BYTES ? undefined : constant(STRING, text)
  }
  const [a, b] = [left.value as number, right.value as number]
  if (op >= Op.GEQ && op <= Op.LEQ) return constant(INT, integerResult(op, a, b) as number)
  if (op === Op.USHRIGHT) return undefined
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) ? left : right
  const value = type === INT ? integerResult(op, a, b) : floatResult(op, a, b)
  return value === undefined ? undefined : constant(type, value)
}

export function foldUnary(op: Op, operand: Constant): Constant {
  const { type } = operand
  const number = operand.value as number
  if (Number.isNaN(number)) return { ...operand, isPositiveNan: !operand.isPositiveNan }
  if (op === Op.NEG) return constant(type, type === INT ? -number | 0 : -number)
  return constant(INT, op === Op.COMP ? ~number : Number(number === 0))
}
