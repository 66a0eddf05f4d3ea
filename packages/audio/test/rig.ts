import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SAMPLES as ALL_SAMPLES } from '@modbuild/tools/root'
import { describe } from 'vitest'
import { readSound } from '../src/identify.ts'
import { openSound } from '../src/library.ts'
import { memorySource } from '../src/source.ts'
import { writeSound } from '../src/write.ts'

export const SAMPLES = join(ALL_SAMPLES, 'audio')
export const CODEBOOKS = join(SAMPLES, 'codebooks')

const HAS = {
  '../shared/samples': existsSync(SAMPLES),
  ffmpeg: spawnSync('ffmpeg', ['-version']).status === 0,
  sox: spawnSync('sox', ['--version']).status === 0,
}

/** A group of tests that is skipped, saying so, without some of the above. */
export function needing(needs, title, body) {
  const absent = needs.filter((need) => !HAS[need])
  describe.skipIf(absent.length > 0)(absent.length > 0 ? `${title} (skipped: no ${absent.join(', ')})` : title, body)
}

export const toSamples = (bytes) => new Int16Array(Uint8Array.from(bytes).buffer)

/** Runs a program on a file, and gives the file that it writes. A complaint counts as failure. */
function runOn(program, bytes, from, to, args) {
  const folder = mkdtempSync(join(tmpdir(), 'modbuild-test-'))
  try {
    const [input, output] = [join(folder, `in.${from}`), join(folder, `out.${to}`)]
    writeFileSync(input, bytes)
    const { status, stderr } = spawnSync(program, args(input, output), { encoding: 'utf8' })
    if (status !== 0 || stderr) throw new Error(`${program}: ${stderr}`)
    return readFileSync(output)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

export const ffmpeg = (bytes, from, to, ...flags) =>
  runOn('ffmpeg', bytes, from, to, (input, output) => ['-v', 'error', '-i', input, ...flags, output])
export const ffmpegSamples = (bytes, from) => toSamples(ffmpeg(bytes, from, 'raw', '-f', 's16le'))
export const soxSamples = (bytes, from) =>
  toSamples(
    runOn('sox', bytes, from, 'raw', (input, output) => ['-V1', '-D', input, '-e', 'signed', '-b', '16', output]),
  )

/** Reads a sound to its end. */
export async function decode(input, options) {
  const stream = await openSound(input, options)
  const samples = await stream.read(Infinity)
  await stream.close()
  const { channels, sampleRate, length, loop, warnings } = stream
  return { channels, sampleRate, length, loop, warnings, samples, codes: warnings.map(({ code }) => code) }
}

export async function encode(bytes, kind, more = {}) {
  const pieces = []
  const sink = { write: (piece) => pieces.push(Buffer.from(piece)), overwrite: (at, piece) => pieces[0].set(piece, at) }
  await writeSound(readSound(memorySource(bytes)), sink, { kind, codebooks: () => [], warn() {}, ...more })
  return Buffer.concat(pieces)
}

/** Infinite if the lengths differ. */
export function largestDifference(ours, theirs) {
  if (ours.length !== theirs.length) return Infinity
  return ours.reduce((most, sample, at) => Math.max(most, Math.abs(sample - theirs[at])), 0)
}

/** A tone for each channel, with clicks that make an encoder use short blocks too. */
export function tones(length, channels = 1, rate = 44100) {
  return Int16Array.from({ length: length * channels }, (_, index) => {
    const [at, channel] = [Math.floor(index / channels), index % channels]
    const click = at % 5000 > 4980 ? ((at * 7919) % 24000) - 12000 : 0
    return 9000 * Math.sin((2 * Math.PI * 110 * (channel + 2) * at) / rate) + click
  })
}

export function number(value, size, isBigEndian = false) {
  const bytes = Buffer.alloc(size)
  bytes[isBigEndian ? 'writeUIntBE' : 'writeUIntLE'](value, 0, size)
  return bytes
}

/** Chunks are pairs of a name and bytes. None is padded. */
export function riff(chunks, isBigEndian = false) {
  const chunk = ([name, bytes]) => Buffer.concat([Buffer.from(name), number(bytes.length, 4, isBigEndian), bytes])
  return chunk([isBigEndian ? 'RIFX' : 'RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks.map(chunk)])])
}

export function format({ tag = 1, channels = 1, rate = 44100, bits = 16, block = (channels * bits) / 8, isBigEndian }) {
  const fields = [tag, channels, rate, rate * block, block, bits]
  return Buffer.concat(fields.map((value, index) => number(value, [2, 2, 4, 4, 2, 2][index], isBigEndian)))
}

export function wave(length, channels = 1, rate = 44100) {
  return riff([
    ['fmt ', format({ channels, rate })],
    ['data', Buffer.from(tones(length, channels, rate).buffer)],
  ])
}
