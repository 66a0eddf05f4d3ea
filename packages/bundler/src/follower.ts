import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { makeCacheFolder } from '@modbuild/files'
import type { Mod } from './mod.ts'

/** The pause between two looks at the inputs: at least `ms`, and `factor` times as long as a look takes. */
const PACE = { ms: 150, factor: 10 }
/** A bundler may miss a signal that comes before its watcher is ready, so it is given again this often. */
const REPEAT_MS = 1000

/**
 * Tells a bundler when the mod needs building. Bundlers watch folders in ways of their own, or not at all, and would
 * see our outputs as changes. So we look at the inputs ourselves, and they watch one file that we then write.
 * It never keeps a process alive.
 */
export class Follower {
  readonly #mod: Mod
  #running: object | undefined
  #signalledAt = -Infinity

  constructor(mod: Mod) {
    this.#mod = mod
  }

  /** For the bundler to watch. */
  get signalFile(): string {
    return join(this.#mod.cacheDir, 'bundler-signal')
  }

  /**
   * Call it after each of the bundler's builds of the mod. Without `onStale` the signal file is written. It says whether
   * there is a mod to follow.
   */
  follow(onStale?: () => Promise<void>): boolean {
    if (this.#mod.isOff) return false
    this.#signalledAt = -Infinity
    if (!onStale) this.#writeSignal('wx')
    if (!this.#running) {
      this.#running = {}
      void this.#loop(this.#running, onStale ?? this.#signal)
    }
    return true
  }

  stop(): void {
    this.#running = undefined
  }

  async #loop(token: object, onStale: () => Promise<void>): Promise<void> {
    for (let lookMs = 0; ; ) {
      await sleep(Math.max(PACE.ms, lookMs * PACE.factor), undefined, { ref: false })
      if (this.#running !== token) return
      await this.#mod.idle()
      const startedAt = performance.now()
      const isStale = await this.#mod.isStale()
      lookMs = performance.now() - startedAt
      if (isStale && this.#running === token) await onStale()
    }
  }

  readonly #signal = async (): Promise<void> => {
    if (performance.now() - this.#signalledAt < REPEAT_MS) return
    this.#signalledAt = performance.now()
    this.#writeSignal('w')
  }

  #writeSignal(flag: 'w' | 'wx'): void {
    const { cacheDir } = this.#mod
    try {
      makeCacheFolder(cacheDir)
      writeFileSync(this.signalFile, String(Date.now()), { flag })
    } catch {
      // It is there already, or the cache cannot be written, which the build has reported.
    }
  }
}
