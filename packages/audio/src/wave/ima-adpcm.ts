import type { BlockCodec } from './pcm.ts'

const STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
]
const LAST_STEP = STEPS.length - 1
const STEP_CHANGES = [-1, -1, -1, -1, 2, 4, 6, 8]

/**
 * The key is 16 × the step's index + the code. An entry is the sample's change, shifted left by 11, and 16 × the next
 * index. The change is summed from shifts as the IMA's recommendation has it, and as sox does; FFmpeg 5 multiplies.
 */
const TRANSITIONS = Int32Array.from({ length: STEPS.length * 16 }, (_: unknown, key: number): number => {
  const step = STEPS[key >> 4]
  const change = (step >> 3) + (key & 1 ? step >> 2 : 0) + (key & 2 ? step >> 1 : 0) + (key & 4 ? step : 0)
  const next = Math.min(LAST_STEP, Math.max(0, (key >> 4) + STEP_CHANGES[key & 7]))
  return ((key & 8 ? -change : change) << 11) | (next << 4)
})

/** Each channel has four bytes of header, and then the channels take turns with four bytes of codes. */
function decodeChannel(bytes: Buffer, start: number, end: number, out: Int16Array, to: number, channels: number): void {
  const stride = channels * 4
  let sample = bytes.readInt16LE(start)
  let state = Math.min(bytes[start + 2], LAST_STEP) << 4
  let place = to
  out[place] = sample
  for (let at = start + stride; at < end; at += stride) {
    const codes = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)
    for (let shift = 0; shift < 32; shift += 4) {
      const transition = TRANSITIONS[state | ((codes >> shift) & 15)]
      state = transition & 0x7f0
      sample += transition >> 11
      if (sample > 32767) sample = 32767
      else if (sample < -32768) sample = -32768
      place += channels
      out[place] = sample
    }
  }
}

export function imaCodec(channels: number, blockBytes: number, bits: number): BlockCodec | undefined {
  const stride = channels * 4
  if (bits !== 4 || blockBytes < stride) return undefined
  const inBlock = (bytes: number): number => (bytes < stride ? 0 : Math.floor(bytes / stride) * 8 - 7)
  const samplesIn = (bytes: number): number =>
    Math.floor(bytes / blockBytes) * inBlock(blockBytes) + inBlock(bytes % blockBytes)
  const decode = (bytes: Buffer): Int16Array => {
    const out = new Int16Array(samplesIn(bytes.length) * channels)
    for (let at = 0, to = 0; to < out.length; at += blockBytes, to += inBlock(blockBytes) * channels) {
      const size = Math.min(blockBytes, bytes.length - at)
      const end = at + size - (size % stride)
      for (let channel = 0; channel < channels; channel++) {
        decodeChannel(bytes, at + channel * 4, end, out, to + channel, channels)
      }
    }
    return out
  }
  return { name: 'ima-adpcm', bitsPerSample: 4, blockBytes, samplesIn, decode }
}
