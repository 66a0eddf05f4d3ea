import { basename, join } from 'node:path'
import { diskSource, openGameData, plainDisk } from '@modbuild/archives'
import {
  type Diagnostic,
  firstFew,
  InputError,
  type Location,
  type OpenedArchive,
  type Plugin,
  unlessFaulty,
  usageError,
} from '@modbuild/contract'
import { isStrayFile } from '@modbuild/files'
import { checkResourceName, GAME_IDS, type GameId, gameProfile } from '@modbuild/games'
import { formatsOf, inputPath, type Setup } from '@modbuild/workspace'
import { HEAD_BYTES } from '../inspect/inspect.ts'
import { gameOfFolder, hiddenCopies, looseResources } from '../inspect/module-folder.ts'

const SAINTS_ROW_FILE = /\.(xtbl|le_strings|cxt|(asm|str2|peg)_pc)$/i

/** What is being unpacked: an archive, a folder of loose resources, or a talk table. */
export interface Members {
  /** The keys are lower-case names, which are safe as file names. */
  readonly locations: ReadonlyMap<string, Location>
  readonly game: GameId
  readonly diagnostics: readonly Diagnostic[]
  readonly isResource?: boolean
}

/** With no game given, the archive's layout and type ids suggest one. `plugins` are the project's own. */
export function openMembers(path: string, setup: Setup, plugins?: readonly Plugin[]): Members {
  const { game } = setup
  if (plainDisk.stat(path)?.isFolder) {
    const hasTables = plainDisk.list(path).some((name) => SAINTS_ROW_FILE.test(name))
    return !game && hasTables ? tableFolderMembers(path, setup) : folderMembers(path, game ?? gameOfFolder(path))
  }
  if (/\.tlk$/i.test(path)) {
    const locations = new Map([[basename(path).toLowerCase(), { path }]])
    return { locations, game: game ?? gameProfile().id, diagnostics: [] }
  }
  const { members, game: found, isResource } = openByFormat(path, game, plugins)
  const locations = new Map<string, Location>()
  const diagnostics: Diagnostic[] = []
  for (const { name, location } of members) {
    // A user's plugin may give any name, and none may lead out of the folder.
    if (/[/\\:\0]|^\.*$/.test(name)) throw new InputError('archive/corrupt', `"${name}" is not a plain file name`)
    const earlier = locations.get(name)
    if (!earlier) locations.set(name, location)
    else if (!plainDisk.read(earlier).equals(plainDisk.read(location))) {
      const message = `The archive holds ${name} twice, with different content. Only the first is unpacked.`
      diagnostics.push({ severity: 'warning', code: 'unpack/duplicate', message, file: path })
    }
  }
  const chosen = game ?? gameProfile(found as GameId | undefined).id
  const owner = gameProfile(found as GameId | undefined)
  if (found !== undefined && !owner.plugins.some((name) => gameProfile(chosen).plugins.includes(name))) {
    const message = `${basename(path)} is an archive of ${owner.title}, and not of ${gameProfile(chosen).title}.`
    throw usageError('bad-call', message, `Add --game ${found}, and unpack it outside this project.`)
  }
  return { locations, game: chosen, diagnostics, isResource }
}

function openByFormat(path: string, game?: GameId, plugins?: readonly Plugin[]): OpenedArchive {
  const formats = formatsOf(plugins).filter((format) => format.openArchive)
  const head = diskSource(path, plainDisk).read(0, HEAD_BYTES).toString('latin1')
  const name = basename(path).toLowerCase()
  const format = formats.find((each) => each.hasSignature?.(head)) ?? formats.find((each) => each.hasName(name))
  if (format?.openArchive) return format.openArchive(path, game)
  throw new InputError('archive/unsupported', 'This is not an archive that modbuild can unpack', { file: path })
}

/** The members of a resource can only go into a plain folder, since no target packs them. */
export function refuseResource(path: string, { isResource }: Members): void {
  if (!isResource) return
  const name = basename(path)
  const hint = `To edit its files, run "modbuild unpack ${name} --to src/${name}". A build packs that folder again.`
  throw usageError('bad-call', `${name} is one resource of a mod, and not a whole mod.`, hint)
}

/** An archive is a type of resource too, so the game's `modules` or `hak` folder would be copied into the sources. */
function refuseFolderOfArchives(path: string, names: readonly string[]): void {
  const archive = names.find((name) => /\.(mod|hak|nwm)$/.test(name))
  if (archive === undefined || names.includes('module.ifo') || names.includes('campaign.cam')) return
  throw usageError('bad-call', `"${path}" is a folder of archives.`, `Name one of them, such as ${archive}.`)
}

/** The three games have the same kinds of loose files, so only an archive among them or in the game data tells. */
function tableFolderMembers(path: string, setup: Setup): Members {
  const paths = [path, ...(setup.gameData ?? []).map((data) => inputPath(setup, data))]
  const [first] = GAME_IDS.filter((id) => gameProfile(id).saintsRow)
  const archives = openGameData(paths, plainDisk, { game: first })
    .flatMap(({ containers }) => containers.map((container) => container.path))
    .concat(plainDisk.list(path).map((name) => join(path, name)))
  const archive = archives.find((each) => /\.(vpp|str2)_pc$/i.test(each))
  const game =
    archive === undefined ? undefined : (unlessFaulty(() => openByFormat(archive).game) as GameId | undefined)
  const members = folderMembers(path, game ?? first)
  if (game) return members
  const message = `This folder does not say which Saints Row game it is for, so it is taken to be ${gameProfile(first).title}.`
  const hint = 'For another game, add --game srtt or --game sriv.'
  const guess = { severity: 'warning', code: 'unpack/game-guessed', message, hint } as const
  return { ...members, diagnostics: [guess, ...members.diagnostics] }
}

/** The games of Saints Row read no subfolders, but a mod's download often has some, with options to choose from. */
function skippedFolders(path: string): Diagnostic[] {
  const names = plainDisk
    .list(path)
    .filter((name) => !name.startsWith('.') && plainDisk.stat(join(path, name))?.isFolder)
  if (names.length === 0) return []
  const message = `The folders in ${basename(path)} are not unpacked: ${firstFew(names, 5)}.`
  return [
    { severity: 'warning', code: 'unpack/not-a-resource', message, hint: 'Unpack each one that you want by itself.' },
  ]
}

function folderMembers(path: string, game: GameId): Members {
  const folder = looseResources(path, gameProfile(game))
  refuseFolderOfArchives(path, [...folder.names()])
  const locations = new Map<string, Location>()
  const diagnostics = gameProfile(game).features.nestedFolders ? hiddenCopies(folder) : []
  if (gameProfile(game).saintsRow) diagnostics.push(...skippedFolders(path))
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
