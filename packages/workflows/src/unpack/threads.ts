import { once } from 'node:events'
import { parentPort, type Worker } from 'node:worker_threads'
import { SharedQueue } from '@modbuild/workspace'
import type { Item, Job, Outcome } from './job.ts'
import { Reconciler } from './reconcile.ts'

/** A thread gets through about this much in the time that another takes to start. */
const BYTES_PER_WORKER = 4 * 1024 * 1024
/** Each file costs as much as this many bytes of content. */
const BYTES_PER_FILE = 8 * 1024

type Order = readonly [Job, readonly Item[], SharedArrayBuffer]

function drain([job, items, memory]: Order, onProgress?: (done: number) => void): Outcome[] {
  const queue = new SharedQueue(items.length, memory)
  const reconciler = new Reconciler(job)
  const outcomes: Outcome[] = []
  for (let index = queue.take(false); index !== undefined; index = queue.take(false)) {
    outcomes.push(reconciler.reconcile(items[index]))
    queue.finishOne()
    if (outcomes.length % 64 === 0) onProgress?.(queue.done)
  }
  return outcomes
}

/** The body of a worker thread. */
export function serveUnpack(): void {
  parentPort?.once('message', (order: Order): void => parentPort?.postMessage(drain(order)))
}

export interface Threads {
  /** Threads, the calling one included. */
  readonly jobs: number
  startWorker(): Worker
  onProgress(done: number): void
}

/** The outcomes come in no particular order. */
export async function reconcileAll(job: Job, items: readonly Item[], threads: Threads): Promise<Outcome[]> {
  const work = items.reduce((sum, { from }) => sum + (from.size ?? 0) + BYTES_PER_FILE, 0)
  const queue = new SharedQueue(items.length)
  const order: Order = [job, items, queue.memory]
  // What inflates a compressed member is a function, which cannot be sent to a thread.
  const jobs = items.some(({ from }) => from.read) ? 1 : threads.jobs
  const workers = Array.from({ length: Math.min(jobs - 1, Math.floor(work / BYTES_PER_WORKER)) }, threads.startWorker)
  const deliveries = Promise.allSettled(workers.map((worker) => once(worker, 'message')))
  try {
    for (const worker of workers) worker.postMessage(order)
    const own = drain(order, threads.onProgress)
    // Workers that are still starting are not waited for, if nothing was left for them.
    if (own.length === items.length) return own
    const others = (await deliveries).flatMap((delivery): Outcome[] => {
      if (delivery.status === 'rejected') throw delivery.reason
      return delivery.value[0]
    })
    return [...own, ...others]
  } finally {
    queue.abandon()
    for (const worker of workers) void worker.terminate()
  }
}
