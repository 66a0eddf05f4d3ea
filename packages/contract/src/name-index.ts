import { nearest } from './suggest.ts'

/** Up to this many names are all compared with a misspelt one. */
const SMALL = 128
/** In a larger set, only this many are compared on each side of where the misspelt name would sort. */
const WINDOW = 24

function reversed(text: string): string {
  return text.split('').reverse().join('')
}

function around(sorted: readonly string[], word: string): string[] {
  let low = 0
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1
    if (sorted[middle] < word) low = middle + 1
    else high = middle
  }
  return sorted.slice(Math.max(0, low - WINDOW), low + WINDOW)
}

/**
 * Finds the name that was meant, at a cost that does not grow with the number of names. A typing mistake leaves the
 * start or the end of a name alone, so the right one sorts near it, read either forwards or backwards.
 */
export class NameIndex {
  readonly #forwards: readonly string[]
  readonly #backwards: readonly string[]
  /** Maps a name that is spelt backwards to the name. */
  readonly #unreversed = new Map<string, string>()
  readonly #answers = new Map<string, string | undefined>()

  constructor(names: Iterable<string>) {
    this.#forwards = [...new Set(names)].sort()
    if (this.#forwards.length > SMALL) for (const name of this.#forwards) this.#unreversed.set(reversed(name), name)
    this.#backwards = [...this.#unreversed.keys()].sort()
  }

  nearest(word: string): string | undefined {
    if (!this.#answers.has(word)) {
      const candidates =
        this.#forwards.length > SMALL
          ? [
              ...around(this.#forwards, word),
              ...around(this.#backwards, reversed(word)).map((name) => this.#unreversed.get(name) as string),
            ]
          : this.#forwards
      this.#answers.set(word, nearest(word, candidates))
    }
    return this.#answers.get(word)
  }
}
