// Decides which item of an edited list is which of its base. Any pairing gives correct changes; a good one gives few.
import { groupBy, type Tree } from '@modbuild/contract'
import { equalPairs, pairAnywhere } from './align.ts'
import { digestOf, partsOf } from './tree.ts'

/** Past this many comparisons, items that nothing else tells apart are paired in order. */
const LIKENESS_LIMIT = 40_000

export interface Pairing {
  /** Gives for each edited item the position of its base item, or `undefined` if it is new. */
  readonly origins: readonly (number | undefined)[]
  /** Holds the positions of the edited items that keep their order. Any other item with an origin has moved. */
  readonly staying: ReadonlySet<number>
}

/** Equal items are paired first, then those that share a key, and last those that are most alike. */
export function pairItems(base: readonly Tree[], edited: readonly Tree[]): Pairing {
  const origins = new Array<number | undefined>(edited.length).fill(undefined)
  const taken = new Set<number>()
  const pair = (from: number, to: number): void => {
    if (taken.has(from) || origins[to] !== undefined) return
    origins[to] = from
    taken.add(from)
  }
  const spare = (): [number[], number[]] => [
    [...base.keys()].filter((index: number): boolean => !taken.has(index)),
    [...edited.keys()].filter((index: number): boolean => origins[index] === undefined),
  ]
  const [old, now] = [base.map(digestOf), edited.map(digestOf)]
  const shorter = Math.min(old.length, now.length)
  let start = 0
  for (; start < shorter && old[start] === now[start]; start++) pair(start, start)
  for (let back = 1; back <= shorter - start && old.at(-back) === now.at(-back); back++)
    pair(old.length - back, now.length - back)
  for (const find of [equalPairs, pairAnywhere]) {
    const [left, right] = spare()
    const pairs = find(
      left.map((index) => old[index]),
      right.map((index) => now[index]),
    )
    for (const [i, j] of pairs) pair(left[i], right[j])
  }

  /** Calls `use` for each set of unpaired items that fall into the same group. */
  const eachGroup = (groupOf: (item: Tree) => string | undefined, use: (left: number[], right: number[]) => void) => {
    const [left, right] = spare()
    const others = groupBy(right, (index: number) => groupOf(edited[index]))
    for (const [group, members] of groupBy(left, (index: number) => groupOf(base[index]))) {
      if (group !== undefined) use(members, others.get(group) ?? [])
    }
  }
  const ranks = base.reduce((most: number, { keys = [] }: Tree): number => Math.max(most, keys.length), 0)
  for (let rank = 0; rank < ranks; rank++) {
    eachGroup(
      ({ keys }) => keys?.[rank]?.toLowerCase(),
      (left, right): void => {
        if (left.length === 1 && right.length === 1) pair(left[0], right[0])
      },
    )
  }
  eachGroup(
    ({ type, keys }) => `${type}\0${keys?.at(-1)?.toLowerCase()}`,
    (left, right): void => {
      const isFew = left.length * right.length <= LIKENESS_LIMIT
      if (isFew) for (const [from, to] of likeliestFirst(left, right, base, edited)) pair(from, to)
      else for (const [at, from] of left.slice(0, right.length).entries()) pair(from, right[at])
    },
  )

  const staying = longestRising(origins)
  // A plain value that has both changed and moved is more simply an old one deleted and a new one added.
  for (const [to, from] of origins.entries()) {
    if (from === undefined || staying.has(to) || old[from] === now[to]) continue
    if (partsOf(edited[to]).length === 0) origins[to] = undefined
  }
  return { origins, staying }
}

/** Lists all pairs, starting with those that share the most parts. Of equally good ones, the nearest come first. */
function likeliestFirst(left: number[], right: number[], base: readonly Tree[], edited: readonly Tree[]): number[][] {
  const parts = right.map((to: number): string[] => partsOf(edited[to]))
  const scored = left.flatMap((from: number, i: number): number[][] => {
    const own = new Set(partsOf(base[from]))
    return right.map((to, j) => [from, to, parts[j].filter((part) => own.has(part)).length, Math.abs(i - j)])
  })
  return scored.sort((a: number[], b: number[]): number => b[2] - a[2] || a[3] - b[3])
}

/** Gives the positions of a longest run of rising numbers, which need not be neighbours. */
function longestRising(numbers: readonly (number | undefined)[]): Set<number> {
  /** For each length, this is where the run of that length with the lowest last number ends. */
  const ends: number[] = []
  const previous: (number | undefined)[] = []
  for (const [at, number] of numbers.entries()) {
    if (number === undefined) continue
    let [low, high] = [0, ends.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if ((numbers[ends[middle]] as number) < number) low = middle + 1
      else high = middle
    }
    previous[at] = ends[low - 1]
    ends[low] = at
  }
  const run = new Set<number>()
  for (let at = ends.at(-1); at !== undefined; at = previous[at]) run.add(at)
  return run
}
