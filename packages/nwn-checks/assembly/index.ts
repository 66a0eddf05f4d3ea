// This folder is AssemblyScript, which `npm run build` compiles to WebAssembly. It walks a binary GFF file where it
// lies, and lists what the rules say are names. `src/gff/scan.ts` runs it. It gives up on whatever is damaged or odd.
import { giveUp } from './host'
import { addNumber, addText, forgetMentions, reserveMentions } from './mentions'
import { HOLDS_STRUCTS, NAMES_ROW, NO_RULE, ruleAt, ruledLabel, STRREF_KIND, subjectOf, wayOf } from './rules'

export { mentions, mentionsEnd, texts, textsEnd } from './mentions'
export { addLabel, addRule } from './rules'

// These are the ids of `GFF_TYPES`.
const DWORD: u32 = 4
const INT: u32 = 5
const STRING: u32 = 10
const RESREF: u32 = 11
const LOC_STRING: u32 = 12
const STRUCT: u32 = 14
const LIST: u32 = 15

const HEADER_SIZE: u32 = 56
const DEPTH_LIMIT: i32 = 100
const MAX_LABELS: u32 = 2048
const PAGE: usize = 0x10000
/** Holds what `ruledLabel` gives for each label of the file. */
const LABELS = memory.data(MAX_LABELS * 2, 2)

let file: usize = 0
let fileSize: u32 = 0
/** A usual file uses each struct and field once. Counting them down also ends a cycle. */
let itemsLeft: u32 = 0

/** Makes room for files of this length, and gives the address for them, or 0. */
export function reserve(capacity: usize): usize {
  file = memory.size() * PAGE
  const end = reserveMentions(file + capacity + PAGE, capacity)
  return memory.grow(i32((end - file) / PAGE) + 1) < 0 ? 0 : file
}

// These are the places in the header where each section's offset stands. Its count follows.
const STRUCTS: usize = 8
const FIELDS: usize = 16
const LABEL_TABLE: usize = 24
const DATA: usize = 32
const FIELD_RUNS: usize = 40
const LIST_RUNS: usize = 48

function countOf(section: usize): u32 {
  return load<u32>(file + section, 4)
}

function checkSection(section: usize, unit: u64): void {
  if (u64(load<u32>(file + section)) + u64(countOf(section)) * unit > fileSize) giveUp()
}

/** Gives the address of an entry in a table. */
function entryOf(section: usize, index: u32, unit: u32): usize {
  if (index >= countOf(section)) giveUp()
  return file + load<u32>(file + section) + index * unit
}

/** Gives the address of bytes in a section, and checks that `size` are there. */
function bytesOf(section: usize, offset: u32, size: u64): usize {
  if (u64(offset) + size > countOf(section)) giveUp()
  return file + load<u32>(file + section) + offset
}

export function scan(size: u32, shape: u32): void {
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
  itemsLeft = countOf(STRUCTS) + countOf(FIELDS)
  forgetMentions()
  walkStruct(0, shape, 0)
}

function walkStruct(struct: u32, shape: u32, depth: i32): void {
  const entry = entryOf(STRUCTS, struct, 12)
  const count = load<u32>(entry, 8)
  if (depth > DEPTH_LIMIT || count >= itemsLeft) giveUp()
  itemsLeft -= count + 1
  const run = count > 1 ? bytesOf(FIELD_RUNS, load<u32>(entry, 4), u64(count) * 4) : entry + 4
  for (let at = run; at < run + count * 4; at += 4) {
    const field = entryOf(FIELDS, load<u32>(at), 12)
    const type = load<u32>(field)
    const label = load<u32>(field, 4)
    const value = load<u32>(field, 8)
    if (type === LOC_STRING) {
      // A string with text of its own never falls back on its strref.
      const string = bytesOf(DATA, value, 12)
      if (load<i32>(string, 4) !== -1 && load<u32>(string, 8) === 0) addNumber(STRREF_KIND, load<u32>(string, 4))
      continue
    }
    if (label >= countOf(LABEL_TABLE)) giveUp()
    const rule = ruleAt(shape, load<u16>(LABELS + label * 2))
    if (rule === NO_RULE) continue
    if (wayOf(rule) === HOLDS_STRUCTS) walkInto(type, value, subjectOf(rule), depth + 1)
    else if (wayOf(rule) === NAMES_ROW) addRow(type, value, subjectOf(rule))
    else addName(type, value, subjectOf(rule))
  }
}

function walkInto(type: u32, value: u32, shape: u32, depth: i32): void {
  if (type === STRUCT) walkStruct(value, shape, depth)
  if (type !== LIST) return
  const count = load<u32>(bytesOf(LIST_RUNS, value, 4))
  const items = bytesOf(LIST_RUNS, value + 4, u64(count) * 4)
  for (let at = items; at < items + count * 4; at += 4) walkStruct(load<u32>(at), shape, depth)
}

/** The types up to `int` have 8, 16 and 32 bits, each without a sign and with one. This follows `isRow`. */
function addRow(type: u32, value: u32, kind: u32): void {
  if (type > INT) return
  const allOnes: u32 = type >= DWORD ? u32.MAX_VALUE : type >= 2 ? 0xffff : 0xff
  const highest = type & 1 ? allOnes >> 1 : allOnes - 1
  if ((value & allOnes) <= highest) addNumber(kind, value & allOnes)
}

function addName(type: u32, offset: u32, kind: u32): void {
  if (type !== RESREF && type !== STRING) return
  const width: u32 = type === RESREF ? 1 : 4
  const start = bytesOf(DATA, offset, width)
  const size: u32 = type === RESREF ? load<u8>(start) : load<u32>(start)
  if (size > 0) addText(kind, bytesOf(DATA, offset + width, size), size)
}
