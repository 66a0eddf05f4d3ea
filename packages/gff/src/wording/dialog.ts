// Tells the changes to a dialog by its lines, whatever numbers the toolset has given them.
import { quote, showPath, tellTexts } from '@modbuild/changes'
import { count, groupBy, type Naming, type Remark, type Step, type Tree } from '@modbuild/contract'
import { STRUCT_ID } from '../changes/tree.ts'
import {
  childrenOf,
  type DialogGraph,
  type DialogLink,
  type DialogNode,
  dialogGraph,
  LINK_LISTS,
  NODE_LISTS,
} from '../dialog/graph.ts'
import { pairNodes } from '../dialog/pair-nodes.ts'
import { tellFields, without } from './fields.ts'
import { nameOfPath, valueIn } from './items.ts'

/** A line that only says where a change is, is cut off after this many characters. */
const LANDMARK_LIMIT = 50
const NOUNS = { start: 'start', entry: 'line', reply: 'reply' } as const
/** The toolset counts the words itself. */
const OF_THE_GRAPH = /^(EntryList|ReplyList|StartingList|RepliesList|EntriesList|Index|IsChild|NumWords)$/

function ownFields(tree: Tree): Tree {
  return without(tree, (label: string): boolean => label === STRUCT_ID || OF_THE_GRAPH.test(label))
}

function spoken({ text, links }: DialogNode, limit?: number): string {
  if (/^#(\d+|tlk:\w+)$/.test(text)) return `[string ${text.slice(1)}]`
  return text ? quote(text, limit) : links.length > 0 ? '[continue]' : '[end]'
}

/** A line without a text is known by the nearest line above it that has one. */
function landmark(node: DialogNode): string {
  let above: DialogNode | undefined = node
  while (above && !above.text) above = above.owner?.from
  const own = spoken(node, LANDMARK_LIMIT)
  return above && above !== node ? `${own} under ${spoken(above, LANDMARK_LIMIT)}` : own
}

function under(parent: DialogNode | undefined): string {
  if (!parent) return 'that nothing leads to'
  return parent.kind === 'start' ? 'at the start' : `under ${landmark(parent)}`
}

function pathOf({ kind, index }: DialogNode): Step[] {
  return kind === 'start' ? [] : [NODE_LISTS[kind], { index }]
}

function pathOfLink(link: DialogLink): Step[] {
  return [...pathOf(link.from), LINK_LISTS[link.from.kind], { index: link.from.links.indexOf(link) }]
}

function scriptOf(tree: Tree | undefined, label: string, parameters: string): string | undefined {
  const values = tree?.fields
    ?.get(parameters)
    ?.items?.map((item) => `${valueIn(item, 'Key')}=${valueIn(item, 'Value') ?? ''}`)
  const script = valueIn(tree, label)
  return script && script + (values?.length ? ` ${values.join(' ')}` : '')
}

/** Says when a new line or link is shown, and what a new line does. */
function effects(link: DialogLink | undefined, node?: Tree): string {
  const quest = valueIn(node, 'Quest')
  const all = {
    if: scriptOf(link?.tree, 'Active', 'ConditionParams'),
    'said by': valueIn(node, 'Speaker'),
    runs: scriptOf(node, 'Script', 'ActionParams'),
    'sets quest': quest && `${quest} to ${valueIn(node, 'QuestEntry') ?? 0}`,
  }
  const said = Object.entries(all).flatMap(([verb, what]): string | [] => (what ? `${verb} ${what}` : []))
  return said.length > 0 ? ` (${said.join('; ')})` : ''
}

class DialogTeller {
  readonly #remarks: Remark[] = []
  readonly #origins: ReadonlyMap<DialogNode, DialogNode>
  readonly #kept: ReadonlySet<DialogNode>
  readonly #root: Tree
  readonly #old: readonly DialogNode[]
  readonly #now: readonly DialogNode[]
  readonly #byText: ReadonlyMap<string, readonly DialogNode[]>

  constructor(base: Tree, edited: Tree) {
    const [old, now] = [dialogGraph(base), dialogGraph(edited)]
    this.#origins = pairNodes(old, now)
    this.#kept = new Set(this.#origins.values())
    this.#root = edited
    this.#old = old.nodes
    this.#now = now.nodes
    this.#byText = groupBy(now.nodes, ({ text }: DialogNode): string => text)
  }

  /** Goes through the lines in the order in which the toolset shows them. */
  tell(): Remark[] {
    const stack = this.#now.filter(({ owner }: DialogNode): boolean => !owner).reverse()
    for (let node = stack.pop(); node; node = stack.pop()) {
      const was = this.#origins.get(node)
      if (was) this.#tellKept(was, node)
      else this.#tellNew(node)
      for (const child of childrenOf(node).reverse()) stack.push(child)
    }
    this.#tellRemoved()
    return this.#remarks
  }

  #say(op: Remark['op'], path: readonly Step[], text: string, more?: Partial<Remark>): void {
    this.#remarks.push({ op, path: showPath(path), text, ...more })
  }

  #subject(node: DialogNode): string | undefined {
    if (node.kind === 'start') return undefined
    const hasTwin = node.text !== '' && this.#byText.get(node.text)?.length !== 1
    return `${NOUNS[node.kind]} ${landmark(node)}${hasTwin ? ` ${under(node.owner?.from)}` : ''}`
  }

  #tellNew(node: DialogNode): void {
    const { kind, owner, tree, text, links } = node
    const what = `new ${NOUNS[kind]} ${under(owner?.from)}: ${spoken(node)}${effects(owner, tree)}`
    this.#say('add', pathOf(node), what, { to: text })
    for (const link of links) if (link.to?.owner !== link) this.#tellNewLink(link)
  }

  #tellNewLink(link: DialogLink): void {
    const target = link.to ? landmark(link.to) : 'a line that does not exist'
    this.#say('add', pathOfLink(link), `new link ${under(link.from)} to ${target}${effects(link)}`)
  }

  #tellKept(was: DialogNode, node: DialogNode): void {
    const [subject, path] = [this.#subject(node), pathOf(was)]
    for (const remark of tellFields(ownFields(was.tree), ownFields(node.tree), { root: this.#root, subject, path })) {
      const isText = remark.path.endsWith('.Text.0')
      const reworded = `${NOUNS[node.kind]} ${tellTexts(remark.from ?? '', remark.to ?? '')}`
      this.#remarks.push(isText ? { ...remark, subject: undefined, text: reworded } : remark)
    }
    if (this.#hasMoved(node)) {
      this.#say('move', path, `now stands ${under(node.owner?.from)}, and not ${under(was.owner?.from)}`, { subject })
      if (was.owner && node.owner) this.#tellLinkFields(was.owner, node.owner)
    }
    this.#tellLinks(was, node)
  }

  /** A line has not moved if its old parent still leads to it, and its new parent did so before. */
  #hasMoved(node: DialogNode): boolean {
    const was = this.#origins.get(node)
    const parent = node.owner && this.#origins.get(node.owner.from)
    return !!was && !!(was.owner ?? node.owner) && !parent?.links.some(({ to }: DialogLink): boolean => to === was)
  }

  #tellLinks(was: DialogNode, node: DialogNode): void {
    const spare = groupBy(was.links, ({ to }: DialogLink) => to)
    const order: number[] = []
    for (const link of node.links) {
      const target = link.to && this.#origins.get(link.to)
      const twins = target || !link.to ? (spare.get(target) ?? []) : []
      const same = twins.findIndex(({ tree }) => valueIn(tree, 'Active') === valueIn(link.tree, 'Active'))
      const [old] = twins.splice(Math.max(same, 0), 1)
      if (old) {
        order.push(was.links.indexOf(old))
        this.#tellLinkFields(old, link)
      } else if (link.to?.owner !== link) this.#tellNewLink(link)
    }
    for (const link of [...spare.values()].flat()) {
      if (link.to?.owner === link && !this.#staysElsewhere(link.to)) continue
      const target = link.to ? landmark(link.to) : 'a line that does not exist'
      this.#say('delete', pathOfLink(link), `removed the link ${under(node)} to ${target}`)
    }
    if (order.every((index: number, at: number): boolean => at === 0 || order[at - 1] < index)) return
    const lines = node.links.flatMap(({ to }: DialogLink): string | [] => (to ? spoken(to, LANDMARK_LIMIT / 2) : []))
    this.#say('move', [...pathOf(was), LINK_LISTS[was.kind]], `new order ${under(node)}: ${lines.join(', ')}`)
  }

  /** Says whether a line has lost its place, and now stands where only a link to it was. */
  #staysElsewhere(old: DialogNode): boolean {
    const node = this.#now.find((each: DialogNode): boolean => this.#origins.get(each) === old)
    return !!node && !this.#hasMoved(node)
  }

  #tellLinkFields(old: DialogLink, link: DialogLink): void {
    const { to, from } = link
    const subject = to?.owner === link ? this.#subject(to) : `link ${under(from)} to ${to ? landmark(to) : 'nothing'}`
    const holder = { root: this.#root, subject, path: pathOfLink(old) }
    for (const remark of tellFields(ownFields(old.tree), ownFields(link.tree), holder)) {
      this.#remarks.push({ ...remark, text: remark.text.replace(/^Active /, 'condition ') })
    }
  }

  /** A branch that is gone is one change. */
  #tellRemoved(): void {
    const below = new Map<DialogNode, number>()
    const gone = this.#old.filter((node: DialogNode): boolean => !this.#kept.has(node))
    for (const node of gone.toReversed()) {
      const parent = node.owner?.from
      if (parent) below.set(parent, (below.get(parent) ?? 0) + (below.get(node) ?? 0) + 1)
    }
    for (const node of gone.filter(({ owner }): boolean => !owner || this.#kept.has(owner.from))) {
      const more = below.has(node) ? `, with ${count(below.get(node) as number, 'line')} below it` : ''
      const text = `removed ${NOUNS[node.kind]} ${under(node.owner?.from)}: ${spoken(node)}${more}`
      this.#say('delete', pathOf(node), text, { from: node.text })
    }
  }
}

export function tellDialog(base: Tree, edited: Tree): Remark[] {
  return new DialogTeller(base, edited).tell()
}

const graphs = new WeakMap<Tree, DialogGraph>()

function graphOf(file: Tree): DialogGraph {
  return graphs.get(file) ?? (graphs.set(file, dialogGraph(file)).get(file) as DialogGraph)
}

export function nameInDialog(path: readonly Step[], base: Tree): Naming {
  const [list, step] = path
  const { start, entries, replies } = graphOf(base)
  const nodes = list === NODE_LISTS.entry ? entries : list === NODE_LISTS.reply ? replies : []
  const node = typeof step === 'object' ? nodes[step.index ?? -1] : undefined
  const [from, [links, linkStep, ...rest]] = node ? [node, path.slice(2)] : [start, path]
  const link = links === LINK_LISTS[from.kind] && typeof linkStep === 'object' && from.links[linkStep.index ?? -1]
  if (link) {
    const target = link.to ? `${NOUNS[link.to.kind]} ${landmark(link.to)}` : 'a line that does not exist'
    const part = nameOfPath(rest, link.tree, base).part?.replace(/^Active$/, 'condition')
    return { subject: link.to?.owner === link ? target : `link ${under(from)} to ${target}`, part }
  }
  if (links === LINK_LISTS[from.kind]) return { part: `the lines ${under(from)}` }
  if (!node) return nameOfPath(path, base, base)
  return { ...nameOfPath(path.slice(2), node.tree, base), subject: `${NOUNS[node.kind]} ${landmark(node)}` }
}

export function summaryOfDialog(file: Tree): string {
  const { nodes } = dialogGraph(file)
  const first = nodes.find(({ text }: DialogNode): boolean => text !== '')
  return `${count(nodes.length - 1, 'line')}${first ? `, from ${spoken(first, 2 * LANDMARK_LIMIT)}` : ''}`
}
