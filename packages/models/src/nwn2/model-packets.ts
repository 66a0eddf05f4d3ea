import type { ByteReader } from '@modbuild/io'
import { isCoordinate } from '../limits.ts'
import { Records } from '../vertex-data.ts'
import { NAME_SIZE } from './layout.ts'
import type {
  CollisionPacket,
  Material,
  MeshPacket,
  PointPacket,
  SpheresPacket,
  Triangles,
  WalkPacket,
} from './packets.ts'

/** A vertex starts with its position and normal. */
const VERTEX = { RIGD: { size: 60, uv: 48 }, SKIN: { size: 84, uv: 68 }, collision: 36, normal: 12 } as const

function readMaterial(data: ByteReader): Material {
  const [diffuse, normal, tint, glow] = [0, 1, 2, 3].map(() => data.padded(NAME_SIZE, 'the name of a texture'))
  const [red, green, blue] = [0, 1, 2].map(() => data.f32('the material'))
  const flags = data.skip(5 * 4, 'the material').u32('the material')
  return { textures: { diffuse, normal, tint, glow }, color: [red, green, blue], flags }
}

/** Two counts, the vertices, then faces that start with three 16-bit indices. */
export function readTriangles(data: ByteReader, vertexSize: number, faceSize: number): [Triangles, Records, Records] {
  const [vertexCount, faceCount] = [data.u32('the count of vertices'), data.u32('the count of faces')]
  const vertices = new Records(data, vertexCount, vertexSize, 'the vertices')
  const faces = new Records(data, faceCount, faceSize, 'the faces')
  return [{ positions: vertices.positions(), indices: faces.corners(0, 2, vertexCount) }, vertices, faces]
}

export function readMesh(data: ByteReader, type: MeshPacket['type']): MeshPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  const skeleton = type === 'SKIN' ? data.padded(NAME_SIZE, 'the name of the skeleton') : ''
  const material = readMaterial(data)
  const [triangles, vertices] = readTriangles(data, VERTEX[type].size, 6)
  const [normals, uvs] = [vertices.floats(VERTEX.normal, 3), vertices.floats(VERTEX[type].uv, 2)]
  return { type, name, skeleton, material, ...triangles, normals, uvs }
}

export function readCollision(data: ByteReader, type: CollisionPacket['type']): CollisionPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  readMaterial(data)
  return { type, name, ...readTriangles(data, VERTEX.collision, 6)[0] }
}

export function readWalk(data: ByteReader): WalkPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  const [triangles, , faces] = readTriangles(data.skip(4, 'the flags'), 12, 10)
  return { type: 'WALK', name, ...triangles, surfaces: faces.integers(6, 1, 4) }
}

export function readSpheres(data: ByteReader): SpheresPacket {
  const records = new Records(data, data.u32('the count of spheres'), 8, 'the spheres')
  const radii = records.floats(4, 1)
  return { type: 'COLS', spheres: Array.from(records.integers(0, 1, 4), (bone, i) => ({ bone, radius: radii[i] })) }
}

export function readPoint(data: ByteReader, type: PointPacket['type']): PointPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  const mode = data.u32('the mode')
  const start = data.position
  const [x, y, z, ...axes] = new Records(data, 1, 48, 'the position and axes').floats(0, 12)
  if (![x, y, z, ...axes].every(isCoordinate)) throw data.error('bad-mesh', `"${name}" has no proper place`, start)
  return { type, name, mode, position: [x, y, z], axes }
}
