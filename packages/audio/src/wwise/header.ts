import { MAX_VORBIS_PACKET } from '../decoding/codec.ts'
import { damaged, unsupported } from '../sound.ts'
import { BadBits } from '../vorbis/bits.ts'
import { checkIdentity, type Identity, readIdentification } from '../vorbis/headers.ts'
import { readStandardSetup } from '../vorbis/read.ts'
import { readSetup, type Setup, type SetupForm } from '../vorbis/setup.ts'
import type { Chunk, Riff } from '../wave/riff.ts'

/** Each generation of Wwise has its own layout. */
interface Layout {
  /** The Vorbis info holds the setup's offset here, and the audio's offset after it. */
  readonly offsetsAt: number
  /** If there are no exponents, the stream starts with the three standard headers. */
  readonly exponentsAt?: number
  /** A packet's header is its size in this many bytes, and then a granule in the rest. */
  readonly sizeBytes: number
  readonly headerBytes: number
}

const WITH_HEADERS: Layout = { offsetsAt: 0x18, sizeBytes: 4, headerBytes: 8 }
const WITH_GRANULES: Layout = { offsetsAt: 0x18, exponentsAt: 0x30, sizeBytes: 2, headerBytes: 6 }
const BARE: Layout = { offsetsAt: 0x10, exponentsAt: 0x28, sizeBytes: 2, headerBytes: 2 }
/** The size of the Vorbis info tells the layout. */
const LAYOUTS: ReadonlyMap<number, Layout> = new Map([
  [0x28, WITH_HEADERS],
  [0x2c, WITH_HEADERS],
  [0x32, WITH_GRANULES],
  [0x34, WITH_GRANULES],
  [0x2a, BARE],
])
const INFO_IN_FORMAT = 0x18
/** An external setup takes about 200 bytes, and one with its codebooks thousands. */
const LARGEST_EXTERNAL = 0x200

export interface Packet {
  readonly bytes: Buffer
  readonly end: number
}

export interface WemHeader {
  readonly identity: Identity
  readonly samples: number
  readonly form: SetupForm
  readonly setupBytes: Buffer
  readonly setup: Setup
  /** Audio packets lack their type bit and window flags. */
  readonly isModified: boolean
  readonly firstAudio: number
  /** The data ends here, or the file does if it is cut short. */
  readonly end: number
  packetAt(offset: number): Packet | undefined
}

/** No field says which form a setup has, so each is tried, the likeliest first. */
function readStrippedSetup(bytes: Buffer, channels: number, offset: number): { form: SetupForm; setup: Setup } {
  const packed: SetupForm[] = bytes.length > LARGEST_EXTERNAL ? ['inline', 'external'] : ['external', 'inline']
  let fault: BadBits | undefined
  for (const form of bytes.toString('latin1', 1, 4) === 'BCV' ? ['full' as const, ...packed] : packed) {
    try {
      return { form, setup: readSetup(bytes, form, channels) }
    } catch (error) {
      if (!(error instanceof BadBits)) throw error
      fault ??= error
    }
  }
  throw damaged(offset, `the Vorbis setup cannot be read, as ${fault?.message}`)
}

export function readWemHeader(riff: Riff): WemHeader {
  const { source, format, data, channels, sampleRate } = riff
  const info: Chunk = riff.chunk('vorb') ?? {
    offset: format.offset + INFO_IN_FORMAT,
    size: format.size - INFO_IN_FORMAT,
  }
  const layout = LAYOUTS.get(info.size)
  if (!layout) throw unsupported(`Wwise Vorbis with ${Math.max(0, info.size)} bytes of settings`)
  const { offsetsAt, exponentsAt, sizeBytes, headerBytes } = layout
  const end = Math.min(source.size, data.offset + data.size)
  const packetAt = (offset: number): Packet | undefined => {
    const start = offset + headerBytes
    const size = start <= end ? riff.number(offset, sizeBytes) : Infinity
    return size <= Math.min(MAX_VORBIS_PACKET, end - start)
      ? { bytes: source.read(start, size), end: start + size }
      : undefined
  }
  const headerAt = (offset: number): Packet => {
    const packet = packetAt(offset)
    if (!packet) throw damaged(offset, 'a Vorbis header runs past the end of the data')
    return packet
  }
  const start = data.offset + riff.field(info, offsetsAt, 4)
  const firstAudio = data.offset + riff.field(info, offsetsAt + 4, 4)
  const common = { samples: riff.field(info, 0, 4), firstAudio, end, packetAt }
  const first = headerAt(start)
  if (exponentsAt === undefined) {
    const identity = readIdentification(first.bytes, start)
    const at = headerAt(first.end).end
    const setupBytes = headerAt(at).bytes
    const setup = readStandardSetup(setupBytes, identity.channels, at)
    return { ...common, identity, form: 'standard', setupBytes, setup, isModified: false }
  }
  const exponents = [riff.field(info, exponentsAt, 1), riff.field(info, exponentsAt + 1, 1)] as const
  const identity = checkIdentity({ channels, sampleRate, bitRate: riff.bytesPerSecond * 8, exponents }, info.offset)
  const isModified = layout === BARE && exponents[0] !== exponents[1]
  const { form, setup } = readStrippedSetup(first.bytes, channels, start)
  return { ...common, identity, form, setupBytes: first.bytes, setup, isModified }
}
