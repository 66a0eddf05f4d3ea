// Gives the parts of tables that have a line for each row: a 2DA's text, and CSV.
import {
  firstLineEnd,
  gapsOf,
  type Inside,
  leaf,
  type Part,
  record,
  type Stretch,
  slotsOf,
  textsAround,
} from '@modbuild/changes'
import { once, SourceText, type Tree } from '@modbuild/contract'
import { readCsv } from './csv.ts'
import { notUnderstood, type ParsedVersions } from './merge-texts.ts'
import type { Sheet, SheetRow } from './sheet.ts'

export interface GridRow extends Stretch {
  readonly ids: readonly (string | undefined)[]
  readonly name: string
  cells(): readonly Stretch[]
}

export interface Grid {
  readonly text: string
  /** Each cell of a row has a column here. Two columns with the same name are told apart by their order. */
  readonly columns: readonly string[]
  /** If the text has a line with the names of the columns, that comes first. */
  readonly rows: readonly GridRow[]
  /** This stands between two cells. Without one, spaces do. */
  readonly delimiter: string
  readonly blank: string
}

/** Holds for each column of the result its position in one version. */
type Columns = readonly (number | undefined)[]

const LINES = { separator: '', comment: '(?!)', isByLines: true }

/** Reads CSV, and gives what finds the places of its rows and cells in the text. */
export function csvInText(
  text: string,
  delimiter: string,
): { sheet: Sheet; placeOf(row: SheetRow): Omit<GridRow, 'ids' | 'name'> } {
  // A byte that is not UTF-8 gets a letter of its own, so that all places stay as they are.
  const readable = text.replace(/[\udc80-\udcff]/gu, (stray: string): string =>
    String.fromCharCode(stray.charCodeAt(0) - 0xdb00),
  )
  const [sheet, source] = [readCsv(Buffer.from(readable), { delimiter }), new SourceText(text)]
  const cellOf = (row: SheetRow, at: number): Stretch => {
    const { line, column, length = 0, endLine, endColumn = 1 } = sheet.locate(row, at)
    const start = source.offsetOf(line, column)
    return { start, end: endLine === undefined ? start + length : source.offsetOf(endLine, endColumn) }
  }
  const placeOf = (row: SheetRow) => ({
    start: source.offsetOf(row.line, 1),
    end: cellOf(row, row.cells.length - 1).end,
    cells: (): Stretch[] => row.cells.map((_: string, at: number): Stretch => cellOf(row, at)),
  })
  return { sheet, placeOf }
}

function valueOfCell(text: string, blank: string): string {
  const value = /^ *"(.*)"$/s.exec(text)?.[1].replaceAll('""', '"') ?? text
  return value === blank ? '' : value
}

function valuesIn({ text, rows, blank }: Grid, column: number): string[] {
  return rows.flatMap((row: GridRow): string | [] => {
    const cell = row.cells()[column]
    return (cell && valueOfCell(text.slice(cell.start, cell.end), blank)) || []
  })
}

function mergeColumns(grids: readonly (Grid | undefined)[]): Columns[] {
  const [base, ours, theirs] = grids.map((grid: Grid | undefined): Inside | undefined => {
    const partOf = (name: string, at: number): Part => {
      const ids = [
        name.toLowerCase(),
        grid?.columns.length === grids[0]?.columns.length ? String(at) : undefined,
        name.toLowerCase(),
      ]
      return { text: name, ids, tree: (): Tree => leaf('column', name), name: (): string => name }
    }
    return grid && { ...gapsOf([''], LINES), parts: grid.columns.map(partOf) }
  })
  const slots = slotsOf([base, ours, theirs])[0].filter(([old, our, their]): boolean => {
    if (old === undefined || (our !== undefined && their !== undefined)) return true
    const known = new Set(valuesIn(grids[0] as Grid, old))
    const kept = valuesIn(grids[our === undefined ? 2 : 1] as Grid, (our ?? their) as number)
    if (kept.every((value: string): boolean => known.has(value))) return false
    throw notUnderstood(`One side has deleted the column ${grids[0]?.columns[old]}, and the other has changed it`)
  })
  return grids.map((_, side: number): Columns => slots.map((slot) => slot[side]))
}

function rowPart(grid: Grid, row: GridRow, columns: Columns, names: readonly string[], isReshaped: boolean): Part {
  const { text, delimiter, blank } = grid
  const inside = once((): Inside => {
    const cells = row.cells().slice(0, grid.columns.length)
    const between = textsAround(row, cells, (start, end): string => text.slice(start, end))
    const parts = columns.map((column: number | undefined, at: number): Part => {
      const cell = cells[column ?? -1]
      const own = cell ? text.slice(cell.start, cell.end) : blank
      const tree = leaf('cell', valueOfCell(own, blank))
      return {
        text: own,
        ids: [String(at)],
        tree: (): Tree => tree,
        name: (): string => `${row.name}, ${names[at] || 'its number'}`,
      }
    })
    const leadOf = (column: number = 0, at: number): string =>
      delimiter || at === 0 ? '' : (column > 0 && column < cells.length && between[column]) || ' '
    const [head, tail] = [between[0], between[cells.length]]
    return { head, parts, leads: columns.map(leadOf), trails: [], tail, separator: delimiter }
  })
  const reshaped = (): string => {
    const { head, parts, leads, tail } = inside()
    return head + parts.map((part: Part, at: number): string => leads[at] + part.text).join(delimiter) + tail
  }
  const tree = (): Tree =>
    record(
      'row',
      inside().parts.flatMap((cell, at) => (cell.tree().value ? [[names[at] || '__row', cell.tree()] as const] : [])),
    )
  const own = isReshaped ? reshaped() : text.slice(row.start, row.end)
  return { text: own, ids: row.ids, isNewAsWhole: true, tree, name: (): string => row.name, inside }
}

/** All versions first get the columns of the result, so that a new row of one side gets a new column of the other. */
export function gridParts(grids: readonly (Grid | undefined)[]): ParsedVersions['parts'] {
  const present = grids.filter((grid) => grid !== undefined)
  if (present.some(({ delimiter }: Grid): boolean => delimiter !== present[0].delimiter))
    throw notUnderstood('Its delimiter has changed')
  const columns = mergeColumns(grids)
  const names = columns[1].map(
    (column, at): string => grids[1]?.columns[column ?? -1] ?? (grids[2]?.columns[columns[2][at] as number] as string),
  )
  const isReshaped = (grid: Grid, side: number): boolean => String(columns[side]) !== String([...grid.columns.keys()])
  const [base, ours, theirs] = grids.map((grid: Grid | undefined, side: number): Part | undefined => {
    if (!grid) return undefined
    const { text, rows } = grid
    const isNew = isReshaped(grid, side)
    const parts = rows.map((row: GridRow): Part => rowPart(grid, row, columns[side], names, isNew))
    const between = textsAround({ start: 0, end: text.length }, rows, (start, end): string => text.slice(start, end))
    const gaps = gapsOf(between, LINES, firstLineEnd(text))
    const whole = between.map((gap: string, at: number): string => gap + (parts[at]?.text ?? '')).join('')
    const inside: Inside = { ...gaps, parts, label: gaps.head.trim() }
    return {
      text: whole,
      tree: (): Tree => leaf('text', gaps.head),
      name: (): string => 'the top of the table',
      inside: () => inside,
    }
  })
  return [base, ours as Part, theirs as Part]
}
