// A whole table says what a mod changes only when it is compared with the table that it was made from.
import { apply, compare } from '@modbuild/changes'
import { type Change, type Diagnostic, firstFew, InputError, type ItemStep } from '@modbuild/contract'
import type { Element, XtblDocument } from '../document.ts'
import type { XtblChange } from './read-patch.ts'
import { DocumentTree, type ElementTree, showXtblPath } from './tree.ts'

/** Gives the changes that turn the base into a whole table, as a patch would. */
export function changesOfWhole(base: XtblDocument, whole: XtblDocument): XtblChange[] {
  const [before, after] = [base, whole].map((document) => new DocumentTree(document))
  return compare(before, after).map((change: Change): XtblChange => {
    if (change.path.length === 0) {
      const message =
        'This table cannot be combined with another, because its root element is not that of the base table'
      throw new InputError('xtbl/conflict', message, after.place)
    }
    let parent: Element = before.element
    for (const step of change.path.slice(0, -1)) parent = parent.children[(step as ItemStep).index as number]
    const group = change.value ? [(change.value as ElementTree).element] : []
    return { ...change, parent, by: (change.by as ElementTree).element, group }
  })
}

/** Warns of what a used target has changed in the game's table, and a whole table takes away again. */
export function hiddenChanges(whole: XtblDocument, used: XtblDocument, game?: XtblDocument): Diagnostic[] {
  const [mine, theirs] = [whole, used].map((document) => new DocumentTree(document))
  let lost: string[]
  if (game) {
    const base = new DocumentTree(game)
    const own = compare(base, mine)
    const { tree, conflicts } = apply(base, [...own, ...compare(base, theirs)])
    lost = [
      ...conflicts.map(({ second }) => showXtblPath(second.path, base)),
      ...compare(mine, tree).map(({ path }) => showXtblPath(path, mine)),
    ]
  } else lost = compare(theirs, mine).map(({ path }) => showXtblPath(path, theirs))
  if (lost.length === 0) return []
  const what = game ? 'hides its changes to' : 'differs from it in'
  const message = `This file replaces the table that a used target builds from ${used.file.path}, and ${what} ${firstFew([...new Set(lost)], 3)}.`
  const hint =
    'To combine the two, list both folders in the sources of one target. To override single fields, write a patch.'
  return [{ severity: 'warning', code: 'xtbl/hides-changes', message, hint, file: whole.file.path }]
}
