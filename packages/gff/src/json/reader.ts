import { nearest, SourceText, suggesting } from '@modbuild/contract'
import { parseReference } from '@modbuild/games'
import {
  type ByteString,
  decodeText,
  describeJson,
  type JsonMember,
  type JsonNode,
  parseJson,
  restoreStrayBytes,
} from '@modbuild/io'
import {
  GFF_TYPES,
  type Gff,
  type GffField,
  type GffStruct,
  type GffType,
  type GffValues,
  isGffVersion,
  type LocString,
  type LocText,
  NONE,
} from '../model.ts'
import type { TextOptions } from '../options.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { type ReadListener, type Token, ValueReader } from '../text/value-reader.ts'

type Members = ReadonlyMap<string, JsonMember>

const FIELD_KEYS: readonly string[] = ['type', 'value', 'value64', 'label', 'id', '__struct_id']
const BYTE_TYPES: readonly GffType[] = ['cexostring', 'resref', 'void']

/** Reads the JSON of nwn_gff, old or new. This is the reader that defines the form and explains what is wrong. */
export function readJson(bytes: Uint8Array, options: TextOptions, listener: ReadListener = {}): Gff {
  // Older files hold binary data raw, so they need not be UTF-8.
  const source = new SourceText(decodeText(bytes, { keepStrayBytes: true }))
  const reader = new JsonReader(source, options, listener, options.lenient)
  return reader.file(parseJson(source, undefined, (warning): void => reader.findings.add(warning)))
}

class JsonReader extends ValueReader {
  file(node: JsonNode): Gff {
    const members = this.#members(node, 'A GFF file')
    const fileType = members.get('__data_type')?.value
    if (!fileType) {
      throw this.error('file-type', 'The file has no "__data_type"', node, 'Add one, such as "__data_type": "UTI ".')
    }
    let version = members.get('__version')?.value
    if (version && this.isLenient && !(version.kind === 'string' && isGffVersion(version.value))) {
      this.tolerate('version', 'The version must be V3.2 or V3.3', version, 'it is ignored')
      version = undefined
    }
    return {
      fileType: this.fileType(this.#text(fileType, '"__data_type"')),
      version: version ? this.version(this.#text(version, '"__version"')) : this.options.version,
      root: this.#struct(members, 0),
    }
  }

  #expect<Kind extends JsonNode['kind']>(node: JsonNode, kind: Kind, what: string): JsonNode & { kind: Kind } {
    if (node.kind === kind) return node as JsonNode & { kind: Kind }
    const wanted = kind === 'object' || kind === 'array' ? `an ${kind}` : `a ${kind}`
    throw this.error('wrong-type', `${what} must be ${wanted}, not ${describeJson(node)}`, node)
  }

  #text(node: JsonNode, what: string): Token {
    const { value, offset, length } = this.#expect(node, 'string', what)
    return { text: value, offset, length }
  }

  /** JSON has no numbers for NaN and infinity. */
  #real(node: JsonNode, what: string): Token {
    const named = node.kind === 'string' && /^-?(nan|inf)/i.test(node.value)
    return named ? this.#text(node, what) : this.#expect(node, 'number', what)
  }

  /** A name stands in quotes where its number would stand without. */
  #whole(node: JsonNode, what: string): Token {
    const isName = node.kind === 'string' && parseReference(node.value) !== undefined
    return isName ? this.#text(node, what) : this.#expect(node, 'number', what)
  }

  #id(member: JsonMember | undefined, kind: 'id' | 'strref' = 'id'): number {
    if (!member) return NONE
    const what = `"${member.key.value}"`
    return this[kind](this.#whole(member.value, what), what)
  }

  #members(node: JsonNode, what: string): Members {
    const members = new Map<string, JsonMember>()
    for (const member of this.#expect(node, 'object', what).members) {
      const earlier = members.get(member.key.value)
      if (earlier) {
        const first = this.source.place(earlier.key.offset, earlier.key.length)
        const message = `"${member.key.value}" is also on line ${first.line}; only this one counts`
        this.warn('duplicate-key', message, member.key, { related: [{ ...first, message: 'This one is ignored.' }] })
      }
      members.set(member.key.value, member)
    }
    return members
  }

  #struct(members: Members, depth: number, outerId?: JsonMember): GffStruct {
    const fields: GffField[] = []
    for (const [name, member] of members) {
      if (!name.startsWith('__')) fields.push(this.#field(member, depth))
      else if (name !== '__struct_id' && !(depth === 0 && (name === '__data_type' || name === '__version'))) {
        this.#ignore(member, ['__struct_id'])
      }
    }
    const ownId = members.get('__struct_id')
    if (ownId || !outerId || !this.isLenient) return { id: this.#id(ownId ?? outerId), fields }
    if (describeJson(outerId.value) !== '-1') {
      const hint = 'Move it into "value".'
      this.tolerate('unknown-key', 'This id is not inside "value"', outerId.key, 'the struct gets the id -1', hint)
    }
    return { id: NONE, fields }
  }

  #child(node: JsonNode, what: string, depth: number, outerId?: JsonMember): GffStruct {
    this.checkDepth(depth, node)
    return this.#struct(this.#members(node, what), depth, outerId)
  }

  /** A key like nothing that we know is taken for a note, such as `__comment`, if it starts with two underscores. */
  #ignore({ key }: JsonMember, known: readonly string[]): void {
    const advice = suggesting(key.value, nearest(key.value, known))
    if (advice.hint || !key.value.startsWith('__'))
      this.warn('unknown-key', `"${key.value}" is ignored here`, key, advice)
  }

  #field({ key, value: node }: JsonMember, depth: number): GffField {
    const name = `"${key.value}"`
    if (node.kind !== 'object') {
      const message = `The field ${name} must be an object, not ${describeJson(node)}`
      throw this.error('wrong-type', message, node, 'A field is written {"type": "int", "value": 1}.')
    }
    const members = this.#members(node, name)
    // nwn_gff knows no "label". So in lenient reading it is somebody's note, unless the key is one of our spare keys.
    const hasLabel = !this.isLenient || / #\d+$/.test(key.value)
    const label = this.label(this.#text((hasLabel && members.get('label')?.value) || key, '"label"'))
    const required = (wanted: string): JsonNode => {
      const member = members.get(wanted)
      if (member) return member.value
      const unknown = [...members.values()].find(({ key }: JsonMember): boolean => !FIELD_KEYS.includes(key.value))?.key
      const advice = unknown && suggesting(unknown.value, nearest(unknown.value, [wanted]))
      const range = unknown && advice?.hint ? unknown : key
      throw this.error('missing-key', `The field ${name} has no "${wanted}"`, range, advice)
    }
    const type = this.#type(required('type'))
    const prefersText = this.isLenient && type !== 'void' && members.has('value')
    const valueKey = BYTE_TYPES.includes(type) && members.has('value64') && !prefersText ? 'value64' : 'value'
    const value = required(valueKey)

    const known = ['type', valueKey]
    if (hasLabel) known.push('label')
    if (type === 'struct') known.push('__struct_id')
    if (type === 'cexolocstring') known.push('id')
    for (const [each, member] of members) if (!known.includes(each)) this.#ignore(member, known)

    const what = `The value of ${name}`
    const read =
      valueKey === 'value64'
        ? this.base64(this.#text(value, what), what)
        : this.#value(type, value, members, what, depth)
    if (type === 'resref') this.checkResref(read as ByteString, value)
    return this.placed({ label, type, value: read } as GffField, value)
  }

  #type(node: JsonNode): GffType {
    const name = this.#text(node, '"type"')
    if (GFF_TYPES.includes(name.text as GffType)) return name.text as GffType
    throw this.unknownType(name, `"${name.text}"`, GFF_TYPES)
  }

  #value(type: GffType, node: JsonNode, beside: Members, what: string, depth: number): GffValues[GffType] {
    switch (type) {
      case 'float':
      case 'double':
        return this.real(this.#real(node, what), type, what)
      case 'cexostring':
        // nwn_gff takes a whole number that passes 64 bits for a text.
        if (node.kind === 'number' && /^-?\d{19,}$/.test(node.text)) {
          this.tolerate('wrong-type', `${what} must be a string`, node, 'its digits are stored')
          return node.text
        }
        return this.string(this.#text(node, what), this.options.encoding)
      case 'resref':
        return this.string(this.#text(node, what), NAME_ENCODING)
      case 'void':
        return restoreStrayBytes(this.#text(node, what).text).toString('latin1')
      case 'cexolocstring':
        return this.#locString(this.#members(node, what), beside.get('id'))
      case 'struct':
        return this.#child(node, what, depth + 1, beside.get('__struct_id'))
      case 'list': {
        const { items } = this.#expect(node, 'array', what)
        return items.map((item: JsonNode): GffStruct => this.#child(item, 'An item of a list', depth + 1))
      }
      case 'orientation':
      case 'vector': {
        const tokens = this.#expect(node, 'array', what).items.map((item: JsonNode): Token => this.#real(item, what))
        return this.components(tokens, type, what, node)
      }
      default:
        return this.number(this.#whole(node, what), type, what)
    }
  }

  #locString(members: Members, outerStrref: JsonMember | undefined): LocString {
    const strref = this.#id(members.get('id'), 'strref')
    const hasOwn = this.isLenient ? strref !== NONE : members.has('id')
    const value: LocString = { strref: hasOwn ? strref : this.#id(outerStrref, 'strref'), texts: [] }
    const byLanguage = new Map<number, LocText>()
    for (const [name, member] of members) {
      if (name === 'id') continue
      const language = this.id(this.#text(member.key, 'A key'), 'A language')
      this.addText(value.texts, byLanguage, { language, text: this.#locText(member.value, language) }, member.key)
    }
    return value
  }

  #locText(node: JsonNode, language: number): ByteString {
    const what = 'The text for a language'
    const bytes = node.kind === 'object' ? this.#members(node, what).get('value64') : undefined
    if (bytes) return this.base64(this.#text(bytes.value, what), what)
    return this.string(this.#text(node, what), this.options.encoding, [this.options.languageEncoding(language)])
  }
}
