import { closeSync, fstatSync, openSync, readdirSync, statSync } from 'node:fs'
import { type Disk, type FileParts, InputError, type Location } from '@modbuild/contract'
import { readAt, refuseLfsPointer } from '@modbuild/files'
import type { GameProfile } from '@modbuild/games'
import { asBuffer } from '@modbuild/io'

/** Gives random access to a file, so that an archive of gigabytes is opened by reading only its tables. */
export interface ByteSource extends FileParts {
  readonly name: string
}

export function bufferSource(bytes: Uint8Array, name: string): ByteSource {
  const read = (offset: number, size: number): Buffer => asBuffer(bytes).subarray(offset, offset + size)
  return { name, size: bytes.length, read }
}

export function diskSource(path: string, disk: Disk): ByteSource {
  const stats = disk.stat(path)
  const read = (offset: number, size: number): Buffer => disk.read({ path, offset, size })
  if (stats?.isFolder === false) {
    refuseLfsPointer(path, stats.size, () => read(0, stats.size))
    return { name: path, size: stats.size, read }
  }
  const message = stats ? 'This is a folder, not an archive' : 'There is no such file'
  throw new InputError('archive/missing', message, { file: path })
}

export function unsupported(source: ByteSource, message: string, hint?: string): InputError {
  return new InputError('archive/unsupported', message, { file: source.name, hint })
}

/** `expected` is the start that such a file should have, in the words of the message. */
export function notAnArchive(source: ByteSource, kind: string, expected?: string): InputError {
  const message = `At byte 0: this is no ${kind}; it starts with ${quoteSignature(source.read(0, 8))}`
  const details = { file: source.name }
  return new InputError('archive/not-an-archive', expected ? `${message}, not with ${expected}` : message, details)
}

export function corrupt(source: ByteSource, offset: number, cause: string): InputError {
  return new InputError('archive/corrupt', `At byte ${offset}: ${cause}`, { file: source.name })
}

export function truncated(source: ByteSource, offset: number, size: number, what: string): InputError {
  const message = `At byte ${offset}: ${what} should take ${size} bytes, but the file ends at byte ${source.size}`
  return new InputError('archive/truncated', message, { file: source.name, hint: 'The file is cut short or damaged.' })
}

/** The size is checked before anything is read, so that a damaged count cannot make us allocate gigabytes. */
export function readSection(source: ByteSource, offset: number, size: number, what: string): Buffer {
  if (size === 0) return Buffer.alloc(0)
  const bytes = offset + size <= source.size ? source.read(offset, size) : undefined
  if (bytes?.length !== size) throw truncated(source, offset, size, what)
  return bytes
}

export function quoteSignature(bytes: Buffer): string {
  return `"${bytes.toString('latin1', 0, 8).replace(/[^\x20-\x7e]/g, '?')}"`
}

const UNSAFE = /[^\x20-\x7e\xa0-\xff]|[/\\:*?"<>|]/g

export function readResref(table: Buffer, offset: number, width: number): string {
  let end = offset
  while (end < offset + width && table[end] !== 0) end++
  return table.toString('latin1', offset, end)
}

/**
 * Gives a member a lower-case file name that is safe to join to a folder. A separator or the like is written as
 * `%2f`, not refused, since one odd name should not make a whole hak unreadable. An unknown type's id stands in for
 * its extension.
 */
export function memberName(resref: string, type: number, profile: GameProfile): string {
  return safeFileName(`${resref}.${profile.extensions.get(type) ?? type}`)
}

/** Makes a whole name safe. A name made of dots alone would mean a folder. */
export function safeFileName(name: string): string {
  const spell = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`
  return (/^[. ]*$/.test(name) ? name.replace(/./g, spell) || '%00' : name.replace(UNSAFE, spell)).toLowerCase()
}

/** This {@link Disk} records nothing. It is for commands that read archives outside a build. */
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
