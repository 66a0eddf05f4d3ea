import { setTimeout as sleep } from 'node:timers/promises'
import { splitKey, type TaskKey } from './record.ts'

const TAKEN = 0
const FRONT = 1
const BACK = 2
const DONE = 3

/** `performance.now` would do, but Node takes milliseconds to load it. */
export function nowMs(): number {
  return process.uptime() * 1000
}

/** A thread new to a kind of task must parse and optimise for itself, and only slows down work shorter than this. */
const WORTH_JOINING_MS = 3000
const SAMPLE_MS = 40

/**
 * Hands out the indexes of a list to threads, through shared memory, so that none waits for a busy main thread.
 * Threads take from both ends: the list is sorted by kind of task, so each tends to stay with one kind, and keeps
 * the parses and optimised code that it has for it.
 */
export class SharedQueue {
  readonly memory: SharedArrayBuffer
  readonly length: number
  readonly #counts: Int32Array

  constructor(length: number, memory: SharedArrayBuffer = new SharedArrayBuffer(16)) {
    this.length = length
    this.memory = memory
    this.#counts = new Int32Array(memory)
  }

  get remaining(): number {
    return Math.max(0, this.length - Atomics.load(this.#counts, TAKEN))
  }

  get done(): number {
    return Atomics.load(this.#counts, DONE)
  }

  take(fromBack: boolean): number | undefined {
    if (Atomics.add(this.#counts, TAKEN, 1) >= this.length) return undefined
    return fromBack ? this.length - 1 - Atomics.add(this.#counts, BACK, 1) : Atomics.add(this.#counts, FRONT, 1)
  }

  /** The index that was last taken from one end, if any was. */
  lastTaken(fromBack: boolean): number | undefined {
    const count = Atomics.load(this.#counts, fromBack ? BACK : FRONT)
    if (count === 0) return undefined
    return fromBack ? this.length - count : count - 1
  }

  finishOne(): void {
    Atomics.add(this.#counts, DONE, 1)
  }

  /** Nothing more is handed out. */
  abandon(): void {
    Atomics.store(this.#counts, TAKEN, this.length)
  }
}

/**
 * Call it after each task. When a thread has run out of its own kind of task and would go on with the kind that is
 * being worked on from the other end, it waits for as long as that looks like ending before it could be of use. The
 * core is not wasted meanwhile: the optimiser and the collector of the other thread run on it.
 */
export function waitIfNotNeeded(
  queue: SharedQueue,
  keys: readonly TaskKey[],
  index: number,
  fromBack: boolean,
): Promise<void> | undefined {
  const kindAt = (at: number | undefined): string | undefined => {
    const key = at === undefined ? undefined : keys[at]
    return key && splitKey(key).task
  }
  const next = kindAt(fromBack ? index - 1 : index + 1)
  if (next === kindAt(index) || next !== kindAt(queue.lastTaken(!fromBack))) return undefined
  return untilNeeded(queue)
}

async function untilNeeded(queue: SharedQueue): Promise<void> {
  // Some tasks are far slower than the rest, so the pace is that of the whole wait.
  const [startedAt, before] = [nowMs(), queue.done]
  while (queue.remaining > 0) {
    await sleep(SAMPLE_MS)
    const elapsed = nowMs() - startedAt
    if (elapsed > 3 * SAMPLE_MS && (elapsed / (queue.done - before)) * queue.remaining > WORTH_JOINING_MS) return
  }
}
