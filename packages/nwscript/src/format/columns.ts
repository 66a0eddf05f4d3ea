import type { Cell, Line } from './lines.ts'

// Scripts are full of tables that their authors have lined up: constants, cases, and comments at the ends of lines. What
// stood in one column still does afterwards, and no other columns are made.

/** A column goes on after this many lines that have no part in it. */
const MAX_GAP = 3

export interface Member<T> {
  readonly item: T
  /** Members of one column have the same key, and rows that are near each other. */
  readonly key: string
  readonly row: number
}

/** The members must be in the order of their rows. */
export function columnsOf<T>(members: readonly Member<T>[]): T[][] {
  const open = new Map<string, { row: number; items: T[] }>()
  const columns: T[][] = []
  for (const { item, key, row } of members) {
    const last = open.get(key)
    const items = last && row - last.row <= MAX_GAP + 1 ? last.items : []
    if (items.push(item) === 1) columns.push(items)
    open.set(key, { row, items })
  }
  return columns
}

interface Place {
  readonly cells: readonly Cell[]
  readonly index: number
}

/** A line with more cells is no row of a table. */
const MAX_CELLS = 200

/** Widens the spaces inside lines that have the same indent. */
export function alignCode(lines: readonly Line[]): void {
  const frames = new Map<unknown, number>()
  const members: Member<Place>[] = []
  const code = lines.filter(({ cells }) => cells.some(({ sort }) => sort !== 'comment'))
  for (const [row, { cells, start }] of code.entries()) {
    if ('closes' in start || cells.length > MAX_CELLS) continue
    const indent = 'depth' in start ? start.depth : start.within
    if (!frames.has(indent)) frames.set(indent, frames.size)
    for (const [index, { piece, sort, spaces }] of cells.entries()) {
      if (piece.endLine > piece.line) break
      if (spaces === 0 || sort === 'comment') continue
      members.push({ item: { cells, index }, key: `${frames.get(indent)} ${sort} ${piece.column}`, row })
    }
  }
  const cellOf = ({ cells, index }: Place): Cell => cells[index]
  const offsetOf = ({ cells, index }: Place): number =>
    cells.slice(0, index).reduce((sum, { spaces, piece }) => sum + spaces + piece.width, cells[index].spaces)
  const tables = columnsOf(members).filter((places) => places.some((place) => cellOf(place).piece.isPadded))
  for (const places of tables.sort((a, b) => cellOf(a[0]).piece.column - cellOf(b[0]).piece.column)) {
    const widest = places.reduce((most, place) => Math.max(most, offsetOf(place)), 0)
    for (const place of places) cellOf(place).spaces += widest - offsetOf(place)
  }
}
