import fc from 'fast-check'
import { expect, test } from 'vitest'
import { findRowBreaks, markRows } from '../../src/release/rows.ts'

/** Columns, then rows, with `|` between; `-` is a blank. */
function marks(text) {
  const [columns, ...rows] = text.split('|').map((line) => line.split(' ').map((cell) => (cell === '-' ? '' : cell)))
  return markRows({ columns: columns.map((name) => ({ name })), rows: rows.map((cells) => ({ label: '', cells })) })
}

const LABELLED = 'Label Cost|Axe 1|Bow 2|Club 3'
const PLAIN = 'Name Cost|10 1|20 2|30 3'

test.each([
  [LABELLED, 'Label Cost|Axe 9|Bow 2|Club 3|Dart 4', []],
  [LABELLED, 'LABEL Cost|AXE 9|Longbow 2|Club 3', []],
  [LABELLED, 'Cost Weight Label|1 5 Axe|2 5 Bow|3 5 Club', []],
  [LABELLED, 'Label Cost|Axe 1|New 7|Bow 2|Club 3', ['Rows 1 ("Bow") to 2 ("Club") are now rows 2 to 3']],
  [LABELLED, 'Label Cost|Axe 1|Club 3', ['Row 1 ("Bow") is replaced by "Club"', 'Row 2 ("Club") is now row 1']],
  [LABELLED, 'Label Cost|Bow 2|Axe 1|Club 3', ['Row 0 ("Axe") is now row 1', 'Row 1 ("Bow") is now row 0']],
  [LABELLED, 'Label Cost|Axe 1|- -|Club 3', ['Row 1 ("Bow") is gone']],
  [LABELLED, 'Label Cost|Axe 1|DELETED 2|Club 3', ['Row 1 ("Bow") is gone']],
  [LABELLED, 'Label Cost|Axe 1', ['Rows 1 ("Bow") to 2 ("Club") are gone']],
  [LABELLED, 'Label Cost|Axe 1|Whip 8|Club 3', ['Row 1 ("Bow") is replaced by "Whip"']],
  ['Label Cost|Axe 1|padding -|- -', 'Label Cost|Axe 1|Bow 2', []],
  ['Label Cost|Axe 1|Axe 2', 'Label Cost|Axe 1', ['Row 1 ("Axe") is gone']],
  ['Label Cost|- 1|Bow 2', 'Label Cost|Axe 1|Bow 2', []],
  [PLAIN, 'Name Cost|10 5|20 2|30 3', []],
  [PLAIN, 'Name Cost Extra|5 5 -|10 1 -|20 2 -|30 3 -', ['Rows 0 to 2 are now rows 1 to 3']],
  [PLAIN, 'Name Cost|10 1|30 3', ['Row 1 is gone', 'Row 2 is now row 1']],
])('%s → %s', (old, now, expected) => {
  expect(findRowBreaks(marks(old), marks(now)).map(({ text }) => text)).toEqual(expected)
})

test('appending never breaks a save, and deleting a row always does', () => {
  const rows = fc.uniqueArray(fc.nat(999), { minLength: 2 })
  const property = fc.property(rows, fc.nat(), fc.constantFrom('Label Cost', 'Name Cost'), (ids, pick, columns) => {
    const table = (some) => marks([columns, ...some.map((id) => `r${id} 1`)].join('|'))
    const at = pick % ids.length
    expect(findRowBreaks(table(ids.slice(0, at)), table(ids))).toEqual([])
    expect(findRowBreaks(table(ids), table(ids.toSpliced(at, 1)))[0].kind).toBe('removed')
  })
  fc.assert(property, { seed: 9 })
})
