import type { Codec } from '../decoding/codec.ts'
import { interleave } from '../samples.ts'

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
