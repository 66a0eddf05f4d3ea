import { realpathSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { ConfigFiles, type Host, type Invocation, openProject, planBuild, Reporter, tuneForBatch } from '@modbuild/cli'
import { findConfig } from '@modbuild/config'
import { type Diagnostic, diagnose, fileNameOf, type Project, type Settings } from '@modbuild/contract'
import { LiveBuild, type Products } from '@modbuild/core'
import type { FormatOptions } from '@modbuild/games'
import type { Options } from './options.ts'

/** The settings that decide how text is read. */
type TextSettings = Pick<FormatOptions, 'game' | 'encoding'>

/** One version of the config. */
interface Opened {
  readonly project: Project
  readonly live: LiveBuild
  readonly warnings: readonly Diagnostic[]
}

function textSettings({ game, encoding }: Settings): TextSettings {
  return { game, encoding } as TextSettings
}

/** Bundlers follow links, so a source may reach us by another path than the build knows it by. */
function isSameFile(a: string, b: string): boolean {
  try {
    return realpathSync.native(a) === realpathSync.native(b)
  } catch {
    return false
  }
}

/** A mod that is built as often as a bundler asks, one build at a time. Between builds it holds no thread or lock. */
export class Mod {
  /** What the paths in diagnostics count from. */
  readonly root: string
  readonly cacheDir: string
  readonly #options: Options
  readonly #invocation: Invocation
  readonly #out: string | undefined
  readonly #config: ConfigFiles
  #opened: Opened | undefined
  #running: Promise<unknown> = Promise.resolve()
  #next: Promise<readonly Diagnostic[]> | undefined
  #builds = 0
  /** Tells one build's outcome from another's. */
  #standing = ''
  /** Set if a build that the bundler did not start met a change, which it therefore has yet to hear of. */
  #hasNews = false
  /** The imported resources, as `target/name`, and their bytes once a build has looked for them. */
  readonly #imported = new Map<string, { readonly bytes?: Buffer } | undefined>()

  constructor(host: Host, bundlerRoot: string, options: Options) {
    const { root = '.', out, gameData, cacheDir, game, jobs, strict, frozen } = options
    const absolute = (path: string): string => resolve(bundlerRoot, path)
    const cwd = absolute(root)
    const config = findConfig(cwd)
    this.root = config ? dirname(config) : cwd
    this.cacheDir = cacheDir ? absolute(cacheDir) : join(this.root, '.modbuild')
    const flags = { game, jobs, strict, frozen, gameData: gameData?.map(absolute), cacheDir: this.cacheDir }
    const reporter = new Reporter('json', cwd, host.packageRoot)
    this.#invocation = { host, cwd, reporter, flags: { ...flags, cache: true, reporter: 'json' } }
    this.#options = options
    this.#out = out && absolute(out)
    this.#config = new ConfigFiles(this.root)
  }

  get isOff(): boolean {
    return this.#options.mode === 'off'
  }

  /** For a file that is no source of the mod. */
  get settings(): TextSettings {
    return textSettings(this.#opened?.project.settings ?? { game: this.#options.game })
  }

  /** For the start of one of the bundler's builds. */
  async build(): Promise<readonly Diagnostic[]> {
    const diagnostics = await this.buildAgain()
    this.#hasNews = false
    return diagnostics
  }

  /** Never throws. Callers that come while one build runs share the next. */
  buildAgain(): Promise<readonly Diagnostic[]> {
    if (this.isOff) return Promise.resolve([])
    this.#builds++
    this.#next ??= this.#running.then(() => {
      this.#next = undefined
      return this.#buildNow()
    })
    this.#running = this.#next
    return this.#next
  }

  async idle(): Promise<void> {
    for (let running: unknown; running !== this.#running; ) {
      running = this.#running
      await running
    }
  }

  /** Call it when idle. Whether anything that the last build looked at has changed. */
  async isStale(): Promise<boolean> {
    const builds = this.#builds
    const isOvertaken = (): boolean => this.#builds !== builds
    const changed = await this.#opened?.live.inputs?.changes(isOvertaken)
    return !isOvertaken() && (this.#hasNews || !!changed?.length || this.#config.haveChanged())
  }

  /** The resource `name` of the first target that has this file among its sources, if it was built. */
  async builtFrom(path: string, name: string): Promise<{ bytes: Buffer; settings: TextSettings } | undefined> {
    // A dev server may ask at any time.
    await this.idle()
    const fileName = basename(path).toLowerCase()
    const isIt = (source: string): boolean =>
      fileNameOf(source) === fileName && isSameFile(resolve(this.root, source), path)
    const owner = this.#opened?.live.found.find(({ sources }) => sources.some(isIt))?.target
    const target = this.#opened?.project.targets.find((each) => each.name === owner)
    if (!target) return undefined
    const key = `${target.name}/${name}`
    // The store can be read only during a build, so a first import takes another, which has nothing else to do.
    if (!this.#imported.get(key)) {
      this.#imported.set(key, undefined)
      await this.buildAgain()
    }
    const bytes = this.#imported.get(key)?.bytes
    return bytes && { bytes, settings: textSettings({ ...this.settings, ...target.settings }) }
  }

  async #buildNow(): Promise<readonly Diagnostic[]> {
    const endTuning = tuneForBatch()
    let diagnostics: readonly Diagnostic[]
    try {
      // After a build that stopped short anything may have been mended, so all is read afresh.
      if (!this.#opened?.live.inputs || this.#config.haveChanged()) await this.#open()
      const { live, warnings } = this.#opened as Opened
      const { diagnostics: found, tasks } = await live.build([], this.#keepImported)
      diagnostics = [...warnings, ...found]
      const standing = JSON.stringify([diagnostics, tasks.ran + tasks.cached])
      this.#hasNews ||= tasks.ran > 0 || standing !== this.#standing
      this.#standing = standing
    } catch (error) {
      diagnostics = diagnose(error)
      this.#hasNews = true
    } finally {
      this.#opened?.live.close()
      await endTuning()
    }
    // Such a build has no list of inputs, so the files that it blames stand in for one.
    if (!this.#opened?.live.inputs) {
      this.#config.add(diagnostics.flatMap(({ file }) => (file ? resolve(this.root, file) : [])))
    }
    return diagnostics
  }

  async #open(): Promise<void> {
    this.#opened = undefined
    this.#standing = ''
    this.#config.reread()
    const { loaded, options } = await openProject(this.#invocation, { out: this.#out })
    this.#config.add(loaded.files)
    const { targets = [], mode } = this.#options
    const { request, diagnostics } = planBuild(this.#invocation, loaded, targets, mode === 'check')
    const live = new LiveBuild({ ...options, cacheDir: this.cacheDir, onProgress: undefined }, request)
    this.#opened = { project: options.project, live, warnings: diagnostics }
  }

  readonly #keepImported = async ({ targets }: Products): Promise<void> => {
    for (const key of this.#imported.keys()) this.#imported.set(key, {})
    for (const { target, resources, pour } of targets) {
      for (const resource of resources) {
        const key = `${target.name}/${resource.name}`
        if (!this.#imported.has(key)) continue
        const pieces: Buffer[] = []
        pour(resource, (piece: Buffer): void => void pieces.push(Buffer.from(piece)))
        this.#imported.set(key, { bytes: Buffer.concat(pieces) })
      }
    }
  }
}
