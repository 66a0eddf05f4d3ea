import { realpathSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import {
  claimedName,
  type DataImport,
  type FormatContext,
  fileNameOf,
  InputError,
  type Plugin,
  type Settings,
} from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { formatsOf, type Workspace } from '@modbuild/workspace'

/** A resource of the mod, with the settings of its target. */
interface BuiltResource {
  readonly name: string
  readonly bytes?: Buffer
  readonly settings: Settings
}

/** Bundlers follow links, so a source may reach us by another path than the build knows it by. */
function isSameFile(a: string, b: string): boolean {
  try {
    return realpathSync.native(a) === realpathSync.native(b)
  } catch {
    return false
  }
}

/** Turns imported files into data, through the formats of the plugins. */
export class DataImports {
  readonly #workspace: Workspace
  readonly #targets: readonly string[]
  readonly #builtIn = formatsOf()

  constructor(workspace: Workspace, targets: readonly string[] = []) {
    this.#workspace = workspace
    this.#targets = targets
  }

  /** Whether a format reads files of this name, or a user's plugin builds them into something that a format reads. */
  accepts(path: string): boolean {
    const name = basename(path).toLowerCase()
    return [name, claimedName(this.#plugins, name)].some((each) => each !== undefined && this.#readerOf(each))
  }

  /**
   * The module that stands for a file. A source of the mod gives what was built from it, with patches applied and
   * names turned into numbers. Any other file is read by itself, and only then is `warn` called.
   */
  async moduleOf(path: string, warn: FormatContext['warn']): Promise<string> {
    const workspace = this.#workspace
    const fileName = basename(path).toLowerCase()
    const own = this.#readerOf(fileName)
    const built = own?.readsSource || !workspace.isLoaded ? undefined : await this.#builtFrom(path)
    const reader = (built?.bytes && this.#readerOf(built.name)) || own
    if (!reader) {
      const message = built
        ? 'This source did not build, so it cannot be imported.'
        : 'This file is no source of the mod, so no plugin builds it.'
      throw new InputError('bundler/not-built', message)
    }
    const settings = built?.settings ?? (workspace.isLoaded ? workspace.opened.project.settings : workspace.setup)
    const { game, encoding } = settings as Pick<FormatContext, 'game' | 'encoding'>
    const data = await (built?.bytes
      ? reader.read(built.bytes, built.name, { game, encoding, warn: (): void => {} })
      : reader.read(readLocation({ path }, path), fileName, { game, encoding, warn }))
    // This is quicker to parse than a literal, and a key such as `__proto__` stays a key.
    return `export default JSON.parse(${JSON.stringify(JSON.stringify(data))})\n`
  }

  get #plugins(): readonly Plugin[] {
    return this.#workspace.isLoaded ? this.#workspace.opened.config.plugins : []
  }

  #readerOf(name: string): DataImport | undefined {
    const formats = [...this.#plugins.flatMap(({ formats = [] }) => formats), ...this.#builtIn]
    return formats.find(
      (format) => format.data?.endings.some((ending) => name.endsWith(ending)) && format.hasName(name),
    )?.data
  }

  /** What the first target that has this file among its sources builds of it. */
  #builtFrom(path: string): Promise<BuiltResource | undefined> {
    const workspace = this.#workspace
    const fileName = basename(path).toLowerCase()
    const isIt = (source: string): boolean =>
      fileNameOf(source) === fileName && isSameFile(resolve(workspace.root, source), path)
    return workspace.ask((built): BuiltResource | undefined => {
      const { settings, targets } = workspace.opened.project
      for (const { target, sources } of built.sources) {
        const name = built.resourceOf(target, sources.find(isIt) ?? '')
        const own = targets.find((each) => each.name === target)?.settings
        if (name !== undefined) return { name, bytes: built.read(target, name), settings: { ...settings, ...own } }
      }
      return undefined
    }, this.#targets)
  }
}
