import type { NameSlot } from '@modbuild/contract'
import type { NameUse } from '../names/flows.ts'
import { MEANINGS } from '../names/parameters.ts'
import { ANY, type Text } from '../names/texts.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { Call, Expression } from '../syntax/ast.ts'
import { intern } from '../syntax/names.ts'
import { foldConstant, textOf } from './describe.ts'
import { comparedIn, type NamedThing } from './named-things.ts'
import type { OpenScript } from './open-script.ts'
import { type CallTokens, callsOf, isInComment, stringAt, tokensIn, tokensOf } from './tokens.ts'

/** Stands for the argument at the caret while it is followed to its parameter. No string can hold it. */
const CARET = '\u0100'

const KINDS_OF_EXTENSIONS: Readonly<Record<string, string>> = { ncs: 'script', wav: 'sound' }

/** The file of an `#include` has this kind. */
export const INCLUDE = 'include'

/** Says what the string, the number or the constant at an offset names. An argument that is still empty has a slot too. */
export function slotInScript(script: OpenScript, offset: number): NameSlot | undefined {
  const { unit } = script
  if (isInComment(unit, offset)) return undefined
  const string = stringAt(unit, offset)
  if (string && tokensOf(unit)[string.index - 1]?.kind === '#include')
    return { kind: INCLUDE, name: textOf(unit, string), start: string.start, end: string.end }
  const isAround = ({ start, end }: Span): boolean => start <= offset && offset <= end
  const call = callsOf(unit).findLast(({ slots }) => slots[0].start <= offset && slots.some(isAround))
  const index = call?.slots.findIndex(isAround) ?? -1
  // A call that is not closed yet takes in the next statement.
  const [first, second] = call
    ? tokensIn(unit, call.slots[index]).filter(
        ({ start }) => start <= offset || !unit.bytes.subarray(offset, start).includes(10),
      )
    : []
  const isPlain = !second && (!first || (isAround(first) && (!!string || /^(name|integer)$/.test(first.kind))))
  const use = call && isPlain ? useOf(script, call, index) : undefined
  if (!use) return string && spelt(script, string)
  const span = string ?? first ?? { start: offset, end: offset }
  const [prefix, suffix] = use.name.split(CARET)
  const value = (first?.kind === 'name' && tokenValue(script, first)) || textOf(unit, span)
  return slotOf({ ...use, name: prefix + value + suffix }, span, { prefix, suffix })
}

function slotOf({ meaning, name, owner }: NameUse, { start, end }: Span, more?: Partial<NameSlot>): NameSlot {
  const { kind, extension, within, defines } = MEANINGS[meaning]
  const table = within === '2da' ? `${owner?.toLowerCase()}.2da` : undefined
  const slot = { name, start, end, ...more }
  if (extension) return { ...slot, kind: KINDS_OF_EXTENSIONS[extension] ?? extension }
  if (kind === 'row') return { ...slot, kind: table as string }
  return { ...slot, kind: defines ? kind : meaning, owner: table ?? owner }
}

/** The string is not an argument, but it may reach one through a constant or a variable. */
function spelt(script: OpenScript, string: Span): NameSlot | undefined {
  const use = script.names().find(({ literal }) => literal?.start === string.start - 1)
  return use ? slotOf(use, string) : compared(script, string)
}

function compared(script: OpenScript, { start, end }: Span): NameSlot | undefined {
  const { unit } = script
  const { line, column } = unit.position({ start: start - 1, end })
  const around = unit.functions.find((node) => node.start <= start && start <= node.end)
  const isHere = ({ kind, place }: NamedThing): boolean =>
    kind === 'tag' && place.line === line && place.column === column
  const thing = around && comparedIn(script, around).find(isHere)
  return thing && { kind: thing.kind, name: thing.name, start, end }
}

function useOf(script: OpenScript, { callee, slots }: CallTokens, index: number): NameUse | undefined {
  const { unit } = script
  const textsAt = (at: number): Text[] => {
    const [first, second] = at === index ? [] : tokensIn(unit, slots[at])
    return [{ parts: [at === index ? CARET : ((first && !second ? tokenValue(script, first) : undefined) ?? ANY)] }]
  }
  const name = { kind: 'name', name: intern(textOf(unit, callee)), start: callee.start, end: callee.end } as const
  const call: Call = {
    ...name,
    kind: 'call',
    callee: name,
    args: slots.map((slot): Expression => ({ ...name, ...slot })),
  }
  const uses = script.linter.namesGiven({ call, textsAt }, [...script.expansion.names.keys()])
  const fitting = uses.filter((use) => !use.isPattern && use.name.includes(CARET))
  return fitting.find((use) => use.name === CARET) ?? fitting[0]
}

/** The value of one token. A variable has the value that it was declared with, if nothing else is written to it. */
function tokenValue(script: OpenScript, token: Span & { readonly kind: string }): string | undefined {
  if (token.kind === 'text') return textOf(script.unit, { start: token.start + 1, end: token.end - 1 })
  if (token.kind === 'integer') return String(Number(textOf(script.unit, token)))
  const declaration = token.kind === 'name' ? script.occurrenceAt(token.start)?.declaration : undefined
  if (!declaration?.value || declaration.kind === 'parameter') return undefined
  const isChanged = script
    .occurrences()
    .some((one) => one.declaration === declaration && one.isWritten && !one.isDeclaration)
  return isChanged ? undefined : foldConstant(script, declaration.value)?.toString()
}
