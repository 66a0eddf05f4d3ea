import type { Color } from '../scene/scene.ts'
import { cross, dot, plus, unit, type Vector, vectorAt } from '../scene/transform.ts'
import type { Camera } from './camera.ts'
import type { PlacedMesh } from './stage.ts'

/** A pixel has this many samples along each side. */
export const SAMPLES = 2
/** This is added to the depth of a face seen from behind, which the game would not draw, so that others cover it. */
export const BEHIND = -1e6
const CUT_OFF = 64
/** Each corner has these fields: x, y, depth, light, u and v. */
const FIELDS = 6

/** A layer draws triangles with a depth test. A sample is empty until something is drawn there. */
export class Layer {
  readonly width: number
  readonly height: number
  readonly depth: Float64Array
  readonly colors: Uint8ClampedArray
  readonly camera: Camera
  readonly #lamp: Vector
  readonly #corners = new Float64Array(3 * FIELDS)
  /** Says how each field changes with x, and then with y. */
  readonly #slopes = new Float64Array(2 * FIELDS)

  constructor(camera: Camera, width: number, height: number) {
    this.width = width * SAMPLES
    this.height = height * SAMPLES
    this.depth = new Float64Array(this.width * this.height).fill(Number.NEGATIVE_INFINITY)
    this.colors = new Uint8ClampedArray(this.depth.length * 3)
    this.camera = camera
    this.#lamp = unit(plus(plus(camera.back, camera.up, 0.7), camera.right, -0.5))
  }

  /** With `isTwoSided`, a face counts the same from behind. */
  draw(mesh: PlacedMesh, color: Color, isTwoSided: boolean): void {
    const { positions, indices, normals, uvs } = mesh
    const [camera, corners] = [this.camera, this.#corners]
    for (let start = 0; start < indices.length; start += 3) {
      const points = [0, 1, 2].map((corner) => vectorAt(positions, indices[start + corner]))
      const flat = unit(cross(plus(points[1], points[0], -1), plus(points[2], points[0], -1)))
      const side = dot(flat, camera.back) < 0 ? -1 : 1
      for (let corner = 0, at = 0; corner < 3; corner++, at += FIELDS) {
        const vertex = indices[start + corner]
        const [x, y] = camera.point(points[corner])
        corners[at] = x * SAMPLES
        corners[at + 1] = y * SAMPLES
        corners[at + 2] = camera.depth(points[corner]) + (side < 0 && !isTwoSided ? BEHIND : 0)
        corners[at + 3] = 0.62 + 0.4 * side * dot(normals ? vectorAt(normals, vertex) : flat, this.#lamp)
        corners[at + 4] = uvs?.[vertex * 2] ?? 0
        corners[at + 5] = uvs?.[vertex * 2 + 1] ?? 0
      }
      this.#triangle(mesh, color)
    }
  }

  #triangle(mesh: PlacedMesh, color: Color): void {
    const [c, slopes] = [this.#corners, this.#slopes]
    const [bx, by, cx, cy] = [c[FIELDS] - c[0], c[FIELDS + 1] - c[1], c[2 * FIELDS] - c[0], c[2 * FIELDS + 1] - c[1]]
    const area = bx * cy - cx * by
    if (!(Math.abs(area) > 1e-6)) return
    for (let field = 2; field < FIELDS; field++) {
      const [toB, toC] = [c[FIELDS + field] - c[field], c[2 * FIELDS + field] - c[field]]
      slopes[field] = (toB * cy - toC * by) / area
      slopes[FIELDS + field] = (toC * bx - toB * cx) / area
    }
    const bottom = Math.min(this.height, c[1] + Math.max(0, by, cy))
    for (let y = Math.max(0, Math.ceil(c[1] + Math.min(0, by, cy))); y < bottom; y++) {
      let [left, right] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
      for (let from = 0; from < c.length; from += FIELDS) {
        const to = (from + FIELDS) % c.length
        if (c[from + 1] <= y === c[to + 1] <= y) continue
        // From its upper end, so that the two faces at an edge agree on it exactly.
        const upper = c[from + 1] <= y ? from : to
        const x = c[upper] + ((y - c[upper + 1]) * (c[to] - c[from])) / (c[to + 1] - c[from + 1])
        left = Math.min(left, x)
        right = Math.max(right, x)
      }
      this.#span(y, Math.max(0, Math.ceil(left)), Math.min(this.width, Math.ceil(right)), mesh, color)
    }
  }

  #span(y: number, left: number, right: number, { image, isCutOut }: PlacedMesh, color: Color): void {
    const { depth: depths, colors } = this
    const [depth, light, u, v] = [this.#onRow(2, y), this.#onRow(3, y), this.#onRow(4, y), this.#onRow(5, y)]
    const slopes = this.#slopes
    for (let x = left, at = y * this.width + left; x < right; x++, at++) {
      if (depth + x * slopes[2] < depths[at]) continue
      let texel = 0
      if (image) {
        texel = (wrapped(v + x * slopes[5], image.height) * image.width + wrapped(u + x * slopes[4], image.width)) * 4
        if (isCutOut && image.pixels[texel + 3] < CUT_OFF) continue
      }
      depths[at] = depth + x * slopes[2]
      const lit = light + x * slopes[3]
      colors[at * 3] = lit * color[0] * (image ? image.pixels[texel] : 255)
      colors[at * 3 + 1] = lit * color[1] * (image ? image.pixels[texel + 1] : 255)
      colors[at * 3 + 2] = lit * color[2] * (image ? image.pixels[texel + 2] : 255)
    }
  }

  /** Gives what a field of the triangle would be at the left end of a row. */
  #onRow(field: number, y: number): number {
    const c = this.#corners
    return c[field] - c[0] * this.#slopes[field] + (y - c[1]) * this.#slopes[FIELDS + field]
  }
}

function wrapped(coordinate: number, size: number): number {
  return (((coordinate - Math.floor(coordinate)) * size) | 0) % size
}
