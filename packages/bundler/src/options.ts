import type { GameId } from '@modbuild/games'

/** Paths count from the bundler's root. */
export interface Options {
  /** The mod's folder, or one inside it. The bundler's root unless given. */
  readonly root?: string
  /** Targets or groups. Those that `modbuild` alone would build unless given. */
  readonly targets?: readonly string[]
  /** `check` writes no outputs. `off` needs no config, and reads each imported file by itself. */
  readonly mode?: 'build' | 'check' | 'off'
  /** The rest are the command line's flags. */
  readonly out?: string
  readonly game?: GameId
  readonly gameData?: readonly string[]
  readonly cacheDir?: string
  readonly jobs?: number
  readonly strict?: boolean
  readonly frozen?: boolean
}
