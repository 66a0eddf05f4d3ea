import { findFrames, readMp3 } from '../mp3/read.ts'
import {
  cutShort,
  damaged,
  type Sound,
  type SoundFormat,
  type SoundInfo,
  type SoundWarning,
  undecodable,
} from '../sound.ts'
import { imaCodec } from './ima-adpcm.ts'
import { type BlockCodec, pcmCodec } from './pcm.ts'
import type { Riff } from './riff.ts'

const PCM = 1
const FLOAT = 3
const IMA_ADPCM = 0x11
const MP3 = 0x55
/** This is what a program that writes to a pipe leaves as the size of the data. */
const UNKNOWN_SIZES = [0xffffffff, 0x7fffffff, 0x7ffff000]
const READ_BYTES = 64 * 1024

const OTHER_CODECS: Readonly<Record<number, string>> = {
  2: 'ms-adpcm',
  6: 'a-law',
  7: 'mu-law',
  105: 'xbox-adpcm',
  353: 'xwma',
  354: 'xwma',
  357: 'xma2',
  358: 'xma2',
  33553: 'pt-adpcm',
}

function otherCodec({ tag, format }: Riff): string {
  if (tag >= 0x3039 && tag <= 0x3041) return 'opus'
  // Microsoft's ADPCM has the same tag, and a table that makes its header longer.
  if (tag === 2 && format.size < 0x32) return 'wwise-adpcm'
  return OTHER_CODECS[tag] ?? `0x${tag.toString(16).padStart(4, '0')}`
}

function codecOf(riff: Riff): BlockCodec | undefined {
  const { tag, channels, format } = riff
  if (tag !== PCM && tag !== FLOAT && tag !== IMA_ADPCM) return undefined
  const [blockBytes, bits] = [riff.field(format, 12, 2), riff.field(format, 14, 2)]
  const codec = tag === IMA_ADPCM ? imaCodec(channels, blockBytes, bits) : pcmCodec(riff, bits, tag === FLOAT)
  if (!codec) throw damaged(format.offset, `this codec has no blocks of ${blockBytes} bytes with ${bits} bits a sample`)
  return codec
}

/** Reads any WAVE but Wwise's Vorbis. */
export function readWave(riff: Riff): Sound {
  const { source, data, channels, sampleRate } = riff
  const format: SoundFormat = riff.start > 0 ? 'kotor-sound' : 'wave'
  const rest = source.size - data.offset
  const firstFrame = data.size === 0 ? findFrames(source, data.offset) : undefined
  if (firstFrame !== undefined) return readMp3(source, 'kotor-voice', data.offset, source.size)
  const isLastChunk = (): boolean => riff.hasChunkAt(data.offset) && riff.number(data.offset + 4, 4) < rest
  const isOpenEnded = UNKNOWN_SIZES.includes(data.size) || (data.size === 0 && !isLastChunk())
  const size = isOpenEnded ? rest : Math.min(data.size, rest)
  const truncated = (!isOpenEnded && data.size > rest) || undefined
  if (riff.tag === MP3) return readMp3(source, format, data.offset, data.offset + size, truncated)

  const codec = codecOf(riff)
  if (!codec) return undecodable({ format, codec: otherCodec(riff), channels, sampleRate, truncated })
  const samples = codec.samplesIn(size)
  const { name, bitsPerSample } = codec
  const info: SoundInfo = { format, codec: name, channels, sampleRate, samples, bitsPerSample }
  return {
    info: { ...info, loop: riff.loop(samples), truncated },
    warnings: truncated ? [cutShort(`its data should take ${data.size} bytes, and ${rest} are there`, samples)] : [],
    notes: truncated ? [] : sizeNotes(riff),
    *decode(): Iterable<Int16Array> {
      const step = Math.ceil(READ_BYTES / codec.blockBytes) * codec.blockBytes
      for (let at = 0; at < size; at += step) {
        yield codec.decode(source.read(data.offset + at, Math.min(step, size - at)))
      }
    },
  }
}

function sizeNotes(riff: Riff): SoundWarning[] {
  const stated = riff.number(riff.start + 4, 4)
  const actual = riff.source.size - riff.start - 8
  // Writers differ on whether a last byte of padding counts.
  if (Math.abs(stated - actual) <= 1) return []
  return [{ code: 'sound/riff-size', message: `The RIFF header counts ${stated} bytes, and ${actual} follow it.` }]
}
