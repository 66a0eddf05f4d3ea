import { crc32, inflateRawSync } from 'node:zlib'
import { InputError } from '@modbuild/io/input-error'
import { expandLzma, LzmaError } from './lzma.ts'
import { safeFileName } from './member-name.ts'
import { type ByteSource, corrupt, quoteSignature, readSection, truncated } from './source.ts'

export interface ZipMember {
  /** Without its folders, which mean nothing to a game. Lower case, and safe as a file name. */
  readonly name: string
  /** As the archive has it. */
  readonly path: string
  readonly method: number
  readonly isEncrypted: boolean
  readonly crc: number
  /** Of its local header. */
  readonly offset: number
  readonly storedSize: number
  readonly size: number
}

const END = { mark: Buffer.from('PK\x05\x06', 'latin1'), size: 22, longestComment: 0xffff }
const LOCATOR_64 = { mark: 0x07064b50, size: 20 }
const END_64 = { mark: 0x06064b50, size: 56 }
const ENTRY = { mark: 0x02014b50, size: 46 }
const LOCAL = { mark: 0x04034b50, size: 30 }
/** In a 32-bit field: the number is among the zip64 extras. */
const ELSEWHERE = 0xffff_ffff
const [ENCRYPTED_FLAG, UTF8_FLAG] = [0x1, 0x800]
const [STORED, DEFLATE, LZMA] = [0, 8, 14]
/** Of one member, and of the directory. */
const SIZE_LIMIT = 1024 ** 3

const METHOD_NAMES: Readonly<Record<number, string>> = {
  [STORED]: 'stored',
  [DEFLATE]: 'deflate',
  [LZMA]: 'LZMA',
  9: 'Deflate64',
  12: 'bzip2',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
}

export function methodName({ method }: ZipMember): string {
  return METHOD_NAMES[method] ?? `method ${method}`
}

/** Reads the central directory, and none of the content. Folders are left out. */
export function readZip(source: ByteSource): ZipMember[] {
  const { offset, size } = findDirectory(source)
  if (offset + size <= source.size) checkSize(source, size, 'The directory')
  const directory = readSection(source, offset, size, 'the directory')
  const members: ZipMember[] = []
  // The count of entries is not used, since writers without zip64 let it wrap at 65,536.
  for (let at = 0; at < size; ) {
    if (at + ENTRY.size > size || directory.readUInt32LE(at) !== ENTRY.mark) {
      throw corrupt(source, offset + at, 'an entry of the directory should start here')
    }
    const nameEnd = at + ENTRY.size + directory.readUInt16LE(at + 28)
    const extrasEnd = nameEnd + directory.readUInt16LE(at + 30)
    const flags = directory.readUInt16LE(at + 8)
    const path = directory.toString(flags & UTF8_FLAG ? 'utf8' : 'latin1', at + ENTRY.size, nameEnd)
    let numbers = [directory.readUInt32LE(at + 24), directory.readUInt32LE(at + 20), directory.readUInt32LE(at + 42)]
    if (numbers.includes(ELSEWHERE)) numbers = widened(numbers, directory.subarray(nameEnd, extrasEnd))
    const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1)
    if (name !== '') {
      members.push({
        name: safeFileName(name),
        path,
        method: directory.readUInt16LE(at + 10),
        isEncrypted: (flags & ENCRYPTED_FLAG) !== 0,
        crc: directory.readUInt32LE(at + 16),
        size: numbers[0],
        storedSize: numbers[1],
        offset: numbers[2],
      })
    }
    at = extrasEnd + directory.readUInt16LE(at + 32)
  }
  return members
}

/** Expands one member, and holds it to its checksum. */
export function readZipMember(source: ByteSource, member: ZipMember): Buffer {
  const { path, offset, size, storedSize, method } = member
  if (member.isEncrypted) throw unsupported(source, `"${path}" is encrypted`)
  if (method !== STORED && method !== DEFLATE && method !== LZMA) {
    throw unsupported(source, `"${path}" is compressed with ${methodName(member)}; only deflate and LZMA can be read`)
  }
  checkSize(source, Math.max(size, storedSize), `"${path}"`)
  const header = readSection(source, offset, LOCAL.size, `the header of "${path}"`)
  if (header.readUInt32LE(0) !== LOCAL.mark) throw corrupt(source, offset, `"${path}" should start here`)
  const start = offset + LOCAL.size + header.readUInt16LE(26) + header.readUInt16LE(28)
  const stored = readSection(source, start, storedSize, `"${path}"`)
  let bytes = stored
  try {
    if (method === DEFLATE) bytes = inflateRawSync(stored, { maxOutputLength: size + 1 })
    // After the compressor's version and the size of the properties.
    if (method === LZMA) bytes = expandLzma(stored.subarray(4), size)
  } catch (error) {
    if (!(error instanceof LzmaError || (error as NodeJS.ErrnoException).code)) throw error
    throw corrupt(source, start, `"${path}" cannot be expanded: ${(error as Error).message}`)
  }
  if (bytes.length === size && crc32(bytes) === member.crc) return bytes
  throw corrupt(source, start, `"${path}" does not have the size and checksum that the directory gives`)
}

function findDirectory(source: ByteSource): { offset: number; size: number } {
  const tailStart = Math.max(0, source.size - END.size - END.longestComment - LOCATOR_64.size)
  const tail = source.read(tailStart, source.size - tailStart)
  const end = findEnd(tail)
  if (end < 0) {
    const head = source.read(0, 8)
    if (head.toString('latin1', 0, 2) === 'PK') throw truncated(source, source.size, END.size, "the zip's last record")
    const message = `At byte 0: this is no zip archive; it starts with ${quoteSignature(head)}`
    throw new InputError('archive/not-an-archive', message, { file: source.name })
  }
  const locator = end - LOCATOR_64.size
  const is64 = locator >= 0 && tail.readUInt32LE(locator) === LOCATOR_64.mark
  if (is64 ? tail.readUInt32LE(locator + 16) > 1 : tail.readUInt16LE(end + 4) !== 0) {
    throw unsupported(source, 'This zip is split into several files')
  }
  if (!is64) return { size: tail.readUInt32LE(end + 12), offset: tail.readUInt32LE(end + 16) }
  const place = wide(tail, locator + 8)
  const record = readSection(source, place, END_64.size, 'the zip64 record')
  if (record.readUInt32LE(0) !== END_64.mark) throw corrupt(source, place, 'the zip64 record should start here')
  return { size: wide(record, 40), offset: wide(record, 48) }
}

/** The last record ends in a comment, which can hold the record's own mark. */
function findEnd(tail: Buffer): number {
  for (let at = tail.length - END.size; at >= 0; at--) {
    at = tail.lastIndexOf(END.mark, at)
    if (at >= 0 && at + END.size + tail.readUInt16LE(at + 20) <= tail.length) return at
  }
  return -1
}

function widened(numbers: readonly number[], extras: Buffer): number[] {
  let at = 0
  while (at + 4 <= extras.length && extras.readUInt16LE(at) !== 1) at += 4 + extras.readUInt16LE(at + 2)
  at -= 4
  return numbers.map((number: number): number => {
    if (number !== ELSEWHERE) return number
    at += 8
    return at + 8 <= extras.length ? wide(extras, at) : number
  })
}

function wide(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at))
}

function checkSize(source: ByteSource, size: number, what: string): void {
  if (size > SIZE_LIMIT) throw unsupported(source, `${what} has ${size} bytes, and the limit is 1 GiB`)
}

function unsupported(source: ByteSource, message: string): InputError {
  const hint = 'Extract it with another tool, and name the folder instead.'
  return new InputError('archive/unsupported', message, { file: source.name, hint })
}
