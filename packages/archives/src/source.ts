import { type Disk, InputError } from '@modbuild/contract'

/** Random access to a file, so that an archive of gigabytes is opened by reading only its tables. */
export interface ByteSource {
  /** For messages. */
  readonly name: string
  readonly size: number
  /** Gives fewer bytes than asked for if the file ends first. */
  read(offset: number, size: number): Buffer
}

export function bufferSource(bytes: Uint8Array, name: string): ByteSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  return {
    name,
    size: buffer.length,
    read: (offset: number, size: number): Buffer => buffer.subarray(offset, offset + size),
  }
}

export function diskSource(path: string, disk: Disk): ByteSource {
  const stats = disk.stat(path)
  if (!stats || stats.isFolder) {
    throw new InputError('archive/missing', stats ? 'This is a folder, not an archive' : 'There is no such file', {
      file: path,
    })
  }
  return {
    name: path,
    size: stats.size,
    read: (offset: number, size: number): Buffer => disk.read({ path, offset, size }),
  }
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

/** A file's first bytes, fit for a message. */
export function quoteSignature(bytes: Buffer): string {
  return `"${bytes.toString('latin1', 0, 8).replace(/[^\x20-\x7e]/g, '?')}"`
}
