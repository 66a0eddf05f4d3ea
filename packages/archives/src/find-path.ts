import { join } from 'node:path'
import type { Disk } from '@modbuild/contract'

/**
 * The path of `relative` below `folder`, ignoring case as the games do on every system. It goes by listings, so `..`
 * in a name that came from a file leads nowhere.
 */
export function findPath(folder: string, relative: string, disk: Disk): string | undefined {
  let path = folder
  for (const part of relative.split('/')) {
    const names = disk.list(path)
    const lower = part.toLowerCase()
    const match = names.includes(part) ? part : names.find((name) => name.toLowerCase() === lower)
    if (match === undefined) return undefined
    path = join(path, match)
  }
  return path
}

/** The match in the first of the folders that has one. */
export function findPathIn(folders: readonly string[], relative: string, disk: Disk): string | undefined {
  for (const folder of folders) {
    const path = findPath(folder, relative, disk)
    if (path !== undefined) return path
  }
  return undefined
}
