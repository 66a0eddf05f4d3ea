/** Writes samples between -1 and 1 to every `step`th place of `out`, from `start`. */
export function quantize(samples: Float32Array, out: Int16Array, start: number, step: number): void {
  // Adding and taking away this much rounds a half to the even integer, and costs far less than `Math.round`.
  const ROUNDER = 6755399441055744
  const { length } = samples
  for (let from = 0, to = start; from < length; from++, to += step) {
    const value = (samples[from] * 32768 + ROUNDER - ROUNDER) | 0
    out[to] = (value << 16) >> 16 === value ? value : value > 0 ? 32767 : -32768
  }
}

export function interleave(channels: readonly Float32Array[]): Int16Array {
  const out = new Int16Array(channels[0].length * channels.length)
  for (const [index, samples] of channels.entries()) quantize(samples, out, index, channels.length)
  return out
}

export function toPlanes(block: Int16Array, channels: number): Float32Array[] {
  return Array.from({ length: channels }, (_: unknown, channel: number): Float32Array => {
    const plane = new Float32Array(block.length / channels)
    for (let at = 0; at < plane.length; at++) plane[at] = block[at * channels + channel] / 32768
    return plane
  })
}

/** Three to eight channels usually have these speakers: left, right, centre, bass, and left and right behind. */
const SPEAKERS = ['LRC', 'LRlr', 'LRClr', 'LRCBlr', 'LRCBClr', 'LRCBlrlr']
const SHARES: Readonly<Record<string, readonly number[]>> = {
  L: [1, 0],
  R: [0, 1],
  C: [Math.SQRT1_2, Math.SQRT1_2],
  B: [0, 0],
  l: [Math.SQRT1_2, 0],
  r: [0, Math.SQRT1_2],
}

/** Mixes down to one or two channels, at a level that cannot clip. */
export function mixDown(block: Int16Array, from: number, to: number): Int16Array {
  if (from === to) return block
  const shares = Array.from(SPEAKERS[from - 3] ?? 'LR', (speaker: string): readonly number[] => SHARES[speaker])
  const out = new Int16Array((block.length / from) * to)
  for (let side = 0; side < to; side++) {
    const weights = shares.map((share: readonly number[]): number => (to === 1 ? share[0] + share[1] : share[side]))
    const total = weights.reduce((sum: number, weight: number): number => sum + weight)
    for (let at = 0, place = side; at < block.length; at += from, place += to) {
      let sum = 0
      for (let channel = 0; channel < from; channel++) sum += block[at + channel] * weights[channel]
      out[place] = Math.round(sum / total)
    }
  }
  return out
}
