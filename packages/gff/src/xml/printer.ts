import { formatFixed } from '@modbuild/io'
import { GFF_TYPES, TYPE_ID } from '../model.ts'
import { type FastPath, keepsAscii } from '../text/one-pass.ts'
import { onePassPrinter, Printer } from '../text/printer.ts'
import { typeNames } from '../text/spellings.ts'
import { plainBytes } from '../text/text-buffer.ts'
import { UNUSUAL } from '../unusual.ts'
import { fieldXml, XML_DECIMALS, xmlHeading } from './writer.ts'

const PLAIN: Uint8Array = plainBytes('"\'&<>')
const NAMES: readonly string[] = typeNames('xml')
const CLOSERS: readonly string[] = NAMES.map((name: string): string => `</${name}>`)

/** Prints a usual binary file as `writeXml` would print its tree, in one pass. */
export const printUsualXml: FastPath = onePassPrinter((): Printer => new XmlPrinter())

class XmlPrinter extends Printer {
  protected printFile(): void {
    this.out.text(`${xmlHeading(this.file, this.options)}\n  <struct`)
    this.#struct(this.file.root, 2, 0)
    this.out.text('\n</gff3>\n')
  }

  protected spellHead(label: string, type: number, indent: number): void {
    this.out.line(indent)
    this.out.ascii(`<${NAMES[type]} label="${label}"`)
  }

  protected spellFloat(value: number): string {
    return formatFixed(value, 'float', XML_DECIMALS)
  }

  #attribute(start: string, at: number): void {
    this.out.ascii(start)
    this.out.integer(this.file.view.getUint32(at, true))
    this.out.byte(0x22)
  }

  /** Ends an opening tag, or the whole element if it has no children. Says whether it has. */
  #open(children: number): boolean {
    this.out.ascii(children > 0 ? '>' : '/>')
    return children > 0
  }

  #close(type: number, indent: number): void {
    this.out.reserve(0)
    this.out.line(indent)
    this.out.ascii(CLOSERS[type])
  }

  /** Prints a struct, starting after its name and label. */
  #struct(struct: number, indent: number, depth: number): void {
    const { file } = this
    const count = file.enter(struct, depth)
    this.#attribute(' id="', struct)
    if (!this.#open(count)) return
    for (let position = 0; position < count; position++) {
      this.#field(file.fieldOf(struct, position, count), indent + 2, depth)
    }
    this.#close(TYPE_ID.struct, indent)
  }

  #field(field: number, indent: number, depth: number): void {
    const { file, out } = this
    const type = file.view.getInt32(field, true)
    if (type < 0 || type >= GFF_TYPES.length) throw UNUSUAL
    out.reserve(0)
    const start = out.length
    this.head(file.labelOf(field), type, indent)
    if (this.#value(field, type, indent, depth)) return
    this.takeBack(start, file.labelOf(field), indent)
    out.text(`\n${fieldXml(file.read(field), ' '.repeat(indent), this.options)}`)
  }

  /** Says whether it printed the rest of the field. */
  #value(field: number, type: number, indent: number, depth: number): boolean {
    const { file, out } = this
    if (type === TYPE_ID.cexolocstring) return this.#locString(file.dataOf(field, 12), indent)
    if (type === TYPE_ID.struct) this.#struct(file.structAt(field + 8), indent, depth + 1)
    else if (type === TYPE_ID.list) this.#list(file.listOf(field), indent, depth)
    else {
      out.byte(0x3e)
      if (type <= TYPE_ID.int) out.integer(file.integerOf(field, type))
      else if (!this.#leaf(field, type)) return false
      out.ascii(CLOSERS[type])
    }
    return true
  }

  #leaf(field: number, type: number): boolean {
    if (type === TYPE_ID.resref) return this.string(this.file.dataOf(field, 1), 1, PLAIN)
    if (type === TYPE_ID.cexostring) return this.string(this.file.dataOf(field, 4), 4, PLAIN)
    return type === TYPE_ID.float && this.float(field)
  }

  #list(list: number, indent: number, depth: number): void {
    const { file, out } = this
    const count = file.view.getInt32(list, true)
    if (!this.#open(count)) return
    for (let item = 1; item <= count; item++) {
      out.reserve(0)
      out.line(indent + 2)
      out.ascii('<struct')
      this.#struct(file.structAt(list + item * 4), indent + 2, depth + 1)
    }
    this.#close(TYPE_ID.list, indent)
  }

  /** Prints a localised string only if it has at most one text. */
  #locString(at: number, indent: number): boolean {
    const { file, out } = this
    const count = file.view.getUint32(at + 8, true)
    if (count > 1) return false
    this.#attribute(' strref="', at + 4)
    if (!this.#open(count)) return true
    file.stringSize(at + 16, 4)
    if (!keepsAscii(this.options.languageEncoding(file.view.getUint32(at + 12, true)))) return false
    out.line(indent + 2)
    this.#attribute('<string language="', at + 12)
    out.byte(0x3e)
    if (!this.string(at + 16, 4, PLAIN)) return false
    out.ascii('</string>')
    this.#close(TYPE_ID.cexolocstring, indent)
    return true
  }
}
