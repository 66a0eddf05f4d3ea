import {
  type Diagnostic,
  type Disk,
  hasErrors,
  hashOf,
  type Library,
  type LinkContext,
  type LinkedSource,
  type Location,
  type Mention,
  memoize,
  once,
  type Problem,
  type Project,
  type Settings,
  type SourceFile,
  type Target,
} from '@modbuild/contract'
import type { FileHashes, RecordingDisk } from '@modbuild/files'
import type { Store } from '../cache/store.ts'
import { type Resource, splitKey, type TaskKey, type TaskRecord } from '../tasks/record.ts'
import type { Registry } from '../tasks/registry.ts'
import type { TargetScope } from '../tasks/scope.ts'
import type { LinkCache, LinkRun } from './link-cache.ts'
import { groupsOf, groupsOfKind, namesIn, unpackGroup } from './mentions.ts'
import type { Stated } from './stated.ts'

export interface LinkParts {
  readonly project: Project
  readonly registry: Registry
  readonly records: ReadonlyMap<TaskKey, TaskRecord>
  readonly files: FileHashes
  readonly store: Store
  readonly disk: RecordingDisk
  readonly cacheDir?: string
}

/** The context of one run of the linkers over one target. It notes what they look at and what they find. */
export class RecordingLinkContext implements LinkContext {
  readonly project: Project
  readonly target: Target
  readonly settings: Settings
  readonly wanted: readonly string[]
  readonly sources: LinkedSource[] = []
  readonly disk: Disk
  /** What each source emitted. */
  readonly emitted: Map<LinkedSource, readonly Resource[]> = new Map()
  readonly #parts: LinkParts
  readonly #scope: TargetScope
  readonly #cache: LinkCache
  readonly #stated: Stated
  readonly #byName = new Map<string, LinkedSource>()
  readonly #files = new Map<string, string>()
  readonly #makers = new Map<LinkedSource | undefined, TaskKey>()
  readonly #built = new Map<string, LinkRun['built'][number]>()
  readonly #paths = new Set<string>()
  readonly #missing = new Set<string>()
  readonly #verdicts: [string, Problem | null][] = []
  readonly #diagnostics: Diagnostic[] = []
  #libraries: readonly Library[] | undefined
  /** The name of the plugin that is running. Its clues and its remembered work are filed under it. */
  plugin = ''

  constructor(parts: LinkParts, scope: TargetScope, stated: Stated, cache: LinkCache) {
    this.#stated = stated
    this.#parts = parts
    this.#scope = scope
    this.#cache = cache
    this.project = parts.project
    this.target = scope.target
    this.settings = scope.settings
    this.wanted = stated.wanted()
    const noted = (path: string): string => {
      this.#paths.add(path)
      return path
    }
    this.disk = {
      stat: (path: string): ReturnType<Disk['stat']> => parts.disk.stat(noted(path)),
      list: (path: string): readonly string[] => parts.disk.list(noted(path)),
      read: (location: Location): Buffer => parts.disk.read({ ...location, path: noted(location.path) }),
    }
    for (const { target, sources, targetTasks } of [scope, ...scope.used]) {
      for (const { key, name, path, gathered } of sources.values()) this.#add(target, key, name, gathered ?? [path])
      for (const key of targetTasks) this.#add(target, key, '', [])
    }
  }

  // These are opened anew, since those of the scope have already looked at paths that would then go unnoted.
  get libraries(): readonly Library[] {
    this.#libraries ??= this.#scope.withStandIns(this.#scope.openLibraries(this.disk), this.disk)
    return this.#libraries
  }

  // The methods are bound, since a plugin may take them out of the context.
  readonly sourceOf = (name: string): LinkedSource | undefined => this.#byName.get(name)

  readonly isGone = (name: string): boolean => this.#gone().has(name)

  readonly #gone = once((): ReadonlySet<string> => new Set(this.#cache.goneNames(this.#byName)))

  readonly mentions = (resource: string, kind?: string): Mention[] =>
    (kind === undefined
      ? groupsOf(this.#resourceNamed(resource)?.mentions)
      : groupsOfKind(this.#resourceNamed(resource)?.mentions, kind)
    ).flatMap(unpackGroup)

  readonly names: (kind: string) => ReadonlySet<string> = memoize((kind: string): ReadonlySet<string> => {
    const names = new Set(this.#stated.names().get(kind))
    for (const group of new Set(groupsOfKind(this.#allMentions(), kind)))
      for (const name of namesIn(group)) names.add(name)
    return names
  })

  /** One search through this is far quicker than one in each resource. */
  readonly #allMentions = once((): string => {
    const all: string[] = []
    for (const resources of this.emitted.values())
      for (const { mentions } of resources) if (mentions) all.push(mentions)
    return all.join(';')
  })

  readonly read = (path: string): SourceFile => {
    const file = this.#parts.files.open(this.#scope.locate(path), path)
    this.#files.set(path, file.hash)
    return file
  }

  readonly resource = (name: string, kind?: string): SourceFile | undefined => {
    const built = kind === undefined ? this.#resourceNamed(name) : undefined
    if (built) {
      const { hash, file } = built
      const { store } = this.#parts
      this.#built.set(name, [this.#makers.get(this.#byName.get(name)) as TaskKey, hash])
      if (file !== undefined) return this.read(file)
      return {
        path: name,
        hash,
        get bytes(): Buffer {
          return store.get(hash)
        },
      }
    }
    for (const library of this.libraries) {
      const isMeant = !library.isStandIn && (kind === undefined || kind === library.kind || kind === library.id)
      const location = isMeant ? library.locate(name) : undefined
      if (!location) continue
      this.#paths.add(location.path)
      return this.#parts.files.open(location, `${library.id}:${name}`)
    }
    return undefined
  }

  readonly remember = <Value>(key: string, work: () => Value | Promise<Value>): Promise<Value> => {
    const { game, encoding } = this.settings
    return this.#cache.remember(
      hashOf(JSON.stringify([this.#parts.registry.linkFingerprint, this.plugin, game, encoding, key])),
      work,
    )
  }

  readonly report = (diagnostic: Diagnostic): void => {
    const { clue } = diagnostic
    this.#diagnostics.push(clue === undefined ? diagnostic : { ...diagnostic, clue: `${this.plugin} ${clue}` })
  }

  readonly skip = (missing: string): void => void this.#missing.add(missing)

  readonly settle = (name: string, problem: Problem | undefined): void =>
    void this.#verdicts.push([name, problem ?? null])

  finish(digest: string, judged: LinkRun['judged']): LinkRun {
    this.#cache.saveNames(this.#byName)
    return {
      digest,
      judged,
      files: [...this.#files],
      built: [...this.#built.values()],
      paths: [...this.#paths].map((path) => [path, this.#parts.disk.seen.get(path) ?? null]),
      diagnostics: this.#diagnostics,
      verdicts: this.#verdicts,
      missing: [...this.#missing],
    }
  }

  #resourceNamed(name: string): Resource | undefined {
    return this.emitted.get(this.#byName.get(name) as LinkedSource)?.find((resource) => resource.name === name)
  }

  #add(target: Target, key: TaskKey, name: string, paths: readonly string[]): void {
    const { value, resources = [], defines = [], diagnostics = [] } = this.#parts.records.get(key) ?? {}
    const source: LinkedSource = {
      name,
      paths,
      target,
      task: splitKey(key).task,
      value,
      resources: resources.map((resource) => resource.name),
      size: resources.reduce((sum, { size }) => sum + size, 0),
      kinds: defines.map(({ kind }) => kind),
      hasFailed: hasErrors(diagnostics),
    }
    this.sources.push(source)
    this.emitted.set(source, resources)
    this.#makers.set(source, key)
    for (const each of [name, ...source.resources]) if (!this.#byName.has(each)) this.#byName.set(each, source)
  }
}
