// For each format, applying the changes from a to b gives b, directly and through each form of patch. The results are
// held against b by the codecs' own values, and not by the trees that are being tested.
import { readGff, writeGff } from '@modbuild/gff'
import { readStrings, writeStrings } from '@modbuild/le-strings/library'
import { readTlk, writeTlk } from '@modbuild/tlk'
import { readTable, tableOptions } from '@modbuild/twoda'
import { writeTable } from '@modbuild/twoda/library'
import { readXtbl } from '@modbuild/xtbl'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { trees } from '../../gff/test/support.ts'
import { writeSoundSet } from '../../tlk/src/sounds/sound-set.ts'
import { edited, file, throughPatches } from './support.ts'

const RUNS = Number(process.env.MODBUILD_RUNS ?? 40)
const holds = (arbitrary, check) => fc.assert(fc.asyncProperty(arbitrary, check), { seed: 16, numRuns: RUNS })
const steps = (item) =>
  fc.array(fc.tuple(fc.constantFrom('drop', 'change', 'change', 'move', 'insert'), fc.nat(99), fc.nat(99), item), {
    maxLength: 4,
  })
const byText = (a, b) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0)

test('GFF', async () => {
  const valuesOf = ({ id, fields }) => [
    id,
    fields.map(({ label, type, value }) => [label, type, plain(type, value)]).sort(byText),
  ]
  const plain = (type, value) => {
    if (type === 'cexolocstring') return [value.strref, value.texts.toSorted((a, b) => a.language - b.language)]
    return type === 'struct' ? valuesOf(value) : type === 'list' ? value.map(valuesOf) : value
  }
  const item = fc.tuple(trees(), fc.constantFrom('a', 'A', 'b, c=]', '')).map(([{ root }, tag]) => ({
    id: root.id % 2,
    fields: [{ label: 'Tag', type: 'cexostring', value: tag }, ...root.fields.slice(0, 2)],
  }))
  const change = (old, fresh) => ({ ...old, fields: [old.fields[0], ...fresh.fields.slice(1)] })
  const list = fc.constantFrom('Door List', 'Tile_List', 'Other')
  const inputs = fc.tuple(trees(), trees(), fc.boolean(), list, fc.array(item, { maxLength: 4 }), steps(item))
  await holds(inputs, async ([a, other, isNear, label, items, edits]) => {
    const withList = (gff, value) => ({
      ...gff,
      root: { ...gff.root, fields: [...gff.root.fields, { label, type: 'list', value }] },
    })
    const [base, wanted] = [withList(a, items), withList(isNear ? a : other, edited(items, edits, change))].map((gff) =>
      writeGff(gff),
    )
    const read = (bytes) => ({ ...readGff(bytes), root: valuesOf(readGff(bytes).root) })
    for (const built of await throughPatches(file('a.git', base), file('b.git', wanted), ['yaml', 'json']))
      expect(read(built)).toEqual(read(wanted))
  })
})

test.each([
  [
    'a.2da',
    'nwn-ee',
    ['', '', '1', '007', 'a b', ' x ', "'q", '=1', '1,5', '50%', 'tlk:x', '#REF!', 'é', 'null', '# c'],
  ],
  ['a.2da', 'kotor', ['', '', '1', 'a "b"', 'x\ny', 'TRUE']],
  ['a.gda', 'dragonage', ['', 'a', 'Żółw', '1,5']],
])('%s of %s', async (name, game, cells) => {
  const isGda = name.endsWith('gda')
  const row = fc.tuple(
    fc.constantFrom('', '', '', 'word', '7'),
    fc.array(fc.constantFrom(...cells), { minLength: 4, maxLength: 4 }),
    fc.nat(9),
  )
  const columns = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 1 })
  const side = fc.tuple(columns, game === 'nwn-ee' ? fc.constantFrom(undefined, 'x', '0') : fc.constant(undefined))
  const make = ([used, defaultValue], rows) => {
    const names = used.map((at) => ['Label', 'Cost', 'Icon', 'X_1'][at])
    if (!isGda) {
      const body = rows.map(([label, all], index) => ({
        label: label || String(index),
        cells: used.map((at) => all[at]),
      }))
      return { columns: names.map((name) => ({ name })), rows: body, defaultValue }
    }
    const byId = new Map(
      rows.map(([, all, id]) => [id, { label: '', cells: [String(id), ...used.map((at) => all[at])] }]),
    )
    return {
      columns: [{ name: 'ID', type: 'int' }, ...names.map((name) => ({ name, type: 'string' }))],
      rows: [...byId.values()],
    }
  }
  const read = (bytes) => {
    const { columns, rows, defaultValue } = readTable(bytes, tableOptions(name, { game }))
    const named = (cells) => Object.fromEntries(columns.map(({ name }, at) => [name, cells[at]]))
    const body = rows.map(({ label, cells }) => [isGda ? cells[0] : label, named(cells)])
    return [named(columns), isGda ? body.sort(byText) : body, defaultValue]
  }
  await holds(fc.tuple(side, side, fc.array(row, { maxLength: 5 }), steps(row)), async ([left, right, rows, edits]) => {
    const next = edited(rows, edits, ([label, old, id], [, fresh]) => [
      label,
      [...old.slice(0, 2), ...fresh.slice(2)],
      id,
    ])
    const [base, wanted] = await Promise.all(
      [make(left, rows), make(right, next)].map((table) => writeTable(table, name, { game })),
    )
    for (const built of await throughPatches(file(name, base), file(name, wanted), ['csv', 'tsv', 'yaml'], { game }))
      expect(read(built)).toEqual(read(wanted))
  })
})

test('xtbl', async () => {
  const text = fc.constantFrom('', '1', 'a', 'A', 'b ', '&lt;&quot;', 'a#2', 'é')
  const element = (depth) => {
    const leaf = fc.tuple(fc.constantFrom('Name', 'Name', 'X', 'Y', 'E', '_Editor', 'Z a="1"'), text)
    return depth === 0
      ? leaf
      : fc.oneof(leaf, fc.tuple(fc.constantFrom('L', 'E'), fc.array(element(depth - 1), { maxLength: 4 })))
  }
  const row = fc
    .tuple(text, fc.array(element(2), { maxLength: 4 }))
    .map(([name, rest]) => ['R', [['Name', name], ...rest]])
  const print = ([tag, inner]) =>
    `\n<${tag}>${Array.isArray(inner) ? inner.map(print).join('') : inner}</${tag.split(' ')[0]}>`
  const shape = ({ key, attributes, rawText, children }) => [
    key,
    attributes,
    children.length > 0 ? children.map(shape) : rawText,
  ]
  const inputs = fc.tuple(fc.array(row, { maxLength: 5 }), steps(row), steps(element(1)), element(1), element(1))
  await holds(inputs, async ([rows, edits, inner, outside, other]) => {
    const change = ([tag, old], depth) => {
      if (!Array.isArray(old) || depth === 0) return [tag, Array.isArray(old) ? [] : `${old}x`]
      return [tag, edited(old, inner, (each) => change(each, depth - 1))]
    }
    const whole = (body, last) => file('a.xtbl', print(['root', [['Table', body], last]]))
    const [base, wanted] = [
      whole(rows, outside),
      whole(
        edited(rows, edits, (each) => change(each, 3)),
        edits.length > 2 ? other : outside,
      ),
    ]
    const [built] = await throughPatches(base, wanted, ['xtbl'])
    expect(shape(readXtbl(built).top)).toEqual(shape(readXtbl(wanted.bytes).top))
  })
})

test.each([
  ['V3.0', 'nwn-ee', 'a.tlk'],
  ['V4.0', 'jade', 'a.tlk'],
  ['V0.2', 'dragonage', 'a.tlk'],
])('TLK %s', async (version, game, name) => {
  const text = fc.constantFrom(
    '',
    'a',
    ' b ',
    '=1',
    'x\r\ny',
    'x\ny',
    '\xc3\xa9',
    '# c',
    ...(version === 'V3.0' ? ['\xe9', '<c\x01\xfe >'] : []),
  )
  const maybe = (...values) => fc.constantFrom(undefined, ...values)
  const extras = {
    'V3.0': { sound: maybe('vo', 'b'), soundLen: maybe(1.5, 0.1), pitchVariance: maybe(2) },
    'V4.0': { soundId: maybe(0, 7) },
  }
  const entries = fc.uniqueArray(fc.record({ id: fc.nat(6), text, ...extras[version] }), { selector: ({ id }) => id })
  const table = fc.record({ language: version === 'V0.2' ? fc.constant(0) : fc.constantFrom(0, 0, 5), entries })
  await holds(fc.tuple(table, table), async (pair) => {
    const [base, wanted] = pair.map(({ language, entries }) =>
      writeTlk({ version, language, entries: entries.toSorted((a, b) => a.id - b.id) }),
    )
    for (const built of await throughPatches(file(name, base), file(name, wanted), ['yaml', 'json', 'xml', 'csv'], {
      game,
    }))
      expect(readTlk(built)).toEqual(readTlk(wanted))
  })
})

test('SSF', async () => {
  const sound = fc.record({ sound: fc.constantFrom('', 'vo_a', 'b'), strref: fc.constantFrom(0xffffffff, 0, 12) })
  const set = fc.tuple(fc.constantFrom('nwn', 'nwn', 'nwn2', 'kotor'), fc.array(sound, { maxLength: 6 }))
  await holds(fc.tuple(set, set), async (pair) => {
    const [base, wanted] = pair.map(([layout, all]) =>
      writeSoundSet({ layout, sounds: all.map((each) => (layout === 'kotor' ? { ...each, sound: '' } : each)) }),
    )
    for (const built of await throughPatches(file('a.ssf', base), file('a.ssf', wanted), [
      'yaml',
      'json',
      'xml',
      'csv',
    ]))
      expect(built).toEqual(wanted)
  })
})

test('string tables', async () => {
  const name = 'static_us.le_strings'
  const strings = fc.dictionary(
    fc.constantFrom('A', 'b_2', 'KEY ', '0x0000ABCD'),
    fc.constantFrom('a', ' b', '=1', 'x\ny', 'é"<'),
  )
  await holds(fc.tuple(strings, strings, fc.constantFrom('sr2', 'sriv')), async ([a, b, game]) => {
    const [base, wanted] = [await writeStrings(a, name, { game }), await writeStrings(b, name, { game })]
    const edited = game === 'sr2' ? file(name, wanted) : file(`${name}.json`, JSON.stringify(b))
    for (const built of await throughPatches(file(name, base), edited, ['yaml', 'json', 'xml', 'csv'], { game })) {
      expect(await readStrings(built, name, { game })).toEqual(await readStrings(wanted, name, { game }))
    }
  })
})
