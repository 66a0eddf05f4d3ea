import { quoted, SourceText } from '@modbuild/contract'
import { type ByteString, decodeText, type Encoding, getEncoding } from '@modbuild/io'
import {
  GFF_TYPES,
  type Gff,
  type GffField,
  type GffStruct,
  type GffType,
  type GffValues,
  type LocString,
  type LocText,
  NONE,
} from '../model.ts'
import type { TextOptions } from '../options.ts'
import { BASE64_MARK, typeNames } from '../text/spellings.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { type ReadListener, type Token, trimmed, ValueReader } from '../text/value-reader.ts'

interface Line {
  readonly key: Token
  /** The value is not trimmed, since spaces at either end of a string count. */
  readonly value: Token
  readonly isBase64: boolean
}

interface OpenStruct {
  /** The paths of the struct's fields start with this. */
  readonly prefix: string
  readonly struct: GffStruct
  /** Holds the position of a field with each label. A list comes before any other field. */
  readonly positions: Map<string, number>
  /** This is the path of the field that was read last. */
  last?: string
}

/** The keys are the names of the types in lower case. */
const TYPES: ReadonlyMap<string, GffType> = new Map(GFF_TYPES.map((type: GffType): [string, GffType] => [type, type]))

/** Reads NWNT: a line for each field, as `path$Type = value`. */
export function readNwnt(bytes: Uint8Array, options: TextOptions, listener: ReadListener = {}): Gff {
  const source = new SourceText(decodeText(bytes, { keepStrayBytes: true }))
  const conflict = source.mergeConflict()
  if (conflict) throw conflict
  return new NwntReader(source, options, listener, options.lenient).file()
}

class NwntReader extends ValueReader {
  /** Holds the open struct of each depth. */
  readonly #open: OpenStruct[] = []
  #locString: { path: string; value: LocString; byLanguage: Map<number, LocText> } | undefined

  file(): Gff {
    let gff: Gff | undefined
    for (const match of this.source.text.matchAll(/\S[^\r\n]*/g)) {
      if (gff && this.isLenient && match[0].split(/[$=]/, 1)[0].split('.').length > this.#open.length) {
        const result = 'this line and the rest of the file are left out'
        this.tolerate('syntax', 'No struct or list item is open at this line', { offset: match.index }, result)
        break
      }
      const line = this.#split(match[0], match.index)
      const { key, value } = line
      if (!gff) {
        if (key.text !== 'data_type')
          throw this.error('file-type', 'The first line must be like "data_type = UTI"', key)
        gff = { fileType: this.fileType(trimmed(value)), version: this.options.version, root: { id: NONE, fields: [] } }
        this.#open.push({ prefix: '', struct: gff.root, positions: new Map() })
      } else if (key.text.includes('$')) this.#field(line)
      else if (key.text === 'version') gff.version = this.version(trimmed(value))
      else if (key.text === 'struct_id') gff.root.id = this.id(trimmed(value), 'The struct id')
      else this.#locText(line)
    }
    if (!gff) throw this.error('file-type', 'The file is empty', { offset: 0 })
    return gff
  }

  #split(text: string, offset: number): Line {
    const equals = text.indexOf('=')
    if (equals < 0) {
      throw this.error('syntax', 'This line has no "="', { offset }, 'A line break in a string is written \\n.')
    }
    const key = text.slice(0, equals).trimEnd()
    const isBase64 = key.endsWith(BASE64_MARK)
    const start = text[equals + 1] === ' ' ? equals + 2 : equals + 1
    return {
      key: { text: isBase64 ? key.slice(0, -BASE64_MARK.length) : key, offset, length: key.length },
      value: { text: text.slice(start), offset: offset + start, length: text.length - start },
      isBase64,
    }
  }

  #field(line: Line): void {
    const { key, value } = line
    const dollar = key.text.lastIndexOf('$')
    const path = key.text.slice(0, dollar)
    const type = this.#type(key.text.slice(dollar + 1), key.offset + dollar + 1)
    if (line.isBase64 && type !== 'cexostring' && type !== 'resref') {
      throw this.error('syntax', `Only a string can be marked ${BASE64_MARK}`, key)
    }
    const prefix = path.slice(0, path.lastIndexOf('.') + 1)
    let depth = 0
    for (let dot = prefix.indexOf('.'); dot >= 0; dot = prefix.indexOf('.', dot + 1)) depth++
    const owner = this.#open[depth]
    if (owner?.prefix !== prefix) {
      const message = `No struct or list item ${quoted(prefix.slice(0, -1))} is open at this line`
      const hint = 'Its fields must come right after its $Struct or $List line.'
      if (!owner) throw this.error('syntax', message, key, hint)
      this.tolerate('syntax', message, key, `the field goes into ${quoted(owner.prefix.slice(0, -1))}`, hint)
    }
    while (this.#open.length > depth + 1) this.#open.pop()
    this.#locString = undefined

    const name = path.slice(prefix.length)
    const isList = type === 'list'
    if (name.endsWith('[]') !== isList || (this.isLenient && !isList && name.includes('['))) {
      const message = 'The label of a list, and of nothing else, is followed by []'
      this.tolerate('syntax', message, key, 'the label ends before any "["')
    }
    const text = (isList || this.isLenient) && name.includes('[') ? name.slice(0, name.lastIndexOf('[')) : name
    const label = this.label({ text, offset: key.offset + prefix.length, length: text.length })
    if (!isList) this.#add(owner, { label, type, value: this.#value(type, line, path) } as GffField, line)
    else {
      const earlier = owner.struct.fields[owner.positions.get(label) ?? -1]
      // For nasher, the items of one list must follow each other.
      const goesOn = earlier?.type === 'list' && (!this.isLenient || owner.last === path)
      const items: GffStruct[] = goesOn ? earlier.value : []
      if (!goesOn) this.#add(owner, { label, type, value: items }, line)
      if (value.text.trim() !== '_') items.push(this.#openStruct(path, value))
    }
    owner.last = path
  }

  /** A struct can have one label twice, but nasher keeps only the later field. */
  #add({ struct: { fields }, positions }: OpenStruct, field: GffField, { key, value }: Line): void {
    const earlier = positions.get(field.label)
    const replaces = this.isLenient && earlier !== undefined
    if (replaces) this.warn('duplicate-key', `This struct has "${field.label}" twice; only this one counts`, key)
    const position = replaces ? earlier : fields.length
    if (field.type === 'list' || earlier === undefined) positions.set(field.label, position)
    fields[position] = this.placed(field, value)
  }

  #type(text: string, offset: number): GffType {
    const type = TYPES.get(text.toLowerCase())
    if (type) return type
    throw this.unknownType({ text, offset, length: text.length }, quoted(text), typeNames('nwnt'))
  }

  #openStruct(path: string, id: Token): GffStruct {
    this.checkDepth(this.#open.length, id)
    const struct: GffStruct = { id: this.id(trimmed(id), 'The struct id'), fields: [] }
    this.#open.push({ prefix: `${path}.`, struct, positions: new Map() })
    return struct
  }

  #value(type: Exclude<GffType, 'list'>, line: Line, path: string): GffValues[GffType] {
    const { value } = line
    const what = `The value of "${path}"`
    switch (type) {
      case 'cexostring':
        return this.#text(line)
      case 'resref': {
        // nasher knows no escapes in a resref.
        const isLiteral = this.isLenient && !line.isBase64
        const resref = isLiteral ? this.string(value, NAME_ENCODING) : this.#string(line, NAME_ENCODING)
        return this.checkResref(resref, value)
      }
      case 'void':
        return this.base64(value, what)
      case 'cexolocstring':
        this.#locString = { path, value: { strref: this.strref(trimmed(value)), texts: [] }, byLanguage: new Map() }
        return this.#locString.value
      case 'struct':
        return this.#openStruct(path, value)
      case 'orientation':
      case 'vector': {
        const tokens = (value.text.match(/\S+/g) ?? []).map((text: string): Token => ({ ...value, text }))
        return this.components(tokens, type, what, value)
      }
      default:
        return this.number(trimmed(value), type, what)
    }
  }

  /** nasher writes NWNT in windows-1252 whatever the mod's encoding is, so lenient reading tries that too. */
  #text(line: Line, language: number = 0): ByteString {
    const others = [this.options.languageEncoding(language)]
    if (this.isLenient) others.push(getEncoding('windows-1252'))
    return this.#string(line, this.options.encoding, others)
  }

  #string({ value, isBase64 }: Line, encoding: Encoding, others?: readonly Encoding[]): ByteString {
    if (isBase64) return this.base64(value, 'This text')
    // A backslash before any other letter stands for itself.
    const text = value.text.includes('\\') ? value.text.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : value.text
    return this.string({ text, offset: value.offset, length: value.length }, encoding, others)
  }

  #locText(line: Line): void {
    const { key } = line
    const parts = /^(.*)\[(\d+)\]$/s.exec(key.text)
    if (!parts) throw this.error('syntax', `${quoted(key.text)} has no type`, key, 'A field is written Label$Int = 1.')
    if (this.#locString?.path !== parts[1]) {
      throw this.error('syntax', `This text must come right after ${parts[1]}$CExoLocString`, key)
    }
    const language = this.id({ ...key, text: parts[2] }, 'The language')
    const { value, byLanguage } = this.#locString
    this.addText(value.texts, byLanguage, { language, text: this.#text(line, language) }, key)
  }
}
