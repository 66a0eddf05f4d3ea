import { isAbsolute, join, resolve, sep } from 'node:path'
import {
  isHeld,
  quickStamper,
  readSealed,
  removePath,
  type SeenPaths,
  type Stamp,
  sameStamp,
  writeSealed,
} from '@modbuild/files'
import type { BuildReport } from '../build/request.ts'

/**
 * The short way for a build with nothing to do. A build is a function of its request and of the paths that it
 * looked at: sources, folders, game data, outputs, and paths that were missing. If the request is the same and each
 * of those has the same stamp, so is the report, and neither the state nor the engine needs loading.
 */
interface Snapshot {
  readonly request: string
  /** The paths below this folder count from it. The system walks a path name by name, so a short one is quicker. */
  readonly folder: string
  /** Joined by line feeds, and the stamps as base64 of doubles: as JSON lists they take a tenth of such a build. */
  readonly paths: string
  readonly stamps: string
  readonly report: BuildReport
  /** Versions up to 0.2.0 do not write it. */
  readonly basis?: Basis
}

/** What lets a build with little to do go on from a snapshot. */
export interface Basis {
  /** The version of the state that was saved with it. */
  readonly state: string
  /** The paths that mattered in any other way than as the content that a task read. */
  readonly consulted: readonly string[]
  /** The hashes of the built resources that the linkers opened. */
  readonly linked: readonly string[]
}

export interface SnapshotChanges extends Required<Pick<Snapshot, 'report' | 'basis'>> {
  readonly changed: readonly string[]
  readonly unchanged: ReadonlyMap<string, Stamp>
}

const STAMP_LENGTH = 4
/** The size of a path that was missing. */
const MISSING = -1

function stampsOf({ stamps }: Snapshot): Float64Array {
  return new Float64Array(new Uint8Array(Buffer.from(stamps, 'base64')).buffer)
}

/** This loop is most of a build with nothing to do. */
function areUnchanged(snapshot: Snapshot): boolean {
  const { folder } = snapshot
  const isHere = folder === workingFolder()
  const paths = snapshot.paths.split('\n')
  const stamps = stampsOf(snapshot)
  const stampAt = quickStamper()
  for (let i = 0, at = 0; i < paths.length; i++, at += STAMP_LENGTH) {
    const stamp = stampAt(isHere || isAbsolute(paths[i]) ? paths[i] : folder + paths[i])
    if (stamp.length === 0) {
      if (stamps[at] !== MISSING) return false
    } else if (
      stamp[0] !== stamps[at] ||
      stamp[1] !== stamps[at + 1] ||
      stamp[2] !== stamps[at + 2] ||
      stamp[3] !== stamps[at + 3]
    ) {
      return false
    }
  }
  return true
}

function workingFolder(): string {
  return join(process.cwd(), sep)
}

export function replaySnapshot(cacheDir: string, request: string): BuildReport | undefined {
  const snapshot = readSealed<Snapshot>(join(cacheDir, 'snapshot'))
  if (snapshot?.request !== request || !areUnchanged(snapshot)) return undefined
  const { report } = snapshot
  return { ...report, written: [], tasks: { ran: 0, cached: report.tasks.ran + report.tasks.cached } }
}

/** Looks at every path of the snapshot, if that is of this request and of this version of the state. */
export function changesSinceSnapshot(cacheDir: string, request: string, state: string): SnapshotChanges | undefined {
  const snapshot = readSealed<Snapshot>(join(cacheDir, 'snapshot'))
  if (snapshot?.request !== request || snapshot.basis?.state !== state) return undefined
  const changed: string[] = []
  const unchanged = new Map<string, Stamp>()
  const stamps = stampsOf(snapshot)
  const { folder } = snapshot
  const isHere = folder === workingFolder()
  const stampAt = quickStamper()
  snapshot.paths.split('\n').forEach((short: string, index: number): void => {
    const path = short === '.' ? resolve(folder) : isAbsolute(short) ? short : folder + short
    const at = index * STAMP_LENGTH
    const old = stamps[at] === MISSING ? [] : [stamps[at], stamps[at + 1], stamps[at + 2], stamps[at + 3]]
    if (sameStamp(stampAt(isHere ? short : path), old)) unchanged.set(path, old)
    else changed.push(path)
  })
  return { changed, unchanged, report: snapshot.report, basis: snapshot.basis }
}

export function saveSnapshot(
  cacheDir: string,
  request: string,
  seen: SeenPaths,
  report: BuildReport,
  basis: Basis,
): void {
  const stamps = new Float64Array(seen.size * STAMP_LENGTH)
  let at = 0
  for (const [path, stamp] of seen) {
    if (stamp === null || path.includes('\n')) return
    stamps.set(stamp.length > 0 ? stamp : [MISSING], at)
    at += STAMP_LENGTH
  }
  const folder = workingFolder()
  const paths = Array.from(seen.keys(), (path) =>
    path.startsWith(folder) ? path.slice(folder.length) || '.' : path,
  ).join('\n')
  const snapshot: Snapshot = {
    request,
    folder,
    paths,
    stamps: Buffer.from(stamps.buffer).toString('base64'),
    report,
    basis,
  }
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
