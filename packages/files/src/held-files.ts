// Windows refuses to replace or delete a file that another program has open. A virus scanner or the search indexer
// opens each new file for a moment, so such a refusal is tried again before it counts.
import { closeSync, openSync, type RmOptions, renameSync, rmSync } from 'node:fs'

const IS_WINDOWS = process.platform === 'win32'
const HELD_CODES: readonly unknown[] = IS_WINDOWS ? ['EBUSY', 'EPERM', 'EACCES'] : ['EBUSY']
const PATIENCE_MS = 2000
const LONGEST_PAUSE_MS = 100
/** This flag of libuv opens a file for reading only if no other program has it open. Node has no name for it. */
const EXCLUSIVE = 0x10000000

export function isHeld(error: unknown, codes: readonly unknown[] = HELD_CODES): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code)
}

export function retryWhileHeld<Result>(work: () => Result, codes?: readonly unknown[]): Result {
  for (let waited = 0; ; ) {
    try {
      return work()
    } catch (error) {
      if (waited >= PATIENCE_MS || !isHeld(error, codes)) throw error
      const pause = Math.min(LONGEST_PAUSE_MS, waited + 5)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
      waited += pause
    }
  }
}

export function movePath(from: string, to: string): void {
  retryWhileHeld((): void => renameSync(from, to))
}

/** Does nothing if there is no such path. */
export function removePath(path: string, options?: Pick<RmOptions, 'recursive'>): void {
  retryWhileHeld((): void => rmSync(path, { ...options, force: true }))
}

/** Throws if another program keeps the file open. Only on Windows does that stand in the way. */
export function waitUntilFree(path: string): void {
  if (IS_WINDOWS) retryWhileHeld((): void => closeSync(openSync(path, EXCLUSIVE)))
}
