import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import { repeats } from '../offset-diagnostic.ts'
import type { Expression, FunctionDeclaration } from '../syntax/ast.ts'
import type { CallSite, FunctionScan } from './function-scan.ts'
import { argumentAt, type Check, type LintContext, parameterName } from './values.ts'

type Pair = (typeof data.iterators)[number]

const MAX_DEPTH = 8

function callsOf(name: string, { sites }: FunctionScan): CallSite[] {
  return sites.filter(({ callee }) => callee.id.name.text === name)
}

/** Says whether two expressions agree, once variables are followed. What is too tangled to tell counts as the same. */
function isSame(
  one: Expression | undefined,
  other: Expression | undefined,
  lint: LintContext,
  depth: number = 0,
): boolean {
  if (!one || !other || one === other || depth > MAX_DEPTH) return true
  if (one.kind === 'name' && other.kind === 'name' && one.name === other.name) return true
  const { values, engine } = lint
  const [first, second] = [values.constant(one), values.constant(other)]
  if (first !== undefined && second !== undefined) return first === second
  const [a, b] = [values.origin(one), values.origin(other)]
  const same = (x: Expression | undefined, y: Expression | undefined): boolean => isSame(x, y, lint, depth + 1)
  if (a.kind === 'call' && b.kind === 'call') {
    const defaults = engine.function(a.callee.name)?.parameters ?? []
    const longer = a.args.length > b.args.length ? a.args : b.args
    const agrees = (_: Expression, i: number): boolean =>
      same(a.args[i] ?? defaults[i]?.value, b.args[i] ?? defaults[i]?.value)
    return a.callee.name === b.callee.name && longer.every(agrees)
  }
  if (a.kind === 'name' && b.kind === 'name') return a.name === b.name
  if (a.kind === 'binary' && b.kind === 'binary') {
    return a.operator === b.operator && same(a.left, b.left) && same(a.right, b.right)
  }
  return a.kind === b.kind
}

/** Says whether a caller, or a function that this one calls, may have begun the walk. */
function mayStartElsewhere({ segment, target }: CallSite, pair: Pair, { scan, scans }: LintContext): boolean {
  const isEntry = ['main', 'StartingConditional'].includes(scan.node?.id.name.text ?? '')
  const isOwnLoop = segment.loops.length > 0 && target && scan.writes.get(target)?.[0].isDeclaration
  if (!isEntry && !isOwnLoop) return true
  return scan.scriptCalls.some(({ callee: { name } }) => {
    const called = scans.find(({ node }) => node?.id.name === name)
    return /first/i.test(name.text) || (called !== undefined && callsOf(pair.first, called).length > 0)
  })
}

function checkNext(next: CallSite, pair: Pair, lint: LintContext): void {
  const { call, callee, target, segment } = next
  // One that comes later within the same loop has run by the second time round.
  const limit = segment.loops[0]?.end ?? call.start
  const firsts = callsOf(pair.first, lint.scan).filter((site) => site.call.start < limit)
  if (firsts.length === 0) {
    if (mayStartElsewhere(next, pair, lint)) return
    const hint = 'It goes on from wherever the last such loop stopped.'
    lint.warn('next-without-first', call.callee, `${pair.next} has no ${pair.first} before it.`, hint)
    return
  }

  const reaching = (target && lint.values.reaching(target, call.start)) ?? []
  const own = firsts.filter((first) => reaching.some(({ value }) => value === first.call))
  const candidates = own.length > 0 ? own : firsts
  const differenceFrom = (first: CallSite): number =>
    1 +
    callee.parameters.findIndex(
      (_, i) => !pair.mayDiffer?.includes(i + 1) && !isSame(argumentAt(first, i + 1), argumentAt(next, i + 1), lint),
    )
  if (candidates.some((first) => differenceFrom(first) === 0)) return
  const first = candidates.findLast((site) => site.call.start < call.start) ?? candidates[0]
  const position = differenceFrom(first)
  const argument = call.args[position - 1]
  const how = argument ? 'is not the same as' : 'is left out here, but given'
  const message = `${parameterName(callee, position)} ${how} in the ${pair.first} of this loop.`
  const hint = `Give both calls the same arguments. The other is on line ${lint.unit.position(first.call).line}.`
  lint.warn('next-differs', argument ?? call.callee, message, { hint, ...repeats(first.call) })
}

export function beginsLoop(callee: FunctionDeclaration): boolean {
  return data.iterators.some(({ first }) => first === callee.id.name.text)
}

export function iteratorChecks(callee: FunctionDeclaration): Check[] {
  const pair = data.iterators.find(({ next }) => next === callee.id.name.text)
  return pair ? [(site: CallSite, lint: LintContext): void => checkNext(site, pair, lint)] : []
}
