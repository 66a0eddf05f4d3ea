import { readFileSync } from 'node:fs'
import { readStrings, writeStrings } from '@modbuild/le-strings/library'
import { expect, test } from 'vitest'
import { brief, fixtureMod, table } from './mod.ts'

const weapons = (rows) =>
  table(
    Object.entries(rows)
      .map(([name, damage]) => `<W><Name>${name}</Name><Dmg>${damage}</Dmg></W>`)
      .join('\n'),
  )
const STRINGS = 'static_us.le_strings'

/** Gives a mod whose folders each hold a table and a string table with the same values. */
async function modOf(folders) {
  const mod = fixtureMod({ 'none/other': '' })
  for (const [folder, rows] of Object.entries(folders)) {
    const bytes = await writeStrings(rows, STRINGS, { game: 'sr2' })
    mod.write({ [`${folder}/weapons.xtbl`]: weapons(rows), [`${folder}/${STRINGS}`]: bytes })
  }
  return mod
}

const BASE = { gun: '1', bat: '1', axe: '1' }
const BOTH = { gameData: ['base'], targets: [{ sources: ['a', 'b'] }] }

test('the changes of two whole tables are all made', async () => {
  const mod = await modOf({ base: BASE, a: { gun: '9', bat: '1', bow: '2' }, b: { ...BASE, bat: '7', bow: '2' } })
  expect(brief(await mod.build(BOTH))).toEqual([])
  const expected = { gun: '9', bat: '7', bow: '2' }
  expect(mod.text('out/weapons.xtbl')).toBe(weapons(expected))
  const texts = await readStrings(readFileSync(mod.path(`out/${STRINGS}`)), STRINGS, { keys: Object.keys(expected) })
  expect(texts.us).toEqual(expected)
})

test.each([
  ['changed', { ...BASE, gun: '8' }],
  ['deleted', { bat: '1', axe: '1' }],
])('a value that the other has %s is a conflict, with both places', async (_, b) => {
  const mod = await modOf({ base: BASE, a: { ...BASE, gun: '9' }, b })
  expect((await mod.build(BOTH)).diagnostics).toMatchObject([
    { code: 'strings/conflict', file: `b/${STRINGS}`, related: [{ file: `a/${STRINGS}` }] },
    { code: 'xtbl/conflict', file: 'b/weapons.xtbl', related: [{ file: 'a/weapons.xtbl', line: 3 }] },
  ])
})

test('without a base, only equal tables go together', async () => {
  const build = async (b) => (await modOf({ a: BASE, b })).build({ ...BOTH, gameData: ['none'] })
  expect(brief(await build(BASE))).toEqual([])
  expect((await build({ gun: '2' })).diagnostics.map(({ code }) => code)).toEqual(Array(2).fill('source/duplicate'))
})

test.each([
  [{ ...BASE, gun: '9', bat: '7' }, []],
  [{ ...BASE, bat: '7' }, ['strings/hides-changes', 'xtbl/hides-changes']],
])("a table over a used target's is reported if it undoes a change: %j", async (b, expected) => {
  const mod = await modOf({ base: BASE, a: { ...BASE, gun: '9' }, b })
  const targets = [
    { name: 'a', out: 'first/', sources: ['a'] },
    { sources: ['b'], uses: ['a'] },
  ]
  expect((await mod.build({ gameData: ['base'], targets })).diagnostics.map(({ code }) => code)).toEqual(expected)
})
