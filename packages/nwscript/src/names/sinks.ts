import type { Literal } from '../syntax/ast.ts'
import { MEANINGS, type MeaningChoice, type ParameterMeanings } from './parameters.ts'
import { isParameter, type Part } from './texts.ts'

/** Something that a function does with a name. The parts refer to the function's own parameters. */
export interface Sink {
  readonly meaning: string | MeaningChoice
  readonly name: readonly Part[]
  /** The name that this one counts within, or the constant that picks the meaning. */
  readonly other?: readonly Part[]
  /** The name is one of several that are tried, so it need not exist. */
  readonly isGuess?: boolean
  readonly literal?: Literal
  readonly isCopiedTag?: boolean
}

export function sinksFrom(table: ParameterMeanings): Sink[] {
  return Object.entries(table).flatMap(([position, meaning]): Sink | [] => {
    const name = [Number(position) - 1]
    if (typeof meaning !== 'string') return { meaning, name, other: [meaning.by - 1] }
    if (!MEANINGS[meaning]) return []
    const { within } = MEANINGS[meaning]
    if (within === undefined) return { meaning, name }
    const owner = Object.keys(table).find((other) => table[other] === within)
    return owner === undefined ? [] : { meaning, name, other: [Number(owner) - 1] }
  })
}

/** The name is left open by a function, for its callers to give. */
export function isOpen({ meaning, name, other }: Sink): boolean {
  return name.some(isParameter) || (typeof meaning === 'string' && !!other?.some(isParameter))
}
