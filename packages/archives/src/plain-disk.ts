import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync } from 'node:fs'
import { type Disk, InputError, type Location } from '@modbuild/contract'

/** A {@link Disk} that takes no notes, for commands that read archives outside a build. */
export const plainDisk: Disk = {
  stat(path: string): ReturnType<Disk['stat']> {
    try {
      const stats = statSync(path, { throwIfNoEntry: false })
      return stats && { isFolder: stats.isDirectory(), size: stats.size }
    } catch {
      return undefined
    }
  },

  list(path: string): string[] {
    try {
      return readdirSync(path).sort()
    } catch {
      return []
    }
  },

  read(location: Location): Buffer {
    if (location.read) return location.read()
    try {
      return readStretch(location)
    } catch (error) {
      const cause = (error as NodeJS.ErrnoException).code ?? (error as Error).message
      throw new InputError('file/unreadable', `The file cannot be read (${cause})`, { file: location.path })
    }
  },
}

function readStretch({ path, offset = 0, size = Number.POSITIVE_INFINITY }: Location): Buffer {
  const file = openSync(path, 'r')
  try {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(size, fstatSync(file).size - offset)))
    let filled = 0
    while (filled < bytes.length) {
      const count = readSync(file, bytes, filled, bytes.length - filled, offset + filled)
      if (count === 0) break
      filled += count
    }
    return bytes.subarray(0, filled)
  } finally {
    closeSync(file)
  }
}
