import { ByteReader } from '@modbuild/io'
import { type Model, type ModelNode, type Use, unlessNull, type Word } from './model.ts'

/** Pointers count from the end of the file's header. */
const HEADER_SIZE = 12
const NAME_SIZE = 64

const MODEL = { name: 0x08, root: 0x48, type: 0x6c, classification: 0x72, animations: 0x78, supermodel: 0xa8 } as const
const NODE = { name: 0x20, children: 0x48, keys: 0x54, floats: 0x60, flags: 0x6c } as const
const MESH = { flag: 0x20, render: 0xdc, textures: 0xe8, drawnTextures: 3 } as const
const EMITTER = { texture: 0xe8, chunk: 0x128 } as const
const REFERENCE_MODEL = 0x70
const KEY_SIZE = 12
export const ORIENTATION_KEY = 20
/** Real nodes have up to about 50. */
const MAX_KEYS = 1000

const CLASSIFICATIONS: Readonly<Record<number, string>> = { 1: 'effect', 2: 'tile', 4: 'character', 8: 'door' }

const NODE_TYPES: Readonly<Record<number, string>> = {
  1: 'dummy',
  3: 'light',
  5: 'emitter',
  17: 'reference',
  33: 'trimesh',
  97: 'skin',
  161: 'animmesh',
  289: 'danglymesh',
  545: 'aabb',
}

export function isBinary(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && bytes.subarray(0, 4).every((byte) => byte === 0)
}

export interface Sections {
  readonly data: ByteReader
  readonly raw: ByteReader
}

export function openBinary(bytes: Uint8Array): Sections {
  const file = new ByteReader(bytes, 'mdl').seek(4)
  const [dataSize, rawSize] = [file.u32('the size of the model data'), file.u32('the size of the vertex data')]
  const data = file.section(HEADER_SIZE, dataSize, 'the model data')
  if ((data.seek(MODEL.type).u8('the type') & 0x7f) !== 2) {
    const hint = 'The models of KotOR and Jade Empire have other layouts, and are not read.'
    throw data.error('not-a-model', 'this is not the header of a Neverwinter Nights model', MODEL.type, hint)
  }
  return { data, raw: file.section(HEADER_SIZE + dataSize, rawSize, 'the vertex data') }
}

/** Reads a compiled model of Neverwinter Nights. */
export function readBinary(bytes: Uint8Array): Model {
  const { data } = openBinary(bytes)
  return {
    form: 'binary',
    name: wordAt(data, MODEL.name, NAME_SIZE),
    classification: CLASSIFICATIONS[data.seek(MODEL.classification).u8('the classification')] ?? 'other',
    supermodel: unlessNull(wordAt(data, MODEL.supermodel, NAME_SIZE)),
    nodes: treeOf(data, 0).map((node) => readNode(data, node)),
    animations: animationsOf(data).map((at) => wordAt(data, at + MODEL.name, NAME_SIZE).text),
    isCutShort: false,
  }
}

export function animationsOf(data: ByteReader): number[] {
  return pointersAt(data, MODEL.animations, 'the animations')
}

function wordAt(data: ByteReader, at: number, size: number): Word {
  return { text: data.seek(at).padded(size, 'a name'), place: {} }
}

export function arrayAt(data: ByteReader, at: number, itemSize: number, what: string): ByteReader {
  const [start, count] = [data.seek(at).u32(what), data.u32(what)]
  return data.section(count === 0 ? 0 : start, count * itemSize, what)
}

function pointersAt(data: ByteReader, at: number, what: string): number[] {
  const array = arrayAt(data, at, 4, what)
  return Array.from({ length: array.length / 4 }, () => array.u32(what))
}

export interface TreeNode {
  readonly at: number
  readonly name: Word
  readonly parent: TreeNode | undefined
}

/**
 * Lists the nodes of the model or animation at `header`, depth first. The header's count of nodes takes in those
 * of supermodels, so only the tree tells what is here.
 */
export function treeOf(data: ByteReader, header: number): TreeNode[] {
  const root = data.seek(header + MODEL.root).u32('the root node')
  const nodes: TreeNode[] = []
  const seen = new Set([root])
  const pending: { at: number; parent?: TreeNode }[] = [{ at: root }]
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = { at: next.at, name: wordAt(data, next.at + NODE.name, 32), parent: next.parent }
    nodes.push(node)
    for (const at of pointersAt(data, next.at + NODE.children, 'the children of a node').reverse()) {
      if (seen.has(at)) throw data.error('bad-node', `a child of "${node.name.text}" is already in the tree`, next.at)
      seen.add(at)
      pending.push({ at, parent: node })
    }
  }
  return nodes
}

export function isMeshAt(data: ByteReader, at: number): boolean {
  return (data.seek(at + NODE.flags).u32('a node') & MESH.flag) !== 0
}

function readNode(data: ByteReader, { at, name, parent }: TreeNode): ModelNode {
  const type = NODE_TYPES[data.seek(at + NODE.flags).u32('a node')] ?? 'unknown'
  const uses: Use[] = []
  const use = (kind: Use['kind'], offset: number, size: number): void => {
    const word = unlessNull(wordAt(data, at + offset, size))
    if (word) uses.push({ kind, ...word })
  }
  const isMesh = isMeshAt(data, at)
  for (let i = 0; isMesh && i < MESH.drawnTextures; i++) use('texture', MESH.textures + i * NAME_SIZE, NAME_SIZE)
  if (type === 'reference') use('model', REFERENCE_MODEL, NAME_SIZE)
  if (type === 'emitter') {
    use('texture', EMITTER.texture, NAME_SIZE)
    use('model', EMITTER.chunk, 16)
  }
  const isDrawn = !isMesh || data.seek(at + MESH.render).u32('a mesh') !== 0
  return { name, type, parent: parent?.name, rotation: rotationOf(data, at), isDrawn, uses }
}

/** A controller holds one property of a node. It has one row in the geometry, and one for each time in an animation. */
export interface Controller {
  readonly rows: number
  readonly columns: number
  /** Both readers stand at their first float. */
  readonly times: ByteReader
  readonly values: ByteReader
}

export function controllerOf(data: ByteReader, at: number, type: number): Controller | undefined {
  const keys = arrayAt(data, at + NODE.keys, KEY_SIZE, 'the controllers of a node')
  if (keys.length > MAX_KEYS * KEY_SIZE) throw data.error('bad-node', `a node has over ${MAX_KEYS} controllers`, at)
  for (let key = 0; key < keys.length; key += KEY_SIZE) {
    if (keys.seek(key).u32('a controller') !== type) continue
    const rows = keys.u16('a controller')
    const [times, values] = [keys.u16('a controller'), keys.u16('a controller')].map((index) =>
      arrayAt(data, at + NODE.floats, 4, 'the values of the controllers').seek(index * 4),
    )
    return { rows, columns: keys.u8('a controller'), times, values }
  }
  return undefined
}

function rotationOf(data: ByteReader, at: number): number {
  const values = controllerOf(data, at, ORIENTATION_KEY)?.values
  if (!values) return 0
  const [x, y, z] = [0, 1, 2].map(() => values.f32('an orientation'))
  return 2 * Math.asin(Math.min(1, Math.hypot(x, y, z)))
}
