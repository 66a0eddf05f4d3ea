// A conversation as the file lays it out. The reader and the writer share what follows from that layout alone.

import { LINK_LISTS as LINKS, NODE_LISTS } from '../dialog/graph.ts'

export type Speaker = 'npc' | 'pc'

export interface Line {
  readonly speaker: Speaker
  readonly links: Link[]
}

/** A link that is no jump has its line written in its place. */
export interface Link {
  readonly to: Line
  readonly isJump: boolean
}

export interface Outline {
  readonly starts: Link[]
  /** These lines stand below the divider. */
  readonly parts: Line[]
}

/** These are the lists of the root that hold each speaker's lines. */
export const LINE_LISTS = { npc: NODE_LISTS.entry, pc: NODE_LISTS.reply } as const
/** These are the lists of a line that hold its links. */
export const LINK_LISTS = { npc: LINKS.entry, pc: LINKS.reply } as const
export const START_LIST = LINKS.start
export const SPEAKERS: readonly Speaker[] = ['npc', 'pc']

export function otherThan(speaker: Speaker): Speaker {
  return speaker === 'npc' ? 'pc' : 'npc'
}

/** Goes depth first through the links that `enters` accepts. A chain of parts can be longer than the call stack. */
function walk(from: readonly Link[], isBackwards: boolean, enters: (link: Link) => boolean): void {
  const stack = isBackwards ? [...from] : from.toReversed()
  for (let link = stack.pop(); link; link = stack.pop()) {
    if (enters(link)) for (const next of isBackwards ? link.to.links : link.to.links.toReversed()) stack.push(next)
  }
}

/** Lists the lines from the top of the file to its bottom. */
export function fileOrder({ starts, parts }: Outline): Line[] {
  const lines: Line[] = []
  const roots = [...starts, ...parts.map((to: Line): Link => ({ to, isJump: false }))]
  walk(roots, false, ({ to, isJump }: Link): boolean => !isJump && lines.push(to) > 0)
  return lines
}

export interface Ownership {
  /** The toolset shows a line under the one link that owns it. A part is owned by the first jump that reaches it. */
  readonly owners: ReadonlySet<Link>
  /** The toolset numbers lines depth first, and takes siblings from the last to the first. */
  readonly toolsetOrder: readonly Line[]
}

export function ownership({ starts, parts }: Outline): Ownership {
  const [owners, unreached, toolsetOrder] = [new Set<Link>(), new Set(parts), [] as Line[]]
  const take = (roots: readonly Link[]): void => {
    walk(roots, false, (link: Link): boolean => (!link.isJump || unreached.delete(link.to)) && !!owners.add(link))
    walk(roots, true, (link: Link): boolean => owners.has(link) && toolsetOrder.push(link.to) > 0)
  }
  take(starts)
  for (const to of unreached) take([{ to, isJump: true }])
  return { owners, toolsetOrder }
}
