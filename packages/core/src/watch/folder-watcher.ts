import { watch as watchTree } from 'node:fs'
import { basename, dirname, join, sep } from 'node:path'
import { statOf } from '@modbuild/files'
import { type FSWatcher, watch } from 'chokidar'

/**
 * Names each path at which something happens, directly inside a set of folders.
 *
 * It listens to chokidar's raw events. The refined ones come after a stat, a throttle and a wait for renames, and need
 * a record of every file; the build has such a record already, and judges for itself.
 *
 * Windows lets nobody rename or delete a folder while one below it is watched. So there the project's folders share one
 * recursive watch of its root, which chokidar does not offer.
 */
export class FolderWatcher {
  readonly #onPath: (path: string) => void
  readonly #onError: (error: unknown) => void
  #watcher: FSWatcher | undefined
  #tree: { close(): void } | undefined
  #folders: ReadonlySet<string> = new Set()
  /** A watch stays with a folder that is moved away, and does not pass to a new one of that name. */
  #mayBeDetached = false

  constructor(onPath: (path: string) => void, onError: (error: unknown) => void) {
    this.#onPath = onPath
    this.#onError = onError
  }

  /** Says whether it had to start over, in which case it may have missed something. */
  async follow(wanted: Iterable<string>, root: string): Promise<boolean> {
    const folders = new Set<string>()
    for (let folder of wanted) {
      while (!statOf(folder)?.isDirectory() && dirname(folder) !== folder) folder = dirname(folder)
      // Moving a folder shows only in the one above it.
      for (; !folders.has(folder); folder = dirname(folder)) {
        folders.add(folder)
        if (!folder.startsWith(root + sep)) break
      }
    }
    const isSame = folders.size === this.#folders.size && [...folders].every((folder) => this.#folders.has(folder))
    if (isSame && !this.#mayBeDetached) return false
    await this.close()
    this.#folders = folders
    this.#mayBeDetached = false
    const isInTree = (folder: string): boolean => process.platform === 'win32' && (folder + sep).startsWith(root + sep)
    if ([...folders].some(isInTree)) this.#followTree(root)
    const single = new Set([...folders].filter((folder) => !isInTree(folder)))
    if (single.size === 0) return true
    const ignored = (path: string): boolean => !single.has(join(path))
    const watcher = watch([...single], { depth: 0, ignoreInitial: true, atomic: false, ignored })
    this.#watcher = watcher.on('error', this.#onError).on('raw', this.#onRaw)
    await new Promise<void>((resolve) => watcher.once('ready', resolve))
    return true
  }

  async close(): Promise<void> {
    this.#tree?.close()
    await this.#watcher?.close()
  }

  #followTree(root: string): void {
    // An event has no name if Windows has dropped some. The next look at all inputs finds those changes.
    const onEvent = (_: string, name: string | null): void => {
      const path = join(root, name ?? '')
      if (this.#folders.has(dirname(path))) this.#onPath(path)
    }
    try {
      this.#tree = watchTree(root, { recursive: true }, onEvent).on('error', this.#onError)
    } catch (error) {
      this.#onError(error)
    }
  }

  readonly #onRaw = (event: string, name: string | null, details: unknown): void => {
    const folder = (details as { watchedPath?: string } | undefined)?.watchedPath
    if (folder === undefined) return
    const path = join(folder, name ?? '')
    if (event === 'rename' && (this.#folders.has(path) || name === basename(folder))) this.#mayBeDetached = true
    this.#onPath(path)
  }
}
