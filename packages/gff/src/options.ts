import { InputError } from '@modbuild/contract'
import { GAME_IDS, gameProfile, isGameId } from '@modbuild/games'
import { type Encoding, getEncoding } from '@modbuild/io'
import type { GffVersion } from './model.ts'

export interface GffSettings {
  readonly game?: string
  /** The mod's code page. It stands in for the game's usual one. */
  readonly encoding?: string
  /** Print JSON and NWNT as `nasher unpack` does, with floats rounded to this many decimals. That loses data. */
  readonly nasherDecimals?: number
  /** Read JSON and NWNT as nasher does, with warnings in place of errors. `nasherDecimals` implies it. */
  readonly lenient?: boolean
}

/** What a text form needs to know and does not say itself. */
export interface TextOptions extends Pick<GffSettings, 'nasherDecimals' | 'lenient'> {
  /** The mod's own. JSON and NWNT use it for every text that it can hold, and XML for strings without a language. */
  readonly encoding: Encoding
  /** By gendered id. */
  languageEncoding(language: number): Encoding
  /** Print each language of JSON and NWNT in its own code page, although nasher would garble that. */
  readonly keepsLanguages?: boolean
  /** Of a source that names none. */
  readonly version: GffVersion
  /** Of the strings of a V4.0 file whose XML names none. UTF-16 unless given. */
  readonly v4Encoding?: string
  /** A longer resref gets a warning. */
  readonly nameLimit: number
}

export function textOptions({ game, encoding, nasherDecimals, lenient }: GffSettings = {}): TextOptions {
  if (game !== undefined && !isGameId(game)) {
    throw new InputError('gff/unknown-game', `"${game}" is not a game with GFF files`, {
      hint: `These are: ${GAME_IDS.join(', ')}.`,
    })
  }
  const profile = gameProfile(game)
  const own = getEncoding(encoding ?? profile.defaultEncoding)
  return {
    encoding: own,
    languageEncoding(language: number): Encoding {
      const name = profile.languageEncodings.get(language >>> 1)
      return name === undefined || name === profile.defaultEncoding ? own : getEncoding(name)
    },
    version: profile.gffVersion,
    nameLimit: profile.nameLimit,
    nasherDecimals,
    lenient: lenient ?? nasherDecimals !== undefined,
  }
}
