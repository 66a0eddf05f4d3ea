import { rmSync, type Stats } from 'node:fs'
import { basename, join } from 'node:path'
import type { Diagnostic } from '../diagnostic.ts'
import { BuildError } from '../errors.ts'
import { Backups } from '../files/backup.ts'
import { hashFile } from '../files/disk.ts'
import type { Replacement } from '../files/file-writer.ts'
import { hasOwnMark, markAsOwn } from '../files/own-mark.ts'
import { projectPath } from '../files/paths.ts'
import { type Stamp, sameStamp, stampOf, statOf } from '../files/stamp.ts'
import type { Project } from '../project.ts'

/** Beside the cache and not in it, since the cache is safe to delete. */
export const BACKUP_FOLDER = '.modbuild-backups'

function isUntouched(stats: Stats, recorded: Stamp | undefined, owner: string): boolean {
  if (recorded && sameStamp(recorded, stampOf(stats))) return true
  // With the recorded time and yet another stamp, someone has put the time back.
  return stats.mtimeMs !== recorded?.[1] && hasOwnMark(stats, owner)
}

/** Puts the files of one output in place, and keeps a copy of any that holds someone else's work. */
export class OutputGuard {
  readonly #project: Project
  readonly #owner: string
  readonly #backups: Backups
  readonly #kept: string[] = []
  #wasEdited = false

  /** A file counts as untouched only if it was written for the same `owner`. */
  constructor(project: Project, owner: string) {
    this.#owner = owner
    this.#project = project
    this.#backups = new Backups(join(project.root, BACKUP_FOLDER))
  }

  /** `recorded` is the stamp that the last build left the file with. */
  commit(file: Replacement, recorded: Stamp | undefined): void {
    file.finish()
    markAsOwn(file.temporary, this.#owner)
    // Asked this late so that a save during the packing counts too.
    const stats = statOf(file.path)
    if (stats?.isFile()) {
      if ((stats.mode & 0o222) === 0) {
        const path = projectPath(this.#project.root, file.path)
        const hint = 'Make it writable or delete it, or build to another folder with --out.'
        throw new BuildError('io/cannot-write', `Cannot write ${path}: it is read-only.`, { file: path, hint })
      }
      // Without a config there is no project to keep copies in, and the caller has named the place to overwrite.
      const isGuarded = recorded !== undefined || this.#project.configFile !== undefined
      const isSame = (): boolean => stats.size === file.size && hashFile(file.path) === hashFile(file.temporary)
      if (isGuarded && !isUntouched(stats, recorded, this.#owner) && !isSame()) {
        this.#kept.push(this.#backups.keep(file.path, basename(file.path)))
        this.#wasEdited ||= recorded !== undefined
      }
    }
    file.commit()
  }

  /** A file that someone has changed stays. */
  remove(path: string, recorded?: Stamp): void {
    const stats = statOf(path)
    if (stats?.isFile() && isUntouched(stats, recorded, this.#owner)) rmSync(path)
  }

  diagnostics(output: string): Diagnostic[] {
    if (this.#backups.folder === undefined) return []
    const isOne = this.#kept.length === 1
    const place = projectPath(this.#project.root, isOne ? this.#kept[0] : this.#backups.folder)
    const what = isOne ? basename(place) : `${this.#kept.length} files`
    const cause = this.#wasEdited ? 'had been changed by another program' : 'did not come from an earlier build'
    return [
      {
        severity: this.#wasEdited ? 'warning' : 'info',
        code: 'output/backed-up',
        message: `${what} ${cause}. There is a backup in ${place}.`,
        hint: 'If it holds work from the toolset, bring that into the sources with "modbuild unpack".',
        file: output,
      },
    ]
  }
}
