/** This is thrown for a damaged stream. The caller knows the file. */
export class LzmaError extends Error {}

const LZMA_PROPERTIES_SIZE = 5

const STATES = 12
/** The states below this follow a literal. */
const LITERAL_STATES = 7
const POSITIONS = 16
/** From this slot up, the middle bits of a distance are stored as they are. */
const DIRECT_SLOT = 14
const END_MARK = 0xffff_ffff

/** Each entry is the probability of a 0 bit, in 2048ths. It starts at one half. */
function chances(count: number): Uint16Array {
  return new Uint16Array(count).fill(1024)
}

/** Its numbers are 32 bits wide and kept signed, which V8 holds without boxing. */
class RangeDecoder {
  readonly #input: Uint8Array
  #at: number
  #range = -1
  #code = 0

  constructor(input: Uint8Array, start: number) {
    this.#input = input
    this.#at = start
    for (let count = 0; count < 5; count++) this.#code = (this.#code << 8) | this.#next()
  }

  bit(model: Uint16Array, index: number): number {
    if (this.#range >>> 24 === 0) this.#refill()
    const chance = model[index]
    const bound = Math.imul(this.#range >>> 11, chance)
    if (this.#code >>> 0 < bound >>> 0) {
      this.#range = bound
      model[index] = chance + ((2048 - chance) >> 5)
      return 0
    }
    this.#range = (this.#range - bound) | 0
    this.#code = (this.#code - bound) | 0
    model[index] = chance - (chance >> 5)
    return 1
  }

  highFirst(model: Uint16Array, base: number, width: number): number {
    let node = 1
    for (let count = 0; count < width; count++) node = (node << 1) | this.bit(model, base + node)
    return node - (1 << width)
  }

  lowFirst(model: Uint16Array, base: number, width: number): number {
    let value = 0
    for (let count = 0, node = 1; count < width; count++) {
      const bit = this.bit(model, base + node)
      node = (node << 1) | bit
      value |= bit << count
    }
    return value
  }

  direct(width: number): number {
    let value = 0
    for (let count = 0; count < width; count++) {
      if (this.#range >>> 24 === 0) this.#refill()
      this.#range >>>= 1
      const bit = this.#code >>> 0 >= this.#range ? 1 : 0
      if (bit) this.#code = (this.#code - this.#range) | 0
      value = (value << 1) | bit
    }
    return value
  }

  #refill(): void {
    this.#range <<= 8
    this.#code = (this.#code << 8) | this.#next()
  }

  #next(): number {
    if (this.#at >= this.#input.length) throw new LzmaError('its data ends too soon')
    return this.#input[this.#at++]
  }
}

/** Reads a match's length, less the least that there is: 2. */
function lengthReader(coder: RangeDecoder): (position: number) => number {
  const [choice, short, middle, long] = [2, POSITIONS * 8, POSITIONS * 8, 256].map(chances)
  return (position: number): number => {
    if (coder.bit(choice, 0) === 0) return coder.highFirst(short, position * 8, 3)
    return coder.bit(choice, 1) === 0 ? 8 + coder.highFirst(middle, position * 8, 3) : 16 + coder.highFirst(long, 0, 8)
  }
}

/** Reads how far back a match lies, less one. */
function distanceReader(coder: RangeDecoder): (length: number) => number {
  const [slots, near, aligned] = [4 * 64, 128, 16].map(chances)
  return (length: number): number => {
    const slot = coder.highFirst(slots, Math.min(length, 3) * 64, 6)
    if (slot < 4) return slot
    const width = (slot >> 1) - 1
    const base = ((2 | (slot & 1)) << width) >>> 0
    if (slot < DIRECT_SLOT) return base + coder.lowFirst(near, base - slot, width)
    return base + coder.direct(width - 4) * 16 + coder.lowFirst(aligned, 0, 4)
  }
}

/**
 * Expands five bytes of properties and the stream after them to `size` bytes. It is written here because libraries are
 * read synchronously, and the packages that can do that are native, or turn what looks like UTF-8 into a string.
 */
export function expandLzma(input: Uint8Array, size: number): Buffer {
  if (input.length < LZMA_PROPERTIES_SIZE || input[0] >= 9 * 5 * 5) throw new LzmaError('its properties are not valid')
  const contextBits = input[0] % 9
  const literalMask = (1 << (Math.floor(input[0] / 9) % 5)) - 1
  const positionMask = (1 << Math.floor(input[0] / 45)) - 1
  const coder = new RangeDecoder(input, LZMA_PROPERTIES_SIZE)
  const literals = chances((0x300 * (literalMask + 1)) << contextBits)
  const [isMatch, isLong] = [STATES * POSITIONS, STATES * POSITIONS].map(chances)
  const [isRepeat, isOlder, isOlderStill, isOldest] = [STATES, STATES, STATES, STATES].map(chances)
  const [newLength, repeatedLength, distance] = [lengthReader(coder), lengthReader(coder), distanceReader(coder)]
  const output = Buffer.allocUnsafe(size)
  /** These are the last four distances, with the newest first. */
  const recent = new Uint32Array(4)

  for (let at = 0, state = 0; at < size; ) {
    const position = at & positionMask
    const followsLiteral = state < LITERAL_STATES
    if (coder.bit(isMatch, state * POSITIONS + position) === 0) {
      const base = 0x300 * (((at & literalMask) << contextBits) + (at === 0 ? 0 : output[at - 1] >> (8 - contextBits)))
      output[at] = followsLiteral
        ? coder.highFirst(literals, base, 8)
        : literalLike(output[at - recent[0] - 1], coder, literals, base)
      at++
      state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6
      continue
    }
    let length: number
    if (coder.bit(isRepeat, state) === 0) {
      length = newLength(position) + 2
      recent.copyWithin(1, 0)[0] = distance(length - 2)
      state = followsLiteral ? 7 : 10
    } else {
      const age = coder.bit(isOlder, state) && 1 + (coder.bit(isOlderStill, state) && 1 + coder.bit(isOldest, state))
      const isOneByte = age === 0 && coder.bit(isLong, state * POSITIONS + position) === 0
      const chosen = recent[age]
      recent.copyWithin(1, 0, age)[0] = chosen
      length = isOneByte ? 1 : repeatedLength(position) + 2
      state = followsLiteral ? (isOneByte ? 9 : 8) : 11
    }
    const back = recent[0]
    if (back === END_MARK) throw new LzmaError('its data ends too soon')
    if (back >= at || at + length > size) throw new LzmaError('it repeats bytes that are not there')
    for (const end = at + length; at < end; at++) output[at] = output[at - back - 1]
  }
  return output
}

/** After a match, the byte that would have continued it predicts a literal, up to the first bit that differs. */
function literalLike(expected: number, coder: RangeDecoder, literals: Uint16Array, base: number): number {
  let node = 1
  for (let shift = 7, agrees = true; shift >= 0; shift--) {
    const hint = (expected >> shift) & 1
    const bit = coder.bit(literals, base + node + (agrees ? (1 + hint) << 8 : 0))
    agrees &&= bit === hint
    node = (node << 1) | bit
  }
  return node & 0xff
}
