import {
  type LocateRequest,
  type Mention,
  type MentionPlace,
  memoize,
  once,
  type Place,
  type SourceFile,
  SourceText,
  unlessFaulty,
} from '@modbuild/contract'
import { formOf, type GffField, optionsToLocate, parseGffName, readGff } from '@modbuild/gff'
import { isRowKind, type Kind, keepsCase } from '../kinds.ts'
import { isStructureKind } from '../structure/kinds.ts'
import { labelsOf, type Shape, shapeOf } from './shapes.ts'
import { walkTree } from './walk-tree.ts'

/** Finds mentions in a GFF source of any form. In a plugin's own form it finds none, and leaves that to the linker. */
export function locateInGff(file: SourceFile, request: LocateRequest): MentionPlace[][] {
  if (parseGffName(file.path)?.resource !== request.resource) return []
  const json = new SourceText(formOf(file.path) === 'json' ? file.bytes.toString('latin1') : '')
  const quick = request.wanted.map((mention: Mention) =>
    isStructureKind(mention[0]) ? [] : searchJson(json, mention, request.isAll),
  )
  const inTree = once((): Map<string, MentionPlace[]> => placesInTree(file, request))
  return request.wanted.map((mention: Mention, index: number) => quick[index] ?? inTree().get(mention.join('|')) ?? [])
}

/** Matches what comes before a value of this kind. */
const patternOf = memoize((kind: Kind): { before: RegExp; isAmbiguous: boolean } => {
  const { labels, isAmbiguous } = labelsOf(kind)
  const label = labels.length > 0 ? labels.join('|') : '(?!)'
  return { before: new RegExp(`(?<="(?:${label})": ?\\{\\s*"type": ?"\\w+",\\s*"value": ?)`, 'y'), isAmbiguous }
})

/**
 * Parsing an area with positions costs a hundred times what this search does. It looks for the value, then at the
 * label before it, and gives up where the answer could be in doubt.
 */
function searchJson(source: SourceText, [kind, name]: Mention, isAll: boolean): MentionPlace[] | undefined {
  if (!/^[\w -]+$/.test(name)) return undefined
  const { before, isAmbiguous } = patternOf(kind)
  const places: MentionPlace[] = []
  const flags = keepsCase(kind) ? 'g' : 'gi'
  for (const match of source.text.matchAll(new RegExp(isRowKind(kind) ? `${name}(?!\\d)` : `"${name}"`, flags))) {
    before.lastIndex = match.index
    if (!before.test(source.text)) continue
    const place = source.framedPlace(match.index, match[0].length)
    // Columns are bytes here, so they are right only after ASCII.
    const isExact = place.frame?.caret === (place.column as number) - 1 && /^[ -~\t]*$/.test(place.frame.text)
    if (!isExact || (isAmbiguous && places.length > 0)) return undefined
    places.push(place)
    if (!isAll && !isAmbiguous) break
  }
  return places.length > 0 ? places : undefined
}

function placesInTree(file: SourceFile, { resource, wanted, settings }: LocateRequest): Map<string, MentionPlace[]> {
  const found = new Map(wanted.map((mention: Mention): [string, MentionPlace[]] => [mention.join('|'), []]))
  const places = new Map<GffField, Place>()
  const source = once((): SourceText => SourceText.of(file.bytes))
  // A number that is written as a name is for the linker of names to check.
  const listener = { places, resolve: (): number => 0 }
  const options = optionsToLocate(file.path, settings)
  const gff = unlessFaulty(() => readGff(file.bytes, formOf(file.path), options, listener))
  if (!gff) return found
  const framed = (place: Place): MentionPlace => ({
    ...place,
    frame: source().frame(place.line as number, place.column),
  })
  /** Holds the places of the rows that a blueprint in YAML names by a label, whose numbers are not known here. */
  const labelled = new Map<Kind, Place[]>()
  // What a variant does not state, it has from its parent.
  const parent = unlessFaulty(() => options.blueprint?.parentIn(file.bytes))
  walkTree(gff.root, shapeOf(resource) as Shape, (kind: Kind, name: string | number, field: GffField): void => {
    const place = places.get(field)
    if (parent && !place) return
    const isLabel =
      options.blueprint &&
      place &&
      name === 0 &&
      source().text[source().offsetOf(place.line ?? 1, place.column ?? 1)] !== '0'
    if (isLabel) labelled.set(kind, [...(labelled.get(kind) ?? []), place])
    else found.get(`${kind}|${name}`)?.push(place?.line ? framed(place) : { field: field.label })
  })
  for (const mention of wanted) {
    const [list, [label, rival] = []] = [found.get(mention.join('|')) as MentionPlace[], labelled.get(mention[0])]
    const place = label && !rival ? label : parent?.place
    if (list.length === 0 && place) list.push(framed(place))
  }
  return found
}
