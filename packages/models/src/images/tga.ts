import { ByteReader } from '@modbuild/io'
import { copyPixel, flipped, type Image, newImage } from './image.ts'

const [COLOR, GREY, PACKED] = [2, 3, 8]
const TOP_FIRST = 0x20
const LONGEST_RUN = 128

export function decodeTga(bytes: Uint8Array): Image {
  const file = new ByteReader(bytes, 'texture')
  const header = file.bytes(18, 'the header')
  const [type, size] = [header[2], header[16] / 8]
  if (![COLOR, GREY].includes(type & ~PACKED) || header[1] !== 0 || ![1, 3, 4].includes(size)) {
    throw file.error('unreadable', 'this is no TGA in grey, or in colour of 24 or 32 bits', 2)
  }
  const isPacked = (type & PACKED) !== 0
  file.skip(header[0], 'the comment')
  const image = newImage(file, header.readUInt16LE(12), header.readUInt16LE(14), isPacked ? 1 / LONGEST_RUN : size)
  const count = image.width * image.height
  for (let index = 0; index < count; ) {
    const head = isPacked ? file.u8('the image') : 0
    const run = Math.min(count - index, isPacked ? (head % LONGEST_RUN) + 1 : count)
    const step = head >= LONGEST_RUN ? 0 : size
    const source = file.bytes(step * run || size, 'the image')
    for (let i = 0; i < run; i++) copyPixel(source, i * step, size, image, index++)
  }
  return header[17] & TOP_FIRST ? flipped(image) : image
}
