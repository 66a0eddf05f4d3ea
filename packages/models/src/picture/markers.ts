import type { Color, Mark } from '../scene/scene.ts'
import { turn } from '../scene/transform.ts'
import { AXES, towards } from './camera.ts'
import { type Box, type Canvas, LETTER_WIDTH, LINE_HEIGHT, type Point, shortened, WHITE } from './canvas.ts'
import { type Layer, SAMPLES } from './raster.ts'
import type { Marker } from './stage.ts'

export const MARK_STYLES: Readonly<Record<Mark, { readonly color: Color; readonly meaning: string }>> = {
  faulty: { color: [0.9, 0.05, 0.05], meaning: 'special node with a fault' },
  special: { color: [0.1, 0.25, 0.9], meaning: 'special node' },
  use: { color: [0.7, 0.1, 0.7], meaning: 'use point' },
  attachment: { color: [0.7, 0.1, 0.7], meaning: 'attachment point' },
  light: { color: [0.65, 0.5, 0], meaning: 'light' },
  emitter: { color: [0.85, 0.4, 0.05], meaning: 'emitter' },
  reference: { color: [0, 0.5, 0.5], meaning: 'reference to a model' },
  end: { color: [0.42, 0.44, 0.48], meaning: 'other dummy' },
}
/** The less important markers beyond this many get only a dot. */
const MAX_LABELS = 24
const MAX_LETTERS = 26
const EDGE = 10
const AXIS_LENGTH = 20
const DISTANCES = [14, 30, 50, 75, 105, 140, 180, 230]
const DIRECTIONS = 16

export function drawDot(canvas: Canvas, at: Point, mark: Mark): void {
  const size = mark === 'end' || mark === 'attachment' ? 6 : 9
  canvas.line(at, at, WHITE, size + 3)
  canvas.line(at, at, MARK_STYLES[mark].color, size)
}

const BONE_COLOR: Color = [0.8, 0.33, 0]

/** Each bone is a line from its parent, with a dot at its own end. The white edge keeps it clear on any texture. */
export function drawBones(canvas: Canvas, bones: readonly (readonly [Point, Point])[]): void {
  for (const [from, to] of bones) canvas.line(from, to, WHITE, 3.6, 0.7)
  for (const [from, to] of bones) {
    canvas.line(from, to, BONE_COLOR, 1.6)
    canvas.line(to, to, BONE_COLOR, 4.5)
  }
}

/** A marker outside the view is put at its edge, and its label says so. `withAxes` adds the axes of special nodes. */
export function drawMarkers(canvas: Canvas, body: Layer, markers: readonly Marker[], withAxes: boolean): void {
  const { camera } = body
  const placed = markers.map((marker) => {
    const [x, y] = camera.point(marker.position)
    const inside = (value: number, size: number): number => Math.max(EDGE, Math.min(size - EDGE, value))
    const at: Point = [inside(x, canvas.width), inside(y, canvas.height)]
    const text = shortened(marker.name, MAX_LETTERS) + (at[0] === x && at[1] === y ? '' : ' (far off)')
    return { ...marker, at, text }
  })
  const labelled = placed.slice(0, MAX_LABELS)
  const taken: Box[] = labelled.map(({ at: [x, y] }) => ({ left: x - 7, top: y - 7, width: 14, height: 14 }))
  // The title and the compass take these places.
  taken.push({ left: 0, top: 0, width: 260, height: 30 }, { left: canvas.width - 95, top: 0, width: 95, height: 80 })
  const leaders: Leader[] = []
  const labels = labelled.flatMap(({ at, text, mark }) => {
    const box = freeBox({ canvas, body, taken, leaders }, at, text.length * LETTER_WIDTH + 6)
    if (!box) return []
    taken.push(box)
    const end = nearestIn(box, at)
    leaders.push([at, end])
    canvas.line(at, end, WHITE, 3, 0.5)
    canvas.line(at, end, MARK_STYLES[mark].color, 1.2)
    return { box, text, mark }
  })
  for (const { box, text, mark } of labels) {
    canvas.fill(box, WHITE, 0.88)
    canvas.text([box.left + 3, box.top], text, MARK_STYLES[mark].color)
  }
  for (const { at, mark, rotation } of placed.reverse()) {
    if (withAxes && (mark === 'special' || mark === 'faulty')) {
      for (const { direction, color } of AXES) {
        canvas.line(at, towards(camera, at, turn(rotation, direction), AXIS_LENGTH), color, 1.8)
      }
    }
    drawDot(canvas, at, mark)
  }
}

type Leader = readonly [Point, Point]
type Drawn = { canvas: Canvas; body: Layer; taken: readonly Box[]; leaders: readonly Leader[] }

function nearestIn({ left, top, width, height }: Box, [x, y]: Point): Point {
  return [Math.max(left, Math.min(left + width, x)), Math.max(top, Math.min(top + height, y))]
}

function crosses([[x0, y0], [x1, y1]]: Leader, box: Box): boolean {
  return [0.2, 0.35, 0.5, 0.65, 0.8, 0.95].some((part) =>
    overlaps(box, { left: x0 + (x1 - x0) * part, top: y0 + (y1 - y0) * part, width: 0, height: 0 }),
  )
}

function overlaps(a: Box, b: Box): boolean {
  return a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height
}

/** Gives the place for a label that is near its point, hides little of the model, and touches nothing else. */
function freeBox({ canvas, body, taken, leaders }: Drawn, [x, y]: Point, width: number): Box | undefined {
  let best: { box: Box; cost: number } | undefined
  for (const distance of DISTANCES) {
    if (best && best.cost <= distance) break
    for (let step = 0; step < DIRECTIONS; step++) {
      const [across, down] = [Math.cos, Math.sin].map((part) => part((step / DIRECTIONS) * 2 * Math.PI))
      const left = Math.round(x + across * distance - (Math.abs(across) < 0.1 ? 0.5 : across < 0 ? 1 : 0) * width)
      const top = Math.round(y + down * distance + ((down - 1) * LINE_HEIGHT) / 2)
      const box = { left, top, width, height: LINE_HEIGHT }
      const isInside = left >= 0 && top >= 0 && left + width < canvas.width && top + 2 * LINE_HEIGHT < canvas.height
      if (!isInside || taken.some((other) => overlaps(box, other))) continue
      const row = (top + LINE_HEIGHT / 2) * SAMPLES * body.width
      const hidden = [0, 0.25, 0.5, 0.75, 1].filter((part) =>
        Number.isFinite(body.depth[row + Math.round((left + part * width) * SAMPLES)]),
      )
      const leader: Leader = [[x, y], nearestIn(box, [x, y])]
      const crossings =
        leaders.filter((other) => crosses(other, box)).length +
        taken.filter((other) => other.height === LINE_HEIGHT && crosses(leader, other)).length
      const cost = distance + crossings * 120 + hidden.length * 22 + Math.abs(down) * 8
      if (!best || cost < best.cost) best = { box, cost }
    }
  }
  return best?.box
}
