// A binary table says what a mod changes only when it is compared with the table that it was made from.
import { apply, compare, record } from '@modbuild/changes'
import { type Change, type Diagnostic, firstFew, type Tree } from '@modbuild/contract'
import type { StringRecord } from './binary.ts'
import type { TextTree } from './changes.ts'
import { formatHash } from './names.ts'

export interface WholeTable {
  readonly file: string
  readonly records: readonly StringRecord[]
}

function treeOf({ file, records }: WholeTable): Tree {
  const place = { file }
  const texts = records.map((source: StringRecord): [string, TextTree<StringRecord>] => [
    formatHash(source.hash),
    { type: 'text', value: source.units, place, source },
  ])
  return { ...record('strings', texts), place }
}

/** Makes in the base all that each whole table changes, and reports each text on which two of them disagree. */
export function combineTables(
  base: WholeTable,
  wholes: readonly WholeTable[],
  report: (diagnostic: Diagnostic) => void,
): StringRecord[] {
  const start = treeOf(base)
  const { tree, conflicts } = apply(
    start,
    wholes.flatMap((whole): Change[] => compare(start, treeOf(whole))),
  )
  for (const { first, second } of conflicts) {
    const [rival, file] = [first, second].map(({ by }) => by?.place?.file)
    const message = `The text with the hash ${first.path[0]} is changed in one way in ${rival}, and in another in ${file}.`
    const hint = '"modbuild unpack" turns each into a patch, in which you can leave one of the two texts out.'
    const related = [{ file: rival, message: 'It is changed in the other way here.' }]
    report({ severity: 'error', code: 'strings/conflict', message, hint, file, related })
  }
  return Array.from(tree.fields?.values() ?? [], (text: Tree) => (text as TextTree<StringRecord>).source)
}

/** Warns of the texts that a used target has changed in the game's table, and a whole table takes away again. */
export function hiddenTexts(whole: WholeTable, used: WholeTable, game?: WholeTable): Diagnostic[] {
  const { fields } = treeOf(whole)
  const lost = compare(game ? treeOf(game) : record('strings', []), treeOf(used))
    .filter(({ path, value }: Change): boolean => fields?.get(String(path[0]))?.value !== value?.value)
    .map(({ path }: Change): string => String(path[0]))
  if (lost.length === 0) return []
  const message = `This file replaces the table that a used target builds from ${used.file}, and hides its texts ${firstFew(lost, 3)}.`
  const hint = 'To combine the two, list both folders in the sources of one target.'
  return [{ severity: 'warning', code: 'strings/hides-changes', message, hint, file: whole.file }]
}
