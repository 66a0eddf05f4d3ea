import { hash } from 'node:crypto'
import { pairAnywhere } from '@modbuild/changes'
import { quoted } from '@modbuild/contract'
import { namingColumn, type Table } from '@modbuild/twoda'

// A saved game or a character holds the numbers of rows. So a row's cells may change, but it must stay where it is.

/** A row in a manifest: a digest of its cells but the label, then a space and the label if any. Empty if unused. */
export type RowMark = string

export interface RowBreak {
  readonly kind: 'moved' | 'removed'
  /** An example is `Rows 3 to 9 are now rows 4 to 10`. */
  readonly text: string
}

const DIGEST_LENGTH = 8
const PLACEHOLDER = /^(deleted|padding|reserved|unused|user|removed|[a-z]+_reserved)[_\d]*$/i

export function markRows({ columns, rows }: Table): RowMark[] {
  const names = columns.map(({ name }) => name.toLowerCase())
  const labelAt = namingColumn(names)
  return rows.map(({ cells }): RowMark => {
    const label = cells[labelAt] ?? ''
    // By the column's name and without blanks, so that a new or moved column does not make it another row.
    const filled = cells.flatMap((cell, at) => (cell === '' || at === labelAt ? [] : `${names[at]}=${cell}`)).sort()
    if (PLACEHOLDER.test(label) || (label === '' && filled.length === 0)) return ''
    return `${hash('sha256', filled.join('\0'), 'base64url').slice(0, DIGEST_LENGTH)}${label && ` ${label}`}`
  })
}

const digestOf = (mark: RowMark = ''): string => mark.slice(0, DIGEST_LENGTH)
const labelOf = (mark: RowMark = ''): string => mark.slice(DIGEST_LENGTH + 1)
/** What tells a row from the others: its label, or else its cells. */
const keyOf = (mark: RowMark = ''): string => (labelOf(mark) ? ` ${labelOf(mark).toLowerCase()}` : mark)

/** Gives the key of each row in `marks`, unless it is unused or has the same key in `others`. */
function strangers(marks: readonly RowMark[], others: readonly RowMark[]): (string | undefined)[] {
  return marks.map((mark, row) => (mark === '' || keyOf(mark) === keyOf(others[row]) ? undefined : keyOf(mark)))
}

/** What became of each row that is no longer in its place: its new number, or nothing. */
function fates(old: readonly RowMark[], now: readonly RowMark[]): [row: number, to: number | undefined][] {
  const departures = strangers(old, now)
  const moves = new Map(pairAnywhere(departures, strangers(now, old)))
  const taken = new Set(moves.values())
  const isStillThere = (row: number): boolean =>
    !!now[row] && !taken.has(row) && (!labelOf(old[row]) || digestOf(old[row]) === digestOf(now[row]))
  return [...departures.keys()]
    .filter((row) => departures[row] !== undefined && (moves.has(row) || !isStillThere(row)))
    .map((row) => [row, moves.get(row)])
}

/** Neighbours with the same fate are told of together, since one inserted line moves all below it. */
export function findRowBreaks(old: readonly RowMark[], now: readonly RowMark[]): RowBreak[] {
  const runs: { first: number; last: number; shift: number | undefined }[] = []
  for (const [row, to] of fates(old, now)) {
    const shift = to === undefined ? undefined : to - row
    const run = runs.at(-1)
    const continues = run && run.shift === shift && old.slice(run.last + 1, row).every((mark) => mark === '')
    if (continues) run.last = row
    else runs.push({ first: row, last: row, shift })
  }
  const named = (row: number, marks: readonly RowMark[]): string =>
    labelOf(marks[row]) ? `${row} (${quoted(labelOf(marks[row]))})` : String(row)
  return runs.map(({ first, last, shift }): RowBreak => {
    const isOne = first === last
    const subject = isOne ? `Row ${named(first, old)} is` : `Rows ${named(first, old)} to ${named(last, old)} are`
    if (shift !== undefined) {
      return { kind: 'moved', text: `${subject} now ${isOne ? 'row' : `rows ${first + shift} to`} ${last + shift}` }
    }
    const heir = isOne && labelOf(now[first])
    return { kind: 'removed', text: `${subject} ${heir ? `replaced by ${quoted(heir)}` : 'gone'}` }
  })
}
