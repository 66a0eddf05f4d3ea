// Decides which parts of three versions are one, and in which order the result has them.
import { groupBy, type Tree, type Versions } from '@modbuild/contract'
import { pairAnywhere } from '../align.ts'
import { identitiesOf } from '../compare.ts'
import { pairItems } from '../pair-items.ts'
import { leaf } from '../tree.ts'
import type { Inside, Part, Slot } from './part.ts'

type Origins = (number | undefined)[]
type OpenSlot = [base: number | undefined, ours: number | undefined, theirs: number | undefined]

function pairByIds(base: readonly Part[], edited: readonly Part[]): Origins {
  const origins: Origins = edited.map((): undefined => undefined)
  const taken = new Set<number>()
  for (const rank of (edited[0].ids ?? []).keys()) {
    const old = base.map(({ ids }: Part, at: number) => (taken.has(at) ? undefined : ids?.[rank]))
    const now = edited.map(({ ids }: Part, at: number) => (origins[at] === undefined ? ids?.[rank] : undefined))
    for (const [from, to] of pairAnywhere(old, now)) {
      origins[to] = from
      taken.add(from)
    }
  }
  return origins
}

/** A text that both lists have equally often needs no tree. Most objects of a large area are like that. */
function pairByTrees(base: readonly Part[], edited: readonly Part[]): Origins {
  const [old, now] = [base, edited].map((parts) => groupBy(parts, ({ text }: Part): string => text))
  const standIns = new Map<string, Tree>()
  for (const [text, { length }] of old) {
    if (now.get(text)?.length === length) standIns.set(text, leaf('unchanged', String(standIns.size)))
  }
  const treeOf = (part: Part): Tree => standIns.get(part.text) ?? part.tree()
  return [...pairItems(base.map(treeOf), edited.map(treeOf)).origins]
}

function originsOf(base: readonly Part[], edited: readonly Part[]): Origins {
  if (edited.length === 0 || base.length === 0) return edited.map((): undefined => undefined)
  return edited[0].ids && base[0]?.ids ? pairByIds(base, edited) : pairByTrees(base, edited)
}

/** Gives for each new part a text that it shares with the other side's, if the two are one thing. */
function identitiesOfNew(parts: readonly Part[], origins: Origins): (string | undefined)[] {
  const added = parts.filter((_: Part, at: number): boolean => origins[at] === undefined)
  const trees = parts[0]?.ids ? undefined : added.map((part: Part): Tree => part.tree())
  const identities = trees ? identitiesOf(trees, { type: '' }) : added.map(({ ids }: Part) => ids?.at(-1))
  let next = 0
  return origins.map((origin: number | undefined) => (origin === undefined ? identities[next++] : undefined))
}

/** Gives the order of `first`. Each slot that only `second` has follows its neighbour there, and all that `first` has put after that. */
function interleave(first: readonly Slot[], second: readonly Slot[], goesFirst: boolean): Slot[] {
  const [inFirst, inSecond] = [new Set(first), new Set(second)]
  let anchor: Slot | undefined
  const followers = groupBy(second, (slot: Slot): Slot | undefined => {
    if (inFirst.has(slot)) anchor = slot
    return anchor
  })
  const result: Slot[] = []
  let waiting = followers.get(undefined) ?? []
  const flush = (): void => {
    for (const slot of waiting) if (!inFirst.has(slot)) result.push(slot)
    waiting = []
  }
  for (const slot of first) {
    if (inSecond.has(slot) || (goesFirst && slot[0] === undefined)) flush()
    result.push(slot)
    if (inSecond.has(slot)) waiting = followers.get(slot) ?? []
  }
  flush()
  return result
}

/** Gives the slots in their merged order. If the sides have ordered them in different ways, it gives theirs as well. */
export function slotsOf(versions: Versions<Inside | undefined>): [merged: readonly Slot[], theirs?: readonly Slot[]] {
  const [base, ours, theirs] = versions.map((inside): readonly Part[] => inside?.parts ?? [])
  const old = base.map((_: Part, at: number): OpenSlot => [at, undefined, undefined])
  const [ourOrigins, theirOrigins] = [originsOf(base, ours), originsOf(base, theirs)]
  const ourSlots = ourOrigins.map((origin): OpenSlot => old[origin ?? -1] ?? [undefined, undefined, undefined])
  const twins = new Map(
    versions[1]?.keepsTwins
      ? []
      : pairAnywhere(identitiesOfNew(theirs, theirOrigins), identitiesOfNew(ours, ourOrigins)),
  )
  const theirSlots = theirOrigins.map(
    (origin, at): OpenSlot => old[origin ?? -1] ?? ourSlots[twins.get(at) ?? -1] ?? [undefined, undefined, undefined],
  )
  for (const [at, slot] of ourSlots.entries()) slot[1] = at
  for (const [at, slot] of theirSlots.entries()) slot[2] = at

  const [ourOrder, theirOrder] = [ourSlots, theirSlots].map((slots: Slot[]): number[] =>
    slots.flatMap((slot: Slot): number | [] => (slot.includes(undefined) ? [] : (slot[0] as number))),
  )
  const isKept = (order: number[]): boolean => order.every((origin, at): boolean => at === 0 || order[at - 1] < origin)
  const [byOurs, byTheirs] = [interleave(ourSlots, theirSlots, false), interleave(theirSlots, ourSlots, true)]
  if (isKept(theirOrder) || String(ourOrder) === String(theirOrder)) return [byOurs]
  if (isKept(ourOrder)) return [byTheirs]
  return versions[1]?.isOrdered ? [byOurs, byTheirs] : [byOurs]
}
