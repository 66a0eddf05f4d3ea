import { existsSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'

/** As paths stand in keys and messages: relative to the project where they can be, with `/`. */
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
