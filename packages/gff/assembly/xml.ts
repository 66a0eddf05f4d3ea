// Reads XML as gff2xml lays it out.
import { checkLanguage, giveUp, NAME, PLAIN, xmlBase64, xmlComment, xmlText } from './host'
import { labelIndex, typeOf } from './names'
import {
  closeField,
  closeStruct,
  dataEnd,
  finishFile,
  openField,
  openList,
  openStruct,
  pointAtData,
  startFile,
  structCount,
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
  lastInteger,
  marksOf,
  marksOfUnprintable,
  QUOTE,
  space,
  typedInteger,
  unmarked,
} from './tokens'
import { FLOAT, INT, LIST, LOC_STRING, RESREF, STRING, STRUCT, VOID } from './types'

const SPACE: u32 = 0x20
const EXCLAMATION: u32 = 0x21
const AMPERSAND: u32 = 0x26
const SLASH: u32 = 0x2f
const LESS: u32 = 0x3c
const GREATER: u32 = 0x3e

let nameLimit: usize = 0

/** Starts after the tag `<gff3>`, which the host has read. It gives the address of the binary file. */
export function compileXml(start: usize, end: usize, longestName: usize, fileType: u32): usize {
  nameLimit = longestName
  startFile()
  const afterRoot = readStruct(expect(space(start), '<struct'), 0)
  if (space(expect(gap(afterRoot), '</gff3>')) !== end) giveUp()
  return finishFile(fileType)
}

/** Passes white space and comments. */
function gap(at: usize): usize {
  at = space(at)
  while (byteAt(at + 1) === EXCLAMATION) {
    let end = expect(at, '<!--')
    while (!has(end, '--')) if (byteAt(end++) === 0) giveUp()
    xmlComment(at, end)
    at = space(expect(end, '-->'))
  }
  return at
}

/** Marks each of 16 bytes that does not stand for itself. */
function marksOfSpecial(bytes: v128): v128 {
  const brackets = v128.or(marksOf(bytes, LESS), marksOf(bytes, GREATER))
  return v128.or(v128.or(brackets, marksOf(bytes, AMPERSAND)), marksOfUnprintable(bytes))
}

function readNumberAttribute(at: usize, start: string): usize {
  return expectByte(idNumber(expect(at, start)), QUOTE)
}

/** Starts after the element's name and label. */
function readStruct(at: usize, depth: i32): usize {
  const struct = openStruct(depth)
  let id = depth === 0 ? -1 : 0
  if (byteAt(at) === SPACE) {
    at = readNumberAttribute(at, ' id="')
    id = lastInteger as i32
  }
  const isEmpty = byteAt(at) !== GREATER
  let count: u32 = 0
  if (!isEmpty) for (at = gap(at + 1); byteAt(at + 1) !== SLASH; count++) at = gap(readField(at, depth))
  closeStruct(struct, id, count)
  return expect(at, isEmpty ? '/>' : '</struct>')
}

function readField(start: usize, depth: i32): usize {
  const name = expectByte(start, LESS)
  const nameLength = unmarked(marksOf(v128.load(name), SPACE))
  const type = typeOf(name, nameLength + 1)
  let at = expect(name + nameLength, ' label="')
  const length = unmarked(v128.or(marksOf(v128.load(at), QUOTE), marksOfSpecial(v128.load(at))))
  const field = openField(labelIndex(at, length), type)
  at = expectByte(at + length, QUOTE)

  if (type === LIST) {
    at = readList(at, field, depth)
  } else if (type === STRUCT) {
    store<u32>(valueAddress(field), structCount)
    at = readStruct(at, depth + 1)
  } else if (type === LOC_STRING) {
    pointAtData(field)
    at = readLocString(at)
  } else {
    at = expectByte(expectByte(readContent(at, field, type), LESS), SLASH)
    for (let index: usize = 0; index < nameLength; index++) at = expectByte(at, byteAt(name + index))
    at = expectByte(at, GREATER)
  }
  closeField(field)
  return at
}

/** Reads an element that holds no other, up to its closing tag. */
function readContent(at: usize, field: u32, type: i32): usize {
  if (type <= INT) return typedInteger(expectByte(at, GREATER), type, valueAddress(field))
  if (type === FLOAT) return float(expectByte(at, GREATER), valueAddress(field))
  pointAtData(field)
  if (type === STRING) return readString(at, PLAIN)
  if (type === VOID) return readBase64(expectByte(at, GREATER))
  if (type !== RESREF) giveUp()
  const start = takeData(1)
  at = copyText(expectByte(at, GREATER), NAME)
  if (dataEnd - start - 1 > nameLimit) giveUp()
  store<u8>(start, dataEnd - start - 1)
  return at
}

function readList(at: usize, field: u32, depth: i32): usize {
  openList(field)
  const isEmpty = byteAt(at) !== GREATER
  let count: u32 = 0
  if (!isEmpty) {
    for (at = gap(at + 1); byteAt(at + 1) !== SLASH; count++) at = gap(readStruct(expect(at, '<struct'), depth + 1))
  }
  store<u32>(valueAddress(field), count)
  return expect(at, isEmpty ? '/>' : '</list>')
}

function readLocString(at: usize): usize {
  const start = takeData(12)
  at = readNumberAttribute(at, ' strref="')
  store<i32>(start, lastInteger as i32, 4)
  const isEmpty = byteAt(at) !== GREATER
  let count: u32 = 0
  if (!isEmpty) {
    for (at = gap(at + 1); byteAt(at + 1) !== SLASH; count++) {
      at = readNumberAttribute(at, '<string language="')
      const language = lastInteger as u32
      checkLanguage(language)
      store<u32>(takeData(4), language)
      at = gap(expect(readString(at, language), '</string>'))
    }
  }
  writeSize(start)
  store<u32>(start, count, 8)
  return expect(at, isEmpty ? '/>' : '</locstring>')
}

/** Reads a string up to its closing tag. It starts at the `>`, or at the attribute `base64`. */
function readString(at: usize, language: f64): usize {
  if (byteAt(at) !== GREATER) return readBase64(expect(at, ' base64="true">'))
  const start = takeData(4)
  at = copyText(at + 1, language)
  writeSize(start)
  return at
}

function readBase64(start: usize): usize {
  const end = textEnd(start)
  const size = takeData(4)
  takeData(xmlBase64(start, end, dataEnd))
  writeSize(size)
  return end
}

/** Adds a text's bytes to the field data. It copies 16 at a step, and then keeps those that were plain. */
function copyText(start: usize, language: f64): usize {
  let end = start
  for (let length: usize = 16; length === 16; end += length) {
    v128.store(dataEnd + (end - start), v128.load(end))
    length = unmarked(marksOfSpecial(v128.load(end)))
  }
  const isPlain = byteAt(end) === LESS
  end = textEnd(end)
  takeData(isPlain ? end - start : xmlText(start, end, language, dataEnd))
  return end
}

function textEnd(at: usize): usize {
  while (byteAt(at) !== LESS) if (byteAt(at++) === 0) giveUp()
  return at
}
