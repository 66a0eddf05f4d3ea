// The list of what a file names. A file repeats a few names thousands of times, so most repeats are dropped here. The
// host drops the rest.
import { giveUp } from './host'
import { hashOf, padded } from './rules'

const SLOTS: u32 = 4096
/** A slot has the last mention with its hash: 16 bytes of text or number, its kind and size, and its file's count. */
const RECENT = memory.data(SLOTS * 32, 16)
let fileCount: u64 = 0

/** A mention has three words: its kind, the size of its text, and its number if that size is 0 or it is a pair. */
export let mentions: usize = 0
export let mentionsEnd: usize = 0
/** The texts follow each other here. */
export let texts: usize = 0
export let textsEnd: usize = 0
let textsLimit: usize = 0

/** No more fields are visited than the file has entries in its two tables, of 12 bytes each. This gives the end. */
export function reserveMentions(start: usize, capacity: usize): usize {
  mentions = start
  texts = mentions + capacity * 2
  textsLimit = texts + capacity
  return textsLimit
}

export function forgetMentions(): void {
  fileCount++
  mentionsEnd = mentions
  textsEnd = texts
}

function isRepeat(kind: u32, size: u32, name: v128): bool {
  const slot = RECENT + ((hashOf(name) + kind * 61) % SLOTS) * 32
  const key = (u64(kind) << 32) | size
  const isSameName = !v128.any_true(v128.xor(name, v128.load(slot)))
  if (isSameName && load<u64>(slot, 16) === key && load<u64>(slot, 24) === fileCount) return true
  v128.store(slot, name)
  store<u64>(slot, key, 16)
  store<u64>(slot, fileCount, 24)
  return false
}

function add(kind: u32, size: u32, value: u32): void {
  store<u32>(mentionsEnd, kind)
  store<u32>(mentionsEnd, size, 4)
  store<u32>(mentionsEnd, value, 8)
  mentionsEnd += 12
}

export function addNumber(kind: u32, value: u32): void {
  if (!isRepeat(kind, 0, i32x4.splat(value))) add(kind, 0, value)
}

export function addText(kind: u32, at: usize, size: u32): void {
  if (size <= 16 && isRepeat(kind, size, padded(at, size))) return
  addPair(kind, at, size, 0)
}

export function addPair(kind: u32, at: usize, size: u32, value: u32): void {
  // Fields can share a string, so the texts could outgrow the file.
  if (size > textsLimit - textsEnd) giveUp()
  memory.copy(textsEnd, at, size)
  textsEnd += size
  add(kind, size, value)
}
