import { dirname, resolve } from 'node:path'
import type { Worker } from 'node:worker_threads'
import { findConfig, selectTargets } from '@modbuild/config'
import {
  completed,
  type Diagnostic,
  diagnose,
  hardenIf,
  hasErrors,
  isConfigError,
  isInputError,
  type Plugin,
  type Target,
  withUsed,
} from '@modbuild/contract'
import {
  Builder,
  type BuilderOptions,
  type BuildReport,
  type BuildRequest,
  type BuiltProject,
  type ProjectView,
  type TargetView,
} from '@modbuild/core'
import { type Buffers, inDiskCase } from '@modbuild/files'
import { ConfigFiles } from './config-files.ts'
import { type OpenProject, openProject } from './open-project.ts'
import type { BuildOptions, Report, Setup, Watcher } from './options.ts'
import { jobsOf, startWorker } from './threads.ts'
import type { OwnWatchOptions } from './watch/watch-loop.ts'

/** What modbuild's own fronts can ask of a build, beyond what users can. */
export interface OwnBuildOptions extends BuildOptions, Pick<BuildRequest, 'forBaseline' | 'mostShown'> {
  /** Run the engine even if nothing has changed, because questions or watching will follow. */
  readonly keepsResults?: boolean
}

/** A build's request for the engine, and the config's own warnings. */
export interface BuildPlan {
  readonly request: BuildRequest
  readonly warnings: readonly Diagnostic[]
}

/** An open project. The command line, the bundlers and users' programs all build through it. */
export class Workspace {
  readonly setup: Setup
  readonly root: string
  /** The config and the files that it imports. */
  readonly configFiles: ConfigFiles
  /** These are called whenever a buffer is set. */
  readonly bufferListeners: Set<() => void> = new Set()
  readonly #load: (setup: Setup) => OpenProject | Promise<OpenProject>
  readonly #buffers = new Map<string, Buffer>()
  readonly #watchers = new Map<Watcher, OwnWatchOptions>()
  #current: { readonly opened: OpenProject; readonly builder: Builder; draft?: Builder } | undefined
  #queue: Promise<unknown> = Promise.resolve()

  /** Throws a {@link ConfigError} if the config cannot be used. */
  static async open(setup: Setup, load?: (setup: Setup) => OpenProject | Promise<OpenProject>): Promise<Workspace> {
    const workspace = new Workspace(setup, load)
    await workspace.reload()
    return workspace
  }

  /** Loads nothing yet. With `load`, a workflow can build a project of its own making. */
  constructor(setup: Setup, load: (setup: Setup) => OpenProject | Promise<OpenProject> = openProject) {
    const config = findConfig(setup.root)
    this.setup = setup
    this.root = config === undefined ? setup.root : dirname(config)
    this.configFiles = new ConfigFiles(this.root)
    this.#load = load
  }

  /** The version of the config that was last loaded. */
  get opened(): OpenProject {
    return this.#loaded.opened
  }

  get isLoaded(): boolean {
    return this.#current !== undefined
  }

  get builder(): Builder {
    return this.#loaded.builder
  }

  /** The unsaved buffers as they are now, by absolute path. */
  get buffers(): Buffers {
    return new Map(this.#buffers)
  }

  get #loaded(): { readonly opened: OpenProject; readonly builder: Builder; draft?: Builder } {
    if (!this.#current) throw new Error('The config has not been loaded.')
    return this.#current
  }

  /** Loads the config, unless it is loaded and has not changed. */
  async reload(): Promise<void> {
    if (this.#current && !this.configFiles.haveChanged()) return
    this.#unload()
    this.configFiles.reread()
    const opened = await this.#load(this.setup)
    this.configFiles.add(opened.config.files)
    this.#current = { opened, builder: new Builder(this.#builderOptions(opened)) }
  }

  /** Runs work when all earlier work has ended. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(work)
    this.#queue = result.catch((): void => {})
    return result
  }

  /** The named targets and all that they use. */
  targetsOf(words: readonly string[] = []): Target[] {
    return withUsed(this.opened.project, selectTargets(this.opened.config, words).targets)
  }

  plan(options: OwnBuildOptions): BuildPlan {
    const { config } = this.opened
    const { setup } = this
    const {
      strict = setup.strict,
      keepGoing = setup.keepGoing,
      frozen = setup.frozen,
      mostShown = setup.mostShown,
    } = options
    const { targets, diagnostics } = selectTargets(config, options.targets ?? [])
    const warnings = hardenIf(strict, [...config.diagnostics, ...diagnostics])
    const checkOnly = options.checkOnly || (hasErrors(warnings) && !keepGoing)
    return {
      request: { targets, checkOnly, keepGoing, frozen, strict, mostShown, forBaseline: options.forBaseline },
      warnings,
    }
  }

  reportOf({ warnings }: BuildPlan, report: BuildReport): Report {
    const diagnostics = [...warnings, ...report.diagnostics].map(completed)
    return { ...report, ok: !hasErrors(diagnostics), diagnostics, root: this.opened.project.root }
  }

  /** The report of a build that could not start. */
  failure(error: unknown): Report {
    const diagnostics = diagnose(error).map(completed)
    return { ok: false, diagnostics, tasks: { ran: 0, cached: 0 }, outputs: [], written: [], root: this.root }
  }

  build(options: OwnBuildOptions = {}): Promise<Report> {
    return this.inTurn(async (): Promise<Report> => {
      options.signal?.throwIfAborted()
      try {
        await this.reload()
      } catch (error) {
        if (!isConfigError(error) && !isInputError(error)) throw error
        return this.failure(error)
      }
      const plan = this.plan(options)
      const builder = options.checkOnly ? this.#viewBuilder() : this.builder
      try {
        return this.reportOf(plan, await builder.build(plan.request, options))
      } finally {
        this.#rest(builder)
      }
    })
  }

  watch(listener: (report: Report & { readonly seconds: number }) => unknown, options: OwnWatchOptions = {}): Watcher {
    const stop = new AbortController()
    const signal = options.signal ? AbortSignal.any([stop.signal, options.signal]) : stop.signal
    const done = import('./watch/watch-loop.ts')
      .then(({ WatchLoop }) => new WatchLoop(this, listener, { ...options, signal }).run())
      .finally((): void => {
        this.#watchers.delete(watcher)
        if (this.#current) this.#rest(this.builder)
      })
    const close = (): Promise<void> => {
      stop.abort()
      return done.catch((): void => {})
    }
    const watcher = { done, close }
    this.#watchers.set(watcher, options)
    return watcher
  }

  /** Checks the targets if anything has changed, and answers a question from the result. All are meant unless given. */
  ask<Answer>(question: (built: BuiltProject) => Answer | Promise<Answer>, words?: readonly string[]): Promise<Answer> {
    return this.inTurn(async (): Promise<Answer> => {
      await this.reload()
      const targets = (words ? this.targetsOf(words) : this.opened.project.targets).map(({ name }) => name)
      const builder = this.#viewBuilder()
      try {
        return await builder.ask({ targets, checkOnly: true, strict: this.setup.strict, mostShown: 0 }, question)
      } finally {
        this.#rest(builder)
      }
    })
  }

  resource(name: string, target?: string): Promise<Buffer | undefined> {
    const read = (built: BuiltProject): Buffer | undefined => {
      for (const each of target === undefined ? this.opened.project.targets.map((one) => one.name) : [target]) {
        const bytes = built.read(each, name)
        if (bytes) return bytes
      }
      return undefined
    }
    return this.ask(read, target === undefined ? undefined : [target])
  }

  setBuffer(path: string, content: string | Uint8Array | undefined): void {
    const file = inDiskCase(resolve(this.root, path))
    if (content === undefined) this.#buffers.delete(file)
    else this.#buffers.set(file, Buffer.from(content))
    this.checkAgain()
  }

  /** Makes the watchers of a draft break off what they are building, and start over. */
  checkAgain(): void {
    for (const listener of this.bufferListeners) listener()
  }

  /** One target as a build sees it, for workflows that run single tasks. Close it when done. */
  view(target: string): Promise<TargetView> {
    return this.builder.view(target)
  }

  /** All targets as a build sees them, with the buffers. It holds until the config is loaded again. */
  projectView(): Promise<ProjectView> {
    return this.#viewBuilder().projectView()
  }

  /** What the last build or question found, without a look at what has changed since. */
  async lastBuilt(): Promise<BuiltProject | undefined> {
    return (await this.#current?.builder.engine())?.lastBuilt()
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#watchers.keys(), (watcher) => watcher.close()))
    await this.inTurn(async (): Promise<void> => this.#unload())
  }

  /** The builder that sees the unsaved buffers, if there are any. */
  #viewBuilder(): Builder {
    const current = this.#loaded
    if (this.setup.isDraft) current.draft = current.builder
    else if (this.#buffers.size === 0) return current.builder
    current.draft ??= new Builder({ ...this.#builderOptions(current.opened), isDraft: true })
    current.draft.buffers = this.buffers
    return current.draft
  }

  /** Threads would keep the process alive, so they last beyond a build only while something is watching. */
  #rest(builder: Builder): void {
    const isWatching = [...this.#watchers.values()].some(({ isBackground }) => !isBackground)
    if (!isWatching || builder !== this.builder) builder.stopThreads()
  }

  #unload(): void {
    this.#current?.builder.close()
    this.#current?.draft?.close()
    this.#current = undefined
  }

  #builderOptions(opened: OpenProject): BuilderOptions {
    const { project, recipe, config, cacheDir, remote, prepare } = opened
    const { setup } = this
    const own = config.plugins.map(({ name, version, options }) => [name, version, options])
    return {
      project,
      cacheDir,
      isDraft: setup.isDraft,
      remote,
      prepare,
      plugins: {
        key: JSON.stringify([setup.host.buildId, recipe.only, config.codeHash, own]),
        load: async (): Promise<Plugin[]> => (await import('./plugins.ts')).pluginsFor(recipe, setup.host, config),
      },
      jobs: jobsOf(setup),
      startWorker: (): Worker => startWorker(setup, { kind: 'build', recipe, ownsProcess: setup.host.ownsProcess }),
      onProgress: setup.onProgress,
    }
  }
}

/** Opens a workspace for one piece of work, and closes it afterwards. */
export async function withWorkspace<Result>(
  setup: Setup,
  work: (workspace: Workspace) => Result | Promise<Result>,
  load?: (setup: Setup) => OpenProject | Promise<OpenProject>,
): Promise<Result> {
  const workspace = await Workspace.open(setup, load)
  try {
    return await work(workspace)
  } finally {
    await workspace.close()
  }
}
