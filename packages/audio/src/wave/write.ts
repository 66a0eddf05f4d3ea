import { ByteWriter } from '@modbuild/io'
import type { SoundLoop } from '../types.ts'

const HEADER_BYTES = 44
const LOOP_BYTES = 68
/** RIFF counts in 32 bits. */
export const MAX_DATA_BYTES: number = 2 ** 32 - 1 - HEADER_BYTES - LOOP_BYTES

/** Of 16-bit PCM. `trailerBytes` is the size of what follows the data. */
export function waveHeader(channels: number, sampleRate: number, dataBytes: number, trailerBytes: number): Buffer {
  const out = new ByteWriter().latin1('RIFF').u32(HEADER_BYTES - 8 + dataBytes + trailerBytes)
  out.latin1('WAVEfmt ').u32(16).u16(1).u16(channels).u32(sampleRate)
  out.u32(sampleRate * channels * 2).u16(channels * 2)
  return out.u16(16).latin1('data').u32(dataBytes).toBuffer()
}

/** It goes after the data, since simple readers expect the samples at byte 44. */
export function loopChunk({ start, end }: SoundLoop, sampleRate: number): Buffer {
  const MIDDLE_C = 60
  const out = new ByteWriter().latin1('smpl').u32(LOOP_BYTES - 8)
  out.zeros(8).u32(Math.round(1e9 / sampleRate))
  out.u32(MIDDLE_C).zeros(12).u32(1).zeros(12)
  out.u32(start).u32(end - 1)
  return out.zeros(8).toBuffer()
}
