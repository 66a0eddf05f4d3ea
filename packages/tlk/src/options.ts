import { type GameId, gameProfile } from '@modbuild/games'
import { textOptions } from '@modbuild/gff'
import { type Encoding, getEncoding } from '@modbuild/io'
import type { Tlk, TlkVersion } from './model.ts'

export interface TextSettings {
  readonly game?: GameId
  /** The mod's code page. It stands in for the game's usual one. */
  readonly encoding?: string
  /** In a nasher project, JSON is read as nwn_tlk reads it: one code page for all languages, and nothing refused. */
  readonly lenient?: boolean
}

export function usualVersion({ game }: TextSettings): TlkVersion {
  return game === 'jade' ? 'V4.0' : gameProfile(game).storesFileNames ? 'V0.2' : 'V3.0'
}

export function encodingOf({ version, language }: Omit<Tlk, 'entries'>, settings: TextSettings): Encoding {
  if (version !== 'V3.0') return getEncoding('utf-8')
  const options = textOptions(settings)
  return settings.lenient ? options.encoding : options.languageEncoding(language * 2)
}

/** For a sheet that was not saved as Unicode. */
export function sheetFallback({ game, encoding }: TextSettings): Encoding {
  const profile = gameProfile(game)
  const own = getEncoding(encoding ?? profile.defaultEncoding)
  return own.name === 'utf-8' ? getEncoding(profile.fallbackEncoding ?? 'windows-1252') : own
}

const AURORA = { english: 0, french: 1, german: 2, italian: 3, spanish: 4, polish: 5 }
const ASIAN = { korean: 128, 'chinese-traditional': 129, 'chinese-simplified': 130, japanese: 131 }

/** The names that may stand for a language's number. Games that number languages their own way have none. */
export function languageNames({ game }: TextSettings): ReadonlyMap<string, number> {
  if (game === 'witcher' || gameProfile(game).storesFileNames) return new Map()
  return new Map(Object.entries(game === 'jade' ? AURORA : { ...AURORA, ...ASIAN }))
}
