import { InputError } from '@modbuild/contract'
import { GAME_IDS, gameProfile, isGameId, type ModEncodings, modEncodings } from '@modbuild/games'
import type { Blueprint } from './blueprint/blueprint.ts'
import type { GffVersion } from './model.ts'

export interface GffSettings {
  readonly game?: string
  /** This is the mod's code page. It stands in for the game's usual one. */
  readonly encoding?: string
  /** Prints JSON and NWNT as `nasher unpack` does, with floats rounded to this many decimals. That loses data. */
  readonly nasherDecimals?: number
  /** Reads JSON and NWNT as nasher does, with warnings in place of errors. `nasherDecimals` implies it. */
  readonly lenient?: boolean
}

/**
 * These are the facts that a text form needs and does not state. JSON and NWNT use `encoding` for every text that it
 * can hold. XML uses it for strings without a language.
 */
export interface TextOptions extends Pick<GffSettings, 'nasherDecimals' | 'lenient'>, Omit<ModEncodings, 'fallback'> {
  /** Prints each language of JSON and NWNT in its own code page, although nasher would garble that. */
  readonly keepsLanguages?: boolean
  /** A source that names no version gets this one. */
  readonly version: GffVersion
  /** The strings of a V4.0 file get this encoding if its XML names none. The default is UTF-16. */
  readonly v4Encoding?: string
  /** A longer resref gets a warning. */
  readonly nameLimit: number
  /** The field schemas describe this game. */
  readonly hasFieldSchemas?: boolean
  /** A blueprint in YAML needs this. It brings its own codec, so that other forms never load that. */
  readonly blueprint?: Blueprint
}

export function blueprintIn({ blueprint }: TextOptions): Blueprint {
  if (blueprint) return blueprint
  const hint = 'Its name must say its type, as goblin.utc.yaml does.'
  throw new InputError('gff/cannot-hold', 'YAML can hold only a blueprint or a journal', { hint })
}

export function textOptions({ game, encoding, nasherDecimals, lenient }: GffSettings = {}): TextOptions {
  if (game !== undefined && !isGameId(game)) {
    throw new InputError('gff/unknown-game', `"${game}" is not a game with GFF files`, {
      hint: `These are: ${GAME_IDS.join(', ')}.`,
    })
  }
  const profile = gameProfile(game)
  const encodings = modEncodings({ game, encoding })
  return {
    encoding: encodings.encoding,
    languageEncoding: encodings.languageEncoding,
    version: profile.gffVersion,
    nameLimit: profile.nameLimit,
    hasFieldSchemas: profile.features.nwnRules,
    nasherDecimals,
    lenient: lenient ?? nasherDecimals !== undefined,
  }
}
