import { InputError } from '@modbuild/contract'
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

/** Gives the dialect to compile in. It refuses Dragon Age, where even a script that passes would get the wrong bytecode. */
export function compilableDialect(game: string = DEFAULT_GAME, name?: string): Dialect {
  const { title, features } = profileOf({ game })
  if (!features.otherScriptLanguage) return dialectOf(game, name)
  const message = `modbuild cannot compile the scripts of ${title}, which have their own types and bytecode`
  const hint = `Compile them with the game's toolset. To pack .nss and .ncs files as they are, set scripts.skip to '*'.`
  throw new InputError('nss/unsupported-game', message, { hint })
}

export function dialectOf(game: string = DEFAULT_GAME, name?: string): Dialect {
  const { oldCompiler = false, entryParameters = false, engineConstants } = profileOf({ game }).features
  const extensions = name === 'nwnsc'
  const repeatedCases = extensions || oldCompiler
  return { extensions, entryParameters, lacksEngineConstants: !engineConstants, repeatedCases, oldStrings: oldCompiler }
}
