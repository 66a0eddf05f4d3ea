import { hashOf, isInputError, toDiagnostic } from '@modbuild/contract'
import { replaySnapshot } from '../cache/snapshot.ts'
import type { Engine } from './engine.ts'
import type { BuilderOptions, BuildReport, BuildRequest } from './request.ts'

/** For a fault of the project or the disk that stopped a build short. Any other error is thrown on. */
export function failedReport(error: unknown): BuildReport {
  if (!isInputError(error)) throw error
  return {
    ok: false,
    diagnostics: [toDiagnostic(error)],
    tasks: { ran: 0, cached: 0 },
    outputs: [],
    written: [],
  }
}

/** Builds a project, once or many times. The engine is loaded only by the first build that has something to do. */
export class Builder {
  readonly #options: BuilderOptions
  #engine: Engine | undefined

  constructor(options: BuilderOptions) {
    this.#options = options
  }

  /** Faults of the project or the disk come back in the report. Only a fault of ours is thrown. */
  async build(request: BuildRequest): Promise<BuildReport> {
    const { project, plugins, cacheDir, remote } = this.#options
    // The first build with a remote cache has something to do: to fill it.
    const sharing = remote && !remote.isReadOnly && [remote.url, remote.key]
    const key = hashOf(JSON.stringify([project, request, plugins.map((p) => [p.name, p.version, p.options]), sharing]))
    const replayed = cacheDir === undefined ? undefined : replaySnapshot(cacheDir, key)
    if (replayed) return replayed
    try {
      await this.#options.prepare?.()
      this.#engine ??= new (await import('./engine.ts')).Engine(this.#options)
      return await this.#engine.build(request, { requestKey: key })
    } catch (error) {
      return failedReport(error)
    }
  }

  /** Stops the worker threads. */
  close(): void {
    this.#engine?.close()
  }
}
