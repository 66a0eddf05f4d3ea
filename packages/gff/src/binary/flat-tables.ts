import { HEADER_SIZE, NONE } from '../model.ts'

/** Real files have a few hundred labels at most. */
const LABEL_SLOTS = 4096
export const MAX_LABELS: number = LABEL_SLOTS / 2
/** Each length of a name has four masks, which keep only the name's bytes in four 32-bit words. */
export const NAME_MASKS: Int32Array = Int32Array.from({ length: 17 * 4 }, (_: unknown, index: number): number => {
  const kept = (index >> 2) - (index & 3) * 4
  return kept >= 4 ? -1 : kept <= 0 ? 0 : (1 << (kept * 8)) - 1
})

/**
 * The tables of a binary file, filled in one pass by a reader that does not know how many fields a struct has until
 * it has passed them. Each field and list item notes its owner, and the index runs are sorted out at the end.
 * The layout is that of `writeBinary`.
 *
 * Nothing here checks for room: the caller gives capacities that its input cannot exceed. Pages that are never
 * touched cost no memory.
 */
export class FlatTables {
  /** Each struct takes three numbers: its id, its data and its field count. */
  readonly structs: Int32Array
  /** Each field takes three numbers: its type, its label and its data. */
  readonly fields: Int32Array
  /** This is a view of the same memory as `fields`. */
  readonly floatFields: Float32Array
  readonly data: Buffer
  readonly dataView: DataView
  structCount = 0
  fieldCount = 0
  labelCount = 0
  dataSize = 0

  readonly #fieldOwners: Int32Array
  /** Holds the list field that each struct is an item of, or -1. */
  readonly #structOwners: Int32Array
  readonly #listFields: Int32Array
  #listCount = 0
  readonly #labels = new Int32Array(MAX_LABELS * 4)
  readonly #labelLengths = new Uint8Array(MAX_LABELS)
  /** This is a hash table of labels. A slot holds a label's index plus 1, or 0 if it is free. */
  readonly #labelSlots = new Uint16Array(LABEL_SLOTS)
  readonly #labelLastOwners = new Int32Array(MAX_LABELS)

  constructor(maxStructs: number, maxFields: number, maxData: number) {
    this.structs = new Int32Array(maxStructs * 3)
    this.#structOwners = new Int32Array(maxStructs)
    this.fields = new Int32Array(maxFields * 3)
    this.floatFields = new Float32Array(this.fields.buffer)
    this.#fieldOwners = new Int32Array(maxFields)
    this.#listFields = new Int32Array(maxFields)
    this.data = Buffer.alloc(maxData)
    this.dataView = new DataView(this.data.buffer, this.data.byteOffset, maxData)
  }

  reset(): void {
    this.structCount = this.fieldCount = this.labelCount = this.dataSize = this.#listCount = 0
    this.#labelSlots.fill(0)
  }

  /** `list` is the field that it is an item of, or -1. The caller sets the id and the field count. */
  addStruct(list: number): number {
    const struct = this.structCount++
    this.structs[struct * 3] = -1
    this.#structOwners[struct] = list
    return struct
  }

  /** The caller sets the data. */
  addField(struct: number, label: number, type: number): number {
    const field = this.fieldCount++
    this.fields[field * 3] = type
    this.fields[field * 3 + 1] = label
    this.#fieldOwners[field] = struct
    return field
  }

  /** Until `finish`, the data of such a field must be its number of items. */
  markList(field: number): void {
    this.#listFields[this.#listCount++] = field
  }

  /** Gives the index of the label of `length` bytes at `at`, or -1 if there are too many. It reads 16 bytes there. */
  label(view: DataView, at: number, length: number): number {
    const a = view.getInt32(at, true) & NAME_MASKS[length * 4]
    const b = view.getInt32(at + 4, true) & NAME_MASKS[length * 4 + 1]
    const c = view.getInt32(at + 8, true) & NAME_MASKS[length * 4 + 2]
    const d = view.getInt32(at + 12, true) & NAME_MASKS[length * 4 + 3]
    const labels = this.#labels
    const hash = Math.imul(
      a ^ Math.imul(b ^ Math.imul(c ^ Math.imul(d, 0x2c1b3c6d), 0x297a2d39), 0x45d9f3b),
      0x61c88647,
    )
    for (let slot = hash >>> 20; ; slot = (slot + 1) & (LABEL_SLOTS - 1)) {
      const label = this.#labelSlots[slot] - 1
      if (label < 0) return this.#addLabel(slot, length, a, b, c, d)
      const k = label * 4
      const difference = (labels[k] ^ a) | (labels[k + 1] ^ b) | (labels[k + 2] ^ c) | (labels[k + 3] ^ d)
      if (difference === 0 && this.#labelLengths[label] === length) return label
    }
  }

  #addLabel(slot: number, length: number, a: number, b: number, c: number, d: number): number {
    if (this.labelCount === MAX_LABELS) return -1
    const label = this.labelCount++
    this.#labelSlots[slot] = label + 1
    this.#labelLengths[label] = length
    this.#labelLastOwners[label] = -1
    this.#labels[label * 4] = a
    this.#labels[label * 4 + 1] = b
    this.#labels[label * 4 + 2] = c
    this.#labels[label * 4 + 3] = d
    return label
  }

  /** Gives the file, or nothing if a struct has a label twice. `heading` is its type and version. */
  finish(heading: string): Buffer | undefined {
    const fieldIndices = this.#placeFieldRuns()
    const listIndices = this.#placeListRuns()
    const { structCount, fieldCount, labelCount, dataSize } = this
    const fieldsAt = HEADER_SIZE + structCount * 12
    const labelsAt = fieldsAt + fieldCount * 12
    const dataAt = labelsAt + labelCount * 16
    const fieldIndicesAt = dataAt + dataSize
    const listIndicesAt = fieldIndicesAt + fieldIndices
    const file = Buffer.allocUnsafe(listIndicesAt + listIndices)
    const view = new DataView(file.buffer, file.byteOffset, file.length)

    this.#fillFieldRuns(view, fieldIndicesAt)
    if (this.#repeatsLabel(view, fieldIndicesAt)) return undefined
    this.#fillListRuns(view, listIndicesAt)

    file.write(heading, 0, 'latin1')
    const header = [HEADER_SIZE, structCount, fieldsAt, fieldCount, labelsAt, labelCount, dataAt, dataSize]
    header.push(fieldIndicesAt, fieldIndices, listIndicesAt, listIndices)
    for (let index = 0; index < header.length; index++) view.setInt32(8 + index * 4, header[index], true)
    file.set(new Uint8Array(this.structs.buffer, 0, structCount * 12), HEADER_SIZE)
    file.set(new Uint8Array(this.fields.buffer, 0, fieldCount * 12), fieldsAt)
    file.set(new Uint8Array(this.#labels.buffer, 0, labelCount * 16), labelsAt)
    this.data.copy(file, dataAt, 0, dataSize)
    return file
  }

  /** Points each struct at the end of its run. Filling backwards then leaves it pointing at the start. */
  #placeFieldRuns(): number {
    const { structs } = this
    let size = 0
    for (let at = 0; at < this.structCount * 3; at += 3) {
      const count = structs[at + 2]
      if (count > 1) size += count * 4
      structs[at + 1] = count > 1 ? size : NONE | 0
    }
    return size
  }

  #fillFieldRuns(view: DataView, base: number): void {
    const { structs } = this
    const owners = this.#fieldOwners
    for (let field = this.fieldCount - 1; field >= 0; field--) {
      const at = owners[field] * 3
      if (structs[at + 2] === 1) {
        structs[at + 1] = field
      } else {
        structs[at + 1] -= 4
        view.setInt32(base + structs[at + 1], field, true)
      }
    }
  }

  #repeatsLabel(view: DataView, base: number): boolean {
    const { structs, fields } = this
    const lastOwners = this.#labelLastOwners
    for (let struct = 0; struct < this.structCount; struct++) {
      const count = structs[struct * 3 + 2]
      if (count < 2) continue
      const start = base + structs[struct * 3 + 1]
      for (let at = start; at < start + count * 4; at += 4) {
        const label = fields[view.getInt32(at, true) * 3 + 1]
        if (lastOwners[label] === struct) return true
        lastOwners[label] = struct
      }
    }
    return false
  }

  /** As for structs, each list first points at the end of its run. */
  #placeListRuns(): number {
    const { fields } = this
    let size = 0
    for (let list = 0; list < this.#listCount; list++) {
      const at = this.#listFields[list] * 3 + 2
      size += 4 + fields[at] * 4
      fields[at] = size
    }
    return size
  }

  #fillListRuns(view: DataView, base: number): void {
    const { fields } = this
    for (let struct = this.structCount - 1; struct > 0; struct--) {
      const owner = this.#structOwners[struct]
      if (owner < 0) continue
      fields[owner * 3 + 2] -= 4
      view.setInt32(base + fields[owner * 3 + 2], struct, true)
    }
    // Each run ends where the next begins, which gives the counts again.
    let end = view.byteLength - base
    for (let list = this.#listCount - 1; list >= 0; list--) {
      const at = this.#listFields[list] * 3 + 2
      const start = fields[at] - 4
      view.setInt32(base + start, (end - fields[at]) >> 2, true)
      fields[at] = start
      end = start
    }
  }
}
