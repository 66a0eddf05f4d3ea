// A string table as a tree has a leaf for each text, named by its key. Every text source is a patch of the table beneath.
import { apply, record } from '@modbuild/changes'
import type { Change, Diagnostic, Tree } from '@modbuild/contract'
import { formatHash } from './names.ts'
import { type Entry, isHashKey } from './text-reader.ts'

export interface TextTree<Source = Entry> extends Tree {
  readonly source: Source
}

export interface TextChange extends Change {
  readonly by: Entry
}

export function textTree(entry: Entry): TextTree {
  return { type: 'text', value: entry.text, place: entry.place, source: entry }
}

/** `nameOf` gives the name that the base's tree has for an entry's hash. */
export function changesOfTexts(entries: readonly Entry[], nameOf: (entry: Entry) => string): TextChange[] {
  return entries.map((by: Entry): TextChange => {
    const path = [nameOf(by)]
    return by.isDeleted ? { op: 'delete', path, by } : { op: 'set', path, value: textTree(by), by }
  })
}

/**
 * Lays entries over the records of a table, and reports each that another entry contradicts. A text takes the place of
 * the base's, or follows them.
 */
export function mergeTexts<Base extends { readonly hash: number }>(
  base: readonly Base[],
  entries: readonly Entry[],
  report: (diagnostic: Diagnostic) => void,
): (Base | Entry)[] {
  const texts = base.map((source: Base): [string, TextTree<Base>] => [
    formatHash(source.hash),
    { type: 'text', source },
  ])
  const changes = changesOfTexts(entries, ({ hash }: Entry): string => formatHash(hash))
  // Two mods may agree on a text.
  const agree = ({ by: a }: TextChange, { by: b }: TextChange): boolean =>
    a.isDeleted || (a.place.file !== b.place.file && a.text === b.text && a.key.toLowerCase() === b.key.toLowerCase())
  const { tree, conflicts } = apply(record('strings', texts), changes, agree)
  for (const { first, second } of conflicts) report(duplicateKey(second.by, first.by))
  return Array.from(tree.fields?.values() ?? [], (text: Tree) => (text as TextTree<Base | Entry>).source)
}

function duplicateKey(entry: Entry, first: Entry): Diagnostic {
  const there =
    first.place.file === entry.place.file ? `line ${first.place.line}` : `${first.place.file}:${first.place.line}`
  const isSameKey = entry.key.toLowerCase() === first.key.toLowerCase() || isHashKey(entry.key) || isHashKey(first.key)
  const message = isSameKey
    ? `"${entry.key}" ${first.isDeleted ? 'is deleted' : 'already has a text,'} at ${there}.`
    : `"${entry.key}" has the same hash, ${formatHash(entry.hash)}, as "${first.key}" at ${there}.`
  const hint = isSameKey ? 'Keep one of the two.' : 'The game knows a key only by its hash. Rename one of the two.'
  const code = isSameKey ? 'strings/repeated-key' : 'strings/same-hash'
  const related = [{ ...first.place, message: `"${first.key}" is defined here.` }]
  return { ...entry.place, severity: 'error', code, message, hint, related }
}
