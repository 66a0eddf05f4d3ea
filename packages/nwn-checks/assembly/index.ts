// This folder is AssemblyScript, which `npm run build` compiles to WebAssembly. It walks a binary GFF file where it
// lies, and lists what the rules say are names. `src/gff/scan.ts` runs it. It gives up on whatever is damaged or odd.
import {
  bytesOf,
  countOf,
  DATA,
  DEPTH_LIMIT,
  entryOf,
  FIELD_RUNS,
  FIELDS,
  LABEL_TABLE,
  LABELS,
  LIST_RUNS,
  openFile,
  STRUCTS,
} from './file'
import { giveUp } from './host'
import { addNumber, addPair, addText, forgetMentions } from './mentions'
import {
  HOLDS_STRUCTS,
  NAMES_PAIR,
  NAMES_RESOURCE,
  NAMES_ROW,
  NO_RULE,
  pairAt,
  ruleAt,
  STRREF_KIND,
  subjectOf,
  wayOf,
} from './rules'

export { checkFields } from './fields'
export { reserve } from './file'
export { mentions, mentionsEnd, texts, textsEnd } from './mentions'
export { addLabel, addPairRule, addRule } from './rules'

// These are the ids of `GFF_TYPES`.
const BYTE: u32 = 0
const WORD: u32 = 2
const DWORD: u32 = 4
const INT: u32 = 5
const STRING: u32 = 10
const RESREF: u32 = 11
const LOC_STRING: u32 = 12
const STRUCT: u32 = 14
const LIST: u32 = 15

/** A usual file uses each struct and field once. Counting them down also ends a cycle. */
let itemsLeft: u32 = 0

export function scan(size: u32, shape: u32): void {
  openFile(size)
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
    else if (wayOf(rule) === NAMES_RESOURCE) addName(type, value, subjectOf(rule), false, 0)
    else if (wayOf(rule) !== NAMES_PAIR) giveUp()
    else addName(type, value, subjectOf(rule), true, numberOfPair(pairAt(subjectOf(rule)), run, count, depth))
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

/** Gives the first of a struct's fields that has this label, or 0. */
function fieldIn(run: usize, count: u32, wanted: u32): usize {
  for (let at = run; wanted !== 0 && at < run + count * 4; at += 4) {
    const field = entryOf(FIELDS, load<u32>(at), 12)
    const label = load<u32>(field, 4)
    if (label >= countOf(LABEL_TABLE)) giveUp()
    if (load<u16>(LABELS + label * 2) === wanted) return field
  }
  return 0
}

/** This follows `visitPair`. */
function numberOfPair(pair: usize, run: usize, count: u32, depth: i32): u32 {
  const unless = fieldIn(run, count, load<u16>(pair, 2))
  if (unless !== 0 && sizeOfName(load<u32>(unless), load<u32>(unless, 8)) > 0) return u32.MAX_VALUE
  const field = fieldIn(run, count, load<u16>(pair))
  if (field === 0 || (depth === 0 && load<bool>(pair, 4))) return u32.MAX_VALUE
  const type = load<u32>(field)
  if (type === BYTE) return load<u8>(field, 8)
  if (type === WORD) return load<u16>(field, 8)
  return type === DWORD || type === INT ? load<u32>(field, 8) : u32.MAX_VALUE
}

function sizeOfName(type: u32, offset: u32): u32 {
  if (type === RESREF) return load<u8>(bytesOf(DATA, offset, 1))
  return type === STRING ? load<u32>(bytesOf(DATA, offset, 4)) : 0
}

function addName(type: u32, offset: u32, kind: u32, isPair: bool, number: u32): void {
  const size = sizeOfName(type, offset)
  if (size === 0) return
  const text = bytesOf(DATA, offset + (type === RESREF ? 1 : 4), size)
  if (isPair) addPair(kind, text, size, number)
  else addText(kind, text, size)
}
