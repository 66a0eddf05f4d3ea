import { groupBy } from '@modbuild/contract'

/** Past this many comparisons, items are simply paired in order. That gives a longer diff, and the same values. */
const TABLE_LIMIT = 4_000_000

/**
 * Gives for each item of `after` the index in `before` that it comes from, or `undefined` if it is new. As many equal
 * items as can be are paired first, and then those between them in order.
 */
export function align(before: readonly string[], after: readonly string[]): (number | undefined)[] {
  const origins = new Array<number | undefined>(after.length).fill(undefined)
  let [from, to] = [0, 0]
  for (const [i, j] of [...equalPairs(before, after), [before.length, after.length]]) {
    while (from < i && to < j) origins[to++] = from++
    if (j < after.length) origins[j] = i
    from = i + 1
    to = j + 1
  }
  return origins
}

/** Pairs each text of `a` with the first equal one of `b` that is still free, wherever that is. */
export function pairAnywhere(
  a: readonly (string | undefined)[],
  b: readonly (string | undefined)[],
): [number, number][] {
  const free = groupBy([...b.keys()].reverse(), (index: number): string | undefined => b[index])
  return a.flatMap((text: string | undefined, index: number): [number, number][] => {
    const partner = text === undefined ? undefined : free.get(text)?.pop()
    return partner === undefined ? [] : [[index, partner]]
  })
}

/** Gives the positions of as many equal texts as can be paired without crossing. It gives none for huge lists. */
export function equalPairs(a: readonly string[], b: readonly string[]): [number, number][] {
  if (a.length * b.length > TABLE_LIMIT) return []
  const width = b.length + 1
  /** This is the length of the longest common subsequence from each two positions on. */
  const longest = new Uint16Array((a.length + 1) * width)
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      const at = i * width + j
      longest[at] = a[i] === b[j] ? longest[at + width + 1] + 1 : Math.max(longest[at + width], longest[at + 1])
    }
  }
  const pairs: [number, number][] = []
  for (let [i, j] = [0, 0]; i < a.length && j < b.length; ) {
    if (a[i] === b[j]) pairs.push([i++, j++])
    else if (longest[(i + 1) * width + j] >= longest[i * width + j + 1]) i++
    else j++
  }
  return pairs
}
