import { endianness } from 'node:os'
import { quantize } from '../samples.ts'

/** A codec whose blocks are of one size and stand alone. */
export interface BlockCodec {
  readonly name: string
  readonly bitsPerSample: number
  readonly blockBytes: number
  /** For one channel. The last block may be short. */
  samplesIn(bytes: number): number
  decode(bytes: Buffer): Int16Array
}

const IS_HOST_BIG_ENDIAN = endianness() === 'BE'

export function pcmCodec(
  channels: number,
  bits: number,
  isFloat: boolean,
  isBigEndian: boolean,
): BlockCodec | undefined {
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

/** As a WAVE holds them. */
export function pcmBytes(samples: Int16Array): Buffer {
  const bytes = Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength)
  return IS_HOST_BIG_ENDIAN ? Buffer.from(bytes).swap16() : bytes
}
