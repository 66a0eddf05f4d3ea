import { InputError } from '@modbuild/contract'
import { interleave } from '../samples.ts'
import { openVorbis, type VorbisSettings } from '../vorbis/codec.ts'
import { openWma, type WmaSettings } from '../wma/codec.ts'

/** Plain data, so that another thread can open the same codec. */
export type CodecSettings = Mp3Settings | VorbisSettings | WmaSettings

/** Samples are interleaved, and each block of them owns its memory. */
export interface Codec {
  decode(packets: readonly Uint8Array[]): Int16Array[] | Promise<Int16Array[]>
  /** Called before packets that do not follow the last ones. */
  jump?(): void | Promise<void>
  /** Gives what it still holds at the end of the stream. */
  drain?(): Int16Array
  free(): void
}

/** A stretch of a stream. */
export interface Part {
  readonly index: number
  /** The packets before it that a codec needs in order to start here. */
  readonly runUp: readonly Uint8Array[]
  readonly packets: readonly Uint8Array[]
  readonly isLast: boolean
}

/** The libraries copy their samples several times, which costs least while those fit the processor's cache. */
const BATCH_PACKETS = 32

function openCodec(settings: CodecSettings): Promise<Codec> {
  if (settings.codec === 'MP3') return openMp3(settings)
  return settings.codec === 'WMA' ? openWma(settings) : openVorbis(settings)
}

/** Decodes any of a stream's parts, in any order, to the samples that they have in the whole. */
export class PartDecoder {
  readonly #settings: CodecSettings
  readonly #codec: Codec
  #next = 0
  #hasCrashed = false

  private constructor(settings: CodecSettings, codec: Codec) {
    this.#settings = settings
    this.#codec = codec
  }

  static async open(settings: CodecSettings): Promise<PartDecoder> {
    return new PartDecoder(settings, await openCodec(settings))
  }

  async decode({ index, runUp, packets, isLast }: Part): Promise<Int16Array[]> {
    const codec = this.#codec
    try {
      if (index !== this.#next) {
        await codec.jump?.()
        await codec.decode(runUp)
      }
      this.#next = index + 1
      const blocks: Int16Array[] = []
      for (let at = 0; at < packets.length; at += BATCH_PACKETS) {
        blocks.push(...(await codec.decode(packets.slice(at, at + BATCH_PACKETS))))
      }
      return isLast && codec.drain ? [...blocks, codec.drain()] : blocks
    } catch (error) {
      // The codecs are WebAssembly, and some damage stops them dead.
      this.#hasCrashed = error instanceof RangeError || (error as Error).name === 'RuntimeError'
      if (!this.#hasCrashed) throw error
      throw new InputError('sound/damaged', `The ${this.#settings.codec} data is too damaged to decode.`)
    }
  }

  free(): void {
    if (!this.#hasCrashed) this.#codec.free()
  }
}

export interface Mp3Settings {
  readonly codec: 'MP3'
  readonly channels: number
}

/** It takes whole frames, with no summary among them. */
export async function openMp3({ channels }: Mp3Settings): Promise<Codec> {
  const decoder = new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false })
  await decoder.ready
  return {
    // The decoder gives two channels even for one.
    decode: (frames: readonly Uint8Array[]): Int16Array[] => [
      interleave(decoder.decode(Buffer.concat(frames)).channelData.slice(0, channels)),
    ],
    // Left as it is, it would fail on the first frames, and round differently from then on.
    jump: (): Promise<void> => decoder.reset(),
    free: (): void => decoder.free(),
  }
}
