import { endianness } from 'node:os'
import { ByteWriter } from '@modbuild/io'
import { quantize } from '../samples.ts'
import type { SoundLoop } from '../sound.ts'
import type { Riff } from './riff.ts'

/** This is a codec whose blocks are of one size and stand alone. */
export interface BlockCodec {
  readonly name: string
  readonly bitsPerSample: number
  readonly blockBytes: number
  /** Counts the samples of one channel. The last block may be short. */
  samplesIn(bytes: number): number
  decode(bytes: Buffer): Int16Array
}

const IS_HOST_BIG_ENDIAN = endianness() === 'BE'

export function pcmCodec({ channels, isBigEndian }: Riff, bits: number, isFloat: boolean): BlockCodec | undefined {
  if (isFloat ? bits !== 32 && bits !== 64 : bits < 8 || bits > 32) return undefined
  const width = Math.ceil(bits / 8)
  const blockBytes = width * channels
  const samplesIn = (bytes: number): number => Math.floor(bytes / blockBytes)
  const decode = (bytes: Buffer): Int16Array => {
    const out = new Int16Array(samplesIn(bytes.length) * channels)
    if (isFloat) quantize(floatsOf(bytes, out.length, width, isBigEndian), out, 0, 1)
    else if (width === 1) for (let at = 0; at < out.length; at++) out[at] = (bytes[at] - 128) << 8
    else if (width === 2 && isBigEndian === IS_HOST_BIG_ENDIAN) bytes.copy(new Uint8Array(out.buffer))
    else {
      const [high, low] = isBigEndian ? [0, 1] : [width - 1, width - 2]
      for (let at = 0; at < out.length; at++) out[at] = (bytes[at * width + high] << 8) | bytes[at * width + low]
    }
    return out
  }
  return { name: isFloat ? 'float' : 'pcm', bitsPerSample: bits, blockBytes, samplesIn, decode }
}

function floatsOf(bytes: Buffer, count: number, width: number, isBigEndian: boolean): Float32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const floats = new Float32Array(count)
  for (let at = 0; at < count; at++) {
    floats[at] = width === 4 ? view.getFloat32(at * 4, !isBigEndian) : view.getFloat64(at * 8, !isBigEndian)
  }
  return floats
}

export function pcmBytes(samples: Int16Array): Buffer {
  const bytes = Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength)
  return IS_HOST_BIG_ENDIAN ? Buffer.from(bytes).swap16() : bytes
}

const HEADER_BYTES = 44
const LOOP_BYTES = 68
/** RIFF counts in 32 bits. */
export const MAX_DATA_BYTES: number = 2 ** 32 - 1 - HEADER_BYTES - LOOP_BYTES

/** Writes the header for 16-bit PCM. `trailerBytes` is the size of what follows the data. */
export function waveHeader(channels: number, sampleRate: number, dataBytes: number, trailerBytes: number): Buffer {
  const out = new ByteWriter().latin1('RIFF').u32(HEADER_BYTES - 8 + dataBytes + trailerBytes)
  out.latin1('WAVEfmt ').u32(16).u16(1).u16(channels).u32(sampleRate)
  out.u32(sampleRate * channels * 2).u16(channels * 2)
  return out.u16(16).latin1('data').u32(dataBytes).toBuffer()
}

/** The loop goes after the data, since simple readers expect the samples at byte 44. */
export function loopChunk({ start, end }: SoundLoop, sampleRate: number): Buffer {
  const MIDDLE_C = 60
  const out = new ByteWriter().latin1('smpl').u32(LOOP_BYTES - 8)
  out.zeros(8).u32(Math.round(1e9 / sampleRate))
  out.u32(MIDDLE_C).zeros(12).u32(1).zeros(12)
  out.u32(start).u32(end - 1)
  return out.zeros(8).toBuffer()
}
