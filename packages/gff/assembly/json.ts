import { anyNumber, giveUp, jsonBase64, jsonString, NAME, PLAIN } from './host'
import { labelIndex, typeOf } from './names'
import { expectedLabel, follow, forgetRepeats, HEAD, lastType, noteLabel, remember, repeated, TAIL } from './repeats'
import {
  closeField,
  closeStruct,
  dataEnd,
  dataOf,
  finishFile,
  openField,
  openList,
  openStruct,
  pointAtData,
  startFile,
  structCount,
  structEntry,
  takeData,
  valueAddress,
  writeSize,
} from './tables'
import {
  byteAt,
  expect,
  expectByte,
  float,
  has,
  idNumber,
  integer,
  lastInteger,
  marksOf,
  marksOfUnprintable,
  QUOTE,
  space,
  typedInteger,
  unmarked,
  word,
} from './tokens'
import { DOUBLE, DWORD64, FLOAT, INT, LIST, LOC_STRING, RESREF, STRING, STRUCT, VOID } from './types'

const COMMA: u32 = 0x2c
const COLON: u32 = 0x3a
const BACKSLASH: u32 = 0x5c
const OPEN_BRACKET: u32 = 0x5b
const CLOSE_BRACKET: u32 = 0x5d
const OPEN_BRACE: u32 = 0x7b
const CLOSE_BRACE: u32 = 0x7d

const USUAL_COLON = u16(word(': '))
const OWN_KEY = u16(word('__'))
const ID_KEY = u32(word('"id"'))
const TYPE_KEY = word('"type": ')
const VALUE_KEY = word('"value":')
const STRUCT_ID_START = word('"__struc')
const STRUCT_ID_END = word('ruct_id"')

let nameLimit: usize = 0
let isLenient = false
let fileType: u32 = 0
/** Says whether the struct or localised string just read had its own id, which beats one written beside it. */
let hadId = false

/** Gives the address of the binary file. */
export function compileJson(start: usize, end: usize, longestName: usize, lenient: bool): usize {
  nameLimit = longestName
  isLenient = lenient
  fileType = 0
  forgetRepeats()
  startFile()
  const root = space(has(start, '\xef\xbb\xbf') ? start + 3 : start)
  if (space(readStruct(root, 0)) !== end || fileType === 0) giveUp()
  return finishFile(fileType)
}

/** Moves from the end of a key to its value. */
function colon(at: usize): usize {
  return load<u16>(at) === USUAL_COLON && byteAt(at + 2) > 0x20 ? at + 2 : otherColon(at)
}

function otherColon(at: usize): usize {
  return space(expectByte(space(at), COLON))
}

/** Moves from the end of a member to the next, or to `closer`. A trailing comma is allowed. */
function next(at: usize, closer: u32): usize {
  const hasComma = byteAt(at) === COMMA
  at = space(hasComma ? at + 1 : at)
  if (!hasComma && byteAt(at) !== closer) giveUp()
  return at
}

/** Counts up to 16 bytes that stand for themselves in a string. */
function plainLength(bytes: v128): usize {
  return unmarked(v128.or(v128.or(marksOf(bytes, QUOTE), marksOf(bytes, BACKSLASH)), marksOfUnprintable(bytes)))
}

function isStructId(at: usize): bool {
  return load<u64>(at) === STRUCT_ID_START && load<u64>(at, 5) === STRUCT_ID_END
}

function readStruct(at: usize, depth: i32): usize {
  const struct = openStruct(depth)
  let count: u32 = 0
  let id = -1
  let hasId = false
  for (at = space(expectByte(at, OPEN_BRACE)); byteAt(at) !== CLOSE_BRACE; ) {
    if (load<u16>(at, 1) !== OWN_KEY) {
      at = readField(at, depth)
      count++
    } else if (!hasId && isStructId(at)) {
      at = next(idNumber(colon(at + 13)), CLOSE_BRACE)
      id = lastInteger as i32
      hasId = true
    } else {
      if (depth > 0 || fileType !== 0) giveUp()
      at = next(readFileType(colon(expect(at, '"__data_type"'))), CLOSE_BRACE)
    }
  }
  closeStruct(struct, id, count)
  hadId = hasId
  return at + 1
}

/** A usual type has four letters, digits, underscores or spaces. */
function readFileType(at: usize): usize {
  const start = expectByte(at, QUOTE)
  for (at = start; at < start + 4; at++) {
    const byte = byteAt(at)
    if ((byte | 0x20) - 0x61 >= 26 && byte - 0x30 >= 10 && byte !== 0x5f && byte !== 0x20) giveUp()
  }
  fileType = load<u32>(start)
  return expectByte(at, QUOTE)
}

/** Reads a field, and moves to the next member or to the end of the struct. */
function readField(at: usize, depth: i32): usize {
  const label = expectedLabel()
  const size = repeated(label, HEAD, at)
  // More white space may follow this head than followed the last.
  if (size === 0 || byteAt(at + size) <= 0x20) return readNewField(at, depth)
  const type = lastType(label)
  follow(label)
  const field = openField(label, type)
  at = readValue(at + size, field, type, depth)
  closeField(field)
  const tail = repeated(label, TAIL, at)
  return tail === 0 ? readTail(at, field, label, type, 0) : at + tail - 1
}

/** Reads `"label": {"type": …, "value": …}`, with perhaps an id before the type or after the value. */
function readNewField(start: usize, depth: i32): usize {
  let at = expectByte(start, QUOTE)
  const length = plainLength(v128.load(at))
  const label = labelIndex(at, length)
  at = space(expectByte(colon(expectByte(at + length, QUOTE)), OPEN_BRACE))

  let idKey: usize = 0
  if (load<u64>(at) !== TYPE_KEY) {
    if (!has(at, '"type"')) {
      idKey = at
      at = next(readOuterId(at), CLOSE_BRACE)
    }
    expect(at, '"type"')
  }
  at = expectByte(colon(at + 6), QUOTE)
  const typeLength = unmarked(marksOf(v128.load(at), QUOTE)) + 1
  const type = typeOf(at, typeLength)
  at = space(expectByte(at + typeLength, COMMA))

  noteLabel(label, type)
  const field = openField(label, type)
  if (load<u64>(at) === VALUE_KEY || has(at, '"value"')) {
    at = colon(at + 7)
    remember(label, HEAD, start, idKey === 0 ? at - start : 0)
    at = readValue(at, field, type, depth)
  } else {
    remember(label, HEAD, start, 0)
    at = readBase64(at, field, type)
  }
  closeField(field)
  return readTail(at, field, label, type, idKey)
}

/** `idKey` is where an id stood before the type, or 0. */
function readTail(start: usize, field: u32, label: u32, type: i32, idKey: usize): usize {
  let at = start
  if (byteAt(at) === COMMA && idKey === 0) {
    idKey = space(at + 1)
    at = readOuterId(idKey)
  }
  if (idKey !== 0) applyOuterId(idKey, field, type)
  at = next(expectByte(space(at), CLOSE_BRACE), CLOSE_BRACE)
  // The character after it is kept too, since a tail without a comma holds only before a brace.
  if (idKey === 0) remember(label, TAIL, start, at + 1 - start)
  return at
}

function readValue(at: usize, field: u32, type: i32, depth: i32): usize {
  if (type <= INT) return typedInteger(at, type, valueAddress(field))
  if (type === FLOAT) return float(at, valueAddress(field))
  if (type === LIST) return readList(at, field, depth)
  if (type === STRUCT) {
    store<u32>(valueAddress(field), structCount)
    return readStruct(at, depth + 1)
  }
  pointAtData(field)
  if (type === RESREF) return readResref(at)
  if (type === STRING) return readString(at, PLAIN)
  if (type === LOC_STRING) return readLocString(at)
  if (type < DWORD64 || type > DOUBLE) giveUp()
  return at + anyNumber(at, type, takeData(8))
}

function readOuterId(at: usize): usize {
  if (load<u32>(at) === ID_KEY) return idNumber(colon(at + 4))
  if (!isStructId(at)) giveUp()
  return idNumber(colon(at + 13))
}

function applyOuterId(key: usize, field: u32, type: i32): void {
  if (type !== (load<u32>(key) === ID_KEY ? LOC_STRING : STRUCT)) giveUp()
  const target = type === STRUCT ? structEntry(load<u32>(valueAddress(field))) : dataOf(field) + 4
  if (hadId && (type === STRUCT || load<i32>(target) !== -1)) return
  readOuterId(key)
  if (lastInteger === -1) return
  // nasher ignores a struct's outer id, and prefers an outer strref to an inner -1.
  if (hadId || (type === STRUCT && isLenient)) giveUp()
  store<i32>(target, lastInteger as i32)
}

function readList(at: usize, field: u32, depth: i32): usize {
  openList(field)
  let count: u32 = 0
  for (at = space(expectByte(at, OPEN_BRACKET)); byteAt(at) !== CLOSE_BRACKET; count++) {
    at = next(readStruct(at, depth + 1), CLOSE_BRACKET)
  }
  store<u32>(valueAddress(field), count)
  return at + 1
}

function readResref(at: usize): usize {
  const start = takeData(1)
  at = copyString(at, NAME)
  if (dataEnd - start - 1 > nameLimit) giveUp()
  store<u8>(start, dataEnd - start - 1)
  return at
}

function readString(at: usize, language: f64): usize {
  const start = takeData(4)
  at = copyString(at, language)
  writeSize(start)
  return at
}

function readLocString(at: usize): usize {
  const start = takeData(12)
  let strref = -1
  let count: u32 = 0
  let hasId = false
  for (at = space(expectByte(at, OPEN_BRACE)); byteAt(at) !== CLOSE_BRACE; at = next(at, CLOSE_BRACE)) {
    if (!hasId && load<u32>(at) === ID_KEY) {
      at = idNumber(colon(at + 4))
      strref = lastInteger as i32
      hasId = true
      continue
    }
    at = expectByte(integer(expectByte(at, QUOTE), 0, 511), QUOTE)
    const language = lastInteger as u32
    for (let text = start + 12; text < dataEnd; text += 8 + load<u32>(text, 4)) {
      if (load<u32>(text) === language) giveUp()
    }
    store<u32>(takeData(4), language)
    at = readString(colon(at), language)
    count++
  }
  writeSize(start)
  store<i32>(start, strref, 4)
  store<u32>(start, count, 8)
  hadId = hasId
  return at + 1
}

function readBase64(at: usize, field: u32, type: i32): usize {
  if (type !== VOID) giveUp()
  const start = colon(expect(at, '"value64"'))
  const end = stringEnd(start)
  pointAtData(field)
  const size = takeData(4)
  takeData(jsonBase64(start, end, dataEnd))
  writeSize(size)
  return end
}

/** Adds a string's bytes to the field data. It copies 16 at a step, and then keeps those that were plain. */
function copyString(start: usize, language: f64): usize {
  let at = expectByte(start, QUOTE)
  let target = dataEnd
  while (true) {
    const bytes = v128.load(at)
    const length = plainLength(bytes)
    v128.store(target, bytes)
    at += length
    target += length
    if (length === 16) continue
    if (byteAt(at) === QUOTE) {
      takeData(target - dataEnd)
      return at + 1
    }
    const escaped = byteAt(at) === BACKSLASH ? unescaped(byteAt(at + 1)) : 0
    if (escaped === 0) break
    store<u8>(target++, escaped)
    at += 2
  }
  const end = stringEnd(start)
  takeData(jsonString(start, end, language, dataEnd))
  return end
}

/** Knows the usual escapes, and gives 0 for any other. */
function unescaped(letter: u32): u32 {
  if (letter === QUOTE || letter === BACKSLASH) return letter
  return letter === 0x6e ? 0x0a : letter === 0x72 ? 0x0d : letter === 0x74 ? 0x09 : 0
}

function stringEnd(start: usize): usize {
  let at = expectByte(start, QUOTE)
  while (byteAt(at) !== QUOTE) {
    if (byteAt(at) < 0x20) giveUp()
    at += byteAt(at) === BACKSLASH ? 2 : 1
  }
  return at + 1
}
