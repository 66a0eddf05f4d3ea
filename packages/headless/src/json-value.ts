import { compareText } from '@modbuild/contract'

/** The game tells integers from floats, so an integer is a `bigint`. No value is ever changed in place. */
export type JsonValue = null | boolean | bigint | number | string | readonly JsonValue[] | JsonMap

export type JsonMap = ReadonlyMap<string, JsonValue>

export function isList(value: JsonValue): value is readonly JsonValue[] {
  return Array.isArray(value)
}

export function isMap(value: JsonValue): value is JsonMap {
  return value instanceof Map
}

/** The game keeps an object's keys in order. */
export function entriesOf(map: JsonMap): [string, JsonValue][] {
  return [...map].sort(([a], [b]) => compareText(a, b))
}

/** Throws a `SyntaxError`. */
export function parseValue(text: string): JsonValue {
  JSON.parse(text)
  // Strings and integers both become marked strings, since `JSON.parse` reads 1 and 1.0 alike.
  const mark = (token: string): string =>
    token[0] === '"' ? `"s${token.slice(1)}` : /[.eE]/.test(token) ? token : `"i${token}"`
  return JSON.parse(text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, mark), (_key, value): JsonValue => {
    if (typeof value === 'string') return value[0] === 's' ? value.slice(1) : BigInt(value.slice(1))
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
    return new Map(Object.entries<JsonValue>(value).map(([key, member]) => [key.slice(1), member]))
  })
}

/** Writes JSON in ASCII. A negative `indent` gives one line. */
export function dumpValue(value: JsonValue, indent: number = -1, depth: number = 0): string {
  const escaped = (one: string): string => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`
  if (typeof value === 'string') return JSON.stringify(value).replace(/[\x7f-\uffff]/g, escaped)
  if (typeof value === 'number') return Number.isFinite(value) ? String(value).replace(/^-?\d+$/, '$&.0') : 'null'
  if (typeof value !== 'object' || value === null) return String(value)
  const inner = (member: JsonValue): string => dumpValue(member, indent, depth + 1)
  const colon = indent < 0 ? ':' : ': '
  const parts = isList(value)
    ? value.map(inner)
    : entriesOf(value).map(([key, member]) => inner(key) + colon + inner(member))
  const line = (level: number): string => (indent < 0 || parts.length === 0 ? '' : `\n${' '.repeat(indent * level)}`)
  const [open, close] = isList(value) ? '[]' : '{}'
  return open + line(depth + 1) + parts.join(`,${line(depth + 1)}`) + line(depth) + close
}

function rankOf(value: JsonValue): number {
  if (typeof value === 'object') return value === null ? 0 : isMap(value) ? 3 : 4
  return typeof value === 'boolean' ? 1 : typeof value === 'string' ? 5 : 2
}

/** The order is null, booleans, numbers, objects, arrays and strings. 1 equals 1.0. */
export function compareValues(a: JsonValue, b: JsonValue): number {
  if (rankOf(a) !== rankOf(b) || a === null || b === null) return rankOf(a) - rankOf(b)
  if (typeof a !== 'object') return a < b ? -1 : a > b ? 1 : 0
  const [left, right] = [a, b].map((value) => (isMap(value) ? entriesOf(value) : (value as JsonValue[])))
  for (let i = 0; i < left.length && i < right.length; i++) {
    const order = compareValues(left[i], right[i])
    if (order !== 0) return order
  }
  return left.length - right.length
}
