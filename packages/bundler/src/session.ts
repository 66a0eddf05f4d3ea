import { relative } from 'node:path'
import type { Host } from '@modbuild/cli'
import { type Diagnostic, diagnose } from '@modbuild/contract'
import { dataModule } from './data.ts'
import { Follower } from './follower.ts'
import { type Kind, kindOf } from './importable.ts'
import { type Sorted, sortOut } from './messages.ts'
import { Mod } from './mod.ts'
import type { Options } from './options.ts'

/** The ending keeps other plugins, such as the one for JSON, from taking the module for theirs. */
export const MODULE_ID = /^\0modbuild:.*\.js$/

export interface Loaded extends Sorted {
  /** The file that was imported. */
  readonly path: string
  readonly code?: string
}

/** What one use of the plugin knows, whichever the bundler. */
export class Session {
  readonly follower: Follower
  readonly #root: string
  readonly #mod: Mod
  /** Only what was imported can be loaded, so a dev server cannot be asked for any other file. */
  readonly #modules = new Map<string, { readonly path: string; readonly kind: Kind; code?: string }>()

  constructor(host: Host, root: string, options: Options) {
    this.#root = root
    this.#mod = new Mod(host, root, options)
    this.follower = new Follower(this.#mod)
  }

  async build(): Promise<Sorted> {
    return sortOut(await this.#mod.build(), this.#mod.root)
  }

  /** Puts back the outputs that the bundler has deleted. Gives only errors, as the warnings have been shown. */
  async restoreOutputs(): Promise<Sorted> {
    return { ...sortOut(await this.#mod.buildAgain(), this.#mod.root), warnings: [] }
  }

  /** The id of the module that stands for a file. It may end up in the bundle, so it holds no absolute path. */
  idOf(path: string): string | undefined {
    const kind = kindOf(path)
    if (!kind) return undefined
    // In a dev server it is part of a URL, where `..`, `#` and `%` have meanings.
    const name = relative(this.#root, path).replaceAll('\\', '/')
    const escaped = (text: string): string => `~${Buffer.from(text).toString('hex')}~`
    const id = `\0modbuild:${name.replace(/\.\.|[^\w./-]+/g, escaped)}.js`
    if (!this.#modules.has(id)) this.#modules.set(id, { path, kind })
    return id
  }

  async load(id: string): Promise<Loaded | undefined> {
    const module = this.#modules.get(id)
    if (!module) return undefined
    const { path, kind } = module
    const found: Diagnostic[] = []
    try {
      module.code = await dataModule(this.#mod, path, kind, (warning) => void found.push(warning))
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
