import { constants, inflateSync } from 'node:zlib'
import type { InputError } from '@modbuild/contract'
import { type ByteSource, corrupt, quoteSignature, readSection, truncated, unsupported } from './source.ts'
import {
  COMPRESSED,
  CONDENSED,
  MAX_INFLATED,
  NONE,
  roundUp,
  VPP_LAYOUTS,
  VPP_MAGIC,
  type VppVersion,
} from './vpp-format.ts'

/** No real name is near this. Without a limit, entries that all point at one long name would take quadratic time. */
const MAX_NAME = 1024

export interface VppMember {
  /** The name is as it was stored, so check it before you join it to a folder. */
  readonly name: string
  /** The offset counts in the file. If the archive is one stream, it counts as if that were inflated in place. */
  readonly offset: number
  readonly size: number
  /** This is set if the member is a zlib stream of its own. */
  readonly compressedSize?: number
}

export interface Vpp {
  readonly version: VppVersion
  readonly compressed: boolean
  readonly condensed: boolean
  readonly members: readonly VppMember[]
  /** The index of a container repeats these two. The size is 0 if nothing is compressed. */
  readonly dataStart: number
  readonly compressedSize: number
  read(member: VppMember): Buffer
}

/** Reads the directory only. The content of members is fetched, and inflated, when asked for. */
export function readVpp(source: ByteSource): Vpp {
  const version = readVersion(source)
  const layout = VPP_LAYOUTS[version]
  const head = readSection(source, 0, layout.headerSize, 'the header')
  const field = (name: keyof typeof layout.header): number => {
    const offset = layout.header[name]
    return offset === undefined ? 0 : head.readUInt32LE(offset)
  }
  let position = layout.headerSize
  const section = (size: number, what: string): Buffer => {
    const bytes = readSection(source, position, size, what)
    position = roundUp(position + size, layout.block)
    return bytes
  }
  const count = field('count')
  if (count * layout.entrySize > field('directorySize')) {
    const cause = `${count} files do not fit a directory of ${field('directorySize')} bytes`
    throw corrupt(source, layout.header.count, cause)
  }
  const directory = section(field('directorySize'), 'the directory')
  const names = section(field('namesSize'), 'the names')
  const extensions = section(field('extensionsSize'), 'the extensions')
  const dataStart = position
  const compressed = (field('flags') & COMPRESSED) !== 0
  const condensed = (field('flags') & CONDENSED) !== 0
  const isSolid = compressed && condensed

  const members: VppMember[] = []
  for (let at = 0; members.length < count; at += layout.entrySize) {
    const nameIn = (table: Buffer, slot: number): string => {
      const start = directory.readUInt32LE(at + slot)
      const length = table.subarray(start, start + MAX_NAME).indexOf(0)
      if (length < 0) throw corrupt(source, layout.headerSize + at, `file ${members.length + 1} has no name`)
      return table.toString('latin1', start, start + length)
    }
    const extension = version === 4 ? nameIn(extensions, 4) : ''
    const name = nameIn(names, 0) + (extension && `.${extension}`)
    const size = directory.readUInt32LE(at + layout.entry.size)
    const stated = directory.readUInt32LE(at + layout.entry.compressedSize)
    const compressedSize = compressed && !isSolid && stated !== NONE ? stated : undefined
    // Before version 10, tools and games disagree on what the stored offset of a compressed file counts.
    const isSummed = isSolid || (compressed && version !== 10)
    const offset = isSummed ? position : dataStart + directory.readUInt32LE(at + layout.entry.offset)
    const stored = compressedSize ?? size
    if (!isSolid && stored > 0 && offset + stored > source.size) throw truncated(source, offset, stored, `"${name}"`)
    position += isSolid ? size : roundUp(stored, layout.block)
    members.push({ name, offset, size, compressedSize })
  }

  const streamSize = field('compressedSize') === NONE ? source.size - dataStart : field('compressedSize')
  if (isSolid && dataStart + streamSize > source.size) throw truncated(source, dataStart, streamSize, 'the data')
  let solid: Buffer | undefined
  const read = ({ name, offset, size, compressedSize }: VppMember): Buffer => {
    if (compressedSize !== undefined) return inflate(source, offset, compressedSize, size, `"${name}"`)
    if (!isSolid) return readSection(source, offset, size, `"${name}"`)
    solid ??= inflate(source, dataStart, streamSize, position - dataStart, 'the data')
    return solid.subarray(offset - dataStart, offset - dataStart + size)
  }
  const compressedSize = field('compressedSize') === NONE ? 0 : field('compressedSize')
  return { version, compressed, condensed, members, dataStart, compressedSize, read }
}

function readVersion(source: ByteSource): VppVersion {
  const start = readSection(source, 0, 8, 'the signature')
  const refuse = (message: string): InputError => unsupported(source, message)
  if (start.readUInt32BE(0) === VPP_MAGIC) throw refuse('This archive is for a console; only those for the PC are read')
  if (start.readUInt32LE(0) !== VPP_MAGIC) throw refuse(`This is no vpp_pc archive: it starts ${quoteSignature(start)}`)
  const version = start.readUInt32LE(4)
  if (version in VPP_LAYOUTS) return version as VppVersion
  throw refuse(`This is a vpp_pc archive of version ${version}; versions 4, 6 and 10 are read`)
}

/** Retail streams may lack their last block and checksum, so the stated size says when one is whole. */
function inflate(source: ByteSource, offset: number, stored: number, size: number, what: string): Buffer {
  if (size === 0) return Buffer.alloc(0)
  if (size > MAX_INFLATED) throw corrupt(source, offset, `${what} claims ${size} bytes; the limit is 1 GiB`)
  const stream = readSection(source, offset, stored, what)
  let bytes: Buffer
  try {
    bytes = inflateSync(stream, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: size })
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    if (code === 'ERR_BUFFER_TOO_LARGE') throw corrupt(source, offset, `${what} inflates past its stated ${size} bytes`)
    throw corrupt(source, offset, `${what} is not zlib data (${message}); the remasters' LZ4 archives are not read`)
  }
  if (bytes.length < size) throw corrupt(source, offset, `${what} inflates to ${bytes.length} bytes, not ${size}`)
  return bytes
}
