// Oodle1 is LZ77 over an adaptive range coder. The README of LunaticInAHat/liboodle describes it.

import { InputError } from '@modbuild/contract'
import { asBuffer } from '@modbuild/io'

/** The shares of a model's symbols are parts of this whole. */
const WHOLE = 0x4000
const STREAMS = 3
const STREAM_HEADER_SIZE = 12
const LENGTH_CODES = 65
const LONG_LENGTHS = [128, 192, 256, 512]
const FIRST_LONG_CODE = LENGTH_CODES - LONG_LENGTHS.length
/** The coder reads ahead, and a writer leaves out the zeros at the end. Past this many, the data is not there. */
const MAX_MISSING_BYTES = 64

function damaged(fault: string): InputError {
  return new InputError('gr2/bad-data', `The compressed data ${fault}`, { hint: 'The file is damaged.' })
}

/** A model asks these of the range coder. */
export interface Ranges {
  /** Gives where the next symbol lies, from 0 to below `whole`. */
  peek(whole: number): number
  /** Passes the symbol that has this part of `whole`. */
  pass(start: number, share: number, whole: number): void
  /** Reads one of `count` numbers that are equally likely. */
  number(count: number): number
}

class RangeDecoder implements Ranges {
  readonly #bytes: Uint8Array
  #next = 1
  #value: number
  #range = 0x80

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes
    this.#value = (bytes[0] ?? 0) >> 1
  }

  peek(whole: number): number {
    const bytes = this.#bytes
    for (; this.#range <= 0x800000; this.#next++) {
      if (this.#next > bytes.length + MAX_MISSING_BYTES) throw damaged('ends too soon')
      // The first byte gave seven bits, so each later step takes one bit of a byte and seven of the next.
      this.#value = this.#value * 256 + (((bytes[this.#next - 1] ?? 0) & 1) << 7) + ((bytes[this.#next] ?? 0) >> 1)
      this.#range *= 256
    }
    return Math.min(Math.floor(this.#value / Math.floor(this.#range / whole)), whole - 1)
  }

  pass(start: number, share: number, whole: number): void {
    const step = Math.floor(this.#range / whole)
    this.#value -= start * step
    // The last symbol also gets what the division left over.
    this.#range = start + share < whole ? share * step : this.#range - start * step
  }

  number(count: number): number {
    const number = this.peek(count)
    this.pass(number, 1, count)
    return number
  }
}

/** Learns which symbols occur in one context, and how often. Slot 0 is the escape, which leads to a symbol with no share. */
export class SymbolModel {
  readonly symbols: number[] = [-1]
  /** Each slot's share starts here. Slots that are newer than the last division have none yet. */
  starts: number[] = [0, WHOLE]
  readonly #counts: number[] = [4]
  #total = 4
  #divideAt = 8
  #interval = 4
  readonly #longestInterval: number
  readonly #forgetAt: number
  readonly #alphabet: number
  readonly #expected: number

  /** Of the `alphabet` symbols that there are, the stream has `expected` different ones. */
  constructor(alphabet: number, expected: number) {
    this.#alphabet = alphabet
    this.#expected = expected
    this.#forgetAt = Math.max(256, Math.min((alphabet - 1) * 32, 15160))
    this.#longestInterval = Math.max(128, Math.min((alphabet - 1) * 2, (this.#forgetAt >> 1) - 32))
  }

  /** A symbol that is new to the model is below `limit`. */
  read(ranges: Ranges, limit: number): number {
    if (this.#total >= this.#divideAt) this.#divide()
    const { symbols, starts } = this
    const place = ranges.peek(WHOLE)
    let slot = 0
    for (let high = starts.length - 2; slot < high; ) {
      const middle = (slot + high + 1) >> 1
      if (starts[middle] <= place) slot = middle
      else high = middle - 1
    }
    ranges.pass(starts[slot], starts[slot + 1] - starts[slot], WHOLE)
    this.#count(slot, 1)
    if (slot > 0) return symbols[slot]
    const withShare = starts.length - 1
    if (symbols.length > withShare && ranges.number(2) === 1) {
      slot = withShare + ranges.number(symbols.length - withShare)
      this.#count(slot, 2)
      return symbols[slot]
    }
    if (symbols.length > this.#alphabet) throw damaged('has more symbols than its alphabet')
    const symbol = ranges.number(limit)
    symbols.push(symbol)
    this.#counts.push(2)
    this.#total += 2
    if (symbols.length - 1 === this.#expected) this.#count(0, -this.#counts[0])
    return symbol
  }

  #count(slot: number, more: number): void {
    this.#counts[slot] += more
    this.#total += more
  }

  /** Gives each symbol a share that suits its count. */
  #divide(): void {
    // The description compares the total here. Real files show that it is the threshold, which the total may have passed.
    if (this.#divideAt >= this.#forgetAt) this.#forget()
    const unit = Math.floor((8 * WHOLE) / this.#total)
    const starts = [0]
    for (let slot = 1; slot < this.#counts.length; slot++) {
      starts.push(starts[slot - 1] + ((this.#counts[slot - 1] * unit) >> 3))
    }
    starts.push(WHOLE)
    this.starts = starts
    const isEarly = this.#interval * 2 < this.#longestInterval
    if (isEarly) this.#interval *= 2
    this.#divideAt = this.#total + (isEarly ? this.#interval : this.#longestInterval)
  }

  /** Halves the counts, drops the symbols that are left with none, and puts the most common one last. */
  #forget(): void {
    const { symbols } = this
    const counts = this.#counts
    const swap = (a: number, b: number): void => {
      ;[symbols[a], symbols[b], counts[a], counts[b]] = [symbols[b], symbols[a], counts[b], counts[a]]
    }
    counts[0] >>= 1
    let top = 0
    for (let slot = 1; slot < counts.length; ) {
      if (counts[slot] <= 1) {
        swap(slot, counts.length - 1)
        counts.pop()
        symbols.pop()
        continue
      }
      counts[slot] >>= 1
      if (top === 0 || counts[slot] > counts[top]) top = slot
      slot++
    }
    if (top > 0) swap(top, counts.length - 1)
    if (counts.length - 1 !== this.#expected && counts[0] === 0) counts[0] = 1
    this.#total = counts.reduce((sum, count) => sum + count)
  }
}

/** These are the models of one stream, as its header sets them up. */
export class StreamModels {
  readonly window: number
  readonly literalAlphabet: number
  /** The place of a byte in its 32-bit word chooses among these. */
  readonly literals: readonly SymbolModel[]
  /** The code of the last length chooses among these. Code 0 stands for a literal. */
  readonly lengths: readonly SymbolModel[]
  /** A distance is 1 more than the sum of its kilobytes, words and bytes. */
  readonly kilobytes: SymbolModel
  readonly bytes: SymbolModel
  readonly #words: SymbolModel[] = []

  constructor(header: Buffer) {
    const [first, second] = [header.readUInt32LE(0), header.readUInt32LE(4)]
    this.window = first >>> 9
    this.literalAlphabet = first & 0x1ff
    if (this.literalAlphabet < 1 || this.literalAlphabet > 256) throw damaged('has a header that makes no sense')
    this.literals = [0, 1, 2, 3].map(() => new SymbolModel(this.literalAlphabet, second & 0x1ff))
    this.lengths = Array.from(
      { length: LENGTH_CODES },
      (_, code) => new SymbolModel(LENGTH_CODES, header[11 - Math.min(3, code >> 4)]),
    )
    this.kilobytes = new SymbolModel((this.window >> 10) + 1, (second >>> 19) + 1)
    this.bytes = new SymbolModel(this.byteLimit, this.byteLimit)
  }

  get byteLimit(): number {
    return Math.min(4, this.window + 1)
  }

  words(kilobytes: number): SymbolModel {
    this.#words[kilobytes] ??= new SymbolModel(wordLimit(this.window), wordLimit(this.window))
    return this.#words[kilobytes]
  }
}

export function wordLimit(reach: number): number {
  return Math.min(256, (reach >> 2) + 1)
}

function expandStream(ranges: Ranges, models: StreamModels, out: Uint8Array): void {
  for (let at = 0, code = 0; at < out.length; ) {
    code = models.lengths[code].read(ranges, LENGTH_CODES)
    if (code === 0) {
      out[at] = models.literals[at & 3].read(ranges, models.literalAlphabet)
      at++
      continue
    }
    const reach = Math.min(models.window, at)
    const bytes = models.bytes.read(ranges, models.byteLimit)
    const kilobytes = models.kilobytes.read(ranges, (reach >> 10) + 1)
    const distance = 1 + bytes + 4 * models.words(kilobytes).read(ranges, wordLimit(reach)) + 1024 * kilobytes
    const end = at + (code < FIRST_LONG_CODE ? code + 1 : LONG_LENGTHS[code - FIRST_LONG_CODE])
    if (distance > at || end > out.length) throw damaged('repeats bytes that are not there')
    for (; at < end; at++) out[at] = out[at - distance]
  }
}

/**
 * Expands a section of a GR2 file. It is three streams, which share one range coder and have their headers at the start.
 * `ends` says where each stream ends in the result, so the last is the size of the result.
 */
export function expandOodle1(packed: Uint8Array, ends: readonly [number, number, number]): Uint8Array {
  const out = new Uint8Array(ends[2])
  if (out.length === 0) return out
  if (packed.length < STREAMS * STREAM_HEADER_SIZE) throw damaged('ends too soon')
  if (ends[0] > ends[1] || ends[1] > ends[2]) throw damaged('has streams that overlap')
  const ranges = new RangeDecoder(packed.subarray(STREAMS * STREAM_HEADER_SIZE))
  for (const [stream, end] of ends.entries()) {
    const part = out.subarray(ends[stream - 1] ?? 0, end)
    if (part.length > 0)
      expandStream(ranges, new StreamModels(asBuffer(packed).subarray(stream * STREAM_HEADER_SIZE)), part)
  }
  return out
}
