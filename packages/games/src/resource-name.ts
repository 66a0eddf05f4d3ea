import type { Problem } from '@modbuild/contract'
import { distance } from 'fastest-levenshtein'
import type { GameProfile } from './profile.ts'

export interface ResourceName {
  readonly resref: string
  /** The extension has no dot, and is empty if the name has none. */
  readonly extension: string
}

export function splitResourceName(name: string): ResourceName {
  const dot = name.lastIndexOf('.')
  return dot < 0 ? { resref: name, extension: '' } : { resref: name.slice(0, dot), extension: name.slice(dot + 1) }
}

/**
 * The toolset offers only letters, digits and `_`, but shipped haks have spaces, brackets and umlauts in names, and
 * the game loads them. What it cannot take is a character that has no byte in an archive's table, or one that it
 * could not write when it unpacks a module into a temporary folder on Windows.
 */
const UNFIT_CHARACTER = /[^\x20-\x7e\xa0-\xff]|[/\\:*?"<>|]/u

const TEXT_FORMATS: ReadonlySet<string> = new Set(['json', 'xml', 'nwnt', 'talk', 'yaml', 'yml', 'csv'])
/** Gives the usual resource type for each text form that no GFF file has. */
const LIKELY_TYPES: Readonly<Record<string, string>> = { talk: 'dlg', csv: '2da', yaml: 'tlk', yml: 'tlk' }

/** Says why the game could not load a resource of this lower-case name, if it could not. */
export function checkResourceName(name: string, profile: GameProfile): Problem | undefined {
  const { resref, extension } = splitResourceName(name)
  if (!profile.storesFileNames && !profile.resourceTypes.has(extension)) {
    const cause = extension === '' ? 'it has no extension' : `${profile.title} has no resource type ".${extension}"`
    const message = `"${name}" cannot be packed: ${cause}`
    return { code: 'name/unknown-type', message, hint: typeHint(resref, extension, profile) }
  }
  if (resref === '') return { code: 'name/empty', message: `"${name}" has nothing before its extension` }

  const unfit = UNFIT_CHARACTER.exec(resref)
  if (unfit) {
    const message = `"${name}" contains ${JSON.stringify(unfit[0])}, which a resource's name cannot hold`
    return { code: 'name/bad-character', message, hint: 'Rename the file, using letters, digits and "_".' }
  }

  const counted = profile.storesFileNames ? name : resref
  if (counted.length <= profile.nameLimit) return undefined
  const message = `"${counted}" has ${counted.length} characters, and ${profile.title} allows ${profile.nameLimit}`
  return { code: 'name/too-long', message, hint: 'Shorten the name of the file, and whatever refers to it.' }
}

function typeHint(resref: string, extension: string, profile: GameProfile): string {
  const inner = splitResourceName(resref)
  const isSource = TEXT_FORMATS.has(extension)
  if (isSource && inner.extension === '') {
    const example = `${resref}.${LIKELY_TYPES[extension] ?? 'utc'}.${extension}`
    return `A source is named for what it becomes, such as "${example}". If this file is none, exclude it.`
  }
  // In "goblin.utx.json" the typing mistake is in the middle, and in "goblin.utc.jsno" at the end.
  const isInnerKnown = profile.resourceTypes.has(inner.extension)
  const match = isSource
    ? closest(inner.extension, profile.gffExtensions)
    : closest(extension, isInnerKnown ? TEXT_FORMATS : profile.resourceTypes.keys())
  const mended = isSource ? `${inner.resref}.${match}.${extension}` : `${resref}.${match}`
  if (match === undefined || (isSource && isInnerKnown)) return 'If this file is not meant for the game, exclude it.'
  return `Did you mean "${mended}"? If this file is not meant for the game, exclude it.`
}

/**
 * Finds an extension with the same letters in another order, or with one edit. The `nearest` of the contract allows
 * two edits, which among words of three letters reach almost anything.
 */
function closest(word: string, candidates: Iterable<string>): string | undefined {
  const letters = (text: string): string => [...text].sort().join('')
  const all = [...candidates]
  return all.find((other) => letters(other) === letters(word)) ?? all.find((other) => distance(word, other) === 1)
}
