import data from '../../../schemas/nwn2-gui.json' with { type: 'json' }
import type { Attribute, Screen, Token } from './screen.ts'

export interface Callback {
  /** This is the whole value of the attribute. */
  readonly whole: Token
  /** The key is the callback's name in lower case. */
  readonly key: string
  /** The arguments have lost their quotes. */
  readonly args: readonly Token[]
  readonly isClosed: boolean
}

export interface ScriptCall {
  readonly script: Token
  readonly args: readonly Token[]
  readonly isComplete: boolean
}

const SCRIPT_POSITIONS: ReadonlyMap<string, number> = new Map(Object.entries(data.scriptCallbacks))

/** A quote counts only if it opens an argument and has a partner, since stray ones are common. */
const ARGUMENT = /\s*(?:"([^"]*)"\s*(?=,|$)|'([^']*)'\s*(?=,|$)|["']?([^,]*))/dy

export function isEvent({ key }: Attribute): boolean {
  return key.startsWith('on')
}

/** Says whether the game replaces the text with something, as it does `local:3`. */
export function isReference({ text }: Token): boolean {
  return /^[a-z]+:/i.test(text)
}

function parseCallback(whole: Token): Callback | [] {
  const open = whole.text.indexOf('(')
  if (open < 0) return []
  const close = whole.text.lastIndexOf(')')
  const inside = whole.text.slice(open + 1, close > open ? close : undefined).trimEnd()
  const args: Token[] = []
  for (let at = 0; inside !== '' && at <= inside.length; at = ARGUMENT.lastIndex + 1) {
    ARGUMENT.lastIndex = at
    const match = ARGUMENT.exec(inside) as RegExpExecArray
    const group = [1, 2, 3].find((index) => match[index] !== undefined) as number
    const text = group === 3 ? match[3].trimEnd().replace(/["']$/, '') : match[group]
    args.push({ text, start: whole.start + open + 1 + (match.indices?.[group]?.[0] ?? 0) })
  }
  return { whole, key: whole.text.slice(0, open).trim().toLowerCase(), args, isClosed: close > open }
}

export function callbacksIn({ elements }: Screen): Callback[] {
  return elements.flatMap(({ attributes }) => attributes.filter(isEvent).flatMap(({ value }) => parseCallback(value)))
}

/** Gives the server script that a callback runs, if it names one outright. */
export function scriptCallOf({ key, args, isClosed }: Callback): ScriptCall | [] {
  const position = SCRIPT_POSITIONS.get(key)
  if (position === undefined) return []
  // Some screens write the list of target types before it without quotes, which moves it along.
  const moved = position > 1 ? args.findIndex(({ text }, i) => i >= position - 1 && /^gui_/i.test(text)) : -1
  const index = Math.max(moved, position - 1)
  const script = args[index]
  if (!script?.text || isReference(script)) return []
  return { script, args: args.slice(index + 1), isComplete: isClosed }
}

/** Leaves out any name that no script can have, since that gets a message of its own. */
export function scriptCallsIn(screen: Screen): ScriptCall[] {
  return callbacksIn(screen)
    .flatMap(scriptCallOf)
    .filter(({ script }) => /^[\w-]{1,32}$/.test(script.text))
}
