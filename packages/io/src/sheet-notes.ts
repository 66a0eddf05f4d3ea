import { pairAnywhere } from '@modbuild/changes'
import type { KeptNotes } from '@modbuild/contract'
import { asBuffer } from './byte-reader.ts'
import { isBlankRow, type Sheet, type SheetRow } from './sheet.ts'
import { type SheetForm, writeSheetFile } from './sheet-file.ts'

type Cells = readonly string[]

/** Describes what the parts of a sheet mean, as the reader of its format sees them. */
export interface SheetOutline {
  readonly sheet: Sheet
  /** Holds the rows above the column names that hold values. The others there are titles. */
  readonly settings: readonly SheetRow[]
  readonly heading: SheetRow
  /** Each column has a key that is the same in both sheets. A column of notes has none. */
  readonly columns: readonly (string | undefined)[]
  /** Each row that is no comment has a list of ways to recognise it in the other sheet. The surest comes first. */
  readonly identities: ReadonlyMap<SheetRow, readonly (string | undefined)[]>
}

/** Writes the values of `fresh`, with the titles, comment rows, note columns and delimiter of `old`. */
export async function withNotesOf(
  old: SheetOutline,
  oldBytes: Uint8Array,
  fresh: SheetOutline,
  form: SheetForm,
): Promise<KeptNotes> {
  const notes = noteColumns(old, fresh)
  const noteIndexes = [...notes.values()].flat()
  const withNotes = (cells: Cells, from: Cells = []): Cells => {
    const after = (index: number): string[] => (notes.get(index) ?? []).map((at: number): string => from[at] ?? '')
    const rest = fresh.columns.flatMap((_, index: number): string[] => [cells[index] ?? '', ...after(index)])
    return [...after(-1), ...rest]
  }
  const partners = pairRows(old, fresh)
  const kept = new Set(partners.values())
  const settings = new Set(old.settings)
  const above: Cells[] = []
  // A comment stays above the next row that is still there.
  const comments = new Map<SheetRow, Cells[]>()
  let pending: Cells[] = []
  const orphans: number[] = []
  for (const row of old.sheet.rows) {
    if (row.line < old.heading.line && !settings.has(row)) above.push(row.cells)
    if (row.line <= old.heading.line) continue
    if (kept.has(row)) {
      comments.set(row, pending)
      pending = []
    } else if (!old.identities.has(row)) pending.push(row.cells)
    else if (noteIndexes.some((at: number): boolean => Boolean(row.cells[at]))) orphans.push(row.line)
  }

  const rows = [...above, ...fresh.settings.map(({ cells }: SheetRow): Cells => cells)]
  rows.push(withNotes(fresh.heading.cells, old.heading.cells))
  for (const row of fresh.identities.keys()) {
    const partner = partners.get(row)
    for (const comment of (partner && comments.get(partner)) ?? []) rows.push(comment)
    rows.push(withNotes(row.cells, partner?.cells))
  }
  const last = pending.findLastIndex((cells: Cells): boolean => !isBlankRow({ line: 0, cells }))
  const bytes = await writeSheetFile(rows.concat(pending.slice(0, last + 1)), form, old.sheet.delimiter)

  const lost: string[] = []
  if (orphans.length > 0)
    lost.push(`the notes of the deleted rows, which were on line ${orphans.slice(0, 10).join(', ')}`)
  const oldCells = old.sheet.rows.map(({ cells }: SheetRow): Cells => cells)
  if (form === 'xlsx' && !asBuffer(oldBytes).equals(await writeSheetFile(oldCells, form)))
    lost.push("the workbook's formatting, formulas, cell comments and other sheets")
  return { bytes, lost }
}

/** Groups the old sheet's note columns by the new column that they follow. Those that come first are under -1. */
function noteColumns(old: SheetOutline, fresh: SheetOutline): Map<number, number[]> {
  const positions = new Map(fresh.columns.map((key, index: number): [string | undefined, number] => [key, index]))
  const notes = new Map<number, number[]>()
  let previous = -1
  for (const [index, key] of old.columns.entries()) {
    if (key !== undefined) previous = positions.get(key) ?? previous
    else if (old.heading.cells[index]) notes.set(previous, [...(notes.get(previous) ?? []), index])
  }
  return notes
}

/** Finds the old row that each new row comes from. */
function pairRows(old: SheetOutline, fresh: SheetOutline): Map<SheetRow, SheetRow> {
  const partners = new Map<SheetRow, SheetRow>()
  const unpaired = new Set(old.identities.keys())
  const [ways = []] = fresh.identities.values()
  for (const way of ways.keys()) {
    const [rows, candidates] = [[...fresh.identities.keys()].filter((row) => !partners.has(row)), [...unpaired]]
    const keysIn = ({ identities }: SheetOutline, list: SheetRow[]) => list.map((row) => identities.get(row)?.[way])
    for (const [row, partner] of pairAnywhere(keysIn(fresh, rows), keysIn(old, candidates))) {
      unpaired.delete(candidates[partner])
      partners.set(rows[row], candidates[partner])
    }
  }
  return partners
}
