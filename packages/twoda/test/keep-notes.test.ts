import { readWorkbook } from '@modbuild/io'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { workbook } from '../../io/test/workbook.ts'
import { keepTableNotes } from '../src/keep-notes.ts'

async function rewrite(source, printed) {
  const { bytes, lost } = await keepTableNotes(Buffer.from(source), Buffer.from(printed), 'x.2da.csv')
  return [bytes.toString(), ...lost]
}

test('titles, comments, note columns and the delimiter stay', async () => {
  const sheet = (cost, fallback) =>
    `Our items\n\nDEFAULT:;${fallback}\nrow;Label;#why;Cost\n# Cheap\n0;a;first;${cost}\n\n1;b;;2\n# The end\n`
  expect(await rewrite(sheet(1, 'x'), 'DEFAULT:,y\nrow,Label,Cost\n0,a,5\n1,b,2\n')).toEqual([sheet(5, 'y')])
})

test('a note follows a row that moves, and the note of a deleted row is reported', async () => {
  const source = 'Label,Old,#why\na,1,one\n# Above b\nb,2,two\nc,3,three\n'
  expect(await rewrite(source, 'row,Label,New\n0,c,7\n1,a,8\n')).toEqual([
    'row,Label,#why,New\n# Above b\n0,c,three,7\n1,a,one,8\n',
    'the notes of the deleted rows, which were on line 4',
  ])
})

test('a workbook keeps its notes, and says what it loses', async () => {
  const source = workbook({
    X: [
      ['row', 'A', '#why'],
      [0, 1, 'note'],
    ],
    Other: [['hello']],
  })
  const { bytes, lost } = await keepTableNotes(
    source,
    workbook({
      X: [
        ['row', 'A'],
        [0, '" 5"'],
      ],
    }),
    'x.2da.xlsx',
  )
  expect((await readWorkbook(bytes))[0].rows[1].cells).toEqual(['0', '" 5"', 'note'])
  expect(lost).toEqual([expect.stringContaining('other sheets')])
  expect((await keepTableNotes(bytes, bytes, 'x.2da.xlsx')).lost).toEqual([])
})

test('however labelled rows are reordered, each keeps its note', async () => {
  const sheet = (labels, hasNotes) =>
    `row,Label${hasNotes ? ',#why' : ''}\n${labels.map((label, row) => `${row},${label}${hasNotes ? `,about ${label}` : ''}\n`).join('')}`
  const labels = [...'abcdef']
  const holds = async (order) => {
    expect(await rewrite(sheet(labels, true), sheet(order, false))).toEqual([sheet(order, true)])
  }
  await fc.assert(fc.asyncProperty(fc.shuffledSubarray(labels, { minLength: 6 }), holds), { seed: 1, numRuns: 30 })
})
