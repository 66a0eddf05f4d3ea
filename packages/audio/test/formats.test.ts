import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { describeSound, openSound } from '../src/library.ts'
import {
  decode,
  encode,
  ffmpeg,
  ffmpegSamples,
  format,
  largestDifference,
  needing,
  riff,
  soxSamples,
  tones,
  wave,
} from './rig.ts'

const join = (...pieces) =>
  Buffer.concat(pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece, 'latin1') : piece)))

/** The error as a share of the signal, at the best of the delays that a codec may add. */
function distortion(samples, original, step) {
  const at = (delay) => {
    let [error, signal] = [0, 0]
    for (let index = 0; index < 4000; index++) {
      error += (samples[index + delay * step] - original[index]) ** 2
      signal += original[index] ** 2
    }
    return Math.sqrt(error / signal)
  }
  return Math.min(at(0), at(1105))
}

describe('WAVE', () => {
  test('any samples survive writing and reading, in pieces of any size and after a rewind', async () => {
    const sounds = fc.record({ channels: fc.integer({ min: 1, max: 8 }), all: fc.int16Array({ maxLength: 400 }) })
    await fc.assert(
      fc.asyncProperty(sounds, fc.integer({ min: 1, max: 50 }), async ({ channels, all }, count) => {
        const samples = all.slice(0, all.length - (all.length % channels))
        const file = riff([
          ['fmt ', format({ channels })],
          ['data', Buffer.from(samples.buffer)],
        ])
        expect(await encode(file, 'wav')).toEqual(file)
        const stream = await openSound(file)
        await stream.read(3)
        await stream.rewind()
        const read = []
        for (let piece = await stream.read(count); piece.length > 0; piece = await stream.read(count))
          read.push(...piece)
        expect([stream.length * channels, read]).toEqual([samples.length, [...samples]])
      }),
      { seed: 1 },
    )
  })

  const data = Buffer.from(tones(500).buffer)
  const plain = wave(500)
  const sized = (size) => join(plain.subarray(0, 40), Buffer.from(Uint32Array.of(size).buffer), data)
  test.for([
    ['an odd chunk with its pad', join(plain.subarray(0, 36), 'note\x01\0\0\0x\0', plain.subarray(36))],
    ['an odd chunk without', join(plain.subarray(0, 36), 'note\x01\0\0\0x', plain.subarray(36))],
    ['the format last', join(plain.subarray(0, 12), plain.subarray(36), plain.subarray(12, 36))],
    ['junk at the end', join(plain, 'TAG', Buffer.alloc(125, 0xff))],
    ['a size of 0', sized(0)],
    ['the size that a pipe leaves', sized(0xffffffff)],
    ["KotOR's false start", join('\xff\xf3\x60\xc4', Buffer.alloc(466), plain)],
    [
      "Wwise's big-endian PCM",
      riff(
        [
          ['fmt ', format({ tag: 0xfffe, isBigEndian: true })],
          ['data', Buffer.from(data).swap16()],
        ],
        true,
      ),
    ],
  ])('with %s', async ([, file]) => {
    expect(await decode(file)).toMatchObject({ samples: tones(500), warnings: [] })
  })

  test('cut short, it gives what is there', async () => {
    expect(await decode(plain.subarray(0, 245))).toMatchObject({ samples: tones(100), codes: ['sound/truncated'] })
  })

  test('mixes down to the mean', async () => {
    const file = riff([
      ['fmt ', format({ channels: 2 })],
      ['data', Buffer.from(Int16Array.of(100, 300, -32768, -32768, 32767, 32767).buffer)],
    ])
    expect([...(await decode(await encode(file, 'wav', { maxChannels: 1 }))).samples]).toEqual([200, -32768, 32767])
  })
})

describe('MP3', () => {
  test('is found behind each kind of wrapping, and copied out unchanged', async () => {
    const mp3 = await encode(wave(9000), 'mp3')
    const { samples } = await decode(mp3)
    const id3 = join('ID3\x03\0\0\0\0\x01\0', Buffer.alloc(128, 0xff))
    const files = [
      ['bmu', join('BMU V1.0', id3, mp3)],
      ['mp3', join(id3, id3, Buffer.alloc(300), mp3, 'TAG', Buffer.alloc(125))],
      ['kotor-voice', join(wave(0), mp3)],
      [
        'wave',
        riff([
          ['fmt ', format({ tag: 0x55 })],
          ['data', mp3],
          ['LIST', Buffer.alloc(900)],
        ]),
      ],
    ]
    for (const [kind, file] of files) {
      expect(await describeSound(file)).toMatchObject({ format: kind, codec: 'mp3', bitRate: 96000, warnings: [] })
      expect(largestDifference((await decode(file)).samples, samples)).toBe(0)
      expect((await encode(file, 'bmu')).equals(join('BMU V1.0', mp3))).toBe(true)
    }
  })

  test('says what it passes over, and where it is cut', async () => {
    const mp3 = await encode(wave(9000), 'mp3')
    const { length } = await decode(mp3)
    expect(await decode(join(mp3, Buffer.alloc(777, 1), mp3))).toMatchObject({
      length: length * 2,
      warnings: [{ message: `777 bytes, from byte ${mp3.length} on, are not MP3 frames. They are passed over.` }],
    })
    expect(await decode(mp3.subarray(0, -20))).toMatchObject({ length: length - 1152, codes: ['sound/truncated'] })
  })

  test.for([8000, 22050, 48000, 96000])('is made at a constant rate from %i Hz', async (rate) => {
    const { samples, ...facts } = await describeSound(await encode(wave(rate, 2, rate), 'bmu', { bitRate: 128 }))
    const sampleRate = rate === 48000 ? rate : 44100
    expect(facts).toMatchObject({ format: 'bmu', channels: 2, sampleRate, bitRate: 128000, variableBitRate: false })
    expect(samples - sampleRate).toBeGreaterThanOrEqual(0)
    expect(samples - sampleRate).toBeLessThan(3 * 1152)
  })
})

test('a compressed stream gives the same samples after a rewind, and two can be open at once', async () => {
  for (const kind of ['ogg', 'mp3']) {
    const file = await encode(wave(9000), kind)
    const [one, two] = [await openSound(file), await openSound(file)]
    const start = await one.read(5000)
    const [, again, other] = await Promise.all([one.rewind(), one.read(5000), two.read(5000)])
    expect([largestDifference(again, start), largestDifference(other, start), start.length]).toEqual([0, 0, 5000])
    await Promise.all([one.close(), two.close()])
    await expect(one.read()).rejects.toThrow('closed')
  }
})

needing(['ffmpeg', 'sox'], 'beside FFmpeg and sox', () => {
  test.for([
    ['wav', 2, 44100, '-c:a pcm_u8'],
    ['wav', 2, 44100, '-c:a pcm_s24le'],
    ['wav', 6, 48000, '-c:a pcm_f32le'],
    ['wav', 1, 44100, '-c:a pcm_f64le'],
    ['mp3', 2, 44100, '-q:a 5'],
    ['mp3', 1, 22050, '-b:a 32k'],
    ['mp3', 2, 8000, '-write_xing 0'],
    ['ogg', 2, 44100, '-c:a libvorbis -page_duration 100000'],
    ['ogg', 6, 48000, '-c:a libvorbis -page_duration 100000'],
    ['wma', 2, 44100, '-c:a wmav2'],
    ['wma', 1, 22050, '-c:a wmav2 -b:a 32k'],
    ['wma', 1, 32000, '-c:a wmav1'],
    ['wma', 1, 8000, '-c:a wmav2 -b:a 24k'],
    ['wma', 2, 44100, '-c:a wmav2 -packet_size 300'],
    ['wma', 2, 44100, '-c:a wmav2 -map 0 -map 0'],
  ])('%s of %i channels at %i Hz, made with %s', async ([kind, channels, sampleRate, flags]) => {
    const file = ffmpeg(wave(20000, channels, sampleRate), 'wav', kind, ...flags.split(' '))
    const theirs = ffmpegSamples(file, kind)
    const ours = await decode(file)
    expect(ours).toMatchObject({ channels, sampleRate, length: theirs.length / channels, warnings: [] })
    expect(largestDifference(ours.samples, theirs)).toBeLessThanOrEqual(1)
  })

  test.for([
    [1, 1024],
    [2, 1024],
    [2, 256],
  ])('IMA ADPCM of %i channels in blocks of %i', async ([channels, size]) => {
    const file = ffmpeg(wave(20000, channels), 'wav', 'wav', '-c:a', 'adpcm_ima_wav', '-block_size', String(size))
    expect(largestDifference((await decode(file)).samples, soxSamples(file, 'wav'))).toBe(0)
  })

  test.for(['wav', 'ogg', 'mp3', 'bmu'])('FFmpeg plays our .%s', async (kind) => {
    const file = await encode(wave(20000, 2), kind)
    const played = kind === 'bmu' ? ffmpegSamples(file.subarray(8), 'mp3') : ffmpegSamples(file, kind)
    expect(distortion(played, tones(20000, 2), 2)).toBeLessThan(0.08)
    expect((await encode(wave(20000, 2), kind)).equals(file)).toBe(true)
  })

  test('a variable bit rate is seen, and made constant', async () => {
    const file = ffmpeg(wave(20000), 'wav', 'mp3', '-q:a', '5')
    expect((await describeSound(file)).variableBitRate).toBe(true)
    expect((await describeSound(await encode(file, 'bmu'))).variableBitRate).toBe(false)
  })

  test.for([
    ['flac', 'FLAC'],
    ['opus', 'an Ogg file that is not Vorbis'],
  ])('a .%s is named, and not decoded', async ([kind, name]) => {
    await expect(openSound(ffmpeg(wave(2000), 'wav', kind))).rejects.toThrow(`This is ${name}, which`)
  })
})
