import { hashString } from '@modbuild/nwscript'
import type { Vector } from '@modbuild/nwscript/vm'
import type { Table } from '@modbuild/twoda'
import { cellOf } from '../state/tables.ts'
import type { Actions, World, WorldCall } from '../world.ts'
import { randomUuid } from './maths.ts'

/** Formats as C's `%*.*f` does. A tie goes to the even digit there, but away from zero in `toFixed`. */
export function formatFloat(value: number, width: number = 18, decimals: number = 9): string {
  const places = Math.min(Math.max(decimals, 0), 9)
  const size = Math.abs(value)
  let digits: string
  if (!Number.isFinite(value)) digits = Number.isNaN(value) ? 'nan' : 'inf'
  else if (size >= 1e21) digits = `${BigInt(size)}${(0).toFixed(places).slice(1)}`
  else {
    const exact = size.toFixed(100)
    const kept = exact.slice(0, exact.indexOf('.') + 1 + places).replace(/\.$/, '')
    const isEvenTie = /^\.?50*$/.test(exact.slice(kept.length)) && /[02468]$/.test(kept)
    digits = isEvenTie ? kept : size.toFixed(places)
  }
  return `${value < 0 || Object.is(value, -0) ? '-' : ''}${digits}`.padStart(Math.min(Math.max(width, 0), 18))
}

function hex(value: number): string {
  return (value >>> 0).toString(16)
}

function tableOf(world: World, name: string): Table | undefined {
  const table = world.data.table(name)
  if (!table) world.noteMissing(`${name}.2da`)
  return table
}

function say({ world }: WorldCall, text: string): void {
  world.print(text)
}

/** These are the signs of a listening pattern. */
const PATTERN_SIGNS: Readonly<Record<string, string>> = {
  '**': '.*',
  '*w': '\\s+',
  '*n': '\\d+',
  '*p': '[!-/:-@[-`{-~]+',
  '*a': '[a-z]+',
  '(': '(',
  ')': ')',
  '|': '|',
}

function matchesPattern(pattern: string, text: string): boolean {
  const source = pattern.toLowerCase().replace(/\*[*wnpa]|\W/g, (sign) => PATTERN_SIGNS[sign] ?? `\\${sign}`)
  return new RegExp(`^(?:${source})$`, 'is').test(text)
}

export const stringActions: Actions = {
  GetStringLength: (_, text: string): number => text.length,
  GetStringUpperCase: (_, text: string): string => text.replace(/[a-z]+/g, (part) => part.toUpperCase()),
  GetStringLowerCase: (_, text: string): string => text.replace(/[A-Z]+/g, (part) => part.toLowerCase()),
  GetStringLeft: (_, text: string, count: number): string => text.slice(0, Math.max(count, 0)),
  GetStringRight: (_, text: string, count: number): string => (count > 0 ? text.slice(-count) : ''),
  GetSubString: (_, text: string, start: number, count: number): string =>
    start < 0 ? '' : text.slice(start, count < 0 ? undefined : start + count),
  InsertString: (_, text: string, part: string, at: number): string =>
    at < 0 || at > text.length ? '' : text.slice(0, at) + part + text.slice(at),
  // Real mods trim and check strings in ways that work only if an empty string is never found.
  FindSubString: (_, text: string, part: string, start: number = 0): number =>
    start < 0 || part === '' ? -1 : text.indexOf(part, start),
  TestStringAgainstPattern: (_, pattern: string, text: string): boolean => matchesPattern(pattern, text),
  HashString: (_, text: string): number => hashString(text),
  IntToString: (_, value: number): string => String(value),
  IntToHexString: (_, value: number): string => `0x${hex(value).padStart(8, '0')}`,
  FloatToString: (_, value: number, width: number, decimals: number): string => formatFloat(value, width, decimals),
  ObjectToString: (_, id: number): string => hex(id),
  StringToObject: ({ invalid }, text: string): number =>
    /^(0x)?[\da-f]{1,8}$/i.test(text) ? Number.parseInt(text, 16) : invalid,
  StringToInt: (_, text: string): number =>
    Number(BigInt.asIntN(32, BigInt(/^\s*([-+]?\d{1,19})/.exec(text)?.[1] ?? 0))),
  StringToFloat: (_, text: string): number => Number.parseFloat(text) || 0,

  GetRandomUUID: ({ world }): string => randomUuid(world),

  PrintString: say,
  WriteTimestampedLogEntry: say,
  SpeakString: say,
  ActionSpeakString: say,
  SendMessageToAllDMs: say,
  FloatingTextStringOnCreature: say,
  SendMessageToPC: (call, player: number, text: string): void => {
    if (call.world.objects.get(player)?.isPlayer) say(call, text)
  },
  PrintInteger: (call, value: number): void => say(call, String(value)),
  PrintFloat: (call, value: number, width: number, decimals: number): void =>
    say(call, formatFloat(value, width, decimals)),
  PrintObject: (call, id: number): void => say(call, hex(id)),
  PrintVector: (call, vector: Vector, hasLabel: number): void =>
    say(call, (hasLabel ? 'PRINTVECTOR: ' : '') + vector.map((part) => formatFloat(part, 0, 3)).join(' ')),

  Get2DAString: ({ world }, name: string, column: string, row: number): string =>
    world.encode(cellOf(tableOf(world, name), column, row)),
  Get2DARowCount: ({ world }, name: string): number => tableOf(world, name)?.rows.length ?? 0,
  Get2DAColumn: ({ world }, name: string, index: number): string => tableOf(world, name)?.columns[index]?.name ?? '',
  SetTlkOverride: ({ world: { data } }, strref: number, text: string): void =>
    void (text ? data.overrides.set(strref, text) : data.overrides.delete(strref)),
  GetStringByStrRef: ({ world }, strref: number): string => {
    const text = strref < 0 ? '' : world.data.text(strref)
    if (text === undefined)
      throw new Error(
        `no talk table was found that could hold string ${strref}. A test can give the text with SupplyString.`,
      )
    return text
  },
}
