// Reads the tables of a binary GFF file where it lies, and gives up on an index or an offset that is out of range.
import { giveUp } from './host'
import { reserveMentions } from './mentions'
import { ruledLabel } from './rules'

const HEADER_SIZE: u32 = 56
export const DEPTH_LIMIT: i32 = 100
const MAX_LABELS: u32 = 2048
const PAGE: usize = 0x10000
/** Holds what `ruledLabel` gives for each label of the file. */
export const LABELS = memory.data(MAX_LABELS * 2, 2)

let file: usize = 0
let fileSize: u32 = 0

/** Makes room for files of this length, and gives the address for them, or 0. */
export function reserve(capacity: usize): usize {
  file = memory.size() * PAGE
  const end = reserveMentions(file + capacity + PAGE, capacity)
  return memory.grow(i32((end - file) / PAGE) + 1) < 0 ? 0 : file
}

// These are the places in the header where each section's offset stands. Its count follows.
export const STRUCTS: usize = 8
export const FIELDS: usize = 16
export const LABEL_TABLE: usize = 24
export const DATA: usize = 32
export const FIELD_RUNS: usize = 40
export const LIST_RUNS: usize = 48

export function countOf(section: usize): u32 {
  return load<u32>(file + section, 4)
}

function checkSection(section: usize, unit: u64): void {
  if (u64(load<u32>(file + section)) + u64(countOf(section)) * unit > fileSize) giveUp()
}

/** Gives the address of an entry in a table. */
export function entryOf(section: usize, index: u32, unit: u32): usize {
  if (index >= countOf(section)) giveUp()
  return file + load<u32>(file + section) + index * unit
}

/** Gives the address of bytes in a section, and checks that `size` are there. */
export function bytesOf(section: usize, offset: u32, size: u64): usize {
  if (u64(offset) + size > countOf(section)) giveUp()
  return file + load<u32>(file + section) + offset
}

/** Checks the header, and looks up the file's labels. */
export function openFile(size: u32): void {
  fileSize = size
  // The version must be V3.2 or V3.3.
  if (size < HEADER_SIZE || (load<u32>(file, 4) | 0x01000000) !== 0x332e3356) giveUp()
  checkSection(STRUCTS, 12)
  checkSection(FIELDS, 12)
  checkSection(LABEL_TABLE, 16)
  checkSection(DATA, 1)
  checkSection(FIELD_RUNS, 1)
  checkSection(LIST_RUNS, 1)
  if (countOf(LABEL_TABLE) > MAX_LABELS) giveUp()
  for (let label: u32 = 0; label < countOf(LABEL_TABLE); label++) {
    store<u16>(LABELS + label * 2, ruledLabel(entryOf(LABEL_TABLE, label, 16)))
  }
}
