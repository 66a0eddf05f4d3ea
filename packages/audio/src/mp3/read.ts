import type { FileParts } from '@modbuild/contract'
import { decodePackets } from '../decoding/decode.ts'
import { cutShort, type Decoding, damaged, flawed, type Sound, type SoundFormat, type SoundWarning } from '../sound.ts'
import { slice, textAt } from '../source.ts'
import { afterTags, type Frame, frameAt, framesFrom, searchFrame } from './frames.ts'

export const BMU_PREFIX = 'BMU V1.0'
/** The first frame may be this far into a file of unknown kind. */
const LEAD_BYTES = 4096
/** What follows the last frame is taken for a tag up to this size, whatever it is. */
const TRAILER_BYTES = 512
/** Every decoder's filters put this many samples before the first real one. */
const DECODER_DELAY = 529
/**
 * A frame of MPEG-1 draws on up to 511 bytes of those before it, which is nine at the lowest bit rate, and overlaps two
 * more. With a multiple of four the filter bank keeps its phase, and so rounds alike.
 */
const RUN_UP_FRAMES = 12

/** An encoder's first frame may be a silent one that describes the rest. */
interface Summary {
  readonly frames?: number
  /** The encoder added this many samples before the sound and after it. */
  readonly gaps?: readonly [before: number, after: number]
}

export function findFrames(source: FileParts, start: number): number | undefined {
  const at = afterTags(source, start)
  return searchFrame(source, at, at + LEAD_BYTES)?.offset
}

function summaryIn(source: FileParts, { offset, size, isMpeg1, channels }: Frame): Summary | undefined {
  const bytes = source.read(offset, size)
  if (bytes.toString('latin1', 36, 40) === 'VBRI') return {}
  let at = 4 + (isMpeg1 ? (channels === 1 ? 17 : 32) : channels === 1 ? 9 : 17)
  if (at + 12 > bytes.length || !/^(Xing|Info)/.test(bytes.toString('latin1', at, at + 4))) return undefined
  const flags = bytes[at + 7]
  const frames = flags & 1 ? bytes.readUInt32BE(at + 8) : undefined
  at += 8 + [4, 4, 100, 4].reduce((sum: number, field: number, bit: number) => sum + ((flags >> bit) % 2) * field, 0)
  if (at + 24 > bytes.length || !/^(LAME|Lav[fc])/.test(bytes.toString('latin1', at, at + 4))) return { frames }
  const gaps = bytes.readUIntBE(at + 21, 3)
  return { frames, gaps: [gaps >> 12, gaps & 0xfff] }
}

interface FrameCounts {
  count: number
  bitRateSum: number
  channels: number
  isVariable: boolean
  end: number
  strayBytes: number
  firstStray?: number
}

function countFrames(source: FileParts, first: Frame, hasSummary: boolean): FrameCounts {
  const counts: FrameCounts = {
    count: 0,
    bitRateSum: 0,
    channels: 1,
    isVariable: false,
    end: first.offset,
    strayBytes: 0,
  }
  const noteStrays = (until: number): void => {
    const count = until - afterTags(source, counts.end)
    if (count <= 0 || /^(TAG|APETAGEX|LYRICS)/.test(textAt(source, counts.end, 8))) return
    counts.strayBytes += count
    counts.firstStray ??= counts.end
  }
  for (const { offset, size, bitRate, channels } of framesFrom(source, first)) {
    if (offset > counts.end) noteStrays(offset)
    counts.end = offset + size
    if (hasSummary && offset === first.offset) continue
    counts.isVariable ||= counts.bitRateSum !== bitRate * counts.count
    counts.count++
    counts.bitRateSum += bitRate
    counts.channels = Math.max(counts.channels, channels)
  }
  if (source.size - counts.end > TRAILER_BYTES && !frameAt(source, counts.end)) noteStrays(source.size)
  return counts
}

/** Reads the frames from `start` up to `end`. `isCut` is for a container that knows that some are missing. */
export function readMp3(file: FileParts, format: SoundFormat, start: number, end: number, isCut?: boolean): Sound {
  const source = slice(file, 0, end)
  const first = searchFrame(source, afterTags(source, start), end)
  if (!first) throw damaged(start, 'no MP3 frames follow')
  const summary = summaryIn(source, first)
  const counts = countFrames(source, first, !!summary)
  const { count, bitRateSum, channels, isVariable: variableBitRate, strayBytes, firstStray } = counts
  if (count === 0) throw damaged(counts.end, 'the file ends before its first whole MP3 frame')

  const { frames: stated = count, gaps } = summary ?? {}
  const skip = gaps ? gaps[0] + DECODER_DELAY : 0
  const tail = gaps && stated === count ? Math.max(0, gaps[1] - DECODER_DELAY) : 0
  const samples = Math.max(0, count * first.samples - skip - tail)
  const warnings: SoundWarning[] = []
  const next = frameAt(source, counts.end)
  // The summary's count proves nothing: editors that cut frames out leave it as it was.
  const truncated = isCut || next?.family === first.family || undefined
  if (truncated) warnings.push(cutShort(`its last whole MP3 frame ends at byte ${counts.end}`, samples))
  if (strayBytes > 0) {
    warnings.push(flawed(`${strayBytes} bytes, from byte ${firstStray} on, are not MP3 frames. They are passed over.`))
  }

  function* frames(hasSummary: boolean): Generator<Buffer> {
    for (const { offset, size } of framesFrom(source, first as Frame)) {
      if (hasSummary || !summary || offset !== first?.offset) yield source.read(offset, size)
    }
  }
  const { sampleRate, layer } = first
  const bitRate = Math.round(bitRateSum / count)
  const runUp = first.isMpeg1 && layer === 3 ? RUN_UP_FRAMES : undefined
  const stream = { settings: { codec: 'MP3', channels }, channels, skip, samples, runUp } as const
  return {
    info: { format, codec: `mp${layer}`, channels, sampleRate, samples, bitRate, variableBitRate, truncated },
    warnings,
    decode: (decoding: Decoding): AsyncIterable<Int16Array> =>
      decodePackets({ ...stream, packets: frames(false) }, decoding),
    asMp3: layer === 3 ? (): Iterable<Uint8Array> => frames(stated === count) : undefined,
  }
}
