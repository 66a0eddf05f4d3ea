import type { ByteReader } from '@modbuild/io'
import * as binary from '../binary-reader.ts'
import { isCoordinate, keyOf, orZero } from '../model.ts'
import { Records } from '../vertex-data.ts'
import { indexByName, type ModelGeometry, type NodeGeometry, type Skin, type Track } from './scene.ts'
import { IDENTITY, type Quaternion, quaternion, vectorAt } from './transform.ts'

const MESH = { faces: 0x78, color: 0xac, vertices: 0x22c, vertexCount: 0x230, uvs: 0x234, normals: 0x244 } as const
const FACE = { size: 32, surface: 0x10, corners: 0x1a } as const
const SKIN = { weights: 0x27c, bones: 0x280, boneOfNode: 0x284 } as const
const NONE = 0xffffffff
const ALPHA_KEY = 128
const TRACKS = [
  { path: 'translation', type: 8, width: 3 },
  { path: 'rotation', type: binary.ORIENTATION_KEY, width: 4 },
  { path: 'scale', type: 36, width: 1 },
] as const
/** A controller's count of columns has this bit if each row also holds two handles of a curve. */
const CURVED = 0x10
/** Pointers may lead to the same bytes again and again. This is how often the file's size may be read. */
const MAX_REREADS = 4

/** Reads through one file, and stops if that takes far more than the file can hold. */
class GeometryReader {
  readonly #data: ByteReader
  readonly #raw: ByteReader
  #room: number

  constructor({ data, raw }: binary.Sections) {
    this.#data = data
    this.#raw = raw
    this.#room = (data.length + raw.length) * MAX_REREADS
  }

  node(at: number, isSkin: boolean): NodeGeometry {
    const [position, rotation, scale] = TRACKS.map(
      ({ path, type, width }) => this.keys(at, type, width, path !== 'rotation')?.values[0],
    )
    const placed: NodeGeometry = {
      position: position ? vectorAt(position, 0) : IDENTITY.position,
      rotation: (rotation as Quaternion | undefined) ?? IDENTITY.rotation,
      scale: scale?.[0] ?? 1,
    }
    return binary.isMeshAt(this.#data, at) ? { ...placed, ...this.#mesh(at, isSkin) } : placed
  }

  /** Unless `isExact`, what is no number counts as zero, as in the ASCII form. */
  keys(at: number, type: number, width: number, isExact: boolean = false): Pick<Track, 'times' | 'values'> | undefined {
    const controller = binary.controllerOf(this.#data, at, type)
    if (!controller) return undefined
    const { rows, columns } = controller
    const stride = columns & CURVED ? width * 3 : width
    const times = Array.from(this.#records(controller.times, rows, 4, 'the times of a controller').floats(0, 1), orZero)
    const floats = this.#records(controller.values, rows, stride * 4, 'the values of a controller').floats(0, width)
    if (isExact && !floats.every(isCoordinate)) throw this.#data.error('bad-number', 'a node has no proper place', at)
    const values = times.map((_, row) => {
      const value = Array.from(floats.subarray(row * width, (row + 1) * width), orZero)
      return type === binary.ORIENTATION_KEY ? quaternion(value[0], value[1], value[2], value[3]) : value
    })
    return { times, values }
  }

  spend(bytes: number): void {
    this.#room -= bytes
    if (this.#room < 0) throw this.#data.error('bad-node', 'many nodes point to the same data')
  }

  #records(reader: ByteReader, count: number, size: number, what: string): Records {
    const records = new Records(reader, count, size, what)
    this.spend(count * size)
    return records
  }

  #mesh(at: number, isSkin: boolean): Partial<NodeGeometry> {
    const data = this.#data
    const count = data.seek(at + MESH.vertexCount).u16('a mesh')
    const perVertex = (offset: number, size: number, what: string): Records | undefined => {
      const start = data.seek(at + offset).u32('a mesh')
      return start === NONE || count === 0 ? undefined : this.#records(this.#raw.seek(start), count, size, what)
    }
    const positions = perVertex(MESH.vertices, 12, 'the vertices')?.positions()
    if (!positions) return {}
    const array = binary.arrayAt(data, at + MESH.faces, FACE.size, 'the faces')
    const faces = this.#records(array, array.length / FACE.size, FACE.size, 'the faces')
    const weights = isSkin ? perVertex(SKIN.weights, 16, 'the weights') : undefined
    const bones = weights && perVertex(SKIN.bones, 8, 'the bones')
    return {
      shape: {
        positions,
        indices: faces.corners(FACE.corners, 2, count),
        normals: perVertex(MESH.normals, 12, 'the normals')?.floats(0, 3),
        uvs: perVertex(MESH.uvs, 8, 'the texture coordinates')?.floats(0, 2),
        skin: bones && this.#skin(at, bones.integers(0, 4, 2), weights.floats(0, 4)),
      },
      surfaces: faces.integers(FACE.surface, 1, 4),
      color: vectorAt(new Records(data.seek(at + MESH.color), 1, 12, 'a mesh').floats(0, 3), 0),
      alpha: this.keys(at, ALPHA_KEY, 1)?.values[0]?.[0],
    }
  }

  /** A table gives the bone of each node, in the order of the tree. */
  #skin(at: number, bones: Uint32Array, weights: Float32Array): Skin {
    const array = binary.arrayAt(this.#data, at + SKIN.boneOfNode, 2, 'the bones of the nodes')
    const table = this.#records(array, array.length / 2, 2, 'the bones of the nodes').integers(0, 1, 2)
    const nodeOf = new Map(Array.from(table, (bone, node) => [bone, node]))
    nodeOf.delete(0xffff)
    return {
      bones: bones.map((bone) => nodeOf.get(bone) ?? 0),
      weights: weights.map((weight, slot) => (nodeOf.has(bones[slot]) ? weight : 0)),
    }
  }
}

/** This is the least that a node takes. */
const NODE_SIZE = 0x70

export function readBinaryGeometry(bytes: Uint8Array): ModelGeometry {
  const model = binary.readBinary(bytes)
  const sections = binary.openBinary(bytes)
  const reader = new GeometryReader(sections)
  const tree = binary.treeOf(sections.data, 0)
  const indexOf = new Map(tree.map((node, index) => [node, index]))
  const named = indexByName(model)
  const tracksOf = (header: number): Track[] =>
    binary.treeOf(sections.data, header).flatMap(({ at, name }) => {
      reader.spend(NODE_SIZE)
      const node = named.get(keyOf(name))
      if (node === undefined) return []
      return TRACKS.flatMap(({ path, type, width }) => {
        const keys = reader.keys(at, type, width)
        return keys ? { node, path, ...keys } : []
      })
    })
  const nodes = tree.map(({ at }, index) => reader.node(at, model.nodes[index].type === 'skin'))
  const parents = tree.map(({ parent }) => parent && indexOf.get(parent))
  const animations = binary
    .animationsOf(sections.data)
    .map((at, i) => ({ name: model.animations[i], tracks: tracksOf(at) }))
  return { model, nodes, parents, animations }
}
