// The two things that are compared, as lists of files whose content is read only when it is needed.
import { lstatSync, readlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pairAnywhere } from '@modbuild/changes'
import { claimedName, compareText, fileNameOf, type Location, type Plugin } from '@modbuild/contract'
import { expandGlob, RecordingDisk, readLocation, statOf } from '@modbuild/files'

/** One version of one file. */
export interface Version {
  /** This is the path inside the folder, the archive or the revision. */
  readonly path: string
  readonly size: number
  /** This is git's name for the content, if it is known. */
  readonly id?: string
  read(): Buffer
}

export interface Pair {
  readonly base?: Version
  readonly edited?: Version
}

export function versionAt(path: string, location: Location): Version {
  const size = location.size ?? statOf(location.path)?.size ?? 0
  return { path, size, read: (): Buffer => readLocation(location, path) }
}

/** As in git, a link holds the path that it points to. Gives nothing for a folder, or if there is no file. */
export function versionOnDisk(root: string, path: string): Version | undefined {
  const absolute = join(root, path)
  const stats = lstatSync(absolute, { throwIfNoEntry: false })
  if (stats?.isSymbolicLink()) return { path, size: stats.size, read: (): Buffer => readlinkSync(absolute, 'buffer') }
  return stats?.isFile() ? versionAt(path, { path: absolute }) : undefined
}

/** Hidden files and folders, such as `.git` and the cache, are left out. */
export function versionsInFolder(folder: string): Version[] {
  const paths = expandGlob(folder, '**', false, new RecordingDisk())
  return paths.map((path: string): Version => versionAt(path, { path: join(folder, path) }))
}

/** Pairs files by their path, then by their name, then by the resource that they stand for, and last by their content. */
export function pairVersions(base: readonly Version[], edited: readonly Version[], plugins: readonly Plugin[]): Pair[] {
  const pairs: Pair[] = []
  const resourceOf = ({ path }: Version): string | undefined =>
    /\.patch\./i.test(path) ? undefined : (claimedName(plugins, fileNameOf(path)) ?? fileNameOf(path))
  const keys = [
    ({ path }: Version): string => path,
    ({ path }: Version): string => fileNameOf(path),
    resourceOf,
    ({ id, size }: Version): string | undefined => (size > 0 ? id : undefined),
  ]
  let [old, now] = [base, edited]
  for (const keyOf of keys) {
    const found = pairAnywhere(old.map(keyOf), now.map(keyOf))
    for (const [from, to] of found) pairs.push({ base: old[from], edited: now[to] })
    const [left, right] = [new Set(found.map(([from]) => from)), new Set(found.map(([, to]) => to))]
    old = old.filter((_: Version, index: number): boolean => !left.has(index))
    now = now.filter((_: Version, index: number): boolean => !right.has(index))
  }
  const all = [...pairs, ...old.map((each): Pair => ({ base: each })), ...now.map((each): Pair => ({ edited: each }))]
  return all.sort((a: Pair, b: Pair): number => compareText(pathOf(a), pathOf(b)))
}

export function pathOf({ base, edited }: Pair): string {
  return ((edited ?? base) as Version).path
}
