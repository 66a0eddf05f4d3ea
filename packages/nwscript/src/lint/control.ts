import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import type { Expression, Identifier, Loop, Statement } from '../syntax/ast.ts'
import type { Write } from './function-scan.ts'
import type { LintContext } from './values.ts'

/** Within one script, these give the same answer for the same arguments. Even a destroyed object lasts until its end. */
const STEADY: ReadonlySet<string> = new Set(data.steady)

/** Gives the variables of a test, or nothing if something else could change its result. */
function variablesIn(test: Expression, { scan, values }: LintContext): Identifier[] | undefined {
  const found: Identifier[] = []
  const pending = [test]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === 'binary') pending.push(node.right, node.left)
    else if (node.kind === 'unary') pending.push(node.operand)
    else if (node.kind === 'call' && STEADY.has(node.callee.name.text)) pending.push(...node.args)
    else if (node.kind === 'name') {
      const { name, start } = node
      const isParameter = scan.node?.parameters.some(({ id }) => id.name === name)
      const isLocal = scan.writes
        .get(name)
        ?.some((one) => one.isDeclaration && one.end <= start && start < one.segment.end)
      if (isParameter || isLocal) found.push(node)
      else if (!name.text.startsWith('OBJECT_') && values.constant(node) === undefined) return undefined
    } else if (node.kind !== 'literal') return undefined
  }
  return found
}

function alwaysLeaves(body: Statement): boolean {
  return body.kind === 'block' ? body.body.some(alwaysLeaves) : body.kind === 'break' || body.kind === 'return'
}

function checkLoop(loop: Loop, lint: LintContext): void {
  const { scan, values } = lint
  const { test } = loop
  const variables = (test && variablesIn(test, lint)) ?? []
  const isInLoop = ({ segment, isDeclaration }: Write): boolean => !isDeclaration && segment.loops.includes(loop)
  if (!test || variables.length === 0 || variables.some(({ name }) => scan.writes.get(name)?.some(isInLoop))) return
  const sources = variables.map((one) => values.origin(one)).map((one) => one.kind === 'call' && one.callee.name.text)
  const pair = data.iterators.find(({ first }) => sources.includes(first))
  // A walk over objects that stays at the first one is a mistake even if it has a way out.
  if (pair ? alwaysLeaves(loop.body) : scan.loopsWithExit.has(loop)) return
  const names = [...new Set(variables.map(({ name }) => name.text))]
  const hint = pair
    ? `End the loop with ${variables[sources.indexOf(pair.first)].name.text} = ${pair.next}(...).`
    : 'Once it has begun, it goes on until the game stops the script.'
  lint.warn('endless-loop', test, `This loop never changes ${names.join(' or ')}, so it never advances.`, hint)
}

/** `if (x = Find())` is often meant, so only a constant or a plain variable on the right is reported. */
function checkTest(test: Expression, lint: LintContext): void {
  const pending = [test]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === 'unary' && node.operator === '!') pending.push(node.operand)
    else if (node.kind === 'binary' && (node.operator === '&&' || node.operator === '||')) {
      pending.push(node.right, node.left)
    } else if (node.kind === 'assignment' && node.operator === '=') {
      let { right } = node
      // `a = 1 || b` sets `a` to all that follows.
      while (right.kind === 'binary' && (right.operator === '&&' || right.operator === '||')) right = right.left
      if (right.kind !== 'name' && lint.values.constant(right) === undefined) continue
      lint.warn(
        'assignment-as-test',
        node,
        'This condition sets a variable, and does not compare it.',
        'To compare, write "==".',
      )
    }
  }
}

/** Looks at the conditions and loops of a function. */
export function checkControl(lint: LintContext): void {
  const { tests, loops } = lint.scan
  for (let i = 0; i < tests.length; i++) checkTest(tests[i], lint)
  for (let i = 0; i < loops.length; i++) checkLoop(loops[i], lint)
}
