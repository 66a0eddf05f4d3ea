// The items of a list repeat the same fields in the same order, and only the values differ. So the text before a value,
// its head, and the text after it, its tail, are first compared with where they stood last time in this file. Only if
// that fails is anything parsed.
import { MAX_LABELS } from './names'

// Each label has a record, with these offsets. A head or a tail is an address and a size, which is 0 if there is none.
export const HEAD: usize = 0
export const TAIL: usize = 8
const TYPE: usize = 16
const SUCCESSOR: usize = 20
const RECORD_SIZE: usize = 32

const RECORDS = memory.data(MAX_LABELS * i32(RECORD_SIZE), 32)
let previous: usize = RECORDS
let lastUsed: usize = RECORDS

function recordOf(label: u32): usize {
  return RECORDS + label * RECORD_SIZE
}

export function forgetRepeats(): void {
  memory.fill(RECORDS, 0, lastUsed + RECORD_SIZE - RECORDS)
  previous = lastUsed = RECORDS
}

/** Gives the label that came after the previous one last time. */
export function expectedLabel(): u32 {
  return load<u32>(previous, SUCCESSOR)
}

export function lastType(label: u32): i32 {
  return load<i32>(recordOf(label), TYPE)
}

/** Says that the expected label has come. */
export function follow(label: u32): void {
  previous = recordOf(label)
}

export function noteLabel(label: u32, type: i32): void {
  store<u32>(previous, label, SUCCESSOR)
  follow(label)
  lastUsed = max(lastUsed, previous)
  store<i32>(previous, type, TYPE)
}

/** `part` is `HEAD` or `TAIL`. Fewer than 16 bytes are not worth keeping. */
export function remember(label: u32, part: usize, start: usize, size: usize): void {
  store<u32>(recordOf(label) + part, start)
  store<u32>(recordOf(label) + part, size < 16 ? 0 : size, 4)
}

/** Gives the size of the label's last head or tail if the same text stands at `at`, and otherwise 0. */
export function repeated(label: u32, part: usize, at: usize): usize {
  const earlier: usize = load<u32>(recordOf(label) + part)
  const size: usize = load<u32>(recordOf(label) + part, 4)
  if (size === 0) return 0
  for (let offset: usize = 0; offset < size - 16; offset += 16) if (differs(at + offset, earlier + offset)) return 0
  return differs(at + size - 16, earlier + size - 16) ? 0 : size
}

function differs(one: usize, other: usize): bool {
  return v128.any_true(v128.xor(v128.load(one), v128.load(other)))
}
