import { setImmediate as nextTurn } from 'node:timers/promises'
import { MessageChannel, type Worker } from 'node:worker_threads'
import { InputError, StaleError, throwIfError } from '@modbuild/contract'
import type { RecordingDisk } from '@modbuild/files'
import type { FillOrder } from '../build/filling.ts'
import type { Evaluator } from './evaluator.ts'
import { nowMs, SharedQueue, waitIfNotNeeded } from './queue.ts'
import type { TaskKey } from './record.ts'
import type { Delivery, WorkOrder } from './worker.ts'

/** A worker takes about as long to start as this many small tasks take to run. */
const TASKS_PER_WORKER = 150
/** A short queue gets workers too once it looks like lasting this long. */
const WORTH_SHARING_MS = 600
/** The first task also loads its plugin and what all tasks share. Up to this long, that says nothing of the rest. */
const START_UP_MS = 400
/** How long this thread works before it takes deliveries, signals and timers. */
const SLICE_MS = 40

export interface PoolJob extends Pick<WorkOrder, 'project' | 'found' | 'storeFolder'> {
  readonly evaluator: Evaluator
  readonly disk: RecordingDisk
  /** The tasks to run, and why. */
  readonly stale: ReadonlyMap<TaskKey, string>
  readonly signal?: AbortSignal
  onProgress(done: number, total: number): void
}

/** Runs tasks on this thread and, when there are enough of them, on workers too. Workers last until `close`. */
export class Pool {
  readonly #maxWorkers: number
  readonly #startWorker: (() => Worker) | undefined
  readonly #workers = new Set<Worker>()
  #orders = 0
  /** A worker that took part in the last run, and so has finished starting. */
  #proven: Worker | undefined

  constructor(jobs: number, startWorker: (() => Worker) | undefined) {
    this.#maxWorkers = startWorker ? jobs - 1 : 0
    this.#startWorker = startWorker
  }

  async run(job: PoolJob): Promise<void> {
    const keys = [...job.stale.keys()].sort()
    const queue = new SharedQueue(keys.length)
    const group = new WorkerGroup(++this.#orders, job, keys, queue)
    try {
      group.enlist(this.#hire(Math.floor(keys.length / TASKS_PER_WORKER)))
      const startedAt = nowMs()
      let startUpMs: number | undefined
      let sliceEnd = startedAt + SLICE_MS
      for (let index = queue.take(false); index !== undefined; index = queue.take(false)) {
        const key = keys[index]
        if (!job.evaluator.current.has(key)) await job.evaluator.run(key, job.stale.get(key) as string)
        queue.finishOne()
        group.finished++
        await waitIfNotNeeded(queue, keys, index, false)
        startUpMs ??= Math.min(nowMs() - startedAt, START_UP_MS)
        if (nowMs() < sliceEnd) continue
        const expectedMs = ((nowMs() - startedAt - startUpMs) / queue.done) * queue.remaining
        group.enlist(this.#hire(Math.min(queue.remaining - 1, Math.floor(expectedMs / WORTH_SHARING_MS))))
        job.onProgress(queue.done, keys.length)
        await nextTurn()
        job.signal?.throwIfAborted()
        sliceEnd = nowMs() + SLICE_MS
      }
      await group.allDelivered()
    } finally {
      queue.abandon()
      group.dismiss()
      this.#proven = group.firstToDeliver
    }
  }

  /** Gives the means to send an order to a worker, if the last run has left one with nothing to do. */
  get idleWorker(): ((order: FillOrder) => Promise<void>) | undefined {
    const worker = this.#proven
    return worker && ((order: FillOrder): Promise<void> => this.#send(worker, order))
  }

  #send(worker: Worker, order: FillOrder): Promise<void> {
    const { port1, port2 } = new MessageChannel()
    worker.postMessage([++this.#orders, order, port2], [port2])
    // The port closes when the worker has done, and also if it dies.
    return new Promise((resolve) => port1.on('message', resolve).on('close', resolve))
  }

  close(): void {
    for (const worker of this.#workers) void worker.terminate()
    this.#workers.clear()
  }

  #hire(wanted: number): Worker[] {
    while (this.#startWorker && this.#workers.size < Math.min(wanted, this.#maxWorkers)) {
      const worker = this.#startWorker()
      const forget = (): void => void this.#workers.delete(worker)
      this.#workers.add(worker.on('error', forget).on('exit', forget))
    }
    return [...this.#workers].slice(0, Math.max(0, wanted))
  }
}

/** The workers on one queue, and what they have delivered. */
class WorkerGroup {
  finished = 0
  firstToDeliver: Worker | undefined
  readonly #id: number
  readonly #job: PoolJob
  readonly #keys: readonly TaskKey[]
  readonly #queue: SharedQueue
  readonly #members = new Set<Worker>()
  #failure: unknown
  #wake: (() => void) | undefined

  constructor(id: number, job: PoolJob, keys: readonly TaskKey[], queue: SharedQueue) {
    this.#id = id
    this.#job = job
    this.#keys = keys
    this.#queue = queue
  }

  enlist(workers: readonly Worker[]): void {
    const { project, found, storeFolder, evaluator } = this.#job
    for (const worker of workers) {
      if (this.#members.has(worker)) continue
      const fromBack = this.#members.size % 2 === 0
      const order: WorkOrder = {
        project,
        found,
        numbers: evaluator.numbering.toJSON(),
        isCached: evaluator.isCached,
        storeFolder,
        buffers: this.#job.disk.buffers,
        keys: this.#keys,
        queue: this.#queue.memory,
        fromBack,
      }
      this.#members.add(worker.on('message', this.#receive).on('error', this.#crash).on('exit', this.#exit))
      worker.postMessage([this.#id, order])
    }
  }

  dismiss(): void {
    for (const worker of this.#members) {
      worker.off('message', this.#receive).off('error', this.#crash).off('exit', this.#exit)
    }
  }

  /** A worker that is still starting when the queue runs out is not waited for. */
  async allDelivered(): Promise<void> {
    while (!this.#failure && this.finished < this.#keys.length) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve
      })
      this.#job.onProgress(this.#queue.done, this.#keys.length)
    }
    if (this.#failure) throw this.#failure
  }

  readonly #receive = (text: string): void => {
    const delivery: Delivery = JSON.parse(text)
    if (delivery.order !== this.#id) return
    const { evaluator, disk, stale } = this.#job
    try {
      const { failure } = delivery
      if (failure?.problem) throwIfError(failure.problem)
      if (failure) throw new (failure.isStale ? StaleError : Error)(failure.message)
      for (const [path, stamp] of delivery.seen) disk.note(path, stamp)
      for (const path of delivery.consulted) disk.consulted.add(path)
      for (const [key, entry] of delivery.files) evaluator.files.merge(key, entry)
      for (const [hash, place] of delivery.blobs) evaluator.store.index.set(hash, place)
      for (const [key, record] of delivery.records) evaluator.adopt(key, record, stale.get(key))
      this.finished += delivery.finished
      this.firstToDeliver ??= [...this.#members].find(({ threadId }) => threadId === delivery.thread)
      this.#wake?.()
    } catch (error) {
      this.#fail(error)
    }
  }

  readonly #crash = (error: Error): void => {
    const hint = 'With --jobs 1 the build needs no worker threads, and less memory.'
    this.#fail(new InputError('task/worker-died', `A worker thread stopped: ${error.message}`, { hint }))
  }

  readonly #exit = (code: number): void => this.#crash(new Error(`it exited with code ${code}.`))

  #fail(error: unknown): void {
    this.#failure ??= error
    this.#queue.abandon()
    this.#wake?.()
  }
}
