// A dialog is merged as a graph. Each line gets a name that all versions share, the links have those names in place of
// numbers, and the lines are numbered again at the end.
import { hole, leaf, mapSegments, type Segment, textOfSide } from '@modbuild/changes'
import { groupBy, type Tree } from '@modbuild/contract'
import { notUnderstood } from '@modbuild/io'
import { type GffTree, STRUCT_ID } from '../changes/tree.ts'
import {
  type DialogGraph,
  type DialogLink,
  type DialogNode,
  dialogGraph,
  LINK_LISTS,
  NODE_LISTS,
} from '../dialog/graph.ts'
import { contentOfNode, pairNodes } from '../dialog/pair-nodes.ts'
import type { Piece } from '../edit/syntax.ts'
import type { GffStruct } from '../model.ts'
import { differsOnlyInNoise, without } from '../wording/fields.ts'
import type { GffDocument, Mask, Special } from './parts.ts'

interface Version {
  readonly document: GffDocument
  readonly graph: DialogGraph
  readonly names: Map<DialogNode, string>
}

const structOf = ({ tree }: { readonly tree: GffTree }): GffStruct => tree.raw as GffStruct

/** Gives the names that the base has for the lines of another version. */
function keptNames(base: Version | undefined, graph: DialogGraph): Map<DialogNode, string> {
  const pairs = base ? [...pairNodes(base.graph, graph)] : []
  return new Map([[graph.start, 'start'], ...pairs.map(([now, old]) => [now, base?.names.get(old) as string] as const)])
}

/** A new line that both sides have in the same place with the same values is one line. */
function nameNewLines({ graph, names }: Version, known: Map<string, string>): void {
  const counts = new Map<string, number>()
  for (const node of graph.nodes.filter((each: DialogNode): boolean => !names.has(each))) {
    const place = `${node.kind} ${node.owner && names.get(node.owner.from)} ${contentOfNode(node)}`
    // A line without a text is only a step on the way to the next.
    const likeness = node.text ? place : `${place} ${JSON.stringify(node.links.map(({ to }: DialogLink) => to?.text))}`
    counts.set(likeness, (counts.get(likeness) ?? 0) + 1)
    const key = `${counts.get(likeness)} ${likeness}`
    if (!known.has(key)) known.set(key, `${node.kind} new ${known.size}`)
    names.set(node, known.get(key) as string)
  }
}

function targetOf({ names }: Version, { to, tree }: DialogLink): string {
  return to ? (names.get(to) as string) : `nothing ${tree.fields?.get('Index')?.value}`
}

function linkTree(version: Version, link: DialogLink): Tree {
  const [target, fields] = [targetOf(version, link), new Map(link.tree.fields)]
  fields.set('Index', leaf('link', target)).delete(STRUCT_ID)
  return { type: 'struct', fields, keys: [`${target},${fields.get('Active')?.value}`, target] }
}

function ownValues({ tree, kind }: DialogNode): Tree {
  return without(tree, (label: string): boolean => label === STRUCT_ID || label === LINK_LISTS[kind])
}

function special({ document }: Version, of: { readonly tree: GffTree }, more: Special): void {
  document.specials.set(structOf(of), { ...document.specials.get(structOf(of)), ...more })
}

/** Gives the lines of `keeper` that it has changed, added to or newly linked to. */
function linesInUse(base: Version, keeper: Version): DialogNode[] {
  const byName = new Map(Array.from(base.names, ([node, name]) => [name, node]))
  return keeper.graph.nodes.flatMap((node: DialogNode): DialogNode[] => {
    const old = byName.get(keeper.names.get(node) as string)
    const oldLinks = groupBy(old?.links ?? [], (link: DialogLink): string => targetOf(base, link))
    const isOld = (link: DialogLink): boolean =>
      oldLinks
        .get(targetOf(keeper, link))
        ?.some((each) => differsOnlyInNoise(linkTree(base, each), linkTree(keeper, link))) ?? false
    const fresh = node.links.filter((link: DialogLink): boolean => !isOld(link))
    const isChanged = node.kind !== 'start' && old && !differsOnlyInNoise(ownValues(old), ownValues(node))
    return [...(isChanged || fresh.length > 0 ? [node] : []), ...fresh.flatMap(({ to }: DialogLink) => to ?? [])]
  })
}

/**
 * One side may delete a branch that the other has worked on. Its lines then stay, so that no number depends on the
 * author's choice, and the conflict is the link that leads to it. Says whether there is such a branch.
 */
function keepContestedBranches(base: Version, deleter: Version, keeper: Version): boolean {
  const [old, left] = [base, deleter].map(({ names }: Version): Set<string> => new Set(names.values()))
  const isDeleted = (node: DialogNode): boolean =>
    old.has(keeper.names.get(node) as string) && !left.has(keeper.names.get(node) as string)
  const kept = new Set(linesInUse(base, keeper).filter(isDeleted))
  for (const node of kept) {
    for (const next of [node.owner?.from, ...node.links.map(({ to }: DialogLink) => to)])
      if (next && isDeleted(next)) kept.add(next)
  }
  for (const node of keeper.graph.nodes) {
    // A line of which only links were deleted has nothing worth a conflict.
    if (isDeleted(node)) special(keeper, node, { ifDeleted: kept.has(node) ? 'stays' : 'goes' })
    for (const link of kept.has(node) ? [] : node.links) {
      if (link.to && kept.has(link.to)) special(keeper, link, { ifDeleted: 'conflicts' })
    }
  }
  return kept.size > 0
}

/** Marks where each line starts, and puts holes in place of the numbers that stand for lines. */
function maskNumbers(version: Version): void {
  const { document, graph, names } = version
  const masks: Mask[] = []
  const maskLinks = (node: DialogNode, piece: Piece): void => {
    for (const [at, item] of document.itemsIn(piece, LINK_LISTS[node.kind]).entries()) {
      const [link, span] = [node.links[at], document.valueOf(document.fieldIn(item, 'Index'))]
      if (!link || !span) throw notUnderstood('A link has no Index')
      if (link.to) masks.push({ ...span, text: hole(targetOf(version, link)) })
      special(version, link, { tree: (): Tree => linkTree(version, link) })
    }
  }
  maskLinks(graph.start, document.root)
  for (const nodes of [graph.entries, graph.replies].filter(({ length }): boolean => length > 0)) {
    const pieces = document.itemsIn(document.root, NODE_LISTS[nodes[0].kind as keyof typeof NODE_LISTS])
    if (pieces.length !== nodes.length) throw notUnderstood('Its layout is too unusual')
    for (const node of nodes) {
      const [piece, name] = [pieces[node.index], names.get(node) as string]
      const id = structOf(node).id === node.index ? document.idOf(piece) : undefined
      masks.push({ start: piece.start + 1, end: piece.start + 1, text: hole(`=${name}`) })
      if (id) masks.push({ ...id, text: hole(name) })
      special(version, node, { ids: [name] })
      maskLinks(node, piece)
    }
  }
  document.masks = masks.sort((a: Mask, b: Mask): number => a.start - b.start)
}

function fillNumbers(segments: readonly Segment[]): Segment[] {
  const [numbers, counts] = [new Map<string, number>(), new Map<string, number>()]
  const [ours, theirs] = [0, 1].map((side: number) => textOfSide(segments, side).match(/\0=[^\0]*\0/g) ?? [])
  if (String(ours) !== String(theirs)) throw notUnderstood('Its lines cannot be numbered')
  for (const mark of ours) {
    const [name, kind] = [mark.slice(2, -1), mark.slice(2, 7)]
    numbers.set(name, counts.get(kind) ?? 0)
    counts.set(kind, (counts.get(kind) ?? 0) + 1)
  }
  const fill = (_: string, name: string): string => {
    if (name.startsWith('=')) return ''
    if (!numbers.has(name)) throw notUnderstood('A link would lead nowhere')
    return String(numbers.get(name))
  }
  return mapSegments(segments, (text: string): string => text.replace(/\0([^\0]*)\0/g, fill))
}

/** Prepares the versions of a dialog, and gives what their merge needs. */
export function prepareDialog(documents: readonly (GffDocument | undefined)[]): {
  opensAll: boolean
  finish: typeof fillNumbers
} {
  const [old, ...sides] = documents.map((document) => document && { document, graph: dialogGraph(document.tree()) })
  const numbered = (node: DialogNode) => [node, node.kind === 'start' ? 'start' : `${node.kind} ${node.index}`] as const
  const base = old && { ...old, names: new Map(old.graph.nodes.map(numbered)) }
  const [ours, theirs] = sides.flatMap((side) => (side ? { ...side, names: keptNames(base, side.graph) } : []))
  const known = new Map<string, string>()
  for (const version of [ours, theirs]) nameNewLines(version, known)
  for (const version of [base, ours, theirs]) if (version) maskNumbers(version)
  const contests = base ? [keepContestedBranches(base, ours, theirs), keepContestedBranches(base, theirs, ours)] : []
  return { opensAll: contests.includes(true), finish: fillNumbers }
}
