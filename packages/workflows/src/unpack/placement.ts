import { basename, posix } from 'node:path'
import type { Preferences } from '@modbuild/config'
import { fileNameOf, nameMatcher, portableName, type Target } from '@modbuild/contract'
import { pathMatcher } from '@modbuild/files'
import { checkResourceName, type GameProfile, splitResourceName } from '@modbuild/games'
import { hasYamlForm, parseGffName } from '@modbuild/gff'
import type { Source } from '@modbuild/workspace'
import type { Destination } from './destination.ts'

export type TextForm = 'xml' | 'json' | 'nwnt' | 'talk' | 'yaml'

/** Each of these forms can hold only some types. */
const OWN_FORMS = { talk: (extension: string): boolean => extension === 'dlg', yaml: hasYamlForm } as const

/** The folder for what no rule places, and for what the game could not load. */
const UNKNOWN = 'unknown'
const NOWHERE = '/dev/null'

function commonestFirst<Value>(values: readonly Value[]): Value[] {
  const counts = new Map<Value, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1]).map(([value]) => value)
}

/** What a source's name adds to its resource's: nothing, or one extension. A patch and the like have no answer. */
export function suffixOf(name: string, path: string): string | undefined {
  const fileName = fileNameOf(path)
  const suffix = fileName.slice(name.length)
  return fileName.startsWith(name) && /^(\.\w+)?$/.test(suffix) ? suffix : undefined
}

/** Whether a source is a copy of its resource or a text form of GFF, as its rule claims. */
export function isPlainSource({ name, path, isPlain }: Pick<Source, 'name' | 'path' | 'isPlain'>): boolean {
  return isPlain && (fileNameOf(path) === name || parseGffName(path)?.resource === name)
}

/** Chooses the path of a resource that has no source: by the config's rules, or else beside its own kind. */
export class Placement {
  readonly isSourcePath: (path: string) => boolean
  readonly #target: Target
  readonly #profile: GameProfile
  readonly #sources: readonly Source[]
  readonly #rules: readonly (readonly [(name: string) => boolean, string])[] | undefined
  /** The preferred form comes first. */
  readonly #forms: readonly string[]
  /** Conversations or blueprints get these forms in place of the others. */
  readonly #ownForms: readonly (readonly [holds: (extension: string) => boolean, forms: readonly string[]])[]
  readonly #preferences: Preferences
  readonly #suffixes = new Map<string, readonly string[]>()
  readonly #folders = new Map<string, readonly string[]>()

  constructor(destination: Destination, sources: readonly Source[], profile: GameProfile, format?: TextForm) {
    const { opened, target, rules, preferences } = destination
    this.isSourcePath = sourceMatcher(opened.project.root, target)
    this.#target = target
    this.#profile = profile
    this.#sources = sources
    this.#rules = rules?.map(({ pattern, folder }) => [nameMatcher([pattern]), folder])
    this.#preferences = preferences
    const names = sources.flatMap(({ path }) => parseGffName(path) ?? [])
    const used = commonestFirst(names.map(({ form }) => form)).filter(
      (form) => form !== 'binary' && !(form in OWN_FORMS),
    )
    const usual = preferences.gffFormat ? [preferences.gffFormat === 'nwnt' ? 'nwnt' : 'json'] : ['xml', 'json', 'nwnt']
    // Only XML can hold GFF V4.
    const wanted = (format && format in OWN_FORMS ? undefined : format) ?? (profile.storesFileNames ? 'xml' : undefined)
    this.#forms = wanted ? [wanted] : [...used, ...usual]
    this.#ownForms = Object.entries(OWN_FORMS).map(([own, holds]) => {
      const [commonest] = commonestFirst(names.flatMap(({ extension, form }) => (holds(extension) ? form : [])))
      return [holds, format === own ? [own] : !wanted && commonest === own ? [own, ...this.#forms] : this.#forms]
    })
  }

  /** Gives nothing if a rule throws the resource away. */
  pathOf(name: string): string | undefined {
    const { extension } = splitResourceName(name)
    const isGff = this.#profile.gffExtensions.has(extension) && parseGffName(name) !== undefined
    const fileNames = isGff
      ? (this.#ownForms.find(([holds]) => holds(extension))?.[1] ?? this.#forms).map((form) => `${name}.${form}`)
      : this.#suffixesFor(extension).map((suffix) => name + suffix)
    const folders = this.#foldersFor(name, extension)
    if (folders[0] === NOWHERE) return undefined
    let first: string | undefined
    for (const fileName of fileNames) {
      for (const folder of folders) {
        const path = posix.join(folder, portableName(fileName))
        if (this.isSourcePath(path)) return path
        first ??= path
      }
    }
    return first
  }

  /** Gives the folder for the files of another mod, which is named after its archive. */
  folderFor(archive: string): string {
    const label = basename(archive)
      .replace(/\.vpp_pc$/i, '')
      .replace(/^\.+|[^\w.-]+/g, '_')
    const folders = this.#target.sources.map((glob) => posix.join(literalFolder(glob), portableName(label)))
    return folders.find((folder) => this.isSourcePath(`${folder}/a.xtbl`)) ?? folders[0]
  }

  /** A new table takes the form that most of the project's tables have. */
  #suffixesFor(extension: string): readonly string[] {
    if (!this.#suffixes.has(extension)) {
      const kin = this.#sources.filter(({ name }) => name.endsWith(`.${extension}`))
      const used = commonestFirst(kin.flatMap(({ name, path }) => suffixOf(name, path) ?? []))
      this.#suffixes.set(extension, [...used, this.#preferences.tlkFormat && extension === 'tlk' ? '.json' : ''])
    }
    return this.#suffixes.get(extension) as readonly string[]
  }

  #foldersFor(name: string, extension: string): readonly string[] {
    const folder = this.#rules?.find(([matches]) => matches(name))?.[1]
    if (folder !== undefined) return [folder.replace(/\$ext\b|\$\{ext\}/g, () => extension)]
    if (this.#rules && this.#preferences.placesByRulesOnly) return [UNKNOWN]
    if (this.#target.onBadName === 'error' && checkResourceName(name, this.#profile)) return [UNKNOWN]
    if (!this.#folders.has(extension)) this.#folders.set(extension, this.#likelyFolders(extension))
    return this.#folders.get(extension) as readonly string[]
  }

  #likelyFolders(extension: string): string[] {
    const folderOf = ({ path }: Source): string => posix.dirname(path)
    const kindOf = ({ name }: Source): string => splitResourceName(name).extension
    const sources = this.#sources
    const kin = sources.filter((source) => kindOf(source) === extension)
    const sortedByKind = sources.filter((source) => fileNameOf(folderOf(source)) === kindOf(source))
    const roots = this.#target.sources.map(literalFolder)
    const parents =
      sources.length === 0 ? roots : commonestFirst(sortedByKind.map((each) => posix.dirname(folderOf(each))))
    const byKind = sortedByKind.length * 2 >= sources.length ? parents.map((parent) => `${parent}/${extension}`) : []
    return [...commonestFirst(kin.map(folderOf)), ...byKind, ...roots, ...commonestFirst(sources.map(folderOf))]
  }
}

/** The part of a glob before its first wildcard. A plain path with an extension is taken for a file. */
export function literalFolder(glob: string): string {
  const segments = glob.split('/')
  const wild = segments.findIndex((segment) => /[*?[{(]/.test(segment))
  const count = wild >= 0 ? wild : /\.\w+$/.test(glob) ? -1 : segments.length
  return segments.slice(0, count).join('/').replace(/\\(.)/g, '$1') || '.'
}

/** Says whether a file at a project path would be a source of the target. */
export function sourceMatcher(root: string, { sources, exclude }: Target): (path: string) => boolean {
  const [included, excluded] = [sources, exclude].map((globs) => globs.map((glob) => pathMatcher(root, glob)))
  return (path: string): boolean => included.some((test) => test(path)) && !excluded.some((test) => test(path))
}
