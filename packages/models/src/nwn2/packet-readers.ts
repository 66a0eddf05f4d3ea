import type { ByteReader } from '@modbuild/io'
import { isCoordinate } from '../model.ts'
import { Records } from '../vertex-data.ts'
import type * as packets from './packets.ts'

/** Most names have a slot of this size. What follows a name's NUL is garbage. */
export const NAME_SIZE = 32

/** `surface` holds the flags of a walkmesh's face. */
export function isWalkable(surface: number): boolean {
  return (surface & 1) !== 0
}

/** A vertex starts with its position and normal. */
const VERTEX = {
  RIGD: { size: 60, uv: 48 },
  SKIN: { size: 84, weights: 24, bones: 40, uv: 68 },
  collision: 36,
  normal: 12,
} as const

function readMaterial(data: ByteReader): packets.Material {
  const [diffuse, normal, tint, glow] = [0, 1, 2, 3].map(() => data.padded(NAME_SIZE, 'the name of a texture'))
  const [red, green, blue] = [0, 1, 2].map(() => data.f32('the material'))
  const flags = data.skip(5 * 4, 'the material').u32('the material')
  return { textures: { diffuse, normal, tint, glow }, color: [red, green, blue], flags }
}

/** Reads two counts, the vertices, and then faces that start with three 16-bit indices. */
function readTriangles(data: ByteReader, vertexSize: number, faceSize: number): [packets.Triangles, Records, Records] {
  const [vertexCount, faceCount] = [data.u32('the count of vertices'), data.u32('the count of faces')]
  const vertices = new Records(data, vertexCount, vertexSize, 'the vertices')
  const faces = new Records(data, faceCount, faceSize, 'the faces')
  return [{ positions: vertices.positions(), indices: faces.corners(0, 2, vertexCount) }, vertices, faces]
}

function readMesh(data: ByteReader, type: packets.MeshPacket['type']): packets.MeshPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  const skeleton = type === 'SKIN' ? data.padded(NAME_SIZE, 'the name of the skeleton') : ''
  const material = readMaterial(data)
  const [triangles, vertices] = readTriangles(data, VERTEX[type].size, 6)
  const [normals, uvs] = [vertices.floats(VERTEX.normal, 3), vertices.floats(VERTEX[type].uv, 2)]
  const mesh = { type, name, skeleton, material, ...triangles, normals, uvs }
  if (type === 'RIGD') return mesh
  const [bones, weights] = [vertices.integers(VERTEX.SKIN.bones, 4, 1), vertices.floats(VERTEX.SKIN.weights, 4)]
  return { ...mesh, skin: { bones, weights } }
}

function readCollision(data: ByteReader, type: packets.CollisionPacket['type']): packets.CollisionPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  readMaterial(data)
  return { type, name, ...readTriangles(data, VERTEX.collision, 6)[0] }
}

function readWalk(data: ByteReader): packets.WalkPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  const [triangles, , faces] = readTriangles(data.skip(4, 'the flags'), 12, 10)
  return { type: 'WALK', name, ...triangles, surfaces: faces.integers(6, 1, 4) }
}

function readSpheres(data: ByteReader): packets.SpheresPacket {
  const records = new Records(data, data.u32('the count of spheres'), 8, 'the spheres')
  const radii = records.floats(4, 1)
  return { type: 'COLS', spheres: Array.from(records.integers(0, 1, 4), (bone, i) => ({ bone, radius: radii[i] })) }
}

function readPoint(data: ByteReader, type: packets.PointPacket['type']): packets.PointPacket {
  const name = data.padded(NAME_SIZE, 'the name')
  const mode = data.u32('the mode')
  const start = data.position
  const [x, y, z, ...axes] = new Records(data, 1, 48, 'the position and axes').floats(0, 12)
  if (![x, y, z, ...axes].every(isCoordinate)) throw data.error('bad-mesh', `"${name}" has no proper place`, start)
  return { type, name, mode, position: [x, y, z], axes }
}

const LONG_NAME_SIZE = 128
const BLADE_SIZE = 36

function skipImage(data: ByteReader): void {
  data.skip(data.u32('the size of an image'), 'an image')
}

function readAreaSize(data: ByteReader): packets.AreaSizePacket {
  const [width, height] = [data.u32('the width'), data.u32('the height')]
  data.skip(4, 'the id')
  return { type: 'TRWH', width, height }
}

function readTerrain(data: ByteReader): packets.TerrainPacket {
  const name = data.padded(LONG_NAME_SIZE, 'the name')
  const textures = Array.from({ length: 6 }, () => data.padded(NAME_SIZE, 'the name of a texture')).filter(Boolean)
  const [triangles, vertices] = readTriangles(data.skip(6 * 12, 'the colours'), 44, 6)
  // These two images say how much of each texture shows where.
  skipImage(data)
  skipImage(data)
  const grass: packets.TerrainPacket['grass'][number][] = []
  for (let left = data.u32('the count of grasses'); left > 0; left--) {
    const [name, texture] = [data.padded(NAME_SIZE, 'a grass'), data.padded(NAME_SIZE, 'a grass')]
    const blades = data.u32('the count of blades')
    data.skip(blades * BLADE_SIZE, 'the blades of grass')
    grass.push({ name, texture, blades })
  }
  return { type: 'TRRN', name, ...triangles, normals: vertices.floats(12, 3), textures, grass }
}

function readWater(data: ByteReader): packets.WaterPacket {
  const name = data.padded(LONG_NAME_SIZE, 'the name')
  data.skip(10 * 4, 'the colour and ripples')
  const layers = [0, 1, 2].map(() => {
    const texture = data.padded(NAME_SIZE, 'the name of a texture')
    data.skip(4 * 4, 'the drift of a texture')
    return texture
  })
  const [{ positions, indices }, , faces] = readTriangles(data.skip(2 * 4, 'the offset of the textures'), 28, 6)
  const isDry = new Records(data, faces.count, 4, 'the marks of the faces').integers(0, 1, 4)
  skipImage(data)
  data.skip(2 * 4, 'the place of the square')
  const wet = indices.filter((_, corner) => !isDry[Math.floor(corner / 3)])
  return { type: 'WATR', name, positions, indices: wet, textures: layers.filter(Boolean) }
}

export function readPacket(data: ByteReader, tag: string): packets.Packet {
  switch (tag) {
    case 'RIGD':
    case 'SKIN':
      return readMesh(data, tag)
    case 'COL2':
    case 'COL3':
      return readCollision(data, tag)
    case 'HOOK':
    case 'HAIR':
    case 'HELM':
      return readPoint(data, tag)
    case 'WALK':
      return readWalk(data)
    case 'COLS':
      return readSpheres(data)
    case 'TRWH':
      return readAreaSize(data)
    case 'TRRN':
      return readTerrain(data)
    case 'WATR':
      return readWater(data)
    default:
      return { type: 'unknown', tag, size: data.length }
  }
}
