import type { Surroundings } from '../model.ts'
import { isWalkable } from '../nwn2/packet-readers.ts'
import type { Packet, PacketFile } from '../nwn2/packets.ts'
import { type Color, type Mesh, type Scene, type SceneNode, walkMeshes } from './scene.ts'
import { type Rig, readRig } from './skeleton-nodes.ts'
import { fromAxes, IDENTITY, vectorAt } from './transform.ts'

const GROUND: Color = [0.78, 0.74, 0.62]
/** A name that ends like this marks the same mesh with fewer triangles, for the distance. */
const LOWER_DETAIL = /_L0\d$/i
/** A walkmesh's vertex this far down stands for "on the ground, wherever that is". */
const ON_THE_GROUND = -100_000
const USES_ALPHA = 0b11

function meshesOf(packet: Packet, hasFullDetail: boolean, { skins }: Rig): Mesh[] {
  if (!('positions' in packet)) return []
  const { positions, indices } = packet
  switch (packet.type) {
    case 'RIGD':
    case 'SKIN': {
      const { normals, uvs, material } = packet
      const shape = { positions, indices, normals, uvs, skin: skins.get(packet) }
      if (hasFullDetail && LOWER_DETAIL.test(packet.name)) return [{ ...shape, purpose: 'unseen' }]
      const [texture, isCutOut] = [material.textures.diffuse || undefined, (material.flags & USES_ALPHA) !== 0]
      return [{ ...shape, purpose: 'drawn', color: material.color, texture, isCutOut }]
    }
    case 'COL2':
    case 'COL3':
      return [{ positions, indices, purpose: 'collision' }]
    case 'TRRN':
      return [{ positions, indices, normals: packet.normals, purpose: 'drawn', color: GROUND }]
    case 'WATR':
      return [{ positions, indices, purpose: 'water' }]
    default: {
      const raised = positions.map((value, at) => (at % 3 === 2 && value < ON_THE_GROUND ? 0 : value))
      return walkMeshes({ positions: raised, indices }, (face) => isWalkable(packet.surfaces[face]))
    }
  }
}

export function packetScene(file: PacketFile, stem: string, extension: string, surroundings: Surroundings): Scene {
  const { packets } = file
  const rig = readRig(file, surroundings)
  const hasFullDetail = packets.some((packet) => 'material' in packet && !LOWER_DETAIL.test(packet.name))
  const nodes = packets.flatMap((packet): SceneNode | [] => {
    const name = ('name' in packet && packet.name) || packet.type
    if ('axes' in packet) {
      const rotation = fromAxes(vectorAt(packet.axes, 0), vectorAt(packet.axes, 2))
      return { name, position: packet.position, rotation, scale: 1, meshes: [], mark: 'special' }
    }
    return 'positions' in packet ? { ...IDENTITY, name, meshes: meshesOf(packet, hasFullDetail, rig) } : []
  })
  const isArea = extension !== 'mdb'
  const isBaked = packets.some((packet) => packet.type === 'ASWM' && packet.isBaked)
  const kind = isArea ? `NWN2 area, ${isBaked ? 'baked' : 'not baked'}` : 'NWN2 model'
  return { name: stem, kind, isArea, nodes: [...rig.bones, ...nodes], animations: [], remarks: rig.remarks }
}
