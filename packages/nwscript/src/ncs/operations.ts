import { Op, Operands } from './opcodes.ts'

// A stack slot's type is the operand code of the `RSADD` that would make it, or one of these two.

/** This is an entry point's argument, which is text until its use shows its type. */
export const UNTYPED = 1
export const SAVED_BASE = 2

const { Int: I, Float: F, String: S, Object: O } = Operands
const V = [F, F, F]

export function isValueType(code: number): boolean {
  return (code >= I && code <= O) || (code >= Operands.Engine && code < Operands.Engine + 10)
}

export function typeName(code: number): string {
  const names = [undefined, 'an argument', 'a saved base pointer', 'an int', 'a float', 'a string', 'an object']
  return names[code] ?? `engine structure ${code - Operands.Engine}`
}

/** An operator pops and pushes these slots. The deepest comes first. */
export interface Operation {
  readonly takes: readonly number[]
  readonly gives: readonly number[]
}

const OPERATIONS = new Map<number, Operation>()

function define(ops: readonly Op[], operands: number, takes: readonly number[], gives: readonly number[]): void {
  for (const op of ops) OPERATIONS.set(op * 256 + operands, { takes, gives })
}

const EQUALITY = [Op.EQUAL, Op.NEQUAL]
const ARITHMETIC = [Op.ADD, Op.SUB, Op.MUL, Op.DIV]
for (let op = Op.LOGAND; op <= Op.MOD; op++) define([op], Operands.IntInt, [I, I], [I])
define([...EQUALITY, Op.GEQ, Op.GT, Op.LT, Op.LEQ], Operands.FloatFloat, [F, F], [I])
define(EQUALITY, Operands.StringString, [S, S], [I])
define(EQUALITY, Operands.ObjectObject, [O, O], [I])
for (let n = 0; n < 10; n++) define(EQUALITY, Operands.EngineEngine + n, Array(2).fill(Operands.Engine + n), [I])
define(ARITHMETIC, Operands.FloatFloat, [F, F], [F])
define(ARITHMETIC, Operands.IntFloat, [I, F], [F])
define(ARITHMETIC, Operands.FloatInt, [F, I], [F])
define([Op.ADD], Operands.StringString, [S, S], [S])
define([Op.ADD, Op.SUB], Operands.VectorVector, [...V, ...V], V)
define([Op.MUL, Op.DIV], Operands.VectorFloat, [...V, F], V)
define([Op.MUL, Op.DIV], Operands.FloatVector, [F, ...V], V)
define([Op.NEG, Op.COMP, Op.NOT], I, [I], [I])
define([Op.NEG], F, [F], [F])

export function operationOf(op: Op, operands: number): Operation | undefined {
  return OPERATIONS.get(op * 256 + operands)
}

/** Finds the two operands of one part of a vector operation, counted from the deepest slot that it takes. */
export function vectorOperands(operands: number, part: number): readonly [number, number] {
  if (operands === Operands.FloatVector) return [0, part + 1]
  return [part, operands === Operands.VectorFloat ? 3 : part + 3]
}

export const LOWEST_INT = -0x80000000

/** Applies any operator to two ints, or compares two floats. It gives nothing for a division that traps. */
export function integerResult(op: Op, a: number, b: number): number | undefined {
  switch (op) {
    case Op.ADD:
      return (a + b) | 0
    case Op.SUB:
      return (a - b) | 0
    case Op.MUL:
      return Math.imul(a, b)
    case Op.DIV:
    case Op.MOD:
      if (b === 0 || (b === -1 && a === LOWEST_INT)) return undefined
      return (op === Op.DIV ? a / b : a % b) | 0
    case Op.LT:
      return a < b ? 1 : 0
    case Op.LEQ:
      return a <= b ? 1 : 0
    case Op.GT:
      return a > b ? 1 : 0
    case Op.GEQ:
      return a >= b ? 1 : 0
    case Op.LOGAND:
      return a !== 0 && b !== 0 ? 1 : 0
    case Op.LOGOR:
      return a !== 0 || b !== 0 ? 1 : 0
    case Op.INCOR:
      return a | b
    case Op.EXCOR:
      return a ^ b
    case Op.BOOLAND:
      return a & b
    case Op.SHLEFT:
      return a << b
    case Op.SHRIGHT:
      return a >> b
    default:
      return (a >>> b) | 0
  }
}

/** An int operand is first rounded to a float, as C does it. */
export function floatResult(op: Op, left: number, right: number): number {
  const a = Math.fround(left)
  const b = Math.fround(right)
  return Math.fround(op === Op.ADD ? a + b : op === Op.SUB ? a - b : op === Op.MUL ? a * b : a / b)
}
