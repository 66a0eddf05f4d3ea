import { closeSync, type Dirent, fstatSync, openSync, readdirSync, readSync, type Stats, writeSync } from 'node:fs'
import { createHasher, type Disk, hashOf, InputError, type Location } from '@modbuild/contract'
import { retryWhileHeld } from './held-files.ts'
import { refuseLfsPointer } from './lfs-pointer.ts'
import { isSettled, type Stamp, sameStamp, stampOf, statOf } from './stamp.ts'
import { explainSystemError } from './system-errors.ts'

/** The largest file that is read whole. Larger ones can still be packed, which streams them. */
const MAX_READ_BYTES = 1024 ** 3
const CHUNK_BYTES = 1024 * 1024

/** The stamp of each absolute path. `null` marks a path whose stamp cannot be trusted. */
export type SeenPaths = Map<string, Stamp | null>

export type Buffers = ReadonlyMap<string, Uint8Array>

/** A build looks at every path through this. It notes the stamp of each path before looking inside. */
export class RecordingDisk implements Disk {
  readonly seen: SeenPaths = new Map()
  /** The first stamp of each path that is `null` in `seen`, where there was one. */
  readonly untrusted: Map<string, Stamp> = new Map()
  /** The digest of each folder that was listed. */
  readonly listings: Map<string, string> = new Map()
  /** The paths that were asked about in any other way than as the recorded content of a task's file. */
  readonly consulted: Set<string> = new Set()
  /** Once the tasks have run, every path that is looked at counts as consulted. */
  areTasksDone = false
  /** Looking for a game's files lists one large folder a dozen times. */
  readonly #names = new Map<string, readonly string[]>()

  /** The content that stands for some files, by absolute path. No stamp can vouch for such a file. */
  readonly buffers: Buffers

  constructor(buffers: Buffers = new Map()) {
    this.buffers = buffers
  }

  look(path: string): Stats | undefined {
    if (this.areTasksDone) this.consulted.add(path)
    const now = Date.now()
    const stats = statOf(path)
    const stamp = stampOf(stats)
    const isTrusted = isSettled(stamp, now) && !this.buffers.has(path)
    if (!isTrusted && !this.seen.has(path)) this.untrusted.set(path, stamp)
    this.note(path, isTrusted ? stamp : null)
    return stats
  }

  note(path: string, stamp: Stamp | null): void {
    const earlier = this.seen.get(path)
    if (earlier === undefined) this.seen.set(path, stamp)
    else if (earlier && !(stamp && sameStamp(earlier, stamp))) {
      this.seen.set(path, null)
      this.untrusted.set(path, earlier)
    }
  }

  stat(path: string): { isFolder: boolean; size: number } | undefined {
    this.consulted.add(path)
    const stats = this.look(path)
    return stats && { isFolder: stats.isDirectory(), size: stats.size }
  }

  list(path: string): readonly string[] {
    this.consulted.add(path)
    const known = this.#names.get(path)
    if (known) return known
    if (!this.look(path)?.isDirectory()) return []
    try {
      const names = this.entries(path).map(({ name }) => name)
      this.#names.set(path, names.sort())
      return names
    } catch (error) {
      throw explainSystemError(error, 'read', path)
    }
  }

  /** Call `look` first. */
  entries(folder: string): Dirent[] {
    const entries = readdirSync(folder, { withFileTypes: true })
    if (!this.listings.has(folder)) this.listings.set(folder, listingDigest(folder, entries))
    return entries
  }

  read(location: Location): Buffer {
    this.consulted.add(location.path)
    this.look(location.path)
    return readLocation(overlaid(location, this.buffers), location.path)
  }
}

export function overlaid(location: Location, buffers: Buffers): Location {
  const bytes = location.offset === undefined ? buffers.get(location.path) : undefined
  return bytes ? { path: location.path, read: (): Buffer => Buffer.from(bytes) } : location
}

/** Hashes the names in a folder and their kinds. Unlike its stamp, this survives an editor's saving by rename. */
export function listingDigest(
  folder: string,
  entries: Dirent[] = readdirSync(folder, { withFileTypes: true }),
): string {
  return hashOf(
    entries.map((entry) => entry.name + (entry.isFile() ? '' : entry.isDirectory() ? '/' : '/?')).join('\0'),
  )
}

function withLocation<T>(location: Location, shownAs: string, use: (fd: number, size: number) => T): T {
  let fd: number
  try {
    fd = retryWhileHeld((): number => openSync(location.path, 'r'), ['EBUSY'])
  } catch (error) {
    throw explainSystemError(error, 'read', shownAs)
  }
  try {
    const available = Math.max(0, fstatSync(fd).size - (location.offset ?? 0))
    return use(fd, Math.min(available, location.size ?? available))
  } finally {
    closeSync(fd)
  }
}

/** Fills `buffer`, or as much of it as the file has, and gives the part that was filled. */
export function readAt(fd: number, buffer: Buffer, position: number): Buffer {
  let filled = 0
  while (filled < buffer.length) {
    const count = readSync(fd, buffer, filled, buffer.length - filled, position + filled)
    if (count === 0) return buffer.subarray(0, filled)
    filled += count
  }
  return buffer
}

export function writeAll(fd: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(fd, bytes, done, bytes.length - done, position === undefined ? null : position + done)
  }
}

export function readLocation(location: Location, shownAs: string): Buffer {
  if (location.read) return location.read()
  const bytes = readStored(location, shownAs)
  if (location.size === undefined) refuseLfsPointer(shownAs, bytes.length, () => bytes)
  return bytes
}

function readStored(location: Location, shownAs: string): Buffer {
  return withLocation(location, shownAs, (fd: number, size: number): Buffer => {
    if (size > MAX_READ_BYTES) {
      throw new InputError('io/too-large', `The file has ${size} bytes; the limit is 1 GiB.`, { file: shownAs })
    }
    try {
      return readAt(fd, Buffer.allocUnsafe(size), location.offset ?? 0)
    } catch (error) {
      throw explainSystemError(error, 'read', shownAs)
    }
  })
}

let chunk: Buffer | undefined

/** Hands over a stretch of an open file in pieces, each valid only until `take` returns. */
export function streamRange(fd: number, offset: number, size: number, take: (piece: Buffer) => void): void {
  chunk ??= Buffer.allocUnsafeSlow(CHUNK_BYTES)
  for (let done = 0; done < size; ) {
    const piece = readAt(fd, chunk.subarray(0, Math.min(CHUNK_BYTES, size - done)), offset + done)
    if (piece.length === 0) return
    take(piece)
    done += piece.length
  }
}

export function hashFile(path: string): string {
  const hasher = createHasher()
  streamLocation({ path }, path, hasher.update)
  return hasher.digest()
}

export function streamLocation(location: Location, shownAs: string, take: (piece: Buffer) => void): void {
  if (location.read) take(location.read())
  else
    withLocation(location, shownAs, (fd: number, size: number): void =>
      streamRange(fd, location.offset ?? 0, size, take),
    )
}
