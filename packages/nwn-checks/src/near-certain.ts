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
import { type Kind, OPTIONAL, RESOURCE_KINDS } from './kinds.ts'
import { isSlip, OF_THE_GAME } from './logic/tags.ts'
import { undefinedName } from './resources.ts'

/** A mod seldom replaces one of the game's own of these, unless its name shows that. It often replaces models and sounds. */
const MOSTLY_OWN = /^(script|conditional|dlg|are|ut[a-z])$/
const SHORTEST = 6

/**
 * Real names hardly ever differ by two swapped letters, or by one more letter inside a word. They often differ by one
 * other letter, or at the edge of a word, as `guardm` and `guardf` do.
 */
function isPlainSlip(a: string, b: string): boolean {
  const at = [...a, ''].findIndex((letter, index) => letter !== b[index])
  if (a.length === b.length) return a[at + 1] !== b[at + 1]
  const longer = a.length > b.length ? a : b
  return at > 0 && /^[a-z].[a-z]$/.test(longer.slice(at - 1, at + 2))
}

/** One more letter before a word marks another thing, as in `door` and `sdoor`. */
function differsInInitial(a: string, b: string): boolean {
  const [shorter, longer] = a.length < b.length ? [a, b] : [b, a]
  return [...longer.matchAll(/(?<![a-z])[a-z]/g)].some(
    ({ index }) => longer.slice(0, index) + longer.slice(index + 1) === shorter,
  )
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
    // Several near names are a series, of which a hak may have more.
    if (names.size !== 1 || !isSlip(name, own)) return undefined
    if (differsInInitial(name, own)) return undefined
    return isPlainSlip(name, own) || this.#isOrphan(kind, own) ? own : undefined
  }

  /** A resource that nothing names is more likely the one that was meant. A copy of one of the game's needs no user. */
  #isOrphan(kind: Kind, name: string): boolean {
    const kinds = kind === 'script' || kind === 'conditional' ? ['script', 'conditional'] : [kind, OPTIONAL + kind]
    return !OF_THE_GAME.test(name) && kinds.every((each) => !this.#context.names(each).has(name))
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
