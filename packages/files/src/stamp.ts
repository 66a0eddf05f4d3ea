import { lstatSync, readdirSync, type Stats, statSync } from 'node:fs'
import { join } from 'node:path'

/** Size, time of the last write, time of the last change of any kind, inode. Empty for a missing file. */
export type Stamp = readonly number[]

const QUIET = { throwIfNoEntry: false } as const

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, QUIET)
  } catch {
    return undefined
  }
}

/** The bytes in a file, or in all files below a folder. Links are not followed. */
export function sizeOnDisk(path: string): number {
  const stats = lstatSync(path, QUIET)
  if (!stats?.isDirectory()) return stats?.size ?? 0
  return readdirSync(path).reduce((sum, name) => sum + sizeOnDisk(join(path, name)), 0)
}

export function stampOf(stats: Stats | undefined): Stamp {
  return stats ? [stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino] : []
}

export function sameStamp(a: Stamp, b: Stamp): boolean {
  return a[0] === b[0] && a[1] === b[1] && a[2] === b[2] && a[3] === b[3]
}

/** Kernels stamp files from a clock that ticks every 1 to 16 ms. */
const FINE_TICK_MS = 50
/** FAT counts in two seconds, HFS+ and some network drives in one. */
const COARSE_TICK_MS = 2100

/**
 * Whether any later write is sure to change the stamp. A file written within the current tick of its file system's
 * clock can be written again and keep it, so such a stamp must not stand in for content.
 */
export function isSettled(stamp: Stamp, now: number): boolean {
  if (stamp.length === 0) return true
  const [, written, changed] = stamp
  const isCoarse = written % 1000 === 0 && changed % 10 === 0
  return now - changed > (isCoarse ? COARSE_TICK_MS : FINE_TICK_MS)
}
