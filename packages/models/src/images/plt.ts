import { ByteReader } from '@modbuild/io'
import { copyPixel, type Image, newImage } from './image.ts'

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
