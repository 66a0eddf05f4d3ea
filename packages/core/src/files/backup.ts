import { constants, copyFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { explainSystemError } from '../errors.ts'
import { makeFolder } from './make-folder.ts'
import { statOf } from './stamp.ts'

/** Copies of files that are about to be replaced, in one new folder named for the time. Nothing ever deletes them. */
export class Backups {
  /** Absolute, once anything has been kept. */
  folder: string | undefined
  readonly #parent: string

  constructor(parent: string) {
    this.#parent = parent
  }

  /** Gives the copy's absolute path. `name` may have folders in it. */
  keep(path: string, name: string): string {
    let copy: string | undefined
    try {
      this.folder ??= this.#makeFolder()
      copy = join(this.folder, name)
      makeFolder(dirname(copy))
      copyFileSync(path, copy, constants.COPYFILE_FICLONE)
      return copy
    } catch (error) {
      if (copy) rmSync(copy, { force: true })
      throw explainSystemError(error, 'write', this.#parent)
    }
  }

  #makeFolder(): string {
    if (makeFolder(this.#parent)) writeFileSync(join(this.#parent, '.gitignore'), '*\n')
    const time = new Date().toISOString().slice(0, 19).replaceAll(':', '-')
    for (let count = 1; ; count++) {
      const folder = join(this.#parent, count === 1 ? time : `${time}-${count}`)
      if (!statOf(folder) && makeFolder(folder)) return folder
    }
  }
}
