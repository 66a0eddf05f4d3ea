import type { FileParts } from '@modbuild/contract'
import { ByteReader } from '@modbuild/io'
import { checkShape, damaged, unsupported } from '../sound.ts'

// These GUIDs are written as their bytes lie in a file.
export const ASF_HEADER = '3026b2758e66cf11a6d900aa0062ce6c'
const FILE_PROPERTIES = 'a1dcab8c47a9cf118ee400c00c205365'
const STREAM_PROPERTIES = '9107dcb7b7a9cf118ee600c00c205365'
const AUDIO_MEDIA = '409e69f84d5bcf11a8fd00805f5c442b'
const AUDIO_SPREAD = '50cdc3bf8f61cf118bb200aa00b4e220'
const DATA = '3626b2758e66cf11a6d900aa0062ce6c'

const OBJECT_HEADER = 24
const DATA_HEADER = 50
/** Real ones have a few thousand bytes. */
const MAX_PACKET_BYTES = 1024 * 1024
const MAX_OBJECTS = 4096

export interface AudioStream {
  readonly number: number
  readonly tag: number
  readonly channels: number
  readonly sampleRate: number
  readonly bitRate: number
  readonly blockBytes: number
  readonly bitsPerSample: number
  readonly codecData: Uint8Array
}

export interface Asf {
  readonly stream: AudioStream
  /** The length is as the header states it. */
  readonly seconds: number
  readonly packetBytes: number
  readonly firstPacket: number
  /** This many whole packets are in the file. `statedPackets` says how many should be. */
  readonly packets: number
  readonly statedPackets: number
}

function guidAt(source: FileParts, offset: number): string {
  return source.read(offset, 16).toString('hex')
}

function readerAt(source: FileParts, offset: number, size: number): ByteReader {
  const bytes = source.read(offset, size)
  if (bytes.length < size) throw damaged(source.size, 'the file ends inside its header')
  return new ByteReader(bytes, 'sound', offset)
}

function sizeAt(source: FileParts, offset: number): number {
  return Number(readerAt(source, offset + 16, 8).u64("an object's size"))
}

function readStream(source: FileParts, offset: number): AudioStream {
  const what = 'the stream properties'
  const reader = readerAt(source, offset, 96)
  const formatBytes = reader.seek(64).u32(what)
  const flags = reader.seek(72).u16(what)
  if (flags & 0x8000) throw unsupported('WMA that is locked with DRM')
  if (guidAt(source, offset + 40) === AUDIO_SPREAD && source.read(offset + 78 + formatBytes, 1)[0] > 1) {
    throw unsupported('WMA whose packets are interleaved for streaming')
  }
  const stream = {
    number: flags & 0x7f,
    tag: reader.seek(78).u16(what),
    channels: reader.u16(what),
    sampleRate: reader.u32(what),
    bitRate: reader.u32(what) * 8,
    blockBytes: reader.u16(what),
    bitsPerSample: reader.u16(what),
    codecData: source.read(offset + 96, reader.u16(what)),
  }
  checkShape(stream.channels, stream.sampleRate, offset + 80)
  if (stream.blockBytes === 0) throw damaged(offset + 90, 'the size of a block is 0')
  return stream
}

/** Finds the first audio stream and the packets. Tags and cover art, which can be large, are never read. */
export function readAsf(source: FileParts): Asf {
  const data = sizeAt(source, 0)
  let stream: AudioStream | undefined
  let properties: ByteReader | undefined
  for (let at = 30, count = 0; at + OBJECT_HEADER <= data && count < MAX_OBJECTS; count++) {
    const [guid, size] = [guidAt(source, at), sizeAt(source, at)]
    if (size < OBJECT_HEADER || at + size > data) throw damaged(at, `an object of the header has the size ${size}`)
    if (guid === FILE_PROPERTIES) properties = readerAt(source, at, 104)
    if (guid === STREAM_PROPERTIES && guidAt(source, at + 24) === AUDIO_MEDIA) stream ??= readStream(source, at)
    at += size
  }
  if (!stream || !properties) throw damaged(0, `the header has no ${stream ? 'file properties' : 'audio stream'}`)
  const dataBytes = sizeAt(source, data) - DATA_HEADER
  if (guidAt(source, data) !== DATA) throw damaged(data, 'no data follows the header')

  const what = 'the file properties'
  const seconds = Number(properties.seek(64).u64(what)) / 1e7 - Number(properties.seek(80).u64(what)) / 1000
  const isBroadcast = (properties.u32(what) & 1) === 1
  const packetBytes = properties.seek(96).u32(what)
  if (packetBytes < 16 || packetBytes > MAX_PACKET_BYTES) throw damaged(0, `the size of a packet is ${packetBytes}`)
  const firstPacket = data + DATA_HEADER
  const fitting = Math.max(0, Math.floor((source.size - firstPacket) / packetBytes))
  // What was written to a pipe has no sizes.
  const statedPackets = isBroadcast || dataBytes <= 0 ? fitting : Math.floor(dataBytes / packetBytes)
  return { stream, seconds, packetBytes, firstPacket, packets: Math.min(fitting, statedPackets), statedPackets }
}
