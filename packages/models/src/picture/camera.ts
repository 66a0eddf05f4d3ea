import { cross, dot, unit, type Vector } from '../scene/transform.ts'
import type { Point } from './canvas.ts'

export interface Bounds {
  readonly low: Vector
  readonly high: Vector
}

/** A view with no perspective, so that a grid measures what is near and far alike. */
export class Camera {
  readonly right: Vector
  readonly up: Vector
  /** From what is seen to the eye. */
  readonly back: Vector
  /** Pixels for each metre. */
  readonly zoom: number
  readonly #middle: Point

  /** It fits `bounds` into a picture of `size`, less `margin` on each side. */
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

  /** In pixels too. More is nearer. */
  depth(at: Vector): number {
    return dot(at, this.back) * this.zoom
  }
}
