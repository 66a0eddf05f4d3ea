import type { CodeFrame, Place } from '@modbuild/contract'
import kinds from '../../../schemas/nwn/kinds.json' with { type: 'json' }

/** What a name is of, as the rule data spells it: `script`, `uti`, `feat.2da`, `strref`. */
export type Kind = string

/** The kinds that are resources. Any of the extensions will do. */
export const RESOURCE_KINDS: Readonly<Record<Kind, { readonly noun: string; readonly extensions: readonly string[] }>> =
  kinds

export const STRREF = 'strref'
/** Strrefs from here up are in the custom talk table. */
export const CUSTOM_STRINGS = 0x01000000

/** Before a kind: the name may be missing, as the blueprint of something already placed may. */
export const OPTIONAL = '?'
/** Before a kind: the name is one of the mod's own, as all in a custom palette are. */
export const OWN = '!'

export function bareKind(kind: Kind): Kind {
  return kind[0] === OPTIONAL || kind[0] === OWN ? kind.slice(1) : kind
}

export function isRowKind(kind: Kind): boolean {
  return /^\w+\.2da$/.test(kind)
}

/** One name in one file. */
export type Mention = readonly [kind: Kind, name: string]

export interface Spot extends Place {
  readonly frame?: CodeFrame
  /** Says which field or cell it is, for a file that has no lines. */
  readonly field?: string
}

const SPECIAL = /[%;|]/

/** As `kind|name|name;kind|name`. The saved state has one for each GFF, and strings load far faster than lists. */
export function packMentions(byKind: ReadonlyMap<Kind, ReadonlySet<string | number>>): string {
  const groups: string[] = []
  for (const [kind, names] of byKind) {
    let group = kind
    for (const name of names) {
      const isPlain = typeof name === 'number' || !SPECIAL.test(name)
      group += `|${isPlain ? name : encodeURIComponent(name)}`
    }
    if (names.size > 0) groups.push(group)
  }
  return groups.join(';')
}

/** Each group is a kind and its names. Many files have equal ones, so they are worth judging whole. */
export function groupsOf(packed: string): string[] {
  return packed === '' ? [] : packed.split(';')
}

export function unpackGroup(group: string): { kind: Kind; names: string[] } {
  const [kind, ...names] = group.split('|')
  return { kind, names: group.includes('%') ? names.map(decodeURIComponent) : names }
}

export function unpackMentions(packed: string): Mention[] {
  return groupsOf(packed)
    .map(unpackGroup)
    .flatMap(({ kind, names }) => names.map((name: string): Mention => [kind, name]))
}
