// What the scanners find in a resource is kept as one string, `kind|name|name;kind|name`. The saved state has thousands
// of these, and strings load far faster than lists.
import { DEFINES, type Fact, type Mention } from '@modbuild/contract'

export interface ScannedFact {
  readonly mention: Mention
  readonly fact: Fact
}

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

/** Gives the groups of one kind without cutting up the others. */
export function groupsOfKind(packed: string | undefined, kind: string): string[] {
  const groups: string[] = []
  const head = `${escaped(kind)}|`
  for (let at = packed?.indexOf(head) ?? -1; packed && at >= 0; at = packed.indexOf(head, at + 1)) {
    const end = packed.indexOf(';', at)
    if (at === 0 || packed[at - 1] === ';') groups.push(packed.slice(at, end < 0 ? undefined : end))
  }
  return groups
}

function wordsIn(group: string): string[] {
  return group.includes('%') ? group.split('|').map(unescaped) : group.split('|')
}

export function namesIn(group: string): string[] {
  return wordsIn(group).slice(1)
}

export function unpackGroup(group: string): Mention[] {
  const [kind, ...names] = wordsIn(group)
  return names.map((name: string): Mention => [kind, name])
}

/** What a group defines. Most groups only refer to names. */
export function definitionsIn(group: string): ScannedFact[] {
  if (!group.startsWith(DEFINES)) return []
  return unpackGroup(group).map((mention) => ({ mention, fact: { kind: mention[0].slice(1), name: mention[1] } }))
}
