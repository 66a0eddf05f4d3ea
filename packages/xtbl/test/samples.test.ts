import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readXtbl } from '../src/reader.ts'
import { writeXtbl } from '../src/writer.ts'
import { fixtureMod, SAMPLES } from './mod.ts'

describe.skipIf(!existsSync(SAMPLES))('real tables (skipped without the samples)', () => {
  test('all are read, and written back as they were', () => {
    const names = readdirSync(SAMPLES, { recursive: true }).filter((name) => name.endsWith('.xtbl'))
    expect(names.length).toBeGreaterThan(80)
    const changed = names.filter((name) => {
      const bytes = readFileSync(join(SAMPLES, name))
      const document = readXtbl(bytes)
      for (const row of document.table?.children ?? []) row.markEdited()
      return !writeXtbl(document).equals(bytes)
    })
    // Its damaged line ends are mended.
    expect(changed.map((name) => name.replace(/.*[/\\]/, ''))).toEqual(['MultiTemp.xtbl'])
  })

  const SR2 = { customization_categories: 6, customization_icons: 1 }
  test.each([
    ['sr2', 'sr2/tables-gotr', ['sr2/tables-vanilla'], SR2, true],
    [
      'sr2',
      'sr2/tables-gotr',
      ['sr2/tables-vanilla', 'sr2/strings'],
      { ...SR2, customization_logos: 17, customization_logo_sets: 5 },
      true,
    ],
    ['sriv', 'sriv/tables', [], {}, true],
  ])('%s %s over %j has its known bad references', async (game, folder, data, expected, ok) => {
    const mod = fixtureMod()
    const copy = (from, to) => {
      for (const name of readdirSync(join(SAMPLES, from)))
        mod.write({ [`${to}/${name}`]: readFileSync(join(SAMPLES, from, name)) })
    }
    mod.write({ 'data/none': '' })
    copy(folder, 'real')
    for (const from of data) copy(from, 'data')
    const report = await mod.build({ game, gameData: ['data'], targets: [{ sources: ['real'] }], checkOnly: true })
    const counts = {}
    for (const { code, file } of report.diagnostics) {
      if (code === 'link/undefined' || code === 'xtbl/unlisted-key')
        counts[file.slice(5, -5)] = (counts[file.slice(5, -5)] ?? 0) + 1
    }
    expect([counts, report.ok]).toEqual([expected, ok])
  })
})
