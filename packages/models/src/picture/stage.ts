import { InputError } from '@modbuild/contract'
import type { Image } from '../images/image.ts'
import { isCoordinate, MAX_COORDINATE } from '../model.ts'
import { type Mark, type Mesh, type TexturedScene, worldTransforms } from '../scene/scene.ts'
import { mapVectors, place, type Transform, turn, unit, type Vector } from '../scene/transform.ts'
import type { Bounds } from './camera.ts'

/** The earlier marks are the first to get labels. */
const MARKS: readonly Mark[] = ['faulty', 'special', 'use', 'attachment', 'light', 'emitter', 'reference', 'end']
/** A point widens the view only within this many lengths of the model. Otherwise the model would be a speck. */
const [MARKER_REACH, ORIGIN_REACH] = [2, 0.6]
/** The size is in metres. */
const LEAST_SIZE = 0.02

export interface Marker extends Transform {
  readonly name: string
  readonly mark: Mark
}

export interface PlacedMesh extends Mesh {
  readonly image?: Image
}

/** This is a scene at rest, with all of it in the world's coordinates. */
export interface Stage {
  readonly meshes: readonly PlacedMesh[]
  readonly markers: readonly Marker[]
  /** Each bone of a skeleton has a line to its parent. So has each node of a model that has nothing else to show. */
  readonly bones: readonly (readonly [Vector, Vector])[]
  /** These are the bounds of the meshes that are drawn, if there are any. */
  readonly body: Bounds | undefined
  readonly bounds: Bounds
}

export function stageOf({ nodes, images, isArea }: TexturedScene): Stage {
  const world = worldTransforms(nodes)
  const meshes = nodes.flatMap((node, index) =>
    node.meshes
      .filter(({ purpose }) => purpose !== 'unseen')
      .map((mesh) => ({
        ...mesh,
        positions: mapVectors(mesh.positions, (point) => place(world[index], point)),
        normals: mesh.normals && mapVectors(mesh.normals, (normal) => turn(world[index].rotation, unit(normal))),
        image: mesh.uvs && images.get(mesh.texture?.toLowerCase() ?? ''),
      })),
  )
  const markers = MARKS.flatMap((mark) =>
    nodes.flatMap((node, index) => (node.mark === mark ? { ...world[index], name: node.name, mark } : [])),
  )
  const drawn = meshes.filter(({ purpose }) => purpose === 'drawn')
  const bones = nodes.flatMap(({ parent, isBone, mark }, index): [Vector, Vector][] => {
    const hasLine = isBone ? mark !== 'attachment' : meshes.length === 0
    return hasLine && parent !== undefined ? [[world[parent].position, world[index].position]] : []
  })
  const points = [...markers.map(({ position }) => position), ...bones.flat()]
  const all = boundsOf(meshes)
  const near = all ? [...within(all, points, MARKER_REACH), all.low, all.high] : [...points, [0, 0, 0] as const]
  const bounds = around([...near, ...within(around(near), isArea ? [] : [[0, 0, 0]], ORIGIN_REACH)])
  if (![...bounds.low, ...bounds.high].every(isCoordinate)) {
    throw new InputError('mdl/too-large', `The model reaches beyond ${MAX_COORDINATE} metres`)
  }
  const view = sizeOf(bounds) < LEAST_SIZE ? grown(bounds, 0.5) : bounds
  return { meshes, markers, bones, body: boundsOf(drawn), bounds: view }
}

export function sizeOf({ low, high }: Bounds): number {
  return Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2])
}

function grown({ low, high }: Bounds, by: number): Bounds {
  return { low: [low[0] - by, low[1] - by, low[2] - by], high: [high[0] + by, high[1] + by, high[2] + by] }
}

/** A small thing, such as a coin, may have its nodes a step away. */
function within(bounds: Bounds, points: readonly Vector[], reach: number): Vector[] {
  const { low, high } = grown(bounds, reach * Math.max(sizeOf(bounds), 0.5))
  return points.filter((point) => point.every((value, axis) => value >= low[axis] && value <= high[axis]))
}

function around(points: readonly Vector[]): Bounds {
  const pick = (choose: (a: number, b: number) => number): Vector =>
    points.reduce((a, b) => [choose(a[0], b[0]), choose(a[1], b[1]), choose(a[2], b[2])])
  return { low: pick(Math.min), high: pick(Math.max) }
}

/** Counts only the vertices that a face uses. */
function boundsOf(meshes: readonly Mesh[]): Bounds | undefined {
  const low: [number, number, number] = [Infinity, Infinity, Infinity]
  const high: [number, number, number] = [-Infinity, -Infinity, -Infinity]
  for (const { positions, indices } of meshes) {
    for (let i = 0; i < indices.length * 3; i++) {
      const value = positions[indices[Math.floor(i / 3)] * 3 + (i % 3)]
      low[i % 3] = Math.min(low[i % 3], value)
      high[i % 3] = Math.max(high[i % 3], value)
    }
  }
  return meshes.length > 0 ? { low, high } : undefined
}
