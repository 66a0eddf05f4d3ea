const { fround } = Math

export const MAX_STRING_BYTES = 0xffff

export function digitValue(byte: number): number {
  if (byte >= 48 && byte <= 57) return byte - 48
  const letter = byte | 32
  return letter >= 97 && letter <= 122 ? letter - 87 : 99
}

/** Wraps at 32 bits, as the official compiler does: `0xFFFFFFFF` is -1. */
export function integerValue(bytes: Buffer, start: number, end: number, radix: number): number {
  let value = 0
  for (let at = start; at < end; at++) value = (Math.imul(value, radix) + digitValue(bytes[at])) | 0
  return value
}

/**
 * Reads digit by digit in single precision, as the official compiler's output shows. The result is often not
 * the nearest float: `3.141592` comes out two steps low.
 */
export function floatValue(bytes: Buffer, start: number, end: number): number {
  let value = 0
  let at = start
  for (; at < end && bytes[at] !== 46; at++) value = fround(fround(value * 10) + (bytes[at] - 48))
  let weight = 1
  for (at++; at < end; at++) {
    weight = fround(weight / 10)
    value = fround(value + fround(weight * (bytes[at] - 48)))
  }
  return value
}

/**
 * Gives the stored value of a `const float`. The official compiler keeps it as text with six decimals, and reads that
 * text again at each use.
 */
export function asStoredConstant(value: number): number {
  // Of `inf`, `-inf` and `-nan`, only the sign is read.
  if (!Number.isFinite(value)) return value > 0 ? 0 : -0
  // A float times a million is exact in a double. Ties go to the even neighbour, as in C.
  const scaled = Math.abs(value) * 1e6
  const rounded = scaled % 1 === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled)
  const digits = BigInt(rounded).toString().padStart(7, '0')
  const text = Buffer.from(`${digits.slice(0, -6)}.${digits.slice(-6)}`)
  const stored = floatValue(text, 0, text.length)
  return value < 0 || Object.is(value, -0) ? -stored : stored
}

/** `\n` and `\xHH` are escapes, and any other backslash is dropped. Each character holds one byte. */
export function withEscapes(text: string): string {
  const replace = (_all: string, hex: string | undefined, other: string): string => {
    if (hex !== undefined) return String.fromCharCode(Number.parseInt(hex, 16) & 0xff)
    return other === 'n' ? '\n' : other
  }
  return text.replace(/\\(?:x(..)|(.?))/gs, replace)
}

/** Before NWN:EE only `\n` meant something, and each other backslash was dropped. Shipped NWN2 bytecode shows this. */
export function withOldEscapes(text: string): string {
  return text.replace(/\\(n?)/g, (_all: string, letter: string): string => letter && '\n')
}

const [P1, P2, P3, P4, P5] = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1]

function rotate(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits))
}

/** Computes XXH32 with seed 0, from its specification. The libraries for it load WebAssembly or a native module. */
function xxh32(bytes: Buffer): number {
  let at = 0
  let hash = P5
  if (bytes.length >= 16) {
    const lanes = [P1 + P2, P2, 0, -P1]
    for (; at + 16 <= bytes.length; at += 16) {
      for (let i = 0; i < 4; i++) {
        lanes[i] = Math.imul(rotate((lanes[i] + Math.imul(bytes.readInt32LE(at + i * 4), P2)) | 0, 13), P1)
      }
    }
    hash = rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18)
  }
  hash = (hash + bytes.length) | 0
  for (; at + 4 <= bytes.length; at += 4) {
    hash = Math.imul(rotate((hash + Math.imul(bytes.readInt32LE(at), P3)) | 0, 17), P4)
  }
  for (; at < bytes.length; at++) hash = Math.imul(rotate((hash + Math.imul(bytes[at], P5)) | 0, 11), P1)
  hash = Math.imul(hash ^ (hash >>> 15), P2)
  hash = Math.imul(hash ^ (hash >>> 13), P3)
  return hash ^ (hash >>> 16)
}

/** Computes the game's `HashString`, which `h"…"` and `case "…":` stand for. The empty string gives 0. */
export function hashString(text: string): number {
  return xxh32(Buffer.from(text, 'latin1')) ^ xxh32(Buffer.alloc(0))
}
