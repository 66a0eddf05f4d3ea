import { close, closeSync, fstatSync, openSync } from 'node:fs'
import {
  changedDuringBuild,
  FileCopy,
  type Replacement,
  sameStamp,
  stampOf,
  startReplacement,
  statOf,
  streamRange,
  throughLink,
} from '@modbuild/files'
import type { OutputRecord } from '../cache/state.ts'
import type { Resource } from '../tasks/record.ts'

/**
 * The archive that the last build wrote, as the start of the next. Opening it begins a copy, which another thread makes
 * while this one builds. What stays at its offset is then not written at all. Other resources that follow each other
 * in both archives are moved as one stretch, with no look-up in the store and no hashing.
 */
export class EarlierArchive {
  readonly #path: string
  readonly #fd: number
  readonly #record: OutputRecord
  readonly #copy: FileCopy
  /** Maps the hash of a content to its offset. */
  readonly #offsets = new Map<string, number>()
  #into: Replacement | undefined
  #start = 0
  #isClosed = false
  /** The bytes that have been taken but not yet written. */
  pending = 0

  private constructor(path: string, fd: number, record: OutputRecord) {
    this.#path = path
    this.#fd = fd
    this.#record = record
    this.#copy = new FileCopy(path)
  }

  /** Gives nothing unless the file is exactly as it was left. */
  static open(output: string, record: OutputRecord | undefined): EarlierArchive | undefined {
    if (!record?.offsets) return undefined
    let path: string
    let fd: number
    try {
      path = throughLink(output)
      fd = openSync(path, 'r')
    } catch {
      return undefined
    }
    if (sameStamp(stampOf(fstatSync(fd)), record.stamp)) return new EarlierArchive(path, fd, record)
    closeSync(fd)
    return undefined
  }

  /** Starts the new archive. If the copy has failed, that is an empty file, and nothing can be taken. */
  async startNext(): Promise<Replacement> {
    const { contents, offsets = [] } = this.#record
    // Backwards, so that equal contents are taken from their first place.
    for (let i = offsets.length - 1; i >= 0; i--) if (offsets[i] >= 0) this.#offsets.set(contents[i][1], offsets[i])
    this.#into = await this.#copy.open()
    return this.#into ?? startReplacement(this.#path)
  }

  /** Says whether it has the content. If so, that is written by the next `flush` at the latest. */
  take({ hash, size }: Resource): boolean {
    const offset = this.#offsets.get(hash)
    if (offset === undefined || !this.#into) return false
    if (offset !== this.#start + this.pending) {
      this.flush()
      this.#start = offset
    }
    this.pending += size
    return true
  }

  flush(): void {
    const into = this.#into
    if (this.pending === 0 || !into) return
    if (this.#start === into.size) into.seek(into.size + this.pending)
    else streamRange(this.#fd, this.#start, this.pending, (piece: Buffer): void => into.write(piece))
    this.pending = 0
  }

  /** Makes sure that nobody wrote to the file meanwhile, or put another in its place. */
  finish(): void {
    for (const stats of [fstatSync(this.#fd), statOf(this.#path)]) {
      if (!sameStamp(stampOf(stats), this.#record.stamp)) throw changedDuringBuild(this.#path)
    }
    // Windows cannot rename onto an open file.
    if (process.platform === 'win32') this.#release()
  }

  /** Call it after the rename, or to give up. */
  async close(): Promise<void> {
    this.#release()
    await this.#copy.abandon()
  }

  /**
   * The system frees a replaced file when its last reader lets go, which for a large one takes as long as copying it.
   * So that is left to another thread.
   */
  #release(): void {
    if (this.#isClosed) return
    this.#isClosed = true
    if (process.platform === 'win32') closeSync(this.#fd)
    else close(this.#fd, (): void => {})
  }
}
