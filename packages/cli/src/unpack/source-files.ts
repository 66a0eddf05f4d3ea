import { realpathSync, rmSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { explainSystemError } from '@modbuild/core/errors'
import { readLocation } from '@modbuild/core/files/disk'
import { replaceFile } from '@modbuild/core/files/file-writer'
import { makeFolder } from '@modbuild/core/files/make-folder'
import { statOf } from '@modbuild/core/files/stamp'
import type { Job } from './job.ts'

/** The only code that changes sources. Nothing is replaced or deleted before its copy is safe. */
export class SourceFiles {
  readonly #job: Job
  readonly #folders = new Set<string>()

  constructor(job: Job) {
    this.#job = job
  }

  read(path: string): Buffer | undefined {
    const absolute = resolve(this.#job.root, path)
    return statOf(absolute) && readLocation({ path: absolute }, path)
  }

  /** `old` is what the file holds now, if it exists. A link stays a link. */
  write(path: string, bytes: Uint8Array, old: Buffer | undefined): void {
    this.#change(path, old, (absolute) => this.#put(old ? realpathSync(absolute) : absolute, bytes))
  }

  remove(path: string, old: Buffer): void {
    this.#change(path, old, (absolute) => rmSync(absolute))
  }

  #change(path: string, old: Buffer | undefined, change: (absolute: string) => void): void {
    const { root, dryRun, backupDir } = this.#job
    if (dryRun) return
    try {
      // A source can lie outside its project, and its copy must not.
      if (old && backupDir) this.#put(join(backupDir, path.replace(/\.\.(?=\/)|:/g, '_')), old)
      change(resolve(root, path))
    } catch (error) {
      throw explainSystemError(error, 'write', path)
    }
  }

  #put(absolute: string, bytes: Uint8Array): void {
    const folder = dirname(absolute)
    if (!this.#folders.has(folder)) makeFolder(folder)
    this.#folders.add(folder)
    replaceFile(absolute, bytes)
  }
}
