// The rules of `src/gff/shapes.ts`, as a table by shape and label. The host fills it before the first file.

const MAX_SHAPES: u32 = 128
const MAX_LABELS: u32 = 1024
const SLOTS: u32 = MAX_LABELS * 2

// A rule has one of these ways in its low byte. The rest is the number of a shape or of a kind.
export const NO_RULE: u32 = 0
export const HOLDS_STRUCTS: u32 = 1
export const NAMES_ROW: u32 = 2
export const NAMES_RESOURCE: u32 = 3
export const NAMES_PAIR: u32 = 4
export const STRREF_KIND: u32 = 0

/** This is a hash table of labels, each padded to 16 bytes. */
const LABELS = memory.data(SLOTS * 16, 16)
const LABEL_NUMBERS = memory.data(SLOTS * 2, 2)
const RULES = memory.data(MAX_SHAPES * MAX_LABELS * 4, 4)
const MAX_KINDS: u32 = 512
/** For a kind that is a pair, this has the labels `number` and `unless`, and then `isPlaced`. */
const PAIRS = memory.data(MAX_KINDS * 8, 2)
const HASH_FACTOR: u64 = (u64(0x61c88647) << 32) | 0x80b583eb
/** A load from 16 less a length keeps that many bytes. */
const MASKS = memory.data<i64>([-1, -1, 0, 0])
let labelCount: u32 = 0

/** Keeps the first `length` of the 16 bytes at `at`. */
export function padded(at: usize, length: usize): v128 {
  return v128.and(v128.load(at), v128.load(MASKS + 16 - length))
}

export function hashOf(bytes: v128): u32 {
  const mixed = (i64x2.extract_lane(bytes, 0) as u64) ^ rotl<u64>(i64x2.extract_lane(bytes, 1), 5)
  return u32((mixed * HASH_FACTOR) >> 48)
}

/** Gives the slot that has this label, or else the free one where it belongs. */
function slotOf(label: v128): u32 {
  let slot = hashOf(label) % SLOTS
  while (load<u16>(LABEL_NUMBERS + slot * 2) !== 0 && v128.any_true(v128.xor(label, v128.load(LABELS + slot * 16)))) {
    slot = (slot + 1) % SLOTS
  }
  return slot
}

/** Gives the label's number, which counts from 1. */
export function addLabel(at: usize, length: usize): u32 {
  const slot = slotOf(padded(at, length))
  if (load<u16>(LABEL_NUMBERS + slot * 2) === 0) {
    if (++labelCount === MAX_LABELS) unreachable()
    v128.store(LABELS + slot * 16, padded(at, length))
    store<u16>(LABEL_NUMBERS + slot * 2, labelCount)
  }
  return load<u16>(LABEL_NUMBERS + slot * 2)
}

export function addRule(shape: u32, label: u32, way: u32, value: u32): void {
  if (shape >= MAX_SHAPES) unreachable()
  store<u32>(RULES + (shape * MAX_LABELS + label) * 4, way | (value << 8))
}

export function addPairRule(kind: u32, number: u32, unless: u32, isPlaced: bool): void {
  if (kind >= MAX_KINDS) unreachable()
  store<u16>(pairAt(kind), number)
  store<u16>(pairAt(kind), unless, 2)
  store<bool>(pairAt(kind), isPlaced, 4)
}

export function pairAt(kind: u32): usize {
  return PAIRS + kind * 8
}

/** Gives the number of a label in a file, or 0 if no rule has it. Whatever follows a zero in it does not count. */
export function ruledLabel(at: usize): u32 {
  const length = ctz(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(0))) | 0x10000)
  return load<u16>(LABEL_NUMBERS + slotOf(padded(at, length)) * 2)
}

export function ruleAt(shape: u32, label: u32): u32 {
  return load<u32>(RULES + (shape * MAX_LABELS + label) * 4)
}

export function wayOf(rule: u32): u32 {
  return rule & 0xff
}

export function subjectOf(rule: u32): u32 {
  return rule >> 8
}
