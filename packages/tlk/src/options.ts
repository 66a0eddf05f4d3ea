import { type FormatOptions, gameProfile, modEncodings } from '@modbuild/games'
import { type Encoding, getEncoding } from '@modbuild/io'
import type { Tlk, TlkVersion } from './model.ts'

export interface TextSettings extends FormatOptions {
  /** If this is set, JSON is read as nwn_tlk reads it: all languages have one code page, and nothing is refused. */
  readonly lenient?: boolean
}

export function usualVersion({ game }: TextSettings): TlkVersion {
  const { storesFileNames, tlkVersion } = gameProfile(game)
  return storesFileNames ? 'V0.2' : tlkVersion
}

export function encodingOf({ version, language }: Omit<Tlk, 'entries'>, settings: TextSettings): Encoding {
  if (version !== 'V3.0') return getEncoding('utf-8')
  const { encoding, languageEncoding } = modEncodings(settings)
  return settings.lenient ? encoding : languageEncoding(language * 2)
}
