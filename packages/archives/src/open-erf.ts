import type { OpenedArchive } from '@modbuild/contract'
import { GAME_IDS, type GameId, gameProfile } from '@modbuild/games'
import { type Erf, readErf } from './erf-reader.ts'
import { diskSource, plainDisk } from './source.ts'

/** Opens an ERF or a RIM archive. With no game given, its layout and its type ids suggest one. */
export function openErf(path: string, game?: string): OpenedArchive {
  const source = diskSource(path, plainDisk)
  const first = readErf(source, game === undefined ? undefined : gameProfile(game as GameId))
  const { members, profile } = game ? first : readErf(source, gameProfile(likeliestGame(first)))
  return {
    members: members.map(({ name, offset, size }) => ({ name, location: { path, offset, size } })),
    game: profile.id,
  }
}

/** Among the games with this kind of archive, it gives the first that knows the most of its type ids. */
function likeliestGame({ profile, members, tag }: Erf): GameId {
  const known = (id: GameId): number => members.filter(({ type = -1 }) => gameProfile(id).extensions.has(type)).length
  const rivals = GAME_IDS.filter((id) => {
    const { erfVersion, resourceTypes } = gameProfile(id)
    return erfVersion === profile.erfVersion && (tag !== 'RIM' || resourceTypes.has('rim'))
  })
  return rivals.reduce((best, id) => (known(id) > known(best) ? id : best), profile.id)
}
