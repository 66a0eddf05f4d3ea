import { ByteWriter } from '@modbuild/io'
import { checkShape, damaged, type SoundLoop } from '../sound.ts'
import { bitsFor } from './bits.ts'

export const IDENTIFICATION = 1
const COMMENT = 3
export const SETUP = 5
const IDENTIFICATION_BYTES = 30

export interface Identity {
  readonly channels: number
  readonly sampleRate: number
  readonly bitRate: number
  /** The sizes of short and long blocks are 2 to these powers. */
  readonly exponents: readonly [short: number, long: number]
}

export function headerPrefix(type: number): Buffer {
  return Buffer.from(`${String.fromCharCode(type)}vorbis`, 'latin1')
}

export function isHeader(packet: Buffer, type: number): boolean {
  return packet.subarray(0, 7).equals(headerPrefix(type))
}

export function checkIdentity(identity: Identity, offset: number): Identity {
  const [short, long] = identity.exponents
  checkShape(identity.channels, identity.sampleRate, offset)
  if (short < 6 || short > long || long > 13) throw damaged(offset, `Vorbis has no blocks of 2^${short} and 2^${long}`)
  return identity
}

export function readIdentification(packet: Buffer, offset: number): Identity {
  if (packet.length < IDENTIFICATION_BYTES || !isHeader(packet, IDENTIFICATION) || packet.readUInt32LE(7) !== 0) {
    throw damaged(offset, 'the first Vorbis header is missing')
  }
  const exponents = [packet[28] & 15, packet[28] >> 4] as const
  const bitRate = Math.max(0, packet.readInt32LE(20))
  return checkIdentity({ channels: packet[11], sampleRate: packet.readUInt32LE(12), bitRate, exponents }, offset)
}

export function identificationHeader({ channels, sampleRate, bitRate, exponents }: Identity): Buffer {
  const out = new ByteWriter().bytes(headerPrefix(IDENTIFICATION)).u32(0).u8(channels).u32(sampleRate)
  out.u32(0).u32(bitRate < 2 ** 31 ? bitRate : 0)
  out.u32(0).u8(exponents[0] | (exponents[1] << 4))
  return out.u8(1).toBuffer()
}

export function commentHeader(loop: SoundLoop | undefined): Buffer {
  const VENDOR = 'modbuild'
  const comments = loop ? [`LoopStart=${loop.start}`, `LoopEnd=${loop.end}`] : []
  const out = new ByteWriter().bytes(headerPrefix(COMMENT)).u32(VENDOR.length).latin1(VENDOR).u32(comments.length)
  for (const comment of comments) out.u32(comment.length).latin1(comment)
  return out.u8(1).toBuffer()
}

/** Gives the loop that the comments give, by either of the two conventions. */
export function loopInComments(packet: Buffer, samples: number): SoundLoop | undefined {
  const values = new Map<string, number>()
  const after = (at: number): number => (at + 4 <= packet.length ? at + 4 + packet.readUInt32LE(at) : Infinity)
  for (let at = after(7) + 4; after(at) <= packet.length; at = after(at)) {
    const match = /^loop(start|end|length)=(\d+)$/i.exec(
      packet.toString('latin1', at + 4, Math.min(after(at), at + 40)),
    )
    if (match) values.set(match[1].toLowerCase(), Number(match[2]))
  }
  const start = values.get('start') ?? Infinity
  const end = Math.min(samples, values.get('end') ?? start + (values.get('length') ?? samples))
  return start < end ? { start, end } : undefined
}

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

  /** Gives `undefined` if the packet is not audio. The packets that Wwise has modified have no type bit. */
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
