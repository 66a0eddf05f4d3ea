import { ByteReader } from '@modbuild/io'
import { readAreaWalk } from './area-walkmesh.ts'
import { readPacket } from './packet-readers.ts'
import type { Packet, PacketFile } from './packets.ts'

const HEADER_SIZE = 12
const TAG_AND_NUMBER = 8
/** The largest outdoor area has under 3,000. */
const MAX_PACKETS = 50_000

export function isPacketFile(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 4)) === 'NWN2'
}

/** `extension` is `mdb`, `trn` or `trx`. It only chooses the family of an error's code. */
export function readPackets(bytes: Uint8Array, extension: string): PacketFile {
  const file = new ByteReader(bytes, extension === 'mdb' ? 'mdb' : 'trn')
  if (!isPacketFile(bytes)) throw file.error('not-nwn2', 'the file does not start with "NWN2"', 0)
  const version = `${file.seek(4).u16('the version')}.${file.u16('the version')}`
  const count = file.u32('the count of packets')
  const table = file.section(HEADER_SIZE, count * TAG_AND_NUMBER, 'the table of packets')
  if (count > MAX_PACKETS) throw file.error('too-large', `there are over ${MAX_PACKETS} packets`, 8)
  let room = bytes.length
  let hasAreaWalk = false
  const packets = Array.from({ length: count }, (): Packet => {
    const [tag, at] = [readTag(table), table.u32('a packet')]
    const found = readTag(file.seek(at))
    if (found !== tag) throw file.error('bad-packet', `the table promises a ${tag} packet, and "${found}" is here`, at)
    const data = file.section(at + TAG_AND_NUMBER, file.u32(`the ${tag} packet`), `the ${tag} packet`)
    // These two checks keep the work in step with the size of the file.
    room -= data.length
    if (room < 0) throw file.error('bad-packet', 'packets overlap', at)
    if (tag === 'ASWM' && hasAreaWalk) throw file.error('bad-packet', 'the area has a second walkmesh', at)
    hasAreaWalk ||= tag === 'ASWM'
    const packet = tag === 'ASWM' ? readAreaWalk(data) : readPacket(data, tag)
    // With no real TRRN to go by, more at its end is no sign of damage.
    if (data.remaining > 0 && packet.type !== 'unknown' && packet.type !== 'TRRN') {
      throw data.error('bad-packet', `the ${tag} packet is ${data.remaining} bytes longer than its counts say`)
    }
    return packet
  })
  return { version, packets }
}

function readTag(data: ByteReader): string {
  return data.latin1(4, 'the type of a packet').replace(/[^ -~]/g, '?')
}
