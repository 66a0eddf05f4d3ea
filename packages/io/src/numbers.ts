/** A NaN other than the usual one is kept as its bits, because a JavaScript number need not keep them. */
export type ExactFloat = number | `nan(0x${string})`

export const USUAL_NAN_32 = 0x7fc00000
export const USUAL_NAN_64 = 0x7ff8000000000000n

/** Gives the value for the bits of a NaN of either width. */
export function nanOf(bits: bigint): ExactFloat {
  return bits === BigInt(USUAL_NAN_32) || bits === USUAL_NAN_64 ? Number.NaN : `nan(0x${bits.toString(16)})`
}

export type FloatType = 'float' | 'double'

/** Each range includes both ends. An `id` is unsigned in the file, but some tools print it signed. */
export const INTEGER_RANGES = {
  byte: [0, 0xff],
  char: [-0x80, 0x7f],
  word: [0, 0xffff],
  short: [-0x8000, 0x7fff],
  dword: [0, 0xffffffff],
  int: [-0x80000000, 0x7fffffff],
  dword64: [0n, 2n ** 64n - 1n],
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
  id: [-0x80000000, 0xffffffff],
} as const

export type IntegerType = keyof typeof INTEGER_RANGES

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i
/** A NaN has all exponent bits set, and is not one of the two infinities. */
const NAN_BITS: Readonly<Record<FloatType, RegExp>> = {
  float: /^nan\((0x[7f]f(?!800000)[89a-f][\da-f]{5})\)$/,
  double: /^nan\((0x[7f]ff(?!0{13})[\da-f]{13})\)$/,
}
const SPECIALS: ReadonlyMap<string, number> = new Map([
  ['nan', Number.NaN],
  ['inf', Number.POSITIVE_INFINITY],
  ['-inf', Number.NEGATIVE_INFINITY],
  ['infinity', Number.POSITIVE_INFINITY],
  ['-infinity', Number.NEGATIVE_INFINITY],
])

/** A float is rounded to a double first, as the other tools do; their output depends on it in rare cases. */
export function parseReal(text: string, type: FloatType): ExactFloat | 'too-large' | undefined {
  if (DECIMAL.test(text)) {
    const value = type === 'float' ? Math.fround(Number(text)) : Number(text)
    return Number.isFinite(value) ? value : 'too-large'
  }
  const lower = text.toLowerCase()
  // C prints "-nan" for a NaN whose sign bit is set.
  if (lower === '-nan') return type === 'float' ? 'nan(0xffc00000)' : 'nan(0xfff8000000000000)'
  const bits = NAN_BITS[type].exec(lower)
  return bits ? nanOf(BigInt(bits[1])) : SPECIALS.get(lower)
}

/** Gives the name of a value that has no digits. */
export function specialName(value: ExactFloat): string | undefined {
  if (typeof value === 'string') return value
  if (Number.isFinite(value)) return undefined
  return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf'
}

/** Prints the given number of decimals if that reads back as the value, and else the fewest digits that do. */
export function formatFixed(value: ExactFloat, type: FloatType, decimals: number): string {
  const name = specialName(value)
  if (name !== undefined) return name
  const size = Math.abs(value as number)
  let text = formatRounded(size, decimals)
  for (let digits = 1; parseReal(text, type) !== size && digits <= 17; digits++) {
    text = String(Number(size.toPrecision(digits)))
  }
  return signOf(value as number) + text
}

/** Prints as C's `%.*f` does. The other tools lose digits in this way. */
export function formatRounded(value: ExactFloat, decimals: number): string {
  if (typeof value === 'string') return /^nan\(0xf/.test(value) ? '-nan' : 'nan'
  const name = specialName(value)
  if (name !== undefined) return name
  const size = Math.abs(value)
  if (size >= 1e21) return `${signOf(value)}${BigInt(size)}.${'0'.repeat(decimals)}`
  const isTie = (size * 2 ** (decimals + 1)) % 2 === 1
  const cut = isTie ? size.toFixed(decimals + 1).slice(0, -1) : ''
  return signOf(value) + (/[02468]\.?$/.test(cut) ? cut : size.toFixed(decimals))
}

/** Prints as nwn_gff does: C's `%.16g`, with `.0` if whole. A double that this would change gets its 17th digit. */
export function formatGeneral(value: number, type: FloatType): string {
  const size = Math.abs(value)
  if (Number.isInteger(size) && size < 1e15) return `${signOf(value)}${size}.0`
  const plain = size >= 1e-4 && size < 1e15 ? size.toPrecision(17) : ''
  // Unless the 17th digit is a 5, it says by itself how the 16th is rounded.
  const text =
    plain && !plain.endsWith('5') ? size.toPrecision(16).replace(/(?<!\.)0+$/, '') : layOut(sixteenDigits(size))
  return signOf(value) + (type === 'float' || Number(text) === size ? text : layOut(size.toExponential()))
}

function signOf(value: number): string {
  return value < 0 || Object.is(value, -0) ? '-' : ''
}

/** C rounds an exact tie to even and JavaScript away from zero. Such ties are common among floats. */
function sixteenDigits(size: number): string {
  const seventeen = size.toExponential(16)
  const tieToKeep = /[02468]5e/.test(seventeen) && /^.{17}50+e/.test(size.toExponential(60))
  return tieToKeep ? seventeen.replace('5e', 'e') : size.toExponential(15)
}

function layOut(exponential: string): string {
  const [mantissa, power] = exponential.split('e')
  const exponent = Number(power)
  const digits = mantissa.replace('.', '').replace(/0+$/, '')
  if (exponent < -4 || exponent >= 16) {
    return `${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}e${power[0]}${power.slice(1).padStart(2, '0')}`
  }
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`
  return `${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || '0'}`
}

/** Rounds as C's `printf` does: an exact tie goes to the even digit, and the sign of zero is kept. */
export function roundDecimals(value: number, decimals: number): number {
  return Number.isFinite(value) ? Number(formatRounded(value, decimals)) : value
}
