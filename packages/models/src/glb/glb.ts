import {
  type Accessor,
  Document,
  type GLTF,
  type Node,
  type Primitive,
  VertexLayout,
  WebIO,
} from '@gltf-transform/core'
import { orZero, type Surroundings } from '../model.ts'
import { readScene } from '../scene/read-scene.ts'
import { type Animation, type Mesh, type SceneNode, type Skin, type Track, worldTransforms } from '../scene/scene.ts'
import { compose, IDENTITY, inverseMatrix, mapVectors, place, type Transform, turn, unit } from '../scene/transform.ts'
import { Materials } from './materials.ts'

/** The games have Z up, and glTF has Y. */
const UPRIGHT: Transform = { ...IDENTITY, rotation: [-Math.SQRT1_2, 0, 0, Math.SQRT1_2] }
/** The 16-bit index above this one is reserved. */
const MAX_SHORT_INDEX = 0xfffe

export function convertToGlb(bytes: Uint8Array, fileName: string, surroundings: Surroundings): Promise<Uint8Array> {
  const scene = readScene(bytes, fileName, surroundings)
  const document = new Document()
  const materials = new Materials(document, scene.images)
  const root = document.createNode(fileName.replace(/^.*[/\\]/, '')).setRotation([...UPRIGHT.rotation])
  const top = document.createScene(scene.name).addChild(root)
  document.getRoot().setDefaultScene(top)
  const nodes = scene.nodes.map((node) => addNode(document, node))
  const world = worldTransforms(scene.nodes).map((transform) => compose(UPRIGHT, transform))
  for (const [index, { name, parent, meshes }] of scene.nodes.entries()) {
    const holder = parent === undefined ? root : nodes[parent]
    holder.addChild(nodes[index])
    if (meshes.length === 0) continue
    const [{ skin }] = meshes
    const mesh = document.createMesh(name)
    for (const part of meshes) {
      mesh.addPrimitive(addPrimitive(document, skin ? moved(part, world[index]) : part).setMaterial(materials.of(part)))
    }
    if (!skin) {
      nodes[index].setMesh(mesh)
      continue
    }
    // In glTF only its bones place a skin, so it gets a node of its own at the top.
    const { joints, slots, weights } = bind(skin, index, nodes.length)
    const [primitive] = mesh.listPrimitives()
    primitive.setAttribute('JOINTS_0', addAccessor(document, 'VEC4', slots))
    primitive.setAttribute('WEIGHTS_0', addAccessor(document, 'VEC4', weights))
    const atRest = Float32Array.from(joints.flatMap((joint) => inverseMatrix(world[joint])))
    const skeleton = document.createSkin(name).setInverseBindMatrices(addAccessor(document, 'MAT4', atRest))
    for (const joint of joints) skeleton.addJoint(nodes[joint])
    top.addChild(document.createNode(`${name} skin`).setMesh(mesh).setSkin(skeleton))
  }
  for (const animation of scene.animations) addAnimation(document, animation, nodes)
  return new WebIO().setVertexLayout(VertexLayout.SEPARATE).writeBinary(document)
}

function addNode(document: Document, { name, position, rotation, scale }: SceneNode): Node {
  return document
    .createNode(name)
    .setTranslation([...position])
    .setRotation([...rotation])
    .setScale([scale, scale, scale])
}

function moved(mesh: Mesh, transform: Transform): Mesh {
  return {
    ...mesh,
    positions: mapVectors(mesh.positions, (point) => place(transform, point)),
    normals: mesh.normals && mapVectors(mesh.normals, (normal) => turn(transform.rotation, normal)),
  }
}

function addPrimitive(document: Document, { positions, indices, normals, uvs }: Mesh): Primitive {
  const isShort = positions.length / 3 - 1 <= MAX_SHORT_INDEX
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', addAccessor(document, 'VEC3', positions))
    .setIndices(addAccessor(document, 'SCALAR', isShort ? Uint16Array.from(indices) : indices))
  if (normals) primitive.setAttribute('NORMAL', addAccessor(document, 'VEC3', mapVectors(normals, unit)))
  if (!uvs) return primitive
  const fromTop = uvs.map((value, at) => (at % 2 === 0 ? orZero(value) : 1 - orZero(value)))
  return primitive.setAttribute('TEXCOORD_0', addAccessor(document, 'VEC2', fromTop))
}

/** glTF asks that a vertex names no bone twice, and that its weights are not negative and sum to 1. */
export interface Binding {
  /** A joint is the index of a node, and a slot is an index into `joints`. */
  readonly joints: readonly number[]
  readonly slots: Uint16Array
  readonly weights: Float32Array
}

/** A vertex with no bone follows `own`, the mesh's node. */
export function bind({ bones, weights, joints: skeleton = [] }: Skin, own: number, nodeCount: number): Binding {
  const joints = new Map(skeleton.map((node, slot) => [node, slot]))
  const binding = { slots: new Uint16Array(bones.length), weights: new Float32Array(bones.length) }
  for (let start = 0; start < bones.length; start += 4) {
    const shares = new Map<number, number>()
    for (let at = start; at < start + 4; at++) {
      const isUsed = weights[at] > 1e-6 && weights[at] < 1e6 && bones[at] < nodeCount
      if (isUsed) shares.set(bones[at], (shares.get(bones[at]) ?? 0) + weights[at])
    }
    if (shares.size === 0) shares.set(own, 1)
    const sum = [...shares.values()].reduce((a, b) => a + b)
    for (const [slot, [node, share]] of [...shares].entries()) {
      if (!joints.has(node)) joints.set(node, joints.size)
      binding.slots[start + slot] = joints.get(node) ?? 0
      binding.weights[start + slot] = share / sum
    }
  }
  return { joints: [...joints.keys()], ...binding }
}

/** Gives the indices of the keys that glTF allows: times start at 0 or later, and rise. */
function usableKeys({ times }: Track): number[] {
  let last = -1
  return [...times.keys()].filter((key) => {
    const time = Math.fround(times[key])
    if (time < 0 || time <= last) return false
    last = time
    return true
  })
}

/** An animation that moves no node, as those of emitters and lights do, is left out. */
function addAnimation(document: Document, { name, tracks }: Animation, nodes: readonly Node[]): void {
  const moving = tracks.filter((track) => usableKeys(track).length > 0)
  if (moving.length === 0) return
  const animation = document.createAnimation(name)
  for (const track of new Map(moving.map((track) => [`${track.node} ${track.path}`, track])).values()) {
    const { node, path, times, values } = track
    const keys = usableKeys(track)
    const output = keys.flatMap((key) => (path === 'scale' ? Array(3).fill(values[key][0]) : values[key]))
    const sampler = document
      .createAnimationSampler()
      .setInput(addAccessor(document, 'SCALAR', Float32Array.from(keys.map((key) => times[key]))))
      .setOutput(addAccessor(document, path === 'rotation' ? 'VEC4' : 'VEC3', Float32Array.from(output)))
    const channel = document.createAnimationChannel().setTargetNode(nodes[node]).setTargetPath(path).setSampler(sampler)
    animation.addSampler(sampler).addChannel(channel)
  }
}

type Values = Float32Array | Uint32Array | Uint16Array

/** A file with no data must have no buffer, so the first accessor makes it. */
function addAccessor(document: Document, type: GLTF.AccessorType, values: Values): Accessor {
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer()
  return document
    .createAccessor()
    .setType(type)
    .setArray(values as Float32Array<ArrayBuffer>)
    .setBuffer(buffer)
}
