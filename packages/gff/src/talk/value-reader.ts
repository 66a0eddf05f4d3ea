import { type InputError, quoted } from '@modbuild/contract'
import type { ByteString, Encoding } from '@modbuild/io'
import { GFF_TYPES, type GffField, type GffStruct, type GffType, type GffValues, type LocText } from '../model.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { type Token, ValueReader } from '../text/value-reader.ts'
import { syntaxError } from './syntax.ts'

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', s: ' ', '|': '|', '"': '"', '\\': '\\' }
const SIGNS = '[]{}(),="'

/** Hands out the words, strings and signs of an annotation's value. */
export class Tokens {
  readonly #reader: ValueReader
  readonly #rest: Token[]
  readonly #end: Token

  constructor(reader: ValueReader, { text, offset }: Token) {
    const found = text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}(),="]|[^\s[\]{}(),="]+/gs)
    this.#reader = reader
    this.#rest = Array.from(found, ({ 0: text, index }) => ({ text, offset: offset + index, length: text.length }))
    this.#rest.reverse()
    this.#end = { text: '', offset: offset + text.length }
  }

  get next(): Token {
    return this.#rest.at(-1) ?? this.#end
  }

  get count(): number {
    return this.#rest.length
  }

  /** Passes over a sign or a word, if it comes next. */
  skip(text: string): boolean {
    return this.next.text === text && this.#rest.pop() !== undefined
  }

  expect(sign: string, hint?: string): void {
    if (!this.skip(sign)) throw this.unexpected(`"${sign}"`, hint)
  }

  /** Takes a word, or a string with its quotes. */
  take(what: string): Token {
    const { text } = this.next
    if (text === '"') throw this.unexpected(what, 'The closing quote is missing. In a string, write "|" as \\|.')
    if (/^[“”„‘’'«]/.test(text)) throw this.unexpected(what, 'Put a value in straight double quotes.')
    if (text.length <= 1 && SIGNS.includes(text)) throw this.unexpected(what)
    return this.#rest.pop() as Token
  }

  finish(): void {
    const hint = 'Put "|" between annotations, and double quotes around a value that has spaces.'
    if (this.count > 0) throw this.unexpected('The end of the annotation', hint)
  }

  unexpected(what: string, hint?: string): InputError {
    const found = this.count > 0 ? `, and not ${quoted(this.next.text)}` : ''
    return syntaxError(this.#reader.source, `${what} must come here${found}`, this.next, hint)
  }
}

export function unquoted(token: Token): Token {
  const { text, offset } = token
  return text[0] === '"' ? { text: text.slice(1, -1), offset: offset + 1, length: text.length - 2 } : token
}

/** Reads the values of a conversation: texts with their escapes, and fields of any type. */
export class TalkValueReader extends ValueReader {
  text(token: Token, encoding: Encoding): ByteString {
    let [bytes, offset] = ['', token.offset]
    for (const [index, text] of token.text.split(/(\\(?:x[\da-fA-F]{2}|.?))/s).entries()) {
      const part = { text, offset, length: text.length }
      bytes += index % 2 === 0 ? this.string(part, encoding) : this.#escaped(part)
      offset += text.length
    }
    return bytes
  }

  /** A byte of a label that is no letter, digit or `_` is written as `%` and two hex digits. */
  labelOf(token: Token): ByteString {
    const byte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16))
    const label = token.text === '%' ? '' : token.text.replace(/%([\da-f]{2})/gi, byte)
    if (!/^(?:%|(?:\w|%[\da-f]{2}){1,99})$/i.test(token.text)) {
      throw this.error('label', `${quoted(token.text)} cannot be the label of a field`, token)
    }
    this.label({ ...token, text: label.replace(/[^\0-\x7f]/g, '?') })
    return label
  }

  /** Splits `Label:type`. */
  typedLabel(token: Token): { label: ByteString; type: GffType } | undefined {
    const colon = token.text.indexOf(':')
    if (colon < 0) return undefined
    const name = { text: token.text.slice(colon + 1), offset: token.offset + colon + 1 }
    const type = GFF_TYPES.find((each: GffType): boolean => each === name.text.toLowerCase())
    if (!type) throw this.unknownType({ ...name, length: name.text.length }, quoted(name.text), GFF_TYPES)
    return { label: this.labelOf({ ...token, text: token.text.slice(0, colon) }), type }
  }

  /** Reads a value that has an annotation to itself. A text needs no quotes there. */
  wholeField(label: ByteString, type: GffType, token: Token): GffField {
    if (type === 'cexostring' || type === 'void') return this.leaf(label, type, token)
    if (type === 'resref' && token.text === '') return this.leaf(label, type, token)
    const tokens = new Tokens(this, token)
    const field = this.field(label, type, tokens)
    tokens.finish()
    return field
  }

  field(label: ByteString, type: GffType, tokens: Tokens, depth: number = 1): GffField {
    const first = tokens.next
    const value = this.#compound(type, tokens, depth)
    if (value !== undefined) return this.placed({ label, type, value } as GffField, first)
    const what = type === 'resref' || type === 'cexostring' ? 'A name' : 'A value'
    return this.leaf(label, type, unquoted(tokens.take(what)))
  }

  leaf(label: ByteString, type: GffType, token: Token): GffField {
    const what = `The value of "${label.replace('\0', '')}"`
    let value: GffValues[GffType]
    if (type === 'cexostring') value = this.text(token, this.options.encoding)
    else if (type === 'resref') value = this.checkResref(this.text(token, NAME_ENCODING), token)
    else if (type === 'void') value = this.base64(token, what)
    else value = this.number(token, type as 'int', what)
    return this.placed({ label, type, value } as GffField, token)
  }

  #escaped(token: Token): ByteString {
    if (token.text.length === 4) return String.fromCharCode(Number.parseInt(token.text.slice(2), 16))
    const character = ESCAPES[token.text.slice(1)]
    if (character) return character
    throw this.error('syntax', `${token.text} has no meaning`, token, 'Write a backslash as \\\\.')
  }

  #compound(type: GffType, tokens: Tokens, depth: number): GffValues[GffType] | undefined {
    const first = tokens.next
    if (type === 'struct') return this.#struct(tokens, 0, depth)
    if (type === 'list') {
      const items: GffStruct[] = []
      for (tokens.expect('['); !tokens.skip(']'); ) items.push(this.#struct(tokens, items.length, depth))
      return items
    }
    if (type === 'vector' || type === 'orientation') {
      const numbers: Token[] = []
      for (tokens.expect('('); !tokens.skip(')'); ) numbers.push(unquoted(tokens.take('A number or ")"')))
      return this.components(numbers, type, 'The value', first)
    }
    if (type !== 'cexolocstring') return undefined
    tokens.expect('(')
    const [strref, texts] = [this.strref(tokens.take('A strref')), [] as LocText[]]
    while (!tokens.skip(')')) {
      const language = this.id(tokens.take('A language or ")"'), 'The language')
      tokens.expect('=')
      texts.push({
        language,
        text: this.text(unquoted(tokens.take('A text')), this.options.languageEncoding(language)),
      })
    }
    return { strref, texts }
  }

  #struct(tokens: Tokens, position: number, depth: number): GffStruct {
    // A link, which the struct may be in, is itself two levels down.
    this.checkDepth(depth + 2, tokens.next)
    tokens.expect('{')
    const struct: GffStruct = { id: position, fields: [] }
    if (tokens.skip('id')) {
      tokens.expect('=')
      struct.id = this.id(tokens.take('A number'), 'The struct id')
    }
    while (!tokens.skip('}')) {
      const key = tokens.take('A field or "}"')
      const typed = this.typedLabel(key)
      if (!typed) throw this.error('syntax', `${quoted(key.text)} has no type`, key, 'A field is written Label:int=1.')
      tokens.expect('=')
      struct.fields.push(this.field(typed.label, typed.type, tokens, depth + 1))
    }
    return struct
  }
}
