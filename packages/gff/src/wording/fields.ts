// Tells the changes to a struct's fields, and leaves out those that the toolset makes by itself.
import { compare, isRounding, remarkOf, showPath } from '@modbuild/changes'
import type { Change, Remark, Step, Tree } from '@modbuild/contract'
import { type GffTree, STRUCT_ID } from '../changes/tree.ts'
import { blueprintIn, isBlank, nameOfPath, tellItem, tellValue, valueIn } from './items.ts'

/** The toolset lays an inventory out anew whenever it likes. */
export const GRID = /^Repos_Pos[XY]$/i

/** Gives a tree without the places of items in inventories. Items are then known by their blueprints. */
export function withoutGrids(tree: GffTree, label: string = ''): Tree {
  // A strref may be a name, which a tree has only as its raw value.
  if (tree.type === 'strref' && typeof tree.raw === 'string') return { type: tree.type, value: tree.raw }
  if (tree.items) return { ...tree, items: tree.items.map((item: Tree): Tree => withoutGrids(item, label)) }
  if (!tree.fields) return tree
  const fields = new Map<string, Tree>()
  for (const [name, field] of tree.fields) if (!GRID.test(name)) fields.set(name, withoutGrids(field, name))
  // Another item in a slot is one change, and not one for each field in which the two differ.
  const inSlot = label === 'Equip_ItemList' && [`${STRUCT_ID}=${valueIn(tree, STRUCT_ID)},${blueprintIn(tree)}`]
  return { ...tree, fields, keys: inSlot || tree.keys?.filter((key: string): boolean => !key.includes('Repos_')) }
}

export function without(tree: Tree, isLeftOut: (label: string) => boolean): Tree {
  return { ...tree, fields: new Map([...(tree.fields ?? [])].filter(([name]): boolean => !isLeftOut(name))) }
}

export function treeAt(top: Tree, path: readonly Step[]): Tree | undefined {
  let tree: Tree | undefined = top
  for (const step of path) tree = typeof step === 'string' ? tree?.fields?.get(step) : tree?.items?.[step.index ?? -1]
  return tree
}

function isNoise(change: Change, base: Tree): boolean {
  const { op, path, old, value } = change
  if (op === 'move') return !treeAt(base, path.slice(0, -1))?.isOrdered
  if (op === 'set') return /^(float|double)$/.test(old?.type ?? '') && isRounding(change)
  const isInText = treeAt(base, path.slice(0, -1))?.type === 'cexolocstring'
  return typeof path.at(-1) === 'string' && (isInText ? (value ?? old)?.value === '' : isBlank((value ?? old) as Tree))
}

/** Says whether two trees differ only in what the toolset changes by itself. */
export function differsOnlyInNoise(base: Tree, edited: Tree): boolean {
  return compare(base, edited).every((change: Change): boolean => isNoise(change, base))
}

/** A list that comes or goes is told by its items. */
function byItems(change: Change): Change[] {
  const { op, path, old, value } = change
  const items = op !== 'set' && typeof path.at(-1) === 'string' ? (value ?? old)?.items : undefined
  if (!items) return [change]
  return items.map((item: Tree, index: number): Change => {
    const step = op === 'add' ? { key: item.keys?.[0] } : { key: item.keys?.[0], index }
    return { op, path: [...path, step], [op === 'add' ? 'value' : 'old']: item }
  })
}

export interface Holder {
  /** This is the whole file, as it is after the changes. */
  readonly root: Tree
  readonly subject?: string
  /** This leads from the top of the file to the struct. */
  readonly path?: readonly Step[]
}

export function tellFields(base: Tree, edited: Tree, { root, subject, path: above }: Holder): Remark[] {
  const changes = compare(base, edited).filter((change: Change): boolean => !isNoise(change, base))
  return changes.flatMap(byItems).map((change: Change): Remark => {
    const { path, value } = change
    const naming = nameOfPath(path, base, root, value)
    const list = typeof path.at(-1) === 'string' ? undefined : (path.at(-2) as string)
    const tell = (tree: Tree): string => (list === undefined ? tellValue(tree) : tellItem(list, tree))
    return remarkOf(
      change,
      { ...naming, subject: subject ?? naming.subject },
      showPath([...(above ?? []), ...path]),
      tell,
    )
  })
}
