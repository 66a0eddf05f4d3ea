import type { FileParts } from '@modbuild/contract'
import { decodePackets } from '../decoding/decode.ts'
import { cutShort, type Decoding, damaged, flawed, type Sound, type SoundWarning, undecodable } from '../sound.ts'
import { type AudioStream, readAsf } from './asf.ts'
import { blocksOf } from './packets.ts'

const VERSION_1 = 0x160
const CODECS = ['wmav1', 'wmav2', 'wma-pro', 'wma-lossless']
/** With this many bits for each sample, the codec adds no noise. */
const NOISELESS_BITS = 0.7
const RUN_UP_BLOCKS = 4

/** No header holds the length, but a block of the first two versions starts with how many frames end in it. */
function countSamples(blocks: Iterable<Buffer>, { tag, sampleRate, codecData }: AudioStream): number {
  const isFirst = tag === VERSION_1
  const frameSamples = sampleRate <= 16000 ? 512 : sampleRate <= (isFirst ? 32000 : 22050) ? 1024 : 2048
  const hasReservoir = (codecData[isFirst ? 2 : 4] & 2) !== 0
  let frames = 0
  for (const block of blocks) frames += hasReservoir ? block[0] & 15 : 1
  // With a reservoir the first block counts a frame that never began. The codec's delay takes one more.
  return Math.max(0, frames - (hasReservoir ? 2 : 1)) * frameSamples
}

/** At low bit rates the codec adds noise from one sequence for the whole stream, which then cannot be split. */
function runUpOf({ tag, sampleRate, channels, bitRate }: AudioStream): number | undefined {
  const isNoiseless = sampleRate >= 44100 && bitRate / (channels * sampleRate) >= NOISELESS_BITS
  return tag === VERSION_1 + 1 && isNoiseless ? RUN_UP_BLOCKS : undefined
}

export function readWma(source: FileParts): Sound {
  const asf = readAsf(source)
  const { stream, packets, statedPackets } = asf
  const { tag, channels, sampleRate, bitRate } = stream
  const codec = CODECS[tag - VERSION_1]
  if (!codec)
    return undecodable({ format: 'asf', codec: `0x${tag.toString(16).padStart(4, '0')}`, channels, sampleRate })
  if (packets === 0) throw damaged(asf.firstPacket, 'the file ends before its first whole packet')

  const bad: number[] = []
  const blocks = blocksOf(source, asf, (offset: number): void => void bad.push(offset))
  const counted = countSamples(blocks, stream)
  if (bad.length === packets) throw damaged(asf.firstPacket, 'none of the packets can be read')
  const isCounted = tag <= VERSION_1 + 1
  const samples = isCounted ? counted : Math.max(0, Math.round((asf.seconds * sampleRate * packets) / statedPackets))
  const truncated = packets < statedPackets || undefined
  const warnings: SoundWarning[] = []
  if (truncated) warnings.push(cutShort(`it should have ${statedPackets} packets, and has ${packets}`, samples))
  if (bad.length > 0) {
    warnings.push(flawed(`${bad.length} packets, from byte ${bad[0]} on, cannot be read. They are passed over.`))
  }
  const settings = { ...stream, codec: 'WMA' } as const
  const packetStream = { settings, channels, samples: isCounted ? samples : undefined, runUp: runUpOf(stream) }
  return {
    info: { format: 'asf', codec, channels, sampleRate, samples, bitRate, truncated },
    warnings,
    decode: (decoding: Decoding): AsyncIterable<Int16Array> =>
      decodePackets({ ...packetStream, packets: blocksOf(source, asf) }, decoding),
  }
}
