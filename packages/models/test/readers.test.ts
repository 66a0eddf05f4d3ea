import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { describeModel, readModel } from '../src/read.ts'
import { hasSamples, SAMPLES, sampleRows } from './samples.ts'
import { compiled, mdl, node } from './support.ts'

const facts = (content, extension = 'mdl') => describeModel(readModel(Buffer.from(content), extension), extension)

const LAMP = `# A lamp\n${mdl(
  'lamp',
  [
    node('Skin', 'post', 'lamp', '  BITMAP iron # rusty', 'weights 2', 'parent 1', 'bitmap 1', 'verts 1', '0 0 5e-007'),
    node('light', 'glow', 'post', 'texturenames 1', 'flare'),
    node('trimesh', 'shade', 'post', 'render 0', 'bitmap unseen'),
    node('emitter', 'sparks', 'post', 'texture Null', 'chunkName ember'),
  ],
  'Pole',
)}newanim on lamp\n${node('dummy', 'lamp', 'NULL', 'positionkey', '0 0 0 0', 'endlist')}\ndoneanim on lamp\n`

const BINARY = compiled('imp', 'a_ba', [{ name: 'head', texture: 'skin', angle: 1 }])

test('an ASCII model gives what the game would load', () => {
  const read = facts(LAMP)
  expect(read).toMatchObject({ supermodel: 'Pole', animations: ['on'], textures: ['iron', 'flare'], models: ['ember'] })
  expect(read.nodes.map(({ parent }) => parent)).toEqual([null, 'lamp', 'post', 'post', 'post'])
})

test.each([
  ['CRLF', LAMP.replaceAll('\n', '\r\n')],
  ['CR', LAMP.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${LAMP}`, 'utf16le')],
  ['a code page', Buffer.from(`# \xa9\n${LAMP}`, 'latin1')],
])('it reads the same with %s', (_, saved) => {
  expect(facts(saved)).toEqual(facts(LAMP))
})

test('a compiled model gives the same facts', () => {
  expect(facts(BINARY)).toMatchObject({
    name: 'imp',
    classification: 'character',
    supermodel: 'a_ba',
    textures: ['skin'],
  })
  expect(readModel(BINARY, 'mdl').nodes[1].rotation).toBeCloseTo(1)
})

const looped = Buffer.from(BINARY)
looped.writeUInt32LE(0x100, 12 + BINARY.readUInt32LE(4) - 4)

test.each([
  ['mdl/not-a-model', 'Some notes'],
  ['mdl/not-a-model', 'BWM V1.0'],
  ['mdl/not-a-model', Buffer.from(BINARY).fill(0, 12)],
  ['mdl/bad-node', LAMP.slice(0, LAMP.indexOf('weights'))],
  ['mdl/bad-node', LAMP.replace('endnode', '')],
  ['mdl/bad-node', looped],
  ['mdl/truncated', BINARY.subarray(0, -1)],
  ['text/merge-conflict', `<<<<<<< ours\n${LAMP}`],
])('%s (case %#)', (code, content) => {
  expect(() => facts(content)).toThrow(expect.objectContaining({ code }))
})

test('a damaged file is read or refused, and never crashes the reader', () => {
  const damage = fc.array(fc.tuple(fc.nat(1600), fc.nat(255)), { maxLength: 40, size: 'max' })
  fc.assert(
    fc.property(fc.constantFrom(BINARY, LAMP), damage, (content, changes) => {
      const bytes = Buffer.from(content)
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte
      try {
        return Array.isArray(facts(bytes).nodes)
      } catch (error) {
        return error.isInputError === true
      }
    }),
    { seed: 1, numRuns: 1500 },
  )
})

describe.skipIf(!hasSamples)('real files (skipped when there is no ../shared/samples)', () => {
  const rows = sampleRows(/^(mdl-|walkmesh)/)

  test.each(rows)('%s', (file, ...cells) => {
    const read = facts(readFileSync(join(SAMPLES, file)), basename(file).slice(-3))
    expect(read.nodes).toHaveLength(Number(cells[3] ?? cells[0]))
    if (read.format !== 'mdl') return
    expect([read.name, read.animations.length]).toEqual([cells[0], Number(cells[4])])
    expect(read.supermodel ?? '').toBe(cells[2].replace(/^null$/i, ''))
  })
})
