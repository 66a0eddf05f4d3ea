import { InputError } from '@modbuild/contract'
import { type Color, clamp, PURPOSE_COLORS, type Purpose } from '../scene/scene.ts'
import { vectorAt } from '../scene/transform.ts'
import type { Camera } from './camera.ts'
import type { Canvas, Point } from './canvas.ts'
import { BEHIND, Layer, SAMPLES } from './raster.ts'
import type { PlacedMesh } from './stage.ts'

const CLAY: Color = [0.86, 0.85, 0.83]
/** The games' textures are dark, as they are meant to be lit. */
const TEXTURE_GAIN: Color = [1.5, 1.5, 1.5]
/** A step of `EDGE_DEPTH` pixels gets an outline. A marked face may sink `SINKING` pixels and still be on top. */
const [EDGE_DEPTH, SINKING] = [6, 4]
const ALPHA = { behind: 0.55, fromAbove: 0.5, fromSide: 0.16, wire: 0.5 } as const
/** The real models that were tried stay under 4. */
const MAX_OVERDRAW = 200
/** More lines than this would only darken the picture. */
const MAX_WIRED_FACES = 20_000

function colorOf({ purpose, image, color = CLAY }: PlacedMesh): Color {
  if (purpose !== 'drawn' && purpose !== 'unseen') return PURPOSE_COLORS[purpose]
  if (image) return TEXTURE_GAIN
  // With its texture missing, a mesh's own colour is mostly plain white or black, so it only tints.
  const [red, green, blue] = CLAY.map((clay, channel) => clay * (0.7 + 0.3 * clamp(color[channel])))
  return [red, green, blue]
}

/** Estimates the time that drawing takes. It counts pixels, and one more for each row of a face. */
function coverOf(camera: Camera, meshes: readonly PlacedMesh[]): number {
  let cover = 0
  for (const { positions, indices } of meshes) {
    const pointAt = (corner: number): Point => camera.point(vectorAt(positions, indices[corner]))
    for (let start = 0; start < indices.length; start += 3) {
      const [a, b, c] = [pointAt(start), pointAt(start + 1), pointAt(start + 2)]
      cover += Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2
      cover += Math.max(a[1], b[1], c[1]) - Math.min(a[1], b[1], c[1])
    }
  }
  return cover
}

/** Draws the model, and over it what is marked. Gives the layer of the model. */
export function shade(canvas: Canvas, camera: Camera, meshes: readonly PlacedMesh[]): Layer {
  if (coverOf(camera, meshes) > MAX_OVERDRAW * canvas.width * canvas.height) {
    throw new InputError('mdl/too-large', `The model's faces cover a view over ${MAX_OVERDRAW} times`)
  }
  const layerOf = (chosen: readonly PlacedMesh[], isTwoSided: boolean): Layer => {
    const layer = new Layer(camera, canvas.width, canvas.height)
    for (const mesh of chosen) layer.draw(mesh, colorOf(mesh), isTwoSided)
    return layer
  }
  const having = (...purposes: Purpose[]): PlacedMesh[] => meshes.filter(({ purpose }) => purposes.includes(purpose))
  const body = layerOf(having('drawn'), false)
  outline(body)
  lay(canvas, body, (depth) => (depth < BEHIND / 2 ? ALPHA.behind : 1))
  // From the side, the walls of a walkmesh stand before the model, and must not hide it.
  const alpha = ALPHA.fromSide + (ALPHA.fromAbove - ALPHA.fromSide) * camera.back[2]
  for (const marked of [having('opened', 'blocked', 'walkable'), having('water')].filter(({ length }) => length > 0)) {
    lay(canvas, layerOf(marked, true), (depth, at) => (depth + SINKING >= body.depth[at] ? alpha : alpha / 2))
  }
  const wired = meshes.filter(({ purpose }) => purpose !== 'drawn' && purpose !== 'water')
  if (wired.reduce((sum, { indices }) => sum + indices.length / 3, 0) <= MAX_WIRED_FACES) {
    for (const mesh of wired) wire(canvas, camera, mesh)
  }
  return body
}

/** Darkens the edges. Otherwise two faces that point the same way would merge. */
function outline({ width, depth, colors }: Layer): void {
  for (let at = width; at < depth.length - width; at++) {
    if (depth[at] === Number.NEGATIVE_INFINITY) continue
    // A slope, however steep, has no bend.
    const bend = 2 * depth[at] - Math.min(depth[at - 1] + depth[at + 1], depth[at - width] + depth[at + width])
    if (bend > EDGE_DEPTH) for (let channel = 0; channel < 3; channel++) colors[at * 3 + channel] *= 0.35
  }
}

function lay(canvas: Canvas, { width, depth, colors }: Layer, alphaOf: (depth: number, at: number) => number): void {
  const color: [number, number, number] = [0, 0, 0]
  const offsets = Int32Array.from({ length: SAMPLES ** 2 }, (_, i) => Math.floor(i / SAMPLES) * width + (i % SAMPLES))
  for (let y = 0; y < canvas.height; y++) {
    for (let x = 0; x < canvas.width; x++) {
      const first = (y * width + x) * SAMPLES
      let red = 0
      let green = 0
      let blue = 0
      let cover = 0
      for (let sample = 0; sample < offsets.length; sample++) {
        const at = first + offsets[sample]
        if (depth[at] === Number.NEGATIVE_INFINITY) continue
        const alpha = alphaOf(depth[at], at)
        red += colors[at * 3] * alpha
        green += colors[at * 3 + 1] * alpha
        blue += colors[at * 3 + 2] * alpha
        cover += alpha
      }
      if (cover === 0) continue
      color[0] = red / cover / 255
      color[1] = green / cover / 255
      color[2] = blue / cover / 255
      canvas.blend(x, y, color, cover / offsets.length)
    }
  }
}

/** Draws all edges, even hidden ones. Seen from the side, they are all that shows of a flat walkmesh. */
function wire(canvas: Canvas, camera: Camera, mesh: PlacedMesh): void {
  const { positions, indices } = mesh
  const color = colorOf(mesh)
  const seen = new Set<string>()
  for (let corner = 0; corner < indices.length; corner++) {
    const next = corner % 3 === 2 ? corner - 2 : corner + 1
    const [from, to] = [corner, next].map((at) => camera.point(vectorAt(positions, indices[at])))
    const key = [from, to]
      .map(([x, y]) => `${Math.round(x)},${Math.round(y)}`)
      .sort()
      .join(' ')
    if (!seen.has(key)) canvas.line(from, to, color, 1, ALPHA.wire)
    seen.add(key)
  }
}
