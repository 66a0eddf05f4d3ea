import { unguardCell } from '@modbuild/io'
import { numberedRows } from './merge.ts'
import type { Column, Table } from './model.ts'
import type { CellContext } from './source/cells.ts'
import { isSpecialCell, keyNumber, type TableSource } from './source/table-source.ts'
import { columnKey } from './source/whole-table.ts'

/**
 * The numbers of the rows that have each label, which is in lower case. A label is the cell in the column `Label`, in
 * the table or in a patch's numbered row, or a word that the table has in place of a row's number.
 */
export function rowsByLabel(
  table: Table,
  patches: readonly TableSource[],
  context: CellContext,
): Map<string, Set<number>> {
  const rows = new Map<string, Set<number>>()
  const add = (label: string | undefined, number: number | undefined): void => {
    if (number === undefined || !label || /^(\*+|\d+)$/.test(label)) return
    const key = labelKey(label)
    rows.set(key, (rows.get(key) ?? new Set<number>()).add(number))
  }
  const wanted = columnKey('Label', context.options)
  const isLabel = ({ name }: Column): boolean => columnKey(name, context.options) === wanted
  const column = table.columns.findIndex(isLabel)
  for (const [number, { label, cells }] of numberedRows(table, context)) {
    add(label, number)
    add(cells[column], number)
  }
  for (const patch of patches) {
    const at = patch.columns.findIndex(isLabel)
    for (const { key, cells } of patch.rows) add(unguardCell(cells[at] ?? '', isSpecialCell), keyNumber(key))
  }
  return rows
}

export function labelKey(label: string): string {
  return label.normalize('NFC').toLowerCase()
}
