import type { Change, Tree } from '@modbuild/contract'
import { indexOf, sameTree } from './tree.ts'

/** Two changes that cannot both be made. `first` is the one that was given first, and it is the one that is made. */
export interface Conflict<Each extends Change = Change> {
  readonly first: Each
  readonly second: Each
}

export interface Applied<Each extends Change = Change> {
  /** It shares with the base all that no change touches. */
  readonly tree: Tree
  readonly conflicts: readonly Conflict<Each>[]
  /** Holds the changes whose path leads nowhere in the base. They are not made. */
  readonly misses: readonly Each[]
}

/** Says whether two changes of one place agree. Either both have a value, or both delete. */
export type Agreement<Each> = (first: Each, second: Each) => boolean

/**
 * Makes changes, which may come from several sources. Changes that say the same are made once. Their order decides only
 * the order of the items that they put in one spot of a list.
 */
export function apply<Each extends Change>(
  base: Tree,
  changes: readonly Each[],
  agree: Agreement<Each> = (first: Each, second: Each): boolean => sameTree(first.value, second.value),
): Applied<Each> {
  const applier = new Applier<Each>(agree)
  let claim: Claim<Each> | undefined
  for (const change of changes) claim = applier.claim(claim, change, 0)
  return { tree: applier.result(base, claim, 0) ?? base, conflicts: applier.conflicts, misses: applier.misses }
}

/** Holds the change that replaces or deletes a part, and those inside it. Only a start can have both. */
interface Claim<Each> {
  whole?: Each
  inside?: Each[]
}

class Applier<Each extends Change> {
  readonly conflicts: Conflict<Each>[] = []
  readonly misses: Each[] = []
  readonly #valuesAgree: Agreement<Each>

  constructor(agree: Agreement<Each>) {
    this.#valuesAgree = agree
  }

  /** Adds a change to the claim on the part that the first `depth` steps of its path lead to. */
  claim(held: Claim<Each> | undefined, change: Each, depth: number): Claim<Each> {
    const isInside = change.path.length > depth
    if (!held) return isInside ? { inside: [change] } : { whole: change }
    const { whole, inside } = held
    if (isInside) {
      if (whole && !whole.isStart) this.conflicts.push({ first: whole, second: change })
      else if (!inside?.push(change)) held.inside = [change]
    } else if (whole) {
      if (!this.#agree(whole, change)) this.conflicts.push({ first: whole, second: change })
    } else if (inside && !change.isStart) this.conflicts.push({ first: inside[0], second: change })
    else held.whole = change
    return held
  }

  /** Gives what becomes of a part, or nothing if it is deleted or was never there. */
  result(old: Tree | undefined, { whole, inside }: Claim<Each> = {}, depth: number): Tree | undefined {
    if (whole && !old && !whole.value) this.misses.push(whole)
    const tree = whole ? whole.value : old
    if (!inside) return tree
    if (!tree) {
      for (const change of inside) this.misses.push(change)
      return undefined
    }
    const claims = new Map<string, Claim<Each>>()
    const inList: Each[] = []
    for (const change of inside) {
      const step = change.path[depth]
      if (typeof step !== 'string') (tree.items ? inList : this.misses).push(change)
      else if (!tree.fields || (change.op === 'move' && change.path.length === depth + 1)) this.misses.push(change)
      else claims.set(step, this.claim(claims.get(step), change, depth + 1))
    }
    const fields = tree.fields && new Map(tree.fields)
    for (const [name, inner] of claims) {
      const field = this.result(fields?.get(name), inner, depth + 1)
      if (field) fields?.set(name, field)
      else fields?.delete(name)
    }
    const { type, value, keys, isFixed } = tree
    const items = inList.length > 0 ? this.#items(tree, inList, depth) : tree.items
    return { type, value, keys, isFixed, fields, items, original: tree.original ?? tree }
  }

  #agree(a: Each, b: Each): boolean {
    return !a.value === !b.value && this.#valuesAgree(a, b)
  }

  #items(list: Tree, changes: readonly Each[], depth: number): Tree[] {
    const { items = [] } = list
    const claims = new Map<number, Claim<Each>>()
    const moves = new Map<number, { readonly change: Each; readonly spot: number }>()
    const added = new Map<string, Each>()
    /** Holds the new items, and the positions of the moved ones, by the position that they go in front of. */
    const arrivals = new Map<number, (Tree | number)[]>()
    const arrive = (spot: number, item: Tree | number): void => {
      if (!arrivals.get(spot)?.push(item)) arrivals.set(spot, [item])
    }
    for (const change of changes) {
      const { op, path, value, before, identity } = change
      const isLast = path.length === depth + 1
      const spot = isLast && before ? indexOf(list, before) : items.length
      if (isLast && op === 'add' && value && spot !== undefined) {
        const first = identity === undefined ? undefined : added.get(identity)
        if (!first) arrive(spot, value)
        else if (!this.#agree(first, change)) this.conflicts.push({ first, second: change })
        if (!first && identity !== undefined) added.set(identity, change)
        continue
      }
      const index = indexOf(list, path[depth])
      if (index === undefined || spot === undefined) {
        this.misses.push(change)
        continue
      }
      const [held, moved] = [claims.get(index), moves.get(index)]
      if (isLast && op === 'move') {
        const deleted = held?.whole?.op === 'delete' ? held.whole : undefined
        const first = deleted ?? (moved?.spot === spot ? undefined : moved?.change)
        if (first) this.conflicts.push({ first, second: change })
        else if (!moved) {
          moves.set(index, { change, spot })
          arrive(spot, index)
        }
      } else if (isLast && op === 'delete' && moved) this.conflicts.push({ first: moved.change, second: change })
      else claims.set(index, this.claim(held, change, depth + 1))
    }

    const result: Tree[] = []
    const put = (each: Tree | number): void => {
      const item = typeof each === 'number' ? this.result(items[each], claims.get(each), depth + 1) : each
      if (item) result.push(item)
    }
    for (let index = 0; index <= items.length; index++) {
      arrivals.get(index)?.forEach(put)
      if (index < items.length && !moves.has(index)) put(index)
    }
    return result
  }
}
