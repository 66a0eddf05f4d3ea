// Most tables have no schema. Their own cells show which columns hold numbers.
import { quoted } from '@modbuild/contract'
import type { RowFault } from './baseitems.ts'
import type { Cell } from './review.ts'
import type { Cells } from './schema.ts'

/** A number with a letter that looks like a digit, a decimal comma or a stray sign, or a spreadsheet's error. */
const BOTCHED = /^(?=.*\d)[-+]?[\dOolI]+([.,;]{1,2}[\dOolI]+)?[.,;'`%]?$|^--\d+$|^#[A-Z/\d]+[!?]?$/
/** The game's own tables mix numbers and words in columns with such names. */
const MIXED_COLUMN = /label|param|^(pass|fail|warn)val$/i
/** Tables hold remarks as sentences, challenge ratings as fractions, and damage as dice. */
const ON_PURPOSE = /\s\S+\s|^\d+[/d]\d/i
const FEWEST_NUMBERS = 3
/** Words count as mistakes if there is only one, or if the column has this many numbers for each. */
const NUMBERS_PER_WORD = 20

/** Finds the cells that are not numbers, in those of the columns where nearly all others are. */
export function strayCells(cells: Cells, columns: readonly string[]): (RowFault & Cell)[] {
  // Some tables end in a remark, whose words fall into the columns.
  const rows = Array.from({ length: cells.count }, (_, row) => row).filter((row) => /^\d+$/.test(cells.label(row)))
  return columns.flatMap((column: string) => {
    const others: number[] = []
    let numbers = 0
    for (const row of rows) {
      if (!Number.isNaN(cells.number(row, column))) numbers++
      else if (cells.text(row, column).trim() !== '') others.push(row)
    }
    if (others.length === 0 || numbers < 2 * others.length) return []
    const isRare = others.length === 1 ? numbers >= FEWEST_NUMBERS : numbers >= NUMBERS_PER_WORD * others.length
    const isBotched = (row: number): boolean => BOTCHED.test(cells.text(row, column))
    const wrong =
      isRare && !MIXED_COLUMN.test(column)
        ? others.filter((row) => !ON_PURPOSE.test(cells.text(row, column)))
        : others.filter((row) => isBotched(row) && (isRare || others.every(isBotched)))
    return wrong.map((row: number) => ({
      row,
      column,
      code: '2da/not-a-number',
      message: `${column} of row ${row} is ${quoted(cells.text(row, column))}, but that column holds numbers.`,
    }))
  })
}
