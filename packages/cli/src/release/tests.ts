import { selectTargets } from '@modbuild/config'
import { type Diagnostic, withUsed } from '@modbuild/contract'
import { discover } from '@modbuild/core'
import { RecordingDisk } from '@modbuild/files'
import { profileOf } from '@modbuild/games'
import { TEST_SUFFIX } from '@modbuild/nwscript'
import { buildOnce } from '../commands/build.ts'
import { readTestRun } from '../commands/test.ts'
import type { Invocation } from '../invocation.ts'
import { openTestProject } from '../scripts/test-project.ts'

export interface TestRun {
  readonly count: number
  /** An error for each test that failed. */
  readonly diagnostics: readonly Diagnostic[]
}

/** Runs what `test` would. A project without tests costs only the search for them. */
export async function runTests(invocation: Invocation, words: readonly string[]): Promise<TestRun> {
  const { loaded, options } = await openTestProject(invocation, words, { coverage: false })
  const { project, cacheDir } = options
  const { targets } = selectTargets(loaded, words)
  const hasTests = withUsed(project, targets).some((target) =>
    discover(project, target, cacheDir, new RecordingDisk()).files.sources.some((path) =>
      path.toLowerCase().endsWith(TEST_SUFFIX),
    ),
  )
  if (!hasTests || profileOf(project.settings).saintsRow) return { count: 0, diagnostics: [] }
  const { files, diagnostics } = readTestRun(await buildOnce(options, { targets, checkOnly: true }, []))
  return { count: files.reduce((sum, { tests }) => sum + tests.length, 0), diagnostics }
}
