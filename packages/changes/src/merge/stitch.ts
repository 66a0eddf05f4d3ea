// Merges three versions of a part into stretches of text, and choices between two.
import type { MergeConflict, Tree, Versions } from '@modbuild/contract'
import { tellTree } from '../remarks.ts'
import { sameTree } from '../tree.ts'
import { type Inside, type Part, POSITION_HOLE, type Slot } from './part.ts'
import { slotsOf } from './slots.ts'

/** The text is valid with either side of each choice, whichever is taken of the others. */
export interface Choice {
  readonly sides: readonly [ours: string, theirs: string]
  readonly conflicts: readonly MergeConflict[]
}

export type Segment = string | Choice

export interface MergeRules {
  /** Says whether two trees differ only in what a tool changes by itself, such as the rounding of a number. */
  isAlike?(old: Tree, now: Tree): boolean
  /** Shows a value in a message. */
  tell?(tree: Tree): string
  /** Looks inside parts whose texts are equal too, because something outside them has a say. */
  readonly opensAll?: boolean
}

type Maybe<Value> = Versions<Value | undefined>

/** One part of the result. If only one side has it, it is a choice between that and nothing. */
interface Entry {
  readonly segments: readonly Segment[]
  readonly lead: string
  readonly trail: string
  readonly contest?: { readonly side: number; readonly conflict: MergeConflict }
}

/** A value in a message is cut off after about this many characters. */
const ROOM = 80

export function textOfSide(segments: readonly Segment[], side: number): string {
  return segments.map((each: Segment): string => (typeof each === 'string' ? each : each.sides[side])).join('')
}

export function conflictsIn(segments: readonly Segment[]): MergeConflict[] {
  return segments.flatMap((each: Segment) => (typeof each === 'string' ? [] : each.conflicts))
}

export function mapSegments(segments: readonly Segment[], change: (text: string) => string): Segment[] {
  return segments.map((each: Segment): Segment => {
    return typeof each === 'string' ? change(each) : { ...each, sides: [change(each.sides[0]), change(each.sides[1])] }
  })
}

/** Gives the value of the side that has changed it. Ours counts if both have. */
export function changedOne<Value>([base, ours, theirs]: Maybe<Value>): Value | undefined {
  return ours === undefined || ours === base ? (theirs ?? ours ?? base) : ours
}

/** Merges the text between two parts. If both sides have written comments there, it has those of both. */
function mergeGap(gaps: Maybe<string>): string {
  const [base = '', ours, theirs] = gaps
  if (ours === undefined || theirs === undefined || ours === base || theirs === base) return changedOne(gaps) ?? ''
  const known = new Set(`${base}\n${ours}`.split('\n').map((line: string): string => line.trim()))
  const lines = theirs.split('\n')
  if (lines.length === 1) return known.has(theirs.trim()) || ours.includes('\n') ? ours : ours + theirs
  // A comment of several lines is taken whole.
  const inner = lines.slice(1, -1)
  const fresh = [...inner.keys()].filter((at: number): boolean => !known.has(inner[at].trim()))
  const at = ours.lastIndexOf('\n') + 1
  if (fresh.length === 0 || at === 0) return at === 0 && fresh.length > 0 ? theirs : ours
  return `${ours.slice(0, at)}${inner.slice(fresh[0], (fresh.at(-1) as number) + 1).join('\n')}\n${ours.slice(at)}`
}

function each<From, To>([base, ours, theirs]: Maybe<From>, get: (from: From, side: number) => To): Maybe<To> {
  const of = (from: From | undefined, side: number): To | undefined =>
    (from === undefined ? from : get(from, side)) as To
  return [of(base, 0), of(ours, 1), of(theirs, 2)]
}

export class Stitcher {
  readonly #rules: MergeRules

  constructor(rules: MergeRules = {}) {
    this.#rules = rules
  }

  merge(base: Part | undefined, ours: Part, theirs: Part): Segment[] {
    const isPlain = ours.text === theirs.text || base?.text === theirs.text || base?.text === ours.text
    const plain = base?.text === ours.text ? theirs.text : ours.text
    if (isPlain && !this.#rules.opensAll) return [plain]
    return this.#mergeInside(base, ours, theirs) ?? [isPlain ? plain : this.#mergeValue(base, ours, theirs)]
  }

  /** Says what becomes of a part that one side has deleted. `part` is the other side's. */
  fateOf(base: Part, part: Part): 'goes' | 'stays' | 'conflicts' {
    if (part.ifDeleted) return part.ifDeleted
    if (base.text === part.text || this.#isAlike(base, part) || part.isBlank?.()) return 'goes'
    return base.isBlank?.() ? 'stays' : 'conflicts'
  }

  #isAlike(old: Part | undefined, now: Part): boolean {
    if (!old) return now.isBlank?.() ?? false
    return sameTree(old.tree(), now.tree()) || (this.#rules.isAlike?.(old.tree(), now.tree()) ?? false)
  }

  #mergeValue(base: Part | undefined, ours: Part, theirs: Part): Segment {
    if (base && sameTree(base.tree(), ours.tree())) return theirs.text
    if (this.#isAlike(base, theirs) || this.#isAlike(ours, theirs)) return ours.text
    if (this.#isAlike(base, ours)) return theirs.text
    if (ours.settle) return ours.settle(base, theirs)
    const [was, our, their] = each([base, ours, theirs], (part: Part) => this.#tell(part))
    const text = `${base ? `it was ${was}` : 'both sides have added it'}; ours is ${our}, and theirs is ${their}`
    return { sides: [ours.text, theirs.text], conflicts: [{ name: (base ?? ours).name(), text }] }
  }

  #tell(part: Part): string {
    return this.#rules.tell?.(part.tree()) ?? tellTree(part.tree(), ROOM)
  }

  #mergeInside(base: Part | undefined, ours: Part, theirs: Part): Segment[] | undefined {
    if (ours.kind !== theirs.kind || (base ? base.kind !== ours.kind : ours.isNewAsWhole)) return undefined
    const insides = each([base, ours, theirs], (part: Part) => part.inside?.())
    if (!insides[1] || !insides[2] || (base && !insides[0])) return undefined
    // A version without parts cannot say where its head ends.
    const filled = each(insides, (inside: Inside) => (inside.parts.length > 0 ? inside : undefined))
    const labels = new Set(insides.flatMap((inside) => (inside ? [inside.label] : [])))
    if (labels.size > (filled.includes(undefined) ? 1 : 2)) return undefined
    const label = changedOne(each(insides, (inside: Inside) => inside.label))
    const heads = each(filled, (inside: Inside) => (inside.label === label ? inside.head : undefined))
    const model = filled[1] ?? filled[2]
    const empty = insides.findLast((inside) => inside?.parts.length === 0)?.head
    if (!model) return [empty as string]
    const [head, tail] = [changedOne(heads) as string, mergeGap(each(filled, (inside: Inside) => inside.tail))]
    const join = (entries: readonly Entry[]): Segment[] =>
      entries.length > 0
        ? [head, ...joinEntries(entries, model), tail]
        : [empty ?? model.empty ?? head + tail.trimStart()]

    const [slots, theirSlots] = insides[1].slots ? [insides[1].slots] : slotsOf(insides)
    const entriesOf = (order: readonly Slot[]): Entry[] => order.flatMap((slot) => this.#entryOf(insides, slot) ?? [])
    const entries = entriesOf(slots)
    if (!theirSlots && (entries.length === 0 || entries.some(({ contest }: Entry): boolean => !contest))) {
      return join(entries)
    }
    const sideOf = (all: readonly Entry[], side: number): string => {
      const kept = all.filter(({ contest }: Entry): boolean => (contest?.side ?? side) === side)
      return textOfSide(join(kept.map((entry: Entry): Entry => ({ ...entry, contest: undefined }))), side)
    }
    const conflicts = entries.flatMap(({ contest, segments }) => contest?.conflict ?? conflictsIn(segments))
    if (theirSlots) conflicts.unshift({ name: ours.name(), text: 'each side has put it into another order' })
    return [{ sides: [sideOf(entries, 0), sideOf(theirSlots ? entriesOf(theirSlots) : entries, 1)], conflicts }]
  }

  #entryOf(insides: Maybe<Inside>, slot: Slot): Entry | undefined {
    const [base, ours, theirs] = each(insides, ({ parts }: Inside, side): Part | undefined => parts[slot[side] ?? -1])
    const leadIn = ({ leads, usualLead }: Inside, side: number): string | undefined =>
      slot[side] === 0 ? (usualLead ?? leads[0]) : leads[slot[side] ?? -1]
    const lead = mergeGap(each(insides, leadIn))
    const trail = mergeGap(each(insides, ({ trails }: Inside, side) => trails[slot[side] ?? -1]))
    if (ours && theirs) return { segments: this.merge(base, ours, theirs), lead, trail }
    const part = ours ?? theirs
    const fate = base && part ? this.fateOf(base, part) : 'stays'
    if (!part || fate === 'goes') return undefined
    const text = ours
      ? 'ours has changed it, and theirs has deleted it'
      : 'ours has deleted it, and theirs has changed it'
    const contest =
      fate === 'stays' ? undefined : { side: ours ? 0 : 1, conflict: { name: (base as Part).name(), text } }
    return { segments: [part.text], lead, trail, contest }
  }
}

/** A part that may go takes one separator with it: the one after it, unless no part that surely stays follows. */
function joinEntries(entries: readonly Entry[], { separator, usualLead }: Inside): Segment[] {
  const last = entries.findLastIndex(({ contest }: Entry): boolean => !contest)
  const hasComment = entries.slice(last).some(({ trail }: Entry): boolean => trail !== '')
  return entries.flatMap(({ segments, lead, trail, contest }: Entry, at: number): Segment[] => {
    const own = at === 0 && usualLead !== undefined ? lead.trimStart() : lead
    const before = at <= last ? own : hasComment ? own + separator : separator + own
    const filled = mapSegments(segments, (text: string): string => text.replaceAll(POSITION_HOLE, String(at)))
    const all = [before, ...filled, (at < last ? separator : '') + trail]
    if (!contest) return all
    return [{ sides: contest.side === 0 ? [all.join(''), ''] : ['', all.join('')], conflicts: [contest.conflict] }]
  })
}
