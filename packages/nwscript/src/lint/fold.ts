import { type Constant, constant } from '../semantics/ir.ts'
import { BINARY_OPS, binary, foldBinary, foldUnary, UNARY_OPS } from '../semantics/operators.ts'
import { FLOAT, INT, STRING } from '../semantics/types.ts'
import type { Expression, Identifier } from '../syntax/ast.ts'

const TYPES = { int: INT, float: FLOAT, string: STRING } as const
/** This bounds the work on one value, and the depth of the stack. */
const MAX_STEPS = 200

/** Works out an expression of literals and names as the compiler does, without checking its file. */
export function foldExpression(
  root: Expression | undefined,
  definitionOf: (name: Identifier) => Expression | undefined,
): Constant | undefined {
  let steps = 0
  const fold = (node: Expression | undefined): Constant | undefined => {
    if (!node || ++steps > MAX_STEPS) return undefined
    if (node.kind === 'literal') return constant(TYPES[node.type], node.value)
    if (node.kind === 'name') return fold(definitionOf(node))
    if (node.kind === 'unary') {
      const operand = fold(node.operand)
      if (!operand || operand.type === STRING) return undefined
      return node.operator === '+' ? operand : foldUnary(UNARY_OPS[node.operator], operand)
    }
    if (node.kind === 'conditional') {
      const test = fold(node.test)
      return test && fold(test.value ? node.ifTrue : node.ifFalse)
    }
    if (node.kind !== 'binary') return undefined
    const [op, left] = [BINARY_OPS.get(node.operator), fold(node.left)]
    const right = left && fold(node.right)
    const operation = op !== undefined && left && right && binary(op, left, right)
    return operation ? foldBinary(operation) : undefined
  }
  return fold(root)
}
