import { asBuffer, type ByteReader } from '@modbuild/io'
import { PNG } from 'pngjs'

const MAX_SIDE = 8192

export interface Image {
  readonly width: number
  readonly height: number
  /** Each pixel is red, green, blue and alpha. For a texture, the first row is the one at V = 0. */
  readonly pixels: Uint8Array
}

/** `leastBytes` is what must be left to read for each pixel, so that a small file cannot ask for much memory. */
export function newImage(file: ByteReader, width: number, height: number, leastBytes: number): Image {
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SIDE) {
    throw file.error('unreadable', `the size is ${width} by ${height}, and each side must be from 1 to ${MAX_SIDE}`)
  }
  file.section(file.position, Math.floor(width * height * leastBytes), 'the image')
  return { width, height, pixels: new Uint8Array(width * height * 4) }
}

export function flipped({ width, height, pixels }: Image): Image {
  const rows = new Uint8Array(pixels.length)
  for (let y = 0; y < height; y++)
    rows.set(pixels.subarray(y * width * 4, (y + 1) * width * 4), (height - 1 - y) * width * 4)
  return { width, height, pixels: rows }
}

/** Takes a pixel of 1 byte (grey), 3 (blue, green, red) or 4 (those and alpha). */
export function copyPixel(from: Uint8Array, at: number, size: number, { pixels }: Image, index: number): void {
  const step = size === 1 ? 0 : 1
  pixels[index * 4] = from[at + 2 * step]
  pixels[index * 4 + 1] = from[at + step]
  pixels[index * 4 + 2] = from[at]
  pixels[index * 4 + 3] = size === 4 ? from[at + 3] : 255
}

/** Trying every filter on each row takes several times as long. */
const FROM_ROW_ABOVE = 2

export function encodePng({ width, height, pixels }: Image): Buffer {
  const png = { width, height, data: asBuffer(pixels) } as PNG
  return PNG.sync.write(png, { filterType: FROM_ROW_ABOVE, deflateLevel: 6, deflateStrategy: 0 })
}
