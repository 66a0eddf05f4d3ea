import {
  DEFINES,
  firstFew,
  isOneSlip,
  type Library,
  type LinkContext,
  memoize,
  NameIndex,
  once,
  type Problem,
  suggesting,
} from '@modbuild/contract'
import type { Kind } from '../kinds.ts'
import { MODULE_INFO, type ModuleLinks, outputName } from '../module-links.ts'
import { Patterns } from './patterns.ts'

/** For each way to look for a tag, these are the parameters that can give it to an object of the right type. */
const MAKERS: Readonly<Record<Kind, readonly string[]>> = {
  tag: ['new tag', 'new item tag', 'new other tag'],
  'item tag': ['new tag', 'new item tag'],
  'key tag': ['new tag', 'new item tag'],
  'waypoint tag': ['new tag'],
  'link tag': ['new tag'],
}

const HINTS: Readonly<Record<Kind, string>> = {
  'key tag': 'No key opens this lock. If that is meant, leave the tag empty.',
  'link tag': 'The transition leads nowhere.',
}

/** The tags of the game's own blueprints start like this. */
export const OF_THE_GAME: RegExp = /^(nw|x[0-3])_/i
const BLUEPRINTS = ['uti', 'utc', 'utp', 'utw', 'utm']
/** A hak with one of these can bring objects of its own. */
const BRINGS_OBJECTS = /\.(ut[cimpw]|git|ncs)$/
const HOLDS_TAGS = /\.(ut[cdeimpstw]|git|are|nss)$/
const MOST_LISTED = 6

/** Cuts `WP_OldMine2` into `wp`, `old`, `mine` and `2`. */
function wordsOf(tag: string): string[] {
  return (tag.match(/\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).map((word) => word.toLowerCase())
}

/**
 * Whether two tags differ only in case and punctuation, or by one slip of the finger inside a word. Tags that differ in
 * a number or an initial are more often two of a series.
 */
export function isSlip(wrong: string, right: string): boolean {
  const [ours, theirs] = [wordsOf(wrong), wordsOf(right)]
  if (ours.join('') === theirs.join('')) return ours.length > 0
  const differing = ours.flatMap((word, index) => (word === theirs[index] ? [] : index))
  if (ours.length !== theirs.length || differing.length !== 1) return false
  const [a, b] = [ours[differing[0]], theirs[differing[0]]]
  if (/\d/.test(a + b) || Math.max(a.length, b.length) < 4) return false
  const isOtherInitial = a[0] !== b[0] && a.slice(1) === b.slice(1)
  return isOneSlip(a, b) && !isOtherInitial
}

/** Judges the tags that a module looks for. It uses only the names in haks, never their content. */
export class Tags {
  readonly #context: LinkContext
  readonly #links: ModuleLinks
  /** The tags in GFF files are judged first, so transitions and keys head this list. */
  readonly #unsure = new Set<string>()
  readonly #doubts = new Set<string>()
  readonly #index = once((): NameIndex => new NameIndex(Array.from(this.#spellings().keys())))
  readonly #spellings = once(
    (): Map<string, string> =>
      new Map(Array.from(this.#context.names(`${DEFINES}tag`), (tag) => [tag.toLowerCase(), tag])),
  )
  readonly #patterns = memoize((kind: Kind): Patterns => new Patterns(this.#context, MAKERS[kind]))

  constructor(context: LinkContext, links: ModuleLinks) {
    this.#context = context
    this.#links = links
  }

  judge(kind: Kind, name: string): Problem | undefined {
    if (this.#context.names(`${DEFINES}tag`).has(name) || this.#patterns(kind).isLikelyMade(name)) return undefined
    if (kind !== 'link tag' && this.#isOfLibrary(name)) return undefined
    const couldBeMade = this.#patterns(kind).couldBeMade(name)
    if (couldBeMade && this.#isOwnResref(name)) return undefined
    const match = this.#spellings().get(this.#index().nearest(name.toLowerCase()) ?? '')
    const isCertain = match !== undefined && isSlip(name, match)
    const doubt = isCertain ? undefined : couldBeMade ? 'a script makes tags as it runs' : this.#doubtAbout(kind)
    if (doubt !== undefined) {
      this.#doubts.add(doubt)
      this.#unsure.add(name)
      return undefined
    }
    const problem = { code: 'link/no-tag', message: `Nothing has the tag "${name}".`, hint: HINTS[kind] }
    return { ...problem, ...suggesting(name, isCertain ? match : undefined) }
  }

  /** Says which tags were passed over, so that silence is not taken for a clean result. Call it after all are judged. */
  reportUnsure(): void {
    if (this.#unsure.size === 0) return
    const tags = firstFew(
      Array.from(this.#unsure, (tag) => `"${tag}"`),
      MOST_LISTED,
    )
    this.#context.report({
      severity: 'info',
      code: 'link/unsure-tag',
      message: 'Some tags that no source has were not reported, as they may exist when the game runs.',
      hint: `That is because ${[...this.#doubts].join(', and ')}. The tags are ${tags}.`,
    })
  }

  /** A blueprint's tag is nearly always its name. */
  #isOfLibrary(tag: string): boolean {
    const names = BLUEPRINTS.map((extension) => `${tag.toLowerCase()}.${extension}`)
    return OF_THE_GAME.test(tag) || this.#context.libraries.some((library) => names.some((one) => library.locate(one)))
  }

  /** Scripts often give an area or an object its resref as its tag. */
  #isOwnResref(tag: string): boolean {
    return ['are', ...BLUEPRINTS].some((extension) => this.#context.sourceOf(`${tag}.${extension}`))
  }

  /** Says where else an object could come from, if from anywhere. */
  readonly #doubtAbout = memoize((kind: Kind): string | undefined => {
    const { project, settings, target, sources, sourceOf, mentions, libraries } = this.#context
    const area = mentions(MODULE_INFO, 'are').find(([, name]) => !sourceOf(`${name}.git`))
    if (area) return `the module has no source for ${area[1]}.git`
    const failed = sources.find((one) => one.hasFailed && HOLDS_TAGS.test(one.name))
    if (failed) return `${failed.name} has an error`
    if (kind === 'link tag') return undefined
    const { skip = [] } = (settings.scripts ?? {}) as { skip?: readonly string[] }
    if (target.includeDirs.length + skip.length > 0 || sources.some(({ name }) => name.endsWith('.ncs'))) {
      return 'some scripts are not checked'
    }
    const bringsObjects = (one: Library): boolean => [...one.names()].some((name) => BRINGS_OBJECTS.test(name))
    if (this.#links.absentHaks.length > 0 || libraries.some((one) => one.kind === 'hak' && bringsObjects(one))) {
      return 'a hak may have objects of its own'
    }
    // Items and henchmen travel with the player, but waypoints stay.
    const modules = project.targets.filter((one) => outputName(one).endsWith('.mod'))
    return kind !== 'waypoint tag' && modules.length > 1 ? 'players may bring objects from another module' : undefined
  })
}
