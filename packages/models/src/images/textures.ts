import { ByteReader } from '@modbuild/io'
import { copyPixel, flipped, type Image, newImage } from './image.ts'

const HEADER = { height: 12, formatFlags: 80, redMask: 92, alphaMask: 104, size: 128 } as const
const HAS_FORMAT_NAME = 4
const BIOWARE_HEADER_SIZE = 20

/** Decodes the largest picture of a standard DDS, or of BioWare's own kind. The first row is at V = 0. */
export function decodeDds(bytes: Uint8Array): Image {
  const file = new ByteReader(bytes, 'texture')
  if (file.latin1(4, 'the header') !== 'DDS ') {
    const [width, height, channels] = [file.seek(0).u32('the width'), file.u32('the height'), file.u32('the header')]
    if (channels !== 3 && channels !== 4) throw file.error('unreadable', 'this is neither kind of DDS', 0)
    return decodeBlocks(file.seek(BIOWARE_HEADER_SIZE), width, height, channels === 3 ? 'DXT1' : 'DXT5')
  }
  const [height, width] = [file.seek(HEADER.height).u32('the height'), file.u32('the width')]
  const isNamed = (file.seek(HEADER.formatFlags).u32('the format') & HAS_FORMAT_NAME) !== 0
  const [format, size, redMask] = [file.latin1(4, 'the format'), file.u32('the format') / 8, file.u32('the format')]
  const hasAlpha = file.seek(HEADER.alphaMask).u32('the format') !== 0
  if (isNamed && /^DXT[135]$/.test(format)) return decodeBlocks(file.seek(HEADER.size), width, height, format)
  if (isNamed || !(size === 1 || ((size === 3 || size === 4) && redMask === 0xff0000))) {
    throw file.error('unreadable', 'the format is not DXT1, DXT3, DXT5, grey, BGR or BGRA', HEADER.formatFlags)
  }
  const image = newImage(file.seek(HEADER.size), width, height, size)
  for (let index = 0; index < width * height; index++) {
    copyPixel(bytes, HEADER.size + index * size, size, image, index)
    if (!hasAlpha) image.pixels[index * 4 + 3] = 255
  }
  return image
}

/** Each block of 4 by 4 pixels has two colours and chooses between them. DXT3 and DXT5 put alpha before that. */
function decodeBlocks(file: ByteReader, width: number, height: number, format: string): Image {
  const blockSize = format === 'DXT1' ? 8 : 16
  const image = newImage(file, width, height, blockSize / 16)
  const palette = new Uint8Array(16)
  for (let top = 0; top < height; top += 4) {
    for (let left = 0; left < width; left += 4) {
      const block = file.bytes(blockSize, 'the image')
      fillPalette(palette, block.readUInt16LE(blockSize - 8), block.readUInt16LE(blockSize - 6), format === 'DXT1')
      for (let i = 0; i < 16; i++) {
        const [x, y] = [left + (i & 3), top + (i >> 2)]
        if (x >= width || y >= height) continue
        const [at, choice] = [(y * width + x) * 4, (block[blockSize - 4 + (i >> 2)] >> ((i & 3) * 2)) & 3]
        for (let channel = 0; channel < 4; channel++) image.pixels[at + channel] = palette[choice * 4 + channel]
        if (format === 'DXT3') image.pixels[at + 3] = ((block[i >> 1] >> ((i & 1) * 4)) & 15) * 17
        if (format === 'DXT5') image.pixels[at + 3] = smoothAlpha(block, i)
      }
    }
  }
  return image
}

const CHANNELS = [
  { shift: 11, most: 31 },
  { shift: 5, most: 63 },
  { shift: 0, most: 31 },
] as const

function fillPalette(palette: Uint8Array, first: number, second: number, canBeClear: boolean): void {
  const hasClear = canBeClear && first <= second
  palette.fill(255)
  for (const [channel, { shift, most }] of CHANNELS.entries()) {
    const a = Math.round((((first >> shift) & most) * 255) / most)
    const b = Math.round((((second >> shift) & most) * 255) / most)
    palette[channel] = a
    palette[4 + channel] = b
    palette[8 + channel] = hasClear ? (a + b) / 2 : (2 * a + b) / 3
    palette[12 + channel] = hasClear ? 0 : (a + 2 * b) / 3
  }
  if (hasClear) palette[15] = 0
}

function smoothAlpha(block: Buffer, pixel: number): number {
  const choice = (block.readUInt16LE(2 + ((pixel * 3) >> 3)) >> ((pixel * 3) & 7)) & 7
  if (choice < 2) return block[choice]
  const steps = block[0] > block[1] ? 7 : 5
  if (choice > steps) return choice === 6 ? 0 : 255
  return ((steps + 1 - choice) * block[0] + (choice - 1) * block[1]) / steps
}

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

/** Each pixel is a shade and a layer. The game picks the layers' colours, so here it stays grey. */
export function decodePlt(bytes: Uint8Array): Image {
  const file = new ByteReader(bytes, 'texture')
  if (file.latin1(4, 'the header') !== 'PLT ') throw file.error('unreadable', 'the file does not start with "PLT "', 0)
  const image = newImage(file.seek(16), file.u32('the width'), file.u32('the height'), 2)
  for (let index = 0; index < image.width * image.height; index++) {
    copyPixel(bytes, file.position + index * 2, 1, image, index)
  }
  return image
}
