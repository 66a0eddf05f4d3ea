import { Op } from '../ncs/opcodes.ts'
import { MAX_DEPTH, type Span, TOO_DEEP } from '../offset-diagnostic.ts'
import type * as ast from '../syntax/ast.ts'
import { NO_NAME } from '../syntax/lexer.ts'
import { intern } from '../syntax/names.ts'
import { type Checker, isInvalid } from './checker.ts'
import { constant, INVALID_VALUE, type Value } from './ir.ts'
import { BINARY_OPS, binary, foldBinary, foldUnary, UNARY_OPS } from './operators.ts'
import type { FunctionSymbol, VariableSymbol } from './symbols.ts'
import { Space } from './table.ts'
import { ACTION, FLOAT, fits, INT, INVALID, STRING, type Type, VECTOR, VOID } from './types.ts'

const [LINE, FUNCTION] = ['__LINE__', '__FUNCTION__'].map(intern)

const CONVERSIONS: Readonly<Record<string, string>> = {
  'int float': 'Write a literal as 1.0, or convert with IntToFloat().',
  'float int': 'Convert with FloatToInt().',
  'int string': 'Convert with IntToString().',
  'float string': 'Convert with FloatToString().',
}

export function checkExpression(checker: Checker, node: ast.Expression): Value {
  if (node.kind === 'name') return checkName(checker, node)
  if (node.kind === 'literal')
    return constant(node.type === 'int' ? INT : node.type === 'string' ? STRING : FLOAT, node.value)
  // The parser bounds its own recursion, but builds some deep trees in loops.
  if (checker.depth >= MAX_DEPTH * 2) return checker.error('too-deep', node, TOO_DEEP)
  checker.depth++
  const value = node.kind === 'call' ? checkCall(checker, node) : checkCompound(checker, node)
  checker.depth--
  return value
}

/** `role` completes "… must be int". */
export function checkAs(checker: Checker, node: ast.Expression, type: Type, role: string): Value {
  return expect(checker, node, checkExpression(checker, node), type, role)
}

function expect(checker: Checker, span: Span, value: Value, type: Type, role: string): Value {
  if (fits(value.type, type)) return value
  const message = `${role} must be ${type.name}, but this is ${value.type.name}.`
  return checker.error('type-mismatch', span, message, CONVERSIONS[`${value.type.name} ${type.name}`])
}

function checkCompound(
  checker: Checker,
  node: Exclude<ast.Expression, ast.Identifier | ast.Literal | ast.Call>,
): Value {
  switch (node.kind) {
    case 'binary':
      return checkBinary(checker, node)
    case 'assignment':
      return checkAssignment(checker, node)
    case 'unary':
      return checkUnary(checker, node)
    case 'step':
      return checkStep(checker, node)
    case 'member':
      return checkMember(checker, node)
    case 'conditional':
      return checkConditional(checker, node)
    case 'vector':
      return checkVector(checker, node)
    case 'invalid':
      return INVALID_VALUE
  }
}

function checkName(checker: Checker, id: ast.Identifier): Value {
  const { name } = id
  const { locals, table } = checker
  for (let i = locals.length - 1; i >= 0; i--) if (locals[i].name === name) return locals[i]
  if (name === LINE) return constant(INT, checker.unit.lineOf(id.start))
  if (name === FUNCTION) return constant(STRING, checker.owner)
  const symbol = table.get(Space.Reserved, name)
  if (symbol?.kind === 'const') return symbol.value
  if (symbol?.kind === 'function') {
    return checker.error('function-as-value', id, `"${name.text}" is a function, and needs ( ) to be called.`)
  }
  if (symbol) return checker.error('syntax', id, `"${name.text}" is a type, not a value.`)
  const global = table.get(checker.globals, name) as VariableSymbol | undefined
  return global ?? checker.unknown('unknown-variable', 'variable or constant', id)
}

function checkCall(checker: Checker, node: ast.Call): Value {
  const callee = checker.table.get(Space.Reserved, node.callee.name)
  const args: Value[] = []
  for (let i = 0; i < node.args.length; i++) args.push(checkExpression(checker, node.args[i]))
  if (callee?.kind !== 'function') return checker.unknown('unknown-function', 'function', node.callee)
  const { parameters, name } = callee
  if (args.length > parameters.length || (args.length < parameters.length && !parameters[args.length].fallback)) {
    return wrongCount(checker, node, callee)
  }
  for (let i = 0; i < parameters.length; i++) {
    const { type, fallback } = parameters[i]
    if (i >= node.args.length) args.push(fallback ?? INVALID_VALUE)
    else if (type === ACTION) args[i] = defer(checker, node.args[i], args[i])
    else if (args[i].type !== type) expect(checker, node.args[i], args[i], type, `Argument ${i + 1} of ${name.text}`)
  }
  return { kind: 'call', type: callee.returns, callee, args }
}

function wrongCount(checker: Checker, node: ast.Call, callee: FunctionSymbol): Value {
  const { parameters, name } = callee
  const { args } = node
  // A signature with an error in it may have lost parameters.
  if (parameters.some(isInvalid)) return INVALID_VALUE
  const least = parameters.filter((parameter) => !parameter.fallback).length
  const wanted = least === parameters.length ? `${least}` : `${least} to ${parameters.length}`
  const message = `${name.text} takes ${wanted} argument${wanted === '1' ? '' : 's'}, but is given ${args.length}.`
  const signature = `${callee.returns.name} ${name.text}(${parameters.map(({ type }) => type.name).join(', ')})`
  return checker.error('argument-count', node.callee, message, `It is declared as ${signature}.`)
}

function defer(checker: Checker, span: Span, call: Value): Value {
  if (isInvalid(call)) return call
  if (call.kind === 'call' && call.type === VOID) return { kind: 'deferred', type: ACTION, call }
  const hint = 'Wrap it in a function of your own that returns void.'
  return checker.error('type-mismatch', span, 'An action must be a call to a function that returns void.', hint)
}

/** `a + b + c + …` leans left, and is as deep as it is long. */
function checkBinary(checker: Checker, node: ast.Binary): Value {
  const spine = [node]
  let first = node.left
  for (; first.kind === 'binary'; first = first.left) spine.push(first)
  let value = checkExpression(checker, first)
  for (let i = spine.length - 1; i >= 0; i--) {
    value = combine(checker, spine[i], spine[i].operator, value, checkExpression(checker, spine[i].right))
  }
  return value
}

function combine(checker: Checker, span: Span, operator: string, left: Value, right: Value): Value {
  if (left.type === INVALID || right.type === INVALID) return INVALID_VALUE
  const op = BINARY_OPS.get(operator) as Op
  const value = binary(op, left, right)
  if (!value) {
    const [a, b] = [left.type.name, right.type.name]
    const hint = CONVERSIONS[`${a} ${b}`] ?? CONVERSIONS[`${b} ${a}`]
    return checker.error('bad-operands', span, `"${operator}" cannot be used on ${a} and ${b}.`, hint)
  }
  if ((op === Op.DIV || op === Op.MOD) && value.type === INT && right.kind === 'constant' && right.value === 0) {
    checker.warn('division-by-zero', span, 'This divides by zero, which stops the script when it runs.')
  }
  return foldBinary(value) ?? value
}

function checkTarget(checker: Checker, node: ast.Expression): Value {
  const target = checkExpression(checker, node)
  let whole = target
  while (whole.kind === 'field') whole = whole.of
  if (whole.kind === 'local' || whole.kind === 'global' || isInvalid(whole)) return target
  return checker.error('not-assignable', node, 'Only a variable, or a field of one, can be changed.')
}

function checkAssignment(checker: Checker, node: ast.Assignment): Value {
  const target = checkTarget(checker, node.left)
  let value = checkExpression(checker, node.right)
  if (node.operator !== '=') value = combine(checker, node, node.operator.slice(0, -1), target, value)
  value = expect(checker, node.right, value, target.type, 'The value assigned')
  return { kind: 'store', type: target.type, target, value }
}

function checkStep(checker: Checker, { operand, operator, isPrefix }: ast.Step): Value {
  const target = expect(checker, operand, checkTarget(checker, operand), INT, `What "${operator}" changes`)
  return { kind: 'step', type: target.type, target, isIncrement: operator === '++', isPrefix }
}

function checkUnary(checker: Checker, node: ast.Unary): Value {
  const { operator } = node
  const operand = checkExpression(checker, node.operand)
  if (operator === '+' || isInvalid(operand)) return operand
  const { type } = operand
  if (type !== INT && !(type === FLOAT && operator === '-')) {
    return checker.error('bad-operands', node, `"${operator}" cannot be used on ${type.name}.`)
  }
  const op = UNARY_OPS[operator]
  return operand.kind === 'constant' ? foldUnary(op, operand) : { kind: 'unary', type, op, operand }
}

function checkMember(checker: Checker, node: ast.Member): Value {
  const of = checkExpression(checker, node.of)
  const { name } = node.field
  if (isInvalid(of) || name === NO_NAME || !checker.isFree(node.field)) return INVALID_VALUE
  const { fields } = of.type
  const field = fields.find((candidate) => candidate.name === name)
  if (field) return { kind: 'field', type: field.type, of, offset: field.offset }
  const hint = fields.length > 0 ? `It has ${fields.map((known) => known.name.text).join(', ')}.` : undefined
  return checker.error('unknown-field', node.field, `${of.type.name} has no field "${name.text}".`, hint)
}

/** Walks a tree of conditionals with lists of its own, so that its depth is not limited by the call stack. */
function checkConditional(checker: Checker, root: ast.Conditional): Value {
  const values: Value[] = []
  const work: { node: ast.Expression; isReady: boolean }[] = [{ node: root, isReady: false }]
  for (let item = work.pop(); item; item = work.pop()) {
    const { node } = item
    if (node.kind !== 'conditional') values.push(checkExpression(checker, node))
    else if (!item.isReady) {
      work.push({ node, isReady: true })
      for (const part of [node.ifFalse, node.ifTrue, node.test]) work.push({ node: part, isReady: false })
    } else {
      const [test, ifTrue, ifFalse] = values.splice(-3)
      expect(checker, node.test, test, INT, 'A condition')
      const role = 'Like the value before the ":", the one after it'
      const other = expect(checker, node.ifFalse, ifFalse, ifTrue.type, role)
      values.push({ kind: 'conditional', type: other.type, test, ifTrue, ifFalse })
    }
  }
  return values[0]
}

function checkVector(checker: Checker, node: ast.VectorLiteral): Value {
  if (node.parts.length > 3) return checker.error('bad-vector', node, 'A vector has three parts at most.')
  const parts = [0, 0, 0]
  for (const [index, part] of node.parts.entries()) {
    const value = checkExpression(checker, part)
    if (value.kind === 'constant' && value.type === FLOAT) parts[index] = value.value as number
    else if (part.kind !== 'invalid') {
      const hint = 'Write 1.0 for 1, and use Vector(x, y, z) for variables.'
      checker.error('bad-vector', part, 'Only plain float constants can stand in [ ].', hint)
    }
  }
  return { kind: 'vector', type: VECTOR, parts }
}
