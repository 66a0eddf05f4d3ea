import type { Color } from '../scene/scene.ts'
import { cross, dot, unit, type Vector } from '../scene/transform.ts'
import { type Canvas, FAINT_INK, LETTER_WIDTH, LINE_HEIGHT, type Point } from './canvas.ts'

export interface Bounds {
  readonly low: Vector
  readonly high: Vector
}

/** This is a view with no perspective, so that a grid measures what is near and far alike. */
export class Camera {
  readonly right: Vector
  readonly up: Vector
  /** This points from what is seen to the eye. */
  readonly back: Vector
  /** The zoom is in pixels for each metre. */
  readonly zoom: number
  readonly #middle: Point

  /** Fits `bounds` into a picture of `size`, less `margin` on each side. */
  constructor(back: Vector, { low, high }: Bounds, size: Point, margin: number) {
    this.back = unit(back)
    this.right = back[0] === 0 && back[1] === 0 ? [1, 0, 0] : unit(cross([0, 0, 1], back))
    this.up = cross(this.back, this.right)
    const reach = (axis: Vector): number => axis.reduce((sum, part, i) => sum + Math.abs(part) * (high[i] - low[i]), 0)
    const centre = (axis: Vector): number => (dot(axis, low) + dot(axis, high)) / 2
    const least = Math.hypot(...high.map((value, i) => value - low[i])) / 20
    const fit = (pixels: number, axis: Vector): number => (pixels - 2 * margin) / Math.max(least, reach(axis))
    this.zoom = Math.min(fit(size[0], this.right), fit(size[1], this.up))
    this.#middle = [size[0] / 2 - centre(this.right) * this.zoom, size[1] / 2 + centre(this.up) * this.zoom]
  }

  point(at: Vector): Point {
    return [this.#middle[0] + dot(at, this.right) * this.zoom, this.#middle[1] - dot(at, this.up) * this.zoom]
  }

  /** Gives the depth in pixels. A greater depth is nearer. */
  depth(at: Vector): number {
    return dot(at, this.back) * this.zoom
  }
}

export const AXES: readonly { readonly name: string; readonly direction: Vector; readonly color: Color }[] = [
  { name: 'X', direction: [1, 0, 0], color: [0.85, 0.15, 0.15] },
  { name: 'Y', direction: [0, 1, 0], color: [0.1, 0.6, 0.15] },
  { name: 'Z', direction: [0, 0, 1], color: [0.15, 0.3, 0.9] },
]
const LEAST_GAP = 62
const [ZERO_ALPHA, LINE_ALPHA] = [0.6, 0.16]

/** Gives 1, 2 or 5 times a power of ten, in metres. */
function stepOf({ zoom }: Camera): number {
  const power = 10 ** Math.floor(Math.log10(LEAST_GAP / zoom))
  return power * ([1, 2, 5].find((factor) => factor * power * zoom >= LEAST_GAP) ?? 10)
}

function ticks(from: number, to: number, step: number): number[] {
  const first = Math.ceil(Math.min(from, to) / step)
  const count = Math.floor(Math.max(from, to) / step) - first + 1
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(12)))
}

/** Draws lines across a view along an axis, with their metres at its edge. */
export function drawRuledGrid(canvas: Canvas, camera: Camera): void {
  const { width, height } = canvas
  const [originX, originY] = camera.point([0, 0, 0])
  const across = camera.zoom * dot(camera.right, [1, 1, 1])
  for (const value of ticks(-originX / across, (width - originX) / across, stepOf(camera))) {
    const x = Math.round(originX + value * across)
    canvas.line([x, 0], [x, height - LINE_HEIGHT], FAINT_INK, 1, value === 0 ? ZERO_ALPHA : LINE_ALPHA)
    const half = (String(value).length * LETTER_WIDTH) / 2
    if (x > half + 40 && x < width - half) canvas.text([x - half, height - LINE_HEIGHT], String(value), FAINT_INK)
  }
  for (const value of ticks(originY / camera.zoom, (originY - height) / camera.zoom, stepOf(camera))) {
    const y = Math.round(originY - value * camera.zoom)
    canvas.line([0, y], [width, y], FAINT_INK, 1, value === 0 ? ZERO_ALPHA : LINE_ALPHA)
    if (y > 2.5 * LINE_HEIGHT && y < height - LINE_HEIGHT)
      canvas.text([4, y - LINE_HEIGHT + 2], String(value), FAINT_INK)
  }
}

/** Draws the ground under the model, for a slanted view. */
export function drawGround(canvas: Canvas, camera: Camera, { low, high }: Bounds): void {
  const step = stepOf(camera)
  const [xs, ys] = [0, 1].map((axis) => ticks(low[axis] - step * 0.999, high[axis] + step * 0.999, step))
  const rule = (from: Vector, to: Vector, value: number): void =>
    canvas.line(camera.point(from), camera.point(to), FAINT_INK, 1, value === 0 ? ZERO_ALPHA : LINE_ALPHA)
  for (const x of xs) rule([x, ys[0], 0], [x, ys[ys.length - 1], 0], x)
  for (const y of ys) rule([xs[0], y, 0], [xs[xs.length - 1], y, 0], y)
}

/** Gives where a direction leads from a point of the picture, in `length` pixels. */
export function towards(camera: Camera, [x, y]: Point, direction: Vector, length: number): Point {
  return [x + dot(direction, camera.right) * length, y - dot(direction, camera.up) * length]
}

export function drawCompass(canvas: Canvas, camera: Camera): void {
  const centre: Point = [canvas.width - 48, 48]
  for (const { name, direction, color } of AXES) {
    if (Math.abs(dot(direction, camera.back)) > 0.99) continue
    canvas.line(centre, towards(camera, centre, direction, 24), color, 2)
    const [x, y] = towards(camera, centre, direction, 36)
    canvas.text([x - LETTER_WIDTH / 2, y - LINE_HEIGHT / 2], name, color)
  }
}
