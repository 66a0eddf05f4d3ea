import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { describe, expect, test } from 'vitest'
import { checkPackets } from '../src/nwn2/check.ts'
import { describePackets } from '../src/nwn2/describe.ts'
import { readPackets } from '../src/nwn2/read-packets.ts'
import { gr2 } from './granny.ts'
import { areaSize, areaWalk, BLADE, MEADOW, packetFile, point, rigid, skin } from './packets.ts'
import { hasSamples, SAMPLES, sampleRows } from './samples.ts'
import { TRIANGLE } from './support.ts'

const facts = (bytes, extension = 'mdb') => describePackets(readPackets(bytes, extension), extension)
const one = { vertices: 3, triangles: 1 }

test('every packet of a model is read', () => {
  expect(facts(BLADE)).toEqual({
    format: 'mdb',
    version: '1.12',
    packets: [
      { type: 'RIGD', name: 'blade', ...one, diffuse: 'steel', normal: 'steel_n' },
      {
        type: 'SKIN',
        name: 'blade_L01',
        ...one,
        skeleton: 'P_HHM_skel',
        diffuse: 'STEEL',
        tint: 'steel_t',
        glow: 'runes',
      },
      { type: 'COL2', name: 'blade_C2', ...one },
      { type: 'COL3', name: 'blade_C3', ...one },
      { type: 'WALK', name: 'blade_W', ...one, walkable: 1 },
      { type: 'COLS', spheres: 1 },
      { type: 'HOOK', name: 'hp_0', x: 0.5, y: 0.25, z: 1, mode: 0 },
      { type: 'HAIR', name: 'hair', x: 0, y: 0, z: 0, mode: 'ponytail' },
      { type: 'HELM', name: 'helm', x: 0, y: 0, z: 0, mode: 'hides the hair' },
    ],
    textures: ['steel', 'steel_n', 'steel_t', 'runes'],
    skeletons: ['P_HHM_skel'],
  })
  for (const { positions, uvs } of readPackets(BLADE, 'mdb').packets.slice(0, 2)) {
    expect({ positions: [...positions], uvs: [...uvs] }).toEqual(TRIANGLE)
  }
})

test('every packet of an area is read', () => {
  expect(facts(MEADOW, 'trx')).toMatchObject({
    packets: [
      { type: 'TRWH', width: 4, height: 3 },
      { type: 'TRRN', name: '0x0y', ...one, blades: 2 },
      { type: 'WATR', triangles: 1 },
      { type: 'WATR', triangles: 0 },
      { type: 'ASWM', ...one, walkable: 1, baked: true, islands: 1 },
    ],
    textures: ['grass_01', 'dirt_02', 'blades01', 'lake'],
  })
})

const patched = (bytes, at, ...values) => Buffer.from(bytes).fill(Buffer.from(values), at, at + values.length)
const withPayload = ({ tag, payload }, change) => packetFile({ tag, payload: change(payload) })
const LONE = packetFile(rigid('a'))
const twice = packetFile(rigid('a'), { tag: 'RIGD', payload: Buffer.alloc(0) })

test.each([
  ['mdb/not-nwn2', /does not start/, Buffer.from('version https://git-lfs')],
  ['mdb/truncated', /the table of packets/, patched(LONE, 8, 255, 255, 255, 255)],
  ['mdb/bad-packet', /promises a RIGD/, patched(LONE, 16, 0)],
  ['mdb/bad-packet', /overlap/, patched(twice, 24, 28, 0)],
  ['mdb/bad-packet', /2 bytes longer/, withPayload(rigid('a'), (bytes) => Buffer.concat([bytes, Buffer.alloc(2)]))],
  ['mdb/truncated', /the vertices needs/, withPayload(rigid('a'), (bytes) => patched(bytes, 196, 0, 0, 0, 64))],
  ['mdb/bad-mesh', /names vertex 3, and there are 3/, patched(LONE, LONE.length - 2, 3)],
  ['mdb/bad-mesh', /NaN/, withPayload(rigid('a'), (bytes) => patched(bytes, 204, 255, 255, 255, 255))],
  ['mdb/bad-mesh', /no proper place/, packetFile(point('HOOK', 'a', 0, [0, 0, Number.NaN]))],
  ['trn/bad-packet', /second walkmesh/, packetFile(areaWalk(true), areaWalk(true))],
  ['trn/bad-packet', /it is longer/, withPayload(areaWalk(true), (bytes) => patched(bytes, 8, 1, 0))],
  ['trn/bad-packet', /does not unpack/, withPayload(areaWalk(true), (bytes) => patched(bytes, 12, 0, 0))],
  ['trn/too-large', /512 MB/, withPayload(areaWalk(true), (bytes) => patched(bytes, 11, 127))],
  ['trn/truncated', /after unpacking: the paths between/, packetFile(areaWalk(true, (plain) => plain.subarray(0, -1)))],
])('%s: %s', (code, message, bytes) => {
  expect(() => readPackets(bytes, code.slice(0, 3))).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(message) }),
  )
})

test('a file that is cut short is refused', () => {
  for (const whole of [BLADE, MEADOW]) {
    for (let size = 4; size < whole.length; size += 3) {
      expect(() => readPackets(whole.subarray(0, size), 'mdb')).toThrow(/At byte \d+: .* ends at byte/)
    }
  }
})

test.each([
  ['mdb/name-differs', 'mdb', [rigid('other')], [rigid('other'), rigid('NAME')]],
  ['mdb/bad-resource-name', 'mdb', [rigid('name', 'steel.dds')], [rigid('name', 'steel')]],
  ['mdb/unknown-packet', 'mdb', [{ tag: 'ODD!', payload: Buffer.alloc(3) }], []],
  ['trn/not-baked', 'trx', [areaWalk(false)], [areaWalk(true)]],
  ['trn/not-baked', 'trx', [areaSize(1, 1)], [areaWalk(true)]],
])('%s (case %#)', (code, extension, fault, twin) => {
  const codes = (packets) =>
    [...checkPackets(readPackets(packetFile(...packets), extension), 'name', extension)].map((found) => found.code)
  expect([codes(fault), codes(twin)]).toEqual([[code], []])
})

const config = (game) => `game: ${game}\ntargets:\n  main: { out: main.hak, sources: [src/*] }\n`

test('a build follows textures and skeletons, and packs every file as it is', () => {
  const rig = project({
    'modbuild.yaml': config('nwn2'),
    'game/steel.dds': '',
    'game/lake.dds': '',
    'game/c_wolf_skel.gr2': '',
    'src/steel_n.tga': '',
    'src/Blade.MDB': BLADE,
    'src/wolf.mdb': packetFile(skin('wolf', 'c_Wolf')),
    'src/meadow.trx': MEADOW,
    'src/meadow.trn': packetFile(areaWalk(false)),
    'src/cut.mdb': BLADE.subarray(0, 300),
  })
  const found = () => {
    const { status, diagnostics } = rig.json('--game-data', 'game')
    expect(status).toBe(0)
    return diagnostics.map(({ file, code, message }) => `${file} ${/"([^".]+)/.exec(message)?.[1] ?? code}`).sort()
  }
  const rest = [
    'src/cut.mdb mdb/truncated',
    ...['blades01', 'dirt_02', 'grass_01'].map((name) => `src/meadow.trx ${name}`),
  ]
  expect(found()).toEqual([...['p_hhm_skel', 'runes', 'steel_t'].map((name) => `src/Blade.MDB ${name}`), ...rest])
  expect(rig.archive('dist/main.hak').get('cut.mdb')).toEqual(rig.read('src/cut.mdb'))
  rig.write({
    'src/P_HHM_skel.GR2': gr2({ skeletons: { P_HHM_skel: [['root', -1, 0, 0, 0]] } }),
    'src/runes.dds': '',
    'src/steel_t.dds': '',
  })
  expect(found()).toEqual(rest)
})

test("The Witcher's .mdb is not read", () => {
  const rig = project({ 'modbuild.yaml': config('witcher').replace('main.hak', 'out/'), 'src/a.mdb': Buffer.alloc(20) })
  expect(rig.json()).toMatchObject({ status: 0, diagnostics: [] })
})

test('inspect knows these files by their content', () => {
  const rig = project({ 'blade.bak': BLADE, 'meadow.trx': MEADOW })
  expect(rig.json('inspect', 'blade.bak')).toMatchObject({ status: 0, format: 'mdb', skeletons: ['P_HHM_skel'] })
  expect(rig.run('inspect', 'meadow.trx').stdout).toContain('type: TRWH  width: 4  height: 3')
})

describe.skipIf(!hasSamples)('real files (skipped when there is no ../shared/samples)', () => {
  test.each(sampleRows(/^nwn2\//))('%s', (file, packets, textures) => {
    const read = facts(readFileSync(join(SAMPLES, file)), file.slice(-3).toLowerCase())
    const types = packets.split(' ').flatMap((entry) => Array(Number(entry.slice(5))).fill(entry.slice(0, 4)))
    expect(read.packets.map(({ type }) => type).sort()).toEqual(types.sort())
    const sorted = (names) => [...new Set(names.filter(Boolean).map((name) => name.toLowerCase()))].sort()
    expect(sorted(read.textures)).toEqual(sorted(textures.split(' ')))
    if (read.format !== 'mdb') expect(read.packets.at(-1).baked).toBe(read.format === 'trx')
  })
})
