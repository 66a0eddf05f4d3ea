import { close, closeSync, fstatSync, openSync } from 'node:fs'
import { changedDuringBuild, type FileWriter, type Stamp, sameStamp, stampOf, streamRange } from '@modbuild/files'
import type { OutputRecord } from '../cache/state.ts'
import type { Resource } from '../tasks/record.ts'

/**
 * The archive that the last build wrote, as a source for the next. Resources that follow each other in both are
 * copied as one stretch, with no look-up in the store and no hashing.
 */
export class EarlierArchive {
  readonly #path: string
  readonly #fd: number
  readonly #stamp: Stamp
  readonly #into: FileWriter
  /** Maps the hash of a content to its offset. */
  readonly #offsets = new Map<string, number>()
  #start = 0
  #isClosed = false
  /** The bytes that have been taken but not yet written. */
  pending = 0

  private constructor(path: string, fd: number, { contents, offsets = [], stamp }: OutputRecord, into: FileWriter) {
    this.#path = path
    this.#fd = fd
    this.#stamp = stamp
    this.#into = into
    offsets.forEach((offset: number, index: number): void => {
      if (offset >= 0) this.#offsets.set(contents[index][1], offset)
    })
  }

  /** Gives nothing unless the file is exactly as it was left. */
  static open(path: string, record: OutputRecord | undefined, into: FileWriter): EarlierArchive | undefined {
    if (!record) return undefined
    let fd: number
    try {
      fd = openSync(path, 'r')
    } catch {
      return undefined
    }
    if (sameStamp(stampOf(fstatSync(fd)), record.stamp)) return new EarlierArchive(path, fd, record, into)
    closeSync(fd)
    return undefined
  }

  /** Says whether it has the content. If so, that is written by the next `flush` at the latest. */
  take({ hash, size }: Resource): boolean {
    const offset = this.#offsets.get(hash)
    if (offset === undefined) return false
    if (offset !== this.#start + this.pending) {
      this.flush()
      this.#start = offset
    }
    this.pending += size
    return true
  }

  flush(): void {
    if (this.pending === 0) return
    streamRange(this.#fd, this.#start, this.pending, (piece: Buffer): void => this.#into.write(piece))
    this.pending = 0
  }

  /** Flushes, and makes sure that nobody wrote to the file meanwhile. */
  finish(): void {
    this.flush()
    if (!sameStamp(stampOf(fstatSync(this.#fd)), this.#stamp)) throw changedDuringBuild(this.#path)
    if (process.platform === 'win32') this.close()
  }

  /**
   * The system frees a replaced file when its last reader lets go, which for a large one takes as long as copying it.
   * So this is called after the rename, and leaves that to another thread. Windows cannot rename onto an open file.
   */
  close(): void {
    if (process.platform !== 'win32') close(this.#fd, (): void => {})
    else if (!this.#isClosed) closeSync(this.#fd)
    this.#isClosed = true
  }
}
