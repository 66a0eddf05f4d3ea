import { readFileSync } from 'node:fs'
import { convertGff, formOf, readGff } from '@modbuild/gff'
import { describe, expect, test } from 'vitest'
import { meaningOf } from '../../../tools/src/merges/random-edits.ts'
import { faultsOfMerge } from '../../../tools/src/merges/random-trials.ts'
import { area, chest, field, json, merged } from './support.ts'

const convert = (content, from, to) => convertGff(Buffer.from(content), from, to)
const [A, B, C] = [chest('a', 1.5), chest('b', 5.5), chest('c', 9.5)]
const lock = (object, dc) => ({ ...object, OpenLockDC: field('byte', dc) })

describe('random independent edits merge to both, in either order', () => {
  const fixture = (path) => readGff(readFileSync(new URL(`../../../../${path}`, import.meta.url)), formOf(path))
  const glade = fixture('fixtures/lantern/areas/glade.git.json')
  const crowd = readGff(Buffer.from(area(...Array.from({ length: 14 }, (_, at) => chest('twin', at * 20.5)))), 'json')
  const well = fixture('templates/nwn-ee/src/dialogs/well.dlg.talk')
  const cases = ['', '.json', '.xml', '.nwnt'].flatMap((form) => [
    [`glade.git${form}`, glade],
    [`crowd.git${form}`, crowd],
    [`well.dlg${form}`, well],
  ])
  test.each([...cases, ['well.dlg.talk', well]])('%s', (path, gff) => {
    for (let seed = 1; seed <= 4; seed++) expect(faultsOfMerge(path, gff, seed * 7919), `seed ${seed}`).toEqual([])
  })
})

describe.each(['json', 'xml', 'nwnt'])('an area as %s', (form) => {
  const path = `inn.git.${form}`
  const text = (...objects) => String(convert(area(...objects), 'a.git.json', path))

  test('an edit follows an object that the other side has moved and reordered', async () => {
    const moved = chest('b', 30.5)
    expect((await merged(path, text(A, B, C), text(C, moved, A), text(A, lock(B, 30), C))).text).toBe(
      text(C, lock(moved, 30), A),
    )
  })

  test('a list can start empty and end empty', async () => {
    expect((await merged(path, text(), text(A), text(B))).text).toBe(text(A, B))
    const { bytes } = await merged(path, text(A, B), text(A), text(B))
    expect(String(convert(bytes, path, path))).toBe(text())
  })

  test('a conflict is one line, and any choice of sides is valid', async () => {
    const result = await merged(path, text(A, B, C), text(lock(A, 20), B), text(lock(A, 25), lock(B, 1), lock(C, 2)))
    expect(result.names).toEqual(['Chest (a), OpenLockDC', 'Chest (c)'])
    expect(result.text.replaceAll('\r', '')).toMatch(
      /^<{7} ours: Chest \(a\), OpenLockDC\n.*20.*\n={7}\n.*25.*\n>{7} theirs$/m,
    )
    expect(result.keep(0, 0)).toBe(text(lock(A, 20), lock(B, 1)))
    expect(result.keep(0, 1)).toBe(text(lock(A, 20), lock(B, 1), lock(C, 2)))
    expect(result.keep(1, 0)).toBe(text(lock(A, 25), lock(B, 1)))
    const only = await merged(path, text(A), text(), text(lock(A, 3)))
    expect([only.keep(0), only.keep(1)]).toEqual([text(), text(lock(A, 3))])
  })
})

test('rounding and fields that the toolset adds are no changes', async () => {
  const saved = chest('a', 1.50001, { Useable: field('byte', 0) })
  expect((await merged('a.git.json', area(A, B), area(saved, B), area(B))).text).toBe(area(B))
  const used = chest('a', 7.5, { Useable: field('byte', 1) })
  expect((await merged('a.git.json', area(A), area(saved), area(used))).text).toBe(area(used))
})

test('comments, names, line ends and the encoding of both sides stay', async () => {
  const file = (cost, charges, above = '', beside = '') =>
    `<gff3 type="UTI ">\n\t<struct id="4294967295">${above}\n\t\t<uint32 label="Cost">${cost}</uint32>${beside}\n` +
    `\t\t<byte label="Charges">${charges}</byte>\n\t</struct>\n</gff3>\n`
  const windows = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')
  const [above, beside] = ['\n\t\t<!-- Très cher -->', ' <!-- Ask Ann -->']
  const result = await merged('a.uti.xml', file(1, 1), windows(file('tlk:price', 1, above)), file(1, 2, '', beside))
  expect(result.bytes).toEqual(windows(file('tlk:price', 2, above, beside)))
})

test('a binary file gets our side of a conflict, and all else of both', async () => {
  const binary = (...objects) => convert(area(...objects), 'a.git.json', 'a.git')
  const result = await merged('a.git', binary(A), binary(lock(A, 1)), binary(lock(A, 2), B))
  expect([result.names, result.bytes]).toEqual([['Chest (a), OpenLockDC'], binary(lock(A, 1), B)])
})

test('two orders of the haks are a conflict, and two new variables are none', async () => {
  const named = (label, type, names) =>
    field(
      'list',
      [...names].map((name) => ({ __struct_id: 0, [label]: field(type, name) })),
    )
  const info = (haks, names) =>
    json({
      __data_type: 'IFO ',
      Mod_HakList: named('Mod_Hak', 'cexostring', haks),
      VarTable: named('Name', 'cexostring', names),
    })
  const result = await merged('module.ifo.json', info('abc', 'x'), info('bac', 'xy'), info('acb', 'xz'))
  expect([result.names, result.keep(0), result.keep(1)]).toEqual([
    ['Mod_HakList'],
    info('bac', 'xyz'),
    info('acb', 'xyz'),
  ])
})

describe.each(['talk', 'json', 'xml', 'nwnt'])('a dialog as %s', (form) => {
  const path = `guard.dlg.${form}`
  const play = (inn = '', gold = '\n  PC: Hand over your gold.') =>
    `NPC: Hello.\n  PC: Where is the inn?${inn}${gold}\n`
  const text = (screenplay) => (form === 'talk' ? screenplay : convert(screenplay, 'a.dlg.talk', path))
  const meaning = (content) => meaningOf(readGff(Buffer.from(content), form)).slice(2)
  const [north, thief] = ['\n    NPC: North.', '\n  PC: Hand over your gold.\n    NPC: Die, thief!']

  test('two new lines get two numbers', async () => {
    const result = await merged(path, text(play()), text(play(north)), text(play('', thief)))
    expect([result.names, meaning(result.bytes)]).toEqual([[], meaning(text(play(north, thief)))])
  })

  test('a deleted branch that the other side has added to is one conflict', async () => {
    const result = await merged(path, text(play()), text(play(north, '')), text(play('', thief)))
    expect(result.names).toEqual(["reply 'Hand over your gold.'"])
    expect(meaning(result.keep(0))).toEqual(meaning(text(play(north, ''))))
    expect(meaning(result.keep(1))).toEqual(meaning(text(play(north, thief))))
  })
})
