import { completed, SourceText } from '@modbuild/contract'
import { expect, test } from 'vitest'
import { buildTable } from '../src/build.ts'

/** Builds a small table with these patches, and gives the diagnostics as a report does. */
async function diagnosticsOf(patches) {
  const files = { 'x.2da': '2DA V2.0\n\n  Label Cost\n0 a 1\n', ...patches }
  const found = []
  const context = {
    sources: () => Object.keys(files),
    read: (path) => ({ path, bytes: Buffer.from(files[path]) }),
    setting: () => undefined,
    numbered: () => new Map(),
    numbers: () => [],
    report: (diagnostic) => found.push(diagnostic),
  }
  await buildTable(context, 'x.2da')
  return found.map((each) => {
    return completed({ ...each, frame: new SourceText(files[each.file]).frame(each.line, each.column) })
  })
}

test('a conflict between two patches points at both cells', async () => {
  const patches = { 'x.2da.a.patch.csv': 'row,Cost\n0,22\n', 'x.2da.b.patch.yaml': '0: { Cost: 3 }\n' }
  expect(await diagnosticsOf(patches)).toMatchObject([
    {
      code: '2da/conflict',
      file: 'x.2da.b.patch.yaml',
      related: [{ file: 'x.2da.a.patch.csv', line: 2, column: 3, length: 2 }],
    },
  ])
})

test.each([
  ['x.2da.patch.csv', 'row,"Cots"\n0,2\n'],
  ['x.2da.patch.yaml', '0: { Cots: 2 }\n'],
])('a misspelt column in %s gets a fix', async (name, text) => {
  expect(await diagnosticsOf({ [name]: text })).toMatchObject([
    { code: '2da/unknown-column', fixes: [{ edits: [{ line: 1, column: 6, endColumn: 10, text: 'Cost' }] }] },
  ])
})
