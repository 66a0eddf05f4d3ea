import {
  type Diagnostic,
  DiagnosticList,
  InputError,
  type InputErrorDetails,
  nearest,
  type Place,
  quoted,
  type SourceText,
  suggesting,
} from '@modbuild/contract'
import { type NameResolver, NEEDS_PROJECT, parseReference } from '@modbuild/games'
import {
  type ByteString,
  type Encoding,
  type ExactFloat,
  encodeOrKeep,
  type FloatType,
  fromBase64,
  INTEGER_RANGES,
  type IntegerType,
  KEPT_AS_UTF8,
  parseReal,
  tryEncode,
} from '@modbuild/io'
import {
  COMPONENT_COUNTS,
  DEPTH_LIMIT,
  type GffField,
  type GffVersion,
  isGffVersion,
  LABEL_LIMIT,
  type LocText,
  RESREF_LIMIT,
} from '../model.ts'
import type { TextOptions } from '../options.ts'
import { keepsAscii } from './one-pass.ts'
import { NAME_ENCODING } from './strings.ts'

/** Gives the name, such as `tlk:greeting`, that a source has in place of a field's number or strref. */
export type FieldNames = Map<GffField, string>

/** Receives what a caller can learn from reading a source, besides its tree. */
export interface ReadListener {
  warn?(warning: Diagnostic): void
  /** Gives the number of a named string or row. Without it, a name is an error. */
  readonly resolve?: NameResolver
  /** The reader adds the place of each field's value. */
  readonly places?: Map<GffField, Place>
  /** The reader adds each field whose number or strref is written as a name. */
  readonly names?: FieldNames
}

/** A range is a stretch of the source. One with no length is a single position. */
export interface Range {
  readonly offset: number
  readonly length?: number
}

/** A token is a value as it was written. */
export interface Token extends Range {
  readonly text: string
}

/** A plain string is a hint. */
type Advice = string | InputErrorDetails

export type NumberType = Exclude<IntegerType, 'id'> | FloatType | 'strref'

const PLAIN_INTEGER = /^(?:0|-?[1-9]\d{0,9})$/
const NOT_ASCII = /[\x80-\uffff]/
const STRAY_BYTES = /([\udc80-\udcff])/gu

/** Holds the checks that all text forms share, so that one mistake gets the same message in every form. */
export class ValueReader {
  readonly source: SourceText
  readonly options: TextOptions
  /** Says whether faults that nasher lets pass are only warnings. nasher reads no XML. */
  readonly isLenient: boolean
  /** Takes the warnings, and passes on only the first few of each kind. */
  readonly findings: DiagnosticList
  readonly #listener: ReadListener
  #warnedOfStrays = false
  /** This is the number or strref of the field that is being read. */
  #fieldNumber: Token | undefined

  constructor(source: SourceText, options: TextOptions, listener: ReadListener, isLenient: boolean = false) {
    this.source = source
    this.options = options
    this.isLenient = isLenient
    this.findings = new DiagnosticList((warning: Diagnostic): void => listener.warn?.(warning))
    this.#listener = listener
  }

  error(code: string, message: string, range: Range, advice?: Advice): InputError {
    return new InputError(`gff/${code}`, message, this.#details(range, advice))
  }

  warn(code: string, message: string, range: Range, advice?: Advice): void {
    this.findings.warn(`gff/${code}`, message, this.#details(range, advice))
  }

  /** `shown` is the name as the message spells it. `types` are the names that the form has. */
  unknownType(name: Token, shown: string, types: readonly string[]): InputError {
    const advice = { hint: `The types are ${types.join(', ')}.`, ...suggesting(name.text, nearest(name.text, types)) }
    return this.error('unknown-type', `There is no field type ${shown}`, name, advice)
  }

  /** Throws an error for a fault that nasher lets pass, or warns in lenient reading. `result` says what is stored. */
  tolerate(code: string, message: string, range: Range, result: string, hint?: string): void {
    if (!this.isLenient) throw this.error(code, message, range, hint)
    this.warn(code, `${message}. As in nasher, ${result}`, range, hint)
  }

  /** Tells the listener about a field that has just been read. */
  placed(field: GffField, { offset, length }: Range): GffField {
    const { places, names } = this.#listener
    places?.set(field, this.source.place(offset, length))
    const reference = names && this.#fieldNumber && parseReference(this.#fieldNumber.text)
    if (reference) names.set(field, `${reference.space}:${reference.name}`)
    this.#fieldNumber = undefined
    return field
  }

  /** The root has depth 0. */
  checkDepth(depth: number, range: Range): void {
    if (depth > DEPTH_LIMIT) throw this.error('too-deep', `Structs are nested more than ${DEPTH_LIMIT} deep`, range)
  }

  fileType(token: Token): ByteString {
    if (/^0x[\da-f]{8}$/i.test(token.text)) return Buffer.from(token.text.slice(2), 'hex').toString('latin1')
    if (/^[ -~]{1,4}$/.test(token.text)) return token.text.padEnd(4)
    const message = `The file type must be 1 to 4 letters, such as "UTI", not ${quoted(token.text)}`
    this.tolerate('file-type', message, token, 'its first four bytes are stored')
    return Buffer.from(token.text.padEnd(4)).toString('latin1', 0, 4)
  }

  version(token: Token): GffVersion {
    if (isGffVersion(token.text)) return token.text
    throw this.error('version', `The version must be V3.2 or V3.3, not ${quoted(token.text)}`, token)
  }

  label(token: Token): ByteString {
    const label = this.string(token, NAME_ENCODING)
    if (label.includes('\0')) this.tolerate('label', 'A label cannot have a NUL in it', token, 'the label ends there')
    if (label.length <= LABEL_LIMIT) return label.includes('\0') ? label.split('\0')[0] : label
    const message = `The label ${quoted(token.text)} has ${label.length} bytes, and the most is ${LABEL_LIMIT}`
    throw this.error('label', message, token)
  }

  number(token: Token, type: NumberType, what: string): number | bigint | ExactFloat {
    this.#fieldNumber = token
    if (type === 'float' || type === 'double') return this.real(token, type, what)
    if (type === 'strref') return this.id(token, what)
    return type === 'dword64' || type === 'int64' ? this.#integer(token, type, what) : this.#small(token, type, what)
  }

  strref(token: Token, what: string = 'The strref'): number {
    return this.number(token, 'strref', what) as number
  }

  /** Reads a struct id or a language, which may be written with a sign. */
  id(token: Token, what: string): number {
    return this.#small(token, 'id', what) >>> 0
  }

  real(token: Token, type: FloatType, what: string): ExactFloat {
    const value = parseReal(token.text, type)
    if (value === 'too-large') {
      this.tolerate('range', `${what} is too large for a ${type}`, token, 'it is stored as infinity')
      return Math.sign(Number(token.text)) * Number.POSITIVE_INFINITY
    }
    if (value !== undefined) return value
    const hint = /^-?\d+,\d+$/.test(token.text) ? 'Write a decimal point, not a comma.' : undefined
    const message = `${what} must be a number, not ${quoted(token.text)}`
    // nasher passes over "_" between digits. In a double, it reads up to the first character that is no number.
    const digits = token.text.replaceAll('_', '')
    const read = type === 'double' ? Number.parseFloat(digits) || 0 : parseReal(digits, type)
    if (typeof read !== 'number') throw this.error('wrong-type', message, token, hint)
    this.tolerate('wrong-type', message, token, `it is read as ${read}`, hint)
    return read
  }

  components(tokens: readonly Token[], type: 'orientation' | 'vector', what: string, range: Range): ExactFloat[] {
    if (tokens.length !== COMPONENT_COUNTS[type]) {
      throw this.error('wrong-type', `${what} must be ${COMPONENT_COUNTS[type]} numbers, not ${tokens.length}`, range)
    }
    return tokens.map((token: Token): ExactFloat => this.real(token, 'float', what))
  }

  /**
   * Stores a text in the first of the encodings that can hold it. Bytes of the source that were not UTF-8 go into the
   * string as they are, as they do with nwn_gff.
   */
  string(token: Token, first: Encoding, others: readonly Encoding[] = []): ByteString {
    if (!NOT_ASCII.test(token.text) && keepsAscii(first)) return token.text
    const fits = (each: Encoding): boolean => tryEncode(each, token.text.replace(STRAY_BYTES, '')) !== undefined
    const encoding = others.every((other) => other === first) ? first : ([first, ...others].find(fits) ?? first)
    let bytes = ''
    for (const [index, part] of token.text.split(STRAY_BYTES).entries()) {
      bytes += index % 2 === 0 ? this.#encode(part, encoding, token) : this.#stray(part, encoding, token)
    }
    return bytes
  }

  base64(token: Token, what: string): ByteString {
    const bytes = fromBase64(token.text)
    if (bytes) return bytes.toString('latin1')
    const message = `${what} is not valid base64`
    if (!/^[\w+/\s-]*(?:=[=\s]*)?$/.test(token.text)) throw this.error('base64', message, token)
    this.tolerate('base64', message, token, '"-" and "_" count as digits, and a spare last digit is dropped')
    return Buffer.from(token.text, 'base64').toString('latin1')
  }

  /** Adds a text to a localised string, which `byLanguage` indexes. nasher keeps only the last text of a language. */
  addText(texts: LocText[], byLanguage: Map<number, LocText>, added: LocText, range: Range): void {
    const earlier = this.isLenient ? byLanguage.get(added.language) : undefined
    if (earlier) {
      this.warn('duplicate-key', `Language ${added.language} has two texts; only this one counts`, range)
      earlier.text = added.text
    } else {
      byLanguage.set(added.language, added)
      texts.push(added)
    }
  }

  checkResref(resref: ByteString, range: Range): ByteString {
    if (resref.length > RESREF_LIMIT) {
      throw this.error('range', `This resref has ${resref.length} bytes, and a file can hold ${RESREF_LIMIT}`, range)
    }
    const { nameLimit } = this.options
    if (resref.length > nameLimit) {
      const message = `The resref "${resref}" has ${resref.length} characters, but no resource's name has over ${nameLimit}`
      this.warn('long-resref', message, range)
    }
    return resref
  }

  #details({ offset, length }: Range, advice?: Advice): InputErrorDetails {
    return { ...this.source.place(offset, length), ...(typeof advice === 'string' ? { hint: advice } : advice) }
  }

  /** Nearly every number is plain, and needs no BigInt. */
  #small(token: Token, type: Exclude<IntegerType, 'dword64' | 'int64'>, what: string): number {
    const value = PLAIN_INTEGER.test(token.text) ? Number(token.text) : Number.NaN
    const limits = INTEGER_RANGES[type]
    return value >= limits[0] && value <= limits[1] ? value : Number(this.#integer(token, type, what))
  }

  #integer(token: Token, type: IntegerType, what: string): bigint {
    const reference = parseReference(token.text)
    if (reference) {
      const { resolve } = this.#listener
      if (!resolve) throw this.error('needs-project', `${what} is the name ${quoted(token.text)}`, token, NEEDS_PROJECT)
      const number = resolve(reference, this.source.place(token.offset, token.length))
      return this.#integer({ ...token, text: String(number) }, type, what)
    }
    // The limit on digits keeps BigInt from spending seconds on an absurd number.
    const parts = /^([-+]?)(?:(0x[\da-f]{1,64})|(\d{1,64})(?:\.0+)?)$/i.exec(token.text)
    if (!parts) {
      const message = `${what} must be a whole number, not ${quoted(token.text)}`
      if (!/^[-+]?\d[\d_]{0,63}$/.test(token.text)) throw this.error('wrong-type', message, token)
      this.tolerate('wrong-type', message, token, 'each "_" is passed over')
      return this.#integer({ ...token, text: token.text.replaceAll('_', '') }, type, what)
    }
    const size = BigInt(parts[2] ?? parts[3])
    if (size > 7n && parts[3]?.startsWith('0')) {
      const message = `${what} is ${token.text}, which some tools read as octal`
      this.tolerate('wrong-type', message, token, `it is read as ${size}`, 'Leave out the leading zero.')
    }
    const value = parts[1] === '-' ? -size : size
    const [low, high] = INTEGER_RANGES[type]
    if (value >= low && value <= high) return value
    const limits = type === 'id' ? 'it must fit in 32 bits' : `the range of ${type} is ${low} to ${high}`
    const message = `${what} is ${token.text}, but ${limits}`
    if (low < 0 && type !== 'id') throw this.error('range', message, token)
    // nasher keeps the low bits of an unsigned number.
    const wrapped = value & BigInt(high)
    this.tolerate('range', message, token, `it is stored as ${wrapped}`)
    return wrapped
  }

  #encode(text: string, encoding: Encoding, { offset, length }: Range): ByteString {
    try {
      return encoding.encode(text).toString('latin1')
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      if (!this.isLenient) throw this.source.error(error.code, error.message, offset, { length, hint: error.hint })
      this.findings.warn(error.code, `${error.message}, ${KEPT_AS_UTF8}`, this.source.place(offset, length), error.hint)
      return encodeOrKeep(text, encoding)
    }
  }

  #stray(surrogate: string, encoding: Encoding, range: Range): ByteString {
    const code = surrogate.charCodeAt(0) & 0xff
    const byte = String.fromCharCode(code)
    // On Linux, nwn_gff itself writes raw the bytes of a colour code that the code page has no character for.
    const undefinedInPage = code < 0xa0 && encoding.characters?.[code] === byte
    if (!undefinedInPage && !this.#warnedOfStrays) {
      this.#warnedOfStrays = true
      const message = `The file is not UTF-8: the byte ${code.toString(16).toUpperCase()} goes into the game as it is`
      this.warn('not-utf8', message, range, `That is right only if the file was saved as ${encoding.name}.`)
    }
    return byte
  }
}

export function trimmed(token: Token): Token {
  const text = token.text.trim()
  return text.length === token.text.length ? token : { ...token, text }
}
