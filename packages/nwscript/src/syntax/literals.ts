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
 * Digit by digit in single precision, as the official compiler's output shows that it does. The result is often not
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
 * What becomes of a script's `const float`: the official compiler keeps it as text with six decimals, and reads that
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

/** The game's strings end at a NUL. */
export function untilNul(text: string): string {
  const nul = text.indexOf('\0')
  return nul < 0 ? text : text.slice(0, nul)
}

/** `\n` and `\xHH` mean something; a backslash before anything else is dropped. One byte to a character. */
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

export function withSingleQuotes(text: string): string {
  return text.replaceAll('""', '"')
}
