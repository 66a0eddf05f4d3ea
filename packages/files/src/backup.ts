import { randomBytes } from 'node:crypto'
import { constants, copyFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { makeFolder } from './make-folder.ts'
import { sizeOnDisk, statOf } from './stamp.ts'
import { explainSystemError } from './system-errors.ts'

/** It lies beside the cache and not in it, since the cache is safe to delete. */
export const BACKUP_FOLDER = '.modbuild-backups'

const MAX_FOLDERS = 100
const MAX_BYTES = 2 * 1024 ** 3
/** Only folders with such a name are ever deleted. Version 0.1.0 named its own otherwise, and promised to keep them. */
const OWN_NAME = /^\d{4}-\d\d-\d\dT\d\d-\d\d-\d\d\.\d{3}Z-[\da-f]{4}$/

/** Gives the absolute path for one command's backups, without making the folder. The names sort by time. */
export function newBackupFolder(parent: string): string {
  return join(parent, `${new Date().toISOString().replaceAll(':', '-')}-${randomBytes(2).toString('hex')}`)
}

/** Keeps copies of files that are about to be replaced or deleted. Several threads may share one folder. */
export class Backups {
  readonly folder: string
  readonly #isNeeded: (folder: string) => boolean

  /** `isNeeded` protects an older folder from being deleted to make room. */
  constructor(folder: string, isNeeded: (folder: string) => boolean = (): boolean => false) {
    this.folder = folder
    this.#isNeeded = isNeeded
  }

  get isUsed(): boolean {
    return statOf(this.folder) !== undefined
  }

  /** Gives the copy's absolute path. `name` may have folders in it. */
  keep(path: string, name: string): string {
    // A file can lie outside its project, and its copy must not.
    const wanted = join(this.folder, name.replace(/\.\.(?=\/)|:/g, '_'))
    let copy = wanted
    for (let count = 2; statOf(copy); count++) copy = `${wanted}.${count}`
    try {
      if (!this.isUsed) this.#open()
      makeFolder(dirname(copy))
      copyFileSync(path, copy, constants.COPYFILE_FICLONE)
      return copy
    } catch (error) {
      if (statOf(copy)) rmSync(copy, { force: true })
      throw explainSystemError(error, 'write', dirname(this.folder))
    }
  }

  /** Saves content that no file has, and gives its absolute path. `name` has no folders. */
  put(name: string, bytes: Uint8Array): string {
    const path = join(this.folder, name)
    try {
      if (!this.isUsed) this.#open()
      writeFileSync(path, bytes)
      return path
    } catch (error) {
      throw explainSystemError(error, 'write', path)
    }
  }

  /** Makes the folder, and deletes the oldest of the earlier ones if there are too many or they are too large. */
  #open(): void {
    const parent = dirname(this.folder)
    if (makeFolder(parent)) writeFileSync(join(parent, '.gitignore'), '*\n')
    const earlier = readdirSync(parent)
      .filter((name) => OWN_NAME.test(name))
      .map((name) => join(parent, name))
      .filter((folder) => folder < this.folder && !this.#isNeeded(folder))
    if (makeFolder(this.folder) === undefined) return
    let bytes = 0
    for (const [index, folder] of earlier.sort().reverse().entries()) {
      // The newest one stays whatever its size.
      if (index + 1 >= MAX_FOLDERS || bytes > MAX_BYTES) rmSync(folder, { recursive: true, force: true })
      else bytes += sizeOnDisk(folder)
    }
  }
}
