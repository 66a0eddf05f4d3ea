import { failedReport } from '../build/builder.ts'
import type { Engine, Extras } from '../build/engine.ts'
import type { FinishedPass, PassParts } from '../build/pass.ts'
import type { BuildReport, BuildRequest } from '../build/request.ts'
import type { Inputs } from './inputs.ts'
import { Shortcut } from './shortcut.ts'
import { WarmUp } from './warm-up.ts'

/** More files than this at once are a checkout, of which the watcher may have told only a part so far. */
const MAX_SHORTCUT_FILES = 50

/** One request, built again and again with everything kept in memory. */
export class LiveBuild {
  readonly #engine: Engine
  readonly #request: BuildRequest
  #last: FinishedPass | undefined
  #shortcut: Shortcut | undefined
  #warmUp: WarmUp | undefined

  /** It relies on the engine's last build until it has made one of its own. */
  constructor(engine: Engine, request: BuildRequest) {
    this.#engine = engine
    this.#request = request
    this.#last = engine.lastPass
  }

  /** What the last build looked at. There is nothing if it stopped short, since then anything may mend it. */
  get inputs(): Inputs | undefined {
    return this.#last?.inputs()
  }

  /** `changed` only makes `onProducts` be called sooner. The result is that of any other build. */
  async build(
    changed: readonly string[],
    { onProducts, signal, buffers }: Pick<Extras, 'onProducts' | 'signal' | 'buffers'>,
  ): Promise<BuildReport> {
    const isShort = onProducts && changed.length <= MAX_SHORTCUT_FILES && this.#last === this.#engine.lastPass
    const shortcut = isShort ? this.#shortcut : undefined
    this.#shortcut = undefined
    this.#last = undefined
    try {
      const first = shortcut && ((parts: PassParts): Promise<void> => shortcut.take(changed, parts))
      const report = await this.#engine.build(this.#request, { first, onProducts, signal, buffers, isPrivate: true })
      this.#last = this.#engine.lastPass
      if (onProducts && this.#last) this.#shortcut = new Shortcut(this.#last, this.#engine.options.project.root)
      return report
    } catch (error) {
      return failedReport(error)
    }
  }

  /** Work for idle time. */
  async warmUp(shouldStop: () => boolean): Promise<void> {
    if (!this.#last) return
    this.#warmUp ??= new WarmUp(this.#last)
    await this.#warmUp.run(this.#last, this.#engine.options.project, this.#engine.registry, shouldStop)
  }
}
