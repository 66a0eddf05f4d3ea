import { parentPort, type Worker } from 'node:worker_threads'
import { type CodecSettings, type Part, PartDecoder } from './codec.ts'

/** Packets are views of larger buffers, and sending a view copies all of its buffer. */
interface PartMessage extends Pick<Part, 'index' | 'isLast'> {
  readonly bytes: Uint8Array
  readonly sizes: readonly number[]
  readonly runUpCount: number
}

/** The thread has one part to work on, and one more so that it need not wait for the next. */
const MAX_PENDING = 2

/** This is a second thread that takes parts of a stream whenever it has time. */
export class DecodingThread {
  readonly #worker: Worker
  readonly #waiting: ((blocks: Int16Array[] | undefined) => void)[] = []
  #isReady = false

  constructor(worker: Worker, settings: CodecSettings) {
    this.#worker = worker
    const giveUp = (): void => {
      this.#isReady = false
      for (const answer of this.#waiting.splice(0)) answer(undefined)
    }
    worker.on('error', giveUp).on('exit', giveUp)
    worker.on('message', (blocks: Int16Array[] | 'ready'): void => {
      if (blocks === 'ready') this.#isReady = true
      else this.#waiting.shift()?.(blocks)
    })
    worker.postMessage(settings)
  }

  get hasTime(): boolean {
    return this.#isReady && this.#waiting.length < MAX_PENDING
  }

  /** Gives `undefined` if the thread fails. */
  decode({ index, isLast, runUp, packets }: Part): Promise<Int16Array[] | undefined> {
    const all = [...runUp, ...packets]
    const sizes = all.map((packet: Uint8Array): number => packet.length)
    const message: PartMessage = { index, isLast, bytes: Buffer.concat(all), sizes, runUpCount: runUp.length }
    this.#worker.postMessage(message)
    return new Promise((resolve): void => void this.#waiting.push(resolve))
  }

  async stop(): Promise<void> {
    await this.#worker.terminate()
  }
}

function unpack({ index, isLast, bytes, sizes, runUpCount }: PartMessage): Part {
  let end = 0
  const all = sizes.map((size: number): Uint8Array => {
    end += size
    return bytes.subarray(end - size, end)
  })
  return { index, isLast, runUp: all.slice(0, runUpCount), packets: all.slice(runUpCount) }
}

/** Runs in the second thread. Any failure ends it, and the main thread then meets that failure for itself. */
export function serveDecoding(): void {
  const port = parentPort as NonNullable<typeof parentPort>
  port.once('message', async (settings: CodecSettings): Promise<void> => {
    const decoder = await PartDecoder.open(settings)
    let turn: Promise<void> = Promise.resolve()
    port.on('message', (message: PartMessage): void => {
      turn = turn.then(async (): Promise<void> => {
        const blocks = await decoder.decode(unpack(message))
        const transferred = blocks.map((block: Int16Array): ArrayBuffer => block.buffer as ArrayBuffer)
        port.postMessage(blocks, transferred)
      })
    })
    port.postMessage('ready')
  })
}
