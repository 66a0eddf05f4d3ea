import { unlessFaulty } from '@modbuild/contract'
import data from '../../../../schemas/model-nodes.json' with { type: 'json' }
import { isBinary } from '../binary-reader.ts'
import { checkFloor, roleOf, type SpecialNode, specialNodes, usePoints, WALKMESH_EXTENSIONS } from '../check-special.ts'
import { checkEnding } from '../check-structure.ts'
import { asWarning, type ModelNode, type Surroundings } from '../model.ts'
import { readModel } from '../read.ts'
import { readAsciiGeometry } from './ascii-geometry.ts'
import { readBinaryGeometry } from './binary-geometry.ts'
import {
  type Mark,
  type Mesh,
  type ModelGeometry,
  type NodeGeometry,
  type Scene,
  type SceneNode,
  walkMeshes,
} from './scene.ts'

const OPEN_STATE = /_open\d/i
const MARKED_TYPES: readonly Mark[] = ['light', 'emitter', 'reference']

interface Part {
  readonly geometry: ModelGeometry
  readonly extension: string
  readonly special: readonly SpecialNode[]
}

function readGeometry(bytes: Uint8Array, extension: string): ModelGeometry {
  // This call throws if the file is not a model at all.
  readModel(bytes, extension)
  return isBinary(bytes) ? readBinaryGeometry(bytes) : readAsciiGeometry(bytes)
}

function walkmeshPart(bytes: Uint8Array, extension: string, warn: Surroundings['warn']): Part {
  const geometry = readGeometry(bytes, extension)
  for (const finding of [...checkEnding(geometry.model), ...checkFloor(geometry.model, extension)]) warn?.(finding)
  return { geometry, extension, special: [...usePoints(geometry.model, extension)] }
}

function findWalkmesh(stem: string, { find, warn }: Surroundings): { extension: string; part?: Part } | undefined {
  for (const extension of WALKMESH_EXTENSIONS) {
    const file = find?.(`${stem}.${extension}`)
    if (!file) continue
    const blame: Surroundings['warn'] = (warning) => warn?.({ ...warning, file: file.path })
    const read = (): Part => walkmeshPart(file.bytes, extension, blame)
    return { extension, part: unlessFaulty(read, (fault) => blame(asWarning(fault))) }
  }
  return undefined
}

/** Reads a model with the walkmesh of its name, or a walkmesh alone. */
export function readMdlScene(bytes: Uint8Array, stem: string, extension: string, surroundings: Surroundings): Scene {
  if (extension !== 'mdl') {
    return sceneOf([walkmeshPart(bytes, extension, surroundings.warn)], `${stem}.${extension}`, 'walkmesh', true)
  }
  const geometry = readGeometry(bytes, extension)
  const { model } = geometry
  for (const finding of checkEnding(model)) surroundings.warn?.(finding)
  const walkmesh = findWalkmesh(stem, surroundings)
  const role = roleOf(model, stem, walkmesh?.extension)
  const parts = [{ geometry, extension, special: [...specialNodes(model, stem, role)] }, walkmesh?.part ?? []].flat()
  const kind = role === 'other' ? (model.classification ?? 'model') : role
  const beside = walkmesh?.part ? `, with its .${walkmesh.extension}` : role === 'other' ? '' : ', no walkmesh file'
  // The alpha of a creature's texture mostly says where it shines.
  return sceneOf(parts, model.name?.text ?? stem, kind + beside, kind !== 'character')
}

function sceneOf(parts: readonly Part[], name: string, kind: string, isCutOut: boolean): Scene {
  // A tile has its floor twice, and the model's aabb node is shown only where the file is not at hand.
  const hasFloor = parts.some(({ extension }) => extension === 'wok')
  const nodes: SceneNode[] = []
  for (const { geometry, extension, special } of parts) {
    const first = nodes.length
    const marks = marksOf(special, extension === 'mdl' ? 'special' : 'use')
    const parents = new Set(geometry.parents)
    for (const [index, node] of geometry.model.nodes.entries()) {
      const { position, rotation, scale } = geometry.nodes[index]
      const ownParent = geometry.parents[index]
      const parent = ownParent === undefined ? undefined : first + ownParent
      const isEnd = node.type === 'dummy' && !parents.has(index) && (index > 0 || extension !== 'mdl')
      const mark = marks.get(node) ?? MARKED_TYPES.find((type) => type === node.type) ?? (isEnd ? 'end' : undefined)
      const meshes = meshesOf(node, geometry.nodes[index], { extension, hasFloor, isCutOut })
      nodes.push({ name: node.name.text, parent, position, rotation, scale, mark, meshes })
    }
  }
  const remarks = parts.flatMap(({ special }) => special.flatMap(({ finding }) => finding?.message ?? []))
  return { name, kind, isArea: false, nodes, animations: parts[0].geometry.animations, remarks }
}

function marksOf(special: readonly SpecialNode[], sound: Mark): Map<ModelNode, Mark> {
  const marks = new Map<ModelNode, Mark>()
  for (const { node, finding } of special) {
    if (node && marks.get(node) !== 'faulty') marks.set(node, finding ? 'faulty' : sound)
  }
  return marks
}

function meshesOf(
  node: ModelNode,
  { shape, surfaces = [], color, alpha = 1 }: NodeGeometry,
  { extension, hasFloor, isCutOut }: { extension: string; hasFloor: boolean; isCutOut: boolean },
): Mesh[] {
  if (!shape) return []
  const { positions, indices } = shape
  // Whatever their faces are made of: the game's own placeables have "dirt".
  const isOpened = extension === 'dwk' && OPEN_STATE.test(node.name.text)
  if (extension === 'pwk' || extension === 'dwk')
    return [{ positions, indices, purpose: isOpened ? 'opened' : 'blocked' }]
  if (extension === 'wok' || (node.type === 'aabb' && !hasFloor)) {
    return walkMeshes(shape, (face) => data.walkableSurfaces.includes(surfaces[face]))
  }
  if (!node.isDrawn || node.type === 'aabb' || alpha <= 0) return [{ ...shape, purpose: 'unseen' }]
  const texture = node.uses.find(({ kind }) => kind === 'texture')?.text
  return [{ ...shape, purpose: 'drawn', color, alpha, texture, isCutOut }]
}
