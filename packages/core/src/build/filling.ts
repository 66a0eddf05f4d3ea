import type { Location } from '@modbuild/contract'
import { FileWriter, type Replacement } from '@modbuild/files'
import { type BlobPlace, Store } from '../cache/store.ts'
import { SharedQueue } from '../tasks/queue.ts'
import type { Resource } from '../tasks/record.ts'
import { type ResourceSources, streamResource } from './resource-bytes.ts'

/** Threads take gaps in runs of about this size, so that each writes long stretches. */
const RUN_BYTES = 2 * 1024 * 1024

/** Where a resource belongs in the archive, and where it is: in the store, or in a file. */
type Gap = readonly [at: number, hash: string, from: BlobPlace | Location]

export interface FillOrder {
  readonly archive: string
  readonly storeFolder: string
  /** The runs of gaps, as JSON. */
  readonly runs: string
  readonly queue: SharedArrayBuffer
  /** One byte for each run, which is set once the worker has written it. */
  readonly filled: Uint8Array
}

/** A worker with nothing else to do. */
export interface Filler {
  readonly storeFolder: string
  /** Ends when the worker has done so, well or not. */
  send(order: FillOrder): Promise<void>
}

/** The body of a worker's part. It stops at the first fault, which the main thread then meets for itself. */
export function fillGaps({ archive, storeFolder, runs: text, queue: memory, filled }: FillOrder): void {
  const runs: Gap[][] = JSON.parse(text)
  const queue = new SharedQueue(runs.length, memory)
  const store = new Store(storeFolder, new Map())
  const file = new FileWriter(archive, true)
  try {
    for (let index = queue.take(false); index !== undefined; index = queue.take(false)) {
      for (const [at, hash, from] of runs[index]) {
        const isFile = 'path' in from
        if (!isFile) store.index.set(hash, from)
        file.seek(at)
        const scope = { locate: (): Location => from as Location }
        streamResource({ store, scope }, { hash, file: isFile ? from.path : undefined }, (piece) => file.write(piece))
      }
      file.flush()
      Atomics.store(filled, index, 1)
    }
  } finally {
    store.close()
    file.close()
  }
}

/** Lets a worker put resources into an archive while this thread links. The packager leaves gaps for them. */
export class Filling {
  readonly #sources: ResourceSources
  readonly #file: Replacement
  readonly #filler: Filler
  readonly #runs: Gap[][] = []
  readonly #resources: Resource[][] = []
  #room = 0
  #queue = new SharedQueue(0)
  #filled: Uint8Array = new Uint8Array(0)
  #ended: Promise<void> | undefined

  constructor(sources: ResourceSources, file: Replacement, filler: Filler) {
    this.#filler = filler
    this.#sources = sources
    this.#file = file
  }

  /** Leaves a gap, unless only this thread can get at the content. */
  leaveGap(resource: Resource): boolean {
    const { store, scope } = this.#sources
    const { hash, size, file } = resource
    const from = file === undefined ? store.index.get(hash) : scope.locate(file)
    if (!from || ('path' in from && from.read)) return false
    if (this.#room <= 0) {
      this.#runs.push([])
      this.#resources.push([])
      this.#room = RUN_BYTES
    }
    this.#room -= size
    this.#runs.at(-1)?.push([this.#file.size, hash, from])
    this.#resources.at(-1)?.push(resource)
    this.#file.seek(this.#file.size + size)
    return true
  }

  start(): void {
    const { storeFolder, send } = this.#filler
    this.#queue = new SharedQueue(this.#runs.length)
    this.#filled = new Uint8Array(new SharedArrayBuffer(this.#runs.length))
    if (this.#runs.length === 0) return
    this.#sources.store.flush()
    const shared = { queue: this.#queue.memory, filled: this.#filled }
    this.#ended = send({ archive: this.#file.temporary, storeFolder, runs: JSON.stringify(this.#runs), ...shared })
  }

  /** Helps with the gaps that are left, and then fills those that the worker gave up on. */
  async finish(): Promise<void> {
    const file = this.#file
    const end = file.size
    const fill = (index: number): void => {
      for (const [at, resource] of this.#resources[index].entries()) {
        file.seek(this.#runs[index][at][0])
        streamResource(this.#sources, resource, (piece) => file.write(piece))
      }
      this.#filled[index] = 1
    }
    for (let index = this.#queue.take(false); index !== undefined; index = this.#queue.take(false)) fill(index)
    await this.#ended
    for (let index = 0; index < this.#runs.length; index++) if (!Atomics.load(this.#filled, index)) fill(index)
    file.seek(end)
  }

  /** Waits until the worker has let go of the file. */
  async stop(): Promise<void> {
    this.#queue.abandon()
    await this.#ended
  }
}
