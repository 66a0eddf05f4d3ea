import { basename, join } from 'node:path'
import { findPath, findUserFolder, hakId } from '@modbuild/archives'
import { didYouMean, type LinkContext, type Problem, type Target } from '@modbuild/contract'
import { standInFor } from './data-index/stand-in.ts'

export const MODULE_INFO = 'module.ifo'

export function outputName({ out = '' }: Target): string {
  return basename(out).toLowerCase()
}

/** Gives the name of a hak's file from the id of its library. */
export function hakFileOf(id: string): string {
  return `${id.replace(/^hak\//, '')}.hak`
}

/** The haks and the talk table that a module lists, and where each of them is. */
export class ModuleLinks {
  readonly isModule: boolean
  /** The module or the config lists these haks, and the target does not build them. The names end in `.hak`. */
  readonly otherHaks: readonly string[]
  /** These are the ones among them that are neither at hand nor in the index. */
  readonly absentHaks: readonly string[]
  /** The name ends in `.tlk`. */
  readonly talkTable: string | undefined
  readonly #context: LinkContext

  constructor(context: LinkContext) {
    this.#context = context
    this.isModule = context.sourceOf(MODULE_INFO) !== undefined
    const listed = (kind: string): string[] =>
      context.mentions(MODULE_INFO, kind).map(([, name]) => withExtension(kind, name))
    const targets = new Set(context.sources.map(({ target }) => target))
    const open = new Set([...targets].map(outputName))
    const configured = (context.settings.haks as readonly string[] | undefined)?.map((hak) => hakFileOf(hakId(hak)))
    // An empty list in the config says that the haks have nothing which the mod names.
    const wanted = configured?.length === 0 ? [] : [...listed('hak'), ...(configured ?? [])]
    const haks = [...new Set(wanted)].filter((name) => !open.has(name))
    this.otherHaks = haks
    if (haks.length > 0) for (const { id } of context.libraries) open.add(hakFileOf(id))
    this.absentHaks = haks.filter((name) => !open.has(name))
    this.talkTable = this.isModule ? listed('tlk')[0] : context.sources.find(({ name }) => name.endsWith('.tlk'))?.name
  }

  /** The path of a file in the player's or an install's folder for its kind. */
  installed(file: string): string | undefined {
    return this.#folders(file.slice(-3)).flatMap((folder) => findPath(folder, file, this.#context.disk) ?? [])[0]
  }

  /** Judges a listed hak or talk table. `absent` says that it may well exist, somewhere that was not looked at. */
  judge(kind: string, name: string): Problem | 'absent' | undefined {
    const { project, settings, disk } = this.#context
    const file = withExtension(kind, name)
    const hasTable = (): unknown =>
      this.#context.sourceOf(file) ?? this.installed(file) ?? standInFor(this.#context, file)
    if (kind === 'hak' ? !this.absentHaks.includes(file) : hasTable()) return undefined
    const built = project.targets.map(outputName).filter((output) => output.endsWith(`.${kind}`))
    if (built.includes(file) || this.installed(file)) return 'absent'
    if (built.length === 0 && settings.userDir === undefined) return 'absent'
    const known = [...built, ...this.#folders(kind).flatMap((folder) => disk.list(folder))]
    return {
      code: kind === 'hak' ? 'link/missing-hak' : 'link/missing-tlk',
      message: `The module needs ${file}, which no target builds and which is not installed.`,
      hint: didYouMean(
        name,
        known.map((one) => one.replace(/\.\w+$/, '')),
      ),
    }
  }

  #folders(kind: string): string[] {
    const { userDir, gameData = [] } = this.#context.settings as { userDir?: string; gameData?: readonly string[] }
    return [
      ...[findUserFolder(userDir, kind, this.#context.disk) ?? []].flat(),
      ...gameData.flatMap((root) => [join(root, 'data', kind === 'hak' ? 'hk' : kind), join(root, kind)]),
    ]
  }
}

/** A module may name its talk table with the extension or without. */
export function withExtension(extension: string, name: string): string {
  return name.endsWith(`.${extension}`) ? name : `${name}.${extension}`
}
