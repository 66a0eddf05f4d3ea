import { hash } from 'node:crypto'
import { WebIO } from '@gltf-transform/core'
import { isInputError } from '@modbuild/contract'
import { project } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { validateBytes } from 'gltf-validator'
import { PNG } from 'pngjs'
import { expect, test } from 'vitest'
import { expandOodle1 } from '../src/gr2/oodle1.ts'
import { modelToGlb, modelToPng, readGr2 } from '../src/library.ts'
import { numberedBones } from '../src/nwn2/skins.ts'
import { gr2, packOodle1 } from './granny.ts'
import { boundSkin, packetFile } from './packets.ts'
import { beside } from './support.ts'

const BONES = [
  ['c_wolf', -1, 0, 0, 1],
  ['ap_torso', 0, 0, 0.5, 1],
  ['Ribcage', 0, 0, 1, 1],
  ['f_jaw', 2, 0, 1.5, 1],
  ['Head', 2, 0.25, 2, 1.5],
]
const WOLF = gr2({ skeletons: { Box01: [['Box01', -1, 0, 0, 0]], c_wolf: BONES } })
const RUN = gr2({ animations: { run: { seconds: 1.5, skeleton: 'c_wolf', bones: ['c_wolf', 'Head'] } } })
const body = (...bones) => packetFile(boundSkin('c_wolf_body', 'C_Wolf', bones))

test('what is compressed expands to the same bytes', () => {
  const run = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 12 }), fc.integer({ min: 1, max: 90 }))
  fc.assert(
    fc.property(fc.array(run, { minLength: 1, maxLength: 20 }), fc.nat(), fc.nat(), (runs, a, b) => {
      const bytes = Buffer.concat(runs.flatMap(([piece, times]) => Array(times).fill(piece)))
      const ends = [...[a, b].map((end) => end % bytes.length).sort((x, y) => x - y), bytes.length]
      expect(bytes.equals(expandOodle1(packOodle1(bytes, ends), ends))).toBe(true)
    }),
    { seed: 1, numRuns: 60 },
  )
})

// The writer shares its models with the reader, so a round trip cannot show that they are right. The hash is that of
// data which nwn2mdk also expands to these bytes. It is long enough for the models to forget symbols.
test('a long stream has the code that another reader accepts', () => {
  let seed = 1
  const next = () => (seed = (seed * 48271) % 0x7fffffff)
  const bytes = Buffer.from(Array.from({ length: 40_000 }, () => next() % (1 + (next() % 250))))
  const ends = [100, 100, bytes.length]
  const packed = packOodle1(bytes, ends)
  expect(hash('sha1', packed)).toBe('aa339f2284220c949b9d3f3bf6ba1c10b821d59d')
  expect(bytes.equals(expandOodle1(packed, ends))).toBe(true)
})

test.each([true, false])('bones are read with their places in metres (compressed: %s)', (isCompressed) => {
  const file = readGr2(gr2({ skeletons: { c_wolf: BONES }, isCompressed }), 'a.gr2')
  expect(file).toMatchObject({ isCompressed, isIntact: true, animations: [] })
  const read = file.skeletons[0].bones.map(({ name, parent = -1, position }) => [
    name,
    parent,
    ...position.map((v) => v + 0),
  ])
  expect(read).toEqual(BONES)
})

test('the numbers of a skin pass over attachment points and the face, and the ribcage comes last', () => {
  const skeleton = readGr2(WOLF, 'a.gr2').skeletons[1]
  const names = (forHead) => numberedBones(skeleton, forHead).map((index) => BONES[index][0])
  expect(names(false)).toEqual(['c_wolf', 'Head', 'Ribcage'])
  expect(names(true)).toEqual(['f_jaw', 'Head', 'Ribcage'])
})

const patched = (at, value) => {
  const bytes = Buffer.from(WOLF)
  bytes.writeUInt32LE(value, at)
  return bytes
}

test.each([
  ['gr2/not-nwn2', patched(0, 0)],
  ['gr2/not-nwn2', patched(32, 7)],
  ['gr2/not-nwn2', patched(88, 4)],
  ['gr2/truncated', WOLF.subarray(0, -1)],
  ['gr2/too-large', patched(48, 1e9)],
  ['gr2/too-large', patched(100, 4e9)],
  ['gr2/too-large', patched(120, 1e9)],
  ['gr2/bad-data', patched(100, 1e7)],
  ['gr2/bad-data', patched(64, 1e6)],
  ['gr2/bad-data', gr2({ skeletons: { loop: [['a', 0, 0, 0, 0]] } })],
  ['gr2/bad-data', gr2({ skeletons: { far: [['a', -1, Number.NaN, 0, 0]] } })],
])('case %#: %s', (code, bytes) => {
  expect(() => readGr2(bytes, 'a.gr2')).toThrow(expect.objectContaining({ code, file: 'a.gr2' }))
})

test('a damaged file is refused or has a wrong checksum', () => {
  const files = fc.constantFrom(WOLF, RUN, gr2({ skeletons: { c_wolf: BONES }, isCompressed: false }))
  fc.assert(
    fc.property(files, fc.nat(), fc.integer({ min: 1, max: 255 }), (file, at, flip) => {
      const bytes = Buffer.from(file)
      bytes[88 + (at % (file.length - 88))] ^= flip
      try {
        return !readGr2(bytes, 'a.gr2').isIntact
      } catch (error) {
        return isInputError(error)
      }
    }),
    { seed: 1, numRuns: 400 },
  )
})

test("a model's glTF has the skeleton, and each vertex follows its bone", async () => {
  const glb = await modelToGlb(body(0, 1, 2), 'c_wolf_body.mdb', beside({ 'c_wolf_skel.gr2': WOLF }))
  const { issues } = await validateBytes(glb, { ignoredIssues: ['NODE_EMPTY', 'UNUSED_OBJECT'] })
  expect(issues.messages.filter(({ severity }) => severity <= 1)).toEqual([])
  const root = (await new WebIO().readBinary(glb)).getRoot()
  const joints = root.listSkins()[0].listJoints()
  const slots = root.listMeshes()[0].listPrimitives()[0].getAttribute('JOINTS_0')
  const followed = [0, 1, 2].map((vertex) => joints[slots.getElement(vertex, [])[0]])
  expect(followed.map((joint) => joint.getName())).toEqual(['c_wolf', 'Head', 'Ribcage'])
  expect(followed[1].getParentNode().getName()).toBe('Ribcage')
  expect(followed[1].getWorldTranslation()).toEqual([0.25, 1.5, -2].map((value) => expect.closeTo(value)))
})

test('a picture shows the bones if the skeleton is found, and says so if it is not', async () => {
  const orangeIn = async (surroundings) => {
    const { data } = PNG.sync.read(Buffer.from(await modelToPng(body(0, 1, 2), 'a.mdb', surroundings)))
    let count = 0
    for (let at = 0; at < data.length; at += 4)
      if (data[at] === 204 && data[at + 1] === 84 && data[at + 2] === 0) count++
    return count
  }
  const nothing = beside()
  expect(await orangeIn(beside({ 'c_wolf.gr2': WOLF }))).toBeGreaterThan(200)
  expect([await orangeIn(nothing), nothing.said.map(({ code }) => code)]).toEqual([0, ['gr2/not-found']])
  await expect(modelToPng(RUN, 'run.gr2')).rejects.toMatchObject({ code: 'gr2/no-skeleton' })
})

test("a build holds a model's bones against its skeleton, and inspect lists bones and tracks", () => {
  const mod = project({
    'modbuild.yaml': 'game: nwn2\ntargets:\n  main: { out: main.hak, sources: src }\n',
    'src/c_wolf_body.mdb': body(0, 1, 3),
    'src/C_Wolf_skel.GR2': WOLF,
    'src/run.gr2': RUN,
  })
  expect(mod.json().diagnostics).toMatchObject([
    { code: 'mdb/missing-bone', file: 'src/c_wolf_body.mdb', message: expect.stringMatching(/bone 3,.* only 3 /) },
  ])
  mod.write({ 'src/C_Wolf_skel.GR2': gr2({ skeletons: { c_wolf: [...BONES, ['Tail', 0, 0, -1, 1]] } }) })
  expect(mod.json().diagnostics).toEqual([])
  expect(mod.json('inspect', 'src/C_Wolf_skel.GR2').bones[5]).toEqual({
    name: 'Tail',
    parent: 'c_wolf',
    x: 0,
    y: -1,
    z: 1,
  })
  expect(mod.json('inspect', 'src/run.gr2')).toMatchObject({
    animations: [{ name: 'run', seconds: 1.5 }],
    tracks: [{ bone: 'c_wolf' }, { skeleton: 'c_wolf', bone: 'Head' }],
  })
})
