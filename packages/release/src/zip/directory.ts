import { type ByteSource, corrupt, readSection } from '@modbuild/archives/source'
import * as zip from './format.ts'

export interface ZipEntry {
  /** As stored, so not fit to be joined to a folder unchecked. */
  readonly name: string
  readonly method: number
  readonly isEncrypted: boolean
  readonly checksum: number
  readonly packedSize: number
  readonly size: number
  /** Of its local header. */
  readonly offset: number
  /** The Unix type and permissions, or 0. */
  readonly mode: number
}

const MAX_COMMENT = 0xffff
const MAX_DIRECTORY_BYTES = 256 * 1024 * 1024

export function isZip(source: ByteSource): boolean {
  const start = source.read(0, 4)
  return start.length === 4 && [zip.LOCAL_HEADER, zip.END].includes(start.readUInt32LE(0))
}

/** Reads the central directory, and none of the content. */
export function readZipDirectory(source: ByteSource): ZipEntry[] {
  const { start, size } = findDirectory(source)
  if (size > MAX_DIRECTORY_BYTES) throw corrupt(source, start, 'the list of files is over the limit of 256 MiB')
  const table = readSection(source, start, size, 'the list of files')
  const entries: ZipEntry[] = []
  for (let at = 0; at < table.length; ) {
    const fault = (): Error => corrupt(source, start + at, `the entry of file ${entries.length + 1} is damaged`)
    const nameAt = at + zip.CENTRAL_HEADER_SIZE
    if (nameAt > table.length || table.readUInt32LE(at) !== zip.CENTRAL_HEADER) throw fault()
    const extraAt = nameAt + table.readUInt16LE(at + 28)
    const commentAt = extraAt + table.readUInt16LE(at + 30)
    if (commentAt > table.length) throw fault()
    const wide = wideValues(table.subarray(extraAt, commentAt))
    const [fullSize, packedSize, offset] = [24, 20, 42].map((field: number): number => {
      const narrow = table.readUInt32LE(at + field)
      const value = narrow === zip.SEE_64 ? wide.shift() : narrow
      if (value === undefined) throw fault()
      return value
    })
    entries.push({
      name: table.toString('utf8', nameAt, extraAt),
      method: table.readUInt16LE(at + 10),
      isEncrypted: (table.readUInt16LE(at + 8) & zip.ENCRYPTED) !== 0,
      checksum: table.readUInt32LE(at + 16),
      packedSize,
      size: fullSize,
      offset,
      mode: table[at + 5] === zip.MADE_ON_UNIX ? table.readUInt16LE(at + 40) : 0,
    })
    at = commentAt + table.readUInt16LE(at + 32)
  }
  return entries
}

/** Where an entry's packed bytes start. */
export function dataOffset(source: ByteSource, { name, offset, packedSize }: ZipEntry): number {
  const header = readSection(source, offset, zip.LOCAL_HEADER_SIZE, `the header of "${name}"`)
  const start = offset + header.length + header.readUInt16LE(26) + header.readUInt16LE(28)
  if (header.readUInt32LE(0) === zip.LOCAL_HEADER && start + packedSize <= source.size) return start
  throw corrupt(source, offset, `"${name}" is not where the list of files says`)
}

function findDirectory(source: ByteSource): { start: number; size: number } {
  const tailAt = Math.max(0, source.size - MAX_COMMENT - zip.END_SIZE - zip.LOCATOR_SIZE)
  const tail = source.read(tailAt, source.size - tailAt)
  let end = tail.length - zip.END_SIZE
  while (end >= 0 && tail.readUInt32LE(end) !== zip.END) end--
  if (end < 0) throw corrupt(source, source.size, 'the zip has no list of files, so it is probably cut short')
  const locator = end - zip.LOCATOR_SIZE
  if (locator < 0 || tail.readUInt32LE(locator) !== zip.END_64_LOCATOR) {
    return { start: tail.readUInt32LE(end + 16), size: tail.readUInt32LE(end + 12) }
  }
  const wide = readSection(source, Number(tail.readBigUInt64LE(locator + 8)), zip.END_64_SIZE, 'the end of the zip')
  return { start: Number(wide.readBigUInt64LE(48)), size: Number(wide.readBigUInt64LE(40)) }
}

function wideValues(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== zip.EXTRA_64) continue
    const field = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2))
    return Array.from({ length: field.length >> 3 }, (_, index) => Number(field.readBigUInt64LE(index * 8)))
  }
  return []
}
