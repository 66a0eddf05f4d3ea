import { DEFAULT_GAME, profileOf } from '@modbuild/games'

export interface Dialect {
  /** `nwnsc -e` adds a preprocessor, and a few forms that the official compiler refuses. */
  readonly extensions?: boolean
  /** NWN2 passes arguments to `main` and `StartingConditional`. */
  readonly entryParameters?: boolean
  /** The machines of the older games cannot load a constant such as `LOCATION_INVALID`. */
  readonly lacksEngineConstants?: boolean
  /** A switch may have two labels for one value. */
  readonly repeatedCases?: boolean
  /** `\n` is the only escape in a string. Any other backslash is dropped, and does not keep a quote from closing it. */
  readonly oldStrings?: boolean
}

export const EXTENSION_HINT =
  'This is an extension of nwnsc. To accept it, set scripts.dialect to "nwnsc", or add -e to the flags in nasher.cfg. ' +
  'For compile, pass --dialect nwnsc.'

export function dialectOf(game: string = DEFAULT_GAME, name?: string): Dialect {
  const { oldCompiler = false, entryParameters = false, engineConstants } = profileOf({ game }).features
  const extensions = name === 'nwnsc'
  const repeatedCases = extensions || oldCompiler
  return { extensions, entryParameters, lacksEngineConstants: !engineConstants, repeatedCases, oldStrings: oldCompiler }
}
