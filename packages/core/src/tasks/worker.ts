import { type MessagePort, parentPort, threadId } from 'node:worker_threads'
import { type Diagnostic, isInputError, isStale, type Plugin, type Project, toDiagnostic } from '@modbuild/contract'
import { type Buffers, type FileEntry, FileHashes, RecordingDisk, type Stamp } from '@modbuild/files'
import { type FillOrder, fillGaps } from '../build/filling.ts'
import { type BlobPlace, Store } from '../cache/store.ts'
import { type LockedNumbers, Numbering } from '../numbers/numbering.ts'
import { Evaluator } from './evaluator.ts'
import { nowMs, SharedQueue, waitIfNotNeeded } from './queue.ts'
import type { TaskKey, TaskRecord } from './record.ts'
import { Registry } from './registry.ts'
import { createScopes, type TargetFiles } from './scope.ts'

export interface WorkOrder {
  readonly project: Project
  readonly found: readonly TargetFiles[]
  readonly numbers: LockedNumbers
  readonly storeFolder: string
  readonly buffers: Buffers
  readonly isCached: boolean
  readonly keys: readonly TaskKey[]
  readonly queue: SharedArrayBuffer
  readonly fromBack: boolean
}

/** What a worker has done and seen since its last delivery. Records come after those that they read. */
export interface Delivery {
  /** Tells deliveries for this order from those for an abandoned one. */
  readonly order: number
  readonly thread: number
  readonly finished: number
  readonly records: readonly [TaskKey, TaskRecord][]
  readonly files: readonly [string, FileEntry][]
  readonly seen: readonly [string, Stamp | null][]
  readonly consulted: readonly string[]
  readonly blobs: readonly [string, BlobPlace][]
  readonly failure?: { readonly message: string; readonly isStale: boolean; readonly problem?: Diagnostic }
}

const DELIVERY_MS = 100

/** Gives the entries that were added to a map since the last call. */
function additions<K, V>(map: Map<K, V>): () => [K, V][] {
  // An iterator goes on to entries that are added later, as long as it has never been run to its end.
  const entries = map.entries()
  let given = 0
  return (): [K, V][] => {
    const added = Array.from({ length: map.size - given }, () => entries.next().value as [K, V])
    given = map.size
    return added
  }
}

async function work(id: number, order: WorkOrder, registry: Registry): Promise<void> {
  const { project, keys } = order
  const queue = new SharedQueue(keys.length, order.queue)
  const disk = new RecordingDisk(order.buffers)
  const files = new FileHashes(disk, new Map())
  const store = new Store(order.storeFolder, new Map())
  const scopes = createScopes(project, order.found, registry, disk)
  const numbering = new Numbering(order.numbers)
  const evaluator = new Evaluator({
    project,
    registry,
    scopes,
    files,
    store,
    numbering,
    isCached: order.isCached,
    previous: new Map(),
    build: 0,
  })
  const [newFiles, newSeen, newBlobs] = [additions(files.current), additions(disk.seen), additions(store.index)]
  const records: [TaskKey, TaskRecord][] = []
  let finished = 0
  const deliver = (): void => {
    store.flush()
    const consulted = [...disk.consulted]
    disk.consulted.clear()
    send({
      order: id,
      finished,
      consulted,
      records: records.splice(0),
      files: newFiles(),
      seen: newSeen(),
      blobs: newBlobs(),
    })
    finished = 0
  }
  try {
    let deliveredAt = nowMs()
    for (let index = queue.take(order.fromBack); index !== undefined; index = queue.take(order.fromBack)) {
      if (nowMs() - deliveredAt > DELIVERY_MS) {
        deliver()
        deliveredAt = nowMs()
      }
      const key = keys[index]
      const { value } = await evaluator.ensure(key, [])
      for (const ran of evaluator.ran) records.push([ran, evaluator.current.get(ran) as TaskRecord])
      // Records would be half of this thread's memory, and one without a value is seldom asked for. If it is, its task
      // runs once more, and is then kept.
      if (value === undefined && evaluator.ran.has(key)) evaluator.current.delete(key)
      evaluator.ran.clear()
      queue.finishOne()
      finished++
      const pause = waitIfNotNeeded(queue, keys, index, order.fromBack)
      if (!pause) continue
      deliver()
      await pause
    }
  } finally {
    store.close()
  }
  deliver()
}

/** Sends JSON text, which crosses between threads several times faster than many small objects do. */
function send(delivery: Omit<Delivery, 'thread'>): void {
  parentPort?.postMessage(JSON.stringify({ ...delivery, thread: threadId }))
}

/** The body of a worker thread. `plugins` must be what the main thread has. */
export function serveTasks(plugins: readonly Plugin[]): void {
  const registry = new Registry(plugins)
  let idle = Promise.resolve()
  parentPort?.on('message', ([id, order, port]: [number, WorkOrder | FillOrder, MessagePort?]): void => {
    if ('archive' in order) {
      const close = (): void => port?.close()
      idle = idle.then((): void => fillGaps(order)).then(close, close)
      return
    }
    const fail = (error: unknown): void => {
      const problem = isInputError(error) ? toDiagnostic(error) : undefined
      const failure = { message: (error as Error).message, isStale: isStale(error), problem }
      send({ order: id, finished: 0, records: [], files: [], seen: [], consulted: [], blobs: [], failure })
    }
    idle = idle.then((): Promise<void> => work(id, order, registry)).catch(fail)
  })
}
