import { InputError } from '@modbuild/contract'
import { type Lines, type Property, readAscii } from '../ascii-reader.ts'
import { keyOf, type Model, type ModelNode } from '../model.ts'
import { type List, numbersOf, readCounted, readKeys, readWeights } from './ascii-lists.ts'
import { indexByName, type ModelGeometry, type NodeGeometry, type Shape, type Track } from './scene.ts'
import { cross, fromAxisAngle, IDENTITY, plus, type Vector, vectorAt } from './transform.ts'

interface Draft extends NodeGeometry {
  verts?: List
  tverts?: List
  /** A face has three vertices, a smoothing group, three texture vertices and a surface. */
  faces?: List & { readonly lines: Lines }
  weights?: [string, number][][]
}

type Keys = Omit<Track, 'node'> & { readonly animation: number; readonly name: string }

const MAX_MEGABYTES = 64

const KEY_LISTS: ReadonlyMap<string, readonly [Track['path'], number]> = new Map([
  ['positionkey', ['translation', 3]],
  ['orientationkey', ['rotation', 4]],
  ['scalekey', ['scale', 1]],
])

export function readAsciiGeometry(bytes: Uint8Array): ModelGeometry {
  if (bytes.length > MAX_MEGABYTES * 1024 ** 2) {
    throw new InputError('mdl/too-large', `An ASCII model of over ${MAX_MEGABYTES} MB is not converted`)
  }
  const drafts = new Map<ModelNode, Draft>()
  const keys: Keys[] = []
  const model = readAscii(bytes, (property) => {
    const { node, animation } = property
    if (animation !== undefined) keys.push(...keysOf(property, animation))
    else drafts.set(node, Object.assign(drafts.get(node) ?? { ...IDENTITY }, readProperty(property)))
  })
  const named = indexByName(model)
  const animations = model.animations.map((name): { name: string; tracks: Track[] } => ({ name, tracks: [] }))
  for (const { animation, name, ...track } of keys) {
    const node = named.get(name)
    if (node !== undefined) animations[animation].tracks.push({ ...track, node })
  }
  const nodes = model.nodes.map((node): NodeGeometry => {
    const draft = drafts.get(node) ?? { ...IDENTITY }
    const { position, rotation, scale, color, alpha, faces } = draft
    const surfaces = faces?.values.map((face) => face[7])
    return { position, rotation, scale, color, alpha, surfaces, shape: shapeOf(draft, named) }
  })
  return { model, nodes, parents: parentsOf(model, named), animations }
}

function turnOf([x, y, z, angle]: readonly number[]): NodeGeometry['rotation'] {
  return fromAxisAngle(x, y, z, angle)
}

function readProperty(property: Property): Partial<Draft> | undefined {
  switch (property.keyword) {
    case 'position':
      return { position: vectorAt(numbersOf(property, 3), 0) }
    case 'orientation':
      return { rotation: turnOf(numbersOf(property, 4)) }
    case 'scale':
      return { scale: numbersOf(property, 1)[0] }
    case 'alpha':
      return { alpha: numbersOf(property, 1)[0] }
    case 'diffuse':
      return { color: vectorAt(numbersOf(property, 3, 0), 0) }
    case 'verts':
      return { verts: readCounted(property, 3) }
    case 'tverts':
      return { tverts: readCounted(property, 2) }
    case 'faces':
      return { faces: { ...readCounted(property, 3, 8), lines: property.lines } }
    case 'weights':
      return { weights: readWeights(property) }
    default:
      return undefined
  }
}

/** A plain `position` in an animation holds for all of it. */
function keysOf(property: Property, animation: number): Keys[] {
  const { keyword, node } = property
  const isList = KEY_LISTS.has(keyword)
  const known = KEY_LISTS.get(isList ? keyword : `${keyword}key`)
  if (!known) return []
  const [path, width] = known
  const rows = isList ? readKeys(property, width + 1).values : [[0, ...numbersOf(property, width)]]
  const values = rows.map((row) => (path === 'rotation' ? turnOf(row.slice(1)) : row.slice(1)))
  return [{ animation, name: keyOf(node.name), path, times: rows.map(([time]) => time), values }]
}

/** A parent is the last earlier node of that name, or else the first later one. It is dropped if it is in a cycle. */
function parentsOf({ nodes }: Model, named: ReadonlyMap<string, number>): (number | undefined)[] {
  const latest = new Map(named)
  // For each node, one nearer to the top of the tree that it is in so far.
  const above = nodes.map((_, index) => index)
  const topOf = (start: number): number => {
    let at = start
    for (; above[at] !== at; at = above[at]) above[at] = above[above[at]]
    return at
  }
  return nodes.map(({ name, parent: word }, index) => {
    const parent = word && latest.get(keyOf(word))
    latest.set(keyOf(name), index)
    if (parent === undefined || topOf(parent) === index) return undefined
    above[index] = parent
    return parent
  })
}

/** Gives each corner one index for its place, normal and texture coordinates. Faces of one group are smoothed. */
function shapeOf({ verts, tverts, faces, weights }: Draft, named: ReadonlyMap<string, number>): Shape | undefined {
  if (!faces) return undefined
  const points = (verts?.values ?? []).map((row) => vectorAt(row, 0))
  const sums = new Map<string, Vector>()
  const seen = new Map<string, number>()
  const corners: { vertex: number; patch: string; uv: readonly number[] }[] = []
  const indices = faces.values.flatMap((face, index) => {
    const bad = face.slice(0, 3).find((vertex) => !points[vertex])
    if (bad !== undefined) {
      const message = `The face names vertex ${bad}, and there are ${points.length}`
      throw faces.lines.source.error('mdl/bad-mesh', message, faces.offsets[index])
    }
    const [a, b, c] = face.slice(0, 3).map((vertex) => points[vertex])
    const normal = cross(plus(b, a, -1), plus(c, a, -1))
    return face.slice(0, 3).map((vertex, corner) => {
      const patch = `${vertex} ${face[3] || `alone ${index}`}`
      sums.set(patch, plus(sums.get(patch) ?? [0, 0, 0], normal))
      const key = `${patch} ${face[4 + corner]}`
      if (!seen.has(key))
        seen.set(key, corners.push({ vertex, patch, uv: tverts?.values[face[4 + corner]] ?? [0, 0] }) - 1)
      return seen.get(key) ?? 0
    })
  })
  const gather = (pick: (corner: (typeof corners)[number]) => readonly number[]): number[] => corners.flatMap(pick)
  const fourOf = (vertex: number, pick: (bone: number, weight: number) => number): number[] =>
    [0, 1, 2, 3].map((slot) => {
      const [name, weight] = weights?.[vertex]?.[slot] ?? ['', 0]
      const bone = named.get(name)
      return bone === undefined ? 0 : pick(bone, weight)
    })
  return {
    indices: Uint32Array.from(indices),
    positions: Float32Array.from(gather(({ vertex }) => points[vertex])),
    normals: Float32Array.from(gather(({ patch }) => sums.get(patch) ?? [0, 0, 1])),
    uvs: tverts?.values.length ? Float32Array.from(gather(({ uv }) => uv)) : undefined,
    skin: weights && {
      bones: Uint32Array.from(gather(({ vertex }) => fourOf(vertex, (bone) => bone))),
      weights: Float32Array.from(gather(({ vertex }) => fourOf(vertex, (_, weight) => weight))),
    },
  }
}
