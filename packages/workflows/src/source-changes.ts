import { resolve } from 'node:path'
import { hashOf, InputError } from '@modbuild/contract'
import { FileGuard, hashFile, projectPath, statOf } from '@modbuild/files'

/** The new state of one source. Its paths count from the project's folder. */
export interface SourceChange {
  readonly file: string
  readonly movedTo?: string
  /** This is the hash of the content that the change was worked out from. */
  readonly hash: string
  readonly bytes: Buffer
}

export function changeOf(file: string, old: Buffer, bytes: Buffer, movedTo?: string): SourceChange {
  return { file, movedTo, hash: hashOf(old), bytes }
}

/** Writes all of the changes or none, and gives the folder that has the old versions. */
export function writeChanges(root: string, changes: readonly SourceChange[]): string {
  const guard = new FileGuard({ root })
  const refuse = (file: string): never => {
    const details = { file, hint: 'Run the command again.' }
    throw new InputError('edit/unsteady', 'This file was saved by another program meanwhile.', details)
  }
  guard.changeSources(
    changes.map(({ file, movedTo = file, bytes }) => ({
      from: resolve(root, file),
      to: resolve(root, movedTo),
      bytes,
    })),
    (): void => {
      for (const { file, movedTo, hash } of changes) {
        if (!statOf(resolve(root, file)) || hashFile(resolve(root, file)) !== hash) refuse(file)
        if (movedTo !== undefined && statOf(resolve(root, movedTo))) refuse(movedTo)
      }
    },
  )
  return projectPath(root, guard.backups.folder)
}
