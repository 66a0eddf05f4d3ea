import { dirname, resolve } from 'node:path'
import { hashOf, InputError } from '@modbuild/contract'
import {
  explainSystemError,
  FileGuard,
  hashFile,
  type Replacement,
  removeLeftovers,
  startReplacement,
} from '@modbuild/files'

/** New versions of sources, written beside them. None takes its place until all are whole and backed up. */
export class StagedFiles {
  /** Project paths. */
  readonly written: string[] = []
  readonly guard: FileGuard
  readonly #root: string
  readonly #folders = new Set<string>()
  readonly #files: { readonly path: string; readonly hash: string; readonly file: Replacement }[] = []

  constructor(root: string) {
    this.#root = root
    this.guard = new FileGuard({ root })
  }

  add(path: string, old: Buffer, bytes: Buffer): void {
    writing(path, (): void => {
      const place = resolve(this.#root, path)
      if (!this.#folders.has(dirname(place))) removeLeftovers(dirname(place))
      this.#folders.add(dirname(place))
      const file = startReplacement(place)
      this.#files.push({ path, hash: hashOf(old), file })
      file.write(bytes)
      file.finish()
    })
  }

  commit(): void {
    for (const { path, file } of this.#files) this.guard.keepSource(file, resolve(this.#root, path))
    for (const { path, hash, file } of this.#files) {
      if (hashFile(file.path) === hash) continue
      const hint = 'Run the command again.'
      throw new InputError('sync/unsteady', 'This file was saved by another program meanwhile.', { file: path, hint })
    }
    for (const { path, file } of this.#files) {
      writing(path, (): void => file.commit())
      this.written.push(path)
    }
  }

  /** Removes what was not committed. */
  discard(): void {
    for (const { file } of this.#files) file.discard()
  }
}

function writing(path: string, work: () => void): void {
  try {
    work()
  } catch (error) {
    throw explainSystemError(error, 'write', path)
  }
}
