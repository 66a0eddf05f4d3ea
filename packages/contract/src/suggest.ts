import { distance } from 'fastest-levenshtein'
import type { Problem } from './diagnostic.ts'

/** The candidate that `word` is most likely a misspelling of, if any is near enough. Ties go to the first in text order. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = word.toLowerCase()
  let best: string | undefined
  let bestDistance = Math.max(2, Math.floor(wanted.length / 4))
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) > bestDistance) continue
    const apart = distance(wanted, candidate.toLowerCase())
    if (apart >= wanted.length || apart > bestDistance) continue
    if (apart < bestDistance || best === undefined || candidate < best) {
      best = candidate
      bestDistance = apart
    }
  }
  return best
}

/** A hint for a diagnostic about an unknown name. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  return suggesting(word, nearest(word, candidates)).hint
}

/** The hint and the suggestion for a word that was probably meant to be `right`. Spread it into a diagnostic. */
export function suggesting(wrong: string, right: string | undefined): Pick<Problem, 'hint' | 'suggestion'> {
  return right === undefined ? {} : { hint: `Did you mean "${right}"?`, suggestion: [wrong, right] }
}

/** Says whether one slip of the fingers turns `a` into `b`: a letter too many, too few or wrong, or two swapped. */
export function isOneSlip(a: string, b: string): boolean {
  if (a === b || Math.abs(a.length - b.length) > 1) return false
  let start = 0
  while (a[start] === b[start]) start++
  const [restOfA, restOfB] = [a.slice(start), b.slice(start)]
  if (a.length !== b.length) return restOfA.slice(1) === restOfB || restOfA === restOfB.slice(1)
  const isSwap = restOfA[0] === restOfB[1] && restOfA[1] === restOfB[0]
  return restOfA.slice(isSwap ? 2 : 1) === restOfB.slice(isSwap ? 2 : 1)
}
