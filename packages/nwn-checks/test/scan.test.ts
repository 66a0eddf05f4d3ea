import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { unlessFaulty } from '@modbuild/contract'
import { convertGff } from '@modbuild/gff'
import { tempFolder } from '@modbuild/tools/rig'
import { MODBUILD } from '@modbuild/tools/root'
import Ajv from 'ajv'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { scanInPlace, scanTree } from '../src/gff/scan.ts'
import { shapeOf } from '../src/gff/shapes.ts'
import { RESOURCE_KINDS } from '../src/kinds.ts'
import { gff, MAIN, module, strref, text } from './rig.ts'

const data = (name) => JSON.parse(readFileSync(new URL(`../../../schemas/${name}.json`, import.meta.url), 'utf8'))

test('the quick scan agrees with a walk of the tree', () => {
  const labels = ['ScriptSpawn', 'Race', 'ItemList', 'InventoryRes', 'BaseItem', 'FeatList', 'Feat', 'Other', '1 odd']
  labels.push('Tag', 'VarTable', 'Name', 'Type')
  const { struct } = fc.letrec((tie) => ({
    struct: fc.dictionary(fc.constantFrom(...labels), tie('value'), { maxKeys: 5 }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.stringMatching(/^[aAb|;%]{0,4}$/),
      fc.integer({ min: -2, max: 300 }),
      fc.record({ type: fc.constantFrom('byte', 'word', 'dword'), value: fc.constantFrom(0, 1, 7, 255) }),
      fc.record({ type: fc.constantFrom('char', 'short'), value: fc.constantFrom(-128, -1, 0, 127) }),
      fc.record({ type: fc.constant('dword'), value: fc.constantFrom(0xffff, 0xfffffffe, 0xffffffff) }),
      fc.stringMatching(/^Sixteen_letters[aÉ]{0,3}$/).map(text),
      fc.constantFrom(strref(3), strref(0x01000002), strref(9, { 0: 'a' })),
      fc.array(tie('struct'), { maxLength: 3 }),
    ),
  }))
  let named = 0
  const agrees = (fields) => {
    const bytes = convertGff(Buffer.from(gff(fields)), 'a.utc.json', 'a.utc')
    const found = scanInPlace(bytes, shapeOf('a.utc'))
    named += found.size
    expect(found).toEqual(scanTree(bytes, shapeOf('a.utc')))
  }
  fc.assert(fc.property(struct, agrees), { seed: 1, numRuns: 500 })
  expect(named).toBeGreaterThan(100)
})

test('the quick scan reads the numbers beside names as the tree does', () => {
  const name = fc.oneof(fc.constantFrom('', 'Gate', 'gate').map(text), fc.constantFrom('', 'go', 3))
  const number = fc.oneof(
    fc.record({ type: fc.constantFrom('byte', 'char', 'word', 'dword'), value: fc.nat(3) }),
    fc.constantFrom(-1, 'x'),
  )
  const parts = { Tag: name, LinkedTo: name, LinkedToFlags: number, OnClick: name, KeyName: name, KeyRequired: number }
  const door = fc.record(parts, { requiredKeys: [] })
  const kinds = new Set()
  const agrees = (resource, fields) => {
    const bytes = convertGff(Buffer.from(gff(fields)), `${resource}.json`, resource)
    const found = scanInPlace(bytes, shapeOf(resource))
    for (const kind of found.keys()) kinds.add(kind)
    expect(found).toEqual(scanTree(bytes, shapeOf(resource)))
  }
  const bothAgree = (doors) => {
    agrees('a.git', { 'Door List': doors })
    agrees('a.utd', doors[0])
  }
  fc.assert(fc.property(fc.array(door, { minLength: 1, maxLength: 4 }), bothAgree), { seed: 1, numRuns: 150 })
  expect([...kinds]).toEqual(expect.arrayContaining(['=tag', '?tag', 'key tag', 'link tag']))
})

test('the quick scan gives up on a damaged file, or else agrees with the tree', () => {
  const item = (InventoryRes) => ({ InventoryRes, BaseItem: 3, LocalizedName: strref(0x01000002) })
  const fields = { ScriptSpawn: 'Spawn', Race: 6, ItemList: [item('axe'), item('bow')], FeatList: [{ Feat: 1 }] }
  const whole = convertGff(Buffer.from(gff(fields)), 'a.utc.json', 'a.utc')
  const shape = shapeOf('a.utc')
  let [compared, refused] = [0, 0]
  for (let at = 0; at < whole.length; at++) {
    for (const bytes of [whole.subarray(0, at), ...[0, 1, 15, 0x80, 0xff].map((byte) => whole.with(at, byte))]) {
      const found = scanInPlace(bytes, shape)
      const expected = found && unlessFaulty(() => scanTree(bytes, shape))
      if (!found) refused++
      if (!expected) continue
      expect([...found].map(([kind, names]) => [kind, ...names])).toEqual([...expected].map(([k, n]) => [k, ...n]))
      compared++
    }
  }
  expect(Math.min(compared, refused)).toBeGreaterThan(whole.length)
})

test('a build gives the same bytes and findings where there is no WebAssembly', () => {
  const files = { ...module({ Mod_OnModLoad: 'gone' }), 'game/stock.nss': MAIN }
  const config = "export default { targets: { main: { out: 'a.mod', sources: 'src' } } }"
  const { root, read } = tempFolder({ ...files, 'modbuild.config.mjs': config })
  const build = (...flags) => {
    const args = [
      ...flags,
      MODBUILD,
      'build',
      '--no-cache',
      '--game-data',
      'game',
      '--out',
      'out',
      '--reporter',
      'json',
    ]
    const { stdout } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' })
    return { findings: JSON.parse(stdout).diagnostics, bytes: read('out/a.mod') }
  }
  const usual = build()
  expect(usual.findings.map(({ code }) => code)).toContain('link/undefined')
  expect(build('--jitless')).toEqual(usual)
})

test.each(['gff-references', 'table-columns'])('%s.json fits its schema', (name) => {
  const validate = new Ajv().compile(data(`${name}.schema`))
  expect(validate(data(`nwn/${name}`)) ? [] : validate.errors).toEqual([])
})

test('the rules name only structs and kinds that exist', () => {
  const { files, pairs, structs } = data('nwn/gff-references')
  const columns = Object.values(data('nwn/table-columns').tables).flatMap(({ columns }) => Object.values(columns))
  const used = [
    ...Object.values(files).map((name) => `@${name}`),
    ...Object.values(structs).flatMap(Object.values),
    ...columns.flatMap(({ names }) => names ?? []),
  ]
  const exists = (kind) =>
    /^[@+]/.test(kind)
      ? kind.slice(1) in (kind[0] === '@' ? structs : pairs)
      : /\.(2da|fac)$|^(hak|tlk|strref|[=?]tag)$/.test(kind) || kind.replace(/^[?!]/, '') in RESOURCE_KINDS
  expect(used.filter((kind) => !exists(kind))).toEqual([])
})
