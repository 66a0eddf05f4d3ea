import { DEFINES, type LinkContext } from '@modbuild/contract'

/** A pattern with fewer letters and digits than this, such as `*_*`, says next to nothing about the names that it makes. */
const FEWEST_LETTERS = 3

/** The names that scripts put together when they run. In a pattern, `*` stands for any text. */
export class Patterns {
  /** Some script makes names of which nothing is known. */
  readonly isOpen: boolean
  readonly #telling: readonly (readonly string[])[]

  /** `meanings` are those of the parameters that are given the names. */
  constructor(context: LinkContext, meanings: readonly string[]) {
    const all = meanings.flatMap((meaning) => [...context.names(`${DEFINES}pattern of a ${meaning}`)])
    const telling = all.filter((pattern) => pattern.replace(/[\W_]/g, '').length >= FEWEST_LETTERS)
    this.isOpen = telling.length < all.length
    this.#telling = telling.map((pattern) => pattern.split('*'))
  }

  mayMake(name: string): boolean {
    return this.#telling.some((pieces) => fits(name, pieces))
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
