import type { Stats } from 'node:fs'
import { basename } from 'node:path'
import { once } from '@modbuild/contract'
import { type RecordingDisk, realPath } from '@modbuild/files'

/**
 * Gives a test of whether a file might be one of the sources, which are project paths. It spares the guard a look at
 * every source. A file can be a source only under the source's name, as a hard link, or as the end of a symbolic link.
 * And discovery has looked at every symbolic link, so the build knows the inodes that those lead to.
 */
export function sourceFilter(sources: readonly string[], disk: RecordingDisk): (path: string, stats: Stats) => boolean {
  const folded = (name: string): string => name.normalize().toLowerCase()
  const names = once(() => new Set(folded(sources.join('/')).split('/')))
  const inodes = once((): Set<number | undefined> => {
    const found = new Set<number | undefined>()
    for (const stamps of [disk.seen, disk.untrusted]) for (const stamp of stamps.values()) found.add(stamp?.[3])
    return found
  })
  return (path: string, { nlink, ino }: Stats): boolean =>
    nlink !== 1 || inodes().has(ino) || names().has(folded(basename(realPath(path))))
}
