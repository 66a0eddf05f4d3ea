import data from '../../../../schemas/model-nodes.json' with { type: 'json' }
import { attempt } from '../attempt.ts'
import { isBinary } from '../binary-reader.ts'
import { checkFloor, type Sighting, specialNodes, usePoints } from '../check-special.ts'
import { checkEnding } from '../check-structure.ts'
import type { ModelNode } from '../model.ts'
import type { Surroundings } from '../preview.ts'
import { readModel } from '../read.ts'
import { roleOf, WALKMESH_EXTENSIONS } from '../role.ts'
import { readAsciiGeometry } from './ascii-geometry.ts'
import { readBinaryGeometry } from './binary-geometry.ts'
import type { ModelGeometry, NodeGeometry } from './geometry.ts'
import { type Mark, type Mesh, type Scene, type SceneNode, walkMeshes } from './scene.ts'

const OPEN_STATE = /_open\d/i
const MARKED_TYPES: readonly Mark[] = ['light', 'emitter', 'reference']

/** One file's share of a scene. */
interface Part {
  readonly geometry: ModelGeometry
  readonly extension: string
  readonly sightings: readonly Sighting[]
}

function readGeometry(bytes: Uint8Array, extension: string): ModelGeometry {
  // It refuses what is no model at all.
  readModel(bytes, extension)
  return isBinary(bytes) ? readBinaryGeometry(bytes) : readAsciiGeometry(bytes)
}

function walkmeshPart(bytes: Uint8Array, extension: string, warn: Surroundings['warn']): Part {
  const geometry = readGeometry(bytes, extension)
  for (const finding of [...checkEnding(geometry.model), ...checkFloor(geometry.model, extension)]) warn?.(finding)
  return { geometry, extension, sightings: [...usePoints(geometry.model, extension)] }
}

function findWalkmesh(stem: string, { find, warn }: Surroundings): { extension: string; part?: Part } | undefined {
  for (const extension of WALKMESH_EXTENSIONS) {
    const file = find?.(`${stem}.${extension}`)
    if (!file) continue
    const blame: Surroundings['warn'] = (warning) => warn?.({ ...warning, file: file.path })
    return { extension, part: attempt(() => walkmeshPart(file.bytes, extension, blame), blame) }
  }
  return undefined
}

/** A model with the walkmesh of its name, or a walkmesh alone. */
export function readMdlScene(bytes: Uint8Array, stem: string, extension: string, surroundings: Surroundings): Scene {
  if (extension !== 'mdl') {
    return sceneOf([walkmeshPart(bytes, extension, surroundings.warn)], `${stem}.${extension}`, 'walkmesh', true)
  }
  const geometry = readGeometry(bytes, extension)
  const { model } = geometry
  for (const finding of checkEnding(model)) surroundings.warn?.(finding)
  const walkmesh = findWalkmesh(stem, surroundings)
  const role = roleOf(model, stem, walkmesh?.extension)
  const parts = [{ geometry, extension, sightings: [...specialNodes(model, stem, role)] }, walkmesh?.part ?? []].flat()
  const kind = role === 'other' ? (model.classification ?? 'model') : role
  const beside = walkmesh?.part ? `, with its .${walkmesh.extension}` : role === 'other' ? '' : ', no walkmesh file'
  // The alpha of a creature's texture mostly says where it shines.
  return sceneOf(parts, model.name?.text ?? stem, kind + beside, kind !== 'character')
}

function sceneOf(parts: readonly Part[], name: string, kind: string, isCutOut: boolean): Scene {
  // A tile has its floor twice, and the model's aabb node is shown only where the file is not at hand.
  const hasFloor = parts.some(({ extension }) => extension === 'wok')
  const nodes: SceneNode[] = []
  for (const { geometry, extension, sightings } of parts) {
    const first = nodes.length
    const marks = marksOf(sightings, extension === 'mdl' ? 'special' : 'use')
    const parents = new Set(geometry.parents)
    for (const [index, node] of geometry.model.nodes.entries()) {
      const { position, rotation, scale } = geometry.nodes[index]
      const parent = geometry.parents[index]
      const isEnd = node.type === 'dummy' && !parents.has(index) && (index > 0 || extension !== 'mdl')
      nodes.push({
        name: node.name.text,
        parent: parent === undefined ? undefined : first + parent,
        position,
        rotation,
        scale,
        mark: marks.get(node) ?? MARKED_TYPES.find((type) => type === node.type) ?? (isEnd ? 'end' : undefined),
        meshes: meshesOf(node, geometry.nodes[index], { extension, hasFloor, isCutOut }),
      })
    }
  }
  const remarks = parts.flatMap(({ sightings }) => sightings.flatMap(({ finding }) => finding?.message ?? []))
  return { name, kind, isArea: false, nodes, animations: parts[0].geometry.animations, remarks }
}

function marksOf(sightings: readonly Sighting[], sound: Mark): Map<ModelNode, Mark> {
  const marks = new Map<ModelNode, Mark>()
  for (const { node, finding } of sightings) {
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
  if (extension === 'pwk' || extension === 'dwk') {
    return [
      { positions, indices, purpose: extension === 'dwk' && OPEN_STATE.test(node.name.text) ? 'opened' : 'blocked' },
    ]
  }
  if (extension === 'wok' || (node.type === 'aabb' && !hasFloor)) {
    return walkMeshes(shape, (face) => data.walkableSurfaces.includes(surfaces[face]))
  }
  if (!node.isDrawn || node.type === 'aabb' || alpha <= 0) return [{ ...shape, purpose: 'unseen' }]
  const texture = node.uses.find(({ kind }) => kind === 'texture')?.text
  return [{ ...shape, purpose: 'drawn', color, alpha, texture, isCutOut }]
}
