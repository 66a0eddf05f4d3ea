import { join } from 'node:path'
import { TargetHistory } from '../cache/history.ts'
import { loadState } from '../cache/state.ts'
import { Store } from '../cache/store.ts'
import type { TaskRecord } from '../tasks/record.ts'

/** What the saved state says of the newest output of one target. */
export class LastBuild {
  /** Counts the builds that did any work. */
  readonly builds: number
  /** The value of {@link builds} when the output was written. */
  readonly packedAt: number
  /** The hash of each resource in the output, by name. */
  readonly packed: ReadonlyMap<string, string>
  /** The target's earlier versions, unless there is no cache. */
  readonly history: TargetHistory | undefined
  readonly #store: Store
  /** The run that made each resource, by name. */
  readonly #makers = new Map<string, TaskRecord>()

  constructor(cacheDir: string | undefined, target: string) {
    const state = loadState(cacheDir)
    const outputs = [...state.outputs.values()].filter((output) => output.target === target)
    const [newest] = outputs.sort((a, b) => b.build - a.build)
    this.builds = state.build
    this.packedAt = newest?.build ?? 0
    this.packed = new Map(newest?.contents.map(([name, hash]) => [name, hash]))
    this.history = cacheDir === undefined ? undefined : new TargetHistory(cacheDir, target)
    this.#store = new Store(join(cacheDir ?? '', 'store'), state.blobs)
    for (const record of (state.roots.get(target) ?? []).flatMap((key) => state.records.get(key) ?? [])) {
      for (const { name } of record.resources ?? []) this.#makers.set(name, record)
    }
  }

  /** Where the source of a resource was, which is the first file that its task read. */
  sourcePath(name: string): string | undefined {
    return this.#makers.get(name)?.reads.find(([kind]) => kind === 'file')?.[1]
  }

  /** The hash that the source had when its resource was packed. A check or a failed build since then hides it. */
  sourceHash(name: string, path: string): string | undefined {
    const record = this.#makers.get(name)
    const wasPacked = record?.resources?.some((made) => made.name === name && made.hash === this.packed.get(name))
    return wasPacked ? record?.reads.find(([kind, file]) => kind === 'file' && file === path)?.[2] : undefined
  }

  /** The content of a built resource, if the cache still has it. */
  content(hash: string): Buffer | undefined {
    try {
      return this.#store.find(hash)
    } finally {
      this.#store.close()
    }
  }
}
