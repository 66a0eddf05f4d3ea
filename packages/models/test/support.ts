export const node = (type, name, parent, ...lines) =>
  [`node ${type} ${name}`, `parent ${parent}`, ...lines, 'endnode'].join('\n')

/** Its root is on line 4, and the first of `nodes` on line 7. */
export function mdl(name, nodes = [], supermodel = 'NULL') {
  const head = [`newmodel ${name}`, `setsupermodel ${name} ${supermodel}`, `beginmodelgeom ${name}`]
  return [...head, node('dummy', name, 'NULL'), ...nodes, `endmodelgeom ${name}`, `donemodel ${name}`, ''].join('\n')
}

export const TRIANGLE = { positions: [0, 0, 0, 1, 0, 0, 0, 2, 0], uvs: [0, 0, 1, 0, 0, 1] }

export const floats = (...values) => Buffer.from(Float32Array.from(values).buffer)

/** The lines of a flat square from 0 to `size`, facing up. */
export const square = (size, surfaces = [1, 1]) => [
  ...['verts 4', '0 0 0', `${size} 0 0`, `${size} ${size} 0`, `0 ${size} 0`],
  ...['tverts 4', '0 0 0', '1 0 0', '1 1 0', '0 1 0'],
  ...['faces 2', `0 1 2 1 0 1 2 ${surfaces[0]}`, `0 2 3 1 0 2 3 ${surfaces[1]}`],
]

/** A TGA whose rows, of `[red, green, blue, alpha]`, are given from the bottom. */
export function tga(rows) {
  const header = Buffer.alloc(18)
  header[2] = 2
  header.writeUInt16LE(rows[0].length, 12)
  header.writeUInt16LE(rows.length, 14)
  header[16] = 32
  return Buffer.concat([header, Buffer.from(rows.flat().flatMap(([r, g, b, a = 255]) => [b, g, r, a]))])
}

/** The files beside a model, and what a conversion said. */
export function beside(files = {}) {
  const said = []
  const find = (name) => (name in files ? { path: name, bytes: Buffer.from(files[name]) } : undefined)
  return { find, warn: (diagnostic) => said.push(diagnostic), said }
}

const NODE_SIZE = 0x2a0
const nodeAt = (index) => 0x100 + index * NODE_SIZE

/** A compiled model with a root and, under it, a mesh for each of `meshes`: `{ name, texture, angle }`. Each is `TRIANGLE`. */
export function compiled(name, supermodel, meshes) {
  const lists = nodeAt(meshes.length + 1)
  const data = Buffer.alloc(lists + meshes.length * 4)
  const array = (at, start, count) =>
    [start, count, count].forEach((value, i) => void data.writeUInt32LE(value, at + i * 4))
  data.write(name, 0x08)
  data.writeUInt32LE(nodeAt(0), 0x48)
  data[0x6c] = 2
  data[0x72] = 4
  data.write(supermodel, 0xa8)
  data.write(name, nodeAt(0) + 0x20)
  data[nodeAt(0) + 0x6c] = 1
  array(nodeAt(0) + 0x48, lists, meshes.length)
  for (const [index, mesh] of meshes.entries()) {
    const at = nodeAt(index + 1)
    data.writeUInt32LE(at, lists + index * 4)
    data.write(mesh.name, at + 0x20)
    data[at + 0x6c] = 0x21
    data[at + 0xdc] = 1
    data.write(mesh.texture, at + 0xe8)
    array(at + 0x54, at + 0x250, 1)
    array(at + 0x60, at + 0x260, 5)
    data[at + 0x250] = 20
    data[at + 0x254] = 1
    data[at + 0x25a] = 4
    array(at + 0x78, at + 0x280, 1)
    data.set([0, 0, 1, 0, 2, 0], at + 0x280 + 0x1a)
    data[at + 0x230] = 3
    data[at + 0x234] = TRIANGLE.positions.length * 4
    data.writeInt32LE(-1, at + 0x244)
    data[at + 0x258] = 1
    data.writeFloatLE(Math.sin(mesh.angle / 2), at + 0x26c)
    data.writeFloatLE(Math.cos(mesh.angle / 2), at + 0x270)
  }
  const header = Buffer.alloc(12)
  header.writeUInt32LE(data.length, 4)
  const raw = floats(...TRIANGLE.positions, ...TRIANGLE.uvs)
  header.writeUInt32LE(raw.length, 8)
  return Buffer.concat([header, data, raw])
}
