import {
  type ByteString,
  type ExactFloat,
  escapeXmlAttribute,
  escapeXmlText,
  type FloatType,
  formatFixed,
  formatRounded,
  xmlCanHold,
} from '@modbuild/io'
import { fileTypeText } from '../text/strings.ts'
import { XML_DECIMALS, XML_DECLARATION } from '../xml/writer.ts'
import {
  floatCount,
  type Gff4,
  type Gff4Generic,
  type Gff4Struct,
  type Gff4TlkString,
  type Gff4Type,
  type Gff4Value,
} from './model.ts'
import { aliasOf, elementName } from './xml-names.ts'

/** `xoreos` is what gff2xml prints. `lossless` adds the templates, nulls and digits that it leaves out. */
export type Gff4Style = 'lossless' | 'xoreos'

export function writeGff4Xml(gff: Gff4, style: Gff4Style = 'lossless'): string {
  return new Gff4XmlWriter(gff, style === 'lossless').file()
}

function tag(bytes: ByteString): string {
  return escapeXmlAttribute(fileTypeText({ fileType: bytes }))
}

class Gff4XmlWriter {
  readonly #lines: string[] = [XML_DECLARATION]
  readonly #gff: Gff4
  readonly #isLossless: boolean
  /** Holds the line that opens each struct. A struct gets an id when it is used for the second time. */
  readonly #written = new Map<Gff4Struct, { readonly line: number; id?: number }>()
  #ids = 0

  constructor(gff: Gff4, isLossless: boolean) {
    this.#gff = gff
    this.#isLossless = isLossless
  }

  file(): string {
    const { fileType, typeVersion, platform, version, encoding, root } = this.#gff
    const [type, kind, machine] = [fileType, typeVersion, platform].map((each: string): string => tag(each).trimEnd())
    const more = this.#isLossless ? ` format="${version}"${encoding ? ` encoding="${encoding}"` : ''}` : ''
    this.#lines.push(`<gff4 type="${type}" version="${kind}" platform="${machine}"${more}>`)
    this.#struct(root, '', '  ')
    if (this.#isLossless) this.#templates()
    return `${this.#lines.join('\n')}\n</gff4>\n`
  }

  #templates(): void {
    this.#parent('templates', '', '  ', (indent: string): void => {
      for (const [index, { name, size, fields }] of this.#gff.templates.entries()) {
        this.#parent('template', ` index="${index}" name="${tag(name)}" size="${size}"`, indent, (inner): void => {
          for (const field of fields) {
            const type = ` type="${elementName(field)}"${typeAttributes(field)}`
            this.#lines.push(`${inner}<field label="${field.label}"${type} offset="${field.offset}"/>`)
          }
        })
      }
    })
  }

  #parent(name: string, attributes: string, indent: string, children: (indent: string) => void): void {
    const lines = this.#lines
    const after = lines.push(`${indent}<${name}${attributes}>`)
    children(`${indent}  `)
    if (lines.length > after) lines.push(`${indent}</${name}>`)
    else lines[after - 1] = `${indent}<${name}${attributes}/>`
  }

  #struct(struct: Gff4Struct, attributes: string, indent: string): void {
    const { name, fields } = this.#gff.templates[struct.template]
    const named = ` name="${tag(name)}"${attributes}`
    const first = this.#written.get(struct)
    if (first) {
      if (first.id === undefined) {
        first.id = ++this.#ids
        this.#lines[first.line] = this.#lines[first.line].replace(/\/?>$/, ` id="${first.id}"$&`)
      }
      this.#lines.push(`${indent}<struct${named} ref_id="${first.id}"/>`)
      return
    }
    this.#written.set(struct, { line: this.#lines.length })
    this.#parent('struct', named, indent, (inner: string): void => {
      for (const [index, field] of fields.entries()) {
        const alias = aliasOf(field.label)
        this.#value(field, struct.values[index], ` label="${field.label}"${alias ? ` alias="${alias}"` : ''}`, inner)
      }
    })
  }

  #value(kind: Gff4Type, value: Gff4Value, attributes: string, indent: string): void {
    const { type, list, reference } = kind
    const name = elementName(kind)
    if (value === null) {
      const rest = this.#isLossless ? ' null="true"/>' : type === 'string' ? '></string>' : '/>'
      this.#lines.push(`${indent}<${name}${attributes}${rest}`)
    } else if (type === 'generic') {
      this.#parent(name, attributes, indent, (inner: string): void => {
        for (const [index, item] of ((list ? value : [value]) as (Gff4Generic | null)[]).entries()) {
          this.#generic(item, index, inner)
        }
      })
    } else if (list) {
      this.#parent(name, attributes, indent, (inner: string): void => {
        for (const [index, item] of (value as Gff4Value[]).entries()) {
          this.#value({ type, reference }, item, ` index="${index}"`, inner)
        }
      })
    } else if (typeof type === 'number') {
      this.#struct(value as Gff4Struct, attributes, indent)
    } else if (type === 'tlkstring') {
      this.#parent(name, attributes, indent, (inner: string): void => {
        this.#value({ type: 'uint32' }, (value as Gff4TlkString).strref, '', inner)
        this.#value({ type: 'string' }, (value as Gff4TlkString).text, '', inner)
      })
    } else if (floatCount(type) > 0) {
      const parts = (value as ExactFloat[]).map((part: ExactFloat): string => this.#real(part, 'float'))
      this.#parent(name, attributes, indent, (inner: string): void => {
        for (let at = 0; at < parts.length; at += 4)
          this.#lines.push(`${inner}<float>${parts.slice(at, at + 4).join('</float><float>')}</float>`)
      })
    } else {
      this.#lines.push(`${indent}<${name}${attributes}${this.#content(type, value)}</${name}>`)
    }
  }

  /** Prints the end of the opening tag, and then the value. */
  #content(type: string, value: Gff4Value): string {
    if (type === 'string') {
      const text = value as string
      if (xmlCanHold(text)) return `>${escapeXmlText(text)}`
      return ` base64="true">${Buffer.from(text, 'utf16le').toString('base64')}`
    }
    const isReal = type === 'float' || type === 'double' || type === 'ndsfixed'
    return `>${isReal ? this.#real(value as ExactFloat, type === 'float' ? type : 'double') : value}`
  }

  #generic(generic: Gff4Generic | null, index: number, indent: string): void {
    const label = ` label="${index}"`
    if (generic === null) {
      if (this.#isLossless) this.#lines.push(`${indent}<null${label}/>`)
      return
    }
    this.#value(generic, generic.value, label + (this.#isLossless ? typeAttributes(generic) : ''), indent)
  }

  #real(value: ExactFloat, type: FloatType): string {
    return this.#isLossless ? formatFixed(value, type, XML_DECIMALS) : formatRounded(value, XML_DECIMALS)
  }
}

/** Prints the attributes for those parts of a type that the element's name does not give. */
function typeAttributes({ type, reference }: Gff4Type): string {
  return (typeof type === 'number' ? ` template="${type}"` : '') + (reference ? ' reference="true"' : '')
}
