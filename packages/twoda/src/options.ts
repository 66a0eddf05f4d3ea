import { type GameId, gameProfile } from '@modbuild/games'
import { type Encoding, getEncoding } from '@modbuild/io'
import type { TableFormat } from './model.ts'

export interface TableSettings {
  readonly game?: GameId
  /** The mod's code page. It stands in for the game's usual one. */
  readonly encoding?: string
}

export interface TableOptions {
  /** What is written. */
  readonly format: TableFormat
  readonly encoding: Encoding
  /** For a file that is not valid UTF-8, where UTF-8 was expected. */
  readonly fallback: Encoding
}

const BINARY_GAMES: readonly GameId[] = ['kotor', 'kotor2', 'jade']

/** `resource` is the table's file name. */
export function tableOptions(resource: string, { game, encoding }: TableSettings = {}): TableOptions {
  const profile = gameProfile(game)
  const own = getEncoding(encoding ?? profile.defaultEncoding)
  return {
    format: /\.gda(\.|$)/i.test(resource) ? 'GDA' : BINARY_GAMES.includes(profile.id) ? 'V2.b' : 'V2.0',
    encoding: own,
    fallback: own.name === 'utf-8' ? getEncoding(profile.fallbackEncoding ?? 'windows-1252') : own,
  }
}
