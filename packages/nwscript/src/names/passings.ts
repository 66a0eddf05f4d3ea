import { memoize } from '@modbuild/contract'
import type { FunctionScan } from '../lint/function-scan.ts'
import type { Call, Expression } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import type { Text, Texts } from './texts.ts'

/** A call, with a way to get the values of its arguments. */
export interface Passing {
  readonly call: Call
  textsAt(index: number): readonly Text[]
}

/** A parameter is followed back through this many copies that stand further down in the function. */
const MAX_ROUNDS = 8

/** Whether an expression takes its value from one of these variables. What a call gives is never known. */
function takesFrom(root: Expression | undefined, variables: ReadonlySet<Name>): boolean {
  if (root?.kind !== 'binary' && root?.kind !== 'conditional') return root?.kind === 'name' && variables.has(root.name)
  const pending: Expression[] = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === 'name' && variables.has(node.name)) return true
    if (node.kind === 'binary' && node.operator === '+') pending.push(node.left, node.right)
    else if (node.kind === 'conditional') pending.push(node.ifTrue, node.ifFalse)
  }
  return false
}

/** Gives the calls to which a function may pass a parameter. An argument is worked out only if it is asked for. */
export function passingsOf(scan: FunctionScan, texts: Texts): Passing[] {
  const parameters = (scan.node?.parameters ?? []).filter(({ type }) => /^(string|int)$/.test(type.name.text))
  const carriers = new Set(parameters.map(({ id }) => id.name))
  for (let round = 0, before = 0; round < MAX_ROUNDS && carriers.size > before; round++) {
    before = carriers.size
    scan.writes.forEach((writes, name: Name): void => {
      if (writes.some(({ value, added }) => takesFrom(value ?? added, carriers))) carriers.add(name)
    })
  }
  return scan.namingCalls
    .filter(({ args }) => args.some((argument) => takesFrom(argument, carriers)))
    .map((call: Call): Passing => ({ call, textsAt: memoize((index: number) => texts.of(call.args[index])) }))
}
