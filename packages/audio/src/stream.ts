import { type Decoding, lengthOf, type Sound, type SoundLoop, type SoundWarning } from './sound.ts'

/** This is a sound that is decoded as it is read. Counts of samples are for one channel. */
export interface SoundStream {
  readonly channels: number
  readonly sampleRate: number
  /** Reading gives this many samples. It gives fewer only if it also adds a warning. */
  readonly length: number
  readonly loop?: SoundLoop
  /** These say what is wrong with the file. Damage that only decoding shows is added once the end has been read. */
  readonly warnings: readonly SoundWarning[]
  /** Gives the next `count` samples (4096 unless given) of each channel, interleaved. At the end it gives fewer. */
  read(count?: number): Promise<Int16Array>
  rewind(): Promise<void>
  /** Releases the file and the decoder. */
  close(): Promise<void>
}

const NOTHING = new Int16Array(0)

export class DecodingStream implements SoundStream {
  readonly channels: number
  readonly sampleRate: number
  readonly length: number
  readonly loop?: SoundLoop
  readonly warnings: SoundWarning[]
  readonly #decode: () => AsyncGenerator<Int16Array>
  #release: (() => void) | undefined
  #blocks: AsyncGenerator<Int16Array> | undefined
  #held: Int16Array = NOTHING
  #last: Promise<unknown> = Promise.resolve()

  constructor(sound: Sound, codebooks: Decoding['codebooks'], release: () => void) {
    const { info } = sound
    this.channels = info.channels
    this.sampleRate = info.sampleRate
    this.length = lengthOf(info)
    this.loop = info.loop
    this.warnings = [...sound.warnings]
    this.#release = release
    const warn = (warning: SoundWarning): void => {
      if (!this.warnings.some(({ message }: SoundWarning): boolean => message === warning.message))
        this.warnings.push(warning)
    }
    this.#decode = async function* (): AsyncGenerator<Int16Array> {
      yield* sound.decode({ codebooks, warn })
    }
  }

  /** Decodes the first block, so that what makes the whole sound unreadable shows when it is opened. */
  async start(): Promise<this> {
    await this.#refill()
    return this
  }

  read(count: number = 4096): Promise<Int16Array> {
    return this.#inTurn(async (): Promise<Int16Array> => {
      if (!this.#release) throw new Error('The sound is closed.')
      if (!(count >= 1)) throw new RangeError(`Cannot read ${count} samples.`)
      const pieces: Int16Array[] = []
      let size = 0
      for (const wanted = Math.floor(count) * this.channels; size < wanted && (await this.#refill()); ) {
        const piece = this.#held.subarray(0, wanted - size)
        this.#held = this.#held.subarray(piece.length)
        pieces.push(piece)
        size += piece.length
      }
      const out = new Int16Array(size)
      for (const piece of pieces.reverse()) {
        size -= piece.length
        out.set(piece, size)
      }
      return out
    })
  }

  rewind(): Promise<void> {
    return this.#inTurn((): Promise<void> => this.#stop())
  }

  close(): Promise<void> {
    return this.#inTurn(async (): Promise<void> => {
      await this.#stop()
      this.#release?.()
      this.#release = undefined
    })
  }

  async #refill(): Promise<boolean> {
    this.#blocks ??= this.#decode()
    while (this.#held.length === 0) {
      const { done, value } = await this.#blocks.next()
      if (done) return false
      this.#held = value
    }
    return true
  }

  async #stop(): Promise<void> {
    await this.#blocks?.return(undefined)
    this.#blocks = undefined
    this.#held = NOTHING
  }

  /** Calls that are not awaited still take effect in order. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(work, work)
    this.#last = result
    return result
  }
}
