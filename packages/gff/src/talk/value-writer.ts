import { compareText } from '@modbuild/contract'
import { type ByteString, decodeString, type Encoding, type ExactFloat, formatFixed, toBase64 } from '@modbuild/io'
import { type GffField, type GffStruct, type LocText, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { ID } from './vocabulary.ts'

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '|': '\\|', '\\': '\\\\' }
/** Editors hide or change these, or take them for a line end. A tab is none of them. */
const UNSEEN = /[|\\\u2028\u2029\ufeff]|(?!\t)\p{Cc}/gu

function hex(byte: string): string {
  return byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')
}

function byteEscapes(bytes: ByteString): string {
  return bytes.replace(/./gs, (byte: string): string => `\\x${hex(byte)}`)
}

function escaped(bytes: ByteString, encoding: Encoding): string {
  const text = decodeString(bytes, encoding)
  if (text === undefined) return bytes.replace(/[^ -~]|[|\\]/g, (byte: string) => ESCAPES[byte] ?? byteEscapes(byte))
  return text.replace(UNSEEN, (each: string) => ESCAPES[each] ?? byteEscapes(encoding.encode(each).toString('latin1')))
}

/** Spells a text that runs to the next `|`. The reader drops the spaces around it. */
export function freeText(bytes: ByteString, encoding: Encoding): string {
  return escaped(bytes, encoding).replace(/^[ \t]|[ \t]$/g, (space: string): string => (space === ' ' ? '\\s' : '\\t'))
}

export function quotedText(bytes: ByteString, encoding: Encoding): string {
  return `"${escaped(bytes, encoding).replaceAll('"', '\\"')}"`
}

export function labelText(label: ByteString): string {
  if (label === ID) return 'id'
  return label.replace(/\W|^i(?=d$)/g, (byte: string): string => `%${hex(byte)}`) || '%'
}

/** Spells a value as one token, or in brackets. `decimals` is the least that a float gets. */
export function valueText(field: GffField, options: TextOptions, decimals: number = 0): string {
  switch (field.type) {
    case 'cexostring':
    case 'resref':
      if (/^[\w.+-]+$/.test(field.value) && field.value !== 'not') return field.value
      return quotedText(field.value, field.type === 'resref' ? NAME_ENCODING : options.encoding)
    case 'void':
      return `"${toBase64(field.value)}"`
    case 'float':
    case 'double':
      return floatText(field.value, field.type, decimals)
    case 'orientation':
    case 'vector':
      return `(${field.value.map((each: ExactFloat): string => floatText(each, 'float', 0)).join(' ')})`
    case 'cexolocstring': {
      const texts = field.value.texts
        .toSorted((a: LocText, b: LocText): number => a.language - b.language)
        .map(({ language, text }: LocText) => ` ${language}=${quotedText(text, options.languageEncoding(language))}`)
      return `(${field.value.strref === NONE ? -1 : field.value.strref}${texts.join('')})`
    }
    case 'struct':
      return structText(field.value, 0, options)
    case 'list':
      return `[${field.value.map((item: GffStruct, position: number) => structText(item, position, options)).join(' ')}]`
    default:
      return String(field.value)
  }
}

/** Spells a value that has an annotation to itself. */
export function wholeValueText(field: GffField, options: TextOptions): string {
  if (field.type === 'cexostring') return freeText(field.value, options.encoding)
  if (field.type === 'void') return toBase64(field.value)
  return field.value === '' ? '' : valueText(field, options)
}

function floatText(value: ExactFloat, type: 'float' | 'double', decimals: number): string {
  const text = formatFixed(value, type, decimals)
  return text.includes('(') ? `"${text}"` : text
}

/** Fields are sorted, so that equal structs are spelled alike. */
function structText({ id, fields }: GffStruct, position: number, options: TextOptions): string {
  const parts = fields
    .toSorted((a: GffField, b: GffField): number => compareText(a.label, b.label))
    .map((field: GffField): string => `${labelText(field.label)}:${field.type}=${valueText(field, options)}`)
  return `{${[...(id === position ? [] : [`id=${id}`]), ...parts].join(' ')}}`
}
