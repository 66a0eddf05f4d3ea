import { dirname, join } from 'node:path'
import { WATCHED_NAMES } from '@modbuild/config'
import { hashFile, statOf } from '@modbuild/files'

function contentOf(path: string): string {
  try {
    return statOf(path) ? hashFile(path) : ''
  } catch {
    return 'unreadable'
  }
}

/** The config, what it imports, and the files that would take its place. Paths are absolute. */
export class ConfigFiles {
  readonly #hashes = new Map<string, string>()
  #readAt = 0

  constructor(root: string) {
    this.add(WATCHED_NAMES.map((name) => join(root, name)))
  }

  get folders(): string[] {
    return [...this.#hashes.keys()].map((path) => dirname(path))
  }

  has(path: string): boolean {
    return this.#hashes.has(path)
  }

  /** Call it just before the config is loaded. */
  reread(): void {
    this.#readAt = Date.now()
    for (const path of this.#hashes.keys()) this.#hashes.set(path, contentOf(path))
  }

  add(paths: readonly string[]): void {
    for (const path of paths) {
      if (this.#hashes.has(path)) continue
      // One that was saved while the config loaded may have been read before that.
      const changedAt = statOf(path)?.ctimeMs ?? 0
      this.#hashes.set(path, changedAt >= this.#readAt && changedAt <= Date.now() ? 'unknown' : contentOf(path))
    }
  }

  /** Among `paths`, or else among all. */
  haveChanged(paths: Iterable<string> = this.#hashes.keys()): boolean {
    return [...paths].some((path) => this.#hashes.has(path) && this.#hashes.get(path) !== contentOf(path))
  }
}
