import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { describeBank, describeSound, wemToOgg } from '../src/library.ts'
import { CODEBOOKS, decode, encode, ffmpegSamples, largestDifference, needing, SAMPLES, soxSamples } from './rig.ts'

const sample = (name) => join(SAMPLES, name)
const LIBRARIES = { standard: 'packed_codebooks.bin', 'aoTuV 6.03': 'packed_codebooks_aoTuV_603.bin' }
const rows = (existsSync(SAMPLES) ? readFileSync(sample('SOURCES.md'), 'utf8') : '')
  .split('\n')
  .map((line) => line.split(/\s*\|\s*/).slice(1))
const wems = rows.filter(([file]) => file?.endsWith('.wem'))
const others = rows.filter(([file]) => /^(wav|wma)\//.test(file))
const CODECS = { pcm_s16le: 'pcm', adpcm_ima_wav: 'ima-adpcm' }

needing(['../shared/samples'], 'real sounds', () => {
  test('are all listed', () => expect([wems.length, others.length]).toEqual([20, 21]))

  test.for(wems)('%s has its channels, rate and length, and finds its library', async (row) => {
    const [file, channels, sampleRate, samples] = row.map((cell, index) => (index ? Number(cell) : sample(cell)))
    const present = Number(/only (\d+) samples/.exec(row[5])?.[1] ?? samples)
    expect(await describeSound(file)).toMatchObject({ channels, sampleRate, samples, codebooks: 'external' })
    const decoded = await decode(file, { codebooks: CODEBOOKS })
    expect([decoded.length, decoded.samples.length / channels]).toEqual([present, present])
    expect(decoded.codes).toEqual(present < samples ? ['sound/truncated'] : [])
    for (const [name, library] of Object.entries(LIBRARIES)) {
      const ogg = wemToOgg(file, { codebooks: join(CODEBOOKS, library) })
      if (name !== row[4]) await expect(ogg).rejects.toMatchObject({ code: 'sound/wrong-codebooks' })
      else expect(await describeSound((await ogg).bytes)).toMatchObject({ samples: present, warnings: [] })
    }
  })

  test.for(others)('%s has its codec, channels, rate and length', async ([file, codec, ...numbers]) => {
    const [channels, sampleRate, samples] = numbers.map(Number)
    const facts = { codec: CODECS[codec] ?? codec, channels, sampleRate, samples }
    expect(await describeSound(sample(file))).toMatchObject(facts)
    const decoded = await decode(sample(file))
    expect(decoded.samples.length / channels).toBe(samples)
    expect(decoded.codes).toEqual(file.includes('truncated') ? ['sound/truncated'] : [])
  })

  test('test1.wem decodes to exactly the samples of test1.ogg', async () => {
    const [wem, ogg] = [
      await decode(sample('wem/test1.wem'), { codebooks: CODEBOOKS }),
      await decode(sample('wem/test1.ogg')),
    ]
    expect([wem.length, ogg.length]).toEqual([1459200, 1459392])
    expect(largestDifference(wem.samples, ogg.samples.subarray(0, 1459200 * 2))).toBe(0)
  })

  test('a loop is carried into Ogg and WAVE', async () => {
    const file = sample('wem/me3_v56_3_250198486.wem')
    const { bytes } = await wemToOgg(file, { codebooks: CODEBOOKS })
    for (const input of [file, bytes, await encode(bytes, 'wav')]) {
      expect((await describeSound(input)).loop).toEqual({ start: 0, end: 262399 })
    }
  })

  test('a bank gives its sounds', async () => {
    const bank = sample('bnk/ME3_v56_1.bnk')
    const { version, sounds } = await describeBank(bank)
    expect([version, new Set(sounds.map(({ id }) => id)).size]).toEqual([56, 36])
    const ogg = async (file, id) => Buffer.from((await wemToOgg(file, { codebooks: CODEBOOKS, id })).bytes)
    expect((await ogg(bank, 682596820)).equals(await ogg(sample('wem/me3_v56_1_682596820.wem')))).toBe(true)
    for (const { id, samples, samplesPresent = samples, channels } of sounds) {
      expect((await decode(bank, { codebooks: CODEBOOKS, id })).samples.length).toBe(samplesPresent * channels)
    }
  })
})

needing(['../shared/samples', 'ffmpeg', 'sox'], 'real sounds beside other decoders', () => {
  test.for(['test1', 'me3_v56_3_925619873', 'le3_v134_1_786859782'])(
    'FFmpeg and sox play the Ogg of %s',
    async (name) => {
      const file = sample(`wem/${name}.wem`)
      const { samples } = await decode(file, { codebooks: CODEBOOKS })
      const { bytes } = await wemToOgg(file, { codebooks: CODEBOOKS })
      expect(largestDifference(samples, soxSamples(bytes, 'ogg'))).toBeLessThanOrEqual(1)
      expect(largestDifference(samples, ffmpegSamples(bytes, 'ogg'))).toBeLessThanOrEqual(1)
    },
  )

  test.for([
    ['wma/issue_57.wma', 0, 'wma'],
    ['wma/tagged.wma', 0, 'wma'],
    ['wav/vs_nx2linuf_atk2.wav', 8, 'mp3'],
    ['wav/NM35AABAST06014_.wav', 58, 'mp3'],
    ['wav/NM41AACART04148_.wav', 0, 'wav'],
    ['wav/c_tach_bat1.wav', 470, 'wav'],
  ])('%s has the samples that FFmpeg gives', async ([file, prefix, kind]) => {
    const theirs = ffmpegSamples(readFileSync(sample(file)).subarray(prefix), kind)
    expect(largestDifference((await decode(sample(file))).samples, theirs)).toBeLessThanOrEqual(1)
  })
})
