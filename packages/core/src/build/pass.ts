import { resolve } from 'node:path'
import {
  compareText,
  type Diagnostic,
  foldCommonCauses,
  hasErrors,
  isInputError,
  LOCK_FILE,
  once,
  type SourceFile,
  tidyDiagnostics,
  toDiagnostic,
  withUsed,
} from '@modbuild/contract'
import { type Buffers, changedDuringBuild, type FileEntry, FileHashes, RecordingDisk } from '@modbuild/files'
import pLimit from 'p-limit'
import type { SnapshotChanges } from '../cache/snapshot.ts'
import type { State } from '../cache/state.ts'
import type { Store } from '../cache/store.ts'
import { Triage } from '../findings/triage.ts'
import { compareTargets } from '../link/comparisons.ts'
import { LinkCache } from '../link/link-cache.ts'
import { filesShown, findPlaces, type PlaceParts } from '../link/places.ts'
import { TargetLink } from '../link/target-link.ts'
import type { LockFile } from '../numbers/lock-file.ts'
import type { RemoteCache } from '../remote/remote-cache.ts'
import { Evaluator } from '../tasks/evaluator.ts'
import type { Pool } from '../tasks/pool.ts'
import { ReadTable } from '../tasks/read-table.ts'
import { NOT_REUSABLE, type Resource, reachable, splitKey, type TaskKey, type TaskRecord } from '../tasks/record.ts'
import type { Registry } from '../tasks/registry.ts'
import { createScopes, rootsOf, type TargetFiles, type TargetScope } from '../tasks/scope.ts'
import { Inputs } from '../watch/inputs.ts'
import { type Assembly, assemble } from './assemble.ts'
import { type Discovery, rediscover } from './discover.ts'
import { placeGenerated } from './generated.ts'
import { HeadStarts } from './head-starts.ts'
import { reportHiddenSources } from './hidden-sources.ts'
import { dueInPlace, writeInPlace } from './in-place.ts'
import { LastLook } from './last-look.ts'
import { type OutputJob, type OutputResult, packAhead, writeOutput } from './outputs.ts'
import type { BuilderOptions, BuildReport, BuildRequest, Products } from './request.ts'
import { streamResource } from './resource-bytes.ts'
import { transform } from './transform.ts'

export interface PassParts {
  readonly options: BuilderOptions
  readonly request: BuildRequest
  readonly registry: Registry
  readonly pool: Pool
  readonly state: State
  readonly store: Store
  readonly lock: LockFile
  readonly remote?: RemoteCache
  /** What has changed since a build of the same request left this state. */
  readonly changes?: SnapshotChanges
  readonly signal?: AbortSignal
  readonly buffers?: Buffers
  /** The tasks that this build has run, in this pass or an earlier one. */
  readonly ran: Set<TaskKey>
  /** The cache's folder, or the temporary one that stands in for it. */
  readonly workDir: string
  /** The project's own cache, even where a draft writes elsewhere. It never holds a source. */
  readonly realCacheDir?: string
  readonly storeFolder: string
  /** What this build has done to the user's files, in this pass or an earlier one. */
  readonly notices: Diagnostic[]
  /** The files that this build has written beside their sources, and the outputs that an earlier pass wrote. */
  readonly placed: Set<string>
  /** Called before anything is packed, and perhaps more than once. */
  onProducts?(products: Products): Promise<void>
}

/** What a finished pass knows, for questions and for `watch` to go on from. */
export interface FinishedPass {
  readonly disk: RecordingDisk
  readonly found: readonly TargetFiles[]
  readonly scopes: ReadonlyMap<string, TargetScope>
  readonly files: Map<string, FileEntry>
  readonly records: Map<TaskKey, TaskRecord>
  /** The tasks of all sources. */
  readonly roots: ReadonlySet<TaskKey>
  /** The resources of each target. */
  readonly packed: ReadonlyMap<string, readonly Resource[]>
  readonly links: readonly TargetLink[]
  readonly store: Store
  /** Those of the linker may still lack their lines. */
  readonly findings: readonly Diagnostic[]
  readonly placeParts: Omit<PlaceParts, 'cache'>
  inputs(): Inputs
}

interface BuiltTarget {
  readonly scope: TargetScope
  readonly resources: readonly Resource[]
  readonly diagnostics: Diagnostic[]
}

interface LinkedTarget extends BuiltTarget {
  readonly link: TargetLink
}

export function productsOf(
  extent: Products['extent'],
  targets: readonly Pick<BuiltTarget, 'scope' | 'resources'>[],
  store: Store,
): Products {
  return {
    extent,
    targets: targets.map(({ scope, resources }) => ({
      target: scope.target,
      resources,
      stream: (resource: Resource, take: (piece: Buffer) => void): void =>
        streamResource({ store, scope }, resource, take),
    })),
  }
}

/** One try at a build: discover, transform, link, package. */
export class Pass {
  readonly disk: RecordingDisk
  /** It is false if the report depends on more than the paths that were seen. */
  isRepeatable = true
  finished: FinishedPass | undefined
  /** The hashes of the built resources that the findings rest on. */
  linked: readonly string[] = []
  #lastLook: LastLook | undefined
  readonly #parts: PassParts
  readonly #build: number
  readonly #discoveries: readonly Discovery[]
  readonly #scopes: ReadonlyMap<string, TargetScope>
  readonly #evaluator: Evaluator
  readonly #roots = new Map<string, TaskKey[]>()
  readonly #headStarts: HeadStarts

  constructor(parts: PassParts) {
    const { options, request, registry, state, store, workDir } = parts
    const { project } = options
    this.#parts = parts
    this.disk = new RecordingDisk(parts.buffers)
    this.#build = state.build + 1
    const known = new Set<Discovery>(state.discoveries.values())
    this.#discoveries = withUsed(project, request.targets).map((target) =>
      rediscover(project, target, parts.realCacheDir ?? workDir, this.disk, state.discoveries),
    )
    const isSameWork = !parts.remote && this.#discoveries.every((discovery) => known.has(discovery))
    if (parts.changes && isSameWork) this.#lastLook = LastLook.of(parts.changes, state, this.disk)
    const found = this.#discoveries.map(({ files }) => files)
    const scopes = createScopes(project, found, registry, this.disk)
    const files = new FileHashes(this.disk, state.files)
    this.#scopes = scopes
    this.#evaluator = new Evaluator({
      project,
      registry,
      scopes,
      files,
      store,
      ran: parts.ran,
      taken: parts.remote?.taken,
      isCached: options.cacheDir !== undefined,
      numbering: parts.lock.numbering,
      previous: state.records,
      reads: new ReadTable(),
      build: this.#build,
    })
    for (const [name, scope] of scopes) this.#roots.set(name, rootsOf(scope))
    this.#headStarts = new HeadStarts(project, request.checkOnly ? new Map() : this.#roots, state.outputs)
  }

  /**
   * Gives nothing if another pass must follow. That is so if new numbers had to be given out, since tasks ran with
   * provisional ones, and if files were written among the sources.
   */
  async run(): Promise<BuildReport | undefined> {
    try {
      return await this.#run()
    } finally {
      await this.#headStarts.close()
    }
  }

  async #run(): Promise<BuildReport | undefined> {
    const { options, request, registry, lock, store, notices, signal } = this.#parts
    this.disk.stat(lock.path)
    if (lock.isOutOfDate) throw changedDuringBuild(LOCK_FILE)
    // A target that was never built needs even its target tasks. The other tasks may read what those generate, so
    // offers for them can be judged only afterwards.
    const isNew = (target: string): boolean => !this.#parts.state.roots.has(target)
    await this.#seekOffers((key, { target, targetTasks }) => isNew(target.name) && targetTasks.includes(key), true)
    await this.#runTargetTasks()
    if (this.#grantNumbers()) return undefined
    // What target tasks emit changes the meaning of names.
    const { ran, current, files } = this.#evaluator
    if ([...this.#scopes.values()].some(({ targetTasks }) => targetTasks.some((key) => ran.has(key))))
      this.#lastLook = undefined
    this.#evaluator.onlyChanged = this.#lastLook?.oldHashes
    await this.#seekOffers((key) => !this.#evaluator.holds(key), false)
    const { disk } = this
    const found = this.#discoveries.map(({ files }) => ({
      ...files,
      generated: [...(this.#scopes.get(files.target) as TargetScope).generated],
    }))
    const roots = new Set([...this.#roots.values()].flat())
    await transform(this.#parts, {
      evaluator: this.#evaluator,
      disk,
      found,
      keys: roots,
      onStale: this.#headStarts.noteStale,
    })
    if (this.#grantNumbers()) return undefined
    disk.areTasksDone = true
    const assemblies = new Map(
      [...this.#scopes].map(([name, scope]) => [name, assemble(scope, this.#evaluator.current, registry.plugins)]),
    )
    const oldFindings = this.#oldFindings(roots)
    if (oldFindings) return this.#packWith(oldFindings, assemblies, roots)
    await this.#packAhead(assemblies)
    const targets = await this.#link(assemblies)
    if (request.frozen) for (const target of targets) target.diagnostics.push(...lock.refusals())
    signal?.throwIfAborted()
    // Without a cache nothing goes on from this pass, so it does not matter that it saw the old files.
    if (!request.checkOnly && (await this.#writeInPlace(targets)) && options.cacheDir !== undefined) return undefined
    const isFlawed = targets.some((target) => hasErrors(target.diagnostics))
    await this.#parts.onProducts?.(productsOf(isFlawed ? 'flawed' : 'all', targets, store))
    const results = request.checkOnly ? [] : await this.#package(targets)
    this.linked = targets.flatMap(({ link }) => link.opened)
    const findings = foldCommonCauses(tidyDiagnostics([...targets.flatMap((target) => target.diagnostics), ...notices]))
    const open = (file: string): SourceFile => files.open(targets[0].scope.locate(file), file)
    const placeParts = { project: options.project, registry, open }
    const shown = request.mostShown === undefined ? undefined : filesShown(findings, request.mostShown)
    const cache = new LinkCache(options.cacheDir, ['', String(request.mostShown)])
    const diagnostics = await findPlaces(findings, { ...placeParts, shown, cache })
    const packed = new Map(targets.map(({ scope, resources }) => [scope.target.name, resources]))
    const known = { disk, found, scopes: this.#scopes, files: files.current, records: current, roots, packed, store }
    const inputs = once((): Inputs => new Inputs(disk, files.current, this.#writtenPaths()))
    // A pass that took files on trust knows too little to answer questions.
    if (!this.#lastLook)
      this.finished = { ...known, links: targets.map(({ link }) => link), findings, placeParts, inputs }
    return this.#report(diagnostics, results, roots)
  }

  #oldFindings(roots: ReadonlySet<TaskKey>): readonly Diagnostic[] | undefined {
    const scopes = [...this.#scopes.values()]
    if (scopes.some(({ target }) => target.inPlace)) return undefined
    const { current, ran } = this.#evaluator
    const locate = (file: string): string => scopes[0].locate(file).path
    return this.#lastLook?.findingsAfter({ previous: this.#parts.state.records, current, ran, roots, locate })
  }

  /** Ends a pass that needs no linking. If packing has anything to say, another pass sorts that in among the findings. */
  async #packWith(
    findings: readonly Diagnostic[],
    assemblies: ReadonlyMap<string, Assembly>,
    roots: ReadonlySet<TaskKey>,
  ): Promise<BuildReport | undefined> {
    const { request, notices, placed, signal } = this.#parts
    const targets = [...this.#scopes].map(
      ([name, scope]): BuiltTarget => ({
        scope,
        resources: (assemblies.get(name) as Assembly).resources,
        diagnostics: [],
      }),
    )
    signal?.throwIfAborted()
    const results = request.checkOnly ? [] : await this.#package(targets)
    this.linked = this.#lastLook?.basis.linked ?? []
    if (notices.length === 0 && targets.every(({ diagnostics }) => diagnostics.length === 0))
      return this.#report(findings, results, roots)
    for (const { path, wasWritten } of results) if (wasWritten) placed.add(path)
    return undefined
  }

  #report(
    diagnostics: readonly Diagnostic[],
    results: readonly OutputResult[],
    roots: ReadonlySet<TaskKey>,
  ): BuildReport {
    const { ran, current } = this.#evaluator
    this.#lastLook?.handOn(this.disk, this.#parts.state)
    const records = Array.from(ran, (key) => current.get(key)).filter((record) => record !== undefined)
    if (this.#parts.notices.length > 0 || records.some(({ fingerprint }) => fingerprint === NOT_REUSABLE))
      this.isRepeatable = false
    const written = [...this.#parts.placed, ...results.flatMap(({ wasWritten, path }) => (wasWritten ? path : []))]
    if (this.#hasNewRecords || written.length > 0) this.#parts.state.build = this.#build
    return {
      ok: !hasErrors(diagnostics),
      diagnostics,
      tasks: { ran: ran.size, cached: current.size - records.length },
      outputs: results.map((result) => result.path),
      written,
      ...this.#resultsOf(roots),
    }
  }

  #resultsOf(roots: ReadonlySet<TaskKey>): Pick<BuildReport, 'results'> {
    const { registry } = this.#parts
    const results = (registry.hasResults ? [...roots] : []).flatMap((key) => {
      const { task, input } = splitKey(key)
      const value = this.#evaluator.current.get(key)?.value
      return registry.task(task)?.task.isResult && value !== undefined ? { task, input, value } : []
    })
    return results.length > 0 ? { results } : {}
  }

  /** The cache and the outputs. An output folder that holds sources too is left out, so that it is still watched. */
  #writtenPaths(): string[] {
    const { root, targets } = this.#parts.options.project
    const outputs = targets.flatMap(({ out }) => (out === undefined ? [] : resolve(root, out)))
    return [this.#parts.workDir, ...outputs.filter((path) => !this.disk.listings.has(path))]
  }

  /** Puts what this pass learned into the state, even if it did not finish, and drops what nothing needs. */
  remember(): void {
    const { state, options } = this.#parts
    const { current, files } = this.#evaluator
    if (this.#hasNewRecords) state.build = this.#build
    for (const [name, keys] of this.#roots) {
      const earlier = state.roots.get(name)
      if (earlier?.length !== keys.length || keys.some((key, i) => key !== earlier[i])) state.roots.set(name, keys)
    }
    for (const name of state.roots.keys()) {
      if (options.project.targets.some((target) => target.name === name)) continue
      state.roots.delete(name)
      state.discoveries.delete(name)
    }
    const previous = state.records
    state.records = reachable([...state.roots.values()].flat(), (key) => current.get(key) ?? previous.get(key))
    if (state.roots.size === this.#roots.size && !this.#lastLook) state.files = new Map(files.current)
    else for (const [key, entry] of files.current) state.files.set(key, entry)
  }

  /** Gives the remote cache what this pass has that it lacks. */
  async share(): Promise<void> {
    await this.#parts.remote?.share(this.#scopes.values(), this.#evaluator)
  }

  get #hasNewRecords(): boolean {
    return this.#parts.ran.size > 0 || !!this.#parts.remote?.taken.size
  }

  async #seekOffers(isWanted: (key: TaskKey, scope: TargetScope) => boolean, isAllWanted: boolean): Promise<void> {
    const { remote } = this.#parts
    if (!remote) return
    for (const [name, roots] of this.#roots) {
      const scope = this.#scopes.get(name) as TargetScope
      const keys = roots.filter((key) => isWanted(key, scope))
      if (keys.length > 0) await remote.offer(scope, keys, this.#evaluator, isAllWanted)
    }
  }

  async #runTargetTasks(): Promise<void> {
    const { workDir, store } = this.#parts
    // Each after the targets that it uses, which themselves use fewer.
    for (const scope of [...this.#scopes.values()].sort((a, b) => a.used.length - b.used.length)) {
      const resources: Resource[] = []
      for (const key of scope.targetTasks) resources.push(...((await this.#evaluator.ensure(key, [])).resources ?? []))
      scope.generated = new Map(placeGenerated(resources, scope, workDir, store))
    }
  }

  #grantNumbers(): boolean {
    const wanting = [...this.#evaluator.current].filter(([, record]) => record.wants)
    wanting.sort(([a], [b]) => compareText(a, b))
    for (const [, record] of wanting) for (const want of record.wants ?? []) this.#parts.lock.grant(want)
    return wanting.length > 0
  }

  async #packAhead(assemblies: ReadonlyMap<string, Assembly>): Promise<void> {
    const { pool, storeFolder, ran } = this.#parts
    const send = pool.idleWorker
    if (!send || [...ran].some((key) => hasErrors(this.#evaluator.current.get(key)?.diagnostics ?? []))) return
    for (const [name, { resources }] of assemblies) {
      const scope = this.#scopes.get(name) as TargetScope
      if (scope.target.out !== undefined) await packAhead(this.#outputJob(scope, resources), { storeFolder, send })
    }
  }

  #outputJob(scope: TargetScope, resources: readonly Resource[]): OutputJob {
    const { options, registry, state, store, notices } = this.#parts
    const { project, cacheDir } = options
    const common = { project, cacheDir, notices, plugins: registry.plugins, store, state, disk: this.disk }
    return {
      ...common,
      scope,
      resources,
      out: scope.target.out as string,
      build: this.#build,
      headStarts: this.#headStarts,
    }
  }

  async #link(packed: ReadonlyMap<string, Assembly>): Promise<LinkedTarget[]> {
    const { current, files: hashes } = this.#evaluator
    const { registry, request, options, state, store } = this.#parts
    const { project, cacheDir } = options
    const { disk } = this
    const parts = { project, cacheDir, registry, records: current, files: hashes, store, disk }
    const triage = new Triage(project, disk, request)
    const records = new Map<string, TaskRecord[]>()
    for (const [name, keys] of this.#roots) records.set(name, [...reachable(keys, (key) => current.get(key)).values()])
    const compared = await compareTargets(parts, [...this.#scopes.values()])
    const targets: LinkedTarget[] = []
    for (const discovery of this.#discoveries) {
      const { files } = discovery
      const found = [...discovery.diagnostics, ...reportHiddenSources(discovery, { project, state, disk, packed })]
      const scope = this.#scopes.get(files.target) as TargetScope
      const own = records.get(files.target) ?? []
      const used = scope.used.flatMap(({ target }) => records.get(target.name) ?? [])
      const { resources, diagnostics } = packed.get(files.target) as Assembly
      const built = [...found, ...own.flatMap((record) => record.diagnostics ?? []), ...diagnostics]
      const link = new TargetLink(parts, scope, { own, used })
      targets.push({
        scope,
        resources,
        link,
        diagnostics: triage.apply(built, await link.check(compared.get(scope)), link.read),
      })
    }
    return targets
  }

  /** Says whether it wrote anything. Each file stands alone, so errors in other sources do not hold it back. */
  async #writeInPlace(targets: readonly BuiltTarget[]): Promise<boolean> {
    const { options, request, lock, store, notices, placed } = this.#parts
    if (request.frozen && lock.refusals().length > 0) return false
    const { current: records, files } = this.#evaluator
    const parts = { project: options.project, records, files, disk: this.disk, store, notices }
    let hasWritten = false
    for (const { scope, diagnostics } of targets) {
      const due = scope.target.inPlace ? dueInPlace(scope, parts) : []
      if (due.length === 0) continue
      if (!request.frozen) await lock.save()
      this.isRepeatable = false
      for (const path of writeInPlace(due, scope, parts, diagnostics)) {
        placed.add(path)
        hasWritten = true
      }
    }
    return hasWritten
  }

  async #package(targets: readonly BuiltTarget[]): Promise<OutputResult[]> {
    const { options, request } = this.#parts
    const failed = new Set(targets.filter((target) => hasErrors(target.diagnostics)).map((target) => target.scope))
    const isRefused = request.frozen && this.#parts.lock.refusals().length > 0
    const ready = targets.filter(
      ({ scope, resources }) =>
        scope.target.out !== undefined &&
        // Keeping going with nothing at all would only replace a good output with an empty one.
        (request.keepGoing && !isRefused
          ? resources.length > 0 || !failed.has(scope)
          : ![scope, ...scope.used].some((part) => failed.has(part))),
    )
    // Before any output holds a new number, and not for a build that failed over a mistyped name.
    if (ready.length > 0 && !request.frozen && (await this.#parts.lock.save())) this.isRepeatable = false
    let done = 0
    const write = async ({ scope, resources, diagnostics }: BuiltTarget): Promise<OutputResult[]> => {
      options.onProgress?.({ phase: 'packing', done: done++, total: ready.length })
      try {
        return [await writeOutput(this.#outputJob(scope, resources))]
      } catch (error) {
        if (!isInputError(error)) throw error
        this.isRepeatable = false
        diagnostics.push(toDiagnostic(error))
        return []
      }
    }
    // All are waited for, so that none is still writing when a failed pass is tried again.
    const limit = pLimit(options.jobs ?? 1)
    const outcomes = await Promise.allSettled(ready.map((target) => limit(write, target)))
    return outcomes.flatMap((outcome) => {
      if (outcome.status === 'rejected') throw outcome.reason
      return outcome.value
    })
  }
}
