// The scanner of structure hands what it finds to the linker as mentions of these kinds. None of them is a name that
// `refs` lists. The parts of a mention's text have tabs between them.

/** A fault that one file shows by itself: its code, message and hint, and perhaps a wrong word and the right one. */
export const FLAW = 'gff flaw'
/** The name of a blueprint that belongs in a palette. */
export const PALETTE_ENTRY = 'gff palette entry'
/** The area in which the module starts, an axis, and the position on it. */
export const ENTRY_POINT = 'gff entry point'
/** An area, and a list of its `.gic` with its length. */
export const COMMENTS = 'gff comments'
/** `hak` or `tlk`. It stands for the place where a module names those. */
export const MODULE_NEEDS = 'gff module needs'
/** The lengths of a file's lists, or an area's width and height, for judging other files. Each is a label and a number. */
export const COUNTS = 'gff counts'

export function isStructureKind(kind: string): boolean {
  return kind.startsWith('gff ')
}
