import { type ByteSink, InputError } from '@modbuild/contract'
import { MPEG1_RATES } from './mp3/frames.ts'
import { BMU_PREFIX } from './mp3/read.ts'
import { mixDown, toPlanes } from './samples.ts'
import { type Decoding, lengthOf, type Sound } from './sound.ts'
import { loopChunk, MAX_DATA_BYTES, pcmBytes, waveHeader } from './wave/pcm.ts'

export interface Writing extends Decoding {
  /** `bmu` is MP3 with BioWare's prefix. */
  readonly kind: 'wav' | 'ogg' | 'mp3' | 'bmu'
  /** A sound with more channels is mixed down. */
  readonly maxChannels?: 1 | 2
  /** The bit rate of MP3 is in kilobits a second. */
  readonly bitRate?: number
}

type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

interface Encoder {
  /** The result is valid until the next call. */
  encode(samples: readonly Float32Array[]): Uint8Array
  finalize(): Uint8Array
}

/** The encoder takes these bit rates. */
const MP3_KILOBITS = [32, 40, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320]
/** These are the defaults for mono and for stereo. NWN2's own voices have 96. */
const USUAL_KILOBITS = [96, 160]
const VORBIS_QUALITY = 6
const ENCODED_RATES = { lowest: 8000, highest: 192_000 }

async function* samplesOf(sound: Sound, channels: number, writing: Writing): AsyncGenerator<Int16Array> {
  for await (const block of sound.decode(writing)) {
    if (block.length > 0) yield mixDown(block, sound.info.channels, channels)
  }
}

async function writeWave(sound: Sound, channels: number, sink: ByteSink, writing: Writing): Promise<void> {
  const { sampleRate, loop } = sound.info
  const checkSize = (size: number): void => {
    if (size > MAX_DATA_BYTES)
      throw new InputError('sound/too-long', 'The sound is longer than the 4 GiB that a WAVE holds.')
  }
  checkSize(lengthOf(sound.info) * channels * 2)
  sink.write(waveHeader(channels, sampleRate, 0, 0))
  let size = 0
  for await (const block of samplesOf(sound, channels, writing)) {
    size += block.byteLength
    checkSize(size)
    sink.write(pcmBytes(block))
  }
  const trailer = loop ? loopChunk(loop, sampleRate) : Buffer.alloc(0)
  sink.write(trailer)
  sink.overwrite(0, waveHeader(channels, sampleRate, size, trailer.length))
}

async function encoderFor(sampleRate: number, channels: 1 | 2, { kind, bitRate }: Writing): Promise<Encoder> {
  if (sampleRate < ENCODED_RATES.lowest || sampleRate > ENCODED_RATES.highest) {
    const message = `Only sounds of ${ENCODED_RATES.lowest} to ${ENCODED_RATES.highest} Hz can be encoded, and this has ${sampleRate}.`
    throw new InputError('sound/unsupported', message)
  }
  const { createMp3Encoder, createOggEncoder } = await import('wasm-media-encoders')
  if (kind === 'ogg') {
    const encoder = await createOggEncoder()
    // The serial number is random unless given.
    encoder.configure({ channels, sampleRate, vbrQuality: VORBIS_QUALITY, oggSerialNo: 1 })
    return encoder
  }
  const encoder = await createMp3Encoder()
  const outputSampleRate = MPEG1_RATES.includes(sampleRate) ? sampleRate : MPEG1_RATES[0]
  const settings = { channels, sampleRate, outputSampleRate, bitrate: bitRate ?? USUAL_KILOBITS[channels - 1] }
  encoder.configure(settings as Parameters<typeof encoder.configure>[0])
  return encoder
}

/** What is already in the codec that is wanted keeps its packets, and so loses nothing. */
function copyOf(sound: Sound, channels: number, writing: Writing): Pieces | undefined {
  const { info } = sound
  if (channels !== info.channels) return undefined
  if (writing.kind === 'ogg') return sound.asOgg?.(writing)
  const isSameRate = writing.bitRate === undefined || writing.bitRate * 1000 === info.bitRate
  return isSameRate && !info.variableBitRate ? sound.asMp3?.() : undefined
}

/** Writes a sound piece by piece. The same sound and settings always give the same bytes. */
export async function writeSound(sound: Sound, sink: ByteSink, writing: Writing): Promise<void> {
  const { kind, maxChannels = Infinity, bitRate } = writing
  if (bitRate !== undefined && !MP3_KILOBITS.includes(bitRate)) {
    const hint = `Choose one of ${MP3_KILOBITS.join(', ')}.`
    throw new InputError('sound/unsupported', `MP3 has no bit rate of ${bitRate} kb/s.`, { hint })
  }
  sound.warnings.forEach(writing.warn)
  const channels = Math.min(sound.info.channels, maxChannels)
  if (kind === 'wav') return writeWave(sound, channels, sink, writing)
  if (kind === 'bmu') sink.write(Buffer.from(BMU_PREFIX))
  const copy = copyOf(sound, channels, writing)
  if (copy) {
    for await (const bytes of copy) sink.write(bytes)
    return
  }
  const encoded = channels === 1 ? 1 : 2
  const encoder = await encoderFor(sound.info.sampleRate, encoded, writing)
  for await (const block of samplesOf(sound, encoded, writing)) sink.write(encoder.encode(toPlanes(block, encoded)))
  sink.write(encoder.finalize())
}
