// Decides which line of an edited dialog is which of its base, whatever their numbers.
import { digestOf, pairAnywhere } from '@modbuild/changes'
import { groupBy, hashOf, type Tree } from '@modbuild/contract'
import { STRUCT_ID } from '../changes/tree.ts'
import { childrenOf, type DialogGraph, type DialogNode, LINK_LISTS } from './graph.ts'

/** Past this many comparisons under one line, texts are not searched for likeness. */
const LIKENESS_LIMIT = 10_000
/** Two texts are alike if they share this part of their words. */
const ALIKE = 0.5

type Nodes = readonly DialogNode[]
/** Pairs some of the unpaired lines under two versions of one line. */
type Matcher = (old: Nodes, now: Nodes) => void

function digestWithout({ type, fields = new Map() }: Tree, ...names: string[]): string {
  return digestOf({ type, fields: new Map([...fields].filter(([name]): boolean => !names.includes(name))) })
}

/** Gives a text that is equal for two lines with the same values and the same condition, wherever they lead. */
export function contentOfNode({ tree, kind, owner }: DialogNode): string {
  const link = owner ? digestWithout(owner.tree, STRUCT_ID, 'Index') : ''
  return digestWithout(tree, STRUCT_ID, LINK_LISTS[kind]) + link
}

/** Gives for each node a digest of its text and of all the texts under it. It is empty if they all are. */
export function branchTexts({ nodes }: DialogGraph): Map<DialogNode, string> {
  const branches = new Map<DialogNode, string>()
  for (const node of nodes.toReversed()) {
    const texts = [
      node.text,
      ...node.links.map((link) => (link.to?.owner === link ? branches.get(link.to) : link.to?.text)),
    ]
    branches.set(node, texts.some(Boolean) ? hashOf(JSON.stringify(texts)) : '')
  }
  return branches
}

/** Gives for each node of `edited` the node of `base` that it comes from. A new node has none. */
export function pairNodes(base: DialogGraph, edited: DialogGraph): Map<DialogNode, DialogNode> {
  return new NodePairer(base, edited).run()
}

class NodePairer {
  readonly #base: DialogGraph
  readonly #edited: DialogGraph
  readonly #origins = new Map<DialogNode, DialogNode>()
  readonly #taken = new Set<DialogNode>()

  constructor(base: DialogGraph, edited: DialogGraph) {
    this.#base = base
    this.#edited = edited
  }

  /** The surest signs come first: the same place and text, then a text that only one line has, then the place alone. */
  run(): Map<DialogNode, DialogNode> {
    const branches = new Map([...branchTexts(this.#base), ...branchTexts(this.#edited)])
    const condition = ({ owner }: DialogNode): string => owner?.tree.fields?.get('Active')?.value ?? ''
    const sure = [
      this.#by((node) => branches.get(node) + contentOfNode(node)),
      this.#by((node) => branches.get(node) && branches.get(node) + condition(node)),
      this.#by((node) => branches.get(node)),
      this.#by((node) => node.text && contentOfNode(node)),
      this.#by((node) => node.text),
      this.#byLikeness,
    ]
    const all = [this.#byChildren, ...sure, this.#by(contentOfNode), this.#byPlace]
    this.#pair(this.#base.start, this.#edited.start)
    this.#descend(sure)
    this.#byUniqueText()
    this.#climb()
    this.#descend(all)
    const [old, now] = [this.#base, this.#edited].map(({ nodes }) => nodes.filter(({ owner }) => !owner))
    this.#match(old, now, [
      this.#by((node) => node.kind + contentOfNode(node)),
      this.#by(({ kind, index }) => kind + index),
    ])
    this.#descend(all)
    return this.#origins
  }

  #pair(old: DialogNode, now: DialogNode): void {
    if (this.#taken.has(old) || this.#origins.has(now)) return
    this.#taken.add(old)
    this.#origins.set(now, old)
  }

  #match(old: Nodes, now: Nodes, matchers: readonly Matcher[]): void {
    for (const matcher of matchers) {
      const left = old.filter((node: DialogNode): boolean => !this.#taken.has(node))
      const right = now.filter((node: DialogNode): boolean => !this.#origins.has(node))
      if (left.length === 0 || right.length === 0) return
      matcher(left, right)
    }
  }

  /** The loop also visits the pairs that it makes. */
  #descend(matchers: readonly Matcher[]): void {
    for (const [now, old] of this.#origins) this.#match(childrenOf(old), childrenOf(now), matchers)
  }

  #climb(): void {
    for (const [now, old] of this.#origins) {
      const [from, to] = [old.owner?.from, now.owner?.from]
      if (from && to && from.kind === to.kind && from.text === to.text) this.#pair(from, to)
    }
  }

  #byUniqueText(): void {
    const [old, now] = [this.#base, this.#edited].map(({ nodes }) => groupBy(nodes, ({ kind, text }) => kind + text))
    for (const [key, [node, twin]] of old) {
      const partners = now.get(key)
      if (node.text && !twin && partners?.length === 1) this.#pair(node, partners[0])
    }
  }

  #by(keyOf: (node: DialogNode) => string | undefined): Matcher {
    const keysOf = (nodes: Nodes): (string | undefined)[] => nodes.map((node) => keyOf(node) || undefined)
    return (old: Nodes, now: Nodes): void => {
      for (const [from, to] of pairAnywhere(keysOf(old), keysOf(now))) this.#pair(old[from], now[to])
    }
  }

  readonly #byLikeness: Matcher = (old: Nodes, now: Nodes): void => {
    if (old.length * now.length > LIKENESS_LIMIT) return
    const wordsOf = ({ text }: DialogNode): Set<string> => new Set(text.toLowerCase().match(/[\p{L}\d]+/gu))
    const others = now.map(wordsOf)
    const scored = old.flatMap((node: DialogNode): [DialogNode, DialogNode, number][] => {
      const words = [...wordsOf(node)]
      const share = (other: Set<string>): number =>
        words.filter((word: string): boolean => other.has(word)).length / Math.max(words.length, other.size, 1)
      return now.map((partner, at) => [node, partner, share(others[at])])
    })
    for (const [from, to, score] of scored.sort((a, b) => b[2] - a[2])) if (score > ALIKE) this.#pair(from, to)
  }

  readonly #byChildren: Matcher = (old: Nodes, now: Nodes): void => {
    const spare = new Set(old)
    for (const node of now) {
      const parents = childrenOf(node).map((child) => this.#origins.get(child)?.owner?.from)
      const parent = parents.find((each) => each && spare.has(each))
      if (parent) this.#pair(parent, node)
    }
  }

  /** A line that stands where another stood is that line with a new text, unless all else about it differs too. */
  readonly #byPlace: Matcher = (old: Nodes, now: Nodes): void => {
    const [before, after] = [old, now].map(([first]): Nodes => childrenOf(first.owner?.from as DialogNode))
    const oldSiblings = new Set(before)
    const kept = new Set(after.flatMap((node) => this.#origins.get(node) ?? []).filter((node) => oldSiblings.has(node)))
    /** Holds for each line the nearest line above it that both versions have. */
    const above = new Map<DialogNode, number>()
    for (const siblings of [before, after]) {
      let previous = -1
      for (const node of siblings) {
        const inBase = this.#origins.get(node) ?? node
        if (kept.has(inBase)) previous = inBase.index
        above.set(node, previous)
      }
    }
    this.#match(old, now, [
      this.#by((node) => `${above.get(node)} ${node.index}`),
      this.#by((node) => `${above.get(node)} ${node.links.length} ${node.tree.fields?.get('Script')?.value}`),
    ])
  }
}
