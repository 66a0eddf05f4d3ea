import { deflateSync } from 'node:zlib'
import { floats, TRIANGLE } from './support.ts'

const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer)
const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer)
const zeros = (size) => Buffer.alloc(size)
/** With garbage after the NUL, as real files have. */
const name = (text = '', size = 32) => Buffer.from(`${text}\0`.padEnd(size, 'x'), 'latin1').subarray(0, size)
const packet = (tag, ...parts) => ({ tag, payload: Buffer.concat(parts.flat()) })

export function packetFile(...packets) {
  let at = 12 + packets.length * 8
  const table = packets.flatMap(({ tag, payload }) => {
    at += 8 + payload.length
    return [Buffer.from(tag), u32(at - 8 - payload.length)]
  })
  const bodies = packets.flatMap(({ tag, payload }) => [Buffer.from(tag), u32(payload.length), payload])
  return Buffer.concat([Buffer.from('NWN2'), u16(1, 12), u32(packets.length), ...table, ...bodies])
}

const vertices = (size, uvAt) =>
  [0, 1, 2].map((index) => {
    const vertex = zeros(size)
    floats(...TRIANGLE.positions.slice(index * 3, index * 3 + 3), 0, 0, 1).copy(vertex)
    if (uvAt) floats(...TRIANGLE.uvs.slice(index * 2, index * 2 + 2)).copy(vertex, uvAt)
    return vertex
  })
const triangle = (size, uvAt) => [u32(3, 1), ...vertices(size, uvAt), u16(0, 1, 2)]
const material = (textures) => [...[0, 1, 2, 3].map((index) => name(textures[index])), floats(1, 1, 1), zeros(24)]
const image = [u32(5), zeros(5)]

export const rigid = (title, ...textures) => packet('RIGD', name(title), material(textures), triangle(60, 48))
export const skin = (title, skeleton, ...textures) =>
  packet('SKIN', name(title), name(skeleton), material(textures), triangle(84, 68))
/** Each of its three vertices follows one bone. The slots without weight hold garbage, as they may in real files. */
export function boundSkin(title, skeleton, bones) {
  const points = vertices(84, 68)
  for (const [index, vertex] of points.entries()) {
    Buffer.concat([floats(1, 0, 0, 0), Buffer.of(bones[index], 200, 200, 200)]).copy(vertex, 24)
  }
  return packet('SKIN', name(title), name(skeleton), material([]), u32(3, 1), points, u16(0, 1, 2))
}
export const collision = (tag, title) => packet(tag, name(title), material(['unused']), triangle(36))
export const walk = (title, flags) => packet('WALK', name(title), u32(0), triangle(12), u32(flags))
export const spheres = () => packet('COLS', u32(1, 56), floats(0.25))
export const point = (tag, title, mode, position, axes = [1, 0, 0, 0, 1, 0, 0, 0, 1]) =>
  packet(tag, name(title), u32(mode), floats(...position, ...axes))
export const areaSize = (width, height) => packet('TRWH', u32(width, height, 7))

export function terrain(textures, grass) {
  const names = [0, 1, 2, 3, 4, 5].map((index) => name(textures[index]))
  const blades = [u32(1), name('lawn'), name(grass), u32(2), zeros(72)]
  return packet('TRRN', name('0x0y', 128), names, zeros(72), triangle(44), image, image, blades)
}

export function water(texture, isDry) {
  const layers = [texture, texture, ''].flatMap((layer) => [name(layer), zeros(16)])
  return packet('WATR', name('', 128), zeros(40), layers, zeros(8), triangle(28), u32(isDry ? 1 : 0), image, zeros(8))
}

/** One walkable triangle in one tile. `change` may damage it before it is packed. */
export function areaWalk(isBaked, change = (plain) => plain) {
  const counts = (ownsData) => [name(), Buffer.of(ownsData), u32(3, 1, 1)]
  const mesh = [u32(0x6c), counts(1), u32(0), vertices(12), zeros(16), u32(0, 1, 2), zeros(50), u16(0x21)]
  const tile = [counts(0), zeros(12), u32(0, 1), Buffer.of(1), u32(0), zeros(1 + 4 + 1 + 4)]
  const islands = isBaked ? [u32(1), zeros(24 + 12 + 8)] : [u32(0)]
  const grid = [u32(isBaked ? 31 : 15), floats(10), u32(1, 1), tile, u32(0)]
  const plain = change(Buffer.concat([mesh, grid, islands].flat(3)))
  const packed = deflateSync(plain)
  return packet('ASWM', Buffer.from('COMP'), u32(packed.length, plain.length), packed)
}

export const BLADE = packetFile(
  rigid('blade', 'steel', 'steel_n'),
  skin('blade_L01', 'P_HHM_skel', 'STEEL', '', 'steel_t', 'runes'),
  collision('COL2', 'blade_C2'),
  collision('COL3', 'blade_C3'),
  walk('blade_W', 0x21),
  spheres(),
  point('HOOK', 'hp_0', 0, [0.5, 0.25, 1], [0, 1, 0, -1, 0, 0, 0, 0, 1]),
  point('HAIR', 'hair', 2, [0, 0, 0]),
  point('HELM', 'helm', 1, [0, 0, 0]),
)

export const MEADOW = packetFile(
  areaSize(4, 3),
  terrain(['grass_01', 'dirt_02'], 'blades01'),
  water('lake', false),
  water('lake', true),
  areaWalk(true),
)
