import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import { statOf } from './stamp.ts'

const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin'

/** Gives a path as it stands in keys and messages. It has `/`, and counts from the project where it can. */
export function projectPath(root: string, absolute: string): string {
  const path = relative(root, absolute)
  return sep === '/' ? path : path.replaceAll(sep, '/')
}

/** Follows every link, short name and mapped drive. A path that leads nowhere is given back. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return path
  }
}

/** Gives an absolute path the letter case that it has on the disk. It follows no links. */
export function inDiskCase(path: string): string {
  if (!IGNORES_CASE) return path
  const parent = dirname(path)
  // An editor may start a task in `c:\mod`, and a terminal in `C:\mod`.
  if (parent === path) return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase())
  const [given, real] = [basename(path), basename(realPath(path))]
  return join(inDiskCase(parent), real.toLowerCase() === given.toLowerCase() ? real : given)
}

/** Two paths give one identity if they lead to one file, whatever their spelling and links. */
export function identityOf(path: string): string | undefined {
  const stats = statOf(path)
  // Some network drives number no files.
  return stats && (stats.ino > 0 && Number.isSafeInteger(stats.ino) ? `${stats.dev} ${stats.ino}` : realPath(path))
}

/** The nearest folder, upwards, that git keeps. */
export function findGitRoot(start: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git'))) return folder
    if (dirname(folder) === folder) return undefined
  }
}
