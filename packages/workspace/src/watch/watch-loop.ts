import { dirname, resolve } from 'node:path'
import { type Diagnostic, isConfigError } from '@modbuild/contract'
import { type BuildRequest, FolderWatcher, type Inputs, LiveBuild, type Products } from '@modbuild/core'
import { ConfigFiles } from '../config-files.ts'
import type { OpenProject } from '../open-project.ts'
import type { Report, WatchOptions } from '../options.ts'
import type { BuildPlan, Workspace } from '../workspace.ts'
import { ChangeFeed } from './change-feed.ts'

export interface OwnWatchOptions extends WatchOptions {
  /** Goes on from the workspace's last build, uses no idle time, and does not keep the process alive. */
  readonly isBackground?: boolean
  /** Is called before each build. In a draft, a report then covers the buffers as they are at this call. */
  onStart?(): void
  /** Is called for each version of the config, and gives what to do around its builds. */
  hooks?(opened: OpenProject, request: BuildRequest): WatchHooks
}

export interface WatchHooks {
  /** Gets changed resources as soon as they are built, before anything is packed. */
  onProducts?(products: Products): Promise<void>
  /** May add to each report. `hasNews` has it passed on even if the build changed nothing. */
  finish(report: Report): Promise<Outcome>
}

type Outcome = Report & { readonly hasNews?: boolean }

/** One version of the config, and the builds made with it. */
interface ConfigVersion {
  readonly opened: OpenProject
  readonly plan: BuildPlan
  readonly live: LiveBuild
  readonly hooks?: WatchHooks
}

/**
 * The pause between two looks at every input: at least `ms`, and `factor` times as long as a look takes. With events
 * the looks only catch what those cannot tell, such as a change behind a link to a file.
 */
const PACE = { events: { ms: 1000, factor: 100 }, polling: { ms: 100, factor: 4 } }

/** No edit to a file would mend these. */
const WRONG_CALL = /^(usage\/|config\/(not-found|unknown-target)$)/

/**
 * The one watch loop: build, wait, build. Events only say when to build. Each build looks at all its inputs itself, and
 * an event that comes while it runs is judged afterwards against what it saw, so none is lost or counted twice.
 */
export class WatchLoop {
  readonly #workspace: Workspace
  readonly #listener: (report: Report & { readonly seconds: number }) => unknown
  readonly #options: OwnWatchOptions & { readonly signal: AbortSignal }
  /** The loop has its own record of the config, since a question may load a new version before it looks. */
  readonly #config: ConfigFiles
  readonly #feed: ChangeFeed
  #watcher: FolderWatcher | undefined
  #current: ConfigVersion | undefined
  #lastInputs: Inputs | undefined
  #hasStoppedShort = true
  #mustLoad = true
  #folders: ReadonlySet<string> = new Set()
  #mayHaveMissed = false
  #lookMs = 0
  /** In a draft, this is aborted once a buffer has changed since the last build began. */
  #edit = new AbortController()
  #notices: Diagnostic[] = []
  /** The problems and the number of tasks in the last report. A build that changes neither is not reported. */
  #lastSummary: string | undefined

  constructor(
    workspace: Workspace,
    listener: (report: Report & { readonly seconds: number }) => unknown,
    options: OwnWatchOptions & { readonly signal: AbortSignal },
  ) {
    this.#workspace = workspace
    this.#listener = listener
    this.#options = options
    this.#config = new ConfigFiles(workspace.root)
    this.#feed = new ChangeFeed(options.signal, !options.isBackground)
    options.signal.addEventListener('abort', (): void => this.#edit.abort())
    if (!options.poll && !options.isBackground) this.#watcher = new FolderWatcher(this.#onPath, this.#fallBackToPolling)
  }

  /** Ends when the signal says so. It throws for a wrong call. */
  async run(): Promise<void> {
    const { signal, isBackground } = this.#options
    if (this.#workspace.setup.isDraft) this.#workspace.bufferListeners.add(this.#onEdit)
    try {
      if (isBackground) await this.#resume()
      for (
        let changed = this.#inputs ? await this.#nextChange() : [];
        !signal.aborted;
        changed = await this.#nextChange()
      ) {
        await this.#round(changed)
      }
    } catch (error) {
      if (!signal.aborted) throw error
    } finally {
      this.#workspace.bufferListeners.delete(this.#onEdit)
      await this.#watcher?.close()
    }
  }

  /** There are none while the config or the build fails early. Any change may then mend it, so each starts a build. */
  get #inputs(): Inputs | undefined {
    return this.#mustLoad ? undefined : this.#current?.live.inputs
  }

  /** Whatever goes wrong here, the first round meets and reports. */
  async #resume(): Promise<void> {
    await this.#workspace.inTurn(() => this.#load()).catch((): void => {})
    this.#lastInputs = this.#inputs
  }

  async #round(changed: readonly string[]): Promise<void> {
    const startedAt = performance.now()
    const isSave = this.#config.haveChanged() || changed.some((path) => this.#lastInputs?.isFile(path))
    let built: Outcome | undefined
    while (!built) built = await this.#workspace.inTurn(() => this.#build(changed))
    const { hasNews = this.#workspace.setup.isDraft, ...report } = built
    const seconds = (performance.now() - startedAt) / 1000
    this.#hasStoppedShort = !this.#inputs
    this.#lastInputs = this.#inputs ?? this.#lastInputs
    // Trying again then takes the place of looking, at a pace that a slow failure stretches less.
    if (!this.#inputs) this.#lookMs = (seconds * 1000) / 10
    // This comes first, so that a save in answer to the report is heard.
    await this.#follow(report)
    const summary = JSON.stringify([report.diagnostics, report.tasks.ran + report.tasks.cached])
    const didWork = isSave || hasNews || report.tasks.ran > 0 || report.written.length > 0
    if (this.#options.signal.aborted || (!didWork && summary === this.#lastSummary)) return
    this.#lastSummary = summary
    await this.#listener({ ...report, diagnostics: [...report.diagnostics, ...this.#notices.splice(0)], seconds })
  }

  /** Gives nothing if an edit of a buffer has broken it off. */
  async #build(changed: readonly string[]): Promise<Outcome | undefined> {
    const { signal, isBackground } = this.#options
    const workspace = this.#workspace
    if (this.#edit.signal.aborted) this.#edit = new AbortController()
    const edit = this.#edit.signal
    const draft = workspace.setup.isDraft && { buffers: workspace.buffers, signal: edit }
    this.#options.onStart?.()
    try {
      if (this.#mustLoad || !workspace.isLoaded || workspace.opened !== this.#current?.opened) await this.#load()
      const { plan, live, hooks } = this.#current as ConfigVersion
      const onProducts = plan.request.checkOnly ? undefined : hooks?.onProducts
      const report = workspace.reportOf(plan, await live.build(changed, { onProducts, signal, ...draft }))
      return (await hooks?.finish(report)) ?? report
    } catch (error) {
      if (edit.aborted && error === edit.reason && !signal.aborted) return undefined
      const isWrongCall = isConfigError(error) && error.diagnostics.some(({ code }) => WRONG_CALL.test(code))
      if (signal.aborted || (isWrongCall && this.#lastSummary === undefined && !isBackground)) throw error
      return workspace.failure(error)
    } finally {
      if (isBackground && workspace.isLoaded) workspace.builder.stopThreads()
    }
  }

  async #load(): Promise<void> {
    const workspace = this.#workspace
    this.#mustLoad = true
    this.#config.reread()
    await workspace.reload()
    const { opened } = workspace
    this.#config.add(opened.config.files)
    const plan = workspace.plan(this.#options)
    const hooks = this.#options.hooks?.(opened, plan.request)
    this.#current = { opened, plan, hooks, live: new LiveBuild(await workspace.builder.engine(), plan.request) }
    this.#mustLoad = false
  }

  async #follow({ diagnostics, root }: Report): Promise<void> {
    if (!this.#watcher) return
    const blamed = diagnostics.flatMap(({ file }) => (file ? dirname(resolve(root, file)) : []))
    this.#folders = this.#inputs?.folders ?? new Set([...this.#folders, ...blamed])
    if (await this.#watcher.follow([...this.#folders, ...this.#config.folders], root)) this.#mayHaveMissed = true
  }

  async #nextChange(): Promise<readonly string[]> {
    const feed = this.#feed
    const inputs = this.#inputs
    const warmsUp = !this.#options.isBackground && !this.#workspace.setup.isDraft
    for (;;) {
      const { ms, factor } = this.#watcher ? PACE.events : PACE.polling
      const pauseMs = Math.max(inputs ? ms : PACE.events.ms, this.#lookMs * factor)
      const dueAt = performance.now() + (this.#mayHaveMissed && inputs ? 0 : pauseMs)
      const isDue = (): boolean => performance.now() >= dueAt
      do {
        if (inputs && warmsUp) await this.#current?.live.warmUp(() => feed.hasNews() || isDue())
        const named = await feed.next(Math.max(0, dueAt - performance.now()))
        this.#mustLoad ||= this.#config.haveChanged(named)
        const changed = named.filter((path) => inputs?.matters(path) ?? !/[/\\]\.modbuild|\.modbuild-tmp$/.test(path))
        if (changed.length > 0 || (this.#mustLoad && inputs) || this.#edit.signal.aborted) return changed
      } while (!isDue())

      if (this.#config.haveChanged()) this.#mustLoad = true
      if (!inputs || this.#mustLoad) return []
      const startedAt = performance.now()
      const changed = await inputs.changes(feed.hasNews)
      if (!feed.hasNews()) {
        this.#mayHaveMissed = false
        this.#lookMs = performance.now() - startedAt
      }
      if (changed.length > 0) return changed
    }
  }

  /** A busy neighbour in a watched folder must not hold up a save, nor keep breaking off the looks. */
  readonly #onPath = (path: string): void => {
    if (this.#hasStoppedShort || this.#config.has(path) || this.#lastInputs?.concerns(path)) this.#feed.add(path)
  }

  /** The feed gets no real path, since it only has to wake the loop. */
  readonly #onEdit = (): void => {
    this.#edit.abort()
    this.#feed.add('')
  }

  readonly #fallBackToPolling = (error: unknown): void => {
    if (!this.#watcher || !/^(ENOSPC|EMFILE|ENOSYS)$/.test((error as NodeJS.ErrnoException).code ?? '')) return
    this.#watcher = undefined
    const message = 'The system will not watch this many folders, so changes are looked for as with --poll.'
    this.#notices.push({ severity: 'info', code: 'watch/polling', message })
  }
}
