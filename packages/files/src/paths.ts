import { existsSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'

/** Gives a path as it stands in keys and messages. It has `/`, and counts from the project where it can. */
export function projectPath(root: string, absolute: string): string {
  const path = relative(root, absolute)
  return sep === '/' ? path : path.replaceAll(sep, '/')
}

/** The nearest folder, upwards, that git keeps. */
export function findGitRoot(start: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git'))) return folder
    if (dirname(folder) === folder) return undefined
  }
}
