// The scripts of a large mod state some ten thousand facts, and a build after a small edit looks at few of them. So the
// saved state holds each list as one short string, which is unpacked when it is first used.
import type { Fact } from '@modbuild/contract'
import { NOT_REUSABLE, type TaskRecord } from '../tasks/record.ts'

/** A string is the complement of its index among the words, a count is itself, and any other value is in a list. */
type Cell = number | [unknown]

const PACKED = Symbol('packed')

/** A record as it is saved. Version 0.1.0 saved the lists as they are, and must not reuse a record that has `facts`. */
export interface SavedRecord {
  fingerprint: string
  facts?: string
  factsFingerprint?: string
  [PACKED]?: { readonly words: readonly string[]; readonly text: string; lists?: (Fact[] | undefined)[] }
}

/** Gives each distinct string of all facts an index. */
export class FactTable {
  readonly words: string[] = []
  readonly #indexes = new Map<string, number>()

  /** Gives the fields that are saved in place of the record's own. */
  pack({
    fingerprint,
    defines,
    refers,
  }: TaskRecord): (SavedRecord & Pick<TaskRecord, 'defines' | 'refers'>) | undefined {
    if (!defines && !refers) return undefined
    const facts = JSON.stringify([this.#cellsOf(defines), this.#cellsOf(refers)])
    return { fingerprint: NOT_REUSABLE, defines: undefined, refers: undefined, facts, factsFingerprint: fingerprint }
  }

  /** Each fact is a cell with its keys, and then one for each value. */
  #cellsOf(facts: readonly Fact[] = []): Cell[] {
    const cells: Cell[] = []
    for (let i = 0; i < facts.length; i++) {
      const keysAt = cells.push(0) - 1
      let keys = ''
      for (const key in facts[i]) {
        const value: unknown = facts[i][key as keyof Fact]
        if (value === undefined) continue
        keys += `\t${key}`
        if (typeof value === 'string') cells.push(~this.#indexOf(value))
        else cells.push(typeof value === 'number' && value >= 0 ? value : [value])
      }
      cells[keysAt] = this.#indexOf(keys)
    }
    return cells
  }

  #indexOf(word: string): number {
    let index = this.#indexes.get(word)
    if (index === undefined) {
      index = this.words.push(word) - 1
      this.#indexes.set(word, index)
    }
    return index
  }
}

const keyLists = new Map<string, readonly string[]>()

function factsIn(cells: readonly Cell[], words: readonly string[]): Fact[] | undefined {
  const facts: unknown[] = []
  for (let at = 0; at < cells.length; ) {
    const joined = words[cells[at++] as number]
    if (!keyLists.has(joined)) keyLists.set(joined, joined.split('\t').slice(1))
    const keys = keyLists.get(joined) as readonly string[]
    const fact: Record<string, unknown> = {}
    for (let i = 0; i < keys.length; i++) {
      const cell = cells[at++]
      fact[keys[i]] = typeof cell !== 'number' ? cell[0] : cell < 0 ? words[~cell] : cell
    }
    facts.push(fact)
  }
  return facts.length > 0 ? (facts as Fact[]) : undefined
}

/** The property is enumerable, so that a copy of the record has the list too. */
function lazyList(index: number): PropertyDescriptor {
  return {
    enumerable: true,
    get(this: Required<SavedRecord>): Fact[] | undefined {
      const packed = this[PACKED]
      packed.lists ??= (JSON.parse(packed.text) as Cell[][]).map((cells) => factsIn(cells, packed.words))
      return packed.lists[index]
    },
  }
}

const [DEFINES, REFERS] = [lazyList(0), lazyList(1)]

/** Gives a saved record its `defines` and `refers` again. */
export function restoreFacts(record: SavedRecord, words: readonly string[]): void {
  if (record.facts === undefined) return
  record[PACKED] = { words, text: record.facts }
  record.fingerprint = record.factsFingerprint ?? NOT_REUSABLE
  record.facts = undefined
  record.factsFingerprint = undefined
  Object.defineProperty(record, 'defines', DEFINES)
  Object.defineProperty(record, 'refers', REFERS)
}
