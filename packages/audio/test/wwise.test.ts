import { makeWem } from '@modbuild/tools/wem'
import { describe, expect, test } from 'vitest'
import { describeBank, describeSound, openSound, wemToOgg } from '../src/library.ts'
import { decode, encode, ffmpeg, ffmpegSamples, format, largestDifference, needing, number, riff, wave } from './rig.ts'

const LENGTH = 23456
const ogg = await encode(wave(LENGTH, 2), 'ogg')
const expected = (await decode(ogg)).samples

const VARIANTS = [
  [0x28, 'full'],
  [0x2c, 'full'],
  ...[0x32, 0x34].flatMap((vorb) => ['full', 'inline', 'external'].map((books) => [vorb, books])),
  [0x2a, 'external'],
  [0x2a, 'inline'],
  [undefined, 'external'],
].flatMap(([vorb, books]) => [false, true].map((isBigEndian) => ({ vorb, books, isBigEndian })))

describe('a constructed Wwise file', () => {
  test.for(VARIANTS)('with vorb $vorb, $books codebooks, big-endian $isBigEndian', async (variant) => {
    const { wem, library } = makeWem(ogg, { ...variant, loop: [100, 19999] })
    const facts = { channels: 2, sampleRate: 44100, samples: LENGTH, loop: { start: 100, end: 20000 }, warnings: [] }
    expect(await describeSound(wem)).toMatchObject({ ...facts, format: 'wwise', codebooks: variant.books })
    const options = { codebooks: variant.books === 'external' ? library : undefined }
    expect(largestDifference((await decode(wem, options)).samples, expected)).toBe(0)
    const { bytes } = await wemToOgg(wem, options)
    expect(await describeSound(bytes)).toMatchObject({ ...facts, format: 'ogg' })
    expect(largestDifference((await decode(bytes)).samples, expected)).toBe(0)
  })

  test('with blocks of one size has standard packets', async () => {
    const slow = await encode(wave(9000, 1, 8000), 'ogg')
    expect(slow[56] >> 4).toBe(slow[56] & 15)
    const { wem, library } = makeWem(slow)
    expect(largestDifference((await decode(wem, { codebooks: library })).samples, (await decode(slow)).samples)).toBe(0)
  })

  test('whose loop ends at 0 loops to its end', async () => {
    expect((await describeSound(makeWem(ogg, { loop: [7, 0] }).wem)).loop).toEqual({ start: 7, end: LENGTH })
  })

  test('picks its library, and says so if it has none', async () => {
    const { wem, library } = makeWem(ogg)
    const other = makeWem(await encode(wave(3000, 1, 8000), 'ogg')).library
    const junk = Buffer.from('Not a library at all')
    expect(largestDifference((await decode(wem, { codebooks: [junk, other, library] })).samples, expected)).toBe(0)
    await expect(openSound(wem, { codebooks: other })).rejects.toMatchObject({ code: 'sound/wrong-codebooks' })
    await expect(openSound(wem, { codebooks: junk })).rejects.toThrow('what was given is not one')
    await expect(openSound(wem)).rejects.toMatchObject({
      code: 'sound/no-codebooks',
      hint: expect.stringContaining('--codebooks'),
    })
  })

  test('that is cut short gives its whole packets', async () => {
    const { wem, library } = makeWem(ogg)
    const cut = wem.subarray(0, wem.length >> 1)
    const { samples, samplesPresent, truncated } = await describeSound(cut)
    const decoded = await decode(cut, { codebooks: library })
    expect([samples, truncated, decoded.length, decoded.codes]).toEqual([
      LENGTH,
      true,
      samplesPresent,
      ['sound/truncated'],
    ])
    expect(samplesPresent).toBeGreaterThan(LENGTH / 4)
    expect(largestDifference(decoded.samples, expected.subarray(0, samplesPresent * 2))).toBe(0)
  })

  test.for([false, true])('in a bank, big-endian %s', async (isBigEndian) => {
    const { wem } = makeWem(ogg, { vorb: 0x34, books: 'inline', isBigEndian })
    const numbers = (...values) => Buffer.concat(values.map((value) => number(value, 4, isBigEndian)))
    const bank = riff(
      [
        ['BKHD', numbers(48, 1)],
        ['DIDX', numbers(7, 0, 16, 4000000000, 16, wem.length)],
        ['DATA', Buffer.concat([Buffer.alloc(16), wem])],
      ],
      isBigEndian,
    ).subarray(12)
    expect(await describeBank(bank)).toMatchObject({
      version: 48,
      sounds: [
        { id: 7, warnings: [{ code: 'sound/unknown' }] },
        { id: 4000000000, samples: LENGTH },
      ],
    })
    expect(largestDifference((await decode(bank, { id: 4000000000 })).samples, expected)).toBe(0)
    await expect(openSound(bank)).rejects.toMatchObject({
      code: 'sound/which',
      hint: expect.stringContaining('7, 4000000000'),
    })
    await expect(openSound(bank, { id: 8 })).rejects.toThrow('no sound 8')
  })

  test.for([
    [0x0002, 'wwise-adpcm'],
    [0x0161, 'xwma'],
    [0x0166, 'xma2'],
    [0x3040, 'opus'],
    [0x8311, 'pt-adpcm'],
  ])('in the codec %i is named, and not decoded', async ([tag, codec]) => {
    const file = riff([
      ['fmt ', format({ tag, channels: 2 })],
      ['data', Buffer.alloc(64)],
    ])
    expect(await describeSound(file)).toMatchObject({ codec, channels: 2, sampleRate: 44100, samples: undefined })
    await expect(openSound(file)).rejects.toMatchObject({
      code: 'sound/unsupported',
      message: expect.stringContaining(codec),
    })
  })
})

needing(['ffmpeg'], 'six channels', () => {
  test('go through Wwise and come out as the same Ogg', async () => {
    const six = ffmpeg(wave(9000, 6), 'wav', 'ogg', '-c:a', 'libvorbis')
    const { wem, library } = makeWem(six)
    const { bytes } = await wemToOgg(wem, { codebooks: library })
    const { samples } = await decode(six)
    expect(largestDifference(samples, ffmpegSamples(bytes, 'ogg'))).toBeLessThanOrEqual(1)
  })
})
