import type { Facts, Json } from '@modbuild/contract'
import { isWalkable } from './packet-readers.ts'
import type { Packet, PacketFile } from './packets.ts'

const MODES: Readonly<Record<string, readonly string[]>> = {
  HAIR: ['low', 'short', 'ponytail'],
  HELM: ['hides nothing', 'hides the hair', 'hides some hair', 'hides the head'],
}

function distinct(names: readonly string[]): string[] {
  const byKey = new Map<string, string>()
  for (const name of names) if (name && !byKey.has(name.toLowerCase())) byKey.set(name.toLowerCase(), name)
  return [...byKey.values()]
}

function texturesIn(packet: Packet): readonly string[] {
  if ('material' in packet) return Object.values(packet.material.textures)
  if (packet.type === 'TRRN') return [...packet.textures, ...packet.grass.map(({ texture }) => texture)]
  return packet.type === 'WATR' ? packet.textures : []
}

export function usesOfPackets({ packets }: PacketFile): { textures: string[]; skeletons: string[] } {
  return {
    textures: distinct(packets.flatMap(texturesIn)),
    skeletons: distinct(packets.flatMap((packet) => (packet.type === 'SKIN' ? packet.skeleton : []))),
  }
}

/** The result is flat, so that each packet takes one line. */
function describePacket(packet: Packet): Json {
  const facts: Record<string, Json> = { type: packet.type === 'unknown' ? packet.tag : packet.type }
  if ('name' in packet && packet.name) facts.name = packet.name
  if ('positions' in packet) facts.vertices = packet.positions.length / 3
  if ('indices' in packet) facts.triangles = packet.indices.length / 3
  if ('surfaces' in packet) facts.walkable = packet.surfaces.filter(isWalkable).length
  if ('material' in packet) {
    const names = Object.entries({ skeleton: packet.skeleton, ...packet.material.textures })
    Object.assign(facts, Object.fromEntries(names.filter(([, name]) => name)))
  } else if ('position' in packet) {
    const [x, y, z] = packet.position.map((value) => Number(value.toFixed(4)) + 0)
    Object.assign(facts, { x, y, z, mode: MODES[packet.type]?.[packet.mode] ?? packet.mode })
  } else if (packet.type === 'COLS') facts.spheres = packet.spheres.length
  else if (packet.type === 'TRWH') Object.assign(facts, { width: packet.width, height: packet.height })
  else if (packet.type === 'TRRN') facts.blades = packet.grass.reduce((sum, { blades }) => sum + blades, 0)
  else if (packet.type === 'ASWM') Object.assign(facts, { baked: packet.isBaked, islands: packet.islands })
  else if (packet.type === 'unknown') facts.size = packet.size
  return facts
}

export function describePackets(file: PacketFile, extension: string): Facts {
  return { format: extension, version: file.version, packets: file.packets.map(describePacket), ...usesOfPackets(file) }
}
