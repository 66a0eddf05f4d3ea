import {
  type FindOptions,
  type Plugin,
  type Project,
  type Settings,
  type SourceFile,
  unlessFaulty,
} from '@modbuild/contract'
import { type Buffers, type FileEntry, FileHashes, RecordingDisk, sameStamp, stampOf, statOf } from '@modbuild/files'
import { type Discovery, type KnownDiscovery, rediscover } from '../build/discover.ts'
import { Registry } from '../tasks/registry.ts'
import { createScopes, skipsOf, type TargetScope } from '../tasks/scope.ts'

interface Layout {
  readonly discoveries: readonly Discovery[]
  readonly scopes: ReadonlyMap<string, TargetScope>
  /** The libraries are opened through this, so it knows what they rest on. */
  readonly disk: RecordingDisk
  /** The targets that have each source or include, in their order. */
  readonly owners: ReadonlyMap<string, readonly TargetScope[]>
}

/**
 * Says which file stands for each name, as a build would, without building anything. It lasts as long as the config,
 * and sees the disk and the unsaved buffers as they were at the last {@link refresh}.
 */
export class ProjectView {
  readonly project: Project
  readonly registry: Registry
  files: FileHashes
  readonly #cacheDir: string
  /** The scopes hold on to this map, so it is filled anew and never replaced. */
  readonly #buffers = new Map<string, Uint8Array>()
  readonly #known = new Map<string, KnownDiscovery>()
  readonly #entries = new Map<string, FileEntry>()
  #layout: Layout

  constructor(project: Project, plugins: readonly Plugin[], cacheDir: string, buffers: Buffers) {
    this.project = project
    this.registry = new Registry(plugins)
    this.#cacheDir = cacheDir
    this.files = this.#startOver(buffers)
    this.#layout = this.#layOut(this.#discover())
  }

  get scopes(): ReadonlyMap<string, TargetScope> {
    return this.#layout.scopes
  }

  get buffers(): Buffers {
    return this.#buffers
  }

  refresh(buffers: Buffers): void {
    for (const [key, entry] of this.files.current) this.#entries.set(key, entry)
    this.files = this.#startOver(buffers)
    const { discoveries, disk } = this.#layout
    const now = this.#discover()
    const isUntouched = (path: string): boolean =>
      sameStamp(disk.seen.get(path) ?? disk.untrusted.get(path) ?? [], stampOf(statOf(path)))
    if (
      now.some((discovery, i) => discovery.files !== discoveries[i].files) ||
      ![...disk.seen.keys()].every(isUntouched)
    )
      this.#layout = this.#layOut(now)
    for (const scope of this.scopes.values()) scope.forget()
  }

  /** The targets that have a file, which is given by its project path. */
  scopesOf(file: string): readonly TargetScope[] {
    return this.#layout.owners.get(file) ?? []
  }

  /** Opens a project path, or one that a scope has found. It gives nothing for a file that cannot be read. */
  open(scope: TargetScope, file: string): SourceFile | undefined {
    return unlessFaulty(() => this.files.open(scope.locate(file), file))
  }

  /** Finds and opens files by their names, as the tasks of a target do. */
  filesOf(scope: TargetScope): {
    settings: Settings
    find(name: string, options: FindOptions): SourceFile | undefined
  } {
    const find = (name: string, options: FindOptions): SourceFile | undefined => {
      const path = scope.find(name, skipsOf(options))
      return path === undefined ? undefined : this.open(scope, path)
    }
    return { settings: scope.settings, find }
  }

  #startOver(buffers: Buffers): FileHashes {
    this.#buffers.clear()
    for (const [path, bytes] of buffers) this.#buffers.set(path, bytes)
    return new FileHashes(new RecordingDisk(this.#buffers), this.#entries)
  }

  #discover(): Discovery[] {
    const { project } = this
    return project.targets.map((target) => rediscover(project, target, this.#cacheDir, this.files.disk, this.#known))
  }

  #layOut(discoveries: readonly Discovery[]): Layout {
    const disk = new RecordingDisk(this.#buffers)
    const found = discoveries.map(({ files }) => files)
    const scopes = createScopes(this.project, found, this.registry, disk)
    const owners = new Map<string, TargetScope[]>()
    for (const [name, scope] of scopes) {
      // What target tasks made is kept until they have run again.
      scope.generated = this.#layout?.scopes.get(name)?.generated ?? scope.generated
      for (const file of scope.files) owners.set(file, [...(owners.get(file) ?? []), scope])
    }
    return { discoveries, scopes, disk, owners }
  }
}
