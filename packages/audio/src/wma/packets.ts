import { type FileParts, unlessFaulty } from '@modbuild/contract'
import { ByteReader } from '@modbuild/io'
import type { Asf } from './asf.ts'

interface Payload {
  readonly bytes: Buffer
  /** The payload continues the one before it. */
  readonly isContinued: boolean
}

const WHAT = 'a packet'

/** Reads a field of zero, one, two or four bytes, as two bits of the flags say. */
function field(reader: ByteReader, flags: number, shift: number): number {
  const type = (flags >> shift) & 3
  return type === 0 ? 0 : type === 1 ? reader.u8(WHAT) : type === 2 ? reader.u16(WHAT) : reader.u32(WHAT)
}

function payloadsOf(packet: Buffer, stream: number): Payload[] {
  const reader = new ByteReader(packet)
  if (packet[0] & 0x80) reader.skip(1 + (packet[0] & 0x0f), WHAT)
  const [lengths, properties] = [reader.u8(WHAT), reader.u8(WHAT)]
  // The size of the stream's number has one lawful value, which makes it a test for damage.
  if (properties >> 6 !== 1) throw reader.error('damaged', 'this is not a packet')
  const size = field(reader, lengths, 5) || packet.length
  field(reader, lengths, 1)
  const end = size - field(reader, lengths, 3)
  reader.skip(6, WHAT)
  const several = lengths & 1 ? reader.u8(WHAT) : undefined
  const payloads: Payload[] = []
  for (let left = several === undefined ? 1 : several & 0x3f; left > 0; left--) {
    const number = reader.u8(WHAT) & 0x7f
    field(reader, properties, 4)
    const offset = field(reader, properties, 2)
    const isGrouped = reader.bytes(field(reader, properties, 0), WHAT).length === 1
    const bytes = reader.bytes(several === undefined ? end - reader.position : field(reader, several, 6), WHAT)
    if (number !== stream) continue
    if (!isGrouped) payloads.push({ bytes, isContinued: offset > 0 })
    for (const group = new ByteReader(bytes); isGrouped && group.remaining > 0; ) {
      payloads.push({ bytes: group.bytes(group.u8(WHAT), WHAT), isContinued: false })
    }
  }
  return payloads
}

/** Gives the codec's blocks, joined where they span packets. `onDamage` gets the place of each bad packet. */
export function* blocksOf(source: FileParts, asf: Asf, onDamage?: (offset: number) => void): Generator<Buffer> {
  const { number, blockBytes } = asf.stream
  let begun: Buffer | undefined
  for (let index = 0; index < asf.packets; index++) {
    const offset = asf.firstPacket + index * asf.packetBytes
    const packet = source.read(offset, asf.packetBytes)
    const payloads = unlessFaulty((): Payload[] => payloadsOf(packet, number))
    if (!payloads) {
      begun = undefined
      onDamage?.(offset)
      continue
    }
    for (const { bytes, isContinued } of payloads) {
      if (isContinued && !begun) continue
      const joined = isContinued ? Buffer.concat([begun as Buffer, bytes]) : bytes
      let at = 0
      for (; at + blockBytes <= joined.length; at += blockBytes) yield joined.subarray(at, at + blockBytes)
      begun = joined.subarray(at)
    }
  }
}
