import type { EngineStructure } from '@modbuild/nwscript/vm'
import { patchBetween, patched, valueAt } from '../json-patch.ts'
import { compareValues, dumpValue, entriesOf, isList, isMap, type JsonValue, parseValue } from '../json-value.ts'
import type { Actions, World, WorldCall } from '../world.ts'
import { roll } from './maths.ts'

/** A `json` variable holds one of these. Its copies share it, so all of them see what an `…Inplace` action does. */
export interface Json {
  value: JsonValue
  readonly error?: string
}

export const JSON_STRUCTURE: EngineStructure<Json> = {
  create: (literal: number | string = 'null'): Json => ({ value: parseValue(String(literal)) }),
  equal: (a: Json, b: Json): boolean => compareValues(a.value, b.value) === 0,
}

type List = readonly JsonValue[]

const IGNORE_CASE = 32
const FIRST_ONLY = 1024
const WRONG_TYPE = 'The value is of the wrong type, or has no such member.'
/** These are in the order of the game's `JSON_TYPE_` constants. */
const JSON_TYPES = ['null', 'object', 'array', 'string', 'bigint', 'number', 'boolean']

/** `undefined` is a failure, which a script sees as null with an error. */
export function json(value: JsonValue | undefined, error: string = WRONG_TYPE): Json {
  return value === undefined ? { value: null, error } : { value }
}

/** Makes an action that gives a changed copy, and its twin that changes its argument. */
function withInplace(name: string, edit: Actions[string]): Actions {
  return {
    [name]: (call, target: Json, ...args: unknown[]): Json =>
      json(edit(call, target.value, ...args) as JsonValue | undefined),
    [`${name}Inplace`]: (call, target: Json, ...args: unknown[]): void => {
      target.value = (edit(call, target.value, ...args) as JsonValue | undefined) ?? target.value
    },
  }
}

function has(list: List, wanted: JsonValue): boolean {
  return list.some((member) => compareValues(member, wanted) === 0)
}

function unique(list: List): List {
  return list.filter((member, index) => list.findIndex((other) => compareValues(member, other) === 0) === index)
}

function transform(world: World, list: List, kind: number): JsonValue | undefined {
  if (kind === 1 || kind === 2) return list.toSorted((a, b) => compareValues(a, b) * (kind === 1 ? 1 : -1))
  if (kind === 3) {
    const left = [...list]
    return list.map(() => left.splice(roll(world, left.length), 1)[0])
  }
  if (kind === 6) return list.find((member) => member !== null) ?? null
  return kind === 4 ? list.toReversed() : kind === 5 ? unique(list) : undefined
}

function combine(a: List, operation: number, b: List): JsonValue | undefined {
  const without = (from: List, other: List): List => unique(from.filter((member) => !has(other, member)))
  if (operation === 1) return without(a, b).length === 0
  if (operation === 2) return unique([...a, ...b])
  if (operation === 3) return unique(a.filter((member) => has(b, member)))
  return operation === 4 ? without(a, b) : operation === 5 ? [...without(a, b), ...without(b, a)] : undefined
}

function merge(target: JsonValue, patch: JsonValue): JsonValue {
  if (!isMap(patch)) return patch
  const merged = new Map(isMap(target) ? target : [])
  for (const [key, value] of patch) {
    if (value === null) merged.delete(key)
    else merged.set(key, merge(merged.get(key) ?? null, value))
  }
  return merged
}

/** Gives the error if the pattern is no regular expression. */
function regExp(pattern: string, syntax: number, flags: number, isGlobal: boolean): RegExp | SyntaxError {
  if ((syntax & ~IGNORE_CASE) !== 0 || (flags & ~FIRST_ONLY) !== 0) {
    throw new Error('of its flags, the test world has only REGEXP_ICASE and REGEXP_FORMAT_FIRST_ONLY.')
  }
  try {
    return new RegExp(pattern, (isGlobal ? 'g' : '') + (syntax & IGNORE_CASE ? 'i' : ''))
  } catch (error) {
    return error as SyntaxError
  }
}

function groupsOf({ world }: WorldCall, match: RegExpMatchArray | null): List {
  return Array.from(match ?? [], (group) => world.decode(group ?? ''))
}

function numberIn({ value }: Json): number {
  return ['bigint', 'number', 'boolean'].includes(typeof value) ? Number(value) : 0
}

export const jsonActions: Actions = {
  JsonParse: ({ world }, text: string): Json => {
    try {
      return json(parseValue(world.decode(text)))
    } catch (error) {
      return json(undefined, (error as Error).message)
    }
  },
  JsonDump: (_, { value }: Json, indent: number): string => dumpValue(value, indent),
  JsonNull: (_, error: string = ''): Json => json(undefined, error),
  JsonObject: (): Json => json(new Map()),
  JsonArray: (): Json => json([]),
  JsonString: ({ world }, text: string): Json => json(world.decode(text)),
  JsonInt: (_, value: number): Json => json(BigInt(value)),
  JsonFloat: (_, value: number): Json => json(value),
  JsonBool: (_, value: number): Json => json(value !== 0),
  JsonGetError: (_, { error }: Json): string => error ?? '',
  JsonGetType: (_, { value }: Json): number =>
    JSON_TYPES.indexOf(value === null ? 'null' : isList(value) ? 'array' : typeof value),
  JsonGetLength: (_, { value }: Json): number =>
    value === null ? 0 : isList(value) ? value.length : isMap(value) ? value.size : 1,
  JsonGetString: ({ world }, { value }: Json): string => (typeof value === 'string' ? world.encode(value) : ''),
  JsonGetInt: (_, source: Json): number =>
    typeof source.value === 'bigint' ? Number(BigInt.asIntN(32, source.value)) : numberIn(source),
  JsonGetFloat: (_, source: Json): number => numberIn(source),

  JsonObjectKeys: (_, { value }: Json): Json => json(isMap(value) ? entriesOf(value).map(([key]) => key) : undefined),
  JsonObjectGet: ({ world }, { value }: Json, key: string): Json =>
    json(isMap(value) ? value.get(world.decode(key)) : undefined),
  ...withInplace('JsonObjectSet', ({ world }, map: JsonValue, key: string, { value }: Json) =>
    isMap(map) ? new Map(map).set(world.decode(key), value) : undefined,
  ),
  ...withInplace('JsonObjectDel', ({ world }, map: JsonValue, key: string) =>
    isMap(map) ? new Map([...map].filter(([other]) => other !== world.decode(key))) : undefined,
  ),
  JsonArrayGet: (_, { value }: Json, index: number): Json => json(isList(value) ? value[index] : undefined),
  ...withInplace('JsonArraySet', (_, list: JsonValue, index: number, { value }: Json) =>
    isList(list) && index in list ? list.with(index, value) : undefined,
  ),
  ...withInplace('JsonArrayInsert', (_, list: JsonValue, { value }: Json, index: number) =>
    isList(list) && index >= -1 && index <= list.length
      ? list.toSpliced(index < 0 ? list.length : index, 0, value)
      : undefined,
  ),
  ...withInplace('JsonArrayDel', (_, list: JsonValue, index: number) =>
    isList(list) && index in list ? list.toSpliced(index, 1) : undefined,
  ),
  JsonArrayGetRange: (_, { value }: Json, first: number, last: number): Json =>
    json(isList(value) ? value.slice(first, last === -1 ? undefined : last + 1) : undefined),
  JsonArrayTransform: ({ world }, { value }: Json, kind: number): Json =>
    json(isList(value) ? transform(world, value, kind) : undefined),
  JsonSetOp: (_, { value: a }: Json, operation: number, { value: b }: Json): Json =>
    json(isList(a) && isList(b) ? combine(a, operation, b) : undefined),
  JsonMerge: (_, target: Json, patch: Json): Json => json(merge(target.value, patch.value)),
  JsonFind: (_, { value }: Json, needle: Json, nth: number, condition: number): Json => {
    const members = isMap(value) ? entriesOf(value) : []
    const entries = isList(value) ? value.map((member, index) => [BigInt(index), member]) : members
    const found = entries.filter(([, member]) => {
      const order = compareValues(member, needle.value)
      return [order === 0, order < 0, order <= 0, order > 0, order >= 0][condition]
    })
    return json(found[nth]?.[0] ?? null)
  },
  JsonPointer: ({ world }, { value }: Json, pointer: string): Json => json(valueAt(value, world.decode(pointer))),
  JsonPatch: (_, { value }: Json, patch: Json): Json => json(patched(value, patch.value), 'The patch does not fit.'),
  JsonDiff: (_, before: Json, after: Json): Json => json(patchBetween(before.value, after.value)),

  RegExpMatch: (call, pattern: string, text: string, syntax: number, flags: number): Json => {
    const found = regExp(pattern, syntax, flags, false)
    return found instanceof RegExp ? json(groupsOf(call, found.exec(text))) : json(undefined, found.message)
  },
  RegExpIterate: (call, pattern: string, text: string, syntax: number, flags: number): Json => {
    const found = regExp(pattern, syntax, flags, true)
    return found instanceof RegExp
      ? json(Array.from(text.matchAll(found), (match) => groupsOf(call, match)))
      : json(undefined, found.message)
  },
  RegExpReplace: (_, pattern: string, text: string, replacement: string, syntax: number, flags: number): string => {
    const found = regExp(pattern, syntax, flags, (flags & FIRST_ONLY) === 0)
    // The game also takes `$0` for the whole match.
    const template = replacement.replace(/\$\$|\$0(?![1-9])/g, (token) => (token === '$0' ? '$&' : token))
    return found instanceof RegExp ? text.replace(found, template) : ''
  },
}
