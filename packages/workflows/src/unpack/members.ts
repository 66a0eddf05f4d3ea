import { basename } from 'node:path'
import { diskSource, type Erf, plainDisk, readErf } from '@modbuild/archives'
import { type Diagnostic, type Location, usageError } from '@modbuild/contract'
import { isStrayFile } from '@modbuild/files'
import { checkResourceName, GAME_IDS, type GameId, gameProfile } from '@modbuild/games'
import { gameOfFolder, hiddenCopies, looseResources } from '../inspect/module-folder.ts'

/** What is being unpacked: an archive, a folder of loose resources, or a talk table. */
export interface Members {
  /** The keys are lower-case names, which are safe as file names. */
  readonly locations: ReadonlyMap<string, Location>
  readonly game: GameId
  readonly diagnostics: readonly Diagnostic[]
}

/** With no game given, the archive's layout and type ids suggest one. */
export function openMembers(path: string, game: GameId | undefined): Members {
  if (plainDisk.stat(path)?.isFolder) return folderMembers(path, game ?? gameOfFolder(path))
  if (/\.tlk$/i.test(path)) {
    const locations = new Map([[basename(path).toLowerCase(), { path }]])
    return { locations, game: game ?? gameProfile().id, diagnostics: [] }
  }
  const source = diskSource(path, plainDisk)
  const first = readErf(source, game && gameProfile(game))
  const { members, profile } = game ? first : readErf(source, gameProfile(likeliestGame(first)))
  const locations = new Map<string, Location>()
  const diagnostics: Diagnostic[] = []
  for (const { name, offset, size } of members) {
    const earlier = locations.get(name)
    if (!earlier) locations.set(name, { path, offset, size })
    else if (!plainDisk.read(earlier).equals(source.read(offset, size))) {
      const message = `The archive holds ${name} twice, with different content. Only the first is unpacked.`
      diagnostics.push({ severity: 'warning', code: 'unpack/duplicate', message, file: path })
    }
  }
  return { locations, game: profile.id, diagnostics }
}

/** An archive is a type of resource too, so the game's `modules` or `hak` folder would be copied into the sources. */
function refuseFolderOfArchives(path: string, names: readonly string[]): void {
  const archive = names.find((name) => /\.(mod|hak|nwm)$/.test(name))
  if (archive === undefined || names.includes('module.ifo') || names.includes('campaign.cam')) return
  throw usageError('bad-call', `"${path}" is a folder of archives.`, `Name one of them, such as ${archive}.`)
}

function folderMembers(path: string, game: GameId): Members {
  const folder = looseResources(path, gameProfile(game))
  refuseFolderOfArchives(path, [...folder.names()])
  const locations = new Map<string, Location>()
  const diagnostics = gameProfile(game).features.nestedFolders ? hiddenCopies(folder) : []
  for (const name of folder.names()) {
    const location = isStrayFile(name) ? undefined : folder.locate(name)
    const problem = location && checkResourceName(name, gameProfile(game))
    if (problem) {
      const message = `This is no resource, and is not unpacked: ${problem.message}.`
      diagnostics.push({ severity: 'info', code: 'unpack/not-a-resource', message, file: location?.path })
    } else if (location) locations.set(name, location)
  }
  return { locations, game, diagnostics }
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
