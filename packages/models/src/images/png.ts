import { asBuffer } from '@modbuild/io'
import { PNG } from 'pngjs'
import type { Image } from './image.ts'

/** Trying every filter on each row takes several times as long. */
const FROM_ROW_ABOVE = 2

export function encodePng({ width, height, pixels }: Image): Buffer {
  const png = { width, height, data: asBuffer(pixels) } as PNG
  return PNG.sync.write(png, { filterType: FROM_ROW_ABOVE, deflateLevel: 6, deflateStrategy: 0 })
}
