import { getEncoding } from '@modbuild/io'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readGff, writeGff } from '../src/convert.ts'
import { gffTreesEqual } from '../src/diff.ts'
import { editSource, readSource } from '../src/edit/edit-source.ts'
import { printKeepingNames } from '../src/edit/named-fields.ts'
import { NONE } from '../src/model.ts'
import { textOptions } from '../src/options.ts'
import { failure, field, gff, struct, trees } from './support.ts'

const options = textOptions()
const PATH = [['L', 0]]
const inList = (...fields) => gff(field('L', 'list', [struct(4, ...fields)]))
const feats = (...numbers) =>
  field(
    'Feats',
    'list',
    numbers.map((number) => struct(1, field('F', 'word', number))),
  )

function edit(form, source, ...fields) {
  const bytes = Buffer.from(source)
  return editSource(bytes, readSource(bytes, { form, options }), [{ path: PATH, fields }], { form, options })
}

/** The same tree with some of its values, items and fields changed, dropped or doubled. */
function mutated(fields, spare, dice) {
  const pick = (count) => dice.next().value % count
  const inStruct = (each) => struct(pick(9) ? each.id : 7, ...mutated(each.fields, spare, dice).filter(() => pick(6)))
  return fields.map((each) => {
    if (spare.length > 0 && !pick(5)) return { ...spare[pick(spare.length)], label: each.label }
    if (each.type === 'struct') return { ...each, value: inStruct(each.value) }
    if (each.type === 'list') {
      const items = each.value.flatMap((item) => [[], [item], [item, inStruct(item)], [inStruct(item), item]][pick(4)])
      return { ...each, value: items }
    }
    if (each.type === 'cexolocstring') {
      const texts = [...each.value.texts.filter(() => pick(3)), ...(pick(2) ? [{ language: 300, text: 'a\n b' }] : [])]
      return { ...each, value: { strref: [each.value.strref, NONE, 5][pick(3)], texts } }
    }
    return /string|resref|void/.test(each.type) && pick(2) ? { ...each, value: pick(2) ? '' : 'x y' } : each
  })
}

const comments = (text) => text.match(/note \d+\b/g)?.sort()
const numbered = (text, pattern, make) => {
  let count = 0
  return text.replace(pattern, (found) => found + make(`note ${count++}`))
}
const outsideStrings = (text, pattern, make) =>
  text.replace(new RegExp(`("(?:[^"\\\\]|\\\\.)*")|${pattern}`, 'g'), (found, string) => string ?? make(found))
const same = (text) => text

/** Each is a way of saving a file that an edit should be indistinguishable from. */
const STYLES = [
  ['json', 'as printed', same],
  [
    'json',
    'with tabs and CRLF',
    (text) => text.replace(/\n( *)/g, (_, indent) => `\r\n${'\t'.repeat(indent.length / 2)}`),
  ],
  ['nwnt', 'as printed', same],
  ['nwnt', 'with LF', (text) => text.replaceAll('\r\n', '\n')],
  ['xml', 'as printed', same],
  ['xml', 'with CRLF', (text) => text.replaceAll('\n', '\r\n')],
]

/** These have no one right result. */
const ODD_STYLES = [
  ['json', 'on one line', (text) => outsideStrings(text, '\\s+', () => '')],
  ['json', 'with commas first', (text) => text.replace(/,(\n *)/g, '$1, ')],
  ['json', 'with trailing commas', (text) => text.replace(/([^{[\n])(\n *[}\]])/g, '$1,$2')],
  ['json', 'with line comments', (text) => numbered(text, /[^\n](?=\n)/g, (note) => ` // "${note}, }`)],
  ['json', 'with block comments', (text) => numbered(text, /[^\n,](?=,?\n)/g, (note) => ` /* ${note}, */`)],
  ['xml', 'with comments', (text) => numbered(text, /(<\/\w+|\/)>/g, (note) => `<!-- <a> ${note} -->`)],
]

function forAnyEdit(form, check) {
  const fields = trees({ plainLabels: true }).map(({ root }) => root.fields)
  const property = fc.property(fields, fields, fc.infiniteStream(fc.nat()), (old, spare, dice) => {
    const labels = new Set(['Keep', ...old.map(({ label }) => label)])
    const next = [...mutated(old, spare, dice), ...spare.filter(({ label }) => !labels.has(label))]
    const keep = field('Keep', 'int', 1)
    const print = (all) => writeGff(inList(keep, ...all), form).toString()
    check(print(old), next, print(next))
  })
  fc.assert(property, { seed: 8, numRuns: 100 })
}

test.each(STYLES)('any edit of %s %s gives the text that printing the new values would', (form, _, restyle) => {
  forAnyEdit(form, (before, fields, after) => {
    const edited = edit(form, restyle(before), ...fields)
    // XML keeps the order of its fields, and JSON's floats are written short where they can be.
    const lines = (text) => (form === 'xml' ? text.split('\n').sort() : text.replace(/-?\d+\.\d+(e[-+]\d+)?/g, '#'))
    expect(lines(edited.toString())).toEqual(lines(restyle(after)))
    expect(gffTreesEqual(readGff(edited, form), readGff(Buffer.from(after), form))).toBe(true)
  })
})

test.each(ODD_STYLES)('any edit of %s %s gives the new values, and keeps each comment', (form, _, restyle) => {
  forAnyEdit(form, (before, fields, after) => {
    const edited = edit(form, restyle(before), ...fields)
    expect(gffTreesEqual(readGff(edited, form), readGff(Buffer.from(after), form))).toBe(true)
    expect(comments(edited.toString())).toEqual(comments(restyle(before)))
  })
})

const json = (...lines) =>
  ['{ "__data_type": "GIT ", "L": { "type": "list", "value": [{', ...lines.map((line) => `  ${line}`), '}]}}'].join(
    '\n',
  )

test('JSON written by hand keeps its order, notes and one-line fields', () => {
  const source = json(
    '"Z": { "type": "float", "value": 1.50 },',
    '"__note": "mine",',
    '"HP": { "value": 5, "type": "short" } // was 4',
  )
  expect(edit('json', source, field('HP', 'short', 9), field('CR', 'float', Math.fround(0.8))).toString()).toBe(
    json(
      '"Z": { "type": "float", "value": 1.50 },',
      '"__note": "mine",',
      '"HP": { "value": 9, "type": "short" }, // was 4',
      '"CR": { "type": "float", "value": 0.8 }',
    ),
  )
})

test('a strref stays beside the value in the JSON of an older nwn_gff', () => {
  const name = (label, id, text) => `"${label}": { "id": ${id}, "type": "cexolocstring", "value": { "0": "${text}" } }`
  const value = (label, strref, text) => field(label, 'cexolocstring', { strref, texts: [{ language: 0, text }] })
  expect(edit('json', json(name('A', 1, 'x')), value('A', 2, 'y'), value('B', 3, 'z')).toString()).toBe(
    json(`${name('A', 2, 'y')},`, name('B', 3, 'z')),
  )
})

const xml = (body, head = '') =>
  `${head}<gff3 type="GIT"><struct><list label='L'><struct id="4">\n${body}\n</struct></list></struct></gff3>`

test('items that stay in a list keep their text, wherever others come and go', () => {
  const item = (number, spelled = number) => `  <struct id="1"><uint16_t label="F">${spelled}</uint16_t></struct>`
  const list = (...lines) => xml(['<list label="Feats">', ...lines, '</list>'].join('\n'))
  const edited = edit('xml', list(item(1), '  <!-- dodge -->', item(16, '0x10'), item(3)), feats(16, 3, 4))
  expect(edited.toString()).toBe(
    list(
      '  <!-- dodge -->',
      item(16, '0x10'),
      item(3),
      '  <struct id="1">',
      '    <uint16_t label="F">4</uint16_t>',
      '  </struct>',
    ),
  )
})

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')
const western = (text) => getEncoding('windows-1252').encode(text)

test.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', utf16],
  ['UTF-16 with the high byte first', (text) => utf16(text).swap16()],
  ['UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le')],
  ['a code page', western],
])('a file saved in %s stays so', (_, save) => {
  const forms = {
    json: (text) =>
      json('"A": {"type": "cexostring", "value": "å"},', `"B": {"type": "cexolocstring", "value": {"0": "${text}"}}`),
    nwnt: (text) =>
      `data_type = GIT\nL[]$List = 4\nL[].A$CExoString = å\nL[].B$CExoLocString = -1\nL[].B[0] = ${text}\n`,
    xml: (text) =>
      xml(
        `<exostring label="A">å</exostring><locstring label="B"><string language="0">${text}</string></locstring>`,
        save === western ? '<?xml version="1.0" encoding="windows-1252"?>' : '',
      ),
  }
  const name = field('B', 'cexolocstring', { strref: NONE, texts: [{ language: 0, text: '\xe9\x80' }] })
  for (const [form, make] of Object.entries(forms)) expect(edit(form, save(make('x')), name)).toEqual(save(make('é€')))
})

test('a layout that cannot be edited safely is refused', () => {
  const split = 'data_type = GIT\nL[]$List = 4\nL[].Feats[]$List = 1\nL[].X$Float = 1.0\nL[].Feats[]$List = 1\n'
  expect(failure(() => edit('nwnt', split, feats()))).toMatch(/^gff\/cannot-edit/)
})

test.each(['json', 'xml', 'nwnt'])('names in %s come back wherever their label and number are', (form) => {
  const [NUMBER, QUOTE] = [777, form === 'json' ? '"' : '']
  const named = (tree) => writeGff(tree, form).toString().replaceAll(NUMBER, `${QUOTE}tlk:a${QUOTE}`)
  const text = field('T', 'cexolocstring', { strref: NUMBER, texts: [{ language: 0, text: 'x' }] })
  const print = (tree, source) => printKeepingNames(writeGff(tree), Buffer.from(source), form, options, () => NUMBER)
  const edited = gff(feats(1, NUMBER, 2), text)
  expect(print(edited, named(gff(feats(NUMBER, 1), text))).toString()).toBe(named(edited))
  expect(print(edited, named(gff(field('S', 'struct', struct(NUMBER)))))).toBeUndefined()
})
