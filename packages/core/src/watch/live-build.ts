import { resolve } from 'node:path'
import { failedReport } from '../build/builder.ts'
import { Engine } from '../build/engine.ts'
import type { PassParts } from '../build/pass.ts'
import type { BuilderOptions, BuildReport, BuildRequest } from '../build/request.ts'
import { Registry } from '../tasks/registry.ts'
import type { TargetFiles } from '../tasks/scope.ts'
import { Inputs } from './inputs.ts'
import { Shortcut } from './shortcut.ts'
import { WarmUp } from './warm-up.ts'

/** More files than this at once are a checkout, of which the watcher may have told only a part so far. */
const MAX_SHORTCUT_FILES = 50

/** One request, built again and again with everything kept in memory. */
export class LiveBuild {
  /** What the last build looked at. Nothing if it stopped short, since then anything may mend it. */
  inputs: Inputs | undefined
  readonly #options: BuilderOptions & { readonly cacheDir: string }
  readonly #request: BuildRequest
  readonly #engine: Engine
  #shortcut: Shortcut | undefined
  #warmUp: WarmUp | undefined

  constructor(options: BuilderOptions & { readonly cacheDir: string }, request: BuildRequest) {
    this.#options = options
    this.#request = request
    // Half-done edits are of no use to anyone else.
    this.#engine = new Engine({ ...options, remote: options.remote && { ...options.remote, isReadOnly: true } })
  }

  /** The files of each target in the last build. */
  get found(): readonly TargetFiles[] {
    return this.#engine.findings?.found ?? []
  }

  /** `changed` only makes `onProducts` be called sooner. The result is that of any other build. */
  async build(changed: readonly string[], onProducts?: PassParts['onProducts']): Promise<BuildReport> {
    const { project, cacheDir } = this.#options
    const shortcut = onProducts && changed.length <= MAX_SHORTCUT_FILES ? this.#shortcut : undefined
    this.#shortcut = undefined
    this.inputs = undefined
    try {
      const first = shortcut && ((parts: PassParts): Promise<void> => shortcut.take(changed, parts))
      const report = await this.#engine.build(this.#request, { first, onProducts })
      const last = this.#engine.findings
      if (!last) return report
      const written = [cacheDir, ...project.targets.flatMap(({ out }) => out ?? [])]
        .map((path) => resolve(project.root, path))
        // An output folder that holds sources too is still watched.
        .filter((path) => path === cacheDir || !last.disk.listings.has(path))
      this.inputs = new Inputs(last.disk, last.files, written)
      if (onProducts) this.#shortcut = new Shortcut(last, project.root)
      return report
    } catch (error) {
      return failedReport(error)
    }
  }

  /** Work for idle time. */
  async warmUp(shouldStop: () => boolean): Promise<void> {
    const last = this.#engine.findings
    if (!last) return
    this.#warmUp ??= new WarmUp(last)
    await this.#warmUp.run(last, this.#options.project, new Registry(this.#options.plugins), shouldStop)
  }

  close(): void {
    this.#engine.close()
  }
}
