import { hashOf, type NameToNumber } from '@modbuild/contract'

/** Gives each name's number in each space, such as a table. It uses pairs, since a name may be `__proto__`. */
export type LockedNumbers = readonly (readonly [space: string, entries: readonly (readonly [string, number])[]])[]

/** Names that a task asked numbers for, and that the lock file does not have yet. */
export interface Want {
  readonly space: string
  readonly names: readonly NameToNumber[]
  readonly from: number
  readonly taken: readonly number[]
}

/** The numbers that have been given to names. They only ever grow: saved games hold them. */
export class Numbering {
  readonly #spaces: Map<string, Map<string, number>>
  readonly #digests = new Map<string, string>()

  constructor(locked: LockedNumbers) {
    this.#spaces = new Map(locked.map(([space, entries]) => [space, new Map(entries)]))
  }

  toJSON(): LockedNumbers {
    return [...this.#spaces].map(([space, entries]) => [space, [...entries]])
  }

  get(space: string, name: string): number | undefined {
    return this.#spaces.get(space)?.get(name)
  }

  all(space: string): ReadonlyMap<string, number> {
    return this.#spaces.get(space) ?? new Map()
  }

  digest(space: string): string {
    const digest = this.#digests.get(space) ?? hashOf(JSON.stringify([...(this.#spaces.get(space) ?? [])].sort()))
    this.#digests.set(space, digest)
    return digest
  }

  /** The numbers that the new names would get: above all that the space has ever given, in the order asked. */
  propose({ space, names, from, taken }: Want): Map<string, number> {
    const known = this.#spaces.get(space) ?? new Map<string, number>()
    const avoided = new Set([...taken, ...known.values()])
    let next = from
    for (const number of known.values()) next = Math.max(next, number + 1)
    const proposed = new Map<string, number>()
    for (const { name, number } of names) {
      if (number === undefined || known.has(name) || proposed.has(name) || avoided.has(number)) continue
      proposed.set(name, number)
      avoided.add(number)
    }
    for (const { name } of names) {
      if (known.has(name) || proposed.has(name)) continue
      while (avoided.has(next)) next++
      proposed.set(name, next++)
    }
    return proposed
  }

  grant(want: Want): Map<string, number> {
    const granted = this.propose(want)
    this.#spaces.set(want.space, new Map([...(this.#spaces.get(want.space) ?? []), ...granted]))
    this.#digests.delete(want.space)
    return granted
  }
}
