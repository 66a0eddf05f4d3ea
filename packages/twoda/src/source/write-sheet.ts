import { guardCell, type SheetForm } from '@modbuild/io'
import { BLANK, type Column, type Row, type Table } from '../model.ts'
import { isSpecialCell, isSpecialHeading, isSpecialLabel } from './table-source.ts'

/** Gives the rows of a sheet that reads back as this table. A GDA has no labels, and its headings carry types. */
export function sheetOfTable({ columns, rows, defaultValue }: Table, form: SheetForm): string[][] {
  const isGda = columns.length > 0 && columns.every(({ type }: Column): boolean => type !== undefined)
  // Without a column of row numbers, a first cell that starts with "#" would be taken for a comment.
  const hasNumbers = !isGda || rows.some(({ cells }: Row): boolean => cells[0].startsWith('#'))
  const headings = columns.map(
    ({ name, type }: Column): string =>
      guardCell(name, isSpecialHeading) + (isGda && !isSpecialHeading(name) ? `:${type}` : ''),
  )
  const body = rows.map(({ label, cells }: Row): string[] => {
    const guarded = cells.map((cell: string): string => guardCell(cell, isSpecialCell))
    return hasNumbers ? [guardCell(label, isSpecialLabel), ...guarded] : [guarded[0] || BLANK, ...guarded.slice(1)]
  })
  const above = defaultValue ? [['DEFAULT:', guardCell(defaultValue)]] : []
  const grid = [...above, hasNumbers ? ['row', ...headings] : headings, ...body]
  return form === 'xlsx' ? grid.map((cells: string[]): string[] => cells.map(keepingSpaces)) : grid
}

/** In a workbook, spaces at either end of a cell count only inside quotes. */
export function keepingSpaces(cell: string): string {
  return cell === cell.trim() ? cell : `"${cell}"`
}
