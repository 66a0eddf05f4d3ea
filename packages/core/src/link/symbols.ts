import { extensionOf, type Fact, type Library, NameIndex, RESOURCE } from '@modbuild/contract'
import type { TaskRecord } from '../tasks/record.ts'
import { definitionsIn, groupsOf } from './mentions.ts'

type Name = Pick<Fact, 'kind' | 'name' | 'within'>

interface Listing {
  readonly stems: Map<string, string[]>
  /** The extensions that the game's data has. */
  readonly ofGame: ReadonlySet<string>
  /** The names that the game's data lists. */
  readonly listed: ReadonlySet<string>
}

/** The set of names among which a name is looked for. */
function spaceOf({ kind, within }: Name): string {
  return within ? `${kind}\0${within.kind}\0${within.name}` : kind
}

function stemsByExtension(names: Iterable<string>, into: Map<string, string[]>): void {
  for (const name of names) {
    const extension = extensionOf(name)
    if (!into.has(extension)) into.set(extension, [])
    into.get(extension)?.push(name.slice(0, name.length - extension.length))
  }
}

/** All that one target can refer to. The libraries are listed only once a resource has not been found. */
export class Symbols {
  /** For each space, it maps a name to its spelling. */
  readonly #spaces = new Map<string, Map<string, string>>()
  readonly #indexes = new Map<string, NameIndex>()
  readonly #inLibraries = new Map<string, boolean>()
  readonly #libraries: () => readonly Library[]
  readonly #records: readonly TaskRecord[]
  #hasAll = false
  #listing: Listing | undefined

  constructor(records: readonly TaskRecord[], libraries: () => readonly Library[]) {
    this.#libraries = libraries
    this.#records = records
    const resources = new Map<string, string>()
    this.#spaces.set(RESOURCE, resources)
    for (const record of records) {
      for (const { name } of record.resources ?? []) resources.set(name, name)
      for (const fact of record.defines ?? []) if (fact.kind === RESOURCE) this.#add(fact)
    }
  }

  /** Most mods refer only to resources, so the other names are gathered when one is first asked for. */
  #namesBeside(wanted: Name): ReadonlyMap<string, string> | undefined {
    if (wanted.kind !== RESOURCE && !this.#hasAll) {
      this.#hasAll = true
      for (const { resources = [], defines = [] } of this.#records) {
        const scanned = resources.flatMap(({ mentions }) => groupsOf(mentions).flatMap(definitionsIn))
        for (const fact of [...defines, ...scanned.map(({ fact }) => fact)]) this.#add(fact)
      }
    }
    return this.#spaces.get(spaceOf(wanted))
  }

  #add(fact: Fact): void {
    const space = spaceOf(fact)
    if (!this.#spaces.has(space)) this.#spaces.set(space, new Map())
    this.#spaces.get(space)?.set(fact.name, fact.label ?? fact.name)
  }

  has(wanted: Name): boolean {
    const { kind, name } = wanted
    if (this.#namesBeside(wanted)?.has(name)) return true
    if (kind !== RESOURCE) return false
    const isThere = this.#inLibraries.get(name) ?? this.#isInLibraries(name)
    this.#inLibraries.set(name, isThere)
    return isThere
  }

  /** A dedicated server lists the game's sounds and textures, but does not have them. */
  #isInLibraries(name: string): boolean {
    return this.#libraries().some((library) => library.locate(name)) || this.#list().listed.has(name)
  }

  /** Game data without a single resource of some type is only a part of the game. */
  gameHas(extension: string): boolean {
    return this.#list().ofGame.has(extension)
  }

  /** The likeliest name that was meant, as it is spelt. A resource is compared only with those of its type. */
  nearest(wanted: Name): string | undefined {
    if (wanted.kind === RESOURCE) {
      const extension = extensionOf(wanted.name)
      const index = this.#index(`\0${extension}`, () => this.#list().stems.get(extension) ?? [])
      const stem = index.nearest(wanted.name.slice(0, wanted.name.length - extension.length))
      return stem === undefined ? undefined : stem + extension
    }
    const names = this.#namesBeside(wanted)
    const name = names && this.#index(spaceOf(wanted), () => names.keys()).nearest(wanted.name)
    return name === undefined ? undefined : names?.get(name)
  }

  /** The spellings of all names beside this one, if there are no more than `most`. */
  few(wanted: Name, most: number): string[] {
    const names = this.#namesBeside(wanted)
    return names && names.size <= most ? [...names.values()] : []
  }

  #index(key: string, names: () => Iterable<string>): NameIndex {
    const index = this.#indexes.get(key) ?? new NameIndex(names())
    this.#indexes.set(key, index)
    return index
  }

  #list(): Listing {
    if (this.#listing) return this.#listing
    const stems = new Map<string, string[]>()
    const libraries = this.#libraries()
    const listed = new Set(libraries.flatMap((library) => (library.kind === 'game' ? [...library.names()] : [])))
    stemsByExtension(listed, stems)
    const ofGame = new Set(stems.keys())
    for (const library of libraries) if (library.kind !== 'game') stemsByExtension(library.names(), stems)
    stemsByExtension(this.#spaces.get(RESOURCE)?.keys() ?? [], stems)
    this.#listing = { stems, ofGame, listed }
    return this.#listing
  }
}
