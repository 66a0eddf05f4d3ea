import { chmodSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { BuildError, explainSystemError } from '@modbuild/core/errors'
import { Backups } from '@modbuild/core/files/backup'
import { hashFile } from '@modbuild/core/files/disk'
import { Replacement, removeLeftovers, throughLink } from '@modbuild/core/files/file-writer'
import { hashOf } from '@modbuild/core/hash'

const BACKUP_FOLDER = '.modbuild-backups'

/** New versions of sources, written beside them. None takes its place until all are whole and backed up. */
export class StagedFiles {
  /** Project paths. */
  readonly written: string[] = []
  readonly backups: Backups
  readonly #root: string
  readonly #folders = new Set<string>()
  readonly #files: { readonly path: string; readonly hash: string; readonly file: Replacement }[] = []

  constructor(root: string) {
    this.#root = root
    this.backups = new Backups(join(root, BACKUP_FOLDER))
  }

  add(path: string, old: Buffer, bytes: Buffer): void {
    writing(path, (): void => {
      const place = throughLink(resolve(this.#root, path))
      const { mode } = statSync(place)
      if ((mode & 0o222) === 0)
        throw new BuildError('io/cannot-write', `Cannot write ${path}: it is read-only.`, { file: path })
      if (!this.#folders.has(dirname(place))) removeLeftovers(dirname(place))
      this.#folders.add(dirname(place))
      const file = new Replacement(place)
      this.#files.push({ path, hash: hashOf(old), file })
      file.write(bytes)
      file.finish()
      chmodSync(file.temporary, mode)
    })
  }

  commit(): void {
    // A source can lie outside its project, and its copy must not.
    for (const { path, file } of this.#files) this.backups.keep(file.path, path.replace(/\.\.(?=\/)|:/g, '_'))
    for (const { path, hash, file } of this.#files) {
      if (hashFile(file.path) === hash) continue
      const hint = 'Run the command again.'
      throw new BuildError('sync/unsteady', 'This file was saved by another program meanwhile.', { file: path, hint })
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
