import type { Read } from './record.ts'

/** Thousands of tasks ask the same few questions, so saved records hold indexes into one list of them. */
export class ReadTable {
  readonly reads: Read[] = []
  readonly #indexes = new Map<string, number>()

  readonly indexOf = (read: Read): number => {
    const text = read.join('\0')
    const known = this.#indexes.get(text)
    if (known !== undefined) return known
    this.#indexes.set(text, this.reads.length)
    return this.reads.push(read) - 1
  }
}
