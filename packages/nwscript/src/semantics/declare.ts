import { repeats } from '../offset-diagnostic.ts'
import type * as ast from '../syntax/ast.ts'
import { NO_NAME } from '../syntax/lexer.ts'
import { asStoredConstant } from '../syntax/literals.ts'
import { checkExpression } from './check-expression.ts'
import { type Checker, isInvalid } from './checker.ts'
import { type Constant, constant, INVALID_VALUE, type VectorConstant } from './ir.ts'
import type { ConstantSymbol, FunctionSymbol, ParameterInfo, TypeSymbol } from './symbols.ts'
import { Space } from './table.ts'
import {
  ACTION,
  type Field,
  FLOAT,
  fits,
  INT,
  INVALID,
  MAX_TYPE_SIZE,
  OBJECT,
  STRING,
  structType,
  type Type,
  VOID,
} from './types.ts'

const MAX_PARAMETERS = 32
/** The official compiler passes this where `nwscript.nss` gives an object parameter an int as its default. */
const NO_OBJECT = constant(OBJECT, 0x7f000000)

/** Gives the symbols of a `const` line. None of them can be used by another on the same line. */
export function constantsOf(checker: Checker, node: ast.Variables, isEngine = false): ConstantSymbol[] {
  let type = checker.variableType(node.type)
  if (type !== INT && type !== FLOAT && type !== STRING && type !== INVALID) {
    type = checker.error('bad-const', node.type, 'A const must be an int, a float or a string.').type
  }
  const symbols: ConstantSymbol[] = []
  for (const { id, value: expression } of node.declarators) {
    let value = expression ? constantValue(checker, expression, type) : constant(type, type === STRING ? '' : 0)
    if (value.type === FLOAT && !isEngine) value = roundedConstant(checker, id, value)
    if (checker.isFree(id)) symbols.push({ kind: 'const', name: id.name, value })
  }
  return symbols
}

function roundedConstant(checker: Checker, id: ast.Identifier, { value, isPositiveNan }: Constant): Constant {
  const exact = value as number
  const stored = isPositiveNan ? 0 : asStoredConstant(exact)
  if (!(Math.abs(stored - exact) <= Math.abs(exact) / 100 && Number.isFinite(exact))) {
    const message = `A const float keeps six decimals, as in the official compiler, so ${id.name.text} is ${stored.toFixed(6)}.`
    checker.warn('const-precision', id, message, 'Leave out "const" to keep the value.')
  }
  return constant(FLOAT, stored)
}

function constantValue(checker: Checker, node: ast.Expression, type: Type): Constant {
  const reported = checker.problems.length
  const value = checkExpression(checker, node)
  if (type === INVALID) return INVALID_VALUE
  if (value.kind === 'constant' && value.type === type) return value
  if (!isInvalid(value)) {
    const hint = 'It can be built from literals and earlier constants of that one type, with operators.'
    return checker.error('bad-const', node, `This is not a constant ${type.name}.`, hint)
  }
  for (let i = reported; i < checker.problems.length; i++) {
    checker.problems[i] = { ...checker.problems[i], code: 'bad-const' }
  }
  return INVALID_VALUE
}

/** `action` is the ordinal, for a function of `nwscript.nss`. */
export function signatureOf(checker: Checker, node: ast.FunctionDeclaration, action?: number): FunctionSymbol {
  const isEngine = action !== undefined
  let returns = checker.signatureType(node.returns)
  if (returns === ACTION) returns = checker.error('bad-type', node.returns, 'A function cannot return an action.').type
  if (node.parameters.length > MAX_PARAMETERS) {
    checker.error('too-many-parameters', node.id, `A function can have ${MAX_PARAMETERS} parameters at most.`)
  }
  const parameters = node.parameters.map(({ type: typeName, id, value }, index): ParameterInfo => {
    let type = checker.signatureType(typeName)
    if (type === VOID || (type === ACTION && !isEngine)) {
      type = checker.error('bad-type', typeName, `A parameter cannot be ${type.name}.`).type
    }
    // The names of a definition's parameters are checked with its body.
    if (!isEngine && !node.body) checker.isFree(id)
    if (!value && node.parameters[index - 1]?.value && id.name !== NO_NAME) {
      checker.error('bad-default', id, 'A parameter without a default cannot follow one that has a default.')
    }
    return { type, fallback: value && defaultOf(checker, value, type, isEngine) }
  })
  // Its list of parameters may be cut short, so calls cannot be held to it.
  if (node.isDamaged && !node.body) parameters.push({ type: INVALID, fallback: INVALID_VALUE })
  return { kind: 'function', name: node.id.name, returns, parameters, action }
}

function defaultOf(checker: Checker, node: ast.Expression, type: Type, isEngine: boolean): Constant | VectorConstant {
  const plain = node.kind === 'unary' && node.operator === '-' ? node.operand : node
  if (plain.kind === 'invalid' || type === INVALID) return INVALID_VALUE
  const symbol = plain.kind === 'name' ? checker.table.get(Space.Reserved, plain.name) : undefined
  const isNamedConstant = symbol?.kind === 'const' && !/^__(FILE|LINE|FUNCTION|DATE|TIME)__$/.test(symbol.name.text)
  if (plain.kind === 'literal' || plain.kind === 'vector' || isNamedConstant) {
    const value = checkExpression(checker, node)
    if ((value.kind === 'constant' || value.kind === 'vector') && fits(value.type, type)) return value
    if (isEngine && type === OBJECT && value.type === INT) return NO_OBJECT
  }
  const isUnknown = plain.kind === 'name' && !symbol && !checker.table.get(checker.globals, plain.name)
  const unknown = isUnknown ? { name: plain.name.text, nearby: [] } : undefined
  return checker.error('bad-default', node, `A default must be a literal or a constant of type ${type.name}.`, {
    unknown,
  })
}

/**
 * Enters a function, or holds it to its earlier declaration, and says whether its name could be given to it. The
 * first declaration is the one that calls go by, for the result and the defaults alike.
 */
export function declareFunction(checker: Checker, node: ast.FunctionDeclaration, symbol: FunctionSymbol): boolean {
  const { id } = node
  const earlier = checker.table.get(Space.Reserved, id.name)
  if (earlier?.kind !== 'function') {
    if (!checker.isFree(id)) return false
    checker.table.set(Space.Reserved, symbol)
    return true
  }
  if (earlier === symbol || [...earlier.parameters, ...symbol.parameters].some(isInvalid)) return true
  const types = (parameters: readonly ParameterInfo[]): string => parameters.map(({ type }) => type.name).join(', ')
  const message = `${id.name.text} was declared before as ${earlier.returns.name} ${id.name.text}(${types(earlier.parameters)}).`
  const redeclared = { name: id.name.text, as: 'reserved' } as const
  const isAlike = ({ type }: ParameterInfo, index: number): boolean => {
    const other = symbol.parameters[index].type
    return type === other || (type.kind === 'struct' && other.kind === 'struct')
  }
  if (earlier.parameters.length !== symbol.parameters.length || !earlier.parameters.every(isAlike)) {
    checker.error('signature-mismatch', id, message, { redeclared })
  } else if (!fits(earlier.returns, symbol.returns) || types(earlier.parameters) !== types(symbol.parameters)) {
    const hint =
      'Calls go by the first declaration, and can corrupt the stack. Newer official compilers may refuse this.'
    checker.warn('signature-differs', id, message, { hint, redeclared })
  }
  return true
}

/** A struct's fields can use only the structs that come before it. */
export function structOf(checker: Checker, node: ast.StructDeclaration): TypeSymbol {
  const members = new Map<Field['name'], Omit<Field, 'offset'> & { readonly id: ast.Identifier }>()
  let size = 0
  for (const { type: typeName, declarators } of node.fields) {
    let type = checker.variableType(typeName)
    size += type.size * declarators.length
    if (size > MAX_TYPE_SIZE) type = checker.error('struct-too-large', node.id, 'A struct can hold 16,383 values.').type
    for (const { id } of declarators) {
      const first = members.get(id.name)?.id
      if (!first) members.set(id.name, { name: id.name, type, id })
      else checker.error('duplicate-variable', id, `The struct already has a field "${id.name.text}".`, repeats(first))
    }
  }
  return { kind: 'type', name: node.id.name, type: structType(`struct ${node.id.name.text}`, [...members.values()]) }
}
