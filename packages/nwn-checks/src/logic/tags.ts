import { DEFINES, type LinkContext, memoize, NameIndex, once, type Problem, suggesting } from '@modbuild/contract'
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
const OF_THE_GAME = /^(nw|x[0-3])_/i
const BLUEPRINTS = ['uti', 'utc', 'utp', 'utw', 'utm']
/** A hak with one of these can bring objects of its own. */
const BRINGS_OBJECTS = /\.(ut[cimpw]|git|ncs)$/
const HOLDS_TAGS = /\.(ut[cdeimpstw]|git|are|nss)$/

/** Cuts `WP_OldMine2` into `wp`, `old`, `mine` and `2`. */
function wordsOf(tag: string): string[] {
  return (tag.match(/\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).map((word) => word.toLowerCase())
}

/**
 * Whether two tags differ only in case and punctuation, or by one slip of the finger inside a word. Tags that differ in
 * a number or an initial are more often two of a series.
 */
function isSlip(wrong: string, right: string): boolean {
  const [ours, theirs] = [wordsOf(wrong), wordsOf(right)]
  if (ours.join('') === theirs.join('')) return ours.length > 0
  const differing = ours.flatMap((word, index) => (word === theirs[index] ? [] : index))
  if (ours.length !== theirs.length || differing.length !== 1) return false
  const [a, b] = [ours[differing[0]], theirs[differing[0]]]
  if (/\d/.test(a + b) || Math.max(a.length, b.length) < 4) return false
  const at = [...a, ''].findIndex((letter, index) => letter !== b[index])
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2)
  const isOtherLetter = at > 0 && a.slice(at + 1) === b.slice(at + 1)
  return isSwap || isOtherLetter || a.slice(at + 1) === b.slice(at) || a.slice(at) === b.slice(at + 1)
}

/** Judges the tags that a module looks for. It uses only the names in haks, never their content. */
export class Tags {
  readonly #context: LinkContext
  readonly #links: ModuleLinks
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
    if (this.#context.names(`${DEFINES}tag`).has(name) || this.#patterns(kind).mayMake(name)) return undefined
    if (kind !== 'link tag' && this.#isOfLibrary(name)) return undefined
    if (this.#patterns(kind).isOpen && this.#isOwnResref(name)) return undefined
    const match = this.#spellings().get(this.#index().nearest(name.toLowerCase()) ?? '')
    const isCertain = match !== undefined && isSlip(name, match)
    if (!isCertain && (this.#patterns(kind).isOpen || this.#lacksObjects() || this.#hasVisitors(kind))) return undefined
    const problem = { code: 'link/no-tag', message: `Nothing has the tag "${name}".`, hint: HINTS[kind] }
    return { ...problem, ...suggesting(name, isCertain || !HINTS[kind] ? match : undefined) }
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

  /** Whether some of the module's own tags could not be read. */
  readonly #lacksObjects = once((): boolean => {
    const { sources, sourceOf, mentions } = this.#context
    const areas = mentions(MODULE_INFO, 'are').map(([, name]) => name)
    return (
      areas.some((area) => !sourceOf(`${area}.git`)) ||
      sources.some((one) => one.hasFailed && HOLDS_TAGS.test(one.name))
    )
  })

  /** Whether objects may come from what is not read here: a hak, a script that is not linted, or the module before. */
  readonly #hasVisitors = memoize((kind: Kind): boolean => {
    if (kind === 'link tag') return false
    const { project, settings, target, sources, libraries } = this.#context
    const { skip = [] } = (settings.scripts ?? {}) as { skip?: readonly string[] }
    return (
      this.#links.absentHaks.length > 0 ||
      project.targets.filter((one) => outputName(one).endsWith('.mod')).length > 1 ||
      target.includeDirs.length + skip.length > 0 ||
      sources.some(({ name }) => name.endsWith('.ncs')) ||
      libraries.some((one) => one.kind === 'hak' && [...one.names()].some((name) => BRINGS_OBJECTS.test(name)))
    )
  })
}
