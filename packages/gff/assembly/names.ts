// Two hash tables of names with up to 16 bytes: the labels of the file, and the names of the types.
import { giveUp } from './host'

/** Real files have a few hundred labels at most. */
export const MAX_LABELS: u32 = 2048
const MAX_TYPE_NAMES: u32 = 64
/** A slot holds the index of a name plus 1, or 0 if it is free. */
const SLOTS: u32 = MAX_LABELS * 2

/** These are laid out as in a binary file. */
export const LABELS = memory.data(MAX_LABELS * 16, 16)
const LABEL_SLOTS = memory.data(SLOTS * 2, 16)
export let labelCount: u32 = 0

const TYPE_NAMES = memory.data(MAX_TYPE_NAMES * 16, 16)
const TYPE_SLOTS = memory.data(SLOTS * 2, 16)
const TYPE_IDS = memory.data(MAX_TYPE_NAMES)
let typeNameCount: u32 = 0

const HASH_FACTOR: u64 = (u64(0x61c88647) << 32) | 0x80b583eb
/** A load from 16 less a length keeps that many bytes. */
const MASKS = memory.data<i64>([-1, -1, 0, 0])

function padded(at: usize, length: usize): v128 {
  return v128.and(v128.load(at), v128.load(MASKS + 16 - length))
}

/** Gives the address of the slot that has this name, or else of the free one where it belongs. */
function slotOf(name: v128, slots: usize, names: usize): usize {
  const mixed = (i64x2.extract_lane(name, 0) as u64) ^ rotl<u64>(i64x2.extract_lane(name, 1), 5)
  let slot = u32((mixed * HASH_FACTOR) >> 52)
  while (true) {
    const entry: u32 = load<u16>(slots + slot * 2)
    if (entry === 0 || !v128.any_true(v128.xor(name, v128.load(names + entry * 16 - 16)))) return slots + slot * 2
    slot = (slot + 1) & (SLOTS - 1)
  }
}

export function forgetLabels(): void {
  labelCount = 0
  memory.fill(LABEL_SLOTS, 0, SLOTS * 2)
}

/** Labels are numbered by first use. */
export function labelIndex(at: usize, length: usize): u32 {
  const name = padded(at, length)
  const slot = slotOf(name, LABEL_SLOTS, LABELS)
  if (load<u16>(slot) === 0) {
    if (labelCount === MAX_LABELS) giveUp()
    v128.store(LABELS + labelCount * 16, name)
    store<u16>(slot, ++labelCount)
  }
  return load<u16>(slot) - 1
}

/** The host calls this for each spelling of each type, before the first file. */
export function addTypeName(at: usize, length: usize, type: i32): void {
  const name = padded(at, length)
  v128.store(TYPE_NAMES + typeNameCount * 16, name)
  store<u8>(TYPE_IDS + typeNameCount, type)
  store<u16>(slotOf(name, TYPE_SLOTS, TYPE_NAMES), ++typeNameCount)
}

/** The name must end with the character that follows it in its form. That keeps the names of the two forms apart. */
export function typeOf(at: usize, length: usize): i32 {
  const entry: u32 = load<u16>(slotOf(padded(at, min<usize>(length, 16)), TYPE_SLOTS, TYPE_NAMES))
  if (entry === 0) giveUp()
  return load<u8>(TYPE_IDS + entry - 1)
}
