import { type Stats, statSync, utimesSync } from 'node:fs'
import { hashOf } from '@modbuild/contract'

// Whether an output is still as a build left it must be known without the cache too: with --no-cache, or after a
// kill between writing the output and saving the state. So the last digits of its time of writing are made a checksum
// of the file's size, its inode and an owner's name. Any later write replaces them. A file system with a coarse clock
// drops them, and the file then merely counts as someone else's.

const STEPS = 100_000
/** Node hands the time to the system as a double, which on Windows can move it by 2 microseconds. */
const STEP_MICROSECONDS = 10
/** Version 0.1.0 counted in single microseconds. Its marks are still read. */
const OLD_STEP_MICROSECONDS = 1

/** Gives the marked time that is nearest to `time`. Both are counted in steps. */
function markedTime({ size, ino }: Stats, owner: string, time: number): number {
  const start = time - (time % STEPS)
  return start + (Buffer.from(hashOf(`${size} ${ino} ${start} ${owner}`)).readUIntLE(0, 6) % STEPS)
}

export function markAsOwn(path: string, owner: string): void {
  try {
    const now = (Date.now() * 1000) / STEP_MICROSECONDS
    const seconds = (markedTime(statSync(path), owner, now) * STEP_MICROSECONDS) / 1e6
    utimesSync(path, seconds, seconds)
  } catch {
    // Some shares let nobody set times.
  }
}

export function hasOwnMark(stats: Stats, owner: string): boolean {
  const isMarked = (step: number): boolean => {
    const written = Math.round((stats.mtimeMs * 1000) / step)
    return markedTime(stats, owner, written) === written
  }
  // A plain write sets both times alike, which rules out its meeting the checksum by chance.
  return stats.mtimeMs !== stats.ctimeMs && [STEP_MICROSECONDS, OLD_STEP_MICROSECONDS].some(isMarked)
}
