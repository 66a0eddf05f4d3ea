import { readFileSync } from 'node:fs'
import { convertGff } from '@modbuild/gff'
import Ajv from 'ajv'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { scan, scanTree } from '../src/gff/scan.ts'
import { shapeOf } from '../src/gff/shapes.ts'
import { RESOURCE_KINDS } from '../src/kinds.ts'
import { gff, strref } from './rig.ts'

const data = (name) => JSON.parse(readFileSync(new URL(`../../../schemas/${name}.json`, import.meta.url), 'utf8'))

test('the quick scan agrees with a walk of the tree', () => {
  const labels = ['ScriptSpawn', 'Race', 'ItemList', 'InventoryRes', 'BaseItem', 'FeatList', 'Feat', 'Other', '1 odd']
  const { struct } = fc.letrec((tie) => ({
    struct: fc.dictionary(fc.constantFrom(...labels), tie('value'), { maxKeys: 5 }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.stringMatching(/^[aAb|;%]{0,4}$/),
      fc.integer({ min: -2, max: 300 }),
      fc.record({ type: fc.constantFrom('byte', 'word'), value: fc.constantFrom(0, 7, 255) }),
      fc.constantFrom(strref(3), strref(0x01000002), strref(9, { 0: 'a' })),
      fc.array(tie('struct'), { maxLength: 3 }),
    ),
  }))
  let named = 0
  const agrees = (fields) => {
    const bytes = convertGff(Buffer.from(gff(fields)), 'a.utc.json', 'a.utc')
    const found = scan(bytes, 'a.utc')
    named += found.size
    expect(found).toEqual(scanTree(bytes, shapeOf('a.utc')))
  }
  fc.assert(fc.property(struct, agrees), { seed: 1, numRuns: 500 })
  expect(named).toBeGreaterThan(100)
})

test.each(['gff-references', 'table-columns'])('%s.json fits its schema', (name) => {
  const validate = new Ajv().compile(data(`${name}.schema`))
  expect(validate(data(`nwn/${name}`)) ? [] : validate.errors).toEqual([])
})

test('the rules name only structs and kinds that exist', () => {
  const { files, structs } = data('nwn/gff-references')
  const columns = Object.values(data('nwn/table-columns').tables).flatMap(({ columns }) => Object.values(columns))
  const used = [
    ...Object.values(files).map((name) => `@${name}`),
    ...Object.values(structs).flatMap(Object.values),
    ...columns.flatMap(({ names }) => names ?? []),
  ]
  const exists = (kind) =>
    kind[0] === '@'
      ? kind.slice(1) in structs
      : /\.2da$|^(hak|tlk|strref)$/.test(kind) || kind.replace(/^[?!]/, '') in RESOURCE_KINDS
  expect(used.filter((kind) => !exists(kind))).toEqual([])
})
