import { BadBits, type BitReader, type BitWriter, bitsFor } from './bits.ts'

export interface Book {
  readonly dimensions: number
  readonly entries: number
  readonly hasLookup: boolean
}

const SYNC = 0x564342
/** Encoders use a few thousand at most, and a decoder makes tables of this size. */
const MAX_VALUES = 1 << 20

/** The largest number whose power of `dimensions` is at most `entries`. */
function latticeSize(entries: number, dimensions: number): number {
  const near = Math.round(entries ** (1 / dimensions))
  return near ** dimensions > entries ? near - 1 : near
}

/** Writes a codebook in the standard form. Wwise's packed form has no sync pattern, and narrower fields. */
export function copyBook(from: BitReader, to: BitWriter, isPacked: boolean): Book {
  const copy = (width: number, packedWidth: number = width): number =>
    to.write(from.read(isPacked ? packedWidth : width), width)
  if (!isPacked && from.read(24) !== SYNC) throw new BadBits('a codebook has no sync pattern')
  to.write(SYNC, 24)
  const dimensions = copy(16, 4)
  const entries = copy(24, 14)
  if (dimensions === 0 || entries === 0 || dimensions * entries > MAX_VALUES) {
    throw new BadBits(`a codebook has ${entries} entries of ${dimensions} values`)
  }

  const isOrdered = copy(1)
  if (isOrdered) {
    let done = 0
    for (let length = copy(5); done < entries && length < 32; length++) done += copy(bitsFor(entries - done))
    if (done !== entries) throw new BadBits("a codebook's lengths do not add up")
  } else {
    const lengthWidth = isPacked ? from.read(3) : 5
    if (lengthWidth === 0 || lengthWidth > 5) throw new BadBits(`a codebook's lengths have ${lengthWidth} bits`)
    const isSparse = copy(1)
    for (let entry = 0; entry < entries; entry++) if (!isSparse || copy(1)) copy(5, lengthWidth)
  }

  const lookup = copy(4, 1)
  if (lookup > 2) throw new BadBits(`a codebook has the lookup type ${lookup}`)
  if (lookup > 0) {
    copy(32)
    copy(32)
    const valueWidth = copy(4) + 1
    copy(1)
    const count = lookup === 1 ? latticeSize(entries, dimensions) : entries * dimensions
    for (let value = 0; value < count; value++) copy(valueWidth)
  }
  return { dimensions, entries, hasLookup: lookup > 0 }
}
