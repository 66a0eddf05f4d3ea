// Reads what JSON and XML have in common: white space, fixed words and numbers.
import { anyNumber, giveUp } from './host'
import { FLOAT } from './types'

export const QUOTE: u32 = 0x22
const SPACE: u32 = 0x20
const MINUS: u32 = 0x2d
const POINT: u32 = 0x2e
const ZERO: u32 = 0x30

/** Holds the lowest and the highest value of each type up to `int`, in the order of their ids. */
const RANGES = memory.data<i64>([0, 255, -128, 127, 0, 65535, -32768, 32767, 0, 4294967295, -2147483648, 2147483647])
const MAX_POWER: i32 = 63
const POWERS_OF_TEN = memory.data((MAX_POWER + 1) * 8, 8)
for (let index = 0, power = 1.0; index <= MAX_POWER; index++, power *= 10) store<f64>(POWERS_OF_TEN + index * 8, power)

/** This is the integer that was read last. */
export let lastInteger: i64 = 0

export function byteAt(at: usize): u32 {
  return load<u8>(at)
}

/** Marks each of 16 bytes that is this character. */
export function marksOf(bytes: v128, character: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(character as i8))
}

/** Marks each of 16 bytes that is not printable ASCII. Adding 1 makes DEL negative, as the bytes above it are. */
export function marksOfUnprintable(bytes: v128): v128 {
  return i8x16.lt_s(i8x16.add(bytes, i8x16.splat(1)), i8x16.splat(0x21))
}

/** Counts the bytes before the first mark, which is 16 if there is none. */
export function unmarked(marks: v128): usize {
  return ctz(i8x16.bitmask(marks) | 0x10000)
}

/** Most of a file is a line break and then indentation, which is passed 32 bytes at a step. */
export function space(at: usize): usize {
  if (byteAt(at) === 0x0d) at++
  if (byteAt(at) === 0x0a) {
    const first = i8x16.bitmask(marksOf(v128.load(at, 1), SPACE))
    const second = i8x16.bitmask(marksOf(v128.load(at, 17), SPACE))
    at += 1 + ctz(~(first | (second << 16)))
  }
  return byteAt(at) > SPACE ? at : otherSpace(at)
}

function otherSpace(at: usize): usize {
  let byte = byteAt(at)
  while (byte === SPACE || byte === 0x09 || byte === 0x0a || byte === 0x0d) byte = byteAt(++at)
  return at
}

/** Says whether `text` stands at `at`. */
export function has(at: usize, text: string): bool {
  for (let index = 0; index < text.length; index++) if (byteAt(at + index) !== text.charCodeAt(index)) return false
  return true
}

export function expect(at: usize, text: string): usize {
  if (!has(at, text)) giveUp()
  return at + text.length
}

export function expectByte(at: usize, byte: u32): usize {
  if (byteAt(at) !== byte) giveUp()
  return at + 1
}

/** Gives what a load of up to eight characters gives. Comparing that is faster than `has`. */
export function word(text: string): u64 {
  let value: u64 = 0
  for (let index = text.length - 1; index >= 0; index--) value = (value << 8) | text.charCodeAt(index)
  return value
}

/** Any other character gives more than 9. */
function digitAt(at: usize): u32 {
  return byteAt(at) - ZERO
}

/** This stops at a fraction or an exponent, and the caller then gives up on the file. */
export function integer(at: usize, low: i64, high: i64): usize {
  const isNegative = byteAt(at) === MINUS
  if (isNegative) at++
  const first = at
  let value: i64 = digitAt(at++)
  if (value > 9) giveUp()
  if (value !== 0) while (digitAt(at) <= 9) value = value * 10 + digitAt(at++)
  if (isNegative) value = -value
  if (at - first > 10 || value < low || value > high) giveUp()
  lastInteger = value
  return at
}

/** Reads a struct's id or a strref, which may be written with a sign or without. */
export function idNumber(at: usize): usize {
  return integer(at, i32.MIN_VALUE, u32.MAX_VALUE)
}

export function typedInteger(at: usize, type: i32, target: usize): usize {
  at = integer(at, load<i64>(RANGES + type * 16), load<i64>(RANGES + type * 16, 8))
  store<i32>(target, lastInteger as i32)
  return at
}

/** Writes exactly `Math.fround(Number(text))`. */
export function float(start: usize, target: usize): usize {
  const isNegative = byteAt(start) === MINUS
  const first = isNegative ? start + 1 : start
  let at = first
  let digits: u64 = 0
  let power = 0
  while (digitAt(at) <= 9) digits = digits * 10 + digitAt(at++)
  if (at === first || (byteAt(first) === ZERO && at > first + 1)) giveUp()
  if (byteAt(at) === POINT) {
    at++
    for (; digitAt(at) <= 9; power--) digits = digits * 10 + digitAt(at++)
    if (power === 0) giveUp()
  }
  // More than 19 digits may have overflowed. A first zero does not count, and nor does the point.
  const hasOverflowed = at - first > 19 + usize(power < 0) + usize(byteAt(first) === ZERO)
  if ((byteAt(at) | 0x20) === 0x65 && byteAt(at + 1) === MINUS && digitAt(at + 2) <= 9) {
    let exponent = 0
    for (at += 2; digitAt(at) <= 9; at++) exponent = min(exponent * 10 + digitAt(at), 1000)
    power -= exponent
  }
  if (!hasOverflowed && -power <= MAX_POWER && (byteAt(at) | 0x20) !== 0x65) {
    // The quotient is off by a few parts in 10^15. If all that is within 10^-14 of it rounds to one float, that float
    // is right.
    const near = f64(digits) / load<f64>(POWERS_OF_TEN - power * 8)
    const value = f32(near * (1 - 1e-14))
    if (value === f32(near * (1 + 1e-14))) {
      store<f32>(target, isNegative ? -value : value)
      return at
    }
  }
  return start + anyNumber(start, FLOAT, target)
}
