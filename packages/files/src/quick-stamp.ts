import { toNamespacedPath } from 'node:path'
import { type Stamp, sameStamp, stampOf, statOf } from './stamp.ts'

type Stamper = (path: string) => Stamp

interface FsBinding {
  stat(path: string, isBigInt: false, request: undefined, throwsIfMissing: false): Float64Array | undefined
}

/** Where the binding puts each number. A time is seconds, and then nanoseconds. */
const [INODE, SIZE, WRITTEN, CHANGED] = [7, 8, 12, 14]

const usualStamp: Stamper = (path: string): Stamp => stampOf(statOf(path))

/**
 * Gives the quickest function from a path to its stamp, for thousands of paths in a row.
 *
 * On Node 20, `statSync` makes four dates for each file, which takes as long as asking the system. So there we call
 * what `statSync` calls. That is not public, but Node 20 no longer changes, and later versions make no dates.
 */
export function quickStamper(): Stamper {
  if (!/^20\.(19|[2-9]\d)\./.test(process.versions.node)) return usualStamp
  const { noDeprecation } = process
  try {
    if (!noDeprecation) process.noDeprecation = true
    const binding = (process as unknown as { binding(name: 'fs'): FsBinding }).binding('fs')
    const quickStamp: Stamper = (path: string): Stamp => {
      try {
        const found = binding.stat(toNamespacedPath(path), false, undefined, false)
        if (!found) return []
        const written = found[WRITTEN] * 1e3 + found[WRITTEN + 1] / 1e6
        return [found[SIZE], written, found[CHANGED] * 1e3 + found[CHANGED + 1] / 1e6, found[INODE]]
      } catch {
        return []
      }
    }
    return sameStamp(quickStamp(process.execPath), usualStamp(process.execPath)) ? quickStamp : usualStamp
  } catch {
    // Node's permission model forbids it.
    return usualStamp
  } finally {
    if (!noDeprecation) process.noDeprecation = noDeprecation
  }
}
