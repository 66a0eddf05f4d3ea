import { groupBy } from '@modbuild/contract'
import type { NameDeclaration } from '../navigation/declarations.ts'
import type { Occurrence } from '../navigation/occurrences.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { FunctionDeclaration } from '../syntax/ast.ts'
import { declarationsOfSymbol, parameterText } from './describe.ts'
import type { OpenScript } from './open-script.ts'
import { type CallTokens, callsOf, tokensIn } from './tokens.ts'

/** The call that an offset is in. */
export interface CallHelp {
  /** This is its first declaration, which has the defaults. */
  readonly callee: NameDeclaration
  readonly node: FunctionDeclaration
  /** Each is written as it is in the callee's signature. */
  readonly parameters: readonly string[]
  /** The offset is in the argument of this index. */
  readonly index: number
  readonly slots: CallTokens['slots']
}

export function callAt(script: OpenScript, offset: number): CallHelp | undefined {
  const isAround = ({ start, end }: Span): boolean => start <= offset && offset <= end
  const call = callsOf(script.unit).findLast(({ slots }) => slots[0].start <= offset && slots.some(isAround))
  const name = call && script.occurrenceAt(call.callee.start)
  if (!call || name?.declaration?.kind !== 'function' || name.isDeclaration) return undefined
  const [callee] = declarationsOfSymbol(script, name.declaration)
  const node = callee.node as FunctionDeclaration
  const parameters = node.parameters.map((parameter) => parameterText(callee.unit, parameter))
  return { callee, node, parameters, index: call.slots.findIndex(isAround), slots: call.slots }
}

/** Names the parameter before each argument in a span, unless the argument says as much itself. */
export function parameterHints(script: OpenScript, within: Span): { readonly offset: number; readonly name: string }[] {
  const { unit } = script
  const names = new Map(script.occurrences().map((name) => [name.start, name]))
  return callsOf(unit).flatMap(({ callee, slots }) => {
    const name = slots[0].start <= within.end ? names.get(callee.start) : undefined
    if (name?.declaration?.kind !== 'function' || name.isDeclaration) return []
    const { parameters } = name.declaration.node as FunctionDeclaration
    return slots.slice(0, parameters.length > 1 ? parameters.length : 0).flatMap((slot, index) => {
      const [first, second] = slot.end < within.start || slot.start > within.end ? [] : tokensIn(unit, slot)
      const { text } = parameters[index].id.name
      const isPlain = first && !second && names.get(first.start)?.name.toLowerCase() === text.toLowerCase()
      return first && !isPlain && text !== '' ? { offset: first.start, name: text } : []
    })
  })
}

/** The functions that a function of the script's own file calls, each with the places of the calls. */
export function callsFrom(script: OpenScript, caller: string): Map<NameDeclaration, Occurrence[]> {
  const isCall = ({ within, declaration, isDeclaration }: Occurrence): boolean =>
    within?.name === caller && declaration?.kind === 'function' && !isDeclaration
  return groupBy(script.occurrences().filter(isCall), ({ declaration }) => declaration as NameDeclaration)
}
