import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

/** Builds the sources, and then unpacks an archive that was built from the edited ones. */
function unpackEdited(config, sourcesWith) {
  const [ours, theirs] = ['old', 'new'].map((word) => project({ 'modbuild.yaml': config, ...sourcesWith(word) }))
  for (const each of [ours, theirs]) expect(each.json('build').status).toBe(0)
  return { ours, report: ours.json('unpack', theirs.path('dist/a.hak')) }
}

const CONFIG = 'targets: { a: { out: a.hak, sources: src } }'

test('unpack keeps the notes of sheets, and warns of those that a form cannot keep', () => {
  const sources = (word) => ({
    'src/t.2da.csv': `Items\r\nrow,Label,#why\r\n# First\r\n0,${word},a note\r\n`,
    'src/s.ssf.yaml': `# A guard\nsounds: { Attack: ${word} }\n`,
  })
  const { ours, report } = unpackEdited(CONFIG, sources)
  expect(ours.read('src/t.2da.csv').toString()).toBe(sources('new')['src/t.2da.csv'])
  expect(report.diagnostics).toMatchObject([{ code: 'unpack/notes-lost', file: 'src/s.ssf.yaml' }])
})

test('in a nasher project, a source that uses two code pages stays readable', () => {
  const { ours } = unpackEdited(`nasher: true\n${CONFIG}`, (word) => ({
    'src/a.uti.json': `{"__data_type":"UTI ","Description":{"type":"cexolocstring","value":{"0":"${word}","10":"Żółta"}}}`,
  }))
  expect(JSON.parse(ours.read('src/a.uti.json')).Description.value).toEqual({ 0: 'new', 10: 'Żółta' })
})
