import { type Encoding, fromBase64, INTEGER_RANGES } from '@modbuild/io'
import { FlatTables } from '../binary/flat-tables.ts'
import { DEPTH_LIMIT, GFF_TYPES, LABEL_LIMIT, TYPE_ID } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { type FastPath, onePassCompiler, RANGES } from '../text/one-pass.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { FieldHeads } from './field-heads.ts'
import { Scanner, UNUSUAL, word } from './scanner.ts'
import { TYPE_NAME_SIZES, typeAt } from './type-names.ts'

const { int: INT, float: FLOAT, cexolocstring: LOC_STRING, void: VOID, struct: STRUCT, list: LIST } = TYPE_ID

const [TYPE_1, TYPE_2] = ['"typ', 'ype"'].map(word)
const [VALUE_1, VALUE_2] = ['"val', 'lue"'].map(word)
const [STRUCT_ID_1, STRUCT_ID_2, STRUCT_ID_3] = ['__st', 'ruct', '_id"'].map(word)
const ID: number = word('"id"')

/**
 * Turns usual, well-formed JSON into a binary file in one pass over its bytes, with no tree and no decoding.
 * It explains nothing: for a file that is wrong, deserves a warning or is merely odd, it returns `undefined`, and
 * `readJson` decides. Whatever it does return is what that reader and `writeBinary` would have made.
 */
export const compileUsualJson: FastPath = onePassCompiler(
  (capacity: number, options: TextOptions): Compiler => new Compiler(capacity, options),
)

/** Methods take a position and give the one after what they read. 0x5b and 0x5d are brackets, 0x7b and 0x7d braces. */
class Compiler {
  readonly capacity: number
  readonly #scanner: Scanner
  readonly #tables: FlatTables
  readonly #heads = new FieldHeads()
  #options: TextOptions
  #fileType = ''
  /** Says whether the struct or localised string just read had its own id, which beats one written beside it. */
  #hadId = false

  constructor(capacity: number, options: TextOptions) {
    this.capacity = capacity
    this.#options = options
    this.#scanner = new Scanner(capacity)
    // A struct takes at least 3 bytes of text and a field 16, and no value takes twice as much room as its text.
    this.#tables = new FlatTables(capacity >> 1, capacity >> 4, capacity * 2)
  }

  compile(text: Uint8Array, options: TextOptions): Buffer | undefined {
    const scanner = this.#scanner
    scanner.load(text)
    this.#tables.reset()
    this.#heads.reset()
    this.#options = options
    this.#fileType = ''
    const start = scanner.space(scanner.has(0, '\xef\xbb\xbf') ? 3 : 0)
    const end = scanner.space(this.#struct(start, -1, 0))
    return end === text.length && this.#fileType ? this.#tables.finish(this.#fileType + options.version) : undefined
  }

  #struct(at: number, list: number, depth: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    const heads = this.#heads
    const { bytes, view } = scanner
    if (bytes[at] !== 0x7b || depth > DEPTH_LIMIT) throw UNUSUAL
    const struct = tables.addStruct(list)
    let count = 0
    let hasId = false
    at = scanner.space(at + 1)
    while (bytes[at] !== 0x7d) {
      if (bytes[at] !== 0x22) throw UNUSUAL
      if (bytes[at + 1] !== 0x5f || bytes[at + 2] !== 0x5f) {
        const label = heads.predict(view, at)
        if (label < 0) {
          at = this.#field(at, struct, depth)
        } else {
          const field = tables.addField(struct, label, heads.types[label])
          at = this.#fieldEnd(this.#value(at + heads.sizes[label], field, heads.types[label], depth), field, 0)
        }
        count++
      } else if (!hasId && this.#isStructId(at)) {
        at = this.#id(at + 13)
        tables.structs[struct * 3] = scanner.number[0]
        hasId = true
      } else {
        at = this.#readFileType(at, depth)
      }
      at = this.#next(at, 0x7d)
    }
    tables.structs[struct * 3 + 2] = count
    this.#hadId = hasId
    return at + 1
  }

  /** Moves from the end of a member to the next, or to `closer`. A trailing comma is allowed. */
  #next(at: number, closer: number): number {
    const scanner = this.#scanner
    const comma = scanner.bytes[at] === 0x2c
    at = scanner.space(comma ? at + 1 : at)
    if (!comma && scanner.bytes[at] !== closer) throw UNUSUAL
    return at
  }

  #checkLabel(start: number, length: number): void {
    for (let at = start; at < start + length; at++) {
      const byte = this.#scanner.bytes[at]
      if (byte < 0x20 || byte > 0x7e || byte === 0x5c) throw UNUSUAL
    }
  }

  #isStructId(at: number): boolean {
    const { view } = this.#scanner
    return (
      view.getInt32(at + 1, true) === STRUCT_ID_1 &&
      view.getInt32(at + 5, true) === STRUCT_ID_2 &&
      view.getInt32(at + 9, true) === STRUCT_ID_3
    )
  }

  /** Reads a struct id or a strref, starting after its key. */
  #id(at: number): number {
    return this.#scanner.integer(this.#scanner.colon(at), -0x80000000, 0xffffffff)
  }

  #readFileType(at: number, depth: number): number {
    const scanner = this.#scanner
    if (depth > 0 || this.#fileType || !scanner.has(at, '"__data_type"')) throw UNUSUAL
    const start = scanner.colon(at + 13)
    const literal = scanner.bytes.toString('latin1', start, start + 6)
    if (!/^"[\w ]{4}"$/.test(literal)) throw UNUSUAL
    this.#fileType = literal.slice(1, 5)
    return start + 6
  }

  /** Reads `"label": {"type": …, "value": …}`, with perhaps an id before the type or after the value. */
  #field(start: number, struct: number, depth: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    const { bytes, view } = scanner
    const length = scanner.nameLength(start + 1)
    if (length > LABEL_LIMIT) throw UNUSUAL
    const known = tables.labelCount
    const label = tables.label(view, start + 1, length)
    if (label < 0) throw UNUSUAL
    if (label === known) this.#checkLabel(start + 1, length)
    let at = scanner.colon(start + length + 2)
    if (bytes[at] !== 0x7b) throw UNUSUAL
    at = scanner.space(at + 1)

    const idKey = view.getInt32(at, true) === TYPE_1 ? 0 : at
    if (idKey !== 0) at = this.#next(this.#outerId(at), 0x7d)
    if (view.getInt32(at, true) !== TYPE_1 || view.getInt32(at + 2, true) !== TYPE_2) throw UNUSUAL
    at = scanner.colon(at + 6)
    const type = typeAt(view, at + 1)
    if (type < 0 || bytes[at] !== 0x22) throw UNUSUAL
    at = this.#next(at + TYPE_NAME_SIZES[type] + 1, 0x7d)

    const field = tables.addField(struct, label, type)
    if (view.getInt32(at, true) !== VALUE_1 || view.getInt32(at + 3, true) !== VALUE_2) {
      return this.#fieldEnd(this.#base64(at, field, type), field, idKey)
    }
    at = scanner.colon(at + 7)
    this.#heads.learn(label, type, start, idKey === 0 ? at - start : 0)
    return this.#fieldEnd(this.#value(at, field, type, depth), field, idKey)
  }

  #value(at: number, field: number, type: number, depth: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    if (type <= INT) {
      at = scanner.integer(at, RANGES[type * 2], RANGES[type * 2 + 1])
      tables.fields[field * 3 + 2] = scanner.number[0]
      return at
    }
    if (type === FLOAT) {
      at = scanner.float(at)
      tables.floatFields[field * 3 + 2] = scanner.number[0]
      return at
    }
    if (type === LIST) return this.#list(at, field, depth)
    tables.fields[field * 3 + 2] = type === STRUCT ? tables.structCount : tables.dataSize
    return type === STRUCT ? this.#struct(at, -1, depth + 1) : this.#storedValue(at, type)
  }

  /** `idKey` is where an id stood before the type, or 0. */
  #fieldEnd(at: number, field: number, idKey: number): number {
    const scanner = this.#scanner
    if (scanner.bytes[at] === 0x2c && idKey === 0) {
      idKey = scanner.space(at + 1)
      at = this.#outerId(idKey)
    }
    if (idKey !== 0) this.#applyOuterId(idKey, field)
    at = scanner.space(at)
    if (scanner.bytes[at] !== 0x7d) throw UNUSUAL
    return at + 1
  }

  #outerId(at: number): number {
    if (this.#scanner.view.getInt32(at, true) === ID) return this.#id(at + 4)
    if (this.#scanner.bytes[at] === 0x22 && this.#isStructId(at)) return this.#id(at + 13)
    throw UNUSUAL
  }

  #applyOuterId(key: number, field: number): void {
    const scanner = this.#scanner
    const tables = this.#tables
    const type = tables.fields[field * 3]
    if (type !== (scanner.view.getInt32(key, true) === ID ? LOC_STRING : STRUCT)) throw UNUSUAL
    const data = tables.fields[field * 3 + 2]
    if (this.#hadId && (type === STRUCT || tables.dataView.getInt32(data + 4, true) !== -1)) return
    this.#outerId(key)
    if (scanner.number[0] === -1) return
    // nasher ignores a struct's outer id, and prefers an outer strref to an inner -1.
    if (this.#hadId || (type === STRUCT && this.#options.lenient)) throw UNUSUAL
    if (type === STRUCT) tables.structs[data * 3] = scanner.number[0]
    else tables.dataView.setInt32(data + 4, scanner.number[0], true)
  }

  #list(at: number, field: number, depth: number): number {
    const scanner = this.#scanner
    if (scanner.bytes[at] !== 0x5b) throw UNUSUAL
    this.#tables.markList(field)
    let count = 0
    for (at = scanner.space(at + 1); scanner.bytes[at] !== 0x5d; count++) {
      at = this.#next(this.#struct(at, field, depth + 1), 0x5d)
    }
    this.#tables.fields[field * 3 + 2] = count
    return at + 1
  }

  #storedValue(at: number, id: number): number {
    const tables = this.#tables
    const type = GFF_TYPES[id]
    if (type === 'resref') {
      const start = tables.dataSize++
      at = this.#scanner.copyString(at, tables, NAME_ENCODING)
      const length = tables.dataSize - start - 1
      if (length > this.#options.nameLimit) throw UNUSUAL
      tables.data[start] = length
      return at
    }
    if (type === 'cexostring') return this.#string(at)
    if (type === 'cexolocstring') return this.#locString(at)
    return this.#wideNumber(at, type)
  }

  #string(at: number, other?: Encoding): number {
    const tables = this.#tables
    const start = tables.dataSize
    tables.dataSize += 4
    at = this.#scanner.copyString(at, tables, this.#options.encoding, other)
    tables.dataView.setInt32(start, tables.dataSize - start - 4, true)
    return at
  }

  #locString(at: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    const { bytes, view } = scanner
    const { dataView } = tables
    if (bytes[at] !== 0x7b) throw UNUSUAL
    const start = tables.dataSize
    tables.dataSize += 12
    dataView.setInt32(start + 4, -1, true)
    let count = 0
    let hasId = false
    for (at = scanner.space(at + 1); bytes[at] !== 0x7d; at = this.#next(at, 0x7d)) {
      if (!hasId && view.getInt32(at, true) === ID) {
        at = this.#id(at + 4)
        dataView.setInt32(start + 4, scanner.number[0], true)
        hasId = true
        continue
      }
      if (bytes[at] !== 0x22) throw UNUSUAL
      at = scanner.integer(at + 1, 0, 511)
      const language = scanner.number[0]
      if (bytes[at] !== 0x22) throw UNUSUAL
      for (let text = start + 12; text < tables.dataSize; text += 8 + dataView.getInt32(text + 4, true)) {
        if (dataView.getInt32(text, true) === language) throw UNUSUAL
      }
      dataView.setInt32(tables.dataSize, language, true)
      tables.dataSize += 4
      at = this.#string(scanner.colon(at + 1), language === 0 ? undefined : this.#options.languageEncoding(language))
      count++
    }
    dataView.setInt32(start, tables.dataSize - start - 4, true)
    dataView.setInt32(start + 8, count, true)
    this.#hadId = hasId
    return at + 1
  }

  #wideNumber(at: number, type: string): number {
    const tables = this.#tables
    const text = this.#scanner.numberText(at)
    if (type === 'double' && Number.isFinite(Number(text))) {
      tables.dataView.setFloat64(tables.dataSize, Number(text), true)
    } else if ((type === 'dword64' || type === 'int64') && /^-?\d+$/.test(text)) {
      const value = BigInt(text)
      if (value < INTEGER_RANGES[type][0] || value > INTEGER_RANGES[type][1]) throw UNUSUAL
      tables.dataView.setBigUint64(tables.dataSize, value, true)
    } else {
      throw UNUSUAL
    }
    tables.dataSize += 8
    return at + text.length
  }

  #base64(at: number, field: number, type: number): number {
    const scanner = this.#scanner
    const tables = this.#tables
    if (type !== VOID || !scanner.has(at, '"value64"')) throw UNUSUAL
    const start = scanner.colon(at + 9)
    const end = scanner.stringEnd(start)
    const value = fromBase64(scanner.stringValue(start, end))
    if (!value) throw UNUSUAL
    tables.fields[field * 3 + 2] = tables.dataSize
    tables.dataView.setInt32(tables.dataSize, value.length, true)
    tables.data.set(value, tables.dataSize + 4)
    tables.dataSize += 4 + value.length
    return end
  }
}
