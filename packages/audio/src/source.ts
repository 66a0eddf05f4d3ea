import { closeSync, fstatSync, openSync } from 'node:fs'
import type { FileParts } from '@modbuild/contract'
import { explainSystemError, readAt } from '@modbuild/files'
import { asBuffer } from '@modbuild/io'

const WINDOW_BYTES = 64 * 1024

export function memorySource(bytes: Uint8Array): FileParts {
  const buffer = asBuffer(bytes)
  return { size: buffer.length, read: (offset: number, size: number): Buffer => buffer.subarray(offset, offset + size) }
}

/** Serves many small reads from a few large ones. */
export function windowed(source: FileParts): FileParts {
  let start = 0
  let window: Buffer = Buffer.alloc(0)
  const read = (offset: number, wanted: number): Buffer => {
    const left = source.size - offset
    const size = Math.min(wanted, left)
    if (size <= 0) return Buffer.alloc(0)
    if (offset < start || offset + size > start + window.length) {
      window = source.read(offset, Math.min(left, Math.max(size, WINDOW_BYTES)))
      start = offset
    }
    return window.subarray(offset - start, offset - start + size)
  }
  return { size: source.size, read }
}

export function slice(source: FileParts, start: number, length: number): FileParts {
  const size = Math.max(0, Math.min(length, source.size - start))
  const read = (offset: number, wanted: number): Buffer =>
    source.read(start + offset, Math.max(0, Math.min(wanted, size - offset)))
  return { size, read }
}

export function textAt(source: FileParts, offset: number, size: number): string {
  return source.read(offset, size).toString('latin1')
}

export interface OpenFile extends FileParts {
  close(): void
}

/** A string is taken as a path. */
export function openSource(input: string | Uint8Array): OpenFile {
  if (typeof input !== 'string') return { ...memorySource(input), close: (): void => undefined }
  const reading = <Result>(work: () => Result): Result => {
    try {
      return work()
    } catch (error) {
      throw explainSystemError(error, 'read', input)
    }
  }
  const fd = reading((): number => openSync(input, 'r'))
  const read = (offset: number, size: number): Buffer =>
    reading((): Buffer => readAt(fd, Buffer.allocUnsafe(size), offset))
  return { ...windowed({ size: fstatSync(fd).size, read }), close: (): void => closeSync(fd) }
}

export async function withFile<T>(input: string | Uint8Array, use: (file: FileParts) => T | Promise<T>): Promise<T> {
  const file = openSource(input)
  try {
    return await use(file)
  } finally {
    file.close()
  }
}
