import { crc32, inflateRawSync } from 'node:zlib'
import { expandLzma, LzmaError } from './lzma.ts'
import { type ByteSource, corrupt, notAnArchive, readSection, safeFileName, truncated, unsupported } from './source.ts'
import * as zip from './zip-format.ts'

export interface ZipMember {
  /** The name has no folders, which mean nothing to a game. It is in lower case, and safe as a file name. */
  readonly name: string
  /** The path is as it was stored, so check it before you join it to a folder. */
  readonly path: string
  readonly method: number
  readonly isEncrypted: boolean
  readonly crc: number
  /** The member's local header starts here. */
  readonly offset: number
  readonly storedSize: number
  readonly size: number
  /** This is the Unix type and permissions, or 0. */
  readonly mode: number
}

const END_MARK = Buffer.from('PK\x05\x06', 'latin1')
const LONGEST_COMMENT = 0xffff
/** This limit applies to each member, and to the directory. */
const SIZE_LIMIT = 1024 ** 3

const EXTRACT = 'Extract it with another tool, and name the folder instead.'

const METHOD_NAMES: Readonly<Record<number, string>> = {
  [zip.STORED]: 'stored',
  [zip.DEFLATED]: 'deflate',
  [zip.LZMA]: 'LZMA',
  9: 'Deflate64',
  12: 'bzip2',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
}

export function methodName({ method }: ZipMember): string {
  return METHOD_NAMES[method] ?? `method ${method}`
}

export function isZip(source: ByteSource): boolean {
  const start = source.read(0, 4)
  return start.length === 4 && [zip.LOCAL_HEADER, zip.END].includes(start.readUInt32LE(0))
}

/** Reads the central directory, and none of the content. Folders are left out. */
export function readZip(source: ByteSource): ZipMember[] {
  const { offset, size } = findDirectory(source)
  if (offset + size <= source.size) checkSize(source, size, 'The directory')
  const directory = readSection(source, offset, size, 'the directory')
  const members: ZipMember[] = []
  // The count of entries is not used, since writers without zip64 let it wrap at 65,536.
  for (let at = 0; at < size; ) {
    if (at + zip.CENTRAL_HEADER_SIZE > size || directory.readUInt32LE(at) !== zip.CENTRAL_HEADER) {
      throw corrupt(source, offset + at, 'an entry of the directory should start here')
    }
    const nameEnd = at + zip.CENTRAL_HEADER_SIZE + directory.readUInt16LE(at + 28)
    const extrasEnd = nameEnd + directory.readUInt16LE(at + 30)
    const flags = directory.readUInt16LE(at + 8)
    // Unix tools write UTF-8 without saying so.
    const isUnix = directory[at + 5] === zip.MADE_ON_UNIX
    const encoding = flags & zip.UTF8_NAMES || isUnix ? 'utf8' : 'latin1'
    const path = directory.toString(encoding, at + zip.CENTRAL_HEADER_SIZE, nameEnd)
    let numbers = [directory.readUInt32LE(at + 24), directory.readUInt32LE(at + 20), directory.readUInt32LE(at + 42)]
    if (numbers.includes(zip.SEE_64)) numbers = widened(numbers, directory.subarray(nameEnd, extrasEnd))
    const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1)
    if (name !== '') {
      members.push({
        name: safeFileName(name),
        path,
        method: directory.readUInt16LE(at + 10),
        isEncrypted: (flags & zip.ENCRYPTED) !== 0,
        crc: directory.readUInt32LE(at + 16),
        size: numbers[0],
        storedSize: numbers[1],
        offset: numbers[2],
        mode: isUnix ? directory.readUInt16LE(at + 40) : 0,
      })
    }
    at = extrasEnd + directory.readUInt16LE(at + 32)
  }
  return members
}

export function contentOffset(source: ByteSource, { path, offset, storedSize }: ZipMember): number {
  const header = readSection(source, offset, zip.LOCAL_HEADER_SIZE, `the header of "${path}"`)
  if (header.readUInt32LE(0) !== zip.LOCAL_HEADER) throw corrupt(source, offset, `"${path}" should start here`)
  const start = offset + zip.LOCAL_HEADER_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28)
  if (start + storedSize > source.size) throw truncated(source, start, storedSize, `"${path}"`)
  return start
}

/** Expands one member, and holds it to its checksum. */
export function readZipMember(source: ByteSource, member: ZipMember): Buffer {
  const { path, size, storedSize, method } = member
  if (member.isEncrypted) throw unsupported(source, `"${path}" is encrypted`, EXTRACT)
  if (method !== zip.STORED && method !== zip.DEFLATED && method !== zip.LZMA) {
    const message = `"${path}" is compressed with ${methodName(member)}; only deflate and LZMA can be read`
    throw unsupported(source, message, EXTRACT)
  }
  checkSize(source, Math.max(size, storedSize), `"${path}"`)
  const start = contentOffset(source, member)
  const stored = readSection(source, start, storedSize, `"${path}"`)
  let bytes = stored
  try {
    if (method === zip.DEFLATED) bytes = inflateRawSync(stored, { maxOutputLength: size + 1 })
    // The first four bytes hold the compressor's version and the size of the properties.
    if (method === zip.LZMA) bytes = expandLzma(stored.subarray(4), size)
  } catch (error) {
    if (!(error instanceof LzmaError || (error as NodeJS.ErrnoException).code)) throw error
    throw corrupt(source, start, `"${path}" cannot be expanded: ${(error as Error).message}`)
  }
  if (bytes.length === size && crc32(bytes) === member.crc) return bytes
  throw corrupt(source, start, `"${path}" does not have the size and checksum that the directory gives`)
}

function findDirectory(source: ByteSource): { offset: number; size: number } {
  const tailStart = Math.max(0, source.size - zip.END_SIZE - LONGEST_COMMENT - zip.LOCATOR_SIZE)
  const tail = source.read(tailStart, source.size - tailStart)
  const end = findEnd(tail)
  if (end < 0) {
    if (source.read(0, 2).toString('latin1') !== 'PK') throw notAnArchive(source, 'zip archive')
    throw truncated(source, source.size, zip.END_SIZE, "the zip's last record")
  }
  const locator = end - zip.LOCATOR_SIZE
  const is64 = locator >= 0 && tail.readUInt32LE(locator) === zip.END_64_LOCATOR
  if (is64 ? tail.readUInt32LE(locator + 16) > 1 : tail.readUInt16LE(end + 4) !== 0) {
    throw unsupported(source, 'This zip is split into several files', EXTRACT)
  }
  if (!is64) return { size: tail.readUInt32LE(end + 12), offset: tail.readUInt32LE(end + 16) }
  const place = wide(tail, locator + 8)
  const record = readSection(source, place, zip.END_64_SIZE, 'the zip64 record')
  if (record.readUInt32LE(0) !== zip.END_64) throw corrupt(source, place, 'the zip64 record should start here')
  return { size: wide(record, 40), offset: wide(record, 48) }
}

/** The last record ends in a comment, which can hold the record's own mark. */
function findEnd(tail: Buffer): number {
  for (let at = tail.length - zip.END_SIZE; at >= 0; at--) {
    at = tail.lastIndexOf(END_MARK, at)
    if (at >= 0 && at + zip.END_SIZE + tail.readUInt16LE(at + 20) <= tail.length) return at
  }
  return -1
}

function widened(numbers: readonly number[], extras: Buffer): number[] {
  let at = 0
  while (at + 4 <= extras.length && extras.readUInt16LE(at) !== zip.EXTRA_64) at += 4 + extras.readUInt16LE(at + 2)
  at -= 4
  return numbers.map((number: number): number => {
    if (number !== zip.SEE_64) return number
    at += 8
    return at + 8 <= extras.length ? wide(extras, at) : number
  })
}

function wide(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at))
}

function checkSize(source: ByteSource, size: number, what: string): void {
  if (size > SIZE_LIMIT) throw unsupported(source, `${what} has ${size} bytes, and the limit is 1 GiB`, EXTRACT)
}
