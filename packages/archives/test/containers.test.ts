import { readFileSync } from 'node:fs'
import { inflateSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { brief, fixtureMod } from '../../xtbl/test/mod.ts'
import { readAsm, writeAsm } from '../src/asm-binary.ts'
import { readAsmXml, writeAsmXml } from '../src/asm-xml.ts'
import { bufferSource } from '../src/source.ts'
import { writeContainer } from '../src/vpp-compression.ts'
import { readVpp } from '../src/vpp-reader.ts'

const SEEDED = { seed: 16, numRuns: 40 }
const TYPES = {
  Allocator: [{ id: 11, name: 'streaming' }],
  Primitive: [
    { id: 9, name: 'mesh' },
    { id: 10, name: 'peg' },
  ],
  Container: [{ id: 6, name: 'garment' }],
}
const open = (bytes) => readVpp(bufferSource(bytes, 'test'))
const contents = (archive) => archive.members.map((member) => [member.name, archive.read(member)])

describe('an index', () => {
  const [byte, long] = [fc.nat(255), fc.nat(2 ** 31 - 1)]
  const name = fc.string({ unit: fc.constantFrom(...'aZ_. <&"é'), maxLength: 8 })
  const primitive = fc.record({
    name,
    type: byte,
    allocator: byte,
    flags: byte,
    extensionIndex: byte,
    cpuSize: long,
    gpuSize: long,
    allocationGroup: byte,
    writeTimeCpuSize: fc.option(long, { nil: undefined }),
  })
  const container = fc.record({
    name,
    type: byte,
    flags: fc.nat(0xffff),
    dataStart: long,
    compressionType: byte,
    parentName: name,
    auxData: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    compressedSize: long,
    primitives: fc.array(primitive, { maxLength: 3 }),
  })
  const index = fc.record({
    version: fc.constantFrom(11, 12),
    types: fc.constant(TYPES),
    containers: fc.array(container, { maxLength: 3 }),
  })

  test('comes back from XML byte for byte', () => {
    const property = fc.property(index, (made) => {
      const bytes = writeAsm(made)
      expect(readAsm(bytes).containers.map((each) => each.name)).toEqual(made.containers.map((each) => each.name))
      expect(writeAsm(readAsmXml(writeAsmXml(readAsm(bytes))))).toEqual(bytes)
    })
    fc.assert(property, SEEDED)
  })

  test('that is cut off anywhere is refused', () => {
    const bytes = writeAsm({ version: 12, types: TYPES, containers: fc.sample(container, { seed: 1, numRuns: 2 }) })
    for (let length = 0; length < bytes.length; length++) {
      expect(() => readAsm(bytes.subarray(0, length))).toThrow(expect.objectContaining({ code: 'asm/truncated' }))
    }
  })
})

test.each([6, 10])('a container of version %i gives its files back in order', (version) => {
  const blobs = fc.array(fc.uint8Array({ maxLength: 3000, size: 'max' }), { minLength: 1, maxLength: 4 })
  const property = fc.property(blobs, (all) => {
    const files = all.map((bytes, index) => ({ name: `f${9 - index}.bin`, bytes: Buffer.from(bytes) }))
    expect(contents(open(writeContainer(version, files)))).toEqual(files.map(({ name, bytes }) => [name, bytes]))
  })
  fc.assert(property, { ...SEEDED, numRuns: 15 })
})

describe('a build', () => {
  const PATCH = 'own/items.asm_pc.patch.xml'
  const listing = (name, stem = 'cap') =>
    `<AssetAssembler><Containers>\n<Container Name="${name}" Type="garment">\n<Primitive Name="${stem}.cpeg_pc" Type="peg"/>\n<Primitive Name="${stem}.ccmesh_pc" Type="mesh"/>\n</Container></Containers></AssetAssembler>`
  const FILES = { 'cap.cpeg_pc': 'a', 'cap.gpeg_pc': 'bb', 'cap.ccmesh_pc': 'ccc', 'cap.gcmesh_pc': 'dddd' }
  function clothing(more = {}, version = 12) {
    const old = { name: 'coat', type: 6, flags: 0, dataStart: 5, compressionType: 9, parentName: '', compressedSize: 7 }
    const containers = [{ ...old, auxData: Buffer.alloc(0), primitives: [] }]
    const mod = fixtureMod({
      'data/items.asm_pc': writeAsm({ version, types: TYPES, containers }),
      [PATCH]: listing('cap'),
      ...Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`own/cap.str2_pc/${name}`, text])),
    })
    mod.write(more)
    const game = version === 12 ? 'sriv' : 'srtt'
    const build = (target = {}) => mod.build({ game, gameData: ['data'], targets: [{ sources: ['own'], ...target }] })
    return { ...mod, build, bytes: (name) => readFileSync(mod.path(name)) }
  }

  test.each([11, 12])('keeps an index of version %i in step with a container', async (version) => {
    const mod = clothing({}, version)
    for (const mesh of ['dddd', 'a longer mesh']) {
      mod.write({ 'own/cap.str2_pc/cap.gcmesh_pc': mesh })
      expect(brief(await mod.build())).toEqual([])
      const archive = open(mod.bytes('out/cap.str2_pc'))
      expect(archive.members.map(({ name }) => name)).toEqual(Object.keys(FILES))
      const primitives = [
        { cpuSize: 1, gpuSize: 2 },
        { cpuSize: 3, gpuSize: mesh.length },
      ]
      expect(readAsm(mod.bytes('out/items.asm_pc')).containers).toMatchObject([
        { name: 'coat', compressedSize: 7 },
        { name: 'cap', dataStart: archive.dataStart, compressedSize: archive.compressedSize, primitives },
      ])
    }
  })

  test.each([
    [{ 'own/cap.str2_pc/cap.gcmesh_pc': null }, `error asm/missing-file ${PATCH}:4`],
    [{ 'own/cap.str2_pc/cap.rig_pc': 'x' }, `error asm/unlisted-file ${PATCH}:2`],
    [{ 'own/hat.str2_pc/a.bin': 'x' }, 'error asm/unlisted-container own/hat.str2_pc/a.bin:undefined'],
    [{ 'data/items.asm_pc': null, 'data/other': '' }, `error asm/no-base ${PATCH}:undefined`],
    [{ [PATCH]: listing('cap').replace('"peg"', '"pig"') }, `error asm/unknown-type ${PATCH}:3`],
    [{ [PATCH]: listing('cap').replace('Type=', 'Flag="1" Type=') }, `error asm/bad-source ${PATCH}:2`],
    [{ 'own/items.asm_pc.z.patch.xml': listing('cap', 'hat') }, 'error asm/conflict own/items.asm_pc.z.patch.xml:2'],
  ])('reports %j', async (files, finding) => {
    expect(brief(await clothing(files).build())).toEqual([finding])
  })

  test('compresses each file of an archive, but never a container', async () => {
    const text = 'row '.repeat(5000)
    const mod = clothing({ 'plain/a.txt': text })
    const target = { out: 'm.vpp_pc', settings: { compress: true } }
    expect(brief(await mod.build({ ...target, sources: ['plain'] }))).toEqual([])
    const bytes = mod.bytes('m.vpp_pc')
    expect(bytes.length).toBeLessThan(text.length / 4)
    expect(contents(open(bytes))).toEqual([['a.txt', Buffer.from(text)]])
    expect(inflateSync(bytes.subarray(open(bytes).dataStart)).toString()).toBe(text)
    expect((await mod.build(target)).diagnostics).toMatchObject([{ code: 'archive/not-compressible' }])
  })
})
