import { tempFolder } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readSealed, writeSealed } from '../src/sealed-file.ts'

test('a sealed file holds the text of JSON.stringify, however it is cut into pieces', () => {
  const folder = tempFolder({})
  const long = fc.tuple(fc.jsonValue(), fc.constantFrom(0, 100, 101, 200, 250))
  const item = fc.oneof(
    fc.jsonValue(),
    fc.constant(undefined),
    long.map(([value, length]) => Array.from({ length }, (_, index) => (index % 7 ? value : undefined))),
  )
  const fields = fc.dictionary(fc.string({ unit: 'binary' }), item, { maxKeys: 4, noNullPrototype: true })
  const property = fc.property(fields, fields, (outer, inner) => {
    const content = { ...outer, inner }
    writeSealed(folder.path('file'), content)
    expect(folder.read('file').toString().replace(/^.*\n/, '')).toBe(JSON.stringify(content))
    expect(JSON.stringify(readSealed(folder.path('file')))).toBe(JSON.stringify(content))
  })
  fc.assert(property, { seed: 1, numRuns: 40 })
})
