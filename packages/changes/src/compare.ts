import { type Change, InputError, type ItemStep, type Step, type Tree } from '@modbuild/contract'
import { type Pairing, pairItems } from './pair-items.ts'
import { digestOf, itemsWithKey, numberRepeats, sameHead, sameTree } from './tree.ts'

/** Files that differ in more have little in common, and their changes would fill the memory. */
const CHANGE_LIMIT = 1_000_000
/** A longer key is of no use to a reader, so a path has the item's position instead. */
const KEY_LIMIT = 120

/** Lists the changes that turn `base` into `edited`. Each is asked for by the nearest part of `edited`. */
export function compare(base: Tree, edited: Tree): Change[] {
  const changes: Change[] = []
  compareAt([], base, edited, changes)
  return changes
}

function compareAt(path: readonly Step[], base: Tree, edited: Tree, changes: Change[]): void {
  if (changes.length > CHANGE_LIMIT) throw new InputError('diff/too-large', 'The files differ in over a million places')
  if (!sameHead(base, edited)) {
    changes.push({ op: 'set', path, value: edited, old: base, by: edited })
    return
  }
  for (const [name, old] of base.fields ?? []) {
    const value = edited.fields?.get(name)
    if (!value) changes.push({ op: 'delete', path: [...path, name], old, by: edited })
    else if (old.items || !sameTree(old, value)) compareAt([...path, name], old, value, changes)
  }
  for (const [name, value] of edited.fields ?? []) {
    if (!base.fields?.has(name)) changes.push({ op: 'add', path: [...path, name], value, by: value })
  }
  if (base.items?.length || edited.items?.length) compareItems(path, base, edited, changes)
}

function byPosition(base: readonly Tree[], edited: readonly Tree[]): Pairing {
  const origins = edited.map((_: Tree, index: number) => (index < base.length ? index : undefined))
  return { origins, staying: new Set(base.slice(0, edited.length).keys()) }
}

function compareItems(path: readonly Step[], base: Tree, edited: Tree, changes: Change[]): void {
  const [{ items: old = [] }, { items: now = [] }] = [base, edited]
  const { origins, staying } = base.isFixed ? byPosition(old, now) : pairItems(old, now)
  const stepTo = (index: number): ItemStep => {
    const unique =
      old[index].keys?.filter(
        (each: string): boolean => each.length <= KEY_LIMIT && itemsWithKey(old, each).length === 1,
      ) ?? []
    const [key] = unique.sort((a: string, b: string): number => a.length - b.length)
    return key === undefined ? { index } : { key, index }
  }
  const kept = new Set(origins)
  for (const [index, item] of old.entries()) {
    if (!kept.has(index)) changes.push({ op: 'delete', path: [...path, stepTo(index)], old: item, by: edited })
  }

  const identities = identitiesOf(
    now.filter((_: Tree, index: number): boolean => origins[index] === undefined),
    base,
  )
  let [next, added] = [0, 0]
  for (const [index, value] of now.entries()) {
    const origin = origins[index]
    while (next < now.length && (next < index || !staying.has(next))) next++
    const before = next > index && next < now.length ? stepTo(origins[next] as number) : undefined
    if (origin === undefined) {
      const step = { key: value.keys?.[0] }
      changes.push({ op: 'add', path: [...path, step], value, before, identity: identities[added++], by: value })
      continue
    }
    if (!staying.has(index)) changes.push({ op: 'move', path: [...path, stepTo(origin)], before, by: value })
    if (digestOf(old[origin]) !== digestOf(value)) compareAt([...path, stepTo(origin)], old[origin], value, changes)
  }
}

/**
 * Gives the identities of the items that one source adds to a list. An item is known by its surest key if no other has
 * that, and else by its content, so that the same addition in two sources is made once.
 */
export function identitiesOf(added: readonly Tree[], { items: base = [], isFixed }: Tree): string[] {
  // Something refers to such an item by its position, which two sources cannot both have.
  if (isFixed) return added.map((_: Tree, index: number): string => String(base.length + index))
  const identityOf = (item: Tree): string => {
    const key = item.keys?.[0]
    const isSure = key !== undefined && itemsWithKey(added, key).length === 1 && itemsWithKey(base, key).length === 0
    return isSure ? key.toLowerCase() : digestOf(item)
  }
  return numberRepeats(added.map(identityOf))
}
