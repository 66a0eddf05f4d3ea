import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readGff, writeGff } from '../src/convert.ts'
import { gffTreesEqual } from '../src/diff.ts'
import { textOptions } from '../src/options.ts'
import { damage, diffGff, FORMS, failure, field, gff, struct, trees } from './support.ts'

const options = fc
  .constantFrom({}, { game: 'nwn2' }, { game: 'witcher' }, { encoding: 'cp1251' }, { encoding: 'cp932' })
  .map(textOptions)

test.each(['binary', 'xml'])('any tree comes back from %s exactly, order included', (form) => {
  fc.assert(
    fc.property(trees(), options, (tree, how) => {
      expect(readGff(writeGff(tree, form, how), form, how)).toEqual(tree)
    }),
    { seed: 1, numRuns: 300 },
  )
})

test.each(['json', 'nwnt'])('any tree comes back from %s, its fields sorted', (form) => {
  fc.assert(
    fc.property(trees({ plainLabels: form === 'nwnt' }), options, (tree, how) => {
      const text = writeGff(tree, form, how)
      const again = readGff(text, form, how)
      expect(diffGff(again, tree)).toEqual([])
      expect(writeGff(again, form, how)).toEqual(text)
    }),
    { seed: 2, numRuns: 300 },
  )
})

test.each(FORMS)('%s keeps the order of texts and of fields that share a label', (form) => {
  const texts = (form === 'json' ? [0, 10, 2] : [10, 2, 0]).map((language) => ({ language, text: 'x' }))
  const twins = Array.from({ length: 12 }, (_, index) => field('Twin', 'int', index))
  const tree = gff(field('Name', 'cexolocstring', { strref: 1, texts }), ...twins)
  expect(readGff(writeGff(tree, form), form)).toEqual(tree)
})

test.each(FORMS)('damaged %s is either refused as bad input or gives a tree that can be written', (form) => {
  let refused = 0
  fc.assert(
    fc.property(trees({ plainLabels: true }), damage(), (tree, spoil) => {
      const problem = failure(() => writeGff(readGff(spoil(writeGff(tree, form)), form)))
      if (problem === undefined) return
      expect(problem).toMatch(form === 'binary' ? /^gff\/\S+ At byte \d+/ : /^\d+:\d+ /)
      refused++
    }),
    { seed: 3, numRuns: 600 },
  )
  expect(refused).toBeGreaterThan(200)
})

test('what a form cannot hold is refused, with its path', () => {
  const inList = (...fields) => gff(field('L', 'list', [struct(0, ...fields)]))
  const twice = { strref: 0, texts: [0, 0].map((language) => ({ language, text: '' })) }
  const refusal = (tree, form) => failure(() => writeGff(tree, form))
  expect(refusal(inList(field('N', 'cexolocstring', twice)), 'json')).toContain('two texts for language 0, at "L[0].N"')
  expect(refusal(inList(field('a.b', 'int', 1)), 'nwnt')).toContain('NWNT cannot hold this label, at "L[].a.b"')
  expect(refusal(gff(field('L', 'list', []), field('L', 'list', [])), 'nwnt')).toContain('two lists with one label')
  expect(refusal(gff(field('\x01', 'int', 1)), 'xml')).toContain('a label that is not plain text')
  expect(refusal(gff(field('\xff', 'int', 1)), 'json')).toContain('a label that is not UTF-8')
})

test('the comparison ignores the order of fields and nothing else', () => {
  const items = [1, 2].map((value) => struct(6, field('V', 'int', value)))
  const a = gff(field('A', 'float', 0), field('B', 'byte', 1), field('L', 'list', items), field('C', 'resref', 'x'))
  const b = gff(field('L', 'list', items.toReversed()), field('B', 'char', 1), field('A', 'float', -0))
  expect(gffTreesEqual(a, gff(...a.root.fields.toReversed()))).toBe(true)
  expect(gffTreesEqual(a, b)).toBe(false)
  expect(diffGff(a, b)).toEqual([
    'float: set A: 0 → -0',
    'byte: set B: 1 (byte) → 1 (char)',
    'int: set L[0].V: 1 → 2',
    'int: set L[1].V: 2 → 1',
    'resref: delete C: "x"',
  ])
})
