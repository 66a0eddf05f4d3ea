import { writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { makeCacheFolder } from '@modbuild/files'

/** A bundler may miss a signal that comes before its watcher is ready, so it is given again this often. */
const REPEAT_MS = 1000

/**
 * Tells a bundler when the mod has changed. Bundlers watch folders in ways of their own, or not at all, and would see
 * our outputs as changes. So the workspace watches the mod, and they watch this one file.
 */
export class SignalFile {
  readonly path: string
  #timer: NodeJS.Timeout | undefined

  constructor(cacheDir: string) {
    this.path = join(cacheDir, 'bundler-signal')
    this.#write('wx')
  }

  readonly raise = (): void => {
    this.#write('w')
    this.#timer ??= setInterval(this.raise, REPEAT_MS).unref()
  }

  /** Call it when the bundler has answered. */
  lower(): void {
    clearInterval(this.#timer)
    this.#timer = undefined
  }

  #write(flag: 'w' | 'wx'): void {
    try {
      makeCacheFolder(dirname(this.path))
      writeFileSync(this.path, String(Date.now()), { flag })
    } catch {
      // It is there already, or the cache cannot be written, which the build has reported.
    }
  }
}
