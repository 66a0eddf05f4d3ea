import { constants, copyFile } from 'node:fs'
import { Replacement, temporaryBeside, unfinished } from './file-writer.ts'
import { removePath } from './held-files.ts'

/** A copy that another thread makes beside a file, to be changed and to replace it. Some disks share its blocks. */
export class FileCopy {
  readonly #path: string
  readonly #isMade: Promise<boolean>

  constructor(path: string) {
    this.#path = path
    unfinished.add(this)
    this.#isMade = new Promise((resolve) => {
      copyFile(path, temporaryBeside(path), constants.COPYFILE_FICLONE, (error) => resolve(!error))
    })
  }

  /** Hands the copy over for writing. It gives nothing if that could not be made, and plain writing will say why. */
  async open(): Promise<Replacement | undefined> {
    if (!(await this.#isMade)) {
      this.discard()
      return undefined
    }
    const file = new Replacement(this.#path, true)
    unfinished.delete(this)
    return file
  }

  /** Does nothing once it is handed over. */
  async abandon(): Promise<void> {
    await this.#isMade
    this.discard()
  }

  discard(): void {
    try {
      if (unfinished.delete(this)) removePath(temporaryBeside(this.#path))
    } catch {
      // Windows holds a file that is being copied. The next build removes it.
    }
  }
}
