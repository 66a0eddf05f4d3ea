import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import type { Expression, FunctionDeclaration, Identifier } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import { type Engine, type Group, groupsOf, TRUTH } from './engine.ts'
import type { CallSite } from './function-scan.ts'
import { argumentAt, type Check, type LintContext, parameterName, positionsIn } from './values.ts'

function groupsByType(lists: Readonly<Record<string, string>>): ReadonlyMap<string, Group> {
  return new Map(Object.entries(lists).map(([type, prefixes]) => [type, prefixes.split(' ')]))
}

/** Lists the engine's constants in an argument: itself, the flags joined by `|`, or the branches of a `?:`. */
function constantsIn(argument: Expression, { engine, values }: LintContext): Identifier[] {
  const found: Identifier[] = []
  const pending = [values.origin(argument)]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === 'name' && engine.hasConstant(node.name)) found.push(node)
    else if (node.kind === 'binary' && node.operator === '|') pending.push(node.right, node.left)
    else if (node.kind === 'conditional') pending.push(node.ifFalse, node.ifTrue)
  }
  return found
}

function describe(group: Group): string {
  return group.map((prefix) => (prefix.endsWith('_') ? `${prefix}*` : prefix)).join(' or ')
}

/** Says whether the last words agree, as in `ABILITY_STRENGTH` and `IP_CONST_ABILITY_STR`. */
function endsAlike(a: string, b: string): boolean {
  const [one, other] = [a, b].map((name) => name.slice(name.lastIndexOf('_') + 1).toUpperCase())
  return one === other || (Math.min(one.length, other.length) > 2 && (one.startsWith(other) || other.startsWith(one)))
}

/** Reports the first constant that is not of the group, unless the group has its namesake with the same value. */
function checkGroup(argument: Expression, group: Group, lint: LintContext, code: string, taker: () => string): void {
  const { engine, values } = lint
  for (const constant of constantsIn(argument, lint)) {
    const { text } = constant.name
    const isWrittenHere = constant.start >= argument.start && constant.end <= argument.end
    // A variable is often set to FALSE only until it has a real value.
    if (engine.isInGroup(text, group) || (text === 'FALSE' && !isWrittenHere)) continue
    const value = values.constant(constant)
    const members = engine.membersOf(group)
    const equals = members.filter((name) => values.constant(engine.constant(name)) === value)
    if (members.length === 0 || equals.some((name) => endsAlike(name.text, text))) continue
    // FALSE is a common way to write the 0 that means "none".
    if (text === 'FALSE' && equals.some((name) => /_(NONE|ALL|DEFAULT|NORMAL)$/.test(name.text))) continue
    const namesakes = members.filter((name) => endsAlike(name.text, text))
    const meaning = group === TRUTH && value !== 0 ? 'TRUE' : equals[0]?.text
    const hint = [
      meaning ? `Its value, ${value}, is read as ${meaning}.` : `None of them has its value, ${value}.`,
      ...(namesakes.length === 1 ? [`Did you mean ${namesakes[0].text}?`] : []),
      ...(group === TRUTH ? ['Is an argument missing before it?'] : []),
    ]
    const span = isWrittenHere ? constant : argument
    const suggestion = isWrittenHere && namesakes.length === 1 ? ([text, namesakes[0].text] as const) : undefined
    lint.warn(code, span, `${taker()} takes ${describe(group)}, not ${text}.`, { hint: hint.join(' '), suggestion })
    return
  }
}

export function groupChecks(callee: FunctionDeclaration, engine: Engine): Check[] {
  return groupsOf(callee, engine).flatMap((group, index): Check | [] => {
    if (!group) return []
    const taker = (): string => `${parameterName(callee, index + 1)} of ${callee.id.name.text}`
    // Nearly every argument is a plain constant that this parameter has been given before.
    const accepted = new Set<Name>()
    return ({ call }: CallSite, lint: LintContext): void => {
      if (index >= call.args.length) return
      const argument = call.args[index]
      if (argument.kind === 'literal' || argument.kind === 'call') return
      const name = argument.kind === 'name' ? argument.name : undefined
      if (name && accepted.has(name)) return
      if (name && engine.hasConstant(name) && engine.isInGroup(name.text, group)) accepted.add(name)
      else checkGroup(argument, group, lint, 'wrong-constant', taker)
    }
  })
}

export function criteriaChecks(callee: FunctionDeclaration, { variant }: Engine): Check[] {
  const positions = positionsIn(data.criteria.types, callee)
  if (positions.length === 0) return []
  const criteria = groupsByType({ ...data.criteria.values, ...variant?.criteria })
  return positions.map((position) => ({ call }: CallSite, lint: LintContext): void => {
    const type = lint.values.constantName(call.args[position - 1]) ?? ''
    const group = criteria.get(type)
    if (!group) return
    if (position < call.args.length) checkGroup(call.args[position], group, lint, 'criteria-pair', () => type)
    else lint.warn('criteria-pair', call.args[position - 1], `${type} needs ${describe(group)} after it.`)
  })
}

/** In NWN2, the type of a damage reduction decides whether its subtype is a material, an alignment or something else. */
export function subtypeChecks(callee: FunctionDeclaration, { variant }: Engine): Check[] {
  return (variant?.subtypes ?? []).flatMap((rule) =>
    positionsIn(rule.parameters, callee).map((position): Check => {
      const groups = groupsByType(rule.values)
      return (site: CallSite, lint: LintContext): void => {
        const [argument, type] = [site.call.args[position - 1], lint.values.constantName(argumentAt(site, rule.type))]
        const group = groups.get(type ?? '')
        const taker = (): string => `With ${type}, ${parameterName(callee, position)} of ${callee.id.name.text}`
        if (argument && group) checkGroup(argument, group, lint, 'wrong-constant', taker)
      }
    }),
  )
}
