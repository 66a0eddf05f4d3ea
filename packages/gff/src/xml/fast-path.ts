import { InputError } from '@modbuild/contract'
import { type Encoding, fromBase64, restoreColours, xmlCanHold } from '@modbuild/io'
import { FlatTables } from '../binary/flat-tables.ts'
import { FieldHeads } from '../json/field-heads.ts'
import { Scanner, UNUSUAL } from '../json/scanner.ts'
import { DEPTH_LIMIT, GFF_TYPES, type GffType, LABEL_LIMIT, NONE, TYPE_ID } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { type FastPath, keepsAscii, onePassCompiler, RANGES } from '../text/one-pass.ts'
import { ELEMENT_TYPES } from '../text/spellings.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { plainBytes } from '../text/text-buffer.ts'

const HEADING =
  /^(?:\xef\xbb\xbf)?(?:<\?xml version="1\.0"(?: encoding="(?:utf|UTF)-8")?(?: standalone="(?:yes|no)")? ?\?>)?[ \t\r\n]*<gff3 type="(\w[\w ]{0,3})"(?: version="(V3\.[23])")?>/
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'", '#13': '\r' }
const PLAIN: Uint8Array = plainBytes('&<>')
/** Holds both spellings of each element, with its type's id. */
const ELEMENTS: readonly (readonly [string, number])[] = [...ELEMENT_TYPES].map(
  ([name, type]: [string, GffType]): [string, number] => [`<${name} label="`, GFF_TYPES.indexOf(type)],
)

/**
 * Turns XML as gff2xml lays it out into a binary file in one pass. Like `compileUsualJson`, it gives either
 * `undefined` or what the careful reader and `writeBinary` would have made.
 */
export const compileUsualXml: FastPath = onePassCompiler(
  (capacity: number, options: TextOptions): Compiler => new Compiler(capacity, options),
)

/** Methods take a position and give the one after what they read. 0x22 is `"`, 0x2f `/`, 0x3c `<` and 0x3e `>`. */
class Compiler {
  readonly capacity: number
  readonly #scanner: Scanner
  readonly #tables: FlatTables
  readonly #heads = new FieldHeads()
  #options: TextOptions

  constructor(capacity: number, options: TextOptions) {
    this.capacity = capacity
    this.#options = options
    this.#scanner = new Scanner(capacity)
    // A struct takes at least 9 bytes of text and a field 16, and no value takes twice as much room as its text.
    this.#tables = new FlatTables(capacity >> 3, capacity >> 4, capacity * 2)
  }

  compile(text: Uint8Array, options: TextOptions): Buffer | undefined {
    const scanner = this.#scanner
    scanner.load(text)
    this.#tables.reset()
    this.#heads.reset()
    this.#options = options
    const heading = HEADING.exec(scanner.bytes.toString('latin1', 0, Math.min(200, text.length)))
    if (!heading) return undefined
    const root = this.#expect(scanner.space(heading[0].length), '<struct')
    const end = this.#expect(this.#space(this.#struct(root, -1, 0)), '</gff3>')
    if (scanner.space(end) !== text.length) return undefined
    return this.#tables.finish(heading[1].padEnd(4) + (heading[2] ?? options.version))
  }

  #expect(at: number, text: string): number {
    if (!this.#scanner.has(at, text)) throw UNUSUAL
    return at + text.length
  }

  /** Passes white space and comments. */
  #space(at: number): number {
    const scanner = this.#scanner
    at = scanner.space(at)
    while (scanner.bytes[at + 1] === 0x21 && scanner.has(at, '<!--')) {
      const end = scanner.bytes.indexOf('--', at + 4)
      if (end < 0) throw UNUSUAL
      this.#decode(at, end)
      at = scanner.space(this.#expect(end, '-->'))
    }
    return at
  }

  /** The value is left in the scanner. */
  #numberAttribute(at: number, start: string): number {
    return this.#expect(this.#scanner.integer(this.#expect(at, start), -0x80000000, NONE), '"')
  }

  /** Reads a struct, starting after its name and label. */
  #struct(at: number, list: number, depth: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    const { bytes } = scanner
    if (depth > DEPTH_LIMIT) throw UNUSUAL
    const struct = tables.addStruct(list)
    if (bytes[at] === 0x20) at = this.#numberAttribute(at, ' id="')
    else scanner.number[0] = depth === 0 ? NONE : 0
    tables.structs[struct * 3] = scanner.number[0]
    tables.structs[struct * 3 + 2] = 0
    if (bytes[at] !== 0x3e) return this.#expect(at, '/>')
    for (at = this.#space(at + 1); bytes[at + 1] !== 0x2f; at = this.#space(at)) {
      at = this.#field(at, struct, depth)
      tables.structs[struct * 3 + 2]++
    }
    return this.#expect(at, '</struct>')
  }

  #field(start: number, struct: number, depth: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    const heads = this.#heads
    const { bytes } = scanner
    let label = heads.predict(scanner.view, start)
    if (label < 0) label = this.#head(start)
    const type = heads.types[label]
    const field = tables.addField(struct, label, type)
    let at = start + heads.sizes[label]
    if (type === TYPE_ID.list) return this.#list(at, field, depth)
    tables.fields[field * 3 + 2] = type === TYPE_ID.struct ? tables.structCount : tables.dataSize
    if (type === TYPE_ID.struct) return this.#struct(at, -1, depth + 1)
    if (type === TYPE_ID.cexolocstring) return this.#locString(at)

    if (type <= TYPE_ID.int || type === TYPE_ID.float) {
      if (bytes[at++] !== 0x3e) throw UNUSUAL
      if (type === TYPE_ID.float) {
        at = scanner.float(at)
        tables.floatFields[field * 3 + 2] = scanner.number[0]
      } else {
        at = scanner.integer(at, RANGES[type * 2], RANGES[type * 2 + 1])
        tables.fields[field * 3 + 2] = scanner.number[0]
      }
    } else {
      at = this.#stored(at, type)
    }
    if (bytes[at++] !== 0x3c || bytes[at++] !== 0x2f) throw UNUSUAL
    for (let name = start + 1; bytes[name] !== 0x20; name++) if (bytes[at++] !== bytes[name]) throw UNUSUAL
    if (bytes[at] !== 0x3e) throw UNUSUAL
    return at + 1
  }

  /** Reads `<name label="Label"`, notes it among the heads, and gives its label. */
  #head(start: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    let index = 0
    while (!scanner.has(start, ELEMENTS[index][0])) if (++index === ELEMENTS.length) throw UNUSUAL
    const at = start + ELEMENTS[index][0].length
    const length = scanner.nameLength(at)
    if (length > LABEL_LIMIT) throw UNUSUAL
    const known = tables.labelCount
    const label = tables.label(scanner.view, at, length)
    if (label < 0) throw UNUSUAL
    if (label === known) for (let i = at; i < at + length; i++) if (!PLAIN[scanner.bytes[i]]) throw UNUSUAL
    this.#heads.learn(label, ELEMENTS[index][1], start, at + length + 1 - start)
    return label
  }

  #list(at: number, field: number, depth: number): number {
    const tables = this.#tables
    const { bytes } = this.#scanner
    tables.markList(field)
    tables.fields[field * 3 + 2] = 0
    if (bytes[at] !== 0x3e) return this.#expect(at, '/>')
    for (at = this.#space(at + 1); bytes[at + 1] !== 0x2f; at = this.#space(at)) {
      at = this.#struct(this.#expect(at, '<struct'), field, depth + 1)
      tables.fields[field * 3 + 2]++
    }
    return this.#expect(at, '</list>')
  }

  #stored(at: number, type: number): number {
    const tables = this.#tables
    if (type === TYPE_ID.cexostring) return this.#string(at, this.#options.encoding, false)
    const start = tables.dataSize
    if (type === TYPE_ID.resref) {
      tables.dataSize++
      at = this.#text(this.#expect(at, '>'), NAME_ENCODING, false)
      tables.data[start] = tables.dataSize - start - 1
      if (tables.dataSize - start - 1 > this.#options.nameLimit) throw UNUSUAL
      return at
    }
    if (type !== TYPE_ID.void) throw UNUSUAL
    return this.#base64(this.#expect(at, '>'))
  }

  #locString(at: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    const { dataView } = tables
    const start = tables.dataSize
    at = this.#numberAttribute(at, ' strref="')
    dataView.setInt32(start + 4, scanner.number[0], true)
    tables.dataSize += 12
    let count = 0
    if (scanner.bytes[at] === 0x3e) {
      for (at = this.#space(at + 1); scanner.bytes[at + 1] !== 0x2f; count++) {
        at = this.#numberAttribute(at, '<string language="')
        const language = scanner.number[0] >>> 0
        const encoding = this.#options.languageEncoding(language)
        if (!keepsAscii(encoding)) throw UNUSUAL
        dataView.setUint32(tables.dataSize, language, true)
        tables.dataSize += 4
        at = this.#space(this.#expect(this.#string(at, encoding, true), '</string>'))
      }
      at = this.#expect(at, '</locstring>')
    } else {
      at = this.#expect(at, '/>')
    }
    dataView.setInt32(start, tables.dataSize - start - 4, true)
    dataView.setInt32(start + 8, count, true)
    return at
  }

  /** Reads a string up to its closing tag. It starts at the `>`, or at the attribute `base64`. */
  #string(at: number, encoding: Encoding, hasColours: boolean): number {
    if (this.#scanner.bytes[at] !== 0x3e) return this.#base64(this.#expect(at, ' base64="true">'))
    const tables = this.#tables
    const start = tables.dataSize
    tables.dataSize += 4
    at = this.#text(at + 1, encoding, hasColours)
    tables.dataView.setInt32(start, tables.dataSize - start - 4, true)
    return at
  }

  #base64(start: number): number {
    const tables = this.#tables
    const end = this.#textEnd(start)
    const value = fromBase64(this.#decode(start, end))
    if (!value) throw UNUSUAL
    tables.dataView.setInt32(tables.dataSize, value.length, true)
    tables.dataSize += 4 + value.copy(tables.data, tables.dataSize + 4)
    return end
  }

  #text(start: number, encoding: Encoding, hasColours: boolean): number {
    const { bytes } = this.#scanner
    const tables = this.#tables
    let size = tables.dataSize
    let at = start
    while (PLAIN[bytes[at]]) tables.data[size++] = bytes[at++]
    if (bytes[at] !== 0x3c) return this.#encodedText(start, encoding, hasColours)
    tables.dataSize = size
    return at
  }

  #encodedText(start: number, encoding: Encoding, hasColours: boolean): number {
    const tables = this.#tables
    const end = this.#textEnd(start)
    const written = this.#decode(start, end)
    if (written.includes(']]>')) throw UNUSUAL
    const text = written.replace(/\r\n?/g, '\n').replace(/&(?:(#?\w{2,4});)?/g, (_: string, name = ''): string => {
      if (!Object.hasOwn(ENTITIES, name)) throw UNUSUAL
      return ENTITIES[name]
    })
    const encode = (part: string): string => encoding.encode(part).toString('latin1')
    try {
      const bytes = hasColours ? restoreColours(text, encode) : encode(text)
      tables.dataSize += tables.data.write(bytes, tables.dataSize, 'latin1')
    } catch (error) {
      throw error instanceof InputError ? UNUSUAL : error
    }
    return end
  }

  /** The scanner's zeros end the search where the text does. */
  #textEnd(start: number): number {
    const { bytes } = this.#scanner
    let at = start
    while (bytes[at] !== 0x3c) if (bytes[at++] === 0) throw UNUSUAL
    return at
  }

  #decode(start: number, end: number): string {
    const text = this.#scanner.bytes.toString('utf8', start, end)
    // The decoder puts U+FFFD for bytes that are not UTF-8.
    if (text.includes('\ufffd') || !xmlCanHold(text)) throw UNUSUAL
    return text
  }
}
