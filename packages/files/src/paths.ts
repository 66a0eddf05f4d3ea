import { relative, sep } from 'node:path'

/** As paths stand in keys and messages: relative to the project where they can be, with `/`. */
export function projectPath(root: string, absolute: string): string {
  const path = relative(root, absolute)
  return sep === '/' ? path : path.replaceAll(sep, '/')
}
