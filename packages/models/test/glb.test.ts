import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getBounds, WebIO } from '@gltf-transform/core'
import fc from 'fast-check'
import { validateBytes } from 'gltf-validator'
import { PNG } from 'pngjs'
import { describe, expect, test } from 'vitest'
import { modelToGlb } from '../src/library.ts'
import { BLADE, MEADOW } from './packets.ts'
import { hasSamples, SAMPLES, sampleRows } from './samples.ts'
import { beside, compiled, mdl, node, square, tga } from './support.ts'

/** It must pass the Khronos validator with no error or warning. */
async function validGlb(content, name, surroundings = beside()) {
  const glb = await modelToGlb(Buffer.from(content), name, surroundings)
  const { issues } = await validateBytes(glb, { maxIssues: 0, ignoredIssues: ['UNUSED_OBJECT', 'NODE_EMPTY'] })
  expect(issues.messages.filter(({ severity }) => severity <= 1)).toEqual([])
  return glb
}

async function convert(...args) {
  const root = (await new WebIO().readBinary(await validGlb(...args))).getRoot()
  const named = (name) => root.listNodes().find((found) => found.getName() === name)
  const primitives = (name) => named(name).getMesh().listPrimitives()
  return { root, named, primitives, material: (name) => primitives(name)[0].getMaterial() }
}

const near = (values) => values.map((value) => expect.closeTo(value, 4))

const ARM = `${mdl('arm', [
  node('dummy', 'upper', 'arm', 'position 0 0 1', 'orientation 0 0 2 1.5707963', 'scale 2'),
  node('dummy', 'lower', 'UPPER', 'position 1 0 0'),
  node('trimesh', 'plate', 'lower', 'bitmap Iron', ...square(1)),
  node('trimesh', 'shadow', 'lower', 'render 0', ...square(1)),
  node(
    'skin',
    'sleeve',
    'upper',
    ...square(1),
    'weights 4',
    'upper 1',
    'lower 1 upper 3',
    'gone 1',
    'lower .5 lower .5',
  ),
])}newanim wave arm
${node('dummy', 'lower', 'upper', 'orientationkey', '0 0 0 0 0', '1 0 0 1 3.1415927', '1 0 0 1 0', 'endlist', 'positionkey 3')}
doneanim wave arm
newanim glow arm
doneanim glow arm
`
const IMP = compiled('imp', 'NULL', [{ name: 'wing', texture: 'iron', angle: Math.PI / 2 }])

test('nodes keep their places, with Y up', async () => {
  const { named, material } = await convert(ARM, 'arm.mdl')
  expect(named('lower').getWorldTranslation()).toEqual(near([0, 1, -2]))
  expect(getBounds(named('plate'))).toEqual({ min: near([-2, 1, -4]), max: near([0, 1, -2]) })
  expect([material('plate').getAlpha(), material('shadow').getAlpha()]).toEqual([1, 0])
})

test('a compiled model gives its meshes', async () => {
  const { named } = await convert(IMP, 'imp.mdl')
  expect(getBounds(named('wing'))).toEqual({ min: near([-2, 0, -1]), max: near([0, 0, 0]) })
})

test('a skin follows its bones, and rests where the model has it', async () => {
  const { named, primitives } = await convert(ARM, 'arm.mdl')
  const skin = named('sleeve skin').getSkin()
  const [joints, weights] = ['JOINTS_0', 'WEIGHTS_0'].map((name) => primitives('sleeve skin')[0].getAttribute(name))
  const shares = [0, 1, 2, 3].map((vertex) =>
    weights
      .getElement(vertex, [])
      .flatMap((weight, slot) =>
        weight ? `${skin.listJoints()[joints.getElement(vertex, [])[slot]].getName()} ${weight}` : [],
      ),
  )
  expect(shares).toEqual([['upper 1'], ['upper 0.75', 'lower 0.25'], ['sleeve 1'], ['lower 1']])
  expect(getBounds(named('sleeve skin'))).toEqual({ min: near([-2, 1, -2]), max: near([0, 1, 0]) })
  for (const [index, joint] of skin.listJoints().entries()) {
    const [a, b] = [joint.getWorldMatrix(), skin.getInverseBindMatrices().getElement(index, [])]
    const product = a.map((_, at) => [0, 1, 2, 3].reduce((sum, k) => sum + a[k * 4 + (at % 4)] * b[(at & 12) + k], 0))
    expect(product).toEqual(near(a.map((_, at) => (at % 5 === 0 ? 1 : 0))))
  }
})

test('animations that move nodes are kept', async () => {
  const [wave, ...others] = (await convert(ARM, 'arm.mdl')).root.listAnimations()
  expect([wave.getName(), others, wave.listChannels().map((one) => one.getTargetNode().getName())]).toEqual([
    'wave',
    [],
    ['lower'],
  ])
  expect([...wave.listSamplers()[0].getOutput().getArray()]).toEqual(near([0, 0, 0, 1, 0, 0, 1, 0]))
})

test('a texture is embedded, and each vertex keeps its texel', async () => {
  const { material, primitives } = await convert(
    ARM,
    'arm.mdl',
    beside({ 'iron.tga': tga([[[255, 0, 0]], [[0, 0, 255]]]) }),
  )
  const { data } = PNG.sync.read(Buffer.from(material('plate').getBaseColorTexture().getImage()))
  expect([...data]).toEqual([0, 0, 255, 255, 255, 0, 0, 255])
  expect(primitives('plate')[0].getAttribute('TEXCOORD_0').getElement(0, [])).toEqual([0, 1])
})

test('a damaged texture or walkmesh is named, and the rest is converted', async () => {
  const files = beside({ 'iron.dds': 'DDS ', 'arm.pwk': node('trimesh', 'wg', 'arm_pwk', 'verts 2', '0 0 0') })
  await validGlb(ARM, 'arm.mdl', files)
  expect(files.said).toMatchObject([
    { severity: 'warning', code: 'mdl/bad-mesh', file: 'arm.pwk', line: 3 },
    { severity: 'warning', code: 'texture/truncated', file: 'iron.dds' },
  ])
})

test('a walkmesh with nothing to walk on gets a warning', async () => {
  const files = beside()
  await validGlb('', 'floor.wok', files)
  expect(files.said).toMatchObject([{ severity: 'warning', code: 'mdl/no-walkmesh' }])
})

test('NWN2 meshes, hooks and areas', async () => {
  const { named, material } = await convert(BLADE, 'Blade.MDB')
  expect(named('hp_0').getWorldTranslation()).toEqual(near([0.5, 1, -0.25]))
  expect(named('hp_0').getRotation()).toEqual(near([0, 0, Math.SQRT1_2, Math.SQRT1_2]))
  const alphas = ['blade', 'blade_L01', 'blade_C2', 'blade_W'].map((name) => material(name).getAlpha())
  expect(alphas).toEqual([1, 0, 0, 0.5])
  const area = await convert(MEADOW, 'meadow.trx')
  expect(area.root.listMaterials().map((found) => found.getName())).toEqual(['drawn', 'water', 'walkable'])
})

const mesh = (...lines) => mdl('a', [node('trimesh', 'm', 'a', ...lines)])

test.each([
  ['no node with a mesh', mdl('a')],
  ['a ring of parents', mdl('a', [node('dummy', 'b', 'c'), node('dummy', 'c', 'b'), node('dummy', 'd', 'd')])],
  ['a face with no area', mesh('verts 1', '0 0 0', 'faces 1', '0 0 0 1 0 0 0 1')],
  [
    'texture coordinates that are no numbers',
    mesh(...square(1)).replace('1 1 0\n0 1 0\nfaces', '1.#QNAN -1.#IND 0\nnan 1 0\nfaces'),
  ],
  ['a turn that is no number', mesh('orientation -1.#IND 1.#QNAN 5e+23 0', ...square(1))],
  ['a skin of no size', mdl('a', [node('skin', 'm', 'a', 'scale 0', ...square(1), 'weights 1', 'm 1')])],
])('a model with %s is valid', async (_, text) => {
  expect((await convert(text, 'a.mdl')).named('a')).toBeDefined()
})

test.each([
  ['CRLF', ARM.replaceAll('\n', '\r\n')],
  ['CR', ARM.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${ARM}`, 'utf16le')],
  ['comments, tabs and blank lines', ARM.replaceAll('\n', ' # note\n\n  # 1 2 3\n\t')],
])('a model saved with %s gives the same bytes', async (_, saved) => {
  expect(await modelToGlb(Buffer.from(saved), 'arm.mdl')).toEqual(await modelToGlb(Buffer.from(ARM), 'arm.mdl'))
})

test.each([
  ['mdl/bad-mesh', 9, /promises 3 rows, and 1 follow/, mesh('verts 3', '0 0 0', 'faces 0')],
  ['mdl/bad-mesh', 12, /names vertex 1, and there are 1/, mesh('verts 1', '0 0 0', 'faces 1', '0 0 1 1 0 0 0 1')],
  ['mdl/too-large', 9, /the limit is 250000/, mesh('faces 250001')],
  ['mdl/bad-number', 10, /"0,5" will not do/, mesh('verts 1', '0,5 0 0')],
  ['mdl/bad-number', 9, /"position" needs 3 numbers/, mesh('position 1 2')],
  ['mdl/bad-number', 9, /"1e39"/, mesh('position 1 2 1e39')],
  [
    'mdl/too-large',
    undefined,
    /scale of "c"/,
    mdl('a', [node('dummy', 'b', 'a', 'scale 1e8'), node('dummy', 'c', 'b', 'scale 1e8')]),
  ],
  ['mdl/too-large', undefined, /20001 nodes/, mdl('a', Array(20_000).fill(node('dummy', 'b', 'a')))],
])('%s at line %s: %s', async (code, line, message, text) => {
  const error = await modelToGlb(Buffer.from(text), 'a.mdl').catch((thrown) => thrown)
  expect([error.code, error.line, error.message]).toEqual([code, line, expect.stringMatching(message)])
})

test('a damaged file is refused, or else gives valid glTF', async () => {
  const files = fc.constantFrom([ARM, 'a.mdl'], [IMP, 'a.mdl'], [BLADE, 'a.mdb'], [MEADOW, 'a.trx'])
  const damage = fc.array(fc.tuple(fc.noBias(fc.nat(5000)), fc.nat(255)), { minLength: 1, maxLength: 6 })
  let converted = 0
  const property = fc.asyncProperty(files, damage, async ([content, name], changes) => {
    const bytes = Buffer.from(content)
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte
    try {
      await validGlb(bytes, name)
      converted++
    } catch (error) {
      if (!error.isInputError) throw error
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 300 })
  expect(converted).toBeGreaterThan(60)
})

describe.skipIf(!hasSamples)('real files (skipped when there is no ../shared/samples)', () => {
  const read = (file) => readFileSync(join(SAMPLES, file))
  const walkmeshes = () =>
    beside(
      Object.fromEntries(
        readdirSync(join(SAMPLES, 'walkmesh')).map((name) => [name.toLowerCase(), read(`walkmesh/${name}`)]),
      ),
    )

  test.each(sampleRows(/^(mdl-|walkmesh|nwn2\/)/).map(([file]) => file))('%s', async (file) => {
    const files = walkmeshes()
    await validGlb(read(file), file, files)
    expect(files.said.filter(({ severity }) => severity !== 'info')).toEqual([])
  })

  test('the two forms of one model agree', async () => {
    const both = (name) => Promise.all(['ascii', 'binary'].map((form) => convert(read(`mdl-${form}/${name}`), name)))
    const torches = await both('it_torch_000.mdl')
    const { min, max } = getBounds(torches[0].root.getDefaultScene())
    expect(getBounds(torches[1].root.getDefaultScene())).toEqual({ min: near(min), max: near(max) })
    const [text, binary] = (await both('a_ba_casts.mdl')).map(({ root }) => {
      const [channel] = root.listAnimations()[0].listChannels()
      return [channel.getTargetNode().getName(), [...channel.getSampler().getOutput().getArray()]]
    })
    expect(binary).toEqual([text[0], near(text[1])])
  })
})
