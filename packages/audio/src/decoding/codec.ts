import { InputError } from '@modbuild/contract'
import type { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis'
import { interleave } from '../samples.ts'
import { type Identity, identificationHeader } from '../vorbis/headers.ts'
import { openWma, type WmaSettings } from '../wma/codec.ts'

/** The settings are plain data, so that another thread can open the same codec. */
export type CodecSettings = Mp3Settings | VorbisSettings | WmaSettings

/** Samples are interleaved, and each block of them owns its memory. */
export interface Codec {
  decode(packets: readonly Uint8Array[]): Int16Array[] | Promise<Int16Array[]>
  /** This is called before packets that do not follow the last ones. */
  jump?(): void | Promise<void>
  /** Gives what it still holds at the end of the stream. */
  drain?(): Int16Array
  free(): void
}

export interface Part {
  readonly index: number
  /** A codec needs these earlier packets in order to start at this part. */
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

/** The codec takes whole frames, with no summary frame among them. */
async function openMp3({ channels }: Mp3Settings): Promise<Codec> {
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

export interface VorbisSettings {
  readonly codec: 'Vorbis'
  readonly identity: Identity
  /** The setup is in the standard form. */
  readonly setup: Uint8Array
  /** For each output channel, this gives the stream's channel that fills it. */
  readonly order?: readonly number[]
}

type OggPage = Parameters<OggVorbisDecoder['decodeOggPages']>[0][number]

/** A block overlaps only the one before it. */
export const VORBIS_RUN_UP = 1
/** This is the size of the decoder's buffer. Real packets are under a tenth of it. */
export const MAX_VORBIS_PACKET: number = 128 * 1024

async function openVorbis({ identity, setup, order }: VorbisSettings): Promise<Codec> {
  const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder()
  await decoder.ready
  const identification = identificationHeader(identity)
  const header = { vorbisSetup: setup }
  return {
    async decode(packets: readonly Uint8Array[]): Promise<Int16Array[]> {
      if (packets.length === 0) return []
      // Only what the decoder reads of a page, which is the headers the first time. Its own Ogg parser is slow.
      const page = { data: identification, codecFrames: packets.map((data: Uint8Array) => ({ data, header })) }
      const { channelData } = await decoder.decodeOggPages([page as unknown as OggPage])
      if (channelData.length !== identity.channels) return []
      return [interleave(order?.map((channel: number): Float32Array => channelData[channel]) ?? channelData)]
    },
    free: (): void => decoder.free(),
  }
}
