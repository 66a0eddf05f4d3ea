// A dialog stores its lines in two lists, and links them by their positions there. The toolset renumbers them freely.
import type { Tree } from '@modbuild/contract'

export type NodeKind = 'start' | 'entry' | 'reply'

export interface DialogNode {
  /** An entry is a line of the speaker, and a reply one of the player. The start stands for the file itself. */
  readonly kind: NodeKind
  /** This is the node's position in its list. */
  readonly index: number
  readonly tree: Tree
  /** This is the text in the first language, or `#` and the strref, or empty. */
  readonly text: string
  readonly links: readonly DialogLink[]
  /** The toolset shows the node under this link. The start has none, and neither has a line that nothing leads to. */
  readonly owner?: DialogLink
}

export interface DialogLink {
  readonly tree: Tree
  readonly from: DialogNode
  /** A link with a wrong number leads nowhere. */
  readonly to: DialogNode | undefined
  /** The toolset shows this as a link to a line that stands elsewhere. */
  readonly isJump: boolean
}

export interface DialogGraph {
  readonly start: DialogNode
  readonly entries: readonly DialogNode[]
  readonly replies: readonly DialogNode[]
  /** This has every node, each after the node that owns it. */
  readonly nodes: readonly DialogNode[]
}

/** Each kind of node has its links in the list with this label. */
export const LINK_LISTS = { start: 'StartingList', entry: 'RepliesList', reply: 'EntriesList' } as const
export const NODE_LISTS = { entry: 'EntryList', reply: 'ReplyList' } as const

interface OpenNode extends DialogNode {
  readonly links: DialogLink[]
  owner?: DialogLink
}

export function itemsIn(tree: Tree, label: string): readonly Tree[] {
  return tree.fields?.get(label)?.items ?? []
}

export function textOfNode(node: Tree): string {
  const texts = [...(node.fields?.get('Text')?.fields ?? [])]
  const [, first] = texts.find(([language, { value }]): boolean => language !== 'id' && !!value) ?? []
  const [, strref] = texts.find(([language]): boolean => language === 'id') ?? []
  return first?.value ?? (strref ? `#${strref.value}` : '')
}

export function dialogGraph(root: Tree): DialogGraph {
  const nodesOf = (kind: NodeKind, trees: readonly Tree[]): OpenNode[] =>
    trees.map((tree: Tree, index: number): OpenNode => ({ kind, index, tree, text: textOfNode(tree), links: [] }))
  const [start] = nodesOf('start', [root])
  const entries = nodesOf('entry', itemsIn(root, NODE_LISTS.entry))
  const replies = nodesOf('reply', itemsIn(root, NODE_LISTS.reply))
  const all = [start, ...entries, ...replies]
  for (const from of all) {
    for (const tree of itemsIn(from.tree, LINK_LISTS[from.kind])) {
      const to = (from.kind === 'entry' ? replies : entries)[Number(tree.fields?.get('Index')?.value)]
      from.links.push({ tree, from, to, isJump: tree.fields?.get('IsChild')?.value === '1' })
    }
  }
  return { start, entries, replies, nodes: findOwners(all) }
}

/** A jump owns a node only if no other link leads there. Lines that cannot be reached come last. */
function findOwners(all: readonly OpenNode[]): DialogNode[] {
  const found = new Set<DialogNode>()
  const jumps: DialogLink[] = []
  const descend = (top: OpenNode | undefined, owner?: DialogLink): void => {
    const queue: [OpenNode | undefined, DialogLink | undefined][] = [[top, owner]]
    for (const [node, link] of queue) {
      if (!node || found.has(node)) continue
      found.add(node)
      node.owner = link
      for (const next of node.links) {
        if (next.isJump) jumps.push(next)
        else queue.push([next.to as OpenNode, next])
      }
    }
  }
  descend(all[0])
  for (const jump of jumps) descend(jump.to as OpenNode, jump)
  const linked = new Set(all.flatMap(({ links }) => links.map(({ to }) => to)))
  for (const node of [...all.filter((each) => !linked.has(each)), ...all]) descend(node)
  return [...found]
}

/** Gives the nodes that the toolset shows directly under one. */
export function childrenOf({ links }: DialogNode): DialogNode[] {
  return links.flatMap((link: DialogLink): DialogNode | [] => (link.to?.owner === link ? link.to : []))
}
