import { SourceText } from '@modbuild/contract'
import { Dice } from '@modbuild/tools/fuzz/dice'
import { expect, test } from 'vitest'
import { Subject } from '../src/rename/subject.ts'
import { editsBetween } from '../src/rename/text-edits.ts'

test('the edits between two versions give the second, whatever has changed', () => {
  const dice = new Dice(1)
  const names = ['a', 'ab', 'aba', 'b_a']
  for (let round = 0; round < 3000; round++) {
    const [from, to] = [dice.pick(names), dice.pick(names)]
    const parts = dice.some(0, 12, () => dice.pick([from, from, to, ' ', '  ', '\n', '\r\n', '"', 'é']))
    const changed = (part) =>
      part === from && dice.chance(70) ? to : dice.chance(5) ? dice.pick(['', ' ', '\n']) : part
    const [source, wanted] = [new SourceText(parts.join('')), parts.map(changed).join('')]
    const edits = editsBetween(Buffer.from(source.text), Buffer.from(wanted), { from, to })
    const apply = (whole, { line, column, endLine, endColumn, text }) =>
      whole.slice(0, source.offsetOf(line, column)) + text + whole.slice(source.offsetOf(endLine, endColumn))
    expect(edits.reduceRight(apply, source.text)).toBe(wanted)
  }
})

test.each([
  ['INC_OLD', 'inc_new_one', 'INC_NEW_ONE'],
  ['x2_I0_SPELLS', 'x2_i0_magic', 'x2_I0_MAGIC'],
  ['Gate', 'door', 'Door'],
  ['spikeHB', 'thornhb', 'thornHB'],
  ['OldGate', 'oldgate2', 'OldGate2'],
])('%s is respelt for %s as %s', (written, to, expected) => {
  expect(new Subject('script', written, to, ['nss']).respell(written)).toBe(expected)
})
