import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { InputError, isStale, type Plugin } from '@modbuild/contract'
import { type Buffers, explainSystemError, lockFolder, makeCacheFolder, ScratchFolder } from '@modbuild/files'
import { changesSinceSnapshot, dropSnapshot, type SnapshotChanges, saveSnapshot } from '../cache/snapshot.ts'
import { loadState, type State, stateVersion } from '../cache/state.ts'
import { Store } from '../cache/store.ts'
import { persist } from '../cache/upkeep.ts'
import { LockFile } from '../numbers/lock-file.ts'
import type { BuiltProject } from '../queries/built-project.ts'
import type { RemoteCache } from '../remote/remote-cache.ts'
import { Pool } from '../tasks/pool.ts'
import { Registry } from '../tasks/registry.ts'
import { type FinishedPass, Pass, type PassParts } from './pass.ts'
import type { BuilderOptions, BuildReport, BuildRequest } from './request.ts'

/** How often a build starts over because files changed under it, the cache proved damaged or names got numbers. */
const MAX_TRIES = 10

export interface Extras extends Pick<PassParts, 'onProducts' | 'signal' | 'buffers'> {
  /** The key to save a snapshot under. */
  readonly requestKey?: string
  /** Questions or watching will follow, so the pass must look at everything for itself. */
  readonly keepsResults?: boolean
  /** Half-done edits are of no use to anyone else, so such a build only reads from the remote cache. */
  readonly isPrivate?: boolean
  /** Runs before the first pass, if the state is still as this engine's last build left it. */
  first?(parts: PassParts): Promise<void>
}

/** Runs passes around the cache: it takes the lock, loads the state, and saves that afterwards. */
export class Engine {
  /** The last pass of the last build, if that ran to its end. */
  lastPass: FinishedPass | undefined
  readonly options: BuilderOptions
  readonly registry: Registry
  readonly #pool: Pool
  /** Stands in for the cache's folder, for a draft and for a project that has no cache. */
  #scratch: ScratchFolder | undefined
  /** The state as it was last saved. */
  #kept: { readonly state: State; readonly version: string } | undefined
  #hasOpenedRemote = false

  constructor(options: BuilderOptions, plugins: readonly Plugin[]) {
    this.options = options
    this.registry = new Registry(plugins)
    this.#pool = new Pool(options.jobs ?? 1, options.startWorker)
  }

  async build(request: BuildRequest, extras: Extras): Promise<BuildReport> {
    const { cacheDir, isDraft, onProgress } = this.options
    this.lastPass = undefined
    let release: (() => void) | undefined
    try {
      if (cacheDir === undefined || isDraft) {
        this.#scratch ??= new ScratchFolder()
        return await this.#buildIn(this.#scratch.path, request, extras)
      }
      makeCacheFolder(cacheDir)
      release = await lockFolder(
        cacheDir,
        (): void => onProgress?.({ phase: 'waiting', done: 0, total: 0 }),
        extras.signal,
      )
      const { requestKey, keepsResults } = extras
      const changes =
        requestKey && !keepsResults ? changesSinceSnapshot(cacheDir, requestKey, stateVersion(cacheDir)) : undefined
      dropSnapshot(cacheDir)
      return await this.#buildIn(cacheDir, request, extras, changes)
    } catch (error) {
      throw explainSystemError(error, 'write', cacheDir ?? tmpdir())
    } finally {
      release?.()
    }
  }

  /** Answers a question from the last pass. It builds first, unless that pass covers the request and still holds. */
  async ask<Answer>(
    request: BuildRequest,
    buffers: Buffers,
    question: (built: BuiltProject) => Answer | Promise<Answer>,
  ): Promise<Answer> {
    const { BuiltProject } = await import('../queries/built-project.ts')
    const holds = async ({ scopes, disk, inputs }: FinishedPass): Promise<boolean> =>
      request.targets.every((name) => scopes.has(name)) &&
      disk.buffers.size === buffers.size &&
      [...buffers].every(([path, bytes]) => disk.buffers.get(path) === bytes) &&
      (await inputs().changes()).length === 0
    for (let tries = 1; ; tries++) {
      if (tries > 1 || !this.lastPass || !(await holds(this.lastPass)))
        await this.build(request, { buffers, isPrivate: true })
      const built = new BuiltProject(this.lastPass as FinishedPass)
      try {
        return await question(built)
      } catch (error) {
        if (!isStale(error) || tries === MAX_TRIES) throw error
      } finally {
        built.close()
      }
    }
  }

  async lastBuilt(): Promise<BuiltProject | undefined> {
    const { lastPass } = this
    return lastPass && new (await import('../queries/built-project.ts')).BuiltProject(lastPass)
  }

  stopThreads(): void {
    this.#pool.close()
  }

  close(): void {
    this.stopThreads()
    this.#scratch?.remove()
  }

  async #buildIn(
    workDir: string,
    request: BuildRequest,
    extras: Extras,
    changes?: SnapshotChanges,
  ): Promise<BuildReport> {
    // Questions and rebuilds live on a cache. Where there is none to write, they get one that lasts as long as we do.
    const isInMemory = this.options.isDraft || (this.options.cacheDir === undefined && extras.isPrivate)
    const cacheDir = isInMemory ? workDir : this.options.cacheDir
    const options = { ...this.options, cacheDir }
    const kept = cacheDir !== undefined && this.#kept?.version === stateVersion(cacheDir) ? this.#kept.state : undefined
    // A build that fails midway leaves the state ahead of the disk.
    this.#kept = undefined
    const state = kept ?? (isInMemory ? borrowState(this.options.cacheDir) : loadState(cacheDir))
    const before = state.build
    const storeFolder = join(workDir, 'store')
    const store = new Store(storeFolder, state.blobs)
    const parts = { options, request, registry: this.registry, pool: this.#pool, state, store, workDir, storeFolder }
    const remote = await this.#openRemote(store, extras)
    try {
      const { onProducts, signal, buffers, requestKey } = extras
      const { pass, report } = await runUntilSteady(
        {
          ...parts,
          realCacheDir: this.options.cacheDir,
          remote,
          changes,
          onProducts,
          signal,
          buffers,
          ran: new Set(),
          notices: [],
          placed: new Set(),
        },
        kept && extras.first,
      )
      await pass.share()
      await remote?.finish()
      const warnings = remote?.warnings ?? []
      if (state.build > before) state.since = before + 1
      if (cacheDir === undefined) store.sweep()
      else {
        persist(isInMemory ? undefined : cacheDir, state, store)
        const isSettled = pass.isRepeatable && warnings.length === 0
        const version = stateVersion(cacheDir)
        const basis = { state: version, consulted: [...pass.disk.consulted], linked: pass.linked }
        if (isSettled && requestKey) saveSnapshot(cacheDir, requestKey, pass.disk.seen, report, basis)
        this.#kept = { state, version }
      }
      this.lastPass = pass.finished
      return remote ? { ...report, diagnostics: [...warnings, ...report.diagnostics], remote: remote.use } : report
    } finally {
      // A state that is only in memory cannot be ahead of the disk, so a cancelled draft loses none of its work.
      if (isInMemory) this.#kept ??= { state, version: stateVersion(workDir) }
      remote?.close()
      store.close()
    }
  }

  /** For the first build alone: those that follow it are answers to saves, which must not wait for a server. */
  async #openRemote(store: Store, { isPrivate }: Extras): Promise<RemoteCache | undefined> {
    const { remote, cacheDir, isDraft } = this.options
    if (!remote || cacheDir === undefined || isDraft || this.#hasOpenedRemote) return undefined
    this.#hasOpenedRemote = true
    const options = isPrivate ? { ...remote, isReadOnly: true } : remote
    return (await import('../remote/remote-cache.ts')).RemoteCache.open(options, this.registry.plugins, store)
  }
}

/** The state of the real cache, for a draft to start from. Its results stay where they are, and are only read. */
function borrowState(cacheDir: string | undefined): State {
  const state = loadState(cacheDir)
  for (const [hash, [pack, ...stretch]] of state.blobs)
    state.blobs.set(hash, [join(cacheDir ?? '', 'store', pack), ...stretch])
  return { ...state, base: undefined }
}

async function runUntilSteady(
  parts: Omit<PassParts, 'lock'>,
  first: Extras['first'],
): Promise<{ pass: Pass; report: BuildReport }> {
  const { root } = parts.options.project
  let lock = await LockFile.open(root)
  try {
    await first?.({ ...parts, lock })
  } catch (error) {
    if (!isStale(error)) throw error
  }
  let cause = 'tasks keep asking for new numbers, or files that are built in place keep changing'
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const pass = new Pass({ ...parts, lock, changes: tries === 0 ? parts.changes : undefined })
    try {
      const report = await pass.run()
      if (report) return { pass, report }
    } catch (error) {
      if (!isStale(error)) throw error
      cause = error.message
      lock = await LockFile.open(root)
    } finally {
      // Without a cache, tasks need not record all that they peeked at, so their records serve no second pass.
      if (parts.options.cacheDir !== undefined) pass.remember()
    }
  }
  throw new InputError('build/unsteady', `Gave up after ${MAX_TRIES} tries: ${cause}.`)
}
