import { setImmediate } from 'node:timers/promises'
import { InputError } from '@modbuild/contract'
import { type Decoding, flawed } from '../sound.ts'
import { type CodecSettings, type Part, PartDecoder } from './codec.ts'
import { DecodingThread } from './thread.ts'

export interface PacketStream {
  readonly settings: CodecSettings
  readonly packets: Iterable<Uint8Array>
  readonly channels: number
  readonly skip?: number
  /** This many samples are kept after the first `skip`. If it is not known, all are kept. */
  readonly samples?: number
  /** A codec needs this many packets before it gives the right samples. Without it, the stream is never split. */
  readonly runUp?: number
}

/** A part grows in steps of this many packets, which keeps the phase of MP3's filter bank, up to either limit. */
const PACKET_STEP = 16
const PART_PACKETS = 512
const PART_BYTES = 256 * 1024
/** This is about a minute of stereo. For less, a thread would hardly have started by the end. */
const THREADED_SAMPLES = 5_000_000
/** The main thread may get this many parts ahead of the other. */
const MOST_QUEUED = 4

function* partsOf({ packets, runUp: runUpCount }: PacketStream): Generator<Part> {
  let part = { index: 0, runUp: [] as Uint8Array[], packets: [] as Uint8Array[], isLast: false }
  let size = 0
  for (const packet of packets) {
    const { length } = part.packets
    if (length === PART_PACKETS || (size >= PART_BYTES && length % PACKET_STEP === 0)) {
      yield part
      size = 0
      const runUp = runUpCount ? part.packets.slice(-runUpCount) : []
      part = { index: part.index + 1, runUp, packets: [], isLast: false }
    }
    part.packets.push(packet)
    size += packet.length
  }
  yield { ...part, isLast: true }
}

/** Each part goes to the other thread if that has time, and is otherwise decoded here. */
async function* decodeParts(stream: PacketStream, thread: DecodingThread | undefined): AsyncGenerator<Int16Array[]> {
  const decoder = await PartDecoder.open(stream.settings)
  const queue: { readonly part: Part; blocks?: Int16Array[]; answer?: Promise<unknown> }[] = []
  try {
    for (const part of partsOf(stream)) {
      const entry: (typeof queue)[number] = { part }
      queue.push(entry)
      if (!thread?.hasTime) entry.blocks = await decoder.decode(part)
      else entry.answer = thread.decode(part).then((blocks): unknown => Object.assign(entry, { blocks }))
      // This pause lets in the thread's answers, and any interrupt.
      await setImmediate()
      while (queue.length > (part.isLast ? 0 : MOST_QUEUED) || queue[0]?.blocks) {
        const [first] = queue.splice(0, 1)
        await first.answer
        yield first.blocks ?? (await decoder.decode(first.part))
      }
    }
  } finally {
    decoder.free()
  }
}

/** Decodes packets to blocks of interleaved samples, and warns if fewer come than should. */
export async function* decodePackets(
  stream: PacketStream,
  { startThread, warn }: Decoding,
): AsyncGenerator<Int16Array> {
  const { settings, channels, samples, runUp } = stream
  const isLong = runUp !== undefined && (samples ?? 0) * channels >= THREADED_SAMPLES
  const thread = isLong && startThread ? new DecodingThread(startThread(), settings) : undefined
  let skip = (stream.skip ?? 0) * channels
  let total = 0
  try {
    for await (const blocks of decodeParts(stream, thread)) {
      for (const block of blocks) {
        const kept = block.subarray(skip, skip + (samples ?? Infinity) * channels - total)
        skip = Math.max(0, skip - block.length)
        total += kept.length
        if (kept.length > 0) yield kept
      }
    }
  } finally {
    await thread?.stop()
  }
  if (total === 0 && samples !== 0)
    throw new InputError('sound/damaged', `None of the ${settings.codec} data can be decoded.`)
  if (total < (samples ?? 0) * channels)
    warn(flawed(`Only ${total / channels} of the ${samples} samples could be decoded.`))
}
