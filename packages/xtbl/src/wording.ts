import { compare, isRounding, remarkOf } from '@modbuild/changes'
import type { Change, Naming, Remark, Step, Tree, Wording } from '@modbuild/contract'
import { showXtblPath } from './changes/tree.ts'

/** The subject is a row of the table, and the part is the path inside it. */
function name(path: readonly Step[], base: Tree): Naming {
  const [whole, table, row] = [path.length, 1, 2].map((steps: number) => showXtblPath(path.slice(0, steps), base))
  if (path.length < 2 || table.toLowerCase() !== 'table') return { part: whole }
  return { subject: row.slice(table.length + 1), part: whole.slice(row.length + 1) }
}

/** The games find a row's elements by their tags, so only the order of those with one tag can matter. */
function isReordering({ op, path, by }: Change, base: Tree): boolean {
  if (op !== 'move') return false
  let parent: Tree | undefined = base
  for (const step of path.slice(0, -1))
    parent = typeof step === 'string' ? undefined : parent?.items?.[step.index ?? -1]
  return parent?.items?.filter(({ type }: Tree): boolean => type === (by as Tree).type).length === 1
}

export function xtblWording(resource: string): Wording {
  return {
    title: resource,
    name,
    remarks: (base: Tree, edited: Tree): Remark[] =>
      compare(base, edited)
        .filter((change: Change): boolean => !isRounding(change) && !isReordering(change, base))
        .map((change: Change): Remark => remarkOf(change, name(change.path, base), showXtblPath(change.path, base))),
  }
}
