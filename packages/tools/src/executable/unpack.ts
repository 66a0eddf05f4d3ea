// This runs inside the single executable, before modbuild itself is on the disk.

import { mkdtempSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { makeFolder } from '@modbuild/files'

export interface PackedFile {
  /** The path has `/`. */
  readonly path: string
  readonly size: number
  readonly isProgram?: boolean
}

export interface Payload {
  /** Without these nothing runs, so they are looked for at every start. */
  readonly vital: readonly PackedFile[]
  /** Every file, and their contents one after another. */
  open(): { readonly files: readonly PackedFile[]; readonly contents: Buffer }
}

const UNFINISHED = '.unpacking-'
/** An unpacking that began this long ago was killed. */
const ABANDONED_MS = 60 * 60 * 1000

function sizeOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.size
}

function isWhole(folder: string, { vital }: Payload): boolean {
  return vital.every(({ path, size }) => sizeOf(join(folder, path)) === size)
}

function writeAll(folder: string, payload: Payload): readonly PackedFile[] {
  const { files, contents } = payload.open()
  let offset = 0
  for (const { path, size, isProgram } of files) {
    makeFolder(dirname(join(folder, path)))
    writeFileSync(join(folder, path), contents.subarray(offset, offset + size), { mode: isProgram ? 0o755 : 0o644 })
    offset += size
  }
  return files
}

/** File by file, since another run may be using the folder. A library that the user has replaced is left alone. */
function mend(folder: string, fresh: string, files: readonly PackedFile[], { vital }: Payload): void {
  for (const { path, size } of files) {
    const found = sizeOf(join(folder, path))
    if (found === size || (found && !vital.some((file) => file.path === path))) continue
    makeFolder(dirname(join(folder, path)))
    renameSync(join(fresh, path), join(folder, path))
  }
}

function clearAbandoned(parent: string): void {
  for (const name of readdirSync(parent).filter((entry) => entry.startsWith(UNFINISHED))) {
    const age = Date.now() - (statSync(join(parent, name), { throwIfNoEntry: false })?.mtimeMs ?? Date.now())
    if (age > ABANDONED_MS) rmSync(join(parent, name), { recursive: true, force: true })
  }
}

/** Makes sure that the folder holds the payload. It appears whole or not at all, however many runs try at once. */
export function unpackOnce(folder: string, payload: Payload): void {
  if (isWhole(folder, payload)) return
  const parent = dirname(folder)
  makeFolder(parent)
  clearAbandoned(parent)
  const fresh = mkdtempSync(join(parent, UNFINISHED))
  try {
    const files = writeAll(fresh, payload)
    try {
      renameSync(fresh, folder)
    } catch {
      // Another run was quicker, or a cleaner of caches has taken a part. On Windows a virus scanner may hold a file.
      if (!isWhole(folder, payload)) mend(folder, fresh, files, payload)
    }
  } finally {
    rmSync(fresh, { recursive: true, force: true, maxRetries: 3 })
  }
}
