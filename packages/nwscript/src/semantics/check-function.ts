import { type Details, repeats } from '../offset-diagnostic.ts'
import type * as ast from '../syntax/ast.ts'
import { hashString } from '../syntax/literals.ts'
import { checkAs, checkExpression } from './check-expression.ts'
import { type Checker, isInvalid } from './checker.ts'
import type * as ir from './ir.ts'
import { constant } from './ir.ts'
import { INT, INVALID, STRING, type Type, VOID } from './types.ts'

const NOTHING: ir.Statement = { kind: 'block', body: [] }
/** The official compiler crashes past 1,024. Each look-up of a name walks them, so there has to be some bound. */
const MAX_LOCALS = 4096

interface OpenSwitch {
  readonly cases: ir.Case[]
  readonly labels: Map<number | undefined, ast.Jump>
  readonly frameSize: number
  readonly isDead: boolean
}

export function checkFunction(checker: Checker, node: ast.FunctionDeclaration, body: ast.Block): ir.CheckedFunction {
  return new BodyChecker(checker, checker.signatureType(node.returns)).check(node, body)
}

/** Only blocks and complete `if`s count, as in the official compiler: a loop or a `switch` never does. */
function alwaysReturns(statement: ir.Statement): boolean {
  if (statement.kind === 'block') return statement.body.some(alwaysReturns)
  if (statement.kind !== 'if') return statement.kind === 'return'
  return (
    alwaysReturns(statement.otherwise ?? NOTHING) && statement.branches.every((branch) => alwaysReturns(branch.body))
  )
}

class BodyChecker {
  readonly #checker: Checker
  readonly #returns: Type
  /** Says where each of the checker's locals is declared. */
  readonly #declaredAt: ast.Identifier[] = []
  #frameSize: number
  /** This is the index in the checker's locals at which the innermost block starts. */
  #scopeStart = 0
  #loops = 0
  #openSwitch: OpenSwitch | undefined

  constructor(checker: Checker, returns: Type) {
    this.#checker = checker
    this.#returns = returns
    this.#frameSize = returns.size
  }

  check(node: ast.FunctionDeclaration, block: ast.Block): ir.CheckedFunction {
    const checker = this.#checker
    const returns = this.#returns
    const parameters = node.parameters
      .toReversed()
      .map(({ id, type }) => this.#declare(id, checker.signatureType(type)))
    const body = this.#block(block)
    if (returns !== VOID && returns !== INVALID && !node.isDamaged && !alwaysReturns(body)) {
      const hint = 'A return inside a loop or a switch does not count. Add one at the end.'
      checker.error('missing-return', node.id, `${node.id.name.text} can end without returning a value.`, hint)
    }
    return { returns, parameters, body, endAt: block.end - 1 }
  }

  #declare(id: ast.Identifier, type: Type): ir.Local {
    const checker = this.#checker
    const { locals } = checker
    const local: ir.Local = { kind: 'local', type, name: id.name, offset: this.#frameSize }
    this.#frameSize += type.size
    if (locals.length >= MAX_LOCALS) {
      checker.error('too-many-variables', id, `A function can have ${MAX_LOCALS} variables at a time.`)
      return local
    }
    let other = locals.length - 1
    while (other >= this.#scopeStart && locals[other].name !== id.name) other--
    if (checker.isFree(id) && other >= this.#scopeStart) {
      const message = `"${id.name.text}" is already declared in this block.`
      checker.error('duplicate-variable', id, message, repeats(this.#declaredAt[other]))
    }
    this.#declaredAt[locals.length] = id
    locals.push(local)
    return local
  }

  #block(node: ast.Block): ir.Statement {
    const { locals } = this.#checker
    const scopeStart = this.#scopeStart
    const frameSize = this.#frameSize
    this.#scopeStart = locals.length
    const body = node.body.map((statement) => this.#statement(statement))
    while (locals.length > this.#scopeStart) locals.pop()
    this.#scopeStart = scopeStart
    this.#frameSize = frameSize
    return { kind: 'block', body }
  }

  #body(node: ast.Statement): ir.Statement {
    if (node.kind !== 'variables') return this.#statement(node)
    const message = 'A declaration cannot be the whole of a branch or loop.'
    this.#checker.error('bare-declaration', node, message, 'Put it in { }.')
    return this.#block({ kind: 'block', start: node.start, end: node.end, body: [node] })
  }

  #statement(node: ast.Statement): ir.Statement {
    const checker = this.#checker
    const at = node.start
    switch (node.kind) {
      case 'expression':
        return { kind: 'evaluate', at, value: this.#discarded(node, false) }
      case 'variables':
        return this.#variables(node)
      case 'block':
        return this.#block(node)
      case 'if':
        return this.#if(node)
      case 'return':
        return { kind: 'return', at, value: this.#returned(node) }
      case 'case':
        return this.#case(node)
      case 'loop':
        return this.#loop(node)
      case 'switch':
        return this.#switch(node)
      case 'break':
      case 'continue':
        if (this.#loops === 0 && !(this.#openSwitch && node.kind === 'break')) {
          const where = node.kind === 'break' ? 'a loop or a switch' : 'a loop'
          checker.error('misplaced-jump', node, `"${node.kind}" can only stand in ${where}.`)
        }
        return { kind: node.kind, at, value: undefined }
    }
  }

  #discarded(node: ast.ExpressionStatement, isClause: boolean): ir.Value {
    const value = checkExpression(this.#checker, node.value)
    const isPlainCall = !isClause && node.value.kind === 'call' && node.value.start === node.start
    if (value.type === VOID && !isPlainCall) {
      const message = 'The official compiler never makes a void call that stands here. modbuild does make it.'
      this.#checker.warn('void-call', node, message, 'Make the call a statement of its own, and both agree.')
    }
    return value
  }

  #variables(node: ast.Variables): ir.Statement {
    const type = this.#checker.variableType(node.type)
    const variables = node.declarators.map(({ id, value }) => ({
      local: this.#declare(id, type),
      value: value && checkAs(this.#checker, value, type, 'The value assigned'),
    }))
    return { kind: 'declare', at: node.start, variables }
  }

  #returned(node: ast.Jump): ir.Value | undefined {
    const checker = this.#checker
    const returns = this.#returns
    if (node.value && returns !== VOID) return checkAs(checker, node.value, returns, `The result of ${checker.owner}`)
    if (node.value && !isInvalid(checkExpression(checker, node.value))) {
      checker.error('type-mismatch', node.value, `${checker.owner} is void, so it cannot return a value.`)
    } else if (returns !== VOID && returns !== INVALID) {
      checker.error('type-mismatch', node, `${checker.owner} must return ${returns.name}.`)
    }
    return undefined
  }

  #if(node: ast.If): ir.Statement {
    const checker = this.#checker
    const wasDead = checker.isDead
    const branches: ir.Branch[] = []
    let taken: ir.Statement | undefined
    for (let i = 0; i < node.branches.length; i++) {
      const branch = node.branches[i]
      const test = checkAs(checker, branch.test, INT, 'A condition')
      const truth =
        checker.rules.dropsBranches && test.kind === 'constant' && !isInvalid(test) ? test.value !== 0 : undefined
      checker.isDead ||= truth === false
      const body = this.#body(branch.body)
      if (!taken && truth === undefined) branches.push({ at: branch.start, test, body, elseAt: branch.elseStart })
      if (truth) taken ??= body
      checker.isDead = wasDead || taken !== undefined
    }
    const otherwise = node.otherwise && this.#body(node.otherwise)
    checker.isDead = wasDead
    if (branches.length === 0) return taken ?? otherwise ?? NOTHING
    return { kind: 'if', branches, otherwise: taken ?? otherwise }
  }

  #loop(node: ast.Loop): ir.Statement {
    const first = node.first && this.#discarded(node.first, true)
    const test = node.test ? checkAs(this.#checker, node.test, INT, 'A condition') : constant(INT, 1)
    const step = node.step && this.#discarded(node.step, true)
    this.#loops++
    const body = this.#body(node.body)
    this.#loops--
    const testAt = node.form === 'do' ? (node.test ?? node).start : node.start
    return { kind: 'loop', at: node.start, form: node.form, first, test, testAt, step, body }
  }

  #switch(node: ast.Switch): ir.Statement {
    const value = checkAs(this.#checker, node.value, INT, 'The value of a switch')
    const outer = this.#openSwitch
    const cases: ir.Case[] = []
    // The value stays on the stack while the body runs.
    this.#frameSize += INT.size
    this.#openSwitch = { cases, labels: new Map(), frameSize: this.#frameSize, isDead: this.#checker.isDead }
    const body = this.#body(node.body)
    this.#openSwitch = outer
    this.#frameSize -= INT.size
    return { kind: 'switch', at: node.start, value, cases, body }
  }

  #case(node: ast.Jump): ir.Statement {
    const checker = this.#checker
    const open = this.#openSwitch
    const label = node.value && checkExpression(checker, node.value)
    const fail = (message: string, hint?: string | Details): ir.Statement => {
      checker.error('bad-case', node, message, hint)
      return NOTHING
    }
    if (label && isInvalid(label)) return NOTHING
    if (!open) return fail('This label is not inside a switch.')
    if (label && (label.kind !== 'constant' || (label.type !== INT && label.type !== STRING))) {
      return fail('A case needs a constant int or string.')
    }
    const value = typeof label?.value === 'string' ? hashString(label.value) : label?.value
    const first = open.labels.get(value)
    if (first) {
      const message = `This switch already has a ${label ? `case for ${value}` : 'default'}.`
      if (!label || !checker.rules.allowsRepeatedCases) return fail(message, repeats(first))
      const hint = 'The first label is the one that counts. Remove this one.'
      checker.warn('repeated-case', node, message, { hint, ...repeats(first) })
    } else open.labels.set(value, node)
    if (this.#frameSize !== open.frameSize) {
      return fail('Jumping to this label would skip the declaration of a variable.', 'Put the case before it in { }.')
    }
    if (checker.isDead && !open.isDead) {
      checker.isDead = false
      fail('This label is in a branch that a constant condition removes.')
      checker.isDead = true
    }
    const statement: ir.Case = { kind: 'case', at: node.start, value }
    open.cases.push(statement)
    return statement
  }
}
