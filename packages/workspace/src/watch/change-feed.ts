import { setTimeout as sleep } from 'node:timers/promises'
import { statOf } from '@modbuild/files'

/** A save is a few system calls in a row; a checkout is many, with gaps. */
const QUIET_MS = { save: 3, burst: 60 }
const BURST_FILES = 20
const MAX_DELAY_MS = 2000
/** An editor empties a file before it writes it. */
const EMPTY_FILE_MS = 40

/** Gathers the paths that events name into batches. */
export class ChangeFeed {
  #paths = new Set<string>()
  #events = 0
  #wake: (() => void) | undefined

  readonly #signal: AbortSignal
  readonly #keepsAlive: boolean

  constructor(signal: AbortSignal, keepsAlive: boolean) {
    this.#signal = signal
    this.#keepsAlive = keepsAlive
    signal.addEventListener('abort', (): void => this.#wake?.())
  }

  readonly hasNews = (): boolean => this.#paths.size > 0

  readonly add = (path: string): void => {
    this.#paths.add(path)
    this.#events++
    this.#wake?.()
  }

  /** Gives no paths if `patienceMs` passes without an event. It throws once the signal has been given. */
  async next(patienceMs: number): Promise<string[]> {
    this.#signal.throwIfAborted()
    if (!this.hasNews()) {
      await new Promise<void>((resolve): void => {
        const timer = setTimeout(resolve, patienceMs)
        if (!this.#keepsAlive) timer.unref()
        this.#wake = (): void => {
          clearTimeout(timer)
          resolve()
        }
      })
      this.#wake = undefined
      if (!this.hasNews()) return []
    }
    const startedAt = performance.now()
    for (let seen = -1; performance.now() - startedAt < MAX_DELAY_MS; ) {
      const isBurst = this.#paths.size > BURST_FILES
      const isYoung = performance.now() - startedAt < EMPTY_FILE_MS
      if (seen === this.#events && (isBurst || !isYoung || ![...this.#paths].some((path) => statOf(path)?.size === 0)))
        break
      seen = this.#events
      await sleep(isBurst ? QUIET_MS.burst : QUIET_MS.save)
    }
    const paths = [...this.#paths]
    this.#paths = new Set()
    return paths
  }
}
