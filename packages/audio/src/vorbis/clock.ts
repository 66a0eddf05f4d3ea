import { bitsFor } from './bits.ts'
import type { Identity } from './headers.ts'

/** Counts the samples of a stream from the first bits of its packets, without decoding them. */
export class Clock {
  samples = 0
  readonly modeBits: number
  readonly #modes: readonly boolean[]
  readonly #exponents: Identity['exponents']
  #previous = 0

  constructor({ exponents }: Identity, modes: readonly boolean[]) {
    this.modeBits = bitsFor(modes.length - 1)
    this.#modes = modes
    this.#exponents = exponents
  }

  /** Whether a packet's block is long; `undefined` if it is not audio. Wwise's modified ones have no type bit. */
  isLong(packet: Uint8Array, isModified: boolean = false): boolean | undefined {
    if (packet.length === 0 || (!isModified && packet[0] & 1)) return undefined
    return this.#modes[(packet[0] >> (isModified ? 0 : 1)) & ((1 << this.modeBits) - 1)]
  }

  /** Blocks overlap by half, so the first gives nothing. */
  advance(isLong: boolean): void {
    const size = 1 << this.#exponents[Number(isLong)]
    if (this.#previous > 0) this.samples += (this.#previous + size) / 4
    this.#previous = size
  }
}
