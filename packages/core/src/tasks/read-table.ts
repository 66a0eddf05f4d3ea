import type { Read } from './record.ts'

/** Thousands of tasks ask the same few questions, so records share equal reads, and saved ones hold indexes. */
export class ReadTable {
  readonly reads: Read[] = []
  readonly #byText = new Map<string, number>()
  readonly #byIdentity = new Map<Read, number>()

  /** It is quick for a read that it has met before, as most reads of records that share theirs are. */
  readonly indexOf = (read: Read): number => {
    let index = this.#byIdentity.get(read)
    if (index === undefined) {
      index = this.#enter(read)
      this.#byIdentity.set(read, index)
    }
    return index
  }

  /** Gives the first read that was equal to this one. */
  readonly share = (read: Read): Read => this.reads[this.#enter(read)]

  #enter(read: Read): number {
    const text = read.join('\0')
    const known = this.#byText.get(text)
    if (known !== undefined) return known
    this.#byText.set(text, this.reads.length)
    return this.reads.push(read) - 1
  }
}
