import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import type { Expression, FunctionDeclaration, Loop } from '../syntax/ast.ts'
import type { CallSite } from './function-scan.ts'
import type { Check, LintContext } from './values.ts'

const [WRAPPERS, HARMFUL, LASTING] = [data.effects.wrappers, data.effects.harmful, data.effects.lasting].map(
  (names) => new Set(names),
)
const RESTARTED: ReadonlySet<string> = new Set(
  data.iterators.flatMap((pair) => (pair.restartedByHarm ? pair.next : [])),
)

const INSTANT = 0
/** Real effects are linked from up to about 30 parts. */
const MAX_VISITS = 400

/** Names one of the `makers` whose effect is part of this one, on every path that leads here. */
function partOf(effect: Expression, makers: ReadonlySet<string>, { values }: LintContext): string | undefined {
  let visits = 0
  const inAll = (nodes: readonly (Expression | undefined)[]): string | undefined => {
    const found = nodes.map(search)
    return found.includes(undefined) ? undefined : found[0]
  }
  const search = (node: Expression | undefined): string | undefined => {
    if (!node || ++visits > MAX_VISITS) return undefined
    if (node.kind === 'conditional') return inAll([node.ifTrue, node.ifFalse])
    if (node.kind === 'name') {
      const writes = values.reaching(node.name, node.start) ?? []
      return inAll(writes.filter((write) => write.value || !write.isDeclaration).map((write) => write.value))
    }
    if (node.kind !== 'call') return undefined
    const { text } = node.callee.name
    if (makers.has(text)) return text
    return WRAPPERS.has(text) ? node.args.map(search).find(Boolean) : undefined
  }
  return search(effect)
}

function checkDuration({ call }: CallSite, lint: LintContext): void {
  const [duration, effect] = call.args
  if (lint.values.constant(duration) !== INSTANT) return
  const maker = partOf(effect, LASTING, lint)
  if (!maker) return
  const hint = 'Use DURATION_TYPE_TEMPORARY with a duration, or DURATION_TYPE_PERMANENT.'
  const message = `${maker} makes an effect that lasts, but it is applied as instant.`
  lint.warn('instant-lasting-effect', duration, message, hint)
}

function checkDelay({ call, segment, isDeferred }: CallSite, lint: LintContext): void {
  if (isDeferred || segment.loops.length === 0 || segment.exit === 'return') return
  const goingOn: readonly Loop[] = segment.exit && !segment.isCase ? segment.loops.slice(0, -1) : segment.loops
  const next = lint.scan.sites.find(
    (site) => RESTARTED.has(site.callee.id.name.text) && goingOn.includes(site.segment.loops.at(-1) as Loop),
  )
  const maker = next && partOf(call.args[1], HARMFUL, lint)
  if (!maker) return
  const message = `${maker} is applied at once inside a ${next.callee.id.name.text} loop.`
  const hint =
    "The victim's event scripts can start a loop of their own, which restarts this one. Use DelayCommand(0.0, ...)."
  lint.warn('undelayed-damage', call.callee, message, hint)
}

export function effectChecks(callee: FunctionDeclaration): Check[] {
  return data.effects.appliers.includes(callee.id.name.text) ? [checkDuration, checkDelay] : []
}
