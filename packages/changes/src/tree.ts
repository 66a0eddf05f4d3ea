import { compareText, groupBy, hashOf, type Step, type Tree } from '@modbuild/contract'

export function leaf(type: string, value: string): Tree {
  return { type, value }
}

export function record(type: string, fields: Iterable<readonly [string, Tree]>): Tree {
  return { type, fields: new Map(fields) }
}

/** Says whether two trees differ in nothing but, perhaps, their fields and items. */
export function sameHead(a: Tree, b: Tree): boolean {
  return a.type === b.type && a.value === b.value && !a.fields === !b.fields && !a.items === !b.items
}

export function sameTree(a: Tree | undefined, b: Tree | undefined): boolean {
  if (a === b) return true
  if (!a || !b || !sameHead(a, b) || a.fields?.size !== b.fields?.size || a.items?.length !== b.items?.length)
    return false
  for (const [name, field] of a.fields ?? []) if (!sameTree(field, b.fields?.get(name))) return false
  return a.items?.every((item: Tree, index: number): boolean => sameTree(item, b.items?.[index])) ?? true
}

const digests = new WeakMap<Tree, string>()

/** Gives a text that is equal for equal trees, and for no others. */
export function digestOf(tree: Tree): string {
  const { type, value = '', fields, items } = tree
  const head = `${type.length} ${value.length} ${type}${value}`
  if (!fields?.size && !items?.length) return `${fields ? '{' : ''}${items ? '[' : ''}${head}`
  let digest = digests.get(tree)
  if (digest === undefined) {
    digest = `#${hashOf(JSON.stringify([head, partsOf(tree)]))}`
    digests.set(tree, digest)
  }
  return digest
}

/** Gives a text for each field and each item. */
export function partsOf({ fields = new Map(), items = [] }: Tree): string[] {
  const named = Array.from(fields, ([name, field]): string => `${name.length} ${name}${digestOf(field)}`)
  return [...named.sort(compareText), ...items.map(digestOf)]
}

const keyIndexes = new WeakMap<readonly Tree[], Map<string, [string, number][]>>()

/** Gives the positions of the items that have a key. */
export function itemsWithKey(items: readonly Tree[], key: string): readonly (readonly [key: string, index: number])[] {
  let index = keyIndexes.get(items)
  if (!index) {
    const all = items.flatMap(({ keys = [] }, at) => keys.map((each): [string, number] => [each.toLowerCase(), at]))
    index = groupBy(all, ([each]): string => each)
    keyIndexes.set(items, index)
  }
  return index.get(key.toLowerCase()) ?? []
}

/** Gives the position of the one item that a step chooses. */
export function indexOf({ items }: Tree, step: Step): number | undefined {
  if (!items || typeof step === 'string') return undefined
  if (step.key === undefined) return step.index !== undefined && items[step.index] ? step.index : undefined
  const found = itemsWithKey(items, step.key)
  return found.length === 1 ? found[0][1] : undefined
}

export function childOf(tree: Tree, step: Step): Tree | undefined {
  return typeof step === 'string' ? tree.fields?.get(step) : tree.items?.[indexOf(tree, step) ?? -1]
}

/** Gives the fields of a record's field, or none if it has no such field. */
export function fieldsIn(tree: Tree, name: string): ReadonlyMap<string, Tree> {
  return tree.fields?.get(name)?.fields ?? new Map()
}

/** Tells apart names that come more than once, as `Tag`, `Tag#2` and `Tag#3`, so that each can name a field. */
export function numberRepeats(names: readonly string[]): string[] {
  const counts = new Map<string, number>()
  return names.map((name: string): string => {
    let [count, numbered] = [counts.get(name) ?? 1, name]
    while (counts.has(numbered)) numbered = `${name}#${++count}`
    counts.set(numbered, 1).set(name, count)
    return numbered
  })
}
