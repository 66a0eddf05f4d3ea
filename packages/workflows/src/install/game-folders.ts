import { extname, isAbsolute, join } from 'node:path'
import { findPath, movedFolders, plainDisk } from '@modbuild/archives'
import { InputError, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { type GameProfile, type InstallLayout, kindOf, profileOf } from '@modbuild/games'
import type { OpenProject, Setup } from '@modbuild/workspace'

/**
 * Says where things go in a game. A place is a path from `root`, with `/`, and spelled as the disk has it. Its first
 * folder may really lie elsewhere, if `nwn.ini` says so.
 */
export class GameFolders {
  /** The absolute path of the game's folder for mods. */
  readonly root: string
  /** It is false for the folder that the game uses by default. */
  readonly isChosen: boolean
  readonly #layout: InstallLayout
  readonly #moved: ReadonlyMap<string, string>

  constructor(root: string, { install }: GameProfile, isChosen: boolean = true) {
    this.root = root
    this.isChosen = isChosen
    this.#layout = install
    this.#moved = movedFolders(root, plainDisk)
  }

  /** The folder that the options name, or else the config, or else the one that was found on this machine. */
  static rootOf({ userDir }: Setup, { config, project }: OpenProject): string | undefined {
    const configured = userDir === undefined ? config.preferences.installDir : undefined
    return configured ?? (project.settings.userDir as string | undefined)
  }

  static of(setup: Setup, opened: OpenProject): GameFolders {
    const root = GameFolders.rootOf(setup, opened)
    if (root === undefined) {
      const hint = 'Name it with --user-dir. For NWN:EE it is the one that holds modules/ and hak/.'
      throw usageError('no-user-dir', "The game's folder for mods was not found.", hint)
    }
    if (kindOf(root) === 'file') throw usageError('no-user-dir', `"${root}" is a file, and not the game's folder.`)
    const chosen = setup.userDir ?? opened.config.preferences.installDir ?? process.env.NWN_HOME
    return new GameFolders(root, profileOf(opened.project.settings), chosen !== undefined)
  }

  get loose(): string {
    return this.spelled(this.#layout.loose)
  }

  get hot(): string {
    return this.spelled(this.#layout.hot ?? this.#layout.loose)
  }

  get isHotLoose(): boolean {
    return this.#layout.hot === undefined
  }

  placeOf(fileName: string): string {
    return this.spelled(within(this.#layout.outputs?.[extname(fileName).toLowerCase()] ?? '', fileName))
  }

  /** Games ignore case, so a second `Override` or `Mod.hak` beside the first would be a trap. */
  spelled(place: string): string {
    if (place === '') return ''
    const [folder, name, rest] = this.#split(place)
    const found = rest === '' ? folder : findPath(folder, rest, plainDisk)
    if (found !== undefined) return [name, projectPath(folder, found)].filter(Boolean).join('/')
    const slash = place.lastIndexOf('/')
    return slash < 0 ? place : within(this.spelled(place.slice(0, slash)), place.slice(slash + 1))
  }

  pathOf(place: string): string {
    const [folder, , rest] = this.#split(place)
    return join(folder, rest)
  }

  /** This is the reverse of {@link pathOf}. It gives nothing for a path outside the game's folders. */
  placeAt(path: string): string | undefined {
    for (const name of ['modules', ...Object.values(this.#layout.outputs ?? {}), this.#layout.loose, '']) {
      const folder = name === '' ? this.root : this.#moved.get(name)
      const rest = folder === undefined ? '..' : projectPath(folder, path)
      if (!/^\.\.(\/|$)/.test(rest) && !isAbsolute(rest)) return [name, rest].filter(Boolean).join('/')
    }
    return undefined
  }

  /** Gives the moved folder that a place lies in, its name, and the rest. For other places the folder is the root. */
  #split(place: string): [folder: string, name: string, rest: string] {
    const [name, ...rest] = place.split('/')
    const folder = this.#moved.get(name.toLowerCase())
    if (folder === undefined) return [this.root, '', place]
    if (isAbsolute(folder) && kindOf(folder) === 'folder') return [folder, name, rest.join('/')]
    const message = `This file moves the game's "${name}" folder to ${folder}, which does not exist.`
    const hint = 'Make that folder, or correct the line in the [Alias] section.'
    throw new InputError('install/moved-folder', message, { file: join(this.root, 'nwn.ini'), hint })
  }
}

export function within(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`
}
