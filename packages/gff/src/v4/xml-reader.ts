import { groupBy, type SourceText } from '@modbuild/contract'
import { type ExactFloat, getEncoding, type XmlElement } from '@modbuild/io'
import type { TextOptions } from '../options.ts'
import type { NumberType, ReadListener } from '../text/value-reader.ts'
import {
  floatCount,
  type Gff4,
  type Gff4Field,
  type Gff4Generic,
  type Gff4Struct,
  type Gff4Type,
  type Gff4TypeName,
  type Gff4Value,
} from './model.ts'
import { elementName } from './xml-names.ts'
import { TemplateReader } from './xml-templates.ts'

const NUMBER_TYPES: Readonly<Partial<Record<Gff4TypeName, NumberType>>> = {
  uint8: 'byte',
  sint8: 'char',
  uint16: 'word',
  sint16: 'short',
  uint32: 'dword',
  sint32: 'int',
  uint64: 'dword64',
  sint64: 'int64',
  float: 'float',
  double: 'double',
}
const ATTRIBUTES = ['label', 'alias', 'index', 'name', 'template', 'reference', 'null', 'base64', 'id', 'ref_id']
const FIXED_LIMIT = 2 ** 19

/** Reads a `<gff4>` element: ours, or that of gff2xml, whose templates have to be guessed. */
export function readGff4Xml(source: SourceText, root: XmlElement, options: TextOptions, listener: ReadListener): Gff4 {
  return new Gff4XmlReader(source, options, listener).file(root)
}

class Gff4XmlReader extends TemplateReader {
  readonly #shared = new Map<string, Gff4Struct>()

  file(element: XmlElement): Gff4 {
    const known = this.attributes(element, ['type', 'version', 'platform', 'format', 'encoding'])
    const header = (name: string): string => this.fileType(this.required(element, name))
    const [fileType, typeVersion, platform] = ['type', 'version', 'platform'].map(header)
    const version = known.format?.text ?? 'V4.0'
    if (version !== 'V4.0' && version !== 'V4.1') {
      throw this.error('version', 'The format must be V4.0 or V4.1', this.tagOf(element))
    }
    const children = this.children(element, ['struct', 'templates'])
    const byName = groupBy(children, ({ name }: XmlElement): string => name.toLowerCase())
    const [structs = [], lists = []] = [byName.get('struct'), byName.get('templates')]
    if (structs.length !== 1 || lists.length > 1) {
      throw this.error('wrong-type', '<gff4> must hold one <struct> and one <templates>', this.tagOf(element))
    }
    if (lists.length === 1) this.readTemplates(lists[0])
    else {
      this.inferTemplates(structs[0])
      const hint = 'The game may not load the result. "modbuild convert" writes XML that keeps the templates.'
      const message = 'This XML has no <templates>, so the layout of its structs is guessed'
      this.warn('no-templates', message, this.tagOf(element), hint)
    }
    const root = this.#struct(0, structs[0], true, 0)
    const gff: Gff4 = { version, platform, fileType, typeVersion, templates: this.templates, root }
    return known.encoding ? { ...gff, encoding: getEncoding(known.encoding.text).name } : gff
  }

  #struct(template: number, element: XmlElement, isReference: boolean, depth: number): Gff4Struct {
    const { name, fields } = this.templates[template]
    const tag = this.tagOf(element)
    if (this.attribute(element, 'name') && this.nameOf(element) !== name) {
      throw this.error('bad-template', `A struct here must be of the template "${name}"`, tag)
    }
    const [id, earlier] = [this.attribute(element, 'id'), this.attribute(element, 'ref_id')]
    if ((id || earlier) && !isReference) throw this.error('wrong-type', 'Only references can share a struct', tag)
    if (earlier) {
      const shared = this.#shared.get(earlier.text)
      if (shared?.template === template) return shared
      throw this.error('bad-index', `No earlier "${name}" struct has the id ${earlier.text}`, tag)
    }
    const struct: Gff4Struct = { template, values: [] }
    if (id) this.#shared.set(id.text, struct)
    const given = groupBy(this.children(element), (child: XmlElement): number => this.count(child, 'label'))
    struct.values = fields.map((field: Gff4Field): Gff4Value => {
      const child = given.get(field.label)?.shift()
      if (child) return this.#value(field, child, depth + 1)
      throw this.error('missing-key', `This "${name}" struct lacks the field ${field.label} of its template`, tag)
    })
    const [extra] = [...given.values()].flat()
    if (extra) throw this.error('unknown-key', `The template "${name}" has no place for this field`, this.tagOf(extra))
    return struct
  }

  #value(kind: Gff4Type, element: XmlElement, depth: number, isPointedAt: boolean = false): Gff4Value {
    const { type, list, reference } = kind
    const tag = this.tagOf(element)
    this.checkDepth(depth, tag)
    this.attributes(element, ATTRIBUTES)
    const written = this.kind(element)
    if (written.list !== !!list || written.type !== (typeof type === 'number' ? 'struct' : type)) {
      throw this.error('wrong-type', `This must be <${elementName(kind)}>, not <${element.name}>`, tag)
    }
    const isBare = typeof type === 'number' && reference && !this.attribute(element, 'name') && !element.children[0]
    if (this.flag(element, 'null') || (isBare && !list && !this.attribute(element, 'ref_id'))) {
      if (!list && (reference || type === 'string')) return null
      throw this.error('wrong-type', 'Only a string or a reference can be null', tag)
    }
    if (type === 'generic') {
      const items = this.children(element).map((child: XmlElement): Gff4Generic | null => this.#generic(child, depth))
      if (!list && items.length > 1) throw this.error('wrong-type', '<generic> holds only one value', tag)
      return list ? items : (items[0] ?? null)
    }
    if (list) return this.children(element).map((child): Gff4Value => this.#value({ type, reference }, child, depth))
    if (typeof type === 'number') return this.#struct(type, element, reference || isPointedAt, depth)
    return this.#simple(type, element, depth)
  }

  #generic(element: XmlElement, depth: number): Gff4Generic | null {
    if (element.name.toLowerCase() === 'null') return null
    const type = this.typeOf(element, this.kind(element))
    const isFlagged = type.list || type.reference || type.type === 'generic'
    return { ...type, value: this.#value(type, element, isFlagged ? depth + 1 : depth, true) }
  }

  #simple(type: Gff4TypeName, element: XmlElement, depth: number): Gff4Value {
    const [what, tag] = ['The value', this.tagOf(element)]
    const numberType = NUMBER_TYPES[type]
    if (numberType) return this.number(this.numberText(element), numberType, what)
    if (type === 'string') {
      const token = this.text(element)
      if (!this.flag(element, 'base64')) return token.text
      return Buffer.from(this.base64(token, what), 'latin1').toString('utf16le')
    }
    if (type === 'ndsfixed') {
      const value = Math.round(Number(this.real(this.numberText(element), 'double', what)) * 4096) / 4096
      if (value >= -FIXED_LIMIT && value < FIXED_LIMIT) return value
      throw this.error('range', `${what} must be from -${FIXED_LIMIT} to just under ${FIXED_LIMIT}`, tag)
    }
    const count = floatCount(type) || 2
    const parts = this.children(element, type === 'tlkstring' ? undefined : ['float'])
    if (parts.length !== count) {
      throw this.error('wrong-type', `<${element.name}> holds ${count} values, not ${parts.length}`, tag)
    }
    if (type !== 'tlkstring') return parts.map((part): ExactFloat => this.real(this.numberText(part), 'float', what))
    return {
      strref: this.#value({ type: 'uint32' }, parts[0], depth) as number,
      text: this.#value({ type: 'string' }, parts[1], depth) as string | null,
    }
  }
}
