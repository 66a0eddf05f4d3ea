import { homedir } from 'node:os'
import { isAbsolute, join, posix, relative, resolve } from 'node:path'
import type { Environment } from './loaded.ts'

export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/')
}

/** Uses `/`, and drops `./`, doubled separators and a final one. A network path keeps its two leading ones. */
export function tidyPath(path: string): string {
  const slashed = withSlashes(path)
  const tidy = posix.normalize(slashed).replace(/(?<=.)\/$/, '')
  return slashed.startsWith('//') ? `/${tidy}` : tidy
}

/** Says whether the path is absolute on any system, since a config is shared between systems. */
export function isRooted(path: string): boolean {
  return /^([a-z]:)?[/\\]/i.test(path)
}

export function homeOf(env: Environment): string {
  return (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir()
}

/** A leading `~` is the home folder. */
export function absolutePath(path: string, root: string, env: Environment): string {
  const slashed = withSlashes(path)
  return /^~(\/|$)/.test(slashed) ? join(homeOf(env), slashed.slice(1)) : resolve(root, slashed)
}

/** How a message names a file: from the project if it is inside. */
export function displayPath(path: string, root: string): string {
  const inside = relative(root, path)
  return withSlashes(inside.startsWith('..') || isAbsolute(inside) ? path : inside)
}
