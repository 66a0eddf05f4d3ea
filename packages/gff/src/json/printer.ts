import { GFF_TYPES, TYPE_ID } from '../model.ts'
import { droppedLabel, isAngle } from '../text/nasher-style.ts'
import type { FastPath } from '../text/one-pass.ts'
import { onePassPrinter, Printer } from '../text/printer.ts'
import { fileTypeText, versionToState } from '../text/strings.ts'
import { plainBytes } from '../text/text-buffer.ts'
import { MAX_LABELS, UNUSUAL } from '../unusual.ts'
import { compareKeys, fieldJson, realJson } from './writer.ts'

const PLAIN: Uint8Array = plainBytes('"\\')

/** Prints a usual binary file as `writeJson` would print its tree, in one pass. */
export const printUsualJson: FastPath = onePassPrinter((): Printer => new JsonPrinter())

/** 0x22 is a quote, 0x2c a comma, 0x5b and 0x5d are brackets, 0x7b and 0x7d braces. */
class JsonPrinter extends Printer {
  /** Holds each label's place in the order of keys. */
  readonly #ranks = new Int32Array(MAX_LABELS)
  /** For the struct being sorted, these hold the field of each rank, and a bit for each rank that it has. */
  readonly #byRank = new Int32Array(MAX_LABELS)
  readonly #present = new Int32Array(MAX_LABELS / 32)
  /** Holds the sorted fields of each open struct. */
  readonly #sorted: number[] = []
  #top = 0
  #dropped: string | undefined

  protected printFile(): void {
    const { file, out, options } = this
    if (versionToState(file, options)) throw UNUSUAL
    const order = [...new Set(file.labels)].sort(compareKeys)
    const ranks = new Map(order.map((label: string, rank: number): [string, number] => [label, rank]))
    for (const [index, label] of file.labels.entries()) this.#ranks[index] = ranks.get(label) as number
    this.#present.fill(0)
    this.#top = 0
    this.#dropped = droppedLabel(file.fileType, options)
    out.ascii(`{\n  "__data_type": ${JSON.stringify(fileTypeText(file))},`)
    this.#members(file.root, 2, 0)
    out.byte(0x0a)
  }

  protected spellHead(label: string, type: number, indent: number): void {
    const { out } = this
    out.line(indent)
    out.ascii(`"${label}": {`)
    if (type === TYPE_ID.struct) return
    out.line(indent + 2)
    out.ascii(`"type": "${GFF_TYPES[type]}",`)
    out.line(indent + 2)
    out.ascii('"value": ')
  }

  protected spellFloat(value: number): string {
    return realJson(value, 'float', '', this.options)
  }

  /** Prints a struct, starting after its opening brace. Each member gets a comma, and the last is taken back. */
  #members(struct: number, indent: number, depth: number): void {
    const { file, out } = this
    const id = file.view.getInt32(struct, true)
    out.reserve(0)
    if (id !== -1) this.#id(id, indent)
    const first = this.#top
    const end = this.#sortFields(struct, file.enter(struct, depth))
    for (let at = first; at < end; at++) {
      const field = this.#sorted[at]
      const label = file.labelOf(field)
      if (depth === 0 && file.labels[label] === this.#dropped) file.read(field)
      else this.#field(field, label, indent, depth)
    }
    this.#top = first
    this.#close(0x7d, indent - 2)
  }

  #id(id: number, indent: number): void {
    const { out } = this
    out.line(indent)
    out.ascii('"__struct_id": ')
    out.integer(id)
    out.byte(0x2c)
  }

  #close(closer: number, indent: number): void {
    const { out } = this
    out.reserve(0)
    if (out.bytes[out.length - 1] === 0x2c) {
      out.length--
      out.line(indent)
    }
    out.byte(closer)
  }

  /** Pushes a struct's fields in the order of their keys, with no comparisons. */
  #sortFields(struct: number, count: number): number {
    const { file } = this
    const present = this.#present
    for (let position = 0; position < count; position++) {
      const field = file.fieldOf(struct, position, count)
      const rank = this.#ranks[file.labelOf(field)]
      if (present[rank >> 5] & (1 << rank)) throw UNUSUAL
      present[rank >> 5] |= 1 << rank
      this.#byRank[rank] = field
    }
    let top = this.#top
    for (let word = 0, end = top + count; top < end; word++) {
      for (let bits = present[word]; bits !== 0; bits &= bits - 1) {
        this.#sorted[top++] = this.#byRank[word * 32 + 31 - Math.clz32(bits & -bits)]
      }
      present[word] = 0
    }
    this.#top = top
    return top
  }

  #field(field: number, label: number, indent: number, depth: number): void {
    const { file, out } = this
    const type = file.view.getInt32(field, true)
    if (type < 0 || type >= GFF_TYPES.length) throw UNUSUAL
    out.reserve(0)
    const start = out.length
    this.head(label, type, indent)
    if (type <= TYPE_ID.int) {
      out.integer(file.integerOf(field, type))
    } else if (!this.#value(field, type, indent + 2, depth)) {
      const spaces = ' '.repeat(indent)
      this.takeBack(start, label, indent)
      out.text(`\n${spaces}"${file.labels[label]}": ${fieldJson(file.read(field), spaces, this.options)},`)
      return
    }
    out.line(indent)
    out.byte(0x7d)
    out.byte(0x2c)
  }

  /** Says whether it printed the value. */
  #value(field: number, type: number, indent: number, depth: number): boolean {
    const { file, out } = this
    if (type === TYPE_ID.resref) return this.#quoted(file.dataOf(field, 1), 1)
    if (type === TYPE_ID.cexostring) return this.#quoted(file.dataOf(field, 4), 4)
    if (type === TYPE_ID.cexolocstring) return this.#locString(file.dataOf(field, 12), indent)
    if (type === TYPE_ID.float) {
      const mayFlip = Math.abs(file.view.getFloat32(field + 8, true) + Math.PI) < 0.1
      return !(mayFlip && isAngle(file.labels[file.labelOf(field)])) && this.float(field)
    }
    if (type === TYPE_ID.list) {
      this.#list(file.listOf(field), indent, depth)
    } else if (type === TYPE_ID.struct) {
      const struct = file.structAt(field + 8)
      this.#id(file.view.getInt32(struct, true), indent)
      out.line(indent)
      out.ascii('"type": "struct",')
      out.line(indent)
      out.ascii('"value": {')
      this.#members(struct, indent + 2, depth + 1)
    } else {
      return false
    }
    return true
  }

  #quoted(at: number, width: 1 | 4): boolean {
    this.out.byte(0x22)
    if (!this.string(at, width, PLAIN)) return false
    this.out.byte(0x22)
    return true
  }

  #list(list: number, indent: number, depth: number): void {
    const { file, out } = this
    const end = list + file.view.getInt32(list, true) * 4
    out.byte(0x5b)
    for (let at = list + 4; at <= end; at += 4) {
      out.line(indent + 2)
      out.byte(0x7b)
      this.#members(file.structAt(at), indent + 4, depth + 1)
      out.byte(0x2c)
    }
    this.#close(0x5d, indent)
  }

  /** Prints a localised string only if it has at most one text, since more would need sorting. */
  #locString(at: number, indent: number): boolean {
    const { out } = this
    const { view } = this.file
    const count = view.getUint32(at + 8, true)
    if (count > 1) return false
    out.byte(0x7b)
    if (count === 1) {
      this.file.stringSize(at + 16, 4)
      out.line(indent + 2)
      out.byte(0x22)
      out.integer(view.getUint32(at + 12, true))
      out.ascii('": ')
      if (!this.#quoted(at + 16, 4)) return false
      out.byte(0x2c)
    }
    if (view.getInt32(at + 4, true) !== -1) {
      out.line(indent + 2)
      out.ascii('"id": ')
      out.integer(view.getUint32(at + 4, true))
      out.byte(0x2c)
    }
    this.#close(0x7d, indent)
    return true
  }
}
