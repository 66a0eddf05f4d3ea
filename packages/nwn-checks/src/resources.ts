import { type LinkContext, type LinkedSource, NameIndex, type Problem, suggesting } from '@modbuild/contract'
import { GAME, standInFor } from './data-index/stand-in.ts'
import { type Kind, RESOURCE_KINDS } from './kinds.ts'
import { inOverride } from './override.ts'
import { soundMisuse } from './sounds/misuse.ts'
import { streamedNames } from './sounds/stock.ts'

interface Listing {
  readonly stems: Map<string, string[]>
  /** The extensions that the game's data has. */
  readonly ofGame: Set<string>
  /** The names that the game's data lists. */
  readonly listed: Set<string>
}

export function undefinedName(kind: Kind, name: string): Problem {
  return { code: 'link/undefined', message: `There is no ${RESOURCE_KINDS[kind].noun} named "${name}".` }
}

/** Looks up the names that are resources: in the project, then in the haks and the game. */
export class Resources {
  readonly #context: LinkContext
  readonly #indexes = new Map<Kind, NameIndex>()
  readonly #streamed = new Map<Kind, ReadonlySet<string>>()
  #listing: Listing | undefined

  constructor(context: LinkContext) {
    this.#context = context
  }

  /** The project's source for a name, with the resource that it is known by. */
  own(kind: Kind, name: string): { source: LinkedSource; resource: string } | undefined {
    for (const extension of RESOURCE_KINDS[kind].extensions) {
      const resource = `${name}.${extension}`
      const source = this.#context.sourceOf(resource)
      if (source) return { source, resource }
    }
    return undefined
  }

  /** The game's script counts by its source alone, since game data often has only that. A hak's does not. */
  inLibraries(kind: Kind, name: string): boolean {
    if (this.#streamedNames(kind).has(name)) return true
    const { extensions } = RESOURCE_KINDS[kind]
    const isAtHand = extensions.some(
      (extension: string): boolean =>
        (extension !== 'nss' && inOverride(this.#context, `${name}.${extension}`) !== undefined) ||
        this.#context.libraries.some(
          (library) => (extension !== 'nss' || library.kind === 'game') && library.locate(`${name}.${extension}`),
        ),
    )
    // A dedicated server lists the game's sounds and textures, but does not have them.
    return isAtHand || extensions.some((extension) => this.#list().listed.has(`${name}.${extension}`))
  }

  /** Game data without a single resource of some type is only a part of the game. */
  gameHas(kind: Kind): boolean {
    // The game's table lists its music, so that is all it takes.
    if (kind === 'music' && this.#list().listed.has('ambientmusic.2da')) return true
    return RESOURCE_KINDS[kind].extensions.some((extension) => this.#list().ofGame.has(extension))
  }

  /** What is wrong with using one of the project's own scripts or sounds in this way. */
  misuse(kind: Kind, name: string): Problem | undefined {
    const own = this.own(kind, name)
    if (!own || own.source.hasFailed) return undefined
    if (/\.(wav|bmu)$/.test(own.resource)) return soundMisuse(kind, own.source, own.resource)
    if (kind === 'conditional' && own.source.kinds.includes('script')) {
      return {
        code: 'link/not-conditional',
        message: `The script "${name}" is used as a condition, but it is a "void main" and gives no answer.`,
        hint: 'A condition is written as "int StartingConditional()".',
      }
    }
    if (!own.resource.endsWith('.nss') || this.inLibraries(kind, name)) return undefined
    return {
      code: 'link/not-compiled',
      message: `The script "${name}" cannot run, as ${own.resource} gives no ${name}.ncs.`,
      hint: 'It has no "void main" or "int StartingConditional", or the config skips it.',
    }
  }

  missing(kind: Kind, name: string): Problem {
    const { extensions } = RESOURCE_KINDS[kind]
    const index =
      this.#indexes.get(kind) ?? new NameIndex(extensions.flatMap((one) => this.#list().stems.get(one) ?? []))
    this.#indexes.set(kind, index)
    const match = index.nearest(name)
    return { ...undefinedName(kind, name), ...suggesting(name, match === name ? undefined : match) }
  }

  #streamedNames(kind: Kind): ReadonlySet<string> {
    const names =
      this.#streamed.get(kind) ??
      new Set([...streamedNames(this.#context, kind), ...(standInFor(this.#context, GAME)?.namesUnder(kind) ?? [])])
    this.#streamed.set(kind, names)
    return names
  }

  /** Listing a whole game is slow, so it waits for the first name that is not found. */
  #list(): Listing {
    if (this.#listing) return this.#listing
    const stems = new Map<string, string[]>()
    const [ofGame, listed] = [new Set<string>(), new Set<string>()]
    const add = (name: string): string => {
      const dot = name.lastIndexOf('.')
      const extension = name.slice(dot + 1)
      if (!stems.has(extension)) stems.set(extension, [])
      stems.get(extension)?.push(name.slice(0, dot))
      return extension
    }
    for (const library of this.#context.libraries) {
      for (const name of library.names()) {
        const extension = add(name)
        // The one file that the compiler needs is often given alone, and says nothing of the game's scripts.
        if (library.kind === 'game' && name !== 'nwscript.nss') ofGame.add(extension)
        if (library.kind === 'game') listed.add(name)
      }
    }
    for (const { resources } of this.#context.sources) resources.forEach(add)
    this.#listing = { stems, ofGame, listed }
    return this.#listing
  }
}
