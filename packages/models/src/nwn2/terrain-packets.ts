import type { ByteReader } from '@modbuild/io'
import { Records } from '../vertex-data.ts'
import { NAME_SIZE } from './layout.ts'
import { readTriangles } from './model-packets.ts'
import type { AreaSizePacket, TerrainPacket, WaterPacket } from './packets.ts'

const LONG_NAME_SIZE = 128
const BLADE_SIZE = 36

function skipImage(data: ByteReader): void {
  data.skip(data.u32('the size of an image'), 'an image')
}

export function readAreaSize(data: ByteReader): AreaSizePacket {
  const [width, height] = [data.u32('the width'), data.u32('the height')]
  data.skip(4, 'the id')
  return { type: 'TRWH', width, height }
}

export function readTerrain(data: ByteReader): TerrainPacket {
  const name = data.padded(LONG_NAME_SIZE, 'the name')
  const textures = Array.from({ length: 6 }, () => data.padded(NAME_SIZE, 'the name of a texture')).filter(Boolean)
  const [triangles, vertices] = readTriangles(data.skip(6 * 12, 'the colours'), 44, 6)
  // The two say how much of each texture shows where.
  skipImage(data)
  skipImage(data)
  const grass: TerrainPacket['grass'][number][] = []
  for (let left = data.u32('the count of grasses'); left > 0; left--) {
    const [name, texture] = [data.padded(NAME_SIZE, 'a grass'), data.padded(NAME_SIZE, 'a grass')]
    const blades = data.u32('the count of blades')
    data.skip(blades * BLADE_SIZE, 'the blades of grass')
    grass.push({ name, texture, blades })
  }
  return { type: 'TRRN', name, ...triangles, normals: vertices.floats(12, 3), textures, grass }
}

export function readWater(data: ByteReader): WaterPacket {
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
