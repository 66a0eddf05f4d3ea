import { basename, dirname, sep } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import {
  type FileEntry,
  hashFile,
  isStrayFile,
  listingDigest,
  type RecordingDisk,
  sameStamp,
  stampOf,
  statOf,
} from '@modbuild/files'

const STATS_PER_TURN = 250

/** All that a build looked at, and whether it still looks the same. Paths are absolute. */
export class Inputs {
  /** The folders in which a change would show. Some may not exist. */
  readonly folders: Set<string>
  /** Holds the folders of inputs and all folders above them, since moving one takes inputs with it. */
  readonly #above = new Set<string>()
  readonly #disk: RecordingDisk
  readonly #files: ReadonlyMap<string, FileEntry>
  readonly #written: readonly string[]

  /** Changes to `written`, the outputs and the cache, start no build. */
  constructor(disk: RecordingDisk, files: ReadonlyMap<string, FileEntry>, written: readonly string[]) {
    this.#disk = disk
    this.#files = files
    this.#written = written
    this.folders = new Set(disk.listings.keys())
    for (const path of disk.seen.keys()) this.folders.add(dirname(path))
    for (let folder of this.folders) {
      if (this.#isWritten(folder)) this.folders.delete(folder)
      else for (; !this.#above.has(folder); folder = dirname(folder)) this.#above.add(folder)
    }
  }

  isFile(path: string): boolean {
    return this.#files.has(path)
  }

  /** Whether an event at this path could matter, by its name alone. */
  concerns(path: string): boolean {
    if (this.#isWritten(path)) return false
    if (this.#disk.seen.has(path) || this.#above.has(path)) return true
    const name = basename(path)
    return this.#disk.listings.has(dirname(path)) && !name.startsWith('.') && !isStrayFile(name)
  }

  /** For a path that an event named, which the build may never have met. */
  matters(path: string): boolean {
    if (!this.concerns(path)) return false
    return this.#disk.seen.has(path) ? this.#differs(path) : this.#above.has(path) || statOf(path) !== undefined
  }

  /** Looks at everything, a little at a time. */
  async changes(shouldStop?: () => boolean): Promise<string[]> {
    const changed: string[] = []
    let count = 0
    for (const path of this.#disk.seen.keys()) {
      if (!this.#isWritten(path) && !this.#disk.buffers.has(path) && this.#differs(path)) changed.push(path)
      if (++count % STATS_PER_TURN !== 0) continue
      await nextTurn()
      if (shouldStop?.()) break
    }
    return changed
  }

  #isWritten(path: string): boolean {
    return this.#written.some((own) => path.startsWith(own) && (path.length === own.length || path[own.length] === sep))
  }

  #differs(path: string): boolean {
    const stats = statOf(path)
    const trusted = this.#disk.seen.get(path)
    const noted = trusted ?? this.#disk.untrusted.get(path)
    const isSame = noted !== undefined && sameStamp(noted, stampOf(stats))
    if (isSame && trusted) return false
    try {
      if (stats?.isDirectory()) {
        const listing = this.#disk.listings.get(path)
        if (listing === undefined) return this.#files.has(path) || noted?.length === 0
        return listing !== listingDigest(path)
      }
      if (noted !== undefined && !isSame) return true
      const entry = this.#files.get(path)
      return entry ? entry.hash !== hashFile(path) : !isSame
    } catch {
      return !isSame
    }
  }
}
