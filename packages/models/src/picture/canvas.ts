import type { Image } from '../images/image.ts'
import { type Color, clamp } from '../scene/scene.ts'
import { strokesOf } from './font.ts'

/** In pixels, from the top left. */
export type Point = readonly [x: number, y: number]

export interface Box {
  readonly left: number
  readonly top: number
  readonly width: number
  readonly height: number
}

export const WHITE: Color = [1, 1, 1]
export const INK: Color = [0.1, 0.11, 0.14]
export const FAINT_INK: Color = [0.42, 0.44, 0.48]
export const LETTER_WIDTH = 9
export const LINE_HEIGHT = 20
/** Pixels for each step of the font's grid. */
const [ACROSS, DOWN] = [1.5, 2]

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 3)}...` : text
}

/** Flat drawing with soft edges. It starts white. */
export class Canvas implements Image {
  readonly width: number
  readonly height: number
  readonly pixels: Uint8Array

  constructor(width: number, height: number) {
    this.width = width
    this.height = height
    this.pixels = new Uint8Array(width * height * 4).fill(255)
  }

  blend(x: number, y: number, color: Color, alpha: number): void {
    if (alpha <= 0 || x < 0 || y < 0 || x >= this.width || y >= this.height) return
    for (let channel = 0, at = (y * this.width + x) * 4; channel < 3; channel++, at++) {
      this.pixels[at] += Math.round((color[channel] * 255 - this.pixels[at]) * alpha)
    }
  }

  fill({ left, top, width, height }: Box, color: Color, alpha: number = 1): void {
    for (let y = top; y < top + height; y++) for (let x = left; x < left + width; x++) this.blend(x, y, color, alpha)
  }

  paste(other: Image, left: number, top: number): void {
    for (let y = 0, size = other.width * 4; y < other.height; y++) {
      this.pixels.set(other.pixels.subarray(y * size, (y + 1) * size), ((top + y) * this.width + left) * 4)
    }
  }

  /** Its ends are round, so a line from a point to itself is a disc. */
  line([x0, y0]: Point, [x1, y1]: Point, color: Color, width: number = 1, alpha: number = 1): void {
    const [dx, dy, reach] = [x1 - x0, y1 - y0, width / 2 + 0.5]
    const square = dx * dx + dy * dy || 1
    const lastRow = Math.min(this.height - 1, Math.max(y0, y1) + reach)
    for (let y = Math.max(0, Math.ceil(Math.min(y0, y1) - reach)); y <= lastRow; y++) {
      const from = x0 + dx * (dy === 0 ? 0 : clamp((y - reach - y0) / dy))
      const to = x0 + dx * (dy === 0 ? 1 : clamp((y + reach - y0) / dy))
      const last = Math.min(this.width - 1, Math.max(from, to) + reach)
      for (let x = Math.max(0, Math.ceil(Math.min(from, to) - reach)); x <= last; x++) {
        const along = clamp(((x - x0) * dx + (y - y0) * dy) / square)
        const distance = Math.sqrt((x - x0 - along * dx) ** 2 + (y - y0 - along * dy) ** 2)
        this.blend(x, y, color, alpha * clamp(reach - distance))
      }
    }
  }

  /** The point is the top left of a line of text. */
  text([left, top]: Point, text: string, color: Color = INK, size: number = 1): void {
    for (const [index, letter] of [...text].entries()) {
      const placed = ([x, y]: Point): Point => [
        Math.round(left) + (index * LETTER_WIDTH + 1 + x * ACROSS) * size,
        Math.round(top) + (3 + y * DOWN) * size,
      ]
      for (const stroke of strokesOf(letter)) {
        const isDot = stroke.every(([x, y]) => x === stroke[0][0] && y === stroke[0][1])
        for (let i = 1; i < stroke.length; i++) {
          this.line(placed(stroke[i - 1]), placed(stroke[i]), color, (isDot ? 2.2 : 1.25) * size)
        }
      }
    }
  }
}
