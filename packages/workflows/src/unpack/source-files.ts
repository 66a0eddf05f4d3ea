import { resolve } from 'node:path'
import { FileGuard, projectPath, readLocation, statOf } from '@modbuild/files'
import type { Job } from './job.ts'

/** Reads and changes sources by their project paths. A dry run changes nothing. */
export class SourceFiles {
  readonly #job: Job
  readonly #guard: FileGuard

  constructor(job: Job) {
    this.#job = job
    this.#guard = new FileGuard({ root: job.root, backupFolder: job.backupFolder, inputs: [job.archive] })
  }

  /** Whether any thread has replaced or deleted a source. */
  get hasBackups(): boolean {
    return this.#guard.backups.isUsed
  }

  isInput(path: string): boolean {
    return this.#guard.isInput(resolve(this.#job.root, path))
  }

  read(path: string): Buffer | undefined {
    const absolute = resolve(this.#job.root, path)
    return statOf(absolute) && readLocation({ path: absolute }, path)
  }

  /** Reads a source as it was before this unpack. */
  readAsItWas(path: string): Buffer | undefined {
    return this.read(resolve(this.#job.backupFolder, path)) ?? this.read(path)
  }

  /** Saves a file beside the backups, and gives its project path. */
  putAside(name: string, bytes: Uint8Array): string | undefined {
    return this.#job.dryRun ? undefined : projectPath(this.#job.root, this.#guard.backups.put(name, bytes))
  }

  write(path: string, bytes: Uint8Array): void {
    if (!this.#job.dryRun) this.#guard.writeSource(resolve(this.#job.root, path), bytes)
  }

  remove(path: string): void {
    if (!this.#job.dryRun) this.#guard.removeSource(resolve(this.#job.root, path))
  }
}
