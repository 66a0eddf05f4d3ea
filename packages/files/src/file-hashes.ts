import { createHasher, type FileParts, hashOf, type Location, type SourceFile, StaleError } from '@modbuild/contract'
import { type RecordingDisk, readLocation, streamLocation } from './disk.ts'
import { refuseLfsPointer } from './lfs-pointer.ts'
import { type Stamp, sameStamp, stampOf, statOf } from './stamp.ts'

export interface FileEntry {
  /** It is empty if the file could not be read. */
  readonly hash: string
  readonly size: number
  /** `null` if the file was too fresh for its stamp to stand in for its content. */
  readonly stamp: Stamp | null
}

const UNREADABLE: FileEntry = { hash: '', size: 0, stamp: null }

function keyOf(location: Location): string {
  return location.offset === undefined ? location.path : `${location.path}\0${location.offset}\0${location.size}`
}

/**
 * Content hashes for one build. A file gets one hash for the whole build; if it is later read and found to differ,
 * the build is stale.
 */
export class FileHashes {
  readonly current: Map<string, FileEntry>
  readonly #previous: ReadonlyMap<string, FileEntry>
  readonly disk: RecordingDisk

  /** What is in `current` is taken on trust. */
  constructor(
    disk: RecordingDisk,
    previous: ReadonlyMap<string, FileEntry>,
    current: Map<string, FileEntry> = new Map(),
  ) {
    this.current = current
    this.disk = disk
    this.#previous = previous
  }

  /** It never throws. A file that cannot be read has an empty hash, and so has a Git LFS pointer. */
  entry(location: Location): FileEntry {
    const key = keyOf(location)
    const known = this.#known(key, location)
    if (known) return known
    const hasher = createHasher()
    let size = 0
    try {
      streamLocation(location, location.path, (piece: Buffer): void => {
        if (size === 0 && location.size === undefined) refuseLfsPointer(key, piece.length, () => piece)
        hasher.update(piece)
        size += piece.length
      })
    } catch {
      this.disk.note(location.path, null)
      return UNREADABLE
    }
    return this.#add(key, location, hasher.digest(), size)
  }

  /** The bytes are fetched only when asked for, since plugins often hold what they made of that hash already. */
  open(location: Location, path: string): SourceFile {
    const key = keyOf(location)
    const known = this.#known(key, location)
    if (!known) {
      const bytes = readLocation(location, path)
      return { path, bytes, hash: this.#add(key, location, hashOf(bytes), bytes.length).hash }
    }
    return new LazyFile(path, known.hash, location)
  }

  /** Lets `use` read stretches of a file, and then makes sure that they were of the content that was hashed. */
  scan<Value>(location: Location, path: string, use: (file: FileParts) => Value): Value {
    const { hash, size, stamp } = this.entry(location)
    const whole = location.read?.()
    const read = (offset: number, wanted: number): Buffer => {
      const part = { offset: (location.offset ?? 0) + offset, size: Math.max(0, Math.min(wanted, size - offset)) }
      return whole?.subarray(offset, offset + wanted) ?? readLocation({ ...location, ...part }, path)
    }
    const verify = (): void => {
      if (stamp && sameStamp(stamp, stampOf(statOf(location.path)))) return
      const hasher = createHasher()
      streamLocation(location, path, hasher.update)
      if (hasher.digest() !== hash) throw changedDuringBuild(path)
    }
    try {
      return use({ size, read })
    } finally {
      verify()
    }
  }

  /** Takes in what another thread found. */
  merge(key: string, entry: FileEntry): void {
    const known = this.current.get(key)
    if (!known) this.current.set(key, entry)
    else if (known.hash !== entry.hash) throw changedDuringBuild(key)
  }

  #known(key: string, location: Location): FileEntry | undefined {
    if (this.disk.areTasksDone) this.disk.consulted.add(location.path)
    const current = this.current.get(key)
    if (current) return current
    this.disk.look(location.path)
    const stamp = this.disk.seen.get(location.path)
    const previous = this.#previous.get(key)
    if (!stamp || !previous?.stamp || !sameStamp(stamp, previous.stamp)) return undefined
    this.current.set(key, previous)
    return previous
  }

  #add(key: string, location: Location, hash: string, size: number): FileEntry {
    const entry = { hash, size, stamp: this.disk.seen.get(location.path) ?? null }
    this.current.set(key, entry)
    return entry
  }
}

export function changedDuringBuild(path: string): StaleError {
  return new StaleError(`${path} changed during the build`)
}

class LazyFile implements SourceFile {
  readonly path: string
  readonly hash: string
  readonly #location: Location
  #bytes: Buffer | undefined

  constructor(path: string, hash: string, location: Location) {
    this.path = path
    this.hash = hash
    this.#location = location
  }

  get bytes(): Buffer {
    if (this.#bytes) return this.#bytes
    const bytes = readLocation(this.#location, this.path)
    if (hashOf(bytes) !== this.hash) throw changedDuringBuild(this.path)
    this.#bytes = bytes
    return bytes
  }
}
