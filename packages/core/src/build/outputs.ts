import { readdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import {
  type Diagnostic,
  fileNameOf,
  hashOf,
  InputError,
  isInputError,
  type Packager,
  type Plugin,
  type Project,
  type Target,
} from '@modbuild/contract'
import {
  explainSystemError,
  FileGuard,
  projectPath,
  type RecordingDisk,
  Replacement,
  realPath,
  removeLeftovers,
  type Stamp,
  sameStamp,
  stampOf,
  statOf,
} from '@modbuild/files'
import type { OutputRecord, State } from '../cache/state.ts'
import type { Store } from '../cache/store.ts'
import type { Resource } from '../tasks/record.ts'
import { fingerprintOf } from '../tasks/registry.ts'
import type { TargetScope } from '../tasks/scope.ts'
import type { Filler } from './filling.ts'
import type { HeadStarts } from './head-starts.ts'
import { NewArchive } from './new-archive.ts'
import { recordHistory } from './output-history.ts'
import { streamResource } from './resource-bytes.ts'
import { sourceFilter } from './source-filter.ts'

export interface OutputJob {
  readonly project: Project
  readonly cacheDir?: string
  readonly scope: TargetScope
  readonly out: string
  readonly resources: readonly Resource[]
  readonly plugins: readonly Plugin[]
  readonly store: Store
  readonly state: State
  readonly disk: RecordingDisk
  readonly build: number
  readonly headStarts: HeadStarts
  /** Where to tell of backups. It outlasts a pass that must be tried again. */
  readonly notices: Diagnostic[]
}

export interface OutputResult {
  readonly path: string
  readonly wasWritten: boolean
}

interface ArchivePlan {
  readonly packager: Packager
  readonly recipe: string
  readonly before: Stamp
  readonly why: string | undefined
  start(filler?: Filler): Promise<NewArchive>
}

/** Brings a target's output up to date, and leaves it untouched if it is. */
export async function writeOutput(job: OutputJob): Promise<OutputResult> {
  const absolute = resolve(job.project.root, job.out)
  const path = projectPath(job.project.root, absolute) || '.'
  const previous = job.state.outputs.get(path)
  const isFolder = job.out.endsWith('/')
  const { root } = job.project
  const sources = (): string[] => job.scope.files.map((file) => resolve(root, file))
  const mayBeSource = sourceFilter(job.scope.files, job.disk)
  const guard = new FileGuard({ root, owner: ownerOf(job.project, job.scope.target), sources, mayBeSource })
  try {
    recordHistory(job, absolute, previous)
    const write = isFolder ? writeFolder : writeArchive
    const record = await write(job, absolute, guard, previous)
    if (record) job.state.outputs.set(path, record)
    return { path, wasWritten: record !== undefined }
  } catch (error) {
    const explained = explainSystemError(error, 'write', path)
    throw isInputError(explained) && explained.file === undefined ? Object.assign(explained, { file: path }) : explained
  } finally {
    job.notices.push(...guard.diagnostics(path))
  }
}

/** Several targets, and several projects, may write into one folder. Each removes only its own files from it. */
export function ownerOf({ root }: Project, { name, out }: Target): string {
  return realPath(root) + (out?.endsWith('/') ? ` ${name}` : '')
}

function findPackager({ plugins, scope, disk }: OutputJob, fileName: string): { packager: Packager; recipe: string } {
  for (const plugin of plugins) {
    const packager = plugin.packagers?.find((candidate) => candidate.accepts(fileName, scope.settings))
    if (!packager) continue
    const inputs = (packager.inputs?.(fileName, scope.settings, disk) ?? []).map((path) => stampOf(disk.look(path)))
    return {
      packager,
      recipe: hashOf(JSON.stringify([fingerprintOf(plugin), packager.name, scope.settings, ...inputs])),
    }
  }
  const hint = 'For a folder of loose files, end "out" with a slash.'
  throw new InputError('output/unknown-format', `No plugin writes files like ${fileName}.`, { hint })
}

/** Says how an archive would be packed. `why` is missing if it is up to date. */
function planArchive(job: OutputJob, path: string, previous?: OutputRecord): ArchivePlan {
  const fileName = fileNameOf(projectPath(job.project.root, path))
  const { packager, recipe } = findPackager(job, fileName)
  removeLeftovers(dirname(path))
  const before = stampOf(statOf(path))
  let why = contentChange(previous, job.resources)
  if (previous && previous.recipe !== recipe) why ??= 'its settings or its packager changed'
  if (previous && !sameStamp(previous.stamp, before)) why ??= tampering(before)
  const start = (filler?: Filler): Promise<NewArchive> =>
    NewArchive.start({ ...job, path, fileName, packager, filler, earlier: job.headStarts.takeEarlier(path, previous) })
  return { packager, recipe, before, why, start }
}

/** Starts on an archive before it is known to be wanted, so that a worker fills it while this thread links. */
export async function packAhead(job: OutputJob, filler: Filler): Promise<void> {
  const path = resolve(job.project.root, job.out)
  if (!job.headStarts.allows(path)) return
  try {
    const { why, start } = planArchive(job, path, job.state.outputs.get(projectPath(job.project.root, path)))
    if (why !== undefined) job.headStarts.keepNew(path, await start(filler))
  } catch {
    // If the archive is wanted, `writeOutput` meets the fault again and reports it.
  }
}

async function writeArchive(
  job: OutputJob,
  path: string,
  guard: FileGuard,
  previous?: OutputRecord,
): Promise<OutputRecord | undefined> {
  const { packager, recipe, before, why, start } = planArchive(job, path, previous)
  if (why === undefined) {
    job.disk.note(path, before)
    return undefined
  }
  const archive = job.headStarts.takeNew(path) ?? (await start())
  try {
    const isForeign = (other: string): boolean => !!packager.isForeign?.(other, job.resources, job.scope.settings)
    guard.commit(await archive.finish(), { recorded: previous?.stamp, isForeign })
    return {
      target: job.scope.target.name,
      recipe,
      contents: job.resources.map(({ name, hash }) => [name, hash] as const),
      offsets: archive.offsets,
      stamp: noteOwn(job, path),
      why,
      build: job.build,
    }
  } finally {
    await archive.close()
  }
}

/** Only files that an earlier build wrote, and that are still as it left them, are ever removed. */
function writeFolder(
  job: OutputJob,
  folder: string,
  guard: FileGuard,
  previous?: OutputRecord,
): OutputRecord | undefined {
  const old = new Map(previous?.contents.map((entry) => [entry[0], entry]))
  let why = contentChange(previous, job.resources)
  removeLeftovers(folder)
  const contents = job.resources.map((resource: Resource): [string, string, Stamp?] => {
    const { name, hash } = resource
    const path = join(folder, name)
    const [, oldHash, oldStamp] = old.get(name) ?? []
    old.delete(name)
    if (oldHash === hash && oldStamp) {
      const stamp = stampOf(statOf(path))
      if (sameStamp(stamp, oldStamp)) {
        job.disk.note(path, stamp)
        return [name, hash, stamp]
      }
      why ??= tampering(stamp, name)
    }
    const file = new Replacement(path)
    try {
      streamResource(job, resource, (piece) => file.write(piece))
      guard.commit(file, { recorded: oldStamp })
    } finally {
      file.discard()
    }
    // The guard leaves a source that has the right content as it is, and that must not be recorded as ours.
    const isOwn = file.isCommitted
    return isOwn ? [name, hash, noteOwn(job, path)] : [name, hash]
  })
  for (const [name, , stamp] of old.values()) if (stamp) guard.removeOwn(join(folder, name), stamp)
  // The record lacks what was written before a kill, or before the cache was deleted.
  const listed = new Set([...old.keys(), ...contents.map(([name]) => name)])
  for (const name of job.project.configFile === undefined ? [] : readdirSync(folder)) {
    // On a disk that ignores case, a file that we replaced may have kept its capitals.
    if (!listed.has(name.toLowerCase())) guard.removeOwn(join(folder, name))
  }
  if (why === undefined) return undefined
  return { target: job.scope.target.name, recipe: '', contents, stamp: [], why, build: job.build }
}

function noteOwn({ disk }: OutputJob, path: string): Stamp {
  const stamp = stampOf(statOf(path))
  disk.note(path, stamp)
  return stamp
}

function tampering(stamp: Stamp, what = 'it'): string {
  return `${what} ${stamp.length === 0 ? 'had been deleted' : 'had been changed by another program'}`
}

function contentChange(previous: OutputRecord | undefined, resources: readonly Resource[]): string | undefined {
  if (!previous) return 'it had not been written before'
  const { contents } = previous
  const changes: string[] = []
  // Both are sorted by name.
  let at = 0
  for (const { name, hash } of resources) {
    while (at < contents.length && contents[at][0] < name) changes.push(`${contents[at++][0]} was removed`)
    if (contents[at]?.[0] !== name) changes.push(`${name} was added`)
    else if (contents[at++][1] !== hash) changes.push(`${name} changed`)
  }
  while (at < contents.length) changes.push(`${contents[at++][0]} was removed`)
  if (changes.length === 0) return undefined
  return changes.slice(0, 3).join(', ') + (changes.length > 3 ? `, and ${changes.length - 3} more` : '')
}
