import { align } from '@modbuild/changes'
import { compareText } from '@modbuild/contract'
import type { Layout, Splice } from './layout.ts'
import type { Piece, Span } from './syntax.ts'

/** Holds one part three times: as the document has it, as we print its old value, and as we print its new one. */
interface Match {
  readonly own?: Piece
  readonly before?: Piece
  readonly after?: Piece
}

/**
 * Carries the difference between two of our own printings over to a document that holds the first in any layout.
 * What is the same in both is not touched, and neither is what only the document has. It gives nothing if the
 * document is too unlike our printing there, and a piece further up must be printed anew.
 */
export function merge(layout: Layout, own: Piece, before: Piece, after: Piece): Splice[] | undefined {
  if (meaningOf(before) === meaningOf(after)) return []
  const splices: Splice[] = []
  if (own.shape !== after.shape || before.shape !== after.shape) return undefined
  for (const name of new Set([...Object.keys(before.values), ...Object.keys(after.values)])) {
    const [span, value] = [own.values[name], textOf(after, name)]
    if (value === textOf(before, name)) continue
    if (!span || value === undefined) return undefined
    splices.push(layout.replaceValue(span, value))
  }
  if (before.parts.length + after.parts.length === 0) return splices

  const isList = [...before.parts, ...after.parts][0].key === undefined
  const matches = isList ? matchItems(own, before, after) : matchKeys(own, before, after, layout.order)
  if (!matches) return undefined
  if (!matches.some(isKept)) return [layout.replace(own, after)]
  for (const match of matches) {
    if (!match.own || !match.before || !match.after) continue
    const inner = merge(layout, match.own, match.before, match.after)
    if (!inner && !match.own.standsAlone && !isList) return undefined
    for (const splice of inner ?? [layout.replace(match.own, match.after)]) splices.push(splice)
  }
  return splices.concat(layout.arrange(own, matches.flatMap(resultOf)))
}

/** A part of the document stays, unless the old printing has it and the new one does not. */
function isKept({ own, before, after }: Match): boolean {
  return own !== undefined && (before === undefined || after !== undefined)
}

/** Gives the document's own part if it stays, the printed part if it is new, and nothing if it is deleted. */
function resultOf(match: Match): Piece | [] {
  if (match.own) return isKept(match) ? match.own : []
  return match.after ?? []
}

function matchItems(own: Piece, before: Piece, after: Piece): Match[] | undefined {
  if (own.parts.length !== before.parts.length) return undefined
  return align(before.parts.map(meaningOf), after.parts.map(meaningOf)).map((origin, index): Match => {
    const pair = origin === undefined ? {} : { own: own.parts[origin], before: before.parts[origin] }
    return { ...pair, after: after.parts[index] }
  })
}

/** A new part goes to its sorted place if the document's are sorted, and else to the end. */
function matchKeys(own: Piece, before: Piece, after: Piece, order: Layout['order']): Match[] | undefined {
  const [owns, befores, afters] = [own, before, after].map(partsByKey)
  const matches = [...owns].map(([key, own]): Match => ({ own, before: befores.get(key), after: afters.get(key) }))
  const keyOf = (match: Match): string => (match.own ?? match.after)?.key as string
  const isSorted = matches.every((match, index) => index === 0 || order(keyOf(matches[index - 1]), keyOf(match)) <= 0)
  for (const key of new Set([...befores.keys(), ...afters.keys()])) {
    const [old, part] = [befores.get(key), afters.get(key)]
    if (owns.has(key)) {
      if (old) continue
      return undefined
    }
    // The document may leave out a part that we print, but only for as long as that part does not change.
    if (old && part && meaningOf(old) === meaningOf(part)) continue
    if (old || !part) return undefined
    const next = isSorted ? matches.findIndex((match) => order(keyOf(match), part.key as string) > 0) : -1
    matches.splice(next < 0 ? matches.length : next, 0, { after: part })
  }
  return matches
}

/** Parts that have the same key are told apart by their order. */
function partsByKey({ parts }: Piece): Map<string, Piece> {
  const byKey = new Map<string, Piece>()
  const counts = new Map<string | undefined, number>()
  for (const part of parts) {
    counts.set(part.key, (counts.get(part.key) ?? 0) + 1)
    byKey.set(`${part.key}\0${counts.get(part.key)}`, part)
  }
  return byKey
}

function textOf({ text, values }: Piece, name: string): string | undefined {
  const span: Span | undefined = values[name]
  return span && text.slice(span.start, span.end)
}

const meanings = new WeakMap<Piece, string>()

/** Gives a text that is equal for two printed pieces that say the same, in whatever order of keys. */
function meaningOf(piece: Piece): string {
  let meaning = meanings.get(piece)
  if (meaning === undefined) {
    const values = Object.keys(piece.values).map((name: string) => textOf(piece, name))
    const parts = piece.parts.toSorted((a: Piece, b: Piece): number => compareText(a.key ?? '', b.key ?? ''))
    meaning = `${JSON.stringify([piece.key, piece.shape, values])}{${parts.map(meaningOf).join()}}`
    meanings.set(piece, meaning)
  }
  return meaning
}
