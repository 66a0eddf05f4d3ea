import { renameSync } from 'node:fs'
import { basename, join } from 'node:path'
import { compareText, type Diagnostic, hasErrors, isInputError } from '@modbuild/contract'
import { type BuildReport, Triage } from '@modbuild/core'
import { FileGuard, RecordingDisk } from '@modbuild/files'
import {
  addToRepository,
  type Change,
  digestOf,
  type Manifest,
  markLatest,
  type NwsyncResult,
  type ReleaseFolder,
  releaseIn,
} from '@modbuild/release'
import type { Invocation } from '../invocation.ts'
import type { OpenProject } from '../open-project.ts'
import { VERSION } from '../version.ts'
import { writeGameZip } from './game-zip.ts'
import { describeInputs, sourcesOf } from './inputs.ts'
import { contentToServe } from './nwsync.ts'
import type { ReleaseFlags, ReleasePlan } from './plan.ts'
import { compareWith, readSince, type Since } from './since.ts'
import { buildStaged, stagedOutputs } from './staged-build.ts'
import { runTests } from './tests.ts'

export interface ReleaseJob {
  readonly invocation: Invocation
  readonly opened: OpenProject
  readonly words: readonly string[]
  readonly flags: ReleaseFlags
  readonly plan: ReleasePlan
  readonly since?: Since
  /** Open. */
  readonly folder: ReleaseFolder
}

/** Filled in step by step, so that what was found before a failure is still told. */
export interface ReleaseResult {
  readonly diagnostics: Diagnostic[]
  tasks?: BuildReport['tasks']
  tests?: number
  changes?: readonly Change[]
  nwsync?: NwsyncResult
  /** Absolute, once the release is in place. */
  files?: readonly string[]
}

/** Stops at the first step that gives an error. Until the last one, nothing that anybody can see has changed. */
export async function runRelease(job: ReleaseJob, result: ReleaseResult): Promise<void> {
  const { invocation, opened, words, plan, folder } = job
  const { project } = opened.options
  const { name, version } = plan
  const isClear = (found: readonly Diagnostic[]): boolean => {
    for (const diagnostic of found) result.diagnostics.push(diagnostic)
    return !hasErrors(result.diagnostics)
  }
  const triage = new Triage(project, new RecordingDisk(), invocation.flags)
  const judged = (found: readonly Diagnostic[]): Diagnostic[] => triage.apply([], found, () => Buffer.alloc(0))
  if (!isClear(judged(plan.diagnostics))) return
  folder.claim([...plan.archiveNames, plan.zipName])

  const earlier =
    job.since && (await readSince(invocation, opened, words, job.flags, job.since, join(folder.scratch, 'since')))
  const staging = { version, folder: join(folder.scratch, 'built'), written: writtenByReleases(plan) }
  const built = await buildStaged(invocation, opened, words, staging)
  result.tasks = built.outcome.tasks
  if (!isClear(built.outcome.diagnostics)) return
  const tests = await runTests(invocation, words)
  result.tests = tests.count
  if (!isClear(tests.diagnostics)) return

  const outputs = stagedOutputs(invocation, opened, built, join(folder.scratch, 'nowhere'))
  const sources = sourcesOf(opened, built)
  const inputs = describeInputs(opened, sources)
  const comparison =
    earlier &&
    compareWith(
      earlier,
      outputs.map(({ contents }) => contents),
      sources,
    )
  result.changes = comparison?.changes
  const served = plan.nwsync && contentToServe(built, outputs, plan.nwsync)
  if (!isClear(judged([...(comparison?.warnings ?? []), ...(served?.diagnostics ?? [])]))) return

  const guard = new FileGuard({ root: project.root })
  const seconds = project.settings.sourceDate as number | undefined
  if (plan.nwsync && served) {
    result.nwsync = await addToRepository(plan.nwsync.dir, served, {
      ...plan.nwsync,
      guard,
      created: seconds ?? 0,
      createdWith: `modbuild ${VERSION}`,
      onProgress: (done: number, total: number): void =>
        invocation.reporter.progress({ phase: 'packing', done, total }),
    })
  }
  const parcels = outputs.map(({ parcel }) => parcel)
  await writeGameZip(join(folder.fresh, plan.zipName), parcels, seconds ?? 0, invocation.reporter)
  for (const { path, isFolder } of outputs) if (!isFolder) renameSync(path, join(folder.fresh, basename(path)))

  const manifest: Manifest = {
    name,
    version,
    game: project.settings.game as string,
    date: seconds === undefined ? undefined : new Date(seconds * 1000).toISOString(),
    files: [...plan.archiveNames, plan.zipName]
      .sort(compareText)
      .map((file) => ({ name: file, ...digestOf({ path: join(folder.fresh, file) }) })),
    nwsync: result.nwsync?.sha1,
    ...inputs,
    outputs: outputs.map(({ target, contents }) => ({ target, ...contents })),
  }
  const { names, diagnostics } = folder.publish(manifest, guard.backups)
  result.files = names.map((file) => join(folder.path, file))
  result.diagnostics.push(...diagnostics)
  if (plan.nwsync && result.nwsync) markLatest(plan.nwsync.dir, result.nwsync.sha1)
  result.diagnostics.push(...guard.diagnostics())
}

/** A wide glob must not take an earlier release for a source. */
function writtenByReleases({ folder, usualFolder, nwsync }: ReleasePlan): string[] {
  const filesIn = (path: string): string[] => {
    try {
      return Array.from(releaseIn(path)?.hashes.keys() ?? [], (name) => join(path, name))
    } catch (error) {
      if (isInputError(error)) return []
      throw error
    }
  }
  const repository = nwsync ? ['data/sha1', 'manifests', 'latest'].map((part) => join(nwsync.dir, part)) : []
  return [...[...new Set([folder, usualFolder])].flatMap(filesIn), ...repository]
}
