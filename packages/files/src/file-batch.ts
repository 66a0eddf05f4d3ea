import { rmdirSync } from 'node:fs'
import { dirname, sep } from 'node:path'
import { Replacement, temporaryBeside, throughLink } from './file-writer.ts'
import { movePath, removePath, waitUntilFree } from './held-files.ts'
import { makeFolder } from './make-folder.ts'
import { statOf } from './stamp.ts'
import { explainSystemError } from './system-errors.ts'

export interface FileChange {
  readonly path: string
  /** Writes the new content. Without it, the file is removed. */
  write?(file: Replacement): void
}

/**
 * Changes all of the files, or none. It writes each new file beside its place, and waits until no other program holds
 * an old one. It then calls `beforeChanging`, and swaps the files. If a swap fails, the earlier ones are undone.
 */
export function changeFiles(changes: readonly FileChange[], beforeChanging: () => void): void {
  const undo: (() => void)[] = []
  const setAside: string[] = []
  const each = <Item extends { readonly path: string }>(items: readonly Item[], act: (item: Item) => void): void => {
    for (const item of items) {
      try {
        act(item)
      } catch (error) {
        throw explainSystemError(error, 'write', item.path)
      }
    }
  }
  const staged: { readonly path: string; readonly file?: Replacement }[] = []
  try {
    each(changes, ({ path, write }): void => {
      if (!write) return void staged.push({ path })
      const made = makeFolder(dirname(path))
      if (made !== undefined) undo.push((): void => removeEmptyFolders(dirname(path), made))
      const file = new Replacement(throughLink(path))
      undo.push((): void => file.discard())
      write(file)
      file.finish()
      staged.push({ path: file.path, file })
    })
    each(staged, ({ path }): void => void (statOf(path) && waitUntilFree(path)))
    beforeChanging()
    each(staged.slice(0, -1), ({ path, file }): void => {
      if (statOf(path)) {
        const old = temporaryBeside(`${path}.old`)
        movePath(path, old)
        setAside.push(old)
        undo.push((): void => movePath(old, path))
      } else undo.push((): void => removePath(path))
      file?.commit()
    })
    // The last change is never undone. So a single file is swapped in one step, and is never missing.
    each(staged.slice(-1), ({ path, file }): void => (file ? file.commit() : removePath(path)))
  } catch (error) {
    for (const step of undo.reverse()) attempt(step)
    throw error
  }
  for (const old of setAside) attempt((): void => removePath(old))
}

function removeEmptyFolders(lowest: string, highest: string): void {
  for (let folder = lowest; (folder + sep).startsWith(highest + sep); folder = dirname(folder)) rmdirSync(folder)
}

function attempt(work: () => void): void {
  try {
    work()
  } catch {
    // Tidying up must not hide the outcome. The next command clears away temporary files.
  }
}
