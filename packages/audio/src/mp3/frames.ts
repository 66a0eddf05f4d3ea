import type { FileParts } from '@modbuild/contract'
import { textAt } from '../source.ts'

export interface Frame {
  readonly offset: number
  readonly size: number
  /** This is the bits of the header that all frames of one stream share: version, layer and rate. */
  readonly family: number
  readonly layer: number
  readonly isMpeg1: boolean
  readonly bitRate: number
  readonly sampleRate: number
  readonly channels: number
  readonly samples: number
}

const LOW_RATE_KILOBITS = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160]
/** Each layer has a row. */
const KILOBITS = {
  mpeg1: [
    [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
    [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  ],
  later: [[32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256], LOW_RATE_KILOBITS, LOW_RATE_KILOBITS],
}
export const MPEG1_RATES: readonly number[] = [44100, 48000, 32000]
const SEARCH_BYTES = 4096

/** Only the header is looked at, so the frame may pass the end of the file. */
export function frameAt(source: FileParts, offset: number): Frame | undefined {
  const bytes = source.read(offset, 4)
  if (bytes.length < 4 || bytes[0] !== 0xff || bytes[1] < 0xe0) return undefined
  const version = (bytes[1] >> 3) & 3
  const layer = 4 - ((bytes[1] >> 1) & 3)
  const isMpeg1 = version === 3
  const bitRate = (isMpeg1 ? KILOBITS.mpeg1 : KILOBITS.later)[layer - 1]?.[(bytes[2] >> 4) - 1] * 1000
  const sampleRate = MPEG1_RATES[(bytes[2] >> 2) & 3] / (isMpeg1 ? 1 : version === 2 ? 2 : 4)
  if (version === 1 || !bitRate || !sampleRate) return undefined
  const samples = layer === 1 ? 384 : layer === 3 && !isMpeg1 ? 576 : 1152
  const slot = layer === 1 ? 4 : 1
  const size = (Math.floor((samples * bitRate) / (8 * slot * sampleRate)) + ((bytes[2] >> 1) & 1)) * slot
  const family = ((bytes[1] & 0x1e) << 8) | (bytes[2] & 0x0c)
  return { offset, size, family, layer, isMpeg1, bitRate, sampleRate, channels: bytes[3] >= 0xc0 ? 1 : 2, samples }
}

/** Gives the place after any ID3v2 tags. */
export function afterTags(source: FileParts, start: number): number {
  let at = start
  while (textAt(source, at, 3) === 'ID3' && at + 10 <= source.size) {
    const header = source.read(at, 10)
    const size = header.subarray(6).reduce((sum: number, byte: number): number => sum * 128 + (byte & 0x7f), 0)
    at += size + (header[5] & 0x10 ? 20 : 10)
  }
  return at
}

/** One place in a few thousand of any data looks like a header, so a frame counts only if others follow it. */
function startsRun(source: FileParts, first: Frame, isExpected: boolean): boolean {
  let at = first.offset + first.size
  for (let count = 0; count < 2; count++) {
    if (at + 4 > source.size || textAt(source, at, 3) === 'TAG') return isExpected || (count > 0 && at <= source.size)
    const next = frameAt(source, at)
    if (next?.family !== first.family) return false
    at += next.size
  }
  return true
}

/** Gives the first frame that starts from `start` up to `limit`. */
export function searchFrame(source: FileParts, start: number, limit: number, family?: number): Frame | undefined {
  for (let base = start; base < Math.min(limit, source.size); base += SEARCH_BYTES) {
    const bytes = source.read(base, Math.min(SEARCH_BYTES, limit - base))
    for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
      if (bytes[at + 1] < 0xe0 || bytes[at + 2] >= 0xf0) continue
      const frame = frameAt(source, base + at)
      if (frame && frame.family === (family ?? frame.family) && startsRun(source, frame, base + at === start)) {
        return frame
      }
    }
  }
  return undefined
}

/** Gives the whole frames of one stream, passing over whatever lies between them. */
export function* framesFrom(source: FileParts, first: Frame): Generator<Frame> {
  for (let frame: Frame | undefined = first; frame && frame.offset + frame.size <= source.size; ) {
    yield frame
    const end: number = frame.offset + frame.size
    const next = frameAt(source, end)
    frame = next?.family === first.family ? next : searchFrame(source, afterTags(source, end), Infinity, first.family)
  }
}
