import { isInputError, toDiagnostic } from '@modbuild/contract'
import { explainSystemError, isSystemError } from '@modbuild/files'
import { openProject, reportWaiting, type Setup } from '@modbuild/workspace'
import { planRelease, type ReleaseFlags, type ReleasePlan } from './plan.ts'
import { ReleaseFolder } from './release-folder.ts'
import { type ReleaseResult, runRelease } from './run.ts'
import { findSince } from './since.ts'

export interface ReleaseReport extends ReleaseResult {
  readonly root: string
  readonly plan: ReleasePlan
}

/** Checks, tests, and writes archives, a zip and checksums that anyone can reproduce. */
export async function release(given: Setup, words: readonly string[], flags: ReleaseFlags): Promise<ReleaseReport> {
  const setup: Setup = { ...given, out: undefined, frozen: true, keepGoing: false }
  const opened = await openProject(setup)
  const { root } = opened.project
  const plan = planRelease(setup, opened, words, flags)
  const since = flags.since === undefined ? undefined : findSince(setup, root, flags.since)
  const result: ReleaseResult = { diagnostics: [] }
  const folder = new ReleaseFolder(plan.folder)
  try {
    try {
      await folder.open(() => reportWaiting(setup))
      await runRelease({ setup, opened, words, plan, since, folder }, result)
    } finally {
      folder.close()
    }
  } catch (error) {
    const explained = explainSystemError(error, 'write', (isSystemError(error) && error.path) || plan.folder)
    if (!isInputError(explained)) throw explained
    result.diagnostics.push(toDiagnostic(explained))
  }
  return { ...result, root, plan }
}
