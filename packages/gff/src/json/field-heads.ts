import { MAX_LABELS } from '../binary/flat-tables.ts'

/**
 * Predicts fields. A field's head is its text from the label up to the value, and the items of a list repeat the same
 * heads in the same order. So the head that came next last time is compared first, eight bytes at a step, with where
 * it stood in this file; only if that fails is anything parsed.
 */
export class FieldHeads {
  /** Holds the length of each label's latest head, or 0 if it has none. */
  readonly sizes = new Int32Array(MAX_LABELS)
  readonly types = new Uint8Array(MAX_LABELS)
  readonly #starts = new Int32Array(MAX_LABELS)
  readonly #successors = new Uint16Array(MAX_LABELS)
  #previous = 0

  reset(): void {
    this.sizes.fill(0)
  }

  /** Gives the label of the head at `at` if it is the expected one, or -1. It may read 8 bytes past a difference. */
  predict(view: DataView, at: number): number {
    const label = this.#successors[this.#previous]
    const last = this.sizes[label] - 8
    if (last < 0) return -1
    const earlier = this.#starts[label]
    // Eight bytes of ASCII text are never NaN or zero as a double, so equal numbers are equal bytes.
    for (let index = 0; index < last; index += 8) {
      if (view.getFloat64(at + index, true) !== view.getFloat64(earlier + index, true)) return -1
    }
    if (view.getFloat64(at + last, true) !== view.getFloat64(earlier + last, true)) return -1
    this.#previous = label
    return label
  }

  /** A size of 0 is for a head that must always be parsed. */
  learn(label: number, type: number, start: number, size: number): void {
    this.#successors[this.#previous] = label
    this.#previous = label
    this.#starts[label] = start
    this.sizes[label] = size
    this.types[label] = type
  }
}
