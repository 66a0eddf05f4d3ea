import type { Image } from '../images/image.ts'
import { type Color, clamp } from '../scene/scene.ts'

/** A point is in pixels, from the top left. */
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
const [ACROSS, DOWN] = [1.5, 2]

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 3)}...` : text
}

/** A canvas draws flat shapes with soft edges. It starts white. */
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

  /** A line's ends are round, so a line from a point to itself is a disc. */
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

/**
 * Each letter is strokes, and each stroke a run of points of two digits: across from 0 to 4, then down. Capitals start
 * at 0, small letters at 2, and the line that they stand on is 6.
 */
const GLYPHS = `
A 0602204246 0444|B 0333424130000636454433|C 4130100105163645|D 00063645413000|E 40000646 0333|F 400006 0333
G 41301001051636454323|H 0006 4046 0343|I 1030 2026 1636|J 4045361605|K 0006 401346 0313|L 000646|M 0600234046
N 06004640|O 100105163645413010|P 06003041423303|Q 100105163645413010 2447|R 06003041423303 2346
S 413010010213334445361605|T 0040 2026|U 000516364540|V 002640|W 0016233640|X 0046 4006|Y 002340 2326|Z 00400646
a 12324346 441405163645|b 0006 0312324345361605|c 421203051646|d 4046 4332120305163645|e 044443321203051646
f 40302126 0242|g 42473818 4332120305163645|h 0006 0312324346|i 122226 0646 2020|j 1232372808 3030|k 0006 421446 0414
l 0020253646|m 0602 03122326 23324346|n 0602 0312324346|o 120305163645433212|p 0208 0312324345361605
q 4248 4332120305163645|r 0206 04223243|s 4212031434453606|t 20253646 0242|u 0205163645 4246|v 022642|w 0216233642
x 0246 4206|y 0226 421808|z 02420646
0 100105163645413010 2323|1 012026 0646|2 01103041420646|3 0110304142334445361605 2333|4 36300444
5 400002324345361605|6 30100105163645443303|7 004016|8 13020110304142331304051636454433|9 16364541301001021343
_ 0747|- 0343|+ 0343 2125|. 2626|, 2617|: 2222 2626|; 2222 2617|( 30222436|) 10222416|" 1011 3031|' 2021|/ 0640
= 0242 0444|[ 30202636|] 10202616|{ 30212213242536|} 10212233242516|! 2024 2626|? 01103041422324 2626`

export type Stroke = readonly (readonly [x: number, y: number])[]

const STROKES: ReadonlyMap<string, readonly Stroke[]> = new Map(
  GLYPHS.trim()
    .split(/[|\n]/)
    .map((glyph) => {
      const [letter, ...strokes] = glyph.split(' ')
      const pointsOf = (stroke: string): Stroke => Array.from(stroke.matchAll(/(\d)(\d)/g), ([, x, y]) => [+x, +y])
      return [letter, strokes.map(pointsOf)]
    }),
)

/** An accent is dropped, and what has no shape here becomes a question mark. */
export function strokesOf(letter: string): readonly Stroke[] {
  return letter === ' ' ? [] : (STROKES.get(letter.normalize('NFD')[0]) ?? STROKES.get('?') ?? [])
}
