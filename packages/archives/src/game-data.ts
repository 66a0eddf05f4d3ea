import { dirname, join } from 'node:path'
import { type Disk, InputError, type Settings } from '@modbuild/contract'
import { type GameProfile, profileOf } from '@modbuild/games'
import {
  type Container,
  erfContainer,
  folderContainer,
  keyContainer,
  type LayeredLibrary,
  layeredLibrary,
  treeContainer,
  vppContainer,
  zipContainer,
} from './containers.ts'
import { findPath, findPathIn } from './find-path.ts'

export interface GameData extends LayeredLibrary {
  /** The path is kept as it was given. */
  readonly path: string
  readonly form: 'install' | 'archive' | 'folder'
}

type Opened = [form: GameData['form'], containers: Container[]]

/** The strongest comes first: those of NWN:EE, and then those at the top of the original NWN and of KotOR. */
const KEY_FILES = [
  ...['nwn_retail_loc', 'nwn_retail', 'nwn_base_loc', 'nwn_base'].map((name) => `data/${name}.key`),
  ...['xp3patch', 'xp3', 'xp2patch', 'xp2', 'xp1patch', 'xp1', 'patch', 'chitin'].map((name) => `${name}.key`),
]

/**
 * Opens one library for each path, in order: `game`, `game2`, and so on. A path is absolute, and is an install,
 * an archive (ERF, KEY or zip) or a folder of loose files.
 */
export function openGameData(paths: readonly string[], disk: Disk, settings: Settings = {}): GameData[] {
  const profile = profileOf(settings)
  return paths.map((path, index) => {
    const [form, containers] = openPath(path, disk, profile)
    return { ...layeredLibrary('game', index === 0 ? 'game' : `game${index + 1}`, containers), path, form }
  })
}

function openPath(path: string, disk: Disk, profile: GameProfile): Opened {
  const stats = disk.stat(path)
  if (!stats) {
    throw new InputError('game/no-data', `The game data at "${path}" does not exist`, {
      // Without a file, each task that needs the data would report this under its own source.
      file: path,
      hint: 'Give the folder of the game or of a dedicated server, an archive, or a folder of loose files.',
    })
  }
  if (profile.saintsRow) return openSaintsRowData(path, stats.isFolder, disk)
  if (stats.isFolder && profile.features.nestedFolders) return openNwn2Folder(path, disk, profile)
  if (stats.isFolder) {
    const install = installContainers(path, disk, profile)
    return install ? ['install', install] : ['folder', [folderContainer(path, disk)]]
  }
  if (/\.zip$/i.test(path)) return ['archive', [zipContainer(path, disk)]]
  // BIF names are relative to the game's folder, which is the KEY's own or, in NWN:EE, the one above.
  const roots = [dirname(path), dirname(dirname(path))]
  if (/\.key$/i.test(path)) return ['archive', [keyContainer(path, roots, disk, profile)]]
  return ['archive', [erfContainer(path, disk, profile)]]
}

/**
 * The user's `override` and `development` folders are left out on purpose, though the game reads them: they differ
 * between machines, and `development` holds our own earlier output.
 */
function installContainers(root: string, disk: Disk, profile: GameProfile): Container[] | undefined {
  // Always English, the one language that every install has, so that a build does not depend on the player's choice.
  const language = findPath(root, 'lang/en', disk)
  const roots = language === undefined ? [root] : [language, root]
  const keys = KEY_FILES.flatMap((name) => findPathIn(roots, name, disk) ?? [])
  if (keys.length === 0 && (language === undefined || findPath(root, 'data', disk) === undefined)) return undefined
  const overrides = ['lang/en/data/ovr', 'ovr'].flatMap((name) => findPath(root, name, disk) ?? [])
  return [
    ...overrides.map((path) => folderContainer(path, disk)),
    ...keys.map((path) => keyContainer(path, roots, disk, profile)),
  ]
}

/** The later games keep their archives here. Those of Saints Row 2 lie beside the executable. */
const VPP_FOLDER = 'packfiles/pc/cache'

/**
 * Opens an archive, a folder of loose files, or an install, where patch archives beat the rest. Loose files beside
 * the archives come last, though the later games prefer them, since that is where our own earlier output is put.
 */
function openSaintsRowData(path: string, isFolder: boolean, disk: Disk): Opened {
  if (!isFolder) return ['archive', [vppContainer(path, disk)]]
  const folder = findPath(path, VPP_FOLDER, disk) ?? path
  const names = disk.list(folder).filter((name) => /\.vpp_pc$/i.test(name))
  const isPatch = (name: string): boolean => /^patch/i.test(name)
  const ranked = [...names.filter(isPatch), ...names.filter((name) => !isPatch(name))]
  const archives = ranked.map((name) => vppContainer(join(folder, name), disk))
  return [archives.length > 0 ? 'install' : 'folder', [...archives, folderContainer(path, disk)]]
}

/** The strongest comes first. The Enhanced Edition lays its own archives over the original's. */
const DATA_FOLDERS = ['Enhanced/Data', 'Data']

/** Opens an install, or else a folder of loose files and zips, such as an install's `Data`. */
function openNwn2Folder(path: string, disk: Disk, profile: GameProfile): Opened {
  const zips = DATA_FOLDERS.flatMap((name) => findPath(path, name, disk) ?? []).flatMap((data) => zipsIn(data, disk))
  if (zips.length === 0) return ['folder', [treeContainer(path, disk, profile), ...zipsIn(path, disk)]]
  const override = findPath(path, 'override', disk)
  return ['install', override === undefined ? zips : [treeContainer(override, disk, profile), ...zips]]
}

/** Zips have names like `NWN2_Models_X1_v121.zip`. A later expansion wins, and within one, a later patch. */
function zipsIn(folder: string, disk: Disk): Container[] {
  const number = (name: string, pattern: RegExp): number => Number(pattern.exec(name)?.[1] ?? 0)
  const rank = (name: string): number => number(name, /_x(\d)[._]/i) * 1e6 + number(name, /_v(\d{1,5})/i)
  return disk
    .list(folder)
    .filter((name) => /^[^.].*\.zip$/i.test(name))
    .sort((a, b) => rank(b) - rank(a))
    .map((name) => zipContainer(join(folder, name), disk))
}

/** Gives the paths in the setting `gameData`. */
export function gameDataOf(settings: Settings): readonly string[] {
  return (settings.gameData ?? []) as readonly string[]
}
