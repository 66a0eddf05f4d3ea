import { join, resolve } from 'node:path'
import { InputError } from '@modbuild/contract'
import { kindOf, type Machine, readIfPresent, thisMachine } from './machine.ts'

export interface FoundFolder {
  /** The path is absolute. */
  readonly path: string
  /** Says what led to the folder: a variable's name, `Steam`, `GOG` and the like. */
  readonly via: string
}

const NAME = 'Neverwinter Nights'
const GOG_NAME = 'Neverwinter Nights Enhanced Edition'
const FLATPAK_HOME = '.var/app/com.valvesoftware.Steam'
const SHELL_FOLDERS = 'HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\User Shell Folders'
/** Beamdog gives these numbers to the development build and the stable build. */
const BEAMDOG_BUILDS = ['00829', '00785']

/**
 * Finds the install or dedicated server of NWN:EE. A `NWN_ROOT` that holds neither is an error: falling back to another
 * copy would build against data that the user did not choose.
 */
export function findInstall(overrides?: Partial<Machine>): FoundFolder | undefined {
  const machine = thisMachine(overrides)
  const chosen = machine.env.NWN_ROOT
  if (chosen) {
    if (holdsGame(chosen)) return { path: resolve(chosen), via: 'NWN_ROOT' }
    throw new InputError('game/bad-root', `NWN_ROOT is "${chosen}", which has no "data" folder`, {
      hint: 'Set it to the folder of the game or of a dedicated server, or unset it.',
    })
  }
  for (const place of installPlaces(machine)) if (holdsGame(place.path)) return place
  return undefined
}

/** Yields the places where an install may be, best first. The registry is read only when all else has failed. */
export function* installPlaces(machine: Machine): Generator<FoundFolder> {
  const { platform, home } = machine
  for (const steam of steamFolders(machine)) yield* steamPlaces(steam)
  yield* beamdogPlaces(machine)
  const gog = platform === 'win32' ? join(programFiles(machine), 'GOG Galaxy/Games') : join(home, 'GOG Games')
  yield { path: join(gog, GOG_NAME), via: 'GOG' }
  // GOG's Linux installer puts the game one level down.
  if (platform === 'linux') yield { path: join(gog, GOG_NAME, 'game'), via: 'GOG' }
  if (platform === 'linux') yield { path: '/nwn/data', via: 'nwserver container' }
  if (platform !== 'win32') return

  const steam = machine.readRegistry('HKLM\\SOFTWARE\\WOW6432Node\\Valve\\Steam', 'InstallPath')
  if (steam) yield* steamPlaces(steam)
  const path = machine.readRegistry('HKLM\\SOFTWARE\\WOW6432Node\\GOG.com\\Games\\1097893768', 'path')
  if (path) yield { path, via: 'GOG' }
}

/** Finds the folder of the user's `modules`, `hak` and `tlk`. One that a variable names need not exist yet. */
export function findUserDir(overrides?: Partial<Machine>): FoundFolder | undefined {
  const machine = thisMachine(overrides)
  for (const via of ['NWN_HOME', 'NWN_USER_DIRECTORY']) {
    const path = machine.env[via]
    if (path) return { path: resolve(path), via }
  }
  const path = userDirPlaces(machine).find((place) => kindOf(place) === 'folder')
  return path === undefined ? undefined : { path, via: 'usual place' }
}

/** Lists the places where the user folder may be. The game would make it at the first. */
export function userDirPlaces({ platform, env, home, readRegistry }: Machine): string[] {
  if (platform === 'darwin') return [join(home, 'Documents', NAME)]
  if (platform === 'win32') {
    // OneDrive and users move Documents. The game follows, and a folder at the old place is only a leftover.
    const documents = readRegistry(SHELL_FOLDERS, 'Personal')
    if (documents) return [join(documents, NAME)]
    return [home, env.OneDrive || join(home, 'OneDrive')].map((folder) => join(folder, 'Documents', NAME))
  }
  return [join(home, '.local/share', NAME), join(home, FLATPAK_HOME, '.local/share', NAME)]
}

function holdsGame(path: string): boolean {
  return kindOf(join(path, 'data')) === 'folder'
}

function programFiles({ env }: Machine): string {
  return env['PROGRAMFILES(X86)'] || env['ProgramFiles(x86)'] || 'C:\\Program Files (x86)'
}

function steamFolders(machine: Machine): string[] {
  if (machine.platform === 'win32') return [join(programFiles(machine), 'Steam')]
  if (machine.platform === 'darwin') return [join(machine.home, 'Library/Application Support/Steam')]
  const folders = ['.local/share/Steam', '.steam/steam', `${FLATPAK_HOME}/.local/share/Steam`]
  return folders.map((path) => join(machine.home, path))
}

function* steamPlaces(steam: string): Generator<FoundFolder> {
  const inLibrary = (library: string): FoundFolder => ({ path: join(library, 'steamapps/common', NAME), via: 'Steam' })
  yield inLibrary(steam)
  // Steam lists its other libraries as `"path" "D:\\Games"` today, and as `"1" "D:\\Games"` before 2021.
  const list = readIfPresent(join(steam, 'steamapps/libraryfolders.vdf')) ?? ''
  for (const [, quoted] of list.matchAll(/^\s*"(?:path|\d+)"[ \t]+"(.*[/\\].*)"/gm)) {
    yield inLibrary(quoted.replace(/\\(.)/g, '$1'))
  }
}

function* beamdogPlaces({ platform, env, home }: Machine): Generator<FoundFolder> {
  const settings =
    platform === 'win32'
      ? env.APPDATA || join(home, 'AppData/Roaming')
      : join(home, platform === 'darwin' ? 'Library/Application Support' : '.config')
  for (const folder of beamdogFolders(readIfPresent(join(settings, 'Beamdog Client/settings.json')))) {
    for (const build of BEAMDOG_BUILDS) yield { path: join(folder, build), via: 'Beamdog Client' }
  }
}

function beamdogFolders(settings: string | undefined): string[] {
  if (settings === undefined) return []
  try {
    const { folders } = JSON.parse(settings)
    return Array.isArray(folders) ? folders.filter((folder) => typeof folder === 'string') : []
  } catch {
    // Another program's damaged file is no reason to stop a build.
    return []
  }
}

export interface InstallInfo {
  /** This is the first line of `databuild.txt`. */
  readonly build?: string
  /** This is the absolute path of the game's program. A dedicated server has none. */
  readonly client?: string
  readonly server?: string
}

const PROGRAMS: Readonly<Record<string, readonly [client: string, server: string]>> = {
  win32: ['win32/nwmain.exe', 'win32/nwserver.exe'],
  darwin: ['macos/nwmain.app/Contents/MacOS/nwmain', 'macos/nwserver-macos'],
  linux: ['linux-x86/nwmain-linux', 'linux-x86/nwserver-linux'],
  'linux arm64': ['linux-arm64/nwmain-linux', 'linux-arm64/nwserver-linux'],
}

/** Says which build of NWN:EE a folder holds, and which of its programs this system can start. */
export function installInfo(
  root: string,
  platform: NodeJS.Platform = process.platform,
  arch: string = process.arch,
): InstallInfo {
  const [client, server] = (PROGRAMS[`${platform} ${arch}`] ?? PROGRAMS[platform] ?? PROGRAMS.linux)
    .map((program) => join(root, 'bin', program))
    .map((path) => (kindOf(path) === 'file' ? path : undefined))
  const build = readIfPresent(join(root, 'databuild.txt'))?.trim().split(/\r?\n/)[0]
  return { build: build || undefined, client, server }
}
