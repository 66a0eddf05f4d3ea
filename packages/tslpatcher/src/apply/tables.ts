import { InputError, quoted } from '@modbuild/contract'
import type { Table } from '@modbuild/twoda'
import type { Entry } from '../ini.ts'
import { BLANK, type RowStep, type TableStep, tokenOf } from '../instructions/model.ts'
import { type Memory, valueIn } from './memory.ts'

interface OpenRow {
  readonly label: string
  readonly cells: string[]
}

/** Gives the number of the row that `RowIndex`, `RowLabel` or `LabelIndex` chooses, or -1. */
export function findRow({ columns, rows }: Table, key: string, value: string): number {
  if (key === 'RowIndex') return Number(value) < rows.length ? Number(value) : -1
  const column = columns.findIndex(({ name }) => name.toLowerCase() === 'label')
  return rows.findIndex(({ label, cells }) => (key === 'RowLabel' ? label : cells[column]) === value)
}

/** Takes the steps that modbuild writes. `name` is the table's, for messages. */
export function patchTable(base: Table, steps: readonly TableStep[], memory: Memory, name: string): Table {
  const columns = [...base.columns]
  const rows = base.rows.map(({ label, cells }): OpenRow => ({ label, cells: [...cells] }))
  const indexOf = (column: string): number =>
    columns.findIndex((each) => each.name.toLowerCase() === column.toLowerCase())
  const lacks = (what: string, { place }: Entry): InputError =>
    new InputError('installer/not-in-game', `The game's ${name} has no ${what}`, place)
  const columnOf = (cell: Entry): number => {
    if (indexOf(cell.key) < 0) throw lacks(`column ${quoted(cell.key)}`, cell)
    return indexOf(cell.key)
  }
  const cellOf = (cell: Entry): string => {
    if (cell.value.toLowerCase() !== 'high()') return cell.value === BLANK ? '' : valueIn(memory, cell)
    const column = columnOf(cell)
    const numbers = rows.map(({ cells }) => (/^\d+$/.test(cells[column]) ? Number(cells[column]) : -1))
    return String(numbers.reduce((most, number) => Math.max(most, number), -1) + 1)
  }
  const rowOf = ({ kind, row, label, exclusive, cells }: RowStep): number => {
    const chosen = row && findRow({ columns, rows }, row.key, valueIn(memory, row))
    if (row && chosen === -1) throw lacks(`row ${quoted(row.value)}`, row)
    if (kind === 'ChangeRow') return chosen as number
    const unique = cells.find(({ key }) => key === exclusive?.value)
    const [column, value] = unique ? [columnOf(unique), cellOf(unique)] : []
    const twin = column === undefined ? -1 : rows.findIndex((each) => each.cells[column] === value)
    if (twin >= 0) return twin
    const start = chosen === undefined ? columns.map(() => '') : [...rows[chosen].cells]
    return rows.push({ label: label ? valueIn(memory, label) : String(rows.length), cells: start }) - 1
  }

  for (const step of steps) {
    if (step.kind === 'AddColumn') {
      if (indexOf(step.column) >= 0) continue
      columns.push({ name: step.column })
      for (const { cells } of rows) cells.push('')
      continue
    }
    const values = step.cells.map(cellOf)
    const number = rowOf(step)
    for (const [index, cell] of step.cells.entries()) rows[number].cells[columnOf(cell)] = values[index]
    for (const { key } of step.stores) memory.set(tokenOf(key) as string, String(number))
  }
  return { columns, rows }
}
