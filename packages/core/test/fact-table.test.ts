import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FactTable, restoreFacts } from '../src/cache/fact-table.ts'

const fact = fc.record(
  {
    kind: fc.constantFrom('tag', 'resource'),
    name: fc.string({ unit: 'binary' }),
    line: fc.option(fc.integer({ min: -2, max: 1e6 }), { nil: undefined }),
    severity: fc.constantFrom('off', undefined),
    within: fc.record({ kind: fc.string(), name: fc.string() }),
  },
  { requiredKeys: ['kind', 'name'] },
)
const facts = fc.option(fc.array(fact, { minLength: 1 }), { nil: undefined })
const records = fc.array(fc.record({ fingerprint: fc.constantFrom('', 'abc'), defines: facts, refers: facts }))

test('a saved record, and any copy of it, has its facts again with their keys in the same order', () => {
  const text = ({ fingerprint, defines, refers }) => JSON.stringify({ fingerprint, defines, refers })
  const roundTrip = (given) => {
    const table = new FactTable()
    const packed = given.map((record) => ({ ...record, ...table.pack(record) }))
    const [saved, words] = JSON.parse(JSON.stringify([packed, table.words]))
    // An older version knows nothing of packed facts, so it must find such a record stale.
    expect(saved.filter((record) => record.facts && record.fingerprint !== '')).toEqual([])
    for (const record of saved) restoreFacts(record, words)
    expect(saved.map((record) => text({ ...record }))).toEqual(given.map(text))
  }
  fc.assert(fc.property(records, roundTrip), { seed: 1, numRuns: 50 })
})
