import { isAbsolute, resolve, sep } from 'node:path'
import {
  type Disk,
  type FindOptions,
  type Library,
  type LibraryHost,
  type Location,
  type Project,
  type Settings,
  type Target,
  type TargetFormat,
  withUsed,
} from '@modbuild/contract'
import { type Buffers, overlaid, type RecordingDisk } from '@modbuild/files'
import { type TaskKey, taskKey } from './record.ts'
import type { Claim, RegisteredTask, Registry } from './registry.ts'

/** What discovery found for one target, as project paths. Workers rebuild their scopes from it. */
export interface TargetFiles {
  readonly target: string
  readonly sources: readonly string[]
  readonly includes: readonly string[]
  /** The name and absolute path of what target tasks emitted. */
  readonly generated?: readonly (readonly [string, string])[]
}

export interface Source {
  readonly path: string
  /** The resource that it stands for. */
  readonly name: string
  readonly key: TaskKey
  readonly isPlain: boolean
  /** If its rule gathers, this lists all sources of the resource, with `path` first. */
  readonly gathered: string[] | undefined
}

const GENERATED = 'generated'

/** Spells {@link FindOptions} as a record holds them: `^` for `beneath`, the kind of library to pass over, `~` for `standIns`. */
export function skipsOf({ beneath, without = '', standIns }: FindOptions = {}): string {
  return `${beneath ? '^' : ''}${without}${standIns ? '~' : ''}`
}

/** A patch's rule takes over the sources that it patches. Patches come last, so that a resource's first path is whole. */
function claimsOf(paths: readonly string[], registry: Registry, format?: TargetFormat): [path: string, claim: Claim][] {
  const claims = paths.map((path): [string, Claim] => [path, registry.claim(path, format)])
  const patches = claims.filter(([, claim]) => claim.patches)
  if (patches.length === 0) return claims
  const patched = new Map(patches.map(([, claim]) => [claim.name, claim]))
  const wholes = claims.flatMap(([path, claim]): [string, Claim][] => {
    const patch = patched.get(claim.name)
    return claim.patches ? [] : [[path, patch?.plugin === claim.plugin ? patch : claim]]
  })
  return [...wholes, ...patches]
}

/** What a task can see. Shared tasks get this plain form, which has no names. */
export class ProjectScope {
  readonly settings: Settings
  /** Replaced whenever what names stand for changes. */
  view: object = {}
  protected readonly root: string
  readonly #buffers: Buffers
  readonly #locations = new Map<string, Location>()

  constructor(root: string, settings: Settings, buffers: Buffers = new Map()) {
    this.#buffers = buffers
    this.root = root
    this.settings = settings
  }

  locate(path: string): Location {
    let location = this.#locations.get(path)
    if (!location) {
      location = overlaid(this.search(path), this.#buffers)
      this.#locations.set(path, location)
    }
    return location
  }

  /** Forgets every answer that was given, because names may now stand for other files. */
  forget(): void {
    this.#locations.clear()
    this.view = {}
  }

  protected search(path: string): Location {
    // `resolve` is a noticeable part of a build with little to do, and most paths need none of it.
    const isPlain = sep === '/' && !isAbsolute(path) && !path.includes('./')
    return { path: isPlain ? `${this.root}/${path}` : resolve(this.root, path) }
  }
}

export class TargetScope extends ProjectScope {
  readonly target: Target
  /** The first source of each name, in the order of the globs. */
  readonly sources: Map<string, Source> = new Map()
  /** Later sources of a name that was taken. */
  readonly duplicates: Source[] = []
  /** The targets that this one uses, directly or not, strongest first. */
  used: readonly TargetScope[] = []
  readonly targetTasks: readonly TaskKey[]
  /** The task that makes the output, if the target has a format. */
  readonly formatTask: TaskKey | undefined
  /** The project paths of all its sources and includes. */
  readonly files: readonly string[]
  #generated: ReadonlyMap<string, string>
  readonly #includes = new Map<string, string>()
  readonly #registry: Registry
  readonly #disk: Disk
  /** Thousands of scripts ask for the same few includes. */
  readonly #inLibraries = new Map<string, string | undefined>()
  #libraries: readonly Library[] | undefined
  #knownLibraries: readonly Library[] | undefined

  constructor(project: Project, target: Target, files: TargetFiles, registry: Registry, disk: RecordingDisk) {
    const uses = withUsed(project, [target.name])
      .map(({ name }) => name)
      .slice(1)
    super(
      project.root,
      { ...project.settings, ...target.settings, uses, onDuplicate: target.onDuplicate, omit: target.omit },
      disk.buffers,
    )
    this.target = target
    this.#registry = registry
    this.#disk = disk
    const format = registry.formatOf(target)
    this.formatTask = format && taskKey((registry.task(format.task) as RegisteredTask).id, target.name, target.name)
    const claims = claimsOf(files.sources, registry, format)
    const revisers = registry.revisers.filter(({ needs }) => claims.some(([, { name }]) => name === needs))
    for (const [path, { name, task, gathers, isPlain }] of claims) {
      const isShared = task.task.shared && !gathers && !revisers.some((reviser) => reviser.accepts(name))
      const key = taskKey(task.id, isShared ? '' : target.name, gathers ? name : path)
      const source = { path, name, key, isPlain, gathered: gathers ? [path] : undefined }
      const first = this.sources.get(name)
      if (!first) this.sources.set(name, source)
      else if (first.key === key) first.gathered?.push(path)
      else this.duplicates.push(source)
    }
    this.targetTasks = registry.targetTasks.map(({ id }) => taskKey(id, target.name, target.name))
    this.files = [...files.sources, ...files.includes]
    this.#generated = new Map(files.generated)
    // A source that its format has put into a folder can still be included by its plain name.
    const inFolders = format ? [...this.sources.values()].filter(({ name }) => name.includes('/')) : []
    for (const path of [...inFolders.map((source) => source.path), ...files.includes].toReversed())
      this.#includes.set(registry.claim(path).name, path)
  }

  /** The absolute path of each file that its target tasks emitted, once they have run. */
  get generated(): ReadonlyMap<string, string> {
    return this.#generated
  }

  set generated(files: ReadonlyMap<string, string>) {
    this.#generated = files
    this.forget()
  }

  get libraries(): readonly Library[] {
    this.#libraries ??= this.openLibraries(this.#disk)
    return this.#libraries
  }

  /** These are the libraries at hand, and those that stand in for absent ones. */
  get knownLibraries(): readonly Library[] {
    this.#knownLibraries ??= this.withStandIns(this.libraries, this.#disk)
    return this.#knownLibraries
  }

  openLibraries(disk: Disk): Library[] {
    return this.#registry.plugins.flatMap((plugin) => plugin.libraries?.(this.#host(disk)) ?? [])
  }

  withStandIns(libraries: readonly Library[], disk: Disk): readonly Library[] {
    return this.#registry.plugins.reduce(
      (all, plugin) => plugin.withStandIns?.(this.#host(disk), all) ?? all,
      libraries,
    )
  }

  #host(disk: Disk): LibraryHost {
    const source = (name: string): string | undefined => {
      const path = this.sources.get(name)?.path
      return path && super.search(path).path
    }
    const isInUsed = (name: string): boolean => this.used.some(({ sources }) => sources.has(name))
    return { root: this.root, target: this.target, settings: this.settings, disk, source, isInUsed }
  }

  /** `skips` comes from {@link skipsOf}. */
  find(name: string, skips: string): string | undefined {
    const isBeneath = skips.startsWith('^')
    const own = isBeneath ? undefined : (this.#own(name) ?? this.#includes.get(name))
    if (own !== undefined) return own
    const hasStandIns = skips.endsWith('~')
    const without = skips.slice(isBeneath ? 1 : 0, hasStandIns ? -1 : undefined)
    for (const scope of without === 'used' ? [] : this.used) {
      const path = scope.#own(name)
      if (path !== undefined) return path
    }
    const question = `${skips}:${name}`
    if (!this.#inLibraries.has(question)) {
      const hasIt = (candidate: Library): boolean => candidate.kind !== without && !!candidate.locate(name)
      const library = this.libraries.find(hasIt) ?? (hasStandIns ? this.knownLibraries.find(hasIt) : undefined)
      this.#inLibraries.set(question, library && `${library.id}:${name}`)
    }
    return this.#inLibraries.get(question)
  }

  #own(name: string): string | undefined {
    const path = this.sources.get(name)?.path
    return path ?? (this.generated.has(name) ? `${GENERATED}/${this.target.name}:${name}` : undefined)
  }

  /** The task that builds the source which {@link find} gave, if that is a source. */
  builderOf(name: string, path: string, skips: string): TaskKey | undefined {
    const scopes = skips.startsWith('^') ? this.used : [this, ...this.used]
    return scopes.map((scope) => scope.sources.get(name)).find((source) => source?.path === path)?.key
  }

  sourcesOf(name: string): readonly string[] {
    const source = this.sources.get(name)
    return source ? (source.gathered ?? [source.path]) : []
  }

  /** `question` is an extension. To ask for what is beneath, it starts with what {@link skipsOf} gives and a `/`. */
  list(question: string): string[] {
    const [, without, extension = question] = /^\^(.*)\/(.*)$/.exec(question) ?? []
    const suffix = extension === '*' ? '' : `.${extension}`
    const names = without === undefined ? this.sources.keys() : this.#namesBeneath(without)
    return [...names].filter((name) => name.endsWith(suffix)).sort()
  }

  #namesBeneath(without: string): Set<string> {
    const used = without === 'used' ? [] : this.used.flatMap(({ sources }) => [...sources.keys()])
    const libraries = this.libraries.filter(({ kind }) => kind !== without)
    return new Set(used.concat(libraries.flatMap((library) => [...library.names()])))
  }

  protected override search(path: string): Location {
    const colon = path.lastIndexOf(':')
    // A colon after one letter is a drive's.
    if (colon < 2) return super.search(path)
    const [id, name] = [path.slice(0, colon), path.slice(colon + 1)]
    if (id.startsWith(`${GENERATED}/`)) {
      const maker = [this, ...this.used].find(({ target }) => id === `${GENERATED}/${target.name}`)
      const generated = maker?.generated.get(name)
      if (generated !== undefined) return { path: generated }
    }
    return this.libraries.find((library) => library.id === id)?.locate(name) ?? super.search(path)
  }
}

/** The tasks of a target and of its sources. All others are reached from these. */
export function rootsOf(scope: TargetScope): TaskKey[] {
  const keys = [...scope.targetTasks, ...Array.from(scope.sources.values(), (source) => source.key)]
  return scope.formatTask === undefined ? keys : [...keys, scope.formatTask]
}

export function createScopes(
  project: Project,
  found: readonly TargetFiles[],
  registry: Registry,
  disk: RecordingDisk,
): Map<string, TargetScope> {
  const scopes = new Map<string, TargetScope>()
  for (const files of found) {
    scopes.set(files.target, new TargetScope(project, withUsed(project, [files.target])[0], files, registry, disk))
  }
  for (const [name, scope] of scopes) {
    scope.used = withUsed(project, [name])
      .slice(1)
      .map((target) => scopes.get(target.name) as TargetScope)
  }
  return scopes
}
