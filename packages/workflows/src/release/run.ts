import { basename, join } from 'node:path'
import { compareText, type Diagnostic, hasErrors, isInputError } from '@modbuild/contract'
import { FileGuard, movePath } from '@modbuild/files'
import { applyRules, type BuildReport, type OpenProject, type Setup, VERSION } from '@modbuild/workspace'
import { countTests } from '../scripts/test.ts'
import type { Change } from './changes.ts'
import { digestOf } from './digest.ts'
import { writeGameZip } from './game-zip.ts'
import { describeInputs, sourcesOf } from './inputs.ts'
import type { Manifest } from './manifest.ts'
import { addToRepository, markLatest, type NwsyncResult } from './nwsync/repository.ts'
import { contentToServe } from './nwsync.ts'
import type { ReleasePlan } from './plan.ts'
import { type ReleaseFolder, releaseIn } from './release-folder.ts'
import { compareWith, readSince, type Since } from './since.ts'
import { buildStaged, stagedOutputs } from './staged-build.ts'

export interface ReleaseJob {
  readonly setup: Setup
  readonly opened: OpenProject
  readonly words: readonly string[]
  readonly plan: ReleasePlan
  readonly since?: Since
  /** It has been opened. */
  readonly folder: ReleaseFolder
}

/** Filled in step by step, so that what was found before a failure is still told. */
export interface ReleaseResult {
  readonly diagnostics: Diagnostic[]
  tasks?: BuildReport['tasks']
  tests?: number
  changes?: readonly Change[]
  nwsync?: NwsyncResult
  /** The absolute paths of the release's files, once they are in place. */
  files?: readonly string[]
}

/** Stops at the first step that gives an error. Until the last one, nothing that anybody can see has changed. */
export async function runRelease(job: ReleaseJob, result: ReleaseResult): Promise<void> {
  const { setup, opened, words, plan, folder } = job
  const { project } = opened
  const { name, version } = plan
  const isClear = (found: readonly Diagnostic[]): boolean => {
    for (const diagnostic of found) result.diagnostics.push(diagnostic)
    return !hasErrors(result.diagnostics)
  }
  const judged = (found: readonly Diagnostic[]): Diagnostic[] => applyRules(opened, setup, found)
  if (!isClear(judged(plan.diagnostics))) return
  folder.claim([...plan.archiveNames, plan.zipName])

  const earlier = job.since && (await readSince(setup, opened, words, job.since, join(folder.scratch, 'since')))
  const staging = { version, folder: join(folder.scratch, 'built'), written: writtenByReleases(plan) }
  const built = await buildStaged(setup, opened, words, staging)
  result.tasks = built.report.tasks
  if (!isClear(built.report.diagnostics)) return
  const tests = await countTests(setup, words)
  result.tests = tests.count
  if (!isClear(tests.diagnostics)) return

  const outputs = stagedOutputs(built, join(folder.scratch, 'nowhere'))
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
      onProgress: (done: number, total: number): void => setup.onProgress?.({ phase: 'packing', done, total }),
    })
  }
  const payloads = outputs.map(({ payload }) => payload)
  await writeGameZip(join(folder.fresh, plan.zipName), payloads, seconds ?? 0, setup)
  for (const { path, isFolder } of outputs) if (!isFolder) movePath(path, join(folder.fresh, basename(path)))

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
