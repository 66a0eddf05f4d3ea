import { join } from 'node:path'
import { selectTargets } from '@modbuild/config'
import type { Target } from '@modbuild/contract'
import { type BuilderOptions, discover } from '@modbuild/core'
import { makeCacheFolder, RecordingDisk } from '@modbuild/files'
import type { TestSettings } from '@modbuild/headless'
import type { Invocation } from '../invocation.ts'
import { builderOptions, type OpenProject, openProject } from '../open-project.ts'
import { mainTarget } from './script-context.ts'

/** Scripts here belong to no target, so helpers for tests can be kept out of the mod. */
const TEST_FOLDERS = ['test', 'tests']

/** The project as `test` builds it: with the test plugin, without outputs, and in a cache of its own. */
export async function openTestProject(
  invocation: Invocation,
  words: readonly string[],
  testRun: TestSettings,
): Promise<OpenProject> {
  const { loaded, options, recipe } = await openProject(invocation)
  const { project } = options
  const selected = selectTargets(loaded, words).targets
  const main = mainTarget(project.targets.filter(({ name }) => selected.includes(name)))
  const forTests = (target: Target): Target => ({
    ...target,
    out: undefined,
    sources: [...target.sources, ...(target === main ? TEST_FOLDERS.map((folder) => `${folder}/**/*.test.nss`) : [])],
    includeDirs: [...target.includeDirs, ...TEST_FOLDERS.map((folder) => `${folder}/**/*.nss`)],
    // Without `out`, the engine no longer knows that these are not sources.
    exclude: [
      ...target.exclude,
      ...project.targets.flatMap(({ out }) => (out === undefined || out === './' ? [] : out.replace(/\/$/, '/**'))),
      '.modbuild/**',
    ],
    onBadName: 'skip',
  })
  const tested = { ...project, settings: { ...project.settings, testRun }, targets: project.targets.map(forTests) }
  // A target's state holds one set of tasks, so sharing a cache would make `build` and `test` undo each other's work.
  const cacheDir = options.cacheDir && join(options.cacheDir, 'tests')
  const testRecipe = { ...recipe, tests: true }
  const prepare = async (): Promise<void> => {
    if (options.cacheDir) makeCacheFolder(options.cacheDir)
    await options.prepare?.()
  }
  const testOptions = { ...options, ...builderOptions(invocation, tested, testRecipe, cacheDir, loaded), prepare }
  return { loaded, recipe: testRecipe, options: testOptions }
}

/** A mod of tables or textures has none, and its lack of tests is no fault. */
export function hasScripts({ project, cacheDir }: BuilderOptions): boolean {
  const disk = new RecordingDisk()
  return project.targets.some((target) =>
    discover(project, target, cacheDir, disk).files.sources.some((path) => /\.nss$/i.test(path)),
  )
}
