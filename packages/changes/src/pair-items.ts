// Decides which item of an edited list is which of its base. Any pairing gives correct changes; a good one gives few.
import { groupBy, type Tree } from '@modbuild/contract'
import { equalPairs, pairAnywhere } from './align.ts'
import { digestOf, partsOf } from './tree.ts'

/** Past this many comparisons, items that nothing else tells apart are paired in order. */
const LIKENESS_LIMIT = 40_000
/** An object whose numbers have changed by less than this has hardly moved. */
const NEAR = 2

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
    // The costly search by order only decides between items that are equal to each other.
    if (find === equalPairs && !hasRepeats(left, old) && !hasRepeats(right, now)) continue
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
  const slots = slotsOf(origins)
  eachGroup(
    ({ type, keys }) => `${type}\0${keys?.at(-1)?.toLowerCase()}`,
    (left, right): void => {
      const isFew = left.length * right.length <= LIKENESS_LIMIT
      if (isFew) for (const [from, to] of likeliestFirst(left, right, base, edited, slots)) pair(from, to)
      else for (const [at, from] of left.slice(0, right.length).entries()) pair(from, right[at])
    },
  )

  // A plain value or a stranger that has both changed and moved is an old one deleted and a new one added.
  const isGuess = origins.map(
    (from: number | undefined, to: number): boolean =>
      from !== undefined &&
      old[from] !== now[to] &&
      (partsOf(edited[to]).length === 0 || isStranger(base[from], edited[to])),
  )
  const staying = stayingItems(origins, isGuess)
  return { origins: origins.map((from, to) => (isGuess[to] && !staying.has(to) ? undefined : from)), staying }
}

/** The sure pairs decide what has moved. A guess stays only if it fits between two of those that stay. */
function stayingItems(origins: Pairing['origins'], isGuess: readonly boolean[]): Set<number> {
  const sure = longestRising(origins.map((from, to) => (isGuess[to] ? undefined : from)))
  const bounds = [-1, ...origins.filter((_, to: number): boolean => sure.has(to)), Infinity] as number[]
  let gap = 0
  return longestRising(
    origins.map((from: number | undefined, to: number): number | undefined => {
      if (sure.has(to)) return bounds[++gap]
      return from !== undefined && isGuess[to] && bounds[gap] < from && from < bounds[gap + 1] ? from : undefined
    }),
  )
}

function hasRepeats(positions: readonly number[], digests: readonly string[]): boolean {
  return new Set(positions.map((index: number): string => digests[index])).size < positions.length
}

/** Says whether two items share no key but the least sure of several, as two chests with other tags and places do. */
function isStranger({ keys: old = [] }: Tree, { keys: now = [] }: Tree): boolean {
  const sure = new Set(old.slice(0, -1).map((key: string): string => key.toLowerCase()))
  return sure.size > 1 && !now.some((key: string): boolean => sure.has(key.toLowerCase()))
}

/** Gives for each edited item the position that it would have in the base, if it has stayed behind its neighbour. */
export function slotsOf(origins: Pairing['origins']): number[] {
  let slot = -1
  return origins.map((origin: number | undefined): number => {
    slot = origin ?? slot + 1
    return slot
  })
}

/** Adds up how far apart the numbers in two items are. For placed objects, that is mostly their distance. */
function distance({ fields: old }: Tree, { fields: now }: Tree): number {
  let sum = 0
  for (const [name, { value }] of old ?? []) {
    const other = now?.get(name)?.value
    if (value !== other) sum += Math.abs(Number(value) - Number(other)) || 0
  }
  return sum
}

/**
 * Lists all pairs, starting with those that share the most parts. Of equally good ones, those come first that have
 * hardly moved, then those that have kept their place in the list, and then the nearest.
 */
function likeliestFirst(
  left: number[],
  right: number[],
  base: readonly Tree[],
  edited: readonly Tree[],
  slots: readonly number[],
): number[][] {
  const parts = right.map((to: number): string[] => partsOf(edited[to]))
  const scored = left.flatMap((from: number, i: number): number[][] => {
    const own = new Set(partsOf(base[from]))
    return right.map((to: number, j: number): number[] => {
      const far = distance(base[from], edited[to])
      const rank = far > 0 && far < NEAR ? far : slots[to] === from ? NEAR : NEAR + 1 + far
      return [from, to, parts[j].filter((part) => own.has(part)).length, rank, Math.abs(i - j)]
    })
  })
  return scored.sort((a: number[], b: number[]): number => b[2] - a[2] || a[3] - b[3] || a[4] - b[4])
}

/** Gives the positions of a longest run of rising numbers, which need not be neighbours. */
export function longestRising(numbers: readonly (number | undefined)[]): Set<number> {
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
