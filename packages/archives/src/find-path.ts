import { join } from 'node:path'
import { type Disk, InputError } from '@modbuild/contract'

/**
 * Finds `relative` below `folder`, ignoring case as the games do on every system. It goes by listings, so `..`
 * in a name that came from a file leads nowhere.
 */
export function findPath(folder: string, relative: string, disk: Disk): string | undefined {
  let path = folder
  for (const part of relative.split('/')) {
    const names = disk.list(path)
    const lower = part.toLowerCase()
    const match = names.includes(part)
      ? part
      : names.find((name) => name.length === part.length && name.toLowerCase() === lower)
    if (match === undefined) return undefined
    path = join(path, match)
  }
  return path
}

export function findPathIn(folders: readonly string[], relative: string, disk: Disk): string | undefined {
  for (const folder of folders) {
    const path = findPath(folder, relative, disk)
    if (path !== undefined) return path
  }
  return undefined
}

/** Real overrides stay under ten. Links that lead in a circle reach it at once. */
const DEPTH_LIMIT = 32

/**
 * Lists the files below a folder, with `/`, in the order that NWN2 prefers: a subfolder's before its parent's.
 * Hidden names are left out. A name that `isFile` vouches for is not looked at, which spares a call for each resource.
 */
export function filesBelow(root: string, disk: Disk, isFile: (name: string) => boolean = () => false): string[] {
  const walk = (prefix: string, depth: number): string[] => {
    if (depth > DEPTH_LIMIT) {
      const hint = 'A link in it may lead to a folder above itself.'
      throw new InputError('archive/too-deep', `Folders are nested more than ${DEPTH_LIMIT} deep`, { file: root, hint })
    }
    const folders: string[] = []
    const files: string[] = []
    for (const name of disk.list(join(root, prefix))) {
      const isFolder = name.startsWith('.') ? undefined : !isFile(name) && disk.stat(join(root, prefix, name))?.isFolder
      if (isFolder !== undefined) (isFolder ? folders : files).push(prefix + name)
    }
    return [...folders.flatMap((folder) => walk(`${folder}/`, depth + 1)), ...files]
  }
  return walk('', 0)
}
