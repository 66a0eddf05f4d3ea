import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { InputError, isStale } from '@modbuild/contract'
import { explainSystemError, lockFolder, makeCacheFolder } from '@modbuild/files'
import { dropSnapshot, saveSnapshot } from '../cache/snapshot.ts'
import { loadState, type State, stateVersion } from '../cache/state.ts'
import { Store } from '../cache/store.ts'
import { persist } from '../cache/upkeep.ts'
import { LockFile } from '../numbers/lock-file.ts'
import type { RemoteCache } from '../remote/remote-cache.ts'
import { Pool } from '../tasks/pool.ts'
import { Registry } from '../tasks/registry.ts'
import { type Findings, Pass, type PassParts } from './pass.ts'
import type { BuilderOptions, BuildReport, BuildRequest } from './request.ts'

/** How often a build starts over because files changed under it, the cache proved damaged or names got numbers. */
const MAX_TRIES = 10

export interface Extras {
  /** To save a snapshot under. */
  readonly requestKey?: string
  /** Runs before the first pass, if the state is still as this engine's last build left it. */
  first?(parts: PassParts): Promise<void>
  readonly onProducts?: PassParts['onProducts']
}

/** Runs passes around the cache: takes its lock, loads its state, and saves it whatever the outcome. */
export class Engine {
  /** Of the last build, if that ran to its end. */
  findings: Findings | undefined
  readonly #options: BuilderOptions
  readonly #registry: Registry
  readonly #pool: Pool
  /** As it was last saved. */
  #kept: { readonly state: State; readonly version: string } | undefined
  #hasOpenedRemote = false

  constructor(options: BuilderOptions) {
    this.#options = options
    this.#registry = new Registry(options.plugins)
    this.#pool = new Pool(options.jobs ?? 1, options.startWorker)
  }

  async build(request: BuildRequest, extras: Extras): Promise<BuildReport> {
    const { cacheDir, onProgress } = this.#options
    this.findings = undefined
    let release: (() => void) | undefined
    try {
      if (cacheDir === undefined) {
        const workDir = mkdtempSync(join(tmpdir(), 'modbuild-'))
        release = (): void => rmSync(workDir, { recursive: true, force: true, maxRetries: 3 })
        return await this.#buildIn(workDir, request, extras)
      }
      makeCacheFolder(cacheDir)
      release = await lockFolder(cacheDir, (): void => onProgress?.({ phase: 'waiting', done: 0, total: 0 }))
      dropSnapshot(cacheDir)
      return await this.#buildIn(cacheDir, request, extras)
    } catch (error) {
      throw explainSystemError(error, 'write', cacheDir ?? tmpdir())
    } finally {
      release?.()
    }
  }

  close(): void {
    this.#pool.close()
  }

  async #buildIn(workDir: string, request: BuildRequest, extras: Extras): Promise<BuildReport> {
    const options = this.#options
    const { cacheDir } = options
    const kept = cacheDir !== undefined && this.#kept?.version === stateVersion(cacheDir) ? this.#kept.state : undefined
    // A build that fails midway leaves the state ahead of the disk.
    this.#kept = undefined
    const state = kept ?? loadState(cacheDir)
    const before = state.build
    const storeFolder = join(workDir, 'store')
    const store = new Store(storeFolder, state.blobs)
    const parts = { options, request, registry: this.#registry, pool: this.#pool, state, store, workDir, storeFolder }
    const remote = await this.#openRemote(store)
    try {
      const { onProducts, requestKey } = extras
      const { pass, report } = await runUntilSteady(
        { ...parts, remote, onProducts, ran: new Set(), notices: [] },
        kept && extras.first,
      )
      await pass.share()
      const warnings = remote?.warnings ?? []
      if (state.build > before) state.since = before + 1
      if (cacheDir !== undefined) {
        persist(cacheDir, state, store)
        const isSettled = pass.isRepeatable && warnings.length === 0
        if (isSettled && requestKey) saveSnapshot(cacheDir, requestKey, pass.disk.seen, report)
        this.#kept = { state, version: stateVersion(cacheDir) }
      }
      this.findings = pass.findings
      return remote ? { ...report, diagnostics: [...warnings, ...report.diagnostics], remote: remote.use } : report
    } finally {
      remote?.close()
      store.close()
    }
  }

  /** For the first build alone: those that follow it are answers to saves, which must not wait for a server. */
  async #openRemote(store: Store): Promise<RemoteCache | undefined> {
    const { remote, cacheDir, plugins } = this.#options
    if (!remote || cacheDir === undefined || this.#hasOpenedRemote) return undefined
    this.#hasOpenedRemote = true
    return (await import('../remote/remote-cache.ts')).RemoteCache.open(remote, plugins, store)
  }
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
  let cause = 'tasks keep asking for new numbers'
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const pass = new Pass({ ...parts, lock })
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
