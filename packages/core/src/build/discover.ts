import type { Stats } from 'node:fs'
import { resolve } from 'node:path'
import { type Diagnostic, hashOf, type Project, type Target } from '@modbuild/contract'
import {
  belowMatcher,
  expandGlob,
  isStrayFile,
  pathMatcher,
  projectPath,
  RecordingDisk,
  type Stamp,
  sameStamp,
  statOf,
} from '@modbuild/files'
import type { TargetFiles } from '../tasks/scope.ts'
import { reportDeviceNames, reportEmptySubmodules, SUBMODULES_FILE } from './checkout-faults.ts'

/** Raise it when the same folders would give another discovery. */
const RULES_VERSION = 3

export interface Discovery {
  readonly files: TargetFiles
  readonly diagnostics: readonly Diagnostic[]
  /** The files that a source glob matches, and that are left out because they lie in a target's output folder. */
  readonly hidden: readonly (readonly [path: string, target: string])[]
}

/** A discovery, with all that it rests on. */
export interface KnownDiscovery extends Discovery {
  /** The hash of the globs and of all else that decides what is looked for. */
  readonly key: string
  /** What was at each path that it looked at, and the digest of each folder that it listed. */
  readonly seen: readonly (readonly [path: string, kind: string, stamp: Stamp | null, listing: string | null])[]
}

function kindOf(stats: Stats | undefined): string {
  return stats ? (stats.isDirectory() ? 'folder' : 'file') : ''
}

class KindNotingDisk extends RecordingDisk {
  readonly kinds: Map<string, string> = new Map()

  override look(path: string): Stats | undefined {
    const stats = super.look(path)
    if (!this.kinds.has(path)) this.kinds.set(path, kindOf(stats))
    return stats
  }
}

function listQuietly(folder: string, disk: RecordingDisk): void {
  try {
    disk.entries(folder)
  } catch {
    // The walk that follows says what is wrong with it.
  }
}

function stillHolds({ seen }: KnownDiscovery, disk: RecordingDisk): boolean {
  return seen.every(([path, kind, stamp, listing]): boolean => {
    if (kindOf(disk.look(path)) !== kind) return false
    // The list of submodules is the one file whose content plays a part.
    if (listing === null && !(kind === 'file' && path.endsWith(SUBMODULES_FILE))) return true
    const now = disk.seen.get(path)
    const isUntouched = !!stamp && !!now && sameStamp(stamp, now)
    if (listing === null) return isUntouched
    if (isUntouched) disk.listings.set(path, listing)
    else if (!disk.listings.has(path)) listQuietly(path, disk)
    return disk.listings.get(path) === listing
  })
}

/** The project paths of the buffers that stand for files which are not on the disk yet. */
function unsavedFiles({ root }: Project, { buffers }: RecordingDisk): string[] {
  const paths = [...buffers.keys()].filter((path) => !statOf(path)).map((path) => projectPath(root, path))
  return paths.filter((path) => !/(^|\/)\.[^./]/.test(path)).sort()
}

/** Like {@link discover}, but it walks no folders while those that it walked last time hold the same names. */
export function rediscover(
  project: Project,
  target: Target,
  cacheDir: string,
  disk: RecordingDisk,
  known: Map<string, KnownDiscovery>,
): Discovery {
  const basis = [RULES_VERSION, project.root, project.configFile, project.targets, cacheDir]
  const key = hashOf(JSON.stringify([...basis, ...unsavedFiles(project, disk)]))
  const earlier = known.get(target.name)
  if (earlier?.key === key && stillHolds(earlier, disk)) return earlier
  const noting = new KindNotingDisk(disk.buffers)
  const discovery = discover(project, target, cacheDir, noting)
  const seen = [...noting.kinds].map(
    ([path, kind]) => [path, kind, noting.seen.get(path) ?? null, noting.listings.get(path) ?? null] as const,
  )
  for (const [path, stamp] of noting.untrusted) if (!disk.seen.has(path)) disk.untrusted.set(path, stamp)
  for (const [path, , stamp, listing] of seen) {
    disk.note(path, stamp)
    if (listing !== null && !disk.listings.has(path)) disk.listings.set(path, listing)
  }
  known.set(target.name, { ...discovery, key, seen })
  return discovery
}

/** Finds a target's files. What the build itself writes is never a source, however wide the globs. */
export function discover(
  project: Project,
  target: Target,
  cacheDir: string | undefined,
  disk: RecordingDisk,
): Discovery {
  const { root, configFile: file } = project
  const written = [{ name: '', out: cacheDir }, ...project.targets].flatMap(({ name, out }) =>
    out ? { name, isFolder: name !== '' && out.endsWith('/'), holds: belowMatcher(root, resolve(root, out)) } : [],
  )
  const hidden = new Map<string, string>()
  const diagnostics: Diagnostic[] = []
  const unsaved = unsavedFiles(project, disk)
  const expand = (patterns: readonly string[], exclude: readonly string[]): string[] => {
    const excluders = exclude.map((pattern) => pathMatcher(root, pattern))
    const paths = new Set<string>()
    for (const pattern of patterns) {
      let matched = expandGlob(root, pattern, target.followLinks, disk)
      if (unsaved.length > 0) matched = [...matched, ...unsaved.filter(pathMatcher(root, pattern))].sort()
      if (matched.length === 0) {
        const message = `"${pattern}" matches no file, in target "${target.name}".`
        diagnostics.push({ severity: 'info', code: 'source/no-match', message, file })
      }
      // A glob that starts inside an output folder asks for its files on purpose.
      const outputs = written.filter(({ holds }) => !holds(pattern))
      // So does a glob such as `*.bak`, which looks like a stray file itself.
      const wantsStrays = isStrayFile(pattern)
      for (const path of matched) {
        if (excluders.some((isMatch) => isMatch(path)) || (!wantsStrays && isStrayFile(path))) continue
        const output = outputs.find(({ holds }) => holds(path))
        if (!output) paths.add(path)
        else if (output.isFolder) hidden.set(path, output.name)
      }
    }
    return [...paths]
  }
  const sources = expand(target.sources, target.exclude)
  if (sources.length === 0) {
    diagnostics.push({
      severity: 'error',
      code: 'source/none',
      message: `Target "${target.name}" has no sources.`,
      file,
    })
  }
  const files = { target: target.name, sources, includes: expand(target.includeDirs, []) }
  for (const path of hidden.size > 0 ? [...sources, ...files.includes] : []) hidden.delete(path)
  const isExcluded = (path: string): boolean => target.exclude.some((pattern) => pathMatcher(root, pattern)(path))
  diagnostics.push(...reportDeviceNames(sources), ...reportEmptySubmodules(root, disk, isExcluded))
  return { files, diagnostics, hidden: [...hidden] }
}
