// Tells the changes to a palette. The toolset sorts it, so its order is nobody's work.
import { quote } from '@modbuild/changes'
import type { Remark, Tree } from '@modbuild/contract'
import { itemsIn } from '../dialog/graph.ts'
import { tellFields, without } from './fields.ts'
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

function listingsOf(parent: Tree, place: string, found: Map<string, Listing>): Map<string, Listing> {
  for (const item of [...itemsIn(parent, 'MAIN'), ...itemsIn(parent, 'LIST')]) {
    const [resref, text, id] = ['RESREF', 'NAME', 'ID'].map((label: string) => valueIn(item, label))
    const name = resref === undefined ? titleOf(item) : text ? `${text} (${resref})` : resref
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
