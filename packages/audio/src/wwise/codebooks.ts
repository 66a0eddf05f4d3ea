import { InputError } from '@modbuild/contract'
import { asBuffer } from '@modbuild/io'
import type { CodebookFile } from '../sound.ts'
import { BadBits } from '../vorbis/bits.ts'
import { type BookLookup, type Residue, readSetup, type Setup } from '../vorbis/setup.ts'

const HINT =
  'Name packed_codebooks.bin and packed_codebooks_aoTuV_603.bin, or a folder that holds them, with --codebooks PATH ' +
  'or as "sounds.codebooks" in the config. They come with ww2ogg, at github.com/hcs64/ww2ogg.'

/** A library is its books, and then a table of their offsets, whose last entry is the table's own. */
function libraryIn(file: Uint8Array): BookLookup | undefined {
  const bytes = asBuffer(file)
  const table = bytes.length >= 8 ? bytes.readUInt32LE(bytes.length - 4) : Infinity
  const count = (bytes.length - table) / 4 - 1
  if (table === 0 || count < 1 || !Number.isInteger(count) || bytes.readUInt32LE(table) !== 0) return undefined
  return (id: number): Uint8Array => {
    if (id >= count) throw new BadBits(`the library has no codebook ${id}`)
    return bytes.subarray(bytes.readUInt32LE(table + id * 4), bytes.readUInt32LE(table + id * 4 + 4))
  }
}

/**
 * The wrong library parses as well as the right one, and decodes to noise. But its books do not suit the residues that
 * use them. Vorbis asks only that a class book is large enough (1); encoders make it exactly so (2).
 */
function fitOf({ books, residues }: Setup): number {
  const fitOfResidue = (residue: Residue): number => {
    const { dimensions, entries } = books[residue.classBook]
    const needed = residue.classifications ** dimensions
    if (needed > entries || !residue.books.every((index: number): boolean => books[index].hasLookup)) return 0
    return needed === entries ? 2 : 1
  }
  return Math.min(...residues.map(fitOfResidue))
}

/** Gives the standard form of an external setup, with its codebooks from whichever of the files suits it. */
export function completeSetup(bytes: Uint8Array, channels: number, files: readonly CodebookFile[]): Buffer {
  const tried: string[] = []
  let best: { fit: number; packet?: Buffer } = { fit: 0 }
  for (const file of files) {
    const lookUp = libraryIn(file.bytes)
    if (!lookUp) continue
    tried.push(file.name)
    try {
      const setup = readSetup(bytes, 'external', channels, lookUp)
      if (fitOf(setup) > best.fit) best = { fit: fitOf(setup), packet: setup.packet }
    } catch (error) {
      if (!(error instanceof BadBits)) throw error
    }
  }
  if (best.packet) return best.packet
  if (tried.length > 0) {
    const message = `This sound was made with other codebooks than those in ${tried.join(' and ')}.`
    throw new InputError('sound/wrong-codebooks', message, { hint: HINT })
  }
  const cause = files.length > 0 ? 'what was given is not one' : 'none was given or found'
  throw new InputError('sound/no-codebooks', `This Wwise sound needs a codebook file, and ${cause}.`, { hint: HINT })
}
