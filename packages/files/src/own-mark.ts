import { type Stats, statSync, utimesSync } from 'node:fs'
import { hashOf } from '@modbuild/contract'

// Whether an output is still as a build left it must be known without the cache too: with --no-cache, or after a
// kill between writing the output and saving the state. So the last digits of its time of writing are made a checksum
// of the file's size, its inode and an owner's name. Any later write replaces them. A file system with a coarse clock drops them, and the
// file then merely counts as someone else's.

const WINDOW_MICROSECONDS = 100_000

function markedTime({ size, ino }: Stats, owner: string, microseconds: number): number {
  const start = microseconds - (microseconds % WINDOW_MICROSECONDS)
  return start + (Buffer.from(hashOf(`${size} ${ino} ${start} ${owner}`)).readUIntLE(0, 6) % WINDOW_MICROSECONDS)
}

export function markAsOwn(path: string, owner: string): void {
  try {
    // A quarter more keeps the digits whether the system cuts or rounds.
    const seconds = (markedTime(statSync(path), owner, Date.now() * 1000) + 0.25) / 1e6
    utimesSync(path, seconds, seconds)
  } catch {
    // Some shares let nobody set times.
  }
}

export function hasOwnMark(stats: Stats, owner: string): boolean {
  const written = Math.round(stats.mtimeMs * 1000)
  // A plain write sets both times alike, which rules out its meeting the checksum by chance.
  return stats.mtimeMs !== stats.ctimeMs && markedTime(stats, owner, written) === written
}
