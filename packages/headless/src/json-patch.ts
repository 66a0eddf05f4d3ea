// JSON pointers (RFC 6901) and patches (RFC 6902), on values that tell integers from floats.
import { compareValues, entriesOf, isList, isMap, type JsonValue } from './json-value.ts'

type Found = JsonValue | undefined
type Edit = 'add' | 'replace' | 'remove'

/** This key stands for the place after the last member of a list. */
const END = '-'

function keysOf(pointer: Found): string[] | undefined {
  if (typeof pointer !== 'string') return undefined
  const [head, ...keys] = pointer.split('/')
  return head === '' ? keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')) : undefined
}

function memberOf(value: Found, key: string): Found {
  if (value === undefined) return undefined
  return isMap(value) ? value.get(key) : isList(value) && /^\d+$/.test(key) ? value[Number(key)] : undefined
}

export function valueAt(value: JsonValue, pointer: Found): Found {
  return keysOf(pointer)?.reduce<Found>(memberOf, value)
}

function edited(target: JsonValue, [key, ...rest]: readonly string[], edit: Edit, value: JsonValue): Found {
  if (key === undefined) return value
  const old = memberOf(target, key)
  if (rest.length > 0) {
    const inner = old === undefined ? undefined : edited(old, rest, edit, value)
    return inner === undefined ? undefined : edited(target, [key], 'replace', inner)
  }
  if (edit !== 'add' && old === undefined) return undefined
  if (isMap(target))
    return edit === 'remove' ? new Map([...target].filter(([other]) => other !== key)) : new Map(target).set(key, value)
  if (!isList(target) || !/^(\d+|-)$/.test(key) || Number(key) > target.length) return undefined
  const index = key === END ? target.length : Number(key)
  return edit === 'remove' ? target.toSpliced(index, 1) : target.toSpliced(index, edit === 'add' ? 0 : 1, value)
}

function afterStep(target: JsonValue, step: JsonValue): Found {
  const [op, path, from, given] = ['op', 'path', 'from', 'value'].map((key) => memberOf(step, key))
  const keys = keysOf(path)
  const value = op === 'move' || op === 'copy' ? valueAt(target, from) : op === 'remove' ? null : given
  if (!keys || value === undefined) return undefined
  if (op === 'test') {
    const found = valueAt(target, path)
    return found !== undefined && compareValues(found, value) === 0 ? target : undefined
  }
  if (op === 'add' || op === 'replace' || op === 'remove') return edited(target, keys, op, value)
  const rest = op === 'move' ? edited(target, keysOf(from) ?? [], 'remove', null) : op === 'copy' ? target : undefined
  return rest === undefined ? undefined : edited(rest, keys, 'add', value)
}

/** Gives nothing if a step is wrong or does not fit. */
export function patched(target: JsonValue, patch: JsonValue): Found {
  if (!isList(patch)) return undefined
  return patch.reduce<Found>((value, step) => (value === undefined ? value : afterStep(value, step)), target)
}

export function patchBetween(before: JsonValue, after: JsonValue, path: string = ''): JsonValue[] {
  const step = (op: Edit, at: string, value?: JsonValue): JsonValue =>
    new Map(Object.entries<JsonValue>(value === undefined ? { op, path: at } : { op, path: at, value }))
  if (compareValues(before, after) === 0) return []
  if (isList(before) && isList(after)) {
    const shared = before.slice(0, after.length)
    return [
      ...shared.flatMap((member, index) => patchBetween(member, after[index], `${path}/${index}`)),
      ...before.slice(shared.length).map((_, index) => step('remove', `${path}/${before.length - 1 - index}`)),
      ...after.slice(shared.length).map((member) => step('add', `${path}/${END}`, member)),
    ]
  }
  if (!isMap(before) || !isMap(after)) return [step('replace', path, after)]
  const pathOf = (key: string): string => `${path}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`
  return [
    ...entriesOf(before).flatMap(([key, member]) =>
      after.has(key) ? patchBetween(member, after.get(key) ?? null, pathOf(key)) : [step('remove', pathOf(key))],
    ),
    ...entriesOf(after).flatMap(([key, member]) => (before.has(key) ? [] : [step('add', pathOf(key), member)])),
  ]
}
