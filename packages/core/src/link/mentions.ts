// What the scanners find in a resource is kept as one string, `kind|name|name;kind|name`. The saved state has thousands
// of these, and strings load far faster than lists.
import type { Mention } from '@modbuild/contract'

const SPECIAL = /[%;|]/

function escaped(word: string | number): string | number {
  return typeof word === 'number' || !SPECIAL.test(word) ? word : word.replace(/[%;|]/g, encodeURIComponent)
}

function unescaped(word: string): string {
  return word.replace(/%(25|3B|7C)/g, decodeURIComponent)
}

export function packMentions(found: Iterable<readonly [string, Iterable<string | number>]>): string {
  const groups: string[] = []
  for (const [kind, names] of found) {
    let group = ''
    for (const name of names) group += `|${escaped(name)}`
    if (group !== '') groups.push(escaped(kind) + group)
  }
  return groups.join(';')
}

/** Each group is a kind and its names. Many files have equal groups, so a group is worth judging as a whole. */
export function groupsOf(packed: string | undefined): string[] {
  return packed ? packed.split(';') : []
}

export function unpackGroup(group: string): Mention[] {
  const [kind, ...names] = group.includes('%') ? group.split('|').map(unescaped) : group.split('|')
  return names.map((name: string): Mention => [kind, name])
}
