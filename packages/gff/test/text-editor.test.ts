import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readBinary } from '../src/binary/reader.ts'
import { openTexts } from '../src/binary/text-editor.ts'
import { writeBinary } from '../src/binary/writer.ts'

const stringsIn = ({ fields }) =>
  fields.flatMap(({ type, value }) => {
    if (type === 'list' || type === 'struct') return [value].flat().flatMap(stringsIn)
    return type === 'cexolocstring' && value.texts.length > 0 ? [value] : []
  })

/** Gives every other string one more language, or takes its first away. */
function edit(root) {
  const changed = stringsIn(root).filter((_, at) => at % 2 === 0)
  for (const value of changed)
    value.texts = value.texts.length > 1 ? value.texts.slice(1) : [...value.texts, { language: 4, text: 'Neu' }]
  return new Set(changed)
}

function expectAsWhole(bytes) {
  const [editor, whole] = [openTexts(bytes, new Set()), readBinary(bytes)]
  edit(whole.root)
  expect(editor.save(edit(editor.root))).toEqual(writeBinary(whole))
}

const fileOf = (fields) => writeBinary({ fileType: 'GIT ', version: 'V3.2', root: { id: 0, fields } })
const locString = (texts) => ({ strref: 1, texts: texts.map((text, language) => ({ language, text })) })

test('strings that are changed in place give the bytes of a file that is written whole', () => {
  const field = (type, value) => fc.record({ label: fc.constantFrom('A', 'B'), type: fc.constant(type), value })
  const { fields } = fc.letrec((tie) => ({
    struct: fc.record({ id: fc.nat(9), fields: tie('fields') }),
    fields: fc.array(
      fc.oneof(
        { maxDepth: 3 },
        field('cexolocstring', fc.array(fc.string(), { maxLength: 3 }).map(locString)),
        field('resref', fc.string()),
        field('dword', fc.nat(99)),
        field('double', fc.nat(99)),
        field('struct', tie('struct')),
        field('list', fc.array(tie('struct'), { maxLength: 2 })),
      ),
      { maxLength: 5 },
    ),
  }))
  fc.assert(fc.property(fields.map(fileOf), expectAsWhole), { seed: 1, numRuns: 200 })
})

test('a string that two fields share is changed for one of them', () => {
  const bytes = fileOf(['A', 'B'].map((label) => ({ label, type: 'cexolocstring', value: locString(['Old']) })))
  bytes.writeUInt32LE(0, bytes.readUInt32LE(16) + 20)
  expectAsWhole(bytes)
})
