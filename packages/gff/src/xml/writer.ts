import {
  type ByteString,
  decodeString,
  type ExactFloat,
  escapeXmlAttribute,
  escapeXmlText,
  type FloatType,
  formatFixed,
  spellColours,
  toBase64,
  xmlCanHold,
} from '@modbuild/io'
import type { Gff, GffField, GffStruct, LocText } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { SPELLINGS } from '../text/spellings.ts'
import { cannotHold, fileTypeText, NAME_ENCODING, versionToState } from '../text/strings.ts'

export const XML_DECIMALS = 6
export const XML_DECLARATION = '<?xml version="1.0" encoding="utf-8" standalone="yes"?>'
const BASE64_LINE = 64

/** Prints what gff2xml prints, and departs from that only where it would lose something. */
export function writeXml(gff: Gff, options: TextOptions): string {
  return new XmlWriter(options).file(gff)
}

export function xmlHeading(gff: Omit<Gff, 'root'>, options: TextOptions): string {
  const version = versionToState(gff, options)
  const type = escapeXmlAttribute(fileTypeText(gff).trimEnd())
  return `${XML_DECLARATION}\n<gff3 type="${type}"${version ? ` version="${version}"` : ''}>`
}

/** Gives one field's lines, without a final line feed. */
export function fieldXml(field: GffField, indent: string, options: TextOptions): string {
  const writer = new XmlWriter(options)
  writer.field(field, field.label, indent)
  return writer.lines.join('\n')
}

export class XmlWriter {
  readonly lines: string[] = []
  readonly #options: TextOptions

  constructor(options: TextOptions) {
    this.#options = options
  }

  file(gff: Gff): string {
    this.lines.push(xmlHeading(gff, this.#options))
    this.struct(gff.root, '', '', '  ')
    this.lines.push('</gff3>', '')
    return this.lines.join('\n')
  }

  protected real(value: ExactFloat, type: FloatType): string {
    return formatFixed(value, type, XML_DECIMALS)
  }

  /** xml2gff stores a plain string as UTF-8, and we use the mod's encoding. Text is written only if both agree. */
  protected plainText(bytes: ByteString): string | undefined {
    const text = decodeString(bytes, this.#options.encoding)
    return text === decodeString(bytes, NAME_ENCODING) ? text : undefined
  }

  protected ordered(texts: readonly LocText[]): readonly LocText[] {
    return texts
  }

  protected locText({ language, text }: LocText): string | undefined {
    return spellColours(text, this.#options.languageEncoding(language))
  }

  struct({ id, fields }: GffStruct, attributes: string, path: string, indent: string): void {
    this.#parent('struct', `${attributes} id="${id}"`, indent, fields, (field: GffField, inner: string): void => {
      this.field(field, path + field.label, inner)
    })
  }

  field(field: GffField, path: string, indent: string): void {
    const label = decodeString(field.label, NAME_ENCODING)
    if (label === undefined || !xmlCanHold(label)) throw cannotHold('XML', path, 'a label that is not plain text')
    const name = SPELLINGS[field.type].xml
    const attributes = ` label="${escapeXmlAttribute(label)}"`
    switch (field.type) {
      case 'float':
      case 'double':
        this.#leaf(name, attributes, indent, this.real(field.value, field.type))
        break
      case 'cexostring':
        this.#string(name, attributes, indent, field.value, this.plainText(field.value))
        break
      case 'resref':
        this.#string(name, attributes, indent, field.value, decodeString(field.value, NAME_ENCODING))
        break
      case 'void':
        this.#base64(name, attributes, indent, field.value)
        break
      case 'cexolocstring': {
        const { strref } = field.value
        const texts = this.ordered(field.value.texts)
        this.#parent(name, `${attributes} strref="${strref}"`, indent, texts, (each: LocText, inner: string): void => {
          this.#string('string', ` language="${each.language}"`, inner, each.text, this.locText(each))
        })
        break
      }
      case 'struct':
        this.struct(field.value, attributes, `${path}.`, indent)
        break
      case 'list':
        this.#parent(name, attributes, indent, field.value, (item: GffStruct, inner: string, index: number): void => {
          this.struct(item, '', `${path}[${index}].`, inner)
        })
        break
      case 'orientation':
      case 'vector':
        this.#parent(name, attributes, indent, field.value, (component: ExactFloat, inner: string): void => {
          this.#leaf('double', '', inner, this.real(component, 'float'))
        })
        break
      default:
        this.#leaf(name, attributes, indent, String(field.value))
    }
  }

  #parent<Child>(
    name: string,
    attributes: string,
    indent: string,
    children: readonly Child[],
    write: (child: Child, indent: string, index: number) => void,
  ): void {
    this.lines.push(`${indent}<${name}${attributes}${children.length === 0 ? '/' : ''}>`)
    if (children.length === 0) return
    for (const [index, child] of children.entries()) write(child, `${indent}  `, index)
    this.lines.push(`${indent}</${name}>`)
  }

  #leaf(name: string, attributes: string, indent: string, content: string): void {
    this.lines.push(`${indent}<${name}${attributes}>${content}</${name}>`)
  }

  #string(name: string, attributes: string, indent: string, bytes: ByteString, text: string | undefined): void {
    if (text !== undefined && xmlCanHold(text)) this.#leaf(name, attributes, indent, escapeXmlText(text))
    else this.#base64(name, `${attributes} base64="true"`, indent, bytes)
  }

  #base64(name: string, attributes: string, indent: string, bytes: ByteString): void {
    const text = toBase64(bytes)
    const wrapped = (): string => `${text.replace(/.{1,64}/g, `\n${indent}  $&`)}\n${indent}`
    this.#leaf(name, attributes, indent, text.length <= BASE64_LINE ? text : wrapped())
  }
}
