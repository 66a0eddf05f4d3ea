import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { PNG } from 'pngjs'
import { describe, expect, test } from 'vitest'
import { modelToPng } from '../src/library.ts'
import { Camera } from '../src/picture/camera.ts'
import { strokesOf } from '../src/picture/canvas.ts'
import { MARK_STYLES } from '../src/picture/markers.ts'
import { stageOf } from '../src/picture/stage.ts'
import { readScene } from '../src/scene/read-scene.ts'
import { BLADE, MEADOW } from './packets.ts'
import { hasSamples, SAMPLES } from './samples.ts'
import { beside, mdl, node, square, tga } from './support.ts'

const stage = (content, name, files) => stageOf(readScene(Buffer.from(content), name, beside(files)))

/** Gives the colour at a point of the model, in the view from above. */
async function fromAbove(content, name, files = {}) {
  const { data, width } = PNG.sync.read(Buffer.from(await modelToPng(Buffer.from(content), name, beside(files))))
  const [size, top] = name.endsWith('.trx') ? [[900, 900], 0] : [[680, 560], 560]
  const camera = new Camera([0, 0, 1], stage(content, name, files).bounds, size, 44)
  return (x, y) => {
    const [across, down] = camera.point([x, y, 0]).map(Math.round)
    return [...data.subarray(((top + down) * width + across) * 4).subarray(0, 3)]
  }
}

const hue = ([red, green, blue]) =>
  Math.max(red, green, blue) - Math.min(red, green, blue) < 30
    ? 'grey'
    : ['red', 'green', 'blue'][[red, green, blue].indexOf(Math.max(red, green, blue))]
const dotOf = (mark) => MARK_STYLES[mark].color.map((value) => expect.closeTo(value * 255, -0.5))

const crate = (...nodes) =>
  mdl('plc_crate', [node('trimesh', 'lid', 'plc_crate', 'bitmap wood', ...square(4)), ...nodes])
const dummy = (name, position, parent = 'plc_crate') => node('dummy', name, parent, `position ${position}`)
const PWK = [node('trimesh', 'wg', 'x', ...square(1)), dummy('box_pwk_use01', '2 -1 0', 'x')].join('\n')

test("a placeable's nodes and walkmesh are where the files put them", async () => {
  const text = crate(dummy('arm', '1 1 0'), dummy('crate_impact', '2 2 1', 'arm'), dummy('box_hand', '1 3 0'))
  const at = await fromAbove(text, 'plc_crate.mdl', { 'plc_crate.pwk': PWK })
  expect([at(3, 3), at(1, 3), at(2, -1)]).toEqual(['special', 'faulty', 'use'].map(dotOf))
  expect([at(0.7, 0.3), at(3.3, 0.7)].map(hue)).toEqual(['red', 'grey'])
  expect([at(3.3, 0.7)[0] < 240, at(-0.7, 0.7)]).toEqual([true, [255, 255, 255]])
})

test('a texture is the right way up, and its alpha makes holes', async () => {
  const wood = tga([
    [
      [200, 0, 0],
      [0, 200, 0],
    ],
    [
      [0, 0, 200],
      [200, 0, 0, 0],
    ],
  ])
  const at = await fromAbove(crate(), 'plc_crate.mdl', { 'wood.tga': wood })
  expect([at(1.2, 0.7), at(3.2, 0.7), at(1.2, 3.2), at(3.2, 3.2)].map(hue)).toEqual(['red', 'green', 'blue', 'grey'])
})

test('the nearer face wins, whichever comes first', async () => {
  const sheet = (name, z) => node('trimesh', name, 'a', `bitmap ${name}`, `position 0 0 ${z}`, ...square(1))
  const files = { 'high.tga': tga([[[0, 0, 200]]]), 'low.tga': tga([[[200, 0, 0]]]) }
  const at = await fromAbove(mdl('a', [sheet('high', 1), sheet('low', 0)]), 'a.mdl', files)
  expect(hue(at(0.7, 0.3))).toBe('blue')
})

test("a tile's floor comes from its .wok, or else from its aabb node", async () => {
  const tile = mdl('t', [node('aabb', 'floor', 't', ...square(10, [4, 7]))])
  const at = await fromAbove(tile, 't.mdl')
  expect([at(7, 3), at(3, 7)].map(hue)).toEqual(['green', 'red'])
  const wok = `beginwalkmeshgeom t\n${node('aabb', 'floor', 't', ...square(10, [7, 7]))}\nendwalkmeshgeom t`
  expect(stage(tile, 't.mdl', { 't.wok': wok }).meshes.map(({ purpose }) => purpose)).toEqual(['blocked'])
})

test("a door's walkmesh tells open from closed", () => {
  const dwk = ['closed', 'open1'].map((state) => node('trimesh', `01_DWK_wg_${state}`, 'x', ...square(1))).join('\n')
  expect(stage(dwk, 'door.dwk').meshes.map(({ purpose }) => purpose)).toEqual(['blocked', 'opened'])
})

test("NWN2's hooks and water are marked", async () => {
  expect((await fromAbove(BLADE, 'blade.mdb'))(0.5, 0.25)).toEqual(dotOf('special'))
  expect(hue((await fromAbove(MEADOW, 'meadow.trx'))(0.3, 0.3))).toBe('blue')
})

test('a node a little way off widens the view, and one far off does not', () => {
  const top = (z) => stage(crate(dummy('crate_impact', `0 0 ${z}`)), 'plc_crate.mdl').bounds.high[2]
  expect([top(8), top(500)]).toEqual([8, 0])
})

test('every letter and digit has a shape of its own', () => {
  const letters = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index)).filter((one) =>
    /[\w.?-]/.test(one),
  )
  expect(new Set(letters.map((letter) => JSON.stringify(strokesOf(letter)))).size).toBe(letters.length)
})

test('faces that would take long to draw are refused', async () => {
  const faces = Array.from({ length: 2000 }, () => '0 1 2 1 0 0 0 1')
  const text = mdl('a', [node('trimesh', 'm', 'a', 'verts 3', '0 0 0', '0 0 1', '1 0 0', 'faces 2000', ...faces)])
  await expect(modelToPng(Buffer.from(text), 'a.mdl')).rejects.toMatchObject({ code: 'mdl/too-large' })
})

test('convert finds a walkmesh beside the model in any case, and textures in the game data', async () => {
  const wood = tga([[[200, 0, 0]]])
  const rig = project({
    'src/PLC_Crate.mdl': crate(),
    'src/plc_crate.PWK': PWK,
    'art/Wood.tga': wood,
    'cut.mdb': BLADE.subarray(0, 99),
  })
  expect(rig.json('convert', 'src/PLC_Crate.mdl', 'crate.png', '--game-data', 'art')).toMatchObject({
    status: 0,
    diagnostics: [],
  })
  const expected = await modelToPng(
    Buffer.from(crate()),
    'plc_crate.mdl',
    beside({ 'plc_crate.pwk': PWK, 'wood.tga': wood }),
  )
  expect(rig.read('crate.png').equals(expected)).toBe(true)
  expect(rig.json('convert', 'src/PLC_Crate.mdl', 'crate.glb').diagnostics).toMatchObject([
    { severity: 'info', code: 'texture/not-found' },
  ])
  expect(rig.json('convert', 'cut.mdb', 'cut.png')).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'mdb/truncated', file: 'cut.mdb' }],
  })
  expect(rig.list('.')).not.toContain('cut.png')
})

describe.skipIf(!hasSamples)('real files (skipped when there is no ../shared/samples)', () => {
  test.each(['mdl-binary/c_aribeth.mdl', 'mdl-ascii/c_satyr.mdl'])('%s has its head above its hands', (file) => {
    const { markers, body } = stage(readFileSync(join(SAMPLES, file)), file)
    const height = (name) => markers.find((marker) => marker.name.toLowerCase() === name).position[2]
    expect(Math.abs(height('head') - body.high[2])).toBeLessThan(0.5)
    expect(height('head') - height('rhand')).toBeGreaterThan(0.5)
  })
})
