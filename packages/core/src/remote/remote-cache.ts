import { type Diagnostic, isStale, type Plugin } from '@modbuild/contract'
import type { Store } from '../cache/store.ts'
import type { Evaluator } from '../tasks/evaluator.ts'
import { reachable, type TaskKey, type TaskRecord } from '../tasks/record.ts'
import { rootsOf, type TargetScope } from '../tasks/scope.ts'
import { isShareable } from './catalog.ts'
import type { RemoteOptions, RemoteUse } from './options.ts'
import { confirmReadAccess } from './read-access.ts'
import { RemoteFault } from './remote-fault.ts'
import { Server } from './server.ts'
import { type EntryParts, TargetEntries } from './target-entries.ts'

/** Running fewer tasks than this is quicker than reading a catalogue that may not have them. */
const WORTH_A_GUESS = 50

/** One build's use of a remote cache. No fault of the server's is thrown; each kind gives one warning. */
export class RemoteCache {
  /** Tasks whose results came from here. */
  readonly taken: Set<TaskKey> = new Set()
  readonly #options: RemoteOptions
  readonly #parts: EntryParts
  readonly #byTarget = new Map<string, TargetEntries>()
  readonly #faults = new Map<string, RemoteFault>()

  static async open(options: RemoteOptions, plugins: readonly Plugin[], store: Store): Promise<RemoteCache> {
    return new RemoteCache(options, await Server.open(options), plugins, store)
  }

  private constructor(options: RemoteOptions, server: Server, plugins: readonly Plugin[], store: Store) {
    this.#options = options
    const program = JSON.stringify([options.version, plugins.map(({ name }) => name)])
    this.#parts = { server, store, key: options.key, program, forgiving: (step) => this.#forgiving(step) }
  }

  get warnings(): Diagnostic[] {
    return [...this.#faults.values()].map((fault) => fault.toDiagnostic(this.#options.url))
  }

  get use(): RemoteUse {
    const { requests, bytesRead, bytesWritten } = this.#parts.server
    return { hits: this.taken.size, requests, bytesRead, bytesWritten }
  }

  /**
   * Gives the evaluator what the server has for these tasks of a target, and the store their results. `isAllWanted`
   * says that the target's other tasks will be asked for too.
   */
  async offer(scope: TargetScope, keys: readonly TaskKey[], evaluator: Evaluator, isAllWanted: boolean): Promise<void> {
    const entries = this.#shelfOf(scope)
    // Asked first, so that an empty or absent server does not cost a reading of all sources on one thread.
    if (!(await this.#exchange(() => entries.isStocked()))) return
    const exact = entries.exactName(scope, evaluator.files)
    const orLatest = isAllWanted || keys.length >= Math.min(WORTH_A_GUESS, scope.sources.size / 2)
    const catalog = await this.#exchange(() => entries.open(exact, orLatest))
    if (!catalog) return
    const records = reachable(keys, (key) => catalog.records.get(key))
    const likely = [...records.values()].filter((record) => evaluator.mayHold(record, scope))
    await this.#exchange(() => entries.fetchResults(catalog, likely))
    for (const [key, record] of records) evaluator.offers.set(key, { record, among: catalog.records })
  }

  /** Writes the results of each target that has some which the server lacks. */
  async share(scopes: Iterable<TargetScope>, { current, ran, files }: Evaluator): Promise<void> {
    if (this.#options.isReadOnly) return
    for (const scope of scopes) {
      const all = reachable(rootsOf(scope), (key) => current.get(key))
      const records = new Map<TaskKey, TaskRecord>([...all].filter(([, record]) => isShareable(record)))
      const entries = this.#shelfOf(scope)
      const exact = entries.exactName(scope, files)
      const isNews = [...ran].some((key) => records.has(key))
      await this.#exchange(async (): Promise<void> => {
        if (isNews || !(await entries.has(exact))) await entries.write(exact, records)
      })
    }
  }

  /** Call it after all other use. It adds a warning if what passed for misses may have been refusals. */
  async finish(): Promise<void> {
    const { server } = this.#parts
    if (server.hasOnlyForbidden) await this.#exchange(() => confirmReadAccess(server, this.#options))
  }

  close(): void {
    this.#parts.server.close()
  }

  #shelfOf(scope: TargetScope): TargetEntries {
    const entries = this.#byTarget.get(scope.target.name) ?? new TargetEntries(this.#parts, scope)
    this.#byTarget.set(scope.target.name, entries)
    return entries
  }

  async #exchange<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    const { server } = this.#parts
    try {
      return server.isGivenUp ? undefined : await server.exchange(work)
    } catch (error) {
      if (error instanceof RemoteFault) this.#note(error)
      // A result that is damaged in our own store is not shared. The store has dropped it for the next build.
      else if (!isStale(error)) throw error
      return undefined
    }
  }

  async #forgiving<Result>(step: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await step()
    } catch (error) {
      if (!(error instanceof RemoteFault) || this.#parts.server.isGivenUp) throw error
      this.#note(error)
      return undefined
    }
  }

  #note(fault: RemoteFault): void {
    if (!this.#faults.has(fault.code)) this.#faults.set(fault.code, fault)
  }
}
