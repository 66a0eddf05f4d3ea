import { setImmediate as nextTurn } from 'node:timers/promises'
import { hashOf, type Project } from '@modbuild/contract'
import { FileHashes, RecordingDisk } from '@modbuild/files'
import type { FinishedPass } from '../build/pass.ts'
import { Store } from '../cache/store.ts'
import { Numbering } from '../numbers/numbering.ts'
import { Evaluator } from '../tasks/evaluator.ts'
import { splitKey, type TaskKey } from '../tasks/record.ts'
import type { Registry } from '../tasks/registry.ts'

/** Each kind of task is run at most this often. */
const MAX_RUNS = 400
const MAX_MS = 1500
/** A task cannot be interrupted, and a save must not wait for a large one. */
const MAX_RESULT_BYTES = 128 * 1024

class DiscardingStore extends Store {
  override put(bytes: Uint8Array): string {
    return hashOf(bytes)
  }
}

/**
 * Runs a spread of each kind of task again and throws the results away, so that the first edit finds the plugins
 * loaded, their code optimised and the common includes parsed.
 */
export class WarmUp {
  /** The keys are the ids of tasks. */
  readonly #queues = new Map<string, { keys: TaskKey[]; spentMs: number }>()

  constructor({ records }: FinishedPass) {
    for (const [key, { resources = [] }] of records) {
      if (resources.some(({ size }) => size > MAX_RESULT_BYTES)) continue
      const { task } = splitKey(key)
      const queue = this.#queues.get(task) ?? { keys: [], spentMs: 0 }
      this.#queues.set(task, queue)
      queue.keys.push(key)
    }
    for (const queue of this.#queues.values()) {
      const step = Math.ceil(queue.keys.length / MAX_RUNS)
      queue.keys = queue.keys.filter((_key, index) => index % step === 0)
    }
  }

  /** Goes on from where it was stopped. */
  async run(last: FinishedPass, project: Project, registry: Registry, shouldStop: () => boolean): Promise<void> {
    if (this.#queues.size === 0) return
    const evaluator = new Evaluator({
      project,
      registry,
      scopes: last.scopes,
      files: new FileHashes(new RecordingDisk(), new Map(), new Map(last.files)),
      store: new DiscardingStore('', new Map()),
      numbering: new Numbering([]),
      isCached: true,
      previous: new Map(),
      current: new Map(last.records),
      build: 0,
    })
    while (this.#queues.size > 0) {
      for (const [task, queue] of this.#queues) {
        await nextTurn()
        if (shouldStop()) return
        const key = queue.keys.pop()
        const startedAt = performance.now()
        // Whatever goes wrong here, a real build will meet and report.
        if (key && last.records.has(key)) await evaluator.run(key, '').catch((): void => {})
        queue.spentMs += performance.now() - startedAt
        if (!key || queue.spentMs > MAX_MS) this.#queues.delete(task)
      }
    }
  }
}
