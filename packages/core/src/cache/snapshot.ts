import { join, sep } from 'node:path'
import { isHeld, readSealed, removePath, type SeenPaths, statOf, writeSealed } from '@modbuild/files'
import type { BuildReport } from '../build/request.ts'

/**
 * The short way for a build with nothing to do. A build is a function of its request and of the paths that it
 * looked at: sources, folders, game data, outputs, and paths that were missing. If the request is the same and each
 * of those has the same stamp, so is the report, and neither the state nor the engine needs loading.
 */
interface Snapshot {
  readonly request: string
  /** Joined by line feeds, and the stamps as base64 of doubles: as JSON lists they take a tenth of such a build. */
  readonly paths: string
  readonly stamps: string
  readonly report: BuildReport
}

const STAMP_LENGTH = 4
/** The size of a path that was missing. */
const MISSING = -1

/** This loop is most of a build with nothing to do. The system walks a path name by name, so a short one is quicker. */
function areUnchanged(snapshot: Snapshot): boolean {
  const paths = `\n${snapshot.paths}`.replaceAll(`\n${join(process.cwd(), sep)}`, '\n').split('\n')
  const stamps = new Float64Array(new Uint8Array(Buffer.from(snapshot.stamps, 'base64')).buffer)
  for (let i = 1, at = 0; i < paths.length; i++, at += STAMP_LENGTH) {
    const stats = statOf(paths[i] || '.')
    if ((stats?.size ?? MISSING) !== stamps[at]) return false
    if (!stats) continue
    if (stats.mtimeMs !== stamps[at + 1] || stats.ctimeMs !== stamps[at + 2] || stats.ino !== stamps[at + 3])
      return false
  }
  return true
}

export function replaySnapshot(cacheDir: string, request: string): BuildReport | undefined {
  const snapshot = readSealed<Snapshot>(join(cacheDir, 'snapshot'))
  if (snapshot?.request !== request || !areUnchanged(snapshot)) return undefined
  const { report } = snapshot
  return { ...report, written: [], tasks: { ran: 0, cached: report.tasks.ran + report.tasks.cached } }
}

export function saveSnapshot(cacheDir: string, request: string, seen: SeenPaths, report: BuildReport): void {
  const stamps = new Float64Array(seen.size * STAMP_LENGTH)
  let at = 0
  for (const [path, stamp] of seen) {
    if (stamp === null || path.includes('\n')) return
    stamps.set(stamp.length > 0 ? stamp : [MISSING], at)
    at += STAMP_LENGTH
  }
  const paths = [...seen.keys()].join('\n')
  const snapshot: Snapshot = { request, paths, stamps: Buffer.from(stamps.buffer).toString('base64'), report }
  unlessHeld((): void => writeSealed(join(cacheDir, 'snapshot'), snapshot))
}

export function dropSnapshot(cacheDir: string): void {
  unlessHeld((): void => removePath(join(cacheDir, 'snapshot'), { recursive: true }))
}

/** A snapshot is checked against the disk before each use, so an old one that another program holds does no harm. */
function unlessHeld(work: () => void): void {
  try {
    work()
  } catch (error) {
    if (!isHeld(error)) throw error
  }
}
