import type { Fix, InputError, InputErrorDetails, SourceText } from '@modbuild/contract'
import { type ByteString, restoreColours, type XmlElement } from '@modbuild/io'
import { type Gff, type GffField, type GffStruct, type GffType, type GffValues, type LocText, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { ELEMENT_TYPES, typeNames } from '../text/spellings.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { type ReadListener, type Token, trimmed } from '../text/value-reader.ts'
import { type Attributes, XmlValueReader } from './value-reader.ts'

const FIELD_ATTRIBUTES: Readonly<Partial<Record<GffType, readonly string[]>>> = {
  struct: ['label', 'id'],
  cexolocstring: ['label', 'strref'],
  cexostring: ['label', 'base64'],
  resref: ['label', 'base64'],
}

/** Reads the XML of xoreos-tools. As there, names ignore case; unlike there, nothing unknown is skipped. */
export function readXml(source: SourceText, root: XmlElement, options: TextOptions, listener: ReadListener): Gff {
  return new XmlReader(source, options, listener).file(root)
}

class XmlReader extends XmlValueReader {
  file(element: XmlElement): Gff {
    if (element.name.toLowerCase() !== 'gff3') {
      throw this.error('not-gff', `The root element must be <gff3>, not <${element.name}>`, this.tagOf(element))
    }
    const { version } = this.attributes(element, ['type', 'version'])
    const structs = this.children(element, ['struct'])
    if (structs.length !== 1) {
      throw this.error('wrong-type', '<gff3> must hold exactly one <struct>', this.tagOf(structs[1] ?? element))
    }
    return {
      fileType: this.fileType(this.required(element, 'type')),
      version: version ? this.version(version) : this.options.version,
      root: this.#struct(structs[0], this.attributes(structs[0], ['id']), 0),
    }
  }

  #struct(element: XmlElement, { id }: Attributes, depth: number): GffStruct {
    this.checkDepth(depth, this.tagOf(element))
    return {
      id: id ? this.id(trimmed(id), 'The struct id') : depth === 0 ? NONE : 0,
      fields: this.children(element).map((child: XmlElement): GffField => this.#field(child, depth)),
    }
  }

  #field(element: XmlElement, depth: number): GffField {
    const type = ELEMENT_TYPES.get(element.name.toLowerCase())
    if (!type) throw this.#unknownElement(element)
    const attributes = this.attributes(element, FIELD_ATTRIBUTES[type] ?? ['label'])
    const name = this.required(element, 'label')
    const label = this.label(name)
    const value = this.#value(type, element, attributes, `The value of "${name.text}"`, depth)
    return this.placed({ label, type, value } as GffField, {
      offset: element.contentOffset,
      length: element.contentLength,
    })
  }

  /** A fix must rename the closing tag too, so a plain suggestion would not do. */
  #unknownElement(element: XmlElement): InputError {
    const { name, offset, contentOffset, contentLength } = element
    const error = this.unknownType({ text: name, ...this.tagOf(element) }, `<${name}>`, typeNames('xml'))
    const [, text] = (error as InputErrorDetails).suggestion ?? []
    if (text === undefined || contentLength === undefined) return error
    const edits = [offset + 1, contentOffset + contentLength + 2].map((start: number): Fix['edits'][number] => {
      const { line, column } = this.source.locate(start)
      return { line, column, endLine: line, endColumn: column + name.length, text }
    })
    return Object.assign(error, { suggestion: undefined, fixes: [{ title: `Change to "${text}"`, edits }] })
  }

  #value(type: GffType, element: XmlElement, attributes: Attributes, what: string, depth: number): GffValues[GffType] {
    switch (type) {
      case 'cexostring':
        return this.#raw(element, what) ?? this.string(this.text(element), this.options.encoding)
      case 'resref': {
        const text = this.text(element)
        return this.checkResref(this.#raw(element, what) ?? this.string(text, NAME_ENCODING), text)
      }
      case 'void':
        return this.base64(this.text(element), what)
      case 'cexolocstring':
        return {
          strref: attributes.strref ? this.strref(trimmed(attributes.strref)) : NONE,
          texts: this.children(element, ['string']).map((child: XmlElement): LocText => this.#locText(child, what)),
        }
      case 'struct':
        return this.#struct(element, attributes, depth + 1)
      case 'list':
        return this.children(element, ['struct']).map((child: XmlElement): GffStruct => {
          return this.#struct(child, this.attributes(child, ['id']), depth + 1)
        })
      case 'orientation':
      case 'vector': {
        const children = this.children(element, ['double', 'float'])
        const tokens = children.map((child: XmlElement): Token => this.numberText(child))
        return this.components(tokens, type, what, this.tagOf(element))
      }
      default:
        return this.number(this.numberText(element), type, what)
    }
  }

  /** Gives the bytes of a string that is marked as base64. */
  #raw(element: XmlElement, what: string): ByteString | undefined {
    return this.flag(element, 'base64') ? this.base64(this.text(element), what) : undefined
  }

  #locText(element: XmlElement, what: string): LocText {
    this.attributes(element, ['language', 'base64'])
    const language = this.id(trimmed(this.required(element, 'language')), 'The language')
    const token = this.text(element)
    const encode = (text: string): ByteString =>
      this.string({ ...token, text }, this.options.languageEncoding(language))
    return { language, text: this.#raw(element, what) ?? restoreColours(token.text, encode) }
  }
}
