// Turns the text of a value in changes.ini into the value of a GFF field.
import { InputError, quoted } from '@modbuild/contract'
import type { GffField } from '@modbuild/gff'
import type { Encoding } from '@modbuild/io'
import { FIELD_TYPES, withLineBreaks } from './instructions/model.ts'

type FieldType = GffField['type']

const BITS: Readonly<Partial<Record<FieldType, number>>> = {
  byte: 8,
  char: -8,
  word: 16,
  short: -16,
  dword: 32,
  strref: 32,
  int: -32,
  dword64: 64,
  int64: -64,
}

function wholeNumber(text: string, bits: number): bigint | undefined {
  if (!/^([-+]?\d{1,20}([.,]0*)?)?$/.test(text)) return undefined
  const number = BigInt(text.replace(/[.,].*/, ''))
  const width = Math.abs(bits)
  // Editors show the highest number of an unsigned type as -1, and that of a char as 255.
  if (number < -(1n << BigInt(width - 1)) || number >= 1n << BigInt(bits < -8 ? width - 1 : width)) return undefined
  if (bits > 0 && number < -1n) return undefined
  return bits < 0 ? BigInt.asIntN(width, number) : BigInt.asUintN(width, number)
}

/** ChangeEdit writes the decimal comma of its user's Windows. */
function fraction(text: string): number | undefined {
  const plain = text.trim().replace(',', '.')
  const number = /^([-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?)?$/i.test(plain) ? Number(plain) : Number.NaN
  return Number.isFinite(number) ? number : undefined
}

function binary(text: string): Buffer | undefined {
  if (/^([01]{8})+$/.test(text)) return Buffer.from((text.match(/.{8}/g) ?? []).map((bits) => Number.parseInt(bits, 2)))
  if (/^0x([\da-f]{2})*$/i.test(text)) return Buffer.from(text.slice(2), 'hex')
  return /^[\w+/]*={0,2}$/.test(text) && text.length % 4 === 0 ? Buffer.from(text, 'base64') : undefined
}

function parse(type: FieldType, text: string, encoding: Encoding): GffField['value'] | undefined {
  const bits = BITS[type]
  if (bits !== undefined) {
    const number = wholeNumber(text, bits)
    return number === undefined || Math.abs(bits) === 64 ? number : Number(number)
  }
  if (type === 'cexostring' || type === 'resref') return encoding.encode(withLineBreaks(text)).toString('latin1')
  if (type === 'void') return binary(text)?.toString('latin1')
  if (type === 'double') return fraction(text)
  const size = { float: 1, vector: 3, orientation: 4 }[type as string]
  const parts = text.split('|').map((part) => Math.fround(fraction(part) ?? Number.NaN))
  if (parts.length !== size || !parts.every(Number.isFinite)) return undefined
  return type === 'float' ? parts[0] : parts
}

/** Throws an input error if a field of this type cannot hold the text. */
export function fieldValue(type: FieldType, text: string, encoding: Encoding): GffField['value'] {
  const value = parse(type, text, encoding)
  if (value !== undefined) return value
  throw new InputError(
    'installer/bad-value',
    `${quoted(text)} does not fit a field of type ${FIELD_TYPES[type] ?? type}`,
  )
}

/** Splits `Text(strref)` or `Text(lang0)` into the field's path and the part of it that is meant. */
export function splitFieldKey(key: string): { readonly path: string[]; readonly part?: 'strref' | number } {
  const [, path = key, isStrref, language] = /^(.*)\((?:(strref)|lang(\d{1,3}))\)$/i.exec(key) ?? []
  const part = isStrref ? 'strref' : language === undefined ? undefined : Number(language)
  return { path: path.split('\\').filter(Boolean), part }
}
