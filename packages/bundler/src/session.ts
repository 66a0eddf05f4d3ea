import { join, relative, resolve } from 'node:path'
import { type Diagnostic, diagnose } from '@modbuild/contract'
import { type Host, type Watcher, Workspace } from '@modbuild/workspace'
import { DataImports } from './data.ts'
import { importedPath } from './importable.ts'
import { type Sorted, sortOut } from './messages.ts'
import type { Options } from './options.ts'
import { SignalFile } from './signal-file.ts'

/** The ending keeps other plugins, such as the one for JSON, from taking the module for theirs. */
export const MODULE_ID = /^\0modbuild:.*\.js$/

export interface Loaded extends Sorted {
  /** The file that was imported. */
  readonly path: string
  readonly code?: string
}

/** What one use of the plugin knows, whichever the bundler. */
export class Session {
  readonly #root: string
  readonly #options: Options
  readonly #workspace: Workspace
  readonly #imports: DataImports
  /** Only what was imported can be loaded, so a dev server cannot be asked for any other file. */
  readonly #modules = new Map<string, { readonly path: string; code?: string }>()
  #watcher: Watcher | undefined
  #signal: SignalFile | undefined

  constructor(host: Host, root: string, options: Options) {
    const absolute = (path: string): string => resolve(root, path)
    const { out, cacheDir, gameData } = options
    const paths = {
      out: out && absolute(out),
      cacheDir: cacheDir && absolute(cacheDir),
      gameData: gameData === undefined ? undefined : [gameData].flat().map(absolute),
    }
    this.#root = root
    this.#options = options
    this.#workspace = new Workspace({ ...options, ...paths, host, root: absolute(options.root ?? '.') })
    this.#imports = new DataImports(this.#workspace, options.targets)
  }

  /** It never throws. */
  async build(): Promise<Sorted> {
    const workspace = this.#workspace
    const { targets, mode } = this.#options
    if (mode === 'off') return sortOut([], workspace.root)
    this.#signal?.lower()
    const report = await workspace
      .build({ targets, checkOnly: mode === 'check', keepsResults: true })
      .catch((error) => workspace.failure(error))
    return sortOut(report.diagnostics, workspace.root)
  }

  /** Calls `onChange` whenever the mod has changed, until {@link stop}. It never keeps the process alive. */
  follow(onChange: () => unknown): void {
    const { targets, mode } = this.#options
    if (mode !== 'off')
      this.#watcher ??= this.#workspace.watch(onChange, { targets, checkOnly: true, isBackground: true })
  }

  /** The files for the bundler to watch. They change whenever the mod has. */
  watchFiles(): string[] {
    const { setup, root } = this.#workspace
    if (this.#options.mode === 'off') return []
    this.#signal ??= new SignalFile(setup.cacheDir ?? join(root, '.modbuild'))
    this.follow(this.#signal.raise)
    return [this.#signal.path]
  }

  stop(): void {
    this.#signal?.lower()
    void this.#watcher?.close()
    this.#watcher = undefined
  }

  /** The path that an import names, if it is one for us. */
  dataPathOf(specifier: string): string | undefined {
    const path = importedPath(specifier)
    return path !== undefined && this.#imports.accepts(path) ? path : undefined
  }

  /** The id of the module that stands for a file. It may end up in the bundle, so it holds no absolute path. */
  idOf(path: string): string | undefined {
    if (!this.#imports.accepts(path)) return undefined
    // In a dev server it is part of a URL, where `..`, `#` and `%` have meanings.
    const name = relative(this.#root, path).replaceAll('\\', '/')
    const escaped = (text: string): string => `~${Buffer.from(text).toString('hex')}~`
    const id = `\0modbuild:${name.replace(/\.\.|[^\w./-]+/g, escaped)}.js`
    if (!this.#modules.has(id)) this.#modules.set(id, { path })
    return id
  }

  async load(id: string): Promise<Loaded | undefined> {
    const module = this.#modules.get(id)
    if (!module) return undefined
    const { path } = module
    const found: Diagnostic[] = []
    try {
      module.code = await this.#imports.moduleOf(path, (warning) => void found.push(warning))
    } catch (error) {
      module.code = undefined
      found.push(...diagnose(error))
    }
    const placed = found.map((diagnostic) => ({ ...diagnostic, file: path }))
    return { ...sortOut(placed, this.#root), path, code: module.code }
  }

  /** The ids of the modules that would now load differently. */
  async changedModules(): Promise<string[]> {
    const changed = await Promise.all(
      [...this.#modules].map(async ([id, { code }]) => ((await this.load(id))?.code === code ? [] : [id])),
    )
    return changed.flat()
  }
}
