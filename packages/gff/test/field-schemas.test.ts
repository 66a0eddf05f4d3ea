import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { SAMPLES } from '@modbuild/tools/root'
import Ajv from 'ajv'
import { expect, test } from 'vitest'
import schema from '../../../schemas/gff-fields.schema.json' with { type: 'json' }
import data from '../../../schemas/nwn/gff-fields.json' with { type: 'json' }
import { checkTree } from '../src/check-tree.ts'
import { readGff, writeGff } from '../src/convert.ts'
import { fieldSchemaOf, usualStruct } from '../src/field-schemas.ts'
import { GFF_TYPES } from '../src/model.ts'

test('the data fits its schema, and every struct with its usual values can be written', () => {
  const validate = new Ajv().compile(schema)
  expect(validate(data), JSON.stringify(validate.errors)).toBe(true)
  const structs = new Set(Object.keys(data.files).map(fieldSchemaOf))
  for (const struct of structs) {
    for (const { types, inner } of struct.fields.values()) {
      expect(GFF_TYPES).toEqual(expect.arrayContaining(types))
      if (inner) structs.add(inner)
    }
    const gff = { fileType: 'GFF ', version: 'V3.2', root: usualStruct(struct) }
    checkTree(gff)
    expect(readGff(writeGff(gff))).toEqual(gff)
  }
})

test('a blueprint names its items, and a placed object holds them', () => {
  const items = (struct) => struct.fields.get('Equip_ItemList')
  expect(items(fieldSchemaOf('goblin.utc'))).toMatchObject({ structId: 'slot', inner: { name: 'named equipment' } })
  const placed = fieldSchemaOf('git').fields.get('Creature List')
  expect(placed.structId).toBe(4)
  expect(items(placed.inner).inner.fields.get('StackSize')).toMatchObject({ types: ['word'], usualValue: 1 })
  expect(fieldSchemaOf('a.constructor')).toBeUndefined()
})

const folder = join(SAMPLES, 'bioware/nwn')

test.skipIf(!existsSync(folder))('real files have the known types (skipped when there are no samples)', () => {
  const strangers = ({ fields }, struct) =>
    fields.flatMap(({ label, type, value }) => {
      const known = struct.fields.get(label)
      // One version of the toolset adds a comment to structs of every kind.
      if (!known && label === 'Comment') return []
      if (!known?.types.includes(type)) return `${struct.name}: ${label}`
      const isNested = known.inner && (type === 'list' || type === 'struct')
      return isNested ? [value].flat().flatMap((item) => strangers(item, known.inner)) : []
    })
  const names = readdirSync(folder).filter(fieldSchemaOf)
  expect(names.length).toBeGreaterThan(15)
  const found = names.flatMap((name) => strangers(readGff(readFileSync(join(folder, name))).root, fieldSchemaOf(name)))
  expect([...new Set(found)]).toEqual([])
})
