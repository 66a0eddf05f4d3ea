import { extname, relative } from 'node:path'
import { findPath, plainDisk } from '@modbuild/archives'
import { usageError } from '@modbuild/contract'
import { type GameProfile, type InstallLayout, kindOf, profileOf } from '@modbuild/games'
import type { OpenProject, Setup } from '@modbuild/workspace'

/** Where things go in a game. Places are relative to `root`, with `/`, and spelled as the disk has them. */
export class GameFolders {
  /** The absolute path of the game's folder for mods. */
  readonly root: string
  /** It is false for the folder that the game uses by default. */
  readonly isChosen: boolean
  readonly #layout: InstallLayout

  constructor(root: string, { install }: GameProfile, isChosen: boolean = true) {
    this.root = root
    this.isChosen = isChosen
    this.#layout = install
  }

  /** The folder that the options name, or else the config, or else the one that was found on this machine. */
  static of({ userDir }: Setup, { config, project: { settings } }: OpenProject): GameFolders {
    const configured = userDir === undefined ? config.preferences.installDir : undefined
    const root = configured ?? (settings.userDir as string | undefined)
    if (root === undefined) {
      const hint = 'Name it with --user-dir. For NWN:EE it is the one that holds modules/ and hak/.'
      throw usageError('no-user-dir', "The game's folder for mods was not found.", hint)
    }
    if (kindOf(root) === 'file') throw usageError('no-user-dir', `"${root}" is a file, and not the game's folder.`)
    return new GameFolders(root, profileOf(settings), (userDir ?? configured ?? process.env.NWN_HOME) !== undefined)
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
    const found = findPath(this.root, place, plainDisk)
    if (found !== undefined) return relative(this.root, found).replaceAll('\\', '/')
    const slash = place.lastIndexOf('/')
    return slash < 0 ? place : within(this.spelled(place.slice(0, slash)), place.slice(slash + 1))
  }
}

export function within(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`
}
