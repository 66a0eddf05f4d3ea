import { closeSync, createReadStream, openSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream'
import { crc32, createInflateRaw } from 'node:zlib'
import {
  type ByteSource,
  contentOffset,
  corrupt,
  DEFLATED,
  diskSource,
  plainDisk,
  readZip,
  STORED,
  type ZipMember,
} from '@modbuild/archives'
import { InputError, quoted } from '@modbuild/contract'
import { makeFolder, writeAll } from '@modbuild/files'

/** A whole game has under half of either. */
const MAX_BYTES = 64 * 1024 ** 3
const MAX_FILES = 500_000
const PIECE_BYTES = 1024 * 1024
const [TYPE_BITS, LINK] = [0o170000, 0o120000]
/** What leads out of a folder, or means no plain file, on any system. */
const UNSAFE_PART = /^[. ]*$|[\p{Cc}:]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu

/** Streams a zip's files into a new folder, and gives their paths there, with `/`. Links are left out. */
export async function extractZip(path: string, folder: string): Promise<string[]> {
  const source = diskSource(path, plainDisk)
  const files = plan(source, readZip(source))
  makeFolder(folder)
  for (const [name, entry] of files) {
    const file = join(folder, name)
    makeFolder(dirname(file))
    const fd = openSync(file, 'w', entry.mode & 0o100 ? 0o755 : 0o644)
    try {
      await unpack(source, entry, fd)
    } finally {
      closeSync(fd)
    }
  }
  return [...files.keys()]
}

/** All is judged before anything is written. */
function plan(source: ByteSource, entries: readonly ZipMember[]): Map<string, ZipMember> {
  const refuse = (cause: string): Error => new InputError('archive/unsupported', cause, { file: source.name })
  if (entries.length > MAX_FILES || entries.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES) {
    throw refuse('The zip holds more than the limit of 500,000 files or 64 GiB')
  }
  const files = new Map<string, ZipMember>()
  for (const entry of entries) {
    const name = entry.path.replaceAll('\\', '/').replace(/^(\.\/)+/, '')
    if (name.startsWith('__MACOSX/') || (entry.mode & TYPE_BITS) === LINK) continue
    if (name.split('/').some((part) => UNSAFE_PART.test(part))) {
      throw refuse(`The zip has a file named ${quoted(entry.path)}, which cannot be safely unpacked`)
    }
    if (entry.isEncrypted || (entry.method !== STORED && entry.method !== DEFLATED)) {
      throw refuse(`${quoted(name)} is encrypted, or compressed by another method than deflate`)
    }
    files.set(name, entry)
  }
  for (const name of files.keys()) {
    for (let slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
      if (files.has(name.slice(0, slash))) throw refuse(`${quoted(name.slice(0, slash))} is both a file and a folder`)
    }
  }
  return files
}

async function unpack(source: ByteSource, entry: ZipMember, fd: number): Promise<void> {
  const start = contentOffset(source, entry)
  const damaged = (): Error => corrupt(source, start, `the content of ${quoted(entry.path)} is damaged`)
  let [size, checksum] = [0, 0]
  if (entry.storedSize > 0) {
    const packed = createReadStream(source.name, { start, end: start + entry.storedSize - 1 })
    const chunkSize = Math.max(64, Math.min(entry.size, PIECE_BYTES))
    // A failure of either stream ends the loop below with its error.
    const pieces = entry.method === STORED ? packed : pipeline(packed, createInflateRaw({ chunkSize }), (): void => {})
    try {
      for await (const piece of pieces as AsyncIterable<Buffer>) {
        size += piece.length
        if (size > entry.size) throw damaged()
        checksum = crc32(piece, checksum)
        writeAll(fd, piece)
      }
    } catch (error) {
      throw String((error as NodeJS.ErrnoException).code).startsWith('Z_') ? damaged() : error
    }
  }
  if (size !== entry.size || checksum !== entry.crc) throw damaged()
}
