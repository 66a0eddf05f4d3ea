import data from '../../../../schemas/script-parameters.json' with { type: 'json' }

/** What an argument stands for. `schemas/script-parameters.schema.json` explains the keys. */
export interface Meaning {
  readonly kind: string
  readonly extension?: string
  readonly defines?: boolean
  readonly within?: string
}

/** The constant that is given at the position `by` picks the meaning. */
export interface MeaningChoice {
  readonly by: number
  readonly meanings: Readonly<Record<string, string>>
  readonly otherwise?: string
}

/** The meanings of a function's parameters, by their positions. Those count from 1. */
export type ParameterMeanings = Readonly<Record<string, string | MeaningChoice>>

/** The setting `scripts.parameters` has this form. */
export type ParameterTable = Readonly<Record<string, ParameterMeanings>>

export const MEANINGS: Readonly<Record<string, Meaning>> = data.meanings

const BUILT_IN: ParameterTable = data.functions

/** Says what a function's parameters name. What the config declares for a function replaces what is built in. */
export function parameterMeanings(functionName: string, declared: ParameterTable = {}): ParameterMeanings | undefined {
  const table = Object.hasOwn(declared, functionName) ? declared : BUILT_IN
  return Object.hasOwn(table, functionName) ? table[functionName] : undefined
}
