import { didYouMean, type SourceText } from '@modbuild/contract'
import { type ByteString, decodeXml, parseXml, restoreColours, type XmlElement } from '@modbuild/io'
import { type Gff, type GffField, type GffStruct, type GffType, type GffValues, type LocText, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { type ReadListener, type Token, trimmed } from '../text/value-reader.ts'
import { ELEMENT_NAMES, ELEMENT_TYPES } from './elements.ts'
import { type Attributes, XmlValueReader } from './value-reader.ts'

const FIELD_ATTRIBUTES: Readonly<Partial<Record<GffType, readonly string[]>>> = {
  struct: ['label', 'id'],
  cexolocstring: ['label', 'strref'],
  cexostring: ['label', 'base64'],
  resref: ['label', 'base64'],
}

/** Reads the XML of xoreos-tools. As there, names ignore case; unlike there, nothing unknown is skipped. */
export function readXml(bytes: Uint8Array, options: TextOptions, listener: ReadListener = {}): Gff {
  const source = decodeXml(bytes)
  return readXmlRoot(source, parseXml(source), options, listener)
}

export function readXmlRoot(source: SourceText, root: XmlElement, options: TextOptions, listener: ReadListener): Gff {
  return new XmlReader(source, options, listener).file(root)
}

class XmlReader extends XmlValueReader {
  file(element: XmlElement): Gff {
    if (element.name.toLowerCase() !== 'gff3') {
      throw this.error('not-gff', `The root element must be <gff3>, not <${element.name}>`, this.tagOf(element))
    }
    const { type, version } = this.attributes(element, ['type', 'version'])
    const structs = this.children(element, ['struct'])
    if (structs.length !== 1) {
      throw this.error('wrong-type', '<gff3> must hold exactly one <struct>', this.tagOf(structs[1] ?? element))
    }
    return {
      fileType: this.fileType(this.required(element, 'type', type)),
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
    if (!type) {
      const names = Object.values(ELEMENT_NAMES)
      const hint = didYouMean(element.name, names) ?? `The types are ${names.join(', ')}.`
      throw this.error('unknown-type', `There is no field type <${element.name}>`, this.tagOf(element), hint)
    }
    const attributes = this.attributes(element, FIELD_ATTRIBUTES[type] ?? ['label'])
    const name = this.required(element, 'label', attributes.label)
    const label = this.label(name)
    const value = this.#value(type, element, attributes, `The value of "${name.text}"`, depth)
    return this.placed({ label, type, value } as GffField, { offset: element.contentOffset })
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
          strref: attributes.strref ? this.id(trimmed(attributes.strref), 'The strref') : NONE,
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

  /** The bytes of a string that is marked as base64. */
  #raw(element: XmlElement, what: string): ByteString | undefined {
    return this.flag(element, 'base64') ? this.base64(this.text(element), what) : undefined
  }

  #locText(element: XmlElement, what: string): LocText {
    const attributes = this.attributes(element, ['language', 'base64'])
    const language = this.id(trimmed(this.required(element, 'language', attributes.language)), 'The language')
    const { text, offset } = this.text(element)
    const encode = (part: string): ByteString => {
      return this.string({ text: part, offset }, this.options.languageEncoding(language))
    }
    return { language, text: this.#raw(element, what) ?? restoreColours(text, encode) }
  }
}
