import { type Color, PURPOSE_COLORS, type Scene } from '../scene/scene.ts'
import { Canvas, FAINT_INK, INK, LETTER_WIDTH, LINE_HEIGHT, shortened } from './canvas.ts'
import { drawBones, drawDot, MARK_STYLES } from './markers.ts'
import type { Stage } from './stage.ts'

const COLUMNS = 47
const MARGIN = 14
const INDENT = 2
export const LEGEND_WIDTH = COLUMNS * LETTER_WIDTH + 2 * MARGIN
const PAPER: Color = [0.96, 0.96, 0.95]
const MAX_REMARKS = 5

const MEANINGS: Readonly<Record<keyof typeof PURPOSE_COLORS, string>> = {
  walkable: 'walkmesh: walkable',
  blocked: 'walkmesh: blocked',
  opened: 'walkmesh: blocked by the open door',
  water: 'water',
  collision: 'collision mesh, as lines',
}

interface Line {
  readonly text: string
  readonly color?: Color
  /** Draws before the text, around a point. */
  readonly sign?: (canvas: Canvas, x: number, y: number) => void
}

function metres(value: number): string {
  return Math.abs(value) < 1000 ? (Number(value.toFixed(2)) + 0).toFixed(2) : value.toExponential(0)
}

function wrap(text: string): string[] {
  return Array.from(text.matchAll(new RegExp(`\\S.{0,${COLUMNS - 1}}(?= |$)|\\S{${COLUMNS}}`, 'g')), ([line]) => line)
}

function summary({ kind, remarks, isArea }: Scene, { meshes, body }: Stage): Line[] {
  const drawn = meshes.filter(({ purpose }) => purpose === 'drawn')
  const triangles = drawn.reduce((sum, { indices }) => sum + indices.length / 3, 0)
  const size = body?.high.map((high, axis) => metres(high - body.low[axis])).join(' x ')
  const bare = new Set(drawn.flatMap(({ texture, image }) => (texture && !image ? texture.toLowerCase() : []))).size
  const plain = [
    shortened(kind, COLUMNS),
    ...(size ? [`${triangles} triangles, ${size} m`] : isArea ? [] : ['no visible mesh']),
    ...(bare > 0 ? [`${bare} ${bare === 1 ? 'texture is' : 'textures are'} not shown`] : []),
  ]
  const more = remarks.length > MAX_REMARKS ? [`And ${remarks.length - MAX_REMARKS} more.`] : []
  const faults = [...remarks.slice(0, MAX_REMARKS), ...more].flatMap((remark) => ['', ...wrap(shortened(remark, 200))])
  return [...plain.map((text) => ({ text })), ...faults.map((text) => ({ text, color: MARK_STYLES.faulty.color }))]
}

function skeletonKey({ nodes }: Scene): Line[] {
  const count = nodes.filter(({ isBone }) => isBone).length
  const sign: Line['sign'] = (canvas, x, y) =>
    drawBones(canvas, [
      [
        [x - 6, y],
        [x + 4, y],
      ],
    ])
  return count > 0 ? [{ text: `skeleton: ${count} ${count === 1 ? 'bone' : 'bones'}`, sign }] : []
}

function key({ meshes }: Stage): Line[] {
  return (Object.keys(MEANINGS) as (keyof typeof MEANINGS)[])
    .filter((purpose) => meshes.some((mesh) => mesh.purpose === purpose))
    .map((purpose) => ({
      text: MEANINGS[purpose],
      sign: (canvas, x, y) =>
        canvas.fill({ left: x - 6, top: y - 6, width: 12, height: 12 }, PURPOSE_COLORS[purpose], 0.7),
    }))
}

function places({ markers }: Stage): Line[] {
  const row = (name: string, cells: readonly string[], room: number): string =>
    shortened(name, room).padEnd(room) + cells.map((cell) => cell.padStart(7)).join('')
  return markers.flatMap(({ name, mark, position }, index): Line[] => {
    const { color, meaning } = MARK_STYLES[mark]
    const room = COLUMNS - 3 * 7
    const line: Line = {
      text: row(name, position.map(metres), room - INDENT),
      color,
      sign: (canvas, x, y) => drawDot(canvas, [x, y], mark),
    }
    if (markers[index - 1]?.mark === mark) return [line]
    return [{ text: '' }, { text: row(meaning, index === 0 ? ['X', 'Y', 'Z'] : [], room), color: FAINT_INK }, line]
  })
}

export function drawLegend(scene: Scene, stage: Stage, height: number): Canvas {
  const canvas = new Canvas(LEGEND_WIDTH, height)
  canvas.fill({ left: 0, top: 0, width: LEGEND_WIDTH, height }, PAPER)
  canvas.text([MARGIN, MARGIN], shortened(scene.name, Math.floor(COLUMNS / 1.4)), INK, 1.4)
  const top = MARGIN + 2 * LINE_HEIGHT
  const swatches = [...skeletonKey(scene), ...key(stage)]
  if (swatches.length > 0) swatches.unshift({ text: '' })
  const lines = [...summary(scene, stage), ...swatches, ...places(stage)]
  const room = Math.floor((height - top - MARGIN) / LINE_HEIGHT)
  if (lines.length > room) {
    const dropped = lines.splice(room - 1).filter(({ sign }) => sign)
    lines.push({ text: `and ${dropped.length} more`, color: FAINT_INK })
  }
  for (const [index, { text, color, sign }] of lines.entries()) {
    const y = top + index * LINE_HEIGHT
    sign?.(canvas, MARGIN + 6, y + LINE_HEIGHT / 2)
    canvas.text([MARGIN + (sign ? INDENT * LETTER_WIDTH : 0), y], text, color)
  }
  return canvas
}
