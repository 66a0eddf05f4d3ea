import { NAME_MASKS } from '../binary/flat-tables.ts'
import { GFF_TYPES } from '../model.ts'
import { word } from './scanner.ts'

const SLOTS = 256
/** Holds each type's name and closing quote, as four words. */
const NAMES = new Int32Array(GFF_TYPES.length * 4)
/** Holds the length of each type's name and closing quote, in bytes. */
export const TYPE_NAME_SIZES: Uint8Array = new Uint8Array(GFF_TYPES.length)
/** This is a hash table of types, by the first word of the name. A slot holds a type's id plus 1. */
const IDS = new Uint8Array(SLOTS)

for (const [id, type] of GFF_TYPES.entries()) {
  const name = `${type}"`
  TYPE_NAME_SIZES[id] = name.length
  for (let index = 0; index < 4; index++) NAMES[id * 4 + index] = word(name.slice(index * 4, index * 4 + 4))
  let slot = slotOf(NAMES[id * 4])
  while (IDS[slot] !== 0) slot = (slot + 1) & (SLOTS - 1)
  IDS[slot] = id + 1
}

function slotOf(first: number): number {
  return Math.imul(first, 0x61c88647) >>> 24
}

/** Gives the id of the type whose name starts at `at`, or -1. */
export function typeAt(view: DataView, at: number): number {
  const first = view.getInt32(at, true)
  for (let slot = slotOf(first); IDS[slot] !== 0; slot = (slot + 1) & (SLOTS - 1)) {
    const id = IDS[slot] - 1
    const masks = TYPE_NAME_SIZES[id] * 4
    const difference =
      (first ^ NAMES[id * 4]) |
      ((view.getInt32(at + 4, true) & NAME_MASKS[masks + 1]) ^ NAMES[id * 4 + 1]) |
      ((view.getInt32(at + 8, true) & NAME_MASKS[masks + 2]) ^ NAMES[id * 4 + 2]) |
      ((view.getInt32(at + 12, true) & NAME_MASKS[masks + 3]) ^ NAMES[id * 4 + 3])
    if (difference === 0) return id
  }
  return -1
}
