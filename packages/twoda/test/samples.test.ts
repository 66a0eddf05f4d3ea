import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { SAMPLES as ALL_SAMPLES } from '@modbuild/tools/root'
import { describe, expect, test } from 'vitest'
import { formatOf, readTable } from '../src/codec.ts'
import { convertTable } from '../src/convert.ts'
import { tableOptions } from '../src/options.ts'
import { printTable } from '../src/xoreos.ts'

const SAMPLES = join(ALL_SAMPLES, 'bioware')
const isPresent = existsSync(SAMPLES)
const read = (name) => readFileSync(join(SAMPLES, name))
const tables = isPresent ? readdirSync(SAMPLES, { recursive: true }).filter((name) => /\.(2da|gda)$/.test(name)) : []

/** Where convert2da is wrong, a line of the CSV and what it must be. */
const PEER_FAULTS = {
  'nwn/creaturespeed.2da': [0, /^Label,Name,2DAName,WALKRATE,RUNRATE$/],
  'nwn/random_hostile.2da': [11, /^,,,,trivial,/],
  'nwn/des_crft_spells.2da': [-1, /^,+$/],
  'nwn/creatures.2da': [240, /^Small Skeleton,Small Skeletons,id_skeletonsml,1\/2,1\/2,/],
}

describe.skipIf(!isPresent)('real tables (skipped without ../shared/samples)', () => {
  test.each(tables)('%s survives a trip through CSV', async (name) => {
    const bytes = read(name)
    const game = formatOf(bytes) === 'V2.b' ? 'kotor' : undefined
    const again = await convertTable(await convertTable(bytes, name, `${name}.csv`), `${name}.csv`, name, { game })
    expect(formatOf(again)).toBe(formatOf(bytes))
    expect(readTable(again, tableOptions(name))).toEqual(readTable(bytes, tableOptions(name)))
  })

  test.each(tables)('%s prints as convert2da prints it, but for its faults', (name) => {
    const options = tableOptions('', { encoding: 'latin1' })
    const csv = printTable(readTable(read(name), options), 'csv', options).toString()
    const theirs = read(`${name}.expected.csv`).toString()
    const [line, right] = PEER_FAULTS[name.replaceAll('\\', '/')] ?? []
    if (!right) return expect(csv).toBe(theirs)
    expect(csv.trimEnd().split('\n').at(line)).toMatch(right)
    expect(theirs.trimEnd().split('\n').at(line)).not.toMatch(right)
  })
})
