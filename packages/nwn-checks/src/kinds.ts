import kinds from '../../../schemas/nwn/kinds.json' with { type: 'json' }

/** What a name stands for, as the rule data spells it: `script`, `uti`, `feat.2da`, `strref`. */
export type Kind = string

/** The kinds that are resources. Any of the extensions will do. */
export const RESOURCE_KINDS: Readonly<Record<Kind, { readonly noun: string; readonly extensions: readonly string[] }>> =
  kinds

/** A faction is named by its number, like a row. */
export const FACTIONS = 'repute.fac'
export const STRREF = 'strref'
/** Strrefs from here up are in the custom talk table. */
export const CUSTOM_STRINGS = 0x01000000

/** Before a kind, this says that the name may be missing, as the blueprint of something already placed may. */
export const OPTIONAL = '?'
/** Before a kind, this says that the name is one of the mod's own, as all in a custom palette are. */
export const OWN = '!'

export function bareKind(kind: Kind): Kind {
  return kind[0] === OPTIONAL || kind[0] === OWN ? kind.slice(1) : kind
}

/** The game ignores the case of a resource's name, but not that of a tag or a variable. */
export function keepsCase(kind: Kind): boolean {
  return /\b(tag|quest|quest entry|variable)$/.test(kind)
}

export function isRowKind(kind: Kind): boolean {
  return kind === FACTIONS || /^\w+\.2da$/.test(kind)
}
