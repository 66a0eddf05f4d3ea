// The lints state which names a file gives to functions. Whoever changes such a name also needs the string that spells
// it, which can be in another file.
import { type Place, RESOURCE, type Settings } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { linterFor } from '../lint/tasks.ts'
import { nameOf } from '../names/facts.ts'
import type { NameUse } from '../names/flows.ts'
import { MEANINGS } from '../names/parameters.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { ScriptSettings } from '../plugin.ts'
import type { Binary, Expression, FunctionDeclaration, Literal } from '../syntax/ast.ts'
import type { Unit } from '../unit.ts'
import { declarationsOfSymbol } from './describe.ts'
import type { OpenScript } from './open-script.ts'

/** A resource, a tag or the like that a script names. */
export interface NamedThing {
  readonly kind: string
  /** A resource that may be of any type ends with `.*`. */
  readonly name: string
  readonly place: Place
  /** This string spells the whole name. There is none if the name is joined from parts. */
  readonly literal?: Place
}

/** What these give is often compared with a name. */
const GETTERS: ReadonlyMap<string, string> = new Map([
  ['GetTag', 'tag'],
  ['GetResRef', RESOURCE],
])
const MAX_CONSTANT_CHAIN = 100

function placeIn(unit: Unit, span: Span): Place {
  return { file: unit.path, ...unit.position(span) }
}

/** Lists what the script's own file names: in its includes, in arguments, and in comparisons. */
export function namedThingsIn(script: OpenScript, settings: Settings): NamedThing[] {
  const { unit, api, expansion } = script
  const { id, nameLimit } = gameProfile(settings.game as GameId | undefined)
  const { parameters } = (settings.scripts ?? {}) as ScriptSettings
  const { names } = linterFor({ api, parameters }, id).lint(unit, [...expansion.names.keys()].slice(1))
  const passed = names.flatMap((use): NamedThing | [] => {
    const name = use.isPattern ? undefined : nameOf(use, nameLimit)
    const place = placeIn(unit, use.span)
    return name === undefined ? [] : { kind: MEANINGS[use.meaning].kind, name, place, literal: literalOf(script, use) }
  })
  const included = script.includes.map((include): NamedThing => {
    const place = placeIn(unit, include)
    return { kind: RESOURCE, name: `${include.key}.nss`, place, literal: place }
  })
  return [...included, ...passed, ...unit.functions.flatMap((node) => comparedIn(script, node))]
}

function literalOf(script: OpenScript, { literal, span, call, name }: NameUse): Place | undefined {
  if (literal) return placeIn(script.unit, literal)
  const isOmitted = span === call.callee
  const callee = isOmitted ? script.lookUp('function', call.callee.name.text) : undefined
  const givers = callee
    ? declarationsOfSymbol(script, callee).flatMap(({ unit, node }) =>
        (node as FunctionDeclaration).parameters.slice(call.args.length).map(({ value }) => ({ unit, value })),
      )
    : [{ unit: script.unit, value: span as Expression }]
  const found = givers.map(({ unit, value }) => stringOf(script, unit, value)).find((one) => one?.node.value === name)
  return found && placeIn(found.unit, found.node)
}

/** Follows constants to the string that gives them their value. */
function stringOf(script: OpenScript, unit: Unit, value?: Expression): { unit: Unit; node: Literal } | undefined {
  let at = { unit, value }
  for (let steps = 0; at.value?.kind === 'name' && steps < MAX_CONSTANT_CHAIN; steps++) {
    const declaration = script.lookUp('value', at.value.name.text)
    if (declaration?.kind !== 'constant') return undefined
    at = { unit: declaration.unit, value: declaration.value }
  }
  return at.value?.kind === 'literal' && at.value.type === 'string' ? { unit: at.unit, node: at.value } : undefined
}

/** Finds `GetTag(o) == "x"`, also through a variable that is given nothing else. */
export function comparedIn(script: OpenScript, { body }: FunctionDeclaration): NamedThing[] {
  const comparisons: Binary[] = []
  const variables = new Map<string, Set<string | undefined>>()
  const kindOfCall = (node: Expression): string | undefined =>
    node.kind === 'call' ? GETTERS.get(node.callee.name.text) : undefined
  const write = (target: Expression, kind: string | undefined): void => {
    if (target.kind === 'name') variables.set(target.name.text, new Set(variables.get(target.name.text)).add(kind))
  }
  for (const pending: unknown[] = [body]; pending.length > 0; ) {
    const node = pending.pop() as (Expression & { id?: Expression; value?: Expression }) | undefined
    if (typeof node !== 'object' || node.kind === 'name') continue
    if (node.kind === 'binary' && /^[=!]=$/.test(node.operator)) comparisons.push(node)
    else if (node.kind === 'assignment') write(node.left, node.operator === '=' ? kindOfCall(node.right) : undefined)
    else if (node.id && node.value) write(node.id, kindOfCall(node.value))
    for (const part of Object.values(node)) pending.push(part)
  }
  const kindOf = (node: Expression): string | undefined => {
    const kinds = node.kind === 'name' ? [...(variables.get(node.name.text) ?? [])] : [kindOfCall(node)]
    return kinds.length === 1 ? kinds[0] : undefined
  }
  return comparisons.flatMap(({ left, right }): NamedThing | [] => {
    const [kind, other] = kindOf(left) === undefined ? [kindOf(right), left] : [kindOf(left), right]
    const found = kind === undefined ? undefined : stringOf(script, script.unit, other)
    if (kind === undefined || !found) return []
    const name = `${found.node.value}${kind === RESOURCE ? '.*' : ''}`
    return { kind, name, place: placeIn(script.unit, other), literal: placeIn(found.unit, found.node) }
  })
}
