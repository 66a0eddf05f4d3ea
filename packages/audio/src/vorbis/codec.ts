import type { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis'
import type { Codec } from '../decoding/codec.ts'
import { interleave } from '../samples.ts'
import { type Identity, identificationHeader } from './headers.ts'

export interface VorbisSettings {
  readonly codec: 'Vorbis'
  readonly identity: Identity
  /** In the standard form. */
  readonly setup: Uint8Array
  /** For each channel to give, which of the stream's it is. */
  readonly order?: readonly number[]
}

type OggPage = Parameters<OggVorbisDecoder['decodeOggPages']>[0][number]

/** A block overlaps only the one before it. */
export const VORBIS_RUN_UP = 1
/** The size of the decoder's buffer. Real packets are under a tenth of it. */
export const MAX_VORBIS_PACKET: number = 128 * 1024

export async function openVorbis({ identity, setup, order }: VorbisSettings): Promise<Codec> {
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
