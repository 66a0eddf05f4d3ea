import { VORBIS_RUN_UP, type VorbisSettings } from '../decoding/codec.ts'
import { decodePackets } from '../decoding/decode.ts'
import {
  cutShort,
  type Decoding,
  damaged,
  flawed,
  type Sound,
  type SoundInfo,
  type SoundLoop,
  type SoundWarning,
} from '../sound.ts'
import { Clock, commentHeader, identificationHeader } from '../vorbis/headers.ts'
import { OggWriter } from '../vorbis/ogg.ts'
import type { Riff } from '../wave/riff.ts'
import { completeSetup } from './codebooks.ts'
import { readWemHeader, type WemHeader } from './header.ts'

interface Block {
  readonly bytes: Buffer
  readonly isLong: boolean
  /** This counts the samples up to the end of the block. */
  readonly granule: number
  readonly end: number
}

function* blocksOf({ identity, setup, isModified, firstAudio, packetAt }: WemHeader): Generator<Block> {
  const clock = new Clock(identity, setup.modes)
  for (let packet = packetAt(firstAudio); packet; packet = packetAt(packet.end)) {
    const isLong = clock.isLong(packet.bytes, isModified)
    if (isLong === undefined) continue
    clock.advance(isLong)
    yield { bytes: packet.bytes, isLong, granule: clock.samples, end: packet.end }
  }
}

/** Puts back the type bit before the mode, and after it the two flags that tell a long block of its neighbours. */
function restore({ bytes, isLong }: Block, modeBits: number, wasLong: boolean, willBeLong: boolean): Buffer {
  const out = Buffer.allocUnsafe(bytes.length + 1)
  const shift = isLong ? 3 : 1
  const windows = isLong ? Number(wasLong) | (Number(willBeLong) << 1) : 0
  const mode = bytes[0] & ((1 << modeBits) - 1)
  let carry = (mode << 1) | (windows << (modeBits + 1)) | ((bytes[0] - mode) << shift)
  for (let at = 1; at < bytes.length; at++) {
    out[at - 1] = carry
    carry = (carry >> 8) | (bytes[at] << shift)
  }
  out[bytes.length - 1] = carry
  out[bytes.length] = carry >> 8
  return out
}

/** Gives the packets in the standard form, as far as the one that holds the last sample. */
function* standardPackets(header: WemHeader, samples: number): Generator<Pick<Block, 'bytes' | 'granule'>> {
  const { modeBits } = new Clock(header.identity, header.setup.modes)
  const blocks = blocksOf(header)
  let wasLong = false
  for (let block: Block | undefined = blocks.next().value; block; ) {
    const next: Block | undefined = blocks.next().value
    const bytes = header.isModified ? restore(block, modeBits, wasLong, next?.isLong ?? false) : block.bytes
    yield { bytes, granule: Math.min(block.granule, samples) }
    wasLong = block.isLong
    block = block.granule < samples ? next : undefined
  }
}

async function setupOf({ form, setup, setupBytes, identity }: WemHeader, decoding: Decoding): Promise<Buffer> {
  return form === 'external' ? completeSetup(setupBytes, identity.channels, await decoding.codebooks()) : setup.packet
}

function* oggPages(header: WemHeader, setup: Buffer, samples: number, loop?: SoundLoop): Generator<Buffer> {
  const writer = new OggWriter()
  writer.add(identificationHeader(header.identity), 0)
  yield writer.flush()
  yield* writer.add(commentHeader(loop), 0)
  yield* writer.add(setup, 0)
  yield writer.flush()
  for (const { bytes, granule } of standardPackets(header, samples)) {
    // FFmpeg does not trim the end of a sound that has only one page.
    if (granule === samples && writer.hasPackets) yield writer.flush()
    yield* writer.add(bytes, granule)
  }
  yield writer.flush(true)
}

export function readWem(riff: Riff): Sound {
  const header = readWemHeader(riff)
  const { identity, samples, form } = header
  let last: Block | undefined
  for (const block of blocksOf(header)) last = block
  if (!last) throw damaged(header.firstAudio, 'no whole Vorbis packet follows the headers')
  const length = Math.min(samples, last.granule)
  const truncated = riff.data.offset + riff.data.size > riff.source.size || undefined
  const warnings: SoundWarning[] = []
  if (truncated) warnings.push(cutShort(`its header counts ${samples} samples`, length))
  // An encoder ends with at most a block or two of padding.
  else if (length < samples || last.granule - samples > 2 << identity.exponents[1]) {
    warnings.push(
      flawed(`The header counts ${samples} samples, but the packets up to byte ${last.end} hold ${last.granule}.`),
    )
  }
  const { channels, sampleRate, bitRate } = identity
  const info: SoundInfo = {
    format: 'wwise',
    codec: 'vorbis',
    channels,
    sampleRate,
    samples,
    bitRate,
    loop: riff.loop(length),
    codebooks: form === 'standard' ? 'full' : form,
    truncated,
    samplesPresent: length < samples ? length : undefined,
  }
  function* packets(): Generator<Buffer> {
    for (const { bytes } of standardPackets(header, length)) yield bytes
  }
  return {
    info,
    warnings,
    async *decode(decoding: Decoding): AsyncIterable<Int16Array> {
      const settings: VorbisSettings = { codec: 'Vorbis', identity, setup: await setupOf(header, decoding) }
      yield* decodePackets({ settings, packets: packets(), channels, samples: length, runUp: VORBIS_RUN_UP }, decoding)
    },
    async *asOgg(decoding: Decoding): AsyncIterable<Uint8Array> {
      yield* oggPages(header, await setupOf(header, decoding), length, info.loop)
    },
  }
}
