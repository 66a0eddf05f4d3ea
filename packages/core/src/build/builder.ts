import { hashOf, isInputError, type Plugin, toDiagnostic } from '@modbuild/contract'
import type { Buffers } from '@modbuild/files'
import { replaySnapshot } from '../cache/snapshot.ts'
import type { BuiltProject } from '../queries/built-project.ts'
import type { ProjectView } from '../queries/project-view.ts'
import type { TargetView } from '../queries/target-view.ts'
import type { Engine } from './engine.ts'
import type { BuilderOptions, BuildReport, BuildRequest } from './request.ts'

/** Reports a fault of the project or the disk that stopped a build. Any other error is thrown again. */
export function failedReport(error: unknown): BuildReport {
  if (!isInputError(error)) throw error
  return { ok: false, diagnostics: [toDiagnostic(error)], tasks: { ran: 0, cached: 0 }, outputs: [], written: [] }
}

/** Builds a project, once or many times. The engine is loaded only by the first build that has something to do. */
export class Builder {
  readonly options: BuilderOptions
  /** The content that stands for some files, by absolute path. Only a draft may have any. */
  buffers: Buffers = new Map()
  #engine: Engine | undefined

  constructor(options: BuilderOptions) {
    this.options = options
  }

  /** Faults of the project or the disk come back in the report. Only a fault of ours, or a cancellation, is thrown. */
  async build(
    request: BuildRequest,
    { signal, keepsResults }: { signal?: AbortSignal; keepsResults?: boolean } = {},
  ): Promise<BuildReport> {
    const { project, plugins, cacheDir, remote, isDraft } = this.options
    // The first build with a remote cache has something to do, which is to fill it.
    const sharing = remote && !remote.isReadOnly && [remote.url, remote.key]
    const pluginKey =
      'key' in plugins ? plugins.key : plugins.map(({ name, version, options }) => [name, version, options])
    const requestKey = isDraft ? undefined : hashOf(JSON.stringify([project, request, pluginKey, sharing]))
    const replayed = cacheDir && requestKey && !keepsResults ? replaySnapshot(cacheDir, requestKey) : undefined
    if (replayed) return replayed
    try {
      return await (await this.engine()).build(request, { requestKey, signal, keepsResults, buffers: this.buffers })
    } catch (error) {
      return failedReport(error)
    }
  }

  async ask<Answer>(
    request: BuildRequest,
    question: (built: BuiltProject) => Answer | Promise<Answer>,
  ): Promise<Answer> {
    return (await this.engine()).ask(request, this.buffers, question)
  }

  async engine(): Promise<Engine> {
    if (this.#engine) return this.#engine
    await this.options.prepare?.()
    this.#engine = new (await import('./engine.ts')).Engine(this.options, await this.#plugins())
    return this.#engine
  }

  /** Opens one target as a build sees it. */
  async view(target: string): Promise<TargetView> {
    const { project, cacheDir } = this.options
    return (await import('../queries/target-view.ts')).TargetView.open(project, await this.#plugins(), target, cacheDir)
  }

  /** Opens all targets as a build sees them, with the buffers. */
  async projectView(): Promise<ProjectView> {
    const { project, cacheDir = '' } = this.options
    const { ProjectView } = await import('../queries/project-view.ts')
    return new ProjectView(project, await this.#plugins(), cacheDir, this.buffers)
  }

  stopThreads(): void {
    this.#engine?.stopThreads()
  }

  close(): void {
    this.#engine?.close()
  }

  async #plugins(): Promise<readonly Plugin[]> {
    const { plugins } = this.options
    return 'key' in plugins ? plugins.load() : plugins
  }
}
