// A name that is not found may be in data that is not at hand. These are the cases in which it very likely is not.
import {
  extensionOf,
  groupBy,
  isOneSlip,
  type LinkContext,
  memoize,
  type Problem,
  stemOf,
  suggesting,
} from '@modbuild/contract'
import { type Kind, RESOURCE_KINDS } from './kinds.ts'
import { undefinedName } from './resources.ts'

/** The game's own scripts and blueprints start like this, and mods often have a changed copy of one. */
const OF_THE_GAME = /^(nw|x[0-3])_/
/** A mod seldom replaces one of the game's own of these, unless its name shows that. It often replaces models and sounds. */
const MOSTLY_OWN = /^(script|conditional|dlg|are|ut[a-z])$/
const SHORTEST = 6

/** Names in a series differ in a number, or in a letter that stands alone, and a hak may have the rest of the series. */
function withoutSeries(name: string): string {
  return name.replace(/(?<![a-z])[a-z](?![a-z])|\d/g, '')
}

/** One slip leaves the start or the end of a name as it was. */
function keysOf(name: string): string[] {
  return [`${name.slice(0, 2)}-`, `-${name.slice(-3)}`]
}

export class NearCertain {
  readonly #context: LinkContext

  constructor(context: LinkContext) {
    this.#context = context
  }

  /** `knowsGame` says that the name is not one of the game's, so that only a hak could have it. */
  judge(kind: Kind, name: string, knowsGame: boolean): Problem | undefined {
    if (!knowsGame && (!MOSTLY_OWN.test(kind) || OF_THE_GAME.test(name))) return undefined
    const match = MOSTLY_OWN.test(kind) ? this.#meant(kind, name) : undefined
    if (match !== undefined) return { ...undefinedName(kind, name), ...suggesting(name, match) }
    if (!RESOURCE_KINDS[kind].extensions.some((one) => this.#context.isGone(`${name}.${one}`))) return undefined
    const hint = 'An earlier build had it. If a hak or the game has it now, "modbuild index" makes that known.'
    return { ...undefinedName(kind, name), hint }
  }

  #meant(kind: Kind, name: string): string | undefined {
    if (name.length < SHORTEST) return undefined
    const near = keysOf(name).flatMap(
      (key) =>
        this.#ownNames(kind)
          .get(key)
          ?.filter(([, own]) => isOneSlip(name, own)) ?? [],
    )
    const names = new Set(near.map(([, own]) => own))
    const [own] = names
    return names.size === 1 && withoutSeries(own) !== withoutSeries(name) ? own : undefined
  }

  readonly #ownNames = memoize((kind: Kind): ReadonlyMap<string, readonly (readonly [key: string, name: string])[]> => {
    const extension = `.${RESOURCE_KINDS[kind].extensions[0]}`
    const names = this.#context.sources.flatMap(({ resources }) =>
      resources.filter((one) => extensionOf(one) === extension),
    )
    const keyed = names.map(stemOf).flatMap((name) => keysOf(name).map((key) => [key, name] as const))
    return groupBy(keyed, ([key]) => key)
  })
}
