import type { LayeredLibrary } from '@modbuild/archives'
import { extensionOf, type Library, type LinkContext, type Location, memoize, stemOf } from '@modbuild/contract'
import type { Extent } from '../tables/review.ts'
import type { Contents } from './format.ts'

/** The owner of all that the game's data has. */
export const GAME = 'game'

/** What the index knows of one hak, one talk table or the game. */
export class StandIn implements Library {
  readonly isStandIn: boolean = true
  readonly kind: string
  readonly id: string
  readonly owner: string
  readonly #contents: Contents
  readonly #location: Location
  readonly namesUnder: (topic: string) => ReadonlySet<string> = memoize(
    (topic: string): ReadonlySet<string> => new Set(this.#contents.get(topic)),
  )

  constructor(owner: string, contents: Contents, path: string) {
    this.owner = owner
    this.kind = owner === GAME ? GAME : owner.slice(-3)
    this.id = owner === GAME ? 'indexed-game' : `${this.kind}/${stemOf(owner)}`
    this.#contents = contents
    this.#location = { path, size: 0 }
  }

  locate(name: string): Location | undefined {
    return this.namesUnder(extensionOf(name)).has(stemOf(name)) ? this.#location : undefined
  }

  names(): string[] {
    return [...this.#contents].flatMap(([topic, stems]) => (topic[0] === '.' ? stems.map((stem) => stem + topic) : []))
  }

  /** It is `null` for a table that could not be read. */
  extentOf(table: string): Extent | null {
    const rows = this.#count(`rows/${table}`)
    const names = this.#contents.get(`columns/${table}`) ?? []
    const unused = this.#contents.get(`unused/${table}`)?.map(Number) ?? []
    return rows === undefined ? null : { rows, columns: names.length, names, unused }
  }

  faultyCells(table: string): ReadonlySet<string> {
    return this.namesUnder(`faulty/${table}`)
  }

  get stringCount(): number | undefined {
    return this.#count('strings')
  }

  entries(): ReadonlySet<number> {
    return new Set(this.#contents.get('entries')?.map(Number))
  }

  /** A merge can leave two counts, and the higher one blames nobody wrongly. */
  #count(topic: string): number | undefined {
    return this.#contents.get(topic)?.reduce((most: number, word: string): number => Math.max(most, Number(word)), 0)
  }
}

/** A hak that comes with the game loses to all of the user's. */
export function isShipped(library: Library): boolean {
  if (library instanceof StandIn) return library.namesUnder('shipped').size > 0
  const [container] = (library as Partial<LayeredLibrary>).containers ?? []
  return /[/\\]data[/\\]hk[/\\][^/\\]+$/i.test(container?.path ?? '')
}

export function standInFor({ libraries }: LinkContext, owner: string): StandIn | undefined {
  return libraries.find((library): library is StandIn => library instanceof StandIn && library.owner === owner)
}
