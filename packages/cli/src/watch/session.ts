import { dirname, resolve } from 'node:path'
import { type Diagnostic, diagnose, isConfigError } from '@modbuild/contract'
import { FolderWatcher, type Inputs } from '@modbuild/core'
import type { Invocation } from '../invocation.ts'
import { openProject } from '../open-project.ts'
import type { Outcome } from '../reporters/reporter.ts'
import { ChangeFeed } from './change-feed.ts'
import { ConfigFiles } from './config-files.ts'
import { WatchedProject, type WatchFlags } from './watched-project.ts'

/**
 * The pause between two looks at every input: at least `ms`, and `factor` times as long as a look takes. With events
 * the looks only catch what those cannot tell, such as a change behind a link to a file.
 */
const PACE = { events: { ms: 1000, factor: 100 }, polling: { ms: 100, factor: 4 } }

/** No edit to a file would mend these. */
const WRONG_CALL = /^(usage\/|config\/(not-found|unknown-target)$)/

/**
 * The loop of `watch`: build, wait, build. Events only say when to build. Each build looks at all its inputs itself,
 * and an event that comes while it runs is judged afterwards against what it saw, so none is lost or counted twice.
 */
export class WatchSession {
  readonly #invocation: Invocation
  readonly #words: readonly string[]
  readonly #flags: WatchFlags
  readonly #root: string
  readonly #config: ConfigFiles
  readonly #feed = new ChangeFeed()
  #watcher: FolderWatcher | undefined
  #project: WatchedProject | undefined
  #lastInputs: Inputs | undefined
  #hasStoppedShort = true
  #mustLoad = true
  #folders: ReadonlySet<string> = new Set()
  #mayHaveMissed = false
  #lookMs = 0
  #notices: Diagnostic[] = []
  /** The problems and the number of tasks in the last report. A build that changes nothing is not reported. */
  #shown: string | undefined

  constructor(invocation: Invocation, root: string, words: readonly string[], flags: WatchFlags) {
    this.#invocation = invocation
    this.#words = words
    this.#flags = flags
    this.#root = root
    this.#config = new ConfigFiles(root)
    if (!flags.poll) this.#watcher = new FolderWatcher(this.#onPath, this.#fallBackToPolling)
  }

  /** Ends only by throwing, for a wrong call. */
  async run(): Promise<never> {
    for (let changed: readonly string[] = []; ; changed = await this.#nextChange()) {
      const startedAt = performance.now()
      const isSave = this.#config.haveChanged() || changed.some((path) => this.#lastInputs?.isFile(path))
      const outcome = await this.#build(changed)
      const seconds = (performance.now() - startedAt) / 1000
      this.#hasStoppedShort = !this.#inputs
      this.#lastInputs = this.#inputs ?? this.#lastInputs
      // Trying again then takes the place of looking, at a pace that a slow failure stretches less.
      if (!this.#inputs) this.#lookMs = (seconds * 1000) / 10
      // First, so that a save in answer to the report is heard.
      await this.#follow(outcome)
      const standing = JSON.stringify([outcome.diagnostics, outcome.tasks && outcome.tasks.ran + outcome.tasks.cached])
      const didWork = isSave || outcome.tasks?.ran || outcome.written?.length || outcome.reloaded?.length
      if (!didWork && standing === this.#shown) continue
      this.#shown = standing
      const diagnostics = [...outcome.diagnostics, ...this.#notices.splice(0)]
      this.#invocation.reporter.rebuilt({ ...outcome, diagnostics, seconds })
    }
  }

  /** Nothing while the config or the build stops short. Then anything may mend it, and it is simply tried again. */
  get #inputs(): Inputs | undefined {
    return this.#mustLoad ? undefined : this.#project?.live.inputs
  }

  async #build(changed: readonly string[]): Promise<Outcome> {
    try {
      if (this.#mustLoad) await this.#load()
      return await (this.#project as WatchedProject).build(changed)
    } catch (error) {
      const isFirst = this.#shown === undefined
      if (isFirst && isConfigError(error) && error.diagnostics.some(({ code }) => WRONG_CALL.test(code))) throw error
      return { ok: false, diagnostics: diagnose(error), root: this.#root }
    }
  }

  async #load(): Promise<void> {
    this.#config.reread()
    const { loaded, recipe, options } = await (this.#flags.open ?? openProject)(this.#invocation, this.#flags)
    this.#config.add(loaded.files)
    const opened = { loaded, recipe, options: { ...options, cacheDir: options.cacheDir as string } }
    const project = new WatchedProject(this.#invocation, opened, this.#words, this.#flags, this.#project)
    this.#project?.live.close()
    this.#project = project
    this.#mustLoad = false
  }

  async #follow({ diagnostics }: Outcome): Promise<void> {
    if (!this.#watcher) return
    const blamed = diagnostics.flatMap(({ file }) => (file ? dirname(resolve(this.#root, file)) : []))
    this.#folders = this.#inputs?.folders ?? new Set([...this.#folders, ...blamed])
    if (await this.#watcher.follow([...this.#folders, ...this.#config.folders], this.#root)) this.#mayHaveMissed = true
  }

  async #nextChange(): Promise<readonly string[]> {
    const feed = this.#feed
    const inputs = this.#inputs
    for (;;) {
      const { ms, factor } = this.#watcher ? PACE.events : PACE.polling
      const pauseMs = Math.max(inputs ? ms : PACE.events.ms, this.#lookMs * factor)
      const dueAt = performance.now() + (this.#mayHaveMissed && inputs ? 0 : pauseMs)
      const isDue = (): boolean => performance.now() >= dueAt
      do {
        if (inputs) await this.#project?.live.warmUp(() => feed.hasNews() || isDue())
        const named = await feed.next(Math.max(0, dueAt - performance.now()))
        this.#mustLoad ||= this.#config.haveChanged(named)
        const changed = named.filter((path) => inputs?.matters(path) ?? !/[/\\]\.modbuild|\.modbuild-tmp$/.test(path))
        if (changed.length > 0 || (this.#mustLoad && inputs)) return changed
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

  readonly #fallBackToPolling = (error: unknown): void => {
    if (!this.#watcher || !/^(ENOSPC|EMFILE|ENOSYS)$/.test((error as NodeJS.ErrnoException).code ?? '')) return
    this.#watcher = undefined
    const message = 'The system will not watch this many folders, so changes are looked for as with --poll.'
    this.#notices.push({ severity: 'info', code: 'watch/polling', message })
  }
}
