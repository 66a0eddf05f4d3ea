import { dirname, join } from 'node:path'
import { type Diagnostic, hashOf, once, type Problem } from '@modbuild/contract'
import { makeFolder, readSealed, type Stamp, writeSealed } from '@modbuild/files'
import type { TaskKey } from '../tasks/record.ts'

const LINKS_FOLDER = 'links'
/** Of the resources that a target has lost, this many of the latest are remembered. */
const MOST_GONE = 20_000

/** One run of the linkers over a target, and all that they looked at. */
export interface LinkRun {
  /** The hash of the settings, the names and the tasks' values. */
  readonly digest: string
  readonly files: readonly (readonly [path: string, hash: string])[]
  readonly built: readonly (readonly [maker: TaskKey, hash: string])[]
  readonly paths: readonly (readonly [path: string, stamp: Stamp | null])[]
  readonly diagnostics: readonly Diagnostic[]
  readonly verdicts: readonly (readonly [name: string, problem: Problem | null])[]
  /** What the resolvers found wrong with the references that tasks left to them. */
  readonly judged: readonly (readonly [kindAndName: string, problem: Problem])[]
  readonly missing: readonly string[]
}

/**
 * What the linkers found for one target. It lies beside the state and not in it, so that an edit which changes no
 * reference reads one small file and writes none.
 */
export class LinkCache {
  readonly #path: string | undefined
  readonly #used = new Map<string, unknown>()
  #earlier: Map<string, unknown> | undefined
  #hasWorked = false

  constructor(cacheDir: string | undefined, owner: readonly string[]) {
    this.#path = cacheDir && join(cacheDir, LINKS_FOLDER, hashOf(owner.join('\0')).slice(0, 12))
  }

  lastRun(): LinkRun | undefined {
    return this.#path === undefined ? undefined : readSealed<LinkRun>(this.#path)
  }

  async remember<Value>(key: string, work: () => Value | Promise<Value>): Promise<Value> {
    if (this.#path !== undefined) this.#earlier ??= new Map(readSealed<[string, unknown][]>(`${this.#path}-work`))
    if (!this.#used.has(key)) {
      const isKnown = this.#earlier?.has(key)
      this.#used.set(key, isKnown ? this.#earlier?.get(key) : await work())
      this.#hasWorked ||= !isKnown
    }
    return this.#used.get(key) as Value
  }

  /** The names of all resources that the target has had, the latest first. One string loads far faster than a list. */
  readonly #earlierNames = once((): string => (this.#path && readSealed<string>(`${this.#path}-names`)) || '')

  goneNames(current: ReadonlyMap<string, unknown>): string[] {
    const names = this.#earlierNames().split('\0')
    return names.filter((name) => name !== '' && !current.has(name)).slice(0, MOST_GONE)
  }

  saveNames(current: ReadonlyMap<string, unknown>): void {
    if (this.#path === undefined) return
    const present = `${[...current.keys()].join('\0')}\0\0`
    if (this.#earlierNames().startsWith(present)) return
    makeFolder(dirname(this.#path))
    writeSealed(`${this.#path}-names`, present + this.goneNames(current).join('\0'))
  }

  /** Work that this run did not ask for is dropped, which bounds the file. */
  save(run?: LinkRun): void {
    if (this.#path === undefined || !(run || this.#hasWorked)) return
    makeFolder(dirname(this.#path))
    if (run) writeSealed(this.#path, run)
    if (this.#hasWorked) writeSealed(`${this.#path}-work`, [...this.#used])
  }
}
