import type { Worker } from 'node:worker_threads'
import { InputError } from '@modbuild/contract'

/** The two formats of KotOR are WAVE and MP3 behind a false header. */
export type SoundFormat = 'wave' | 'mp3' | 'bmu' | 'ogg' | 'asf' | 'wwise' | 'kotor-voice' | 'kotor-sound'

/** Both numbers count samples. The end is the first sample that is not played. */
export interface SoundLoop {
  readonly start: number
  readonly end: number
}

/** Describes what a file holds. Samples are counted for one channel. */
export interface SoundInfo {
  readonly format: SoundFormat
  /** The codec is `pcm`, `float`, `ima-adpcm`, `mp3`, `vorbis`, `wmav2`, or the name of another. */
  readonly codec: string
  readonly channels: number
  readonly sampleRate: number
  /** The count is absent if modbuild can only name the codec. */
  readonly samples?: number
  readonly bitsPerSample?: number
  /** The rate is in bits a second. If it varies, this is the average. */
  readonly bitRate?: number
  /** Only MP3 has this. */
  readonly variableBitRate?: boolean
  readonly loop?: SoundLoop
  /** Only Wwise Vorbis has this. With `external`, decoding needs a codebook file. */
  readonly codebooks?: 'external' | 'inline' | 'full'
  readonly truncated?: boolean
  /** If a Wwise header counts more samples than there are, this is how many can be decoded. */
  readonly samplesPresent?: number
}

/** This is a fault that still leaves something to play. */
export interface SoundWarning {
  readonly code: string
  readonly message: string
}

export interface CodebookFile {
  readonly name: string
  readonly bytes: Uint8Array
}

export interface Decoding {
  /** This is called only for a sound that needs codebooks. */
  codebooks(): readonly CodebookFile[] | Promise<readonly CodebookFile[]>
  warn(warning: SoundWarning): void
  /** Starts a thread that runs `serveDecoding`, to share a long sound with. The samples are the same without. */
  readonly startThread?: () => Worker
}

/** This is a file whose headers and framing have been read. No codec is loaded until it is decoded. */
export interface Sound {
  readonly info: SoundInfo
  readonly warnings: readonly SoundWarning[]
  /** These are faults that players accept. */
  readonly notes?: readonly SoundWarning[]
  /** Gives blocks of interleaved samples, with the channels in WAVE's order. */
  decode(decoding: Decoding): AsyncIterable<Int16Array> | Iterable<Int16Array>
  /** Gives the same Vorbis packets as an Ogg file. */
  asOgg?(decoding: Decoding): AsyncIterable<Uint8Array>
  /** Gives the same MP3 frames, with no prefix and no tags. */
  asMp3?(): Iterable<Uint8Array>
}

const MAX_CHANNELS = 8
const MAX_RATE = 768_000

export function lengthOf({ samplesPresent, samples }: SoundInfo): number {
  return samplesPresent ?? samples ?? 0
}

export function damaged(offset: number, cause: string): InputError {
  return new InputError('sound/damaged', `At byte ${offset}: ${cause}.`, { hint: 'The file is cut short or damaged.' })
}

export function unsupported(what: string): InputError {
  const hint = 'It decodes PCM and IMA ADPCM WAVE, MP3, Ogg Vorbis, WMA and Wwise Vorbis.'
  return new InputError('sound/unsupported', `This is ${what}, which modbuild does not decode.`, { hint })
}

export function undecodable(info: SoundInfo): Sound {
  const decode = (): never => {
    throw unsupported(`a sound in the codec "${info.codec}"`)
  }
  return { info, warnings: [], decode }
}

export function cutShort(cause: string, samples: number): SoundWarning {
  return { code: 'sound/truncated', message: `The file is cut short: ${cause}. It holds ${samples} samples.` }
}

export function flawed(message: string): SoundWarning {
  return { code: 'sound/damaged', message }
}

export function checkShape(channels: number, sampleRate: number, offset: number): void {
  if (channels < 1 || channels > MAX_CHANNELS) {
    throw damaged(offset, `the sound has ${channels} channels, and it may have 1 to ${MAX_CHANNELS}`)
  }
  if (sampleRate < 1 || sampleRate > MAX_RATE) {
    throw damaged(offset, `the sample rate is ${sampleRate}, and it may be 1 to ${MAX_RATE}`)
  }
}
