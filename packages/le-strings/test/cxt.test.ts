import fc from 'fast-check'
import { expect, test } from 'vitest'
import { brief, fixtureMod } from '../../xtbl/test/mod.ts'
import { readStrings, writeStrings } from '../src/library.ts'

test('a text runs to the next key, and markup is no key', async () => {
  const text = '\ufeff[A]\r\none\r\n\r\n[format][color:red]\r\n[/format]\r\n\r\n[B] \r\n[C]\r\nlast'
  expect(await readStrings(Buffer.from(text), 'x_de.cxt')).toEqual({
    de: { A: 'one\n\n[format][color:red]\n[/format]', B: '', C: 'last' },
  })
  await expect(readStrings(Buffer.from('\nA=one'), 'x_us.cxt')).rejects.toMatchObject({ code: 'strings/bad-shape' })
})

test('what is written reads back, or else is refused', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', ' ', '\n', '[', ']', 'ż') })
  let written = 0
  const property = fc.asyncProperty(fc.dictionary(fc.constantFrom('A', 'B_2'), text), async (strings) => {
    const bytes = await writeStrings(strings, 'x_us.cxt').catch(({ code }) => code)
    if (bytes === 'strings/unfit-form') return
    written++
    expect((await readStrings(bytes, 'x_us.cxt')).us).toEqual({ ...strings })
  })
  await fc.assert(property, { seed: 16, numRuns: 100 })
  expect(written).toBeGreaterThan(50)
})

test('a loose file is copied, defines its keys, and is compared with its translations', async () => {
  const mod = fixtureMod({ 'src/own_US.cxt': '[OWN_CAP]\r\nCap {0}\r\n' })
  mod.edit('src/customization_items.patch.xtbl', 'CUST_ITEM_RAIN_CAP', 'OWN_CAP')
  expect(brief(await mod.build())).toEqual([])
  expect(mod.text('out/own_us.cxt')).toBe('[OWN_CAP]\r\nCap {0}\r\n')
  mod.write({ 'src/own_de.cxt': '[OWN_CAP]\nKappe\n[own_cap]\nMütze' })
  expect(brief(await mod.build())).toEqual([
    'warning strings/placeholders src/own_de.cxt:1',
    'error strings/repeated-key src/own_de.cxt:3',
  ])
})
