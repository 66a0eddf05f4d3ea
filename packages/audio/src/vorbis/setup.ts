import { BadBits, BitReader, BitWriter, bitsFor } from './bits.ts'
import { headerPrefix, SETUP } from './headers.ts'

export interface Book {
  readonly dimensions: number
  readonly entries: number
  readonly hasLookup: boolean
}

const SYNC = 0x564342
/** Encoders use a few thousand at most, and a decoder makes tables of this size. */
const MAX_VALUES = 1 << 20

/** Gives the largest number whose power of `dimensions` is at most `entries`. */
function latticeSize(entries: number, dimensions: number): number {
  const near = Math.round(entries ** (1 / dimensions))
  return near ** dimensions > entries ? near - 1 : near
}

/** Writes a codebook in the standard form. Wwise's packed form has no sync pattern, and narrower fields. */
function copyBook(from: BitReader, to: BitWriter, isPacked: boolean): Book {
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

/**
 * `standard` is Vorbis I. Wwise's `full` lacks only the prefix and the time-domain section. The other two also drop
 * every field that has one lawful value, and hold packed codebooks, or their numbers in a library.
 */
export type SetupForm = 'standard' | 'full' | 'inline' | 'external'

export interface Residue {
  readonly classifications: number
  readonly classBook: number
  readonly books: readonly number[]
}

export interface Setup {
  /** The packet is in the standard form. It can be used only if all its codebooks were at hand. */
  readonly packet: Buffer
  readonly books: readonly Book[]
  readonly residues: readonly Residue[]
  /** Says for each mode whether its blocks are long. */
  readonly modes: readonly boolean[]
}

/** Gives a packed codebook by its number. */
export type BookLookup = (id: number) => Uint8Array

/** Goes through a setup header field by field, writing it out in the standard form. */
class SetupCopier {
  readonly #from: BitReader
  readonly #to = new BitWriter()
  readonly #form: SetupForm
  readonly #isStripped: boolean
  readonly #channels: number
  #bookCount = 0

  constructor(bytes: Uint8Array, form: SetupForm, channels: number) {
    this.#from = new BitReader(bytes)
    this.#form = form
    this.#isStripped = form === 'inline' || form === 'external'
    this.#channels = channels
  }

  run(lookUp: BookLookup | undefined): Setup {
    for (const byte of headerPrefix(SETUP)) {
      this.#fixed(byte, 8, this.#form !== 'standard', 'it does not start as a setup header does')
    }
    const books = this.#list(8, (): Book[] => this.#book(lookUp))
    this.#bookCount = books.length
    if (this.#form === 'standard') this.#list(6, (): void => this.#fixed(0, 16, false, 'a time transform is not 0'))
    else this.#to.write(0, 6 + 16)
    const floors = this.#list(6, (): void => this.#floor()).length
    const residues = this.#list(6, (): Residue => this.#residue())
    const mappings = this.#list(6, (): void => this.#mapping(floors, residues.length)).length
    const modes = this.#list(6, (): boolean => this.#mode(mappings))
    this.#fixed(1, 1, this.#form !== 'standard', 'it has no framing bit')
    // With no framing bit, using up the bytes is the only sign of having read them in the right form.
    if (this.#isStripped && this.#from.bytesLeft > 0) throw new BadBits(`${this.#from.bytesLeft} bytes are left over`)
    return { packet: this.#to.toBuffer(), books: books.flat(), residues, modes }
  }

  #copy(width: number): number {
    return this.#to.write(this.#from.read(width), width)
  }

  #fixed(value: number, width: number, isLeftOut: boolean, fault: string): void {
    if (!isLeftOut && this.#from.read(width) !== value) throw new BadBits(fault)
    this.#to.write(value, width)
  }

  /** A list is its count less one, and then its items. */
  #list<Item>(width: number, item: () => Item): Item[] {
    return Array.from({ length: this.#copy(width) + 1 }, item)
  }

  #index(width: number, count: number, noun: string): number {
    const index = this.#copy(width)
    if (index >= count) throw new BadBits(`it names ${noun} ${index}, and has ${count}`)
    return index
  }

  #bookIndex(): number {
    return this.#index(8, this.#bookCount, 'codebook')
  }

  #book(lookUp: BookLookup | undefined): Book[] {
    if (this.#form !== 'external') return [copyBook(this.#from, this.#to, this.#form === 'inline')]
    const id = this.#from.read(10)
    return lookUp ? [copyBook(new BitReader(lookUp(id)), this.#to, true)] : []
  }

  #floor(): void {
    const type = this.#to.write(this.#isStripped ? 1 : this.#from.read(16), 16)
    if (type > 1) throw new BadBits(`a floor has the type ${type}`)
    if (type === 0) {
      for (const width of [8, 16, 16, 6, 8]) this.#copy(width)
      this.#list(4, (): number => this.#bookIndex())
      return
    }
    const partitions = Array.from({ length: this.#copy(5) }, (): number => this.#copy(4))
    const dimensions = Array.from({ length: Math.max(-1, ...partitions) + 1 }, (): number => {
      const count = this.#copy(3) + 1
      const subclassBits = this.#copy(2)
      if (subclassBits > 0) this.#bookIndex()
      // These count from one, so that 0 can mean none.
      for (let left = 1 << subclassBits; left > 0; left--) this.#index(8, this.#bookCount + 1, 'codebook')
      return count
    })
    this.#copy(2)
    const rangeBits = this.#copy(4)
    for (const kind of partitions) for (let left = dimensions[kind]; left > 0; left--) this.#copy(rangeBits)
  }

  #residue(): Residue {
    const type = this.#to.write(this.#from.read(this.#isStripped ? 2 : 16), 16)
    if (type > 2) throw new BadBits(`a residue has the type ${type}`)
    for (const width of [24, 24, 24]) this.#copy(width)
    const classifications = this.#copy(6) + 1
    const classBook = this.#bookIndex()
    const cascades = Array.from(
      { length: classifications },
      (): number => this.#copy(3) | (this.#copy(1) ? this.#copy(5) << 3 : 0),
    )
    const books: number[] = []
    for (const cascade of cascades) {
      for (let pass = 0; pass < 8; pass++) if ((cascade >> pass) & 1) books.push(this.#bookIndex())
    }
    return { classifications, classBook, books }
  }

  #mapping(floors: number, residues: number): void {
    const channels = this.#channels
    this.#fixed(0, 16, this.#isStripped, 'a mapping is not of type 0')
    const submaps = this.#copy(1) ? this.#copy(4) + 1 : 1
    const couplings = this.#copy(1) ? this.#copy(8) + 1 : 0
    for (let left = couplings * 2; left > 0; left--) this.#index(bitsFor(channels - 1), channels, 'channel')
    this.#fixed(0, 2, false, 'a reserved field is not 0')
    for (let left = submaps > 1 ? channels : 0; left > 0; left--) this.#index(4, submaps, 'submap')
    for (let left = submaps; left > 0; left--) {
      this.#copy(8)
      this.#index(8, floors, 'floor')
      this.#index(8, residues, 'residue')
    }
  }

  #mode(mappings: number): boolean {
    const isLong = this.#copy(1) === 1
    this.#fixed(0, 32, this.#isStripped, 'a mode has a window or transform that is not of type 0')
    this.#index(8, mappings, 'mapping')
    return isLong
  }
}

/** Throws {@link BadBits}. An external setup gives its modes even with no library to look its codebooks up in. */
export function readSetup(bytes: Uint8Array, form: SetupForm, channels: number, lookUp?: BookLookup): Setup {
  return new SetupCopier(bytes, form, channels).run(lookUp)
}
