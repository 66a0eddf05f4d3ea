import { Document, type Node, type Primitive, VertexLayout, WebIO } from '@gltf-transform/core'
import { orZero } from '../limits.ts'
import type { Surroundings } from '../preview.ts'
import { readScene } from '../scene/read-scene.ts'
import { type Mesh, type SceneNode, worldTransforms } from '../scene/scene.ts'
import { compose, IDENTITY, inverseMatrix, mapVectors, place, type Transform, turn, unit } from '../scene/transform.ts'
import { addAccessor } from './accessors.ts'
import { addAnimation } from './animations.ts'
import { Materials } from './materials.ts'
import { bind } from './skin.ts'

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
