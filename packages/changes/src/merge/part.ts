// A merge puts its result together from stretches of the three texts, so that layout, spelling and comments survive.
import type { Tree } from '@modbuild/contract'

/** A stretch of one version that says one thing, such as a field, a row or a placed object. */
export interface Part {
  /** It may have {@link hole}s. */
  readonly text: string
  /** This is what the text means. It is asked for only where the texts differ. */
  tree(): Tree
  /** Gives what the author calls the part. */
  name(): string
  /** A part that has nothing inside is one value. */
  inside?(): Inside | undefined
  /** Parts of different kinds are not merged inside. */
  readonly kind?: string
  /** These tell the part from its siblings, the surest first. Parts that have none are paired by their trees. */
  readonly ids?: readonly (string | undefined)[]
  /** If both sides add this part, it is one value. */
  readonly isNewAsWhole?: boolean
  /** Says whether the part means no more than its absence. */
  isBlank?(): boolean
  /** This says what becomes of the part if the other side deletes it, whether or not it has changed. */
  readonly ifDeleted?: 'goes' | 'stays' | 'conflicts'
  /** Gives the text for a value that both sides have changed, if that is no conflict. */
  settle?(base: Part | undefined, theirs: Part): string
}

/** Holds the position of one part in each version. */
export type Slot = readonly [base: number | undefined, ours: number | undefined, theirs: number | undefined]

/** The text of a part is its head, then each inner part between its lead and its trail, and then its tail. */
export interface Inside extends Gaps {
  readonly parts: readonly Part[]
  /** This is what the head means, if it holds a value. */
  readonly label?: string
  /** It is a conflict if the two sides order these parts in different ways. */
  readonly isOrdered?: boolean
  /** Parts that look alike are different things if both sides add them. */
  readonly keepsTwins?: boolean
  /** This is the text for when no part is left, if the head and the tail do not make it. */
  readonly empty?: string
  /** Something else has decided which parts the result has, and in which order. */
  readonly slots?: readonly Slot[]
}

export interface Gaps {
  readonly head: string
  /** Each has the line break, the comments and the indentation above a part. */
  readonly leads: readonly string[]
  /** Each has the comment that follows a part on its line. */
  readonly trails: readonly string[]
  readonly tail: string
  readonly separator: string
  /** The first part may share its line with the head. It gets this lead when it is no longer the first. */
  readonly usualLead?: string
}

export interface Stretch {
  readonly start: number
  readonly end: number
}

export interface Punctuation {
  /** This stands between siblings. */
  readonly separator: string
  /** This pattern matches a comment. */
  readonly comment: string
  /** Each part needs a line of its own. */
  readonly isByLines?: boolean
}

/** Gives what stands in a text for a value that is known only after the merge. No text that we merge has a NUL. */
export function hole(name: string): string {
  return `\0${name}\0`
}

/** This hole gets the position that its part has in the result. */
export const POSITION_HOLE: string = hole('#')

export function firstLineEnd(text: string): string {
  return text[text.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n'
}

/** Splits the text around some parts. `between` has one more entry than there are parts. `newLine` would start a line for one. */
export function gapsOf(
  between: readonly string[],
  { separator, comment, isByLines }: Punctuation,
  newLine: string = '\n',
): Gaps {
  if (between.length === 1) return { head: between[0], leads: [], trails: [], tail: '', separator }
  const [first, last] = [between[0], between[between.length - 1]]
  // A look-ahead cannot be backtracked into, so each comment is taken whole.
  const blank = String.raw`(?:\s|(?=(${comment}))\1)*`
  const onLine = new RegExp(String.raw`^(?:[ \t]|(?=(${comment}))\1)*(?=[\r\n]|$)`)
  const toSeparator = new RegExp(`^${blank}`)
  const toEnd = new RegExp(`${blank}$`, 'y')
  const breaks = Array.from(first.matchAll(/\r?\n/g), ({ index }): number => index)
  const cut = breaks.find((at: number): boolean => Object.assign(toEnd, { lastIndex: at }).test(first)) ?? first.length
  const [leads, trails] = [[first.slice(cut)], [] as string[]]
  for (const gap of between.slice(1, -1)) {
    const at = separator && !gap.startsWith(separator) ? (toSeparator.exec(gap)?.[0].length ?? 0) : 0
    const rest = gap.slice(0, at) + gap.slice(at + separator.length)
    const trail = rest.includes('\n') ? (onLine.exec(rest)?.[0] ?? '') : ''
    trails.push(trail)
    leads.push(rest.slice(trail.length))
  }
  const trail = last.includes('\n') ? (onLine.exec(last)?.[0] ?? '') : ''
  const usualLead = leads[0] !== '' ? undefined : isByLines ? newLine : /\s*$/.exec(leads[1] ?? (separator && ' '))?.[0]
  const [head, tail] = [first.slice(0, cut), last.slice(trail.length)]
  return { head, leads, trails: [...trails, trail], tail, separator, usualLead }
}

/** Gives the texts before, between and after the parts of a stretch. */
export function textsAround(
  whole: Stretch,
  parts: readonly Stretch[],
  cut: (start: number, end: number) => string,
): string[] {
  const ends = [whole.start, ...parts.map(({ end }: Stretch): number => end)]
  return ends.map((end: number, at: number): string => cut(end, parts[at]?.start ?? whole.end))
}
