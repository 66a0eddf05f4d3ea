import { DEFINES, type LinkContext } from '@modbuild/contract'

/** A pattern with fewer letters and digits than this, such as `*_*`, says next to nothing about the names that it makes. */
const FEWEST_LETTERS = 3

/** The names that scripts put together when they run. In a pattern, `*` stands for any text. */
export class Patterns {
  readonly #telling: string[][] = []
  readonly #vague: string[][] = []

  /** `meanings` are those of the parameters that are given the names. */
  constructor(context: LinkContext, meanings: readonly string[]) {
    for (const pattern of meanings.flatMap((meaning) => [...context.names(`${DEFINES}pattern of a ${meaning}`)])) {
      const list = pattern.replace(/[\W_]/g, '').length >= FEWEST_LETTERS ? this.#telling : this.#vague
      list.push(pattern.split('*'))
    }
  }

  isLikelyMade(name: string): boolean {
    return this.#telling.some((pieces) => fits(name, pieces))
  }

  /** Some script makes names of which too little is known to rule this one out. */
  couldBeMade(name: string): boolean {
    return this.#vague.some((pieces) => fits(name, pieces))
  }
}

function fits(name: string, pieces: readonly string[]): boolean {
  const last = pieces[pieces.length - 1]
  if (!name.startsWith(pieces[0]) || !name.endsWith(last)) return false
  let at = pieces[0].length
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, at)
    if (found < 0) return false
    at = found + piece.length
  }
  return at <= name.length - last.length
}
