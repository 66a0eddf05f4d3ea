import { makeWem } from '@modbuild/tools/wem'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { describeSound } from '../src/library.ts'
import { decode, encode, ffmpeg, format, needing, riff, wave } from './rig.ts'

const RUNS = { seed: 1, numRuns: 40 }

/** A damaged file gives an error of ours, or as many samples as it promises, or a warning. */
async function outcome(file, codebooks) {
  try {
    const { samples, channels, length, warnings } = await decode(file, { codebooks })
    if (warnings.length === 0) expect(samples.length).toBe(length * channels)
    return { length, warnings }
  } catch (error) {
    if (!error.isInputError) throw error
    expect(error.code).toMatch(/^sound\//)
    return undefined
  }
}

async function survivesDamage(file, codebooks) {
  const whole = await outcome(file, codebooks)
  expect(whole.warnings).toEqual([])
  const place = fc.oneof(fc.nat(Math.min(700, file.length - 1)), fc.nat(file.length - 1))
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 6 }), async (changes) => {
      const copy = Buffer.from(file)
      for (const [at, byte] of changes) copy[at] = byte
      await outcome(copy, codebooks)
    }),
    RUNS,
  )
  for (const share of [0, 0.001, 0.01, 0.1, 0.33, 0.8]) {
    const cut = await outcome(file.subarray(0, file.length * share), codebooks)
    if (cut) expect(cut.warnings.map(({ code }) => code)).toContain('sound/truncated')
  }
}

test.for(['wav', 'ogg', 'bmu'])('a damaged .%s', async (kind) => survivesDamage(await encode(wave(9000, 2), kind)))

test.for([{}, { vorb: 0x34, books: 'inline' }, { vorb: 0x28 }])('a damaged Wwise file, %o', async (variant) => {
  const { wem, library } = makeWem(await encode(wave(9000, 2), 'ogg'), variant)
  await survivesDamage(wem, library)
})

needing(['ffmpeg'], 'damaged files from FFmpeg', () => {
  test('WMA', () => survivesDamage(ffmpeg(wave(30000, 2), 'wav', 'wma')))
  test('IMA ADPCM', () => survivesDamage(ffmpeg(wave(9000, 2), 'wav', 'wav', '-c:a', 'adpcm_ima_wav')))
})

test('an Ogg page with a wrong checksum ends the sound', async () => {
  const file = await encode(wave(60000, 2), 'ogg')
  file[file.length - 10] ^= 1
  const { length, warnings } = await decode(file)
  expect(warnings).toMatchObject([
    { code: 'sound/damaged', message: expect.stringContaining(`Only the ${length} samples`) },
  ])
  expect(length).toBeLessThan(60000)
})

test.for([
  [Buffer.alloc(0), 'The file is empty.'],
  [Buffer.from('<html>'), 'it starts with "<html>"'],
  [Buffer.alloc(1 << 20, 0xff), 'no sound that modbuild knows'],
  [Buffer.concat([Buffer.from('BMU V1.0'), Buffer.alloc(1 << 20, 0xff)]), 'At byte 8: no MP3 frames follow.'],
  [riff([['data', Buffer.alloc(4)]]), 'no "fmt " chunk'],
  [
    riff([
      ['fmt ', format({ channels: 0 })],
      ['data', Buffer.alloc(4)],
    ]),
    'At byte 20: the sound has 0 channels',
  ],
])('case %# is refused with its cause', ([file, cause]) => expect(describeSound(file)).rejects.toThrow(cause))
