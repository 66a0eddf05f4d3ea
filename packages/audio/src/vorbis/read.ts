import type { FileParts } from '@modbuild/contract'
import { VORBIS_RUN_UP, type VorbisSettings } from '../decoding/codec.ts'
import { decodePackets } from '../decoding/decode.ts'
import { cutShort, type Decoding, damaged, flawed, type Sound, type SoundWarning, unsupported } from '../sound.ts'
import { textAt } from '../source.ts'
import { BadBits } from './bits.ts'
import { Clock, IDENTIFICATION, type Identity, isHeader, loopInComments, readIdentification } from './headers.ts'
import { type Page, pageAt, pagesOf } from './ogg.ts'
import { readSetup, type Setup } from './setup.ts'

const HEADERS = 3
const COPY_BYTES = 64 * 1024
const ORDERS: Readonly<Record<number, readonly number[]>> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
}

function isVorbis(start: Buffer): boolean {
  return isHeader(start, IDENTIFICATION)
}

function* packetsOf(pages: Iterable<Page>): Generator<Buffer> {
  for (const { packets } of pages) yield* packets
}

export function readStandardSetup(packet: Buffer, channels: number, offset: number): Setup {
  try {
    return readSetup(packet, 'standard', channels)
  } catch (error) {
    throw error instanceof BadBits ? damaged(offset, `the Vorbis setup cannot be read, as ${error.message}`) : error
  }
}

/** Counts the samples in the packets, less what the granules of the first and last pages say to drop. */
function measure(source: FileParts, identity: Identity, setup: Setup): { skip: number; samples: number; last: Page } {
  const clock = new Clock(identity, setup.modes)
  let origin: number | undefined
  let excess = 0
  let last: Page | undefined
  for (const page of pagesOf(source, isVorbis, true)) {
    const before = clock.samples
    for (const packet of page.packets) {
      const isLong = clock.isLong(packet)
      if (isLong !== undefined) clock.advance(isLong)
    }
    // A stream that was cut from a longer one need not start at 0.
    if (clock.samples > 0 && page.granule > 0 && !page.isLast) origin ??= page.granule - clock.samples
    const over = clock.samples + (origin ?? 0) - page.granule
    // Some converters of Wwise files leave every granule 0.
    if (page.isLast && page.granule > 0 && over > 0 && over <= clock.samples - before) excess = over
    last = page
  }
  const skip = Math.max(0, -(origin ?? 0))
  return { skip, samples: Math.max(0, clock.samples - skip - excess), last: last as Page }
}

function endWarnings(source: FileParts, { end, isLast }: Page, samples: number): SoundWarning[] {
  const isPageNext = pageAt(source, end) !== undefined
  if (isLast) {
    const isChained = isPageNext && source.read(end + 5, 1)[0] & 2
    const message = `Another stream starts at byte ${end}. Only the first is read.`
    return isChained ? [{ code: 'sound/unsupported', message }] : []
  }
  const isCut = !isPageNext && 'OggS'.startsWith(textAt(source, end, 4))
  return isCut
    ? [cutShort(`its pages end at byte ${end} with no last one`, samples)]
    : [flawed(`The page at byte ${end} is damaged. Only the ${samples} samples before it are read.`)]
}

export function readOgg(source: FileParts): Sound {
  const [first, comments, setupPacket] = packetsOf(pagesOf(source, isVorbis, true))
  if (!first && /OpusHead|FLAC|Speex/.test(textAt(source, 28, 8))) throw unsupported('an Ogg file that is not Vorbis')
  if (!setupPacket) throw damaged(0, 'the three Vorbis headers are not all there')
  const identity = readIdentification(first, 0)
  const { channels, sampleRate } = identity
  const bitRate = identity.bitRate || undefined
  const setup = readStandardSetup(setupPacket, channels, 0)
  const { skip, samples, last } = measure(source, identity, setup)
  const warnings = endWarnings(source, last, samples)
  const truncated = warnings[0]?.code === 'sound/truncated' || undefined
  const loop = loopInComments(comments, samples)

  const settings: VorbisSettings = { codec: 'Vorbis', identity, setup: setupPacket, order: ORDERS[channels] }

  function* audio(): Generator<Buffer> {
    const clock = new Clock(identity, setup.modes)
    let index = 0
    for (const { packets, end } of pagesOf(source, isVorbis, false)) {
      if (end > last.end) return
      yield* packets.filter((packet: Buffer): boolean => index++ >= HEADERS && clock.isLong(packet) !== undefined)
    }
  }
  return {
    info: { format: 'ogg', codec: 'vorbis', channels, sampleRate, samples, bitRate, loop, truncated },
    warnings,
    decode: (decoding: Decoding): AsyncIterable<Int16Array> =>
      decodePackets({ settings, packets: audio(), channels, skip, samples, runUp: VORBIS_RUN_UP }, decoding),
    async *asOgg(): AsyncIterable<Uint8Array> {
      for (let at = 0; at < last.end; at += COPY_BYTES) yield source.read(at, Math.min(COPY_BYTES, last.end - at))
    },
  }
}
