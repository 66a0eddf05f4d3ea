// Holds each field of a file to its schema. `src/structure/survey.ts` runs this in an instance of its own, whose rules
// are those schemas. It lists the fields that do not fit, and the values of the few that the checks look at.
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
import { mentions } from './mentions'
import { ruleAt, subjectOf, wayOf } from './rules'

const RESREF: u32 = 11
const STRUCT: u32 = 14
const LIST: u32 = 15

// A rule's way has these bits. Its subject has a bit for each allowed type, and above those the shape of what it holds.
const IS_WATCHED: u32 = 2
const HOLDS_STRUCTS: u32 = 4
const TYPE_BITS: u32 = 16

/** An entry with one of these in place of its type has the address of a label, or nothing, as its value. */
const UNKNOWN_LABEL: u32 = 254
const WRONG_TYPE: u32 = 255

let itemsLeft: u32 = 0
let end: usize = 0
/** These say under which field of the root the walk is, and in which of its items. */
let topLabel: u32 = 0
let topItem: u32 = 0

/** Gives the end of the entries, which start at `mentions`. Each has four words, so they fit where mentions would. */
export function checkFields(size: u32, shape: u32): usize {
  openFile(size)
  itemsLeft = countOf(STRUCTS) + countOf(FIELDS)
  end = mentions
  checkStruct(0, shape, 0)
  return end
}

function add(shape: u32, label: u32, type: u32, value: u32): void {
  store<u8>(end, type)
  store<u8>(end, shape, 1)
  store<u16>(end, label, 2)
  store<u32>(end, topLabel, 4)
  store<u32>(end, topItem, 8)
  store<u32>(end, value, 12)
  end += 16
}

function checkStruct(struct: u32, shape: u32, depth: i32): void {
  const entry = entryOf(STRUCTS, struct, 12)
  const count = load<u32>(entry, 8)
  if (depth > DEPTH_LIMIT || count >= itemsLeft) giveUp()
  itemsLeft -= count + 1
  const run = count > 1 ? bytesOf(FIELD_RUNS, load<u32>(entry, 4), u64(count) * 4) : entry + 4
  for (let at = run; at < run + count * 4; at += 4) {
    const field = entryOf(FIELDS, load<u32>(at), 12)
    const type = load<u32>(field)
    const text = entryOf(LABEL_TABLE, load<u32>(field, 4), 16)
    const label: u32 = load<u16>(LABELS + load<u32>(field, 4) * 2)
    const value = load<u32>(field, 8)
    const rule = ruleAt(shape, label)
    if (depth === 0) {
      topLabel = label
      topItem = 0
    }
    if (wayOf(rule) === 0) add(shape, 0, UNKNOWN_LABEL, u32(text))
    else if (type >= TYPE_BITS || (subjectOf(rule) & (1 << type)) === 0) add(shape, label, WRONG_TYPE, 0)
    else {
      if (wayOf(rule) & IS_WATCHED) add(shape, label, type, watchedValue(type, value))
      if (wayOf(rule) & HOLDS_STRUCTS) checkInside(type, value, subjectOf(rule) >> TYPE_BITS, depth)
    }
  }
}

/** Gives the length of a list, the address of a resref, or else the word in the field's entry. */
function watchedValue(type: u32, value: u32): u32 {
  if (type === LIST) return load<u32>(bytesOf(LIST_RUNS, value, 4))
  return type === RESREF ? u32(bytesOf(DATA, value, 1 + u64(load<u8>(bytesOf(DATA, value, 1))))) : value
}

function checkInside(type: u32, value: u32, shape: u32, depth: i32): void {
  if (type === STRUCT) checkStruct(value, shape, depth + 1)
  if (type !== LIST) return
  const count = load<u32>(bytesOf(LIST_RUNS, value, 4))
  const items = bytesOf(LIST_RUNS, value + 4, u64(count) * 4)
  for (let index: u32 = 0; index < count; index++) {
    if (depth === 0) topItem = index
    checkStruct(load<u32>(items + index * 4), shape, depth + 1)
  }
}
