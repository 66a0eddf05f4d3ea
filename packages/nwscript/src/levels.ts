/** The official compiler's `-O`. Every level folds constants, and each does all that the one before it does. */
export type Level = 0 | 1 | 2 | 3

export const LEVELS: readonly Level[] = [0, 1, 2, 3]

/** The game and the toolset compile at this level. */
export const DEFAULT_LEVEL: Level = 1

/** Each optimisation is on from this level up. */
export const FROM_LEVEL = { dropsFunctions: 1, dropsBranches: 2, meldsInstructions: 3 } as const
