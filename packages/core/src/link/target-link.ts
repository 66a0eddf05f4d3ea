import {
  type Diagnostic,
  type Disk,
  type Fact,
  hasErrors,
  hashOf,
  type Library,
  type LinkContext,
  type LinkedSource,
  type Location,
  type Plugin,
  type Problem,
  type Project,
  RESOURCE,
  type SourceFile,
  type Survey,
} from '@modbuild/contract'
import { type RecordingDisk, sameStamp } from '@modbuild/files'
import type { Store } from '../cache/store.ts'
import type { FileHashes } from '../tasks/file-hashes.ts'
import { type Resource, splitKey, type TaskKey, type TaskRecord } from '../tasks/record.ts'
import { fingerprintOf } from '../tasks/registry.ts'
import type { TargetScope } from '../tasks/scope.ts'
import { LinkCache, type LinkRun } from './link-cache.ts'
import { type LinkInput, link } from './references.ts'

export interface LinkParts {
  readonly project: Project
  readonly plugins: readonly Plugin[]
  readonly records: ReadonlyMap<TaskKey, TaskRecord>
  readonly files: FileHashes
  readonly store: Store
  readonly disk: RecordingDisk
  readonly cacheDir?: string
}

/** All records of a target's own tasks, and of those of the targets that it uses. */
type Reach = Pick<LinkInput, 'own' | 'used'>

/** What a linker has looked at so far. */
class Trail {
  readonly files = new Map<string, string>()
  readonly built = new Map<string, string>()
  readonly paths = new Set<string>()
  readonly diagnostics: Diagnostic[] = []
  readonly verdicts: [string, Problem | null][] = []
}

/** Links one built target: runs the plugins' linkers, or replays what they found last time, and then the engine's. */
export class TargetLink {
  readonly #parts: LinkParts
  readonly #scope: TargetScope
  readonly #reach: Reach
  #digest: string | undefined
  #wantedNames: readonly string[] | undefined

  constructor(parts: LinkParts, scope: TargetScope, reach: Reach) {
    this.#reach = reach
    this.#parts = parts
    this.#scope = scope
  }

  async check(): Promise<Diagnostic[]> {
    const { plugins, cacheDir, disk } = this.#parts
    const runs: LinkRun[] = []
    for (const plugin of plugins) {
      if (!plugin.linker) continue
      const cache = new LinkCache(cacheDir, [plugin.name, this.#scope.target.name])
      const digest = cacheDir === undefined ? '' : `${fingerprintOf(plugin)} ${this.#digestOfTarget()}`
      const last = cache.lastRun()
      if (last?.digest === digest && this.#holds(last)) {
        runs.push(last)
        continue
      }
      const trail = new Trail()
      await plugin.linker.check(this.#context(trail, cache, fingerprintOf(plugin)))
      const { files, built, paths, verdicts } = trail
      const stamps = [...paths].map((path) => [path, disk.seen.get(path) ?? null] as const)
      const diagnostics = trail.diagnostics.map((one) =>
        one.clue ? { ...one, clue: `${plugin.name} ${one.clue}` } : one,
      )
      const run = { digest, files: [...files], built: [...built], paths: stamps, diagnostics, verdicts }
      cache.save(run)
      runs.push(run)
    }
    const verdicts = new Map(runs.flatMap((run) => run.verdicts))
    const libraries = (): readonly Library[] => this.#scope.libraries
    const stated = link({ ...this.#reach, libraries, read: this.read, verdicts })
    // A row or string whose name is gone was built as a stale number, and one finding for that is enough.
    const broken = new Set(stated.filter(({ severity }) => severity === 'error').map(({ file }) => file))
    return [...runs.flatMap((run) => run.diagnostics.filter(({ file }) => !broken.has(file))), ...stated]
  }

  readonly read = (file: string): Buffer => this.#parts.files.open(this.#scope.locate(file), file).bytes

  #wanted(): readonly string[] {
    if (this.#wantedNames) return this.#wantedNames
    const records = [...this.#reach.own, ...this.#reach.used]
    const names = new Set<string>()
    for (const { refers } of records) {
      if (refers) for (const { kind, name } of refers) if (kind === RESOURCE) names.add(name)
    }
    for (const { resources } of names.size > 0 ? records : []) {
      if (resources) for (const { name } of resources) names.delete(name)
    }
    this.#wantedNames = [...names].sort()
    return this.#wantedNames
  }

  /** For questions about the target. Nothing that is asked through it is kept. */
  async survey({ name, visit }: Survey): Promise<void> {
    const context = this.#context(new Trail(), new LinkCache(undefined, []), '')
    const uses: Fact[][] = []
    for (const { linker } of this.#parts.plugins) uses.push((await linker?.uses?.(context, name)) ?? [])
    visit(
      context,
      uses.flat(),
      this.#reach.own.flatMap(({ refers }) => refers ?? []),
    )
  }

  #holds({ files, built, paths }: LinkRun): boolean {
    const { disk, files: hashes } = this.#parts
    const isUntouched = ([path, stamp]: LinkRun['paths'][number]): boolean => {
      disk.look(path)
      const now = disk.seen.get(path)
      return !!stamp && !!now && sameStamp(stamp, now)
    }
    return (
      paths.every(isUntouched) &&
      files.every(([path, hash]) => hashes.entry(this.#scope.locate(path)).hash === hash) &&
      built.every(([name, hash]) => this.#built(name)?.hash === hash)
    )
  }

  /** It covers all that {@link LinkedSource} shows, but for sizes. */
  #digestOfTarget(): string {
    if (this.#digest !== undefined) return this.#digest
    let text = JSON.stringify([this.#parts.project, this.#wanted()])
    for (const scope of [this.#scope, ...this.#scope.used]) {
      const add = (key: TaskKey, paths: string): void => {
        const record = this.#parts.records.get(key)
        text += `\n${paths}\t${record?.digest ?? ''}`
        for (const { name } of record?.resources ?? []) text += `\t${name}`
        for (const { kind } of record?.defines ?? []) text += `\0${kind}`
        if (record?.diagnostics && hasErrors(record.diagnostics)) text += '\0'
      }
      text += '\n'
      for (const { key, path, gathered } of scope.sources.values()) add(key, gathered?.join('\0') ?? path)
      for (const key of scope.targetTasks) add(key, key)
    }
    this.#digest = hashOf(text)
    return this.#digest
  }

  #built(name: string): Resource | undefined {
    for (const scope of [this.#scope, ...this.#scope.used]) {
      const key = scope.sources.get(name)?.key
      for (const maker of key ? [key] : scope.targetTasks) {
        const resource = this.#parts.records.get(maker)?.resources?.find((one) => one.name === name)
        if (resource) return resource
      }
    }
    return undefined
  }

  #sources(): LinkedSource[] {
    return [this.#scope, ...this.#scope.used].flatMap(({ target, sources, targetTasks }) => {
      const linked = (key: TaskKey, name: string, paths: readonly string[]): LinkedSource => {
        const { value, resources = [], defines = [], diagnostics = [] } = this.#parts.records.get(key) ?? {}
        return {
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
      }
      return [
        ...Array.from(sources.values(), ({ key, name, path, gathered }) => linked(key, name, gathered ?? [path])),
        ...targetTasks.map((key) => linked(key, '', [])),
      ]
    })
  }

  #context(trail: Trail, cache: LinkCache, fingerprint: string): LinkContext {
    const { project, plugins, files, store } = this.#parts
    const scope = this.#scope
    const { target, settings, isInUsed } = scope
    const disk = noting(this.#parts.disk, trail.paths)
    const sources = this.#sources()
    const byName = new Map<string, LinkedSource>()
    for (const source of sources.toReversed()) {
      byName.set(source.name, source)
      for (const name of source.resources) byName.set(name, source)
    }
    const source = (name: string): string | undefined => {
      const path = scope.sources.get(name)?.path
      return path && scope.locate(path).path
    }
    const read = (path: string): SourceFile => {
      const file = files.open(scope.locate(path), path)
      trail.files.set(path, file.hash)
      return file
    }
    let opened: readonly Library[] | undefined
    // Opened anew, since those of the scope have already looked at paths that would then go unnoted.
    const libraries = (): readonly Library[] => {
      opened ??= plugins.flatMap(
        (plugin) => plugin.libraries?.({ root: project.root, target, settings, disk, source, isInUsed }) ?? [],
      )
      return opened
    }
    const resource = (name: string, kind?: string): SourceFile | undefined => {
      const built = kind === undefined ? this.#built(name) : undefined
      if (built) {
        const { hash, file } = built
        trail.built.set(name, hash)
        if (file !== undefined) return read(file)
        return {
          path: name,
          hash,
          get bytes(): Buffer {
            return store.get(hash)
          },
        }
      }
      for (const library of libraries()) {
        const location = (kind ?? library.kind) === library.kind ? library.locate(name) : undefined
        if (!location) continue
        trail.paths.add(location.path)
        return files.open(location, `${library.id}:${name}`)
      }
      return undefined
    }
    return {
      project,
      target,
      settings,
      sources,
      wanted: this.#wanted(),
      disk,
      get libraries(): readonly Library[] {
        return libraries()
      },
      sourceOf: (name: string): LinkedSource | undefined => byName.get(name),
      read,
      resource,
      remember: <Value>(key: string, work: () => Value | Promise<Value>): Promise<Value> =>
        cache.remember(hashOf(JSON.stringify([fingerprint, settings.game, settings.encoding, key])), work),
      report: (diagnostic: Diagnostic): void => void trail.diagnostics.push(diagnostic),
      settle: (name: string, problem: Problem | undefined): void => void trail.verdicts.push([name, problem ?? null]),
    }
  }
}

function noting(disk: Disk, paths: Set<string>): Disk {
  const noted = (path: string): string => {
    paths.add(path)
    return path
  }
  return {
    stat: (path: string): ReturnType<Disk['stat']> => disk.stat(noted(path)),
    list: (path: string): readonly string[] => disk.list(noted(path)),
    read: (location: Location): Buffer => disk.read({ ...location, path: noted(location.path) }),
  }
}
