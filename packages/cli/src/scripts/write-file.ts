import { dirname } from 'node:path'
import { explainSystemError } from '@modbuild/core/errors'
import { replaceFile } from '@modbuild/core/files/file-writer'
import { makeFolder } from '@modbuild/core/files/make-folder'
import { projectPath } from '@modbuild/core/files/paths'

/** Writes a file that a flag asked for, with its folders, and gives its path from `root`. */
export function writeFile(root: string, path: string, bytes: Uint8Array): string {
  const shown = projectPath(root, path)
  try {
    makeFolder(dirname(path))
    replaceFile(path, bytes)
  } catch (error) {
    throw explainSystemError(error, 'write', shown)
  }
  return shown
}
