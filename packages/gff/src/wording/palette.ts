// Tells the changes to a palette. The toolset sorts it, so its order is nobody's work.
import { quote, showPath } from '@modbuild/changes'
import type { Naming, Remark, Step, Tree } from '@modbuild/contract'
import { itemsIn } from '../dialog/graph.ts'
import { tellFields, treeAt, without } from './fields.ts'
import { valueIn } from './items.ts'

interface Listing {
  readonly tree: Tree
  readonly name: string
  readonly place: string
}

function titleOf(item: Tree): string {
  const [name, id] = [valueIn(item, 'NAME', 'DELETE_ME'), valueIn(item, 'ID')]
  return `category ${name ? quote(name) : (id ?? `[string ${valueIn(item, 'STRREF')}]`)}`
}

function nameOfListing(item: Tree): string {
  const [resref, text] = ['RESREF', 'NAME'].map((label: string) => valueIn(item, label))
  return resref === undefined ? titleOf(item) : text ? `${text} (${resref})` : resref
}

/** The subject is the innermost entry or category. */
export function nameInPalette(path: readonly Step[], base: Tree): Naming {
  const at = path.findLastIndex((step: Step): boolean => typeof step !== 'string') + 1
  const item = treeAt(base, path.slice(0, at))
  return { subject: at > 0 && item ? nameOfListing(item) : undefined, part: showPath(path.slice(at)) }
}

function listingsOf(parent: Tree, place: string, found: Map<string, Listing>): Map<string, Listing> {
  for (const item of [...itemsIn(parent, 'MAIN'), ...itemsIn(parent, 'LIST')]) {
    const [resref, id, name] = [valueIn(item, 'RESREF'), valueIn(item, 'ID'), nameOfListing(item)]
    const key = resref?.toLowerCase() ?? (id === undefined ? `${name} ${place}` : `ID=${id}`)
    found.set(key, { tree: without(item, (label: string): boolean => label === 'LIST'), name, place })
    listingsOf(item, `in ${name}`, found)
  }
  return found
}

export function tellPalette(base: Tree, edited: Tree): Remark[] {
  const [old, now] = [base, edited].map((file: Tree) => listingsOf(file, 'at the top', new Map()))
  const removed = [...old].flatMap(([path, { name, place }]): Remark | [] =>
    now.has(path) ? [] : { op: 'delete', path, text: `removed ${name} ${place}` },
  )
  const others = [...now].flatMap(([path, { tree, name, place }]): Remark[] => {
    const was = old.get(path)
    if (!was) return [{ op: 'add', path, text: `added ${name} ${place}` }]
    const fields = tellFields(was.tree, tree, { root: edited, subject: name, path: [path] })
    const text = `now ${place}, and not ${was.place}`
    return was.place === place ? fields : [{ op: 'move', path, subject: name, text }, ...fields]
  })
  const [from, to] = [base, edited].map((file: Tree): Tree => without(file, (label) => label === 'MAIN'))
  return [...tellFields(from, to, { root: edited }), ...removed, ...others]
}
