import { spawnSync } from 'node:child_process'
import { tempFolder } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { flipped } from '../src/images/image.ts'
import { decodeDds, decodePlt, decodeTga } from '../src/images/textures.ts'
import { tga } from './support.ts'

const [WIDTH, HEIGHT] = [16, 8]
const noise = (size) => Buffer.from(fc.sample(fc.noBias(fc.nat(255)), { seed: 1, numRuns: size }))
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer)

/** `format` is a name, or the bits of a pixel. */
function dds(format) {
  const header = Buffer.alloc(128)
  header.write('DDS ')
  words(124, 0x1007, HEIGHT, WIDTH).copy(header, 4)
  const masks = [0xff0000, 0xff00, 0xff, format === 32 ? 0xff000000 : 0]
  if (typeof format === 'string') Buffer.concat([words(32, 4), Buffer.from(format)]).copy(header, 76)
  else words(32, format === 32 ? 0x41 : 0x40, 0, format, ...masks).copy(header, 76)
  return Buffer.concat([header, noise(WIDTH * HEIGHT * 4)])
}

const PLT = Buffer.concat([Buffer.from('PLT V1  '), words(10, 0, 2, 1), Buffer.of(7, 3, 200, 0)])

test("BioWare's DDS holds the same blocks as the standard one", () => {
  for (const [channels, format] of [
    [3, 'DXT1'],
    [4, 'DXT5'],
  ]) {
    const own = Buffer.concat([words(WIDTH, HEIGHT, channels, 0, 0), dds(format).subarray(128)])
    expect(decodeDds(own)).toEqual(decodeDds(dds(format)))
  }
})

test('a PLT is read as grey', () => {
  expect([...decodePlt(PLT).pixels]).toEqual([7, 7, 7, 255, 200, 200, 200, 255])
})

test('a damaged image is read or refused, and never asks for much memory', () => {
  const files = fc.constantFrom(
    [decodeDds, dds('DXT5')],
    [decodeDds, dds(24)],
    [decodePlt, PLT],
    [decodeTga, tga([[[1, 2, 3]]])],
  )
  const damage = fc.array(fc.tuple(fc.nat(110), fc.nat(255)), { maxLength: 4 })
  const property = fc.property(files, damage, fc.nat(700), ([decode, content], changes, size) => {
    const bytes = Buffer.from(content)
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte
    try {
      return decode(bytes.subarray(0, size)).pixels.length <= 512 * size
    } catch (error) {
      return error.isInputError === true
    }
  })
  fc.assert(property, { seed: 1, numRuns: 1000 })
})

/** From one file to another, whose names choose the formats. */
function ffmpeg(content, before, from, after, to) {
  const folder = tempFolder({ [from]: content })
  spawnSync('ffmpeg', [...before, '-i', from, ...after, to], { cwd: folder.root })
  return folder.read(to)
}
const RAW = ['-f', 'rawvideo', '-pix_fmt', 'rgba']

describe.skipIf(spawnSync('ffmpeg', ['-version']).status !== 0)(
  'beside FFmpeg (skipped when it is not installed)',
  () => {
    const distance = (ours, theirs) => {
      expect(theirs).toHaveLength(ours.length)
      return Math.max(...ours.map((value, at) => Math.abs(value - theirs[at])))
    }

    test.each(['DXT1', 'DXT3', 'DXT5', 24, 32])('DDS in %s', (format) => {
      const { pixels } = decodeDds(dds(format))
      const theirs = ffmpeg(dds(format), [], 'a.dds', RAW, 'a.raw')
      // FFmpeg makes DXT1's clear pixels black instead.
      const solid = format === 'DXT1' ? (bytes) => bytes.filter((_, at) => at % 4 < 3) : (bytes) => bytes
      expect(distance(solid(pixels), solid(theirs))).toBeLessThanOrEqual(1)
    })

    test.each([
      ['bgra', '0'],
      ['bgra', '1'],
      ['bgr24', '1'],
      ['gray', '1'],
    ])('TGA in %s, packed: %s', (format, packed) => {
      const source = noise(WIDTH * HEIGHT * 4).fill(9, 40, 400)
      const size = ['-s', `${WIDTH}x${HEIGHT}`]
      const file = ffmpeg(source, [...RAW, ...size], 'a.raw', ['-pix_fmt', format, '-rle', packed], 'a.tga')
      expect(file[2] > 8).toBe(packed === '1')
      const theirs = ffmpeg(file, [], 'a.tga', RAW, 'a.raw')
      expect(distance(flipped(decodeTga(file)).pixels, theirs)).toBe(0)
    })
  },
)
