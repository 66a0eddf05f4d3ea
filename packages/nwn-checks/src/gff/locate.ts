import { isInputError, type Place, type SourceFile, SourceText } from '@modbuild/contract'
import { formOf, type GffField, type GffSettings, parseGffName, readGff, textOptions } from '@modbuild/gff'
import { isRowKind, type Kind, type Mention, type Spot } from '../mentions.ts'
import { labelsOf, type Shape, shapeOf } from './shapes.ts'
import { walkTree } from './walk-tree.ts'

/** Past this, the file was not laid out by a tool, and its lines are left to the real reader. */
const LONGEST_LINE = 200

/** The first place of each mention in a source of any form. One that cannot be placed gets the file alone. */
export function locateInGff(
  file: SourceFile,
  resource: string,
  wanted: readonly Mention[],
  settings: GffSettings,
): Spot[] {
  const text = formOf(file.path) === 'json' ? file.bytes.toString('latin1') : ''
  const quick = spotsAt(
    text,
    wanted.map((mention: Mention) => searchJson(text, mention)),
  )
  if (quick.every((spot) => spot !== undefined)) return quick
  const spots = placesInTree(file, shapeOf(resource) as Shape, wanted, settings)
  return wanted.map((mention, index): Spot => quick[index] ?? spots.get(mention.join('|')) ?? {})
}

/** Each clue is a kind and a name, with `|` between. */
export function followClues(file: SourceFile, clues: readonly string[], settings: GffSettings): Spot[] {
  const wanted = clues.map((clue): Mention => [clue.slice(0, clue.indexOf('|')), clue.slice(clue.indexOf('|') + 1)])
  return locateInGff(file, parseGffName(file.path)?.resource ?? '', wanted, settings)
}

type Span = readonly [offset: number, length: number]

const patterns = new Map<Kind, { before: RegExp; isAmbiguous: boolean }>()

/**
 * Parsing an area with positions costs a hundred times what this search does. It looks for the value, then at the
 * label before it, and gives up where the answer could be in doubt.
 */
function searchJson(text: string, [kind, name]: Mention): Span | undefined {
  if (!/^[\w -]+$/.test(name)) return undefined
  let pattern = patterns.get(kind)
  if (!pattern) {
    const { labels, isAmbiguous } = labelsOf(kind)
    const label = labels.length > 0 ? labels.join('|') : '(?!)'
    pattern = { before: new RegExp(`(?<="(?:${label})": ?\\{\\s*"type": ?"\\w+",\\s*"value": ?)`, 'y'), isAmbiguous }
    patterns.set(kind, pattern)
  }
  const { before, isAmbiguous } = pattern
  const token = isRowKind(kind) ? `${name}(?!\\d)` : `"${name}"`
  const spans: Span[] = []
  for (const { index, 0: found } of text.matchAll(new RegExp(token, 'gi'))) {
    before.lastIndex = index
    if (before.test(text) && spans.push([index, found.length]) > Number(isAmbiguous)) break
  }
  return spans.length === 1 ? spans[0] : undefined
}

/** Lines are counted once for them all. Columns are bytes here, so only a short line of ASCII will do. */
function spotsAt(text: string, spans: readonly (Span | undefined)[]): (Spot | undefined)[] {
  const spots = new Map<Span | undefined, Spot>()
  let line = 1
  let start = 0
  let end = text.indexOf('\n')
  for (const span of spans.filter((one) => one !== undefined).sort((a, b) => a[0] - b[0])) {
    const [offset, length] = span
    for (; end >= 0 && end < offset; end = text.indexOf('\n', start)) {
      line++
      start = end + 1
    }
    if (end < 0 || end - start > LONGEST_LINE) continue
    const frame = { text: text.slice(start, end).trimEnd(), caret: offset - start }
    if (/^[ -~\t]*$/.test(frame.text)) spots.set(span, { line, column: frame.caret + 1, length, frame })
  }
  return spans.map((span) => spots.get(span))
}

function placesInTree(
  file: SourceFile,
  shape: Shape,
  wanted: readonly Mention[],
  settings: GffSettings,
): Map<string, Spot> {
  const keys = new Set(wanted.map((mention: Mention): string => mention.join('|')))
  const spots = new Map<string, Spot>()
  const places = new Map<GffField, Place>()
  const form = formOf(file.path)
  let framer: SourceText | undefined
  try {
    // A number that is written as a name is for the linker of names to check.
    const { root } = readGff(file.bytes, form, textOptions(settings), { places, resolve: (): number => 0 })
    walkTree(root, shape, (kind: Kind, name: string | number, field: GffField): void => {
      const key = `${kind}|${name}`
      if (!keys.delete(key)) return
      const place = places.get(field)
      if (place?.line === undefined) spots.set(key, { field: field.label })
      else {
        framer ??= SourceText.of(file.bytes)
        spots.set(key, { ...place, frame: framer.frame(place.line, place.column) })
      }
    })
  } catch (error) {
    if (!isInputError(error)) throw error
  }
  return spots
}
