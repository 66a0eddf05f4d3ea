import type { Image } from '../images/image.ts'
import type { Model } from '../model.ts'
import { compose, IDENTITY, type Transform, type Vector } from './transform.ts'

/** A colour is red, green and blue as a screen shows them, from 0 to 1. */
export type Color = Vector

/**
 * `unseen` is what the game never draws, or draws only from afar. `opened` is what a door blocks while it is open.
 */
export type Purpose = 'drawn' | 'unseen' | 'collision' | 'water' | 'walkable' | 'blocked' | 'opened'

export const PURPOSE_COLORS: Readonly<Record<Exclude<Purpose, 'drawn' | 'unseen'>, Color>> = {
  walkable: [0.13, 0.68, 0.28],
  blocked: [0.9, 0.2, 0.18],
  opened: [0.95, 0.62, 0.05],
  water: [0.15, 0.5, 0.95],
  collision: [0.0, 0.55, 0.62],
}

/** A skin has up to four bones for each vertex. A bone is the index of a node. */
export interface Skin {
  readonly bones: Uint32Array
  readonly weights: Float32Array
  /** These are all nodes of its skeleton, with those that no vertex names. */
  readonly joints?: readonly number[]
}

export interface Shape {
  readonly positions: Float32Array
  readonly indices: Uint32Array
  /** The normals may have any length. */
  readonly normals?: Float32Array
  /** V counts from the bottom row, as it does in the games. */
  readonly uvs?: Float32Array
  readonly skin?: Skin
}

export interface Mesh extends Shape {
  readonly purpose: Purpose
  readonly color?: Color
  readonly alpha?: number
  /** The name has no extension. */
  readonly texture?: string
  /** Says whether the texture's alpha makes holes. It may also stand for shine. */
  readonly isCutOut?: boolean
}

/** `faulty` is a special node with a warning against it. `end` is any other dummy with no children. */
export type Mark = 'special' | 'use' | 'attachment' | 'faulty' | 'light' | 'emitter' | 'reference' | 'end'

export interface SceneNode extends Transform {
  readonly name: string
  /** This is the index of an earlier or later node. Parents never form a cycle. */
  readonly parent?: number
  readonly meshes: readonly Mesh[]
  readonly mark?: Mark
  /** The node is part of a skeleton that comes from a file of its own. */
  readonly isBone?: boolean
}

export interface Track {
  readonly node: number
  readonly path: 'translation' | 'rotation' | 'scale'
  readonly times: readonly number[]
  /** Each time, in seconds, has a vector, a quaternion or one factor. */
  readonly values: readonly (readonly number[])[]
}

export interface Animation {
  readonly name: string
  readonly tracks: readonly Track[]
}

/** A scene is what every kind of model becomes before it is drawn. It is in metres, with Z up. */
export interface Scene {
  readonly name: string
  readonly kind: string
  /** An area is best seen from above. */
  readonly isArea: boolean
  readonly nodes: readonly SceneNode[]
  readonly animations: readonly Animation[]
  readonly remarks: readonly string[]
}

export interface TexturedScene extends Scene {
  /** These are the textures that were found, by lower-case name. */
  readonly images: ReadonlyMap<string, Image>
}

export function worldTransforms(nodes: readonly SceneNode[]): Transform[] {
  const world = new Array<Transform>(nodes.length)
  for (let start = 0; start < nodes.length; start++) {
    const chain: number[] = []
    let at: number | undefined = start
    for (; at !== undefined && !world[at]; at = nodes[at].parent) chain.push(at)
    let outer = at === undefined ? IDENTITY : world[at]
    for (const index of chain.reverse()) {
      outer = compose(outer, nodes[index])
      world[index] = outer
    }
  }
  return world
}

export function walkMeshes({ positions, indices }: Shape, canWalk: (face: number) => boolean): Mesh[] {
  return (['walkable', 'blocked'] as const).map((purpose) => ({
    purpose,
    positions,
    indices: indices.filter((_, corner) => canWalk(Math.floor(corner / 3)) === (purpose === 'walkable')),
  }))
}

/** Limits a value to between 0 and 1. NaN gives 0. */
export function clamp(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0
}

export interface NodeGeometry extends Transform {
  shape?: Shape
  /** Each face has a row of `surfacemat.2da`. */
  surfaces?: ArrayLike<number>
  color?: Color
  alpha?: number
}

export interface ModelGeometry {
  readonly model: Model
  readonly nodes: readonly NodeGeometry[]
  readonly parents: readonly (number | undefined)[]
  readonly animations: readonly Animation[]
}

export function indexByName({ nodes }: Model): Map<string, number> {
  return new Map(nodes.map(({ name }, index): [string, number] => [name.text.toLowerCase(), index]).reverse())
}
