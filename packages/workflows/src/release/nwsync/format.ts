import { hash } from 'node:crypto'
import { compareText } from '@modbuild/contract'
import { GAME_IDS, type GameProfile, gameProfile } from '@modbuild/games'
import { ByteWriter } from '@modbuild/io'

export const NWSYNC_VERSION = 3

export interface NwsyncEntry {
  /** This is the hash of the uncompressed content, in lower-case hexadecimal. */
  readonly sha1: string
  readonly size: number
  readonly resref: string
  readonly type: number
}

const RESREF_WIDTH = 16
const ZSTD = 2
const ZSTD_MAGIC = 0xfd2fb528
/** Magic, version, algorithm and size. */
const HEADER_SIZE = 16
/** Then Zstandard's own version and dictionary. */
const FRAME_AT = 24

export function sha1Of(bytes: Uint8Array): string {
  return hash('sha1', bytes)
}

/** The first name of each content is an entry, and its other names are mappings to that entry. */
export function writeNwsyncManifest(all: readonly NwsyncEntry[]): Buffer {
  const sorted = all.toSorted(
    (a, b) => compareText(a.sha1, b.sha1) || compareText(a.resref, b.resref) || a.type - b.type,
  )
  const [entries, mappings] = [new ByteWriter(), new ByteWriter()]
  let count = 0
  for (const [index, { sha1, size, resref, type }] of sorted.entries()) {
    const isNew = sha1 !== sorted[index - 1]?.sha1
    if (isNew) count++
    const table = isNew ? entries.bytes(Buffer.from(sha1, 'hex')).u32(size) : mappings.u32(count - 1)
    table.padded(resref, RESREF_WIDTH).u16(type)
  }
  const header = new ByteWriter()
    .latin1('NSYM')
    .u32(NWSYNC_VERSION)
    .u32(count)
    .u32(sorted.length - count)
  return Buffer.concat([header, entries, mappings].map((part) => part.toBuffer()))
}

/** A file in `data/`: `frame` is the content, of `size` bytes, as Zstandard. */
export function writeNwsyncData(size: number, frame: Uint8Array): Buffer {
  const file = new ByteWriter().latin1('NSYC').u32(NWSYNC_VERSION).u32(ZSTD).u32(size)
  return file.u32(1).u32(0).bytes(frame).toBuffer()
}

/** Whether a file in `data/` is all there, as far as can be told without expanding it. */
export function isWholeNwsyncData(file: Buffer, size: number): boolean {
  if (file.length < HEADER_SIZE || file.toString('latin1', 0, 4) !== 'NSYC' || file.readUInt32LE(12) !== size)
    return false
  const algorithm = file.readUInt32LE(8)
  if (size === 0) return true
  return algorithm === ZSTD
    ? frameEnd(file, FRAME_AT) === file.length
    : algorithm === 0 && file.length === HEADER_SIZE + size
}

/** Walks the headers of a Zstandard frame's blocks. */
function frameEnd(file: Buffer, start: number): number | undefined {
  if (file.length < start + 5 || file.readUInt32LE(start) !== ZSTD_MAGIC) return undefined
  const flags = file[start + 4]
  const isOneSegment = (flags >> 5) & 1
  let at = start + 5 + (1 - isOneSegment) + [0, 1, 2, 4][flags & 3] + [isOneSegment, 2, 4, 8][flags >> 6]
  while (at + 3 <= file.length) {
    const block = file.readUIntLE(at, 3)
    const isOneByteRepeated = ((block >> 1) & 3) === 1
    at += 3 + (isOneByteRepeated ? 1 : block >> 3)
    if (block & 1) return at + (flags & 4 ? 4 : 0)
  }
  return undefined
}

/** Only one game has NWSync. */
export const NWSYNC_GAME: GameProfile = gameProfile(GAME_IDS.find((id) => gameProfile(id).features.nwsync))
