import { closeSync, ftruncateSync, lstatSync, openSync, readdirSync, realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { writeAll } from './disk.ts'
import { isRunning } from './folder-lock.ts'
import { movePath, removePath } from './held-files.ts'
import { makeFolder } from './make-folder.ts'
import { statOf } from './stamp.ts'

const BUFFER_BYTES = 1024 * 1024

/** Gathers small writes into few system calls. */
export class FileWriter {
  /** Where the next bytes go. */
  size = 0
  readonly #fd: number
  #buffer: Buffer | undefined
  #filled = 0

  /** With `isOverwriting`, the file must exist, and keeps the bytes that are not written. */
  constructor(path: string, isOverwriting = false) {
    this.#fd = openSync(path, isOverwriting ? 'r+' : 'w')
  }

  write(bytes: Uint8Array): void {
    if (this.#filled + bytes.length > BUFFER_BYTES) this.flush()
    // Many files are written in one piece, and need no buffer.
    if (bytes.length >= BUFFER_BYTES || this.size === 0) writeAll(this.#fd, bytes, this.size)
    else {
      this.#buffer ??= Buffer.allocUnsafeSlow(BUFFER_BYTES)
      this.#buffer.set(bytes, this.#filled)
      this.#filled += bytes.length
    }
    this.size += bytes.length
  }

  seek(position: number): void {
    if (position === this.size) return
    this.flush()
    this.size = position
  }

  /** Makes the file end where the next bytes would go. */
  cut(): void {
    this.flush()
    ftruncateSync(this.#fd, this.size)
  }

  /** Replaces bytes written earlier, such as a header with a size that was not yet known. */
  overwrite(position: number, bytes: Uint8Array): void {
    this.flush()
    writeAll(this.#fd, bytes, position)
  }

  flush(): void {
    const filled = this.#filled
    this.#filled = 0
    if (this.#buffer && filled > 0) writeAll(this.#fd, this.#buffer.subarray(0, filled), this.size - filled)
  }

  close(): void {
    try {
      this.flush()
    } finally {
      this.#buffer = undefined
      closeSync(this.#fd)
    }
  }
}

const TEMPORARY = /^\..*\.(\d+)\.modbuild-tmp$/

export function temporaryBeside(path: string): string {
  return join(dirname(path), `.${basename(path)}.${process.pid}.modbuild-tmp`)
}

export const unfinished: Set<{ discard(): void }> = new Set()

/** Makes the folder, and clears it of what a killed process left half written. */
export function removeLeftovers(folder: string): void {
  makeFolder(folder)
  for (const name of readdirSync(folder)) {
    const owner = TEMPORARY.exec(name)?.[1]
    if (owner !== undefined && !isRunning(Number(owner))) removePath(join(folder, name))
  }
}

/** Call this when the process is about to exit in the middle of its work. */
export function discardUnfinished(): void {
  for (const file of unfinished) file.discard()
}

/** Renaming onto a link would replace the link, and leave what it points at as it was. */
export function throughLink(path: string): string {
  return statOf(path) && lstatSync(path).isSymbolicLink() ? realpathSync(path) : path
}

/** A file written beside its place and renamed there when whole, so that a reader sees the old one or the new. */
export class Replacement extends FileWriter {
  readonly path: string
  readonly temporary: string
  isCommitted = false
  #isOpen = true

  constructor(path: string, isOverwriting = false) {
    const temporary = temporaryBeside(path)
    super(temporary, isOverwriting)
    this.path = path
    this.temporary = temporary
    unfinished.add(this)
  }

  /** Completes the temporary file. */
  finish(): void {
    if (!this.#isOpen) return
    this.#isOpen = false
    this.close()
  }

  commit(): void {
    this.finish()
    movePath(this.temporary, this.path)
    this.isCommitted = true
    unfinished.delete(this)
  }

  /** Does nothing once it is committed. */
  discard(): void {
    if (!unfinished.delete(this)) return
    try {
      this.finish()
    } catch {
      // The error that made the caller give up is the one to report.
    }
    removePath(this.temporary)
  }
}

export function replaceFile(path: string, content: Uint8Array | ((file: FileWriter) => void)): void {
  const file = new Replacement(path)
  try {
    if (typeof content === 'function') content(file)
    else file.write(content)
    file.commit()
  } catch (error) {
    file.discard()
    throw error
  }
}
