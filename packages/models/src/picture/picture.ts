import { encodePng } from '../images/image.ts'
import type { Surroundings } from '../model.ts'
import { readScene } from '../scene/read-scene.ts'
import type { Vector } from '../scene/transform.ts'
import { Camera, drawCompass, drawGround, drawRuledGrid } from './camera.ts'
import { Canvas, FAINT_INK, type Point } from './canvas.ts'
import { drawLegend, LEGEND_WIDTH } from './legend.ts'
import { drawBones, drawMarkers } from './markers.ts'
import { shade } from './shade.ts'
import { type Stage, stageOf } from './stage.ts'

interface View {
  readonly title: string
  readonly back: Vector
}

/** A sheet has two views in each row. */
interface Sheet {
  readonly size: Point
  readonly views: readonly View[]
}

const TOP: View = { title: 'from above', back: [0, 0, 1] }
/** Creatures face +Y. */
const MODEL_SHEET: Sheet = {
  size: [680, 560],
  views: [
    { title: '', back: [0.6, 1, 0.6] },
    { title: 'from +Y', back: [0, 1, 0] },
    TOP,
    { title: 'from +X', back: [1, 0, 0] },
  ],
}
const AREA_SHEET: Sheet = { size: [900, 900], views: [TOP, { title: '', back: [0.6, -1, 0.8] }] }
const MARGIN = 44

export function convertToPng(bytes: Uint8Array, fileName: string, surroundings: Surroundings): Uint8Array {
  const scene = readScene(bytes, fileName, surroundings)
  const stage = stageOf(scene)
  const { size, views } = scene.isArea ? AREA_SHEET : MODEL_SHEET
  const [width, height] = size
  const sheet = new Canvas(2 * width + LEGEND_WIDTH, (views.length / 2) * height)
  for (const [index, view] of views.entries()) {
    sheet.paste(drawView(stage, view, size), (index % 2) * width, Math.floor(index / 2) * height)
  }
  sheet.paste(drawLegend(scene, stage, sheet.height), 2 * width, 0)
  return encodePng(sheet)
}

function drawView(stage: Stage, { title, back }: View, size: Point): Canvas {
  const canvas = new Canvas(...size)
  const camera = new Camera(back, stage.bounds, size, MARGIN)
  const isSlanted = !back.includes(0)
  if (!isSlanted) drawRuledGrid(canvas, camera)
  else if (stage.bounds.low[2] <= 0 && stage.bounds.high[2] >= 0) drawGround(canvas, camera, stage.bounds)
  const body = shade(canvas, camera, stage.meshes)
  drawBones(
    canvas,
    stage.bones.map(([from, to]) => [camera.point(from), camera.point(to)]),
  )
  canvas.text([10, 8], title)
  drawCompass(canvas, camera)
  drawMarkers(canvas, body, stage.markers, isSlanted)
  const [right, bottom] = [size[0] - 1, size[1] - 1]
  canvas.line([right, 0], [right, bottom], FAINT_INK)
  canvas.line([0, bottom], [right, bottom], FAINT_INK)
  return canvas
}
