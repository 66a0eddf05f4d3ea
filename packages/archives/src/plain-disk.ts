import { closeSync, fstatSync, openSync, readdirSync, statSync } from 'node:fs'
import { type Disk, InputError, type Location } from '@modbuild/contract'
import { readAt } from '@modbuild/files'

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
      return readRange(location)
    } catch (error) {
      const cause = (error as NodeJS.ErrnoException).code ?? (error as Error).message
      throw new InputError('file/unreadable', `The file cannot be read (${cause})`, { file: location.path })
    }
  },
}

function readRange({ path, offset = 0, size = Number.POSITIVE_INFINITY }: Location): Buffer {
  const file = openSync(path, 'r')
  try {
    return readAt(file, Buffer.allocUnsafe(Math.max(0, Math.min(size, fstatSync(file).size - offset))), offset)
  } finally {
    closeSync(file)
  }
}
