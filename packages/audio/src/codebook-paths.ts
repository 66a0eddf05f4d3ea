import { join } from 'node:path'
import type { Disk } from '@modbuild/contract'

/** The two known libraries have 74 kB each. */
const MAX_BYTES = 1024 * 1024

/** The files that may be codebook libraries, among some files and in some folders. Their content decides. */
export function codebookPaths(given: readonly string[], disk: Disk): string[] {
  const isCandidate = (path: string): boolean => {
    const stats = disk.stat(path)
    return !!stats && !stats.isFolder && stats.size <= MAX_BYTES
  }
  const expand = (path: string): string[] =>
    disk.stat(path)?.isFolder ? disk.list(path).map((name: string): string => join(path, name)) : [path]
  return given.flatMap(expand).filter(isCandidate)
}
