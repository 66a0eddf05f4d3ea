import { basename, dirname, join } from 'node:path'
import { type Diagnostic, fileNameOf, isInputError, memoize, type Project, toDiagnostic } from '@modbuild/contract'
import { FileGuard, type FileHashes, projectPath, type RecordingDisk, realPath } from '@modbuild/files'
import type { Store } from '../cache/store.ts'
import type { TaskKey, TaskRecord } from '../tasks/record.ts'
import type { TargetScope } from '../tasks/scope.ts'

export interface InPlaceParts {
  readonly project: Project
  readonly records: ReadonlyMap<TaskKey, TaskRecord>
  readonly files: FileHashes
  readonly disk: RecordingDisk
  readonly store: Store
  readonly notices: Diagnostic[]
}

/** A file that is missing or out of date. The path is a project path, and the hash is that of the right content. */
export interface DueFile {
  readonly path: string
  readonly hash: string
}

/**
 * Finds what is to be written for a target that is built in place. That is what a source gives besides itself, as a
 * script gives its compiled form. A file that is already there keeps its folder and the letter case of its name.
 */
export function dueInPlace(scope: TargetScope, { project, records, files, disk }: InPlaceParts): DueFile[] {
  const namesIn = memoize((folder: string) => new Map(disk.list(folder).map((name) => [name.toLowerCase(), name])))
  return [...scope.sources.values()].flatMap((source): DueFile[] => {
    // The folder is loaded as it is, so the game does not see a source in a text form.
    if (fileNameOf(source.path) !== source.name) return []
    const others = records.get(source.key)?.resources?.filter(({ name }) => name !== source.name) ?? []
    return others.flatMap(({ name, hash }): DueFile | [] => {
      const folder = dirname(scope.locate(source.path).path)
      const beside = namesIn(folder).get(name)
      const old = scope.sources.get(name)?.path ?? (beside && projectPath(project.root, join(folder, beside)))
      if (old) return files.open(scope.locate(old), old).hash === hash ? [] : { path: old, hash }
      return { path: projectPath(project.root, join(folder, spelledAs(name, basename(source.path)))), hash }
    })
  })
}

/** Gives `OnEnter.ncs` for `onenter.ncs` and `OnEnter.nss`. */
function spelledAs(name: string, sourceName: string): string {
  const stem = sourceName.slice(0, sourceName.lastIndexOf('.') + 1)
  return name.startsWith(stem.toLowerCase()) ? stem + name.slice(stem.length) : name
}

/** Gives the paths that were written. One file that cannot be written does not hold back the others. */
export function writeInPlace(
  due: readonly DueFile[],
  scope: TargetScope,
  { project: { root }, store, notices }: InPlaceParts,
  faults: Diagnostic[],
): string[] {
  const guard = new FileGuard({ root, owner: realPath(root) })
  try {
    return due.flatMap(({ path, hash }): string | [] => {
      const bytes = store.get(hash)
      try {
        guard.write(scope.locate(path).path, bytes)
        return path
      } catch (error) {
        if (!isInputError(error)) throw error
        faults.push({ ...toDiagnostic(error), file: path })
        return []
      }
    })
  } finally {
    notices.push(...guard.diagnostics())
  }
}
